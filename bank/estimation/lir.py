"""A dense fluid's equation of state by the linear isotherm regularity, fitted to its densities.

With delta = rho/rho_c and tau = Tc/T, (Z - 1)/delta² = A + B delta² + C delta⁴, and A, B and C are polynomials
in tau (Parsafar and Mason 1993; Mahdianfar 2010). The term in C is Zirconia's own.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from .. import catalogue
from ..errors import ZirconiaError, known_word, located
from ..files import FilePath
from ..kernels.jit import Array
from ..pure import best_curve
from ..quantities import parse_quantity
from ..record import Compound
from .pvt import PvtData, read_pvt
from .worksheet import PROPERTIES

R = 8.314462618

# The highest power of tau, and the free coefficients as (power of delta², power of tau).
MODELS: dict[str, tuple[int, list[tuple[int, int]]]] = {
    "LIR0": (1, [(0, 0), (0, 1), (1, 1)]),
    **{f"LIR{order}": (order, [(j, k) for j in range(2) for k in range(order + 1)]) for order in (1, 2, 3)},
    "LIR2C": (2, [(j, k) for j in range(3) for k in range(3)]),
}


@dataclass(frozen=True)
class DenseState:
    """One state of a fit, in SI. `density` is None where the molar mass is unknown."""

    temperature: float
    pressure: float
    molar_density: float
    density: float | None
    thermal_pressure_coefficient: float
    isothermal_compressibility: float
    isobaric_expansivity: float
    internal_pressure: float
    cp_minus_cv: float
    excess_thermal_pressure_coefficient: float
    reduced_thermal_pressure_coefficient: float | None  # needs the true critical density
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"warnings": list(self.warnings)}


class Isotherm(NamedTuple):
    """The straight line (Z - 1)/delta² = A + B delta² through the points at one temperature."""

    temperature: float
    A: float
    B: float
    r_squared: float
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class LirFit:
    """A fit, with the data that it came from. `coefficients[j][k]` multiplies delta^(2j) tau^k."""

    model: str
    coefficients: tuple[tuple[float, ...], ...]
    data: PvtData
    critical_temperature: float | None = None
    critical_density: float | None = None  # mol/m3
    compound: Compound | None = None  # to check the phase against
    warnings: tuple[str, ...] = ()

    @cached_property
    def scales(self) -> tuple[float, float]:
        return _scales(self.data, self.critical_temperature, self.critical_density)

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        data = self.data
        columns = {"temperature": data.temperature, "pressure": data.pressure, "molar_density": data.molar_density}
        return {name: (float(values.min()), float(values.max())) for name, values in columns.items()}

    def molar_density(self, T: float, p: float) -> float | None:
        """The densest stable root near the data, or None. The equation has others that mean nothing."""
        from scipy.optimize import brentq

        Tc, rho_c = self.scales
        A, B, C = (np.array(self.coefficients) @ (Tc / T) ** np.arange(4)).tolist()

        def excess(rho: Any) -> Any:
            x = (rho / rho_c) ** 2
            return rho * R * T * (1 + x * (A + x * (B + x * C))) - p

        low, high = self.ranges["molar_density"]
        grid = np.linspace(1.05 * high, 0.90 * low, 201)
        above = excess(grid) > 0
        for k in np.flatnonzero(above[:-1] & ~above[1:])[:1]:
            rho = float(brentq(excess, grid[k + 1], grid[k]))
            x = (rho / rho_c) ** 2
            if 1 + x * (3 * A + x * (5 * B + x * 7 * C)) > 0:
                return rho
        return None

    def at(self, temperature: float | str, pressure: float | str) -> DenseState:
        """The state at a temperature and pressure. Only a fit with a compound knows of boiling and freezing."""
        T = PROPERTIES["temperature"].read(temperature)
        with located("Pressure"):
            p = parse_quantity(pressure, "pressure")
            if p <= 0:
                raise ZirconiaError("must be above zero, absolute.")
        spans = {
            name: f"{self.ranges[name][0] / scale:.5g} to {self.ranges[name][1] / scale:.5g} {unit}"
            for name, scale, unit in (("temperature", 1.0, "K"), ("pressure", 1e6, "MPa"))
        }
        rho = self.molar_density(T, p) if T >= 1 else None
        if rho is None:
            raise ZirconiaError(
                f"{T:.5g} K and {p / 1e6:.5g} MPa is outside the fit, whose data cover {' and '.join(spans.values())}."
            )
        warnings = [
            f"the {name} is outside the data's {spans[name]}, so the fit is extrapolated."
            for name, value in (("temperature", T), ("pressure", p))
            if not self.ranges[name][0] * (1 - 1e-9) <= value <= self.ranges[name][1] * (1 + 1e-9)
        ]
        if (
            not warnings
            and not self.ranges["molar_density"][0] * 0.995 <= rho <= self.ranges["molar_density"][1] * 1.005
        ):
            warnings.append("the density is outside that of the data, so the fit is extrapolated. Check the phase.")
        if self.compound:
            warnings += _phase_warnings(self.compound, T, p)
        Tc, rho_c = self.scales
        powers, k = (rho / rho_c) ** np.array([2, 4, 6]), np.arange(4)
        terms = np.array(self.coefficients) * (Tc / T) ** k
        gamma = rho * R * float(1 + powers @ terms @ (1 - k))
        kappa = 1 / (rho * R * T * float(1 + (powers * [3, 5, 7]) @ terms.sum(axis=1)))
        return DenseState(
            temperature=T,
            pressure=p,
            molar_density=rho,
            density=self.data.molar_mass and rho * self.data.molar_mass,
            thermal_pressure_coefficient=gamma,
            isothermal_compressibility=kappa,
            isobaric_expansivity=gamma * kappa,
            internal_pressure=T * gamma - p,
            cp_minus_cv=T * gamma**2 * kappa / rho,
            excess_thermal_pressure_coefficient=gamma - rho * R,
            reduced_thermal_pressure_coefficient=self.critical_density and gamma / (R * self.critical_density),
            warnings=(*self.warnings, *warnings),
        )

    @cached_property
    def residuals(self) -> Array:
        """Each point's fitted density over its given one, less 1; NaN where the fit has none."""
        points = zip(self.data.temperature.tolist(), self.data.pressure.tolist(), strict=True)
        fitted = np.array([self.molar_density(T, p) or np.nan for T, p in points])
        return np.asarray(fitted / self.data.molar_density - 1)

    @property
    def density_errors(self) -> tuple[float, float]:
        """The mean and the worst of the residuals' sizes."""
        sizes = np.abs(self.residuals)
        return float(np.nanmean(sizes)), float(np.nanmax(sizes))

    @cached_property
    def uncertainty(self) -> float:
        """The mean relative standard error of the thermal pressure coefficient, from the densities' scatter alone."""
        (Tc, rho_c), terms, fitted = self.scales, MODELS[self.model][1], np.isfinite(self.residuals)
        T, residuals = self.data.temperature[fitted], self.residuals[fitted]
        x = (self.data.molar_density[fitted] * (1 + residuals) / rho_c) ** 2
        columns = np.column_stack([x ** (j + 1) * (Tc / T) ** k for j, k in terms])
        values, (j, k) = np.array([self.coefficients[j][k] for j, k in terms]), np.transpose(terms)
        # How each coefficient moves the logarithms of the density and of the thermal pressure coefficient.
        density = columns / (1 + columns @ (values * (3 + 2 * j)))[:, None]
        gamma = columns * (1 - k) / (1 + columns @ (values * (1 - k)))[:, None]
        lengths = np.linalg.norm(density, axis=0)
        _, sizes, axes = np.linalg.svd(density / lengths, full_matrices=False)
        scatter = np.sqrt(residuals @ residuals / max(len(T) - len(terms), 1))
        return float(scatter * np.linalg.norm(gamma / lengths @ axes.T / np.maximum(sizes, 1e-15), axis=1).mean())

    def isotherms(self) -> list[Isotherm]:
        return linear_isotherms(self.data, self.critical_density)

    def to_dict(self) -> dict[str, Any]:
        mean, worst = self.density_errors
        return {
            "model": self.model,
            "coefficients": dict(zip("abc", map(list, self.coefficients), strict=True)),
            "scaling_temperature": self.scales[0],
            "scaling_density": self.scales[1],
            "molar_mass": self.data.molar_mass,
            "points": len(self.residuals),
            "ranges": {name: list(span) for name, span in self.ranges.items()},
            "mean_density_error": mean,
            "worst_density_error": worst,
            "thermal_pressure_coefficient_uncertainty": self.uncertainty,
            "isotherms": isotherm_dicts(self.isotherms()),
            "warnings": list(self.warnings),
        }


