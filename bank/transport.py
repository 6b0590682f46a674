"""Viscosity, thermal conductivity and surface tension of a stream's phases.

Gas: Wilke's rule for viscosity and Wassiljewa's for conductivity, plus a residual part for density. Liquid: Kendall
and Monroe's rule and Vredeveld's, with corrections for pressure. Between 0.9 and 1 of the critical temperature the
one fades into the other, so nothing jumps at a supercritical pressure.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import exp, inf, sqrt
from typing import NamedTuple

from .errors import ZirconiaError
from .kernels.layout import R
from .pure import Curve, best_curve, range_warning
from .pure_estimates import hydrogen_bonded, library, polar
from .record import Compound
from .stream import Phase, Stream
from .water_transport import water_transport

_NEGLIGIBLE = 1e-10
_MATTERS = 0.05  # the mole fraction above which a compound's doubtful value is worth a warning
_LIGHT = 0.005  # kg/mol: hydrogen and helium
_HOT_LIQUID = 0.9  # reduced temperature

Parts = Sequence[tuple[Compound, float]]


class Transport(NamedTuple):
    viscosity: float  # Pa s
    conductivity: float  # W/(m K)
    warnings: tuple[str, ...]


class Tension(NamedTuple):
    value: float | None  # N/m; None where there is no liquid
    warnings: tuple[str, ...]


def _parts(stream: Stream, phase: Phase) -> Parts:
    pairs = zip(stream.thermo.compounds, phase.composition.tolist(), strict=True)
    return [(c, x) for c, x in pairs if x > _NEGLIGIBLE and not c.solid]


def _warn(warnings: list[str], c: Compound, name: str, curve: Curve, T: float) -> None:
    if not curve.low <= T <= curve.high:
        warnings.append(range_warning(c, name, curve))
    if curve.doubt:
        warnings.append(curve.doubt)
    elif name == "liquid_viscosity" and curve.estimated:
        warnings.append(f"the liquid viscosity of {c.id} is an estimate, and may be off by half.")


def _pure(warnings: list[str], c: Compound, x: float, name: str, T: float) -> float:
    curve = best_curve(c, name)
    if x > _MATTERS:
        _warn(warnings, c, name, curve, T)
    return curve.function(T)


def _pseudo_critical(c: Compound) -> tuple[float, float, float, float]:
    return c.critical_temperature, c.critical_volume, c.critical_compressibility, c.molar_mass


def _residual(T: float, density: float, Tc: float, Vc: float, Zc: float, M: float) -> tuple[float, float]:
    """What a molar density adds to a gas's viscosity (Jossi, Stiel and Thodos) and conductivity (Stiel and Thodos)."""
    r, Pc = min(density * Vc, 3.0), Zc * R * Tc / Vc / 101325
    xi = Tc ** (1 / 6) / sqrt(1000 * M) / Pc ** (2 / 3)
    series = 1.023 + r * (0.23364 + r * (0.58533 + r * (-0.40758 + 0.093324 * r)))
    # The last two of Stiel and Thodos's three pieces cross near r = 2, and the first two near r = 0.5.
    dense = max(1.14 * (exp(0.67 * r) - 1.069), 0.260 * (exp(1.155 * r) + 2.016) if r > 1.5 else 0.0)
    excess = max(1.22 * (exp(0.535 * r) - 1), dense)
    return 1e-7 * (series**4 - 1.023**4) / xi, 0.01 * excess / (208.2 * xi * 1000 * M * Zc**5)


