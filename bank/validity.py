"""Judges a finished state: what cannot be is refused, and what cannot be trusted carries a warning."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from .binaries import effective_constants, is_quantum_gas
from .data_checks import boiling_doubts, density_doubts
from .errors import ZirconiaError
from .kernels import layout as L
from .kernels.water import WATER_TC, water_saturation_estimate
from .pure_estimates import polar
from .record import Compound
from .reference import equation_of, on_reference, sole_compound
from .stream import Phase, Stream
from .thermo import Thermo, thermo_for

_ICE_POINT = 273.15
_TRACE = 1e-4  # a mole fraction below which a compound's data do not matter
_SOME = 0.05  # and one above which its oddities do
_CUBICS = ("peng-robinson", "soave-redlich-kwong", "redlich-kwong", "van-der-waals")
_GAS_TOLERANCE = 0.02  # of density, between a simpler model and Lee-Kesler
_WALDEN = 6.8  # the usual entropy of fusion, over R
_ACID_GASES = ("124-38-9", "7783-06-4")  # CO2 and H2S
_HELIUM = "7440-59-7"
_DIMERS = ("64-18-6", "64-19-7", "79-09-4", "7664-39-3")  # formic, acetic and propionic acid, and HF

Parts = Sequence[tuple[Compound, float]]


class _Plain(NamedTuple):
    """Within these, any gas of a `Thermo`'s compounds is beyond doubt."""

    coldest: float
    hottest: float
    highest_pressure: float


def _is_polar(found: Compound) -> bool:
    """Also amines and light ethers, which have a weak dipole but mix with water."""
    hetero = found.atoms.get("O", 0) + found.atoms.get("N", 0)
    return polar(found) or ("H" in found.atoms and hetero >= 1 and found.atoms.get("C", 0) <= 5 * hetero)


def _pressure_limit(found: Compound) -> float:
    if is_quantum_gas(found):  # as far as the effective constants give the density to about 2 %
        return 500e5 if found.cas == _HELIUM else 1000e5
    return 10 * found.critical_pressure


@lru_cache(maxsize=64)
def _plain(thermo: Thermo) -> _Plain:
    coldest, pressure = math.inf if any(found.doubts for found in thermo.compounds) else 200.0, 50e5
    for found in thermo.compounds:
        coldest = max(coldest, found.cp_range[0])
        if not found.solid:
            pressure = min(pressure, _pressure_limit(found))
            if found.id != "H2O":
                coldest = max(coldest, found.freezing_point or 0.0)
                if _is_polar(found):
                    coldest = max(coldest, 1.3 * found.critical_temperature, WATER_TC)
    if thermo.model != "lee-kesler":  # at 2 bar only the vapour of a heavy compound is 2 % from ideal
        heaviest = max((found.critical_temperature for found in thermo.compounds if found.id != "H2O"), default=0.0)
        coldest, pressure = max(coldest, heaviest), 0.0 if thermo.model == "reference" else 1.3e5
    return _Plain(coldest, min(found.cp_range[1] for found in thermo.compounds), pressure)


def check_state(stream: Stream) -> list[str]:
    """The warnings for a state. Raises for one that is impossible or was not found."""
    if stream.is_empty:
        return []
    thermo, T, P, item = stream.thermo, stream.temperature, stream.pressure, stream.state.item
    flags, water = int(item(L.FLAGS)), item(L.FREE_WATER)
    if flags & L.NOT_CONVERGED or not item(L.VOLUME) > 0:
        advice = "peng-robinson, which copes better" if thermo.model != "peng-robinson" else "a state that is less"
        raise ZirconiaError(
            f"the {thermo.model} model found no stable phases at {T:.5g} K and {P / 1e5:.5g} bar. "
            f"Try {advice} near a mixture's critical point."
        )
    coldest, hottest, highest_pressure = _plain(thermo)
    if not (flags or water or item(L.LIQUID)) and coldest <= T <= hottest and highest_pressure >= P:
        return []
    if on_reference(stream):
        return []
    if water > 0.01 and T < _ICE_POINT - 1e-6:
        raise ZirconiaError(f"at {T - _ICE_POINT:.4g} °C the water would be ice, which is not modelled.")
    return list(dict.fromkeys(_doubts(stream, flags)))


def _parts(thermo: Thermo, fractions: Sequence[float]) -> Parts:
    return [(found, x) for found, x in zip(thermo.compounds, fractions, strict=True) if x > _TRACE]


