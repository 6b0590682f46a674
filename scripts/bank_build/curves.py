"""Equations against temperature: gathers the published ones, fits CoolProp's, and keeps those that pass."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from chemicals.viscosity import PPDS9
from CoolProp import CoolProp
from scipy.optimize import brentq

from zirconia.bank import pure_estimates as estimates
from zirconia.bank.fits import Fit, make_fit
from zirconia.bank.pure import best_curve
from zirconia.bank.quantities import ATMOSPHERE
from zirconia.bank.record import Compound

from . import tables
from .tables import Sourced, Unfit, agreed, numbers

# Fuel and flue gases, whose transport properties must reach a flame's temperature.
_FLAME_GASES = (
    *("H2", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2", "Ar", "n-butane", "isobutane", "ethylene", "helium"),
    *("ammonia", "hydrogen sulfide", "sulfur dioxide", "nitric oxide", "methanol", "ethanol"),
)
_CHEMSEP_EQUATIONS = {"101": "dippr-101", "102": "dippr-102", "105": "dippr-105", "106": "dippr-106", "10": "antoine"}
_CHEMSEP_EQUATIONS |= {"16": "chemsep-16", "2": "polynomial", "3": "polynomial", "100": "polynomial"}

# ChemSep's tag, CoolProp's output, an estimate to compare with, how far sources may differ, and how far from the
# estimate a value may be, as a factor.
_PROPERTIES = {
    "liquid_density": ("LiquidDensity", "rhomass", estimates.gunn_yamada, 0.015, 2.6),
    "heat_of_vaporisation": ("HeatOfVaporization", "hmolar", estimates.pitzer, 0.04, 1.8),
    "gas_viscosity": ("VaporViscosity", "viscosity", estimates.chung_viscosity, 0.06, 1.6),
    "gas_conductivity": ("VaporThermalConductivity", "conductivity", estimates.chung_conductivity, 0.12, 2.0),
    "liquid_viscosity": ("LiquidViscosity", "viscosity", estimates.letsou_stiel, 0.2, 100),
    "liquid_conductivity": ("LiquidThermalConductivity", "conductivity", estimates.sato_riedel, 0.08, 3.0),
    "surface_tension": ("SurfaceTension", "surface_tension", estimates.brock_bird, 0.06, 2.2),
}


def _least_squares(columns: list[np.ndarray], y: np.ndarray, weights: np.ndarray | float = 1.0) -> list[float]:
    matrix = np.array(columns).T * np.reshape(weights, (-1, 1))
    scale = np.abs(matrix).max(axis=0)
    return [float(f"{c:.12g}") for c in np.linalg.lstsq(matrix / scale, y * weights, rcond=None)[0] / scale]


def _refit(equation: str, function: Callable[[float], float], span: tuple, source: str, Tc=0.0, Pc=0.0) -> list[Fit]:
    """One of the bank's equations in place of a function, if it follows it within 3 %."""
    T = np.geomspace(span[0], min(span[1], 0.995 * Tc) if Tc else span[1], 40)
    y, t = np.array([function(float(x)) for x in T]), 1 - T / (Tc or math.inf)
    if not (y > 0).all():
        return []
    if equation == "wagner":
        found = [Tc, Pc, *_least_squares([t**n * Tc / T for n in (1, 1.5, 2.5, 5)], np.log(y / Pc))]
    elif equation == "frost-kalkwarf":
        found = _least_squares([T**0, 1 / T, np.log(T), y / T**2], np.log(y))
    elif equation == "ppds":
        found = [Tc, *_least_squares([t**n for n in (0, 0.35, 2 / 3, 1, 4 / 3)], y, 1 / y)]
    elif equation == "dippr-106":
        found = _least_squares([T**0, *(np.log(t) * (T / Tc) ** n for n in range(4))], np.log(y))
        found = [Tc, float(f"{math.exp(found[0]):.8g}"), *found[1:]]
    else:
        found = _least_squares([np.log(T) ** n for n in range(6)], np.log(y))
    if equation != "log-polynomial":
        found = [float(f"{c:.9g}") for c in found]
    fit = make_fit(equation, found, span, source)
    return [fit] if max(abs(fit.at(float(x)) / value - 1) for x, value in zip(T, y, strict=True)) < 0.03 else []


