"""The ideal gas: heat capacity, enthalpy of formation and entropy."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from chemicals import heat_capacity, iapws
from CoolProp import CoolProp
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.optimize import nnls

from zirconia.bank.heat_capacity import fit_series, series_cp
from zirconia.bank.kernels.layout import POWERS, T_STANDARD, THETA, R

from . import gaps, tables
from .tables import Sourced, Unfit, agreed, chemsep_value, numbers, values

WATER, HYDROGEN, NITRIC_OXIDE = "7732-18-5", "1333-74-0", "10102-43-9"
# H2S, SO2, SO3, NO2, COS and HCN: at a flame's temperature TRC's fits are 3 to 10 % from both JANAF and NASA.
_JANAF_ONLY = ("7783-06-4", "7446-09-5", "7446-11-9", "10102-44-0", "463-58-1", "74-90-8")
# Enthalpies of formation that outvote a better value, by CAS number: the sources that are wrong.
_WRONG_FORMATION = {
    "67-68-5": ("API", "ChemSep", "Yaws"),  # dimethyl sulfoxide: below the liquid's in CRC and the WebBook
    "91-22-5": ("API", "ChemSep", "Yaws"),  # quinoline: 22 kJ/mol above CRC and the WebBook
    "100-64-1": ("Yaws",),  # cyclohexanone oxime: Joback's estimate, 119 kJ/mol below the WebBook
    "542-92-7": ("ATcT",),  # cyclopentadiene: 30 kJ/mol below four other tables, and below the liquid's
    "591-49-1": ("NIST WebBook",),  # 1-methylcyclohexene: a heat of vaporisation too low, next to cyclohexene
    "1134-62-9": ("API",),  # the butylnaphthalenes: above the propylnaphthalenes
    "1634-09-9": ("API",),
}
_TRC = "a0 a1 a2 a3 a4 a5 a6 a7"
_VIBRATIONS = np.geomspace(60, 4600, 24)  # K; the last is the stretch of a C-H bond


class HeatCapacity(NamedTuple):
    function: Callable[[float], float]
    low: float
    high: float
    source: str


def _reference_cp(cas: str) -> HeatCapacity | None:
    if cas not in tables.reference_fluids():
        return None
    state = CoolProp.AbstractState("HEOS", tables.reference_fluids()[cas])
    state.specify_phase(CoolProp.iphase_gas)

    def cp(T: float) -> float:
        state.update(CoolProp.DmolarT_INPUTS, 1e-6, T)
        return state.cp0molar()

    return HeatCapacity(cp, max(math.floor(state.Tmin()), 10), state.Tmax(), "CoolProp")


def _candidates(cas: str, atom_count: int) -> Iterator[HeatCapacity]:
    if atom_count == 1:
        yield HeatCapacity(lambda T: 2.5 * R, 10, 6000, "exact for a monatomic gas")
    if cas not in _JANAF_ONLY and (trc := numbers("trc", cas, f"Tmin Tmax {_TRC}")):
        if cas == WATER:  # IAPWS-95's own ideal gas, handing over to TRC's above its range

            def blend(T: float) -> float:
                own = R * (1 - (647.096 / T) ** 2 * iapws.iapws95_d2A0_dtau2(647.096 / T, 1.0))
                return own + (heat_capacity.TRCCp(T, *trc[2:]) - own) * (1 + math.tanh(math.log(T / 2000) / 0.3)) / 2

            yield HeatCapacity(blend, 200, trc[1], "IAPWS, and TRC above 2000 K")
        if cas == HYDROGEN:  # when cold, TRC's is the ortho-para equilibrium, which a gas in a plant never reaches
            trc[0] = 300
        yield HeatCapacity(lambda T: heat_capacity.TRCCp(T, *trc[2:]), *trc[:2], "TRC")
    if (janaf := tables.janaf_cp("gas").get(cas)) and len(janaf[0]) > 10:
        coldest = 250 if cas == NITRIC_OXIDE else 100  # below that its cp rises again, by an electronic level
        T, cp = np.array(sorted({T: cp for T, cp in zip(*janaf, strict=True) if coldest <= T}.items())).T
        yield HeatCapacity(PchipInterpolator(T, cp), T[0], min(T[-1], 5000), "JANAF")
    if reference := _reference_cp(cas):
        yield reference
    if poling := numbers("poling cp", cas, "Tmin Tmax a0 a1 a2 a3 a4"):
        yield HeatCapacity(lambda T: R * np.polyval(poling[:1:-1], T), *poling[:2], "Poling")
    if (found := tables.chemsep_equation(cas, "IdealGasHeatCapacityCp")) and found[0] == "16":
        A, B, C, D, E = found[1]
        low, high = max(found[2][0], 200), min(found[2][1], 1200)
        yield HeatCapacity(lambda T: (A + math.exp(B / T + C + D * T + E * T * T)) / 1000, low, high, "ChemSep")
    if joback := numbers("joback", cas, "Cpg3 Cpg2 Cpg1 Cpg0"):
        yield HeatCapacity(lambda T: np.polyval(joback, T), 298, 1000, "estimated: Joback")


def _oscillators(T: np.ndarray) -> np.ndarray:
    x = np.divide.outer(_VIBRATIONS, 2 * T).T
    return (x / np.sinh(np.minimum(x, 300))) ** 2


def harmonic_model(T: np.ndarray, cp: np.ndarray, atom_count: int) -> Callable[[float], float]:
    """A rigid molecule and a spectrum of harmonic oscillators, as many as its atoms allow, fitted to cp."""
    rows = np.vstack([_oscillators(T) * (R / cp)[:, None], np.full(len(_VIBRATIONS), 0.5 / (3 * atom_count - 2))])
    wanted = np.append(1 - 3.5 * R / cp, 0.5 * (3 * atom_count - 5.5) / (3 * atom_count - 2))
    # A slight penalty spreads the spectrum, which the data alone do not fix.
    rows = np.vstack([rows, 0.01 / atom_count * np.diff(np.eye(len(_VIBRATIONS)), axis=0)])
    counts = nnls(rows, np.append(wanted, np.zeros(len(_VIBRATIONS) - 1)), maxiter=5000)[0]
    return lambda t: R * float(3.5 + _oscillators(np.array([t]))[0] @ counts)


def _extended(cas: str, data: HeatCapacity, atom_count: int) -> HeatCapacity:
    """Down to the triple point where CoolProp reaches it, and by the harmonic model to 250 and 3000 K."""
    T = np.geomspace(max(data.low, 200), data.high, 40)
    model = harmonic_model(T, np.array([float(data.function(t)) for t in T]), atom_count)
    cold, low, high, source = model, min(data.low, 250), max(data.high, 3000), data.source
    if (reference := _reference_cp(cas)) and reference.low < data.low and not source.startswith("estimated"):
        cold, low = reference.function, reference.low
        source += f"; CoolProp below {data.low:g} K"
    elif low < data.low:
        source += f"; harmonic model below {data.low:g} K"
    if high > data.high:
        source += f"; harmonic model above {data.high:g} K"

    def cp(t: float) -> float:
        if t < data.low:
            return cold(t) * data.function(data.low) / cold(data.low)
        if t > data.high:
            return model(t) + (data.function(data.high) - model(data.high)) * (data.high / t) ** 2
        return data.function(t)

    return HeatCapacity(cp, low, high, source)


def _is_sound(data: HeatCapacity, atom_count: int) -> bool:
    cp = np.array([float(data.function(T)) for T in np.geomspace(data.low, data.high, 40)])
    rising = np.diff(np.log(cp)).min() > -0.004
    limit = R * (3 * atom_count + 1) * 1.05
    return bool(data.low <= 300 and data.high >= 400 and cp.min() > 2.49 * R and cp.max() < limit and rising)


def cp_fields(cas: str, atom_count: int, may_estimate: bool) -> tuple[tuple[float, ...], list[float], str]:
    """The series, its range and its source."""
    if cas == gaps.PARAHYDROGEN:  # its cp has a hump near 160 K, and meets normal hydrogen's when hot
        cold, hot, T = _reference_cp(cas).function, next(_candidates(HYDROGEN, 2)).function, np.geomspace(13, 5000, 80)
        series = fit_series(T, [cold(t) if t < 600 else hot(t) for t in T], 2)
        return series, [13.0, 5000.0], "CoolProp; TRC above 600 K"
    with np.errstate(invalid="ignore", divide="ignore"):
        sound = [data for data in _candidates(cas, atom_count) if _is_sound(data, atom_count)]
    if sound and sound[-1].source.startswith("estimated") and atom_count > 8:  # some tables have rows that are far out
        sound = [data for data in sound if abs(data.function(500) / sound[-1].function(500) - 1) < 0.15]
    measured = [data for data in sound if not data.source.startswith("estimated")]
    at_room = [Sourced(float(data.function(300)), data.source) for data in sound]
    hint = at_room[-1].value if len(sound) > len(measured) else None
    votes = at_room[: len(measured)] + values(cas, "Cpg", "crc thermo")
    usable = measured or (sound if may_estimate else [])
    if not usable:
        raise Unfit("no sound heat capacity")
    middle = agreed(votes, 0.03, relative=True, hint=hint).value if votes else hint
    near = [data for limit in (0.04, 0.1) for data in usable if abs(data.function(300) / middle - 1) < limit]
    if not near or (len(votes) == 1 and hint and atom_count > 8 and abs(middle / hint - 1) > 0.25):
        raise Unfit("the sources disagree on the heat capacity")
    if may_estimate and hint and abs(hint / middle - 1) < 0.1:
        near.append(sound[-1])
    smooth = next(filter(None, (_series(cas, data, atom_count) for data in near)), None)
    if smooth is None:
        raise Unfit("the heat capacity is not smooth")
    return smooth


def _series(cas: str, data: HeatCapacity, atom_count: int) -> tuple[tuple[float, ...], list[float], str] | None:
    top = data.high
    if atom_count > 1 and cas != WATER:
        top = max(data.high, 3000 if data.high >= 1500 else 1.5 * data.high)  # as far as the model is to be trusted
        data = _extended(cas, data, atom_count)
    for low in (data.low, *(T for T in (100, 150, 200) if data.low < T)):
        T = np.geomspace(low, data.high, 80).round(6)
        cp = np.array([float(data.function(t)) for t in T])
        series = fit_series(T, cp, atom_count)
        error = np.abs(series_cp(series, T) / cp - 1)
        if error.max() < 0.02 and error[T > 250].max() < 0.01:
            rising = np.diff(np.log(series_cp(series, T))).min() > -0.004
            if rising and series_cp(series, np.geomspace(10, 6000, 200)).min() > 2 * R:
                return series, [float(low), float(top)], data.source
    return None


def graphite_series() -> tuple[tuple[float, ...], list[float]]:
    T, cp = (np.array(column[1:]) for column in tables.janaf_cp("solid")["7782-42-5"])
    spline, dense = CubicSpline(np.log(T), np.log(cp)), np.geomspace(100, T[-1], 80)
    # Below 100 K it falls as T², to a floor that keeps the series positive.
    cold = np.linspace(10, 90, 9)
    points = np.append(0.3 + (cp[0] - 0.3) * (cold / 100) ** 2.2, np.exp(spline(np.log(dense))))
    z = np.append(cold, dense)
    z = (z - THETA) / (z + THETA)
    weights = np.where(np.append(cold, dense) < 200, 0.1, 1.0) / np.maximum(points, 5)
    fitted = np.polynomial.chebyshev.cheb2poly(np.polynomial.chebyshev.chebfit(z, points / R, POWERS - 1, w=weights))
    return tuple(round(float(value), 8) for value in fitted), [200.0, float(T[-1])]


def _from_trc(cas: str) -> list[Sourced]:
    """TRC's enthalpy of formation is for 0 K, so only its entropy is used: that follows from its constant J."""
    row = numbers("trc", cas, f"{_TRC} J")
    try:
        return [Sourced(heat_capacity.TRCCp_integral_over_T(T_STANDARD, *row), "TRC")] if row else []
    except (ArithmeticError, ValueError):
        return []


