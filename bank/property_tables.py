"""A state as a table, models side by side, and saturation, isobar and isotherm tables over a range."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .display import Cell, Column, Table
from .errors import ZirconiaError
from .fluid import Fluid
from .fluid_state import PER_AMOUNT, FluidState, describe
from .kernels.layout import T_MIN
from .pure import PURE_PROPERTIES
from .quantities import from_si, in_unit_set, to_si, unit_of
from .stream import check_conditions

MAX_ROWS = 2000

LABELS = {
    "temperature": ("Temperature", "temperature"),
    "pressure": ("Pressure", "pressure"),
    "vapour_fraction": ("Vapour fraction by mole", "fraction"),
    "vapour_mass_fraction": ("Vapour fraction by mass", "fraction"),
    "density": ("Density", "density"),
    "volume": ("Volume", "molar_volume"),
    "molar_mass": ("Molar mass", "molar_mass"),
    "compressibility": ("Compressibility Z", "number"),
    "enthalpy": ("Enthalpy", "molar_energy"),
    "internal_energy": ("Internal energy", "molar_energy"),
    "entropy": ("Entropy", "molar_entropy"),
    "gibbs_energy": ("Gibbs energy", "molar_energy"),
    "helmholtz_energy": ("Helmholtz energy", "molar_energy"),
    "cp": ("cp", "molar_entropy"),
    "cv": ("cv", "molar_entropy"),
    "speed_of_sound": ("Speed of sound", "velocity"),
    "joule_thomson": ("Joule-Thomson coefficient", ""),
    "viscosity": ("Viscosity", "viscosity"),
    "conductivity": ("Conductivity", "conductivity"),
    "prandtl": ("Prandtl number", "number"),
    "surface_tension": ("Surface tension", "surface_tension"),
}
_ALONG_A_LINE = ("density", "compressibility", "enthalpy", "internal_energy", "entropy", "cp", "cv", "speed_of_sound")


def quantity_per(quantity: str, per: str) -> str:
    return quantity.replace("molar_", "specific_") if per == "mass" else quantity


def column_of(name: str, per: str, label: str = "") -> Column:
    own, quantity = LABELS[name]
    return Column(label or own, quantity_per(quantity, per) if name in PER_AMOUNT else quantity)


def _row(column: Column, values: Iterable[float | None], unit_set: str) -> list[Cell]:
    """Converted here, so that the states side by side share one column of units."""
    if column.quantity:
        unit, zero = unit_of(column.quantity, unit_set), in_unit_set(0.0, column.quantity, unit_set)
        numbers = [None if x is None else in_unit_set(x, column.quantity, unit_set) for x in values]
        return [column.label, unit, *(x and float(f"{round(x, 8) if zero else x:.15g}") for x in numbers)]
    over, under = "temperature_difference", "pressure"
    scale = in_unit_set(1.0, over, unit_set) / in_unit_set(1.0, under, unit_set)
    return [column.label, f"{unit_of(over, unit_set)}/{unit_of(under, unit_set)}", *(x and x * scale for x in values)]


def phase_words(state: FluidState) -> str:
    saturated = "vapour" in state.phases and len(state.phases) > 1 and state.phase in ("liquid", "vapour")
    return f"saturated {state.phase}" if saturated else state.phase


def state_table(title: str, states: Mapping[str, FluidState | None], per: str, unit_set: str) -> Table:
    """A column for each state, under its key, then one for each phase of a lone state that has several.

    None is a model that gave no state.
    """
    data = [state.to_dict(per) if state else {} for state in states.values()]
    phases = data[0]["phases"] if len(data) == 1 and len(data[0].get("phases", ())) > 1 else {}
    data += phases.values()
    words: list[Cell] = [phase_words(state) if state else "no state" for state in states.values()]
    rows: list[list[Cell]] = [["Phase", "", *words, *[None] * len(phases)]]
    rows.append(_row(Column("Share of the moles", "fraction"), [entry.get("fraction") for entry in data], unit_set))
    rows += [_row(column_of(name, per), [entry.get(name) for entry in data], unit_set) for name in LABELS]
    for name, quantity in PURE_PROPERTIES.items():
        found = [entry.get("correlations", {}).get(name, {}) for entry in data]
        if method := next((one["method"] for one in found if one), None):
            column = Column(f"{name.replace('_', ' ').capitalize()} ({method})", quantity_per(quantity, per))
            rows.append(_row(column, [one.get("value") for one in found], unit_set))
    for name in data[0]["composition"] if phases and len(data[0]["composition"]) > 1 else ():
        shares = [entry["composition"][name] for entry in data]
        rows.append(_row(Column(f"Mole fraction of {name}", "fraction"), shares, unit_set))
    columns = [
        Column("Property"),
        Column("Unit"),
        *map(Column, states),
        *(Column(name.capitalize()) for name in phases),
    ]
    return Table(title, columns, [row for row in rows if any(cell is not None for cell in row[2:])])


def side_by_side(
    models: Iterable[str], state_for: Callable[[str], FluidState]
) -> tuple[dict[str, FluidState | None], list[str]]:
    """Each model's state, and the warnings under their models' names. Raises only if every model fails."""
    states: dict[str, FluidState | None] = {}
    said: dict[str, list[str]] = {}
    for model in models:
        try:
            states[model] = state = state_for(model)
            messages = state.warnings
        except ZirconiaError as error:
            states[model], messages = None, [str(error)]
        for message in messages:
            said.setdefault(message, []).append(model)
    if not any(states.values()):
        raise ZirconiaError(next(iter(said)))
    return states, [
        message if len(by) == len(states) or f"the {by[0]} model" in message else f"{', '.join(by)}: {message}"
        for message, by in said.items()
    ]


def spaced(start: float, stop: float, step: float | None = None, points: int = 11) -> list[float]:
    """From `start` to `stop`, either way, by `step` or else in `points` even steps."""
    if start == stop:
        return [start]
    if step is None:
        count = float(points)
    elif step == 0:
        raise ZirconiaError("the step cannot be zero.")
    else:
        count = abs((stop - start) / step) + 1
    if not 1 < count <= MAX_ROWS + 1e-6:
        raise ZirconiaError(f"a range has from 2 to {MAX_ROWS} points. Change the step or the ends.")
    if step is None:
        return [float(x) for x in np.linspace(start, stop, points)]
    values = [start + math.copysign(step, stop - start) * k for k in range(math.ceil(count - 1 - 1e-9))]
    return [*values, stop]


def round_values(low: float, high: float, quantity: str, unit_set: str, count: int) -> list[float]:
    """About `count` values within a range that are round in the unit on show. Pressures rise geometrically."""
    unit = unit_of(quantity, unit_set)
    a, b = from_si(low, unit, quantity), from_si(high, unit, quantity)
    if quantity == "pressure":
        decades = range(math.floor(math.log10(a)), math.ceil(math.log10(b)) + 1)
        choices = [[m * 10.0**e for e in decades for m in ms] for ms in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))]
    else:
        steps = [m * 10.0**e for e in range(-1, 4) for m in (1, 2, 5) if (b - a) / (m * 10.0**e) < 10 * count]
        choices = [[k * step for k in range(math.ceil(a / step), math.floor(b / step) + 1)] for step in steps]
    best = min(([x for x in choice if a <= x <= b] for choice in choices), key=lambda inside: abs(len(inside) - count))
    return [to_si(x, unit, quantity) for x in best] or [low, high]


def liquid_range(fluid: Fluid) -> tuple[float, float]:
    """The temperatures over which a fluid's liquid is usually wanted."""
    Tc = fluid.critical_point[0]
    return min(max(fluid.triple_temperature or 0.0, 0.4 * Tc if fluid.pure else 0.5 * Tc, 10.0), 0.9 * Tc), Tc


