"""A table of compounds and amounts, by mole or by mass."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QSizePolicy, QTableWidgetItem, QToolButton, QVBoxLayout, QWidget

from ...bank.catalogue import Catalogue
from ...bank.compositions import parse_composition
from ...bank.errors import ZirconiaError, located
from ...bank.quantities import format_number, parse_quantity
from ..theme import colours, plain
from .compound_search import CompoundSearch
from .entry_table import EntryTable
from .inputs import ComboBox
from .labels import MessageLabel, label
from .quantity_edit import with_unit
from .table_view import copy_lines

Amounts = dict[str, Any]
_NAME, _AMOUNT, _SHARE, _REMOVE = range(4)


class CompositionEditor(QWidget):
    """`catalogue` gives the compounds and mixtures to choose from: `lambda: catalogue_of(document.plant)`.

    The value is what a fluid point stores, and is always one that `Catalogue.composition` accepts, or None.
    """

    edited = Signal()  # the user changed `value()` or `basis()`

    def __init__(
        self,
        catalogue: Callable[[], Catalogue] = Catalogue,
        value: Mapping[str, Any] | str | None = None,
        basis: str = "mole",
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self._catalogue, self._basis = catalogue, basis
        self._amounts: Amounts = {}
        self._mixture: str | None = None

        self.table, self.search, self.message = EntryTable(), CompoundSearch(catalogue), MessageLabel()
        self.table.setColumnCount(4)
        self.table.setHorizontalHeaderLabels(["Compound", "Amount", "mol %", ""])
        self.table.setTabKeyNavigation(False)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        header = self.table.horizontalHeader()
        header.setMinimumSectionSize(20)
        for column, width in ((_AMOUNT, 88), (_SHARE, 64), (_REMOVE, 22)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, width)
        self.basis_box, self.total = ComboBox(), label(role="muted")
        for name in ("mole", "mass"):
            self.basis_box.addItem(f"By {name}", name)
        self.basis_box.setToolTip("What the amounts count. They need not add up to 1 or 100.")
        self.paste_button = QToolButton()
        self.paste_button.setText("Paste")
        self.paste_button.setToolTip("Replace all with compounds and amounts copied from a spreadsheet")

        self.table.itemChanged.connect(self._typed)
        self.table.cellClicked.connect(self._clicked)
        self.table.pasted.connect(self.paste)
        self.table.copy_wanted.connect(self._copy)
        self.table.removal_wanted.connect(self._remove_selected)
        self.search.chosen.connect(self.add)
        self.search.pasted.connect(self.paste)
        self.basis_box.activated.connect(self._basis_chosen)
        self.paste_button.clicked.connect(self._paste_clipboard)

        footer = QHBoxLayout()
        footer.addWidget(self.basis_box)
        footer.addWidget(self.total, 1)
        footer.addWidget(self.paste_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for widget in (self.table, self.search, self.message):
            layout.addWidget(widget)
        layout.addLayout(footer)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.setFocusProxy(self.search)
        self.set_value(value, basis)

    def value(self) -> Amounts | str | None:
        """Amounts by name as typed, the name of a mixture, or None while no amount is above zero."""
        return self._mixture or (dict(self._amounts) if _total(self._amounts) > 0 else None)

    def basis(self) -> str:
        return self._basis

    def set_value(self, value: Mapping[str, Any] | str | None, basis: str = "mole") -> None:
        self._basis = basis.strip().lower()
        self._mixture = value if isinstance(value, str) else None
        self.message.tell()
        try:
            self._amounts = self._expanded(value) if isinstance(value, str) else dict(value or {})
        except ZirconiaError as error:
            self._amounts = {}
            self.message.tell(str(error))
        self._show()

    def add(self, name: str) -> None:
        """Add a compound and start typing its amount. A mixture replaces everything."""
        catalogue = self._catalogue()
        try:
            parts = list(catalogue.composition(name))
            present = [getattr(catalogue.named(word), "id", word) for word in self._amounts]
        except ZirconiaError as error:
            self.message.tell(str(error))
            return
        if len(parts) > 1:
            self.set_value(name, self._basis)
            self.edited.emit()
            return
        row = present.index(parts[0].id) if parts[0].id in present else len(present)
        if row < len(present) or self._try({**self._amounts, parts[0].id: 0 if _total(self._amounts) else 1}):
            self._edit_amount(row)

    def paste(self, text: str) -> None:
        try:
            with located("nothing was pasted"):
                amounts, basis = parse_composition(text, self._catalogue())
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            self._try(amounts, basis)

    def _expanded(self, mixture: str) -> Amounts:
        parts = self._catalogue().composition(mixture)
        weights = {c.id: x * (c.molar_mass if self._basis == "mass" else 1) for c, x in parts.items()}
        return {name: float(f"{weight / sum(weights.values()):.10g}") for name, weight in weights.items()}

    def _try(self, amounts: Amounts, basis: str | None = None) -> bool:
        before = self.value(), self._basis
        try:
            if any(parse_quantity(amount, "fraction") for amount in amounts.values()):
                self._catalogue().composition(amounts)
        except ZirconiaError as error:
            self._refuse(error)
            return False
        self.set_value(amounts, basis or self._basis)
        if (self.value(), self._basis) != before:
            self.edited.emit()
        return True

    def _refuse(self, error: ZirconiaError) -> None:
        self._show()
        self.message.tell(f"{error} The old value is kept.")

    def _moles(self, name: str, catalogue: Catalogue) -> float:
        molar_mass = sum(x * found.molar_mass for found, x in catalogue.composition(name).items())
        return parse_quantity(self._amounts[name], "fraction") / (molar_mass if self._basis == "mass" else 1)

    def _show(self) -> None:
        catalogue, table = self._catalogue(), self.table
        try:
            moles = {name: self._moles(name, catalogue) for name in self._amounts}
        except ZirconiaError:
            moles = {}
        total = sum(moles.values())
        table.setRowCount(len(self._amounts))
        for row, (name, amount) in enumerate(self._amounts.items()):
            share = format_number(100 * moles[name] / total, 4) if total else ""
            full_name = getattr(catalogue.named(name), "name", "") if moles else ""
            table.blockSignals(True)
            table.put(row, _NAME, name, editable=False, number=False).setToolTip(plain(full_name))
            typed = amount if isinstance(amount, str) else self._amount_text(amount)
            table.put(row, _AMOUNT, typed).setToolTip(plain(str(amount)))
            table.put(row, _SHARE, share, editable=False).setForeground(QColor(colours().muted))
            table.put(row, _REMOVE, "×", editable=False, number=False).setToolTip("Remove")
            table.blockSignals(False)
        table.setFixedHeight(table.height_for(min(max(len(self._amounts), 1), 10)))
        self.basis_box.setCurrentIndex(self.basis_box.findData(self._basis))
        self.total.setText(self._mixture or f"Sum {format_number(_total(self._amounts))}")

    def _amount_text(self, amount: float) -> str:
        """With as many digits as the column has room for. The tooltip has them all."""
        room, width = self.table.columnWidth(_AMOUNT) - 10, self.fontMetrics().horizontalAdvance
        texts = [format_number(amount, digits) for digits in ((5, 3) if self._mixture else (10, 5, 3))]
        return next((text for text in texts if width(text) <= room), texts[-1])

    def _edit_amount(self, row: int) -> None:
        self.table.setFocus()
        self.table.setCurrentCell(row, _AMOUNT)
        if self.table.state() != self.table.State.EditingState and (item := self.table.item(row, _AMOUNT)):
            self.table.editItem(item)

    def _typed(self, item: QTableWidgetItem) -> None:
        try:
            amount = with_unit(item.text().strip() or "0", "")
        except ZirconiaError as error:
            self._refuse(error)
        else:
            self._try({**self._amounts, list(self._amounts)[item.row()]: amount})

    def _clicked(self, row: int, column: int) -> None:
        if column == _REMOVE:
            self._remove({row})
        elif column == _AMOUNT and QGuiApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier:
            self._edit_amount(row)

    def _remove(self, rows: set[int]) -> None:
        self.table.clearSelection()
        self._try({name: x for row, (name, x) in enumerate(self._amounts.items()) if row not in rows})

    def _remove_selected(self) -> None:
        self._remove(self.table.selected_rows())

    def _basis_chosen(self) -> None:
        if self._mixture:
            self.set_value(self._mixture, self.basis_box.currentData())
            self.edited.emit()
        else:
            self._try(self._amounts, self.basis_box.currentData())

    def _paste_clipboard(self) -> None:
        self.paste(QGuiApplication.clipboard().text())

    def _copy(self) -> None:
        copy_lines([("Compound", f"Amount by {self._basis}"), *self._amounts.items()])


def _total(amounts: Amounts) -> float:
    return sum(parse_quantity(amount, "fraction") for amount in amounts.values())
