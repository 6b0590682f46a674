"""One block's status, results and plots, which follow the document's result."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView, QVBoxLayout, QWidget

from ...bank.display import Column, Plot, Table, Value
from ...engine.result import Result
from ..document import Document
from ..widgets.inputs import ComboBox
from ..widgets.labels import MessageLabel, sentence
from ..widgets.plot_view import PlotView
from ..widgets.table_view import TableView
from ..widgets.tasks import TaskRunner

WAITING = "Waiting for a block before it, or in its loop."


class ValueList(TableView):
    """A short table that fits the width of a side panel and shows all of its rows."""

    def __init__(self, headings: bool = False) -> None:
        super().__init__()
        self.horizontalHeader().setVisible(headings)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setShowGrid(False)

    def show_table(self, table: Table, unit_set: str) -> None:
        self.set_table(table, unit_set)
        if table.rows:
            self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.fit_height()

    def full_width(self) -> int:
        """At which no name is cut short."""
        names = [self.fontMetrics().horizontalAdvance(line[0]) for line in self.texts()[1:]]
        return max(names, default=0) + 20 + sum(map(self.columnWidth, range(1, self.model().columnCount())))


class BlockMessages(QWidget):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._name = document, name
        self.errors, self.warnings = MessageLabel(), MessageLabel()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.errors)
        layout.addWidget(self.warnings)
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        result = self._document.current_result or Result()
        unfinished = result.status.get(self._name) == "incomplete"
        errors, warnings = (
            "\n".join(f"{mark} {sentence(each.message)}" for each in messages if each.block == self._name)
            for mark, messages in (("→" if unfinished else "✕", result.errors), ("⚠", result.warnings))
        )
        if unfinished and "Connect a stream" in errors:
            errors += " For a new feed, drag from the blue ring to empty canvas."
        waiting = result.status.get(self._name) == "waiting" and not errors
        self.errors.tell(WAITING if waiting else errors, "muted" if waiting else "warning" if unfinished else "error")
        self.warnings.tell(warnings, "warning")


class BlockResults(ValueList):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._name = document, name
        document.result_changed.connect(self._refresh)
        document.units_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, rows = self._document, []
        if document.result and self._name in document.result.runs:
            values = document.result.blocks[self._name]
            outputs = document.result.runs[self._name].declaration.results
            rows = [(o.label, Value(values[o.name], o.quantity)) for o in outputs if values.get(o.name) is not None]
        self.show_table(Table(self._name, [Column("Result"), Column("Value")], rows), document.unit_set)
        self.set_stale(document.stale)
        if not rows:
            solved = document.current_result and self._name in document.current_result.runs
            self.placeholder = "See its streams." if solved else "Not solved."
            self.setFixedHeight(2 * self.fontMetrics().height())


class BlockPlots(QWidget):
    """Works the plots out in the background, and only while it is in view."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._name = document, name
        self.plots: Sequence[Plot] = ()
        self.chooser, self.view = ComboBox(), PlotView()
        self.chooser.hide()
        self.chooser.activated.connect(self._draw)
        self._runner = TaskRunner(self)
        self._runner.finished.connect(self._arrived)
        self._runner.failed.connect(self._say)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.chooser)
        layout.addWidget(self.view, 1)
        document.result_changed.connect(self._refresh)
        document.units_changed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        result, name = self._document.current_result, self._name
        self._runner.cancel()
        if result is None or name not in result.runs:
            self._say("Plots appear when the block is solved.")
            return
        self._say("Working out the plots…")
        if self.isVisible():
            self._runner.start(lambda task: result.plots(name))

    def _say(self, text: str) -> None:
        self.plots, self.view.placeholder = (), sentence(text)
        self._draw()

    def _arrived(self, plots: Sequence[Plot]) -> None:
        chosen = self.chooser.currentIndex() if len(plots) == self.chooser.count() else 0
        self.chooser.clear()
        self.chooser.addItems([plot.title for plot in plots])
        self.chooser.setCurrentIndex(chosen)
        self.chooser.setVisible(len(plots) > 1)
        self.plots, self.view.placeholder = plots, "This block has no plots with these settings."
        self._draw()

    def _draw(self) -> None:
        self.view.set_plot(self.plots[self.chooser.currentIndex()] if self.plots else None, self._document.unit_set)