def usual_saturation_range(fluid: Fluid, varied: str, unit_set: str) -> list[float]:
    low, high = liquid_range(fluid)
    if high < 1.2 * T_MIN:
        raise ZirconiaError(f"{fluid.name} boils only below {T_MIN:g} K, where the tables end.")
    if varied == "pressure":
        high, low = fluid.critical_point[1], 1e3
        with suppress(ZirconiaError):
            low = max(low, fluid.flash(temperature=liquid_range(fluid)[0], vapour_fraction=0.0).pressure)
    return round_values(min(low, 0.9 * high), high, varied, unit_set, 25)


class Line(NamedTuple):
    """A row: the value along the range, its states by name (None where there is none), and what was said."""

    value: float
    states: dict[str, FluidState | None]
    notes: list[str]


@dataclass(frozen=True)
class Range:
    """States along `varied`: `liquid` and `vapour` for saturation, or else just `state`."""

    title: str
    varied: str
    lines: Sequence[Line]
    pure: bool

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for line in self.lines for note in line.notes))

    def to_dict(self, per: str = "mole") -> dict[str, Any]:
        rows = [
            {self.varied: line.value, **{key: x and x.to_dict(per) for key, x in line.states.items()}}
            | {"warnings": line.notes}
            for line in self.lines
        ]
        return {"rows": rows, "warnings": self.notes}

    def table(self, per: str, numbered: bool = False) -> Table:
        """With `numbered`, a row's notes are their places in `notes`, counted from 1."""
        cells = self._saturation_cells(per) if "liquid" in self.lines[0].states else self._line_cells(per)
        columns = [column_of(self.varied, per), *(column for column, _, _ in cells)]
        rows, numbers = [], {note: str(k) for k, note in enumerate(self.notes, start=1)}
        for line in self.lines:
            data: dict[str, dict[str, Any]] = {
                key: x.to_dict(per) | {"phase": phase_words(x)} if x else {} for key, x in line.states.items()
            }
            if data.get("liquid") and data.get("vapour"):
                data["both"] = {"enthalpy": data["vapour"]["enthalpy"] - data["liquid"]["enthalpy"]}
            row: list[Cell] = [line.value, *(data.get(key, {}).get(name) for _, key, name in cells)]
            notes = ", ".join(numbers[note] for note in line.notes) if numbered else " ".join(line.notes)
            rows.append(row + [notes] * bool(numbers))
        return Table(self.title, columns + [Column("Notes")] * bool(numbers), rows)

    def _line_cells(self, per: str) -> list[tuple[Column, str, str]]:
        split = any(0 < (x.vapour_fraction or 0) < 1 for line in self.lines if (x := line.states["state"]))
        names = (*["vapour_fraction"] * split, *_ALONG_A_LINE, "viscosity", "conductivity")
        return [(Column("Phase"), "state", "phase"), *((column_of(name, per), "state", name) for name in names)]

    def _saturation_cells(self, per: str) -> list[tuple[Column, str, str]]:
        other = "pressure" if self.varied == "temperature" else "temperature"
        cells = [(column_of(other, per), "liquid", other)]
        if not self.pure:
            points = (("Bubble", "liquid"), ("Dew", "vapour"))
            cells = [(column_of(other, per, f"{point} {other}"), side, other) for point, side in points]
        symbols = {"density": "ρ", "enthalpy": "h", "entropy": "s", "cp": "cp", "viscosity": "μ", "conductivity": "k"}
        for name, symbol in symbols.items():
            cells += [(column_of(name, per, f"{symbol} {side}"), side, name) for side in ("liquid", "vapour")]
            if name == "enthalpy":
                cells.append((column_of(name, per, "Δh"), "both", name))
        return [*cells, (column_of("surface_tension", per, "σ"), "liquid", "surface_tension")]


