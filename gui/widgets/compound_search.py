"""A field that finds compounds and named mixtures as one types."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCompleter, QWidget

from ...bank.catalogue import Catalogue
from ...bank.errors import ZirconiaError
from ...bank.search import Hit, search
from .inputs import LineEdit

_MOST = 40


def _line(hit: Hit) -> str:
    other = "mixture" if hit.kind == "mixture" else hit.formula if hit.name.lower() == hit.id.lower() else hit.name
    return f"{hit.id}  ({other})" if other else hit.id


class CompoundSearch(LineEdit):
    chosen = Signal(str)  # a name from the list, or the text as typed if nothing matches
    pasted = Signal(str)  # more than one cell

    def __init__(
        self, catalogue: Callable[[], Catalogue] = Catalogue, parent: QWidget | None = None, *, mixtures: bool = True
    ) -> None:
        super().__init__(parent)
        self._catalogue, self._mixtures = catalogue, mixtures
        self._offers: dict[str, str] = {}
        self._lines = QStringListModel(self)
        self.offers = QCompleter(self._lines, self)
        self.offers.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.offers.setMaxVisibleItems(10)
        self.offers.setWidget(self)
        self.offers.activated.connect(self._take)
        self.textEdited.connect(self._offer)
        self.setPlaceholderText("Add by name, formula or CAS…")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.offers.popup()
        clip = QGuiApplication.clipboard().text() if event.matches(QKeySequence.StandardKey.Paste) else ""
        if "\t" in clip or "\n" in clip.strip():
            self.pasted.emit(clip)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.text().strip():
            index = popup.currentIndex() if popup and popup.isVisible() else QModelIndex()
            self._take(index.data() if index.isValid() else self.text().strip())
        else:
            super().keyPressEvent(event)

    def _offer(self, text: str) -> None:
        find = partial(search, text, self._catalogue(), None if self._mixtures else "compound")
        try:
            hits = find() if text.strip() else []
        except ZirconiaError:  # a damaged file of the user's own must not hide the bank
            hits = find(own=False)
        self._offers, popup = {_line(hit): hit.id for hit in hits[:_MOST]}, self.offers.popup()
        self._lines.setStringList(list(self._offers))
        assert popup is not None
        if self._offers:
            self.offers.complete()
            popup.setCurrentIndex(self.offers.completionModel().index(0, 0))
        else:
            popup.hide()

    def _take(self, line: str) -> None:
        if popup := self.offers.popup():
            popup.hide()
        self.clear()
        self.chosen.emit(self._offers.get(line, line))