def _doubts(stream: Stream, flags: int) -> Iterator[str]:
    thermo, T, pure = stream.thermo, stream.temperature, sole_compound(stream)
    model = "lee-kesler" if thermo.model == "reference" else thermo.model
    if thermo.model == "reference":
        yield from _off_reference(pure)
    if flags & L.TOO_DENSE:
        yield "the gas is too dense for the virial model. Choose another."
    elif flags & L.NEAR_CRITICAL:
        advice = "" if pure or model in _CUBICS else " Compare peng-robinson."
        yield f"the {model} model is unreliable this near the critical point.{advice}"
    for found, x in _parts(thermo, stream.composition.tolist()):
        yield from (f"{found.id}: {doubt}" for doubt in found.doubts)
        low, high = found.cp_range
        if high < T or (low > T and x > 0.01):  # a cold trace cannot be far enough off to matter
            yield f"the heat capacity of {found.id} is extrapolated outside {low:g} to {high:g} K."
    phases = {phase.name: phase for phase in stream.phases}
    parts = {name: _parts(thermo, phase.composition.tolist()) for name, phase in phases.items()}
    if "water" in phases and T < _ICE_POINT - 1e-6:
        yield "a little water condenses below 0 °C. It would be frost, but is counted as liquid."
    if not pure and stream.flow_of("H2O") > _TRACE * stream.molar_flow and T < WATER_TC:
        yield from _wet(stream, parts)
    if "vapour" in phases:
        yield from _gas(stream, phases["vapour"], parts["vapour"], model, flags)
    if "liquid" in phases:
        yield from _liquid(stream, phases["liquid"], parts["liquid"], model)
        if model not in _CUBICS:
            yield from density_doubts(stream, phases["liquid"], model)
        if "vapour" in phases and model not in _CUBICS[2:]:
            yield from boiling_doubts(stream, phases["liquid"], phases["vapour"], model)
    elif model in _CUBICS[2:] and _would_condense(stream):
        yield f"lee-kesler finds a liquid here, which the {model} model misses: its vapour pressures are far off."
    for name in ("vapour", "liquid"):
        if name in phases and model != "ideal-gas":
            yield from _dense(stream, phases[name], parts[name], model)


def _would_condense(stream: Stream) -> bool:
    other = thermo_for(stream.thermo.compounds)
    with suppress(ZirconiaError):
        return (
            other.flash(stream.flows, temperature=stream.temperature, pressure=stream.pressure).state.item(L.LIQUID) > 0
        )
    return False


def _off_reference(pure: Compound | None) -> Iterator[str]:
    if pure is None:
        yield "the reference model is for pure fluids, so this mixture is calculated by lee-kesler."
    elif pure.id == "H2O" or pure.solid:  # water is IAPWS-95 either way
        return
    elif equation := equation_of(pure):
        yield (
            f"the reference equation of {pure.id} does not give this state, so it is calculated by lee-kesler. It "
            f"covers the fluid from {equation.lowest_temperature:.5g} to {equation.highest_temperature:.5g} K, up to "
            f"{equation.highest_pressure / 1e5:.5g} bar, but not the solid."
        )
    else:
        yield f"{pure.id} has no reference equation, so it is calculated by lee-kesler."


def _saturation(found: Compound, T: float) -> float:
    """Wilson's estimate of the vapour pressure."""
    reduced = found.critical_temperature / T
    return found.critical_pressure * math.exp(5.373 * (1 + found.acentric_factor) * (1 - reduced))


def _wet(stream: Stream, parts: dict[str, Parts]) -> Iterator[str]:
    """Liquid water is modelled as pure, and every other liquid as dry."""
    T, P = stream.temperature, stream.pressure
    whole = _parts(stream.thermo, stream.composition.tolist())
    soluble = [(found, x) for found, x in whole if found.id != "H2O" and x > 1e-3 and _is_polar(found)]
    if soluble:
        # By Raoult's law they condense together, well before either would alone.
        dew = sum(x * P / _saturation(found, T) for found, x in soluble)
        dew += P * stream.flow_of("H2O") / stream.molar_flow / water_saturation_estimate(T)
        if dew > 0.9 or parts.keys() != {"vapour"}:
            names = ", ".join(found.id for found, _ in soluble[:3])
            yield (
                f"water mixes with {names}, but is modelled as a separate liquid. Do not trust the boiling and "
                "dew points, the phases' compositions or the liquid's volume; the heat of mixing is left out."
            )
    if "water" in parts:
        for found, x in whole:
            share = dict(parts.get("vapour", whole)).get(found, x)
            if found.cas in _ACID_GASES and share * P > 10e5:
                yield f"at this pressure much {found.id} would dissolve in the water, which is modelled as pure."
        if "vapour" in parts and len(parts["vapour"]) > 1 and P > 60e5:
            yield "above 60 bar the water that a saturated gas holds may be off by more than a tenth."
    if "liquid" in parts and not soluble and T > 420 and P > 15e5:
        yield "this hot and under pressure, much water dissolves in an organic liquid, which is modelled as dry."


