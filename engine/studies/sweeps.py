"""Solves a plant over a grid or a list of cases."""

import contextlib
import itertools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...bank.display import Column, Table
from ...bank.errors import ZirconiaError, known_word, located
from ...bank.files import FilePath
from ...bank.kernels.jit import Array
from ..chemistry import catalogue_of
from ..flowsheet import Flowsheet
from ..variables import find_parameter, output, parameter_quantities, variable, with_settings
from .case_lists import read_cases
from .cases import Answer, Cancelled, Task, job_for
from .checkpoint import Checkpoint
from .executors import executor_for
from .points import Point, check_inputs, point_of, point_table
from .stored import Entry, chosen_study

DEFAULT_OUTPUTS = ("summary.net_power", "summary.electrical_efficiency")


class Axis:
    """One parameter's values: as typed, in SI (or as words), and scaled to run from 0 to 1."""

    def __init__(self, plant: Flowsheet, path: str, given: list[Any] | Entry) -> None:
        path, _, parameter = find_parameter(plant, path)
        self.values: list[float | str]
        if isinstance(given, list) and not parameter_quantities(plant, path):
            with located(path):
                for word in dict.fromkeys(given):
                    parameter.read(word, catalogue_of(plant))
            self.column, self.typed, self.values = Column(path), given, [str(word) for word in given]
            numbers = np.unique(self.values, return_inverse=True)[1].astype(float)
        else:
            found = variable(plant, path, given[0] if isinstance(given, list) else given["from"])
            if isinstance(given, dict):
                ends = found.read(given["from"]), found.read(given["to"])
                if ends[0] == ends[1]:
                    raise ZirconiaError(f"{path}: the range starts and ends at the same value.")
                if given.get("spacing") == "log" and min(ends) <= 0:
                    raise ZirconiaError(f"{path}: a logarithmic range must stay above zero.")
                spread = (np.geomspace if given.get("spacing") == "log" else np.linspace)(*ends, given["points"])
                given = list(dict.fromkeys(map(found.typed, spread.tolist())))
            self.column, self.typed, self.values = found.column, given, [found.read(value) for value in given]
            numbers = np.array(self.values)
        self.places: list[float] = ((numbers - numbers.min()) / (np.ptp(numbers) or 1.0)).tolist()


def _snake(shape: Sequence[int]) -> list[int]:
    """A grid's points in an order that moves one step at a time."""
    order = np.arange(1)
    for size in shape:
        rows = order[:, None] * size + np.arange(size)
        rows[1::2] = rows[1::2, ::-1]
        order = rows.ravel()
    return list(map(int, order))


def _neighbourly(places: Array) -> list[int]:
    """Scattered points in an order that keeps near ones together: the leaves of a k-d tree."""
    from scipy.spatial import KDTree

    return list(map(int, KDTree(places, leafsize=4).indices))


