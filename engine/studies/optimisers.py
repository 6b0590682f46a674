"""Drives SciPy's optimisers through cases that may fail.

They see the unit cube, an objective of order one to minimise, and margins that are positive where a constraint
holds. Whatever they report, the answer is the best case that was really solved and met every constraint.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

import numpy as np

from ...bank.kernels.jit import Array
from ...bank.quantities import format_quantity
from .cases import Cancelled, Task
from .executors import Executor
from .points import Point, point_of

if TYPE_CHECKING:
    from scipy.optimize import Bounds

    from .optimisation import Optimisation

_SLOPE_STEP = 1e-5  # of a parameter's range: well above the solver's rounding
_INSIDE = 1e-7  # SLSQP ends on either side of a constraint, so it is asked to stay this far inside
_INFEASIBLE, _FAILED = 1e3, 1e4  # merits, above that of any feasible case


class Stop(Exception):
    """Cancelled, or out of solves."""


class Search:
    def __init__(
        self, study: Optimisation, executor: Executor, progress: Callable[[int, int], None] | None, cancelled: Cancelled
    ) -> None:
        self._study, self._executor, self._progress, self._cancelled = study, executor, progress, cancelled
        self._size = len(study.ranges)
        self._whole = any(variable.whole for variable, _, _ in study.ranges)
        self._seen: dict[tuple[Any, ...], Array | None] = {}
        self._scales: Array | None = None
        self._leader: tuple[float, Array, Point | None] = math.inf, study.start, None

    def _solve(self, places: Iterable[Array]) -> list[Array | None]:
        """For each place, the objective and then the margins; or None if it fails. New places are solved together."""
        study, keys, tasks = self._study, [], dict[tuple[Any, ...], Task]()
        for place in np.clip(np.nan_to_num(np.array(list(places))), 0, 1).tolist():
            key = tuple(v.typed(low + x * (high - low)) for x, (v, low, high) in zip(place, study.ranges, strict=True))
            keys.append(key)
            if key not in self._seen:
                tasks.setdefault(key, Task(len(tasks), key, tuple(place)))
        allowed = list(tasks.values())[: study.max_solves - len(study.history)]
        with closing(self._executor.run(study.job, allowed, self._cancelled)) as stream:
            answers = sorted(stream)  # so that the order in which workers finish changes nothing
        for answer in answers:
            task = allowed[answer.number]
            inputs = [variable.read(x) for x, (variable, _, _) in zip(task.values, study.ranges, strict=True)]
            self._record(task, point_of(study.job, task, inputs, answer))
        if len(answers) < len(tasks) or self._cancelled():
            raise Stop
        return [self._seen[key] for key in keys]

    def _record(self, task: Task, point: Point) -> None:
        study, figures = self._study, None
        missing = [path for path, value in point.outputs.items() if value is None]
        if missing:
            point = point._replace(error=point.error or f"{missing[0]} has no value.")
        else:
            values = {path: value or 0.0 for path, value in point.outputs.items()}
            objective = values[study.objective.label] * (-1 if study.maximising else 1)
            figures = np.array([objective, *(c.sign * (values[c.column.label] - c.value) for c in study.limits)])
            if self._scales is None:
                sizes = [objective, *(limit.value or values[limit.column.label] for limit in study.limits)]
                self._scales = np.array([abs(size) or 1.0 for size in sizes])
            figures /= self._scales
        self._seen[task.values] = figures
        study.history.append(point)
        if (merit := _merit(figures)) < self._leader[0]:
            self._leader = merit, np.array(task.place), point
            study.best = point if study.feasible(point) else None
        if self._progress:
            self._progress(len(study.history), study.max_solves)

    def _merits(self, places: Iterable[Array]) -> Array:
        return np.array([_merit(figures) for figures in self._solve(places)])

    def run(self) -> bool:
        """Returns whether the search came to rest."""
        from scipy.stats import qmc

        self._solve([self._study.start])
        spread = qmc.Halton(self._size, seed=0).random(10 + 10 * self._size)
        if self._study.method == "global":
            self._evolve(np.vstack([self._study.start, spread]))
        elif self._leader[0] >= _FAILED:
            self._solve(spread)
        if self._leader[0] >= _FAILED:
            return False
        settled = not self._whole and self._follow_slopes()
        if self._leader[0] >= _INFEASIBLE:
            self._solve(spread)
            settled = not self._whole and self._follow_slopes()
        return settled or self._crawl()

    def _cube(self) -> Bounds:
        from scipy.optimize import Bounds

        return Bounds(np.zeros(self._size), np.ones(self._size))

    def _evolve(self, population: Array) -> None:
        from scipy.optimize import differential_evolution

        def merits(places: Array) -> Array:
            return self._merits(places.T)

        vectorised: Callable[..., Any] = merits  # SciPy's stubs know only a function of one place
        differential_evolution(
            vectorised,
            self._cube(),
            strategy="rand1bin",
            init=population,
            maxiter=max(int(0.7 * self._study.max_solves / len(population)) - 1, 1),
            tol=0,
            atol=1e-3,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=0,
        )

    def _slopes(self, place: Array) -> Array:
        """A row for the objective and each margin. Where a step fails, the other way is tried."""
        place = np.clip(place, 0, 1)
        steps = np.diag(np.where(place + _SLOPE_STEP > 1, -_SLOPE_STEP, _SLOPE_STEP))
        here, *besides = self._solve([place, *(place + steps)])
        slopes = np.zeros((1 + len(self._study.limits), self._size))
        if here is None:
            return slopes
        for k, beside in enumerate(besides):
            step = steps[k, k]
            if beside is None:
                step, beside = -step, self._solve([place - steps[k]])[0]
            if beside is not None:
                slopes[:, k] = (beside - here) / step
        return slopes

    def _follow_slopes(self) -> bool:
        """SLSQP. A failed case looks far worse than any other, so its line search backs away."""
        from scipy.optimize import minimize

        start, failures = self._leader[1], sum(figures is None for figures in self._seen.values())
        here = self._solve([start])[0]
        assert here is not None
        # SLSQP's first step is minus the gradient: make that a fair part of the range, whatever the objective's size.
        gain = 0.3 / max(float(np.linalg.norm(self._slopes(start)[0])), 1e-3)

        def figures(place: Array) -> Array:
            found = self._solve([place])[0]
            return np.concatenate([[here[0] + 1 / gain], np.minimum(here[1:], 0) - 1]) if found is None else found

        def objective(place: Array) -> float:
            return float(gain * figures(place)[0])

        def gradient(place: Array) -> Array:
            return np.asarray(gain * self._slopes(place)[0])

        margins: Any = {
            "type": "ineq",
            "fun": lambda place: figures(place)[1:] - _INSIDE,
            "jac": lambda place: self._slopes(place)[1:],
        }
        options: Any = {"ftol": 1e-8, "maxiter": 15 + 10 * self._size}
        found = minimize(
            objective,
            start,
            jac=gradient,
            bounds=self._cube(),
            constraints=[margins] if self._study.limits else [],
            method="SLSQP",
            options=options,
        )
        if not found.success or _merit(self._solve([found.x])[0]) > self._leader[0] + 1e-6:
            return False
        # Slopes say nothing of a cliff, so next to one the search may only have been turned back.
        recent = list(self._seen.values())[-4 * (self._size + 2) :]
        met_failures = sum(figures is None for figures in self._seen.values()) > failures
        return not (met_failures and any(figures is None for figures in recent))

    def _crawl(self) -> bool:
        """Nelder and Mead's simplex, which needs no slopes: for whole numbers, kinks and the edge of what solves."""
        from scipy.optimize import minimize

        def merit(place: Array) -> float:
            return self._merits([place]).item()

        while True:
            before, start, _ = self._leader
            reach = np.array([max(0.1, v.whole / (high - low)) for v, low, high in self._study.ranges])
            simplex = np.vstack([start, start + np.diag(np.where(start > 0.5, -reach, reach))])
            options: Any = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": math.inf, "adaptive": self._size > 2}
            minimize(
                merit,
                start,
                bounds=self._cube(),
                method="Nelder-Mead",
                options=options,
            )
            if self._leader[0] > before - 1e-4:  # a simplex can collapse early, so only a restart shows that it is done
                return True

    def shortfall(self) -> str:
        """Why the nearest case will not do."""
        point = self._leader[2]
        if point is None or point.error:
            return f"The first failed thus: {self._study.history[0].error}"
        broken = [
            f"{limit.column.label} is {format_quantity(value, quantity)}, not {limit.words} "
            f"{format_quantity(limit.value, quantity)}"
            for limit in self._study.limits
            for value, quantity in [(point.outputs[limit.column.label] or 0.0, limit.column.quantity or "number")]
            if limit.sign * (value - limit.value) < 0
        ]
        return f"In the nearest, {' and '.join(broken)}."


def _merit(figures: Array | None) -> float:
    """Lower is better: any feasible case beats any that is not, which beats any that failed."""
    if figures is None:
        return _FAILED
    violation = -float(np.minimum(figures[1:], 0).sum())
    if violation > 0:
        return 2 * _INFEASIBLE + math.log1p(violation)
    return math.asinh(figures[0])
