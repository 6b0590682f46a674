"""How heat crosses a plant's boundary: through a block's walls, to a utility, or in a fluid that only carries it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from ..bank.combustion import fuel_heat
from ..bank.kernels.layout import R
from .parts import End
from .result import Result, Run

if TYPE_CHECKING:
    from .flowsheet import Flowsheet


class Carrier(NamedTuple):
    """A fluid that passes through the plant only to give or take heat, by its names in `Result.streams`."""

    feeds: list[str]
    products: list[str]


def outside_heat(run: Run) -> float:
    """The heat that a block takes from outside, W, without the rounding of a balance that comes to nothing."""
    size = sum(R * stream.temperature * stream.molar_flow for stream in run.outcome.outlets.values())
    return run.outcome.heat if abs(run.outcome.heat) > 1e-9 * size else 0.0


def through_walls(run: Run) -> bool:
    """Whether its heat is a loss that cannot be recovered: a stack's, or the duty given to a burner."""
    return bool(run.outcome.work) or (run.declaration.type == "burner" and "duty" in run.case.values)


def heat_carriers(plant: Flowsheet, result: Result) -> list[Carrier]:
    """Each fluid that passes an exchanger, holds no fuel, and meets no reactor, stack or turbine."""

    def side(end: End, inlet: bool) -> tuple[str, str]:
        return end.block, plant.blocks[end.block].declaration.port(end.port, inlet)[1].side

    def works(name: str, part: str) -> bool:
        declaration = plant.blocks[name].declaration
        return declaration.type == "turbine" or (declaration.products is not None and part != "hot")

    fluid: nx.Graph[tuple[str, str]] = nx.Graph()
    fluid.add_edges_from((side(s.source, False), side(s.target, True)) for s in plant.streams.values())
    origins = {}
    for name in (*result.feeds, *result.products):
        end = plant.streams[name].source if name in plant.streams else End(*name.rstrip("'").rsplit(".", 1))
        origins[name] = side(end, False)
    carriers = []
    for nodes in nx.connected_components(fluid):
        feeds, products = ([n for n in names if origins[n] in nodes] for names in (result.feeds, result.products))
        exchanges, burns = any(part for _, part in nodes), any(fuel_heat(result.streams[name]) for name in feeds)
        if feeds and products and exchanges and not burns and not any(works(*node) for node in nodes):
            carriers.append(Carrier(feeds, products))
    return sorted(carriers)


def product_label(plant: Flowsheet, name: str) -> str:
    """A product that leaves by a fluid point goes by that point's name."""
    point = name.removesuffix(".out")
    return point if point in plant.blocks and plant.blocks[point].type == "fluid_point" else name