class Sweep:
    """`points` are in the order given, with a grid's last parameter changing fastest. One not yet run is None."""

    def __init__(self, plant: Flowsheet, entry: Entry) -> None:
        self.name: str = entry["name"]
        with located(self.name):
            cases = entry.get("cases")
            given = {path: [case[path] for case in cases] for path in cases[0]} if cases else entry["vary"]
            self.axes = [Axis(plant, path, values) for path, values in given.items()]
            self.outputs = list(dict.fromkeys(output(plant, path) for path in entry["outputs"] or DEFAULT_OUTPUTS))
            paths = [axis.column.label for axis in self.axes]
            check_inputs(plant, paths)
        self.shape = None if cases else tuple(len(axis.values) for axis in self.axes)
        self._steps = (
            list(itertools.product(*map(range, self.shape)))
            if self.shape
            else [(k,) * len(paths) for k in range(len(cases or ()))]
        )
        words = sorted({value for axis in self.axes for value in axis.values if isinstance(value, str)})
        self._identity = self._job = job_for(plant, paths, [column.label for column in self.outputs], words)
        self._tasks = [
            Task(
                number,
                tuple(axis.typed[k] for axis, k in zip(self.axes, step, strict=True)),
                tuple(axis.places[k] for axis, k in zip(self.axes, step, strict=True)),
            )
            for number, step in enumerate(self._steps)
        ]
        # What the swept parameters are now changes no point, so loading a case does not stop a sweep from resuming.
        with contextlib.suppress(ZirconiaError):
            first = with_settings(plant, dict(zip(paths, self._tasks[0].values, strict=True)))
            self._identity = job_for(first, paths, self._job.outputs, words)
        self.points: list[Point | None] = [None] * len(self._tasks)
        self.done = self.failed = self.resumed = 0

    @property
    def complete(self) -> bool:
        return self.done == len(self.points)

    def inputs_at(self, number: int) -> list[float | str]:
        return [axis.values[k] for axis, k in zip(self.axes, self._steps[number], strict=True)]

    def column(self, path: str) -> list[float | str | None]:
        """An input or an output at every point, in SI. It is None where a point failed or has not been run."""
        paths = self._job.inputs + self._job.outputs
        path = known_word("input or output", path, dict.fromkeys(paths))
        if path in self._job.inputs:
            return [self.inputs_at(number)[paths.index(path)] for number in range(len(self.points))]
        return [point.outputs[path] if point else None for point in self.points]

    def table(self) -> Table:
        points = [(number, point) for number, point in enumerate(self.points) if point]
        title = self.name if self.complete else f"{self.name} (stopped at {self.done} of {len(self.points)})"
        return point_table(title, [axis.column for axis in self.axes], self.outputs, points)

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, ready for JSON."""
        points = [point.to_dict() if point else None for point in self.points]
        return {"name": self.name, "complete": self.complete, "failed": self.failed, "points": points}

    def __repr__(self) -> str:
        return f"<Sweep: {self.done} of {len(self.points)} points run, {self.failed} failed>"

    def _record(self, answer: Answer) -> None:
        if self.points[answer.number] is None:
            task = self._tasks[answer.number]
            self.points[answer.number] = point_of(self._job, task, self.inputs_at(answer.number), answer)
            self.done, self.failed = self.done + 1, self.failed + bool(answer.error)

    def run(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        checkpoint: FilePath | bool = False,
        progress: Callable[[int, int], None] | None = None,
        cancelled: Cancelled | None = None,
    ) -> None:
        """Solve the points that are left. Another thread may read `points` meanwhile."""
        path = None if isinstance(checkpoint, bool) else checkpoint
        journal = Checkpoint(path, self._identity, self._tasks) if checkpoint else None
        try:
            for answer in journal.open() if journal else ():
                self._record(answer)
            self.resumed = self.done
            order = _snake(self.shape) if self.shape else _neighbourly(np.array([task.place for task in self._tasks]))
            tasks = [self._tasks[number] for number in order if self.points[number] is None]
            with (
                executor_for(workers, scheduler) as executor,
                contextlib.closing(executor.run(self._job, tasks, cancelled or (lambda: False))) as answers,
            ):
                for answer in answers:
                    self._record(answer)
                    if journal:
                        journal.add(answer)
                    if progress:
                        progress(self.done, len(self.points))
        finally:
            if journal:
                journal.close(self.complete)


def sweep(
    plant: Flowsheet,
    name: str | None = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    cases: Iterable[Mapping[str, Any]] | FilePath | None = None,
    outputs: Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | bool = False,
    progress: Callable[[int, int], None] | None = None,
    cancelled: Cancelled | None = None,
) -> Sweep:
    """Run the project's saved sweep of this `name`, or the one described. The plant is not changed.

    `vary` makes a grid: for each path, its values or `{"from": ..., "to": ..., "points": ...}`. `cases` is instead a
    list of values by path, or a CSV file. A point that fails is recorded, and the rest go on. With a `checkpoint`
    file (True for one in the user's folder), the same call goes on from where it was interrupted. `progress` is
    told the points done and their total.
    """
    if isinstance(cases, str | os.PathLike):
        cases = read_cases(plant, cases)
    study = Sweep(plant, chosen_study(plant, "sweep", name, {"vary": vary, "cases": cases, "outputs": outputs}))
    study.run(workers, scheduler, checkpoint, progress, cancelled)
    return study
