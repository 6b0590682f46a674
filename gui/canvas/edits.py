"""What the canvas does to a plant's blocks and streams. Each function changes the draft that it is given."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import networkx as nx

from ...bank.stream import Stream
from ...engine.flowsheet import Flowsheet, free_name
from ...engine.graph import connected_ports
from ...engine.parts import End, Point
from ...engine.result import Result
from ...units.parameters import CLOSED_LOOP
from ...units.registry import block_type
from .geometry import Path, Pin, footprint, heading, minus, nearest_on, plus, position_of, snapped, turned, used_ports

_AIR = {"N2": 0.79, "O2": 0.21}
# A feed drawn out of one of these inlets. The flows suit the 1 kmol/h of methane that any other feed starts with.
_FEEDS: dict[str, tuple[str, dict[str, Any]]] = {
    "fuel": ("Fuel", {}),
    "anode_in": ("Fuel", {"temperature": "700 °C", "flow": "4 kmol/h", "composition": {"H2": 0.97, "H2O": 0.03}}),
    "steam": ("Steam", {"temperature": "200 °C", "flow": "2.5 kmol/h", "composition": {"H2O": 1}}),
    "cathode_in": ("Air", {"temperature": "700 °C", "flow": "100 kmol/h", "composition": _AIR}),
    "hot_in": ("Hot gas", {"temperature": "900 °C", "flow": "40 kmol/h", "composition": _AIR}),
    "burner.air": ("Air", {"flow": "20 kmol/h", "composition": _AIR}),
    "autothermal_reformer.air": ("Air", {"flow": "2.5 kmol/h", "composition": _AIR}),
    "pump.in": ("Water", {"flow": "2.5 kmol/h", "composition": {"H2O": 1}}),
}
_POSES = ((0, False), (0, True), (180, True), (90, False), (270, False))  # the least turned first


def add_block(plant: Flowsheet, type: str, position: Point, stem: str = "") -> str:
    declaration = block_type(type)
    name = free_name(stem or declaration.label.split(" or ")[0], plant.blocks)
    plant.add(name, type, declaration.suggested({}), position)
    return name


def can_join(plant: Flowsheet, outlet: End, inlet: End) -> bool:
    """A block can feed itself only from one of its sides to the other."""
    declaration = plant.blocks[outlet.block].declaration
    same = outlet.block == inlet.block
    return not same or declaration.port(outlet.port, False)[1].side != declaration.port(inlet.port, True)[1].side


def add_end_point(plant: Flowsheet, end: End, pin: Pin, position: Point) -> End:
    """A product for the outlet `end`, or a feed for the inlet. Returns the new point's port."""
    kind = f"{plant.blocks[end.block].type}.{end.port}"
    stem, given = _FEEDS.get(kind) or _FEEDS.get(end.port, ("Feed", {})) if pin.inlet else ("Product", {})
    name = add_block(plant, "fluid_point", position, stem)
    leftwards = position[0] > pin.point[0] if pin.inlet else position[0] < pin.point[0]
    parameters = {**plant.blocks[name].parameters, **given} if pin.inlet else {}
    plant.blocks[name] = replace(plant.blocks[name], parameters=parameters, flipped=leftwards)
    return End(name, "out" if pin.inlet else "in")


