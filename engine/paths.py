"""Paths: `Block.parameter`, `Block.result`, `stream name.property` and `summary.key`."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from ..bank.errors import ZirconiaError, shown, unknown

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

# What a stream offers to a path or a table, with its quantity.
STREAM_PROPERTIES = {
    "temperature": "temperature",
    "pressure": "pressure",
    "molar_flow": "molar_flow",
    "mass_flow": "mass_flow",
    "volume_flow": "volume_flow",
    "vapour_fraction": "fraction",
    "enthalpy": "molar_energy",
    "entropy": "molar_entropy",
    "density": "density",
    "molar_mass": "molar_mass",
}
# These take a compound as well: `reformate.flows.H2`.
STREAM_AMOUNTS = {"flows": "molar_flow", "composition": "fraction"}


def split_path(path: object, owners: Collection[str]) -> tuple[str, str, str]:
    """The owner, its key, and a part of that key or "". Names may hold dots, so the longest owner wins."""
    if not isinstance(path, str) or "." not in path:
        raise ZirconiaError(f'expected a path such as "Stack.temperature", not {shown(path)}.')
    path = path.strip()
    for fold in (str, str.lower):
        matches = [owner for owner in owners if fold(path).startswith(fold(owner) + ".")]
        longest = [owner for owner in matches if len(owner) == max(map(len, matches))]
        if len(set(longest)) == 1:
            key, _, part = path[len(longest[0]) + 1 :].partition(".")
            return longest[0], key, part
    raise unknown("name", path.rpartition(".")[0], owners)


def renamed_paths(data: Any, plant: Flowsheet, old: str, new: str, stream: bool) -> Any:
    """Specs or studies, with the paths of a block or a stream following it to its new name."""
    if isinstance(data, list):
        return [renamed_paths(item, plant, old, new, stream) for item in data]
    if isinstance(data, dict):
        return {
            renamed_paths(key, plant, old, new, stream): (
                value if key == "name" else renamed_paths(value, plant, old, new, stream)
            )
            for key, value in data.items()
        }
    if not isinstance(data, str):
        return data
    try:
        owner, key, _ = split_path(data, [*plant.blocks, *plant.streams, "summary"])
    except ZirconiaError:
        return data
    of_block = owner in plant.blocks
    if of_block and owner in plant.streams:
        declaration = plant.blocks[owner].declaration
        of_block = key in [item.name for item in declaration.parameters] + [item.name for item in declaration.results]
    return new + data.strip()[len(old) :] if owner == old and of_block != stream else data
