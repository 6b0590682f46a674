"""The stack against values worked out independently from its equations, and against the laws."""

import math
from statistics import harmonic_mean

import numpy as np
import pytest
from cell_equations import F, button_cell_voltage
from hypothesis import given, settings
from hypothesis import strategies as st
from one_block import assert_lawful, gas, one_block, refusal, warnings
from plants import AIR, DATA, solved
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from zirconia.bank import compound
from zirconia.engine import load
from zirconia.units.case import Case
from zirconia.units.models.cell import Cell
from zirconia.units.models.cell_kernels import losses
from zirconia.units.models.lumped import LOSSES
from zirconia.units.sofc import BLOCK

T = 1073.15
HYDROGEN = gas({"H2": 0.97, "H2O": 0.03}, T, flow=0.03)
METHANE = gas({"CH4": 1, "H2O": 2}, T, flow=0.025)
HOT_AIR, WARM_AIR = gas(AIR, T, flow=0.3), gas(AIR, 1000, flow=0.3)
SQUARE_METRE = {"cells": 100, "cell_area": "100 cm2"}
MODELS = ["lumped", "channel"]
LAYOUTS = [{"model": "lumped"}, {"model": "channel"}, {"model": "channel", "arrangement": "counter-flow"}]
# The reference voltages take the standard state as 1 atm, not 1 bar, which lowers them by 0.3 mV.
MILLIVOLT = 1e-3


def settings_of(parameters):
    held = {} if "heat_loss" in parameters else {"temperature": T}
    return ({} if parameters.get("model") == "fixed-voltage" else SQUARE_METRE) | held | parameters


def run(fuel=HYDROGEN, air=HOT_AIR, properties="ideal-gas", **parameters):
    return solved(one_block("sofc", settings_of(parameters), properties, anode_in=fuel, cathode_in=air))


def stack(*feeds, **parameters):
    return run(*feeds, **parameters).blocks["X"]


def numbers(results):
    return {name: x for name, x in results.items() if x is not None}


def refused(fuel=HYDROGEN, air=HOT_AIR, **parameters):
    return refusal(one_block("sofc", settings_of(parameters), anode_in=fuel, cathode_in=air))


def standard_voltage(T):
    hydrogen, oxygen, water = (h - T * s for _, h, s in (compound(name).ideal_gas(T) for name in ("H2", "O2", "H2O")))
    return (hydrogen + oxygen / 2 - water) / (2 * F)


@pytest.mark.parametrize(("celsius", "expected"), [(600, 1.034), (800, 0.977), (1000, 0.919)])
def test_standard_voltage(celsius, expected):
    T = celsius + 273.15
    idle = stack(gas({"H2": 1, "H2O": 1}, T), gas({"O2": 1}, T), temperature=T, current_density=0)
    assert (idle["cell_voltage"], standard_voltage(T)) == approx((expected, expected), abs=5e-4)


def test_local_losses():
    found = losses(Cell.of({}).coefficients(T, 1e5, 1e5), 5000.0, 0.97, 0.03, 0.21)
    assert found == approx([0.0442, 0.0477, 0.0861, 0.0352], abs=5e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("temperature", "expected"), [(1073.15, 0.8881), (973.15, 0.6133)])
def test_plentiful_gases_give_the_local_voltage(model, temperature, expected):
    found = stack(
        HYDROGEN | {"flow": 1e4}, HOT_AIR | {"flow": 1e5}, model=model, temperature=temperature, current_density=5000
    )
    assert found["cell_voltage"] == approx(expected, abs=0.5 * MILLIVOLT)
    assert temperature != T or found["nernst_voltage"] == approx(1.1012, abs=0.5 * MILLIVOLT)


@pytest.mark.parametrize(
    ("fuel", "utilisation", "density", "voltage"), [(HYDROGEN, 0.8, 4492.4, 0.7753), (METHANE, 0.75, 4824.3, 0.7511)]
)
def test_lumped_reference_points(fuel, utilisation, density, voltage):
    found = stack(fuel, fuel_utilisation=utilisation)
    assert found["current_density"] == approx(density, abs=0.05)
    assert found["cell_voltage"] == approx(voltage, abs=0.5 * MILLIVOLT)


