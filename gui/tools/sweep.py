"""The sweep window: a grid or a list of cases, and a plot that fills in as they are solved."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QSpinBox, QTabWidget, QVBoxLayout, QWidget

from ...bank.display import Table
from ...bank.errors import ZirconiaError
from ...bank.quantities import split_quantity
from ...engine import variables
from ...engine.flowsheet import Flowsheet
from ...engine.studies.case_lists import parse_cases, read_cases
from ...engine.studies.stored import MAX_POINTS, Entry
from ...engine.studies.sweeps import DEFAULT_OUTPUTS, Sweep
from ..document import Document
from ..widgets import dialogs
from ..widgets.inputs import LineEdit, choice_box, choose
from ..widgets.labels import label
from ..widgets.tasks import Task
from . import Tool
from .study_fields import BoundsRow, OutputRow, RowList, by_path, first_free, free_parameter, line, suggested_bounds
from .study_window import StudyWindow
from .sweep_plot import SweepPlot

_SPACINGS = {"linear": "Evenly spaced", "log": "In equal ratios", "list": "These values"}
_POINTS = 11


class AxisRow(BoundsRow):
    def __init__(self, document: Document, path: str, axis: Entry | list[Any]) -> None:
        if isinstance(axis, list):
            ends = [axis[0], axis[-1]] if variables.possible_quantities(path, result=False) else [None, None]
            self._listed, axis = axis, {"from": ends[0], "to": ends[1], "points": len(axis), "spacing": "list"}
        else:
            self._listed = []
        super().__init__(document, path, (axis["from"], axis["to"]))
        self.spacing, self.points, self.values = choice_box(_SPACINGS), QSpinBox(), LineEdit(self._list_text())
        choose(self.spacing, axis.get("spacing", "linear"))
        self.points.setRange(2, MAX_POINTS)
        self.points.setValue(axis["points"])
        self.points.setSuffix(" points")
        self.points.setKeyboardTracking(False)
        self.values.setToolTip("Part them with semicolons, as in 30; 36; 50 kmol/h")
        self.spacing.activated.connect(self._spaced)
        self.points.valueChanged.connect(self.edited)
        self.values.editingFinished.connect(self.edited)
        self.lines.addLayout(line(self.spacing, self.points, self.values))
        self._show_fields()

    def _list_text(self) -> str:
        return "; ".join(map(str, self._listed))

    def axis(self) -> Entry | list[Any]:
        spacing = self.spacing.currentData()
        if spacing != "list":
            ends = {"from": self.low.value(), "to": self.high.value(), "points": self.points.value()}
            return ends | ({"spacing": "log"} if spacing == "log" else {})
        if self.values.text() == self._list_text():
            return self._listed
        unit = "" if self.low.value() is None else split_quantity(self.low.value())[1]
        return variables.with_units([text for text in self.values.text().split(";") if text.strip()], unit)

    def reset(self) -> None:
        super().reset()
        self._listed = self.between()
        self.values.setText(self._list_text())

    def _spaced(self) -> None:
        if not self.values.text():
            self._listed = self.between()
            self.values.setText(self._list_text())
        self._show_fields()
        self.edited.emit()

    def _show_fields(self) -> None:
        listed = self.spacing.currentData() == "list"
        self.bounds.setHidden(listed)
        self.points.setHidden(listed)
        self.values.setHidden(not listed)


class SweepWindow(StudyWindow[Sweep]):
    kind = "sweep"

    def __init__(self, document: Document, subject: str | None = None) -> None:
        super().__init__(document)
        self._cases: list[Entry] = []
        self.axes = RowList("Add a parameter", self._new_axis, least=1)
        self.outputs = RowList("Add a result", self._new_output, least=1, spacing=4)
        self.open_button, self.paste_button = QPushButton("Cases from CSV…"), QPushButton("Paste cases")
        self.grid_button, self.case_note = QPushButton("Use a grid instead"), label(wrap=True)
        self.plot, self.tabs, self._case_panel = SweepPlot(), QTabWidget(), QWidget()
        for rows in (self.axes, self.outputs):
            rows.edited.connect(self.save)
            rows.refused.connect(self.message.tell)
        for button in (self.open_button, self.paste_button):
            button.setToolTip("A row for each case, under headings such as Air.flow (kmol/h)")
        self.open_button.clicked.connect(self._open_cases)
        self.paste_button.clicked.connect(self._paste_cases)
        self.grid_button.clicked.connect(self._use_grid)
        self.plot.picked.connect(self._load)
        self.table.row_clicked.connect(self._row_clicked)
        panel = QVBoxLayout(self._case_panel)
        panel.setContentsMargins(0, 0, 0, 0)
        panel.addWidget(self.case_note)
        panel.addWidget(self.grid_button)
        self.heading("Vary")
        self.form.addWidget(self.axes)
        self.form.addWidget(self._case_panel)
        self.form.addLayout(line(self.open_button, self.paste_button))
        self.heading("Record")
        self.form.addWidget(self.outputs)
        self.tabs.addTab(self.plot, "Plot")
        self.tabs.addTab(self.table, "Cases")
        self.tabs.currentChanged.connect(self.refresh)
        self.results.addWidget(self.tabs)
        self.follow()

    def _free_axis(self, taken: list[str]) -> tuple[str, Entry]:
        path = free_parameter(self.document, taken)
        low, high = suggested_bounds(self.document, path)
        return path, {"from": low, "to": high, "points": _POINTS}

    def _new_axis(self) -> AxisRow:
        return AxisRow(self.document, *self._free_axis([row.picker.path() for row in self.axes.rows]))

    def _new_output(self) -> OutputRow:
        choices, taken = variables.output_choices(self.document.plant), [row.picker.path() for row in self.outputs.rows]
        return OutputRow(self.document, first_free(choices, taken, ("carbon_activity",), "result"))

    def suggestion(self) -> Entry:
        return {"vary": dict([self._free_axis([])]), "outputs": list(DEFAULT_OUTPUTS[::-1])}

    def fill(self, entry: Entry) -> None:
        self.axes.set_rows(AxisRow(self.document, path, axis) for path, axis in entry.get("vary", {}).items())
        self.outputs.set_rows(OutputRow(self.document, path) for path in entry.get("outputs") or DEFAULT_OUTPUTS)
        self._show_cases(entry.get("cases", []))

    def collect(self) -> Entry:
        outputs = {"outputs": [row.picker.path() for row in self.outputs.rows]}
        if self._cases:
            return {"cases": self._cases} | outputs
        return {"vary": by_path((row.picker.path(), row.axis()) for row in self.axes.rows)} | outputs

    def _show_cases(self, cases: list[Entry]) -> None:
        self._cases = cases
        self.axes.setHidden(bool(cases))
        self._case_panel.setHidden(not cases)
        self.case_note.setText(f"{len(cases)} listed cases of {', '.join(cases[0])}." if cases else "")

    def _take_cases(self, read: Callable[[], list[Entry]]) -> None:
        try:
            self._show_cases(read())
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            self.save()

    def _open_cases(self) -> None:
        if path := dialogs.open_path(self, "Open a list of cases", "Tables (*.csv *.tsv *.txt);;All files (*)"):
            self._take_cases(lambda: read_cases(self.document.plant, path))

    def _paste_cases(self) -> None:
        self._take_cases(lambda: parse_cases(self.document.plant, QGuiApplication.clipboard().text()))

    def _use_grid(self) -> None:
        def no_cases() -> list[Entry]:
            if not self.axes.rows:
                self.axes.set_rows([self._new_axis()])
            return []

        self._take_cases(no_cases)

    def work(self, plant: Flowsheet, entry: Entry, scheduler: str | None, task: Task) -> None:
        study = Sweep(plant, entry)
        task.report(study)
        study.run(scheduler=scheduler, checkpoint=True, cancelled=task.cancelled)

    def sample(self, entry: Entry) -> dict[str, Any]:
        if "cases" in entry:
            return dict(entry["cases"][0])
        return {path: axis[0] if isinstance(axis, list) else axis["from"] for path, axis in entry["vary"].items()}

    def cases(self, study: Sweep) -> Table:
        return study.table()

    def draw(self, study: Sweep | None) -> None:
        self.plot.show_sweep(study, self.document.unit_set)
        if study is None or self.tabs.currentWidget() is self.table:
            self.table.set_table(study.table() if study else None, self.document.unit_set)
        if study is None:
            return
        total, warned = len(study.points), sum(bool(point and point.warnings) for point in study.points)
        notes = "".join(f", {n} {words}" for n, words in ((study.failed, "failed"), (warned, "with warnings")) if n)
        self.progress.setRange(0, total)
        self.progress.setValue(study.done)
        self.status.setText(f"{study.done} of {total} points{notes}. Click one to load its case.")
        unchanged = self.ran and self.ran[1] in self.document.plant.studies
        if unchanged and study.done and not study.complete and not self.runner.busy:
            self.run_button.setText("Resume")

    def _row_clicked(self, row: int) -> None:
        if self.table.table and isinstance(case := self.table.table.rows[row][0], int):
            self._load(case - 1)

    def _load(self, number: int) -> None:
        if self.study and (point := self.study.points[number]):
            self.load_case(point, f"Load case {number + 1}")


TOOLS = [Tool("Studies", "&Sweep", SweepWindow, order=20)]
