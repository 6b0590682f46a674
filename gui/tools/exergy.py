"""The energy and exergy window. It follows the plant's result."""

from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from ...bank.display import Plot
from ...bank.errors import ZirconiaError
from ...engine.analysis import Analysis, analyse
from ...engine.reports.charts import chart_svg
from ...engine.studies.stored import analysis_entry, save_study
from ..document import Document
from ..theme import colours
from ..widgets.labels import MessageLabel
from ..widgets.plot_view import PlotView
from ..widgets.quantity_edit import QuantityEdit
from ..widgets.table_view import TableView
from ..widgets.tasks import TaskRunner
from . import Tool
from .study_fields import line


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation)
    for part, _ in parts:
        splitter.addWidget(part)
    splitter.setSizes([size for _, size in parts])
    return splitter


class BarChart(QWidget):
    """The report's own chart, whose bars lie on their side so that any number of names can be read."""

    def __init__(self) -> None:
        super().__init__()
        self.plot: Plot | None = None
        self._unit_set = "engineering"
        self.setMinimumHeight(160)

    def set_plot(self, plot: Plot | None, unit_set: str) -> None:
        self.plot, self._unit_set = plot, unit_set
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            if self.plot and self.plot.series:
                renderer = QSvgRenderer(chart_svg(self.plot, self._unit_set, colours().text).encode())
                renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
                renderer.render(painter, QRectF(self.rect()).adjusted(8, 8, -8, -4))


class ExergyWindow(QWidget):
    def __init__(self, document: Document, subject: str | None = None) -> None:
        super().__init__()
        self._document, self._asked = document, tuple[object, ...]()
        self.analysis: Analysis | None = None
        self.energy, self.balance, self.blocks, self.streams, self.pinch = (TableView() for _ in range(5))
        self.chart, self.curves = BarChart(), PlotView()
        self.tabs, self.message, self.runner = QTabWidget(), MessageLabel(), TaskRunner(self)
        self.settings = {
            "return_temperature": QuantityEdit("temperature", None, document.unit_set),
            "minimum_approach": QuantityEdit("temperature_difference", None, document.unit_set),
        }
        for key, field in self.settings.items():
            field.edited.connect(partial(self._set, key))
        across = Qt.Orientation.Horizontal
        self.tabs.addTab(_split(across, (self.chart, 680), (self.balance, 340)), "Exergy")
        self.tabs.addTab(self.blocks, "Blocks")
        self.tabs.addTab(self.streams, "Streams")
        self.tabs.addTab(self.energy, "Energy and CO2")
        self.tabs.addTab(_split(across, (self.curves, 680), (self.pinch, 340)), "Composite curves")
        useful, approach = self.settings.values()
        useful.setToolTip("Heat counts towards the CHP efficiency only above this temperature")
        approach.setToolTip("The least temperature difference between the composite curves")
        foot = line("Return temperature", useful, "Minimum approach", approach, "Environment: 25 °C and 1 atm")
        foot.insertStretch(4, 2)
        layout = QVBoxLayout(self)
        layout.addWidget(self.message)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(foot)
        self.runner.finished.connect(self._show)
        self.runner.failed.connect(self.message.tell)
        document.changed.connect(self._follow)
        document.result_changed.connect(self._follow)
        document.units_changed.connect(self._redraw)
        self._follow()

    def sizeHint(self) -> QSize:
        return QSize(1060, 700)

    def _set(self, key: str, value: str | float) -> None:
        try:
            with self._document.edit("Change the analysis") as plant:
                save_study(plant, analysis_entry(plant) | {key: value})
        except ZirconiaError as error:
            self.settings[key].set_value(analysis_entry(self._document.plant)[key])
            self.settings[key].refuse(str(error).partition(": ")[2])

    def _follow(self) -> None:
        plant, result = self._document.plant, self._document.current_result
        entry = analysis_entry(plant)
        if self._asked and self._asked[0] is result and self._asked[1] == entry:
            return
        self._asked = result, entry
        for key, field in self.settings.items():
            field.set_value(entry[key])
        self.runner.cancel()
        self._show(None)
        if result and result.converged:
            self.runner.start(lambda task: analyse(plant, result))
        elif result:
            self.message.tell(f"The plant is not solved. {result.errors[0]}")
        else:
            self.message.tell("Solve the plant to see its analysis.", "muted")

    def _redraw(self) -> None:
        for field in self.settings.values():
            field.set_unit_set(self._document.unit_set)
        if self.analysis:
            self._show(self.analysis)

    def _show(self, analysis: Analysis | None) -> None:
        self.analysis, unit_set = analysis, self._document.unit_set
        views = self.energy, self.balance, self.blocks, self.streams, self.pinch
        self.chart.set_plot(analysis.exergy_plot() if analysis else None, unit_set)
        self.curves.set_plot(analysis.composite_plot() if analysis else None, unit_set)
        self.message.warn(analysis.warnings[:5] if analysis else ())
        for view, table in zip(views, analysis.tables() if analysis else (), strict=False):
            view.set_table(table, unit_set)
        for view in views:
            view.set_stale(analysis is None)


TOOLS = [Tool("Studies", "&Energy and Exergy", ExergyWindow, order=40)]
