"""The window that a double click on a block opens: its parameters beside its results, streams and plots."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QTabWidget, QVBoxLayout, QWidget

from ...bank.display import Cell, Column, Table
from ...engine.paths import STREAM_PROPERTIES
from ...units.parameters import label_of
from ..document import Document
from ..widgets.inputs import commit_typing
from ..widgets.labels import label
from ..widgets.table_view import TableView
from .block_results import BlockMessages, BlockPlots, BlockResults
from .pages import scrolling
from .parameter_form import ParameterForm

_STATE = ("temperature", "pressure", "molar_flow", "mass_flow", "vapour_fraction")


class BlockDialog(QWidget):
    """It is not modal, and every entry takes effect at once, so there is nothing to confirm."""

    def __init__(self, document: Document, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Dialog)
        self._document, self.name = document, name
        declaration = document.plant.blocks[name].declaration
        self.setWindowTitle(f"{name} — {declaration.label}")
        self.form, self.results = ParameterForm(document, name), BlockResults(document, name)
        self.plots, self.streams = BlockPlots(document, name), TableView(placeholder="Not solved.")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.plots, "Plots")
        self.tabs.addTab(self.streams, "Streams")
        run = document.result.runs.get(name) if document.result else None
        if run and run.outcome.plots is tuple:
            self.tabs.setCurrentWidget(self.streams)

        splitter = QSplitter()
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(scrolling(label("Parameters", "heading"), self.form))
        splitter.addWidget(scrolling(label("Results", "heading"), BlockMessages(document, name), self.results))
        splitter.addWidget(self.tabs)
        splitter.setStretchFactor(2, 1)
        splitter.setSizes([350, 300, 470])
        close = QPushButton("Close")
        close.clicked.connect(self.close)
        footer = QHBoxLayout()
        footer.addWidget(label(declaration.description.replace("`", ""), "muted", wrap=True), 1)
        footer.addWidget(close)
        layout = QVBoxLayout(self)
        layout.addWidget(splitter, 1)
        layout.addLayout(footer)
        self.resize(1140, 540)

        document.changed.connect(self._follow)
        document.replaced.connect(self.close)
        document.result_changed.connect(self._show_streams)
        document.units_changed.connect(self._show_streams)
        self._show_streams()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()

    def _follow(self) -> None:
        if self.name not in self._document.plant.blocks:
            self.close()

    def _show_streams(self) -> None:
        document, table = self._document, None
        if run := document.result and document.result.runs.get(self.name):
            ports = {**run.case.inlets, **run.outcome.outlets}
            columns = [Column("Port"), *(Column(label_of(key), STREAM_PROPERTIES[key]) for key in _STATE)]
            rows: list[list[Cell]] = [[port, *(getattr(s, key) for key in _STATE)] for port, s in ports.items()]
            table = Table(f"Streams of {self.name}", columns, rows)
        self.streams.set_table(table, document.unit_set)
        self.streams.set_stale(document.stale)
