"""Draws a `display.Table`, which can be sorted, copied into a spreadsheet and saved as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QWidget

from ...bank.display import Table, cell_text, inert
from ...bank.errors import ZirconiaError
from ...bank.files import write_atomically
from ..theme import colours, plain
from . import dialogs

Index = QModelIndex | QPersistentModelIndex
Line = Sequence[float | str | None]
_ROOT = QModelIndex()
_WIDEST = 420


def copy_lines(lines: Sequence[Line]) -> None:
    """Put cells on the clipboard as a spreadsheet in the user's locale reads them."""
    point, text = QLocale.system().decimalPoint(), io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for line in lines:
        writer.writerow(
            "" if cell is None else inert(cell) if isinstance(cell, str) else f"{cell:.12g}".replace(".", point)
            for cell in line
        )
    QGuiApplication.clipboard().setText(text.getvalue())


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headings: list[str] = []
        self.lines: Sequence[Line] = []
        self.order: list[int] = []  # the table's row for each row on show
        self.numeric: set[int] = set()  # columns
        self.stale = False

    def text(self, cell: float | str | None) -> str:
        return "…" if self.stale and isinstance(cell, int | float) else cell_text(cell)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != _TEXT:
            return None
        if orientation == Qt.Orientation.Vertical:
            return cell_text(self.lines[self.order[section]][0]) if section < len(self.order) else None
        return self.heading(section) if section < len(self.headings) else None

    def heading(self, column: int) -> str:
        """With the unit on a line of its own, so that more columns fit."""
        return "\n(".join(self.headings[column].split(" (", 1))

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == _TEXT:
            return self.text(self.lines[self.order[index.row()]][index.column()])
        if role == Qt.ItemDataRole.ToolTipRole:  # for text that may be cut short
            cell = self.lines[self.order[index.row()]][index.column()]
            return plain(cell) if isinstance(cell, str) and len(cell) > 14 else None
        if role == _ALIGNMENT:
            return _RIGHT if index.column() in self.numeric else _LEFT
        return QColor(colours().muted) if role == _COLOUR and self.stale else None


_TEXT, _ALIGNMENT, _COLOUR = (
    int(Qt.ItemDataRole.DisplayRole),
    int(Qt.ItemDataRole.TextAlignmentRole),
    int(Qt.ItemDataRole.ForegroundRole),
)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


