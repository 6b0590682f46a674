import pytest
from pytest import approx

from zirconia.engine import load
from zirconia.engine.gallery import example_path


def solve(plant):
    result = plant.solve()
    assert result.converged, result.errors
    return result


@pytest.mark.parametrize(
    ("name", "power", "efficiency"),
    [
        ("sized-autothermal-plant", (150e3, 190e3), (0.35, 0.45)),
        ("home-chp", (950, 1100), (0.45, 0.6)),
        ("sofc-gas-turbine", (250e3, 350e3), (0.6, 0.72)),
    ],
)
def test_an_example_is_a_plant_that_could_run(name, power, efficiency):
    result = solve(load(example_path(name)))
    assert not result.warnings
    assert power[0] < result.summary["net_power"] < power[1]
    assert efficiency[0] < result.summary["electrical_efficiency"] < efficiency[1]
    assert 973 < result.get("Stack.temperature") < 1123
    assert 1.013e5 <= result.get("exhaust.pressure") < 1.05e5


def test_the_sized_plant_runs_the_same_on_the_plates_that_it_found():
    plant = load(example_path("sized-autothermal-plant"))
    sized = solve(plant)
    for name in ("Fuel heater", "Reformer air heater", "Cathode air heater"):
        plant.set(f"{name}.plate_count", None)
        for key in ("plates", "plate_length"):
            plant.set(f"{name}.{key}", sized.get(f"{name}.{key}"))
    rated = solve(plant)
    for path in ("summary.net_power", "Stack.temperature", "exhaust.pressure"):
        assert rated.get(path) == approx(sized.get(path), rel=1e-6)


def test_the_home_unit_condenses_its_flue_gas_to_heat_water():
    result = solve(load(example_path("home-chp")))
    assert result.get("condensate.mass_flow") > 0
    assert 0.8 < (result.get("Water heater.duty") + result.summary["net_power"]) / result.summary["fuel_lhv"] < 1
