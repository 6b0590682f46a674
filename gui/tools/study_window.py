"""What the sweep and optimisation windows share: saved studies on the left, a run and its results on the right."""

import re
import time
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from ...bank.display import Table
from ...bank.errors import ZirconiaError
from ...engine.flowsheet import Flowsheet, free_name
from ...engine.reports.sheets import write_tables
from ...engine.studies.cases import job_for
from ...engine.studies.points import Point
from ...engine.studies.stored import Entry, remove_study, save_study, saved_studies, study_entry
from ...engine.variables import with_settings
from ..document import Document
from ..widgets import dialogs
from ..widgets.inputs import ComboBox, LineEdit, commit_typing, scroll_area
from ..widgets.labels import MessageLabel, label
from ..widgets.table_view import TableView
from ..widgets.tasks import Task, TaskRunner
from .study_fields import line, outline, path_label

Study = TypeVar("Study")

_REFRESH_MS = 200
_kept: WeakKeyDictionary[Document, dict[tuple[str, str], Any]] = WeakKeyDictionary()


def _kept_results(document: Document) -> dict[tuple[str, str], Any]:
    """Results that are not on show, by kind and name. They last until another project is opened."""
    if document not in _kept:
        results = _kept[document] = {}
        document.replaced.connect(lambda: results.clear())
    return _kept[document]


def _short(value: object) -> str:
    return re.sub(r"\d+\.\d{7,}", lambda digits: f"{float(digits[0]):.6g}", str(value))


