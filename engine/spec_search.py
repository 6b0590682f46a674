"""Finds where several misses are all zero, within bounds, when any trial may fail.

Broyden's method, with each variable paired with one miss. A variable that a step would push through its bound
stays there and gives up its own miss, so the others are still met and the report can name the one that is not.
SciPy's root finders take neither bounds nor failed trials, and its least squares would spread the miss over all.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bank.kernels.jit import Array

TOLERANCE = 1e-8  # of a miss, relative to its target
ACCEPTED = 1e-6  # where the plant's own rounding keeps a miss from falling further
_STEPS = 60

Flags = NDArray[np.bool_]


class Trial(NamedTuple):
    x: Array
    misses: Array
    payload: Any


class Found(NamedTuple):
    """`rounded` marks whole-number variables that are as near as they can be."""

    trial: Trial
    unmet: Flags
    rounded: Flags
    slopes: Array | None
    distance: float


class Search:
    """`attempt` gives None for a trial that fails. A miss is measured against its entry in `targets`."""

    def __init__(
        self, attempt: Callable[[Array], Trial | None], low: Array, high: Array, whole: Flags, targets: Array
    ) -> None:
        self._attempt, self.low, self.high, self.whole = attempt, low, high, whole
        self._scales = np.abs(targets)

    def run(self, guess: Array, slopes: Array | None) -> Found | None:
        """The solution, or else the nearest trial. None if no trial could be solved."""
        first = self._try(guess)
        ends = [self._descend(first, slopes)] if first else []
        if ends and not ends[0].unmet.any():
            return ends[0]
        trials = []
        for x in self._samples():
            if trial := self._try(x):
                trials.append(trial)
                if not ends:
                    ends.append(self._descend(trial, None))
                    if not ends[0].unmet.any():
                        return ends[0]
        for trial in self._restarts([*trials, *(end.trial for end in ends)]):
            ends.append(self._descend(trial, None))
            if not ends[-1].unmet.any():
                return ends[-1]
        return min(ends, key=lambda end: (end.unmet.sum(), end.distance), default=None)

    def _try(self, x: Array) -> Trial | None:
        return self._attempt(np.clip(np.where(self.whole, np.round(x), x), self.low, self.high))

    def _samples(self) -> Iterator[Array]:
        """Points spread over the bounds, the middle first."""
        count = len(self.low)
        if count == 1:
            shares = np.array([[0.5], [0.25], [0.75], [0.0], [1.0], [0.125], [0.375], [0.625], [0.875], [0.03]])
        else:
            shares = np.vstack([np.full(count, 0.5), np.random.default_rng(0).random((8 + 4 * count, count))])
        yield from self.low + shares * (self.high - self.low)
        if np.any((self.low > 0) & (self.high > 30 * self.low)):  # wide bounds hide the small values
            floor = np.maximum(self.low, 1e-300)
            for share in shares:
                spread = floor * (np.maximum(self.high, floor) / np.where(self.low > 0, floor, np.inf)) ** share
                yield np.where(self.low > 0, spread, self.low + share * (self.high - self.low))

    def _restarts(self, trials: list[Trial]) -> Iterator[Trial]:
        """Starts that may get past a hump or a flat stretch."""
        if len(self.low) == 1:
            trials.sort(key=lambda trial: trial.x.item())
            for a, b in pairwise(trials):
                if a.misses.item() * b.misses.item() < 0:
                    for _ in range(12):
                        middle = self._try((a.x + b.x) / 2) or a
                        a, b = (middle, b) if middle.misses.item() * a.misses.item() > 0 else (a, middle)
                    yield min(a, b, key=self._distance)
        yield from sorted(trials, key=self._distance)[:2]

    def _distance(self, trial: Trial, counted: Flags | bool = True) -> float:
        return float(np.linalg.norm(trial.misses / np.where(self._scales > 0, self._scales, 1.0) * counted))

    def _sizes(self, x: Array) -> Array:
        span = self.high - self.low
        return np.asarray(np.clip(np.abs(x), 1e-3 * span, span))

    def _slopes(self, at: Trial) -> Array:
        slopes = np.zeros((len(at.x), len(at.x)))
        for k, size in enumerate(np.where(self.whole, 1.0, 1e-4 * self._sizes(at.x))):
            for step in (size, -size):
                x = at.x.copy()
                x[k] += step
                if self.low[k] <= x[k] <= self.high[k] and (beside := self._try(x)):
                    change = beside.misses - at.misses
                    slopes[:, k] = np.where(np.abs(change) > 1e-12 * self._scales, change, 0.0) / step
                    break
        return slopes

    def _step(self, at: Trial, slopes: Array, rounding: float) -> tuple[Array, Flags, Flags]:
        """Newton's step, the variables that are free to take it, and those that it would not move by a whole one."""
        sizes = self._sizes(at.x)
        # A target of zero has no size of its own: take what its variables could change it by.
        reach = np.abs(slopes) @ sizes
        self._scales = np.where(self._scales > 0, self._scales, reach)
        scales = np.where(self._scales > 0, self._scales, 1.0)
        scaled = slopes * sizes / scales[:, None]
        free, rounded = np.ones(len(sizes), dtype=bool), np.zeros(len(sizes), dtype=bool)
        while True:
            step = np.zeros(len(sizes))
            if free.any():
                solution = np.linalg.lstsq(scaled[np.ix_(free, free)], -(at.misses / scales)[free], rcond=1e-9)[0]
                step[free] = solution * sizes[free]
            blocked = ((at.x <= self.low) & (step < 0)) | ((at.x >= self.high) & (step > 0))
            near = free & self.whole & (np.abs(step) <= rounding) & (np.diag(slopes) != 0)
            if not (blocked | near).any():
                return step, free, rounded
            rounded |= near
            free &= ~(blocked | near)

    def _descend(self, at: Trial, slopes: Array | None) -> Found:
        fresh, rounding, rounded = False, 0.5, np.zeros(len(at.x), dtype=bool)
        for _ in range(_STEPS):
            if np.all(np.abs(at.misses) <= TOLERANCE * self._scales):
                break
            if slopes is None:
                slopes, fresh = self._slopes(at), True
            step, free, rounded = self._step(at, slopes, rounding)
            settled = self._distance(at, free) <= TOLERANCE
            if settled and free.all():
                break
            better = None if settled else self._along(at, step, free, tries=12 if fresh else 1)
            if better:
                moved, weights = better.x - at.x, self._sizes(at.x) ** -2
                surprise = better.misses - at.misses - slopes @ moved
                slopes = slopes + np.outer(surprise, moved * weights) / (moved**2 @ weights)
                at, fresh = better, False
            elif not fresh:
                slopes = None
            elif self.whole.any() and rounding < 1:
                rounding = 1.0
            else:
                break
        met = np.abs(at.misses) <= ACCEPTED * self._scales
        return Found(at, ~met & ~rounded, ~met & rounded, slopes, self._distance(at))

    def _along(self, at: Trial, step: Array, free: Flags, tries: int) -> Trial | None:
        """The first trial along the step that solves and comes nearer."""
        edge = np.where(step > 0, self.high, self.low)
        room = np.divide(edge - at.x, step, out=np.full(len(step), np.inf), where=step != 0)
        share, distance = min(1.0, float(room.min())), self._distance(at, free)
        for _ in range(tries):
            x = np.where(room <= share, edge, at.x + share * step)
            if np.all(np.abs(x - at.x) <= np.where(self.whole, 0.5, 1e-12 * self._sizes(at.x))):
                break
            trial = self._try(x)
            if trial and self._distance(trial, free) < distance * (1 - 1e-4 * share):
                return trial
            share *= 0.4
        return None
