"""The cases of a sweep or an optimisation, with what came of each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...bank.display import Cell, Column, Table
from ...bank.errors import ZirconiaError
from ..flowsheet import Flowsheet
from ..specs import read_specs
from ..variables import check_independent, with_settings
from .cases import Answer, Job, Task


class Point(NamedTuple):
    """`settings` are ready for `plant.set`; `inputs` and `outputs` are in SI. A failed point has an `error`."""

    settings: dict[str, Any]
    inputs: dict[str, float | str]
    outputs: dict[str, float | None]
    error: str | None
    warnings: tuple[str, ...]

    def apply(self, plant: Flowsheet) -> None:
        """Set this case's parameters in a plant: all of them, or if one is refused, none."""
        plant.blocks = with_settings(plant, self.settings).blocks

    def to_dict(self) -> dict[str, Any]:
        return {
            "settings": dict(self.settings),
            "inputs": dict(self.inputs),
            "outputs": dict(self.outputs),
            "error": self.error,
            "warnings": list(self.warnings),
        }


def point_of(job: Job, task: Task, inputs: Sequence[float | str], answer: Answer) -> Point:
    outputs = dict.fromkeys(job.outputs) if answer.error else dict(zip(job.outputs, answer.outputs, strict=True))
    settings = dict(zip(job.inputs, task.values, strict=True))
    return Point(settings, dict(zip(job.inputs, inputs, strict=True)), outputs, answer.error, answer.warnings)


def point_table(
    title: str, inputs: Sequence[Column], outputs: Sequence[Column], points: Iterable[tuple[int, Point]]
) -> Table:
    """`points` come with their place in the study, from 0."""
    rows: list[list[Cell]] = []
    for number, point in points:
        state = f"FAILED: {point.error}" if point.error else " ".join(point.warnings)
        rows.append([number + 1, *point.inputs.values(), *point.outputs.values(), state])
    return Table(title, [Column("Case"), *inputs, *outputs, Column("Notes")], rows)


def check_inputs(plant: Flowsheet, paths: Sequence[str]) -> None:
    """Refuse parameters whose values would be overridden, so that the points would not be what they say."""
    specs = {spec.variable.path: spec.name for spec in read_specs(plant)}
    for path in paths:
        if paths.count(path) > 1:
            raise ZirconiaError(f"{path} is varied twice.")
        if path in specs:
            raise ZirconiaError(f"{path} is set by the design spec {specs[path]!r}. Switch it off, or vary another.")
    check_independent(plant, [*paths, *specs])
