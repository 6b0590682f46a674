"""A centrifugal pump's curves, at any speed and for a viscous liquid."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..case import ParameterError

Points = tuple[tuple[float, ...], ...]
Law = Callable[[float], float]

LEAST_EFFICIENCY = 0.01
MOST_VISCOUS = 40.0  # the largest B that the viscosity correction covers

_WATER = 1e-6  # m2/s
_SUCTION_SPECIFIC_SPEED = 165.0  # in rpm, m3/s and m: 8,500 in US units, which is usual


class Curve(NamedTuple):
    """Head and efficiency against the flow of water at the rated speed. They are known from `low` to `high`."""

    head: Law
    efficiency: Law
    best_flow: float
    low: float
    high: float


def generic_curve(flow: float, head: float, efficiency: float) -> Curve:
    """Parabolas through a best-efficiency point: a third more head at no flow, and none at twice the flow."""
    return Curve(
        lambda Q: head * (4 - (Q / flow) ** 2) / 3,
        lambda Q: efficiency * Q / flow * (2 - Q / flow),
        flow,
        0.3 * flow,
        1.4 * flow,
    )


def _checked(points: Points, parameter: str) -> Points:
    if len(points) < 2:
        raise ParameterError("a curve needs at least two points.", parameter)
    for number, row in enumerate(points, start=1):
        if min(row) < 0:
            raise ParameterError(f"point {number} of the curve has a negative value.", parameter)
        if not all(x == 0 or 1e-15 < x < 1e9 for x in row):
            raise ParameterError(f"point {number} of the curve has a value far outside any pump's.", parameter)
    rows = tuple(sorted(set(points)))
    for row, following in pairwise(rows):
        if following[0] - row[0] <= 1e-9 * rows[-1][0]:
            raise ParameterError(f"the curve has two different points at {row[0] * 3600:.5g} m3/h.", parameter)
    return rows if len(rows) > 1 else _checked(rows, parameter)


def _through(points: list[tuple[float, float]]) -> Law:
    """A smooth curve that does not overshoot the points, and goes straight on beyond them."""
    from scipy.interpolate import PchipInterpolator

    x, y = zip(*points, strict=True)
    spline = PchipInterpolator(x, y)

    def value(Q: float) -> float:
        edge = min(max(Q, x[0]), x[-1])
        return float(spline(Q) if edge == Q else spline(edge) + (Q - edge) * spline(edge, 1))

    return value


@lru_cache(maxsize=64)
def measured_curve(points: Points) -> Curve:
    """From rows of flow, head and efficiency."""
    rows = _checked(points, "curve")
    for number, (flow, head, efficiency) in enumerate(points, start=1):
        if efficiency > 1:
            text = f"point {number} of the curve has an efficiency of {efficiency:g}."
            raise ParameterError(f"{text} Write a fraction, or add a % sign to it or to its heading.", "curve")
        if flow and head and not efficiency:
            raise ParameterError(f"point {number} of the curve has a flow and a head, but no efficiency.", "curve")
    best = max((row for row in rows if row[0]), key=lambda row: row[2])
    if not best[1]:
        raise ParameterError("the curve has no head at its best efficiency.", "curve")
    if best[2] <= LEAST_EFFICIENCY:
        raise ParameterError(
            f"the curve's best efficiency is {100 * best[2]:.3g} %. Are its values fractions?", "curve"
        )
    head_law = _through([(row[0], row[1]) for row in rows])
    efficiency_law = _through([(0.0, 0.0), *((row[0], row[2]) for row in rows if row[0])])
    return Curve(head_law, lambda Q: min(efficiency_law(Q), best[2]), best[0], rows[0][0], rows[-1][0])


@lru_cache(maxsize=64)
def measured_npsh(points: Points) -> tuple[Law, float, float]:
    """From rows of flow and NPSH; with the flows that they span. It does not fall below the first point's."""
    rows = _checked(points, "npsh_curve")
    law = _through([(row[0], row[1]) for row in rows])
    return lambda Q: max(law(max(Q, rows[0][0])), 0.0), rows[0][0], rows[-1][0]


def typical_npsh(curve: Curve, rated_speed: float) -> float:
    """What a usual impeller needs at its best efficiency."""
    return math.pow(rated_speed * math.sqrt(curve.best_flow) / _SUCTION_SPECIFIC_SPEED, 4 / 3)


def _derating(B: float) -> tuple[float, float]:
    B = min(max(B, 1.0), MOST_VISCOUS)
    return math.exp(-0.165 * math.log10(B) ** 3.15), math.pow(B, -0.0547 * B**0.69)


@dataclass(frozen=True)
class Running:
    """A curve at `ratio` times its rated speed, with the viscosity correction of ANSI/HI 9.6.7."""

    curve: Curve
    ratio: float
    viscosity_number: float = 0.0  # the standard's B
    flow_factor: float = 1.0
    efficiency_factor: float = 1.0

    def in_liquid(self, kinematic_viscosity: float, speed: float) -> "Running":
        if kinematic_viscosity <= _WATER:
            return self
        flow, head = 3600 * self.ratio * self.curve.best_flow, self.ratio**2 * self.curve.head(self.curve.best_flow)
        in_water = 16.5 * head**0.0625 / (flow**0.375 * speed**0.25)
        B = in_water * math.sqrt(kinematic_viscosity / _WATER)
        # The standard would derate a very small pump even in water, in which its curve was measured.
        factors = (liquid / water for liquid, water in zip(_derating(B), _derating(in_water), strict=True))
        return Running(self.curve, self.ratio, B, *factors)

    @property
    def scale(self) -> float:
        """The flow over the flow at the matching point of the rated curve."""
        return self.ratio * self.flow_factor

    def head(self, flow: float) -> float:
        Q = flow / self.scale
        factor = 1 - (1 - self.flow_factor) * math.pow(Q / self.curve.best_flow, 0.75)
        return self.ratio**2 * max(factor, 0.0) * max(self.curve.head(Q), 0.0)

    def efficiency(self, flow: float) -> float:
        return max(self.efficiency_factor * self.curve.efficiency(flow / self.scale), LEAST_EFFICIENCY)
