"""One window for a fluid's state, its tables over a range and its charts."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from ...bank.errors import ZirconiaError
from ...engine.cycles import loop_stream
from ..document import Document
from ..widgets.inputs import scroll_area
from ..widgets.labels import MessageLabel, label
from ..widgets.tasks import TaskRunner
from . import Tool
from .property_inputs import FluidInputs
from .property_pages import Answer, ChartPage, Page, RangePage, StatePage

STATE, TABLES, CHARTS = range(3)


class PropertyWindow(QWidget):
    """Only the page on show is calculated, each time that an input changes."""

    def __init__(self, document: Document, stream: str | None = None, page: int = STATE) -> None:
        super().__init__()
        self.setWindowTitle("Properties")
        self.inputs, self.tabs, self.runner = FluidInputs(document), QTabWidget(), TaskRunner(self)
        self.state_page, self.range_page, self.chart_page = StatePage(), RangePage(document), ChartPage(document)
        self.pages: tuple[Page, ...] = (self.state_page, self.range_page, self.chart_page)
        for one, name in zip(self.pages, ("State", "Tables", "Charts"), strict=True):
            self.tabs.addTab(one, name)
            one.changed.connect(self.refresh)
        self.tabs.setCurrentIndex(page)
        self.message, self.waiting = MessageLabel(), label("", "muted")
        self._notes = scroll_area(self.message)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.tabs.setCornerWidget(self.waiting)
        self.waiting.setMinimumWidth(self.fontMetrics().horizontalAdvance("Calculating… "))
        self._slow = QTimer(self, singleShot=True, interval=250)
        self._slow.timeout.connect(self._say_busy)

        self.inputs.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 39)
        right, layout = QVBoxLayout(), QHBoxLayout(self)
        right.addWidget(self.tabs, 1)
        right.addWidget(self._notes)
        layout.addWidget(self.inputs)
        layout.addSpacing(6)
        layout.addLayout(right, 1)

        self.runner.finished.connect(self._finished)
        self.runner.failed.connect(self._failed)
        self.tabs.currentChanged.connect(self.refresh)
        self.inputs.changed.connect(self.refresh)
        if stream is None and page == CHARTS and document.current_result:
            stream = loop_stream(document.plant, document.current_result)
        self.inputs.follow(stream)
        self.inputs.setFocus()

    def sizeHint(self) -> QSize:
        return QSize(1200, 700)

    def refresh(self) -> None:
        page = self.pages[self.tabs.currentIndex()]
        page.clear(for_good=False)
        self._tell()
        try:
            self.runner.start(page.work(self.inputs.request()))
            self._slow.start()
        except ZirconiaError as error:
            self.runner.cancel()
            self._failed(str(error))

    def _finished(self, answer: Answer) -> None:
        answer.draw()
        self.inputs.last_state = answer.state
        self._tell(warnings=answer.warnings)

    def _failed(self, message: str) -> None:
        self.pages[self.tabs.currentIndex()].clear(for_good=True)
        self._tell(error=message)

    def _say_busy(self) -> None:
        self.waiting.setText("Calculating…" if self.runner.busy else "")

    def _tell(self, error: str = "", warnings: Sequence[str] = ()) -> None:
        self.waiting.setText("")
        if error:
            self.message.tell(error)
        else:
            self.message.warn(warnings)
        self._notes.setVisible(bool(error or warnings))
        wanted = self.message.heightForWidth(self.tabs.width() - 20) + 4
        self._notes.setFixedHeight(max(min(wanted, 6 * self.fontMetrics().lineSpacing()), 0))


TOOLS = (
    Tool("Properties", "Property &Table", partial(PropertyWindow, page=STATE), 10, "Ctrl+Shift+P", "stream"),
    Tool("Properties", "&Saturation, Isobar and Isotherm Tables", partial(PropertyWindow, page=TABLES), 11),
    Tool("Properties", "P-h, T-s and Z &Charts", partial(PropertyWindow, page=CHARTS), 12, subject="stream"),
)
