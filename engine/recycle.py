"""Converges a loop's tear streams by Anderson acceleration, kept to states that can exist."""

from collections.abc import Sequence

import numpy as np

from ..bank.kernels.jit import Array
from ..bank.stream import Stream

TOLERANCE = 1e-10
_MEMORY = 10
_ENTHALPY_SCALE = 3e4  # J/mol: about 1000 K of a gas, or water's latent heat


def _pack(streams: Sequence[Stream]) -> Array:
    """A row for each stream: flows, enthalpy without formation, and pressure.

    Enthalpy, unlike temperature, fixes a boiling stream; without formation, it is blind to composition.
    """
    rows = np.empty((len(streams), len(streams[0].flows) + 2))
    for row, stream in zip(rows, streams, strict=True):
        row[:-2] = stream.flows
        row[-2] = stream.enthalpy - stream.composition @ stream.thermo.formation_enthalpies if stream.molar_flow else 0
        row[-1] = stream.pressure
    return rows


def _unpack(row: Array, like: Stream) -> Stream:
    flows = row[:-2].copy()
    total = sum(flows.tolist())
    enthalpy = row[-2] + flows @ like.thermo.formation_enthalpies / total if total else 0.0
    return like.thermo.flash(flows, pressure=row.item(-1), enthalpy=enthalpy, guess=like.temperature)


class Recycle:
    """Tell it what went into a trial and what came out; ask it for the next trial."""

    def __init__(self) -> None:
        self.residual = np.inf
        self.worst = 0  # the tear stream that is furthest from closing
        self._last: tuple[Array, Array] | None = None
        self._changes: list[tuple[Array, Array]] = []  # from trial to trial, of the outputs and the residuals
        self._size = self._best = np.inf

    def observe(self, tried: Sequence[Stream], returned: Sequence[Stream]) -> None:
        x, g = _pack(tried), _pack(returned)
        f, scale = g - x, np.maximum(x, g)
        totals = scale[:, :-2].sum(axis=1, keepdims=True) + 1e-300
        scale[:, -2] = _ENTHALPY_SCALE
        scale[:, :-2] += 1e-4 * totals  # each compound closes relative to its own flow, down to this share
        errors = np.abs(f / scale).max(axis=1)
        self.worst, self.residual = int(errors.argmax()), float(errors.max())
        scale[:, :-2] += 0.3 * totals
        self._weights = 1 / scale.ravel()
        self._size = float(np.linalg.norm(f.ravel() * self._weights))
        if self._last is not None:
            self._changes = [
                *self._changes[1 - _MEMORY :],
                ((g - self._last[0]).ravel(), (f - self._last[1]).ravel()),
            ]
        self._last = g, f
        if self._size > 5 * self._best:
            self.forget()
        self._best = min(self._best, self._size)

    def forget(self) -> None:
        self._changes, self._best = [], np.inf

    def propose(self, returned: Sequence[Stream]) -> Sequence[Stream]:
        if self._last is None or not self._changes:
            return returned
        g, f = self._last
        outputs, residuals = (np.array(part) for part in zip(*self._changes, strict=True))
        residuals *= self._weights
        lengths = np.linalg.norm(residuals, axis=1) + 1e-300
        mix = np.linalg.lstsq(residuals.T / lengths, f.ravel() * self._weights, rcond=1e-8)[0] / lengths
        step = -(mix @ outputs).reshape(g.shape)
        totals = g[:, :-2].sum(axis=1) + 1e-300
        growth = step[:, :-2].sum(axis=1) / totals
        excess = np.concatenate(
            [growth / 20, growth / -0.8, np.abs(step[:, -2]) / 1e4, np.abs(step[:, -1]) / (0.5 * g[:, -1])]
        )
        new = g + step / max(1.0, float(excess.max()))
        new[:, :-2] = np.maximum(new[:, :-2], 0.05 * g[:, :-2])
        return [_unpack(row, like) for row, like in zip(new, returned, strict=True)]
