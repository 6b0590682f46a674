"""The tool for a fraction: a narrow cut from its boiling point, or a wide one from its distillation curve."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ...bank.display import Column
from ...bank.errors import ZirconiaError, located
from ...bank.estimation.analysis import ELEMENTS
from ...bank.estimation.distillation import BOILING, DISTILLED, WideCut, plain_curve, wide_cut
from ...bank.estimation.fractions import INPUTS, METHODS, SOLVENT, fraction
from ...bank.estimation.keeping import Entries, entries_of
from ...bank.estimation.worksheet import PROPERTIES, Estimates
from ...bank.files import read_text
from ..document import Document
from ..widgets import dialogs
from ..widgets.points_editor import PointsEditor
from . import Tool
from .calculator_window import CalculatorWindow, Work
from .fuel_entries import add_to_bank, add_to_project

_ELEMENT_NAMES = ("Carbon", "Hydrogen", "Nitrogen", "Oxygen", "Sulphur")


class _CurveEditor(PointsEditor):
    """Reads a laboratory's IBP and FBP as well."""

    def __init__(self, unit_set: str) -> None:
        columns = [Column("Distilled", "percentage"), Column("Temperature", "temperature")]
        super().__init__(columns, None, unit_set, aliases={"Distilled": DISTILLED, "Temperature": BOILING})
        self.table.setMinimumHeight(self.table.height_for(8))
        self.buttons["Read CSV…"].clicked.disconnect()
        self.buttons["Read CSV…"].clicked.connect(self._read_curve)

    def paste(self, text: str) -> None:
        super().paste(plain_curve(text))

    def _read_curve(self) -> None:
        if path := dialogs.open_path(self, "Read a distillation curve", "Tables (*.csv *.tsv *.txt);;All files (*)"):
            try:
                with located(path.name):
                    self.paste(read_text(path, keeps_names=False))
            except ZirconiaError as error:
                self.message.tell(str(error))


class FractionWindow(CalculatorWindow):
    def __init__(self, document: Document, _: str | None = None) -> None:
        super().__init__(document)
        form = self._form = self.section("The fuel")
        kinds = (("Boiling point", None), ("True boiling point curve", "tbp"), ("ASTM D86 curve", "d86"))
        self.kind = self.add_choice(form, "Known by its", kinds)
        self.add_field(form, "boiling_point", "Mean boiling point")
        self.curve = _CurveEditor(document.unit_set)
        self.curve.edited.connect(self.recalculate)
        form.addRow(self.curve)
        self.add_field(form, "cuts", "Narrow cuts", "number").line.setPlaceholderText("10 or more, up to 28 K wide")
        self.add_field(form, "specific_gravity").setToolTip("At 15.5 °C, against water at 15.5 °C")
        self.add_field(form, "api_gravity", "or API gravity")
        self.add_field(form, "temperature", "Properties at", value="25 °C")
        form = self.section("Analysis, % by mass", False, "Needed for the heat of combustion, and in a plant.")
        for element, name in zip(ELEMENTS, _ELEMENT_NAMES, strict=True):
            self.add_field(form, element, name, "number")
        form = self.section("Other values that you know", True, "Each replaces its estimate, and feeds the rest.")
        for name in INPUTS:
            if name not in (*self.fields, *SOLVENT):
                self.add_field(form, name)
        form = self.section("Solvent, for the diffusivity", True)
        for name in SOLVENT:
            self.add_field(form, name)
        form = self.section("Methods", True)
        self.methods = {
            name: self.add_choice(form, PROPERTIES[name].label, map(_method_choice, choices.items()))
            for name, choices in METHODS.items()
        }

        self.properties = self.estimates(
            "Give a boiling point, or a distillation curve, and the gravity if you know it."
        )
        self.cuts, self.distillation = self.table(), self.plot()
        self.add_tab("Properties", (self.properties, 1))
        self._cuts_tab = self.add_tab("Narrow cuts", (self.distillation, 5), (self.cuts, 4))
        self.per_mass, self.name = self.add_per_mass(True), self.add_naming("Fuel")
        self.add_button("Add to my bank", self._add_to_bank)
        self.add_button("Add to project", self._add_to_project, primary=True)
        self.recalculate()
        self.fields["boiling_point"].setFocus()

    def _known(self) -> dict[str, Any]:
        return self.typed(name for name in INPUTS if name != "boiling_point" or not self.kind.currentData())

    def prepare(self) -> Work | None:
        kind, known = self.kind.currentData(), self._known()
        for widget, wide in ((self.fields["boiling_point"], False), (self.curve, True), (self.fields["cuts"], True)):
            self._form.setRowVisible(widget, wide == bool(kind))
        self.tabs.setTabVisible(self.tabs.indexOf(self._cuts_tab), bool(kind))
        methods = {name: box.currentData() for name, box in self.methods.items()}
        given = {**known, **self.typed(["temperature"]), "methods": methods}
        points: list[Any] = self.curve.value()
        if len(points) < 3 if kind else "boiling_point" not in known:
            return None
        calculate = partial(wide_cut, points, kind=kind, **self.typed(["cuts"])) if kind else fraction
        return partial(_with_analysis, partial(calculate, **given), self.typed(ELEMENTS) or None)

    def draw(self, result: tuple[Estimates, str]) -> Iterable[str]:
        estimates, fault = result
        self.properties.set_table(estimates.table(self.per_mass.isChecked()))
        wide = estimates if isinstance(estimates, WideCut) else None
        self.cuts.set_table(wide.cut_table() if wide else None)
        self.distillation.set_plot(wide.plot() if wide else None)
        return ([fault] if fault else []) + list(estimates.warnings)

    def _entries(self) -> Entries:
        estimates, fault = self.result
        if fault:
            raise ZirconiaError(fault)
        return entries_of(estimates, self.name.text())

    def _add_to_project(self) -> str:
        return add_to_project(self, self.document, self._entries())

    def _add_to_bank(self) -> str:
        return add_to_bank(self, self._entries())


def _method_choice(item: tuple[str, tuple[str, str, object]]) -> tuple[str, str]:
    key, (words, error, _) = item
    return f"{words} (unreliable)" if error == "unreliable" else words or "None", key


def _with_analysis(calculate: Callable[..., Estimates], analysis: dict[str, Any] | None) -> tuple[Estimates, str]:
    """An analysis that is only half typed is reported, but does not take the other results away."""
    try:
        return calculate(analysis=analysis), ""
    except ZirconiaError as error:
        return calculate(), str(error)


TOOLS = [Tool("Fuels", "&Fraction or Distillation Curve", FractionWindow, order=10)]
