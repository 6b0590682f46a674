"""A list of cases from a CSV file or a paste: a column for each parameter, headed by its path."""

from typing import Any

from ...bank.errors import ZirconiaError, located
from ...bank.files import FilePath, read_text
from ...bank.quantities import parse_either
from ...bank.table_cells import is_numeric
from ...bank.table_reader import parse_grid, split_heading
from ..flowsheet import Flowsheet
from ..variables import find_parameter, parameter_quantities
from .stored import MAX_POINTS

_LABELS = ("", "#", "case", "name", "no", "no.", "point", "run", "note", "notes", "comment")


def _path_and_unit(plant: Flowsheet, heading: str) -> tuple[str, str]:
    # A block's own name may hold brackets or a slash, so the unit is looked for only after it.
    owner = max((name for name in plant.blocks if heading.lower().startswith(name.lower() + ".")), key=len, default="")
    try:
        return find_parameter(plant, heading)[0], ""
    except ZirconiaError:
        rest, unit = split_heading(heading[len(owner) :])
        return find_parameter(plant, heading[: len(owner)] + rest)[0], unit


def _names_a_block(plant: Flowsheet, heading: str) -> bool:
    return any(heading.lower().startswith(name.lower()) for name in plant.blocks)


def parse_cases(plant: Flowsheet, text: str) -> list[dict[str, Any]]:
    """A bare number is in the unit of its heading, as in `Air.flow (kmol/h)`, or else SI."""
    grid = parse_grid(text)
    columns: dict[str, tuple[int, str, tuple[str, ...]]] = {}
    for k, heading in enumerate(grid.headings):
        # A column of remarks is passed over, but not one of numbers, whose heading may be a mistyped path.
        remarks = "." not in heading and not any(is_numeric(row.cells[k]) for row in grid.rows)
        if heading.lower() not in _LABELS and not (remarks and not _names_a_block(plant, heading)):
            with located(f"column {k + 1}"):
                path, unit = _path_and_unit(plant, heading)
                if path in columns:
                    raise ZirconiaError(f"{path} has two columns.")
            columns[path] = k, unit, parameter_quantities(plant, path)
        elif not heading and k and any(row.cells[k] for row in grid.rows):
            raise ZirconiaError(f"column {k + 1} has no heading.")
    if not columns or not grid.rows:
        raise ZirconiaError(
            "expected a heading for each parameter, such as 'Air.flow (kmol/h)', and a row for each case."
        )
    if len(grid.rows) > MAX_POINTS:
        raise ZirconiaError(f"a sweep can have at most {MAX_POINTS:,} points. Use fewer, or split it up.")
    cases = []
    for row in grid.rows:
        case = {}
        for path, (k, unit, quantities) in columns.items():
            with located(f"line {row.line}, {path}"):
                case[path] = grid.cell(row, k, unit) if quantities else row.cells[k] or None
                if case[path] is None:
                    raise ZirconiaError("the value is missing.")
                if quantities:
                    parse_either(case[path], *quantities)
        cases.append(case)
    return cases


def read_cases(plant: Flowsheet, path: FilePath) -> list[dict[str, Any]]:
    with located(str(path)):
        return parse_cases(plant, read_text(path))
