import json

import pytest
from one_block import GAS_G, PUBLISHED
from plants import AIR
from pytest import approx

from zirconia.bank import ZirconiaError
from zirconia.cli import main
from zirconia.engine import equilibrate
from zirconia.engine.equilibrium_calculator import equilibrate_over

STEAM = [("CH4", "1 kmol", 700), ("water", "3 kmol", 700)]


@pytest.mark.parametrize("case", PUBLISHED)
def test_published_equilibria(case):
    reactants = [(case.feed, sum(case.feed.values()), case.inlet)]
    found = equilibrate(reactants, pressure="1.1 bar", temperature=case.inlet if case.heat else None).to_dict()
    assert {name: found["amounts"][name] for name in case.products} == approx(case.products, abs=0.012)
    assert found["heat"] == approx(case.heat, abs=600)
    assert found["temperature"] == approx(case.outlet, abs=1)


def test_published_air_required():
    reactants = [(GAS_G, "1.38 kmol", 723), ("H2O", "3 kmol", 723), (AIR, None, 723)]
    found = equilibrate(reactants, pressure="1.1 bar", temperature=1023.15).to_dict()
    assert (found["oxygen_required"], found["amounts"]["H2"]) == approx((1006, 4202.4), abs=4)


@pytest.mark.parametrize("lean", [False, True])
def test_the_air_that_is_found_reaches_the_temperature(lean):
    found = equilibrate([*STEAM, ("air", None, 400)], temperature=1200, heat="-10 MJ", lean=lean).to_dict()
    assert (found["air_ratio"] > 1) == lean
    for air in (found["air_required"], found["air_if_rich" if lean else "air_if_lean"]):
        assert equilibrate([*STEAM, ("air", air, 400)], heat="-10 MJ").products.temperature == approx(1200)


def test_each_reactant_brings_its_own_enthalpy():
    """Steam tables at 1 atm: 104.9 kJ/kg at 25 °C and 2875.4 at 200 °C."""
    cold, hot = (
        equilibrate([("CH4", "1 kg"), ("H2O", "3 kg", T)], temperature=1000).results["heat"] for T in (298.15, 473.15)
    )
    assert cold - hot == approx(3 * 2770.5e3, rel=1e-3)


def test_stepping_over_pressure_temperature_and_an_amount():
    steps = equilibrate_over(STEAM, "pressure", ("5 bar", "20 bar"), 4, temperature="800 °C", model="ideal-gas")
    conversions = [steps.batches[k].results["conversion"] for k in (0, 1, 3)]
    assert conversions == approx([0.952, 0.868, 0.735], abs=0.004)
    steps = equilibrate_over(STEAM, "Water", ("1.4 kmol", "1.5 kmol"), 2, temperature="600 °C")
    assert ["coking" in row[-1] for row in steps.table().rows] == [True, False]
    plot = equilibrate_over(STEAM, "temperature", ("400 °C", "900 °C"), 6).plot()
    assert plot.series[0].x == approx([673.15 + 100 * k for k in range(6)])
    assert plot.series[-1].right and list(plot.series[-1].y) == sorted(plot.series[-1].y)


def test_a_step_that_fails_has_no_numbers():
    steps = equilibrate_over([*STEAM, ("air", None)], "temperature", (1000, 3000), 2)
    assert steps.table().rows[1][1:-1] == [None] * (len(steps.table().columns) - 2)
    assert "no amount of air reaches" in steps.to_dict()["steps"][1]["error"] and len(steps.plot().series[0].x) == 1


@pytest.mark.parametrize(
    ("reactants", "conditions", "words"),
    [
        ([], {}, "at least one reactant"),
        (["CH4"], {}, "each as a fluid"),
        ([("CH4", 0)], {}, "above zero"),
        ([("CH4", "-1 kmol")], {}, "CH4: an amount"),
        ([("methan", 1)], {}, "Did you mean"),
        ([("H2O", 1, "-10 °C")], {}, "ice"),
        (STEAM, {"temperature": 900, "heat": 0}, "temperature or the heat"),
        (STEAM, {"heat": "5 kW"}, "heat: 'kW'"),
        (STEAM, {"heat": "-1e9 kJ"}, "below 200 K"),
        ([*STEAM, ("air", None)], {}, "give the temperature"),
        ([*STEAM, ("N2", None)], {"temperature": 900}, "must bring oxygen"),
        ([*STEAM, ("air", None)], {"temperature": 500}, "lean"),
    ],
)
def test_refusals(reactants, conditions, words):
    with pytest.raises(ZirconiaError, match=words):
        equilibrate(reactants, **conditions)


def test_the_command(capsys):
    steam = ["equilibrium", "-r", "CH4=1", "1 kmol", "-r", "H2O", "3 kmol", "250 degC"]
    assert main([*steam, "-T", "800 degC", "-P", "5..20 bar", "--points", "4", "--json"]) == 0
    steps = json.loads(capsys.readouterr().out)["steps"]
    assert (steps[1]["value"], steps[1]["conversion"]) == approx((1e6, 0.868), abs=0.006)
    assert main([*steam, "-r", "air", "find", "-T", "750 degC"]) == 0
    assert "Air required" in capsys.readouterr().out
    assert main([*steam, "-r", "air", "find", "-T", "1000..3000 K", "--points", "2"]) == 1
    assert "no amount of air" in capsys.readouterr().err
    assert main([*steam, "-T", "500..900", "-P", "1..2 bar"]) == 2
    assert main(["equilibrium", "-r", "CH4", "1", "kmol", "300"]) == 2
    assert main([*steam, "--heat", "0..500 MJ"]) == 2 and "a range can be of" in capsys.readouterr().err
    assert main([*steam, "-T", "800 degC", "--inerts", "CH4", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["amounts"]["CH4"] == approx(1000)
