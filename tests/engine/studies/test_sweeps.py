import itertools
import json
import shutil

import numpy as np
import pytest
from study_plants import DATA, argon_heater, example, outlet_temperature, reference

from zirconia.bank import ZirconiaError
from zirconia.bank.user_bank import save_user_mixture
from zirconia.engine import Flowsheet, load, sweep
from zirconia.engine.studies.case_lists import parse_cases

OUT = "Heater.outlet_temperature"
DUTIES = {"Heater.duty": {"from": "0 kW", "to": "9 kW", "points": 10}}


def run(plant=None, **options):
    return sweep(plant or argon_heater(), **{"outputs": [OUT], "workers": 1} | options)


def stop_after(count):
    seen = []
    return {"progress": lambda done, total: seen.append(done), "cancelled": lambda: len(seen) >= count}


@pytest.fixture
def solves(monkeypatch):
    """The duty of each solve, and that of the result it started from."""
    calls, solve = [], Flowsheet.solve

    def spy(plant, start=None, **options):
        result = solve(plant, start=start, **options)
        calls.append((result.blocks.get("Heater", {}).get("duty"), start and start.get("Heater.duty")))
        return result

    monkeypatch.setattr(Flowsheet, "solve", spy)
    return calls


def test_a_grid_gives_each_point_in_order_and_leaves_the_plant_alone():
    plant = argon_heater()
    study = run(plant, vary={"Heater.duty": np.linspace(0, 2000, 3), "Feed.flow": ["3.6 kmol/h", "7.2 kmol/h"]})
    expected = [outlet_temperature(duty, flow) for duty, flow in itertools.product((0, 1000, 2000), (1, 2))]
    assert study.column(OUT) == pytest.approx(expected, rel=1e-4)
    assert study.column("Feed.flow") == pytest.approx([1, 2] * 3) and plant == argon_heater()


def test_a_logarithmic_range_has_equal_ratios():
    study = run(vary={"Feed.flow": {"from": 1, "to": 100, "points": 3, "spacing": "log"}})
    assert study.column("Feed.flow") == pytest.approx([1, 10, 100])


def test_each_point_starts_from_its_nearest_solved_neighbour(solves):
    run(cases=[{"Heater.duty": duty} for duty in (0, 900, 100, 1000, 470, 130, 880)])
    assert solves[0][1] is None
    for k, (duty, start) in enumerate(solves[1:], start=1):
        assert start == min((earlier for earlier, _ in solves[:k]), key=lambda earlier: abs(earlier - duty))


def test_a_failed_point_keeps_its_reason_and_the_rest_go_on():
    study = run(cases=[{"Heater.duty": q, "Feed.flow": n} for q, n in ((0, 1), (-1e5, 1), (0, -1), (1000, 1))])
    assert study.complete and study.failed == 2
    assert "Heater" in study.points[1].error and "at least 0" in study.points[2].error
    assert study.column(OUT) == [pytest.approx(300), None, None, pytest.approx(outlet_temperature(1000), rel=1e-4)]
    assert "FAILED" in study.table().to_text()


def test_a_point_is_the_same_as_a_cold_solve_of_its_case_with_specs_and_all():
    plant, outputs = example("design-specs"), ["Air.flow", "summary.exergy_efficiency"]
    point = run(plant, vary={"Recycle split.fraction": [0.6, 0.7]}, outputs=outputs).points[1]
    point.apply(plant)
    assert plant.solve().get("Air.flow") == pytest.approx(point.outputs["Air.flow"], rel=1e-6)
    assert 0.5 < point.outputs["summary.exergy_efficiency"] < 0.7


def test_a_choice_can_be_swept():
    plant = reference()
    plant.set("Fuel heater.ua", "14 W/K")
    study = run(plant, vary={"Fuel heater.arrangement": ["counter", "parallel"]}, outputs=["Fuel heater.duty"])
    counter, parallel = study.column("Fuel heater.duty")
    assert parallel < counter


@pytest.mark.parametrize("own", [True, False])
def test_an_interrupted_sweep_goes_on_without_solving_anything_twice(own, tmp_path, user_folder, solves):
    checkpoint = own or tmp_path / "sweep.jsonl"
    first = run(vary=DUTIES, checkpoint=checkpoint, **stop_after(4))
    assert first.done == 4 and not first.complete and first.to_dict()["points"][-1] is None
    (file,) = (user_folder if own else tmp_path).rglob("*.jsonl")
    with open(file, "ab") as stream:
        stream.write(b"\n[7, [4")  # as a power cut would leave it
    second = run(vary=DUTIES, checkpoint=checkpoint)
    assert len(solves) == 10 and file.exists() != own
    assert second.column(OUT) == pytest.approx([outlet_temperature(1000 * k) for k in range(10)], rel=1e-4)


def test_loading_a_case_does_not_stop_a_sweep_from_resuming():
    plant = argon_heater()
    run(plant, vary=DUTIES, checkpoint=True, **stop_after(4)).points[2].apply(plant)
    assert run(plant, vary=DUTIES, checkpoint=True).resumed == 4


def test_a_swept_mixture_of_the_users_travels_with_the_cases_and_a_change_to_it_starts_afresh(tmp_path, monkeypatch):
    save_user_mixture({"name": "Shield gas", "composition": {"Ar": 1, "He": 1}})
    options = {"vary": {"Feed.composition": ["air", "air", "Shield gas"]}, "outputs": ["cold.molar_mass"]}
    run(**options, checkpoint=True, **stop_after(1))
    save_user_mixture({"name": "Shield gas", "composition": {"He": 1}}, replacing="Shield gas")
    study = run(**options, checkpoint=True, **stop_after(1))
    assert study.resumed == 0
    monkeypatch.setenv("ZIRCONIA_HOME", str(tmp_path))  # as on another machine
    study.run(workers=1)
    assert study.column("cold.molar_mass")[2] == pytest.approx(4.0026e-3, rel=1e-4)


