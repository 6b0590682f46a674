"""A pure compound's properties against temperature: fitted data first, then estimates, each selectable.

Liquids are saturated and gases are dilute.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

from . import pure_estimates as estimates
from .errors import ZirconiaError, known_word
from .kernels.layout import T_MAX
from .record import ESTIMATE, Compound
from .water_transport import saturated_water

# Each property's key in `QUANTITIES`.
PURE_PROPERTIES = {
    "vapour_pressure": "pressure",
    "liquid_density": "density",
    "heat_of_vaporisation": "molar_energy",
    "gas_viscosity": "viscosity",
    "gas_conductivity": "conductivity",
    "liquid_viscosity": "viscosity",
    "liquid_conductivity": "conductivity",
    "surface_tension": "surface_tension",
}


class PureValue(NamedTuple):
    value: float
    method: str
    warnings: tuple[str, ...]


class Curve(NamedTuple):
    """One method for one property of one compound. It holds from `low` to `high`; `doubt` is a standing warning."""

    method: str
    source: str
    function: Callable[[float], float]
    low: float
    high: float
    doubt: str = ""

    @property
    def estimated(self) -> bool:
        return self.source.startswith(ESTIMATE)


class _Estimate(NamedTuple):
    function: Callable[[Compound, float], float]
    low: float  # reduced temperatures
    high: float
    unsuited: Callable[[Compound], bool] | None = None


def _arikol(c: Compound, T: float) -> float:
    from .estimation.conductivity import arikol_conductivity  # it imports the catalogue, which imports this module

    return arikol_conductivity(c, T)[0]


def _arikol_curve(c: Compound, curve: Curve) -> Curve:
    """Its range and its doubts depend on the compound's structure."""
    from .estimation.conductivity import arikol_conductivity

    with suppress(ZirconiaError):
        doubts = arikol_conductivity(c, 0.55 * c.critical_temperature)[1]
        curve = curve._replace(doubt=" ".join(doubts))
    return curve._replace(high=0.7 * c.critical_temperature) if "O" in c.atoms else curve


def _not_polar(c: Compound) -> bool:
    return not estimates.polar(c)


_BONDED, _POLAR = estimates.hydrogen_bonded, estimates.polar

# In the order in which they are tried.
_ESTIMATES = {
    "vapour_pressure": {
        "ambrose-walton": _Estimate(estimates.ambrose_walton, 0.45, 1, _BONDED),
        "gomez-thodos": _Estimate(estimates.gomez_thodos, 0.5, 1),
        "lee-kesler": _Estimate(estimates.lee_kesler_pressure, 0.5, 1, _POLAR),
        "two-reference-fluid": _Estimate(estimates.two_reference_fluids, 0.45, 1, _POLAR),
        "frost-kalkwarf-thodos": _Estimate(estimates.frost_kalkwarf_thodos, 0.5, 1, _BONDED),
    },
    "liquid_density": {
        "rackett": _Estimate(estimates.rackett, 0.25, 1),
        "gunn-yamada": _Estimate(estimates.gunn_yamada, 0.2, 0.99),
        "lee-kesler": _Estimate(estimates.lee_kesler_density, 0.3, 0.95, _POLAR),
        "bhirud": _Estimate(estimates.bhirud, 0.3, 1, _POLAR),
    },
    "heat_of_vaporisation": {"pitzer": _Estimate(estimates.pitzer, 0.45, 1)},
    "gas_viscosity": {"chung": _Estimate(estimates.chung_viscosity, 0.25, 80)},
    "gas_conductivity": {"chung": _Estimate(estimates.chung_conductivity, 0.25, 80, _POLAR)},
    "liquid_viscosity": {
        "przezdziecki-sridhar": _Estimate(estimates.przezdziecki_sridhar, 0.45, 0.75, _BONDED),
        "letsou-stiel": _Estimate(estimates.letsou_stiel, 0.7, 0.98),
    },
    "liquid_conductivity": {
        "arikol": _Estimate(_arikol, 0.4, 0.8),
        "sato-riedel": _Estimate(estimates.sato_riedel, 0.3, 0.85),
        "gharagheizi": _Estimate(estimates.gharagheizi, 0.3, 0.85),
        "nicola": _Estimate(estimates.di_nicola, 0.3, 0.85),
        "sheffy-johnson": _Estimate(estimates.sheffy_johnson, 0.3, 0.75),
    },
    "surface_tension": {
        "brock-bird": _Estimate(estimates.brock_bird, 0.3, 1, _POLAR),
        "hakim-steinberg-stiel": _Estimate(estimates.hakim_steinberg_stiel, 0.4, 0.76, _not_polar),
    },
}
# The estimate whose shape continues a curve beyond its range, where that is not the first one.
_SHAPES = {"liquid_viscosity": "letsou-stiel", "liquid_conductivity": "sato-riedel"}


def _evaluate(function: Callable[[float], float], T: float) -> float:
    try:
        value = function(T)
    except (ArithmeticError, ValueError, TypeError):  # the last is a fractional power of a negative number
        value = math.nan
    if isinstance(value, complex) or not 0 <= value < math.inf:
        raise ZirconiaError(f"it gives no value at {T:.5g} K.")
    return value