def _gas(stream: Stream, phase: Phase, parts: Parts, model: str, flags: int) -> Iterator[str]:
    thermo, T, P = stream.thermo, stream.temperature, stream.pressure
    Z = P * phase.volume / (L.R * T)
    if model != "lee-kesler" and not flags & L.TOO_DENSE:
        better = thermo_for(thermo.compounds).compressibility(T, P, phase.composition)
        if abs(better / Z - 1) > _GAS_TOLERANCE:
            side = "higher" if better > Z else "lower"
            gap = f"{100 * abs(better / Z - 1):.0f} %"
            yield f"the {model} model is poor for this gas: its density is {gap} {side} than lee-kesler's."
    shares = {found.id: y for found, y in parts}
    near = Z < 0.55 and 1.12 * sum(y * found.critical_temperature for found, y in parts) > T
    near = near and not flags & L.NEAR_CRITICAL and shares.get("H2O", 0) < 1 - _SOME
    if near and model == "lee-kesler" and not _is_dense_co2(stream, phase, parts):  # which has its own warning
        yield "this near the critical point, lee-kesler's density may be 3 % off."
    for found, y in parts:
        if found.id == "H2O" or found.solid:
            continue
        if (found.freezing_point or 0.0) > T and y * P > _saturation(found, T) * _solubility(found, T):
            yield _freezes(found)
        if found.cas in _DIMERS and y * P > 1e3 and T < 520:
            yield f"the vapour of {found.id} associates, which no model here allows for. It is far denser than this."
        elif y > 0.3 and Z < 0.92 and _is_polar(found):
            yield f"{found.id} is polar, and for so dense a vapour the {model} model's cp may be a fifth off."


def _solubility(found: Compound, T: float) -> float:
    """The mole fraction above which the solid comes out of an ideal solution."""
    return math.exp(_WALDEN * (1 - (found.freezing_point or 0.0) / (T + 0.01)))


def _freezes(found: Compound) -> str:
    return f"{found.id} freezes at {found.freezing_point:.4g} K and may be solid here, which is not modelled."


def _liquid(stream: Stream, phase: Phase, parts: Parts, model: str) -> Iterator[str]:
    T = stream.temperature
    yield from (_freezes(found) for found, x in parts if x > _solubility(found, T))
    polars = [(found, x) for found, x in parts if found.id != "H2O" and _is_polar(found)]
    if sum(x for _, x in polars) > _SOME:
        names = ", ".join(found.id for found, _ in sorted(polars, key=lambda part: -part[1])[:3])
        if max(x for _, x in parts) > 1 - _TRACE:
            better = " Use the reference model." if polars[0][0].reference_fluid else ""
            advice = better if stream.thermo.model != "reference" else ""
            yield f"{names} is polar: the {model} model may be 20 % off in its density and cp.{advice}"
        else:
            yield f"the liquid is a polar mixture ({names}), whose boiling and density the {model} model gets wrong."
    if model in _CUBICS:
        if model in _CUBICS[2:]:
            yield f"the {model} model is not fit for liquids: vapour pressures and densities are far off."
        elif phase.fraction > 0.01:
            yield f"the {model} model gives liquid densities that may be 5 to 25 % off. Lee-Kesler's are better."
        return
    dissolved = sum(x for found, x in parts if found.critical_temperature < T)
    if (
        dissolved > _SOME
        and phase.fraction > 0.01
        and len(stream.phases) > 1
        and sum(x * found.acentric_factor for found, x in parts) > 0.25
    ):
        yield f"the {model} model may be a third off in how much gas this liquid dissolves. Compare peng-robinson."
    if model != "lee-kesler" and stream.pressure > 3e5:
        yield f"the {model} model is for gases. Under pressure, its boiling and dew points are only rough."
    if sum(x * found.critical_temperature for found, x in parts) * 0.3 > T:
        yield "the liquid is below 0.3 of its critical temperature, where lee-kesler's range ends."
    if sum(x * found.acentric_factor for found, x in parts) > 0.85:
        yield "the liquid is far heavier than those that lee-kesler was fitted to."


def _is_dense_co2(stream: Stream, phase: Phase, parts: Parts) -> bool:
    T, Tc = stream.temperature, sum(x * found.critical_temperature for found, x in parts)
    rich = any(found.id == "CO2" and x > 0.3 for found, x in parts)
    return rich and 0.9 * Tc < T < 1.45 * Tc and stream.pressure * phase.volume < 0.75 * L.R * T


def _dense(stream: Stream, phase: Phase, parts: Parts, model: str) -> Iterator[str]:
    T, P = stream.temperature, stream.pressure
    if model == "lee-kesler" and _is_dense_co2(stream, phase, parts):
        yield "lee-kesler's density may be 2 to 5 % off for so cool and dense a fluid that is rich in CO2."
    for found, x in parts:
        if x > _SOME and is_quantum_gas(found):
            Tc, Pc, _ = effective_constants(found, "lee-kesler")
            Tc = max(Tc, found.critical_temperature)
            dense = x * P > min(0.15 * Pc * (T / Tc) ** 2.5, 100e5)
            if 1.2 * Tc > T or (dense and max(6 * Tc, 100) > T):
                yield f"{found.id} is a quantum fluid this cold, and only the reference model describes it well."
            if found.cas == _HELIUM and x < 1 - _SOME and P > 50e5:
                yield "the density of a mixture with helium may be several per cent off above 50 bar."
    limit = sum(x * _pressure_limit(found) for found, x in parts)
    if model == "lee-kesler" and limit * 1.001 < P and [found.id for found, _ in parts] != ["H2O"]:
        yield f"lee-kesler is extrapolated above {limit / 1e5:.0f} bar for this fluid."
