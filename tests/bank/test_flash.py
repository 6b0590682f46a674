from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from zirconia.bank import ZirconiaError, compound
from zirconia.bank.kernels.layout import R
from zirconia.bank.kernels.search import flash
from zirconia.bank.thermo import thermo_for
from zirconia.bank.validity import check_state

ATM = 101325.0


def state(amounts, model="lee-kesler", **knowns):
    thermo = thermo_for([compound(name) for name in amounts], model)
    return thermo.flash(thermo.vector(amounts), **knowns)


def with_constants(Tc, Pc, omega):
    return thermo_for([replace(compound("CH4"), critical_temperature=Tc, critical_pressure=Pc, acentric_factor=omega)])


def compressibility(stream):
    return stream.pressure * stream.volume / (R * stream.temperature)


def test_lee_kesler_gives_the_published_methane():
    methane = with_constants(190.4, 46e5, 0.011).flash(np.ones(1), temperature=373.15, pressure=3e5)
    assert compressibility(methane) == pytest.approx(0.9980154052, abs=1e-9)


def test_lee_kesler_gives_the_published_chlorobenzene():
    vapour = with_constants(632.4, 45.2e5, 0.249).flash(np.ones(1), temperature=523.15, volume=0.04)
    assert compressibility(vapour) == pytest.approx(0.9839235, abs=2e-6)
    assert vapour.pressure == pytest.approx(1.0699506e5, rel=1e-4)  # the source rounds the gas constant


def test_the_published_wet_gas():
    amounts = {"CH4": 0.82, "C2H6": 0.12, "C3H8": 0.04, "n-butane": 0.02, "H2O": 3.528}
    gas = state(amounts, temperature=623.15, pressure=2e5)
    assert (gas.volume, gas.molar_mass) == pytest.approx((25.834e-3, 18.385e-3), rel=1e-3)
    assert gas.cp == pytest.approx(42.86, rel=0.01)


def test_wet_nitrogen_condenses_smoothly_from_its_dew_point():
    wet = {"N2": 0.8, "H2O": 0.2}
    assert state(wet, pressure=ATM, vapour_fraction=1).temperature == pytest.approx(333.45, abs=0.15)
    path = [state(wet, pressure=ATM, temperature=T) for T in np.linspace(393.15, 313.15, 321)]
    assert 1 - path[-1].vapour_fraction == pytest.approx(0.137, abs=1e-3)
    assert all(0 < a.enthalpy - b.enthalpy < 150 for a, b in pairwise(path))
    for stream in path:
        for known in ("enthalpy", "entropy"):
            back = state(wet, pressure=ATM, **{known: getattr(stream, known)})
            assert back.temperature == pytest.approx(stream.temperature, abs=1e-6)


@pytest.mark.parametrize("model", ["lee-kesler", "peng-robinson", "virial"])
@pytest.mark.parametrize("trace", [1e-9, 1e-5])
def test_a_trace_of_gas_does_not_make_steam_jump(model, trace):
    pure = state({"H2O": 1.0}, model, temperature=520.0, pressure=30e5)
    tainted = state({"H2O": 1 - trace, "N2": trace}, model, temperature=520.0, pressure=30e5)
    assert tainted.enthalpy == pytest.approx(pure.enthalpy, abs=3e5 * trace)
    assert tainted.volume == pytest.approx(pure.volume, rel=3 * trace)


@pytest.mark.parametrize("amounts", [{"H2O": 1.0}, {"C3H8": 1.0}, {"H2O": 1.0, "N2": 1e-10}])
def test_enthalpy_and_entropy_fix_a_boiling_fluid(amounts):
    boiling = state(amounts, pressure=5e5, vapour_fraction=0.3)
    for known in ("enthalpy", "entropy"):
        back = state(amounts, pressure=5e5, **{known: getattr(boiling, known)})
        assert (back.temperature, back.vapour_fraction) == pytest.approx((boiling.temperature, 0.3), rel=1e-7)


def test_water_boils_as_the_steam_tables_say():
    liquid, vapour = (state({"H2O": 1.0}, pressure=1e6, vapour_fraction=x) for x in (0, 1))
    assert liquid.temperature == pytest.approx(453.028, abs=1e-3)
    assert (vapour.enthalpy - liquid.enthalpy) / liquid.molar_mass == pytest.approx(2014.6e3, rel=1e-4)


def test_three_phases_hold_the_feed_and_share_fugacities():
    stream = state({"CH4": 0.3, "n-decane": 0.3, "H2O": 0.4}, "peng-robinson", temperature=350.0, pressure=10e5)
    vapour, liquid, _ = stream.phases
    assert sum(p.fraction * p.composition for p in stream.phases) == pytest.approx(stream.composition, abs=1e-13)
    f = [
        p.composition * np.exp(stream.thermo.ln_fugacity_coefficients(350.0, 10e5, p.composition, p is liquid))
        for p in (vapour, liquid)
    ]
    assert f[0][1:] == pytest.approx(f[1][1:], rel=1e-8)


def test_damp_air_below_freezing_solves_but_water_would_be_ice():
    assert check_state(state({"N2": 0.789, "O2": 0.21, "H2O": 0.001}, temperature=263.15, pressure=ATM)) == []
    with pytest.raises(ZirconiaError, match="ice"):
        check_state(state({"H2O": 1.0}, temperature=263.15, pressure=ATM))


@pytest.mark.parametrize("knowns", [{"pressure": 300e5}, {"temperature": 700.0}])
@pytest.mark.parametrize("name", ["H2O", "CO2"])
def test_nothing_boils_above_its_critical_point(name, knowns):
    with pytest.raises(ZirconiaError, match="critical"):
        state({name: 1.0}, vapour_fraction=0.5, **knowns)


def test_the_kernels_release_the_gil_and_are_cached():
    assert flash.targetoptions["nogil"]
    assert flash.stats.cache_path
