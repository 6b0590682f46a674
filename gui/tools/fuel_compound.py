"""The tool that estimates a pure compound from the bank, the user's values and its groups."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView

from ...bank.estimation.groups import LYDERSEN, TABLES, read_groups
from ...bank.estimation.keeping import entries_of
from ...bank.estimation.pure_compound import EXTRAS, RESULTS, estimate_compound
from ...bank.estimation.worksheet import Estimates
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets.entry_table import EntryTable
from ..widgets.inputs import LineEdit
from ..widgets.labels import label
from . import Tool
from .calculator_window import CalculatorWindow, Work
from .fuel_entries import add_to_bank, add_to_project

_SECTIONS = {
    "lydersen": ("Lydersen groups", "For the critical constants. Aromatic carbons are ring =CH- and ring =C<."),
    "luria_benson": ("Luria–Benson groups", "For a hydrocarbon's liquid heat capacity. Neighbours are in brackets."),
    "parachor": ("Parachor groups", "For the surface tension of a hydrogen-bonded liquid."),
}
_CP = {"A": "A", "B": "B, of T", "C": "C, of T²", "D": "D, of T³"}


class GroupTable(EntryTable):
    """Every group of one method, with a count to type beside it."""

    edited = Signal()

    def __init__(self, table: str) -> None:
        super().__init__()
        self.groups, self._table = list(TABLES[table]), table
        self.summary = label(wrap=True)  # the counts, most of which are scrolled out of sight
        self.setColumnCount(2)
        self.setRowCount(len(self.groups))
        self.setHorizontalHeaderLabels(["Group", "Count"])
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().resizeSection(1, 70)
        self.setFixedHeight(self.height_for(10))
        self.setTabKeyNavigation(False)
        for row, group in enumerate(self.groups):
            self.put(row, 0, LYDERSEN[group][0] if table == "lydersen" else group, editable=False, number=False)
            self.put(row, 1, "")
        self.itemChanged.connect(self._typed)
        self.removal_wanted.connect(self._remove)
        self.currentCellChanged.connect(self._to_count)

    def _texts(self, column: int) -> list[str]:
        return [item.text().strip() if (item := self.item(row, column)) else "" for row in range(self.rowCount())]

    def counts(self) -> dict[str, int] | None:
        return read_groups(self._table, {group: n for group, n in zip(self.groups, self._texts(1), strict=True) if n})

    def _typed(self, *_: object) -> None:
        pairs = zip(self._texts(0), self._texts(1), strict=True)
        self.summary.setText(",  ".join(f"{count} × {group}" for group, count in pairs if count))
        self.edited.emit()

    def _to_count(self, row: int, column: int, *_: int) -> None:
        if column == 0:
            self.setCurrentCell(row, 1)

    def _remove(self) -> None:
        for row in self.selected_rows():
            self.put(row, 1, "")
        self._typed()


class CompoundWindow(CalculatorWindow):
    def __init__(self, document: Document, _: str | None = None) -> None:
        super().__init__(document)
        form = self.section("The compound")
        self.search = self.add_name(form, "From the bank", "Empty for a new compound")
        self.formula = self.add_text(form, "Formula", "Empty: from the groups", LineEdit())
        self.smiles = self.add_text(form, "SMILES", "Open chains of C, H and O", LineEdit())
        self.smiles.setToolTip("It tells the Lydersen groups. For rings and other elements, count them below.")
        self.add_field(form, "boiling_point")
        self.add_field(form, "density_20c")
        self.add_field(form, "temperature", "Properties at", value="25 °C")
        self.bonded = self.add_choice(form, "Hydrogen bonds", (("By its groups", None), ("Yes", True), ("No", False)))
        self.groups = {table: GroupTable(table) for table in TABLES}
        for table, editor in self.groups.items():
            title, hint = _SECTIONS[table]
            form = self.section(title, table != "lydersen", hint)
            form.addRow(editor)
            form.addRow(editor.summary)
            editor.edited.connect(self.recalculate)
        form = self.section("Other values that you know", True, "Each is used unless the bank has its own.")
        for name in (*RESULTS, *EXTRAS):
            if name not in self.fields:
                self.add_field(form, name)
        form = self.section("Ideal-gas heat capacity", True, "A + BT + CT² + DT³ in J/(mol K), with T in K.")
        for name, text in _CP.items():
            self.add_field(form, name, text, "number")

        self.properties = self.estimates(
            "Choose a compound of the bank, or give the SMILES or the groups of a new one."
        )
        self.add_tab("Properties", (self.properties, 1))
        self.per_mass, self.name = self.add_per_mass(False), self.add_naming()
        self.add_button("Add to project", partial(self._add, to_bank=False))
        self.add_button("Add to my bank", partial(self._add, to_bank=True), primary=True)
        self.recalculate()

    def _given(self) -> dict[str, Any]:
        given = self.typed((*RESULTS, *EXTRAS)) | {table: editor.counts() for table, editor in self.groups.items()}
        cp, given["smiles"] = self.typed(_CP), self.smiles.text().strip()
        given |= {"formula": self.formula.text().strip(), "cp_constants": cp and [cp.get(name, 0.0) for name in _CP]}
        return {name: value for name, value in given.items() if value or value == 0}

    def _conditions(self) -> dict[str, Any]:
        return self.typed(["temperature"]) | {"hydrogen_bonded": self.bonded.currentData()}

    def prepare(self) -> Work | None:
        name, given = self.search.text().strip(), self._given()
        if not name and not given:
            return None
        found = catalogue_of(self.document.plant).compound(name) if name else None
        return partial(estimate_compound, found, **given, **self._conditions())

    def draw(self, result: Estimates) -> Iterable[str]:
        self.properties.set_table(result.table(self.per_mass.isChecked()))
        return result.warnings

    def _add(self, to_bank: bool) -> str:
        entries = entries_of(self.result, self.name.text())
        return add_to_bank(self, entries) if to_bank else add_to_project(self, self.document, entries)


TOOLS = [Tool("Fuels", "&Estimate a Compound", CompoundWindow, order=20)]
