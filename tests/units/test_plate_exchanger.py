import math
from itertools import pairwise

import ht
import numpy as np
import pytest
from fluids.friction import friction_plate_Kumar
from one_block import ARGON, WATER, feed, one_block, refusal, warnings
from plants import AIR, solved
from pytest import approx

from zirconia.engine import load
from zirconia.engine.gallery import example_path
from zirconia.units.case import Case
from zirconia.units.models.exchange import Profile, Side
from zirconia.units.models.films import RANGES, Film, Fluid, correlation, single_phase_film
from zirconia.units.models.plates import Pack, Plate

FLUE = {"N2": 0.72, "O2": 0.08, "CO2": 0.06, "H2O": 0.14}
SERVICES = {
    "gases": (feed(FLUE, 0.5, 1100), feed(AIR, 0.45, 300)),
    "liquids": (feed(WATER, "2 kg/s", 360, 3e5), feed(WATER, "3 kg/s", 290, 3e5)),
    "boiler": (feed(FLUE, 1, 1000), feed(WATER, 0.2, 300, 2e5)),
    "condenser": (feed(WATER, "0.05 kg/s", 420, 2e5), feed(WATER, "1 kg/s", 290, 3e5)),
    "wet flue": (feed(FLUE, 1, 420), feed(WATER, "0.2 kg/s", 290, 3e5)),
    "humidifier": (feed(FLUE, 3, 900), feed({"CH4": 1, "H2O": 2.5}, 0.5, 300, 1.5e5)),
    "evaporator": (feed(WATER, "2 kg/s", 330, 3e5), feed({"C3H8": 1}, "0.2 kg/s", 280, 1e6)),
}
KAKAC_FEEDS = feed(WATER, "140 kg/s", "65 degC", 1e6), feed(WATER, "140 kg/s", "22 degC", 1e6)
KAKAC_PLATES = {
    "plate_gap": "3 mm",
    "enlargement_factor": 1.255,
    "plate_width": 0.63,
    "plate_length": 1.35,  # 1.55 m between the centres of 0.2 m ports
    "port_diameter": 0.2,
    "plate_thickness": "0.6 mm",
    "plate_conductivity": 17.5,
}


def exchanger(hot, cold, model="lee-kesler", **parameters):
    return one_block("plate_exchanger", parameters, model, hot_in=hot, cold_in=cold)


def results(hot, cold, model="lee-kesler", **parameters):
    return solved(exchanger(hot, cold, model, **parameters)).blocks["X"]


def test_kakacs_reynolds_numbers_and_clean_coefficient():
    pack = Pack(Plate(0.63, 0.003, 45, 1.255, 0.0006, 17.5, 0.2), 105, 1.35)
    flux, law = 140 / pack.cross_section, correlation("kumar", 45, 1.255)
    hot, cold = Fluid(986, 4183, 5.09e-4, 0.645), Fluid(995, 4178, 7.66e-4, 0.617)  # water at those viscosities
    assert pack.area == approx(110, rel=0.002)
    assert [flux * pack.plate.diameter / side.viscosity for side in (hot, cold)] == approx([13373, 8886], rel=0.002)
    films = sum(1 / single_phase_film(side, flux, pack.plate, law) for side in (hot, cold))
    assert 1 / (films + 0.0006 / 17.5) == approx(9889, rel=0.02)


@pytest.mark.parametrize(("arrangement", "duty"), [("counter", 16.36e6), ("parallel", 12.28e6)])
def test_kakacs_duties(arrangement, duty):
    assert results(*KAKAC_FEEDS, ua=9889 * 110, arrangement=arrangement)["duty"] == approx(duty, rel=0.002)
    rated = solved(exchanger(*KAKAC_FEEDS, plates=105, arrangement=arrangement, **KAKAC_PLATES))
    assert rated.blocks["X"]["duty"] == approx(duty, rel=0.015)
    assert rated.blocks["X"]["overall_coefficient"] == approx(9889, rel=0.03)
    assert "hot side's Reynolds number" in warnings(rated)


