"""The one reader of tables, from files or pasted, as people and spreadsheets really write them.

`read_table` and `parse_table` find known columns by their headings and give SI numbers:

    data = read_table(path, [Field("temperature", "temperature", ("T", "temp")),
                             Field("density", ("density", "molar_density"), ("rho",))])
    data.columns["density"], data.quantities["density"], data.lines

`parse_grid` is for a table whose headings are not known beforehand, such as a list of cases.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .errors import ZirconiaError, located, shown
from .files import FilePath, read_text
from .quantities import parse_either, split_quantity, unit_of
from .table_cells import NumberStyle, Row, is_numeric, is_value, split_rows

_MISSING = ("", "-", "--", "–", "—", "na", "n/a", "#n/a", "null", "none")


class Field(NamedTuple):
    """A column to look for, under its `name` or an alias, in any letter case.

    `quantity` is a key of `QUANTITIES`, several (the unit picks one), or None for text. `unit` is for bare numbers
    under a heading that gives none; where it is None, such a column is refused unless it has no dimension.
    A field that is not `required` may be absent or have gaps, which are None. In a table with no headings, the
    fields are taken in order.
    """

    name: str
    quantity: str | tuple[str, ...] | None
    aliases: tuple[str, ...] = ()
    unit: str | None = None
    required: bool = True


@dataclass(frozen=True)
class Data:
    """The fields that were found, in SI; the quantity of each; and each row's line in the text."""

    columns: dict[str, list[Any]]
    quantities: dict[str, str]
    lines: list[int]


@dataclass(frozen=True)
class Grid:
    """Headings (none, if the table starts with data) and rows of equal length. Read a cell with `cell`."""

    headings: list[str]
    rows: list[Row]
    style: NumberStyle

    def cell(self, row: Row, column: int, unit: str = "") -> str | None:
        """Text that `parse_quantity` can read, with `unit` added to a bare number. None for a gap."""
        if row.cells[column].lower() in _MISSING:
            return None
        text = self.style.plain(row.cells[column])
        return f"{text} {unit}" if unit and is_numeric(text) and not split_quantity(text)[1] else text


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of `T (K)`, `T [K]`, `T / K`, `T, K` or `T in K`."""
    match = re.fullmatch(r"([^(\[]*?)\s*[(\[](.*)[)\]]", heading[:200]) or re.fullmatch(
        r"(.+?)(?:\s*/\s*|,\s*| in )(.+)", heading[:200], re.IGNORECASE
    )
    return (match[1].strip(), match[2].strip().strip("-")) if match else (heading, "")


def parse_grid(text: str) -> Grid:
    """Skips titles above the headings, notes and totals below the data, and headings that repeat."""
    rows, delimiter = split_rows(text)
    sizes = [sum(map(bool, row.cells)) for row in rows]
    numeric = [k for k, row in enumerate(rows) if any(map(is_value, row.cells))]
    if not numeric:
        raise ZirconiaError("the table has no numbers.")
    # The data start under the last full line of text, unless that would pass over lines that look like data too.
    usual = sorted(sizes[k] for k in numeric)[len(numeric) // 2]
    first = numeric[0]
    for k in range(first + 1, numeric[-1]):
        if sizes[k - 1] >= usual and k - 1 in numeric[:20]:
            break
        if k not in numeric[:20] and sizes[k] >= usual:
            first = next(later for later in numeric if later > k)
            break
    above = [rows[k].cells for k in range(first) if sizes[k] >= min(usual, 2) and k not in numeric[:20]]
    headings = above[-1] if above else []
    if len(above) > 1 and all(_is_unit(cell) for cell in headings) and len(headings) <= len(above[-2]):
        units = [cell.strip("()[]") if cell[:1] in "([" else cell for cell in headings]
        units += [""] * (len(above[-2]) - len(units))
        headings = [_with_unit(name, unit) for name, unit in zip(above[-2], units, strict=True)]
    last = max(k for k in range(len(rows)) if k == numeric[-1] or sizes[k] >= usual)
    body = [
        row
        for row in rows[first : last + 1]
        if row.cells not in above[-2:] and row.cells[0].lower().rstrip(":") not in ("total", "sum")
    ]
    width = len(headings) or max((len(row.cells) for row in body), default=0)
    for row in body:
        if any(row.cells[width:]):
            hint = " With decimal commas, part the columns by semicolons or tabs." if delimiter == "," else ""
            raise ZirconiaError(f"line {row.line}: it has more cells than the {width} headings.{hint}")
    body = [Row(row.line, (row.cells + [""] * width)[:width]) for row in body]
    return Grid(headings, body, NumberStyle(body, delimiter))


def _with_unit(heading: str, unit: str) -> str:
    own, unit = split_heading(heading)[1], unit.strip("-")
    if own and unit and own != unit and heading.endswith((")", "]")):
        raise ZirconiaError(f"the heading {shown(heading)} has another unit under it, {shown(unit)}. Keep one.")
    return f"{heading} ({unit})" if unit and unit != own else heading


def _is_unit(cell: str) -> bool:
    units = r"K|[CF]|deg ?[CF]|[kmMG]?(Pa|W|V|A|m|bar)|psi|atm|ft|gpm|rpm|-|"
    return bool(re.fullmatch(rf"[(\[].*[)\]]|.{{0,8}}[/%°].{{0,10}}|{units}", cell[:40], re.IGNORECASE))


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).strip().lower()


def _heading_unit(heading: str, field: Field, quantities: tuple[str, ...]) -> str | None:
    """The unit under this heading ("" for none) if it is the field's, or else None."""
    names, (name, unit) = [_plain(name) for name in (field.name, *field.aliases)], split_heading(heading)
    if _plain(name) in names:
        return unit
    for gap in re.finditer(r"[\s_]+", heading[:100]) if quantities else ():  # as in T_K or rho_kg_m3
        if _plain(heading[: gap.start()]) in names:
            for joint in "/ ":
                unit = heading[gap.end() :].replace("_", joint)
                try:
                    parse_either(f"1 {unit}", *quantities)
                except ZirconiaError:
                    continue
                return unit
    return None


