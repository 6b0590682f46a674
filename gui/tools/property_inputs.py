"""The left side of the property window: the fluid, its model and datum, and two known properties."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QGridLayout, QVBoxLayout, QWidget

from ...bank.errors import ZirconiaError
from ...bank.fluid import DATUMS, MODEL_CHOICES, Fluid, fluid_of
from ...bank.fluid_state import KNOWNS, FluidState
from ...bank.property_tables import LABELS, quantity_per
from ...bank.quantities import unit_of
from ...bank.stream import Stream
from ...engine.chemistry import binaries_of, catalogue_of
from ..document import Document
from ..widgets.composition_editor import CompositionEditor
from ..widgets.compound_search import CompoundSearch
from ..widgets.inputs import choice_box, choose, model_label
from ..widgets.labels import label, sentence
from ..widgets.quantity_edit import QuantityEdit, number_text

_DATUM_LABELS = {
    "formation": "Formation",
    "iir": "IIR",
    "ashrae": "ASHRAE",
    "nbp": "NBP",
    "triple-point": "Triple point",
}


class Request(NamedTuple):
    """The inputs as they stood, which a worker may read."""

    fluid_for: Callable[[str], Fluid]
    model: str
    knowns: dict[str, Any]
    per: str
    unit_set: str


class FluidInputs(QWidget):
    """Follows a stream of the solved plant until the fluid or a known property is edited."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.stream_name: str | None = None
        self.last_state: FluidState | None = None  # of the present inputs, once it is known
        self._plant_model = ""  # a model that the user has chosen in its place stays
        self.source = QComboBox()
        self.source.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.composition = CompositionEditor(lambda: catalogue_of(document.plant), {"H2O": 1})
        self.composition.search.setPlaceholderText("Add a compound to this fluid…")
        self.look_up = CompoundSearch(lambda: catalogue_of(document.plant))
        self.look_up.setPlaceholderText("Look up a fluid or mixture…")
        self.setFocusProxy(self.look_up)
        self.model = choice_box({name: model_label(name) for name in MODEL_CHOICES})
        self.model.setToolTip("Auto is the reference equation of a pure fluid that has one, and otherwise Lee-Kesler")
        self.datum = choice_box(_DATUM_LABELS)
        self.datum.setToolTip("\n".join(f"{_DATUM_LABELS[name]}: {text}" for name, text in DATUMS.items()))
        self.per = choice_box({"mass": "Per mass", "mole": "Per mole"})
        names = {name: LABELS[name][0].removesuffix(" by mole") for name in KNOWNS}
        self.kinds = choice_box(names), choice_box(names)
        self.values = QuantityEdit("number", None, document.unit_set), QuantityEdit("number", None, document.unit_set)
        self._set_known(0, "temperature", 298.15)
        self._set_known(1, "pressure", 1e5)

        knowns, form, layout = QGridLayout(), QFormLayout(), QVBoxLayout(self)
        for row in range(2):
            knowns.addWidget(self.kinds[row], row, 0)
            knowns.addWidget(self.values[row], row, 1)
            self.kinds[row].activated.connect(partial(self._kind_chosen, row))
            self.values[row].edited.connect(self._edited)
        knowns.setColumnStretch(1, 1)
        for text, box in (("&Model", self.model), ("&Datum", self.datum), ("&Results", self.per)):
            form.addRow(text, box)
            box.activated.connect(self._changed)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (label("Fluid", "heading"), self.look_up, self.source, self.composition):
            layout.addWidget(widget)
        layout.addSpacing(8)
        layout.addWidget(label("Two known properties", "heading"))
        layout.addLayout(knowns)
        layout.addSpacing(8)
        layout.addLayout(form)
        layout.addStretch(1)

        self.composition.edited.connect(self._edited)
        self.look_up.chosen.connect(self._looked_up)
        self.look_up.pasted.connect(self.composition.paste)
        self.source.activated.connect(self._source_chosen)
        document.result_changed.connect(self._plant_changed)
        document.physics_changed.connect(self._changed)
        document.units_changed.connect(self._units_changed)
        self._list_streams()

    def request(self) -> Request:
        """Raises while there is nothing to calculate."""
        if self.stream_name is not None:
            stream = self._stream()
            if stream is None or stream.is_empty:
                reason = "has no flow" if stream else "has no current result. Solve the plant"
                raise ZirconiaError(f"the stream {self.stream_name!r} {reason}.")
        amounts, plant = self.composition.value(), self.document.plant
        if amounts is None:
            raise ZirconiaError("add a compound or a mixture.")
        datum, basis = self.datum.currentData(), self.composition.basis()
        knowns = {kind.currentData(): field.value() for kind, field in zip(self.kinds, self.values, strict=True)}

        def fluid_for(model: str) -> Fluid:
            return fluid_of(amounts, model, datum, basis, catalogue_of(plant), partial(binaries_of, plant))

        return Request(fluid_for, self.model.currentData(), knowns, self.per.currentData(), self.document.unit_set)

    def follow(self, name: str | None) -> None:
        """Take the fluid, the model and the state from this stream, now and after each solve."""
        self.stream_name = name
        if name is not None:
            choose(self.model, self.document.plant.property_model)
        self._plant_changed()

    def _stream(self) -> Stream | None:
        result = self.document.current_result
        return result.streams.get(self.stream_name or "") if result else None

    def _list_streams(self) -> None:
        result = self.document.result
        names = dict.fromkeys([*sorted(result.streams if result else ()), *filter(None, [self.stream_name])])
        self.source.clear()
        self.source.addItem("As given below", "")
        for name in names:
            self.source.addItem(f"Stream: {name}", name)
        choose(self.source, self.stream_name or "")
        self.source.setVisible(bool(names))

    def _plant_changed(self) -> None:
        self._list_streams()
        if (stream := self._stream()) and not stream.is_empty:
            if self.model.currentData() == self._plant_model:
                choose(self.model, stream.thermo.model)
            self._plant_model = stream.thermo.model
            fractions = zip(stream.thermo.ids, stream.composition.tolist(), strict=True)
            amounts = {name: x for name, x in fractions if x > 1e-12}
            self.composition.set_value(amounts)
            # Temperature and pressure do not say how much has boiled where the phases are as many as the compounds.
            phases = stream.phases
            boiling = len(phases) > len(amounts) or len(phases) == 3 or any(phase.fraction == 0 for phase in phases)
            second = "vapour_fraction" if boiling else "temperature"
            self._set_known(0, second, getattr(stream, second))
            self._set_known(1, "pressure", stream.pressure)
        self._changed()

    def _set_known(self, row: int, name: str, value: float | None) -> None:
        """`value` is SI, and per mass where the results are."""
        choose(self.kinds[row], name)
        shown = quantity_per(KNOWNS[name], self.per.currentData())
        quantities = tuple(dict.fromkeys((shown, KNOWNS[name], quantity_per(KNOWNS[name], "mass"))))
        typed: str | float | None = value
        if len(quantities) > 1 and value is not None:  # a bare number would be read as per mole
            unit = unit_of(shown, self.document.unit_set)
            typed = f"{number_text(value, unit, shown, 8)} {unit}"
        self.values[row].set_quantity(quantities, typed)

    def _kind_chosen(self, row: int, *_: object) -> None:
        """The new property starts at the present state's value, so that the state stays where it is."""
        name = self.kinds[row].currentData()
        self._set_known(row, name, self.last_state.to_dict(self.per.currentData())[name] if self.last_state else None)
        self.values[row].setFocus()
        self._edited()

    def _looked_up(self, name: str) -> None:
        """It takes the place of the present fluid."""
        try:
            parts = list(catalogue_of(self.document.plant).composition(name))
        except ZirconiaError as error:
            self.composition.message.tell(sentence(str(error)))
            return
        self.composition.set_value(name if len(parts) > 1 else {parts[0].id: 1}, self.composition.basis())
        self._edited()

    def _source_chosen(self) -> None:
        self.follow(self.source.currentData() or None)

    def _edited(self) -> None:
        self.stream_name = None
        choose(self.source, "")
        self._changed()

    def _units_changed(self) -> None:
        for field in self.values:
            field.set_unit_set(self.document.unit_set)
        self._changed()

    def _changed(self) -> None:
        self.last_state = None
        self.changed.emit()
