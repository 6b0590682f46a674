"""Fits a cell's resistance and exchange currents to a measured polarisation curve."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..bank.catalogue import Catalogue
from ..bank.display import Column, Plot, Series, Table, Value
from ..bank.errors import ZirconiaError, located, shown
from ..bank.files import FilePath
from ..bank.kernels.jit import Array
from ..bank.quantities import parse_flow, parse_quantity
from ..bank.stream import Stream
from ..bank.table_reader import Data, Field, read_table
from ..bank.thermo import thermo_for
from ..units.case import Case
from ..units.models.cell import CELL_PARAMETERS, LAYERS, Cell
from ..units.models.cell_kernels import FARADAY
from ..units.models.lumped import Path
from ..units.models.reaction import candidates
from ..units.models.stack import NEARLY_ALL, Stack
from ..units.parameters import label_of
from ..units.sofc import BLOCK

COLUMNS = Column("Current density", "current_density"), Column("Cell voltage", "voltage")
_DENSITY, _CURRENT = ("j", "current density j", "cd"), ("current", "I")
_VOLTAGE = ("voltage", "V", "U", "E", "Ewe", "Ecell", "potential", "cell potential")
MAX_POINTS = 2000
_FITTED = ("resistance", "anode_exchange_current", "cathode_exchange_current")
_PULL = 1e-4  # V: a factor of e in an exchange current weighs as much as one residual of this size

Quantity = str | float
Point = tuple[str, float, float]  # its place for a message, its current density and its voltage


@dataclass(frozen=True)
class PolarisationFit:
    """`parameters` are the stack's, in SI. `fitted` holds at the test's temperature, each value with the factor by
    which one standard error could move it."""

    parameters: dict[str, float]
    fitted: dict[str, tuple[float, float]]
    current_densities: list[float]
    measured: list[float]
    modelled: list[float]
    before: list[float]  # the voltages of the cell that the fit started from
    warnings: list[str]

    @property
    def residuals(self) -> list[float]:
        return [a - b for a, b in zip(self.measured, self.modelled, strict=True)]

    @property
    def rms_residual(self) -> float:
        return math.sqrt(sum(x * x for x in self.residuals) / len(self.residuals))

    def to_dict(self) -> dict[str, Any]:
        return {
            "parameters": dict(self.parameters),
            "fitted": {name: {"value": x, "uncertainty_factor": factor} for name, (x, factor) in self.fitted.items()},
            "rms_residual": self.rms_residual,
            "current_densities": list(self.current_densities),
            "measured": list(self.measured),
            "modelled": list(self.modelled),
            "residuals": self.residuals,
            "warnings": list(self.warnings),
        }

    def tables(self) -> list[Table]:
        """The fit, the stack's parameters, and the points."""
        fitted = [
            (label_of(name), Value(x, "area_resistance" if name == "resistance" else "current_density"), round(by, 2))
            for name, (x, by) in self.fitted.items()
        ]
        errors = [
            ("RMS residual", Value(self.rms_residual, "voltage"), None),
            ("Largest residual", Value(max(self.residuals, key=abs), "voltage"), None),
        ]
        parameters = [(name, Value(x, BLOCK.parameter(name).kind)) for name, x in self.parameters.items()]
        voltages = [Column(name, "voltage") for name in ("Measured", "Fitted", "Residual")]
        points = list(zip(self.current_densities, self.measured, self.modelled, self.residuals, strict=True))
        return [
            Table("Fit", [Column("Quantity"), Column("Value"), Column("Within a factor", "number")], fitted + errors),
            Table("Stack parameters", [Column("Parameter"), Column("Value")], parameters),
            Table("Points", [COLUMNS[0], *voltages], points),
        ]

    def plots(self) -> list[Plot]:
        j, modelled, before = zip(
            *sorted(zip(self.current_densities, self.modelled, self.before, strict=True)), strict=True
        )
        carried = [k for k, voltage in enumerate(before) if voltage > 0]
        curves = [
            Series("Fitted", j, modelled),
            Series("Before the fit", [j[k] for k in carried], [before[k] for k in carried], "dashed"),
            Series("Measured", self.current_densities, self.measured, "points"),
        ]
        residuals = [
            Series("", (j[0], j[-1]), (0.0, 0.0), "dashed"),
            Series("", self.current_densities, self.residuals, "points"),
        ]
        return [
            Plot("Polarisation curve", *COLUMNS, curves),
            Plot("Residuals", COLUMNS[0], Column("Measured less fitted", "voltage"), residuals),
        ]


