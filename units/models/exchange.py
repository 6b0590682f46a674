"""The temperatures along a two-stream exchanger, through boiling and condensation."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar

from ...bank.stream import Stream

_STEPS = 8  # in each zone between changes of phase


def _phases(stream: Stream) -> tuple[str, ...]:
    return tuple(phase.name for phase in stream.phases if phase.fraction > 0)


@dataclass(frozen=True)
class Side:
    """One stream's path. Its position runs from 0 to 1 with the heat passed, and its pressure falls evenly."""

    inlet: Stream
    outlet: Stream

    def at(self, position: float) -> Stream:
        if not 0 < position < 1:
            return self.inlet if position <= 0 else self.outlet
        a, b = self.inlet, self.outlet
        return a.thermo.flash(
            a.flows,
            pressure=a.pressure + position * (b.pressure - a.pressure),
            enthalpy=a.enthalpy + position * (b.enthalpy - a.enthalpy),
            guess=a.temperature + position * (b.temperature - a.temperature),
        )

    def phase_changes(self) -> list[float]:
        """The positions where a phase appears or vanishes."""

        def search(low: float, high: float, before: tuple[str, ...], after: tuple[str, ...]) -> list[float]:
            middle = (low + high) / 2
            if before == after or high - low < 1e-9:
                return [] if before == after else [middle]
            here = _phases(self.at(middle))
            return search(low, middle, before, here) + search(middle, high, here, after)

        return search(0.0, 1.0, _phases(self.inlet), _phases(self.outlet))


@dataclass(frozen=True)
class Profile:
    """Positions are the hot side's."""

    hot: Side
    cold: Side
    counter: bool

    def temperatures(self, position: float) -> tuple[float, float]:
        return self.hot.at(position).temperature, self.cold.at(1 - position if self.counter else position).temperature

    def difference(self, position: float) -> float:
        hot, cold = self.temperatures(position)
        return hot - cold

    @cached_property
    def _nodes(self) -> tuple[list[float], list[float]]:
        cold = [1 - position if self.counter else position for position in self.cold.phase_changes()]
        edges = sorted({0.0, 1.0, *self.hot.phase_changes(), *cold})
        positions = [a + (b - a) * k / _STEPS for a, b in pairwise(edges) for k in range(_STEPS)] + [1.0]
        return positions, [self.difference(position) for position in positions]

    @cached_property
    def pinch(self) -> tuple[float, float]:
        """The smallest temperature difference, and its position."""
        positions, differences = self._nodes
        k = int(np.argmin(differences))
        best = differences[k], positions[k]
        for neighbour in positions[max(k - 1, 0) : k] + positions[k + 1 : k + 2]:
            if self.difference(positions[k] + 1e-3 * (neighbour - positions[k])) < differences[k]:
                bounds = min(positions[k], neighbour), max(positions[k], neighbour)
                found = minimize_scalar(self.difference, bounds=bounds, method="bounded", options={"xatol": 1e-6})
                best = min(best, (float(found.fun), float(found.x)))
        return best

    @property
    def mean_difference(self) -> float:
        """The duty over UA; 0 where the temperatures meet or cross."""
        positions, differences = self._nodes
        if min(differences) <= 0:
            return 0.0

        def integral(stride: int) -> float:
            steps = pairwise(zip(positions[::stride], differences[::stride], strict=True))
            return sum((b - a) / _log_mean(first, second) for (a, first), (b, second) in steps)

        return 3 / (4 * integral(1) - integral(2))  # Richardson's extrapolation


def _log_mean(a: float, b: float) -> float:
    return (a + b) / 2 if abs(a - b) < 1e-6 * a else (a - b) / math.log(a / b)