def test_a_changed_plant_never_takes_the_old_points(tmp_path):
    for checkpoint in (True, tmp_path / "sweep.jsonl"):
        run(vary=DUTIES, checkpoint=checkpoint, **stop_after(4))
    plant = argon_heater()
    plant.set("Feed.flow", 2)
    assert run(plant, vary=DUTIES, checkpoint=True).resumed == 0
    with pytest.raises(ZirconiaError, match="another plant"):
        run(plant, vary=DUTIES, checkpoint=tmp_path / "sweep.jsonl")


@pytest.mark.parametrize(
    ("change", "words"), [({"version": 2}, "newer"), ({"format": "x"}, "not a sweep"), ({}, "another")]
)
def test_a_file_that_is_not_this_sweeps_checkpoint_is_left_untouched(change, words, tmp_path):
    path = shutil.copy(DATA / "sweep-checkpoint-1.jsonl", tmp_path / "a.jsonl")
    head, *rest = path.read_text().split("\n")
    path.write_text(text := "\n".join([json.dumps(json.loads(head) | change), *rest]))
    with pytest.raises(ZirconiaError, match=words):
        run(vary=DUTIES, checkpoint=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Heater.duty (kW),Feed.temperature (°C)\n1.5,25\n2,30\n", "utf-8"),
        ("My cases\r\n\r\nCase;heater.DUTY [kW];Feed.temperature [°C]\r\nA;1,5;25\r\nB;2;30\r\n", "cp1252"),
        ("Heater.duty,Feed.temperature,Remarks\n1500,298.15,as built\n2000,303.15,\n", "utf-8-sig"),
        ("Heater.duty\tFeed.temperature\n1500\t25 degC\n2 kW\t303.15\n", "utf-16"),
    ],
)
def test_cases_come_from_a_csv_as_people_save_it(text, encoding, tmp_path):
    (tmp_path / "fälle.csv").write_bytes(text.encode(encoding))
    study = run(cases=tmp_path / "fälle.csv")
    assert study.column("Heater.duty") == [1500, 2000]
    assert study.column("Feed.temperature") == pytest.approx([298.15, 303.15])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Heater.dutty,Feed.flow\n1,2", "column 1.*Did you mean 'duty'"),
        ("Heater.duty,Feed.flow\n1,2\n3,\n4,5", "line 3, Feed.flow.*missing"),
        ("Heater.duty (K)\n1", "line 2.*not a unit"),
        ("1,2\n3,4", "heading"),
        ("Heater.duty,Flow\n1,2", "column 2"),
        ("Heater.duty,Feed basis\n1,mass", "column 2"),
    ],
)
def test_a_bad_list_of_cases_is_refused_with_its_place(text, words):
    with pytest.raises(ZirconiaError, match=words):
        parse_cases(argon_heater(), text)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no saved sweeps"),
        ({"vary": {"Heater.duty": {"from": 0, "to": 1, "points": 10**12}}}, "at most 100,000"),
        ({"vary": {"Heater.duty": itertools.count()}}, "at most 100,000"),
        ({"vary": {"Heater.duty": [float("nan")]}}, "finite"),
        ({"vary": DUTIES | {OUT: [400]}}, "given together"),
        ({"vary": DUTIES | {"heater.DUTY": [400]}}, "twice"),
        ({"vary": {"Feed.flow": ["1 kg/s", "1 mol/s"]}}, "as molar flows, all as mass"),
        ({"vary": DUTIES, "outputs": ["Heater.power"]}, "unknown result"),
        ({"vary": DUTIES, "workers": 0}, "workers"),
    ],
)
def test_a_sweep_that_cannot_mean_what_it_says_is_refused(options, words):
    with pytest.raises(ZirconiaError, match=words):
        run(**options)


def test_a_parameter_that_a_spec_sets_or_that_is_unused_cannot_be_swept():
    with pytest.raises(ZirconiaError, match="set by the design spec"):
        sweep(example("design-specs"), vary={"Air.flow": [1, 2]})
    with pytest.raises(ZirconiaError, match="changes nothing"):
        sweep(reference(), vary={"Stack.cells": [1, 2]})


def test_a_parameter_that_a_spec_would_replace_cannot_be_swept_or_given_a_second_spec():
    plant = argon_heater()
    plant.specs.append({"vary": "Heater.duty", "between": [0, 9000], "target": "Heater.out.density", "equals": 1})
    with pytest.raises(ZirconiaError, match="given together"):
        run(plant, vary={OUT: [400, 500]})
    plant.specs.append({"vary": OUT, "between": [300, 900], "target": "Heater.duty", "equals": 100})
    assert "given together" in plant.solve().errors[0].message


def test_a_saved_sweep_follows_a_rename_and_outlives_its_block(tmp_path):
    plant = argon_heater()
    plant.studies.append({"name": "Duty", "type": "sweep", "vary": DUTIES, "outputs": [OUT]})
    plant.rename_block("Heater", "Oven")
    plant.save(tmp_path / "a.zflow")
    assert sweep(load(tmp_path / "a.zflow"), workers=1).column("Oven.outlet_temperature")[0] == pytest.approx(300)
    plant.remove("Oven")
    plant.save(tmp_path / "a.zflow")
    with pytest.raises(ZirconiaError, match="Duty: unknown name 'Oven'"):
        sweep(load(tmp_path / "a.zflow"), "duty")
