"""Fit the quantum gases' effective constants and the binary parameters to CoolProp: writes bank/data/binaries.json.

Run `python scripts/fit_binaries.py`. It uses only pure gases and binary mixtures, on the grids below.
scripts/accuracy.py checks the outcome on other states, and on mixtures of more compounds.
"""

import itertools
import json
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import CoolProp
import numpy as np
from CoolProp import CoolProp as CP
from scipy.optimize import brentq, least_squares, minimize, minimize_scalar

from zirconia.bank import ZirconiaError, binaries, compound, models
from zirconia.bank.kernels.jit import Array
from zirconia.bank.kernels.layout import R
from zirconia.bank.kernels.mixtures import phase
from zirconia.bank.record import Compound
from zirconia.bank.thermo import Thermo

QUANTUM = ("Hydrogen", "Helium", "Neon", "Deuterium")
GASES = ("Hydrogen", "Helium", "Nitrogen", "CarbonMonoxide", "Argon", "Oxygen", "CarbonDioxide", "HydrogenSulfide")
ALKANES = ("Methane", "Ethane", "n-Propane", "IsoButane", "n-Butane", "Isopentane", "n-Pentane", "n-Hexane")
ALKANES += ("n-Heptane", "n-Octane", "n-Nonane", "n-Decane")
WITH_WATER = ("Hydrogen", "Nitrogen", "CarbonMonoxide", "Argon", "Oxygen", "CarbonDioxide", "Methane")
# CoolProp has no fitted parameters for these, but they are the gases of a reformer, and its rule serves them well.
ALWAYS = {frozenset(("Hydrogen", "Water")), frozenset(("CarbonMonoxide", "Water"))}
# One kij cannot serve both the CO2-rich and the CO2-lean gases of these, so Lee-Kesler's cross volume is fitted too.
WITH_VOLUME = {("Hydrogen", "CarbonDioxide"), ("CarbonMonoxide", "CarbonDioxide")}
HYDROCARBONS = ("CH4", "C2H4", "C2H6", "C3H8", "isobutane", "n-pentane", "n-heptane", "n-nonane", "n-undecane")
HYDROCARBONS += ("n-tetradecane", "n-heptadecane", "n-eicosane", "benzene", "p-xylene", "cyclohexane", "naphthalene")
HYDROCARBONS += ("methylcyclohexane", "tetralin", "biphenyl", "isooctane")
MODELS = ("lee-kesler", "peng-robinson", "soave-redlich-kwong", "virial")

GAS_TEMPERATURES = (260.0, 300.0, 350.0, 450.0, 550.0, 700.0)
GAS_PRESSURES = (10e5, 30e5, 70e5, 120e5, 180e5)
FRACTIONS = (0.05, 0.2, 0.5, 0.8, 0.95)
# Errors of these sizes weigh the same.
DENSITY_SCALE, FUGACITY_SCALE, WATER_SCALE = 0.003, 0.05, 0.015


class Gas(NamedTuple):
    T: float
    P: float
    y: Array
    Z: float


class Split(NamedTuple):
    T: float
    P: float
    x: Array
    y: Array


class Damp(NamedTuple):
    T: float
    P: float
    y: Array
    ln_phi: float  # of the water


def cas_of(name: str) -> str:
    return str(CP.get_fluid_param_string(name, "CAS"))


def in_bank(name: str) -> Compound | None:
    try:
        return compound(cas_of(name))
    except ZirconiaError:
        return None


