"""What a report says, whatever its form."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from ...bank.catalogue import compound
from ...bank.combustion import WATER_CONDENSATION
from ...bank.display import Cell, Column, Plot, Table, Value
from ...bank.errors import ZirconiaError
from ...bank.quantities import QUANTITIES, format_quantity, parse_flow, parse_quantity
from ...bank.stream import Stream
from ...units.parameters import Parameter
from ..analysis import analyse
from ..energy import ENERGY
from ..graph import connected_ports
from ..result import Result
from ..specs import spec_states, spec_table
from ..tables import block_table, stream_table, summary_table

if TYPE_CHECKING:
    from ..flowsheet import Flowsheet


@dataclass(frozen=True)
class Report:
    """`status` is the lines at the top: whether the plant is solved and, if not, why.

    The `headlines` and the diagram follow them. `repeated_streams` only pass on what a named stream shows already.
    """

    title: str
    solved: bool
    status: list[str]
    headlines: list[tuple[str, Value]]
    sections: list[Table | Plot]
    repeated_streams: set[str]

    def headline_texts(self, unit_set: str) -> list[tuple[str, str]]:
        return [
            (label, format_quantity(float(number or 0), quantity or "number", unit_set, digits=4))
            for label, (number, quantity) in self.headlines
        ]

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


def _above_burnt(stream: Stream) -> float:
    """Enthalpy flow above that of the stream burnt out at 25 °C, its water liquid: fuel counts at its HHV."""
    water = compound("H2O").enthalpy_of_formation - WATER_CONDENSATION
    burnt = {"C": compound("CO2").enthalpy_of_formation, "H": water / 2}
    atoms = zip(stream.thermo.elements, (stream.flows @ stream.thermo.atoms).tolist(), strict=True)
    return stream.enthalpy_flow - float(sum(flow * burnt.get(element, 0.0) for element, flow in atoms))


def balance_table(result: Result) -> Table:
    """Mass, each element and energy: what enters the plant and what leaves."""
    rows: list[list[Cell]] = []

    def add(label: str, entering: float, leaving: float, quantity: str) -> None:
        if size := max(abs(entering), abs(leaving)):
            gap = float(f"{abs(entering - leaving) / size:.1e}")
            rows.append([label, Value(entering, quantity), Value(leaving, quantity), gap])

    sides = [[result.streams[name] for name in names] for names in (result.feeds, result.products)]
    if result.converged and result.streams:
        thermo = next(iter(result.streams.values())).thermo
        entering, leaving = (sum(stream.mass_flow for stream in side) for side in sides)
        add("Mass", entering, leaving, "mass_flow")
        for element in thermo.elements:
            entering, leaving = (sum(float(s.flows @ thermo.atoms_of(element)) for s in side) for side in sides)
            add(f"{element} atoms", entering, leaving, "molar_flow")
        crossings = [*(run.outcome.heat for run in result.runs.values()), -(result.summary["net_power"] or 0.0)]
        crossings += [-run.outcome.power_loss for run in result.runs.values()]
        entering, leaving = (
            sum(map(_above_burnt, side)) + sum(max(sign * x, 0.0) for x in crossings)
            for side, sign in zip(sides, (1, -1), strict=True)
        )
        add("Energy (HHV, from 25 °C)", entering, leaving, "power")
    columns = [Column("Quantity"), Column("In"), Column("Out"), Column("Relative gap", "number")]
    return Table("Balances", columns, rows)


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
        if chosen:
            rows.append((name, "; ".join([block.declaration.label, *chosen])))
    if result.converged:
        rows.append(("Exergy environment", "Szargut, Morris and Steward (1988), at 25 °C and 1 atm"))
    return Table("Version and models", [Column("Item"), Column("Used")], rows)


def _headlines(energy: Mapping[str, float | None]) -> list[tuple[str, Value]]:
    keys = ["net_power", "fuel_lhv", "electrical_efficiency"]
    keys += ["heat_delivered", "chp_efficiency"] if energy["heat_delivered"] else ["electrical_efficiency_hhv"]
    return [(ENERGY[key][0], Value(energy[key], ENERGY[key][1])) for key in (*keys, "co2_intensity") if energy[key]]


def _repeated_streams(plant: Flowsheet, result: Result) -> set[str]:
    points = {s.target.block for s in plant.streams.values() if plant.blocks[s.target.block].type == "fluid_point"}
    return {f"{name}.out" for name in points}.intersection(result.products) - plant.streams.keys()


def build_report(plant: Flowsheet, result: Result) -> Report:
    warnings, analysis = [(warning.block or "", warning.message) for warning in result.warnings], None
    if result.converged:
        try:
            analysis = analyse(plant, result)
        except ZirconiaError as error:
            warnings.append(("Analysis", str(error)))
        else:
            warnings += [("Analysis", warning) for warning in analysis.warnings]
        status = [f"Solved, with {len(warnings) or 'no'} warning{'s' * (len(warnings) != 1)}."]
    else:
        status = ["NOT SOLVED. The numbers below are not those of a solved plant.", *map(str, result.errors)]
    sections: list[Table | Plot] = [Table("Warnings", [Column("Block"), Column("Warning")], warnings)]
    sections.append(spec_table(result))
    if analysis:
        sections += [replace(analysis.energy_table(), title="Summary"), balance_table(result)]
        sections += [analysis.balance_table(), analysis.exergy_plot(), analysis.block_table()]
    elif result.converged:
        sections += [summary_table(result), balance_table(result)]
    sections += [stream_table(result), block_table(result)]
    if analysis:
        sections += [analysis.stream_table(), analysis.composite_plot(), analysis.pinch_table()]
    sections += [input_table(plant, result), _about_table(plant, result)]
    filled = [section for section in sections if (section.rows if isinstance(section, Table) else section.series)]
    headlines = _headlines(analysis.energy) if analysis else []
    title = plant.title or "Untitled plant"
    return Report(title, result.converged, status, headlines, filled, _repeated_streams(plant, result))
