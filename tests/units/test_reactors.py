"""The reactors against published cases and Cantera's values for them, and against the laws."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from one_block import GAS_G, PUBLISHED, assert_lawful, gas, one_block, refusal, warnings
from plants import AIR, build, feed, solved
from pytest import approx
from scipy.optimize import brentq

from zirconia.units.models.carbon_diagram import carbon_boundary

REACTORS = {"steam_reformer": "fuel", "gibbs_reactor": "in", "burner": "fuel", "autothermal_reformer": "fuel"}


def run(kind, parameters, stream, model="ideal-gas"):
    air = {"air": gas(AIR, 300, flow=0)} if kind == "autothermal_reformer" else {}
    return solved(one_block(kind, parameters, model, **{REACTORS[kind]: stream}, **air))


def amounts(result, names):
    return {name: result.streams["X.out"].flow_of(name) for name in names}


def reform(steam, temperature, pressure=101325, **parameters):
    stream = gas({"CH4": 1, "H2O": steam}, 700, pressure)
    return run("steam_reformer", {"outlet_temperature": temperature, **parameters}, stream)


def test_idaes_gibbs_reactor():
    result = run(
        "gibbs_reactor", {"outlet_temperature": 920.8}, gas({"CH4": 75, "H2O": 234}, 500, 2e5), "peng-robinson"
    )
    assert result.blocks["X"]["duty"] == approx(17.819e6, rel=0.005)
    expected = {"CH4": 0.03497, "H2O": 0.32532, "H2": 0.49984, "CO": 0.05961, "CO2": 0.08027}
    assert {name: result.get(f"X.out.composition.{name}") for name in expected} == approx(expected, abs=0.002)


@pytest.mark.parametrize(("bar", "conversion"), [(1, 0.998), (5, 0.952), (10, 0.868), (20, 0.735)])
def test_pressure_holds_back_methane_conversion(bar, conversion):
    assert reform(3, 1073.15, bar * 1e5).blocks["X"]["conversion"] == approx(conversion, abs=0.004)


@pytest.mark.parametrize(("temperature", "steam"), [(873.15, 1.453), (1073.15, 1.020)])
def test_steam_that_just_prevents_carbon(temperature, steam):
    found = brentq(lambda ratio: reform(ratio, temperature).blocks["X"]["carbon_activity"] - 1, 0.8, 2)
    assert found == approx(steam, abs=0.005)
    x, y = np.array(carbon_boundary(temperature, 101325, "ideal-gas")).T
    atoms = 5 + 3 * steam
    assert np.interp(steam / atoms, x, y) == approx(1 / atoms, abs=5e-4)


@pytest.mark.parametrize("kind", ["steam_reformer", "gibbs_reactor"])
@pytest.mark.parametrize("case", PUBLISHED)
def test_published_equilibria(kind, case):
    asked = {"outlet_temperature": case.inlet} if case.heat else {"duty": 0}
    result = run(kind, asked, gas(case.feed, case.inlet, 1.1e5), "lee-kesler")
    assert amounts(result, case.products) == approx(case.products, abs=0.012)
    assert result.blocks["X"]["duty"] == approx(case.heat, abs=600)
    assert result.blocks["X"]["outlet_temperature"] == approx(case.outlet, abs=1)


def test_published_autothermal_cases():
    def reformer(parameters, air, temperature):
        fuel, steam = gas(GAS_G, temperature, 1.1e5), gas({"H2O": 3}, temperature, 1.1e5)
        return solved(
            one_block("autothermal_reformer", parameters, fuel=fuel, steam=steam, air=gas(air, temperature, 1.1e5))
        )

    adiabatic = reformer({}, {"O2": 0.5, "N2": 2.54545}, 700)
    assert adiabatic.blocks["X"]["outlet_temperature"] == approx(828.3, abs=1)
    drawn = reformer({"outlet_temperature": 1023.15}, {"O2": 2.1, "N2": 7.9}, 723)
    found, expected = drawn.blocks["X"], {"CH4": 0.0066, "H2O": 2.1844, "H2": 4.2024, "CO": 1.1992, "CO2": 0.8142}
    assert amounts(drawn, expected) == approx(expected, abs=0.004)
    assert found["oxygen_required"] == approx(1.006, abs=0.002)
    assert drawn.streams["X.air_bypass"].molar_flow == approx(10 - found["air_required"])
    assert (found["steam_to_carbon"], found["oxygen_to_carbon"]) == approx((3 / 2.02, 1.006 / 2.02), abs=1e-3)
    assert (found["conversion"], found["hydrogen_yield"]) == approx((1 - 0.0066 / 2.02, 4.2024 / 7.44), abs=1e-3)


@pytest.mark.parametrize("ratio", [1.0, 1.05])
def test_methane_burns_with_barely_enough_air(ratio):
    air = gas(AIR, 298.15, flow=2 * ratio / 0.21)
    result = solved(one_block("burner", {}, "lee-kesler", fuel=gas({"CH4": 1}, 298.15), air=air))
    assert result.blocks["X"]["air_ratio"] == approx(ratio)
    assert 2150 < result.blocks["X"]["outlet_temperature"] < 2280 and not result.warnings
    assert_lawful(result, 298.15)
    cooled = solved(
        one_block("burner", {"outlet_temperature": 300}, "lee-kesler", fuel=gas({"CH4": 1}, 298.15), air=air)
    )
    assert amounts(cooled, ("CO2", "H2O", "CH4")) == approx({"CO2": 1, "H2O": 2, "CH4": 0}, abs=1e-9)
    assert cooled.streams["X.out"].flows.min() >= 0 and not cooled.warnings


@pytest.mark.parametrize("kind", REACTORS)
def test_every_reactor_warns_of_coking_and_can_form_graphite(kind):
    stream = gas({"CH4": 1, "H2O": 0.3}, 1300)
    metastable, coked = run(kind, {"duty": 5e4}, stream), run(kind, {"duty": 5e4, "solid_carbon": True}, stream)
    assert metastable.blocks["X"]["carbon_activity"] > 1 and "coking is likely" in warnings(metastable)
    assert coked.blocks["X"]["carbon_activity"] == approx(1)
    assert coked.blocks["X"]["graphite"] == coked.streams["X.out"].flow_of("C(s)") > 0.1
    assert "leaves as graphite" in warnings(coked)
    assert coked.plots("X")[0].title.startswith("C-H-O")


def test_approach_gives_the_composition_of_a_lower_temperature():
    short, colder = reform(3, 1000, approach_to_equilibrium="30 °C"), reform(3, 970)
    assert short.streams["X.out"].flows == approx(colder.streams["X.out"].flows, abs=1e-10)
    assert short.streams["X.out"].temperature == 1000


def test_an_approach_cannot_push_a_feed_away_from_equilibrium():
    settled = gas(amounts(reform(3, 900), ("H2", "H2O", "CO", "CO2", "CH4")), 900, 101325)
    message = refusal(one_block("gibbs_reactor", {"duty": 0, "approach_to_equilibrium": 50}, **{"in": settled}))
    assert "nearer to equilibrium" in message


def test_a_wet_outlet_is_flagged():
    assert "holds liquid" in warnings(reform(3, 330))


def test_a_cold_feed_with_liquid_water_makes_entropy():
    result = run("steam_reformer", {"duty": 0}, gas({"CH4": 1, "H2O": 1}, 300), "lee-kesler")
    assert_lawful(result, result.get("X.outlet_temperature"))


def test_where_water_condenses_it_is_the_vapour_that_obeys_the_equilibrium_constant():
    """The constant of methanation is Cantera's, for a standard state of 1 bar."""
    cantera, T = pytest.importorskip("cantera"), 440
    outlet = run("gibbs_reactor", {"outlet_temperature": T}, gas({"H2": 4, "CO2": 1}, T, 30e5)).streams["X.out"]
    assert outlet.vapour_fraction < 0.6
    bar = dict(zip(outlet.thermo.ids, 30 * outlet.phases[0].composition, strict=True))
    g = {one.name: one.thermo.h(T) - T * one.thermo.s(T) for one in cantera.Species.list_from_file("gri30.yaml")}
    constant = np.exp((g["CO2"] + 4 * g["H2"] - g["CH4"] - 2 * g["H2O"]) / (cantera.gas_constant * T))
    assert bar["CH4"] * bar["H2O"] ** 2 / (bar["CO2"] * bar["H2"] ** 4) == approx(constant, rel=0.05)