def formation_enthalpy(cas: str, formula: str, may_estimate: bool) -> Sourced:
    found = values(cas, "Hfg", "atct", "crc thermo", "api", "janaf") + chemsep_value(cas, "HeatOfFormation", 1e-3)
    found += values(cas, "Hfg", "webbook", "yaws formation")
    found = [item for item in found if item.source not in _WRONG_FORMATION.get(cas, ())]
    joback = (numbers("joback", cas, "Hfg") or [None])[0]
    best = agreed(found, 4000, hint=joback)
    if best is None and (own := gaps.formation_enthalpy(cas, formula)):
        return own
    if best is None:
        if joback is None or not may_estimate:
            raise Unfit("no enthalpy of formation")
        return Sourced(joback, "estimated: Joback")
    if any(best.value < liquid.value for liquid in values(cas, "Hfl", "crc thermo")):
        raise Unfit("the enthalpy of formation is below the liquid's")
    support = sum(abs(value - best.value) < 15000 for value, _ in found)
    confirmed = support > 1 or best.source == "ATcT"
    allowed = 60000 if best.source == "Yaws" else max(160000, 0.5 * abs(joback or 0))  # Joback fails for fused rings
    if not confirmed and (abs(best.value - joback) > allowed if joback is not None else len(found) > 1):
        raise Unfit("the enthalpy of formation is contradicted")
    return Sourced(best.value, "estimated: as Yaws tabulates it") if len(found) == 1 and best.source == "Yaws" else best


def entropy_values(cas: str) -> list[Sourced]:
    found = values(cas, "S0g", "webbook", "crc thermo", "janaf") + chemsep_value(cas, "AbsEntropy", 1e-3)
    return [item for item in found + _from_trc(cas) + values(cas, "S0g", "yaws formation") if 100 < item.value < 3000]


def entropy_terms(record: dict) -> list[float]:
    """What the entropy is regressed on, to check a lone value or to stand in for a missing one."""
    smiles, atoms = re.sub(r"\[[^]]*\]", "X", record["smiles"]), record["atoms"]
    cp = series_cp(record["cp_series"], [298.15, 800.0]).tolist()
    counts = [len(re.findall(r"\d", smiles)) / 2, smiles.count("(")]
    counts += [
        sum(atoms.get(symbol, 0) for symbol in group.split()) for group in ("C", "H", "O N", "F", "S Cl Br I Si")
    ]
    return [1.0, math.log(record["molar_mass"]), *cp, *counts]
