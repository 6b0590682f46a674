import cantera
import numpy as np
import pytest
from cantera_plant import nasa_gas

from zirconia.bank import compound
from zirconia.bank.equilibrium import GRAPHITE, USUAL_PRODUCTS, equilibrium
from zirconia.bank.kernels.layout import R
from zirconia.bank.thermo import thermo_for

GASES = ["H2", "H2O", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2", "Ar"]


def assert_atoms_kept(thermo, feed, stream):
    assert stream.flows.min() >= 0
    assert stream.flows @ thermo.atoms == pytest.approx(feed @ thermo.atoms, rel=1e-10, abs=0)


def worst_against_cantera(names, count, prepare):
    thermo, gas, random = thermo_for(map(compound, names), "ideal-gas"), nasa_gas(names), np.random.default_rng(1)
    worst, n = 0.0, len(names)
    for _ in range(count):
        feed = random.random(n) * (random.random(n) < 0.5) + thermo.vector({random.choice(names): 0.1})
        T, P = random.uniform(400, 3000), 10 ** random.uniform(5, 6.5)
        ours = equilibrium(thermo, feed, P, temperature=T, products=names).stream
        assert_atoms_kept(thermo, feed, ours)
        prepare(gas, T)
        gas.TPX = T, P, dict(zip(thermo.ids, feed, strict=True))
        gas.equilibrate("TP")
        worst = max(worst, np.abs(gas[thermo.ids].X - ours.composition).max())
    print(f"largest difference in mole fraction: {worst:.2g}")
    return worst


def test_a_thousand_random_feeds_agree_with_cantera():
    assert worst_against_cantera([*USUAL_PRODUCTS, "N2"], 1000, lambda gas, T: None) < 0.002


def test_with_ethane_and_propane_too_the_minimiser_agrees_given_the_same_data():
    """In a flame too rich for its oxygen, the two data sets share the carbon differently among the alkanes."""

    def lend_our_data(gas, T):
        for k, species in enumerate(gas.species()):
            _, h, s = compound(species.name).ideal_gas(T)
            constant_cp = [2.5, 0, 0, 0, 0, h / R - 2.5 * T, s / R - 2.5 * np.log(T)]
            old, new = species.thermo, cantera.Species(species.name, species.composition)
            new.thermo = cantera.NasaPoly2(old.min_temp, old.max_temp, 1e5, [old.coeffs[0], *constant_cp * 2])
            gas.modify_species(k, new)

    assert worst_against_cantera(GASES, 1000, lend_our_data) < 1e-6


def test_given_enthalpy_finds_the_temperature_that_gave_it():
    thermo, random = thermo_for(map(compound, [*GASES, GRAPHITE])), np.random.default_rng(2)
    for number in range(300):
        feed = 10 ** random.uniform(-9 if number % 3 else -1, 0, 11) * ~thermo.solids
        T, P, products = random.uniform(520, 3000), 10 ** random.uniform(4.5, 6.5), thermo.ids[: 10 + number % 2]
        first = equilibrium(thermo, feed, P, temperature=T, products=products).stream
        second = equilibrium(thermo, feed, P, enthalpy_flow=first.enthalpy_flow, products=products).stream
        assert second.temperature == pytest.approx(T, abs=1e-5)
        assert_atoms_kept(thermo, feed, second)


def test_the_whole_carbon_triangle_converges_with_graphite():
    thermo = thermo_for(map(compound, [*USUAL_PRODUCTS, GRAPHITE]))
    for carbon in range(31):
        for hydrogen in range(31 - carbon):
            feed = thermo.vector({GRAPHITE: carbon, "H2": hydrogen / 2, "O2": (30 - carbon - hydrogen) / 2})
            found = equilibrium(thermo, feed, 101325.0, temperature=923.0, products=thermo.ids)
            assert_atoms_kept(thermo, feed, found.stream)
            if found.stream.flow_of(GRAPHITE) > 0:
                assert found.carbon_activity == pytest.approx(1, abs=1e-6)
            else:
                assert found.carbon_activity < 1 + 1e-6


def test_at_pressure_it_is_the_fugacities_that_obey_the_equilibrium_constant():
    thermo, T, P = thermo_for(map(compound, USUAL_PRODUCTS)), 900.0, 200e5
    x = equilibrium(thermo, thermo.vector({"CH4": 1, "H2O": 3}), P, temperature=T).stream.composition
    reforming = thermo.vector({"CH4": -1, "H2O": -1, "CO": 1, "H2": 3})
    _, h, s = thermo.ideal_gas(T).T
    ln_phi = thermo.ln_fugacity_coefficients(T, P, x)
    assert abs(reforming @ ln_phi) > 0.1
    ln_fugacity = np.log(np.maximum(x, 1e-300) * P / 1e5) + ln_phi
    assert reforming @ ln_fugacity == pytest.approx(-reforming @ (h - T * s) / (R * T), abs=1e-8)


@pytest.mark.parametrize("T", [300.0, 700.0, 2500.0])
@pytest.mark.parametrize("amounts", [{"CH4": 1, "O2": 2, "N2": 7.52}, {"H2O": 1}, {"CO": 1}, {"CH4": 1}, {"Ar": 1}])
def test_feeds_on_the_edge_of_what_the_products_can_hold(amounts, T):
    thermo = thermo_for(map(compound, GASES))
    feed = thermo.vector(amounts)
    assert_atoms_kept(thermo, feed, equilibrium(thermo, feed, 1e5, temperature=T).stream)