@pytest.mark.parametrize("kind", REACTORS)
@pytest.mark.parametrize("asked", [{"duty": 0}, {"outlet_temperature": 900}])
def test_an_empty_stream_passes(kind, asked):
    result = run(kind, asked, gas({"CH4": 1}, 600, flow=0))
    assert result.streams["X.out"].is_empty and result.blocks["X"]["duty"] == 0 and not result.warnings


def heated(flue, temperature=1400, inlet=500, **parameters):
    feeds = {"fuel": gas({"CH4": 1, "H2O": 3}, inlet), "hot_in": gas(AIR, temperature, flow=flue)}
    return one_block("steam_reformer", {"outlet_temperature": 1000} | parameters, **feeds).solve()


def test_a_hot_stream_gives_the_duty():
    result = heated(15, hot_pressure_drop=2000)
    hot_in, hot_out, found = result.streams["hot_in"], result.streams["X.hot_out"], result.blocks["X"]
    assert hot_in.enthalpy_flow - hot_out.enthalpy_flow == approx(found["duty"])
    assert result.runs["X"].outcome.heat == 0 and hot_out.pressure == 98000
    cold, hot, _ = result.plots("X")[0].series
    differences = np.subtract(hot.y, cold.y)
    assert found["approach"] == approx(differences.min())
    assert found["ua"] == approx(abs(np.trapezoid(1 / differences, hot.x)), rel=0.02)
    assert_lawful(result, 300)