def fit_quantum_gas(name: str, found: Compound, data: dict[str, Any]) -> list[float]:
    """Lee-Kesler's Tc, Pc and acentric factor that best give the gas's Z and residual enthalpy."""
    fluid, states = CP.AbstractState("HEOS", name), []
    for T, P in itertools.product((200, 240, 280, 320, 380, 450, 600), (20e5, 80e5, 200e5, 400e5, 600e5, 900e5)):
        fluid.update(CP.PT_INPUTS, P, T)
        states.append((float(T), P, fluid.compressibility_factor(), fluid.hmolar_residual() / (R * T)))

    def errors(logs: Array) -> Array:
        data["effective_constants"][found.cas] = [*np.exp(logs[:2]), logs[2]]
        table, found_errors = models.compound_table([found], "lee-kesler", {}), []
        for T, P, Z, h in states:
            departures, _ = phase(table, T, P, np.ones(1), False, np.empty(1))
            found_errors += [departures[1] / Z - 1, (departures[2] - h) / Z]
        return np.array(found_errors)

    start = [np.log(found.critical_temperature * 1.3), np.log(found.critical_pressure * 1.5), 0.0]
    coldest = np.log(0.9 * found.critical_temperature)  # helium's would go to zero, which spoils its mixtures
    best = least_squares(errors, start, bounds=([coldest, 0, -0.25], [10, 20, 0.25]), diff_step=1e-6).x
    return [round(float(np.exp(best[0])), 3), round(float(np.exp(best[1])), -2), round(float(best[2]), 4)]


def is_fitted_in_coolprop(first: str, second: str) -> bool:
    """False where its mixture model has only a combining rule, which is no better than our own."""
    try:
        fluid = CP.AbstractState("HEOS", f"{first}&{second}")
    except ValueError:
        return False
    beta, gamma, departure = (fluid.get_binary_interaction_double(0, 1, key) for key in ("betaT", "gammaT", "Fij"))
    a, b = (CP.PropsSI("Tcrit", name) for name in (first, second))
    by_rule = beta == 1 and not departure and min(abs(gamma - 1), abs(gamma - (a + b) / 2 / (a * b) ** 0.5)) < 2e-3
    return not by_rule or frozenset((first, second)) in ALWAYS


def gas_states(fluid: Any, judge: Thermo) -> Iterator[Gas]:
    """States that would still be a gas 15 K colder, and are not near a critical point."""
    fluid.specify_phase(CP.iphase_gas)
    for T, P, share in itertools.product(GAS_TEMPERATURES, GAS_PRESSURES, FRACTIONS):
        y = np.array([share, 1 - share])
        colder = judge.flash(y, temperature=T - 15, pressure=P)
        if colder.vapour_fraction < 1 or P * colder.volume / (R * (T - 15)) < 0.55:
            continue
        fluid.set_mole_fractions(y.tolist())
        try:
            fluid.update(CP.PT_INPUTS, P, T)
        except ValueError:
            continue
        yield Gas(T, P, y, fluid.compressibility_factor())
    fluid.unspecify_phase()


def damp_states(fluid: Any) -> Iterator[Damp]:
    """A little water in a cool gas under pressure, whose fugacity decides the dew point."""
    y = np.array([0.9999, 0.0001])
    fluid.set_mole_fractions(y.tolist())
    fluid.specify_phase(CP.iphase_gas)
    for T, P in itertools.product((295.0, 320.0, 360.0, 400.0), (10e5, 25e5, 45e5)):
        fluid.update(CP.PT_INPUTS, P, T)
        yield Damp(T, P, y, float(np.log(fluid.fugacity_coefficient(1))))


def bubble_points(fluid: Any, heavy: Compound) -> Iterator[Split]:
    """The first compound is the lighter. Points near the critical line, and CoolProp's false ones, are left out."""
    for reduced, share in itertools.product((0.55, 0.65, 0.75, 0.85), (0.01, 0.04, 0.15, 0.35, 0.6)):
        T, x = reduced * heavy.critical_temperature, np.array([share, 1 - share])
        if (heavy.freezing_point or 0) > T:
            continue
        fluid.set_mole_fractions(x.tolist())
        try:
            fluid.update(CP.QT_INPUTS, 0, T)
        except ValueError:
            continue
        y = np.array(fluid.mole_fractions_vapor())
        ratio = fluid.saturated_liquid_keyed_output(CP.iDmolar) / fluid.saturated_vapor_keyed_output(CP.iDmolar)
        if 0 < fluid.p() < 150e5 and ratio > 2 and y.min() > 0:
            yield Split(T, fluid.p(), x, y)


