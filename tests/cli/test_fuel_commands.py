import json

import pytest
from estimation_data import DATA, pvt_text

from zirconia.bank import compound
from zirconia.bank.estimation.fractions import fraction
from zirconia.cli import main

CUT = ["fraction", "--boiling-point", "480 K", "--specific-gravity", "0,92"]


@pytest.fixture
def as_json(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def table(tmp_path):
    (tmp_path / "pvt.csv").write_text(pvt_text(), encoding="utf-8")
    return tmp_path / "pvt.csv"


def test_fraction_prints_what_the_function_returns(as_json, capsys):
    assert as_json(*CUT, "-T", "320") == fraction(480, specific_gravity=0.92, temperature=320).to_dict()
    assert main([*CUT, "--units", "US"]) == 0
    printed = capsys.readouterr().out
    assert "404.33  °F" in printed and "needs the elemental analysis" in printed


def test_fraction_splits_a_curve(as_json):
    found = as_json("fraction", "--curve", DATA / "diesel-d86.csv", "--kind", "D86", "--cuts", 12, "--api-gravity", 38)
    assert len(found["cuts"]) == 12
    assert found["specific_gravity"] == pytest.approx(141.5 / 169.5)


def test_a_fraction_and_an_estimate_can_be_added_to_the_bank(as_json):
    found = as_json(*CUT, "--analysis", "C=88", "H=12", "--method", "molar_mass=tsonopoulos", "--add-to-bank", "cut")
    assert compound("cut").molar_mass == pytest.approx(found["molar_mass"], rel=1e-5)
    found = as_json("estimate", "--lydersen", "CH3:2; CH2:8", "--boiling-point", 447.3, "--add-to-bank", "mine")
    assert compound("mine").critical_temperature == found["critical_temperature"] == pytest.approx(615.2682)


def test_a_wide_cut_and_a_smiles_can_be_added_to_the_bank(as_json):
    curve = ("--curve", DATA / "diesel-d86.csv", "--specific-gravity", 0.835, "--analysis", "C=86", "H=14")
    found = as_json("fraction", *curve, "--add-to-bank", "my diesel")
    assert compound("my diesel 1").boiling_point == pytest.approx(found["cuts"][0]["boiling_point"], rel=1e-5)
    as_json("estimate", "--smiles", "CCCCC(CC)CCCCCCC", "--add-to-bank", "mine")
    assert compound("mine").formula == "C14H30"


def test_blend_takes_own_values_for_a_component(as_json):
    known = ("toluene.viscosity=1 cP", "1,2,4-trimethylbenzene.viscosity=4 cP")
    found = as_json("blend", "toluene=0.5", "1,2,4-trimethylbenzene=50%", "--known", *known)
    assert found["viscosity"] == pytest.approx(2e-3)


def test_conductivity_compares_the_methods_or_gives_one(as_json):
    assert as_json("conductivity", "CCCCCCC", "-T", 300, "--method", "arikol")["conductivity"] == pytest.approx(
        0.121135, rel=1e-5
    )
    assert {"arikol", "sato-riedel"} < as_json("conductivity", "n-heptane")["methods"].keys()


def test_lir_fits_keeps_and_recalls(as_json, table):
    state = ("-T", "70 degC", "-P", "50 MPa")
    found = as_json("lir", table, "--compound", "n-dodecane", "--keep", *state)
    assert found["thermal_pressure_coefficient"] == pytest.approx(0.951059e6, rel=1e-4)
    assert as_json("lir", "--compound", "n-dodecane", *state) == found
    assert as_json("lir", "--compound", "n-dodecane", "--model", "lir2", "--table")["model"] == "LIR2"


def test_one_isotherm_gives_its_line_but_no_fit(as_json, table, capsys):
    table.write_text(pvt_text(keep=lambda row: row["T_K"] == 343.15), encoding="utf-8")
    (line,) = as_json("lir", table, "--compound", "n-dodecane", "--isotherms")["isotherms"]
    assert line["r_squared"] == pytest.approx(0.998469, rel=1e-5)
    assert main(["lir", str(table), "--molar-mass", "170.33 g/mol"]) == 2
    assert "single isotherm" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        ["estimate", "tetralin"],
        ["estimate", "--groups"],
        ["blend", "benzene=1", "--components"],
        ["conductivity", "CCCCC"],
    ],
)
def test_each_command_prints_a_table(words, capsys):
    assert main(words) == 0
    assert len(capsys.readouterr().out.splitlines()) > 8


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fraction"], "give --boiling-point"),
        ([*CUT, "--analysis", "C86"], "NAME=VALUE"),
        ([*CUT, "--add-to-bank", "cut"], "analysis"),
        (["estimate"], "name a compound"),
        (["blend", "benzene=0.5"], "add up to 0.5"),
        (["conductivity", "toluene", "--method", "arikol"], "has a ring"),
        (["lir", "absent.csv"], "absent.csv: cannot be read"),
        (["lir", "--compound", "toluene"], "no fit is kept"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(words, message, capsys):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