def _phase_warnings(found: Compound, T: float, p: float) -> list[str]:
    if (found.freezing_point or 0.0) > T + 0.5:
        return [f"{found.id} freezes at {found.freezing_point:.4g} K, so this is the supercooled liquid."]
    if found.critical_temperature > T and p < 0.95 * best_curve(found, "vapour_pressure").function(T):
        return [f"{found.id} boils below its vapour pressure, so this is the superheated liquid."]
    return []


def isotherm_dicts(lines: list[Isotherm]) -> list[dict[str, float]]:
    return [{"temperature": line.temperature, "A": line.A, "B": line.B, "r_squared": line.r_squared} for line in lines]


def _scales(data: PvtData, Tc: float | None, rho_c: float | None) -> tuple[float, float]:
    """Any positive pair gives the same predictions, so the data's means stand in for unknown constants."""
    return Tc or float(data.temperature.mean()), rho_c or float(data.molar_density.mean())


def _coordinates(data: PvtData, rho_c: float) -> tuple[Array, Array]:
    x = (data.molar_density / rho_c) ** 2
    return x, (data.pressure / (data.molar_density * R * data.temperature) - 1) / x


def linear_isotherms(data: PvtData, critical_density: float | None = None) -> list[Isotherm]:
    """A line for each isotherm of three or more points. One isotherm gives this, though it gives no fit."""
    x, y = _coordinates(data, _scales(data, None, critical_density)[1])
    lines = []
    for rows in data.isotherms:
        if len(rows) >= 3 and np.ptp(x[rows]) > 1e-9 * x[rows].max() and np.ptp(y[rows]) > 0:
            A, B = polynomial.polyfit(x[rows], y[rows], 1).tolist()
            r_squared = float(np.corrcoef(x[rows], y[rows])[0, 1] ** 2)
            lines.append(Isotherm(float(data.temperature[rows].mean()), A, B, r_squared, x[rows], y[rows]))
    return lines


