"""The rows that specs, sweeps and optimisations are put together from. Paths are picked from lists."""

import contextlib
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QToolButton, QVBoxLayout, QWidget

from ...bank.display import Column
from ...bank.errors import ZirconiaError
from ...bank.quantities import parse_either, split_quantity, unit_of
from ...engine import variables
from ...engine.paths import split_path
from ...engine.specs import spec_entries
from ...units.parameters import label_of
from ..document import Document
from ..widgets.inputs import ComboBox
from ..widgets.labels import label
from ..widgets.quantity_edit import QuantityEdit

Choices = Mapping[str, Sequence[str]]


def line(*parts: QWidget | str) -> QHBoxLayout:
    """Fields and the words between them, side by side."""
    layout = QHBoxLayout()
    layout.setSpacing(6)
    for part in parts:
        if isinstance(part, str):
            layout.addWidget(label(part, "muted"))
        else:
            layout.addWidget(part, int(isinstance(part, QuantityEdit | PathPicker)))
    return layout


def _key_label(key: str) -> str:
    name, _, compound = key.partition(".")
    return f"{'Flow' if name == 'flows' else 'Share'} of {compound}" if compound else label_of(name)


def path_label(path: str) -> str:
    """A path in its proper spelling, as words for an axis."""
    if match := re.fullmatch(r"(.+)\.((?:flows|composition)\..+)", path) or re.fullmatch(r"(.+)\.(.+)", path):
        words = _key_label(match[2])
        if match[1] == "summary":
            return words
        return f"{match[1]}: {words[0].lower() + words[1:] if words[1:2].islower() else words}"
    return path


def worded(column: Column) -> Column:
    return column._replace(label=path_label(column.label))


