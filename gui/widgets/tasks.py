"""Runs slow work off the GUI thread. A worker never touches Qt: the GUI thread collects what it leaves."""

import gc
import sys
import threading
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from shiboken6 import isValid

from ...bank.errors import ZirconiaError

_POLL_MS = 8


class Task:
    """What the work is given: it asks `cancelled()` now and then, and may `report` its progress."""

    def __init__(self, work: Callable[["Task"], Any]) -> None:
        self._work, self._cancelled = work, False
        self._reports: SimpleQueue[Any] = SimpleQueue()
        self._value: Any = None
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)

    def cancelled(self) -> bool:
        return self._cancelled

    def report(self, progress: Any) -> None:
        self._reports.put(progress)

    def _run(self) -> None:
        try:
            self._value = self._work(self)
        except Exception as error:
            self._error = error


class TaskRunner(QObject):
    """One task at a time: `runner.start(lambda task: plant.solve(cancelled=task.cancelled))`.

    Starting another cancels the last, and nothing more is heard from a cancelled task, so a result that arrives
    always belongs to the latest inputs. The work must not touch widgets: read them first.
    """

    finished = Signal(object)  # what the work returned
    failed = Signal(str)  # a ZirconiaError's message; any other exception also gets the exception report
    progressed = Signal(object)  # each `task.report(...)`, in order
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wanted: Task | None = None
        self._running: Task | None = None

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def start(self, work: Callable[[Task], Any]) -> None:
        self._want(Task(work))
        self._launch()

    def cancel(self) -> None:
        self._want(None)

    def stop(self) -> None:
        """Cancel, and wait until the work has ended."""
        self.cancel()
        if self._running:
            self._running._thread.join()

    def _want(self, task: Task | None) -> None:
        was_busy, self._wanted = self.busy, task
        if self._running:
            self._running._cancelled = True
        if self.busy != was_busy:
            self.busy_changed.emit(self.busy)

    def _launch(self) -> None:
        if self._wanted and not self._running:
            self._running = self._wanted
            _watch().add(self)
            self._running._thread.start()

    def _poll(self) -> None:
        task = self._running
        if task is None:
            return
        ended = not task._thread.is_alive()
        if not isValid(self):  # its window was closed
            task._cancelled, self._wanted = True, None
        while task is self._wanted and not task._reports.empty():
            self.progressed.emit(task._reports.get())
        if not ended or task is not self._running:
            return
        self._running = None
        if task is not self._wanted:
            self._launch()
            return
        self._want(None)
        if task._error is None:
            self.finished.emit(task._value)
        elif isinstance(task._error, ZirconiaError):
            self.failed.emit(str(task._error))
        else:
            self.failed.emit(f"the calculation broke down ({type(task._error).__name__}: {task._error}).")
            sys.excepthook(type(task._error), task._error, task._error.__traceback__)


class _Watch(QObject):
    """Polls the runners that have a thread, and collects garbage meanwhile.

    Python's collector runs on whichever thread allocates, and a Qt object destroyed on a worker crashes Qt.
    """

    def __init__(self) -> None:
        super().__init__()
        self.runners: list[TaskRunner] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._tick)
        self._collections = 0

    def add(self, runner: TaskRunner) -> None:
        gc.disable()
        if runner not in self.runners:
            self.runners.append(runner)
        if not self._timer.isActive():
            self._timer.start()

    def _tick(self) -> None:
        for runner in list(self.runners):
            runner._poll()
        self.runners = [runner for runner in self.runners if runner._running]
        if not self.runners:
            self._timer.stop()
            gc.enable()
        elif gc.get_count()[0] > 10_000:
            self._collections += 1
            gc.collect(1 if self._collections % 200 else 2)


@cache
def _watch() -> _Watch:
    return _Watch()


def stop_all(seconds: float) -> bool:
    """Cancel every task and wait this long for each. Returns whether they have all ended."""
    running = [runner._running for runner in _watch().runners if runner._running]
    for runner in _watch().runners:
        runner._wanted = None
    for task in running:
        task._cancelled = True
    for task in running:
        task._thread.join(seconds)
    return not any(task._thread.is_alive() for task in running)
