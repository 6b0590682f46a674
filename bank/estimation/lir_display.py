"""The tables and plots of a dense-fluid fit."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..display import Column, Plot, Series, Table, Value
from ..errors import ZirconiaError
from ..quantities import format_quantity
from .lir import MODELS, DenseState, Isotherm, LirFit, fit_data
from .pvt import PvtData

STATE_COLUMNS = {
    "density": Column("Density", "density"),
    "molar_density": Column("Molar density", "molar_density"),
    "thermal_pressure_coefficient": Column("Thermal pressure coefficient", "pressure_coefficient"),
    "isothermal_compressibility": Column("Compressibility", "compressibility"),
    "isobaric_expansivity": Column("Expansivity", "expansivity"),
    "internal_pressure": Column("Internal pressure", "pressure"),
    "cp_minus_cv": Column("cp − cv", "molar_entropy"),
}
_T, _P = Column("Temperature", "temperature"), Column("Pressure", "pressure")
_MOST_CURVES = 8  # as many as a plot has colours


def model_table(data: PvtData, chosen: str | None = None) -> Table:
    """All five models side by side, with the reason for any that the data do not allow."""
    rows: list[tuple[str, int, float | None, float | None, str]] = []
    for model, (_, terms) in MODELS.items():
        try:
            mean, worst = (float(f"{error:.2g}") for error in fit_data(data, model).density_errors)
            rows.append((model, len(terms), mean, worst, "shown" if model == chosen else ""))
        except ZirconiaError as error:
            rows.append((model, len(terms), None, None, str(error)))
    columns = [Column(label, "percentage") for label in ("Mean density error", "Worst")]
    return Table("Models", [Column("Model"), Column("Coefficients"), *columns, Column("Note")], rows)


def coefficient_table(fit: LirFit) -> Table:
    """As text, since the terms nearly cancel and a rounded one is useless."""
    rows = [(f"{'abc'[j]}{k}", repr(fit.coefficients[j][k])) for j, k in MODELS[fit.model][1]]
    rows += [("Tc (K)", repr(fit.scales[0])), ("ρc (mol/m3)", repr(fit.scales[1]))]
    return Table(f"Coefficients of {fit.model}", [Column("Term"), Column("Value")], rows)


def isotherm_table(lines: Sequence[Isotherm]) -> Table:
    columns = [_T, Column("Points"), Column("A", "number"), Column("B", "number"), Column("R²", "number")]
    return Table("Linear isotherms", columns, [(line[0], len(line.x), *line[1:4]) for line in lines])


def state_table(states: Sequence[DenseState]) -> Table:
    names = list(STATE_COLUMNS)
    names.remove("molar_density" if states and states[0].density else "density")
    rows = [(state.temperature, state.pressure, *(getattr(state, name) for name in names)) for state in states]
    return Table("Properties", [_T, _P, *(STATE_COLUMNS[name] for name in names)], rows)


def one_state_table(state: DenseState) -> Table:
    rows = [(column.label, Value(getattr(state, name), column.quantity)) for name, column in STATE_COLUMNS.items()]
    return Table("One state", [Column("Property"), Column("Value")], [row for row in rows if row[1].number is not None])


def _states(fit: LirFit, T: float, pressures: Sequence[float]) -> list[DenseState]:
    states = []
    for p in pressures:
        with suppress(ZirconiaError):
            states.append(fit.at(T, p))
    return states


def data_states(fit: LirFit) -> list[DenseState]:
    """The fit at the temperature and pressure of each of its points."""
    T, p = fit.data.temperature, fit.data.pressure
    return [state for row in np.concatenate(fit.data.settings) for state in _states(fit, T[row], [p[row]])]


def _spread(count: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, min(count, _MOST_CURVES)).round().astype(int).tolist()))


def isotherm_plot(lines: Sequence[Isotherm], unit_set: str = "engineering") -> Plot:
    series = []
    for line in (lines[k] for k in _spread(len(lines))):
        name, ends = format_quantity(line.temperature, "temperature", unit_set), [line.x.min(), line.x.max()]
        series.append(Series(name, line.x.tolist(), line.y.tolist(), "points"))
        series.append(Series(name, ends, [line.A + line.B * x for x in ends]))
    return Plot("Linear isotherms", Column("δ²", "number"), Column("(Z − 1)/δ²", "number"), series)


def residual_plot(fit: LirFit, unit_set: str = "engineering") -> Plot:
    """Every point, with neighbouring isotherms in one series if there are too many to tell apart."""
    data, series = fit.data, []
    for group in np.array_split(np.arange(len(data.isotherms)), min(len(data.isotherms), _MOST_CURVES)):
        rows = np.concatenate([data.isotherms[k] for k in group])
        ends = (data.temperature[data.isotherms[k]].mean() for k in (group[0], group[-1]))
        name = " to ".join(dict.fromkeys(format_quantity(T, "temperature", unit_set) for T in ends))
        rows = rows[np.isfinite(fit.residuals[rows])]
        series.append(Series(name, data.pressure[rows].tolist(), fit.residuals[rows].tolist(), "points"))
    return Plot(f"Residuals of {fit.model}", _P, Column("Fitted less given density", "percentage"), series)


def property_plot(fit: LirFit, name: str, unit_set: str = "engineering") -> Plot:
    """One of `STATE_COLUMNS` against pressure, along the data's isotherms and no further than their points."""
    data, series = fit.data, []
    name = "molar_density" if name == "density" and not data.molar_mass else name
    for rows in (data.settings[k] for k in _spread(len(data.settings))):
        T, given = float(data.temperature[rows].mean()), data.pressure[rows]
        label, states = (
            format_quantity(T, "temperature", unit_set),
            _states(fit, T, np.linspace(given[0], given[-1], 25).tolist()),
        )
        series.append(Series(label, [state.pressure for state in states], [getattr(state, name) for state in states]))
        if name.endswith("density"):
            scale = data.molar_mass if name == "density" and data.molar_mass else 1.0
            series.append(Series(label, given.tolist(), (scale * data.molar_density[rows]).tolist(), "points"))
    return Plot(f"{STATE_COLUMNS[name].label} by {fit.model}", _P, STATE_COLUMNS[name], series)
