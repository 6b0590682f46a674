"""Laws that every property model must obey, over random states."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from zirconia.bank.fluid import fluid_of
from zirconia.bank.models import MODELS
from zirconia.bank.reference import on_reference
from zirconia.bank.states import states_at, value_of

# Each with the temperatures at which it boils well below its critical point.
FLUIDS = {
    "propane": ({"C3H8": 1}, 190, 320),
    "water": ({"H2O": 1}, 280, 520),
    "LPG": ({"C2H6": 0.05, "C3H8": 0.55, "n-butane": 0.4}, 220, 330),
    "wet heptane": ({"n-heptane": 0.6, "H2O": 0.4}, 290, 400),
    "wet syngas": ({"H2": 0.4, "CO": 0.1, "CO2": 0.1, "CH4": 0.05, "H2O": 0.35}, 300, 420),
}
OTHERS = ("volume", "enthalpy", "internal_energy", "entropy")
PAIRS = [(first, second) for first in ("temperature", "pressure") for second in OTHERS] + [("enthalpy", "entropy")]

every_model = pytest.mark.parametrize("model", MODELS)
names, shares = st.sampled_from(list(FLUIDS)), st.floats(0, 1)


def boiling(name, model, place, share):
    amounts, low, high = FLUIDS[name]
    fluid = fluid_of(amounts, model)
    share = 0.7 + 0.3 * share if name == "wet syngas" else share
    return fluid, fluid.flash(temperature=low + place * (high - low), vapour_fraction=share)


def one_phase(name, model, place, level, kind):
    fluid, dew = boiling(name, model, place, 1.0)
    if kind == "vapour":
        return fluid, fluid.flash(temperature=dew.temperature + 5 + 150 * level, pressure=dew.pressure)
    if kind == "liquid" and name != "wet syngas":
        bubble = fluid.flash(temperature=dew.temperature, vapour_fraction=0.0)
        return fluid, fluid.flash(temperature=dew.temperature, pressure=bubble.pressure + 1e5 + 50e5 * level)
    Tc, Pc = fluid.critical_point
    return fluid, fluid.flash(temperature=(1.4 + 0.3 * place) * max(Tc, 430), pressure=(1 + 0.3 * level) * Pc)


def assert_returns(fluid, stream, pairs):
    for pair in pairs:
        ideal = fluid.thermo.model == "ideal-gas" and stream.vapour_fraction > 1 - 1e-6
        if ideal and pair in (("temperature", "enthalpy"), ("temperature", "internal_energy")):
            continue  # these two say nothing of an ideal gas's pressure
        found = states_at(fluid, {name: value_of(stream, name) for name in pair})
        assert any(
            other.temperature == pytest.approx(stream.temperature, rel=1e-6)
            and other.pressure == pytest.approx(stream.pressure, rel=1e-4)
            and other.enthalpy == pytest.approx(stream.enthalpy, abs=0.05)
            for other in found
        ), (pair, stream, found)


kinds = st.sampled_from(["vapour", "liquid", "supercritical"])


@every_model
@settings(max_examples=25)
@given(names, shares, shares, kinds)
def test_each_pair_returns_to_a_state_of_one_phase(model, name, place, level, kind):
    assert_returns(*one_phase(name, model, place, level, kind), PAIRS)


@every_model
@settings(max_examples=20)
@given(names, shares, st.sampled_from([0.0, 1.0]) | st.floats(0.01, 0.99))
def test_each_pair_returns_to_a_boiling_state(model, name, place, share):
    fluid, stream = boiling(name, model, place, share)
    assert_returns(fluid, stream, [*PAIRS, ("pressure", "vapour_fraction")])


@every_model
@given(names, shares, shares, kinds)
def test_cp_is_the_slope_of_the_enthalpy_and_of_the_entropy(model, name, place, level, kind):
    fluid, stream = one_phase(name, model, place, level, kind)
    T, P = stream.temperature, stream.pressure
    colder, warmer = (fluid.flash(temperature=T + step, pressure=P) for step in (-0.005, 0.005))
    assume(on_reference(colder) == on_reference(warmer))  # not where a reference equation ends
    assert (warmer.enthalpy - colder.enthalpy) / 0.01 == pytest.approx(stream.cp, rel=1e-5)
    assert T * (warmer.entropy - colder.entropy) / 0.01 == pytest.approx(stream.cp, rel=1e-5)


@every_model
@given(st.sampled_from(["LPG", "wet heptane", "wet syngas"]), shares, st.floats(0.02, 0.98))
def test_each_compound_has_one_fugacity_in_all_phases(model, name, place, share):
    fluid, stream = boiling(name, model, place, share)
    thermo, T, P, phases = fluid.thermo, stream.temperature, stream.pressure, {p.name: p for p in stream.phases}
    y = phases["vapour"].composition
    in_vapour = y * np.exp(thermo.ln_fugacity_coefficients(T, P, y))
    assert len(phases) > 1
    if "liquid" in phases:
        x = phases["liquid"].composition
        in_liquid = x * np.exp(thermo.ln_fugacity_coefficients(T, P, x, liquid=True))
        assert in_liquid[x > 0] == pytest.approx(in_vapour[x > 0], rel=1e-6)
    if "water" in phases:
        water, index = phases["water"], thermo.index["H2O"]
        _, h, s = thermo.ideal_gas(T)[index]
        fugacity = 1e5 * np.exp((water.enthalpy - h - T * (water.entropy - s)) / (8.31446261815324 * T))
        assert in_vapour[index] * P == pytest.approx(fugacity, rel=1e-6)


@every_model
@given(st.sampled_from(["propane", "water"]), shares)
def test_a_pure_fluids_two_phases_have_one_gibbs_energy(model, name, place):
    _, stream = boiling(name, model, place, 0.5)
    vapour, liquid = (phase.enthalpy - stream.temperature * phase.entropy for phase in stream.phases)
    assert vapour == pytest.approx(liquid, abs=1e-3)


@pytest.mark.parametrize("temperature", [300, 602])
def test_the_reference_equation_holds_all_along_the_critical_isobar(temperature):
    fluid = fluid_of({"C3H8": 1}, "reference")
    stream = fluid.flash(temperature=temperature, pressure=fluid.critical_point[1])
    found = fluid.flash(enthalpy=stream.enthalpy, pressure=stream.pressure)
    assert on_reference(found) and found.temperature == pytest.approx(temperature, abs=1e-6)