def read_curve(read: Callable[[list[Field]], Data], area: float | None, units: Sequence[str | None]) -> Data:
    """The `COLUMNS`, by their labels. `units` are for bare numbers.

    A test stand often logs both the current and its density, so the current is taken only if there is no density.
    """
    density, voltage = (column.label for column in COLUMNS)
    voltages = Field(voltage, "voltage", _VOLTAGE, units[1])
    try:
        return read([Field(density, "current_density", _DENSITY, units[0]), voltages])
    except ZirconiaError:
        data = read([Field(density, ("current_density", "current"), (*_CURRENT, *_DENSITY), units[0]), voltages])
    if data.quantities[density] == "current":
        if area is None:
            raise ZirconiaError("the curve has currents, not current densities. Give the cell's area.")
        data.columns[density] = [current / area for current in data.columns[density]]
    return data


def _as_fuel_cell(points: list[Point], warnings: list[str]) -> list[Point]:
    """Some instruments count a fuel cell's current as negative, and many a curve runs on into electrolysis."""
    if points and max(points, key=lambda point: point[1])[2] > min(points, key=lambda point: point[1])[2]:
        if min(j for _, j, _ in points) >= 0:
            raise ZirconiaError("the voltage rises with the current, so this is not the curve of a fuel cell.")
        warnings.append("the voltage falls as the current goes negative, so its sign was reversed.")
        points = [(place, 0.0 - j, voltage) for place, j, voltage in points]
    kept = [point for point in points if point[1] >= 0]
    if len(kept) < len(points):
        warnings.append(f"{len(points) - len(kept)} of the points are in electrolysis, and are left out.")
    return kept


def _points(curve: FilePath | Sequence[Sequence[Quantity]], area: float | None, warnings: list[str]) -> list[Point]:
    if isinstance(curve, str | os.PathLike):
        data = read_curve(partial(read_table, curve), area, (None, "V"))
        rows = zip(data.lines, *(data.columns[column.label] for column in COLUMNS), strict=True)
        points = [(f"line {line}", j, voltage) for line, j, voltage in rows]
    else:
        points = []
        for number, row in enumerate(curve, start=1):
            with located(f"row {number}"):
                if not isinstance(row, list | tuple | np.ndarray) or len(row) != 2:
                    raise ZirconiaError("expected a current density and a cell voltage.")
                j, voltage = parse_quantity(row[0], "current_density"), parse_quantity(row[1], "voltage")
            points.append((f"row {number}", j, voltage))
    points = _as_fuel_cell(points, warnings)
    for place, j, voltage in points:
        if j > 1e6:
            raise ZirconiaError(f"{place}: a fuel cell's current density is from 0 to 100 A/cm2, not {j / 1e4:.4g}.")
        if not 0 < voltage < 1.6:
            raise ZirconiaError(f"{place}: {voltage:.4g} V is not the voltage of one cell. Check the unit.")
    if not 4 <= len({j for _, j, _ in points if j}) <= len(points) <= MAX_POINTS:
        raise ZirconiaError(f"give from 4 to {MAX_POINTS} points, at 4 or more different currents above zero.")
    return points


def _molar_flow(flow: Quantity, mole: Stream) -> float:
    value, quantity = parse_flow(flow)
    if quantity == "volume_flow":
        raise ZirconiaError(f"{shown(flow)} does not say at what temperature. Give it in slpm, mol/s or kg/h.")
    if not value > 0:
        raise ZirconiaError("it must be above zero.")
    return value / mole.molar_mass if quantity == "mass_flow" else value


