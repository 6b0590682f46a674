import json
import math
from dataclasses import replace

import pytest
from random_plants import random_plant
from study_plants import ARGON_CP, argon_heater, example, feed, reference

from zirconia.bank import ZirconiaError
from zirconia.engine import Flowsheet, analyse
from zirconia.engine.gallery import examples

T0, R = 298.15, 8.314462618


def lone_feed(*state, model="ideal-gas", **more):
    plant = Flowsheet(property_model=model)
    plant.add("Feed", "fluid_point", feed(*state, **more))
    return analyse(plant).to_dict()


# Szargut, Morris and Steward (1988), kJ/mol, as TESPy tabulates them. None is one of the environment's own gases.
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *{"H2": 236.1, "CH4": 831.65, "CO": 275.1, "C2H6": 1495.84, "C3H8": 2154.0, "ammonia": 337.9}.items(),
        *{"hydrogen sulfide": 812.0, "ethylene": 1361.1, "n-butane": 2805.8}.items(),
        *{"methanol": 718.0, "ethanol": 1357.7, "n-octane": 5413.1, "n-dodecane": 8029.4}.items(),  # as liquids
    ],
)
def test_chemical_exergy_is_that_of_the_standard_tables(name, expected):
    stream = lone_feed(T0, 1, {name: 1}, pressure="1 atm", model="lee-kesler")["exergy"]["streams"]["Feed.out"]
    assert stream["physical"] == pytest.approx(0, abs=1e-6)
    assert stream["chemical"] / 1e3 == pytest.approx(expected, rel=3e-3)


def test_liquid_water_has_its_own_chemical_exergy():
    stream = lone_feed(T0, 1, {"H2O": 1}, pressure="1 atm", model="lee-kesler")["exergy"]["streams"]["Feed.out"]
    assert stream["chemical"] == pytest.approx(900, abs=60)


def test_physical_exergy_is_that_of_a_perfect_gas():
    stream = lone_feed(900, 2, {"Ar": 1}, pressure="5 atm")["exergy"]["streams"]["Feed.out"]
    expected = ARGON_CP * (900 - T0 - T0 * math.log(900 / T0)) + R * T0 * math.log(5)
    assert stream["physical"] == pytest.approx(2 * expected, rel=1e-4)


def test_an_element_outside_the_environment_leaves_a_blank_and_a_warning():
    found = lone_feed(400, 1, {"bromine": 1})
    assert found["exergy"]["streams"]["Feed.out"]["chemical"] is None and "Br" in found["warnings"][0]
    json.dumps(found, allow_nan=False)


@pytest.mark.parametrize("name", examples())
def test_exergy_in_is_exergy_out_plus_destruction_and_none_is_negative(name):
    found = analyse(example(name)).to_dict()
    exergy = found["exergy"]
    assert exergy["delivered"] + exergy["destruction"] == pytest.approx(exergy["supplied"], rel=1e-6)
    for block in exergy["blocks"].values():
        assert block["destruction"] >= 0 and 0 <= (block["efficiency"] or 0) <= 1 + 1e-6
    assert found["pinch"]["hot_utility"] is not None and (found["energy"]["potential_chp_efficiency_hhv"] or 0) < 1


def test_a_valve_destroys_what_its_pressure_could_have_given():
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Feed", "fluid_point", feed(400, 3, {"N2": 1}, "8 bar"))
    plant.add("Valve", "valve", {"outlet_pressure": "2 bar"})
    plant.connect("Feed.out", "Valve.in")
    assert analyse(plant).to_dict()["exergy"]["destruction"] == pytest.approx(3 * R * T0 * math.log(4))


def test_an_inverters_loss_is_destroyed_in_the_stack():
    plant = reference()
    before = analyse(plant).to_dict()["exergy"]["blocks"]["Stack"]["destruction"]
    plant.set("Stack.inverter_efficiency", 0.9)
    after = analyse(plant).to_dict()["exergy"]["blocks"]["Stack"]["destruction"]
    assert after - before == pytest.approx(0.1 * plant.solve().get("Stack.power"), rel=1e-6)