class TableView(QTableView):
    """`placeholder` shows while there are no rows. Rows are always counted as in the `Table`, however sorted."""

    row_clicked = Signal(int)

    def __init__(
        self,
        table: Table | None = None,
        unit_set: str = "engineering",
        placeholder: str = "",
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.table, self.unit_set, self.placeholder = table, unit_set, placeholder
        self._model, self._pinned = _Model(self), False
        self.setModel(self._model)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sorted)
        self.clicked.connect(self._clicked)
        self.set_table(table)

    def set_table(self, table: Table | None, unit_set: str | None = None) -> None:
        self.table, self.unit_set = table, unit_set or self.unit_set
        headings, *lines = table.converted(self.unit_set) if table else [[]]
        model, texts = self._model, [str(heading) for heading in headings]
        reshaped = texts != model.headings or len(lines) != len(model.lines)
        if reshaped:  # otherwise the selection and the scroll position stay
            model.beginResetModel()
        model.headings, model.lines, model.stale = texts, lines, False
        model.numeric = {k for k in range(len(texts)) if any(isinstance(line[k], int | float) for line in lines)}
        self._sort()
        if reshaped:
            model.endResetModel()
        width = self.fontMetrics().horizontalAdvance
        self.setColumnHidden(0, self._pinned)
        for k in range(self._pinned, len(texts)):
            longest = sorted({cell_text(line[k]) for line in lines[:300]}, key=len)[-12:]
            wanted = min(max(map(width, [*model.heading(k).split("\n"), *longest])) + 20, _WIDEST)
            self.setColumnWidth(k, wanted if reshaped else max(wanted, self.columnWidth(k)))
        if self._pinned:
            names = [width(cell_text(line[0])) + 20 for line in lines]
            self.verticalHeader().setFixedWidth(min(max(names, default=0), _WIDEST // 2))
        self.viewport().update()

    def set_unit_set(self, unit_set: str) -> None:
        stale = self._model.stale
        self.set_table(self.table, unit_set)
        self.set_stale(stale)

    def set_stale(self, stale: bool) -> None:
        """Hide the numbers until the next table. The rest stays, so nothing jumps."""
        self._model.stale = stale
        self.viewport().update()

    def texts(self) -> list[list[str]]:
        """The headings, then the rows, as they show."""
        model = self._model
        return [model.headings, *([model.text(cell) for cell in model.lines[row]] for row in model.order)]

    def pin_names(self) -> None:
        """Keep the first column in view while the others scroll."""
        self._pinned = True
        self.verticalHeader().show()
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().sectionClicked.connect(self._name_clicked)
        self.set_table(self.table)

    def fit_height(self) -> None:
        """Be just tall enough for all rows, as a table inside a scrolling panel should."""
        header = 0 if self.horizontalHeader().isHidden() else self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header + len(self._model.order) * self.verticalHeader().defaultSectionSize() + 2)

    def select_row(self, row: int) -> None:
        across = self.horizontalScrollBar().value()
        self.selectRow(self._model.order.index(row))
        self.horizontalScrollBar().setValue(across)

    def copy(self, everything: bool = False) -> None:
        """The selected cells, or all. Whole columns come with their headings."""
        model, chosen = self._model, [] if everything else self.selectedIndexes()
        rows = sorted({index.row() for index in chosen}) or list(range(len(model.order)))
        columns = sorted({index.column() for index in chosen}) or list(range(len(model.headings)))
        if self._pinned and len(columns) == len(model.headings) - 1:
            columns.insert(0, 0)
        lines: list[Line] = [model.headings] if len(rows) == len(model.order) and len(chosen) != 1 else []
        lines += [model.lines[model.order[row]] for row in rows]
        copy_lines([] if model.stale else [[line[k] for k in columns] for line in lines])

    def save_csv(self) -> None:
        table = self.table
        if table and (path := dialogs.save_path(self, "Save table", f"{table.title or 'table'}.csv", "CSV (*.csv)")):
            try:
                write_atomically(path, "\ufeff" + table.to_csv(self.unit_set))  # Excel needs the mark to read °C
            except ZirconiaError as error:
                dialogs.show_error(self, "The table was not saved", str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", lambda: self.copy())
        menu.addAction("Copy Whole Table", lambda: self.copy(everything=True))
        menu.addAction("Save as CSV…", self.save_csv)
        for action in menu.actions():
            action.setEnabled(bool(self._model.order) and not self._model.stale)
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.order:
            paint_placeholder(self.viewport(), self.placeholder)

    def _clicked(self, index: QModelIndex) -> None:
        self._name_clicked(index.row())

    def _name_clicked(self, row: int) -> None:
        self.row_clicked.emit(self._model.order[row])

    def _sorted(self) -> None:
        self.clearSelection()
        self._sort()
        self.viewport().update()

    def _sort(self) -> None:
        model, header = self._model, self.horizontalHeader()
        column = header.sortIndicatorSection()

        def key(row: int) -> tuple[int, float, str]:
            cell = model.lines[row][column]
            return (2, 0, "") if cell is None else (1, 0, cell.lower()) if isinstance(cell, str) else (0, cell, "")

        model.order = list(range(len(model.lines)))
        if 0 <= column < len(model.headings):
            model.order.sort(key=key, reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder)
        self.verticalHeader().viewport().update()


class WrappingTable(TableView):
    """Its last column takes the width that is left and wraps, so that no source or reason is cut short."""

    def set_table(self, table: Table | None, unit_set: str | None = None) -> None:
        super().set_table(table, unit_set)
        header, width = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        for column, texts in enumerate(zip(*self.texts(), strict=True)):
            last = column == header.count() - 1
            header.setSectionResizeMode(
                column, QHeaderView.ResizeMode.Stretch if last else QHeaderView.ResizeMode.Interactive
            )
            if not last:
                self.setColumnWidth(column, max(map(width, texts)) + 22)
        self.setWordWrap(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resizeRowsToContents()


def paint_placeholder(widget: QWidget, text: str) -> None:
    with QPainter(widget) as painter:
        painter.setPen(QColor(colours().muted))
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(widget.rect().adjusted(12, 0, -12, 0), flags, text)
