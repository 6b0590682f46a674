"""Ties a result to the plant that it is of, so that old numbers are never reported beside new inputs."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

from ..bank.errors import ZirconiaError
from .result import Result

if TYPE_CHECKING:
    from .flowsheet import Flowsheet


def _basis(plant: Flowsheet) -> tuple[Any, ...]:
    """All that a result depends on. Blocks and streams are immutable, but a script may change the lists in place."""
    blocks = {name: (block.type, block.parameters) for name, block in plant.blocks.items()}
    streams = {name: (stream.source, stream.target) for name, stream in plant.streams.items()}
    lists = plant.specs, plant.compounds, plant.mixtures, plant.binary_parameters
    return plant.property_model, blocks, streams, [copy.deepcopy(entries) if entries else None for entries in lists]


def stamped(plant: Flowsheet, result: Result) -> Result:
    result.warm_start["plant"] = _basis(plant)
    return result


def check_result(plant: Flowsheet, result: Result) -> None:
    if not isinstance(result, Result):
        raise ZirconiaError(f"expected the result of plant.solve(), not a {type(result).__name__}.")
    if result.warm_start.get("plant") != _basis(plant):
        raise ZirconiaError("this result is of another plant, or of this one before it was changed. Solve again.")
