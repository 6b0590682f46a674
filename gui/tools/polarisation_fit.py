"""Fits a stack's cell to a measured polarisation curve, and puts the fit into the stack."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ...bank.errors import ZirconiaError
from ...bank.quantities import format_quantity
from ...bank.table_reader import Data, Field
from ...engine.chemistry import catalogue_of
from ...engine.polarisation_fit import COLUMNS, PolarisationFit, fit_polarisation, read_curve
from ...units.sofc import BLOCK
from ..document import Document
from ..widgets.composition_editor import CompositionEditor
from ..widgets.points_editor import PointsEditor
from . import Tool
from .calculator_window import CalculatorWindow, Work

_FLOW = ("molar_flow", "mass_flow")


class _CurveEditor(PointsEditor):
    """Takes the same tables as the command does, those of currents too."""

    def __init__(self, unit_set: str, area: Callable[[], float | None]) -> None:
        super().__init__(COLUMNS, unit_set=unit_set)
        self._area = area

    def _take(self, read: Callable[[list[Field]], Data], failure: str) -> None:
        super()._take(lambda fields: read_curve(read, self._area(), [field.unit for field in fields]), failure)


class PolarisationWindow(CalculatorWindow):
    def __init__(self, document: Document, block: str | None = None) -> None:
        super().__init__(document)
        form = self.section("Measured curve", hint="One cell, at one temperature.")
        self.points = _CurveEditor(document.unit_set, lambda: self.fields["area"].si() or None)
        self.points.edited.connect(self.recalculate)
        form.addRow(self.points)
        self.stack = self.add_choice(form, "Start from the cell of", [])
        self.add_field(form, "temperature", "Test temperature", "temperature", "800 °C")
        self.add_field(form, "pressure", "Test pressure", "pressure", "1 atm")
        self.gases: dict[str, CompositionEditor] = {}
        for name, gas in (("fuel", {"H2": 97, "H2O": 3}), ("oxidant", {"O2": 21, "N2": 79})):
            editor = self.gases[name] = CompositionEditor(lambda: catalogue_of(document.plant), gas)
            editor.edited.connect(self.recalculate)
            self.section(name.capitalize(), name == "oxidant").addRow(editor)
        form = self.section(
            "Area and flows", True, "To one cell. Leave them blank for a button cell, which uses little gas."
        )
        self.add_field(form, "area", "Active area", "area")
        self.add_field(form, "fuel_flow", "Fuel flow", _FLOW)
        self.add_field(form, "oxidant_flow", "Oxidant flow", _FLOW)
        for key, unit in (("area", "cm2"), ("fuel_flow", "slpm"), ("oxidant_flow", "slpm")):
            self.fields[key].prefer_unit(unit)

        self.curve, self.residuals = self.plot("Type, paste or read at least four points on the left."), self.plot()
        self.tables = [self.table() for _ in range(3)]
        self.add_tab("Curve", (self.curve, 3), (self.residuals, 2))
        self.add_tab("Fit", (self.tables[0], 1), (self.tables[1], 1))
        self.add_tab("Points", (self.tables[2], 1))
        self.footer.addStretch()
        self.apply = self.add_button("Apply to the stack", self._apply, primary=True)
        self._offer_stacks(block)
        document.physics_changed.connect(self.recalculate)
        self.recalculate()

    def _offer_stacks(self, chosen: str | None) -> None:
        names = sorted(name for name, block in self.document.plant.blocks.items() if block.type == BLOCK.type)
        blocked = self.stack.blockSignals(True)
        self.stack.clear()
        for name in names:
            self.stack.addItem(name, name)
        if not names:
            self.stack.addItem("The anode-supported preset", None)
        self.stack.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        self.stack.blockSignals(blocked)

    def prepare(self) -> Work | None:
        self._offer_stacks(self.stack.currentData())
        plant, name, points = self.document.plant, self.stack.currentData(), self.points.si()
        if len(points) < 4:
            return None
        catalogue, gases = catalogue_of(plant), dict[str, Any]()
        for side, editor in self.gases.items():
            if editor.value() is None:
                raise ZirconiaError(f"give the composition of the {side}.")
            gases[side] = {found.id: x for found, x in catalogue.composition(editor.value(), editor.basis()).items()}
        cell = plant.blocks[name].parameters if name else {}
        return partial(fit_polarisation, points, cell=cell, catalogue=catalogue, **gases, **self.typed(self.fields))

    def draw(self, result: PolarisationFit) -> Iterable[str]:
        for plot_view, plot in zip((self.curve, self.residuals), result.plots(), strict=True):
            plot_view.set_plot(plot)
        for view, table in zip(self.tables, result.tables(), strict=True):
            view.set_table(table)
        self.apply.setEnabled(self.stack.currentData() is not None)
        return result.warnings

    def _apply(self) -> str:
        name, parameters = self.stack.currentData(), self.result.parameters
        if str(self.document.plant.get(f"{name}.model")).strip().lower() == "fixed-voltage":
            raise ZirconiaError(
                f"{name} runs at a fixed voltage, which uses no cell. Make its model lumped or channel."
            )
        with self.document.edit(f"Fit the cell of {name}") as plant:
            for key, value in parameters.items():
                plant.set(f"{name}.{key}", format_quantity(value, BLOCK.parameter(key).kind, digits=6))
        return f"{name} now has the fitted cell. Undo takes it back."


TOOLS = [Tool("Studies", "Fit a Polarisation Cur&ve", PolarisationWindow, order=72, subject="sofc")]
