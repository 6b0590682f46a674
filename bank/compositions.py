"""Reads compositions: one pasted from a spreadsheet or saved as a table, or the mixtures of a RealGasMix.txt."""

import re
from pathlib import Path
from typing import Any

from .catalogue import Catalogue
from .entries import checked_name, entry_names, lowered
from .errors import ZirconiaError, located, shown
from .files import FilePath, read_text
from .quantities import parse_quantity, split_quantity
from .record import Compound
from .shipped import name_key
from .table_cells import MAX_LINE, MAX_ROWS, NumberStyle, Row, is_numeric, split_rows
from .table_reader import parse_grid
from .user_bank import save_user_mixtures, unused_name
from .user_file import read_user_bank

Amounts = dict[str, float | str]

_BASES = {"mass": r"mass|\bwt|weight|\b(kg|g|lb)\b|\bw/w", "mole": r"mol(?!ecul)|\bvol|\bv/v|\bnm3"}


def _basis(heading: str) -> str | None:
    found = [basis for basis, words in _BASES.items() if re.search(words, heading.lower().replace("_", " "))]
    return found[0] if len(found) == 1 else None


def _add(amounts: Amounts, name: str, text: str, catalogue: Catalogue) -> None:
    """A bare number is kept as a number, and one with % or ppm as it was written."""
    found = catalogue.compound(name).id
    if found in amounts:
        raise ZirconiaError(f"{found} is listed twice.")
    if parse_quantity(text, "fraction") < 0:
        raise ZirconiaError(f"the amount of {found} is negative.")
    number, unit = split_quantity(text)
    amounts[found] = text if unit else number


def _check(amounts: Amounts, catalogue: Catalogue) -> None:
    bare = [amount for amount in amounts.values() if not isinstance(amount, str)]
    if len(bare) < len(amounts) and sum(bare) > 1.01:
        raise ZirconiaError("some amounts have a unit and some do not. Write % after each percentage.")
    catalogue.composition(amounts)


def _check_none_skipped(text: str, kept: list[Row], column: int, catalogue: Catalogue) -> None:
    """A first or last compound whose amount cannot be read would otherwise pass for a heading or a note."""
    lines = {row.line for row in kept}
    for k, row in enumerate(split_rows(text)[0]):
        is_title = k == 0 and sum(map(bool, row.cells)) == 1
        name = row.cells[column] if column < len(row.cells) else ""
        if row.line not in lines and not is_title and name and isinstance(catalogue.find(name), Compound):
            raise ZirconiaError(f"line {row.line}: {name} has no amount that can be read. Write 0 if there is none.")


def parse_composition(text: str, catalogue: Catalogue | None = None) -> tuple[Amounts, str | None]:
    """Amounts by id from a table of names and numbers, down or across, and the basis if a heading tells it."""
    catalogue, grid = catalogue or Catalogue(), parse_grid(text)
    rows, width = grid.rows, len(grid.rows[0].cells) if grid.rows else 0
    numeric = [k for k in range(width) if any(is_numeric(row.cells[k]) for row in rows)]
    if len(rows) == 1 and grid.headings and (len(numeric) > 1 or width == 1):
        cells = [(grid.headings[k], rows[0], k) for k in numeric]
        heading = "" if 0 in numeric else rows[0].cells[0]
    elif len(numeric) == 1 and width > 1:
        cells = [(row.cells[numeric[0] == 0], row, numeric[0]) for row in rows]
        heading = grid.headings[numeric[0]] if grid.headings else ""
        _check_none_skipped(text, rows, numeric[0] == 0, catalogue)
    else:
        raise ZirconiaError("expected one column of compounds and, beside it, one column of amounts.")
    amounts: Amounts = {}
    units = any(row.cells[k][-1:].isalpha() or "%" in row.cells[k] for _, row, k in cells)
    unit = "%" if units and "%" in heading else ""  # beside a trace in ppm, the heading's unit counts
    for name, row, column in cells:
        with located(f"line {row.line}"):
            absent = not row.cells[column].strip("-–—")  # as an analysis marks it; "n/a" is not known to be zero
            _add(amounts, name, "0" if absent else grid.cell(row, column, unit) or row.cells[column], catalogue)
    _check(amounts, catalogue)
    return amounts, _basis(heading)