def _reference_fits(c: Compound, name: str) -> list[Fit]:
    if not c.reference_fluid:
        return []
    state = CoolProp.AbstractState("HEOS", c.reference_fluid)
    Tc, low, output = state.T_critical(), state.Tmin(), _PROPERTIES[name][1] if name in _PROPERTIES else "p"

    def value(T: float, quality: float = 0) -> float:
        if name.startswith("gas"):
            state.specify_phase(CoolProp.iphase_gas)
            state.update(CoolProp.DmolarT_INPUTS, 1e-4, T)
        else:
            state.update(CoolProp.QT_INPUTS, quality, T)
        return getattr(state, output)()

    equation = {"vapour_pressure": "wagner", "liquid_density": "ppds"}.get(name, "dippr-106")
    function = (lambda T: value(T, 1) - value(T)) if name == "heat_of_vaporisation" else value
    for start in (low, max(low, 0.35 * Tc), max(low, 0.5 * Tc)):
        with suppress(ValueError, ArithmeticError):  # CoolProp has no such model for many fluids
            if "viscosity" in name or "conductivity" in name:
                high = {"liquid_viscosity": 0.95 * Tc, "liquid_conductivity": 0.9 * Tc}.get(name, state.Tmax())
                fits = _refit("log-polynomial", function, (start, round(high, 1)), "CoolProp")
            else:
                fits = _refit(equation, function, (start, round(Tc, 6)), "CoolProp", round(Tc, 6), state.p_critical())
            if fits:
                return fits
    return []


def _published(key: str, c: Compound, equation: str, columns: str, span: str | tuple = "Tmin Tmax") -> list[Fit]:
    found = numbers(key, c.cas, columns)
    span = numbers(key, c.cas, span) if isinstance(span, str) else span
    return [make_fit(equation, found, span, tables.TABLES[key][0])] if found and span else []


def _chemsep(c: Compound, tag: str) -> list[Fit]:
    found = tables.chemsep_equation(c.cas, tag)
    if not found or found[0] not in _CHEMSEP_EQUATIONS:
        return []
    equation, coefficients = _CHEMSEP_EQUATIONS[found[0]], found[1]
    if tag in ("LiquidDensity", "HeatOfVaporization"):
        if equation not in ("dippr-105", "dippr-106"):
            return []
        coefficients[0] *= c.molar_mass * 1000 if tag == "LiquidDensity" else 1e-3
    if equation == "dippr-106":
        coefficients = [float(tables.chemsep_text(c.cas, "CriticalTemperature")), *coefficients]
    size = {"antoine": 3, "dippr-102": 4, "dippr-105": 4}.get(equation)
    return [make_fit(equation, [float(f"{x:.9g}") for x in coefficients[:size]], found[2], "ChemSep")]


def _scaled(fits: list[Fit], index: int, factor: float) -> list[Fit]:
    def scale(c: tuple[float, ...]) -> tuple[float, ...]:
        return (*c[:index], float(f"{c[index] * factor:.9g}"), *c[index + 1 :])

    return [fit._replace(coefficients=scale(fit.coefficients)) for fit in fits]


def _vdi_viscosity(c: Compound, span: tuple) -> list[Fit]:
    found = numbers("vdi liquid_viscosity", c.cas, "A B C D E")
    return _refit("log-polynomial", lambda T: PPDS9(T, *found), span, "VDI") if found else []


