"""The equilibrium calculator: reactants in, products and heat out, with no flowsheet."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSpinBox, QToolButton, QVBoxLayout, QWidget

from ...bank.errors import ZirconiaError
from ...bank.models import MODELS
from ...bank.stream import Stream
from ...engine.chemistry import binaries_of, catalogue_of
from ...engine.equilibrium_calculator import Batch, Reactant, Steps, equilibrate, equilibrate_over
from ..document import Document
from ..widgets.compound_search import CompoundSearch
from ..widgets.inputs import LineEdit, model_label
from ..widgets.labels import label
from ..widgets.quantity_edit import QuantityEdit
from . import Tool
from .calculator_window import CalculatorWindow, Work

_AMOUNT = ("amount", "mass")
_QUESTIONS = {
    "Composition and heat": ("temperature",),
    "Outlet temperature": ("heat",),
    "Air needed": ("temperature", "heat", "air", "air_temperature", "side"),
}
_RANGES = {"temperature": ("400 °C", "1000 °C"), "pressure": ("1 bar", "21 bar")}


def _names(text: str) -> list[str]:
    """A comma parts names only with a space after it, because of those such as 1,3-butadiene."""
    return [name.strip() for name in text.replace(", ", ";").split(";") if name.strip()]


class ReactantRow(QWidget):
    """`fluid` is a name, or the amounts of a stream that goes by `name`."""

    changed = Signal()

    def __init__(self, name: str, fluid: Any, amount: str | float, temperature: str | float, unit_set: str) -> None:
        super().__init__()
        self.name, self.fluid = name, fluid
        self.amount = QuantityEdit(_AMOUNT, amount, unit_set)
        self.temperature = QuantityEdit("temperature", temperature, unit_set)
        self.remove = QToolButton()
        self.remove.setText("×")
        self.remove.setAutoRaise(True)
        self.remove.setToolTip("Remove")
        caption, layout = label(name, wrap=True), QGridLayout(self)
        caption.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 10)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for column, widget in enumerate((caption, self.amount, self.temperature, self.remove)):
            layout.addWidget(widget, 0, column)
        for field, meaning in ((self.amount, "Amount"), (self.temperature, "Temperature")):
            field.setAccessibleName(f"{meaning} of {name}")
            field.unit_button.setMinimumWidth(0)
            field.edited.connect(self.changed)

    def reactant(self) -> Reactant:
        return Reactant(self.fluid, self.amount.value(), self.temperature.value() or 0.0, self.name)


class EquilibriumWindow(CalculatorWindow):
    """Opened on a solved stream, it starts with an hour's worth of it."""

    def __init__(self, document: Document, stream: str | None = None) -> None:
        super().__init__(document)
        self.rows: list[ReactantRow] = []
        form = self.section("Reactants", hint="Each has its own amount, by mole or mass, and its own temperature.")
        self._list, self.search = QVBoxLayout(), CompoundSearch(lambda: catalogue_of(document.plant))
        self._list.setSpacing(4)
        self.search.chosen.connect(self._chosen)
        form.addRow(self._list)
        form.addRow(self.search)

        self._question_form = form = self.section("Question")
        self.question = self.add_choice(form, "Find", _QUESTIONS.items())
        self.air = CompoundSearch(lambda: catalogue_of(document.plant))
        self.air.chosen.connect(self.air.setText)
        self.air.chosen.connect(self.recalculate)
        self.add_text(form, "Air", "A compound or mixture", self.air)
        self.air.setText("air")
        self._asked: dict[str, QWidget] = {
            "air": self.air,
            "air_temperature": self.add_field(form, "air_temperature", "Air temperature", "temperature", "25 °C"),
        }
        self.side = self.add_choice(
            form, "Mixture", [("Rich, as in a reformer", False), ("Lean, as in a burner", True)]
        )
        self._asked |= {
            "side": self.side,
            "temperature": self.add_field(form, "temperature", "Outlet temperature", "temperature", "750 °C"),
            "heat": self.add_field(form, "heat", "Heat put in", "energy", "0 kJ"),
        }
        self.add_field(form, "pressure", "Pressure", "pressure", "1 atm")

        self._step_form = form = self.section("Table and plot")
        self.vary = self.add_choice(form, "Step over", [])
        self.add_field(form, "from", "From", "temperature", "400 °C")
        self.add_field(form, "to", "To", "temperature", "1000 °C")
        self.points = QSpinBox(minimum=2, maximum=1000, value=31)
        self.points.setKeyboardTracking(False)
        self.points.valueChanged.connect(self.recalculate)
        self._add_row(form, "Points", self.points)
        self._stepped: object = None

        form = self.section("Chemistry", True)
        self.graphite = QCheckBox("Let graphite form")
        self.graphite.toggled.connect(self.recalculate)
        form.addRow(self.graphite)
        self.products = self.add_text(form, "More products", "Such as ammonia; methanol", LineEdit())
        self.inerts = self.add_text(form, "Inerts", "Such as CH4, in a shift reactor", LineEdit())
        models = [(model_label(name), name) for name in MODELS if name != "reference"]
        self.model = self.add_choice(form, "Property model", models, document.plant.property_model)

        self.results, self.composition = self.table("Add the reactants on the left."), self.table()
        self.chart, self.steps = self.plot("Choose what to step over on the left."), self.table()
        self.add_tab("Result", (self.results, 1), (self.composition, 1))
        self.add_tab("Table and plot", (self.chart, 3), (self.steps, 2))
        found = document.current_result.streams.get(stream or "") if document.current_result else None
        if stream and found and not found.is_empty:
            self._add_stream(stream, found)
        else:
            self._add("CH4", "CH4", "1 kmol", "25 °C")
            self._add("H2O", "H2O", "3 kmol", "200 °C")
        document.physics_changed.connect(self.recalculate)  # a reactant may be one of the project's compounds
        self.recalculate()

    def _add(self, name: str, fluid: Any, amount: str | float, temperature: str | float) -> None:
        row = ReactantRow(name, fluid, amount, temperature, self.document.unit_set)
        row.changed.connect(self.recalculate)
        row.remove.clicked.connect(partial(self._remove, row))
        self.rows.append(row)
        self._list.addWidget(row)

    def _add_stream(self, name: str, stream: Stream) -> None:
        amounts = {key: x for key, x in zip(stream.thermo.ids, stream.composition.tolist(), strict=True) if x > 0}
        self._add(name, amounts, 3600 * stream.molar_flow, stream.temperature)
        self.fields["pressure"].set_value(f"{stream.pressure / 1e5:.10g} bar")

    def _chosen(self, name: str) -> None:
        try:
            catalogue_of(self.document.plant).composition(name)
        except ZirconiaError as error:
            self.outcome.tell(str(error))
            return
        self._add(name, name, "1 kmol", "25 °C")
        self.recalculate()
        self.rows[-1].show()
        self.rows[-1].amount.setFocus()
        self.rows[-1].amount.line.selectAll()

    def _remove(self, row: ReactantRow, *_: object) -> None:
        self.rows.remove(row)
        row.hide()
        row.deleteLater()
        self.recalculate()

    def _follow_choices(self) -> None:
        """Show the fields of this question, and offer what can be stepped."""
        asked = _QUESTIONS[self.question.currentText()]
        for name, field in self._asked.items():
            self._question_form.setRowVisible(field, name in asked)
        offers: list[tuple[str, object]] = [("Nothing", None), ("Pressure", "pressure")]
        offers[1:1] = [("Outlet temperature", "temperature")] * ("temperature" in asked)
        offers += [(f"Amount of {row.name}", id(row)) for row in self.rows]
        if [data for _, data in offers] != [self.vary.itemData(k) for k in range(self.vary.count())]:
            chosen, blocked = self.vary.currentData(), self.vary.blockSignals(True)
            self.vary.clear()
            for text, data in offers:
                self.vary.addItem(text, data)
            self.vary.setCurrentIndex(next((k for k, (_, data) in enumerate(offers) if data == chosen), 0))
            self.vary.blockSignals(blocked)
        vary = self.vary.currentData()
        for control in (self.fields["from"], self.fields["to"], self.points):
            self._step_form.setRowVisible(control, vary is not None)
        if vary != self._stepped:
            self._stepped = vary
            for name, value in zip(("from", "to"), _RANGES.get(vary, ("0.5 kmol", "5 kmol")), strict=True):
                self.fields[name].set_quantity(vary if vary in _RANGES else _AMOUNT, value)
            self.tabs.setCurrentIndex(vary is not None)

    def prepare(self) -> Work | None:
        self._follow_choices()
        if not self.rows:
            return None
        asked, plant, model = _QUESTIONS[self.question.currentText()], self.document.plant, self.model.currentData()
        reactants = [row.reactant() for row in self.rows]
        if "air" in asked:
            reactants.append(Reactant(self.air.text().strip(), None, self.fields["air_temperature"].value() or 0.0))
        conditions = self.typed({"pressure", *asked} & {"pressure", "temperature", "heat"})
        conditions |= {
            "lean": self.side.currentData(),
            "products": _names(self.products.text()),
            "inerts": _names(self.inerts.text()),
            "solid_carbon": self.graphite.isChecked(),
            "model": model,
            "catalogue": catalogue_of(plant),
            "binaries": binaries_of(plant, model),
        }
        vary, points = self.vary.currentData(), self.points.value()
        vary = next((number for number, row in enumerate(self.rows, start=1) if id(row) == vary), vary)
        between = self.fields["from"].value() or 0.0, self.fields["to"].value() or 0.0

        def work() -> tuple[Batch | str, Steps | None]:
            if vary is None:
                return equilibrate(reactants, **conditions), None
            steps = equilibrate_over(reactants, vary, between, points, **conditions)
            try:
                return equilibrate(reactants, **conditions), steps
            except ZirconiaError as error:  # the single case may fail where the steps do not
                return str(error), steps

        return work

    def draw(self, result: tuple[Batch | str, Steps | None]) -> Iterable[str]:
        batch, steps = result
        for view, table in zip(
            (self.results, self.composition), batch.tables() if isinstance(batch, Batch) else (None, None), strict=True
        ):
            view.set_table(table)
        self.steps.set_table(steps.table() if steps else None)
        self.chart.set_plot(steps.plot() if steps else None)
        single = batch.warnings if isinstance(batch, Batch) else [f"the single case is not solved: {batch}"]
        return [*single, *(steps.warnings if steps else ())]


TOOLS = [Tool("Studies", "E&quilibrium Calculator", EquilibriumWindow, order=70, subject="stream")]
