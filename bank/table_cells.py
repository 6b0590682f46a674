"""Cuts a table's text into rows of cells, and reads its numbers whichever way they are written."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from .errors import ZirconiaError, shown

MAX_ROWS = 200_000
MAX_LINE = 20_000

# A number in any usual style, then its unit if it has one.
_NUMERIC = re.compile(
    r"([+-]?(?:\d{1,3}(?:[ .,'’]\d{3})+(?![\d])(?:[.,]\d+)?|\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)"
    r"\s*((?:[^\W\d]|[%°℃℉]|1/).*)?",
    re.DOTALL,
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# What a spreadsheet or a logger writes where a number failed. Its row is data, not a comment or a heading.
_FAILED = r"#(?:[A-Z¡¿][A-Z/0]*[!?]|N/[AD]\b|NV\b|#+(?=\s*[,;|\t]))|[+-]?(?:nan|inf|infinity)\b"
_COMMENT = re.compile(rf"\s*(?!{_FAILED})#")


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_numeric(cell: str) -> bool:
    return len(cell) < 200 and _NUMERIC.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """A number, or the mark of one that failed."""
    return is_numeric(cell) or re.fullmatch(_FAILED, cell, re.IGNORECASE) is not None


def _cut(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    words = line.split()
    if not any(map(is_numeric, words)):  # headings: wide gaps part them if there are any, and units stay with names
        return re.split(r"\s{2,}" if "  " in line.strip() else r"(?<!/)\s+(?![(\[/])(?![^(]*\))", line.strip())
    cells: list[str] = []
    for word in words:  # a word that is no number belongs to the name or the number before it
        if cells and not is_numeric(word):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _delimiter(lines: list[str]) -> str:
    sample = lines[:200]
    with_digits = [line for line in sample if re.search(r"\d", line)] or sample
    for delimiter in "\t;|":
        if 2 * sum(len(_cut(line, delimiter)) > 1 for line in with_digits[-50:]) > len(with_digits[-50:]):
            return delimiter
    cut = [_cut(line, ",") for line in sample]
    data = [k for k, cells in enumerate(cut) if len(cells) > 1 and any(map(is_numeric, cells))]
    if not data:
        return " " if any(len(line.split()) > 1 and is_numeric(line.split()[-1]) for line in sample) else ","
    if data[0] > 0 and len(cut[data[0] - 1]) == len(cut[data[0]]) and not is_numeric(sample[data[0] - 1].split()[-1]):
        return ","
    # Otherwise the commas may be decimal ones, in columns parted by spaces or in a single column.
    lines = [sample[k] for k in data]
    if all(len(line.split()) > 1 and ", " not in line and is_numeric(line.split()[-1]) for line in lines):
        return " "
    return ";" if data[0] > 0 and len(cut[data[0] - 1]) == 1 and all(map(is_numeric, lines)) else ","


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that hold something, without comments or empty columns, and the delimiter that was found."""
    text = text.translate({0xFEFF: "", 0x200B: "", 0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2212: "-", 0: " "})
    numbered = list(enumerate(re.split(r"\r\n|\r|\n", text), start=1))
    if len(numbered) > MAX_ROWS or max(len(line) for _, line in numbered) > MAX_LINE:
        raise ZirconiaError(f"a table can have at most {MAX_ROWS} lines of {MAX_LINE} characters.")
    numbered = [(number, line) for number, line in numbered if line.strip(' \t,;|"') and not _COMMENT.match(line)]
    stated = re.fullmatch(r'"?sep=([,;|\t])"?', numbered[0][1]) if numbered else None
    if stated:
        del numbered[0]
    if not numbered:
        raise ZirconiaError("the table is empty.")
    delimiter = stated[1] if stated else _delimiter([line for _, line in numbered])
    rows = [Row(number, _cut(line, delimiter)) for number, line in numbered]
    used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    rows = [Row(row.line, [row.cells[k] for k in used if k < len(row.cells)]) for row in rows]
    return [row for row in rows if any(row.cells)], delimiter


def _decimal_mark(digits: str) -> str:
    """The decimal mark that a number shows beyond doubt, or ""."""
    marks = re.findall(r"[.,]", digits)
    if not marks or _GROUPED.fullmatch(digits):
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


class NumberStyle:
    """The decimal marks that a table is seen to use, which settle what `1,500` or `1.500` means in it."""

    def __init__(self, rows: list[Row], delimiter: str) -> None:
        numbers = [_NUMERIC.fullmatch(cell) for row in rows for cell in row.cells if len(cell) < 200]
        self._marks = Counter(_decimal_mark(number[1]) for number in numbers if number)
        self._delimiter = delimiter

    def plain(self, cell: str) -> str:
        """The cell with a decimal point and no thousands separators. Text is returned as it is."""
        match = _NUMERIC.fullmatch(cell) if len(cell) < 200 else None
        if not match:
            return cell
        digits, mark = match[1], _decimal_mark(match[1])
        if _GROUPED.fullmatch(digits):
            mark, other = (",", ".") if "," in digits else (".", ",")
            usual = mark == "." and self._delimiter != ";"
            if self._marks[other] or not (self._marks[mark] or usual):
                raise ZirconiaError(
                    f"{shown(cell)} is ambiguous: the {mark!r} could mark thousands or decimals. "
                    f"Write {digits.replace(mark, '')} or {digits}0."
                )
        kept = "".join(
            "." if letter == mark else letter for letter in digits if letter == mark or letter not in " .,'’"
        )
        return f"{kept} {match[2]}" if match[2] else kept
