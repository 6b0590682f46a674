"""Writes a plant's report in any of its forms. No display is needed."""

from pathlib import Path

from ..bank.errors import ZirconiaError, known_word
from ..bank.files import FilePath, write_atomically
from ..bank.quantities import UNIT_SETS
from ..engine.flowsheet import Flowsheet
from ..engine.provenance import check_result
from ..engine.reports.content import build_report
from ..engine.reports.sheets import SHEET_FORMATS
from ..engine.reports.write import write_report
from ..engine.result import Result

# For a file dialog.
REPORT_FORMATS = {".pdf": "PDF report", ".html": "Web page", ".xlsx": "Excel workbook", ".csv": "CSV tables"}
_PICTURES = (".png", ".svg")


def export_format(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (*REPORT_FORMATS, ".htm", *_PICTURES):
        raise ZirconiaError(f"{path}: the name must end in one of {', '.join((*REPORT_FORMATS, *_PICTURES))}.")
    return suffix


def export_report(plant: Flowsheet, result: Result, path: FilePath, *, unit_set: str = "engineering") -> None:
    """The extension picks the form: .pdf, .html, .xlsx or .csv, or .png or .svg for the diagram alone.

    `result` must be of this plant. If it is not solved, the report says so at its top.
    """
    suffix, unit_set = export_format(path), known_word("unit set", unit_set, UNIT_SETS)
    check_result(plant, result)
    if suffix in SHEET_FORMATS:
        write_report(build_report(plant, result), path, unit_set)
        return
    try:
        from .canvas.export import diagram_svg, export_diagram
        from .report_pdf import report_pdf
    except ImportError as error:
        raise ZirconiaError(f"{path}: drawing needs Qt, which did not load ({error}). XLSX and CSV do not.") from error
    if suffix in _PICTURES:
        export_diagram(plant, path, result, unit_set=unit_set)
        return
    diagram, report = diagram_svg(plant, result, unit_set=unit_set), build_report(plant, result)
    if suffix == ".pdf":
        write_atomically(path, report_pdf(report, unit_set, diagram))
    else:
        write_report(report, path, unit_set, diagram)