def _parameters(cell: Cell, T: float, start: Array, found: Array) -> dict[str, float]:
    """A resistance below that of the layers alone is put down to the electrolyte."""
    anode, electrolyte, cathode = (float(cell.resistance(layer, T)) for layer in LAYERS)
    figures, (resistance, anode_current, cathode_current) = cell.figures, found.tolist()
    parameters = {
        "contact_resistance": max(resistance - anode - electrolyte - cathode, 0.0),
        "anode_exchange_factor": figures["anode_exchange_factor"] * anode_current / start.item(1),
        "cathode_exchange_factor": figures["cathode_exchange_factor"] * cathode_current / start.item(2),
    }
    if resistance < anode + electrolyte + cathode:
        gain = electrolyte / (resistance - anode - cathode)
        parameters["electrolyte_conductivity_factor"] = figures["electrolyte_conductivity_factor"] * gain
    return parameters


def fit_polarisation(
    curve: FilePath | Sequence[Sequence[Quantity]],
    *,
    temperature: Quantity,
    fuel: Any,
    oxidant: Any = "air",
    pressure: Quantity = 101325.0,
    area: Quantity | None = None,
    fuel_flow: Quantity | None = None,
    oxidant_flow: Quantity | None = None,
    cell: Mapping[str, Any] | None = None,
    catalogue: Catalogue | None = None,
) -> PolarisationFit:
    """`curve` is a table's path, or rows of current density and cell voltage, measured at one temperature.

    A gas with no flow is taken as plentiful, as in a button cell; flows are those over `area`. `cell` holds the
    stack parameters to start from. Activation energies, thicknesses and diffusivities stay as they are.
    """
    catalogue, names = catalogue or Catalogue(), {parameter.name for parameter in CELL_PARAMETERS}
    given = {BLOCK.parameter(name).name: value for name, value in (cell or {}).items()}
    given = {name: value for name, value in given.items() if name in names} | {"temperature": temperature}
    values = BLOCK.read(given | ({} if area is None else {"cell_area": area}), catalogue)
    if area is None and (fuel_flow is not None or oxidant_flow is not None):
        raise ZirconiaError("a flow needs the active area that it feeds. Give the area too.")
    warnings: list[str] = []
    points, T = _points(curve, values.get("cell_area"), warnings), values["temperature"]
    values = {"cell_area": 1.0, "cells": 1, "pressure_drop": 0.0} | values
    with located("pressure"):
        P = parse_quantity(pressure, "pressure")
    gases = catalogue.composition(fuel), catalogue.composition(oxidant)
    compounds = {found for gas in gases for found in gas}
    elements = {element for found in compounds for element in found.atoms}
    thermo = thermo_for(compounds | set(map(catalogue.compound, candidates({}, elements))))
    inlets, plenty = {}, 1e9 * values["cell_area"] * max(j for _, j, _ in points) / FARADAY
    for port, name, gas, flow in zip(
        ("anode_in", "cathode_in"), ("fuel flow", "oxidant flow"), gases, (fuel_flow, oxidant_flow), strict=True
    ):
        mole = thermo.flash(thermo.vector({found.id: x for found, x in gas.items()}), temperature=T, pressure=P)
        with located(name):
            inlets[port] = mole.scaled(plenty if flow is None else _molar_flow(flow, mole))
    return _fit(Stack(Case(thermo, inlets, values, final=False)), Cell.of(values), points, warnings)


