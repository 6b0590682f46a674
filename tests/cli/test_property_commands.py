import csv
import io
import json
import shlex

import pytest

from zirconia.bank.fluid_state import properties
from zirconia.cli import main
from zirconia.engine import Flowsheet
from zirconia.engine.binary_parameters import set_binary_parameter


@pytest.fixture
def run(capsys):
    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run


def test_props_prints_a_table_or_the_dictionary(run):
    line = "props propane --temperature '0 degC' --vapour-fraction 0 --datum iir"
    status, out, _ = run(f"{line} --per mass")
    assert status == 0
    assert ["Enthalpy", "kJ/kg", "200"] in [row.split()[:3] for row in out.splitlines()]
    assert (
        json.loads(run(f"{line} --json")[1])
        == properties("propane", datum="iir", temperature=273.15, vapour_fraction=0).to_dict()
    )


@pytest.mark.parametrize(
    "fluid",
    ["CH4=0.9 C2H6=0.1", "CH4=9,C2H6=1", "'CH4=0,9; C2H6=0,1'", "'CH4=90 % C2H6=10 %'", """'{"CH4": 9, "C2H6": 1}'"""],
)
def test_amounts_are_read_however_they_are_parted(run, fluid):
    data = json.loads(run(f"props {fluid} -P 5e6 --enthalpy -7.6e4 --json")[1])
    assert data["composition"] == pytest.approx({"CH4": 0.9, "C2H6": 0.1})


def test_models_stand_side_by_side_and_one_may_fail(run):
    status, out, err = run("props N2 -T 298.15 --enthalpy 0 --model ideal-gas --model lee-kesler --json")
    assert (status, json.loads(out)["ideal-gas"]) == (0, None)
    assert "any pressure" in err
    assert len(json.loads(run("props air -T 300 -P 1e5 --model all --json")[1])) == 8


def test_an_isobar_as_csv(run):
    out = run("props water -P '1 atm' -T '80..120 degC' --step '40 K' --csv")[1]
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [float(row["Temperature (°C)"]) for row in rows] == pytest.approx([80, 99.974, 99.974, 120], abs=1e-3)


def test_a_saturation_table_by_pressure_and_by_default(run):
    rows = json.loads(run("saturation water -P '1..10 bar' --points 2 --json")[1])["rows"]
    assert [row["vapour"]["temperature"] for row in rows] == pytest.approx([372.756, 453.028], abs=1e-3)
    status, out, err = run("saturation R290")
    assert (status, err) == (0, "")
    assert len(out.splitlines()) > 15
    assert len(json.loads(run("saturation R290 -T -40..0degC --step 10 --json")[1])["rows"]) == 5


def test_a_project_lends_its_binary_parameters(run, tmp_path):
    plant = Flowsheet()
    set_binary_parameter(plant, "lee-kesler", "C3H8", "n-butane", 0.1)
    plant.save(tmp_path / "own.zflow")
    line = "props C3H8=1 n-butane=1 -T 280 -Q 0 --json"
    bank, own = (
        json.loads(run(words)[1])["pressure"] for words in (line, f"{line} --project '{tmp_path / 'own.zflow'}'")
    )
    assert own > 1.1 * bank


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("props propan -T 300 -P 1e5", "propane"),
        ("props propane -T 300", "exactly two"),
        ("props CH4=1 CH4=2 -T 300 -P 1e5", "twice"),
        ("props CH4=1 N2 -T 300 -P 1e5", "COMPOUND=AMOUNT"),
        ("props propane -T 300..400 -P 1e5..2e5", "one as a range"),
        ("props propane -T 300..400 -P 1e5 --step 1e-6", "2000 points"),
        ("props propane -T 300 -P 1e5 --method vapour_pressure=guess", "unknown method"),
        ("saturation propane -T 400..500", "critical point"),
        ("saturation propane -T '1..2 bar'", "not a unit of temperature"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err
