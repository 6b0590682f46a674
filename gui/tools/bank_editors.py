"""The forms in which a compound, a fraction or a mixture of one's own is typed."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...bank.catalogue import Catalogue, Entry
from ...bank.datasheet import label_of
from ...bank.display import Column
from ...bank.entries import CONSTANTS, entry_compound, lowered, read_fit
from ...bank.errors import ZirconiaError, located
from ...bank.fits import EQUATIONS
from ...bank.pure import PURE_PROPERTIES
from ...bank.quantities import parse_quantity, unit_of
from ..widgets.composition_editor import CompositionEditor
from ..widgets.inputs import ComboBox, LineEdit, scroll_area
from ..widgets.labels import MessageLabel, label, sentence
from ..widgets.points_editor import PointsEditor
from ..widgets.quantity_edit import QuantityEdit, with_unit

_HINTS = {
    "formula": "such as C2H6O",
    "synonyms": "other names, parted by semicolons",
    "boiling_point": "this or the acentric factor",
    "critical_temperature": "required",
    "critical_pressure": "required",
    "critical_volume": "estimated if empty",
    "acentric_factor": "estimated if empty",
    "enthalpy_of_formation": "required: ideal gas, 25 °C",
    "gibbs_energy_of_formation": "this or the entropy",
    "standard_entropy": "ideal gas, 25 °C and 1 bar",
}


class EntryForm(QWidget):
    """`entry()` is the original with what was typed laid over it, so that keys with no field are kept."""

    def __init__(self, original: Entry) -> None:
        super().__init__()
        self.original = lowered(original)
        self.texts: dict[str, LineEdit] = {}
        self.numbers: dict[str, QuantityEdit] = {}
        self.form = QFormLayout()
        self._add_text("name", "Name")
        self.setFocusProxy(self.texts["name"])

    def _add_text(self, key: str, title: str) -> None:
        value = self.original.get(key) or ""
        field = self.texts[key] = LineEdit("; ".join(map(str, value)) if isinstance(value, list) else str(value))
        field.setPlaceholderText(_HINTS.get(key, ""))
        field.setCursorPosition(0)
        self.form.addRow(title, field)

    def _add_number(self, key: str, quantity: str, unit_set: str) -> None:
        field = self.numbers[key] = QuantityEdit(quantity, None, unit_set, optional=True)
        with suppress(ZirconiaError):  # a value that was spoilt by hand is typed again
            field.set_value(self.original.get(key))
        if isinstance(line := field.focusProxy(), LineEdit):
            line.setPlaceholderText(_HINTS.get(key, ""))
        self.form.addRow(label_of(key), field)

    def missing(self) -> list[str]:
        """What must still be filled in."""
        return [] if self.texts["name"].text().strip() else ["name"]

    def entry(self) -> dict[str, Any]:
        typed: dict[str, Any] = {key: field.text().strip() for key, field in self.texts.items()}
        if "synonyms" in typed:
            typed["synonyms"] = [name.strip() for name in typed["synonyms"].split(";") if name.strip()]
        for key, field in self.numbers.items():
            if not field.commit():
                raise ZirconiaError(f"the {key.replace('_', ' ')} cannot be read.")
            typed[key] = field.value()
        return {key: value for key, value in (self.original | typed).items() if value not in (None, "", [], {})}


class MixtureForm(EntryForm):
    def __init__(self, original: Entry, catalogue: Callable[[], Catalogue]) -> None:
        super().__init__(original)
        self._catalogue = catalogue
        self._add_text("note", "Note")
        self.amounts = CompositionEditor(
            catalogue, self.original.get("composition"), self.original.get("basis") or "mole"
        )
        self.form.addRow("Composition", self.amounts)
        self.setLayout(self.form)

    def entry(self) -> dict[str, Any]:
        amounts, basis = self.amounts.value() or {}, self.amounts.basis()
        if isinstance(amounts, str):  # another mixture was chosen to start from
            amounts, basis = {c.id: x for c, x in self._catalogue().composition(amounts).items()}, "mole"
        return super().entry() | {"composition": amounts, "basis": basis}


class FractionForm(EntryForm):
    def __init__(self, original: Entry, unit_set: str) -> None:
        super().__init__(original)
        self._add_text("note", "Note")
        self._add_number("boiling_point", "temperature", unit_set)
        self.numbers["boiling_point"].set_placeholder(None)
        gravities = [key for key in ("specific_gravity", "api_gravity", "watson_factor") if key in self.original]
        for key in gravities or ["specific_gravity"]:
            self._add_number(key, "number", unit_set)
        analysis = self.original.get("analysis")
        given = {str(key).upper(): x for key, x in analysis.items()} if isinstance(analysis, dict) else {}
        self.analysis = {
            element: LineEdit(str(given.get(element, ""))) for element in dict.fromkeys((*"CHSNO", *given))
        }
        for element, field in self.analysis.items():
            self.form.addRow(f"{element}, % by mass", field)
        self.setLayout(self.form)

    def entry(self) -> dict[str, Any]:
        texts = {element: field.text().strip() for element, field in self.analysis.items()}
        return super().entry() | {"analysis": {key: with_unit(text, "") for key, text in texts.items() if text}}


class FitsForm(QWidget):
    """The list of a compound's fitted equations, and the fields that add one."""

    def __init__(self, fits: object, unit_set: str) -> None:
        super().__init__()
        given = lowered(fits) if isinstance(fits, dict) else {}
        self.fits = [(name, fit) for name, each in given.items() if isinstance(each, list) for fit in each]
        self.list, self.message, self.form_line = QListWidget(), MessageLabel(), label(role="muted", wrap=True)
        self.property_box, self.equation_box, self.coefficients = ComboBox(), ComboBox(), LineEdit()
        self.low, self.high = (QuantityEdit("temperature", None, unit_set, optional=True) for _ in range(2))
        self.add_button, self.remove_button = QPushButton("Add equation"), QPushButton("Remove selected")
        for name in PURE_PROPERTIES:
            self.property_box.addItem(label_of(name), name)
        self.equation_box.addItems(list(EQUATIONS))
        for box in (self.property_box, self.equation_box):
            box.currentIndexChanged.connect(self._explain)
        self.add_button.clicked.connect(self._add)
        self.remove_button.clicked.connect(self._remove)

        form, buttons, layout = QFormLayout(), QHBoxLayout(), QVBoxLayout(self)
        fields = (self.property_box, self.equation_box, self.form_line, self.coefficients, self.low, self.high)
        for title, field in zip(("Property", "Equation", "", "Coefficients", "From", "To"), fields, strict=True):
            form.addRow(title, field)
        buttons.addWidget(self.add_button)
        buttons.addWidget(self.remove_button)
        buttons.addStretch()
        text = "A property's first equation is used, and one with none is estimated. They do not follow the constants."
        layout.addWidget(label(text, "muted", wrap=True))
        layout.addWidget(self.list, 1)
        layout.addLayout(form)
        layout.addWidget(self.message)
        layout.addLayout(buttons)
        self._explain()
        self._show()

    def value(self) -> dict[str, list[Any]]:
        if self.coefficients.text().strip():
            raise ZirconiaError("an equation is typed but not added. Press Add equation, or clear its coefficients.")
        return {name: [fit for other, fit in self.fits if other == name] for name, _ in self.fits}

    def _explain(self) -> None:
        equation, name = EQUATIONS[self.equation_box.currentText()], self.property_box.currentData()
        unit = unit_of(PURE_PROPERTIES[name], "SI")
        self.form_line.setText(f"{equation.form}, with y in {unit}, T in K, Tr = T/Tc and t = 1 − Tr")
        self.coefficients.setPlaceholderText(f"{equation.coefficients}, parted by spaces")

    def _show(self) -> None:
        self.list.clear()
        for name, data in self.fits:
            try:
                fit = read_fit(data)
                text = f"{fit.equation}, {fit.range[0]:.4g} to {fit.range[1]:.4g} K ({fit.source})"
            except ZirconiaError as error:
                text = str(error)
            self.list.addItem(f"{label_of(name)}: {text}")

    def _add(self) -> None:
        try:
            if not (self.low.commit() and self.high.commit() and self.low.value() and self.high.value()):
                raise ZirconiaError("give the temperatures between which the equation holds.")
            with located("coefficients"):
                words = re.split(r",?\s+|;\s*", self.coefficients.text().strip())
                numbers = [parse_quantity(word, "number") for word in words if word]
            fit = {"equation": self.equation_box.currentText(), "coefficients": numbers}
            read_fit(fit := fit | {"range": [self.low.value(), self.high.value()]})
        except ZirconiaError as error:
            self.message.tell(sentence(str(error)))
            return
        self.fits.insert(0, (self.property_box.currentData(), fit))
        self.coefficients.clear()
        self.message.tell()
        self._show()

    def _remove(self) -> None:
        if self.list.selectedItems():
            del self.fits[self.list.currentRow()]
            self._show()