@pytest.mark.parametrize(
    "change", [{"flue": 5}, {"flue": 1000, "temperature": 990}, {"flue": 15, "arrangement": "parallel"}, {"flue": 0}]
)
def test_a_cross_at_an_end_is_refused(change):
    assert "temperatures cross" in heated(**change).errors[0].message


def test_a_cross_in_the_middle_is_refused():
    """By Cantera, 16 mol/s of air is 30 and 100 K above the gas at the ends, but 19 K below it at 650 K.

    17 mol/s stays above it: by 9.9 K at 650 K and 9.2 K at 700 K, and by a little less in between.
    """
    result = heated(16, temperature=1100)
    assert not result.converged and "after giving" in result.errors[0].message
    assert heated(17, temperature=1100).blocks["X"]["approach"] == approx(8.5, abs=1)


def test_a_reformer_fired_by_its_own_gas_starts_from_cold():
    blocks = {
        "Feed": feed({"CH4": 1, "H2O": 3}, 4, 500),
        "Air": feed(AIR, 10, 600),
        "Reformer": ("steam_reformer", {"outlet_temperature": 1000}),
        "Split": ("splitter", {"fraction": 0.7}),
        "Burner": ("burner", {}),
    }
    chains = "Feed > fuel:Reformer > Split:out1 > fuel:Burner > hot_in:Reformer", "Air > air:Burner"
    result = build(blocks, *chains).solve()
    assert result.converged and result.blocks["Reformer"]["approach"] > 100


@settings(max_examples=150)
@given(
    kind=st.sampled_from([*REACTORS, "gas-heated"]),
    fuel=st.dictionaries(
        st.sampled_from(["H2", "H2O", "CO", "CO2", "CH4", "C3H8", "N2", "O2"]), st.floats(0.01, 1), min_size=1
    ),
    temperatures=st.tuples(st.floats(300, 1200), st.floats(500, 1500), st.floats(500, 1800)),
    pressure=st.floats(1e5, 3e6),
    other=st.floats(0.01, 30),
    adiabatic=st.booleans(),
    graphite=st.booleans(),
    approach=st.sampled_from([0, 0, 40, -40]),
)
def test_random_reactors_never_destroy_entropy(
    kind, fuel, temperatures, pressure, other, adiabatic, graphite, approach
):
    parameters = {"solid_carbon": graphite, "approach_to_equilibrium": approach}
    parameters |= {"duty": 0} if adiabatic else {"outlet_temperature": temperatures[1]}
    second = {"gas-heated": "hot_in", "burner": "air", "autothermal_reformer": "air"}.get(kind)
    feeds = {REACTORS.get(kind, "fuel"): gas(fuel, temperatures[0], pressure)}
    feeds |= {second: gas(AIR, temperatures[2], pressure, other)} if second else {}
    result = one_block(kind if kind in REACTORS else "steam_reformer", parameters, "lee-kesler", **feeds).solve()
    if result.converged:
        assert_lawful(result, result.blocks["X"]["outlet_temperature"])
    else:
        causes = ("cross", "to the hot stream", "nearer to equilibrium", "no air at all", "before the outlet reaches")
        causes += ("would be ice",)
        assert any(cause in result.errors[0].message for cause in causes), result.errors


