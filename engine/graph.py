"""The plant as a graph: its loops, where to tear them, and the order of the blocks.

Everything is sorted by name first, so the order in which a plant was drawn or saved changes nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from ..units.declaration import BlockType
from ..units.parameters import CLOSED_LOOP
from .parts import Connection, End

if TYPE_CHECKING:
    from .flowsheet import Flowsheet


class Step(NamedTuple):
    """One block, or one loop of them. A loop's first trial has its own order, which follows the fresh flow."""

    order: tuple[str, ...]
    outlets: tuple[End, ...]  # in the order in which a reader would follow them
    tear_streams: tuple[Connection, ...] = ()
    first_order: tuple[str, ...] = ()


def connected_ports(plant: Flowsheet) -> dict[str, set[str]]:
    """Each block's connected ports, and `CLOSED_LOOP` for a fluid point that no feed reaches in a loop."""
    ports: dict[str, set[str]] = {name: set() for name in plant.blocks}
    for stream in plant.streams.values():
        ports[stream.source.block].add(stream.source.port)
        ports[stream.target.block].add(stream.target.port)
    points = [name for name, block in plant.blocks.items() if block.type == "fluid_point"]
    passing = [name for name in points if {"in", "out"} <= ports[name]]
    if passing:

        def side(end: End, inlet: bool) -> tuple[str, str]:
            return end.block, plant.blocks[end.block].declaration.port(end.port, inlet)[1].side

        fluid = nx.DiGraph([(side(s.source, False), side(s.target, True)) for s in plant.streams.values()])
        feeds = [(name, "") for name in points if ports[name] == {"out"}]
        fluid.remove_nodes_from([node for layer in nx.bfs_layers(fluid, feeds) for node in layer])
        looped = {node for loop in nx.strongly_connected_components(fluid) if len(loop) > 1 for node in loop}
        for name in passing:
            if (name, "") in looped:
                ports[name].add(CLOSED_LOOP)
    return ports


def _graph(blocks: Iterable[str], streams: Iterable[Connection]) -> nx.DiGraph[str]:
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(blocks)
    graph.add_edges_from((stream.source.block, stream.target.block) for stream in streams)
    return graph


def plan(plant: Flowsheet, seeds: set[str]) -> tuple[Step, ...]:
    """The steps that solve a plant. `seeds` are the fluid points that set a closed loop's circulation."""
    blocks = tuple((name, plant.blocks[name].declaration) for name in sorted(plant.blocks))
    return _plan(blocks, tuple(plant.streams[name] for name in sorted(plant.streams)), frozenset(seeds))


@lru_cache(maxsize=8)  # most edits, and all the points of a study, leave the wiring as it is
def _plan(
    types: tuple[tuple[str, BlockType], ...], streams: tuple[Connection, ...], seeds: frozenset[str]
) -> tuple[Step, ...]:
    declarations = dict(types)
    condensed = nx.condensation(_graph(declarations, streams))
    place = condensed.graph["mapping"]
    inside: dict[int, list[Connection]] = {node: [] for node in condensed}
    fed: set[str] = set()
    for stream in streams:
        if place[stream.source.block] == place[stream.target.block]:
            inside[place[stream.source.block]].append(stream)
        else:
            fed.add(stream.target.block)
    steps = []
    for node in nx.topological_sort(condensed):
        blocks = sorted(condensed.nodes[node]["members"])
        steps.append(_tear({name: declarations[name] for name in blocks}, inside[node], fed, seeds))
    return tuple(steps)


def _tear(blocks: Mapping[str, BlockType], streams: list[Connection], fed: set[str], seeds: frozenset[str]) -> Step:
    """Follow the flow from the feeds, and where it is held up, tear what is least missed."""
    waiting: dict[str, list[Connection]] = {name: [] for name in blocks}
    leaving: dict[str, list[Connection]] = {name: [] for name in blocks}
    for stream in streams:
        waiting[stream.target.block].append(stream)
        leaving[stream.source.block].append(stream)
    reached = set(fed)

    def harm(name: str) -> tuple[int, int, int]:
        if not waiting[name] or name in seeds:
            return len(waiting[name]), 0, 0
        declaration = blocks[name]
        ports = [declaration.port(stream.target.port, True)[1] for stream in waiting[name]]
        harmless = declaration.tear_first
        worst = max(harmless.index(port.name) if port.name in harmless else 9 for port in ports)
        # An exchanger goes before a mixer: its cold side may be the mixer's missing steam.
        return 2 if name in reached else 3, worst, int(ports[0].numbered)

    first_order, torn = [], []
    while waiting:
        name = min(waiting, key=harm)
        first_order.append(name)
        torn += waiting.pop(name)
        for stream in leaving[name]:
            reached.add(stream.target.block)
            if stream.target.block in waiting:
                waiting[stream.target.block].remove(stream)

    # Once every stream has a value, fewer tears will do.
    graph, tears = _graph(blocks, [stream for stream in streams if stream not in torn]), []
    for stream in torn:
        if nx.has_path(graph, stream.target.block, stream.source.block):
            tears.append(stream)
        else:
            graph.add_edge(stream.source.block, stream.target.block)
    order = tuple(nx.topological_sort(graph))
    # An exchanger's torn side is met last on the way round.
    late = {(s.target.block, blocks[s.target.block].port(s.target.port, True)[1].side) for s in torn}
    last = [End(name, p.name) for name in order for p in blocks[name].outlets if p.side and (name, p.side) in late]
    outlets = [End(name, port.name) for name in first_order for port in blocks[name].outlets]
    return Step(order, (*(end for end in outlets if end not in last), *last), tuple(tears), tuple(first_order))
