"""Where a block and its ports are. The y axis points down, and a unit is a pixel at actual size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from ...engine.flowsheet import Flowsheet
from ...engine.parts import Block, Point
from ...units.registry import block_types

GRID = 20  # ports lie a whole number of these across from a block's centre, so snapped blocks line up
_MAX_NUMBERED = 99
_CELL = 160

Item = TypeVar("Item")
Path = tuple[Point, ...]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Iterable[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    @property
    def corners(self) -> tuple[Point, Point]:
        return (self.left, self.top), (self.right, self.bottom)

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def moved(self, by: Point) -> "Box":
        return Box(self.left + by[0], self.top + by[1], self.right + by[0], self.bottom + by[1])

    def meets(self, other: "Box") -> bool:
        """Boxes that only touch do not meet."""
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom


class BoxIndex(Generic[Item]):
    """Finds what lies near a place without looking at the whole drawing."""

    def __init__(self) -> None:
        self._entries: list[tuple[Box, Item]] = []
        self._cells: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._large: list[int] = []

    @staticmethod
    def _cells_of(box: Box) -> list[tuple[int, int]] | None:
        left, top, right, bottom = (
            int(box[0] // _CELL),
            int(box[1] // _CELL),
            int(box[2] // _CELL),
            int(box[3] // _CELL),
        )
        if left == right and top == bottom:
            return [(left, top)]
        if (right - left + 1) * (bottom - top + 1) > 200:
            return None
        return [(column, row) for column in range(left, right + 1) for row in range(top, bottom + 1)]

    def add(self, box: Box, item: Item) -> None:
        cells = self._cells_of(box)
        for bucket in [self._large] if cells is None else [self._cells[cell] for cell in cells]:
            bucket.append(len(self._entries))
        self._entries.append((box, item))

    def meeting(self, box: Box) -> list[tuple[Box, Item]]:
        """In the order in which they were added."""
        cells, entries = self._cells_of(box), self._entries
        if cells is not None:
            numbers = {number for cell in cells for number in self._cells.get(cell, ())}.union(self._large)
            entries = [entries[number] for number in sorted(numbers)]
        left, top, right, bottom = box  # `Box.meets`, written out because each edit of a large plant asks it so often
        return [e for e in entries if left < (b := e[0])[2] and b[0] < right and top < b[3] and b[1] < bottom]


class Pin(NamedTuple):
    """A port as drawn. `facing` is the unit step away from the block."""

    port: str
    inlet: bool
    optional: bool
    point: Point
    facing: Point

    def ahead(self, distance: float) -> Point:
        return self.point[0] + distance * self.facing[0], self.point[1] + distance * self.facing[1]


class Footprint(NamedTuple):
    """`symbol` is the block's type, or empty if it is drawn as a plain box."""

    symbol: str
    box: Box
    pins: tuple[Pin, ...]

    def pin(self, port: str) -> Pin:
        return next(pin for pin in self.pins if pin.port == port)


_THROUGH = {"in": (-20, 0), "out": (20, 0)}
# Half the width, half the height, and the ports of each symbol. A second fluid crosses from top to bottom.
_SYMBOLS: dict[str, tuple[int, int, dict[str, tuple[int, int]]]] = {
    "fluid_point": (20, 12, _THROUGH),
    "pump": (20, 22, _THROUGH),
    "compressor": (20, 26, _THROUGH),
    "turbine": (20, 26, _THROUGH),
    "valve": (20, 13, _THROUGH),
    "heater": (20, 20, _THROUGH),
    "splitter": (16, 16, {"in": (-16, 0), "out1": (0, 16), "out2": (16, 0)}),
    "separator": (20, 40, {"in": (-20, 0), "vapour": (0, -40), "liquid": (0, 40)}),
    "plate_exchanger": (26, 26, {"cold_in": (-26, 0), "cold_out": (26, 0), "hot_in": (0, -26), "hot_out": (0, 26)}),
    "steam_reformer": (
        46,
        26,
        {"fuel": (-46, 0), "out": (46, 0), "steam": (-20, 26), "hot_in": (20, -26), "hot_out": (20, 26)},
    ),
    "autothermal_reformer": (
        46,
        26,
        {"fuel": (-46, 0), "out": (46, 0), "steam": (-20, -26), "air": (-20, 26), "air_bypass": (20, 26)},
    ),
    "gibbs_reactor": (40, 26, {"in": (-40, 0), "out": (40, 0)}),
    "burner": (30, 34, {"fuel": (-30, -20), "air": (-30, 20), "out": (30, 0)}),
    "sofc": (
        50,
        38,
        {"anode_in": (-50, -20), "anode_out": (50, -20), "cathode_in": (-50, 20), "cathode_out": (50, 20)},
    ),
}


