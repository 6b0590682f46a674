"""The pages of the property window. Each turns the inputs into work for a thread, then shows what it gave."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...bank.errors import ZirconiaError
from ...bank.fluid import Fluid
from ...bank.fluid_state import FluidState, state_of
from ...bank.models import MODELS
from ...bank.property_charts import CHARTS, chart
from ...bank.property_tables import (
    isoline,
    round_values,
    saturation,
    side_by_side,
    spaced,
    state_table,
    usual_saturation_range,
)
from ...bank.pure import PURE_PROPERTIES, pure_curves
from ...engine.cycles import cycle_of
from ..document import Document
from ..widgets.inputs import choice_box, choose
from ..widgets.labels import label
from ..widgets.plot_view import PlotView
from ..widgets.quantity_edit import QuantityEdit
from ..widgets.table_view import TableView
from ..widgets.tasks import Task
from .property_inputs import Request


class Answer(NamedTuple):
    """What a page's work gives: `draw` is called on the GUI thread."""

    draw: Callable[[], None]
    warnings: list[str]
    state: FluidState | None = None


class Page(QWidget):
    changed = Signal()

    def work(self, request: Request) -> Callable[[Task], Answer]:
        """Reads the page's own fields now. What it returns runs on a thread."""
        raise NotImplementedError

    def clear(self, for_good: bool) -> None:
        """The numbers no longer belong to the inputs: new ones are on their way, or else there will be none."""
        raise NotImplementedError


def _chosen_state(fluid: Fluid, request: Request, methods: dict[str, str] | None = None) -> FluidState:
    """Without `methods` it is only a point on a chart or a line."""
    if len(request.knowns) < 2 or None in request.knowns.values():
        raise ZirconiaError("choose two different properties, and give each a value.")
    return state_of(fluid, request.knowns, methods, brief=methods is None)