def _estimate(c: Compound, name: str, method: str) -> Curve:
    function, low, high, unsuited = _ESTIMATES[name][method]
    low, high = low * c.critical_temperature, min(high * c.critical_temperature, T_MAX)
    if not name.startswith("gas") and (c.freezing_point or math.inf) < 0.7 * c.critical_temperature:
        low = max(low, c.freezing_point or 0.0)
    doubt = ""
    if unsuited and unsuited(c):
        kind = "hydrogen-bonded" if _BONDED(c) else "polar" if _POLAR(c) else "non-polar"
        doubt = f"{method} is not meant for a {kind} compound such as {c.id}."
    curve = Curve(method, "estimated", partial(function, c), low, high, doubt)
    return _arikol_curve(c, curve) if method == "arikol" else curve


def _curves(c: Compound, name: str) -> Iterator[Curve]:
    """The best first. An estimate is only tried when it is reached."""
    if c.solid:
        return
    if c.id == "H2O":
        low, high = (250.0, 2500.0) if name.startswith("gas") else (273.15, c.critical_temperature)
        yield Curve("iapws", "IAPWS", partial(saturated_water, name), low, high)
    for fit in c.fits.get(name, ()):
        yield Curve(fit.equation, fit.source, fit.bound(), *fit.range)
    doubtful = []
    for method in _ESTIMATES[name]:
        curve = _estimate(c, name, method)
        with suppress(ZirconiaError):
            _evaluate(curve.function, curve.low), _evaluate(curve.function, curve.high)
            # Letsou-Stiel is for hot liquids only, so stays last. Arıkol in doubt still beats Sato-Riedel.
            if curve.doubt and name != "liquid_viscosity" and method != "arikol":
                doubtful.append(curve)
            else:
                yield curve
    yield from doubtful


@lru_cache(maxsize=256)
def pure_curves(compound: Compound, name: str) -> dict[str, Curve]:
    """The methods that can give this property of this compound, the best first."""
    curves: dict[str, Curve] = {}
    for curve in _curves(compound, known_word("property", name, PURE_PROPERTIES)):
        curves.setdefault(curve.method, curve)
    return curves


@lru_cache(maxsize=2048)
def best_curve(c: Compound, name: str) -> Curve:
    """The best method, continued without a jump beyond its range, where a fitted equation can do anything."""
    curve = next(_curves(c, name), None)
    if curve is None:
        raise ZirconiaError(f"{c.id} has no {name.replace('_', ' ')}{': it is a solid' if c.solid else ''}.")
    shape = _estimate(c, name, _SHAPES.get(name) or next(iter(_ESTIMATES[name]))).function
    function, low, high, Tc = curve.function, curve.low, curve.high, c.critical_temperature
    gas = name.startswith("gas")
    high = high if gas else min(high, Tc)

    def continued(T: float) -> float:
        if low <= T <= high:
            return function(T)
        edge = low if low > T else high
        if name == "liquid_viscosity" and low > T:  # Andrade's line
            slope = math.log(function(low) / function(1.02 * low)) * 51 * low
            return function(low) * math.exp(min(slope * (1 / T - 1 / low), 20.0))
        ratio = function(edge) / shape(edge)
        if high < T and name in ("vapour_pressure", "liquid_viscosity"):  # these two shapes end on the right value
            ratio **= max(Tc - T, 0.0) / (Tc - high)
        return shape(T) * ratio

    return curve._replace(function=continued)


def range_warning(c: Compound, name: str, curve: Curve) -> str:
    return (
        f"the {name.replace('_', ' ')} of {c.id} is extrapolated outside {curve.low:.4g} to {curve.high:.4g} K "
        f"({curve.method})."
    )


def pure_property(compound: Compound, name: str, temperature: float, method: str | None = None) -> PureValue:
    """One of `PURE_PROPERTIES` in SI, by one of the compound's `pure_curves` or else the best of them.

    Raises for a liquid's property above the critical temperature, and for a method that does not apply.
    """
    name, T = known_word("property", name, PURE_PROPERTIES), temperature
    words, curve = name.replace("_", " "), best_curve(compound, name)
    if not 0 < T <= T_MAX:
        raise ZirconiaError(f"a temperature of {T:.5g} K is outside 0 to {T_MAX:g} K.")
    if not name.startswith("gas") and compound.critical_temperature < T:
        Tc = compound.critical_temperature
        raise ZirconiaError(f"{compound.id} has no {words} above its critical temperature of {Tc:.5g} K.")
    if method is not None:
        curves = pure_curves(compound, name)
        method = known_word(f"method for the {words} of {compound.id},", method, {**curves, **_ESTIMATES[name]})
        curve = curves.get(method) or _estimate(compound, name, method)
    try:
        value = _evaluate(curve.function, T)
    except ZirconiaError as error:
        raise ZirconiaError(f"{curve.method} cannot give the {words} of {compound.id}: {error}") from error
    warnings = [curve.doubt] if curve.doubt else []
    if not curve.low <= T <= curve.high:
        warnings.append(range_warning(compound, name, curve))
    if not name.startswith("gas") and (compound.freezing_point or 0.0) > T + 0.5:
        warnings.append(f"{compound.id} freezes at {compound.freezing_point:.4g} K. This is the supercooled liquid.")
    return PureValue(value, curve.method, tuple(warnings))