def _line(fluid: Fluid, value: float, knowns: Mapping[str, Mapping[str, float]]) -> Line:
    states: dict[str, FluidState | None] = {}
    notes = []
    for key, pair in knowns.items():
        try:
            states[key] = state = describe(fluid, fluid.flash(**pair))
            notes += state.warnings
        except ZirconiaError as error:
            states[key], point = None, {"liquid": "bubble point", "vapour": "dew point"}.get(key)
            missing = point and "vapour fraction" in str(error)
            notes.append(f"there is no {'saturation' if fluid.pure else point} here." if missing else str(error))
    return Line(value, states, list(dict.fromkeys(notes)))


def _range(fluid: Fluid, title: str, varied: str, lines: Sequence[Line]) -> Range:
    if not any(state for line in lines for state in line.states.values()):
        Tc, Pc = fluid.critical_point
        hint = f" Its critical point is at {Tc:.5g} K and {Pc / 1e5:.5g} bar." if fluid.pure else ""
        raise ZirconiaError(f"{fluid.name} has no state in this range: {lines[0].notes[0]}{hint}")
    return Range(f"{title} ({fluid.thermo.model}, {fluid.datum} datum)", varied, lines, fluid.pure is not None)


def _check(name: str, values: Iterable[float]) -> None:
    for value in values:
        check_conditions(*((value, 1e5) if name == "temperature" else (300.0, value)))


def saturation(fluid: Fluid, varied: str, values: Sequence[float], cancelled: Callable[[], bool] = bool) -> Range:
    """The saturated liquid and vapour, which for a mixture are its bubble and dew points."""
    _check(varied, values)
    lines = [
        _line(fluid, x, {side: {varied: x, "vapour_fraction": q} for side, q in (("liquid", 0.0), ("vapour", 1.0))})
        for x in values
        if x is values[0] or not cancelled()
    ]
    return _range(fluid, f"Saturation of {fluid.name}", varied, lines)


def isoline(fluid: Fluid, held: str, at: float, values: Sequence[float], cancelled: Callable[[], bool] = bool) -> Range:
    """An isobar or an isotherm, with rows added where it starts and stops boiling."""
    varied = "temperature" if held == "pressure" else "pressure"
    _check(held, [at])
    _check(varied, values)
    lines = [_line(fluid, x, {"state": {held: at, varied: x}}) for x in values if x is values[0] or not cancelled()]
    for share in (0.0, 1.0) if held == "pressure" else (1.0, 0.0):
        edge = _line(fluid, 0.0, {"state": {held: at, "vapour_fraction": share}})
        if edge.states["state"] and min(values) < (x := getattr(edge.states["state"], varied)) < max(values):
            lines.append(edge._replace(value=x))
    lines.sort(key=lambda line: line.value)
    title = f"{'Isobar' if held == 'pressure' else 'Isotherm'} of {fluid.name}"
    return _range(fluid, title, varied, lines[:: -1 if values[0] > values[-1] else 1])