def fit_pair(pair: list[Compound], model: str, gases: list[Gas], splits: list[Split], damp: list[Damp]) -> float | None:
    """A cubic is not fitted to densities, where it has a bias of its own, nor the virial to a liquid."""
    if model == "virial":
        gases, splits = [gas for gas in gases if gas.P <= 30e5 and gas.Z > 0.9], []
    elif model != "lee-kesler":
        gases = []
    if len(gases) + len(splits) + len(damp) < 5:
        return None
    return least(misfit(pair, model, gases, splits, damp), -2.9 if model == "lee-kesler" else -1.0, 0.8)


def fit_with_volume(pair: list[Compound], gases: list[Gas], splits: list[Split], entry: dict[str, Any]) -> None:
    """Refit Lee-Kesler's kij in the bank's own `entry` for the pair, together with its volume factor."""
    of_kij = misfit(pair, "lee-kesler", gases, splits, [])

    def cost(values: Array) -> float:
        entry["volume_factor"] = values[1]
        return of_kij(values[0])

    best = minimize(cost, [entry["lee-kesler"], 1.0], method="Nelder-Mead").x
    entry["lee-kesler"], entry["volume_factor"] = (round(value, 4) for value in best.tolist())


def misfit(
    pair: list[Compound], model: str, gases: list[Gas], splits: list[Split], damp: list[Damp]
) -> Callable[[float], float]:
    key, vapour, liquid = frozenset(found.id for found in pair), np.empty(2), np.empty(2)

    def cost(kij: float) -> float:
        table, of_splits = models.compound_table(pair, model, {key: kij}), []
        of_gases = [(phase(table, T, P, y, False, vapour)[0][1] / Z - 1) / DENSITY_SCALE for T, P, y, Z in gases]
        for T, P, x, y in splits:
            phase(table, T, P, y, False, vapour)
            phase(table, T, P, x, True, liquid)
            of_splits += list((np.log(x / y) + liquid - vapour) / FUGACITY_SCALE)
        for T, P, y, ln_phi in damp:
            phase(table, T, P, y, False, vapour)
            of_splits.append((vapour[1] - ln_phi) / WATER_SCALE)
        return float(sum(np.mean(np.hypot(1, errors)) for errors in (of_gases, of_splits) if errors))

    return cost


def least(cost: Callable[[float], float], low: float, high: float) -> float | None:
    """The minimum, unless it lies at an end."""
    grid = np.linspace(low, high, 19)
    best = int(np.nanargmin([cost(k) for k in grid]))
    if best in (0, len(grid) - 1):
        return None
    return round(float(minimize_scalar(cost, bounds=(grid[best - 1], grid[best + 1]), method="bounded").x), 4)


def cubic_trend(points: list[tuple[Compound, Compound, float]]) -> dict[str, float]:
    """Among hydrocarbons kij grows with the square of the size difference. Each gas has one value with all of them."""
    by_family: dict[str, list[float]] = {}
    for light, heavy, kij in points:
        size = min(binaries.size_difference(light, heavy), binaries.LARGEST_SIZE)
        if not binaries.is_hydrocarbon(light):
            by_family.setdefault(str(light.cas), []).append(kij)
        elif size > 1:
            by_family.setdefault(binaries.GENERAL, []).append(kij / size**2)
    return {family: round(float(np.median(values)), 4) for family, values in by_family.items() if len(values) >= 3}


def matching_kij(light: Compound, heavy: Compound) -> float:
    """The kij with which Lee-Kesler dissolves as much of the light compound in the heavy one as Peng-Robinson."""
    T, x, ln_phi = 0.6 * heavy.critical_temperature, np.array([0.08, 0.92]), np.empty(2)

    def in_liquid(model: str, given: dict[frozenset[str], float]) -> float:
        phase(models.compound_table([light, heavy], model, given), T, 20e5, x, True, ln_phi)
        return float(ln_phi[0])

    target, key = in_liquid("peng-robinson", {}), frozenset((light.id, heavy.id))
    return float(brentq(lambda kij: in_liquid("lee-kesler", {key: kij}) - target, -6, 0.5))