def _lines(text: str) -> list[tuple[int, str]]:
    lines = text.replace("\xa0", " ").split("\n")
    if len(lines) > MAX_ROWS or max(map(len, lines)) > MAX_LINE:
        raise ZirconiaError(f"the file can have at most {MAX_ROWS} lines of {MAX_LINE} characters.")
    stripped = ((number, line.strip(' \t;,"')) for number, line in enumerate(lines, start=1))
    return [(number, line) for number, line in stripped if line and not line.startswith("#")]


def _is_count(line: str) -> bool:
    return re.fullmatch(r"[0-9]{1,4}", line) is not None


def _name_and_amount(line: str) -> list[str]:
    """Names hold spaces and commas, so the cut is made before the last number."""
    for pattern in (r"(.*\S)[ \t;]+([-+.\d]\S*(?: ?%)?)", r"(.*?[^\d\W]\d*),([-+.\d][^,]*)"):
        if (match := re.fullmatch(pattern, line[:300].replace('"', ""))) and is_numeric(match[2]):
            return [match[1].strip(" \t;,"), match[2]]
    return []


def parse_mixtures(text: str) -> list[dict[str, Any]]:
    """The entries of a RealGasMix.txt: for each, a name, a count, and that many lines of a compound and its moles."""
    lines, catalogue = _lines(text), Catalogue()
    entries: list[dict[str, Any]] = []
    style = NumberStyle([Row(number, _name_and_amount(line)[1:]) for number, line in lines], " ")
    k = 0
    while k + 2 < len(lines) and not _is_count(lines[k + 1][1]) and not _name_and_amount(lines[k + 1][1]):
        k += 1  # a title
    while k < len(lines):
        number, name = lines[k]
        if k + 1 == len(lines) or not _is_count(lines[k + 1][1]):
            extra = " If this is a compound, raise the count of the mixture above." if entries else ""
            raise ZirconiaError(
                f"line {number}: expected a mixture's name and, under it, the number of compounds.{extra}"
            )
        count, amounts = int(lines[k + 1][1]), Amounts()
        with located(f"mixture {shown(name)}"):
            for found, (number, line) in enumerate(lines[k + 2 : k + 2 + count], start=1):
                with located(f"line {number}"):
                    if not (cells := _name_and_amount(line)):
                        raise ZirconiaError(f"expected compound {found} of {count} and its amount, not {shown(line)}.")
                    _add(amounts, cells[0], style.plain(cells[1]), catalogue)
            if len(amounts) < count:
                raise ZirconiaError(f"the file ends after {len(amounts)} of its {count} compounds.")
            _check(amounts, catalogue)
            entries.append({"name": checked_name(name), "composition": amounts})
        k += 2 + count
    if not entries:
        raise ZirconiaError("the file holds no mixtures.")
    return entries


def read_mixtures(path: FilePath, basis: str | None = None) -> list[dict[str, Any]]:
    """The entries of a RealGasMix.txt, or the one of a table, which is named after its file.

    `basis` is for a table whose heading does not tell it.
    """
    with located(str(path)):
        text = read_text(path)
        lines = [line for _, line in _lines(text)]
        if any(map(_is_count, lines[:-1])):
            return parse_mixtures(text)
        amounts, stated = parse_composition(text)
        if stated and basis and stated != basis:
            raise ZirconiaError(f"its heading says that the amounts are by {stated}, not by {basis}.")
        return [{"name": Path(path).stem, "composition": amounts, "basis": stated or basis or "mole"}]


def import_mixtures(path: FilePath, basis: str | None = None) -> list[tuple[str, str]]:
    """Add a file's mixtures to the user's bank, all or none. Returns each one's name in the file and in the bank.

    Nothing is overwritten: a name that is taken gets a number, and a mixture that is there already is passed over.
    """
    names = []
    added: list[dict[str, Any]] = []
    for entry in read_mixtures(path, basis):
        kept = (*read_user_bank().mixtures, *added)
        twins = [entry_names(old)[0] for old in kept if {**lowered(old), "name": entry["name"]} == entry]
        name = next((n for n in twins if name_key(re.sub(r" \(\d+\)$", "", n)) == name_key(entry["name"])), None)
        name = name or next((n for n in twins if n == entry["name"]), None)
        if name is None:
            name = unused_name(entry["name"], (new["name"] for new in added))
            added.append(entry | {"name": name})
        names.append((entry["name"], name))
    save_user_mixtures(added)
    return names
