import pytest
from study_plants import ARGON_CP, argon_heater, example, two_compressors

from zirconia.bank import ZirconiaError
from zirconia.engine import optimise, sweep

MIDDLE, EFFICIENCY = "First.outlet_pressure", "summary.electrical_efficiency"
LEAST_WORK = {"maximise": "summary.net_power", "vary": {MIDDLE: ["1.5 bar", "15 bar"]}, "workers": 1}
METHODS = pytest.mark.parametrize("method", ["local", "global"])


@METHODS
def test_the_best_intercooler_pressure_is_the_geometric_mean(method):
    study = optimise(two_compressors(), **LEAST_WORK, method=method)
    assert study.converged and study.best.inputs[MIDDLE] == pytest.approx(4e5, rel=2e-3)


@METHODS
def test_the_answer_lies_on_the_right_side_of_a_constraint(method):
    limit = {"First.outlet_temperature": {"at_most": "500 K"}}
    study = optimise(two_compressors(), **LEAST_WORK, constraints=limit, method=method)
    assert study.converged and study.best.outputs["First.outlet_temperature"] <= 500
    assert study.best.inputs[MIDDLE] == pytest.approx(1e5 * (1 + 0.75 * 200 / 300) ** 2.5, rel=1e-3)


@METHODS
def test_failed_cases_are_passed_over_even_at_the_start(method):
    plant = two_compressors()
    plant.set(MIDDLE, "30 bar")  # above the second compressor's outlet
    study = optimise(plant, **LEAST_WORK | {"vary": {MIDDLE: ["0.1 bar", "60 bar"]}}, method=method)
    assert study.history[0].error and study.converged
    assert study.best.inputs[MIDDLE] == pytest.approx(4e5, rel=5e-3)


def test_the_best_may_be_at_the_edge_of_what_solves():
    study = optimise(two_compressors(), minimise="Second.power", vary={MIDDLE: ["2 bar", "40 bar"]}, workers=1)
    assert study.best.inputs[MIDDLE] == pytest.approx(16e5, rel=1e-3)


def test_the_global_method_leaves_a_local_best():
    plant = two_compressors()
    most_work = {"minimise": "summary.net_power", "vary": {MIDDLE: ["1.5 bar", "15 bar"]}, "workers": 1}
    assert optimise(plant, **most_work).best.inputs[MIDDLE] == pytest.approx(1.5e5)
    assert optimise(plant, **most_work, method="global").best.inputs[MIDDLE] == pytest.approx(15e5)


def test_a_whole_number_stays_whole():
    limit = {"Stack.current": {"at_most": "130 A"}}
    goal = {"minimise": "Stack.cells", "vary": {"Stack.cells": [500, 3000]}}
    study = optimise(example("steam-optimisation"), **goal, constraints=limit, workers=1)
    assert study.best.settings == {"Stack.cells": int(8 * 96485.33212 * 0.75 / 3.6 / 130) + 1}


def test_the_example_beats_a_fine_sweep_without_coking():
    plant = example("steam-optimisation")
    study = optimise(plant, workers=1)
    assert study.converged
    water, utilisation = study.best.inputs.values()
    limits = {"Reformer.carbon_activity": 1, "Stack.carbon_activity": 1, "Stack.temperature": 1123.15}
    close = {
        "Water.flow": [water * (1 + k / 200) for k in range(-3, 4)],
        "Stack.fuel_utilisation": [utilisation + k / 1000 for k in range(-3, 4)],
    }
    points = sweep(plant, "Efficiency map", workers=1).points
    points += sweep(plant, "Efficiency map", vary=close, workers=1).points
    allowed = [p for p in points if not p.error and all(p.outputs[path] <= most for path, most in limits.items())]
    assert study.best.outputs[EFFICIENCY] >= max(point.outputs[EFFICIENCY] for point in allowed) - 1e-8
    assert study.best.outputs[EFFICIENCY] < max(point.outputs[EFFICIENCY] or 0 for point in points)
    study.best.apply(plant)
    result = plant.solve()
    assert result.get(EFFICIENCY) == pytest.approx(study.best.outputs[EFFICIENCY], rel=1e-7)
    assert 0.999 < result.get("Reformer.carbon_activity") <= 1 and not result.warnings


def test_with_nothing_acceptable_there_is_no_best_and_the_nearest_is_named():
    limit = {"Heater.outlet_temperature": {"at_least": "1000 K"}}
    duty = {"Heater.duty": [0, 100 * ARGON_CP]}
    study = optimise(argon_heater(), minimise="Heater.duty", vary=duty, constraints=limit, workers=1)
    assert study.best is None and not study.converged
    assert "is 126.8" in study.message and "not at least 726.85 °C" in study.message
    hopeless = optimise(argon_heater(), minimise="Heater.duty", vary={"Heater.duty": [-9e5, -8e5]}, workers=1)
    assert hopeless.best is None and "Heater:" in hopeless.message


def test_a_search_cut_short_is_not_called_converged():
    study = optimise(two_compressors(), **LEAST_WORK, max_solves=4)
    assert len(study.history) == 4 and study.best and not study.converged and "limit" in study.message
    seen = []
    study = optimise(two_compressors(), **LEAST_WORK, progress=lambda *_: seen.append(1), cancelled=lambda: bool(seen))
    assert len(study.history) == 1 and "cancelled" in study.message


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"minimise": "First.power"}, "one result"),
        ({"vary": {MIDDLE: ["2 bar", "2 bar"]}}, "the same"),
        ({"vary": {"First.efficiency": [0.5, 1.2]}}, "at most 1"),
        ({"constraints": {"First.power": {"below": 1}}}, "unknown key 'below'"),
        ({"constraints": {"First.power": {"at_least": 2, "at_most": 1}}}, "lower limit"),
        ({"method": "globl"}, "Did you mean 'global'"),
    ],
)
def test_a_malformed_optimisation_is_refused(change, words):
    with pytest.raises(ZirconiaError, match=words):
        optimise(two_compressors(), **LEAST_WORK | change)
