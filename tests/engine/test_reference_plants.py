"""The CSVs are these plants solved by an independent script: Cantera's ideal gas, and CoolProp's liquid water."""

import csv
import json
import random

import pytest
from plants import DATA, solved

from zirconia.engine import load
from zirconia.engine.flowsheet import from_text
from zirconia.engine.gallery import example_path, examples

POWERS = {"autothermal-plant": 167.86e3, "anode-recycle-plant": 137.34e3}


@pytest.mark.parametrize("name", POWERS)
def test_the_example_matches_the_independent_solution(name):
    result = solved(load(example_path(name))).to_dict()
    with open(DATA / f"{name}.csv", newline="") as file:
        for row in csv.DictReader(file):
            stream = result["streams"][row["stream"]]
            flows = {key.removesuffix("_mol_s"): float(x) for key, x in row.items() if key.endswith("_mol_s")}
            assert stream["temperature"] == pytest.approx(float(row["temperature_K"]), abs=2)
            assert stream["pressure"] == pytest.approx(float(row["pressure_Pa"]))
            ours = {compound: stream["flows"].get(compound, 0) for compound in flows}
            assert ours == pytest.approx(flows, abs=0.003 * sum(flows.values()))
    assert result["blocks"]["Stack"]["power"] == pytest.approx(POWERS[name], rel=1e-3)


@pytest.mark.parametrize("name", POWERS)
def test_neither_order_nor_names_nor_repeating_change_the_answer(name):
    data, shuffler = json.loads((DATA / f"{name}.zflow").read_text()), random.Random(1)
    first = solved(load(DATA / f"{name}.zflow"))
    for _ in range(5):
        shuffler.shuffle(data["blocks"])
        shuffler.shuffle(data["streams"])
        plant = from_text(json.dumps(data))
        assert solved(plant).to_dict() == first.to_dict()
        for block in list(plant.blocks):
            plant.rename_block(block, f"{shuffler.random()}")
        renamed = solved(plant)
        for stream in plant.streams:
            assert renamed.streams[stream].temperature == pytest.approx(first.streams[stream].temperature, abs=1e-5)


@pytest.mark.parametrize("name", POWERS)
def test_a_warm_start_gives_the_cold_answer_sooner(name):
    plant = load(DATA / f"{name}.zflow")
    before = solved(plant)
    plant.set("Stack.cell_voltage", "0.72 V")
    cold, warm = solved(plant), solved(plant, start=before)
    assert warm.iterations < cold.iterations
    for stream, expected in cold.streams.items():
        assert warm.streams[stream].temperature == pytest.approx(expected.temperature, abs=1e-5)
        assert warm.streams[stream].flows == pytest.approx(expected.flows, rel=1e-7, abs=1e-11)


def test_a_warm_start_keeps_only_what_an_edit_cannot_have_changed():
    plant = load(DATA / "anode-recycle-plant.zflow")
    plant.add("Cooler", "heater", {"outlet_temperature": 400})
    plant.connect("Exhaust.out", "Cooler.in")
    last = solved(plant)

    def swap_exchangers():
        for name in ("flue 1", "flue 2", "exhaust"):
            plant.disconnect(name)
        plant.connect("Burner.out", "Air heater.hot_in")
        plant.connect("Air heater.hot_out", "Fuel heater.hot_in")
        plant.connect("Fuel heater.hot_out", "Exhaust.in")

    for edit, loop_changes in (
        (lambda: plant.set("Cooler.outlet_temperature", 390), False),
        (lambda: plant.rename_stream("gas", "fuel"), False),
        (lambda: plant.set("Blower.efficiency", 0.5), True),
        (lambda: plant.set("Gas.composition.C2H6", 0.08), True),
        (lambda: plant.set("Burner.duty", -1000), True),
        (swap_exchangers, True),
        (lambda: setattr(plant, "property_model", "peng-robinson"), True),
    ):
        edit()
        last, cold = solved(plant, start=last), solved(plant)
        assert bool(last.iterations) == loop_changes
        assert last.streams.keys() == cold.streams.keys()
        for name, stream in cold.streams.items():
            assert last.streams[name].temperature == pytest.approx(stream.temperature, abs=1e-5)


def test_the_summary_counts_the_blowers_and_the_fuel():
    result = solved(load(DATA / "anode-recycle-plant.zflow"))
    power = {name: result.blocks[name]["power"] for name in ("Stack", "Blower", "Recycle blower")}
    net = power["Stack"] - power["Blower"] - power["Recycle blower"]
    fuel = (0.92 * 802.6e3 + 0.04 * 1428.6e3 + 0.01 * 2043.1e3) / 3.6  # handbook heating values, J/mol
    assert result.summary["net_power"] == pytest.approx(net)
    assert result.summary["fuel_lhv"] == pytest.approx(fuel, rel=5e-4)
    assert result.summary["electrical_efficiency"] == pytest.approx(net / fuel, rel=5e-4)


@pytest.mark.parametrize("name", examples())
def test_every_example_is_laid_out_and_solves_with_closed_balances(name):
    plant = load(example_path(name))
    summary = solved(plant).summary
    assert summary["element_imbalance"] < 1e-8
    assert summary["energy_imbalance"] < 1e-6
    assert all(block.position for block in plant.blocks.values())


def test_a_loop_names_the_block_at_fault_and_not_just_the_first_that_suffers():
    plant = load(DATA / "anode-recycle-plant.zflow")
    plant.set("Air.flow", "10 kg/h")
    result = plant.solve()
    assert result.errors[0].block == "Stack" and "air is starved" in result.errors[0].message
    assert result.status["Stack"] == result.status["Fuel heater"] == "failed"
