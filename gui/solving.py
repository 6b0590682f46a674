"""Solves the document's plant in the background: after each edit, or when asked."""

from PySide6.QtCore import QObject, QTimer, Signal

from ..engine.flowsheet import Flowsheet
from ..engine.result import Result
from .document import Document
from .widgets.tasks import Task, TaskRunner

_SETTLE_MS = 40  # edits that come in a burst get one solve


class Solving(QObject):
    state_changed = Signal()  # `busy`, `residuals` or `problem`
    asked_solve_ended = Signal()  # one that the user asked for, as against a live one

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.live = True
        self.residuals: list[float] = []  # of the solve under way
        self.problem = ""  # why the last solve gave no result
        self._start: Result | None = None
        self._asked = False
        self._runner = TaskRunner(self)
        self._runner.finished.connect(self._finished)
        self._runner.failed.connect(self._failed)
        self._runner.progressed.connect(self._progressed)
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._launch)
        document.replaced.connect(self._forget)
        document.physics_changed.connect(self._edited)

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._timer.isActive()

    def set_live(self, live: bool) -> None:
        self.live = live
        if live and not self.busy:
            self._edited()

    def solve(self, cold: bool = False) -> None:
        if cold:
            self._forget()
        self._asked = True
        self._launch()

    def cancel(self) -> None:
        if self.busy:
            self._halt()
            self.problem = "The solve was stopped."
            self.state_changed.emit()

    def _forget(self) -> None:
        self._start = None

    def _halt(self) -> None:
        self._timer.stop()
        self._runner.cancel()
        self._asked, self.problem, self.residuals = False, "", []

    def _edited(self) -> None:
        self._halt()
        if self.live and self._document.plant.blocks and self._document.current_result is None:
            self._timer.start()
        self.state_changed.emit()

    def _launch(self) -> None:
        plant, start = self._document.plant, self._start

        def work(task: Task) -> tuple[Result, Flowsheet]:
            result = plant.solve(start=start, cancelled=task.cancelled, progress=lambda _, x: task.report(x))
            for results in result.blocks.values():
                len(results)  # some are worked out only when asked for, which must not be on the GUI thread
            return result, plant

        self._timer.stop()
        self.problem, self.residuals = "", []
        self._runner.start(work)
        self.state_changed.emit()

    def _progressed(self, residual: float) -> None:
        self.residuals.append(residual)

    def _finished(self, solved: tuple[Result, Flowsheet]) -> None:
        if solved[0].converged or self._start is None:
            self._start = solved[0]
        self._document.set_result(*solved)
        self.state_changed.emit()
        if self._asked:
            self._asked = False
            self.asked_solve_ended.emit()

    def _failed(self, message: str) -> None:
        self._asked, self.problem = False, message
        self.state_changed.emit()
