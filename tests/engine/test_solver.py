import json

import pytest
from plants import AIR, DATA, build, feed, solved

from zirconia.engine import Flowsheet, load
from zirconia.units.registry import block_types

WATER = {"H2O": 1}


def water_loop(fraction=0.95, flow="100 kg/h", **heater):
    blocks = {
        "Water": feed(WATER, flow),
        "Mixer": ("mixer", {}),
        "Heater": ("heater", heater or {"outlet_temperature": "60 degC"}),
        "Split": ("splitter", {"fraction": fraction}),
    }
    return build(blocks, "Water > in1:Mixer > Heater > Split:out1 > in2:Mixer")


@pytest.mark.parametrize(("fraction", "recycle"), [(0.95, 1900), (0.999, 99900), (0, 0)])
def test_a_tight_recycle_converges(fraction, recycle):
    result = solved(water_loop(fraction))
    assert result.streams["Split.out1"].mass_flow * 3600 == pytest.approx(recycle, rel=1e-8)
    assert len(result.residuals) == result.iterations < 30


def test_no_trial_of_a_recycle_is_absurd(monkeypatch):
    heater, seen = block_types()["heater"], []
    solve = heater.solve
    monkeypatch.setitem(vars(heater), "solve", lambda case: seen.append(case.inlets["in"]) or solve(case))
    solved(water_loop())
    assert len(seen) > 3
    assert all(inlet.flows.min() >= 0 and 280 < inlet.temperature < 350 for inlet in seen)


@pytest.mark.parametrize("flow", [1e-9, 1e-3, 1e6])
def test_a_small_plant_is_as_accurate_as_a_large_one(flow):
    assert solved(water_loop(flow=flow)).streams["Split.out1"].molar_flow == pytest.approx(19 * flow, rel=1e-9, abs=0)


def test_a_small_side_stream_is_as_accurate_as_the_main_one():
    plant = water_loop(flow=1000)
    plant.set("Water.composition", AIR)
    plant.add("Side", *feed({"Ar": 1}, 0.001))
    plant.connect("Side.out", "Mixer.in3")
    assert solved(plant).streams["Split.out1"].flow_of("Ar") == pytest.approx(0.019, rel=1e-8)


def test_a_loop_with_no_way_out_is_never_called_solved():
    result = water_loop(1).solve()
    assert not result.converged
    assert "loop" in result.errors[0].message
    assert result.summary["net_power"] is None
    assert list(result.streams) == ["Water.out"]


def test_a_loop_that_only_loses_pressure_says_so():
    plant = water_loop(0.5, outlet_temperature="60 degC", pressure_drop="50 mbar")
    plant.set("Water.composition", AIR)
    result = plant.solve()
    assert not result.converged
    assert "pressure" in result.errors[0].message
    assert "blower or pump" in result.errors[0].message


def test_an_empty_stream_does_not_count_in_a_mixer():
    blocks = {"Hot": feed(WATER, "1 kg/s", "80 degC", "3 bar"), "None": feed(WATER, 0), "Mixer": ("mixer", {})}
    mixed = solved(build(blocks, "Hot > in1:Mixer", "None > in2:Mixer")).streams["Mixer.out"]
    assert (mixed.temperature, mixed.pressure, mixed.mass_flow) == pytest.approx((353.15, 3e5, 1))


@pytest.mark.parametrize("kind", block_types())
def test_an_empty_stream_passes_through_every_block(kind):
    declaration, plant = block_types()[kind], Flowsheet()
    plant.add("Block", kind, declaration.suggested({}))
    for port in declaration.inlets:
        if not port.optional or kind == "fluid_point":
            plant.add(port.name, *feed(AIR, 0, pressure=2e5))
            plant.connect(f"{port.name}.out", f"Block.{port.name}{'1' * port.numbered}")
    result = solved(plant)
    assert all(stream.is_empty for stream in result.streams.values())
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_failed_block_is_named_and_only_what_is_upstream_is_kept():
    blocks = {
        "Air": feed(AIR),
        "Heater": ("heater", {"outlet_temperature": 500}),
        "Valve": ("valve", {"outlet_pressure": "0.5 bar"}),
        "Cooler": ("heater", {"outlet_temperature": 300}),
    }
    plant = build(blocks, "Air > Heater > Valve > Cooler")
    before = solved(plant)
    plant.set("Valve.outlet_pressure", "5 bar")
    result = plant.solve(start=before)
    assert not result.converged
    assert [(error.block, error.parameter) for error in result.errors] == [("Valve", "outlet_pressure")]
    assert list(result.streams) == ["Air.out", "Heater.out"]
    assert result.status == {"Air": "solved", "Heater": "solved", "Valve": "failed", "Cooler": "waiting"}
    assert set(result.summary.values()) == {None}


