"""Hot and cold composite curves, and the least heating and cooling that they allow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..bank.kernels.gibbs import T_COLDEST
from ..bank.kernels.jit import Array
from ..bank.kernels.layout import T_STANDARD
from ..bank.stream import Stream
from ..units.models.exchange import Side
from ..units.models.reaction import react
from .exergy import sides
from .heat_flows import outside_heat, through_walls
from .result import Result, Run

_STEPS = 12  # between changes of phase
_LEVEL = 1e-6  # K: the rise given to a pure fluid's boiling, so that heat stays a function of temperature


@dataclass(frozen=True)
class Composites:
    """Each curve is heat (W) and temperature (K), rising, with the cold one placed for the least heating.

    `pinch` is the heat, hot temperature and cold temperature where the curves come closest, if they overlap.
    """

    hot: tuple[list[float], list[float]]
    cold: tuple[list[float], list[float]]
    hot_utility: float | None
    cold_utility: float | None
    recovery: float | None
    pinch: tuple[float, float, float] | None


def _plain_path(inlet: Stream, outlet: Stream) -> tuple[Array, Array]:
    side = Side(inlet, outlet)
    edges = sorted({0.0, 1.0, *side.phase_changes()})
    positions = np.unique(np.concatenate([np.linspace(a, b, _STEPS + 1) for a, b in pairwise(edges)]))
    return positions, np.array([side.at(position).temperature for position in positions.tolist()])


def _reacting_path(run: Run, inlets: Sequence[Stream], outlet: Stream, duty: float) -> tuple[Array, Array]:
    """The feed reacts at once, and then stays at equilibrium as it takes up the heat.

    A cold feed would chill itself that way, but no reaction runs below the surroundings' temperature or its own.
    """
    case, positions = replace(run.case, memory={}), np.linspace(0.0, 1.0, _STEPS + 1)
    coldest = max(min(T_STANDARD, outlet.temperature, *(s.temperature for s in inlets if not s.is_empty)), T_COLDEST)
    least = react(case, outlet.flows, outlet.pressure, coldest).stream.enthalpy_flow
    temperatures = []
    for position in positions[:-1].tolist():
        enthalpy_flow = outlet.enthalpy_flow - (1 - position) * duty
        if enthalpy_flow > least:
            temperatures.append(react(case, outlet.flows, outlet.pressure, None, enthalpy_flow).stream.temperature)
        else:
            temperatures.append(coldest)
    return positions, np.array([*temperatures, outlet.temperature])


def _duties(result: Result) -> Iterator[tuple[float, Array, Array]]:
    """Each heating or cooling of a fluid: its duty, and heat against rising temperature."""
    for run in result.runs.values():
        parts = sides(run)
        if through_walls(run) or not (outside_heat(run) or len(parts) > 1):
            continue
        for inlets, outlets in parts.values():
            duty = sum(s.enthalpy_flow for s in outlets) - sum(s.enthalpy_flow for s in inlets)
            if not (inlets and outlets) or abs(duty) < 1e-6 * outlets[0].molar_flow * outlets[0].cp:
                continue
            if len(inlets) == 1 and np.allclose(inlets[0].flows, outlets[0].flows, rtol=1e-9, atol=0):
                positions, temperatures = _plain_path(inlets[0], outlets[0])
            else:
                positions, temperatures = _reacting_path(run, inlets, outlets[0], duty)
            if duty < 0:
                positions, temperatures = 1 - positions[::-1], temperatures[::-1]
            # A pressure drop can cool a boiling stream as it takes up heat: sort its steps by temperature.
            order = np.argsort(temperatures[1:] + temperatures[:-1], kind="stable")
            heats = np.concatenate([[0.0], np.cumsum(np.diff(positions)[order])]) * abs(duty)
            yield duty, heats, np.sort(temperatures) + _LEVEL * np.linspace(0, 1, len(heats))


def _composite(paths: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    if not paths:
        return np.zeros(0), np.zeros(0)
    temperatures = np.unique(np.concatenate([path for _, path in paths]))
    return np.sum([np.interp(temperatures, path, heats) for heats, path in paths], axis=0), temperatures


def composite_curves(result: Result, approach: float) -> Composites:
    """For a result that has converged. `approach` is the least temperature difference allowed, K."""
    duties = list(_duties(result))
    hot_heat, hot = _composite([(heats, path) for duty, heats, path in duties if duty < 0])
    cold_heat, cold = _composite([(heats, path) for duty, heats, path in duties if duty > 0])
    given, taken = (float(heat[-1]) if len(heat) else 0.0 for heat in (hot_heat, cold_heat))
    heating, pinch = taken, None
    if given and taken:
        levels = np.concatenate([cold, hot - approach])
        needed = taken - np.interp(levels, cold, cold_heat)
        offered = given - np.interp(levels + approach, hot, hot_heat)
        heating = float((needed - offered).max())
    heating, cooling = (
        heat if heat > 1e-8 * (given + taken) else 0.0 for heat in (heating, given + max(heating, 0.0) - taken)
    )
    cold_heat = cold_heat + cooling
    if given and taken and cooling < given * (1 - 1e-8):
        heats = np.clip(np.concatenate([hot_heat, cold_heat]), cooling, given)
        # Where a curve jumps over a gap in temperature, the tighter end of the jump counts.
        margin = 1e-9 * given
        above = np.interp(heats - margin * (heats > cooling), hot_heat, hot)
        below = np.interp(heats - margin * (heats > cooling), cold_heat, cold)
        after = [np.interp(heats + margin * (heats < given), *curve) for curve in ((hot_heat, hot), (cold_heat, cold))]
        heats, above, below = np.tile(heats, 2), np.concatenate([above, after[0]]), np.concatenate([below, after[1]])
        k = int(np.argmin(above - below))
        pinch = heats.item(k), above.item(k), below.item(k)
    curves = (hot_heat.tolist(), hot.tolist()), (cold_heat.tolist(), cold.tolist())
    return Composites(*curves, heating, cooling, max(taken - heating, 0.0), pinch)
