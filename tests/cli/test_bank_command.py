import json
import shlex

import pytest
from CoolProp.CoolProp import PropsSI
from plants import DATA

from zirconia.cli import main


@pytest.fixture
def run(capsys):
    def run(line, *paths):
        return main([*shlex.split(line), *map(str, paths)]), *capsys.readouterr()

    return run


def test_a_name_shows_the_record_with_its_sources(run):
    status, out, _ = run("bank carbon dioxide")
    assert status == 0
    assert "124-38-9" in out
    assert "ATcT" in out
    data = json.loads(run("bank CO2 --json")[1])
    assert data["gibbs_energy_of_formation"] == pytest.approx(-394.39e3, abs=100)  # JANAF


def test_part_of_a_name_lists_matches_and_a_mixture_its_parts(run):
    assert {"ethanol", "dimethyl ether"} == {hit["id"] for hit in json.loads(run("bank C2H6O --json")[1])[:2]}
    assert "Ekofisk gas" in run("bank --group mixture")[1]
    assert json.loads(run("bank lpg --json")[1])["mass_fractions"] == pytest.approx({"C3H8": 0.6, "n-butane": 0.4})


def test_methods_are_compared_at_a_temperature(run):
    values = json.loads(run("bank toluene --temperature '80 degC' --property vapour-pressure --json")[1])["values"]
    assert {"wagner", "antoine", "lee-kesler"} <= {row["method"] for row in values}
    assert all(row["value"] == pytest.approx(PropsSI("P", "T", 353.15, "Q", 0, "Toluene"), rel=0.04) for row in values)


def test_a_copy_is_edited_added_used_replaced_and_deleted(run, tmp_path):
    file, entry = tmp_path / "entry.json", json.loads(run("bank toluene --entry")[1]) | {"name": "Solvent"}
    file.write_text(json.dumps(entry))
    assert run("bank --add", file)[0] == 0
    assert json.loads(run("props solvent -P '1 atm' -Q 0 --json")[1])["temperature"] == pytest.approx(383.8, abs=0.7)
    file.write_text(json.dumps(entry | {"note": "Changed."}))
    assert run("bank --add", file)[0] == 2
    assert run("bank --replace --add", file)[0] == 0
    assert "Changed." in run("bank solvent")[1]
    assert run("bank solvent --delete")[0] == 0
    assert json.loads(run("bank --group own --json")[1]) == []


def test_mixtures_are_imported(run):
    assert json.loads(run("bank --json --import", DATA / "RealGasMix.txt")[1])["added"] == [
        "Wet gas",
        "Test air",
        "Solvent",
    ]
    assert json.loads(run("bank test air --json")[1])["mole_fractions"] == {"N2": 0.79, "O2": 0.21}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("bank metane", "Did you mean"),
        ("bank --delete", "needs a name"),
        ("bank water --delete", "ships with Zirconia"),
        ("bank air --temperature 300", "is a mixture"),
        ("bank water --temperature hot", "--temperature"),
        ("bank graphite --entry", "solid"),
        ("bank --import nowhere.txt", "nowhere.txt: cannot be read"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err
