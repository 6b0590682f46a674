"""A root finder for a costly function that starts near its answer, as a block in a loop does."""

import math
from collections.abc import Callable
from typing import TypeVar

State = TypeVar("State")


def falling_root(
    function: Callable[[float], tuple[float, State]],
    start: tuple[float, float],
    bounds: tuple[float, float],
    tolerance: float,
    longest_step: float = math.inf,
) -> tuple[State, float, tuple[float, float]]:
    """Where a function that falls passes zero, or else the bound that it is driven to.

    `function` gives its value and the state behind it; `start` is a guess and how steeply the function falls there.
    Returns the state, the value that is left, and the start for next time. SciPy's solvers would spend more calls
    on finding a bracket than the secant steps here need in all.
    """
    lowest, highest = bounds
    x, steepness = min(max(start[0], lowest), highest), start[1]
    low, high, last_x, last_value = -math.inf, math.inf, math.nan, math.inf
    for _ in range(200):
        value, state = function(x)
        if abs(value) <= tolerance or x == (highest if value > 0 else lowest):
            break
        low, high = (x, high) if value > 0 else (low, x)
        if high - low <= 1e-14 * (abs(x) + 1e-3 * (highest - lowest)):
            break
        if last_value < math.inf:
            secant = (last_value - value) / (x - last_x)
            steepness = secant if secant > 0 else steepness / 4
        step = math.copysign(max(min(abs(value) / steepness, longest_step), 2 * math.ulp(x)), value)
        slow = abs(value) > 0.7 * abs(last_value)
        last_x, last_value = x, value
        x = min(max(x + step, lowest), highest)
        if high - low < math.inf and (slow or not low < x < high):
            x = (low + high) / 2
    return state, value, (x, steepness if abs(value) <= tolerance else start[1])
