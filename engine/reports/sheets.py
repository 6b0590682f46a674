"""Tables for a spreadsheet: an XLSX workbook, or one CSV file. A user's text is never a formula."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

from ...bank.display import Column, Table
from ...bank.errors import ZirconiaError
from ...bank.files import FilePath, write_atomically

SHEET_FORMATS = (".xlsx", ".csv")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def workbook(tables: Sequence[Table], unit_set: str, alarm: str = "") -> bytes:
    """A sheet for each table. `alarm` goes in red above every one."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        sheet = book.create_sheet(re.sub(r"[^\w ,-]", " ", table.title)[:31].strip() or "Table")
        lines, top = table.converted(unit_set), 2 if alarm else 1
        if alarm:
            sheet.cell(1, 1, alarm).font = Font(bold=True, color="C8402F")
        for row, line in enumerate(lines, start=top):
            for column, value in enumerate(line, start=1):
                if isinstance(value, str):
                    sheet.cell(row, column, _NOT_XML.sub("", value) or None).data_type = "s"
                else:
                    sheet.cell(row, column, value)
        for column, cells in enumerate(zip(*lines[:200], strict=True), start=1):
            heading = sheet.cell(top, column)
            heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="E8EDF3")
            width = max(len(cell) if isinstance(cell, str) else 9 for cell in cells)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(width + 3, 12), 120)
        sheet.freeze_panes = f"B{top + 1}"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def stacked_csv(tables: Sequence[Table], unit_set: str) -> str:
    """Several tables go one under another, each with its title."""
    if len(tables) == 1:
        return tables[0].to_csv(unit_set)
    return "\n".join(Table("", [Column(table.title)], []).to_csv() + table.to_csv(unit_set) for table in tables)


def sheet_format(path: FilePath) -> str:
    if (suffix := Path(path).suffix.lower()) not in SHEET_FORMATS:
        raise ZirconiaError(f"{path}: the name must end in {' or '.join(SHEET_FORMATS)}.")
    return suffix


def write_tables(path: FilePath, tables: Sequence[Table], unit_set: str, alarm: str = "") -> None:
    if sheet_format(path) == ".xlsx":
        write_atomically(path, workbook(tables, unit_set, alarm))
    else:
        # Without the byte-order mark, Excel misreads the degree sign.
        write_atomically(path, "\ufeff" + stacked_csv(tables, unit_set))
