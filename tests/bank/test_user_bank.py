"""The user's own compounds and mixtures, the file that keeps them, and projects that carry them."""

import json
import shutil

import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import DATA, build, feed, solved

from zirconia.bank import ZirconiaError, compound, compounds, properties
from zirconia.bank.catalogue import Catalogue
from zirconia.bank.entries import compound_entry, entry_compound
from zirconia.bank.shipped import shipped_compound, shipped_ids
from zirconia.bank.user_bank import delete_user_entry, dense_fluid_fit, save_user_compound, save_user_mixture
from zirconia.bank.user_file import read_user_bank, user_bank_path
from zirconia.engine import load

SAMPLE = json.loads((DATA / "bank-1.json").read_text(encoding="utf-8"))
HEPTANE = SAMPLE["compounds"][0]


@pytest.fixture
def bank():
    return shutil.copy(DATA / "bank-1.json", user_bank_path())


def test_a_version_1_bank_opens(bank):
    assert compounds()[-2:] == ["My heptane", "Light cut"]
    assert compound("mh7").critical_pressure == 27.4e5
    assert properties("site gas", temperature=300, pressure=1e5).composition["N2"] == pytest.approx(0.04)
    assert properties("Test fuel", temperature=300, pressure=1e5).phase == "liquid"
    assert dense_fluid_fit(compound("n-dodecane")) == SAMPLE["dense_fluid_fits"][0]["fit"]


def test_a_few_constants_make_a_compound_that_behaves_as_the_real_one():
    save_user_compound(HEPTANE)
    state = properties("My heptane", pressure=2e5, vapour_fraction=0)
    assert state.temperature == pytest.approx(PropsSI("T", "P", 2e5, "Q", 0, "Heptane"), abs=0.7)
    for name, key, error in (("density", "D", 0.03), ("cp", "Cpmolar", 0.03), ("surface_tension", "I", 0.06)):
        assert getattr(state, name) == pytest.approx(PropsSI(key, "P", 2e5, "Q", 0, "Heptane"), rel=error)
    assert compound("My heptane").is_estimated("acentric_factor")
    assert compound("C7H16").id == "n-heptane"


def test_an_entry_is_edited_renamed_and_deleted(bank):
    save_user_compound(HEPTANE | {"critical_pressure": "28 bar"}, replacing="My heptane")
    assert compound("MH7").critical_pressure == 28e5
    save_user_compound(HEPTANE | {"name": "Solvent"}, replacing="My heptane")
    assert "Solvent" in properties("Test fuel", temperature=300, pressure=1e5).composition
    delete_user_entry("test fuel")
    delete_user_entry("Solvent")
    assert compounds()[-2:] == ["C(s)", "Light cut"]
    assert read_user_bank().dense_fluid_fits == tuple(SAMPLE["dense_fluid_fits"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: save_user_compound(HEPTANE), "taken by your compound"),
        (lambda: save_user_compound(HEPTANE | {"name": "Methane"}, "My heptane"), "taken by the bank's CH4"),
        (lambda: save_user_mixture({"name": "Air", "composition": {"N2": 1}}), "taken by a mixture"),
        (lambda: save_user_mixture({"name": "X", "composition": {"CH4": 1, "methane": 1}}), "listed twice"),
        (lambda: save_user_mixture({"name": "X", "composition": {"CH4": -1}}, "Site gas"), "negative"),
        (lambda: delete_user_entry("Light cut"), "part of your mixture 'Test fuel'"),
        (lambda: delete_user_entry("toluene"), "ships with Zirconia"),
    ],
)
def test_a_refused_change_leaves_the_file_as_it_was(bank, change, message):
    with pytest.raises(ZirconiaError, match=message):
        change()
    assert bank.read_bytes() == (DATA / "bank-1.json").read_bytes()


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"critical_pressure": 27.4}, "A bare number is in Pa"),
        ({"boiling_point": 98.4}, "contradict"),
        ({"boiling_point": "600 K"}, "below the critical"),
        ({"enthalpy_of_formation": -187.8}, "A bare number is in J/mol"),
        ({"molar_mass": "86 g/mol"}, "the formula gives"),
        ({"formula": "C7(H2)8"}, "without brackets"),
        ({"heat_capacity": {"points": [[300, 1.66], [500, 2.52]]}}, "Check the unit"),
        ({"gibbs_energy_of_formation": 8e3}, "give one of"),
        ({"critcal_volume": 4e-4}, "Did you mean 'critical_volume'"),
        (
            {
                "fits": {
                    "vapour_pressure": [HEPTANE["fits"]["vapour_pressure"][0] | {"coefficients": [4.02, 1264, -56.7]}]
                }
            },
            "in Pa",
        ),
    ],
)
def test_a_slip_in_an_entry_is_refused_with_its_cause(slip, message):
    with pytest.raises(ZirconiaError, match=message):
        entry_compound(HEPTANE | slip)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:300], "not valid JSON"),
        (lambda text: "", "empty"),
        (lambda text: text.replace('"version": 1', '"version": 2', 1), "newer Zirconia"),
        (lambda text: text.replace('"name": "Site gas", ', ""), "mixtures, entry 1"),
    ],
)
def test_a_damaged_file_is_named_and_never_overwritten_and_the_shipped_bank_still_works(bank, damage, message):
    text = damage(bank.read_text(encoding="utf-8"))
    bank.write_text(text, encoding="utf-8")
    with pytest.raises(ZirconiaError, match=f"bank.json.*{message}"):
        save_user_mixture({"name": "New", "composition": {"CH4": 1}})
    assert bank.read_text(encoding="utf-8") == text
    assert properties("biogas", temperature=300, pressure=1e5).phase == "vapour"


