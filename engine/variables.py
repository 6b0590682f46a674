"""What specs and studies can vary and can read, and the quantity of each."""

from __future__ import annotations

import contextlib
import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from ..bank.display import Column
from ..bank.errors import ZirconiaError, known_word, located, shown
from ..bank.quantities import QUANTITIES, format_quantity, from_si, parse_either, split_quantity
from ..units.declaration import BlockType
from ..units.parameters import Parameter
from ..units.registry import block_types
from .balances import SUMMARY
from .chemistry import catalogue_of, plant_thermo
from .graph import connected_ports
from .paths import STREAM_AMOUNTS, STREAM_PROPERTIES, split_path
from .result import Result
from .solver import read_blocks

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

FLOWS = ("molar_flow", "mass_flow", "volume_flow")

# Figures of the energy and exergy analysis that specs and studies read as `summary.key`.
ANALYSED = {
    "electrical_efficiency_hhv": "percentage",
    "chp_efficiency": "percentage",
    "chp_efficiency_hhv": "percentage",
    "heat_delivered": "power",
    "co2_intensity": "emission_factor",
    "exergy_efficiency": "percentage",
    "exergy_destruction": "power",
}


def _quantities(parameter: Parameter) -> tuple[str, ...]:
    """What its values may be; none for a parameter that is not a number."""
    special = {"flow": FLOWS, "integer": ("number",)}
    return special.get(parameter.kind, (parameter.kind,) if parameter.kind in QUANTITIES else ())


@dataclass(frozen=True)
class Variable:
    """A parameter that takes numbers. `unit` is the one that the user wrote its values in."""

    path: str
    block: str
    parameter: Parameter
    quantity: str
    unit: str

    @property
    def whole(self) -> bool:
        return self.parameter.kind == "integer"

    @property
    def column(self) -> Column:
        return Column(self.path, self.quantity)

    def read(self, given: object) -> float:
        with located(self.path):
            value, quantity = parse_either(given, *(FLOWS if self.quantity in FLOWS else (self.quantity,)))
            if quantity != self.quantity:
                raise ZirconiaError("give all of its values as molar flows, all as mass flows or all as volume flows.")
        return value

    def typed(self, value: float) -> float | str:
        """An SI value as the user would have typed it."""
        if self.whole:
            return round(value)
        text = f"{from_si(value, self.unit, self.quantity):.13g}"
        return f"{text} {self.unit}" if self.unit else float(text)

    def text(self, value: float) -> str:
        return quantity_text(value, self.quantity, self.unit)

    def present(self, plant: Flowsheet) -> float | None:
        """The plant's own value, if it has one of this quantity."""
        with contextlib.suppress(ZirconiaError):
            given = plant.get(self.path)
            return self.read(self.parameter.default if given is None else given)
        return None


def quantity_text(value: float, quantity: str, unit: str) -> str:
    """For a message, in the user's own unit."""
    if not unit:
        return format_quantity(value, quantity, "SI", digits=6)
    return f"{from_si(value, unit, quantity):.6g} {unit}"


def find_parameter(plant: Flowsheet, path: object) -> tuple[str, str, Parameter]:
    """The path in its proper spelling, its block and its declaration."""
    block, key, part = split_path(path, plant.blocks)
    with located(block):
        parameter = plant.blocks[block].declaration.parameter(key)
        if part and parameter.kind != "composition":
            raise ZirconiaError(f"{parameter.name} has no part {shown(part)}.")
        part = part and "." + catalogue_of(plant).compound(part).id
    return f"{block}.{parameter.name}{part}", block, parameter


def parameter_quantities(plant: Flowsheet, path: str) -> tuple[str, ...]:
    path, block, parameter = find_parameter(plant, path)
    return _quantities(parameter) if path == f"{block}.{parameter.name}" else ("fraction",)


def variable(plant: Flowsheet, path: str, sample: object) -> Variable:
    """`sample` is one of the values that it will take: its unit says whether a flow is molar, mass or volume."""
    path, block, parameter = find_parameter(plant, path)
    with located(path):
        quantities = parameter_quantities(plant, path)
        if not quantities:
            raise ZirconiaError("this is not a number, so it cannot be varied over a range.")
        return Variable(path, block, parameter, parse_either(sample, *quantities)[1], split_quantity(sample)[1])