class StudyWindow(QWidget, Generic[Study]):
    """Each change to the form goes straight into the project. A new study goes in with its first change or run."""

    kind: str

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.stale = document, False
        self.study: Study | None = None
        self.ran: tuple[Flowsheet, Entry] | None = None  # what `study` is of
        self._name, self._shown, self._saving = "", tuple[Any, ...](), False
        self.saved, self.name, self.scheduler = ComboBox(), LineEdit(), LineEdit()
        self.new_button, self.delete_button = QPushButton("New"), QPushButton("Delete")
        self.run_button, self.export_button = QPushButton("Run"), QPushButton("Export…")
        self.progress, self.status, self.message = QProgressBar(), label(wrap=True), MessageLabel()
        self.table, self.runner, self._timer = TableView(), TaskRunner(self), QTimer(self)
        self.form, self.results = QVBoxLayout(), QVBoxLayout()
        self.run_button.setProperty("role", "primary")
        self.scheduler.setPlaceholderText("this computer, or a Dask scheduler's address")
        self.saved.activated.connect(self._switch)
        self.name.editingFinished.connect(self._rename)
        self.new_button.clicked.connect(self._new)
        self.delete_button.clicked.connect(self._delete)
        self.run_button.clicked.connect(self._run_or_stop)
        self.export_button.clicked.connect(self._export)
        self.runner.progressed.connect(self._prepared)
        self.runner.failed.connect(self.message.tell)
        self.runner.busy_changed.connect(self.refresh)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.refresh)
        document.changed.connect(self.follow)
        document.units_changed.connect(self.follow)
        document.replaced.connect(self._forget)
        self._lay_out()

    def _lay_out(self) -> None:
        inner, left, right = QWidget(), QWidget(), QWidget()
        column, top = QVBoxLayout(inner), line(self.saved, self.new_button, self.delete_button)
        top.setStretch(0, 1)
        for part in (top, line("Name", self.name), self.form):
            column.addLayout(part)
        column.addStretch()
        bottom, side = QVBoxLayout(), QVBoxLayout(left)
        bottom.setContentsMargins(9, 0, 9, 9)
        bottom.addWidget(self.message)
        bottom.addLayout(line("Run on", self.scheduler, self.run_button))
        side.setContentsMargins(0, 0, 0, 0)
        side.addWidget(scroll_area(inner), 1)
        side.addLayout(bottom)
        foot, side = QHBoxLayout(), QVBoxLayout(right)
        foot.addWidget(self.status, 2)
        foot.addWidget(self.progress, 1)
        foot.addWidget(self.export_button)
        side.addLayout(self.results, 1)
        side.addLayout(foot)
        splitter = QSplitter(Qt.Orientation.Horizontal)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setChildrenCollapsible(False)
        splitter.setSizes([420, 760])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def sizeHint(self) -> QSize:
        return QSize(1180, 700)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.runner.cancel()
        self._keep()
        super().closeEvent(event)

    def heading(self, text: str) -> None:
        self.form.addSpacing(10)
        self.form.addWidget(label(text, "heading"))

    # What each kind of study provides.

    def suggestion(self) -> Entry:
        """A study to start from, without its name and type."""
        raise NotImplementedError

    def fill(self, entry: Entry) -> None:
        raise NotImplementedError

    def collect(self) -> Entry:
        """What the form says, without its name and type."""
        raise NotImplementedError

    def work(self, plant: Flowsheet, entry: Entry, scheduler: str | None, task: Task) -> None:
        """Run on a worker thread, first reporting the study so that it can be watched."""
        raise NotImplementedError

    def sample(self, entry: Entry) -> dict[str, Any]:
        """Any one case's settings."""
        raise NotImplementedError

    def cases(self, study: Study) -> Table:
        raise NotImplementedError

    def draw(self, study: Study | None) -> None:
        """Show the results so far, or none."""
        raise NotImplementedError

    # The form and the project.

    def entry(self) -> Entry:
        return study_entry({"name": self._name, "type": self.kind} | self.collect())

    def save(self) -> Entry | None:
        """Put the form into the project. Returns None, and says why, if it is malformed."""
        self._saving = True
        try:
            entry = self.entry()
            with self.document.edit(f"Change {self.kind}") as plant:
                save_study(plant, entry)
        except ZirconiaError as error:
            self.message.tell(str(error))
            return None
        finally:
            self._saving = False
        self.message.tell()
        return entry

    def follow(self) -> None:
        saved = saved_studies(self.document.plant, self.kind)
        if self._name not in saved:
            self._name = next(iter(saved), self.kind.capitalize())
        if self.ran is None:
            self.study, self.ran = _kept_results(self.document).pop((self.kind, self._name), (None, None))
        self.saved.clear()
        self.saved.addItems(list(saved) or [self._name])
        self.saved.setCurrentText(self._name)
        self.delete_button.setEnabled(bool(saved))
        shown = self._name, saved.get(self._name), outline(self.document), self.document.unit_set
        if shown != self._shown and not self._saving:
            self.name.setText(self._name)
            try:
                self.fill(study_entry(shown[1] or {"name": self._name, "type": self.kind} | self.suggestion()))
            except ZirconiaError as error:
                self.fill({})
                self.message.tell(str(error), "muted")
            else:
                self.message.tell()
        self._shown, self.stale = shown, self.ran is not None and not self.still_holds(*self.ran)
        self.refresh()

    def still_holds(self, plant: Flowsheet, entry: Entry) -> bool:
        """Whether the results are still this plant's. Loading one of their cases changes nothing that they used."""
        try:
            then, now = (job_for(with_settings(p, self.sample(entry)), (), ()) for p in (plant, self.document.plant))
        except ZirconiaError:
            return job_for(plant, (), ()) == job_for(self.document.plant, (), ())
        return then == now

    def load_case(self, point: Point, text: str) -> None:
        """Set the plant to a case, as one step to undo."""
        try:
            with self.document.edit(text) as plant:
                point.apply(plant)
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            settings = ", ".join(f"{path_label(path)} = {_short(value)}" for path, value in point.settings.items())
            note = f"That case failed. {point.error}" if point.error else " ".join(point.warnings[:1])
            self.message.tell(f"The plant now has {settings}. {note}".strip(), "warning" if note else "muted")

    def _forget(self) -> None:
        self.runner.cancel()
        self.study = self.ran = None
        self.follow()

    def _turn_to(self, name: str) -> None:
        """Show another study. The results of this one are kept for when it is shown again."""
        self.runner.cancel()
        self._keep()
        self._name, self.study, self.ran = name, None, None
        self.follow()

    def _keep(self) -> None:
        if self.study:
            _kept_results(self.document)[self.kind, self._name] = self.study, self.ran

    def _switch(self) -> None:
        if self.saved.currentText() != self._name:
            self._turn_to(self.saved.currentText())

    def _new(self) -> None:
        name = free_name(self.kind.capitalize(), saved_studies(self.document.plant, self.kind))
        try:
            with self.document.edit(f"Add {self.kind}") as plant:
                save_study(plant, {"name": name, "type": self.kind} | self.suggestion())
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            self._turn_to(name)

    def _delete(self) -> None:
        self._forget()
        with self.document.edit(f"Delete {self.kind}") as plant:
            remove_study(plant, self.kind, self._name)

    def _rename(self) -> None:
        old, new = self._name, self.name.text().strip()
        if not new or new in saved_studies(self.document.plant, self.kind):
            self.name.setText(old)
            if new and new != old:
                self.message.tell(f"another {self.kind} is named {new!r}.")
        elif new != old:
            try:
                with self.document.edit(f"Rename {self.kind}") as plant:
                    entry = self.entry() | {"name": new}
                    remove_study(plant, self.kind, old)
                    save_study(plant, entry)
                    self._name = new
            except ZirconiaError as error:
                self.message.tell(str(error))

    # The run.

    def _run_or_stop(self) -> None:
        if self.runner.busy:
            self.runner.cancel()
            QTimer.singleShot(2 * _REFRESH_MS, self, self.refresh)  # for the case that was under way
            return
        commit_typing()
        if entry := self.save():
            plant, scheduler = self.document.plant, self.scheduler.text().strip() or None
            self.study, self.ran, self.stale = None, (plant, entry), False
            self.runner.start(lambda task: self.work(plant, entry, scheduler, task))

    def _prepared(self, study: Study) -> None:
        self.study = study
        self.refresh()

    def refresh(self) -> None:
        began, busy = time.perf_counter(), self.runner.busy
        study = None if self.stale else self.study
        self.run_button.setText("Stop" if busy else "Run")
        self.progress.setVisible(busy)
        self.progress.setRange(0, 0)
        self.export_button.setEnabled(study is not None and not busy)
        self.status.clear()
        self.draw(study)
        if self.stale and self.study:
            self.status.setText("The project has changed since this ran. Run it again, or undo the change.")
        if busy:  # a long table is drawn less often, so that the window stays quick
            self._timer.start(max(_REFRESH_MS, int(8000 * (time.perf_counter() - began))))

    def _export(self) -> None:
        study = self.study
        if study and (path := dialogs.save_path(self, "Export cases", self._name, "Excel (*.xlsx);;CSV (*.csv)")):
            runner, unit_set = TaskRunner(self), self.document.unit_set
            runner.failed.connect(self.message.tell)
            runner.finished.connect(self._exported)
            runner.start(lambda task: write_tables(path, [self.cases(study)], unit_set))

    def _exported(self) -> None:
        self.message.tell("The cases are exported.", "muted")
