"""Finds the steady state of a plant whose stack is thermally unstable at its given voltage.

The stack alone always leaves such a state, so no recycle iteration reaches it. At a given utilisation the same state
is stable, so the utilisation is varied until the voltage is met.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ..units.models.roots import falling_root
from ..units.sofc import UNSTABLE
from .chemistry import catalogue_of
from .result import Message, Result

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

_START = 0.7
_WARNING = (
    "this state is thermally unstable at a fixed voltage: a real stack would light up or go out unless its current "
    "were controlled."
)


def _suspect(plant: Flowsheet, first: Result, unsettled: Sequence[str]) -> str | None:
    """The stack that said it was unstable, or else one that could be, in a loop that did not converge."""
    for error in first.errors:
        if error.message == UNSTABLE:
            return error.block
    return next(
        (name for name in unsettled if {"cells", "cell_voltage", "heat_loss"} <= plant.blocks[name].parameters.keys()),
        None,
    )


def with_held_voltage(
    plant: Flowsheet, first: Result, unsettled: Sequence[str], solve: Callable[[Flowsheet, Result | None], Result]
) -> Result:
    """`first`, unless it failed for this cause and the state is found.

    `unsettled` are the blocks of loops that did not converge. `solve` takes a plant and a warm start.
    """
    name = _suspect(plant, first, unsettled)
    if name is None:
        return first
    block, trial, last = plant.blocks[name], plant.copy(), first
    voltage = block.declaration.read(block.parameters, catalogue_of(plant))["cell_voltage"]

    def excess(utilisation: float) -> tuple[float, Result]:
        nonlocal last
        trial.set(f"{name}.fuel_utilisation", utilisation)
        last = solve(trial, last if last.converged else None)
        if last.cancelled or (name not in last.blocks and utilisation == _START and unsettled):
            return 0.0, last  # there is nothing to search for
        return (last.blocks.get(name, {}).get("cell_voltage") or 0.0) - voltage, last

    found, left, _ = falling_root(excess, (_START, 0.3), (0.02, 0.98), 1e-9, 0.15)
    if not found.cancelled and (abs(left) > 1e-7 or name not in found.blocks):
        return first
    if name in found.blocks:
        found.warnings.append(Message(name, _WARNING, "cell_voltage"))
        found.status[name] = "warned"
    return found