class _TablePage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.table = TableView()
        self.copy_button, self.save_button = QPushButton("&Copy"), QPushButton("Save as CS&V…")
        self.copy_button.clicked.connect(self._copy)
        self.save_button.clicked.connect(self.table.save_csv)
        self.bar = QHBoxLayout()

    def _finish_bar(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self.bar.addWidget(widget)
        self.bar.addStretch(1)
        self.bar.addWidget(self.copy_button)
        self.bar.addWidget(self.save_button)

    def _copy(self) -> None:
        self.table.copy(everything=True)

    def _offer(self, offered: bool) -> None:
        self.copy_button.setEnabled(offered)
        self.save_button.setEnabled(offered)

    def clear(self, for_good: bool) -> None:
        self._offer(False)
        if for_good:
            self.table.set_table(None)
        self.table.set_stale(True)


class StatePage(_TablePage):
    """Every property of the state, under one model or all of them."""

    def __init__(self) -> None:
        super().__init__()
        self.compare, self.use_methods = QCheckBox("Models &side by side"), QCheckBox("C&hoose methods")
        self.use_methods.setToolTip("Pick the correlations for a pure compound's vapour pressure, viscosity and so on")
        self.method_panel, self.methods = QWidget(), {name: QComboBox() for name in PURE_PROPERTIES}
        grid = QGridLayout(self.method_panel)
        grid.setContentsMargins(0, 0, 0, 0)
        for k, (name, box) in enumerate(self.methods.items()):
            grid.addWidget(label(name.replace("_", " ").capitalize()), k % 4, 2 * (k // 4))
            grid.addWidget(box, k % 4, 2 * (k // 4) + 1)
            grid.setColumnStretch(2 * (k // 4) + 1, 1)
            box.activated.connect(self.changed)
        self.compare.toggled.connect(self.changed)
        self.use_methods.toggled.connect(self.changed)
        self._finish_bar(self.compare, self.use_methods)
        layout = QVBoxLayout(self)
        layout.addLayout(self.bar)
        layout.addWidget(self.method_panel)
        layout.addWidget(self.table, 1)
        self.method_panel.hide()

    def work(self, request: Request) -> Callable[[Task], Answer]:
        compare, choosing = self.compare.isChecked(), self.use_methods.isChecked()
        wanted = {name: box.currentData() for name, box in self.methods.items()}

        def run(task: Task) -> Answer:
            fluid = request.fluid_for("lee-kesler" if compare and request.model == "auto" else request.model)
            offered = {name: list(pure_curves(fluid.pure, name)) for name in wanted} if choosing and fluid.pure else {}
            methods = {name: wanted[name] for name, known in offered.items() if wanted[name] in known}
            models = [fluid.thermo.model]
            if compare:
                models = [model for model in MODELS if model != "reference"]
                models[:0] = ["reference"] * (request.fluid_for("auto").thermo.model == "reference")
            states, warnings = side_by_side(models, lambda m: _chosen_state(request.fluid_for(m), request, methods))
            first = states.get(request.model) or next(state for state in states.values() if state)
            title = f"Properties of {fluid.name}"
            table = state_table(title, states if compare else {first.model: first}, request.per, request.unit_set)

            def draw() -> None:
                self.table.set_table(table)
                self.use_methods.setEnabled(fluid.pure is not None)
                self._list_methods(offered, methods)
                self._offer(True)

            return Answer(draw, warnings, first)

        return run

    def _list_methods(self, offered: dict[str, list[str]], chosen: dict[str, str]) -> None:
        self.method_panel.setVisible(bool(offered))
        for name, known in offered.items():
            box = self.methods[name]
            box.clear()
            box.addItem("Default", "")
            for method in known:
                box.addItem(method, method)
            choose(box, chosen.get(name, ""))


_RANGES = {
    "saturation temperature": "Saturation by temperature",
    "saturation pressure": "Saturation by pressure",
    "line temperature": "Isobar",
    "line pressure": "Isotherm",
}


class RangePage(_TablePage):
    """An empty field takes a value that suits the fluid, and shows it in grey."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.kind, self.at_label = choice_box(_RANGES), label("At")
        fields = [QuantityEdit("temperature", None, document.unit_set, optional=True) for _ in range(4)]
        self.at, self.start, self.stop, self.step = self.fields = fields
        self._finish_bar(self.kind)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        for text, field in zip((self.at_label, label("From"), label("To"), label("Step")), fields, strict=True):
            row.addWidget(text)
            row.addWidget(field, 1)
            field.edited.connect(self.changed)
        self.kind.currentIndexChanged.connect(self._kind_chosen)
        layout.addLayout(self.bar)
        layout.addLayout(row)
        layout.addWidget(self.table, 1)
        self._kind_chosen()

    def _kind_chosen(self) -> None:
        kind, varied = self.kind.currentData().split()
        held = "pressure" if varied == "temperature" else "temperature"
        for field, quantity in zip(self.fields, (held, varied, varied, f"{varied}_difference"), strict=True):
            field.set_quantity(quantity)
        self.at.setVisible(kind == "line")
        self.at_label.setVisible(kind == "line")
        self.changed.emit()

    def work(self, request: Request) -> Callable[[Task], Answer]:
        kind, varied = self.kind.currentData().split()
        held = "pressure" if varied == "temperature" else "temperature"
        for field in self.fields:
            field.set_unit_set(request.unit_set)
        at, start, stop, step = (field.si() for field in self.fields)

        def run(task: Task) -> Answer:
            fluid, state, level = request.fluid_for(request.model), None, at
            if kind == "saturation":
                usual = usual_saturation_range(fluid, varied, request.unit_set)
            else:
                state = _chosen_state(fluid, request) if at is None else None
                level = getattr(state, held) if state else at
                T, P = (state.temperature, state.pressure) if state else (300.0, 1e5)
                ends = (
                    (max(0.75 * T, fluid.triple_temperature or 0.0), 1.5 * T)
                    if held == "pressure"
                    else (P / 10, 30 * P)
                )
                usual = round_values(
                    ends[0], min(ends[1], 5000.0 if held == "pressure" else 1e9), varied, request.unit_set, 20
                )
            first, last = usual[0] if start is None else start, usual[-1] if stop is None else stop
            values = usual if (start, stop, step) == (None, None, None) else spaced(first, last, step, 21)
            if kind == "saturation":
                found = saturation(fluid, varied, values, task.cancelled)
            else:
                found = isoline(fluid, held, level or 0.0, values, task.cancelled)
            table = found.table(request.per)

            def draw() -> None:
                for field, value in zip(self.fields, (level, first, last), strict=False):
                    if field.value() is None and not field.line.isModified():
                        field.set_placeholder(value)
                self.table.set_table(table, request.unit_set)
                self._offer(True)

            return Answer(draw, found.notes, state)

        return run


class ChartPage(Page):
    """The dome and the chosen state, with the open plant's streams of the same fluid."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.kind = choice_box({kind: f"{kind} chart" for kind in CHARTS})
        self.show_plant, self.plot = QCheckBox("Draw the &plant's streams of this fluid"), PlotView()
        self.show_plant.setChecked(True)
        self.save_button = QPushButton("Sa&ve as…")
        self.kind.currentIndexChanged.connect(self.changed)
        self.show_plant.toggled.connect(self.changed)
        self.save_button.clicked.connect(self.plot.save)
        bar, layout = QHBoxLayout(), QVBoxLayout(self)
        bar.addWidget(self.kind)
        bar.addWidget(self.show_plant)
        bar.addStretch(1)
        bar.addWidget(self.save_button)
        layout.addLayout(bar)
        layout.addWidget(self.plot, 1)

    def clear(self, for_good: bool) -> None:
        self.plot.placeholder = "" if for_good else "Drawing…"
        self._draw(None, self.document.unit_set)

    def _draw(self, plot: Any, unit_set: str) -> None:
        self.plot.set_plot(plot, unit_set)
        self.save_button.setEnabled(plot is not None)

    def work(self, request: Request) -> Callable[[Task], Answer]:
        kind, result = self.kind.currentData(), self.document.current_result if self.show_plant.isChecked() else None

        def run(task: Task) -> Answer:
            fluid, state = request.fluid_for(request.model), None
            try:
                state = _chosen_state(fluid, request)
                warnings = list(state.warnings)
            except ZirconiaError as error:
                warnings = [f"no state is marked: {error}"]
            cycle = cycle_of(result, fluid) if result else None
            if cycle and (model := next(iter(cycle.points.values())).thermo.model) != fluid.thermo.model:
                cycle = None
                warnings.append(f"the plant was solved with the {model} model. Choose it to see the plant's streams.")
            plot, doubts = chart(kind, fluid, request.per, request.unit_set, state, cycle)
            warnings += [f"along the dome, {doubt}" for doubt in doubts if doubt not in warnings]
            return Answer(partial(self._draw, plot, request.unit_set), warnings, state)

        return run