def _read_column(
    grid: Grid, column: int, field: Field, quantities: tuple[str, ...], unit: str
) -> tuple[list[Any], str]:
    values: list[Any] = []
    needs_unit = field.unit is None and not {"number", "fraction", "percentage"} & set(quantities)
    for row in grid.rows:
        with located(f"line {row.line}, {field.name.replace('_', ' ')}"):
            text = grid.cell(row, column, unit or field.unit or "") if quantities else row.cells[column] or None
            if text is None and field.required:
                raise ZirconiaError("the value is missing.")
            if text is None or not quantities:
                values.append(text)
                continue
            if needs_unit and not split_quantity(text)[1]:
                example = f"{field.name.replace('_', ' ')} ({unit_of(quantities[0])})"
                raise ZirconiaError(f"{shown(text)} has no unit. Put one in the heading, as in {example!r}.")
            value, quantity = parse_either(text, *quantities)
            quantities = (quantity,)
            values.append(value)
    return values, quantities[0] if quantities else ""


def parse_table(text: str, fields: Sequence[Field]) -> Data:
    """Columns that no field names are ignored."""
    grid, data = parse_grid(text), Data({}, {}, [])
    if not grid.rows:
        raise ZirconiaError("the table has no rows of data.")
    data.lines.extend(row.line for row in grid.rows)
    width = len(grid.rows[0].cells)
    if not grid.headings and not sum(field.required for field in fields) <= width <= len(fields):
        names = ", ".join(field.name.replace("_", " ") for field in fields)
        raise ZirconiaError(f"the table has {width} columns and no headings. Expected: {names}.")
    for place, field in enumerate(fields):
        quantities = (field.quantity,) if isinstance(field.quantity, str) else field.quantity or ()
        units = {k: _heading_unit(heading, field, quantities) for k, heading in enumerate(grid.headings)}
        found = {k: unit for k, unit in units.items() if unit is not None}
        if not grid.headings and place < width:
            found = {place: ""}
        if len(found) > 1:
            both = " and ".join(shown(grid.headings[k]) for k in found)
            raise ZirconiaError(f"the columns {both} could each be the {field.name.replace('_', ' ')}. Keep one.")
        if not found and field.required:
            raise ZirconiaError(
                f"no column is headed {' or '.join(map(repr, (field.name, *field.aliases[:3])))}. "
                f"The headings are: {', '.join(heading[:40] for heading in grid.headings[:12])}."
            )
        for column, unit in found.items():
            data.columns[field.name], data.quantities[field.name] = _read_column(grid, column, field, quantities, unit)
    return data


def read_table(path: FilePath, fields: Sequence[Field]) -> Data:
    with located(str(path)):
        return parse_table(read_text(path, keeps_names=any(field.quantity is None for field in fields)), fields)