def bounded(plant: Flowsheet, path: str, between: Sequence[Any]) -> tuple[Variable, float, float]:
    """A variable with its lower and upper bound, both of which the block accepts."""
    found = variable(plant, path, between[0])
    low, high = sorted(map(found.read, between))
    if low == high:
        raise ZirconiaError(f"{found.path}: the two bounds are the same.")
    for bound in between:
        with_settings(plant, {found.path: bound})
    return found, low, high


def check_independent(plant: Flowsheet, paths: Sequence[str]) -> None:
    """Refuse to vary two parameters of which one would replace the other, or one that its block does not use."""
    ports, varied = connected_ports(plant), [find_parameter(plant, path)[1:] for path in paths]
    for name in dict.fromkeys(block for block, _ in varied):
        block, own = plant.blocks[name], {p.name: p for owner, p in varied if owner == name}
        if any(parameter.kind in ("choice", "boolean") for parameter in own.values()):
            continue  # what applies then differs from case to case
        parameters, groups = block.declaration.applicable({**dict.fromkeys(own, 0), **block.parameters}, ports[name])
        with located(name):
            block.declaration.check_surplus(own, groups)
            for key in own.keys() - {parameter.name for parameter in parameters}:
                raise ZirconiaError(f"{key} is used only when {own[key].when.text}, so varying it changes nothing.")


def with_settings(plant: Flowsheet, settings: Mapping[str, Any]) -> Flowsheet:
    """A plant to solve and throw away. It shares all but its blocks with `plant`."""
    trial = copy.copy(plant)
    trial.blocks = dict(plant.blocks)
    for path, value in settings.items():
        trial.set(path, value)
    return trial


def _block_outputs(declaration: BlockType) -> dict[str, str]:
    given = {p.name: found[0] for p in declaration.parameters if len(found := _quantities(p)) == 1}
    return given | {output.name: output.quantity for output in declaration.results}


def _open_outlets(plant: Flowsheet) -> list[str]:
    used = {stream.source for stream in plant.streams.values()}
    return [
        f"{name}.{port.name}"
        for name, block in plant.blocks.items()
        for port in block.declaration.outlets
        if (name, port.name) not in used
    ]


def output(plant: Flowsheet, path: object) -> Column:
    """A result's path in its proper spelling, with its quantity. Raises if the plant cannot have it."""
    streams = [*plant.streams, *_open_outlets(plant)]
    owner, key, part = split_path(path, [*plant.blocks, *streams, "summary"])
    with located(owner):
        if part and owner in streams:
            key = known_word("stream property", key, STREAM_AMOUNTS)
            return Column(f"{owner}.{key}.{catalogue_of(plant).compound(part).id}", STREAM_AMOUNTS[key])
        known = dict(STREAM_PROPERTIES) if owner in streams else {}
        known |= SUMMARY | ANALYSED if owner == "summary" else {}
        known |= _block_outputs(plant.blocks[owner].declaration) if owner in plant.blocks else {}
        key = known_word("result", f"{key}.{part}" if part else key, known)
    return Column(f"{owner}.{key}", known[key])


def target_value(plant: Flowsheet, target: Column, given: object) -> tuple[float, str]:
    """A value wanted of a result, in SI, and the unit for messages about it. One compound's flow may be by mass."""
    quantity, name = target.quantity or "number", target.label.partition(".flows.")[2]
    value, found = parse_either(given, quantity, *(("mass_flow",) if name else ()))
    if found != quantity:
        return value / catalogue_of(plant).compound(name).molar_mass, ""
    return value, split_quantity(given)[1]


def read_output(plant: Flowsheet, result: Result, path: str) -> float | None:
    """The value at a path that `output` gave, or None where this solved case has none."""
    key = path.removeprefix("summary.")
    if key in ANALYSED:
        from .analysis import summary_figure

        return summary_figure(plant, result, key)
    try:
        value = result.get(path)
    except ZirconiaError:  # an idle exchanger has no approach, say
        return None
    return value if value is not None and math.isfinite(value) else None


