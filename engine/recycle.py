"""Proposes a loop's tear streams, trial after trial, and says when they have closed."""

import math
from collections.abc import Sequence

import numpy as np

from ..bank.errors import ZirconiaError
from ..bank.kernels.jit import Array
from ..bank.kernels.layout import ENTHALPY
from ..bank.stream import NO_FLOW, Stream, check_conditions
from .anderson import extended, extrapolate, measure, pack, unpack

TOLERANCE = 1e-9
_PATIENCE = 20  # trials without a new best residual before the history is dropped


def _pack(streams: Sequence[Stream]) -> Array:
    rows = np.empty((len(streams), len(streams[0].flows) + 2))
    for k, stream in enumerate(streams):
        pack(stream.flows, stream.enthalpy, stream.pressure, stream.thermo.formation_enthalpies, rows[k])
    return rows


def _unpack(row: Array, like: Stream) -> Stream:
    thermo, T = like.thermo, like.temperature
    flows, z, total, enthalpy, pressure = unpack(row, thermo.formation_enthalpies)
    check_conditions(T, pressure)
    if total <= NO_FLOW:
        return thermo.empty(T, pressure)
    return Stream(thermo, flows, total, thermo.solve_state(z, T, pressure, True, ENTHALPY, enthalpy))


class Recycle:
    """`tried` is the next trial. `fresh` are the streams that enter the loop; `history` is an earlier solve's."""

    def __init__(self, tried: Sequence[Stream], fresh: Sequence[Stream], history: Array | None = None) -> None:
        self.tried, self._x = tried, _pack(tried)
        self.history = np.zeros((0, 4, *self._x.shape)) if history is None else history
        self.residual = self.expected = math.inf
        self.worst = 0  # the tear stream that is furthest from closing
        self._fresh, self._returned, self._weights = fresh, tried, np.empty_like(self._x)
        self._g = self._x
        self._last: tuple[Array, Array] | None = None
        self._best, self._stalled, self._near = math.inf, 0, 0

    def observe(self, returned: Sequence[Stream]) -> None:
        """Take what came back from the trial."""
        x, g = self._x, _pack(returned)
        self.residual, self.worst = measure(x, g, self._weights)
        if self._last is not None:
            self.history = extended(self.history, *self._last, x, g)
        self._last, self._g, self._returned = (x, g), g, returned
        self._stalled = 0 if self.residual < 0.9 * self._best else self._stalled + 1
        self._best, self._near = min(self._best, self.residual), self._near + (self.residual < 100 * TOLERANCE)

    @property
    def closed(self) -> bool:
        """Whether the last trial came back as it went in, with the loop's atoms in balance.

        Rounding in a block can keep a loop a little short of that. After a dozen such trials it will do, and the
        plant's own balances have the last word.
        """
        if self.residual > (TOLERANCE if self._near < 12 else 100 * TOLERANCE):
            return False
        if self._near >= 12 or not self._fresh:
            return True
        atoms = self._returned[0].thermo.atoms
        entering = sum(stream.flows for stream in self._fresh) @ atoms
        lost = np.abs((self._g - self._x)[:, :-2].sum(axis=0) @ atoms)
        return bool((lost <= 2 * TOLERANCE * (entering + 1e-9 * entering.sum())).all())

    def advance(self) -> None:
        """Propose the next trial, and set the residual `expected` of it."""
        if self._stalled >= _PATIENCE:
            self._best, self._stalled = math.inf, 0
            self.retreat()
        elif not len(self.history):
            self.tried, self._x, self.expected = self._returned, self._g, self.residual
        else:
            new = np.empty_like(self._x)
            self.expected = extrapolate(self._x, self._g, self._weights, self.history, new)
            try:
                self.tried, self._x = [_unpack(new[k], like) for k, like in enumerate(self._returned)], new
            except ZirconiaError:
                self.retreat()

    def retreat(self) -> bool:
        """Drop the history and take the plain step. False if that is the trial already."""
        leapt = self.tried is not self._returned
        self.tried, self._x, self.history, self.expected = self._returned, self._g, self.history[:0].copy(), math.inf
        return leapt
