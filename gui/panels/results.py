"""The tabs under the canvas: streams, block results, messages and convergence."""

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget, QWidget

from ...bank.display import Column, Plot, Series
from ...engine.result import Message, Result
from ...engine.specs import spec_states, spec_table
from ...engine.tables import block_table, stream_table
from .. import theme
from ..document import Document
from ..icons import icon
from ..solving import Solving
from ..widgets.labels import label, sentence
from ..widgets.plot_view import PlotView
from ..widgets.table_view import TableView, paint_placeholder


class MessageList(QListWidget):
    chosen = Signal(object)  # a Message

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self.placeholder = ""
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_result(self, result: Result) -> None:
        self.clear()
        self.messages = [*result.errors, *result.warnings]
        for number, message in enumerate(self.messages):
            text = str(message) if message.block else sentence(message.message)
            self.addItem(QListWidgetItem(icon("error" if number < len(result.errors) else "warning"), text))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText("\n".join(map(str, self.messages)))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.messages:
            paint_placeholder(self.viewport(), self.placeholder)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.messages[self.row(item)])


class Results(QTabWidget):
    stream_chosen = Signal(str)
    block_chosen = Signal(str)

    def __init__(self, document: Document, solving: Solving, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._solving = document, solving
        self._tabled: tuple[Result | None, str] = (None, "")
        self.streams = TableView(placeholder="The streams appear here when the plant is solved.")
        self.blocks = TableView(placeholder="The blocks' results appear here when the plant is solved.")
        self.messages, self.convergence = MessageList(), PlotView()
        self.specs = TableView(placeholder="The design specs appear here when the plant is solved.")
        self.caveat = label(role="warning")
        self.setCornerWidget(self.caveat)
        self.streams.pin_names()
        self.setDocumentMode(True)
        self.addTab(self.streams, "Streams")
        self.addTab(self.blocks, "Blocks")
        self.addTab(self.messages, "Messages")
        self.addTab(self.convergence, "Convergence")
        self.addTab(self.specs, "Design specs")
        self.streams.row_clicked.connect(self._stream_clicked)
        self.blocks.row_clicked.connect(self._block_clicked)
        self._ticker = QTimer(self, interval=250)
        self._ticker.timeout.connect(self._show_convergence)
        for signal in (
            document.result_changed,
            document.physics_changed,
            document.units_changed,
            theme.changes().changed,
        ):
            signal.connect(self._refresh)
        solving.state_changed.connect(self._solving_changed)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(600, 200)

    def mark_stream(self, name: str | None) -> None:
        names = [row[0] for row in self.streams.table.rows] if self.streams.table else []
        if name in names and not self.streams.hasFocus():
            self.streams.select_row(names.index(name))
        elif not self.streams.hasFocus():
            self.streams.clearSelection()

    def _refresh(self) -> None:
        document = self._document
        result, current = document.result if document.plant.blocks else None, document.current_result
        if result is not self._tabled[0] or document.unit_set != self._tabled[1]:
            self._tabled, solved = (result, document.unit_set), result if result and result.streams else None
            self.streams.set_table(stream_table(solved) if solved else None, document.unit_set)
            self.blocks.set_table(block_table(solved) if solved else None, document.unit_set)
            self.setTabVisible(self.indexOf(self.specs), bool(spec_states(result)))
        self.specs.set_table(spec_table(current) if current else None, document.unit_set)
        partial = current and current.streams and not current.converged
        self.caveat.setText("Not solved: partial results " if partial else "")
        self.streams.set_stale(document.stale)
        self.blocks.set_stale(document.stale)
        self.messages.placeholder = "No errors or warnings." if current else "Not solved yet."
        self.messages.show_result(current or Result())
        count, tab = len(self.messages.messages), self.indexOf(self.messages)
        self.setTabText(tab, f"Messages ({count})" if count else "Messages")
        self._show_convergence()

    def _solving_changed(self) -> None:
        if self._solving.busy:
            self._ticker.start()
        else:
            self._ticker.stop()
        self._show_convergence()

    def _show_convergence(self) -> None:
        result, plot = self._document.current_result, None
        residuals = list(self._solving.residuals if self._solving.busy else result.residuals if result else ())
        if residuals:
            x, y = range(1, len(residuals) + 1), [max(residual, 1e-16) for residual in residuals]
            series = [Series("", x, y), Series("", x, y, "points")]
            plot = Plot("", Column("Iteration", "number"), Column("Residual", "number"), series, log_y=True)
        self.convergence.placeholder = (
            "The last solve had no recycle loop to iterate: there is none, or the edit did not affect it."
            if result
            else "Not solved yet."
        )
        self.convergence.set_plot(plot)

    def _stream_clicked(self, row: int) -> None:
        if self.streams.table:
            self.stream_chosen.emit(str(self.streams.table.rows[row][0]))

    def _block_clicked(self, row: int) -> None:
        if self.blocks.table:
            self.block_chosen.emit(str(self.blocks.table.rows[row][0]))
