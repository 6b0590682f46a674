"""A field for a number with a unit."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QMenu, QToolButton, QWidget

from ...bank.errors import ZirconiaError
from ...bank.quantities import QUANTITIES, UNIT_SETS, format_number, from_si, parse_either, split_quantity, unit_of
from ..theme import plain
from .inputs import LineEdit
from .labels import MessageLabel, set_role

FLOW = ("molar_flow", "mass_flow", "volume_flow")

Typed = str | float | None


def number_text(value: float, unit: str, quantity: str, digits: int = 10) -> str:
    """An SI value as a number in `unit`, without the rounding noise of the conversion."""
    number = from_si(value, unit, quantity)
    offset = from_si(0.0, unit, quantity) != 0
    return format_number(round(number, 9) if offset else number, digits)


def with_unit(text: str, unit: str) -> str | float:
    """What to store for typed text. A bare number takes `unit`, and stays a number if there is none."""
    number, own = split_quantity(text)
    if own:
        return text.strip()
    return f"{text.strip()} {unit}" if unit else int(number) if number.is_integer() else number


def _signed(unit: str) -> str:
    return re.sub(r"^deg(?=[CFR]$)", "°", unit)


def _units_of(unit_set: str) -> set[str]:
    return {unit_of(quantity, unit_set) for quantity in QUANTITIES}


class QuantityEdit(QWidget):
    """A bare number means the unit on the button; any unit of the quantity may be typed after it.

    `quantity` is a key of `QUANTITIES`, or several, such as `FLOW`. `check` gets each new value as it would be
    stored, and refuses it by raising a ZirconiaError. A refused entry is explained, and the old value kept.
    """

    edited = Signal(object)  # the new `value()`, after the user changed it

    def __init__(
        self,
        quantity: str | Sequence[str],
        value: Typed = None,
        unit_set: str = "engineering",
        *,
        optional: bool = False,
        check: Callable[[str | float], object] | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.optional, self.check = optional, check
        self._quantities: tuple[str, ...] = (quantity,) if isinstance(quantity, str) else tuple(quantity)
        self._unit_set, self._unit = unit_set, ""
        self._blank_unit = ""
        self._value: Typed = None
        self._placeholder: Typed = None
        self.empty_text = ""  # shows while there is neither a value nor a default

        self.line, self.unit_button, self.message = LineEdit(), QToolButton(), MessageLabel()
        self.line.installEventFilter(self)
        self.line.editingFinished.connect(self.commit)
        self.line.returnPressed.connect(self._entered)
        self.line.textEdited.connect(self._typing)
        # As the line's own popup it does not end the typing, so a number and then a unit make one entry.
        self.unit_menu = QMenu(self.line)
        self.unit_menu.aboutToShow.connect(self._fill_menu)
        self.unit_button.setMenu(self.unit_menu)
        self.unit_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.unit_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.unit_button.setAutoRaise(True)
        self.unit_button.setProperty("role", "unit")
        self.unit_button.setMinimumWidth(self.fontMetrics().horizontalAdvance("kmol/h") + 24)
        self.unit_button.setToolTip("Choose another unit, or type one after the number")
        self.setFocusProxy(self.line)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.line, 0, 0)
        layout.addWidget(self.unit_button, 0, 1)
        layout.addWidget(self.message, 1, 0, 1, 2)
        layout.setColumnStretch(0, 1)
        self.set_value(value)

    def value(self) -> Typed:
        """As it is stored in a file: text with its unit, a bare number in SI, or None when empty."""
        return self._value

    def si(self) -> float | None:
        return None if self._value is None else parse_either(self._value, *self._quantities)[0]

    def quantity(self) -> str:
        """Which of the quantities the unit on show belongs to."""
        return parse_either(f"1 {self._unit}", *self._quantities)[1]

    def set_value(self, value: Typed) -> None:
        """Text is shown in its own unit, and a bare number, which is SI, in the unit set's."""
        self._value = value
        shown = self._placeholder if value is None else value
        own = self._blank_unit if shown is None else split_quantity(shown)[1]
        self._set_unit(own or unit_of(self._quantities[0], self._unit_set))
        self._show_value()
        self._tell("")

    def set_quantity(self, quantity: str | Sequence[str], value: Typed = None) -> None:
        self._quantities = (quantity,) if isinstance(quantity, str) else tuple(quantity)
        self._placeholder, self._blank_unit = None, ""
        self.set_value(value)

    def set_placeholder(self, value: Typed) -> None:
        """The default, which shows in grey while the field is empty."""
        self._placeholder = value
        self.set_value(self._value)

    def prefer_unit(self, unit: str) -> None:
        """The unit of a blank field, where the unit set's would be far too large or small."""
        self._blank_unit = unit
        self.set_value(self._value)

    def set_unit_set(self, unit_set: str) -> None:
        if unit_set != self._unit_set:
            self.show_in(unit_set)

    def show_in(self, unit_set: str) -> None:
        """Show the same value in this set's unit."""
        self._unit_set = unit_set
        self._set_unit(unit_of(self.quantity(), unit_set))
        self._show_value()

    def leave_other_sets(self) -> None:
        """Convert a value whose unit belongs to another unit set. One that is in none, such as barg, was a choice."""
        if _signed(self._unit) in set().union(*map(_units_of, UNIT_SETS)) - _units_of(self._unit_set):
            self.show_in(self._unit_set)

    def commit(self) -> bool:
        """Take what has been typed, as Enter does. Returns False if it is refused."""
        if not self.line.isModified():
            return True
        try:
            value = self._read(self.line.text())
        except ZirconiaError as error:
            self.refuse(str(error))
            return False
        self._accept(value)
        return True

    def refuse(self, reason: str) -> None:
        self._show_value()
        self._tell(reason + (" The old value is kept." if self._value is not None else ""))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self.line, self.line.selectAll)  # after the click has placed the cursor
        escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if escape and event.type() == QEvent.Type.KeyPress and (self.line.isModified() or self.message.text()):
            self._show_value()
            self._tell("")
            return True
        return False

    def _entered(self) -> None:
        """The next number that is typed replaces this one."""
        self.commit()
        self.line.selectAll()

    def _read(self, text: str) -> Typed:
        if not text.strip():
            if not self.optional:
                raise ZirconiaError("a value is needed here.")
            return None
        value = with_unit(text, self._unit)
        parse_either(value, *self._quantities)
        if self.check:
            self.check(value)
        return value

    def _accept(self, value: Typed) -> None:
        changed = value != self._value
        self.set_value(value)
        if changed:
            self.edited.emit(value)

    def _typing(self, text: str) -> None:
        """Mark a bad entry as it is typed. The reason waits for Enter, as half a unit is no mistake."""
        self._tell("")
        try:
            self._read(text)
        except ZirconiaError as error:
            set_role(self.line, "error" if text.strip() else "")
            self.line.setToolTip(plain(str(error)))

    def _tell(self, message: str) -> None:
        self.message.tell(message)
        self.line.setToolTip("")
        set_role(self.line, "error" if message else "")

    def _offered(self) -> list[list[str]]:
        return [list(dict.fromkeys(QUANTITIES[quantity])) for quantity in self._quantities]

    def _set_unit(self, unit: str) -> None:
        self._unit = unit
        self.unit_button.setText(_signed(unit) or "–")
        self.unit_button.setVisible(self._offered() != [[""]])

    def _number(self, value: Typed) -> str:
        if value is None:
            return ""
        if isinstance(value, str) and split_quantity(value)[1] == self._unit:
            return value.strip().removesuffix(self._unit).strip()
        si, quantity = parse_either(value, *self._quantities)
        return number_text(si, self._unit, quantity, 7) if quantity == self.quantity() else ""

    def _show_value(self) -> None:
        if self.line.text() != self._number(self._value):
            self.line.setText(self._number(self._value))
        self.line.setModified(False)
        self.line.setPlaceholderText(self._number(self._placeholder) or self.empty_text)

    def _fill_menu(self) -> None:
        self.unit_menu.clear()
        for units in self._offered():
            self.unit_menu.addSeparator()
            for unit in units:
                action = self.unit_menu.addAction(unit or "fraction")
                action.setCheckable(True)
                action.setChecked(unit == _signed(self._unit))
                action.triggered.connect(partial(self._choose_unit, unit))

    def _choose_unit(self, unit: str, *_: object) -> None:
        """A stored value is converted. A number still being typed, or one of another quantity, takes the unit."""
        before, old, typing = self.quantity(), self._unit, self.line.isModified()
        self._set_unit(unit)
        if not typing and self.quantity() == before:
            self._show_value()
            return
        if not self.line.text():
            return
        try:
            self._accept(self._read(self.line.text()))
        except ZirconiaError as error:
            self._set_unit(old)
            self.refuse(str(error))
