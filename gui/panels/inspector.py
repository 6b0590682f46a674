"""The side panel, which shows the selected block or stream, or else the plant."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QToolButton, QWidget

from ...engine.flowsheet import Flowsheet
from ..document import Document
from ..theme import plain
from ..widgets.labels import label
from .block_results import BlockMessages, BlockResults
from .pages import NameEdit, stack
from .parameter_form import ParameterForm
from .plant_page import PlantPage
from .stream_page import StreamPage


class BlockPage(QWidget):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.name, declaration = name, document.plant.blocks[name].declaration
        self.name_edit = NameEdit(document, name, Flowsheet.rename_block)
        kind = label(declaration.label, "muted")
        kind.setToolTip(plain(declaration.description.replace("`", "")))
        self.details = QToolButton()
        self.details.setText("Plots and streams…")
        self.details.setAutoRaise(True)
        self.details.setToolTip("Open the block in a window of its own, as a double click does")
        self.form, self.results = ParameterForm(document, name), BlockResults(document, name)
        self.messages = BlockMessages(document, name)
        # The messages come and go with every solve, so they stand below the fields, which must not move.
        top, middle = _side_by_side(self.name_edit, kind), _side_by_side(label("Results", "heading"), self.details)
        stack(self, top, self.name_edit.message, self.form, middle, self.messages, self.results)


def _side_by_side(wide: QWidget, narrow: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(wide, 1)
    layout.addWidget(narrow)
    return row


class Inspector(QScrollArea):
    block_renamed = Signal(str)
    stream_renamed = Signal(str)
    details_wanted = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setWidgetResizable(True)
        self.setMinimumWidth(300)
        self.page: BlockPage | StreamPage | PlantPage = PlantPage(document)
        self.setWidget(self.page)
        document.changed.connect(self._follow)
        document.replaced.connect(self.show_plant)

    def sizeHint(self) -> QSize:
        return QSize(340, 600)

    def show_plant(self) -> None:
        if not isinstance(self.page, PlantPage):
            self._turn_to(PlantPage(self._document))

    def show_block(self, name: str, parameter: str | None = None) -> None:
        page = self.page
        if not (isinstance(page, BlockPage) and page.name == name):
            page = BlockPage(self._document, name)
            page.name_edit.renamed.connect(self.block_renamed)
            page.details.clicked.connect(self._want_details)
            self._turn_to(page)
        if parameter:
            page.form.go_to(parameter)

    def show_stream(self, name: str) -> None:
        if not (isinstance(self.page, StreamPage) and self.page.name == name):
            page = StreamPage(self._document, name)
            page.name_edit.renamed.connect(self.stream_renamed)
            self._turn_to(page)

    def _want_details(self) -> None:
        if isinstance(self.page, BlockPage):
            self.details_wanted.emit(self.page.name)

    def _turn_to(self, page: BlockPage | StreamPage | PlantPage) -> None:
        old, self.page = self.takeWidget(), page
        old.setParent(self)  # one of its own signals may still be running
        old.hide()
        old.deleteLater()
        self.setWidget(page)

    def _follow(self) -> None:
        plant, page = self._document.plant, self.page
        block_gone = isinstance(page, BlockPage) and page.name not in plant.blocks
        if block_gone or (isinstance(page, StreamPage) and page.drawn and page.name not in plant.streams):
            self.show_plant()
