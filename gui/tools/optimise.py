"""The optimisation window: a goal, parameters and constraints; the history; and the best case to apply."""

import math
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QPushButton, QSpinBox, QTabWidget

from ...bank.display import Column, Plot, Series, Table
from ...engine import variables
from ...engine.flowsheet import Flowsheet
from ...engine.studies.optimisation import Optimisation
from ...engine.studies.stored import GOALS, LIMITS, MAX_POINTS, Entry
from ..document import Document
from ..widgets.inputs import ComboBox, choice_box, choose
from ..widgets.labels import MessageLabel, sentence
from ..widgets.plot_view import PlotView
from ..widgets.table_view import TableView
from ..widgets.tasks import Task
from . import Tool
from .study_fields import (
    BoundsRow,
    OutputRow,
    RowList,
    by_path,
    first_free,
    free_parameter,
    line,
    present_value,
    suggested_bounds,
    worded,
)
from .study_window import StudyWindow

_METHODS = {"local": "Local: from the plant as it is", "global": "Global: over all the bounds"}


class ConstraintRow(OutputRow):
    def __init__(self, document: Document, path: str, limits: Entry) -> None:
        super().__init__(document, path)
        self.least, self.most = (self.field(path, limits.get(key), result=True, optional=True) for key in LIMITS)
        self.lines.addLayout(line("at least", self.least, "at most", self.most))

    def limits(self) -> Entry:
        values = self.least.value(), self.most.value()
        return {key: value for key, value in zip(LIMITS, values, strict=True) if value is not None}

    def reset(self) -> None:
        path = self.picker.path()
        self.point(self.least, path, None, result=True)
        self.point(self.most, path, _ceiling(self.document, path), result=True)


def _ceiling(document: Document, path: str) -> float | str:
    return 1 if path.endswith(".carbon_activity") else present_value(document, path)


def history_plot(study: Optimisation) -> Plot:
    """Series of points have each solve's number for their x."""
    best, sign = math.nan, 1 if study.maximising else -1
    groups: dict[str, list[tuple[float, float]]] = {"Best so far": [], "Breaks a constraint": [], "Acceptable": []}
    for number, point in enumerate(list(study.history), start=1):
        if (value := point.outputs[study.objective.label]) is not None:
            feasible = study.feasible(point)
            groups["Acceptable" if feasible else "Breaks a constraint"].append((number, value))
            if feasible and not sign * value <= sign * best:
                best = value
        groups["Best so far"].append((number, best))
    series = [
        Series(name, [x for x, _ in points], [y for _, y in points], "line" if name == "Best so far" else "points")
        for name, points in groups.items()
    ]
    return Plot("", Column("Solve", "number"), worded(study.objective), series)


