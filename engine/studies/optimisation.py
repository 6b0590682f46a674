"""The best of a result over bounded parameters, under constraints."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...bank.display import Column, Table, Value
from ...bank.errors import ZirconiaError, located
from ..flowsheet import Flowsheet
from ..variables import bounded, output, target_value
from .cases import Cancelled, job_for
from .executors import executor_for
from .optimisers import Search, Stop
from .points import Point, check_inputs, point_table
from .stored import Entry, chosen_study

_SOLVES_PER_PARAMETER = {"local": 200, "global": 1000}


class Limit(NamedTuple):
    """`sign` is 1 for at least, and -1 for at most."""

    column: Column
    sign: int
    value: float

    @property
    def words(self) -> str:
        return "at least" if self.sign > 0 else "at most"


class Optimisation:
    """`best` is the best case that met every constraint, or None. `history` has every case, in the order asked.

    `converged` says that the search came to rest there, rather than being cut short.
    """

    def __init__(self, plant: Flowsheet, entry: Entry) -> None:
        self.name: str = entry["name"]
        self.maximising, self.method = "maximise" in entry, entry["method"]
        with located(self.name):
            self.ranges = [bounded(plant, path, between) for path, between in entry["vary"].items()]
            self.objective = output(plant, entry["maximise" if self.maximising else "minimise"])
            self.limits = [
                limit for path, given in entry["constraints"].items() for limit in _limits(plant, path, given)
            ]
            paths = [variable.path for variable, _, _ in self.ranges]
            check_inputs(plant, paths)
        self._outputs = list(dict.fromkeys([self.objective, *(limit.column for limit in self.limits)]))
        self.job = job_for(plant, paths, [column.label for column in self._outputs])
        present = [(variable.present(plant), low, high) for variable, low, high in self.ranges]
        self.start = np.clip([0.5 if x is None else (x - low) / (high - low) for x, low, high in present], 0, 1)
        self.max_solves: int = entry.get("max_solves") or _SOLVES_PER_PARAMETER[self.method] * len(paths)
        self.history: list[Point] = []
        self.best: Point | None = None
        self.converged, self.message = False, "not run yet."

    def feasible(self, point: Point) -> bool:
        """Whether the case solved, has the objective and meets every constraint."""
        values = point.outputs
        return values[self.objective.label] is not None and all(
            (x := values[limit.column.label]) is not None and limit.sign * (x - limit.value) >= 0
            for limit in self.limits
        )

    def table(self) -> Table:
        """The history."""
        inputs = [variable.column for variable, _, _ in self.ranges]
        points = [
            point
            if point.error or self.feasible(point)
            else point._replace(warnings=("Breaks a constraint.", *point.warnings))
            for point in list(self.history)
        ]
        return point_table("History", inputs, self._outputs, enumerate(points))

    def best_table(self) -> Table:
        rows = []
        if best := self.best:
            goal = "maximised" if self.maximising else "minimised"
            rows.append(
                (self.objective.label, Value(best.outputs[self.objective.label], self.objective.quantity), goal)
            )
            for variable, low, high in self.ranges:
                value = float(best.inputs[variable.path])
                ends = [end for end, x in (("lower", low), ("upper", high)) if abs(value - x) < 1e-4 * (high - low)]
                note = f"varied, at its {ends[0]} bound" if ends else "varied"
                rows.append((variable.path, Value(value, variable.quantity), note))
            for limit in self.limits:
                reached = best.outputs[limit.column.label] or 0.0
                holds = abs(reached - limit.value) <= 1e-4 * (abs(limit.value) or 1e-3)
                note = f"held at its {'lower' if limit.sign > 0 else 'upper'} limit" if holds else "within its limit"
                rows.append((limit.column.label, Value(reached, limit.column.quantity), note))
        return Table("Best case", [Column("Path"), Column("Value"), Column("Role")], list(dict.fromkeys(rows)))

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, ready for JSON."""
        return {
            "name": self.name,
            "converged": self.converged,
            "message": self.message,
            "best": self.best.to_dict() if self.best else None,
            "history": [point.to_dict() | {"feasible": self.feasible(point)} for point in self.history],
        }

    def __repr__(self) -> str:
        return f"<Optimisation: {self.message}>"

    def run(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Callable[[int, int], None] | None = None,
        cancelled: Cancelled | None = None,
    ) -> None:
        """Another thread may read `history` and `best` meanwhile."""
        self.history, self.best, self.converged, self.message = [], None, False, "interrupted."
        cancelled = cancelled or (lambda: False)
        with executor_for(workers, scheduler) as executor:
            search = Search(self, executor, progress, cancelled)
            try:
                settled = search.run()
                ending = "converged" if settled else "stopped before it converged"
            except Stop:
                settled, ending = False, "cancelled" if cancelled() else "stopped at the limit"
        failed = [point for point in self.history if point.error]
        self.converged = settled and self.best is not None
        count = f"{len(self.history)} solves" + (f", of which {len(failed)} failed" if failed else "")
        if self.best or not self.history:
            self.message = f"{ending} after {count}."
        else:
            self.message = f"found no acceptable case in {count}. {search.shortfall()}"


def _limits(plant: Flowsheet, path: str, given: Entry) -> list[Limit]:
    column = output(plant, path)
    with located(column.label):
        limits = {
            key: Limit(column, 1 if key == "at_least" else -1, target_value(plant, column, value)[0])
            for key, value in given.items()
        }
        if len(limits) == 2 and limits["at_least"].value >= limits["at_most"].value:
            raise ZirconiaError(
                "the lower limit must be below the upper. To hold a result at a value, use a design spec."
            )
    return list(limits.values())


def optimise(
    plant: Flowsheet,
    name: str | None = None,
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    constraints: Mapping[str, Mapping[str, Any]] | None = None,
    method: str | None = None,
    max_solves: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    cancelled: Cancelled | None = None,
) -> Optimisation:
    """Run the project's saved optimisation of this `name`, or the one described. The plant is not changed.

    `vary` gives each path's two bounds, and `constraints` each result's `at_least`, `at_most` or both. `method` is
    `local` (the default), from the plant as it stands, or `global`. `progress` is told the solves made and allowed.
    """
    given = {"maximise": maximise, "minimise": minimise, "vary": vary, "constraints": constraints}
    entry = chosen_study(plant, "optimisation", name, given | {"method": method, "max_solves": max_solves})
    study = Optimisation(plant, entry)
    study.run(workers, scheduler, progress, cancelled)
    return study