def _candidates(c: Compound, name: str) -> Iterator[Fit]:
    """The most trusted first."""
    liquid = (c.freezing_point or 0.4 * c.critical_temperature, 0.8 * c.critical_temperature)
    yield from _reference_fits(c, name)
    if name == "liquid_density":
        yield from _scaled(_published("perry density", c, "dippr-105", "C1 C2 C3 C4"), 0, c.molar_mass)
        yield from _published("vdi density", c, "ppds", "Tc rhoc A B C D", (liquid[0], 0.98 * c.critical_temperature))
    elif name == "heat_of_vaporisation":
        yield from _published("perry heat", c, "dippr-106", "Tc C1 C2 C3 C4")
    elif name.startswith("gas"):
        yield from _published(f"perry {name}", c, "dippr-102", "C1 C2 C3 C4")
    elif name == "surface_tension":
        yield from _published("vdi tension", c, "dippr-106", "Tc A B C D E", "Tm Tc")
    else:
        equation = "dippr-101" if name == "liquid_viscosity" else "polynomial"
        yield from _published(f"perry {name}", c, equation, "C1 C2 C3 C4 C5")
    yield from _chemsep(c, _PROPERTIES[name][0])
    if "conductivity" in name or name == "gas_viscosity":  # VDI states no range: this is that of its printed tables
        span = (max(273.15, c.boiling_point), 773.15) if name.startswith("gas") else liquid
        yield from _published(f"vdi {name}", c, "polynomial", "A B C D E", span)
    if name == "liquid_viscosity":
        yield from _vdi_viscosity(c, liquid)
        if row := numbers("viswanath", c.cas, "A B C Tmin Tmax"):
            found = (round((row[0] - 3) * math.log(10), 6), round(row[1] * math.log(10), 4), -row[2])
            yield make_fit("antoine", found, row[3:], "Viswanath")
    if name == "surface_tension" and (row := numbers("jasper", c.cas, "a b Tmin Tmax")):
        found = (round((row[0] + 273.15 * row[1]) / 1000, 8), round(-row[1] / 1000, 10))
        yield make_fit("polynomial", found, row[2:], "Jasper")


def _checked(c: Compound, name: str, fit: Fit) -> Fit | None:
    """The fit, cut off at the critical point, if it is positive and runs the right way."""
    low, high = fit.range
    high = high if name.startswith("gas") else min(high, c.critical_temperature)
    vanishes = name in ("surface_tension", "heat_of_vaporisation")
    if vanishes and high < 0.999 * c.critical_temperature and fit.at(high) < 0.2 * fit.at(0.9 * high):
        high *= 0.93  # it reaches zero at a critical point of its own
    elif (
        name == "vapour_pressure"
        and high > 0.97 * c.critical_temperature
        and abs(fit.at(high) / estimates.ambrose_walton(c, high) - 1) > 0.08
    ):
        high = 0.85 * c.critical_temperature  # likewise
    if not 0 < low < high / 1.05:
        return None
    try:
        y = np.array([fit.at(T) for T in np.linspace(low, high, 30).tolist()], dtype=float)
    except (ArithmeticError, ValueError, TypeError):
        return None
    if not (np.isfinite(y).all() and (y[:-1] > 0).all() and (y[-1] > 0 or (vanishes and y[-1] == 0))):
        return None
    steps = np.diff(np.log(y[:-1])) * (1 if name.startswith("gas") or name == "vapour_pressure" else -1)
    free = name in ("liquid_conductivity", "heat_of_vaporisation")  # these can have a maximum
    high = c.critical_temperature if 0.999 <= high / c.critical_temperature <= 1 else round(high, 3)
    return fit._replace(range=(round(low, 3), high)) if steps.min() > (-0.06 if free else -1e-3) else None


def _to_a_flame(c: Compound, name: str, fit: Fit) -> Fit:
    """A gas's fit, carried on with the shape of Chung's method: to 3000 K for a fuel or flue gas, else to 1000 K."""
    top = 3000.0 if c.id in _FLAME_GASES else 1000.0
    if fit.range[1] >= top or (top < 3000 and fit.source != "CoolProp"):
        return fit
    continued = best_curve(replace(c, fits={name: (fit,)}), name).function
    source = f"{fit.source}; Chung's shape above {fit.range[1]:.0f} K"
    return (_refit("log-polynomial", continued, (fit.range[0], top), source) or [fit])[0]