def test_pressure_drop_is_that_of_the_channels_and_ports():
    same = feed(WATER, "140 kg/s", 305.01, 1e6), feed(WATER, "140 kg/s", 305, 1e6)
    flux, diameter, density, viscosity = 140 / (52 * 0.003 * 0.63), 0.006 / 1.255, 995.5, 7.67e-4
    channels = friction_plate_Kumar(flux * diameter / viscosity, 45) * 1.55 / diameter * flux**2 / (2 * density)
    ports = 1.4 * (140 / (math.pi * 0.01)) ** 2 / (2 * density)
    found = results(*same, plates=105, **KAKAC_PLATES)
    assert found["calculated_cold_pressure_drop"] == approx(channels + ports, rel=0.002)


def test_the_angle_is_from_the_flow_direction_in_every_correlation():
    def nusselt(name, angle):
        law = correlation(name, angle, 1.17)
        return law.nusselt(2000) * 5**law.prandtl_power

    assert [nusselt("kumar", 30), nusselt("kumar", 60)] == approx([38, 91], abs=0.6)
    assert [nusselt("martin", 30), nusselt("martin", 60)] == approx([43, 75], rel=0.02)
    for name in ("kumar", "martin", "muley-manglik"):
        soft, hard = (correlation(name, angle, 1.17) for angle in (30, 60))
        assert hard.nusselt(3000) > soft.nusselt(3000) and hard.friction(3000) > soft.friction(3000)


@pytest.mark.parametrize("name", RANGES)
@pytest.mark.parametrize("angle", [25, 37, 45, 60])
def test_no_correlation_jumps(name, angle):
    law, numbers = correlation(name, angle, 1.17), np.geomspace(1, 1e4, 4000)
    for function in (law.nusselt, law.friction):
        assert np.abs(np.diff(np.log([function(Re) for Re in numbers]))).max() < 0.004


@pytest.mark.parametrize("arrangement", ["counter", "parallel"])
@pytest.mark.parametrize("ratio", [0.1, 0.6, 1.0])
@pytest.mark.parametrize("units", [0.1, 1, 4, 30])
def test_effectiveness_is_the_closed_form_at_constant_cp(arrangement, ratio, units):
    gases = feed(ARGON, 1, 900), feed(ARGON, ratio, 300)
    found = results(*gases, "ideal-gas", ua=units * ratio * 2.5 * 8.314462618, arrangement=arrangement)
    expected = ht.effectiveness_from_NTU(units, ratio, "counterflow" if arrangement == "counter" else "parallel")
    assert found["effectiveness"] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("passes", [(1, 2), (3, 1), (2, 3), (4, 2), (2, 2)])
def test_passes_follow_kandlikar_and_shah(passes):
    gases, cp = (feed(ARGON, 1, 500), feed(ARGON, 0.6, 300)), 2.5 * 8.314462618
    geometry = {"hot_passes": passes[0], "cold_passes": passes[1], "plate_length": 0.1}
    rated = results(*gases, "ideal-gas", plates=25, **geometry)
    units = rated["overall_coefficient"] * rated["area"] / cp
    assert rated["duty"] / (200 * cp) == approx(ht.temperature_effectiveness_plate(1 / 0.6, units, *passes), rel=1e-4)
    assert results(*gases, "ideal-gas", duty=rated["duty"], **geometry)["plates"] == 25


@pytest.mark.parametrize("service", SERVICES)
def test_every_specification_returns_the_sized_duty(service):
    sized = results(*SERVICES[service], effectiveness=0.7, hot_pressure_drop=2000, cold_pressure_drop=3000)
    for name in ("area", "ua", "approach"):
        again = results(*SERVICES[service], hot_pressure_drop=2000, cold_pressure_drop=3000, **{name: sized[name]})
        assert again["duty"] == approx(sized["duty"], rel=1e-7), name


@pytest.mark.parametrize("service", SERVICES)
def test_rating_a_sized_length_returns_the_duty_and_the_pressure_drops(service):
    sized = results(*SERVICES[service], effectiveness=0.7, plate_count=41, pressure_drops="calculated")
    rated = results(*SERVICES[service], plates=41, plate_length=sized["plate_length"], pressure_drops="calculated")
    for name in ("duty", "area", "hot_pressure_drop", "cold_pressure_drop"):
        assert rated[name] == approx(sized[name], rel=1e-6), name
    assert rated["hot_pressure_drop"] == approx(rated["calculated_hot_pressure_drop"], rel=1e-6)


