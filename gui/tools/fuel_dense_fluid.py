"""The tool that fits a dense fluid's densities, and shows what follows from the fit."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QPushButton

from ...bank.catalogue import compound, compounds
from ...bank.display import Table
from ...bank.errors import ZirconiaError, located
from ...bank.estimation import lir_display as display
from ...bank.estimation.lir import MODELS, Isotherm, LirFit, fit_data, fluid_constants, linear_isotherms
from ...bank.estimation.lir_store import keep_lir, kept_lir
from ...bank.estimation.pvt import parse_pvt
from ...bank.files import read_text
from ...bank.record import Compound
from ...bank.user_bank import dense_fluid_fit, save_dense_fluid_fit
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets import dialogs
from ..widgets.inputs import ComboBox
from ..widgets.labels import label
from . import Tool
from .calculator_window import CalculatorWindow, Work

_CONSTANTS = ("molar_mass", "critical_temperature", "critical_density")


class Fitted(NamedTuple):
    """`fit` is None, and `refusal` says why, for data that give straight lines but no fit."""

    lines: list[Isotherm]
    models: Table
    fit: LirFit | None = None
    states: Table | None = None
    probe: Table | None = None
    warnings: tuple[str, ...] = ()
    refusal: str = ""


def _fitted(source: tuple[str, str] | None, found: Compound | None, model: str | None, given: dict[str, Any]) -> Fitted:
    M, Tc, rho_c = fluid_constants(found, *(given.get(key) for key in _CONSTANTS))
    if source:
        with located(source[0]):
            data = parse_pvt(source[1], M)
    elif found and (kept := kept_lir(found)):
        data, model = kept.data, model or kept.model
    else:
        raise ZirconiaError(f"no fit is kept with {found and found.id}. Open or paste a table of its densities.")
    lines = linear_isotherms(data, rho_c)
    try:
        fit = fit_data(data, model, Tc, rho_c, found)
    except ZirconiaError as error:
        return Fitted(lines, display.model_table(data), refusal=str(error))
    probe, warnings = None, fit.warnings
    if "temperature" in given and "pressure" in given:
        try:
            state = fit.at(given["temperature"], given["pressure"])
            probe, warnings = display.one_state_table(state), state.warnings
        except ZirconiaError as error:
            warnings = (*warnings, str(error))
    states = display.state_table(display.data_states(fit))
    return Fitted(lines, display.model_table(data, fit.model), fit, states, probe, warnings)


class DenseFluidWindow(CalculatorWindow):
    def __init__(self, document: Document, _: str | None = None) -> None:
        super().__init__(document)
        self._source: tuple[str, str] | None = None  # the table's name and text
        self._found: Compound | None = None
        hint = (
            "Temperature, pressure and density of one liquid, with units in the headings: T (°C), p (MPa), rho (g/cm3)."
        )
        form = self.section("The table", hint=hint)
        row, self.source_label = QHBoxLayout(), label("", wrap=True)
        for text, slot in (("Open…", self._open), ("Paste", self._paste), ("Clear", self._forget_table)):
            self.buttons[text] = QPushButton(text)
            self.buttons[text].clicked.connect(slot)
            row.addWidget(self.buttons[text])
        form.addRow(row)
        form.addRow(self.source_label)
        self.compound = self.add_name(form, "Compound", "Optional; opens its kept fit")
        self.add_field(form, "molar_mass", "or molar mass")
        self.model = self.add_choice(form, "Model", [("Best for the data", None), *((name, name) for name in MODELS)])
        form = self.section("Scaling constants", True, "They change the coefficients, not what the fit predicts.")
        for name in _CONSTANTS[1:]:
            self.add_field(form, name)
        form = self.section("One state", False)
        self.add_field(form, "temperature")
        self.add_field(form, "pressure", "Pressure", "pressure")
        self.probe = self.table("Give a temperature and a pressure.")
        self.probe.setMinimumHeight(10 * self.probe.verticalHeader().defaultSectionSize())
        form.addRow(self.probe)

        self.isotherm_plot = self.plot("Open or paste a table, or name a compound that has a fit kept with it.")
        self.residual_plot, self.property_plot = self.plot(), self.plot()
        self.isotherms, self.models, self.states, self.coefficients = (self.table() for _ in range(4))
        self.shown_property = ComboBox()
        for name, column in display.STATE_COLUMNS.items():
            self.shown_property.addItem(column.label, name)
        self.shown_property.setCurrentIndex(self.shown_property.findData("thermal_pressure_coefficient"))
        self.shown_property.currentIndexChanged.connect(self.redraw)
        self.add_tab("Linear isotherms", (self.isotherm_plot, 5), (self.isotherms, 2))
        self.add_tab("Residuals", (self.residual_plot, 5), (self.models, 2))
        self.add_tab("Properties", (self.shown_property, 0), (self.property_plot, 3), (self.states, 2))
        self.add_tab("Coefficients", (self.coefficients, 1))
        self.footer.addStretch()
        self.add_button("Remove the kept fit", self._remove)
        self.add_button("Keep with the compound", self._keep, primary=True)
        self.recalculate()

    def _take(self, source: tuple[str, str] | None) -> None:
        self._source = source
        self.recalculate()

    def _open(self) -> None:
        if path := dialogs.open_path(self, "Open a table of densities", "Tables (*.csv *.tsv *.txt);;All files (*)"):
            try:
                with located(path.name):
                    self._take((path.name, read_text(path, keeps_names=False)))
            except ZirconiaError as error:
                dialogs.show_error(self, "The table was not opened", str(error))

    def _paste(self) -> None:
        if text := QGuiApplication.clipboard().text():
            self._take(("The pasted table", text))

    def _forget_table(self) -> None:
        self._take(None)

    def prepare(self) -> Work | None:
        self.source_label.setText(self._source[0] if self._source else "No table")
        self.buttons["Clear"].setEnabled(bool(self._source))
        self.probe.set_table(None)
        given = self.typed((*_CONSTANTS, "temperature", "pressure"))
        name = self.compound.text().strip()
        found = self._found = catalogue_of(self.document.plant).compound(name) if name else None
        return partial(_fitted, self._source, found, self.model.currentData(), given) if self._source or name else None

    def draw(self, result: Fitted) -> Iterable[str]:
        fit, units, name = result.fit, self.document.unit_set, self.compound.text().strip()
        self.error.tell(result.refusal)
        self.isotherm_plot.set_plot(display.isotherm_plot(result.lines, units))
        self.isotherms.set_table(display.isotherm_table(result.lines))
        self.models.set_table(result.models)
        self.states.set_table(result.states)
        self.probe.set_table(result.probe)
        self.coefficients.set_table(display.coefficient_table(fit) if fit else None)
        self.residual_plot.set_plot(display.residual_plot(fit, units) if fit else None)
        self.property_plot.set_plot(
            display.property_plot(fit, self.shown_property.currentData(), units) if fit else None
        )
        self.buttons["Keep with the compound"].setEnabled(fit is not None)
        self.buttons["Remove the kept fit"].setEnabled(bool(self._found and dense_fluid_fit(self._found)))
        if fit:
            origin = self._source[0] if self._source else f"The table kept with {name}"
            self.source_label.setText(f"{origin}: {len(fit.residuals)} points, fitted by {fit.model}")
        return result.warnings

    def _confirmed(self, verb: str) -> bool:
        question = f"{self.compound.text().strip()} has a fit kept with it. {verb} that fit and its points?"
        return dialogs.ask(self, "Dense-fluid fit", question, (verb, "Cancel")) == verb

    def _keep(self) -> str:
        name = self.compound.text().strip()
        if not name or self.result.fit is None:
            raise ZirconiaError("name the compound first." if self.result.fit else "there is no fit to keep.")
        if self._found and self._found.id not in compounds():
            raise ZirconiaError(f"{name} belongs to this project. A fit is kept in your bank, so add it there first.")
        if dense_fluid_fit(compound(name)) and not self._confirmed("Replace"):
            return ""
        keep_lir(self.result.fit, name)
        self.redraw()
        return f"The fit is kept with {compound(name).id} in your bank."

    def _remove(self) -> str:
        if not self._confirmed("Remove"):
            return ""
        save_dense_fluid_fit(self.compound.text().strip(), None)
        self.recalculate()
        return "The kept fit is removed."


TOOLS = [Tool("Fuels", "&Dense-Fluid Fit", DenseFluidWindow, order=50)]