def best_fits(c: Compound) -> dict[str, tuple[Fit, ...]]:
    """For each property but the vapour pressure, the most trusted fit that the others and the estimate bear out."""
    chosen = {}
    for name, (_, _, estimate, tolerance, factor) in _PROPERTIES.items():
        fits, ratios = [], []
        probe = max(400.0, c.boiling_point) if name.startswith("gas") else 0.62 * c.critical_temperature
        for fit in filter(None, (_checked(c, name, fit) for fit in _candidates(c, name))):
            T = min(max(probe, fit.range[0]), fit.range[1])
            ratio = fit.at(T) / estimate(c, T)
            if 1 / min(factor, 4) < ratio < factor or fit.source == "CoolProp":
                fits.append(fit)
                ratios.append(Sourced(ratio, fit.source))
        if fits:
            best = ratios.index(agreed(ratios, tolerance * (2 if fits[0].source == "CoolProp" else 1), True, 1.0))
            chosen[name] = (_to_a_flame(c, name, fits[best]) if name.startswith("gas") else fits[best],)
        elif name == "liquid_viscosity" and c.freezing_point:  # VDI's, where it goes astray only in the hot liquid
            for fit in _vdi_viscosity(c, (c.freezing_point, 0.55 * c.critical_temperature)):
                chosen |= {name: (cool,)} if (cool := _checked(c, name, fit)) else {}
    return chosen


def _pressure_candidates(c: Compound) -> Iterator[Fit]:
    yield from _reference_fits(c, "vapour_pressure")
    yield from _published("poling wagner", c, "wagner", "Tc Pc A B C D")
    yield from _published("vdi pressure", c, "wagner", "Tc Pc A B C D", "Tm Tc")
    yield from _published("perry pressure", c, "dippr-101", "C1 C2 C3 C4 C5")
    yield from _published("mcgarry", c, "wagner-3-6", "Tc Pc A B C D", "Tmin Tc")
    yield from _chemsep(c, "VaporPressure")
    yield from _scaled(_scaled(_published("poling antoine", c, "antoine", "A B C"), 0, math.log(10)), 1, math.log(10))
    for fit in _published("landolt", c, "antoine", "A B C"):
        yield fit._replace(coefficients=tuple(float(f"{x:.9g}") for x in fit.coefficients))
    yield from _published("webbook", c, "antoine", "AntoineA AntoineB AntoineC", "AntoineTmin AntoineTmax")


def boiling_point(c: Compound) -> Sourced | None:
    """That of the best wide curve, if none meets the tabulated one but this comes within 3 % of it."""
    wide = [fit for fit in _pressure_candidates(c) if fit.equation != "antoine" and fit.range[0] < c.boiling_point]
    low, high = 0.97 * c.boiling_point, 1.03 * c.boiling_point
    if any(abs(fit.at(c.boiling_point) / ATMOSPHERE - 1) < 0.04 for fit in wide):
        return None
    for fit in wide:
        if fit.at(low) < ATMOSPHERE < fit.at(high):
            T = brentq(lambda T, fit=fit: fit.at(T) - ATMOSPHERE, low, high)
            return Sourced(round(T, 2), f"from {fit.source}'s vapour pressure")
    return None


def pressure_fits(c: Compound) -> tuple[Fit, ...]:
    """One fit of each equation that meets the boiling point within 4 %."""
    kept: dict[str, Fit] = {}
    wide = False
    for fit in filter(None, (_checked(c, "vapour_pressure", fit) for fit in _pressure_candidates(c))):
        curve = best_curve(replace(c, fits={"vapour_pressure": (fit,)}), "vapour_pressure").function
        wide |= fit.equation != "antoine"
        low = fit.range[0]
        sublimes = c.boiling_point < (c.freezing_point or 0) and c.boiling_point < low
        boils = sublimes or abs(curve(c.boiling_point) / ATMOSPHERE - 1) < 0.04
        plausible = fit.equation != "antoine" or 0.4 < fit.at(low) / estimates.ambrose_walton(c, low) < 2.5
        if boils and plausible:
            kept.setdefault(fit.equation, fit)
    if wide and not kept:
        raise Unfit("the vapour pressure misses the boiling point")
    if kept and (first := next(iter(kept.values()))).range[1] > 0.97 * c.critical_temperature:
        span = (round(max(first.range[0], 0.4 * c.critical_temperature), 2), first.range[1])
        with suppress(ArithmeticError):
            for fit in _refit("frost-kalkwarf", first.at, span, f"fitted to {first.source}"):
                kept[fit.equation] = fit
    return tuple(kept.values())
