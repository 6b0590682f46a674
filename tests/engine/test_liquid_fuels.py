"""A fraction in a plant: pumped, evaporated, reformed and burnt."""

import cantera
import pytest
from estimation_data import DATA
from plants import AIR, feed, solved

from zirconia.bank import ZirconiaError, compound, estimate_compound, fraction, wide_cut
from zirconia.bank.catalogue import Catalogue
from zirconia.bank.estimation.pseudo_compound import fraction_compound
from zirconia.engine import Flowsheet, load
from zirconia.engine.gallery import example_path

LIGHT = {"name": "Light cut", "boiling_point": "480 K", "specific_gravity": 0.82, "analysis": {"C": 86, "H": 14}}
COAL = {"name": "Coal cut", "boiling_point": 620, "analysis": {"C": 87.5, "H": 8.6, "S": 0.5, "N": 1, "O": 2.4}}


def plant_of(entries, blocks, *links, mixtures=()):
    plant = Flowsheet()
    plant.compounds, plant.mixtures = list(entries), list(mixtures)
    for name, (kind, parameters) in blocks.items():
        plant.add(name, kind, parameters)
    for source, target in links:
        plant.connect(source, target, source)
    return plant


def atoms_in(plant, *streams):
    catalogue, totals = Catalogue(plant.compounds), {}
    for stream in streams:
        for name, flow in stream["flows"].items():
            for element, count in catalogue.compound(name).atoms.items():
                totals[element] = totals.get(element, 0) + count * flow
    return {element: total for element, total in totals.items() if total}


def enthalpy_in(*streams):
    return sum(stream["enthalpy"] * stream["molar_flow"] for stream in streams)


@pytest.fixture(params=["one cut", "ten cuts"])
def diesel_plant(request):
    plant = load(example_path("diesel-plant"))
    if request.param == "ten cuts":
        whole = wide_cut(DATA / "diesel-d86.csv", kind="d86", specific_gravity=0.835, analysis={"C": 86.2, "H": 13.8})
        whole.add_to(plant, "Pump diesel")
        plant.set("Diesel.composition", "Pump diesel")
    return plant


def test_the_diesel_plant_conserves_atoms_and_energy(diesel_plant):
    result = solved(diesel_plant).to_dict()
    streams, blocks = result["streams"], result["blocks"]
    feeds, exhaust = [streams[name] for name in ("diesel", "water", "air")], streams["exhaust"]
    assert atoms_in(diesel_plant, exhaust) == pytest.approx(atoms_in(diesel_plant, *feeds), rel=1e-8)
    assert exhaust["flows"]["CO2"] == pytest.approx(20 / 3600 * 0.862 / 0.0120107, rel=1e-6)
    work = blocks["Stack"]["power"] - sum(blocks[name]["power"] for name in ("Blower", "Fuel pump", "Water pump"))
    assert enthalpy_in(*feeds) - enthalpy_in(exhaust) == pytest.approx(work + 3000, rel=1e-6)
    assert result["summary"]["fuel_lhv"] / (20 / 3600) == pytest.approx(42.9e6, rel=0.01)  # any diesel's, per kg
    assert streams["diesel"]["density"] == pytest.approx(829, rel=0.02)
    assert streams["fuel vapour"]["vapour_fraction"] == 1


def test_the_example_solves_without_a_warning_to_canteras_reformate():
    result = solved(load(example_path("diesel-plant"))).to_dict()
    reformate, gas = result["streams"]["reformate"], cantera.Solution("gri30.yaml", transport_model=None)
    names = ["H2", "H2O", "CO", "CO2", "CH4", "N2"]
    x = [reformate["flows"][name] / reformate["molar_flow"] for name in names]
    gas.TPX = reformate["temperature"], reformate["pressure"], dict(zip(names, x, strict=True))
    gas.equilibrate("TP")
    assert sum(x) == pytest.approx(1)
    assert x == pytest.approx(gas[names].X, abs=1e-3)
    assert result["warnings"] == []


@pytest.mark.parametrize("entry", [LIGHT, COAL], ids=["light", "coal"])
def test_a_cut_is_pumped_and_boils_as_its_estimates_say(entry):
    estimates = fraction(**{key: value for key, value in entry.items() if key != "name"}).to_dict()
    blocks = {
        "Fuel": feed({entry["name"]: 1}, pressure=5e4),
        "Pump": ("pump", {"outlet_pressure": 101325, "efficiency": 1}),
        "Heater": ("heater", {"vapour_fraction": 0}),
        "Boiler": ("heater", {"vapour_fraction": 1}),
    }
    links = ("Fuel.out", "Pump.in"), ("Pump.out", "Heater.in"), ("Heater.out", "Boiler.in")
    result = solved(plant_of([entry], blocks, *links)).to_dict()
    assert result["blocks"]["Pump"]["power"] == pytest.approx(
        51325 * estimates["molar_mass"] / estimates["density"], rel=0.01
    )
    assert result["streams"]["Heater.out"]["temperature"] == pytest.approx(estimates["boiling_point"], abs=1)
    assert result["blocks"]["Boiler"]["duty"] == pytest.approx(88.94 * estimates["boiling_point"] - 1500, rel=0.04)


