"""Moving, turning and lining up blocks. Each function changes the draft that it is given."""

from collections.abc import Callable, Collection
from dataclasses import replace

from ...engine.flowsheet import Flowsheet
from ...engine.parts import Point
from .geometry import Box, footprints, minus, plus, position_of, snapped, turned

# The axis that each alignment moves along, and where on the block's box it lies.
ALIGNMENTS = {
    "left": (0, 0.0),
    "centre": (0, 0.5),
    "right": (0, 1.0),
    "top": (1, 0.0),
    "middle": (1, 0.5),
    "bottom": (1, 1.0),
}


def _carry(plant: Flowsheet, names: Collection[str], to: Callable[[Point], Point], keep_bends: bool) -> None:
    """The bends of a stream between two of the blocks go with them."""
    for name in names:
        plant.blocks[name] = replace(plant.blocks[name], position=to(position_of(plant.blocks[name])))
    for name, stream in plant.streams.items():
        ends = (stream.source.block in names) + (stream.target.block in names)
        if stream.bends and (ends == 2 or (ends and not keep_bends)):
            plant.streams[name] = replace(stream, bends=tuple(map(to, stream.bends)) if ends == 2 else ())


def move(plant: Flowsheet, blocks: Collection[str], notes: Collection[int], by: Point) -> None:
    _carry(plant, set(blocks), lambda point: plus(point, by), keep_bends=True)
    for i in notes:
        plant.notes[i] = replace(plant.notes[i], position=plus(plant.notes[i].position, by))


def turn(plant: Flowsheet, names: Collection[str], rotation: int, mirrored: bool = False) -> None:
    """About their common centre: mirrored from left to right if asked, and then turned clockwise."""
    centre = Box.around(position_of(plant.blocks[name]) for name in names).centre
    if len(names) > 1:  # to the half grid for a mirror, which then keeps them on the grid and undoes itself
        centre = snapped(centre, 10) if mirrored else snapped(centre)
    _carry(plant, set(names), lambda point: plus(centre, turned(minus(point, centre), rotation, mirrored)), False)
    for name in names:
        block = plant.blocks[name]
        angle = (rotation - block.rotation if mirrored else rotation + block.rotation) % 360
        plant.blocks[name] = replace(block, rotation=angle, flipped=block.flipped != mirrored)


def _slide(plant: Flowsheet, name: str, axis: int, by: float) -> None:
    move(plant, [name], (), (0, by) if axis else (by, 0))


def align(plant: Flowsheet, names: Collection[str], edge: str) -> None:
    (axis, share), places = ALIGNMENTS[edge], footprints(plant)
    if share == 0.5:
        at = {name: position_of(plant.blocks[name])[axis] for name in names}
    else:
        at = {name: places[name].box[axis + 2 * int(share)] for name in names}
    low, high = min(at.values()), max(at.values())
    line = snapped(((low + high) / 2, 0))[0] if share == 0.5 and low < high else high if share else low
    for name in names:
        _slide(plant, name, axis, line - at[name])


def distribute(plant: Flowsheet, names: Collection[str], axis: int) -> None:
    """Space the centres evenly between the two outermost."""
    at = sorted((position_of(plant.blocks[name])[axis], name) for name in names)
    for i, (old, name) in enumerate(at[1:-1], start=1):
        _slide(plant, name, axis, round(at[0][0] + (at[-1][0] - at[0][0]) * i / (len(at) - 1)) - old)


def straighten(plant: Flowsheet, streams: Collection[str]) -> None:
    for name in streams:
        plant.streams[name] = replace(plant.streams[name], bends=())
