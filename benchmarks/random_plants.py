"""A seeded generator of feasible plants, from 1 W to 100 MW and 1 to 30 bar.

A plant is drawn with specifications that can always be met: a stack temperature, effectivenesses, a generous
cell area. `respecified` then swaps some for the equivalent, more tightly coupled ones (the heat loss, a UA, the
cell voltage) at the values that the first solve gave, so the second plant is known to have a solution too.
"""

from random import Random
from typing import Any

from zirconia.engine import Flowsheet
from zirconia.engine.result import Result

FARADAY = 96485.0
AIR = {"N2": 0.79, "O2": 0.21}
# Composition, and the moles of O2 that burn a mole.
FUELS = {
    "natural gas": ({"CH4": 0.92, "C2H6": 0.04, "C3H8": 0.01, "CO2": 0.01, "N2": 0.02}, 2.03),
    "biogas": ({"CH4": 0.6, "CO2": 0.38, "N2": 0.02}, 1.2),
    "hydrogen": ({"H2": 0.97, "N2": 0.03}, 0.485),
}


class _Draft:
    """Adds blocks along a line of flow. Each method takes the outlet to continue from and returns the next."""

    def __init__(self, random: Random, pressure: float) -> None:
        self.plant, self.random, self.pressure = Flowsheet(), random, pressure

    def feed(self, name: str, composition: dict[str, float], flow: float, pressure: float, T: float = 298.15) -> str:
        self.plant.add(name, "fluid_point", {"composition": composition, "flow": flow, "temperature": T})
        self.plant.set(f"{name}.pressure", pressure)
        return f"{name}.out"

    def then(self, source: str, name: str, kind: str, inlet: str = "in", outlet: str = "out", **given: Any) -> str:
        self.plant.add(name, kind, given)
        return self.through(source, name, inlet, outlet)

    def through(self, source: str, name: str, inlet: str, outlet: str = "out") -> str:
        self.plant.connect(source, f"{name}.{inlet}")
        return f"{name}.{outlet}"

    def preheat(self, source: str, name: str, **given: Any) -> str:
        given = given or {"effectiveness": self.random.uniform(0.5, 0.85)}
        drops = {"hot_pressure_drop": self.drop(), "cold_pressure_drop": self.drop()}
        return self.then(source, name, "plate_exchanger", "cold_in", "cold_out", **given, **drops)

    def recycle(self, source: str, name: str, share: float, mixer: str) -> str:
        back = self.then(source, f"{name} split", "splitter", outlet="out1", fraction=share)
        back = self.then(back, f"{name} blower", "compressor", outlet_pressure=self.pressure, efficiency=0.6)
        self.through(back, mixer, "in2")
        return f"{name} split.out2"

    def condense(self, source: str, name: str) -> str:
        cooled = self.then(source, f"{name} cooler", "heater", outlet_temperature=self.random.uniform(290, 320))
        return self.then(cooled, f"{name} drum", "separator", outlet="vapour")

    def drop(self) -> float:
        return self.random.choice([0, self.random.uniform(0, 0.005)]) * self.pressure

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability


def _stack(random: Random, oxygen: float, utilisation: float) -> dict[str, Any]:
    given = {"temperature": random.uniform(1030, 1130), "fuel_utilisation": utilisation}
    model = random.choices(["fixed-voltage", "lumped", "channel"], [5, 4, 1])[0]
    if model == "fixed-voltage":
        return given | {"model": model, "cell_voltage": random.uniform(0.65, 0.78)}
    area = 4 * FARADAY * oxygen / random.uniform(1000, 3000)
    cells = max(round(area / 0.03), 1)
    return given | {"model": model, "cells": cells, "cell_area": area / cells}


