"""The canvas with its docks, and what a click in one of them does in the others."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QToolButton, QWidget

from ..engine.result import Message
from .canvas.palette import Palette
from .canvas.view import CanvasView
from .document import Document
from .icons import icon
from .panels.inspector import Inspector
from .panels.results import Results
from .solving import Solving
from .theme import changes
from .widgets.labels import label


class _TitleBar(QWidget):
    """Qt's own has a black close button in either theme."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__(dock)
        self.button = QToolButton()
        self.button.setAutoRaise(True)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.setFixedSize(QSize(18, 18))
        self.button.setToolTip("Hide this panel. The View menu brings it back.")
        self.button.clicked.connect(dock.close)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 1, 4, 0)
        layout.addWidget(label(dock.windowTitle(), "muted"), 1)
        layout.addWidget(self.button)
        changes().changed.connect(self._set_icon)
        self._set_icon()

    def _set_icon(self) -> None:
        self.button.setIcon(icon("close"))


class Workspace(QMainWindow):
    details_wanted = Signal(str)  # a block's name
    specs_wanted = Signal()

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._document = document
        self.canvas, self.block_palette = CanvasView(document), Palette()
        self.inspector, self.results = Inspector(document), Results(document, solving)
        self.setCentralWidget(self.canvas)
        area = Qt.DockWidgetArea
        self.setCorner(Qt.Corner.BottomRightCorner, area.RightDockWidgetArea)
        self.setCorner(Qt.Corner.BottomLeftCorner, area.LeftDockWidgetArea)
        self.docks = {
            "palette": self._dock("Palette", self.block_palette, area.LeftDockWidgetArea),
            "inspector": self._dock("Inspector", self.inspector, area.RightDockWidgetArea),
            "results": self._dock("Results", self.results, area.BottomDockWidgetArea),
        }

        self.block_palette.chosen.connect(self.canvas.add_block)
        self.canvas.selection_changed.connect(self._follow_selection)
        self.canvas.block_activated.connect(self.details_wanted)
        self.canvas.stream_activated.connect(self.show_stream)
        self.inspector.details_wanted.connect(self.details_wanted)
        self.inspector.block_renamed.connect(self.show_block)
        self.inspector.stream_renamed.connect(self.show_stream)
        self.results.stream_chosen.connect(self.show_stream)
        self.results.block_chosen.connect(self.show_block)
        self.results.messages.chosen.connect(self._go_to_message)
        solving.asked_solve_ended.connect(self._show_errors)

    def show_block(self, name: str, parameter: str | None = None) -> None:
        if name in self._document.plant.blocks:
            self.canvas.show_block(name)
            self._reveal("inspector")
            self.inspector.show_block(name, parameter)

    def show_stream(self, name: str) -> None:
        self.canvas.show_stream(name)
        self._reveal("inspector")
        self.inspector.show_stream(name)

    def show_plant(self) -> None:
        self.canvas.editor.scene.choose(())
        self._reveal("inspector")
        self.inspector.show_plant()

    def show_messages(self) -> None:
        self._reveal("results")
        self.results.setCurrentWidget(self.results.messages)

    def _reveal(self, dock: str) -> None:
        self.docks[dock].show()
        self.docks[dock].raise_()

    def _dock(self, title: str, content: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock, feature = QDockWidget(title, self), QDockWidget.DockWidgetFeature
        dock.setObjectName(title)
        dock.setFeatures(feature.DockWidgetClosable | feature.DockWidgetMovable)
        dock.setWidget(content)
        dock.setTitleBarWidget(_TitleBar(dock))
        self.addDockWidget(area, dock)
        return dock

    def _follow_selection(self) -> None:
        plant = self._document.plant
        blocks = [name for name in self.canvas.selected_blocks() if name in plant.blocks]
        streams = [name for name in self.canvas.selected_streams() if name in plant.streams]
        self.results.mark_stream(streams[0] if len(streams) == 1 and not blocks else None)
        if len(blocks) == 1:
            self.inspector.show_block(blocks[0])
        elif len(streams) == 1 and not blocks:
            self.inspector.show_stream(streams[0])
        else:
            self.inspector.show_plant()

    def _go_to_message(self, message: Message) -> None:
        if message.block:
            self.show_block(message.block, message.parameter)
        elif "design spec" in message.message:
            self.specs_wanted.emit()

    def _show_errors(self) -> None:
        result = self._document.current_result
        if result and result.errors:
            self.show_messages()
        elif self.results.currentWidget() is self.results.messages and not self.results.messages.messages:
            self.results.setCurrentWidget(self.results.streams)