def test_fuel_cell_handbook_example_9_2():
    flow = 1e6 / 0.7 / (2 * F)
    result = run(
        gas({"H2": flow / 0.8}, T), gas(AIR, T, flow=100), model="fixed-voltage", cell_voltage=0.7, fuel_utilisation=0.8
    )
    kiloamperes, left = result.blocks["X"]["total_current"] / 1e3, result.streams["X.anode_out"].flow_of("H2")
    assert (result.blocks["X"]["power"], kiloamperes) == approx((1e6, 1429), rel=4e-4)
    used = result.streams["anode_in"].mass_flow * (1 - left * 0.8 / flow)
    assert used * 3600 / kiloamperes == approx(0.037605, rel=2e-4)


@pytest.mark.parametrize(("water", "utilisation"), [(0.0, 0.5), (0.03, 0.95), (0.4, 0.8)])
def test_area_is_the_integral_of_current_over_its_density(water, utilisation):
    found = stack(gas({"H2": 1 - water, "H2O": water}, T, flow=0.03), fuel_utilisation=utilisation)
    c, E0 = Cell.of({}).coefficients(T, 1e5, 1e5), standard_voltage(T)

    def density(current):
        x, oxygen = 1 - water - current / (2 * F * 0.03), current / (4 * F)
        xO2 = (0.063 - oxygen) / (0.3 - oxygen)
        drive = E0 + c[0] * math.log(x * math.sqrt(xO2) / (1 - x)) - found["cell_voltage"]
        return brentq(lambda j: sum(losses(c, j, x, 1 - x, xO2)) - drive, 0, 0.999999 * x / c[4])

    assert quad(lambda current: 1 / density(current), 0, found["total_current"])[0] == approx(1, rel=3e-4)


def test_preset_and_edited_figures():
    plenty = HYDROGEN | {"flow": 1e4}, HOT_AIR | {"flow": 1e5}
    layers = 50e-6 * T * (math.exp(1150 / T) / 95e6 + math.exp(1200 / T) / 42e6) + 150e-6 / 3.34e4 * math.exp(10300 / T)
    found = stack(*plenty, cell="electrolyte-supported", current_density=2000)
    assert found["ohmic_loss"] == approx(2000 * layers, rel=1e-6)
    edited = {"contact_resistance": "0.1 ohm cm2", "cathode_exchange_factor": 1e11, "anode_thickness": "500 um"}
    found = stack(*plenty, cell="electrolyte-supported", current_density=2000, **edited)
    layers += 1e-5 + 450e-6 * T * math.exp(1150 / T) / 95e6
    assert found["cell_voltage"] == approx(button_cell_voltage(2000, layers, cathode=1e11), abs=0.2 * MILLIVOLT)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("thermal", [{"temperature": T}, {"heat_loss": 100}])
def test_every_way_of_asking_gives_the_same_point(layout, thermal):
    fuel = gas({"CH4": 0.1, "H2": 0.5, "H2O": 0.3, "CO": 0.1}, T, 3e5, flow=0.03)
    air, common = gas(AIR, 1050, 3e5, flow=1), {"properties": "lee-kesler", **layout, **thermal}
    first = stack(fuel, air, fuel_utilisation=0.85, **common)
    for name in ("current_density", "cell_voltage"):
        assert numbers(stack(fuel, air, **{name: first[name]}, **common)) == approx(numbers(first), rel=1e-7)


@pytest.mark.parametrize("model", MODELS)
def test_losses_make_up_the_mean_nernst_voltage(model):
    """At one temperature, that voltage is the gases' fall in Gibbs energy per unit of charge."""
    result = run(model=model, fuel_utilisation=0.8)
    found, signs = result.blocks["X"], {"anode_in": 1, "cathode_in": 1, "X.anode_out": -1, "X.cathode_out": -1}
    work = sum(sign * (s.enthalpy_flow - T * s.entropy_flow) for n, sign in signs.items() for s in [result.streams[n]])
    assert found["cell_voltage"] + sum(found[name] for name in LOSSES) == approx(
        work / found["total_current"], abs=1e-4
    )
    assert all(found[name] > 0 for name in LOSSES)


