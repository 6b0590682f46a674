"""Right-angled paths for streams: short, with few bends, round the blocks and clear of each other."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from ...engine.flowsheet import Flowsheet
from ...engine.parts import Connection, Point
from .geometry import GRID, Box, BoxIndex, Footprint, Path, Pin, distance, heading, segments, snapped

BEND_GRID = GRID / 2
_STUB = 20  # a stream leaves a port straight for about this far
_CLEARANCE = 9
_REACH = 70  # how far outside the box of its two ends a stream is sought at first
# Costs, as lengths of plain line.
_BEND, _CROSSING = 40.0, 160.0
_THROUGH_BLOCK, _ON_STREAM, _NEAR = 30.0, 8.0, 0.5  # for each unit of length
_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def simplified(points: Iterable[Point]) -> Path:
    """Only the ends and the corners."""
    kept: list[Point] = []
    for point in points:
        if len(kept) > 1 and any(kept[-2][axis] == kept[-1][axis] == point[axis] for axis in (0, 1)):
            kept.pop()
        if not kept or kept[-1] != point:
            kept.append(point)
    return tuple(kept * 2 if len(kept) == 1 else kept)


def _stub(pin: Pin) -> Point:
    ahead = pin.ahead(_STUB)
    x, y = snapped(ahead, BEND_GRID)
    return (x, ahead[1]) if pin.facing[0] else (ahead[0], y)


class _Lanes:
    """The cost of each step along the lines of one direction. Boxes are given with that direction as x."""

    def __init__(self, stops: list[float], blocks: list[Box], legs: list[Box]) -> None:
        self._stops, self._blocks, self._legs = stops, blocks, legs
        self._costs: dict[float, list[float]] = {}

    def costs(self, y: float) -> list[float]:
        if y in self._costs:
            return self._costs[y]
        stops = self._stops
        costs = self._costs[y] = [b - a for a, b in pairwise(stops)]

        def charge(left: float, right: float, rate: float) -> None:
            for i in range(max(bisect_right(stops, left) - 1, 0), min(bisect_left(stops, right), len(costs))):
                costs[i] += rate * (min(right, stops[i + 1]) - max(left, stops[i]))

        for left, top, right, bottom in self._blocks:
            if top - _CLEARANCE < y < bottom + _CLEARANCE:
                charge(left - _CLEARANCE, right + _CLEARANCE, _THROUGH_BLOCK)
            elif top - GRID < y < bottom + GRID:
                charge(left, right, _NEAR)
        for left, top, right, bottom in self._legs:
            if top == bottom and abs(top - y) < GRID:
                charge(left - 5, right + 5, _ON_STREAM if abs(top - y) < 5 else _NEAR)
            elif left == right and top <= y <= bottom and stops[0] < left <= stops[-1]:
                costs[bisect_left(stops, left) - 1] += _CROSSING
        return costs


def _transposed(boxes: Iterable[Box]) -> list[Box]:
    return [Box(box.top, box.left, box.bottom, box.right) for box in boxes]


def _stops(ends: tuple[float, float], blocks: list[Box], legs: list[Box]) -> tuple[list[float], float]:
    """The x of each line worth turning at, and the one half way between the ends."""
    low, high = min(ends) - _REACH, max(ends) + _REACH
    middle = (sum(ends) / 2 + BEND_GRID / 2) // BEND_GRID * BEND_GRID
    stops = {*ends, middle, min(ends) - 2 * GRID, max(ends) + 2 * GRID}
    for box in blocks:
        stops |= {(box.left - 30) // BEND_GRID * BEND_GRID, -((-box.right - 30) // BEND_GRID) * BEND_GRID}
    upright = [leg.left for leg in legs if leg.left == leg.right and low < leg.left < high]
    return sorted(stops.union(x + side for x in upright for side in (-GRID, GRID))), middle


@lru_cache(maxsize=4096)
def _search(source: Pin, target: Pin, blocks: tuple[Box, ...], legs: tuple[Box, ...]) -> Path:
    """A* on the lines that pass the obstacles. These only add cost, so there is always a path."""
    start, goal = _stub(source), _stub(target)
    across, down = (list(blocks), list(legs)), (_transposed(blocks), _transposed(legs))
    (xs, middle_x), (ys, middle_y) = _stops((start[0], goal[0]), *across), _stops((start[1], goal[1]), *down)
    rows, columns = _Lanes(xs, *across), _Lanes(ys, *down)
    haste = 1.0 if len(xs) * len(ys) < 900 else 2.5  # on a large plant, a good path now beats the best one later
    last = _STEPS.index((-int(target.facing[0]), -int(target.facing[1])))
    first = (xs.index(start[0]), ys.index(start[1]), _STEPS.index((int(source.facing[0]), int(source.facing[1]))))
    end = (xs.index(goal[0]), ys.index(goal[1]), last)
    queue, before = [(0.0, 0.0, first, first)], {}
    while end not in before:
        _, cost, state, previous = heapq.heappop(queue)
        if state in before:
            continue
        before[state] = previous
        i, j, way = state
        # Of paths that are otherwise as good, the one that turns half way looks best.
        bend = _BEND - (xs[i] == middle_x) - (ys[j] == middle_y)
        moves = [(end, bend)] if (i, j) == end[:2] and (way - last) % 2 else []
        for turn in (0, 1, 3):
            onward = (way + turn) % 4
            k, m = i + _STEPS[onward][0], j + _STEPS[onward][1]
            if 0 <= k < len(xs) and 0 <= m < len(ys):
                price = rows.costs(ys[j])[min(i, k)] if m == j else columns.costs(xs[i])[min(j, m)]
                moves.append(((k, m, onward), price + bend * bool(turn)))
        for move, price in moves:
            if move not in before:
                left = abs(xs[move[0]] - goal[0]) + abs(ys[move[1]] - goal[1]) + (_BEND - 2) * (move[2] != last)
                heapq.heappush(queue, (cost + price + haste * left, cost + price, move, state))
    states = [end]
    while states[-1] != first:
        states.append(before[states[-1]])
    return simplified([source.point, *((xs[i], ys[j]) for i, j, _ in reversed(states)), target.point])


def _through(source: Pin, target: Pin, bends: Sequence[Point]) -> Path:
    """The path by the user's bends. The first and last of them follow the ports."""
    points = [source.point, *bends, target.point]
    for pin, i in ((source, 1), (target, -2)):
        points[i] = (points[i][0], pin.point[1]) if pin.facing[0] else (pin.point[0], points[i][1])
    return simplified([points[0], *(corner for a, b in pairwise(points) for corner in ((b[0], a[1]), b))])


