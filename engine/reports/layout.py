"""A report's tables rearranged for a reader. The spreadsheet forms keep them whole, for sorting and filtering."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...bank.display import Cell, Column, Plot, Table
from .content import Report

_GROUPED = ("Blocks", "Inputs", "Defaults used")


def _streams(table: Table) -> Iterator[Table]:
    """The states, and then the compositions in per cent, blank where a stream has less than a part per million."""
    split = next((k for k, column in enumerate(table.columns) if column.label.startswith("x ")), len(table.columns))
    yield Table("Streams", table.columns[:split], [row[:split] for row in table.rows])
    rows = [
        [row[0], *(round(100 * x, 4) or None if isinstance(x, float) else x for x in row[split:])] for row in table.rows
    ]
    kept = [k for k in range(len(table.columns) - split + 1) if any(row[k] for row in rows)]
    columns = [table.columns[0], *(Column(column.label.removeprefix("x ")) for column in table.columns[split:])]
    if len(kept) > 1:
        yield Table("Compositions (mol %)", [columns[k] for k in kept], [[row[k] for k in kept] for row in rows])


def _inputs(table: Table) -> Iterator[Table]:
    yield replace(table, rows=[row for row in table.rows if row[-1] != "default"])
    yield Table("Defaults used", table.columns[:-1], [row[:-1] for row in table.rows if row[-1] == "default"])


def is_grouped(table: Table) -> bool:
    """Whether its first column names a block on row after row, and so need be printed only where it changes."""
    return table.title in _GROUPED


def printed_sections(report: Report) -> list[Table | Plot]:
    sections: list[Table | Plot] = []
    for section in report.sections:
        if isinstance(section, Plot):
            sections.append(section)
            continue
        if section.columns[0].label == "Stream":
            rows: list[Sequence[Cell]] = [row for row in section.rows if row[0] not in report.repeated_streams]
            section = replace(section, rows=rows)
        rearrange = {"Streams": _streams, "Inputs": _inputs}.get(section.title)
        sections += [table for table in (rearrange(section) if rearrange else [section]) if table.rows]
    return sections