class CompoundForm(EntryForm):
    def __init__(self, original: Entry, unit_set: str) -> None:
        super().__init__(original)
        for key, title in (("formula", "Formula"), ("cas", "CAS"), ("smiles", "SMILES"), ("synonyms", "Synonyms")):
            self._add_text(key, title)
        self._add_text("note", "Note")
        for key, (quantity, _, _) in CONSTANTS.items():
            if key != "molar_mass":
                self._add_number(key, quantity, unit_set)
        columns = (Column("Temperature", "temperature"), Column("Heat capacity", "molar_entropy"))
        self.points = PointsEditor(columns, None, unit_set, aliases={"Temperature": ("T",), "Heat capacity": ("cp",)})
        with suppress(ZirconiaError):
            self.points.set_value(self._cp_points())
        self._first_points = self.points.value()
        self.equations = FitsForm(self.original.get("fits"), unit_set)

        constants, heat = QWidget(), QWidget()
        constants.setLayout(self.form)
        scroll = scroll_area(constants)
        heat_layout = QVBoxLayout(heat)
        text = "The ideal gas's, at two or more temperatures that span those of your plant. A smooth curve is fitted."
        heat_layout.addWidget(label(text, "muted", wrap=True))
        heat_layout.addWidget(self.points)
        self.tabs, layout = QTabWidget(), QVBoxLayout(self)
        for page, title in ((scroll, "Constants"), (heat, "Heat capacity"), (self.equations, "Equations")):
            self.tabs.addTab(page, title)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)

    def missing(self) -> list[str]:
        entry = self.entry()
        needs = [("formula",), ("critical_temperature",), ("critical_pressure",), ("boiling_point", "acentric_factor")]
        needs += [("enthalpy_of_formation",), ("standard_entropy", "gibbs_energy_of_formation"), ("heat_capacity",)]
        lacking = (" or ".join(keys) for keys in needs if not entry.keys() & set(keys))
        return super().missing() + [words.replace("_", " ").replace("gibbs", "Gibbs") for words in lacking]

    def _cp_points(self) -> list[list[Any]]:
        given = lowered(self.original.get("heat_capacity") or {})
        if "points" in given or not given:
            return list(given.get("points") or [])
        found = entry_compound(self.original)
        temperatures = [*found.cp_range, *np.geomspace(*found.cp_range, 14)[1:-1].round().tolist()]
        return [[T, round(found.ideal_gas(T)[0], 3)] for T in sorted(set(temperatures))]

    def entry(self) -> dict[str, Any]:
        entry = super().entry() | {"fits": self.equations.value()}
        if self.points.value() != self._first_points:
            entry["heat_capacity"] = {"points": self.points.value()}
        if entry.get("formula") != self.original.get("formula"):
            entry.pop("molar_mass", None)
        sources = lowered(entry.get("sources") or {})  # a value that was changed is no longer its old source's
        entry["sources"] = {key: text for key, text in sources.items() if entry.get(key) == self.original.get(key)}
        if entry.get("heat_capacity") != self.original.get("heat_capacity"):
            entry["sources"].pop("cp_series", None)
        return {key: value for key, value in entry.items() if value != {}}
