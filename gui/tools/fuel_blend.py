"""The tool for a liquid mixture of known composition."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from ...bank.estimation.liquid_mixture import COMPONENT_INPUTS, MixtureEstimates, liquid_mixture
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets.composition_editor import CompositionEditor
from ..widgets.inputs import ComboBox
from . import Tool
from .calculator_window import CalculatorWindow, Work


class BlendWindow(CalculatorWindow):
    def __init__(self, document: Document, _: str | None = None) -> None:
        super().__init__(document)
        self._known: dict[str, dict[str, Any]] = {}  # the user's values, by component
        form = self.section("The mixture")
        self.composition = CompositionEditor(lambda: catalogue_of(document.plant))
        self.composition.edited.connect(self.recalculate)
        form.addRow(self.composition)
        self.add_field(form, "temperature", "Properties at", value="25 °C")
        self.add_field(form, "boiling_point", "Boiling point, if known")
        self.add_field(form, "kij", "kij of unlike pairs", "number").set_placeholder(0)
        form = self.section("Diffusivity", False)
        self.solute = self.add_name(form, "Solute", "Any compound")
        self.solvent = self.add_choice(form, "Solvent", [("The largest component", None)])
        form = self.section("A component's own values", True, "At the temperature above. Each replaces the bank's.")
        self.component = self.add_choice(form, "Component", [])
        for name in COMPONENT_INPUTS:
            field = self.add_field(form, name)
            field.edited.disconnect(self.recalculate)
            field.edited.connect(self._own_value_typed)

        self.properties = self.estimates("Add the components on the left.")
        self.components = self.estimates()
        self.per_mass = self.add_per_mass(False)
        self.add_tab("Mixture", (self.properties, 1))
        self.add_tab("Components", (self.components, 1))
        document.physics_changed.connect(self.recalculate)  # a component may be one of the project's
        self.recalculate()
        self.composition.setFocus()

    def _own_value_typed(self) -> None:
        self._known[self.component.currentText()] = self.typed(COMPONENT_INPUTS)
        self.recalculate()

    def prepare(self) -> Work | None:
        catalogue, amounts = catalogue_of(self.document.plant), self.composition.value()
        x = catalogue.composition(amounts, self.composition.basis()) if amounts else {}
        names = [found.id for found in x]
        _offer(self.component, names, 0)
        _offer(self.solvent, names, 1)
        for name in COMPONENT_INPUTS:
            self.fields[name].set_value(self._known.get(self.component.currentText(), {}).get(name))
            self.fields[name].setEnabled(bool(names))
        if not x:
            return None
        solute = catalogue.compound(self.solute.text().strip()) if self.solute.text().strip() else None
        known = {name: values for name, values in self._known.items() if name in names}
        given = self.typed(("temperature", "boiling_point", "kij"))
        return partial(liquid_mixture, x, known=known, solute=solute, solvent=self.solvent.currentData(), **given)

    def draw(self, result: MixtureEstimates) -> Iterable[str]:
        self.properties.set_table(result.table(self.per_mass.isChecked()))
        self.components.set_table(result.component_table())
        return result.warnings


def _offer(box: ComboBox, names: list[str], fixed: int) -> None:
    """Put `names` after the box's first `fixed` entries, and keep its choice if that is still there."""
    if names != [box.itemText(k) for k in range(fixed, box.count())]:
        chosen, blocked = box.currentText(), box.blockSignals(True)
        while box.count() > fixed:
            box.removeItem(fixed)
        for name in names:
            box.addItem(name, name)
        box.setCurrentIndex(max(box.findText(chosen), 0))
        box.blockSignals(blocked)


TOOLS = [Tool("Fuels", "Liquid &Mixture", BlendWindow, order=30)]
