"""The automatic layout. Fluid runs from left to right along rows, and recycles come back on rows of their own."""

from collections import deque
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import networkx as nx

from ...engine.flowsheet import Flowsheet
from ...engine.parts import End, Point
from .geometry import Box, Footprint, Pin, footprints, plus, snapped, upright, used_ports

_ROW = 140
_GAP = 100  # between columns: room for a stream's label


class _Link(NamedTuple):
    source: str
    outlet: Pin
    target: str
    inlet: Pin

    @property
    def level(self) -> bool:
        return bool(self.outlet.facing[0] and self.inlet.facing[0])


class _Pose(NamedTuple):
    position: Point
    rotation: int
    flipped: bool


class _Layout:
    """One connected group of blocks: first columns, then straight tracks, then a row for each track."""

    def __init__(self, shapes: dict[str, Footprint], links: list[_Link]) -> None:
        self.shapes = shapes
        self.into: dict[str, list[_Link]] = {name: [] for name in shapes}
        self.out_of: dict[str, list[_Link]] = {name: [] for name in shapes}
        for link in links:
            self.into[link.target].append(link)
            self.out_of[link.source].append(link)
        self.links = self._in_flow_order()
        self.returning: set[str] = set()  # blocks on the way back of a recycle, which face left
        self.forward = self._without_loops()
        self.column = self._columns()
        self.height: dict[str, float] = {}  # of each block's centre, from its row
        self.row = self._rows(self._tracks())

    def _in_flow_order(self) -> list[_Link]:
        """As the fluid reaches them. Those that had best close a loop come last: into mixers, and on hot sides."""
        shapes, order, seen = self.shapes, [], set()
        for start in sorted(shapes, key=lambda name: (bool(self.into[name]), shapes[name].symbol != "fluid_point")):
            queue = deque([start])
            while queue:
                if (name := queue.popleft()) not in seen:
                    seen.add(name)
                    order += self.out_of[name]
                    queue += [link.target for link in self.out_of[name] if link.inlet.port != "hot_in"]
        return sorted(order, key=lambda link: (link.inlet.port == "hot_in", shapes[link.target].symbol == "mixer"))

    def _without_loops(self) -> list[_Link]:
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.shapes)
        forward = []
        for link in self.links:
            if not nx.has_path(graph, link.target, link.source):
                graph.add_edge(link.source, link.target)
                forward.append(link)
            else:
                self._turn_back(link)
        kept = [link for link in forward if not self.returning & {link.source, link.target}]
        graph = nx.DiGraph([(link.source, link.target) for link in kept])
        graph.add_nodes_from(self.shapes)
        for link in self.links:
            if self.returning & {link.source, link.target} and not nx.has_path(graph, link.source, link.target):
                graph.add_edge(link.target, link.source)
                kept.append(_Link(link.target, link.inlet, link.source, link.outlet))
        return kept

    def _turn_back(self, closing: _Link) -> None:
        chain, name = [], closing.source
        while name != closing.target and name not in chain and len(self.into[name]) == len(self.out_of[name]) == 1:
            chain.append(name)
            name = self.into[name][0].source
        if closing.inlet.port == "hot_in" and not (chain and self.into[chain[-1]][0].outlet.port == "hot_out"):
            return  # flue gas just goes back over the top
        # A plain ring is shared between the two rows.
        self.returning.update(chain[: (len(chain) + 1) // 2] if name == closing.target else chain)

    def _hangs(self, name: str) -> str:
        """If this is a feed or product of a top or bottom port, the block that it hangs from."""
        ties = [(link.source, link.outlet) for link in self.into[name]]
        ties += [(link.target, link.inlet) for link in self.out_of[name]]
        if self.shapes[name].symbol != "fluid_point" or len(ties) != 1:
            return ""
        other, pin = ties[0]
        return other if pin.facing[1] and not pin.point[0] else ""

    def _columns(self) -> dict[str, int]:
        """Links as short as they can be. The matrix is totally unimodular, so the answer is whole numbers."""
        if not self.forward:
            return dict.fromkeys(self.shapes, 0)
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        index = {name: i for i, name in enumerate(self.shapes)}
        costs, least, columns = [1e-4] * len(index), [], []
        for link in self.forward:
            back = (link.source in self.returning) + (link.target in self.returning)
            stacked = not (link.outlet.facing[0] or link.inlet.facing[0]) or (back == 1 and link.level)
            stacked = stacked or any(self._hangs(name) for name in (link.source, link.target))
            weight = 3 if link.outlet.port == "hot_out" and stacked else 1
            costs[index[link.source]] -= weight
            costs[index[link.target]] += weight
            least.append(0 if stacked else -1)
            columns += [index[link.source], index[link.target]]
        rows = [i // 2 for i in range(len(columns))]
        matrix: Any = coo_array(([1.0, -1.0] * len(least), (rows, columns)), shape=(len(least), len(index)))
        found = linprog(costs, A_ub=matrix, b_ub=least, method="highs-ds").x
        assert found is not None  # the links form no loop, so there is a solution
        return {name: round(found[i]) for name, i in index.items()}

    def _tracks(self) -> list[list[str]]:
        """Chains of blocks whose ports face each other, to be joined by straight lines."""
        after: dict[str, _Link] = {}
        led: set[str] = set()

        def preference(link: _Link) -> tuple[float, int]:
            return link.outlet.point[1] + link.inlet.point[1], self.column[link.target] - self.column[link.source]

        for link in sorted(self.forward, key=preference):
            alike = (link.source in self.returning) == (link.target in self.returning)
            if link.level and alike and link.source not in after and link.target not in led:
                after[link.source] = link
                led.add(link.target)
        tracks = [[name] for name in self.shapes if name not in led]
        for track in tracks:
            self.height[track[0]] = 0
            while step := after.get(track[-1]):
                self.height[step.target] = self.height[step.source] + step.outlet.point[1] - step.inlet.point[1]
                track.append(step.target)
        return tracks

    def _rows(self, tracks: list[list[str]]) -> dict[str, int]:
        """The longest track first. Then, nearest to it, the shortest of those that join what is placed."""
        row: dict[str, int] = {}
        taken: set[tuple[int, int]] = set()
        track_of = {name: number for number, track in enumerate(tracks) for name in track}
        spans = [range(self.column[track[0]], self.column[track[-1]] + 1) for track in tracks]
        waiting = {max(range(len(tracks)), key=lambda number: len(tracks[number]))}
        while waiting:
            number = min(waiting, key=lambda number: (tracks[number][0] in self.returning, len(spans[number]), number))
            ties = [(link.source, link.outlet, link.inlet) for name in tracks[number] for link in self.into[name]]
            ties += [(link.target, link.inlet, link.outlet) for name in tracks[number] for link in self.out_of[name]]
            placed = [(row[other], theirs, ours) for other, theirs, ours in ties if other in row]
            near = [at for at, _, _ in placed] or [0]
            free, reach = list[int](), 0
            while len(free) < 2:
                reach = 2 * reach + 1
                options = range(max(near) + reach, min(near) - reach - 1, -1)
                free = [at for at in options if not any((at, column) in taken for column in spans[number])]
            lift = 1.1 * (tracks[number][0] in self.returning)  # recycles go above, as air comes in below
            best = min(free, key=lambda at: lift * (at > max(near)) + sum(_strain(at - r, a, b) for r, a, b in placed))
            row |= dict.fromkeys(tracks[number], best)
            taken.update((best, column) for column in spans[number])
            waiting = (waiting | {track_of[other] for other, _, _ in ties if other not in row}) - {number}
        return row

    def _upside_down(self, name: str) -> bool:
        """Whether the block's top and bottom ports would then face the blocks that they join."""
        if any(pin.facing[0] and pin.point[1] for pin in self.shapes[name].pins):
            return False
        ties = [(link.inlet, link.source) for link in self.into[name]]
        ties += [(link.outlet, link.target) for link in self.out_of[name]]
        pull = sum(pin.facing[1] * max(-1, min(1, self.row[other] - self.row[name])) for pin, other in ties)
        return pull < 0 and self.shapes[name].symbol in ("mixer", "splitter", "plate_exchanger", "steam_reformer")

    def poses(self) -> dict[str, _Pose]:
        half: dict[int, float] = {}
        for name, column in self.column.items():
            half[column] = max(half.get(column, 0), -self.shapes[name].box.left)
        xs, edge = {}, 0.0
        for column in sorted(half):
            xs[column] = snapped((edge + half[column], 0))[0]
            edge = xs[column] + half[column] + _GAP
        poses = {}
        for name in self.shapes:
            over = self._upside_down(name)
            position = (xs[self.column[name]], float(self.row[name] * _ROW + self.height[name]))
            poses[name] = _Pose(position, 180 * over, over != (name in self.returning))
            if (other := self._hangs(name)) and self.column[other] == self.column[name]:
                below = self.row[name] > self.row[other]
                nearer = (position[0], position[1] + (-20 if below else 20))
                poses[name] = _Pose(nearer, 90 if below == bool(self.into[name]) else 270, False)
        return poses


def _strain(rows_below: int, theirs: Pin, ours: Pin) -> float:
    """How awkward a stream is if our block lies so many rows below theirs."""
    wish = (theirs.point[1] > 0) - (theirs.point[1] < 0) - (ours.point[1] > 0) + (ours.point[1] < 0)
    easily_turned = {theirs.port, ours.port} & {"out1", "in2", "in3"}
    return abs(rows_below) + (wish * rows_below <= 0 and wish != 0) * (0.5 if easily_turned else 4)


@lru_cache(maxsize=8)
def _poses(blocks: tuple[tuple[str, str, frozenset[str]], ...], ends: tuple[tuple[End, End], ...]) -> dict[str, _Pose]:
    """The connected groups, one below another. Lone blocks share rows at the bottom."""
    shapes = {name: upright(type, used) for name, type, used in blocks}
    links = [_Link(a.block, shapes[a.block].pin(a.port), b.block, shapes[b.block].pin(b.port)) for a, b in ends]
    graph = nx.Graph([(link.source, link.target) for link in links])
    poses: dict[str, _Pose] = {}
    top = 0.0
    for group in sorted(nx.connected_components(graph), key=lambda group: (-len(group), min(group))):
        inside = [link for link in links if link.source in group]
        found = _Layout({name: shapes[name] for name in sorted(group)}, inside).poses()
        box = Box.around(pose.position for pose in found.values())
        shift = (-box.left, top - box.top)
        poses |= {name: pose._replace(position=plus(pose.position, shift)) for name, pose in found.items()}
        top += box.bottom - box.top + 1.5 * _ROW + 10
    for i, name in enumerate([name for name in shapes if name not in poses]):
        poses[name] = _Pose((i % 8 * 180.0, top + i // 8 * _ROW), 0, False)
    return poses


def lay_out(plant: Flowsheet, names: set[str]) -> None:
    """Place these blocks afresh, below any others."""
    used = used_ports(plant)
    ends = sorted((s.source, s.target) for s in plant.streams.values() if {s.source.block, s.target.block} <= names)
    others = [corner for name, place in footprints(plant).items() if name not in names for corner in place.box.corners]
    corner = snapped((Box.around(others).left + 20, Box.around(others).bottom + _ROW)) if others else (0.0, 0.0)
    for name, pose in _poses(tuple((n, plant.blocks[n].type, used[n]) for n in sorted(names)), tuple(ends)).items():
        plant.blocks[name] = replace(
            plant.blocks[name], position=plus(pose.position, corner), rotation=pose.rotation, flipped=pose.flipped
        )
    for name, stream in plant.streams.items():
        if stream.bends and names & {stream.source.block, stream.target.block}:
            plant.streams[name] = replace(stream, bends=())


def with_positions(plant: Flowsheet) -> Flowsheet:
    """The plant as it is drawn: itself, or a copy in which the blocks with no position have one."""
    if unplaced := {name for name, block in plant.blocks.items() if block.position is None}:
        plant = plant.copy()
        lay_out(plant, unplaced)
    return plant
