"""The diagram as an SVG, PNG or PDF file, always on white. No display is needed."""

import os
import re
import sys
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ...bank.errors import ZirconiaError, known_word, located
from ...bank.files import FilePath, write_atomically
from ...engine.flowsheet import Flowsheet
from ...engine.parts import Note
from ...engine.result import Result
from ..theme import LIGHT
from .diagram import Diagram, Readings, note_figure
from .figures import BlockFigure, Figure, Legend, TextFigure
from .geometry import Box
from .labels import DiagramOptions
from .layout import with_positions
from .lettering import FAMILIES

FORMATS = (".svg", ".png", ".pdf")

_DEFAULTS = DiagramOptions()
_DOTS_PER_INCH = 96  # of the drawing's own units
_PNG_SCALE = 300 / _DOTS_PER_INCH
_MAX_PIXELS, _MAX_SIDE = 40e6, 30000


def _start_qt() -> None:
    """Fonts need an application. Windows and macOS have them only on their own platform, which needs no screen."""
    if QApplication.instance() is None:
        native = sys.platform in ("win32", "darwin")
        QApplication(
            ["zirconia"] if native and not os.environ.get("SSH_CONNECTION") else ["zirconia", "-platform", "offscreen"]
        )


class Picture:
    """The diagram for print: with a legend, and with status badges only if the solve failed."""

    def __init__(self, plant: Flowsheet, result: Result | None, options: DiagramOptions, unit_set: str) -> None:
        _start_qt()
        diagram = Diagram(with_positions(plant), Readings(result, False, options, unit_set))
        self._title = plant.title
        self._figures: list[Figure] = [
            replace(figure, status="")
            if isinstance(figure, BlockFigure) and (not result or result.converged)
            else figure
            for figure in diagram.figures.values()
        ]
        box = diagram.box
        footers: list[Legend | TextFigure] = [diagram.legend] if diagram.legend else []
        if result and not result.converged:
            footers.append(note_figure(Note(" ".join(["Not solved.", *map(str, result.errors[:1])]), (0, 0))))
        for footer in footers:
            placed = footer.box.moved((box.left, box.bottom + 16))
            self._figures.append(replace(footer, box=placed))
            box = Box.around((*box.corners, *placed.corners))
        self._box = box.grown(14)
        self._size = QSizeF(self._box.right - self._box.left, self._box.bottom - self._box.top).toSize()

    def _paint(self, device: QPaintDevice, scale: float = 1.0) -> None:
        painter = QPainter(device)
        try:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
            painter.scale(scale, scale)
            painter.fillRect(QRectF(0, 0, self._size.width(), self._size.height()), QColor(LIGHT.base))
            painter.translate(-self._box.left, -self._box.top)
            for figure in self._figures:
                figure.paint(painter, LIGHT)
        finally:
            painter.end()

    def image(self) -> QImage:
        """At 300 dots an inch, or fewer if that would be too large to open."""
        width, height = self._size.width(), self._size.height()
        scale = min(_PNG_SCALE, (_MAX_PIXELS / width / height) ** 0.5, _MAX_SIDE / max(width, height))
        image = QImage(QSize(max(round(width * scale), 1), max(round(height * scale), 1)), QImage.Format.Format_RGB32)
        image.fill(QColor(LIGHT.base))
        self._paint(image, scale)
        image.setDotsPerMeterX(round(scale * _DOTS_PER_INCH / 0.0254))
        image.setDotsPerMeterY(image.dotsPerMeterX())
        return image

    def encoded(self, suffix: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if suffix == ".png":
            writer = QImageWriter(buffer, b"png")
            if not writer.write(self.image()):
                raise ZirconiaError(f"the picture could not be made: {writer.errorString()}.")
        elif suffix == ".pdf":
            pdf = QPdfWriter(buffer)
            pdf.setTitle(self._title)
            pdf.setCreator("Zirconia")
            points = QSizeF(self._size) * (72 / _DOTS_PER_INCH)
            pdf.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
            pdf.setPageMargins(QMarginsF())
            pdf.setResolution(_DOTS_PER_INCH)
            self._paint(pdf)
        else:
            svg = QSvgGenerator()
            svg.setOutputDevice(buffer)
            svg.setTitle(self._title or "Flowsheet")
            svg.setDescription("Drawn with Zirconia")
            svg.setResolution(_DOTS_PER_INCH)
            svg.setSize(self._size)
            svg.setViewBox(QRectF(0, 0, self._size.width(), self._size.height()))
            self._paint(svg)
            return _tidied(bytes(buffer.data().data()).decode()).encode()
        return bytes(buffer.data().data())


def _tidied(svg: str) -> str:
    """Without Qt's many empty groups or letters that XML forbids, and with fonts to fall back on."""
    svg = re.sub(r"<g [^<>]*>\s*</g>\s*|[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", svg)
    return re.sub(r'font-family="[^"]*"', f'font-family="{", ".join(FAMILIES)}, sans-serif"', svg)


def diagram_svg(
    plant: Flowsheet,
    result: Result | None = None,
    *,
    options: DiagramOptions = _DEFAULTS,
    unit_set: str = "engineering",
) -> str:
    """`result`, if given, must be of this plant."""
    return Picture(plant, result, options, unit_set).encoded(".svg").decode()


def export_diagram(
    plant: Flowsheet,
    path: FilePath,
    result: Result | None = None,
    *,
    options: DiagramOptions = _DEFAULTS,
    unit_set: str = "engineering",
) -> None:
    """Write the picture in the form that the extension names. If that fails, an old file stays whole."""
    with located(str(path)):
        suffix = known_word("picture format", Path(path).suffix, FORMATS)
        content = Picture(plant, result, options, unit_set).encoded(suffix)
    write_atomically(path, content)