def _paths(stack: Stack, cell: Cell, points: list[Point]) -> list[Path]:
    if min(stack.demand, stack.supply) == 0:
        raise ZirconiaError("the fuel has nothing that burns." if stack.supply else "the oxidant has no oxygen.")
    paths = []
    for place, j, _ in points:
        oxygen = max(j, 1e-9) * stack.area / (4 * FARADAY)
        if oxygen > NEARLY_ALL * min(stack.demand, stack.supply):
            gas = "fuel" if stack.demand < stack.supply else "oxidant"
            raise ZirconiaError(f"{place}: the {gas} flow is too small for this current. Check it and the area.")
        paths.append(Path(stack, cell, oxygen, stack.values["temperature"]))
        if j >= paths[-1].limit():
            raise ZirconiaError(
                f"{place}: {j / 1e4:.4g} A/cm2 is beyond the cell's limiting current of {paths[-1].limit() / 1e4:.4g} "
                "A/cm2. Check the units, or give the cell thinner electrodes or higher diffusivities."
            )
    return paths


def _fit(stack: Stack, cell: Cell, points: list[Point], warnings: list[str]) -> PolarisationFit:
    from scipy.optimize import least_squares

    T = stack.values["temperature"]
    if not stack.fuel.flows @ stack.thermo.atoms_of("O") > 0 and any(j == 0 for _, j, _ in points):
        warnings.append("dry fuel has no open-circuit voltage in the model, so that point is left out.")
        points = [point for point in points if point[1]]
    paths, measured = _paths(stack, cell, points), np.array([voltage for _, _, voltage in points])
    start, most = paths[0].coefficients[1:4].copy(), max(j for _, j, _ in points)

    def voltages(logarithms: Array) -> Array:
        for path in paths:
            path.coefficients[1:4] = np.exp(logarithms)
        return np.array([path.voltage() for path in paths])

    def residuals(logarithms: Array) -> Array:
        return np.append(voltages(logarithms) - measured, _PULL * (logarithms - np.log(start))[1:])

    # The second start is a cell that carries every current, as one that cannot has no slope to follow.
    electrodes = float(cell.resistance("anode", T) + cell.resistance("cathode", T))
    bounds = np.log([electrodes + 1e-9, 1e-6 * most, 1e-6 * most]), np.log([1.0, 1e4 * most, 1e4 * most])
    starts = np.log(np.array([start, [0.05 / most, most, most / 3]]))
    best = min(
        (
            least_squares(residuals, np.clip(x, *bounds), bounds=bounds, diff_step=[1e-7] * 3, gtol=1e-12)
            for x in starts
        ),
        key=lambda found: found.cost,
    )
    # The two electrodes enter the voltage alike, so the faster one is taken to be the faster of before.
    order = [0, 1, 2] if (best.x[1] - best.x[2]) * (start[1] - start[2]) >= 0 else [0, 2, 1]
    found, modelled = np.exp(best.x[order]), voltages(best.x)
    variance = float(((modelled - measured) ** 2).sum()) / (len(points) - 3)
    jacobian = np.asarray(best.jac)[: len(points), order]
    covariance = np.linalg.inv(jacobian.T @ jacobian + 1e-14 * np.eye(3)) * variance
    factors = np.exp(np.minimum(np.sqrt(np.abs(np.diag(covariance))), math.log(1000))).tolist()

    if loose := [name.replace("_", " ") for name, factor in zip(_FITTED, factors, strict=True) if factor > 2]:
        warnings.append(
            f"this curve does not fix the {' or the '.join(loose)}: other values fit it as well, and would differ "
            "at other temperatures."
        )
    first = min(range(len(points)), key=lambda k: points[k][1])
    if abs(gap := measured[first] - modelled[first]) > 0.02 and points[first][1] < 0.05 * most:
        warnings.append(
            f"near open circuit the cell is {1e3 * abs(gap):.0f} mV {'above' if gap > 0 else 'below'} the model, which "
            "no resistance explains. Check the gases and the temperature; a leak lowers this voltage."
        )
    elif variance > 0.015**2:
        warnings.append("the model follows this curve poorly. Check the gases, flows and diffusivities.")
    return PolarisationFit(
        _parameters(cell, T, start, found),
        dict(zip(_FITTED, zip(found.tolist(), factors, strict=True), strict=True)),
        [j for _, j, _ in points],
        measured.tolist(),
        modelled.tolist(),
        voltages(np.log(start)).tolist(),
        warnings,
    )
