"""The bank browser: search on the left; on the right a record, or the form that edits one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QHeaderView, QPushButton, QSplitter, QVBoxLayout, QWidget

from ...bank.catalogue import Catalogue, Entry
from ...bank.compositions import import_mixtures
from ...bank.entries import compound_entry, entry_compound, entry_names, is_fraction, lowered
from ...bank.errors import ZirconiaError
from ...bank.search import GROUPS, Hit, hits_table, search
from ...bank.shipped import shipped_compound
from ...bank.user_bank import unused_name
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets import dialogs
from ..widgets.inputs import ComboBox, LineEdit, commit_typing
from ..widgets.labels import MessageLabel, label, sentence
from ..widgets.table_view import TableView
from . import bank_changes as changes
from .bank_editors import CompoundForm, EntryForm, FractionForm, MixtureForm
from .bank_record import RecordPage

_ORIGINS = {"bank": "Zirconia's bank", "own": "My bank", "project": "This project"}


class BankWindow(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.hits: list[Hit] = []
        self.current: Hit | None = None
        self.form: EntryForm | None = None
        self._old: Entry | None = None  # the entry that the form replaces
        self._untouched: dict[str, Any] | None = None
        self._listing = False

        self.search, self.group_box, self.count = LineEdit(), ComboBox(), label(role="muted")
        self.search.setPlaceholderText("Name, formula, CAS or R number")
        self.search.setClearButtonEnabled(True)
        self.search.installEventFilter(self)
        self.group_box.addItem("Everything", None)
        for group, title in GROUPS.items():
            self.group_box.addItem(title, group)
        self.results = TableView(placeholder="Nothing matches.")
        self.results.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.title, self.origin, self.message = label(role="title", wrap=True), label(role="muted"), MessageLabel()
        self.record, self.place_box = RecordPage(document.unit_set), ComboBox()
        for origin in ("own", "project"):
            self.place_box.addItem(f"Keep in {_ORIGINS[origin].lower()}", origin)
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()

        self.search.textChanged.connect(self._searched)
        self.group_box.activated.connect(self._searched)
        self.results.selectionModel().currentRowChanged.connect(self._row_chosen)
        document.physics_changed.connect(self.refresh)
        document.units_changed.connect(self._units_changed)
        document.replaced.connect(self._project_replaced)
        self.resize(1180, 660)
        self.setFocusProxy(self.search)
        self.refresh()

    def _row(self, *items: QWidget | tuple[str, Callable[[], object]] | None) -> QHBoxLayout:
        row = QHBoxLayout()
        for item in items:
            if isinstance(item, tuple):
                button = self.buttons[item[0]] = QPushButton(item[0])
                button.clicked.connect(partial(self._attempt, item[1]))
                row.addWidget(button)
            elif item:
                row.addWidget(item, item in (self.search, self.title))
            else:
                row.addStretch()
        return row

    def _lay_out(self) -> None:
        self.finder, right, splitter = QWidget(), QWidget(), QSplitter()
        left, self._right = QVBoxLayout(self.finder), QVBoxLayout(right)
        left.addLayout(self._row(self.search, self.group_box))
        left.addWidget(self.results, 1)
        new = [("New compound", partial(self._edit, {})), ("New mixture", partial(self._edit, {"composition": {}}))]
        left.addLayout(self._row(*new, ("Import…", self._import), None, self.count))
        self.buttons["Import…"].setToolTip("Add the mixtures of a RealGasMix.txt, or a table of compounds and amounts")
        actions = [("Edit", self._edit_current), ("Edit a copy", self._copy), ("Copy to my bank", self._keep)]
        self._right.addLayout(self._row(self.title, self.origin, *actions, ("Delete", self._delete)))
        self._right.addWidget(self.record, 1)
        self._right.addWidget(self.message)
        self._right.addLayout(self._row(self.place_box, None, ("Save", self._save), ("Cancel", self._leave_form)))
        splitter.addWidget(self.finder)
        splitter.addWidget(right)
        splitter.setSizes([530, 650])
        splitter.setChildrenCollapsible(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def _attempt(self, action: Callable[[], object], *_: object) -> None:
        self.message.tell()
        try:
            action()
        except ZirconiaError as error:
            self.message.tell(sentence(str(error)))

    def _catalogue(self, origin: str) -> Catalogue:
        return catalogue_of(self._document.plant) if origin == "project" else Catalogue()

    def _searched(self) -> None:
        self.message.tell()
        self.current = None
        self.refresh()

    def refresh(self) -> None:
        """List again, staying on the same record if it is still there."""
        arguments = self.search.text()[:200], self._catalogue("project"), self.group_box.currentData()
        try:
            self.hits = search(*arguments)
        except ZirconiaError as error:
            self.hits = search(*arguments, own=False)
            self.message.tell(f"Your own bank is left out. {error}")
        place = [hit[1:4] for hit in self.hits]
        row = place.index(self.current[1:4]) if self.current and self.current[1:4] in place else 0
        self._listing = True
        self.results.set_table(hits_table(self.hits), self._document.unit_set)
        for column in (4, 5):
            self.results.setColumnHidden(column, column == 4 or all(hit.origin == "bank" for hit in self.hits))
        self.results.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.results.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0") * 11)
        self.count.setText(f"{len(self.hits):,} found")
        if self.hits:
            self.results.select_row(row)
        self._listing = False
        self._choose(self.hits[row] if self.hits else None)

    def _row_chosen(self, index: QModelIndex) -> None:
        name, origin = (index.siblingAtColumn(column).data() for column in (0, 5))
        hit = next((hit for hit in self.hits if (hit.name, hit.origin) == (name, origin)), None)
        if hit and hit != self.current and not self._listing:
            self.message.tell()
            self._choose(hit)

    def _choose(self, hit: Hit | None) -> None:
        self.current = hit
        self._arrange()
        if self.form:
            return
        self.title.setText(hit.name if hit else "")
        self.origin.setText(_ORIGINS[hit.origin] if hit else "")
        self.record.clear()
        try:
            entry = changes.entry_of(hit, self._document.plant) if hit else None
            if hit and entry and hit.kind == "mixture":
                self.record.show_mixture(entry, self._catalogue(hit.origin))
            elif hit and (entry or hit.origin == "bank"):
                self.record.show_compound(entry_compound(entry) if entry else shipped_compound(hit.id))
        except ZirconiaError as error:
            self.message.tell(sentence(str(error)))

    def _arrange(self) -> None:
        editing, origin = self.form is not None, self.current.origin if self.current and not self.form else ""
        shown = {"Edit": origin in ("own", "project"), "Edit a copy": bool(origin), "Save": editing, "Cancel": editing}
        shown |= {"Delete": shown["Edit"], "Copy to my bank": origin == "project"}
        for text, visible in shown.items():
            self.buttons[text].setVisible(visible)
        self.place_box.setVisible(editing)
        self.record.setVisible(not editing)
        self.finder.setEnabled(not editing)

    def _current_entry(self) -> Entry:
        assert self.current is not None
        if entry := changes.entry_of(self.current, self._document.plant):
            return entry
        if self.current.origin != "bank":
            raise ZirconiaError(f"{self.current.name!r} is no longer there.")
        return compound_entry(shipped_compound(self.current.id))

    def _edit_current(self) -> None:
        self._edit(self._current_entry(), replacing=True)

    def _copy(self) -> None:
        entry, plant = lowered(self._current_entry()), self._document.plant
        taken = [name for other in (*plant.compounds, *plant.mixtures) for name in entry_names(other)]
        entry.pop("synonyms", None)
        self._edit(entry | {"name": unused_name(entry["name"], taken)})

    def _edit(self, entry: Entry, replacing: bool = False) -> None:
        unit_set, mixture = self._document.unit_set, changes.kind_of(entry) == "mixtures"
        in_project = self.current is not None and self.current.origin == "project" and "name" in lowered(entry)
        self.place_box.setCurrentIndex(int(in_project))
        self.place_box.setEnabled(not replacing)
        if mixture:
            self.form = MixtureForm(entry, lambda: self._catalogue(self.place_box.currentData()))
        else:
            self.form = (FractionForm if is_fraction(entry) else CompoundForm)(entry, unit_set)
        self._old, self._untouched = entry if replacing else None, self._typed()
        self.title.setText(
            f"Edit {entry_names(entry)[0]}" if replacing else f"New {'mixture' if mixture else 'compound'}"
        )
        self.origin.clear()
        self._right.insertWidget(1, self.form, 1)
        self._arrange()
        self.form.setFocus()

    def _typed(self) -> dict[str, Any] | None:
        with suppress(ZirconiaError):
            return self.form.entry() if self.form else None
        return None

    def _save(self) -> None:
        assert self.form is not None
        commit_typing()
        entry, origin, news = self.form.entry(), self.place_box.currentData(), ""
        if missing := self.form.missing():
            raise ZirconiaError(f"still to fill in: {'; '.join(missing)}.")
        if origin == "project":
            changes.change_in_project(self._document, self._old, entry)
        else:
            news = changes.change_in_bank(self._document, self._old, entry)
        self._close_form()
        self._go_to(entry["name"], origin)
        self.message.tell(f"Saved. {news}".strip(), "good")

    def _go_to(self, name: str, origin: str) -> None:
        self.search.clear()
        self.group_box.setCurrentIndex(self.group_box.findData(origin))
        self.current = next((hit for hit in search("", self._catalogue("project"), origin) if hit.name == name), None)
        self.refresh()

    def _leave_form(self) -> bool:
        commit_typing()
        if self.form and self._typed() != self._untouched:
            answer = dialogs.ask(self, "Unsaved entry", "Save what you have typed?", ("Save", "Discard", "Go back"))
            if answer == "Save":
                self._attempt(self._save)
            if answer != "Discard":
                return self.form is None
        self._close_form()
        self.refresh()
        return True

    def _close_form(self) -> None:
        if self.form:
            self.form.hide()
            self.form.deleteLater()
        self.form = None
        self._arrange()
        self.search.setFocus()

    def _delete(self) -> None:
        assert self.current is not None
        entry, name, news = self._current_entry(), self.current.name, ""
        if self.current.origin == "project":
            changes.change_in_project(self._document, entry, None)
        elif dialogs.ask(self, "Delete", f"Delete {name} from your bank for good?", ("Delete", "Cancel")) == "Delete":
            news = changes.change_in_bank(self._document, entry, None)
        else:
            return
        self.refresh()
        self.message.tell(f"Deleted {name}. {news}".strip(), "good")

    def _keep(self) -> None:
        entry = self._current_entry()
        name, twin = entry_names(entry)[0], changes.twin_in_bank(entry)
        question = f"Your bank has a different {name}. Replace it?"
        if twin in (None, entry) or dialogs.ask(self, "Replace", question, ("Replace", "Cancel")) == "Replace":
            changes.copy_to_bank(self._document, entry, replace=twin is not None)
            self.refresh()
            self.message.tell(f"Your bank now has {name}.", "good")

    def _import(self) -> None:
        if path := dialogs.open_path(self, "Import mixtures", "Mixtures (*.txt *.csv *.tsv);;All files (*)"):
            names = import_mixtures(path)
            self._go_to(names[0][1], "own")
            listed = ", ".join(new if new == old else f"{new} (as the name {old} is taken)" for old, new in names[:10])
            self.message.tell(f"Imported {listed}{f' and {len(names) - 10} more' if names[10:] else ''}.", "good")

    def _units_changed(self) -> None:
        self.record.unit_set = self._document.unit_set
        self.record.temperature.set_unit_set(self._document.unit_set)
        self.refresh()

    def _project_replaced(self) -> None:
        if self.form and self.place_box.currentData() == "project":  # what it was editing has gone with the project
            self._old = None
            self.place_box.setEnabled(True)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys move through the list while the cursor stays in the search field."""
        keys = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in keys:
            return QApplication.sendEvent(self.results, event)
        return False

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and not self.form:
            self.refresh()  # another tool may have added to the user's bank
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.form is None or self._leave_form())
