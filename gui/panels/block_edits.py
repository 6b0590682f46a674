"""What a block's form shows, and what its edits do to the plant. Nothing here draws."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from ...bank.errors import ZirconiaError
from ...bank.quantities import QUANTITIES, unit_of
from ...engine.chemistry import catalogue_of
from ...engine.flowsheet import Flowsheet
from ...engine.graph import connected_ports
from ...engine.parts import Block
from ...engine.paths import split_path
from ...engine.result import Result
from ...engine.specs import spec_entries
from ...units.parameters import Parameter
from ..widgets.quantity_edit import number_text, with_unit


class Row(NamedTuple):
    """`alternatives` are the specifications that could take this one's place, itself among them."""

    name: str
    alternatives: tuple[str, ...] = ()
    group: str = ""
    clearable: bool = False
    unused: bool = False


def _voluntary(block: Block, ports: set[str]) -> list[Parameter]:
    """Parameters that apply only because they are given, such as the flow at a point in a closed loop."""
    declaration = block.declaration
    switches = {k: x for k, x in block.parameters.items() if declaration.parameter(k).kind in ("choice", "boolean")}
    anyway = declaration.applicable(switches, ports)[0]
    return [
        parameter
        for parameter in declaration.parameters
        if parameter not in anyway
        and parameter.suggestion is not None
        and parameter in declaration.applicable({**switches, parameter.name: parameter.suggestion}, ports)[0]
    ]


def form_rows(plant: Flowsheet, name: str) -> list[Row]:
    block, ports = plant.blocks[name], connected_ports(plant)[name]
    declaration, given = block.declaration, block.parameters
    applying, groups = declaration.applicable(given, ports)
    voluntary = _voluntary(block, ports)
    shown = {p.name: p for p in declaration.parameters if p in applying or p in voluntary}
    rows: list[Row] = []
    done = {"basis"} if "composition" in shown else set()  # the composition editor has it
    for parameter in shown.values():
        group = next((group for group in groups if parameter.name in group.names), None)
        if parameter.name in done:
            continue
        if group is None:
            clearable = parameter.optional or parameter.default is not None or parameter in voluntary
            rows.append(Row(parameter.name, (), parameter.group, clearable))
            continue
        names = [other for other in group.names if other in shown]
        ranked = sorted(names, key=lambda other: (other not in given, shown[other].default is None))
        chosen = ranked[: max(group.given, sum(other in given for other in names))]
        for each in sorted(chosen, key=names.index):
            alternatives = tuple(other for other in names if other == each or other not in chosen)
            rows.append(Row(each, alternatives, parameter.group, clearable=len(chosen) > group.given))
        done.update(names)
    if block.type != "fluid_point":  # which keeps its feed's values for when its inlet is taken away
        rows += [Row(key, unused=True) for key in given if key not in shown]
    return rows


def set_parameters(plant: Flowsheet, name: str, values: Mapping[str, Any]) -> None:
    """Set or (with None) remove values. What stops applying goes, and what starts to gets its suggestion."""
    block, ports = plant.blocks[name], connected_ports(plant)[name]
    declaration, voluntary = block.declaration, _voluntary(block, ports)
    before = declaration.applicable(block.parameters, ports)
    given = dict(block.parameters)
    for key, value in values.items():
        parameter = declaration.parameter(key)
        if value is not None:
            parameter.read(value, catalogue_of(plant))
        given = declaration.changed(given, key, value, ports)
        if value is None and parameter in voluntary:
            given = {k: x for k, x in given.items() if declaration.parameter(k).when is not parameter.when}
    after = declaration.applicable(given, ports)
    if after != before:
        gone = {parameter.name for parameter in before[0] if parameter not in after[0]}
        given = declaration.suggested({key: x for key, x in given.items() if key not in gone}, ports)
    plant.blocks[name] = replace(block, parameters={key: x for key, x in given.items() if x is not None})


def varied_by_specs(plant: Flowsheet, name: str) -> list[tuple[str, str]]:
    """The name of each design spec that is switched on and sets a parameter of this block, and that parameter."""
    found = []
    for entry in spec_entries(plant):
        with suppress(ZirconiaError):  # the solve reports a spec that no longer fits
            block, key, _ = split_path(entry["vary"], plant.blocks)
            if entry["enabled"] and block == name:
                found.append((entry["name"], plant.blocks[name].declaration.parameter(key).name))
    return found


def starting_value(plant: Flowsheet, name: str, key: str, result: Result | None, unit_set: str) -> Any:
    """For a newly chosen specification: its present result, so that the plant stays as it is, or a suggestion."""
    parameter = plant.blocks[name].declaration.parameter(key)
    solved = result.blocks.get(name, {}).get(key) if result else None
    if solved is not None and (parameter.kind in QUANTITIES or parameter.kind == "integer"):
        value: str | float = round(solved)
        if parameter.kind != "integer":
            unit = unit_of(parameter.kind, unit_set)
            value = with_unit(number_text(solved, unit, parameter.kind, 6), unit)
        try:
            parameter.read(value, catalogue_of(plant))
        except ZirconiaError:
            pass
        else:
            return value
    return parameter.default if parameter.suggestion is None else parameter.suggestion
