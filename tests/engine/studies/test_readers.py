"""Whatever a list of cases, a spec, a study or a checkpoint holds, it is read or refused with a ZirconiaError."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from study_plants import DATA, argon_heater, outlet_temperature

from zirconia.bank import ZirconiaError
from zirconia.engine import analyse, optimise, sweep
from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text
from zirconia.engine.studies.case_lists import parse_cases
from zirconia.engine.studies.checkpoint import Checkpoint
from zirconia.engine.studies.sweeps import Sweep

OUT = "Heater.outlet_temperature"
PATHS = ["Heater.duty", OUT, "Feed.flow", "Feed.basis", "Feed.composition", "Feed.composition.Ar", "cold.flows.Ar"]
PATHS += ["summary.net_power", "summary.exergy_efficiency", "Gone.duty", "Heater.out.density", ".", "Feed."]
TEXTS = ["1 kW", "2 kg/s", "400 K", "1,5", "1e999", "nan", "-", "", "mole", "log", "global", "air", "\ud800", "80 %"]
KEYS = st.sampled_from([*PATHS, "from", "to", "points", "spacing", "at_most", "at_least"])
NUMBERS = st.sampled_from([0, 1, 2, 3, -1, 400, 0.5, 1e-320, 1e308, -1e308, 10**400])
VALUES = st.recursive(
    st.none() | st.booleans() | NUMBERS | st.sampled_from(TEXTS + PATHS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=5,
)
SPEC = {"name": "A", "vary": "Heater.duty", "between": [0, "9 kW"], "target": OUT, "equals": 400, "enabled": True}
RANGE = {"from": 1, "to": 2, "points": 2, "spacing": "log"}
STUDIES = [
    {"type": "sweep", "vary": {"Heater.duty": RANGE, "Feed.flow": [1, 2]}, "outputs": [OUT]},
    {"type": "sweep", "cases": [{"Heater.duty": 1, "Feed.basis": "mole"}, {"Heater.duty": 2, "Feed.basis": "mass"}]},
    {"type": "optimisation", "maximise": OUT, "vary": {"Heater.duty": [0, 1]}, "constraints": {OUT: {"at_most": 400}}},
    {"type": "analysis", "return_temperature": 300, "minimum_approach": 5},
]


def damaged(draw, data):
    """A copy with one key or value replaced, at any depth."""
    if not isinstance(data, dict | list) or draw(st.integers(0, 7)) == 7:
        return draw(VALUES)
    place = draw(st.sampled_from(list(data) if isinstance(data, dict) else range(len(data))))
    if isinstance(data, dict) and draw(st.integers(0, 3)) == 3:
        return {draw(KEYS) if key == place else key: value for key, value in data.items()}
    changed = data.copy()
    changed[place] = damaged(draw, data[place])
    return changed


def opened(**parts):
    """None if the file is refused. One that is read can be saved and read again."""
    try:
        plant = from_text(json.dumps(json.loads(project_text(argon_heater())) | parts))
    except ZirconiaError:
        return None
    assert from_text(project_text(plant)) == plant
    return plant


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_spec_is_refused_or_gives_an_honest_solve(data):
    if plant := opened(specs=[damaged(data.draw, SPEC)]):
        result = plant.solve().to_dict()
        json.dumps(result, allow_nan=False)
        assert result["converged"] != bool(result["errors"])
        assert not result["converged"] or all(spec["met"] for spec in result.get("specs", {}).values())


@settings(max_examples=300)
@given(st.sampled_from(STUDIES), st.data())
def test_a_damaged_study_is_refused_or_runs(entry, data):
    run = {
        "sweep": lambda plant: sweep(plant, workers=1),
        "optimisation": lambda plant: optimise(plant, max_solves=12, workers=1),
        "analysis": analyse,
    }[entry["type"]]
    if plant := opened(studies=[damaged(data.draw, {"name": "A"} | entry)]):
        with contextlib.suppress(ZirconiaError):
            json.dumps(run(plant).to_dict(), allow_nan=False)


HEADINGS = st.sampled_from([*PATHS[:6], "Heater.duty (kW)", "Feed.flow [kg/h]", "Feed.flow (", "Case", "", '"'])
CELLS = st.sampled_from(["1", "2.5", *TEXTS]) | st.text(max_size=3)


@settings(max_examples=200)
@given(st.lists(HEADINGS, min_size=1, max_size=3), st.sampled_from(",;\t"), st.data())
def test_a_damaged_list_of_cases_is_refused_or_runs(headings, delimiter, data):
    row = st.lists(st.just("1") | CELLS, min_size=len(headings), max_size=len(headings) + 1)
    text = "\n".join(map(delimiter.join, [headings, *data.draw(st.lists(row, max_size=3))]))
    with contextlib.suppress(ZirconiaError):
        assert sweep(argon_heater(), cases=parse_cases(argon_heater(), text), workers=1).complete


@settings(max_examples=100)
@given(st.integers(0, 400), st.integers(0, 3), st.binary(max_size=3) | st.sampled_from([b"7", b"-", b"e9", b"\n"]))
def test_a_damaged_checkpoint_is_refused_or_gives_the_right_numbers(tmp_path_factory, place, cut, patch):
    path, duties = tmp_path_factory.mktemp("sweep") / "a.jsonl", [1000, 2000, 3000, 4000]
    options = {"vary": {"Heater.duty": duties}, "outputs": [OUT], "workers": 1, "checkpoint": path}
    sweep(argon_heater(), **options)
    whole = path.read_bytes()
    place %= len(whole)
    path.write_bytes(whole[:place] + patch + whole[place + cut :])
    try:
        study = sweep(argon_heater(), **options)
    except ZirconiaError:
        assert place <= whole.index(b"\n")
    else:
        assert study.column(OUT) == pytest.approx([outlet_temperature(duty) for duty in duties], rel=1e-4)


def test_the_sample_checkpoint_is_read(tmp_path):
    text = (DATA / "sweep-checkpoint-1.jsonl").read_text()
    study = Sweep(argon_heater(), {"name": "A", "vary": {"Heater.duty": [1000, -1e6]}, "outputs": [OUT]})
    checkpoint = Checkpoint(tmp_path / "a.jsonl", study._job, study._tasks)
    checkpoint._sweep = json.loads(text.partition("\n")[0])["sweep"]  # which changes with Zirconia's version
    (tmp_path / "a.jsonl").write_text(text)
    solved, failed = checkpoint.open()
    checkpoint.close(finished=False)
    assert solved.outputs == pytest.approx([outlet_temperature(1000)], rel=1e-4) and "below 10 K" in failed.error
