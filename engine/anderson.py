"""Anderson acceleration of a loop's tear streams, as kernels.

A trial is an array with a row for each tear stream: its flows, its molar enthalpy without formation, and its
pressure. Enthalpy, unlike temperature, fixes a boiling stream; without formation, it is blind to composition.

These kernels call only each other, because numba would not notice a change in another file.
"""

import math

import numpy as np

from ..bank.kernels.jit import Array, kernel

# An entry of the history, for two trials in a row: the change in what came back, the change in the residual,
# the change in what was tried, and the point midway between the two trials.
RETURNED, RESIDUAL, TRIED, MIDDLE = range(4)

_MEMORY = 24
_ENTHALPY_SCALE = 3e4  # J/mol: about 1000 K of a gas, or water's latent heat
_CURVATURE = 0.03  # how fast a slope goes stale with distance; anything from 0.005 to 0.2 does about as well


@kernel
def pack(flows: Array, enthalpy: float, pressure: float, formation: Array, row: Array) -> None:
    total = formed = 0.0
    for i in range(len(flows)):
        row[i] = flows[i]
        total, formed = total + flows[i], formed + flows[i] * formation[i]
    row[-2], row[-1] = enthalpy - formed / total if total > 0 else 0.0, pressure


@kernel
def unpack(row: Array, formation: Array) -> tuple[Array, Array, float, float, float]:
    """The flows, the mole fractions, the total flow, the enthalpy and the pressure."""
    n, total, formed = len(formation), 0.0, 0.0
    flows, z = np.empty(n), np.empty(n)
    for i in range(n):
        total, formed = total + row[i], formed + row[i] * formation[i]
    for i in range(n):
        flows[i], z[i] = row[i], row[i] / total
    return flows, z, total, row[n] + formed / total, row[n + 1]


@kernel
def extended(history: Array, last_x: Array, last_g: Array, x: Array, g: Array) -> Array:
    """The history with an entry for these two trials, less its oldest if it is full."""
    kept = min(len(history), _MEMORY - 1)
    new = np.empty((kept + 1, 4, x.shape[0], x.shape[1]))
    for s in range(x.shape[0]):
        for i in range(x.shape[1]):
            for j in range(kept):
                for part in range(4):
                    new[j, part, s, i] = history[len(history) - kept + j, part, s, i]
            returned, tried = g[s, i] - last_g[s, i], x[s, i] - last_x[s, i]
            new[kept, RETURNED, s, i], new[kept, RESIDUAL, s, i] = returned, returned - tried
            new[kept, TRIED, s, i], new[kept, MIDDLE, s, i] = tried, (x[s, i] + last_x[s, i]) / 2
    return new


@kernel
def measure(x: Array, g: Array, weights: Array) -> tuple[float, int]:
    """The largest relative residual of a trial x that returned g, and its stream. Fills `weights`."""
    n, largest, worst = x.shape[1] - 2, 0.0, 0
    for s in range(len(x)):
        total = 1e-100
        for i in range(n):
            total += max(x[s, i], g[s, i])
        for i in range(n + 2):
            size = max(x[s, i], g[s, i])
            weights[s, i] = 1 / (total if i < n else _ENTHALPY_SCALE if i == n else size)
            error = abs(g[s, i] - x[s, i]) * (1 / (size + 0.01 * total) if i < n else weights[s, i])
            if not error <= largest:
                largest, worst = error, s
    return largest, worst


@kernel
def _least_squares(columns: Array) -> tuple[Array, float]:
    """The mix of the rows of `columns` nearest to its last, and the distance left, by modified Gram-Schmidt."""
    m, size = len(columns) - 1, columns.shape[1]
    triangle, mix = np.zeros((m + 1, m + 1)), np.zeros(m)
    for j in range(m + 1):
        for k in range(j, m + 1):
            for i in range(size):
                triangle[j, k] += columns[j, i] * columns[k, i]
            for i in range(size if k > j else 0):
                columns[k, i] -= triangle[j, k] / triangle[j, j] * columns[j, i]
    for j in range(m - 1, -1, -1):
        mix[j] = triangle[j, m] / triangle[j, j]
        for k in range(j + 1, m):
            mix[j] -= triangle[j, k] / triangle[j, j] * mix[k]
    return mix, math.sqrt(triangle[m, m])


@kernel
def extrapolate(x: Array, g: Array, weights: Array, history: Array, new: Array) -> float:
    """Fill `new` with the next trial, kept to states that can exist. Returns the residual to expect of it.

    Each entry of the history is penalised by the error that curvature gives it at this distance. So the cold
    first trials fade out by themselves, and an earlier solve's entries count as far as they still hold.
    """
    streams, width = x.shape
    m, n, size = len(history), width - 2, x.size
    columns = np.zeros((m + 1, size + m))
    for j in range(m):
        length = distance = 0.0
        for s in range(streams):
            for i in range(width):
                columns[j, s * width + i] = history[j, RESIDUAL, s, i] * weights[s, i]
                length += (history[j, TRIED, s, i] * weights[s, i]) ** 2
                distance += ((history[j, MIDDLE, s, i] - x[s, i]) * weights[s, i]) ** 2
        length = math.sqrt(length)
        columns[j, size + j] = length * (_CURVATURE * (math.sqrt(distance) + length / 2) + 1e-7) + 1e-13
    for s in range(streams):
        for i in range(width):
            columns[m, s * width + i] = (g[s, i] - x[s, i]) * weights[s, i]
    mix, expected = _least_squares(columns)

    excess = 1.0
    for s in range(streams):
        total, growth = 1e-100, 0.0
        for i in range(width):
            new[s, i] = 0.0
            for j in range(m):
                new[s, i] -= mix[j] * history[j, RETURNED, s, i]
            if i < n:
                total, growth = total + g[s, i], growth + new[s, i]
        excess = max(excess, growth / total / 20, growth / total / -0.8)
        excess = max(excess, abs(new[s, n]) / 1e4, abs(new[s, n + 1]) / (0.5 * g[s, n + 1]))
    for s in range(streams):
        for i in range(width):
            new[s, i] = g[s, i] + new[s, i] / excess
            if i < n:
                new[s, i] = max(new[s, i], 0.05 * g[s, i])
    return expected if excess == 1 else math.inf