def test_efficiencies_and_co2_follow_from_the_fuel():
    energy = analyse(example("steam-optimisation")).to_dict()["energy"]
    methane, power = 1 / 3.6, energy["net_power"]
    assert energy["electrical_efficiency"] == pytest.approx(power / (methane * 802.5e3), rel=1e-3)
    assert energy["electrical_efficiency_hhv"] == pytest.approx(power / (methane * 890.6e3), rel=1e-3)
    assert energy["co2_intensity"] == pytest.approx(methane * 0.04401 / power, rel=1e-3)
    assert energy["chp_efficiency"] == energy["electrical_efficiency"] < energy["potential_chp_efficiency"]


@pytest.mark.parametrize("by_water", [False, True])
def test_heat_is_delivered_by_a_cooler_or_to_a_water_circuit(by_water):
    plant = reference()
    potential = analyse(plant, return_temperature="80 °C").to_dict()["energy"]["potential_chp_efficiency"]
    if by_water:
        plant.add("Water", "fluid_point", feed("40 °C", "0.4 kg/s", {"H2O": 1}, "3 bar"))
        plant.add("Recovery", "plate_exchanger", {"hot_outlet_temperature": "80 °C"})
        plant.connect("Water.out", "Recovery.cold_in")
    else:
        plant.add("Recovery", "heater", {"outlet_temperature": "60 °C"})
    plant.connect("Exhaust.out", "Recovery.hot_in" if by_water else "Recovery.in")
    energy = analyse(plant, return_temperature="80 °C").to_dict()["energy"]
    assert energy["chp_efficiency"] == pytest.approx(potential, rel=1e-6)
    assert energy["exhaust_heat"] == pytest.approx(0, abs=1e-3)


def heaters(*streams):
    """Argon streams, each as its two temperatures in °C and its heat capacity flow in kW/K."""
    plant = Flowsheet(property_model="ideal-gas")
    for k, (start, end, capacity) in enumerate(streams):
        plant.add(f"Feed {k}", "fluid_point", feed(f"{start} °C", capacity * 1e3 / ARGON_CP, {"Ar": 1}))
        plant.add(f"Heater {k}", "heater", {"outlet_temperature": f"{end} °C"})
        plant.connect(f"Feed {k}.out", f"Heater {k}.in")
    return plant


def test_the_pinch_is_that_of_the_problem_table():
    # The shifted intervals have surpluses of 60, 2.5, -82.5, 75 and -15 kW: the cascade bottoms out at -20, at 85 °C.
    plant = heaters((20, 135, 2), (170, 60, 3), (80, 140, 4), (150, 30, 1.5))
    pinch = analyse(plant, minimum_approach="10 K").to_dict()["pinch"]
    assert [pinch[key] for key in ("hot_utility", "cold_utility", "recovery")] == pytest.approx(
        [20e3, 60e3, 450e3], 2e-3
    )
    assert [pinch["hot_temperature"], pinch["cold_temperature"]] == pytest.approx([363.15, 353.15], abs=0.01)


def test_streams_that_do_not_overlap_recover_nothing():
    pinch = analyse(heaters((200, 300, 1), (100, 50, 1))).to_dict()["pinch"]
    assert pinch["recovery"] == pytest.approx(0, abs=1e-3) and pinch["hot_temperature"] is None


def test_boiling_sets_the_pinch():
    plant = heaters((250, 30, 1))
    plant.property_model = "lee-kesler"
    plant.add("Water", "fluid_point", feed("20 °C", "0.07 kg/s", {"H2O": 1}, "1 atm"))
    plant.add("Boiler", "heater", {"vapour_fraction": 1})
    plant.connect("Water.out", "Boiler.in")
    pinch = analyse(plant).to_dict()["pinch"]
    assert pinch["cold_temperature"] == pytest.approx(373.12, abs=0.1)
    assert pinch["hot_utility"] == pytest.approx(0.07 * 2256.5e3 - 140e3, rel=0.03)


