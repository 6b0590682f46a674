"""The window that a double click on a block opens: its parameters beside its results, streams and plots."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QTabWidget, QVBoxLayout, QWidget

from ...bank.display import Cell, Column, Table
from ...bank.quantities import in_unit_set
from ...engine.paths import STREAM_PROPERTIES
from ...engine.result import Run
from ...units.parameters import label_of
from ..document import Document
from ..widgets.inputs import commit_typing
from ..widgets.labels import label
from ..widgets.table_view import TableView
from .block_results import BlockMessages, BlockPlots, BlockResults
from .pages import scrolling
from .parameter_form import ParameterForm

_STATE = ("temperature", "pressure", "molar_flow", "mass_flow", "volume_flow", "vapour_fraction", "enthalpy")
_TRACE = 1e-12


def _port_table(name: str, run: Run, unit_set: str) -> Table:
    """A column for each port, so that what the block does reads from left to right. Already in `unit_set`."""
    ports = {**run.case.inlets, **run.outcome.outlets}
    streams = [None if stream.is_empty else stream for stream in ports.values()]
    rows: list[list[Cell]] = []
    for key in _STATE:
        quantity, idle = STREAM_PROPERTIES[key], 0.0 if key.endswith("flow") else None
        cells = [in_unit_set(getattr(s, key), quantity, unit_set) if s else idle for s in streams]
        rows.append([Column(label_of(key), quantity).heading(unit_set), *cells])
    for i, compound in enumerate(next(iter(ports.values())).thermo.ids):
        shares = [(x if (x := s.composition.item(i)) > _TRACE else 0.0) if s else None for s in streams]
        if any(shares):
            rows.append([f"{compound} (mol %)", *(x and 100 * x for x in shares)])
    return Table(f"Streams of {name}", [Column(""), *(Column(port.replace("_", " ")) for port in ports)], rows)


class BlockDialog(QWidget):
    """It is not modal, and every entry takes effect at once, so there is nothing to confirm."""

    def __init__(self, document: Document, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Dialog)
        self._document, self.name = document, name
        declaration = document.plant.blocks[name].declaration
        self.setWindowTitle(name if name == declaration.label else f"{name} — {declaration.label}")
        self.form, self.results = ParameterForm(document, name), BlockResults(document, name)
        self.plots, self.streams = BlockPlots(document, name), TableView(placeholder="Not solved.")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.plots, "Plots")
        self.tabs.addTab(self.streams, "Streams")
        self._show_streams()

        splitter, plain = QSplitter(), self.tabs.currentWidget() is self.streams
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(scrolling(label("Parameters", "heading"), self.form))
        splitter.addWidget(scrolling(label("Results", "heading"), BlockMessages(document, name), self.results))
        splitter.addWidget(self.tabs)
        splitter.setStretchFactor(2, 1)
        widths = [350, max(self.results.full_width() + 40, 240), 440 if plain else 540]
        splitter.setSizes(widths)
        close = QPushButton("Close")
        close.clicked.connect(self.close)
        footer = QHBoxLayout()
        footer.addWidget(label(declaration.description.replace("`", ""), "muted", wrap=True), 1)
        footer.addWidget(close)
        layout = QVBoxLayout(self)
        layout.addWidget(splitter, 1)
        layout.addLayout(footer)
        self.resize(sum(widths) + 30, 440 if plain else 560)

        document.changed.connect(self._follow)
        document.replaced.connect(self.close)
        document.result_changed.connect(self._show_streams)
        document.units_changed.connect(self._show_streams)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isActiveWindow():
            commit_typing()

    def _follow(self) -> None:
        if self.name not in self._document.plant.blocks:
            self.close()

    def _show_streams(self) -> None:
        document = self._document
        run = document.result.runs.get(self.name) if document.result else None
        self.streams.set_table(_port_table(self.name, run, document.unit_set) if run else None, document.unit_set)
        self.streams.set_stale(document.stale)
        if run:
            self.tabs.setTabVisible(self.tabs.indexOf(self.plots), run.outcome.plots is not tuple)
