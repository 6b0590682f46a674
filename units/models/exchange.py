"""The temperatures along a two-stream exchanger, through boiling and condensation."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from ...bank.display import Column, Plot, Series
from ...bank.errors import ZirconiaError
from ...bank.stream import Stream

# Temperatures this close, in K, have met. A flash is good to about a thousandth of it.
TOUCHING = 1e-5

_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))
_BEND = 0.08  # a step is halved if its temperature difference strays this far from a straight line
_SPAN = 2.5  # or if the logarithm of the difference changes by this much along it
_MOST_HALVINGS = 12
_GAS = ("vapour",)

Phases = tuple[str, ...]


def _phases(stream: Stream) -> Phases:
    if stream.vapour_fraction == 1:
        return _GAS
    return tuple(phase.name for phase in stream.phases if phase.fraction > 0)


@dataclass(frozen=True)
class Side:
    """One stream's path. Its position runs from 0 to 1 with the heat passed, and its pressure falls evenly."""

    inlet: Stream
    outlet: Stream
    _states: dict[float, Stream] = field(default_factory=dict, init=False, repr=False, compare=False)

    def at(self, position: float) -> Stream:
        if not 0 < position < 1:
            return self.inlet if position <= 0 else self.outlet
        if position not in self._states:
            a, b = self.inlet, self.outlet
            self._states[position] = a.thermo.flash(
                a.flows,
                pressure=self._pressure(position),
                enthalpy=a.enthalpy + position * (b.enthalpy - a.enthalpy),
                guess=a.temperature + position * (b.temperature - a.temperature),
            )
        return self._states[position]

    @property
    def reacts(self) -> bool:
        """A subclass may change the composition along the way."""
        return self.inlet.flows is not self.outlet.flows

    def _pressure(self, position: float) -> float:
        return self.inlet.pressure + position * (self.outlet.pressure - self.inlet.pressure)

    def phase_changes(self) -> list[float]:
        """The positions where a phase appears or vanishes."""
        before, after = _phases(self.inlet), _phases(self.outlet)
        if before == after or self.inlet.enthalpy == self.outlet.enthalpy:
            return []
        if not self.reacts and not {"liquid", "water"} <= {*before, *after}:
            ends = self.inlet.vapour_fraction, self.outlet.vapour_fraction
            found = [self._saturation(edge) for edge in (0.0, 1.0) if edge in ends]
            if found and None not in found:
                return sorted(position for position in found if position is not None)
        return self._bisect(0.0, 1.0, before, after)

    def _saturation(self, vapour_fraction: float) -> float | None:
        """Where the bubble or dew point lies, by the secant method, as the pressure there is not yet known."""
        a, b = self.inlet, self.outlet
        position, last = 0.5, None
        for _ in range(12):
            try:
                enthalpy = a.at(pressure=self._pressure(position), vapour_fraction=vapour_fraction).enthalpy
            except ZirconiaError:  # near the critical point
                return None
            miss = (enthalpy - a.enthalpy) / (b.enthalpy - a.enthalpy) - position
            if a.pressure == b.pressure or abs(miss) < 1e-9:
                return min(max(position + miss, 0.0), 1.0) if -1e-6 < position + miss < 1 + 1e-6 else None
            step = miss if last is None or miss == last[1] else miss * (position - last[0]) / (last[1] - miss)
            position, last = min(max(position + step, 0.0), 1.0), (position, miss)
        return None

    def _bisect(self, low: float, high: float, before: Phases, after: Phases) -> list[float]:
        middle = (low + high) / 2
        if before == after or high - low < 1e-11:
            return [] if before == after else [middle]
        here = _phases(self.at(middle))
        return self._bisect(low, middle, before, here) + self._bisect(middle, high, here, after)


class Step(NamedTuple):
    """A point that stands for a slice of the exchanger. `weight` is the slice's UA per watt of the whole duty."""

    hot: Stream
    cold: Stream
    weight: float

    @property
    def difference(self) -> float:
        return max(self.hot.temperature - self.cold.temperature, TOUCHING)