class _GasMixture:
    """The rules for a gas, with all that depends only on the set of compounds worked out once."""

    def __init__(self, compounds: tuple[Compound, ...]) -> None:
        self.compounds = compounds
        self.curves = [[best_curve(c, name) for c in compounds] for name in ("gas_viscosity", "gas_conductivity")]
        self.functions = [[curve.function for curve in curves] for curves in self.curves]
        every = [curve for curves in self.curves for curve in curves]
        self.low = inf if any(curve.doubt for curve in every) else max(curve.low for curve in every)
        self.high = min(curve.high for curve in every)  # between the two, there is nothing to warn of
        self.constants = [_pseudo_critical(c) for c in compounds]
        ratios = [[c.molar_mass / other.molar_mass for other in compounds] for c in compounds]
        # Mason and Saxena's coefficients for conductivity are Wilke's. They make a mixture of a light gas up to a fifth
        # too high against Chapman and Enskog's theory, so its pairs take Lindsay and Bromley's instead.
        light = [c.molar_mass < _LIGHT for c in compounds]
        self.pairs = [
            [
                (ratio**-0.25, (8 + 8 * ratio) ** -0.5, ratio**-0.375 if light[i] != light[j] else 0.0)
                for j, ratio in enumerate(row)
            ]
            for i, row in enumerate(ratios)
        ]
        self.sutherland = [1.5 * c.boiling_point if c.boiling_point else c.critical_temperature for c in compounds]
        self.water = next((i for i, c in enumerate(compounds) if c.id == "H2O"), None)

    def at(self, y: Sequence[float], T: float, density: float, warnings: list[str]) -> tuple[float, float]:
        viscosities, conductivities = ([function(T) for function in functions] for functions in self.functions)
        roots = list(map(sqrt, viscosities))
        viscosity = conductivity = Tc = Vc = Zc = M = 0.0
        for i, x in enumerate(y):  # at these sizes, plain loops are quicker than arrays
            wilke = wassiljewa = 0.0
            for j, (mass, scale, bromley) in enumerate(self.pairs[i]):
                ratio = roots[i] / roots[j]
                term = 1 + mass * ratio
                weight = y[j] * scale * term * term
                wilke += weight
                if bromley:
                    Si, Sj = self.sutherland[i], self.sutherland[j]
                    term = 1 + bromley * ratio * sqrt((T + Si) / (T + Sj))
                    weight = y[j] * term * term / 4 * (T + sqrt(Si * Sj)) / (T + Si)
                wassiljewa += weight
            viscosity += x * viscosities[i] / wilke
            conductivity += x * conductivities[i] / wassiljewa
            own = self.constants[i]
            Tc, Vc, Zc, M = Tc + x * own[0], Vc + x * own[1], Zc + x * own[2], M + x * own[3]
        extra = _residual(T, density, Tc, Vc, Zc, M)
        viscosity, conductivity, steam = viscosity + extra[0], conductivity + extra[1], 0.0
        if (w := self.water) is not None and T > 250:
            # Steam's share follows IAPWS at its partial density, so pure steam is exact and a trace of gas no jump.
            steam = y[w]
            exact = water_transport(T, steam * density * self.constants[w][3])
            general = _residual(T, steam * density, *self.constants[w])
            viscosity += steam * (exact[0] - viscosities[w] - general[0])
            conductivity += steam * (exact[1] - conductivities[w] - general[1])
        if not self.low <= T <= self.high:
            for name, curves in zip(("gas_viscosity", "gas_conductivity"), self.curves, strict=True):
                for c, x, curve in zip(self.compounds, y, curves, strict=True):
                    if x > _MATTERS:
                        _warn(warnings, c, name, curve, T)
        if steam < 0.99 and density * Vc > 2.8:
            warnings.append("the fluid is denser than the correlations for a gas's viscosity and conductivity reach.")
        elif steam < 0.99 and 0.5 < density * Vc < 1.6 and 1.15 * Tc > T:
            warnings.append("this near the critical point the conductivity has a peak, which is left out.")
        return viscosity, conductivity


_gas_mixture = lru_cache(maxsize=256)(_GasMixture)


def _critical_temperature(parts: Parts) -> float:
    """Li's rule, which is near a mixture's true critical temperature."""
    volume = sum(x * c.critical_volume for c, x in parts)
    return sum(x * c.critical_volume * c.critical_temperature for c, x in parts) / volume


def _liquid_temperature(c: Compound, T: float, Tr: float) -> float:
    """A dissolved gas counts as its own liquid just under its critical point."""
    return min(T, c.critical_temperature * min(max(Tr, _HOT_LIQUID), 0.9999))


