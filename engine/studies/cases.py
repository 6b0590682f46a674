"""Solves cases of one plant, wherever it runs. All that goes in and comes out is plain data."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any, NamedTuple

import numpy as np

from ...bank.errors import ZirconiaError
from ..chemistry import carried_chemistry
from ..flowsheet import Flowsheet, from_text
from ..project import project_text
from ..result import Result
from ..variables import read_output, with_settings
from .stored import saved_studies

Cancelled = Callable[[], bool]

_REMEMBERED = 256  # solved cases of a small plant; fewer of a large one
_VERSION = version("zirconia")


class Job(NamedTuple):
    """What the cases of a study share: the project file's text, the paths to set and the paths to read."""

    project: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    version: str = _VERSION


class Task(NamedTuple):
    """One case. `values` are as they would be typed, and `place` is where it lies in the unit cube of the study."""

    number: int
    values: tuple[Any, ...]
    place: tuple[float, ...]


class Answer(NamedTuple):
    """A case that failed has an `error`, and no outputs."""

    number: int
    outputs: tuple[float | None, ...]
    error: str | None = None
    warnings: tuple[str, ...] = ()


def job_for(plant: Flowsheet, inputs: Sequence[str], outputs: Sequence[str], words: Sequence[str] = ()) -> Job:
    """The text leaves out all that no result depends on, so moving a block does not make it another job.

    It has what the paths, or the `words` that the cases set, name in the user's bank: a cluster has no such bank.
    """
    bare = with_settings(plant, {})
    bare.studies = [{"named": [*inputs, *outputs, *words]}]
    carried = carried_chemistry(bare)
    bare.compounds, bare.mixtures = carried["compounds"], carried["mixtures"]
    bare.title, bare.notes, bare.studies = "", [], list(saved_studies(plant, "analysis").values())
    bare.blocks = {n: replace(block, position=None, rotation=0, flipped=False) for n, block in plant.blocks.items()}
    bare.streams = {name: replace(stream, bends=()) for name, stream in plant.streams.items()}
    return Job(project_text(bare), tuple(inputs), tuple(outputs))


class Runner:
    """Starts each case from the nearest of those that it solved lately, which keeps the search short."""

    def __init__(self, job: Job) -> None:
        if job.version != _VERSION:
            raise ZirconiaError(f"a worker has Zirconia {_VERSION}, not {job.version}. Install the same on all.")
        self.job, self._plant = job, from_text(job.project)
        size = max(4, min(_REMEMBERED, 5000 // max(len(self._plant.blocks), 1)))
        self._places = np.full((size, len(job.inputs)), np.inf)
        self._results: list[Result | None] = [None] * size
        self._count = 0

    def solve(self, task: Task, cancelled: Cancelled | None = None) -> Answer | None:
        """None if it was cancelled."""
        start = self._results[int(((self._places - task.place) ** 2).sum(axis=1).argmin())]
        try:
            plant = with_settings(self._plant, dict(zip(self.job.inputs, task.values, strict=True)))
            result = plant.solve(start=start, cancelled=cancelled)
            if result.cancelled:
                return None
            if not result.converged:
                return Answer(task.number, (), " ".join(map(str, result.errors)))
            outputs = tuple(read_output(plant, result, path) for path in self.job.outputs)
        except ZirconiaError as error:
            return Answer(task.number, (), str(error))
        except (ArithmeticError, ValueError) as error:  # in a result that is worked out only when it is read
            return Answer(task.number, (), f"the calculation broke down ({type(error).__name__}: {error}).")
        slot, self._count = self._count % len(self._results), self._count + 1
        self._places[slot], self._results[slot] = task.place, result
        return Answer(task.number, outputs, None, tuple(map(str, result.warnings)))


_worker = threading.local()


def solve_batch(job: Job, tasks: Sequence[Task]) -> list[Answer]:
    """What a worker does. It keeps its runner from one batch to the next."""
    runner: Runner | None = getattr(_worker, "runner", None)
    if runner is None or runner.job != job:
        runner = _worker.runner = Runner(job)
    return [answer for task in tasks if (answer := runner.solve(task))]
