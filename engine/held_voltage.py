"""A stack at a given voltage and heat loss, whose steady state may be unstable or one of several.

The stack alone always leaves an unstable state, so no recycle iteration reaches it. At a given utilisation each state
is stable and the only one, so both questions are answered by varying the utilisation.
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
_PROBES = 0.12, 0.3, 0.5, 0.7, 0.85  # fuel utilisations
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


def warn_of_other_states(plant: Flowsheet, result: Result, solve: Callable[[Flowsheet, Result | None], Result]) -> None:
    """The voltage falls from open circuit to starvation, so one that rises past the given value crosses it thrice."""
    for name, block in plant.blocks.items():
        if not ("cell_voltage" in block.parameters and "heat_loss" in block.parameters):
            continue
        found = result.blocks[name]
        if not found.get("current_density"):  # a fixed-voltage stack has none
            continue
        trial, used, voltage = plant.copy(), found["fuel_utilisation"] or 0.0, found["cell_voltage"] or 0.0
        for utilisation in _PROBES:
            trial.set(f"{name}.fuel_utilisation", utilisation)
            probe = solve(trial, result)
            other = probe.blocks[name]["cell_voltage"] if probe.converged else None
            if other is not None and (other - voltage) * (utilisation - used) > 1e-6:
                text = (
                    f"there is more than one steady state at this voltage: this one uses {used:.0%} of the fuel, but "
                    f"{utilisation:.0%} gives a {'lower' if other < voltage else 'higher'} voltage, {other:.3f} V. "
                    "Give the fuel utilisation or the current density."
                )
                result.warnings.append(Message(name, text, "cell_voltage"))
                result.status[name] = "warned"
                break
