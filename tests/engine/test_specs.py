import json

import numpy as np
import pytest
from study_plants import ARGON_CP, argon_heater, example, outlet_temperature, reference, two_compressors

from zirconia.bank import ZirconiaError
from zirconia.engine import load
from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text
from zirconia.engine.spec_search import Search, Trial


def spec(vary, between, target, equals, name="Spec"):
    return {"name": name, "vary": vary, "between": between, "target": target, "equals": equals}


HOT = spec("Air.flow", ["20 kmol/h", "90 kmol/h"], "Stack.temperature", "1100 K", "Hot")
POWER = spec("Gas.flow", ["0.5 kmol/h", "3 kmol/h"], "Stack.power", "200 kW", "Power")
DUTY = spec("Heater.duty", ["0 kW", "9 kW"], "Heater.outlet_temperature", "500 K")


def with_specs(plant, *specs):
    plant.specs = [dict(entry) for entry in specs]
    return plant


def test_two_coupled_specs_converge_from_cold_with_the_recycles():
    plant = with_specs(reference(), HOT, POWER)
    before = project_text(plant)
    result = plant.solve()
    assert result.converged and project_text(plant) == before
    # Faraday's law gives the gas flow: 4F V times the oxygen carried, which is what the air loses.
    oxygen = result.get("hot air.flows.O2") - result.get("spent air.flows.O2")
    assert 4 * 96485.33212 * 0.75 * oxygen == pytest.approx(200e3, rel=1e-6)
    plain = reference()
    for state in result.to_dict()["specs"].values():
        plain.set(state["vary"], state["value"])
    assert plain.solve().get("Stack.temperature") == pytest.approx(1100, rel=1e-6)


def test_a_warm_start_gives_the_same_answer_in_fewer_passes():
    plant = with_specs(reference(), HOT, POWER)
    first = plant.solve()
    plant.set("Stack.cell_voltage", 0.74)
    cold, warm = plant.solve(), plant.solve(start=first)
    assert warm.get("Air.flow") == pytest.approx(cold.get("Air.flow"), rel=1e-6)
    assert warm.iterations < cold.iterations


def test_the_example_meets_its_specs():
    result = example("design-specs").solve()
    assert result.get("summary.net_power") == pytest.approx(150e3, rel=1e-6)
    assert result.get("Stack.temperature") == pytest.approx(1073.15, rel=1e-6)


@pytest.mark.parametrize(
    ("entry", "path", "expected"),
    [
        (DUTY, "Heater.duty", 200 * ARGON_CP),
        (DUTY | {"between": ["9 kW", "-50 kW"], "equals": "200 K"}, "Heater.duty", -100 * ARGON_CP),
        (DUTY | {"between": ["-100 kW", "-1 kW"], "equals": "200 K"}, "Heater.duty", -100 * ARGON_CP),
        (DUTY | {"vary": "feed.FLOW", "between": ["1 g/s", "100 kg/s"]}, "Feed.flow", 1000 / (200 * ARGON_CP)),
        (spec("Heater.outlet_temperature", [250, 900], "Heater.duty", 0), "Heater.outlet_temperature", 300),
        (spec("Feed.composition.N2", [0, 5], "cold.composition.N2", "20 %"), "cold.composition.N2", 0.2),
    ],
)
def test_any_parameter_can_meet_any_result(entry, path, expected):
    result = with_specs(argon_heater(), entry).solve()
    assert result.converged, result.errors
    assert result.get(path) == pytest.approx(expected, rel=1e-4)


def test_an_unreachable_target_fails_and_says_how_near_and_at_which_bound():
    result = with_specs(argon_heater(), DUTY | {"between": ["0 kW", "2 kW"]}).solve()
    (error,) = result.errors
    assert not result.converged and error.block == "Heater" and result.summary["net_power"] is None
    assert "upper bound of 2 kW" in error.message and f"{outlet_temperature(2000):.1f}"[:-1] in error.message