def test_an_unfinished_plant_says_what_each_block_lacks():
    plant = build({"Air": feed(AIR), "Heater": ("heater", {}), "Burner": ("burner", {})}, "Air > Heater")
    result = plant.solve()
    assert {error.block: error.message for error in result.errors} == {
        "Burner": "connect a stream to its fuel port.",
        "Heater": "give one of outlet temperature, duty, vapour fraction.",
    }
    assert list(result.streams) == ["Air.out"]
    assert "empty" in Flowsheet().solve().errors[0].message


def test_a_solve_can_be_cancelled():
    residuals = []
    result = load(DATA / "anode-recycle-plant.zflow").solve(
        cancelled=lambda: len(residuals) >= 3, progress=lambda iteration, residual: residuals.append(residual)
    )
    assert (result.converged, result.cancelled, result.iterations) == (False, True, 3)
    assert "reformate" not in result.streams


def test_a_fluid_point_sets_the_flow_of_a_closed_loop():
    blocks = {
        "Point": ("fluid_point", {"flow": "0.1 kg/s", "composition": WATER}),
        "Pump": ("pump", {"outlet_pressure": "30 bar", "efficiency": 1}),
        "Boiler": ("heater", {"outlet_temperature": "350 degC"}),
        "Turbine": ("turbine", {"outlet_pressure": "75 kPa", "efficiency": 1}),
        "Condenser": ("heater", {"vapour_fraction": 0}),
    }
    result = solved(build(blocks, "Point > Pump > Boiler > Turbine > Condenser > Point"))
    # The textbook's ideal Rankine cycle between these states, from steam tables: 710 kJ/kg at 26.0 %.
    assert result.summary["net_power"] == pytest.approx(71.0e3, rel=2e-3)
    assert result.summary["net_power"] / result.blocks["Boiler"]["duty"] == pytest.approx(0.260, abs=1e-3)


def test_a_fluid_point_in_an_open_loop_just_passes_the_stream_on():
    plant = water_loop(0.5, flow=1)
    plant.disconnect("Split.out1")
    plant.add("Point", *feed({"CH4": 1}, 7))
    plant.connect("Split.out1", "Point.in")
    plant.connect("Point.out", "Mixer.in2", "back")
    assert solved(plant).streams["back"].to_dict()["flows"] == pytest.approx({"H2O": 1})


def test_a_separator_parts_a_boiling_stream_at_its_own_temperature():
    blocks = {"Feed": feed({"N2": 0.8, "H2O": 0.2}, 1, "40 degC"), "Drum": ("separator", {})}
    streams = solved(build(blocks, "Feed > Drum")).streams
    vapour, liquid = streams["Drum.vapour"], streams["Drum.liquid"]
    assert (liquid.flow_of("H2O"), liquid.flow_of("N2")) == pytest.approx((0.137, 0), abs=1e-3)
    assert (vapour.temperature, liquid.temperature) == pytest.approx((313.15, 313.15), abs=1e-6)
    assert (vapour.vapour_fraction, liquid.vapour_fraction) == pytest.approx((1, 0), abs=1e-9)


def test_a_compressor_follows_the_isentrope_of_a_monatomic_gas():
    blocks = {"Argon": feed({"Ar": 1}, 2, 300), "Compressor": ("compressor", {"pressure_ratio": 3, "efficiency": 0.8})}
    plant = build(blocks, "Argon > Compressor")
    plant.property_model = "ideal-gas"
    rise = 300 * (3**0.4 - 1) / 0.8
    assert solved(plant).blocks["Compressor"]["power"] == pytest.approx(2 * 2.5 * 8.314462618 * rise, rel=1e-7)