@pytest.mark.parametrize("model", MODELS)
def test_a_huge_stack_rises_to_the_outlet_nernst_voltage_and_no_further(model):
    found = stack(model=model, fuel_utilisation=0.9, cells=10**6)
    assert found["cell_voltage"] == approx(found["nernst_voltage"], abs=1e-5)


def test_pressure_raises_the_nernst_voltage():
    low, high = (stack(HYDROGEN | {"pressure": P}, HOT_AIR | {"pressure": P}, fuel_utilisation=0.7) for P in (1e5, 1e6))
    assert high["nernst_voltage"] - low["nernst_voltage"] == approx(8.314463 * T / (4 * F) * math.log(10), rel=1e-5)


def test_the_inverter_lowers_the_net_power_only():
    result = run(fuel_utilisation=0.8, inverter_efficiency="95 %")
    assert result.blocks["X"]["power"] == approx(4492.4 * 0.7753, rel=1e-3)
    assert result.summary["net_power"] == approx(0.95 * result.blocks["X"]["power"])
    assert result.blocks["X"]["ac_power"] == approx(result.summary["net_power"])


@pytest.mark.parametrize(("steam", "cokes"), [(0.95, True), (1.1, False)])
def test_coking_at_the_anode_inlet(steam, cokes):
    result = run(gas({"CH4": 1, "H2O": steam}, T, 101325, flow=0.015), fuel_utilisation=0.7)
    assert (result.blocks["X"]["carbon_activity"] > 1) == ("coking" in warnings(result)) == cokes


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"current_density": 6000}, "the fuel is starved"),
        ({"fuel_utilisation": 1}, "the fuel is starved"),
        ({"fuel_utilisation": 0.8, "air": HOT_AIR | {"flow": 0.05}}, "the air is starved"),
        ({"fuel_utilisation": 0.8, "anode_diffusivity": 1e-6}, "beyond the limiting current"),
        ({"fuel_utilisation": 0.8, "cathode_diffusivity": 1e-7}, "beyond the limiting current"),
        ({"fuel_utilisation": 0.8, "temperature": 800}, "losses use up the whole Nernst voltage"),
        ({"cell_voltage": 1.15}, "above the Nernst voltage"),
        ({"fuel_utilisation": 0.5, "fuel": gas({"CO": 0.03}, T)}, "no hydrogen"),
        ({"fuel_utilisation": 0.8, "heat_loss": 1e6}, "below 250 K"),
    ],
)
def test_each_fault_has_its_own_message(model, change, words):
    assert words in refused(model=model, **change)


def test_faults_of_the_channel_alone():
    assert "reforms too slowly" in refused(METHANE, model="channel", fuel_utilisation=0.8, reforming_factor=10)
    assert "too little steam" in refused(gas({"C3H8": 0.002}, T), model="channel", fuel_utilisation=0.5)
    thin = HOT_AIR | {"flow": 0.03}
    assert "air is starved" in refused(air=thin, model="channel", arrangement="counter-flow", cell_voltage=0.5)


def test_a_fixed_voltage_warns_above_nernst_and_is_refused_when_it_would_destroy_entropy():
    fixed = {"model": "fixed-voltage", "fuel_utilisation": 0.8}
    assert not run(cell_voltage=0.86, **fixed).warnings
    assert "above the outlet's Nernst voltage" in warnings(run(cell_voltage=0.9, **fixed))
    assert "destroy entropy" in refused(cell_voltage=0.97, **fixed)