def test_the_sized_plate_count_is_the_least_that_will_do():
    sized = results(*SERVICES["liquids"], cold_outlet_temperature=325, plate_length=0.5)
    fewer, enough = (results(*SERVICES["liquids"], plates=sized["plates"] - k, plate_length=0.5) for k in (1, 0))
    assert fewer["duty"] < sized["duty"] <= enough["duty"]


@pytest.mark.parametrize("service", SERVICES)
def test_the_march_agrees_with_many_small_steps(service):
    result = solved(exchanger(*SERVICES[service], effectiveness=0.8, plate_count=41))
    found, streams = result.blocks["X"], result.streams
    hot, cold = (Side(streams[f"{side}_in"], streams[f"X.{side}_out"]) for side in ("hot", "cold"))
    plate, law, count = Plate(0.25, 0.0025, 45, 1.17, 0.0005, 17, 0), correlation("kumar", 45, 1.17), 300
    room, ua, area, least = Pack(plate, 41, 1).cross_section, 0, 0, math.inf
    for position in (np.arange(count) + 0.5) / count:
        a, b = hot.at(position), cold.at(1 - position)
        difference = a.temperature - b.temperature
        resistance = 0.0005 / 17 + Film(a, heated=False).resistance(a.mass_flow / room, plate, law, 0, 0)
        resistance += Film(b, heated=True).resistance(b.mass_flow / room, plate, law, difference, resistance)
        ua += found["duty"] / count / difference
        area += found["duty"] / count / difference * resistance
        least = min(least, difference)
    assert found["ua"] == approx(ua, rel=5e-4)
    assert found["area"] == approx(area, rel=0.01)
    assert found["approach"] <= least


def test_a_boiling_film_is_amalfis_at_the_flux_that_it_passes():
    saturated = {"composition": WATER, "flow": 1, "pressure": 101325, "vapour_fraction": 0.4}
    stream = solved(one_block("mixer", {}, "lee-kesler", in1=saturated)).streams["in1"]
    plate = Plate(0.25, 0.0025, 45, 1.17, 0.0005, 17, 0)
    resistance = Film(stream, heated=True).resistance(20, plate, correlation("kumar", 45, 1.17), 15, 2e-4)
    steam_tables = {"rhol": 958.4, "rhog": 0.5977, "mul": 2.817e-4, "mug": 1.223e-5, "kl": 0.6772, "Hvap": 2.2565e6}
    flux = 15 / (resistance + 2e-4)
    expected = ht.h_boiling_Amalfi(20, 0.4, plate.diameter, **steam_tables, sigma=0.0589, q=flux, A_channel_flow=1)
    assert 1 / resistance == approx(expected, rel=0.01)


def test_air_in_steam_lowers_a_condensers_coefficient():
    water = SERVICES["condenser"][1]
    pure, trace, dirty = (
        results(feed({"H2O": 1, "N2": air}, 2, 400, 2e5), water, duty=50e3, plate_count=21) for air in (0, 1e-6, 0.3)
    )
    assert trace["area"] == approx(pure["area"], rel=1e-3)
    assert 1500 < pure["overall_coefficient"] < 6000
    assert dirty["overall_coefficient"] < 0.8 * pure["overall_coefficient"]


def test_a_two_phase_film_that_rules_the_area_is_warned_of_unless_it_is_a_refrigerants():
    steam = feed(WATER, "0.05 kg/s", 400, 2e5), feed(WATER, "0.03 kg/s", 370, 1e5)
    assert "boiling film" in warnings(solved(exchanger(*steam, duty=5e4, plate_count=21)))
    assert "boiling film" not in warnings(solved(exchanger(*SERVICES["evaporator"], duty=5e4, plate_count=21)))


def test_fouling_and_the_wall_add_their_resistances():
    def resistance(**parameters):
        return 1 / results(*SERVICES["liquids"], duty=3e5, plate_count=21, **parameters)["overall_coefficient"]

    assert resistance(hot_fouling=1e-4, cold_fouling=2e-4) - resistance() == approx(3e-4)
    assert resistance() - resistance(material="copper") == approx(0.0005 / 17 - 0.0005 / 380)


