"""A plant's efficiencies, the heat that it delivers, and its CO2."""

from __future__ import annotations

from typing import TYPE_CHECKING

import networkx as nx

from ..bank.combustion import fuel_heat
from ..bank.stream import Stream
from .parts import End
from .result import Result

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

# The figures, with their labels and quantities.
ENERGY = {
    "net_power": ("Net power", "electric_power"),
    "fuel_lhv": ("Fuel, LHV", "power"),
    "fuel_hhv": ("Fuel, HHV", "power"),
    "heat_supplied": ("Heat supplied from outside", "power"),
    "heat_delivered": ("Heat delivered", "power"),
    "exhaust_heat": ("Heat left in the exhaust", "power"),
    "electrical_efficiency": ("Electrical efficiency, LHV", "percentage"),
    "electrical_efficiency_hhv": ("Electrical efficiency, HHV", "percentage"),
    "chp_efficiency": ("CHP efficiency, LHV", "percentage"),
    "chp_efficiency_hhv": ("CHP efficiency, HHV", "percentage"),
    "potential_chp_efficiency": ("CHP efficiency with the exhaust's heat, LHV", "percentage"),
    "potential_chp_efficiency_hhv": ("CHP efficiency with the exhaust's heat, HHV", "percentage"),
    "co2_flow": ("CO2 leaving", "mass_flow"),
    "co2_intensity": ("CO2 per unit of net power", "emission_factor"),
}


def _heat_above(stream: Stream, temperature: float) -> float:
    if stream.temperature <= temperature:
        return 0.0
    return stream.enthalpy_flow - stream.at(temperature=temperature).enthalpy_flow


def _circuits(plant: Flowsheet, result: Result) -> list[tuple[list[str], list[str]]]:
    """The feeds and products of each fluid that only carries heat: one that exchanges it, with no fuel or reactor."""

    def side(end: End, inlet: bool) -> tuple[str, str]:
        return end.block, plant.blocks[end.block].declaration.port(end.port, inlet)[1].side

    fluid: nx.Graph[tuple[str, str]] = nx.Graph()
    fluid.add_edges_from((side(s.source, False), side(s.target, True)) for s in plant.streams.values())
    origins = {}
    for name in (*result.feeds, *result.products):
        end = plant.streams[name].source if name in plant.streams else End(*name.rstrip("'").rsplit(".", 1))
        origins[name] = side(end, False)
    circuits = []
    for nodes in nx.connected_components(fluid):
        feeds, products = (
            [name for name in names if origins[name] in nodes] for names in (result.feeds, result.products)
        )
        reacts = any(plant.blocks[block].declaration.products and part != "hot" for block, part in nodes)
        if any(part for _, part in nodes) and not reacts and not any(fuel_heat(result.streams[name]) for name in feeds):
            circuits.append((feeds, products))
    return circuits


def plant_energy(plant: Flowsheet, result: Result, return_temperature: float) -> dict[str, float | None]:
    """The figures of `ENERGY`, for a result that has converged. Heat below `return_temperature` is of no use."""
    streams, supplied, delivered, exhausts = result.streams, 0.0, 0.0, set(result.products)
    for run in result.runs.values():
        supplied += max(run.outcome.heat, 0.0)
        if run.declaration.type == "heater" and run.outcome.heat < 0:
            delivered += min(-run.outcome.heat, _heat_above(run.case.inlets["in"], return_temperature))
    for feeds, products in _circuits(plant, result):
        exhausts -= set(products)
        gain = sum(streams[name].enthalpy_flow for name in products) - sum(streams[n].enthalpy_flow for n in feeds)
        supplied += max(-gain, 0.0)
        # Water that leaves no warmer than a heating system's return has only been a coolant.
        if any(streams[name].temperature > return_temperature for name in products):
            delivered += max(gain, 0.0)
    exhaust = sum((_heat_above(streams[name], return_temperature) for name in sorted(exhausts)), 0.0)
    power, lower = result.summary["net_power"] or 0.0, result.summary["fuel_lhv"] or 0.0
    higher = sum((fuel_heat(streams[name], higher=True) for name in result.feeds), 0.0)
    co2 = 0.0
    for stream in (streams[name] for name in result.products):
        if flow := stream.flow_of("CO2"):
            co2 += flow * stream.thermo.molar_masses.item(stream.thermo.index["CO2"])
    figures: dict[str, float | None] = {
        "net_power": power,
        "fuel_lhv": lower,
        "fuel_hhv": higher,
        "heat_supplied": supplied,
        "heat_delivered": delivered,
        "exhaust_heat": exhaust,
        "co2_flow": co2,
        "co2_intensity": co2 / power if power > 0 else None,
    }
    for suffix, fuel in (("", lower), ("_hhv", higher)):
        figures[f"electrical_efficiency{suffix}"] = power / fuel if fuel else None
        for prefix, heat in (("", delivered), ("potential_", delivered + exhaust)):
            figures[f"{prefix}chp_efficiency{suffix}"] = (power + heat) / (fuel + supplied) if fuel else None
    return {key: figures[key] for key in ENERGY}
