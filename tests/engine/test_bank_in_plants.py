"""Every compound runs in a flowsheet, and liquid fuels are pumped, evaporated and reformed with their water."""

import cantera
import pytest
from CoolProp.CoolProp import PropsSI
from plants import build, feed, solved

from zirconia.bank import compound
from zirconia.bank.models import MODELS
from zirconia.bank.shipped import shipped_compound, shipped_ids


def test_every_compound_is_pumped_boiled_and_expanded():
    failed = []
    for c in map(shipped_compound, shipped_ids()):
        if c.solid or c.critical_temperature < 100:
            continue
        T = 0.72 * c.critical_temperature
        blocks = {
            "Feed": feed({c.id: 1}, temperature=T, pressure=0.4 * c.critical_pressure),
            "Pump": ("pump", {"outlet_pressure": 0.5 * c.critical_pressure}),
            "Boiler": ("heater", {"outlet_temperature": 1.05 * c.critical_temperature}),
            "Turbine": ("turbine", {"outlet_pressure": 0.2 * c.critical_pressure}),
        }
        result = build(blocks, "Feed > Pump > Boiler > Turbine").solve()
        if not (
            result.converged and 0 < result.get("Pump.power") < result.get("Turbine.power") < result.get("Boiler.duty")
        ):
            failed.append((c.id, result.errors))
    assert failed == []


def reformer_plant(fuel, water, model="lee-kesler"):
    blocks = {
        "Fuel": feed(fuel, 1.0, 290, 10e5),
        "Water": feed({"H2O": 1}, water, 290, 10e5),
        "Mixer": ("mixer", {}),
        "Pump": ("pump", {"outlet_pressure": 12e5, "efficiency": 1}),
        "Boiler": ("heater", {"vapour_fraction": 1}),
        "Reformer": ("steam_reformer", {"outlet_temperature": 1100}),
    }
    plant = build(blocks, "Fuel > in1:Mixer > Pump > Boiler > fuel:Reformer", "Water > in2:Mixer")
    plant.property_model = model
    return plant


@pytest.mark.parametrize("model", [model for model in MODELS if model != "van-der-waals"])  # which boils the LPG
@pytest.mark.parametrize(("fuel", "water"), [("LPG", 11), ("diesel surrogate", 38)])
def test_a_liquid_fuel_with_water_is_reformed_to_canteras_equilibrium(fuel, water, model):
    result = solved(reformer_plant(fuel, water, model))
    mixed, out = result.streams["Mixer.out"], result.streams["Pump.out"].thermo
    assert [phase.name for phase in mixed.phases] == ["liquid", "water"]
    assert result.get("Pump.power") == pytest.approx(2e5 * mixed.volume_flow, rel=2e-3)
    C, H, O = (float(mixed.flows @ out.atoms_of(element)) for element in "CHO")  # noqa: E741
    gas = cantera.Solution("gri30.yaml")
    gas.TPX = 1100, 12e5, {"CO": C, "H2O": O - C, "H2": H / 2 - O + C}
    gas.equilibrate("TP")
    (made,) = (stream for stream in result.streams.values() if stream.temperature == 1100)
    for name in ("H2", "CO", "CO2", "CH4"):
        assert made.flow_of(name) / made.molar_flow == pytest.approx(gas[name].X[0], abs=2e-3)


def test_wet_lpg_takes_the_heat_of_its_parts_and_its_dew_point_is_the_waters():
    result = solved(reformer_plant("LPG", 11))
    before, after = result.streams["Pump.out"], result.streams["Boiler.out"]
    assert after.temperature == pytest.approx(PropsSI("T", "P", 11e5, "Q", 1, "Water"), abs=0.5)
    duty = 0.0
    for name, flow in zip(before.thermo.ids, before.flows, strict=True):
        if flow:
            fluid = compound(name).reference_fluid
            hot = PropsSI("Hmolar", "T|gas", after.temperature, "P", flow * 1e5, fluid)
            duty += flow * (hot - PropsSI("Hmolar", "T", before.temperature, "P", 12e5, fluid))
    assert result.get("Boiler.duty") == pytest.approx(duty, rel=0.005)