def test_one_spoilt_entry_does_not_stop_the_others_and_is_kept(bank):
    bank.write_text(bank.read_text(encoding="utf-8").replace("27.4 bar", "oops"), encoding="utf-8")
    with pytest.raises(ZirconiaError, match=r"My heptane.*critical_pressure"):
        compound("My heptane")
    delete_user_entry("Site gas")
    assert compound("Light cut").boiling_point == pytest.approx(480)
    assert "oops" in bank.read_text(encoding="utf-8")


def test_any_compound_of_the_bank_can_be_copied_as_a_start():
    for found in map(shipped_compound, list(shipped_ids())[:-1]):
        copy = entry_compound(compound_entry(found))
        assert (copy.ideal_gas(700), copy.fits) == (found.ideal_gas(700), found.fits)


@settings(max_examples=300)
@given(
    st.sampled_from([*HEPTANE, "acentric_factor", "sources", "cas", "liquid_density", "dense_fluid"]),
    st.recursive(
        st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.dictionaries(st.sampled_from(["points", "range", "series", "polynomial", "vapour_pressure"]), inner)
        ),
        max_leaves=8,
    ),
)
def test_any_value_under_any_key_gives_a_compound_or_our_error(key, value):
    try:
        found = entry_compound(HEPTANE | {key: value})
    except ZirconiaError:
        return
    assert found.ideal_gas(500)[0] > 0


def test_a_project_carries_what_it_uses_to_a_machine_with_other_data(bank, tmp_path, monkeypatch):
    blocks = {"Fuel": feed("Test fuel"), "Boiler": ("heater", {"outlet_temperature": 600})}
    plant = build(blocks, "Fuel > Boiler")
    here = solved(plant).to_dict()
    plant.save(tmp_path / "plant.zflow")
    saved = json.loads((tmp_path / "plant.zflow").read_text(encoding="utf-8"))
    assert {entry["name"] for entry in saved["compounds"] + saved["mixtures"]} == {
        "Test fuel",
        "My heptane",
        "Light cut",
    }

    monkeypatch.setenv("ZIRCONIA_HOME", str(tmp_path / "colleague"))
    assert solved(load(tmp_path / "plant.zflow")).to_dict() == here
    save_user_compound(HEPTANE | {"critical_pressure": "30 bar"})
    assert solved(load(tmp_path / "plant.zflow")).to_dict() == here


def test_a_project_cannot_redefine_a_compound_that_the_reactors_rely_on():
    with pytest.raises(ZirconiaError, match="cannot be replaced"):
        Catalogue([HEPTANE | {"name": "water"}]).check()
