"""A field for each kind of parameter, all with one interface."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QToolButton, QVBoxLayout, QWidget

from ...bank.catalogue import Catalogue
from ...bank.errors import ZirconiaError
from ...units.parameters import Parameter
from ...units.points import ALIASES
from ..widgets.composition_editor import CompositionEditor
from ..widgets.compound_search import CompoundSearch
from ..widgets.inputs import ComboBox
from ..widgets.labels import MessageLabel
from ..widgets.points_editor import PointsEditor
from ..widgets.quantity_edit import FLOW, QuantityEdit

Given = Mapping[str, Any]


class Field(QObject):
    """`edited` carries the parameters to set, by name. A `wide` field goes under its label."""

    edited = Signal(object)
    wide = False

    def __init__(self, parameter: Parameter, catalogue: Callable[[], Catalogue], unit_set: str, clearable: bool):
        super().__init__()
        self.parameter, self.catalogue, self.unit_set, self.clearable = parameter, catalogue, unit_set, clearable
        self.message = MessageLabel()
        self.widget = self.build()
        self.widget.setAccessibleName(parameter.label)
        self.setParent(self.widget)

    def build(self) -> QWidget:
        raise NotImplementedError

    def show(self, given: Given) -> None:
        raise NotImplementedError

    def send(self, value: Any) -> None:
        self.edited.emit({self.parameter.name: value})

    def in_force(self, given: Given) -> Any:
        value = given.get(self.parameter.name, self.parameter.default)
        return None if value is None else self.parameter.read(value, self.catalogue())


class NumberField(Field):
    def build(self) -> QWidget:
        kind = self.parameter.kind
        quantity = FLOW if kind == "flow" else "number" if kind == "integer" else kind
        self.edit = QuantityEdit(quantity, None, self.unit_set, optional=self.clearable, check=self._check)
        self.edit.set_placeholder(self.parameter.default)
        if self.parameter.optional and self.parameter.default is None:
            self.edit.empty_text = "optional"
        self.edit.set_value(None)
        self.edit.edited.connect(self.send)
        self.message = self.edit.message
        return self.edit

    def show(self, given: Given) -> None:
        value = given.get(self.parameter.name)
        if value != self.edit.value():  # so what has just been typed stays as it was typed
            self.edit.set_value(value)
            self.edit.leave_other_sets()
        elif value is None and not self.edit.line.isModified():
            self.edit.leave_other_sets()

    def _check(self, value: str | float) -> None:
        self.parameter.read(value, self.catalogue())


class ChoiceField(Field):
    def build(self) -> QWidget:
        self.box = ComboBox()
        if self.parameter.optional and self.parameter.default is None:
            self.box.addItem("none", None)
        for choice in self.parameter.choices:
            self.box.addItem(choice, choice)
        self.box.activated.connect(self._chosen)
        return self.box

    def show(self, given: Given) -> None:
        self._shown = self.in_force(given)
        self.box.setCurrentIndex(self.box.findText(self._shown or "none"))

    def _chosen(self) -> None:
        if self.box.currentData() != self._shown:
            self.send(self.box.currentData())


class BooleanField(Field):
    def build(self) -> QWidget:
        self.box = QCheckBox()
        self.box.clicked.connect(self._clicked)
        return self.box

    def show(self, given: Given) -> None:
        self.box.setChecked(bool(self.in_force(given)))

    def _clicked(self) -> None:
        self.send(self.box.isChecked())


class CompositionField(Field):
    wide = True

    def build(self) -> QWidget:
        self.editor = CompositionEditor(self.catalogue)
        self.editor.edited.connect(self._edited)
        self._basis = "mole"
        return self.editor

    def show(self, given: Given) -> None:
        value, self._basis = given.get(self.parameter.name), str(given.get("basis", "mole")).strip().lower()
        if (value, self._basis) != (self.editor.value(), self.editor.basis()):
            self.editor.set_value(value, self._basis)

    def _edited(self) -> None:
        basis = {"basis": self.editor.basis()} if self.editor.basis() != self._basis else {}
        self.edited.emit({self.parameter.name: self.editor.value(), **basis})


class CompoundsField(Field):
    wide = True

    def build(self) -> QWidget:
        self._names: list[str] = []
        self.buttons: list[QToolButton] = []
        self.search, widget = CompoundSearch(self.catalogue, mixtures=False), QWidget()
        self.search.chosen.connect(self._add)
        self._layout = _column(widget, self.search)
        widget.setFocusProxy(self.search)
        return widget

    def show(self, given: Given) -> None:
        value = given.get(self.parameter.name, self.parameter.default) or []
        names = [value] if isinstance(value, str) else list(value)
        if names == self._names:
            return
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self._names, self.buttons = names, [QToolButton() for _ in names]
        for name, button in zip(names, self.buttons, strict=True):
            button.setText(f"{name.replace('&', '&&')}  ×")
            button.setToolTip("Remove")
            button.clicked.connect(partial(self._remove, name))
            self._layout.addWidget(button)

    def _add(self, name: str) -> None:
        try:
            found = self.catalogue().compound(name).id
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            self.send(list(dict.fromkeys([*self._names, found])))

    def _remove(self, name: str, *_: object) -> None:
        self.send([other for other in self._names if other != name] or None)


class PointsField(Field):
    """A table of points, or one of the parameter's named sets of them."""

    wide = True

    def build(self) -> QWidget:
        self.box, widget = ComboBox(), QWidget()
        self.box.addItems(["My own points", *self.parameter.choices])
        self.box.activated.connect(self._chosen)
        self.editor = PointsEditor(self.parameter.columns, None, self.unit_set, aliases=ALIASES)
        self.editor.edited.connect(self._edited)
        _column(widget, self.box, self.editor)
        self.box.setVisible(bool(self.parameter.choices))
        widget.setFocusProxy(self.editor)
        self._shown: Any = None
        return widget

    def show(self, given: Given) -> None:
        value = given.get(self.parameter.name, self.parameter.default)
        if value == self._shown:
            return
        self._shown, named = value, isinstance(value, str)
        self.box.setCurrentIndex(self.box.findText(self.in_force(given)) if named else 0)
        self.editor.setVisible(not named)
        if not named and (value or []) != self.editor.value():
            self.editor.set_value(value)

    def _chosen(self, index: int) -> None:
        self.editor.setVisible(index == 0)
        if index:
            self.send(self.box.currentText())
        elif self.editor.value():
            self._edited()
        elif isinstance(self._shown, str):
            self.message.tell(f"“{self._shown}” applies until you enter points.", "muted")

    def _edited(self) -> None:
        self.send(self.editor.value() or None)


def _column(parent: QWidget, *widgets: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


_BY_KIND: dict[str, type[Field]] = {
    "choice": ChoiceField,
    "boolean": BooleanField,
    "composition": CompositionField,
    "compounds": CompoundsField,
    "points": PointsField,
}


def field_for(parameter: Parameter, catalogue: Callable[[], Catalogue], unit_set: str, clearable: bool) -> Field:
    return _BY_KIND.get(parameter.kind, NumberField)(parameter, catalogue, unit_set, clearable)