def lee_kesler_trend(gases: list[Compound]) -> dict[str, Any]:
    """CoolProp's mixtures end at decane, so Peng-Robinson, which extrapolates well, carries them on to heavy fuels."""
    hydrocarbons = sorted(map(compound, HYDROCARBONS), key=lambda found: found.critical_temperature)
    pairs = [*itertools.combinations(hydrocarbons, 2), *itertools.product(gases, hydrocarbons[3:])]
    terms = np.array([[*binaries.shape_terms(a, b), *(a is gas for gas in gases)] for a, b in pairs])
    wanted = np.log1p([-matching_kij(*pair) for pair in pairs])
    weights = [round(weight, 6) for weight in np.linalg.lstsq(terms, wanted)[0].tolist()]
    print(f"Lee-Kesler's trend: {len(pairs)} pairs, rms error of ln(1 - kij) {np.std(terms @ weights - wanted):.4f}")
    own = {str(gas.cas): weight for gas, weight in zip(gases, weights[-len(gases) :], strict=True)}
    return {binaries.GENERAL: weights[: -len(gases)], **own}


def main() -> None:
    data = binaries._data()  # the bank's own copy, so that the models see each value as it is fitted
    data.clear()
    source = f"Fitted by scripts/fit_binaries.py to CoolProp {CoolProp.__version__}"
    data.update(source=source, effective_constants={}, trends={}, pairs={})
    for name in QUANTUM:
        if found := in_bank(name):
            data["effective_constants"][found.cas] = fit_quantum_gas(name, found, data)
    bank = {name: found for name in (*GASES, *ALKANES, "Water") if (found := in_bank(name))}
    pairs: dict[str, Any] = {}
    series: dict[str, list[tuple[Compound, Compound, float]]] = {"peng-robinson": [], "soave-redlich-kwong": []}
    for light, heavy in itertools.combinations(sorted(bank, key=lambda name: bank[name].critical_temperature), 2):
        if (heavy == "Water" and light not in WITH_WATER) or not is_fitted_in_coolprop(light, heavy):
            continue
        fluid, pair = CP.AbstractState("HEOS", f"{light}&{heavy}"), [bank[light], bank[heavy]]
        gases = list(gas_states(fluid, Thermo(pair, "peng-robinson", {})))
        cryogenic = light in QUANTUM and pair[1].critical_temperature < 200  # beyond the effective constants
        splits = [] if heavy == "Water" or cryogenic else list(bubble_points(fluid, pair[1]))
        splits = splits if len(splits) >= 5 else []  # so few would outweigh a hundred gas states
        damp = list(damp_states(fluid)) if heavy == "Water" else []
        values = {model: kij for model in MODELS if (kij := fit_pair(pair, model, gases, splits, damp)) is not None}
        if heavy in ALKANES and values.get("peng-robinson", 0) < -0.05:
            continue  # far off the line of its neighbours in the series, which the trend follows instead
        print(f"{light} and {heavy}: {len(gases)} gas states, {len(splits)} bubble points, {values}", flush=True)
        key = " ".join(sorted((cas_of(light), cas_of(heavy))))
        pairs[key] = {"names": f"{light}, {heavy}", **values}
        if (light, heavy) in WITH_VOLUME:
            data["pairs"][key] = pairs[key]
            fit_with_volume(pair, gases, splits, pairs[key])
        if heavy in ALKANES and splits:
            for model in values.keys() & series.keys():
                series[model].append((pair[0], pair[1], values[model]))
    data["trends"] = {model: cubic_trend(points) for model, points in series.items()}
    known = [bank[name] for name in GASES if cas_of(name) in data["trends"]["peng-robinson"]]
    data["trends"]["lee-kesler"] = lee_kesler_trend(known)
    data["pairs"] = pairs
    parts = [f'"source": {json.dumps(source)}']
    for key in ("effective_constants", "trends", "pairs"):
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in data[key].items())
        parts.append(f'"{key}": {{\n{lines}\n}}')
    binaries.DATA_FILE.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