def _liquid(parts: Parts, T: float, P: float, Tr: float, warnings: list[str]) -> tuple[float, float]:
    cube_root = resistance = mass = Pc = omega = bubble = dissolved = 0.0
    for c, x in parts:
        own = _liquid_temperature(c, T, Tr)
        share = x if own == T else 0.0
        cube_root += x * _pure(warnings, c, share, "liquid_viscosity", own) ** (1 / 3)
        resistance += x * c.molar_mass / _pure(warnings, c, share, "liquid_conductivity", own) ** 2
        bubble += x * best_curve(c, "vapour_pressure").function(own)
        mass, Pc, omega = mass + x * c.molar_mass, Pc + x * c.critical_pressure, omega + x * c.acentric_factor
        dissolved += x if c.critical_temperature < T else 0.0
    if dissolved > 0.2:
        warnings.append("the liquid holds so much dissolved gas that its viscosity and conductivity are rough.")
    if sum(x > _MATTERS for _, x in parts) > 1 and any(x > _MATTERS and hydrogen_bonded(c) for c, x in parts):
        warnings.append("the viscosity of a liquid mixture with water or an alcohol may be off by a factor of two.")
    chemicals, Tr, bubble = library(), min(Tr, 0.99), min(bubble, P)
    viscosity = chemicals.Lucas(Tr, P, 1.0, Pc, max(omega, 0.0), bubble, cube_root**3)
    compression = chemicals.DIPPR9G(Tr, P, 1.0, Pc, 1.0) / chemicals.DIPPR9G(Tr, bubble, 1.0, Pc, 1.0)
    return viscosity, sqrt(mass / resistance) * compression


def _ramp(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


def phase_transport(stream: Stream, phase: Phase) -> Transport:
    """The viscosity and conductivity of one of `stream.phases`."""
    parts, T = _parts(stream, phase), stream.temperature
    if not parts:
        raise ZirconiaError("a solid has no viscosity.")
    if len(parts) == 1 and parts[0][0].id == "H2O" and T > 250:
        hot = ("water's viscosity and conductivity are extrapolated above 2500 K.",) if T > 2500 else ()
        return Transport(*water_transport(T, phase.density), hot)
    warnings: list[str] = []
    liquid = 1.0
    if phase.name == "vapour":  # which, when dense and cool enough, is a liquid in all but name
        packing = sum([x * c.critical_volume for c, x in parts]) / phase.volume
        liquid = _ramp(2 * (packing - 1)) if packing > 1 else 0.0
    Tr = T / _critical_temperature(parts) if liquid else 1.0
    liquid *= _ramp((1 - Tr) / (1 - _HOT_LIQUID)) if liquid else 0.0
    viscosity = conductivity = 0.0
    if liquid > 0:
        viscosity, conductivity = (liquid * value for value in _liquid(parts, T, stream.pressure, Tr, warnings))
    if liquid < 1:
        compounds, y = zip(*parts, strict=True)
        gas = _gas_mixture(compounds).at(y, T, 1 / phase.volume, warnings)
        viscosity, conductivity = viscosity + (1 - liquid) * gas[0], conductivity + (1 - liquid) * gas[1]
    return Transport(viscosity, conductivity, tuple(warnings))


def surface_tension(stream: Stream) -> Tension:
    """That of the liquid against its vapour; where there are two liquids, that of the one that is not free water.

    A mixture follows Macleod and Sugden, with each parachor taken from the pure liquid's own surface tension.
    """
    phases = {phase.name: phase for phase in stream.phases}
    phase = phases.get("liquid") or phases.get("water")
    parts, T = _parts(stream, phase) if phase else [], stream.temperature
    if not parts or (Tr := T / _critical_temperature(parts)) >= 1:
        return Tension(None, ())
    warnings: list[str] = []
    root = volume = 0.0
    for c, x in parts:
        own = _liquid_temperature(c, T, Tr) if len(parts) > 1 else T
        part = x * c.molar_mass / best_curve(c, "liquid_density").function(own)
        root += part * max(_pure(warnings, c, x if own == T else 0.0, "surface_tension", own), 0.0) ** 0.25
        volume += part
    if len(parts) > 1 and any(x > _MATTERS and polar(c) for c, x in parts) and max(x for _, x in parts) < 0.9999:
        warnings.append("the surface tension of a polar mixture is rough, and with water it may be far too high.")
    if sum(x for c, x in parts if c.critical_temperature < T) > _MATTERS:
        warnings.append("gas under pressure lowers the surface tension more than is allowed for here.")
    return Tension((root / volume) ** 4, tuple(warnings))
