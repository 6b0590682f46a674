"""A heat map of one result over two parameters."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QGuiApplication,
    QImage,
    QLinearGradient,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolTip, QWidget

from ...bank.display import cell_text
from ...bank.kernels.jit import Array
from ...bank.quantities import format_number
from ..theme import colours, plain

_VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_CENTRE, _RIGHT = Qt.AlignmentFlag.AlignCenter, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Cells(NamedTuple):
    """In the units on show. The arrays have a row for each y, from the bottom; a value not known is NaN."""

    headings: tuple[str, str, str]  # of x, y and the values
    x: Sequence[float | str]
    y: Sequence[float | str]
    values: Array
    failures: dict[tuple[int, int], str]  # by row and column
    warnings: dict[tuple[int, int], str]


def _image(cells: Cells, low: float, high: float) -> QImage:
    shares = np.nan_to_num((cells.values[::-1] - low) / (high - low or 1.0))
    stops = np.array([QColor(colour).getRgb() for colour in _VIRIDIS], dtype=float)
    pixels = np.stack([np.interp(shares, np.linspace(0, 1, len(stops)), channel) for channel in stops.T], axis=-1)
    pixels[np.isnan(cells.values[::-1])] = 0
    data = pixels.astype(np.uint8).tobytes()
    return QImage(data, len(cells.x), len(cells.y), 4 * len(cells.x), QImage.Format.Format_RGBA8888).copy()


class HeatMap(QWidget):
    """Cells are of equal size, whatever the spacing of the values. A failed one is crossed, and a warned one dotted."""

    cell_clicked = Signal(int, int)  # row and column

    def __init__(self) -> None:
        super().__init__()
        self.cells: Cells | None = None
        self.setMouseTracking(True)
        self.setMinimumSize(320, 200)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_cells(self, cells: Cells | None) -> None:
        self.cells = cells
        self.update()

    def cell_box(self, row: int, column: int) -> QRectF:
        assert self.cells
        area = self._area()
        width, height = area.width() / len(self.cells.x), area.height() / len(self.cells.y)
        return QRectF(area.left() + column * width, area.bottom() - (row + 1) * height, width, height)

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(96, 34, -100, -52)

    def _cell_at(self, point: QPointF) -> tuple[int, int] | None:
        if not self.cells or not (area := self._area()).contains(point):
            return None
        rows, columns = self.cells.values.shape
        row, column = (area.bottom() - point.y()) / area.height(), (point.x() - area.left()) / area.width()
        return min(int(row * rows), rows - 1), min(int(column * columns), columns - 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (cell := self._cell_at(event.position())):
            self.cell_clicked.emit(*cell)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        cell, text = self._cell_at(event.position()), ""
        if cell and (cells := self.cells):
            value = None if np.isnan(cells.values[cell]) else cells.values.item(cell)
            parts = zip(cells.headings, (cells.x[cell[1]], cells.y[cell[0]], value), strict=True)
            lines = [f"{heading}: {cell_text(x)}" for heading, x in parts if x is not None]
            text = "\n".join([*lines, cells.failures.get(cell) or cells.warnings.get(cell, "")]).strip()
        QToolTip.showText(event.globalPosition().toPoint(), plain(text), self)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy Picture", lambda: QGuiApplication.clipboard().setPixmap(self.grab()))
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            if not (cells := self.cells):
                return
            area, known = self._area(), cells.values[~np.isnan(cells.values)]
            painter.fillRect(area, QColor(colours().window))
            painter.setPen(QColor(colours().text))
            if known.size:
                painter.drawImage(area, _image(cells, float(known.min()), float(known.max())))
                self._paint_scale(painter, float(known.min()), float(known.max()))
            self._paint_axes(painter, cells)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor("black"), 0.6))
            painter.setBrush(QColor("white"))
            for cell in cells.warnings:
                box = self.cell_box(*cell)
                radius = min(box.width() / 4, box.height() / 4, 2.5)
                painter.drawEllipse(box.center(), radius, radius)
            painter.setPen(QColor(colours().error))
            for cell in cells.failures:
                box = self.cell_box(*cell)
                arm, centre = min(box.width(), box.height(), 24) / 3, box.center()
                for slope in (arm, -arm):
                    painter.drawLine(centre - QPointF(arm, slope), centre + QPointF(arm, slope))

    def _paint_axes(self, painter: QPainter, cells: Cells) -> None:
        area = self._area()
        for column in range(0, len(cells.x), int(64 * len(cells.x) / area.width()) + 1):
            x = self.cell_box(0, column).center().x()
            painter.drawText(QRectF(x - 60, area.bottom() + 3, 120, 20), _CENTRE, cell_text(cells.x[column]))
        for row in range(0, len(cells.y), int(26 * len(cells.y) / area.height()) + 1):
            y = self.cell_box(row, 0).center().y()
            painter.drawText(QRectF(22, y - 10, area.left() - 28, 20), _RIGHT, cell_text(cells.y[row]))
        painter.drawText(QRectF(area.left(), area.bottom() + 26, area.width(), 20), _CENTRE, cells.headings[0])
        painter.drawText(QRectF(0, 6, self.width(), 22), _CENTRE, cells.headings[2])
        marks = [words for words, found in (("• warning", cells.warnings), ("× failed", cells.failures)) if found]
        painter.drawText(QRectF(0, area.bottom() + 26, self.width() - 8, 20), _RIGHT, "   ".join(marks))
        painter.rotate(-90)
        painter.drawText(QRectF(-self.height(), 4, self.height(), 20), _CENTRE, cells.headings[1])
        painter.rotate(90)

    def _paint_scale(self, painter: QPainter, low: float, high: float) -> None:
        area = self._area()
        bar = QRectF(area.right() + 14, area.top(), 14, area.height())
        shades = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for k, colour in enumerate(_VIRIDIS):
            shades.setColorAt(k / (len(_VIRIDIS) - 1), QColor(colour))
        painter.fillRect(bar, shades)
        for share in (0, 0.25, 0.5, 0.75, 1):
            box = QRectF(bar.right() + 5, bar.bottom() - share * bar.height() - 10, 70, 20)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, format_number(low + share * (high - low), 4))