def test_a_cross_where_the_water_starts_to_boil_is_refused():
    air = {"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092}
    streams = feed(air, "1 kg/s", "250 degC"), feed(WATER, "0.07 kg/s", "20 degC")
    message = refusal(exchanger(*streams, cold_outlet_temperature="150 degC"))
    assert "cross" in message and "would be at 361." in message and "373.1" in message  # air at 88 °C


def test_the_plot_marks_the_pinch_at_the_bubble_point():
    result = solved(exchanger(feed(AIR, "1 kg/s", "250 degC"), feed(WATER, "0.06 kg/s", "20 degC"), approach=10))
    cold, hot, pinch = result.plots("X")[0].series
    assert pinch.y == approx((383.12, 373.12), abs=0.02)
    assert pinch.x[0] == approx(0.06 * 335e3, rel=0.002)
    assert max(hot.x) == result.blocks["X"]["duty"] and (max(hot.y), min(cold.y)) == approx((523.15, 293.15))


def test_a_pinch_inside_one_phase_is_found():
    result = solved(exchanger(feed({"CO2": 1}, "1 kg/s", 390, 1e7), feed(WATER, "0.9 kg/s", 290, 3e5), approach=4))
    hot, cold = (Side(result.streams[f"{side}_in"], result.streams[f"X.{side}_out"]) for side in ("hot", "cold"))
    differences = [Profile(hot, cold, True).difference(x) for x in np.linspace(0, 1, 201)]
    assert min(differences) == approx(4, abs=0.002)
    assert min(differences[0], differences[-1]) > 5


def test_calculated_drops_are_only_reported_until_asked_for():
    reported = solved(exchanger(*SERVICES["gases"], plates=9))
    assert reported.streams["X.hot_out"].pressure == 101325
    assert "Set the pressure drops to calculated" in warnings(reported)
    applied = solved(exchanger(*SERVICES["gases"], plates=9, pressure_drops="calculated"))
    assert 101325 - applied.streams["X.hot_out"].pressure == approx(applied.get("X.calculated_hot_pressure_drop"))
    assert not applied.warnings


def test_given_plates_are_checked_against_a_duty():
    duty = results(*SERVICES["liquids"], plates=31, plate_length=0.5)["duty"]
    assert results(*SERVICES["liquids"], duty=duty, plate_count=31, plate_length=0.6)["excess_area"] == approx(0.2)
    assert "needs" in warnings(solved(exchanger(*SERVICES["liquids"], duty=duty, plate_count=31, plate_length=0.4)))


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"plates": 201, "correlation": "martin"}, "martin correlation is for 200 to 10000"),
        ({"plates": 41, "chevron_angle": 70}, "chevron angles of 25 to 60"),
        ({"plates": 201, "material": "copper"}, "conduction along the plates"),
        ({"duty": 10, "plate_length": 1}, "smallest pack"),
    ],
)
def test_methods_out_of_range_are_warned_of(parameters, words):
    assert words in warnings(solved(exchanger(*SERVICES["gases"], **parameters)))


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"duty": "1 MW"}, "can exchange only"),
        ({"cold_outlet_temperature": 280}, "enters at 300 K, already above"),
        ({"approach": 900}, "Lower the approach"),
        ({"effectiveness": 0.8, "arrangement": "parallel"}, "cross"),
        ({"effectiveness": 1, "plate_length": 0.3}, "endless area"),
        ({"effectiveness": 0.95, "hot_passes": 2}, "unequal passes"),
        ({"plates": 21, "hot_passes": 5}, "unequal passes must be"),
        ({"plates": 3, "hot_passes": 2}, "at least 5 plates"),
        ({"area": 1, "plate_length": 1, "plate_count": 9}, "Remove one"),
        ({"plates": 3, "plate_width": 0.02, "pressure_drops": "calculated"}, "use up"),
    ],
)
def test_what_cannot_be_done_is_refused(parameters, words):
    assert words in refusal(exchanger(*SERVICES["gases"], **parameters))


def test_a_pack_far_too_large_pinches_and_keeps_its_pressure_drop():
    streams = feed(WATER, "0.5 kg/s", 360, 3e5), feed(WATER, "0.01 kg/s", 290, 3e5)
    long, longer = (results(*streams, plates=21, plate_length=length) for length in (2, 4))
    assert long["effectiveness"] == approx(1, abs=1e-6)
    assert longer["calculated_cold_pressure_drop"] == approx(2 * long["calculated_cold_pressure_drop"], rel=0.02)


SPECIFICATIONS = [
    {"effectiveness": 0.7},
    {"duty": 3000},
    {"cold_outlet_temperature": 340},
    {"approach": 15},
    {"ua": 30},
    {"area": 0.5},
    {"plates": 41, "pressure_drops": "calculated"},
    {"effectiveness": 0.6, "pressure_drops": "calculated"},
]