def test_the_other_spec_is_still_met_when_one_is_out_of_reach():
    result = with_specs(reference(), HOT | {"between": ["70 kmol/h", "90 kmol/h"]}, POWER).solve()
    specs = result.to_dict()["specs"]
    assert not result.converged and not specs["Hot"]["met"] and specs["Power"]["met"]
    assert "lower bound of 70 kmol/h" in result.errors[0].message


def test_a_target_beyond_a_peak_or_out_of_the_parameters_reach_is_explained():
    peak = spec("First.outlet_pressure", ["1.5 bar", "15 bar"], "summary.net_power", "-1 kW")
    assert "inside its bounds" in with_specs(two_compressors(), peak).solve().errors[0].message
    deaf = DUTY | {"target": "cold.temperature"}
    assert "does not respond" in with_specs(argon_heater(), deaf).solve().errors[0].message


def test_a_whole_number_goes_to_the_nearest_with_a_warning():
    plant = with_specs(example("steam-optimisation"), spec("Stack.cells", [500, 3000], "Stack.current", "130 A"))
    result = plant.solve()
    assert result.converged and "whole number" in result.warnings[-1].message
    assert result.get("Stack.cells") == round(8 * 96485.33212 * 0.75 / 3.6 / 130)


def test_the_search_gets_past_a_flat_stretch():
    def attempt(x):
        return Trial(x, np.maximum(x - 8, 0) - 1, None)

    found = Search(attempt, np.zeros(1), np.full(1, 10.0), np.zeros(1, bool), np.ones(1)).run(np.ones(1), None)
    assert found.trial.x == pytest.approx(9)


def test_a_spec_that_is_switched_off_does_nothing():
    assert with_specs(argon_heater(), DUTY | {"enabled": False}).solve().get("Heater.duty") == 1000


def test_a_cancelled_solve_stops():
    assert with_specs(reference(), HOT).solve(cancelled=lambda: True).cancelled


def test_a_spec_follows_a_rename_and_outlives_its_block(tmp_path):
    plant = with_specs(argon_heater(), DUTY)
    plant.rename_block("Heater", "No. 1")
    assert plant.solve().get("No. 1.outlet_temperature") == pytest.approx(500)
    plant.remove("No. 1")
    plant.save(tmp_path / "a.zflow")
    result = load(tmp_path / "a.zflow").solve()
    assert not result.converged and "'Spec'" in result.errors[0].message


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vary": "Heater.dutty"}, "Did you mean 'duty'"),
        ({"between": ["1 kW"]}, "two bounds"),
        ({"between": ["1 K", "2 K"]}, "not a unit of power"),
        ({"equals": "hot"}, "does not start with a number"),
        ({"target": 3}, "expected a path"),
        ({"equal": 3}, "Did you mean 'equals'"),
    ],
)
def test_a_malformed_spec_is_refused_on_reading_and_fails_a_solve(change, words):
    data = json.loads(project_text(argon_heater())) | {"specs": [DUTY | change]}
    with pytest.raises(ZirconiaError, match=f"specs, entry 1.*{words}"):
        from_text(json.dumps(data))
    assert words in with_specs(argon_heater(), DUTY | change).solve().errors[0].message


def test_two_specs_cannot_share_a_parameter():
    result = with_specs(argon_heater(), DUTY, DUTY | {"name": "Twin", "target": "Heater.duty", "equals": 1}).solve()
    assert "varies Heater.duty already" in result.errors[0].message


def test_a_compounds_flow_can_be_asked_for_by_mass():
    result = with_specs(reference(), spec("Gas.flow", [0.1, 0.5], "exhaust.flows.carbon dioxide", "44.01 kg/h")).solve()
    assert result.converged and result.get("exhaust.flows.CO2") == pytest.approx(1 / 3.6, rel=1e-4)


@pytest.mark.parametrize("between", [["600 kg/h", "3000 kg/h"], ["600 m3/h", "3000 m3/h"], [5, 25]])
def test_the_setting_found_can_be_given_back_whatever_the_kind_of_flow(between):
    found, plain = with_specs(reference(), HOT | {"between": between}).solve().to_dict(), reference()
    plain.set("Air.flow", found["specs"]["Hot"]["setting"])
    assert plain.solve().get("Stack.temperature") == pytest.approx(1100)