def test_a_cold_liquid_feed_to_a_reformer_takes_its_heat_from_room_temperature_up():
    plant = Flowsheet()
    plant.add("Feed", "fluid_point", feed("25 °C", "1 kmol/h", {"CH4": 1, "H2O": 2.5, "n-hexadecane": 0.1}))
    plant.add("Reformer", "steam_reformer", {"outlet_temperature": "750 °C"})
    plant.connect("Feed.out", "Reformer.fuel")
    found = analyse(plant)
    assert found.to_dict()["pinch"]["hot_utility"] == pytest.approx(plant.solve().get("Reformer.duty"))
    assert found.composites.cold[1][0] == pytest.approx(T0)


def test_a_cooled_shift_reactor_offers_no_heat_of_a_methanation_that_it_leaves_out():
    plant = Flowsheet()
    plant.add("Feed", "fluid_point", feed("350 °C", "1 kmol/h", {"H2": 3, "CO": 1, "H2O": 3}))
    plant.add("Shift", "gibbs_reactor", {"duty": 0, "inerts": ["CH4"]})
    plant.connect("Feed.out", "Shift.in")
    adiabatic = plant.solve().get("Shift.outlet_temperature")
    plant.set("Shift.outlet_temperature", "250 °C")
    assert analyse(plant).composites.hot[1][-1] == pytest.approx(adiabatic, abs=0.01)


def test_settings_are_saved_with_the_project():
    plant = argon_heater()
    plant.studies.append({"name": "Mine", "type": "analysis", "minimum_approach": "18 °F"})
    assert analyse(plant).to_dict()["pinch"]["minimum_approach"] == pytest.approx(10)


def test_a_plant_that_is_not_solved_has_no_analysis():
    plant = argon_heater()
    plant.set("Heater.duty", "-1 MW")
    with pytest.raises(ZirconiaError, match=r"not solved.*Heater"):
        analyse(plant)
    with pytest.raises(ZirconiaError, match="another plant"):
        analyse(reference(), argon_heater().solve())


def test_a_result_from_before_a_change_is_refused_but_a_move_changes_nothing():
    plant = argon_heater()
    result = plant.solve()
    plant.title, plant.blocks["Heater"] = "Moved", replace(plant.blocks["Heater"], position=(5, 5))
    assert analyse(plant, result).to_dict()["energy"]["heat_supplied"] == pytest.approx(
        1000 + ARGON_CP * (300 - T0), 1e-4
    )
    plant.set("Heater.duty", "2 kW")
    with pytest.raises(ZirconiaError, match="before it was changed"):
        analyse(plant, result)


def bare_stack():
    """A stack fed hot from outside, with nothing to burn what it leaves."""
    plant = Flowsheet()
    plant.add("Fuel", "fluid_point", feed("700 °C", 1, {"CH4": 1, "H2O": 2.5}))
    plant.add("Air", "fluid_point", feed("700 °C", 15, {"N2": 0.79, "O2": 0.21}))
    given = {"model": "fixed-voltage", "cell_voltage": 0.75, "fuel_utilisation": 0.7, "heat_loss": 0}
    plant.add("Stack", "sofc", given)
    plant.connect("Fuel.out", "Stack.anode_in")
    plant.connect("Air.out", "Stack.cathode_in")
    return plant


def test_the_heat_of_hot_feeds_is_not_free_and_unburnt_fuel_is_named():
    found = analyse(bare_stack(), return_temperature="25 °C").to_dict()
    energy = found["energy"]
    # The first law: all that is missing from 100 % is the unburnt fuel (HHV at most 1.19 LHV) and uncondensed water.
    missing = (1 - energy["potential_chp_efficiency_hhv"]) * (energy["fuel_hhv"] + energy["heat_supplied"])
    assert energy["unburnt_lhv"] < missing < 1.19 * energy["unburnt_lhv"] + 0.04 * 44e3
    assert "hot feeds" in found["warnings"][0] and "the products hold 3" in found["warnings"][1]


