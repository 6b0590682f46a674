"""The parts that the inspector's pages and the block dialog share."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from ...bank.errors import ZirconiaError
from ...engine.flowsheet import Flowsheet
from ..document import Document
from ..widgets.inputs import LineEdit, scroll_area
from ..widgets.labels import MessageLabel


def stack(parent: QWidget, *widgets: QWidget) -> None:
    """Lay widgets out from the top down."""
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(8, 6, 8, 8)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()


def scrolling(*widgets: QWidget) -> QScrollArea:
    content = QWidget()
    stack(content, *widgets)
    return scroll_area(content)


class NameEdit(LineEdit):
    """Renames a block or a stream. Its `message` goes under it."""

    renamed = Signal(str)

    def __init__(self, document: Document, name: str, rename: Callable[[Flowsheet, str, str], None]) -> None:
        super().__init__(name)
        self._document, self._name, self._rename = document, name, rename
        self.message = MessageLabel()
        self.setAccessibleName("Name")
        font = self.font()
        font.setBold(True)
        self.setFont(font)
        self.editingFinished.connect(self._commit)

    def _commit(self) -> None:
        new = self.text().strip()
        self.setText(self._name)
        self.message.tell()
        if new == self._name:
            return
        try:
            with self._document.edit(f"rename {self._name}") as plant:
                self._rename(plant, self._name, new)
        except ZirconiaError as error:
            self.message.tell(f"{error} The old name is kept.")
        else:
            self.renamed.emit(new)
