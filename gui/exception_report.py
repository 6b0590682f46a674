"""Shows an unexpected exception, and lets the editor carry on."""

import platform
import sys
import traceback
from collections.abc import Callable
from importlib.metadata import version
from types import TracebackType

import PySide6
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from .widgets.labels import label

_MOST = 20


def versions() -> str:
    parts = (f"Zirconia {version('zirconia')}", f"Python {platform.python_version()}", f"Qt {PySide6.__version__}")
    return ", ".join((*parts, platform.platform()))


class ExceptionReport(QDialog):
    """`hook` is for `sys.excepthook`. `protect` puts unsaved work on disk, and says whether it could."""

    def __init__(self, window: QWidget, protect: Callable[[], bool]) -> None:
        super().__init__(window)
        self._protect = protect
        self._seen: list[str] = []
        self.setWindowTitle("Something went wrong")
        self.advice, self.details = label(wrap=True), QPlainTextEdit()
        self.details.setReadOnly(True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.addButton("Copy report", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (label("Zirconia hit a fault of its own", "title"), self.advice, self.details, buttons):
            layout.addWidget(widget)
        self.resize(680, 420)

    def hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        text = "".join(traceback.format_exception(kind, error, trace))
        if text in self._seen[-_MOST:] and (self.isVisible() or self._seen.count(text) > 2):
            return  # a fault in painting would otherwise bring this back for ever
        self._seen.append(text)
        if sys.stderr:
            sys.stderr.write(text)
        try:
            safe = self._protect()
        except Exception:  # the same fault, perhaps
            safe = False
        work = "Your plant is still open" + (", and a copy of it is safe." if safe else ": save it now.")
        self.advice.setText(f"The last action may not have finished. {work} Please send this with a bug report.")
        self.details.setPlainText("\n".join([versions(), "", *dict.fromkeys(reversed(self._seen[-_MOST:]))]))
        self.show()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