def _supports_curvature(data: PvtData) -> bool:
    return sum(data.pressure_count(rows) >= 5 for rows in data.settings) >= 5


def default_model(data: PvtData) -> str:
    return "LIR2C" if _supports_curvature(data) else "LIR2" if len(data.settings) > 2 else "LIR0"


def _solve(data: PvtData, model: str, Tc: float, rho_c: float) -> Array:
    order, terms = MODELS[model]
    count, temperatures = len(data.temperature), len(data.settings)
    if temperatures == 1:
        raise ZirconiaError(
            "the data are a single isotherm, which gives A and B but no thermal pressure coefficient. "
            "Add points at temperatures at least 1 K away."
        )
    if temperatures <= order:
        raise ZirconiaError(f"{model} needs at least {order + 1} temperatures, and the data have {temperatures}.")
    if data.pressure_count(np.arange(count)) == 1:
        raise ZirconiaError("the data are all at one pressure. Add points at other pressures.")
    if count < len(terms) + 2:
        raise ZirconiaError(f"{model} needs at least {len(terms) + 2} points, and the data have {count}.")
    (x, y), tau = _coordinates(data, rho_c), Tc / data.temperature
    matrix = np.column_stack([x**j * tau**k for j, k in terms])
    lengths = np.linalg.norm(matrix, axis=0)
    solution, _, rank, _ = np.linalg.lstsq(matrix / lengths, y, rcond=1e-12)
    if rank < len(terms):
        raise ZirconiaError(
            f"the points do not fix all {len(terms)} coefficients of {model}. "
            "Add pressures at each temperature, or choose a simpler model."
        )
    coefficients = np.zeros((3, 4))
    for place, value in zip(terms, solution / lengths, strict=True):
        coefficients[place] = value
    return coefficients


def fit_data(
    data: PvtData,
    model: str | None = None,
    critical_temperature: float | None = None,
    critical_density: float | None = None,
    compound: Compound | None = None,
) -> LirFit:
    model = default_model(data) if model is None else known_word("model", model, MODELS)
    coefficients = _solve(data, model, *_scales(data, critical_temperature, critical_density))
    terms = tuple(map(tuple, coefficients.tolist()))
    return judged(LirFit(model, terms, data, critical_temperature, critical_density, compound))


def density_mismatch(data: PvtData, found: Compound) -> float:
    """How far the data's least compressed liquid is from this compound's density, as a fraction. 0 if none is."""
    from chemicals.volume import COSTALD_compressed

    Tc, Pc = found.critical_temperature, found.critical_pressure
    rows = np.flatnonzero((data.temperature < 0.9 * Tc) & (data.pressure < 1e8))
    if not len(rows):
        return 0.0
    row = rows[data.pressure[rows].argmin()]
    T, p = float(data.temperature[row]), float(data.pressure[row])
    density, saturation = (best_curve(found, name).function(T) for name in ("liquid_density", "vapour_pressure"))
    volume = COSTALD_compressed(T, p, min(p, saturation), Tc, Pc, found.acentric_factor, found.molar_mass / density)
    return float(data.molar_density[row] * volume - 1)