def _fuel_cell_plant(draft: _Draft, power: float) -> None:
    random, P, hot_sides = draft.random, draft.pressure, ["Fuel heater"]
    fuel = random.choice(list(FUELS))
    composition, demand = FUELS[fuel]
    flow, overall = power / (230e3 * demand), random.uniform(0.6, 0.85)
    autothermal = fuel != "hydrogen" and draft.chance(0.25)
    steam = fuel != "hydrogen" and (autothermal or draft.chance(0.5))
    recycle = (
        random.uniform(0.55, 0.9) if not steam and fuel != "hydrogen" else random.choice([0, random.random() * 0.9])
    )
    recovery = steam and draft.chance(0.5)

    line = draft.then(draft.preheat(draft.feed("Fuel", composition, flow, P), "Fuel heater"), "Mixer", "mixer", "in1")
    if steam:
        water = draft.feed("Water", {"H2O": 1}, flow * demand * random.uniform(0.8, 1.2), 1e5)
        water = draft.then(draft.then(water, "Tank", "mixer", "in1"), "Pump", "pump", outlet_pressure=P)
        draft.through(draft.preheat(water, "Boiler", cold_outlet_temperature=random.uniform(530, 700)), "Mixer", "in3")
        hot_sides.append("Boiler")
    burnable = flow * demand
    if autothermal:
        line = draft.then(line, "Reformer", "autothermal_reformer", "fuel", pressure_drop=draft.drop())
        draft.through(draft.feed("Reformer air", AIR, 0.2 * burnable / 0.21, P, 600), "Reformer", "air")
        burnable *= 0.8
    elif fuel != "hydrogen":
        given = random.choice([{"duty": 0}, {"outlet_temperature": random.uniform(800, 1000)}])
        line = draft.then(line, "Reformer", "steam_reformer", "fuel", pressure_drop=draft.drop(), **given)
    stack = _stack(random, overall * burnable, overall * (1 - recycle) / (1 - recycle * overall))
    line = draft.then(line, "Stack", "sofc", "anode_in", "anode_out", pressure_drop=draft.drop(), **stack)
    if recycle and (steam or fuel == "hydrogen") and draft.chance(0.5):
        line = draft.condense(line, "Anode")
    if recycle:
        line = draft.recycle(line, "Anode", recycle, "Mixer")

    air = draft.feed("Air", AIR, flow * demand * random.uniform(3, 6) / 0.21, 1e5)
    air = draft.preheat(draft.then(air, "Blower", "compressor", outlet_pressure=P, efficiency=0.85), "Air heater")
    air = draft.through(draft.then(air, "Air mixer", "mixer", "in1"), "Stack", "cathode_in", "cathode_out")
    if draft.chance(0.3):
        air = draft.recycle(air, "Cathode", random.uniform(0.1, 0.8), "Air mixer")
    flue = draft.then(line, "Burner", "burner", "fuel")
    draft.through(air, "Burner", "air")
    for name in [*hot_sides, "Air heater"]:
        flue = draft.through(flue, name, "hot_in", "hot_out")
    if recovery:
        draft.condense(flue, "Flue")
        back = draft.then("Flue drum.liquid", "Drain", "splitter", outlet="out1", fraction=random.uniform(0.05, 0.25))
        draft.through(back, "Tank", "in2")
    elif P > 2e5:
        draft.then(flue, "Turbine", "turbine", outlet_pressure=1.05e5, efficiency=0.8)


def _methanation_loop(draft: _Draft, power: float) -> None:
    """A reactor with feed-effluent exchange inside a loop that condenses its water and purges its inerts."""
    random = draft.random
    feed = draft.feed("Feed", {"H2": 4, "CO2": random.uniform(0.85, 1.15), "N2": 0.05}, power / 190e3, draft.pressure)
    line = draft.preheat(draft.then(feed, "Mixer", "mixer", "in1"), "Feed heater", approach=random.uniform(10, 80))
    line = draft.then(line, "Reactor", "gibbs_reactor", outlet_temperature=random.uniform(550, 800))
    line = draft.condense(draft.through(line, "Feed heater", "hot_in", "hot_out"), "Product")
    draft.recycle(line, "Gas", random.uniform(0.2, 0.9), "Mixer")


def _steam_cycle(draft: _Draft, power: float) -> None:
    """A burner whose flue gas preheats its air and boils the water of a closed loop."""
    random, flow = draft.random, power / 200e3
    air = draft.preheat(draft.feed("Air", AIR, flow * random.uniform(14, 25), 1.3e5), "Air heater", effectiveness=0.4)
    flue = draft.then(draft.feed("Fuel", FUELS["natural gas"][0], flow, 1.3e5), "Burner", "burner", "fuel")
    draft.through(air, "Burner", "air")
    draft.plant.add("Water", "fluid_point", {"composition": {"H2O": 1}, "flow": flow * random.uniform(3, 7)})
    water = draft.then("Water.out", "Pump", "pump", outlet_pressure=1.2 * draft.pressure)
    water = draft.preheat(water, "Boiler", cold_outlet_temperature=random.uniform(550, 750))
    water = draft.then(water, "Turbine", "turbine", outlet_pressure=0.2e5)
    draft.through(draft.then(water, "Condenser", "heater", vapour_fraction=0), "Water", "in")
    for name in ("Boiler", "Air heater"):
        draft.plant.set(f"{name}.hot_pressure_drop", 500)
        flue = draft.through(flue, name, "hot_in", "hot_out")
    draft.plant.set("Air heater.cold_pressure_drop", 500)


def random_plant(seed: int) -> Flowsheet:
    random = Random(seed)
    draft = _Draft(random, 1.01e5 * 29.7 ** random.random())
    family = random.choices([_fuel_cell_plant, _methanation_loop, _steam_cycle], [16, 3, 1])[0]
    family(draft, 10 ** random.uniform(0, 8))
    return draft.plant


_EQUIVALENTS = {
    "sofc": (("heat_loss",), ("fuel_utilisation", "current_density", "cell_voltage")),
    "plate_exchanger": (("effectiveness", "ua", "approach", "cold_outlet_temperature", "duty"),),
    "steam_reformer": (("duty", "outlet_temperature"),),
}


def respecified(plant: Flowsheet, result: Result, seed: int) -> Flowsheet:
    random, twin = Random(seed), plant.copy()
    for name, block in plant.blocks.items():
        for names in _EQUIVALENTS.get(block.type, ()):
            chosen = random.choice(names)
            if result.blocks[name].get(chosen) is not None:
                twin.set(f"{name}.{chosen}", result.blocks[name][chosen])
    return twin
