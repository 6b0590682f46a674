"""Writes a report in the forms that need no Qt."""

from pathlib import Path

from ...bank.display import Column, Table
from ...bank.errors import known_word
from ...bank.files import FilePath, write_atomically
from ...bank.quantities import UNIT_SETS
from .content import Report
from .page import report_html
from .sheets import write_tables


def write_report(report: Report, path: FilePath, unit_set: str, diagram: str | None = None) -> None:
    """An .html page, with `diagram` as its SVG picture, or an .xlsx or .csv file."""
    unit_set = known_word("unit set", unit_set, UNIT_SETS)
    if Path(path).suffix.lower() in (".html", ".htm"):
        write_atomically(path, report_html(report, unit_set, diagram))
    else:
        head = Table("Status", [Column(report.status[0])], [[line] for line in (report.title, *report.status[1:])])
        write_tables(path, [head, *report.tables], unit_set, "" if report.solved else "NOT SOLVED")