@pytest.mark.parametrize("entry", [LIGHT, COAL], ids=["light", "coal"])
def test_a_burnt_cut_gives_its_heat_of_combustion(entry):
    own = fraction_compound(entry)
    blocks = {
        "Fuel": feed({entry["name"]: 1}),
        "Air": feed(AIR, 150),
        "Burner": ("burner", {"outlet_temperature": 298.15}),
    }
    blocks["Flue"] = ("fluid_point", {})
    plant = plant_of([entry], blocks, ("Fuel.out", "Burner.fuel"), ("Air.out", "Burner.air"), ("Burner.out", "Flue.in"))
    result = solved(plant).to_dict()
    flue, feeds = result["streams"]["Burner.out"], [result["streams"][name] for name in ("Fuel.out", "Air.out")]
    assert atoms_in(plant, flue) == pytest.approx(atoms_in(plant, *feeds), rel=1e-8)
    steam = flue["flows"]["H2O"] - flue["molar_flow"] * (1 - flue["vapour_fraction"])
    gross = fraction(**{key: value for key, value in entry.items() if key != "name"})["heat_of_combustion"].value
    assert 44004 * steam - result["blocks"]["Burner"]["duty"] == pytest.approx(gross, rel=0.005)
    assert flue["mass_flow"] == pytest.approx(own.molar_mass + feeds[1]["mass_flow"])


@pytest.mark.parametrize(("name", "gravity"), [("n-heptane", 0.688), ("toluene", 0.872), ("tetralin", 0.975)])
def test_a_cuts_heat_capacity_holds_to_a_flames_temperature(name, gravity):
    real = compound(name)
    carbon = 100 * real.atoms["C"] * 0.0120107 / real.molar_mass
    known = {"boiling_point": real.boiling_point, "specific_gravity": gravity, "molar_mass": real.molar_mass}
    own = fraction_compound({"name": "cut", "analysis": {"C": carbon, "H": 100 - carbon}, **known})
    assert own.atoms == pytest.approx(real.atoms)
    for T in (300, 600, 1000, 1500, 2500):
        assert own.ideal_gas(T)[0] == pytest.approx(real.ideal_gas(T)[0], rel=0.1)
    assert own.standard_entropy == pytest.approx(real.standard_entropy, rel=0.15)


def test_known_critical_constants_are_kept():
    own = fraction_compound(LIGHT | {"critical_temperature": "400 degC", "critical_pressure": "21 bar"})
    assert (own.critical_temperature, own.critical_pressure) == pytest.approx((673.15, 21e5))


def test_a_cut_without_an_analysis_is_refused():
    with pytest.raises(ZirconiaError, match=r'Light cut.*"analysis"'):
        Catalogue([LIGHT | {"analysis": None}]).check()


def test_a_plant_repeats_the_doubts_about_its_cut():
    warnings = solved(plant_of([COAL], {"Fuel": feed({"Coal cut": 1}, temperature=400)})).to_dict()["warnings"]
    assert any(
        "Coal cut: the specific gravity is that of a typical coal liquid" in each["message"] for each in warnings
    )


def test_a_compound_added_to_the_bank_runs_in_a_plant_and_travels_with_it(tmp_path, monkeypatch):
    estimate_compound(lydersen="rdCH:4; rdC:2; rCH2:4", boiling_point=480.35, density_20c=970).add_to_bank("my solvent")
    plant, results = load(example_path("diesel-plant")), []
    for fuel in ("tetralin", "my solvent"):
        plant.set("Diesel.composition", {fuel: 1})
        results.append(solved(plant).to_dict())
    real, own = results
    assert own["streams"]["exhaust"]["flows"]["CO2"] == pytest.approx(real["streams"]["exhaust"]["flows"]["CO2"])
    assert own["summary"]["fuel_lhv"] == pytest.approx(real["summary"]["fuel_lhv"], rel=0.01)
    assert own["summary"]["net_power"] == pytest.approx(real["summary"]["net_power"], rel=0.01)
    plant.save(tmp_path / "plant.zflow")
    monkeypatch.setenv("ZIRCONIA_HOME", str(tmp_path / "another user"))
    assert solved(load(tmp_path / "plant.zflow")).to_dict()["summary"]["net_power"] == pytest.approx(
        own["summary"]["net_power"]
    )


def test_a_refused_cut_leaves_the_plant_as_it_was():
    plant = plant_of([LIGHT], {})
    with pytest.raises(ZirconiaError, match="analysis"):
        fraction(500).add_to(plant, "Light cut")
    assert plant.compounds == [LIGHT]