class OptimiseWindow(StudyWindow[Optimisation]):
    kind = "optimisation"

    def __init__(self, document: Document, subject: str | None = None) -> None:
        super().__init__(document)
        self.goal, self.method, self.max_solves = ComboBox(), choice_box(_METHODS), QSpinBox()
        self.vary = RowList("Add a parameter", self._new_bounds, least=1)
        self.constraints = RowList("Add a constraint", self._new_constraint)
        self.plot, self.best = PlotView(placeholder="Run the optimisation to see its history."), TableView()
        self.tabs, self.apply_button = QTabWidget(), QPushButton("Apply the best case")
        self.best_warnings = MessageLabel()
        self.goal.addItems([goal.capitalize() for goal in GOALS])
        self.max_solves.setRange(0, MAX_POINTS)
        self.max_solves.setSingleStep(100)
        self.max_solves.setSpecialValueText("automatic")
        self.max_solves.setKeyboardTracking(False)
        for signal in (self.goal.activated, self.method.activated, self.max_solves.valueChanged):
            signal.connect(self.save)
        for rows in (self.vary, self.constraints):
            rows.edited.connect(self.save)
            rows.refused.connect(self.message.tell)
        self.apply_button.clicked.connect(self._apply)
        self.plot.point_clicked.connect(self._point_clicked)
        self.table.row_clicked.connect(self._load)
        self.heading("Goal")
        self._goal_line = line(self.goal)
        self.form.addLayout(self._goal_line)
        self.objective = OutputRow(document, "summary.electrical_efficiency")
        self._goal_line.addWidget(self.objective, 1)
        for text, part in (("Vary", self.vary), ("Keep", self.constraints)):
            self.heading(text)
            self.form.addWidget(part)
        self.heading("Method")
        self.form.addLayout(line(self.method, "most solves", self.max_solves))
        self.tabs.addTab(self.plot, "History")
        self.tabs.addTab(self.table, "Cases")
        self.tabs.currentChanged.connect(self.refresh)
        self.best.setMinimumHeight(170)
        self.results.addWidget(self.tabs, 2)
        self.results.addWidget(self.best, 1)
        self.results.addWidget(self.best_warnings)
        self.results.addWidget(self.apply_button)
        self.follow()

    def _new_bounds(self) -> BoundsRow:
        path = free_parameter(self.document, [row.picker.path() for row in self.vary.rows])
        return BoundsRow(self.document, path, suggested_bounds(self.document, path))

    def _new_constraint(self) -> ConstraintRow:
        plant, taken = self.document.plant, [row.picker.path() for row in self.constraints.rows]
        taken += [f"{name}.carbon_activity" for name, block in plant.blocks.items() if block.type == "burner"]
        path = first_free(variables.output_choices(plant), taken, ("carbon_activity",), "result")
        return ConstraintRow(self.document, path, {"at_most": _ceiling(self.document, path)})

    def suggestion(self) -> Entry:
        path = free_parameter(self.document, [])
        return {"maximise": "summary.electrical_efficiency", "vary": {path: suggested_bounds(self.document, path)}}

    def fill(self, entry: Entry) -> None:
        goal, document = "minimise" if "minimise" in entry else "maximise", self.document
        self.goal.setCurrentIndex(GOALS.index(goal))
        old, self.objective = self.objective, OutputRow(document, entry.get(goal, "summary.electrical_efficiency"))
        self.objective.edited.connect(self.save)
        self._goal_line.replaceWidget(old, self.objective)
        old.hide()
        old.deleteLater()
        self.vary.set_rows(BoundsRow(document, *item) for item in entry.get("vary", {}).items())
        self.constraints.set_rows(ConstraintRow(document, *item) for item in entry.get("constraints", {}).items())
        choose(self.method, entry.get("method", "local"))
        with QSignalBlocker(self.max_solves):
            self.max_solves.setValue(entry.get("max_solves", 0))

    def collect(self) -> Entry:
        return {
            GOALS[self.goal.currentIndex()]: self.objective.picker.path(),
            "vary": by_path((row.picker.path(), row.between()) for row in self.vary.rows),
            "constraints": by_path((row.picker.path(), row.limits()) for row in self.constraints.rows),
            "method": self.method.currentData(),
            "max_solves": self.max_solves.value() or None,
        }

    def work(self, plant: Flowsheet, entry: Entry, scheduler: str | None, task: Task) -> None:
        study = Optimisation(plant, entry)
        task.report(study)
        study.run(scheduler=scheduler, cancelled=task.cancelled)

    def sample(self, entry: Entry) -> dict[str, Any]:
        return {path: between[0] for path, between in entry["vary"].items()}

    def still_holds(self, plant: Flowsheet, entry: Entry) -> bool:
        """A best case is best only for its own goal, bounds and constraints."""
        saved = [other | {"name": entry["name"]} for other in self.document.plant.studies]
        return entry in saved and super().still_holds(plant, entry)

    def cases(self, study: Optimisation) -> Table:
        return study.table()

    def draw(self, study: Optimisation | None) -> None:
        unit_set, busy = self.document.unit_set, self.runner.busy
        self.plot.set_plot(history_plot(study) if study else None, unit_set)
        self.best.set_table(study.best_table() if study else None, unit_set)
        self.best_warnings.warn(study.best.warnings[:3] if study and study.best and not busy else ())
        self.apply_button.setEnabled(bool(study and study.best))
        if study is None or self.tabs.currentWidget() is self.table:
            self.table.set_table(study.table() if study else None, unit_set)
        if study:
            self.status.setText(f"{len(study.history)} solves so far…" if busy else sentence(study.message))

    def _apply(self) -> None:
        if self.study and self.study.best:
            self.load_case(self.study.best, "Apply the best case")

    def _point_clicked(self, series: int, point: int) -> None:
        if self.plot.plot:
            self._load(int(self.plot.plot.series[series].x[point]) - 1)

    def _load(self, number: int) -> None:
        if self.study:
            self.load_case(self.study.history[number], f"Load case {number + 1}")


TOOLS = [Tool("Studies", "&Optimise", OptimiseWindow, order=30)]