@pytest.mark.parametrize("utilisation", [0.3, 0.75, 0.95])
@pytest.mark.parametrize(
    "fuel",
    [HYDROGEN, gas({"H2": 0.03}, T), METHANE, METHANE | {"pressure": 2e6}, gas({"C3H8": 0.002, "H2O": 0.015}, T)],
)
def test_an_isothermal_channel_with_fast_reforming_is_the_lumped_stack(fuel, utilisation):
    lumped = stack(fuel, fuel_utilisation=utilisation)["cell_voltage"]
    coarse, fine = (
        stack(fuel, model="channel", fuel_utilisation=utilisation, reforming_factor=1e12, **slices)["cell_voltage"]
        for slices in ({}, {"slices": 80})
    )
    assert coarse == approx(lumped, abs=0.3 * MILLIVOLT)
    assert coarse == approx(fine, abs=0.2 * MILLIVOLT)


@pytest.mark.parametrize("arrangement", ["co-flow", "counter-flow"])
def test_doubling_the_slices_of_a_self_heated_channel(arrangement):
    common = {"model": "channel", "arrangement": arrangement, "heat_loss": 0, "fuel_utilisation": 0.75}
    coarse, fine = (stack(METHANE, WARM_AIR, **common, **slices) for slices in ({}, {"slices": 80}))
    assert coarse["cell_voltage"] == approx(fine["cell_voltage"], abs=MILLIVOLT)
    assert coarse["hot_spot_temperature"] == approx(fine["hot_spot_temperature"], abs=1)
    assert coarse["steepest_gradient"] == approx(fine["steepest_gradient"], rel=0.02)
    assert (coarse["hot_spot_position"] > 0.09) == (arrangement == "co-flow")


def test_a_channel_that_conducts_perfectly_has_the_lumped_temperature():
    common = {"heat_loss": 200, "fuel_utilisation": 0.75}
    lumped = stack(METHANE, WARM_AIR, **common)
    channel = stack(METHANE, WARM_AIR, model="channel", solid_conductivity=1e6, reforming_factor=1e12, **common)
    assert channel["temperature"] == approx(lumped["temperature"], abs=0.05)
    assert channel["hot_spot_temperature"] - channel["lowest_temperature"] < 0.05


