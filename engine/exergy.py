"""The exergy of streams, and where a plant destroys it.

The environment is that of Szargut, Morris and Steward (1988), at 25 °C and 1 atm. It fixes one potential for each
element, and a stream's exergy is H - T0 S less the potentials of its atoms. So chemical exergy follows from the
plant's own property model, and a block's destruction is exactly T0 times the entropy that it makes.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ..bank.catalogue import compound
from ..bank.errors import ZirconiaError
from ..bank.kernels.layout import P_STANDARD, T_STANDARD, R
from ..bank.quantities import ATMOSPHERE
from ..bank.stream import Stream
from .heat_flows import heat_carriers, outside_heat, product_label
from .result import Result, Run

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

# For each element, a gas by its CAS number and that gas's standard chemical exergy in J/mol.
_ANCHORS = {
    "O": ("7782-44-7", 3970.0),
    "N": ("7727-37-9", 720.0),
    "H": ("7732-18-5", 9500.0),
    "C": ("124-38-9", 19870.0),
    "S": ("7446-09-5", 313400.0),
    "Cl": ("7647-01-0", 84500.0),
    "F": ("7782-41-4", 466300.0),
    "He": ("7440-59-7", 30370.0),
    "Ne": ("7440-01-9", 27190.0),
    "Ar": ("7440-37-1", 11690.0),
    "Kr": ("7439-90-9", 34360.0),
    "Xe": ("7440-63-3", 40330.0),
}
_ROUNDING = 1e-8  # of a block's energy flows


class StreamExergy(NamedTuple):
    """In W. A part is None where it cannot be worked out, and a warning says why."""

    physical: float | None
    chemical: float | None
    total: float | None


class BlockExergy(NamedTuple):
    """In W. `heat` and `work` are the exergy that enters with them, negative if it leaves."""

    destruction: float
    efficiency: float | None
    heat: float
    work: float


@dataclass(frozen=True)
class Exergy:
    """`supplied` is that of the feeds, heat taken in and any net work; `delivered` is the sum of the `exits`.

    A fluid that only carries heat counts by what it gains or gives up. Its own exergy merely passes through.
    """

    streams: dict[str, StreamExergy]
    blocks: dict[str, BlockExergy]
    exits: dict[str, float]
    supplied: float | None
    delivered: float | None
    destruction: float
    efficiency: float | None
    warnings: list[str]


@cache
def _potential(element: str) -> float:
    """The environment's Gibbs energy per mole of atoms, or NaN for an element that it does not cover."""
    try:
        cas, exergy = _ANCHORS[element]
        gas = compound(cas)
    except (KeyError, ZirconiaError):
        return math.nan
    gibbs = gas.enthalpy_of_formation - T_STANDARD * (gas.standard_entropy - R * math.log(ATMOSPHERE / P_STANDARD))
    others = sum(count * _potential(other) for other, count in gas.atoms.items() if other != element)
    return (gibbs - exergy - others) / gas.atoms[element]


def _available(streams: Iterable[Stream]) -> float:
    """H - T0 S. It differs from exergy by a sum over atoms, which cancels across a block."""
    return sum(stream.enthalpy_flow - T_STANDARD * stream.entropy_flow for stream in streams)


def _total(stream: Stream) -> float:
    atoms = zip(stream.thermo.elements, (stream.flows @ stream.thermo.atoms).tolist(), strict=True)
    return _available([stream]) - float(sum(flow * _potential(element) for element, flow in atoms if flow))


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _physical(stream: Stream) -> float:
    with contextlib.suppress(ZirconiaError):
        return _available([stream]) - _available([stream.at(temperature=T_STANDARD, pressure=ATMOSPHERE)])
    return math.nan


def stream_exergy(stream: Stream) -> StreamExergy:
    physical, total = _physical(stream), _total(stream)
    return StreamExergy(_known(physical), _known(total - physical), _known(total))


def sides(run: Run) -> dict[str, tuple[list[Stream], list[Stream]]]:
    """The inlets and outlets that carry flow, for each side of a block that keeps its fluids apart."""
    found: dict[str, tuple[list[Stream], list[Stream]]] = {}
    for inlet, streams in ((True, run.case.inlets), (False, run.outcome.outlets)):
        for port, stream in streams.items():
            if not stream.is_empty:
                found.setdefault(run.declaration.port(port, inlet)[1].side, ([], []))[not inlet].append(stream)
    return found


