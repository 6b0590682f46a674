"""One block's parameters, laid out from its declaration."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QScrollArea, QToolButton, QVBoxLayout, QWidget

from ...bank.catalogue import Catalogue
from ...bank.errors import ZirconiaError
from ...engine.chemistry import catalogue_of
from ...engine.parts import Block
from ...engine.specs import spec_states
from ...units.parameters import label_of, spoken
from ..document import Document
from ..theme import plain
from ..widgets.inputs import ComboBox
from ..widgets.labels import MessageLabel, label
from .block_edits import Row, form_rows, set_parameters, starting_value, varied_by_specs
from .fields import Field, field_for

_unfolded: set[tuple[str, str]] = set()  # by block type and group, for as long as the editor runs


class ParameterForm(QWidget):
    """Each entry is one undo step. The fields are made anew only when others come to apply."""

    def __init__(self, document: Document, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self.name = document, name
        self.fields: dict[str, Field] = {}
        self.choosers: dict[str, ComboBox] = {}  # by the specification that each shows
        self.folds: dict[str, QToolButton] = {}
        self.removers: dict[str, QToolButton] = {}
        self._notes: dict[str, MessageLabel] = {}
        self._rows: list[Row] = []
        self._built_for: tuple[object, ...] = ()
        self._awaited: dict[str, str] = {}  # a chosen specification that has no value yet, and the one in force
        self._body = QWidget()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        document.physics_changed.connect(self._plant_changed)
        document.units_changed.connect(self._refresh)
        document.result_changed.connect(self._show_notes)
        self._refresh()

    def go_to(self, parameter: str) -> None:
        """Put the cursor in a parameter's field, or in the one that stands in its place."""
        rows = [row for row in self._rows if row.name == parameter]
        rows += [row for row in self._rows if parameter in row.alternatives]
        if not rows:
            return
        if rows[0].group:
            self.folds[rows[0].group].setChecked(True)
        widget = self.removers[parameter] if rows[0].unused else self.fields[rows[0].name].widget
        widget.setFocus()
        if isinstance(line := widget.focusProxy(), QLineEdit):
            line.selectAll()
        QTimer.singleShot(0, self, self._scroll_to_focus)

    def _scroll_to_focus(self) -> None:
        area = self.parentWidget()
        while area and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if isinstance(area, QScrollArea) and (focused := self.focusWidget()):
            area.ensureWidgetVisible(focused)

    @property
    def _block(self) -> Block:
        return self._document.plant.blocks[self.name]

    def _catalogue(self) -> Catalogue:
        return catalogue_of(self._document.plant)

    def _plant_changed(self) -> None:
        self._awaited = {}
        self._refresh()

    def _refresh(self) -> None:
        plant = self._document.plant
        if self.name not in plant.blocks:
            return
        standing_in = {old: new for new, old in self._awaited.items()}
        rows = [row._replace(name=standing_in.get(row.name, row.name)) for row in form_rows(plant, self.name)]
        wanted = (self._block.type, rows, self._document.unit_set, plant.compounds, plant.mixtures)
        if wanted != self._built_for:
            self._rows, self._built_for = rows, wanted
            self._build()
        for field in self.fields.values():
            field.show(self._block.parameters)
        self._show_notes()

    def _show_notes(self) -> None:
        notes = {new: f"The {spoken(old)} applies until you enter this." for new, old in self._awaited.items()}
        solved = {state.spec.name: state for state in spec_states(self._document.current_result) if state.met}
        for name, key in varied_by_specs(self._document.plant, self.name):
            found = f" to {solved[name].spec.variable.text(solved[name].value)}" if name in solved else ""
            notes[key] = f"Only a first guess: the design spec “{name}” sets it{found}."
        for key, note in self._notes.items():
            note.tell(notes.get(key, ""), "warning")

    def _build(self) -> None:
        focused = QApplication.focusWidget()
        held = [key for key, field in self.fields.items() if focused and field.widget.isAncestorOf(focused)]
        for field in self.fields.values():
            field.blockSignals(True)
        if focused and self._body.isAncestorOf(focused):
            self.setFocus()
        self._body.hide()
        self._body.deleteLater()
        self.fields, self.choosers, self.folds, self.removers, self._notes = {}, {}, {}, {}, {}
        self._body = QWidget()
        column = QVBoxLayout(self._body)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for group in dict.fromkeys(["", *(row.group for row in self._rows)]):
            section = QWidget()
            if group:
                column.addWidget(self._fold(group, section))
            column.addWidget(section)
            grid = QGridLayout(section)
            grid.setContentsMargins(0, 0, 0, 4)
            grid.setVerticalSpacing(4)
            grid.setColumnStretch(1, 1)
            for row in self._rows:
                if row.group == group:
                    self._add_row(grid, row)
            if group and not self.folds[group].isChecked():
                section.hide()
        if not self._rows:
            column.addWidget(label("Nothing to set here.", "muted"))
        self._layout.addWidget(self._body)
        self._body.show()
        if held:
            self.go_to(held[0])

    def _fold(self, group: str, section: QWidget) -> QToolButton:
        key, button = (self._block.type, group), QToolButton()
        button.setProperty("role", "fold")
        button.setCheckable(True)

        def fold(opened: bool) -> None:
            (_unfolded.add if opened else _unfolded.discard)(key)
            button.setText(f"{'▾' if opened else '▸'} {label_of(group)}".replace("&", "&&"))
            if section.parentWidget():
                section.setVisible(opened)

        button.setChecked(key in _unfolded)
        fold(button.isChecked())
        button.toggled.connect(fold)
        self.folds[group] = button
        return button

    def _add_row(self, grid: QGridLayout, row: Row) -> None:
        parameter, line = self._block.declaration.parameter(row.name), grid.rowCount()
        if row.unused:
            remover = self.removers[row.name] = QToolButton()
            remover.setText("Remove")
            remover.clicked.connect(partial(self._remove, row.name))
            grid.addWidget(label(f"{parameter.label} is given but not used.", "warning", wrap=True), line, 0)
            grid.addWidget(remover, line, 1)
            return
        heading = self._chooser(row) if len(row.alternatives) > 1 else label(parameter.label, wrap=True)
        field = self.fields[row.name] = field_for(parameter, self._catalogue, self._document.unit_set, row.clearable)
        field.edited.connect(self._apply)
        self._notes[row.name] = MessageLabel()
        heading.setToolTip(plain(parameter.description))
        if field.wide:
            grid.addWidget(heading, line, 0, 1, 2)
            grid.addWidget(field.widget, line + 1, 0, 1, 2)
        else:
            field.widget.setToolTip(plain(parameter.description))
            grid.addWidget(heading, line, 0)
            grid.addWidget(field.widget, line, 1)
        for message in (field.message, self._notes[row.name]):
            grid.addWidget(message, grid.rowCount(), 0, 1, 2)

    def _chooser(self, row: Row) -> ComboBox:
        box = self.choosers[row.name] = ComboBox()
        box.setAccessibleName("Specification")
        for number, name in enumerate(row.alternatives):
            parameter = self._block.declaration.parameter(name)
            box.addItem(parameter.label, name)
            box.setItemData(number, plain(parameter.description), Qt.ItemDataRole.ToolTipRole)
        box.setCurrentIndex(row.alternatives.index(row.name))
        box.activated.connect(partial(self._specify, row))
        return box

    def _specify(self, row: Row, index: int) -> None:
        document, new, old = self._document, row.alternatives[index], self._awaited.get(row.name, row.name)
        if new == row.name:
            return
        value = starting_value(document.plant, self.name, new, document.current_result, document.unit_set)
        self._awaited = {} if new == old else {new: old}
        if value is not None and new != old:
            self._apply({new: value})
        self._refresh()
        self.go_to(new)

    def _remove(self, key: str, *_: object) -> None:
        self._apply({key: None})

    def _apply(self, values: Mapping[str, Any]) -> None:
        if self.name not in self._document.plant.blocks:
            return
        key = next(iter(values))
        replaced = {self._awaited[key]: None} if key in self._awaited else {}
        field = self.fields.get(key)
        if field:
            field.message.tell()
        try:
            with self._document.edit(f"set {spoken(key)} of {self.name}") as plant:
                set_parameters(plant, self.name, {**replaced, **values})
        except ZirconiaError as error:
            self._refresh()
            if field:
                field.message.tell(str(error))
