"""Draws a `display.Plot`. pyqtgraph is loaded only when the first plot comes into view."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QVBoxLayout, QWidget

from ...bank.display import Column, Plot, Table
from ...bank.errors import ZirconiaError
from ...bank.files import write_atomically
from .. import theme
from . import dialogs
from .table_view import copy_lines, paint_placeholder

if TYPE_CHECKING:
    from .chart import Chart


def plot_table(plot: Plot) -> Table:
    """Two columns for each series."""
    columns, cells = [], []
    for series in plot.series:
        y = plot.y_right if series.right and plot.y_right else plot.y
        columns += [plot.x, Column(f"{series.label}: {y.label}" if series.label else y.label, y.quantity)]
        cells += [series.x, series.y]
    count = max(map(len, cells), default=0)
    return Table(plot.title, columns, [[float(c[k]) if k < len(c) else None for c in cells] for k in range(count)])


class PlotView(QWidget):
    """Drag to pan, scroll to zoom, double-click to see all. `placeholder` shows while there is no plot."""

    clicked = Signal(float, float)  # x and y, in SI
    point_clicked = Signal(int, int)  # the series and the point in it, for a click on or near one

    def __init__(
        self,
        plot: Plot | None = None,
        unit_set: str = "engineering",
        placeholder: str = "",
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.plot, self.unit_set, self.placeholder = plot, unit_set, placeholder
        self.chart: Chart | None = None
        self._drawn = False
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 100)
        theme.changes().changed.connect(self._redraw)

    def set_plot(self, plot: Plot | None, unit_set: str | None = None) -> None:
        self.plot, self.unit_set = plot, unit_set or self.unit_set
        self._redraw()

    def set_unit_set(self, unit_set: str) -> None:
        self.set_plot(self.plot, unit_set)

    def copy_data(self) -> None:
        if self.plot:
            copy_lines(plot_table(self.plot).converted(self.unit_set))

    def save(self) -> None:
        plot = self.plot
        path = plot and dialogs.save_path(self, "Save plot", plot.title or "plot", "Picture (*.png);;Data (*.csv)")
        if not plot or not path:
            return
        try:
            if path.suffix.lower() == ".csv":
                write_atomically(path, "\ufeff" + plot_table(plot).to_csv(self.unit_set))
            else:
                picture = QBuffer()
                self.grab().save(picture, "PNG")
                write_atomically(path, bytes(picture.data().data()))
        except ZirconiaError as error:
            dialogs.show_error(self, "The plot was not saved", str(error))

    def sizeHint(self) -> QSize:
        return QSize(480, 320)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._drawn:
            self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.plot is None:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.colours().base)
            paint_placeholder(self, self.placeholder)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.plot and self.chart:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Show All", self.chart.show_all)
            menu.addAction("Copy Picture", lambda: QGuiApplication.clipboard().setPixmap(self.grab()))
            menu.addAction("Copy Data", self.copy_data)
            menu.addAction("Save As…", self.save)
            menu.popup(event.globalPos())

    def _redraw(self) -> None:
        self._drawn = self.isVisible()
        if not self._drawn:
            return
        if self.plot and not self.chart:
            from .chart import Chart

            self.chart = Chart(self)
            self.chart.clicked.connect(self.clicked)
            self.chart.point_clicked.connect(self.point_clicked)
            self._layout.addWidget(self.chart)
        if self.chart:
            self.chart.setVisible(self.plot is not None)
            if self.plot:
                self.chart.draw(self.plot, self.unit_set)
        self.update()
