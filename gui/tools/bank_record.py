"""The page of the bank browser that shows one compound or mixture."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSplitter, QTabWidget, QVBoxLayout, QWidget

from ...bank import datasheet
from ...bank.catalogue import Catalogue, Entry
from ...bank.entries import entry_names, lowered
from ...bank.errors import ZirconiaError
from ...bank.quantities import format_quantity, parse_quantity
from ...bank.record import Compound
from ...bank.stream import check_conditions
from ..widgets.inputs import ComboBox
from ..widgets.labels import MessageLabel, label, sentence
from ..widgets.plot_view import PlotView
from ..widgets.quantity_edit import QuantityEdit
from ..widgets.table_view import TableView, WrappingTable

_FORM = 5  # the column of the equations that is too wide for the table


class RecordPage(QWidget):
    def __init__(self, unit_set: str) -> None:
        super().__init__()
        self.unit_set = unit_set
        self._compound: Compound | None = None
        self.identity = label(wrap=True)
        self.identity.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.constants = WrappingTable()
        self.equations, self.amounts, self.values = (TableView() for _ in range(3))
        self.plot = PlotView(placeholder="This compound has no such curve.")
        self.property_box, self.estimates = ComboBox(), QCheckBox("All methods")
        for name in datasheet.CURVES:
            self.property_box.addItem(datasheet.label_of(name), name)
        self.property_box.setCurrentIndex(1)
        self.estimates.setToolTip("Compare the method that is used, which is the first, with all the others")
        self.temperature = QuantityEdit(
            "temperature", 298.15, unit_set, check=lambda T: check_conditions(parse_quantity(T, "temperature"), 1e5)
        )
        self.temperature.setMaximumWidth(130)

        self.curves, controls, splitter = QWidget(), QHBoxLayout(), QSplitter(Qt.Orientation.Vertical)
        controls.addWidget(self.property_box)
        controls.addWidget(self.estimates)
        controls.addStretch()
        controls.addWidget(label("Values at"))
        controls.addWidget(self.temperature)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.values)
        splitter.setSizes([300, 170])
        curves_layout = QVBoxLayout(self.curves)
        curves_layout.addLayout(controls)
        curves_layout.addWidget(splitter, 1)
        self.warnings = MessageLabel()
        curves_layout.addWidget(self.warnings)
        self.form, equations = label(wrap=True), QWidget()
        self.form.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.equations.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.equations.selectionModel().currentRowChanged.connect(self._show_form)
        equations_layout = QVBoxLayout(equations)
        equations_layout.addWidget(self.equations, 1)
        equations_layout.addWidget(self.form)
        self.tabs, layout = QTabWidget(), QVBoxLayout(self)
        for page, title in ((self.constants, "Constants"), (self.curves, "Curves"), (equations, "Equations")):
            self.tabs.addTab(page, title)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.identity)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.amounts, 1)
        layout.addStretch()

        for signal in (self.tabs.currentChanged, self.property_box.currentIndexChanged, self.estimates.toggled):
            signal.connect(self._show_curves)
        self.temperature.edited.connect(self._show_curves)
        self.clear()

    def clear(self) -> None:
        self._compound = None
        self.identity.clear()
        self.tabs.hide()
        self.amounts.hide()

    def show_compound(self, found: Compound) -> None:
        self._compound, lines = found, datasheet.identity_lines(found)
        short = "     ".join(f"{title}: {text}" for title, text in lines if title in ("Id", "Formula", "CAS", "SMILES"))
        rest = [f"{title}: {text}" for title, text in lines if title in ("Also called", "Note")]
        self.identity.setText("\n".join([short, *rest]))
        self.constants.set_table(datasheet.constants_table(found), self.unit_set)
        self.equations.set_table(datasheet.equations_table(found), self.unit_set)
        self.equations.resizeColumnsToContents()
        self.equations.setColumnHidden(_FORM, True)
        self.form.setText("Select a row to see its equation and coefficients.")
        self.amounts.hide()
        self.tabs.show()
        self._show_curves()

    def _show_form(self, index: QModelIndex) -> None:
        if index.isValid():
            self.form.setText(f"In SI, with T in K, Tr = T/Tc and t = 1 − Tr:\n{index.siblingAtColumn(_FORM).data()}")

    def show_mixture(self, entry: Entry, catalogue: Catalogue) -> None:
        self.clear()
        data = datasheet.mixture_data(entry_names(entry)[0], catalogue.mixture(entry), lowered(entry).get("note") or "")
        molar_mass = format_quantity(data["molar_mass"], "molar_mass", self.unit_set)
        self.identity.setText(f"Molar mass: {molar_mass}\n{data['note']}".strip())
        self.amounts.set_table(datasheet.mixture_table(data), self.unit_set)
        self.amounts.show()

    def _show_curves(self) -> None:
        found, name, everything = self._compound, self.property_box.currentData(), self.estimates.isChecked()
        if found is None or self.tabs.currentWidget() is not self.curves:
            return
        plot = datasheet.curve_plot(found, name, everything)
        self.plot.set_plot(plot if plot.series else None, self.unit_set)
        self.warnings.tell()
        try:
            values = datasheet.values_at(found, self.temperature.si() or 298.15, name if everything else None)
        except ZirconiaError as error:
            self.values.placeholder = sentence(str(error))
            self.values.set_table(None)
        else:
            self.values.set_table(datasheet.values_table(values), self.unit_set)
            self.values.resizeColumnsToContents()
            said = list(dict.fromkeys(warning for row in values for warning in row["warnings"]))
            more = [f"{len(said) - 2} more are in the table's last column."] * (len(said) > 2)
            self.warnings.warn([*said[:2], *more])
