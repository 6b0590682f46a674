"""The tool windows and block dialogs that are open beside the main window."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from ..bank.errors import ZirconiaError
from .document import Document
from .panels.block_dialog import BlockDialog
from .tools import Tool
from .widgets import dialogs

_STEP = 24


def _kept(window: QWidget) -> bool:
    return not window.testAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


class SideWindows(QObject):
    """Asking again for one that is open brings it to the front. `shared` actions keep their keys in all of them."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._windows: dict[Hashable, QWidget] = {}
        self.shared: list[QAction] = []
        self.for_blocks: list[QAction] = []  # a tool may have its own use for these keys

    def open_windows(self) -> list[QWidget]:
        self._windows = {
            key: each for key, each in self._windows.items() if isValid(each) and (_kept(each) or not each.isHidden())
        }
        return [each for each in self._windows.values() if not each.isHidden()]

    def open_block(self, name: str) -> None:
        self._open(name, lambda: BlockDialog(self._document, name, self._window))

    def open_tool(self, tool: Tool, subject: str | None = None) -> None:
        title = tool.label.replace("&", "")

        def create() -> QWidget:
            widget = tool.create(self._document, subject or None)
            size = widget.size() if widget.testAttribute(Qt.WidgetAttribute.WA_Resized) else widget.sizeHint()
            widget.setParent(self._window, Qt.WindowType.Window)
            widget.resize(size)
            widget.setWindowTitle(widget.windowTitle() or title)
            return widget

        try:
            # One that was opened on a stream or a block starts from that item each time.
            self._open((tool.menu, tool.label, subject or None), create, may_keep=not subject)
        except ZirconiaError as error:
            dialogs.show_error(self._window, title, str(error))

    def close_all(self) -> bool:
        """Returns False if one of them refuses."""
        return all(window.close() for window in self.open_windows())

    def _open(self, key: Hashable, create: Callable[[], QWidget], may_keep: bool = False) -> None:
        self.open_windows()
        if key not in self._windows:
            window = create()
            keep = may_keep and getattr(window, "keeps_inputs", False)
            window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, not keep)
            window.addActions(self.shared + self.for_blocks * isinstance(window, BlockDialog))
            self._place(window)
            self._windows[key] = window
        window = self._windows[key]
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.show()
        window.raise_()
        window.activateWindow()

    def _place(self, window: QWidget) -> None:
        """Over the middle of the main window, a step from any others, and wholly on the screen."""
        room, title = self._window.screen().availableGeometry(), self._window.geometry().top() - self._window.y()
        window.resize(window.size().boundedTo(room.size() * 0.94))
        step = _STEP * len(self.open_windows())
        corner = self._window.frameGeometry().center() - window.rect().center() + QPoint(step, step - title // 2)
        x = min(corner.x(), room.right() - window.width())
        y = min(corner.y(), room.bottom() - window.height() - title)
        window.move(max(x, room.left()), max(y, room.top()))