def insert_block(plant: Flowsheet, name: str, stream: str, path: Path) -> None:
    """Put an unconnected block into a stream, on the nearest leg of its path and facing the way that it flows."""
    block, old = plant.blocks[name], plant.streams[stream]
    leg, foot = nearest_on(path, position_of(block))
    way, pins = (
        heading(path[leg], path[leg + 1]),
        footprint(replace(block, position=None, rotation=0, flipped=False)).pins,
    )
    passages: dict[str, list[Pin]] = {}  # by side: its first inlet, and then its outlets
    for pin in pins:
        passage = passages.setdefault(block.declaration.port(pin.port, pin.inlet)[1].side, [])
        if pin.inlet != bool(passage):
            passage.append(pin)
    rotation, flipped, (inlet, *outlets) = next(
        (rotation, flipped, passage)
        for rotation, flipped in _POSES
        for passage in passages.values()
        if turned(passage[0].facing, rotation, flipped) == (-way[0], -way[1]) and len(passage) > 1
    )
    outlet = min(outlets, key=lambda pin: plus(pin.facing, inlet.facing) != (0, 0))
    along, across = snapped(foot), minus(foot, turned(inlet.point, rotation, flipped))
    position = (along[0], across[1]) if way[0] else (across[0], along[1])
    parameters = {} if block.type == "fluid_point" else block.parameters
    plant.blocks[name] = replace(block, parameters=parameters, position=position, rotation=rotation, flipped=flipped)
    plant.streams[stream] = replace(old, target=End(name, inlet.port), bends=())
    plant.connect(str(End(name, outlet.port)), str(old.target))


def can_insert(type: str) -> bool:
    return bool(block_type(type).inlets and block_type(type).outlets)


def delete(plant: Flowsheet, blocks: Collection[str], streams: Collection[str], notes: Collection[int]) -> None:
    for name in streams:
        plant.disconnect(name)
    for name in blocks:
        plant.remove(name)
    plant.notes = [note for i, note in enumerate(plant.notes) if i not in notes]


def _feed_like(stream: Stream) -> dict[str, Any]:
    state: dict[str, Any] = {"temperature": f"{stream.temperature - 273.15:.6g} °C"}
    if 0 < stream.vapour_fraction < 1 and stream.composition.max() > 0.999:  # T and P would not fix its state
        state = {"vapour_fraction": round(stream.vapour_fraction, 6)}
    shares = zip(stream.thermo.ids, stream.composition.tolist(), strict=True)
    return state | {
        "pressure": f"{stream.pressure / 1e5:.6g} bar",
        "flow": f"{stream.molar_flow * 3.6:.6g} kmol/h",
        "composition": {compound: float(f"{x:.6g}") for compound, x in shares if x > 1e-9},
    }


def _loop_has_a_flow(plant: Flowsheet, name: str, ports: dict[str, set[str]]) -> bool:
    """Whether another point already sets the flow of the closed loop through this one."""

    def side(end: End, inlet: bool) -> tuple[str, str]:
        return end.block, plant.blocks[end.block].declaration.port(end.port, inlet)[1].side

    fluid = nx.DiGraph([(side(stream.source, False), side(stream.target, True)) for stream in plant.streams.values()])
    others = {block for block, _ in nx.descendants(fluid, (name, ""))} - {name}
    return any(CLOSED_LOOP in ports[other] and "flow" in plant.blocks[other].parameters for other in others)


def settle_fluid_points(before: Flowsheet, plant: Flowsheet, result: Result | None) -> None:
    """Give each point that has gained or lost its inlet the parameters that suit what it now is.

    One that gains an inlet only shows the stream, unless that very stream closes a loop with no flow of its own.
    One that loses its inlet becomes a feed of what it last carried, if `result` knows that.
    """
    was, now = used_ports(before), used_ports(plant)
    points = [name for name, block in plant.blocks.items() if block.type == "fluid_point" and name in was]
    changed = [name for name in points if ("in" in was[name]) != ("in" in now[name])]
    ports = connected_ports(plant) if changed else {}
    for name in changed:
        block = plant.blocks[name]
        given = dict(block.parameters)
        if "in" in now[name]:
            if CLOSED_LOOP not in ports[name] or _loop_has_a_flow(plant, name, ports):
                given = {}
        else:
            last = result.runs[name].outcome.outlets["out"] if result and name in result.runs else None
            if last and "flow" not in given and not last.is_empty and not last.flows[last.thermo.solids].any():
                given = _feed_like(last)
            given = block.declaration.suggested(given, ports[name])
        plant.blocks[name] = replace(block, parameters=given)