def parameter_choices(plant: Flowsheet) -> dict[str, list[str]]:
    """For each block, the numbers that can be varied with its present settings."""
    choices = {}
    for name, ports in sorted(connected_ports(plant).items()):
        block, keys = plant.blocks[name], []
        for parameter in block.declaration.applicable(block.parameters, ports)[0]:
            given = block.parameters.get(parameter.name)
            if _quantities(parameter):
                keys.append(parameter.name)
            elif parameter.kind == "composition" and isinstance(given, dict):
                keys += [f"{parameter.name}.{compound}" for compound in given]
        if keys:
            choices[name] = sorted(keys, key=lambda key: key not in block.parameters)
    return choices


def output_choices(plant: Flowsheet) -> dict[str, list[str]]:
    """For the summary, each block and each stream, the results that can be read."""
    ids: Sequence[str] = ()
    with contextlib.suppress(ZirconiaError):
        ids = plant_thermo(plant, read_blocks(plant)[0]).ids
    choices = {"summary": [key for key in SUMMARY | ANALYSED if not key.endswith("imbalance")]}
    for name in sorted(plant.blocks):
        choices.setdefault(name, []).extend(item.name for item in plant.blocks[name].declaration.results)
    for name in sorted([*plant.streams, *_open_outlets(plant)]):
        amounts = [f"{key}.{compound}" for key in STREAM_AMOUNTS for compound in ids]
        choices[name] = list(dict.fromkeys([*choices.get(name, ()), *STREAM_PROPERTIES, *amounts]))
    return {name: keys for name, keys in choices.items() if keys}


def rounded(value: float, quantity: str, unit: str) -> float | str:
    """An SI value to four figures, as it would be typed in `unit`."""
    number = float(f"{from_si(value, unit, quantity):.4g}")
    return f"{number:.9g} {unit}" if unit else number


@cache
def _known_keys(result: bool) -> dict[str, list[str]]:
    known: dict[str, list[str]] = {}
    for declaration in block_types().values():
        for parameter in declaration.parameters:
            known.setdefault(parameter.name, []).extend(_quantities(parameter))
        for item in declaration.results if result else ():
            known.setdefault(item.name, []).append(item.quantity)
    for key, quantity in (SUMMARY | ANALYSED | STREAM_PROPERTIES).items() if result else ():
        known.setdefault(key, []).append(quantity)
    return known


def possible_quantities(path: str, result: bool) -> list[str]:
    """What this path could measure in any plant. Raises if no plant could have it."""
    amounts = [STREAM_AMOUNTS[word] for word in path.lower().split(".")[1:-1] if word in STREAM_AMOUNTS]
    amounts += ["mass_flow"] if result and "molar_flow" in amounts else []
    known, kind = _known_keys(result), "result" if result else "parameter"
    return list(dict.fromkeys(amounts or known[known_word(kind, path.rpartition(".")[2], known)]))


def check_wording(path: object, values: Iterable[Any] = (), result: bool = False) -> None:
    """Refuse a path, or values for it, that no plant could have.

    A file must open even if the block has since been deleted or replaced, so the plant is not consulted.
    """
    if not isinstance(path, str) or "." not in path:
        raise ZirconiaError(f'expected a path such as "Stack.temperature", not {shown(path)}.')
    with located(path[:200]):
        quantities = possible_quantities(path, result)
        for value in values:
            if quantities:
                parse_either(value, *quantities)
            elif not isinstance(value, str | bool):
                raise ZirconiaError(f"expected one of its choices, not {shown(value)}.")


def check_bounds(path: object, between: object) -> None:
    if not isinstance(between, list) or len(between) != 2:
        raise ZirconiaError(f'expected two bounds, such as ["20 kmol/h", "90 kmol/h"], not {shown(between)}.')
    check_wording(path, between)


def with_units(texts: Sequence[str], unit: str = "") -> list[Any]:
    """Typed values, where a unit on the last alone is for all of them: `30; 36; 50 kmol/h`. With none, `unit` is."""
    texts = [text.strip() for text in texts]
    try:
        units = [split_quantity(text)[1] for text in texts]
    except ZirconiaError:  # choices, or a fault that the study will name
        return list(texts)
    if any(units[:-1]) and not all(units):
        raise ZirconiaError(f"give a unit to each of {shown('; '.join(texts))}, or to the last alone.")
    unit = units[-1] or unit if units else unit
    return [text if own else f"{text} {unit}".strip() for text, own in zip(texts, units, strict=True)]