def with_leg_moved(path: Path, legs: Sequence[int], to: Point) -> Path:
    """`path` with one leg, or the two that meet at a corner, slid sideways to pass through `to`."""
    points = list(path)
    for leg in legs:
        axis = int(path[leg][1] == path[leg + 1][1])
        for i in (leg, leg + 1):
            points[i] = (points[i][0], to[1]) if axis else (to[0], points[i][1])
    head: list[Point] = []
    tail: list[Point] = []
    for end, inner, extra in ((0, 1, head), (-1, -2, tail)):
        if points[end] != path[end]:  # the port stays, so the stream gains a step beside it
            stub = _stub(Pin("", False, False, path[end], heading(path[end], path[inner])))
            extra += [path[end], stub]
            level = path[end][1] == path[inner][1]
            points[end] = (stub[0], points[end][1]) if level else (points[end][0], stub[1])
    return simplified([*head, *points, *reversed(tail)])


class Router:
    """Routes among these blocks, keeping clear of the paths that it has been told of."""

    def __init__(self, places: Mapping[str, Footprint]) -> None:
        self._places = places
        self._blocks: BoxIndex[None] = BoxIndex()
        self._legs: BoxIndex[str] = BoxIndex()
        for name in sorted(places):
            self._blocks.add(places[name].box, None)

    def pins(self, stream: Connection) -> tuple[Pin, Pin]:
        source, target = stream.source, stream.target
        return self._places[source.block].pin(source.port), self._places[target.block].pin(target.port)

    def avoid(self, name: str, path: Path) -> None:
        for leg in segments(path):
            self._legs.add(leg, name)

    def is_sound(self, path: Path, source: Pin, target: Pin) -> bool:
        """Whether it meets both ports squarely and passes through no block."""
        square = heading(path[0], path[1]) == source.facing and heading(path[-1], path[-2]) == target.facing
        return square and not any(self._blocks.meeting(leg) for leg in segments(path))

    def bent(self, stream: Connection) -> Path | None:
        """The path by the stream's own bends, if it has some that still make sense."""
        source, target = self.pins(stream)
        path = _through(source, target, stream.bends) if stream.bends else None
        return path if path and self.is_sound(path, source, target) else None

    def between(self, source: Pin, target: Pin, name: str = "") -> Path:
        a, b = source.point, target.point
        if heading(a, b) == source.facing and self.is_sound((a, b), source, target):
            return a, b
        if source.facing == (-target.facing[0], -target.facing[1]):
            gap = (b[0] - a[0]) * source.facing[0] + (b[1] - a[1]) * source.facing[1]
            step = _through(source, target, [Box.around((a, b)).centre] * 2)
            if 0 < gap < 2.5 * _STUB and self.is_sound(step, source, target):
                return step  # too close for two stubs
        window = Box.around((a, b)).grown(_REACH if distance(a, b) < 500 else 2 * _REACH)
        for _ in range(4):
            blocks = tuple(box for box, _ in self._blocks.meeting(window))
            legs = tuple(leg for leg, owner in self._legs.meeting(window) if owner != name)
            path = _search(source, target, blocks, legs)
            seen, window = window, Box.around((*window.corners, *Box.around(path).grown(GRID).corners))
            if window == seen:
                break
        return path

    def route(self, stream: Connection) -> Path:
        return self.bent(stream) or self.between(*self.pins(stream), stream.name)


def route_all(plant: Flowsheet, places: Mapping[str, Footprint], reserved: Iterable[Path] = ()) -> dict[str, Path]:
    """The same plant always gets the same paths. Those with bends of their own go first, then the shortest."""
    router = Router(places)
    streams = sorted(plant.streams.values(), key=lambda stream: stream.source)
    pins = {stream.name: router.pins(stream) for stream in streams}
    for path in reserved:
        router.avoid("", path)
    for name, ends in pins.items():
        for pin in ends:
            router.avoid(name, (pin.point, _stub(pin)))
    paths = {}
    for stream in sorted(streams, key=lambda s: (not s.bends, distance(*(pin.point for pin in pins[s.name])))):
        paths[stream.name] = router.route(stream)
        router.avoid(stream.name, paths[stream.name])
    return paths


def crossings(paths: Mapping[str, Path]) -> dict[str, tuple[Point, ...]]:
    """Where each path's upright legs pass under a level one."""
    level: BoxIndex[None] = BoxIndex()
    for path in paths.values():
        for leg in segments(path):
            if leg.top == leg.bottom:
                level.add(leg, None)
    return {
        name: tuple(
            sorted(
                (leg.left, over.top)
                for leg in segments(path)
                if leg.left == leg.right
                for over, _ in level.meeting(leg)
            )
        )
        for name, path in paths.items()
    }
