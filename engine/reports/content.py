"""What a report says, whatever its form."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from ...bank.display import Cell, Column, Plot, Table, Value
from ...bank.errors import ZirconiaError
from ...bank.quantities import QUANTITIES, parse_flow, parse_quantity
from ...units.parameters import Parameter
from ..analysis import analyse
from ..graph import connected_ports
from ..result import Result
from ..specs import spec_states, spec_table
from ..tables import block_table, stream_table, summary_table

if TYPE_CHECKING:
    from ..flowsheet import Flowsheet


@dataclass(frozen=True)
class Report:
    """`status` is the lines at the top: whether the plant is solved and, if not, why. The diagram follows them."""

    title: str
    solved: bool
    status: list[str]
    sections: list[Table | Plot]

    @property
    def tables(self) -> list[Table]:
        return [section for section in self.sections if isinstance(section, Table)]


def _words(given: Any) -> str:
    if isinstance(given, bool):
        return "yes" if given else "no"
    if isinstance(given, list):
        return "; ".join(", ".join(map(str, item)) if isinstance(item, list) else str(item) for item in given)
    return given if isinstance(given, str) else json.dumps(given, ensure_ascii=False)


def _input_cells(parameter: Parameter, given: Any) -> Iterator[tuple[str, Value]]:
    if parameter.kind == "flow":
        yield parameter.label, Value(*parse_flow(given))
    elif parameter.kind in QUANTITIES or parameter.kind == "integer":
        quantity = "number" if parameter.kind == "integer" else parameter.kind
        yield parameter.label, Value(parse_quantity(given, quantity), quantity)
    elif parameter.kind == "composition" and isinstance(given, dict):
        for name, amount in given.items():
            yield f"Amount of {name}", Value(parse_quantity(amount, "fraction"), "number")
    elif parameter.kind == "points" and isinstance(given, list):
        for number, row in enumerate(given, start=1):
            yield f"{parameter.label}, point {number}", Value(_words([row]), None)
    else:
        yield parameter.label, Value(_words(given), None)


def input_table(plant: Flowsheet, result: Result) -> Table:
    """Each parameter that the solve used: as given, as a design spec set it, or its default."""
    used = plant.copy()
    sources = {}
    for state in spec_states(result):
        variable = state.spec.variable
        used.set(variable.path, variable.typed(state.value))
        sources[variable.block, variable.parameter.name] = "design spec"
    rows: list[list[Cell]] = []
    for name, ports in sorted(connected_ports(used).items()):
        block = used.blocks[name]
        applied = result.runs[name].case.values if name in result.runs else block.parameters
        for parameter in block.declaration.applicable(block.parameters, ports)[0]:
            given = block.parameters.get(parameter.name, parameter.default)
            source = sources.get((name, parameter.name), "given" if parameter.name in block.parameters else "default")
            if parameter.name in applied and given is not None:
                rows += [[name, label, value, source] for label, value in _input_cells(parameter, given)]
    return Table("Inputs", [Column("Block"), Column("Parameter"), Column("Value"), Column("Source")], rows)


def balance_table(result: Result) -> Table:
    """Mass, each element and energy: what enters the plant and what leaves."""
    rows: list[list[Cell]] = []

    def add(label: str, entering: float, leaving: float, quantity: str) -> None:
        rows.append([label, *(Value(x, quantity) for x in (entering, leaving, entering - leaving))])

    sides = [[result.streams[name] for name in names] for names in (result.feeds, result.products)]
    if result.converged and result.streams:
        thermo = next(iter(result.streams.values())).thermo
        entering, leaving = (sum(stream.mass_flow for stream in side) for side in sides)
        add("Mass", entering, leaving, "mass_flow")
        for element in thermo.elements:
            entering, leaving = (sum(float(s.flows @ thermo.atoms_of(element)) for s in side) for side in sides)
            if entering or leaving:
                add(f"{element} atoms", entering, leaving, "molar_flow")
        entering, leaving = (
            sum(stream.enthalpy_flow for stream in side)
            + sum(max(sign * x, 0.0) for run in result.runs.values() for x in (run.outcome.heat, run.outcome.work))
            for side, sign in zip(sides, (1, -1), strict=True)
        )
        add("Enthalpy, heat and work", entering, leaving, "power")
    return Table("Balances", [Column("Quantity"), Column("In"), Column("Out"), Column("In less out")], rows)


def _about_table(plant: Flowsheet, result: Result) -> Table:
    rows = [
        ("Zirconia version", version("zirconia")),
        ("Written", datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z")),
        ("Property model", plant.property_model),
    ]
    if result.streams:
        rows.append(("Compounds", ", ".join(next(iter(result.streams.values())).thermo.ids)))
    for name, block in sorted(plant.blocks.items()):
        values = result.runs[name].case.values if name in result.runs else block.parameters
        choices = [
            p for p in block.declaration.parameters if p.kind == "choice" and p.name in values.keys() - {"basis"}
        ]
        chosen = [f"{parameter.label.lower()}: {values[parameter.name]}" for parameter in choices]
        if block.type != "fluid_point":
            rows.append((name, "; ".join([block.declaration.label, *chosen])))
    if result.converged:
        rows.append(("Exergy environment", "Szargut, Morris and Steward (1988), at 25 °C and 1 atm"))
    return Table("Version and models", [Column("Item"), Column("Used")], rows)


def build_report(plant: Flowsheet, result: Result) -> Report:
    warnings = [(warning.block or "", warning.message) for warning in result.warnings]
    analysed: list[Table | Plot] = []
    if result.converged:
        count = len(warnings)
        status = [f"Solved, with {count or 'no'} warning{'s' * (count != 1)}."]
        try:
            analysis = analyse(plant, result)
        except ZirconiaError as error:
            warnings.append(("Analysis", str(error)))
        else:
            warnings += [("Analysis", warning) for warning in analysis.warnings]
            analysed = [*analysis.tables()]
            analysed.insert(2, analysis.exergy_plot())
            analysed.append(analysis.composite_plot())
    else:
        status = ["NOT SOLVED. The numbers below are not those of a solved plant.", *map(str, result.errors)]
    sections: list[Table | Plot] = [
        Table("Warnings", [Column("Block"), Column("Warning")], warnings),
        *([summary_table(result)] if result.converged else []),
        spec_table(result),
        input_table(plant, result),
        stream_table(result),
        block_table(result),
        balance_table(result),
        *analysed,
        _about_table(plant, result),
    ]
    filled = [section for section in sections if (section.rows if isinstance(section, Table) else section.series)]
    return Report(plant.title or "Untitled plant", result.converged, status, filled)