def judged(fit: LirFit) -> LirFit:
    """The fit with its warnings. Raises for one that does not describe its data."""
    data, model, critical_density = fit.data, fit.model, fit.critical_density
    lost = int(np.isnan(fit.residuals).sum())
    if lost > len(fit.residuals) / 2:
        raise ZirconiaError(
            f"{model} cannot describe these points: it gives no density for {lost} of them. Check that the columns "
            "and their units are right, and that all are of one liquid or dense fluid."
        )
    if not fit.uncertainty < 0.5:
        raise ZirconiaError(
            f"with their scatter, these points do not fix the thermal pressure coefficient of {model}. "
            "Widen the ranges of temperature and pressure, look for a typing error, or choose a simpler model."
        )
    warnings = []
    if fit.density_errors[1] > (0.003 if model == "LIR2C" else 0.01):
        line = data.lines[int(np.nanargmax(np.abs(fit.residuals)))]
        warnings.append(
            f"the density on line {line} is {fit.density_errors[1]:.2%} off the fit. Look for a typing error, "
            "another phase or another compound."
        )
    if fit.compound and abs(mismatch := density_mismatch(data, fit.compound)) > 0.03:
        warnings.append(
            f"the densities are {mismatch:+.0%} from the bank's for {fit.compound.id}. Is it this compound?"
        )
    if fit.uncertainty > (0.02 if model == "LIR2C" else 0.1):
        warnings.append(
            f"the scatter of the densities leaves the thermal pressure coefficient uncertain by {fit.uncertainty:.0%}. "
            "Wider ranges of temperature and pressure would fix it better."
        )
    if model != "LIR2C":
        remedy = "LIR2C does far better" + (
            "" if _supports_curvature(data) else " with 5 isotherms of 5 pressures each"
        )
        warnings.append(
            f"the thermal pressure coefficient of {model} is rough: 3 to 9 % out on average, 30 % at worst. {remedy}."
        )
    elif not _supports_curvature(data):
        warnings.append(
            "with fewer than 5 isotherms of 5 pressures each, LIR2C can fit the densities well and yet be 20 % "
            "out in the thermal pressure coefficient. LIR2 is safer."
        )
    if lost:
        warnings.append(f"the fit gives no density for {lost} of the points, which its errors leave out.")
    if critical_density and data.molar_density.min() < 1.8 * critical_density:
        warnings.append("some points are below 1.8 times the critical density, where the regularity may not hold.")
    return replace(fit, warnings=tuple(warnings))


def fluid_constants(
    compound: Compound | None,
    molar_mass: object = None,
    critical_temperature: object = None,
    critical_density: object = None,
) -> tuple[float | None, float | None, float | None]:
    """The molar mass, critical temperature and critical molar density: as given, else the compound's, else None."""
    M = Tc = rho_c = None
    if compound is not None:
        if compound.solid:
            raise ZirconiaError(f"{compound.id} is a solid.")
        M, Tc, rho_c = compound.molar_mass, compound.critical_temperature, 1 / compound.critical_volume
    if molar_mass is not None:
        M = PROPERTIES["molar_mass"].read(molar_mass)
        if compound and abs(M / compound.molar_mass - 1) > 0.005:
            banked = 1e3 * compound.molar_mass
            raise ZirconiaError(f"the molar mass of {compound.id} is {banked:.5g} g/mol, not {1e3 * M:.5g}.")
    if critical_temperature is not None:
        Tc = PROPERTIES["critical_temperature"].read(critical_temperature)
    if critical_density is not None:
        rho_c = PROPERTIES["critical_density"]._replace(low=10, high=1e6).read(critical_density)
    return M, Tc, rho_c


def fit_lir(
    data: FilePath | Mapping[str, Any],
    *,
    molar_mass: float | str | None = None,
    model: str | None = None,
    compound: str | None = None,
    critical_temperature: float | str | None = None,
    critical_density: float | str | None = None,
) -> LirFit:
    """Fit one liquid: a table's path, or lists of `temperature`, `pressure` and `density` or `molar_density`.

    Densities by mass need `molar_mass` or a bank `compound`. With no `model`, the best that the data allow is used.
    The critical constants only scale the coefficients; they do not change what the fit predicts.
    """
    found = None if compound is None else catalogue.compound(compound)
    M, Tc, rho_c = fluid_constants(found, molar_mass, critical_temperature, critical_density)
    return fit_data(read_pvt(data, M), model, Tc, rho_c, found)
