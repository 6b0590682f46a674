"""Zirconia beside its peers, in one process: python benchmarks/speed.py [WORD ...]

Each comparison first checks that the two sides agree. Words pick the comparisons whose names hold them.
"""

import sys
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import cantera_plant
import numpy as np
import start_up
from CoolProp import CoolProp

from zirconia.bank import compound
from zirconia.bank.equilibrium import equilibrium
from zirconia.bank.thermo import thermo_for
from zirconia.engine import Flowsheet, load, sweep
from zirconia.engine.gallery import example_path

PLANT = example_path("anode-recycle-plant")


class Row(NamedTuple):
    """Times in seconds. The target is met if the peer's time over ours is at least `target`."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float


def race(ours: Callable[[], object], theirs: Callable[[], object], calls: int = 1, rounds: int = 41) -> list[float]:
    """The two times of the round with the median ratio. They take turns, as a shared machine's speed drifts."""

    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        for _ in range(calls):
            work()
        return (time.perf_counter() - start) / calls

    pairs = [[timed(ours), timed(theirs)] for _ in range(rounds)]
    return sorted(pairs, key=lambda pair: pair[1] / pair[0])[rounds // 2]


def cold_plant() -> Iterator[Row]:
    plant = load(PLANT)
    result, theirs = plant.solve(), cantera_plant.solve()
    assert abs(result.blocks["Stack"]["power"] / theirs.pop("power") - 1) < 1e-3
    assert all(abs(result.streams[name].temperature - T) < 2 for name, T in theirs.items())
    yield Row("Anode-recycle plant, cold", "Cantera and SciPy script", *race(plant.solve, cantera_plant.solve, 5), 2)


def warm_plant() -> Iterator[Row]:
    plant = load(PLANT)
    before = plant.solve()
    for path, value in (("Stack.cell_voltage", 0.76), ("Air.flow", "37 kmol/h"), ("Recycle split.fraction", 0.66)):
        edited = plant.copy()
        edited.set(path, value)
        powers = [edited.solve(start=start).summary["net_power"] for start in (before, None)]
        assert abs(powers[0] / powers[1] - 1) < 1e-7
        times = race(lambda edited=edited: edited.solve(start=before), edited.solve, 5)
        yield Row(f"Again, with {path} = {value}", "Our cold solve", *times, 2)


def adiabatic_equilibrium() -> Iterator[Row]:
    names = [*cantera_plant.SPECIES, "Ar"]
    thermo, gas = thermo_for(map(compound, names)), cantera_plant.nasa_gas(names)
    flows = thermo.vector({"CH4": 0.92, "C2H6": 0.32, "C3H8": 0.1, "H2O": 3, "O2": 0.8, "N2": 3, "Ar": 0.04})

    def ours() -> float:
        H = thermo.flash(flows, temperature=700.0, pressure=1.1e5).enthalpy_flow
        return equilibrium(thermo, flows, 1.1e5, enthalpy_flow=H, products=names).stream.temperature

    def theirs() -> float:
        gas.TPX = 700.0, 1.1e5, flows
        gas.equilibrate("HP")
        return gas.T

    assert list(thermo.ids) == names
    assert abs(ours() - theirs()) < 2
    yield Row("Adiabatic equilibrium, 10 gases", "Cantera", *race(ours, theirs, 200), 1)


def enthalpy_flash() -> Iterator[Row]:
    amounts = {"H2": 0.35, "H2O": 0.2, "CO": 0.1, "CO2": 0.08, "CH4": 0.05, "N2": 0.21, "Ar": 0.01}
    thermo = thermo_for(map(compound, amounts))
    state = CoolProp.AbstractState("HEOS", "Hydrogen&Water&CarbonMonoxide&CarbonDioxide&Methane&Nitrogen&Argon")
    state.set_mole_fractions(list(amounts.values()))
    state.specify_phase(CoolProp.iphase_gas)
    state.update(CoolProp.PT_INPUTS, 5e5, 500.0)
    flows = thermo.vector(amounts)
    our_h, their_h = thermo.flash(flows, temperature=500.0, pressure=5e5).enthalpy + 8000, state.hmolar() + 8000

    def ours() -> float:
        return thermo.flash(flows, pressure=5e5, enthalpy=our_h).temperature

    def theirs() -> float:
        state.update(CoolProp.HmolarP_INPUTS, their_h, 5e5)
        return state.T()

    assert abs(ours() - theirs()) < 1
    yield Row("PH flash, 7 gases", "CoolProp, phase imposed", *race(ours, theirs, 20), 50)


def parallel_sweep() -> Iterator[Row]:
    plant, answers = load(PLANT), {}
    grid = {
        "Air.flow": {"from": "30 kmol/h", "to": "50 kmol/h", "points": 50},
        "Stack.fuel_utilisation": {"from": 0.5, "to": 0.75, "points": 40},
    }

    def on(workers: int) -> None:
        study = sweep(plant, vary=grid, outputs=["summary.net_power"], workers=workers)
        answers[workers] = np.array(study.column("summary.net_power"), dtype=float)

    yield Row("Sweep of 2,000 points on 2 cores", "The same on 1", *race(lambda: on(2), lambda: on(1), rounds=9), 1.7)
    assert np.allclose(answers[1], answers[2], rtol=1e-7)


def ten_plants() -> Iterator[Row]:
    one, ten = load(PLANT), Flowsheet()
    for k in range(10):
        for block in one.blocks.values():
            ten.add(f"{k} {block.name}", block.type, block.parameters)
        for stream in one.streams.values():
            ten.connect(f"{k} {stream.source}", f"{k} {stream.target}")
    assert abs(ten.solve().summary["net_power"] / one.solve().summary["net_power"] - 10) < 1e-7
    yield Row("Ten plants in one flowsheet", "One", *race(ten.solve, one.solve, 2), 1 / 12)


def starting_up() -> Iterator[Row]:
    peer = "Importing our dependencies"
    yield Row("The window is up", peer, *race(start_up.window, start_up.imports, rounds=5), 0.5)
    yield Row("`zirconia solve` is done", peer, *race(lambda: start_up.solve(PLANT), start_up.imports, rounds=5), 0.5)


def memory() -> Iterator[Row]:
    start_up.report_memory(PLANT)
    yield from ()


COMPARISONS = (
    cold_plant,
    warm_plant,
    adiabatic_equilibrium,
    enthalpy_flash,
    parallel_sweep,
    ten_plants,
    starting_up,
    memory,
)


def main(words: list[str]) -> None:
    print("| Work | Peer | Ours, ms | Peer, ms | Peer over ours | Target | |\n|---|---|--:|--:|--:|--:|---|")
    for comparison in COMPARISONS:
        if not words or any(word in comparison.__name__ for word in words):
            for work, peer, ours, theirs, target in comparison():
                figures = " | ".join(
                    f"{float(f'{x:.3g}'):g}" for x in (ours * 1e3, theirs * 1e3, theirs / ours, target)
                )
                print(f"| {work} | {peer} | {figures} | {'met' if theirs / ours >= target else 'missed'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
