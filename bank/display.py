"""Tables and plots as plain data in SI, which the window, the command line and the reports all draw."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .quantities import format_number, in_unit_set, unit_of


class Column(NamedTuple):
    """A column, or an axis. `quantity` is a key of `QUANTITIES`, or None for text."""

    label: str
    quantity: str | None = None

    def heading(self, unit_set: str) -> str:
        unit = unit_of(self.quantity, unit_set) if self.quantity else ""
        return f"{self.label} ({unit})" if unit else self.label


class Value(NamedTuple):
    """A cell with its own quantity, for a table whose rows differ. It fills two columns: number and unit."""

    number: float | str | None
    quantity: str | None


Cell = float | str | Value | None


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]

    def converted(self, unit_set: str) -> list[list[float | str | None]]:
        """The headings, then the rows, in the units of `unit_set`."""

        def convert(cell: float | str | None, quantity: str | None) -> float | str | None:
            if quantity is None or cell is None or isinstance(cell, str):
                return cell
            return float(f"{in_unit_set(cell, quantity, unit_set):.15g}")

        paired = [any(isinstance(row[k], Value) for row in self.rows) for k in range(len(self.columns))]
        lines: list[list[float | str | None]] = [[] for _ in range(len(self.rows) + 1)]
        for k, column in enumerate(self.columns):
            lines[0] += [column.heading(unit_set), "Unit"][: 1 + paired[k]]
            for line, row in zip(lines[1:], self.rows, strict=True):
                cell = row[k]
                number, quantity = cell if isinstance(cell, Value) else (cell, column.quantity)
                line += [convert(number, quantity), unit_of(quantity, unit_set) if quantity else ""][: 1 + paired[k]]
        return lines

    def to_text(self, unit_set: str = "engineering") -> str:
        lines = self.converted(unit_set)
        texts = [[cell_text(cell) for cell in line] for line in lines]
        for k in range(len(lines[0])):
            width = max(len(line[k]) for line in texts)
            numeric = any(isinstance(line[k], int | float) for line in lines)
            for line in texts:
                line[k] = line[k].rjust(width) if numeric else line[k].ljust(width)
        return "\n".join([self.title, *("  ".join(line).rstrip() for line in texts)]).lstrip("\n")

    def to_csv(self, unit_set: str = "engineering", delimiter: str = ",") -> str:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
        for line in self.converted(unit_set):
            writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in line])
        return text.getvalue()


def cell_text(cell: float | str | None) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else format_number(cell)


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


class Series(NamedTuple):
    """`right` puts it on the plot's second y axis; `labels` name its points."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "dashed", "points", "bars"] = "line"
    right: bool = False
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Plot:
    title: str
    x: Column
    y: Column
    series: Sequence[Series]
    y_right: Column | None = None
    log_x: bool = False
    log_y: bool = False