@pytest.mark.parametrize("parameters", SPECIFICATIONS)
@pytest.mark.parametrize("service", ["gases", "boiler"])
def test_trials_never_raise_and_leave_no_trace(service, parameters):
    declaration, case, outcome = solved(exchanger(*SERVICES[service], **parameters)).runs["X"]
    hot, cold, nothing, memory = case.inlets["hot_in"], case.inlets["cold_in"], case.thermo.empty(), {}
    for pair in [(nothing, cold), (hot, nothing), (cold, hot), (cold, cold), (hot.scaled(1e-9), cold), (hot, cold)]:
        inlets = dict(zip(("hot_in", "cold_in"), pair, strict=True))
        trial = declaration.solve(Case(case.thermo, inlets, case.values, final=False, memory=memory))
    for port, stream in outcome.outlets.items():
        assert trial.outlets[port].temperature == approx(stream.temperature, rel=3e-11)
        assert trial.outlets[port].pressure == approx(stream.pressure, rel=3e-11)
    passed = hot.enthalpy_flow - outcome.outlets["hot_out"].enthalpy_flow
    assert outcome.outlets["cold_out"].enthalpy_flow - cold.enthalpy_flow == approx(passed, rel=1e-9)


def test_the_area_does_not_jump_as_boiling_starts_and_ends():
    areas = [results(*SERVICES["boiler"], duty=duty, plate_count=15)["area"] for duty in np.linspace(1e3, 11e3, 81)]
    rises = np.diff(areas)
    assert all(0.2 < later / earlier < 5 for earlier, later in pairwise(rises))


@pytest.mark.parametrize("name", ["anode-recycle-plant", "autothermal-plant"])
def test_a_plant_keeps_its_answer_when_its_exchangers_are_rated(name):
    plant = load(example_path(name))
    sized = solved(plant)
    assert not [warning for warning in sized.warnings if plant.blocks[warning.block].type == "plate_exchanger"]
    for block in [block.name for block in plant.blocks.values() if block.type == "plate_exchanger"]:
        plant.set(f"{block}.area", sized.get(f"{block}.area"))
    assert solved(plant).get("Stack.temperature") == approx(sized.get("Stack.temperature"), abs=1e-4)


@pytest.mark.parametrize(
    "streams",
    [
        (feed(AIR, 10, 1100), feed(AIR, 10, 300)),  # the flow sets the count, not the heat
        (feed(AIR, 1e-4, 1100), feed(AIR, 1e-4, 300)),
        SERVICES["gases"],
        SERVICES["liquids"],
    ],
)
def test_with_no_geometry_given_the_plates_are_a_real_pack_that_does_the_duty(streams):
    sized = results(*streams, effectiveness=0.7)
    assert 0.25 <= sized["plate_length"] < 1
    whole = (sized["plates"] - 2) * 0.25 * sized["plate_length"] * 1.17
    assert whole == approx(sized["area"] * (1 + (sized["excess_area"] or 0)), rel=1.01 / (sized["plates"] - 2))
    assert results(*streams, plates=sized["plates"], plate_length=sized["plate_length"])["duty"] >= sized["duty"]


def test_a_pack_that_is_mostly_there_to_carry_a_large_flow_shows_its_excess_area():
    streams = feed(AIR, 10, 1100), feed({"CH4": 1}, 0.2, 300)
    guess = results(*streams, effectiveness=0.5)
    assert guess["excess_area"] > 1
    assert results(*streams, plates=guess["plates"], plate_length=guess["plate_length"])["duty"] > 1.5 * guess["duty"]
    assert "that carries these flows" in warnings(solved(exchanger(*streams, effectiveness=0.5, chevron_angle=30)))


def test_more_plates_than_a_frame_holds_are_warned_of():
    assert "too small for these flows" in warnings(solved(exchanger(*KAKAC_FEEDS, effectiveness=0.7)))
    assert "one frame" in warnings(solved(exchanger(*KAKAC_FEEDS, effectiveness=0.7, plate_length=0.3)))
    wide = solved(exchanger(*KAKAC_FEEDS, effectiveness=0.7, plate_width=0.63))
    assert wide.get("X.plates") <= 700 and not wide.warnings
