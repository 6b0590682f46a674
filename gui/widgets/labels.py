"""Labels that never read a user's text as markup."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """`role` is muted, good, warning, error, heading or title."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def sentence(message: str) -> str:
    """An error's text, which is worded to follow a place and a colon, made to stand alone."""
    first = message.partition(" ")[0]
    return message[:1].upper() + message[1:] if first.isalpha() and first.islower() else message


class MessageLabel(QLabel):
    """An error or a warning, which takes no room while there is none."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.hide()

    def tell(self, message: str = "", role: str = "error") -> None:
        set_role(self, role)
        self.setText(sentence(message))
        self.setVisible(bool(message))

    def warn(self, warnings: Iterable[str]) -> None:
        self.tell("\n".join(f"⚠ {sentence(each)}" for each in dict.fromkeys(warnings)), "warning")