def test_dilute_methane_decays_at_its_first_order_rate():
    fuel = gas({"CH4": 1e-5, "H2O": 0.3, "H2": 0.2}, T)
    left = run(fuel, model="channel", current_density=100).streams["X.anode_out"].flow_of("CH4")
    assert left / 1e-5 == approx(math.exp(-4274 * math.exp(-82e3 / (8.314463 * T)) / 0.5), rel=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_the_polarisation_curve_passes_through_other_operating_points(model):
    result = run(METHANE, model=model, fuel_utilisation=0.75)
    voltage, power, point, _ = result.plots("X")[0].series
    assert (point.x[0], point.y[0]) == (result.blocks["X"]["current_density"], result.blocks["X"]["cell_voltage"])
    assert np.all(np.diff(voltage.y) < 0)
    other = stack(METHANE, model=model, current_density=voltage.x[12])
    assert (voltage.y[12], power.y[12]) == approx((other["cell_voltage"], other["power"]), rel=1e-8)


def test_profiles_agree_with_the_results():
    result = run(METHANE, WARM_AIR, model="channel", heat_loss=0, fuel_utilisation=0.75)
    found, (_, temperature, current, gases, _) = result.blocks["X"], result.plots("X")
    assert max(temperature.series[0].y) == found["hot_spot_temperature"]
    assert np.mean(current.series[0].y) == approx(found["current_density"])
    assert gases.series[0].y[-1] == approx(result.get("X.anode_out.composition.H2"))


@pytest.mark.parametrize("model", [*MODELS, "fixed-voltage"])
@pytest.mark.parametrize("methane", [1, 1e-2, 1e-6])
def test_a_new_stack_solves(model, methane):
    fuel = gas({"H2": 3.1, "H2O": 1.3, "CO": 0.6, "CO2": 0.35, "CH4": 0.05}, 1000, flow=f"{5.4 * methane} kmol/h")
    air = gas(AIR, 1000, flow=f"{30 * methane} kmol/h")
    result = solved(one_block("sofc", BLOCK.suggested({"model": model}), anode_in=fuel, cathode_in=air))
    assert 0.7 < result.blocks["X"]["cell_voltage"] < 0.9 and not result.warnings


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("mode", [{"fuel_utilisation": 0.7}, {"current_density": 3000}, {"cell_voltage": 0.7}])
@pytest.mark.parametrize("thermal", [{"temperature": T}, {"heat_loss": 0}])
def test_empty_streams_pass(model, mode, thermal):
    result = run(HYDROGEN | {"flow": 0}, HOT_AIR | {"flow": 0}, model=model, **mode, **thermal)
    assert result.blocks["X"]["power"] == 0 and result.streams["X.anode_out"].is_empty and not result.warnings
    assert not result.plots("X")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("mode", [{"fuel_utilisation": 0.7}, {"current_density": 3000}, {"cell_voltage": 0.75}])
def test_hopeless_trials_neither_raise_nor_change_the_answer(layout, mode):
    _, case, outcome = run(METHANE, heat_loss=100, **layout, **mode).runs["X"]
    fuel, air, memory = case.inlets["anode_in"], case.inlets["cathode_in"], {}
    trials = [(fuel.scaled(a), air.scaled(b)) for a, b in ((0, 1), (1, 0), (1e-3, 1), (1, 1e-3), (1e-9, 1e-9))]
    for anode, cathode in [*trials, (fuel.at(temperature=300), air.at(temperature=300)), (fuel, air)]:
        trial = BLOCK.solve(
            Case(case.thermo, {"anode_in": anode, "cathode_in": cathode}, case.values, False, memory=memory)
        )
        atoms = (
            sum(stream.flows for stream in trial.outlets.values()) - anode.flows - cathode.flows
        ) @ case.thermo.atoms
        assert np.abs(atoms).max() < 1e-12
    assert trial.outlets["anode_out"].flows == approx(outcome.outlets["anode_out"].flows, rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["autothermal", "anode-recycle"])
def test_a_plant_solves_from_cold_at_a_utilisation_and_at_its_voltage(name, model):
    plant = load(DATA / f"{name}-plant.zflow")
    for key, value in {"model": model, "cells": 1000, "cell_area": 0.06, "fuel_utilisation": 0.75}.items():
        plant.set(f"Stack.{key}", value)
    first = plant.solve()
    assert first.converged and 950 < first.blocks["Stack"]["temperature"] < 1150
    plant.set("Stack.cell_voltage", first.blocks["Stack"]["cell_voltage"])
    second = plant.solve()
    assert second.converged, second.errors
    assert second.blocks["Stack"]["fuel_utilisation"] == approx(0.75, abs=1e-5)


@settings(max_examples=150)
@given(
    layout=st.sampled_from([*LAYOUTS, {"model": "fixed-voltage"}]),
    amounts=st.fixed_dictionaries(
        {"H2": st.floats(0.01, 1)},
        optional={name: st.floats(0.01, 1) for name in ("H2O", "CO", "CO2", "CH4", "C3H8", "N2")},
    ),
    temperatures=st.tuples(st.floats(500, 1200), st.floats(700, 1200)),
    pressure=st.floats(1e5, 3e6),
    flows=st.tuples(st.floats(1e-4, 0.03), st.floats(0.1, 1)),
    share=st.floats(0, 1),
    voltage=st.floats(0.4, 1.2),
    mode=st.integers(0, 2),
    thermal=st.sampled_from([{"temperature": 950}, {"temperature": 1200}, {"heat_loss": 0}, {"heat_loss": 200}]),
)
def test_random_stacks_never_destroy_entropy(
    layout, amounts, temperatures, pressure, flows, share, voltage, mode, thermal
):
    modes = [{"fuel_utilisation": share}, {"cell_voltage": voltage}, {"current_density": 3000 * share}]
    asked = modes[0] | modes[1] if layout["model"] == "fixed-voltage" else modes[mode]
    result = one_block(
        "sofc",
        settings_of(layout | asked | thermal),
        "lee-kesler",
        anode_in=gas(amounts, temperatures[0], pressure, flows[0]),
        cathode_in=gas(AIR, temperatures[1], pressure, flows[1]),
    ).solve()
    if result.converged:
        # A channel's slices lose equal shares of the heat, each at its own temperature.
        profiles = [plot.series[0].y for plot in result.plots("X") if plot.title == "Temperature along the channel"]
        assert_lawful(result, harmonic_mean(profiles[0]) if profiles else result.blocks["X"]["temperature"])
    else:
        causes = ("starved", "Nernst", "limiting current", "too little steam")
        assert any(cause in result.errors[0].message for cause in causes), result.errors


@pytest.mark.parametrize(
    ("fuel", "air", "words"),
    [
        (METHANE | {"temperature": 300}, HOT_AIR, "anode's feed holds liquid"),
        (HYDROGEN | {"pressure": 5e5}, HOT_AIR, "anode is at 5 bar and the cathode at 1 bar"),
        (gas({"H2": 0.03, "H2S": 3e-7}, T), HOT_AIR, "10 ppm of sulfur"),
        (HYDROGEN, gas(AIR | {"CH4": 0.01}, T, flow=0.3), "cathode's gas holds fuel"),
    ],
)
def test_feeds_that_would_harm_a_real_stack_are_warned_of(fuel, air, words):
    (warning,) = run(fuel, air, fuel_utilisation=0.7).warnings
    assert words in warning.message


def test_oxygen_in_the_fuel_burns_at_the_channels_inlet():
    premixed = gas({"CH4": 0.01, "O2": 0.004, "H2O": 0.01}, T)
    burnt = gas({"CH4": 0.008, "CO2": 0.002, "H2O": 0.014}, T)
    first, second = (stack(fuel, model="channel", fuel_utilisation=0.75) for fuel in (premixed, burnt))
    for name in ("cell_voltage", *LOSSES):
        assert first[name] == approx(second[name], rel=1e-7)


def test_a_counter_flow_channel_stays_lit_at_a_voltage_that_puts_the_lumped_stack_out():
    feeds = gas({"CH4": 1, "H2O": 2.2}, 973, 1.5e6, flow=0.0207), gas(AIR, 973, 1.5e6, flow=0.247)
    common = {"model": "channel", "arrangement": "counter-flow", "heat_loss": 45, "cells": 50, "cell_area": 0.02}
    lit = stack(*feeds, fuel_utilisation=0.6, **common)
    assert stack(*feeds, cell_voltage=lit["cell_voltage"], **common)["fuel_utilisation"] > 0.599


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_stack_of_a_watt_and_one_of_100_megawatts_run_alike(layout):
    def scaled(size):
        feeds = (feed | {"flow": size * feed["flow"]} for feed in (METHANE, WARM_AIR))
        cell = {"cell_area": 0.01 * size} | ({"cell_length": 0.1} if layout["model"] == "channel" else {})
        return stack(*feeds, fuel_utilisation=0.75, heat_loss=100 * size, **layout, **cell)

    small, large = scaled(3e-4), scaled(3e4)
    assert small["power"] == approx(1, rel=0.2) and large["power"] == approx(1e8 * small["power"], rel=1e-7)
    assert large["temperature"] == approx(small["temperature"], abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_a_voltage_that_has_several_steady_states_is_warned_of(model):
    """On cool gases a higher current warms the cells so much that their voltage rises."""
    feeds, given = (gas({"H2": 0.97, "H2O": 0.03}, 800, flow=0.03), gas(AIR, 800, flow=0.15)), {"model": model}
    voltage = stack(*feeds, fuel_utilisation=0.45, heat_loss=0, **given)["cell_voltage"]
    lit = run(*feeds, cell_voltage=voltage, heat_loss=0, **given)
    assert lit.get("X.fuel_utilisation") > 0.6 and "more than one steady state" in warnings(lit)
    assert "steady state" not in warnings(run(*feeds, cell_voltage=voltage, **given))


def test_a_voltage_that_has_one_steady_state_is_not_warned_of():
    assert not warnings(run(HYDROGEN, gas(AIR, T, flow=3), cell_voltage=0.8, heat_loss=0))
