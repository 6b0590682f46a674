"""The tool windows and block dialogs that are open beside the main window."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from ..bank.errors import ZirconiaError
from .document import Document
from .panels.block_dialog import BlockDialog
from .tools import Tool
from .widgets import dialogs


class SideWindows(QObject):
    """Asking again for one that is open brings it to the front. `shared` actions keep their keys in all of them."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._windows: dict[Hashable, QWidget] = {}
        self.shared: list[QAction] = []
        self.for_blocks: list[QAction] = []  # a tool may have its own use for these keys

    def open_windows(self) -> list[QWidget]:
        self._windows = {key: each for key, each in self._windows.items() if isValid(each) and not each.isHidden()}
        return list(self._windows.values())

    def open_block(self, name: str) -> None:
        self._open(name, lambda: BlockDialog(self._document, name, self._window))

    def open_tool(self, tool: Tool, subject: str | None = None) -> None:
        title = tool.label.replace("&", "").rstrip("….")

        def create() -> QWidget:
            widget = tool.create(self._document, subject or None)
            size = widget.size() if widget.testAttribute(Qt.WidgetAttribute.WA_Resized) else widget.sizeHint()
            widget.setParent(self._window, Qt.WindowType.Window)
            widget.resize(size)
            widget.setWindowTitle(widget.windowTitle() or title)
            return widget

        try:
            self._open((tool.menu, tool.label, subject or None), create)
        except ZirconiaError as error:
            dialogs.show_error(self._window, title, str(error))

    def close_all(self) -> bool:
        """Returns False if one of them refuses."""
        return all(window.close() for window in self.open_windows())

    def _open(self, key: Hashable, create: Callable[[], QWidget]) -> None:
        self.open_windows()
        if key not in self._windows:
            window = self._windows[key] = create()
            window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            window.addActions(self.shared + self.for_blocks * isinstance(window, BlockDialog))
            window.resize(window.size().boundedTo(self._window.screen().availableSize() * 0.94))
        window = self._windows[key]
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.show()
        window.raise_()
        window.activateWindow()
