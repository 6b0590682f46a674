"""Qt's line edit, combo box and scroll area, less their habits that surprise in a form."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPlainTextEdit, QScrollArea, QWidget

_MODEL_LABELS = {"van-der-waals": "Van der Waals", "ideal-gas": "Ideal gas", "reference": "Reference equations"}


class LineEdit(QLineEdit):
    """Unless something is being typed in it, Undo and Redo go to the plant."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                event.ignore()
                return True
        return super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 10), super().sizeHint().height())


class ComboBox(QComboBox):
    """Scrolling past it does not change it, and a long entry does not widen the panel."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def minimumSizeHint(self) -> QSize:
        return QSize(80, super().minimumSizeHint().height())


def choice_box(choices: Mapping[str, str]) -> ComboBox:
    """Labels by key. The key is the item's data."""
    box = ComboBox()
    for key, text in choices.items():
        box.addItem(text, key)
    return box


def choose(box: QComboBox, key: object) -> None:
    box.setCurrentIndex(box.findData(key))


def model_label(model: str) -> str:
    return _MODEL_LABELS.get(model, model.title())


def scroll_area(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


def commit_typing() -> None:
    """Take what is half typed in a field, before a command that was given without leaving it."""
    field = QApplication.focusWidget()
    if isinstance(field, QLineEdit | QPlainTextEdit):
        field.clearFocus()
        if field.isVisible():
            field.setFocus()