def test_a_burner_held_at_a_temperature_is_a_boiler_but_its_given_duty_is_a_loss():
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Mix", "fluid_point", feed(T0, 101, {"H2": 1, "O2": 1, "Ar": 99}))
    plant.add("Burner", "burner", {"outlet_temperature": "60 °C"})
    plant.connect("Mix.out", "Burner.fuel")
    heat = 241.82e3 - 35 * (99 * ARGON_CP + 33.7 + 0.5 * 29.5)
    assert analyse(plant).to_dict()["energy"]["chp_efficiency"] == pytest.approx(heat / 241.82e3, rel=1e-3)
    plant.set("Burner.duty", -heat)
    energy = analyse(plant).to_dict()["energy"]
    assert (energy["heat_delivered"], energy["heat_rejected"]) == (0, pytest.approx(heat))


def test_the_flow_of_heating_water_does_not_dilute_the_exergy_efficiency():
    plant = example("home-chp")
    found = analyse(plant).to_dict()
    # Natural gas has about 1.04 times its LHV as exergy.
    assert found["exergy"]["efficiency"] == pytest.approx(found["energy"]["electrical_efficiency"] / 1.04, rel=0.015)
    cold, hot = (plant.solve().get(f"{name} water.temperature") for name in ("return", "hot"))
    carnot = 1 - T0 * math.log(hot / cold) / (hot - cold)
    gained = found["exergy"]["exits"]["Heat to Heating flow"]
    assert gained == pytest.approx(carnot * found["energy"]["heat_delivered"], rel=0.01)


def test_water_too_cool_to_count_as_delivered_is_named():
    found = analyse(example("home-chp"), return_temperature="95 °C").to_dict()
    assert found["energy"]["heat_delivered"] == 0 and "Heating flow leaves below 95 °C" in found["warnings"][0]


def test_a_valves_efficiency_leaves_out_the_fuel_that_passes_through():
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Feed", "fluid_point", feed(T0, 1, {"CH4": 1}, "8 atm"))
    plant.add("Valve", "valve", {"outlet_pressure": "2 atm"})
    plant.connect("Feed.out", "Valve.in")
    assert analyse(plant).to_dict()["exergy"]["blocks"]["Valve"]["efficiency"] == pytest.approx(1 / 3)


def test_an_exchanger_and_a_mixer_destroy_what_the_textbook_says():
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Hot", "fluid_point", feed(900, 1, {"Ar": 1}))
    plant.add("Cold", "fluid_point", feed(300, 1, {"He": 1}))
    plant.add("Exchanger", "plate_exchanger", {"hot_outlet_temperature": 600})
    plant.add("Mixer", "mixer")
    for side, inlet in (("hot", "in1"), ("cold", "in2")):
        plant.connect(f"{side.title()}.out", f"Exchanger.{side}_in")
        plant.connect(f"Exchanger.{side}_out", f"Mixer.{inlet}")
    blocks = analyse(plant).to_dict()["exergy"]["blocks"]
    assert blocks["Exchanger"]["destruction"] == pytest.approx(T0 * ARGON_CP * math.log(4 / 3), rel=1e-3)
    assert blocks["Mixer"]["destruction"] == pytest.approx(2 * R * T0 * math.log(2), rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_plants_exergy_closes_and_its_pinch_asks_no_more_heat_than_it_uses(seed):
    plant = random_plant(seed)
    found = analyse(plant, minimum_approach=0).to_dict()
    exergy, energy, pinch = found["exergy"], found["energy"], found["pinch"]
    assert exergy["delivered"] + exergy["destruction"] == pytest.approx(exergy["supplied"], rel=1e-6)
    assert min(block["destruction"] for block in exergy["blocks"].values()) >= 0
    assert energy["potential_chp_efficiency_hhv"] <= 1
    assert pinch["hot_utility"] <= energy["heat_supplied"] + 1e-3 * pinch["recovery"]
