"""A field that finds compounds and named mixtures as one types."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCompleter, QWidget

from ...bank.catalogue import Catalogue, compound, compounds
from .inputs import LineEdit

_MOST = 40


def matches(text: str, catalogue: Catalogue) -> dict[str, str]:
    """Names by the line that offers them: exact matches first, then those that start with `text`."""
    wanted, ranked = text.strip().lower(), []
    for found in map(compound, compounds()):
        words = [word.lower() for word in (found.id, found.name, found.formula, found.cas or "", *found.synonyms)]
        ranks = [(word != wanted) + (not word.startswith(wanted)) for word in words if wanted in word]
        if ranks:
            other = found.formula if found.name.lower() == found.id.lower() else found.name
            ranked.append((min(ranks), found.molar_mass, f"{found.id}  ({other})", found.id))
    return {line: name for _, _, line, name in sorted(ranked)[:_MOST]} if wanted else {}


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
        self._offers, popup = matches(text, self._catalogue()), self.offers.popup()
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
