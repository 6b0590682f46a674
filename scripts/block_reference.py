"""Write each block's tables into its page in docs/blocks/, from its declaration, and the index of those pages.

    python scripts/block_reference.py [TYPE ...]

Text outside the two markers is left alone.
"""

import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from zirconia.bank.quantities import QUANTITIES, format_quantity
from zirconia.units.declaration import BlockType, Port
from zirconia.units.parameters import Parameter, spoken
from zirconia.units.registry import block_type, block_types

FOLDER = Path(__file__).parents[1] / "docs" / "blocks"
START, END = "<!-- declaration -->", "<!-- /declaration -->"

_KINDS = {
    "flow": "molar, mass or volume flow",
    "integer": "whole number",
    "boolean": "true or false",
    "compounds": "list of compounds",
}
_INDEX = """# Blocks

Each page has a block's ports, parameters and results, then its equations, assumptions and limits.

{table}

These hold for every block:

- A bare number is in the unit that the tables show: SI, but rpm for a speed and degrees for an angle.
  Text may carry any unit of that kind: `"25 degC"`, `"2 barg"`.
- Where a page says to give one of several parameters, the others come back as results.
- `duty` is heat into the process stream; in an exchanger, from hot to cold.
- Streams that join do so at the lowest pressure of those that carry flow.
- An empty stream passes through. An outlet that is not connected is a product of the plant.
- A result that does not apply is left out of tables, and is `None` in Python.

`python scripts/block_reference.py` writes the tables on these pages from the blocks' declarations.
"""


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _ports(ports: Iterable[Port]) -> str:
    return ", ".join(
        (f"`{port.name}1`, `{port.name}2`, ..." if port.numbered else f"`{port.name}`") + " (optional)" * port.optional
        for port in ports
    )


def _unit(quantity: str) -> str:
    return QUANTITIES[quantity][0] or ("number" if quantity == "number" else "fraction")


def _value(parameter: Parameter) -> str:
    if parameter.kind == "choice":
        return _names(parameter.choices)
    if parameter.kind == "points":
        columns = ", ".join(f"{c.label} ({_unit(c.quantity or 'number')})" for c in parameter.columns)
        return f"rows of {columns}" + "".join(f"; or `{choice}`" for choice in parameter.choices)
    kind = _unit(parameter.kind) if parameter.kind in QUANTITIES else _KINDS.get(parameter.kind, spoken(parameter.kind))
    bounds = (("above", parameter.above), ("from", parameter.minimum), ("up to", parameter.maximum))
    limits = " ".join(f"{words} {bound:g}" for words, bound in bounds if math.isfinite(bound))
    return f"{kind}, {limits.replace('from', 'at least') if 'up to' not in limits else limits}" if limits else kind


def _default(parameter: Parameter, chosen: bool) -> str:
    default = parameter.default
    if default is None:
        return "" if chosen or parameter.optional else "required"
    if isinstance(default, bool) or parameter.kind == "choice":
        return f"`{str(default).lower()}`"
    if isinstance(default, int | float) and parameter.kind in QUANTITIES:
        return format_quantity(default, parameter.kind) if default else "0"
    return str(default or "none")


def declaration(block: BlockType) -> str:
    parts = [
        block.description,
        _table(("Type", "Inlets", "Outlets"), [(f"`{block.type}`", _ports(block.inlets), _ports(block.outlets))]),
        "## Parameters",
    ]
    for group in block.choices:
        lead = f"When {group.when.text}, give" if group.when.text else "Give"
        parts.append(f"{lead} {('one', 'two')[group.given - 1]} of {_names(group.names)}.")
    chosen = {name for group in block.choices for name in group.names}
    for title in sorted(dict.fromkeys(parameter.group for parameter in block.parameters), key=bool):
        rows = [
            (
                f"`{parameter.name}`",
                _value(parameter),
                _default(parameter, parameter.name in chosen),
                parameter.description + (f" Used when {parameter.when.text}." if parameter.when.text else ""),
            )
            for parameter in block.parameters
            if parameter.group == title
        ]
        parts += [f"### {title}"] * bool(title) + [_table(("Parameter", "Value", "Default", "Meaning"), rows)]
    if block.results:
        results = [(f"`{output.name}`", _unit(output.quantity), output.description) for output in block.results]
        parts += ["## Results", _table(("Result", "Unit", "Meaning"), results)]
    return "\n\n".join(parts)


def page(block: BlockType) -> str:
    path = FOLDER / f"{block.type}.md"
    old = path.read_text(encoding="utf-8") if path.exists() else f"# {block.label}\n\n{START}\n{END}\n"
    if old.count(START) != 1 or old.count(END) != 1 or old.index(END) < old.index(START):
        raise SystemExit(f"{path} must have the line {START}, and later {END}.")
    return f"{old[: old.index(START)]}{START}\n{declaration(block)}\n{old[old.index(END) :]}"


def index() -> str:
    blocks = sorted(block_types().values(), key=lambda block: (block.category, block.label))
    rows = [(block.category, f"[{block.label}]({block.type}.md)", block.description) for block in blocks]
    return _INDEX.format(table=_table(("Group", "Block", "What it does"), rows))


def main(types: Sequence[str]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    pages = {block.type: page(block) for block in map(block_type, types or block_types())} | {"README": index()}
    for name, text in pages.items():
        (FOLDER / f"{name}.md").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