@dataclass(frozen=True)
class Profile:
    """Positions are the hot side's."""

    hot: Side
    cold: Side
    counter: bool

    def states(self, position: float) -> tuple[Stream, Stream]:
        return self.hot.at(position), self.cold.at(1 - position if self.counter else position)

    def temperatures(self, position: float) -> tuple[float, float]:
        hot, cold = self.states(position)
        return hot.temperature, cold.temperature

    def difference(self, position: float) -> float:
        hot, cold = self.states(position)
        return hot.temperature - cold.temperature

    @cached_property
    def zones(self) -> list[tuple[float, float]]:
        """The stretches in which neither stream gains or loses a phase."""
        cold = [1 - position if self.counter else position for position in self.cold.phase_changes()]
        return list(pairwise(sorted({0.0, 1.0, *self.hot.phase_changes(), *cold})))

    @cached_property
    def _all_gas(self) -> bool:
        return all(end.vapour_fraction == 1 for side in (self.hot, self.cold) for end in (side.inlet, side.outlet))

    @cached_property
    def pinch(self) -> tuple[float, float]:
        """The smallest temperature difference, and its position."""
        count = 8 if self.hot.reacts or self.cold.reacts else 2 if self._all_gas else 4
        positions = [a + (b - a) * k / count for a, b in self.zones for k in range(count)] + [1.0]
        best = min((self.difference(position), position) for position in positions)
        for k, position in enumerate(positions):
            here, neighbours = self.difference(position), positions[max(k - 1, 0) : k] + positions[k + 1 : k + 2]
            if all(here <= self.difference(other) for other in neighbours):
                for other in neighbours:
                    if self.difference(position + 1e-4 * (other - position)) < here - 1e-7:
                        bounds = min(position, other), max(position, other)
                        found = minimize_scalar(self.difference, bounds=bounds, options={"xatol": 1e-7})
                        best = min(best, (float(found.fun), float(found.x)))
        return best

    @cached_property
    def steps(self) -> list[Step]:
        """The march along the exchanger; empty where the temperatures meet or cross."""
        steps: list[Step] = []
        if self.pinch[0] >= TOUCHING / 2:
            for start, end in self.zones:
                self._march(start, end, 1.0, 0, steps)
        return steps

    def _march(self, start: float, end: float, share: float, depth: int, steps: list[Step]) -> None:
        """Gauss's rule over the logarithm of a straight temperature difference, so exact at constant cp.

        A step hands its weight over to its halves gradually: the result must not jump as a recycle converges.
        """
        first, last = max(self.difference(start), TOUCHING / 2), max(self.difference(end), TOUCHING / 2)
        span = math.log(last / first) or 1e-100
        growth = math.expm1(span)
        own, positions, bend = [], [], 0.0
        for node, weight in _GAUSS:
            positions.append(start + (end - start) * math.expm1(span * node) / growth)
            hot, cold = self.states(positions[-1])
            straightness = first * math.exp(span * node) / max(hot.temperature - cold.temperature, TOUCHING / 2)
            bend = max(bend, abs(straightness - 1))
            own.append((hot, cold, weight * straightness * (end - start) * span / (first * growth)))
        handed = min(max(bend / _BEND - 1, abs(span) / _SPAN - 1, 0.0), 1.0) if depth < _MOST_HALVINGS else 0.0
        if depth == 0 and not self._all_gas:  # a liquid's viscosity and a two-phase film change quickly
            handed = 1.0 if any(stream.vapour_fraction < 1 for stream in own[1][:2]) else handed
        if handed < 1:
            steps += [Step(hot, cold, weight * share * (1 - handed)) for hot, cold, weight in own]
        if handed > 0:
            self._march(start, positions[1], share * handed, depth + 1, steps)
            self._march(positions[1], end, share * handed, depth + 1, steps)

    @cached_property
    def mean_difference(self) -> float:
        """The duty over UA; 0 where the temperatures meet or cross."""
        return 1 / sum(step.weight for step in self.steps) if self.steps else 0.0

    def plot(self, duty: float) -> Plot:
        """Both temperatures against the heat passed from the cold inlet's end, with the pinch marked."""
        approach, pinch = self.pinch
        positions = sorted({pinch, *(x for a, b in self.zones for x in np.linspace(a, b, 25).tolist())})
        heat = [duty * (1 - position if self.counter else position) for position in positions]
        hot, cold = zip(*map(self.temperatures, positions), strict=True)
        there, both = [heat[positions.index(pinch)]] * 2, self.temperatures(pinch)
        return Plot(
            "Temperature against duty",
            Column("Heat taken up by the cold stream", "power"),
            Column("Temperature", "temperature"),
            (
                Series("Cold stream", heat, cold),  # the first colour is blue
                Series("Hot stream", heat, hot),
                Series("Pinch", there, both, "points", labels=("", f"{max(approach, 0.0):.3g} K")),
            ),
        )