def _block_exergy(run: Run) -> BlockExergy:
    outcome, parts = run.outcome, sides(run).values()
    inlets, outlets = ([stream for part in parts for stream in part[k]] for k in (0, 1))
    if not outlets:
        return BlockExergy(0.0, None, 0.0, 0.0)
    # Heat comes from a source as hot as the outlet, or goes to a sink as cold as it: the limit of a steady utility.
    boundary = (max if outcome.heat > 0 else min)(stream.temperature for stream in outlets)
    if outcome.work:
        boundary = outcome.results.get("temperature") or boundary
    heat, work = outside_heat(run) * (1 - T_STANDARD / boundary) + 0.0, outcome.work + outcome.power_loss
    given_up = _available(inlets) - _available(outlets)
    destruction = given_up + heat + work
    size = sum(abs(s.enthalpy_flow) + T_STANDARD * abs(s.entropy_flow) for s in inlets)
    if abs(destruction) < _ROUNDING * size and (destruction < 0 or not (heat or work)):
        destruction = 0.0

    if work or len(parts) > 1 or run.declaration.type == "heater":
        terms = [given_up, work] if work else [_available(ins) - _available(outs) for ins, outs in parts]
        # Heat that a stack loses is not what it is for.
        terms.append(max(heat, 0.0) if work else heat)
        product, fuel = -sum(term for term in terms if term < 0), sum(term for term in terms if term > 0)
    elif run.declaration.products:
        product, fuel = sum(map(_total, outlets)), sum(map(_total, inlets)) + max(heat, 0.0)
    else:  # with a fuel's chemical exergy counted, any valve would be 99.9 % efficient
        product = sum(map(_physical, outlets))
        fuel = product + destruction if product >= 0 else math.nan
    efficiency = product / fuel if fuel > _ROUNDING * size else math.nan
    return BlockExergy(destruction, _known(efficiency), heat, work)


def _boundary(plant: Flowsheet, result: Result, blocks: dict[str, BlockExergy]) -> tuple[float, dict[str, float]]:
    """The exergy that enters, and that of each thing that leaves."""
    power, streams = -sum(block.work for block in blocks.values()), result.streams
    crossings = [("Net power", power)]
    for name, block in blocks.items():  # to take heat from below 25 °C is to give exergy out
        crossings.append((f"{'Cold' if result.runs[name].outcome.heat > 0 else 'Heat'} from {name}", -block.heat))
    carried = set[str]()
    for feeds, products in heat_carriers(plant, result):
        carried.update(feeds, products)
        gain = _available(streams[name] for name in products) - _available(streams[name] for name in feeds)
        crossings.append((f"Heat to {product_label(plant, products[0])}", gain))
    supplied = sum(_total(streams[name]) for name in result.feeds if name not in carried)
    supplied += sum(max(-out, 0.0) for _, out in crossings)
    exits = {label: out for label, out in crossings if out > 0}
    for name in result.products:
        if name not in carried:
            label = product_label(plant, name)
            exits[name if label in exits else label] = _total(streams[name])
    return supplied, exits


def plant_exergy(plant: Flowsheet, result: Result) -> Exergy:
    """For a result that has converged."""
    streams = {name: stream_exergy(stream) for name, stream in result.streams.items()}
    blocks = {name: _block_exergy(run) for name, run in result.runs.items() if run.declaration.type != "fluid_point"}
    power = -sum(block.work for block in blocks.values())
    supplied, exits = _boundary(plant, result, blocks)
    delivered = sum(exits.values(), 0.0)
    exits = {label: out for label, out in exits.items() if not math.isnan(out)}
    warnings = [
        f"{name} destroys less than no exergy, which the second law forbids. Check its parameters."
        for name, block in blocks.items()
        if block.destruction < 0
    ]
    if any(stream.total is None for stream in streams.values()):
        elements = next(iter(result.streams.values())).thermo.elements
        missing = ", ".join(element for element in elements if math.isnan(_potential(element)))
        warnings.append(f"the environment has no standard exergy for {missing}, so some chemical exergies are blank.")
    warnings += [
        f"the stream {name!r} has no state at 25 °C and 1 atm, so its exergy is not split into two parts."
        for name, stream in streams.items()
        if stream.physical is None
    ]
    efficiency = power / supplied if supplied > 0 and power > 0 else None
    destruction = sum(block.destruction for block in blocks.values())
    return Exergy(streams, blocks, exits, _known(supplied), _known(delivered), destruction, efficiency, warnings)