@pytest.mark.parametrize("methane", [0, 0.3])
@pytest.mark.parametrize("asked", [{"duty": 0}, {"outlet_temperature": 500}])
def test_with_methane_inert_only_the_shift_runs(methane, asked):
    """The shift constant is Cantera's."""
    cantera = pytest.importorskip("cantera")
    stream = gas({"H2": 5, "CO": 1, "CO2": 0.5, "H2O": 3, "CH4": methane}, 620, 1e6)
    result = run("gibbs_reactor", asked | {"inerts": ["CH4"]}, stream)
    n, T = amounts(result, ("H2", "H2O", "CO", "CO2", "CH4")), result.get("X.outlet_temperature")
    assert n["CH4"] == approx(methane, abs=1e-12) and not result.warnings
    g = {one.name: one.thermo.h(T) - T * one.thermo.s(T) for one in cantera.Species.list_from_file("gri30.yaml")}
    constant = np.exp((g["CO"] + g["H2O"] - g["CO2"] - g["H2"]) / (cantera.gas_constant * T))
    assert n["H2"] * n["CO2"] / (n["CO"] * n["H2O"]) == approx(constant, rel=0.02)
    assert_lawful(result, T)


def test_an_inert_dilutes_the_gas_as_argon_does():
    inert, argon = (
        run("gibbs_reactor", {"outlet_temperature": 900, "inerts": ["C3H8"]}, gas({"CH4": 1, "H2O": 2, name: 5}, 900))
        for name in ("C3H8", "Ar")
    )
    assert amounts(inert, ("H2", "CO", "CH4")) == approx(amounts(argon, ("H2", "CO", "CH4")), rel=1e-9)
    assert inert.get("X.carbon_activity") == approx(argon.get("X.carbon_activity"), rel=1e-9)
    assert "solid" in refusal(one_block("burner", {"inerts": ["C(s)"]}, fuel=gas({"CH4": 1}, 300)))


@pytest.mark.parametrize(
    ("mixture", "excess"),
    [({"CH4": 1, "O2": 2, "N2": 7.5238}, 22), ({"H2": 2, "O2": 1, "N2": 3.7619}, 50), ({"H2": 2, "O2": 1}, 431)],
)
def test_flames_are_too_hot_by_what_the_manual_says_and_the_hottest_are_warned_of(mixture, excess):
    flame = pytest.importorskip("cantera").Solution("gri30.yaml")
    flame.TPX = 298.15, 101325, mixture
    flame.equilibrate("HP")
    result = run("burner", {}, gas(mixture, 298.15, 101325))
    assert result.get("X.outlet_temperature") - flame.T == approx(excess, abs=2)
    assert ("radicals" in warnings(result)) == (excess > 30)


def test_a_fuel_whose_element_no_product_takes_is_warned_of():
    stream = gas({"chloromethane": 1, "O2": 3, "N2": 12, "Ar": 1}, 300)
    assert "takes up the Cl" in warnings(run("burner", {}, stream))
    burnt = run("burner", {"products": ["hydrogen chloride"]}, stream)
    assert burnt.get("X.conversion") == approx(1) and "takes up" not in warnings(burnt)


def test_an_autothermal_reformer_that_burns_all_its_fuel_says_so():
    plant = one_block("autothermal_reformer", {}, fuel=gas({"CH4": 1}, 300), air=gas(AIR, 300, flow=20))
    assert "no hydrogen is made" in warnings(solved(plant))


@pytest.mark.parametrize("solid_carbon", [False, True])
@pytest.mark.parametrize(("steam", "warned"), [(1.2, True), (1.4, True), (1.6, False)])
def test_a_gas_that_is_safe_at_the_outlet_can_coke_as_it_is_heated(steam, warned, solid_carbon):
    """By Cantera, methane needs 1.453 of steam at 600 °C but only 1.020 at 800 °C."""
    result = reform(steam, 1073.15, solid_carbon=solid_carbon)
    assert result.blocks["X"]["carbon_activity"] < 1
    assert ("inside the tubes" in warnings(result)) == warned


@pytest.mark.parametrize(
    ("case", "outlet", "heat", "printed"),
    [
        (PUBLISHED[0], 973, 236_049, (0.049, 1.799, 3.891, 0.694, 0.517)),
        (PUBLISHED[1], 500, -9_229, (1.8343, 4.6286, 0.1028, 0, 0.1857)),
        (PUBLISHED[2], 830.3, 0, (0.7629, 1.8869, 2.9872, 0.4010, 0.8560)),
    ],
)
def test_the_equilibria_as_their_source_prints_them(case, outlet, heat, printed):
    asked = {"outlet_temperature": outlet} if heat else {"duty": 0}
    result = run("gibbs_reactor", asked, gas(case.feed, case.inlet, 1.1e5), "lee-kesler")
    assert tuple(amounts(result, ("CH4", "H2O", "H2", "CO", "CO2")).values()) == approx(printed, abs=0.025)
    assert result.blocks["X"]["duty"] == approx(heat, rel=0.01, abs=300)
    assert result.blocks["X"]["outlet_temperature"] == approx(outlet, abs=3)