def _port_names(type: str, connected: frozenset[str], inlet: bool) -> list[tuple[str, bool]]:
    """Each port, and whether it is optional. Numbered ports run on to the first that is free."""
    declaration, names = block_types()[type], []
    for port in declaration.inlets if inlet else declaration.outlets:
        if not port.numbered:
            names.append((port.name, port.optional))
            continue
        used = {number for number in range(1, _MAX_NUMBERED + 1) if f"{port.name}{number}" in connected}
        count = min(max(3, len(used) + 1, *used), _MAX_NUMBERED)
        names += [(f"{port.name}{number}", bool(used) or number > 1) for number in range(1, count + 1)]
    return names


def _outline(type: str, inlets: list[str], outlets: list[str]) -> tuple[str, Box, dict[str, tuple[int, int]]]:
    if type == "mixer":  # grows backwards, so that no stream has to move sideways
        left = -16 - GRID * ((len(inlets) - 2) // 2)
        sides = {name: (-GRID * (i // 2), -16 if i % 2 else 16) for i, name in enumerate(inlets[1:])}
        return type, Box(left, -16, 16, 16), {inlets[0]: (left, 0), outlets[0]: (16, 0), **sides}
    if type in _SYMBOLS and _SYMBOLS[type][2].keys() >= {*inlets, *outlets}:
        width, height, places = _SYMBOLS[type]
        return type, Box(-width, -height, width, height), places
    height = GRID * max(len(inlets), len(outlets), 1) + 4
    places = {
        name: (x, GRID * (2 * i + 1 - len(names)))
        for x, names in ((-36, inlets), (36, outlets))
        for i, name in enumerate(names)
    }
    return "", Box(-36, -height, 36, height), places


def turned(point: Point, rotation: int, flipped: bool = False) -> Point:
    """Mirrored from left to right if `flipped`, and then turned clockwise."""
    x, y = -point[0] if flipped else point[0], point[1]
    return ((x, y), (-y, x), (-x, -y), (y, -x))[rotation // 90 % 4]


@lru_cache(maxsize=1024)
def upright(type: str, connected: frozenset[str]) -> Footprint:
    """About the origin, before any turn."""
    inlets, outlets = (dict(_port_names(type, connected, inlet)) for inlet in (True, False))
    symbol, box, places = _outline(type, list(inlets), list(outlets))
    pins = []
    for name, optional in (inlets | outlets).items():
        x, y = places[name]
        facing = (-1, 0) if x == box.left else (1, 0) if x == box.right else (0, 1 if y > 0 else -1)
        pins.append(Pin(name, name in inlets, optional, (x, y), facing))
    return Footprint(symbol, box, tuple(pins))


@lru_cache(maxsize=8192)
def _placed(type: str, connected: frozenset[str], position: Point, rotation: int, flipped: bool) -> Footprint:
    def place(point: Point) -> Point:
        return plus(turned(point, rotation, flipped), position)

    symbol, box, pins = upright(type, connected)
    moved = (pin._replace(point=place(pin.point), facing=turned(pin.facing, rotation, flipped)) for pin in pins)
    return Footprint(symbol, Box.around(map(place, box.corners)), tuple(moved))


def footprint(block: Block, connected: frozenset[str] = frozenset()) -> Footprint:
    return _placed(block.type, connected, position_of(block), block.rotation, block.flipped)


def position_of(block: Block) -> Point:
    return block.position or (0.0, 0.0)


def used_ports(plant: Flowsheet) -> dict[str, frozenset[str]]:
    ports: dict[str, list[str]] = {name: [] for name in plant.blocks}
    for stream in plant.streams.values():
        for end in (stream.source, stream.target):
            ports[end.block].append(end.port)
    return {name: frozenset(used) for name, used in ports.items()}


def footprints(plant: Flowsheet) -> dict[str, Footprint]:
    return {name: footprint(plant.blocks[name], used) for name, used in used_ports(plant).items()}


def plus(a: Point, b: Point) -> Point:
    return a[0] + b[0], a[1] + b[1]


def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1]


def distance(a: Point, b: Point) -> float:
    """Along right angles."""
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def heading(a: Point, b: Point) -> Point:
    return (b[0] > a[0]) - (b[0] < a[0]), (b[1] > a[1]) - (b[1] < a[1])


def snapped(point: Point, step: float = GRID) -> Point:
    return float((point[0] + step / 2) // step * step), float((point[1] + step / 2) // step * step)


def segments(path: Sequence[Point]) -> Iterator[Box]:
    """Each leg as a box with no width or no height."""
    return (Box(min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1])) for a, b in pairwise(path))


def nearest_on(path: Sequence[Point], point: Point) -> tuple[int, Point]:
    """The number of the leg that is nearest to `point`, and the nearest point on it."""
    feet = [
        (min(max(point[0], leg.left), leg.right), min(max(point[1], leg.top), leg.bottom)) for leg in segments(path)
    ]
    return min(enumerate(feet), key=lambda foot: distance(foot[1], point))
