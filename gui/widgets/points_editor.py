"""A table of measured points, which are typed, pasted or read from a file."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCursor, QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTableWidgetItem, QToolButton, QVBoxLayout, QWidget

from ...bank.display import Column
from ...bank.errors import ZirconiaError, located
from ...bank.quantities import QUANTITIES, parse_quantity, split_quantity, unit_of
from ...bank.table_reader import Data, Field, parse_table, read_table
from . import dialogs
from .entry_table import EntryTable
from .labels import MessageLabel
from .quantity_edit import Typed, number_text, with_unit
from .table_view import copy_lines


class PointsEditor(QWidget):
    """A bare number is in the unit of its heading, which a click on the heading changes.

    `aliases` gives other headings that a file may use, by column label.
    """

    edited = Signal()  # the user changed `value()`

    def __init__(
        self,
        columns: Sequence[Column],
        value: Sequence[Sequence[Any]] | None = None,
        unit_set: str = "engineering",
        *,
        aliases: dict[str, tuple[str, ...]] | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self._labels, self._aliases = [column.label for column in columns], aliases or {}
        self._quantities = [column.quantity or "number" for column in columns]
        self._units = [unit_of(quantity, unit_set) for quantity in self._quantities]
        self._rows: list[list[Typed]] = []

        self.table, self.message = EntryTable(), MessageLabel()
        self.table.setColumnCount(len(columns))
        self.table.setMinimumHeight(self.table.height_for(6))
        self.table.horizontalHeader().setToolTip("Click a heading to change its unit")
        self.table.horizontalHeader().sectionClicked.connect(self._offer_units)
        self.table.itemChanged.connect(self._typed)
        self.table.pasted.connect(self.paste)
        self.table.copy_wanted.connect(self._copy)
        self.table.removal_wanted.connect(self._remove_selected)
        footer = QHBoxLayout()
        self.buttons: dict[str, QToolButton] = {}
        for text, tip, slot in (
            ("Paste", "Replace all with rows copied from a spreadsheet", self._paste_clipboard),
            ("Read CSV…", "Replace all with the rows of a file", self._read_file),
            ("Remove rows", "Remove the selected rows", self._remove_selected),
        ):
            button = self.buttons[text] = QToolButton()
            button.setText(text)
            button.setToolTip(tip)
            button.clicked.connect(slot)
            footer.addWidget(button)
        footer.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.message)
        layout.addLayout(footer)
        self.setFocusProxy(self.table)
        self.set_value(value)

    def value(self) -> list[list[Typed]]:
        """The complete rows, as a file stores them: text with units, or bare numbers in SI."""
        return [list(row) for row in self._rows if None not in row]

    def si(self) -> list[list[float]]:
        return [list(map(parse_quantity, row, self._quantities)) for row in self.value()]

    def set_value(self, value: Sequence[Sequence[Any]] | None) -> None:
        self._rows = [list(row) for row in value or ()]
        if self._rows:
            self._units = [
                split_quantity(cell)[1] or unit for cell, unit in zip(self._rows[0], self._units, strict=True)
            ]
        self._show()

    def set_unit_set(self, unit_set: str) -> None:
        self._units = [unit_of(quantity, unit_set) for quantity in self._quantities]
        self._show()

    def paste(self, text: str) -> None:
        self._take(partial(parse_table, text), "nothing was pasted")

    def _take(self, read: Callable[[list[Field]], Data], failure: str) -> None:
        columns = list(zip(self._labels, self._quantities, self._units, strict=True))
        fields = [
            Field(name, quantity, self._aliases.get(name) or self._aliases.get(name.lower(), ()), unit)
            for name, quantity, unit in columns
        ]
        try:
            with located(failure):
                data = read(fields)
        except ZirconiaError as error:
            self.message.tell(str(error))
            return
        cells = [
            [with_unit(number_text(x, unit, quantity), unit) for x in data.columns[name]]
            for name, quantity, unit in columns
        ]
        self._change([list(row) for row in zip(*cells, strict=True)])
        try:
            read([field._replace(unit=None) for field in fields])
        except ZirconiaError:
            self.message.tell("Numbers that came with no unit were taken in the units above.", "warning")

    def _change(self, rows: list[list[Typed]]) -> None:
        before, self._rows = self.value(), [row for row in rows if any(cell is not None for cell in row)]
        self._show()
        if self.value() != before:
            self.edited.emit()

    def _headings(self) -> list[str]:
        return [f"{name} ({unit})" if unit else name for name, unit in zip(self._labels, self._units, strict=True)]

    def _text(self, cell: Typed, column: int) -> str:
        quantity = self._quantities[column]
        return "" if cell is None else number_text(parse_quantity(cell, quantity), self._units[column], quantity)

    def _show(self) -> None:
        self.table.setHorizontalHeaderLabels([heading.replace(" (", "\n(") for heading in self._headings()])
        self.table.setRowCount(len(self._rows) + 1)
        rows: list[list[Typed]] = [*self._rows, [None] * len(self._labels)]
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self.table.put(row, column, self._text(cell, column))
        gaps = [number for number, row in enumerate(self._rows, start=1) if None in row]
        self.message.tell(f"Row {gaps[0]} is not used until it is complete." if gaps else "", "warning")

    def _typed(self, item: QTableWidgetItem) -> None:
        rows: list[list[Typed]] = [*map(list, self._rows), [None] * len(self._labels)]
        try:
            cell = with_unit(item.text(), self._units[item.column()]) if item.text().strip() else None
            self._text(cell, item.column())
        except ZirconiaError as error:
            self._show()
            self.message.tell(f"{error} The old value is kept.")
        else:
            rows[item.row()][item.column()] = cell
            self._change(rows)

    def _offer_units(self, column: int) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for unit in dict.fromkeys(QUANTITIES[self._quantities[column]]):
            menu.addAction(unit or "no unit", partial(self._set_unit, column, unit))
        menu.popup(QCursor.pos())

    def _set_unit(self, column: int, unit: str) -> None:
        self._units[column] = unit
        self._show()

    def _remove_selected(self) -> None:
        chosen = self.table.selected_rows()
        self.table.clearSelection()
        self._change([cells for row, cells in enumerate(self._rows) if row not in chosen])

    def _paste_clipboard(self) -> None:
        self.paste(QGuiApplication.clipboard().text())

    def _read_file(self) -> None:
        if path := dialogs.open_path(self, "Read points", "Tables (*.csv *.tsv *.txt);;All files (*)"):
            self._take(partial(read_table, path), "nothing was read")

    def _copy(self) -> None:
        rows = [[float(self._text(cell, k)) for k, cell in enumerate(row)] for row in self.value()]
        copy_lines([self._headings(), *rows])
