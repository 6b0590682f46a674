"""Edits the open project's binary parameters, beside the bank's own."""

from itertools import combinations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QTableWidgetItem, QVBoxLayout, QWidget

from ...bank.binaries import binary_source
from ...bank.errors import ZirconiaError, located
from ...bank.models import MODELS
from ...bank.quantities import format_number, parse_quantity
from ...bank.record import Compound
from ...engine.binary_parameters import set_binary_parameter
from ...engine.chemistry import binaries_of, catalogue_of, plant_thermo
from ...engine.solver import read_blocks
from ..document import Document
from ..theme import colours
from ..widgets.compound_search import CompoundSearch
from ..widgets.entry_table import EntryTable
from ..widgets.inputs import choice_box, choose, model_label
from ..widgets.labels import MessageLabel, label
from . import Tool

_OWN = 4  # the column that is edited
_MOST_ROWS = 500
_SOURCES = {"fitted": "fitted to CoolProp", "estimated": "estimated from size", "none": "none"}


class BinaryParameters(QWidget):
    """A row for each pair of the plant's compounds. Each edit is a step that can be undone."""

    def __init__(self, document: Document, subject: str | None = None) -> None:
        super().__init__()
        self.document = document
        self._added: list[str] = []
        self._pairs: list[tuple[Compound, Compound]] = []
        self.model = choice_box({name: model_label(name) for name in MODELS})
        choose(self.model, document.plant.property_model)
        self.filter, self.search = QLineEdit(), CompoundSearch(lambda: catalogue_of(document.plant))
        self.filter.setPlaceholderText("Filter the pairs")
        self.table, self.message, self.note = EntryTable(), MessageLabel(), label(role="muted", wrap=True)
        self.table.setColumnCount(5)
        self.table.setHorizontalHeaderLabels(["Compound", "With", "Bank's kij", "Source", "This project's kij"])
        self.reset_button = QPushButton("&Use the bank's")
        self.reset_button.setToolTip("Remove this project's values from the selected rows")

        top, bottom, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in (label("Model"), self.model, self.filter):
            top.addWidget(widget)
        bottom.addWidget(self.search, 1)
        bottom.addWidget(self.reset_button)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addLayout(bottom)
        layout.addWidget(self.message)
        layout.addWidget(self.note)

        self.model.currentIndexChanged.connect(self._show)
        self.filter.textChanged.connect(self._show)
        self.search.chosen.connect(self._add)
        self.table.itemChanged.connect(self._typed)
        self.table.removal_wanted.connect(self._reset)
        self.reset_button.clicked.connect(self._reset)
        document.physics_changed.connect(self._show)
        self._show()

    def sizeHint(self) -> QSize:
        return QSize(720, 520)

    def _compounds(self) -> list[Compound]:
        plant = self.document.plant
        catalogue, values = catalogue_of(plant), read_blocks(plant)[0]
        fed = any("composition" in given for given in values.values())
        found = list(plant_thermo(plant, values).compounds) if fed else []
        names = sorted({name for pair in binaries_of(plant, self.model.currentData()) for name in pair})
        found += [part for name in (*names, *self._added) for part in catalogue.composition(name)]
        return [one for one in dict.fromkeys(found) if not one.solid]

    def _show(self) -> None:
        plant, model, words = self.document.plant, self.model.currentData(), self.filter.text().lower().split()
        self.message.tell()
        try:
            own, pairs = binaries_of(plant, model), list(combinations(self._compounds(), 2))
        except ZirconiaError as error:
            own, pairs, self._added = {}, [], []
            self.message.tell(str(error))
        pairs = [(a, b) for a, b in pairs if all(w in f"{a.id} {a.name} {b.id} {b.name}".lower() for w in words)]
        self._pairs = pairs[:_MOST_ROWS]
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._pairs))
        for row, (first, second) in enumerate(self._pairs):
            kij, source = binary_source(first, second, model)
            given = own.get(frozenset((first.id, second.id)))
            for column, text in enumerate((first.id, second.id, format_number(kij), _SOURCES[source])):
                item = self.table.put(row, column, text, editable=False, number=column == 2)
                overridden = given is not None and column > 1
                item.setData(Qt.ItemDataRole.ForegroundRole, QColor(colours().muted) if overridden else None)
            self.table.put(row, _OWN, "" if given is None else format_number(given, 10))
        self.table.blockSignals(False)
        note = "Each model takes kij as the factor 1 − kij, so Plöcker's 1.10 for Lee-Kesler is −0.10 here."
        if not pairs and not words:
            note = "Add two compounds above, or give the plant a feed, to see their pairs."
        elif len(pairs) > _MOST_ROWS:
            note += f" The first {_MOST_ROWS} pairs are shown: filter for the others."
        if model != plant.property_model:
            note += f" The plant runs on {model_label(plant.property_model)}, so these values do not change it."
        self.note.setText(note)

    def _add(self, name: str) -> None:
        self._added.append(name)
        self._show()

    def _set(self, values: dict[int, str]) -> None:
        try:
            with self.document.edit("Change binary parameters") as plant:
                for row, text in values.items():
                    first, second = self._pairs[row]
                    with located(f"{first.id} with {second.id}"):
                        kij = parse_quantity(text, "number") if text.strip() else None
                        set_binary_parameter(plant, self.model.currentData(), first.id, second.id, kij)
        except ZirconiaError as error:
            self._show()
            self.message.tell(f"{error} The old value is kept.")

    def _typed(self, item: QTableWidgetItem) -> None:
        self._set({item.row(): item.text()})

    def _reset(self) -> None:
        self._set(dict.fromkeys(self.table.selected_rows(), ""))


TOOLS = (Tool("Properties", "Binary &Parameters", BinaryParameters, 40),)
