"""The tool that compares the methods for a pure liquid's thermal conductivity."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ...bank.display import Plot, Table
from ...bank.errors import ZirconiaError
from ...bank.estimation import conductivity_methods as methods
from ...bank.estimation.worksheet import PROPERTIES
from ...bank.record import Compound
from ...engine.chemistry import catalogue_of
from ..document import Document
from . import Tool
from .calculator_window import CalculatorWindow, Work

_CONSTANTS = ("boiling_point", "critical_temperature", "critical_pressure")


class Comparison(NamedTuple):
    plot: Plot
    values: Table | None
    details: Table | None
    warnings: list[str]


class ConductivityWindow(CalculatorWindow):
    def __init__(self, document: Document, _: str | None = None) -> None:
        super().__init__(document)
        form = self.section("The liquid")
        self.fluid = self.add_name(form, "Name or SMILES", "n-heptane, or CC(C)CCCC")
        self.add_field(form, "temperature", value="25 °C")
        self.add_field(form, "pressure", "Pressure", "pressure").setToolTip("Empty: low pressure, or saturation")
        form = self.section("Constants", False, "For a structure that the bank lacks. Empty ones are estimated.")
        for name in _CONSTANTS:
            self.add_field(form, name)
        self.values, self.details = self.table(), self.table("Arıkol's correlation does not apply.")
        self.curves = self.plot("Name a liquid, or type its SMILES. Click the plot to pick a temperature.")
        self.curves.clicked.connect(self._picked)
        self.add_tab("Methods", (self.curves, 5), (self.values, 2))
        self.add_tab("Inputs to Arıkol's correlation", (self.details, 1))
        document.physics_changed.connect(self.recalculate)  # the liquid may be one of the project's
        self.recalculate()
        self.fluid.setFocus()

    def _picked(self, T: float, _: float) -> None:
        self.fields["temperature"].set_value(round(T) + 0.15)
        self.recalculate()

    def prepare(self) -> Work | None:
        text, known, state = self.fluid.text().strip(), self.typed(_CONSTANTS), self.typed(("temperature", "pressure"))
        catalogue = catalogue_of(self.document.plant)

        def compare() -> Comparison:
            fluid: str | Compound = text
            with suppress(ZirconiaError):
                fluid = catalogue.compound(text)
            liquid = methods.find_liquid(fluid, **known)
            T, p = PROPERTIES["temperature"].read(state["temperature"]), methods.read_pressure(state.get("pressure"))
            plot = methods.comparison_plot(liquid, p)
            try:
                values = methods.compare_methods(liquid, T, p)
            except ZirconiaError as error:  # the plot still shows where there is a liquid
                return Comparison(plot, None, None, [str(error)])
            warnings = [warning for value in values.values() for warning in value.warnings]
            try:
                liquid.conductivity(T, methods.ARIKOL, p)
            except ZirconiaError as error:
                warnings.append(str(error))
            return Comparison(plot, methods.comparison_table(liquid, values), methods.detail_table(values), warnings)

        return compare if text else None

    def draw(self, result: Comparison) -> Iterable[str]:
        self.curves.set_plot(result.plot)
        self.values.set_table(result.values)
        self.details.set_table(result.details)
        return result.warnings


TOOLS = [Tool("Fuels", "Liquid &Conductivity", ConductivityWindow, order=40)]