class PathPicker(QWidget):
    """A block, a stream or the summary, and then one of its quantities."""

    picked = Signal()

    def __init__(self, choices: Choices, path: str) -> None:
        super().__init__()
        self._choices = {owner: list(keys) for owner, keys in choices.items()}
        try:
            owner, key, part = split_path(path, choices)
            key = f"{key}.{part}" if part else key
        except ZirconiaError:  # its block has been deleted
            owner, _, key = path.rpartition(".")
        keys = self._choices.setdefault(owner, [])
        key = next((known for known in keys if known.lower() == key.lower()), key)
        keys += [key] * (key not in keys)
        self.owner, self.key = ComboBox(), ComboBox()
        for name in self._choices:
            text = "Whole plant" if name == "summary" else name if name in choices else f"{name} (missing)"
            self.owner.addItem(text, name)
        self.owner.setCurrentIndex(self.owner.findData(owner))
        self._fill(key)
        self.owner.activated.connect(self._owner_picked)
        self.key.activated.connect(self.picked)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for box, share in ((self.owner, 4), (self.key, 5)):
            box.setMaxVisibleItems(25)
            box.setSizeAdjustPolicy(ComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            layout.addWidget(box, share)

    def path(self) -> str:
        return f"{self.owner.currentData()}.{self.key.currentData()}"

    def _fill(self, wanted: str) -> None:
        self.key.clear()
        for key in self._choices[self.owner.currentData()]:
            self.key.addItem(_key_label(key), key)
        self.key.setCurrentIndex(max(self.key.findData(wanted), 0))

    def _owner_picked(self) -> None:
        self._fill(self.key.currentData())
        self.picked.emit()


def first_free(choices: Choices, taken: Collection[str], liked: Sequence[str], kind: str) -> str:
    """A path to start a new row with: one that ends in a `liked` key, if there is one."""
    paths = [f"{owner}.{key}" for owner, keys in choices.items() for key in keys if f"{owner}.{key}" not in taken]
    if not paths:
        raise ZirconiaError(f"the plant has no {'other ' * bool(taken)}{kind}. Add some blocks first.")
    return next((path for key in liked for path in paths if path.endswith(f".{key}")), paths[0])


def free_parameter(document: Document, taken: list[str]) -> str:
    """One for a study to vary, which no design spec sets."""
    taken = taken + [spec["vary"] for spec in spec_entries(document.plant) if spec["enabled"]]
    choices = variables.parameter_choices(document.plant)
    return first_free(choices, taken, ("fuel_utilisation", "flow"), "parameter to vary")


def suggested_bounds(document: Document, path: str) -> list[Any]:
    """A range around the parameter's present value that its block accepts."""
    plant, result = document.plant, document.current_result
    parameter, given = variables.find_parameter(plant, path)[2], plant.get(path)
    quantities = variables.parameter_quantities(plant, path)
    if given is None and result and result.converged:
        given = variables.read_output(plant, result, path)
    given = next(x for x in (given, parameter.default, parameter.suggestion, 1) if x is not None)
    value, quantity = parse_either(given, *quantities)
    value = min(max(value, parameter.minimum), parameter.maximum)
    unit = split_quantity(given)[1] or unit_of(quantity, document.unit_set)
    bounded = quantity == "fraction" and parameter.maximum == 1
    reach = 50.0 if quantity == "temperature" else 0.15 if bounded else 0.3 * abs(value)
    reach = reach or parse_either(f"1 {unit}", quantity)[0]
    least = max(parameter.minimum, (parameter.above + value) / 2, 0 if parameter.kind == "composition" else -1e99)
    ends = max(value - reach, least), min(value + reach, parameter.maximum)
    if parameter.kind == "integer":
        low, high = max(math.ceil(ends[0]), 1), min(max(round(ends[1]), int(value) + 1), parameter.maximum)
        return [min(low, int(high) - 1), int(high)]
    return [variables.rounded(end, quantity, unit) for end in ends]


def present_value(document: Document, path: str) -> float | str:
    """What a result is now, or else a value to overtype."""
    quantity, result, value = variables.output(document.plant, path).quantity or "number", document.current_result, None
    if result and result.converged:
        value = variables.read_output(document.plant, result, path)
    unit = unit_of(quantity, document.unit_set)
    return f"1 {unit}".strip() if value is None else variables.rounded(value, quantity, unit)


class Row(QFrame):
    """`edited` is emitted after each change that the user makes."""

    edited = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.lines = document, QVBoxLayout(self)
        self.lines.setContentsMargins(0, 0, 0, 0)
        self.lines.setSpacing(4)

    def field(self, path: str, value: Any, result: bool, optional: bool = False) -> QuantityEdit:
        edit = QuantityEdit("number", None, self.document.unit_set, optional=optional)
        self.point(edit, path, value, result)
        edit.edited.connect(self.edited)
        return edit

    def point(self, edit: QuantityEdit, path: str, value: Any, result: bool) -> None:
        """Make a field one for this path. If the path's block has gone, the field keeps its value all the same."""
        quantities: Sequence[str] = ()
        with contextlib.suppress(ZirconiaError):
            plant = self.document.plant
            found = [variables.output(plant, path).quantity] if result else variables.parameter_quantities(plant, path)
            if value is not None:
                parse_either(value, *(quantity or "number" for quantity in found or ["number"]))
            quantities = [quantity or "number" for quantity in found]
        edit.set_quantity(quantities or variables.possible_quantities(path, result) or "number", value)


class BoundsRow(Row):
    """A parameter and its two bounds."""

    def __init__(self, document: Document, path: str, between: Sequence[Any]) -> None:
        super().__init__(document)
        self.picker = PathPicker(variables.parameter_choices(document.plant), path)
        self.low, self.high = (self.field(path, bound, result=False) for bound in between)
        self.picker.picked.connect(self._picked)
        self._path, self.bounds = self.picker.path(), QWidget()
        self.bounds.setLayout(layout := line("from", self.low, "to", self.high))
        layout.setContentsMargins(0, 0, 0, 0)
        self.lines.addWidget(self.picker)
        self.lines.addWidget(self.bounds)

    def between(self) -> list[Any]:
        return [self.low.value(), self.high.value()]

    def reset(self) -> None:
        for edit, bound in zip((self.low, self.high), suggested_bounds(self.document, self._path), strict=True):
            self.point(edit, self._path, bound, result=False)

    def _picked(self) -> None:
        if self._path != self.picker.path():
            self._path = self.picker.path()
            with contextlib.suppress(ZirconiaError):  # a missing block was picked again
                self.reset()
            self.edited.emit()


class OutputRow(Row):
    def __init__(self, document: Document, path: str) -> None:
        super().__init__(document)
        self.picker = PathPicker(variables.output_choices(document.plant), path)
        self._path = self.picker.path()
        self.picker.picked.connect(self._picked)
        self.lines.addWidget(self.picker)

    def reset(self) -> None:
        """Called when another result is picked."""

    def _picked(self) -> None:
        if self._path != self.picker.path():
            self._path = self.picker.path()
            with contextlib.suppress(ZirconiaError):
                self.reset()
            self.edited.emit()


AnyRow = TypeVar("AnyRow", bound=Row)


class RowList(QWidget, Generic[AnyRow]):
    """Rows that can be added and removed. `make` gives a new one, or raises to say why it cannot."""

    edited = Signal()
    refused = Signal(str)

    def __init__(self, adding: str, make: Callable[[], AnyRow], least: int = 0, spacing: int = 12) -> None:
        super().__init__()
        self.rows: list[AnyRow] = []
        self.removers: list[QToolButton] = []
        self._make, self._least = make, least
        self.add_button = QPushButton(adding)
        self.add_button.clicked.connect(self._add)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(spacing)
        self._layout.addWidget(self.add_button, 0, Qt.AlignmentFlag.AlignLeft)

    def set_rows(self, rows: Iterable[AnyRow]) -> None:
        for row in list(self.rows):
            self._drop(row)
        for row in rows:
            self._place(row)

    def _place(self, row: AnyRow) -> None:
        holder, remover = QWidget(), QToolButton()
        remover.setText("✕")
        remover.setToolTip("Remove")
        remover.setAutoRaise(True)
        remover.clicked.connect(partial(self._remove, row))
        row.edited.connect(self.edited)
        layout = QGridLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row, 0, 0)
        layout.addWidget(remover, 0, 1, Qt.AlignmentFlag.AlignTop)
        self._layout.insertWidget(len(self.rows), holder)
        self.rows.append(row)
        self.removers.append(remover)
        self._allow_removal()

    def _drop(self, row: AnyRow) -> None:
        row.blockSignals(True)  # a field that loses the focus would commit its typing to the next study
        del self.removers[self.rows.index(row)]
        self.rows.remove(row)
        if holder := row.parentWidget():
            self._layout.removeWidget(holder)
            holder.hide()
            holder.deleteLater()
        self._allow_removal()

    def _allow_removal(self) -> None:
        for remover in self.removers:
            remover.setEnabled(len(self.rows) > self._least)

    def _add(self) -> None:
        try:
            self._place(self._make())
        except ZirconiaError as error:
            self.refused.emit(str(error))
        else:
            self.edited.emit()

    def _remove(self, row: AnyRow, *_: object) -> None:
        self._drop(row)
        self.edited.emit()


def by_path(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for path, value in pairs:
        if path in found:
            raise ZirconiaError(f"{path} is in two rows. Change or remove one.")
        found[path] = value
    return found


def outline(document: Document) -> tuple[Choices, Choices]:
    """All that the pickers list. They are built again when it changes."""
    return variables.parameter_choices(document.plant), variables.output_choices(document.plant)
