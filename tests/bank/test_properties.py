import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from CoolProp.CoolProp import PropsSI

from zirconia.bank import ZirconiaError, compound
from zirconia.bank.binaries import binary_source
from zirconia.bank.fluid import Fluid, fluid_of
from zirconia.bank.fluid_state import properties
from zirconia.bank.pure import pure_property

RICH_GAS = {"CH4": 0.85, "C2H6": 0.05, "n-butane": 0.1}


def test_the_dictionary_has_every_promised_key_and_is_plain_data():
    data = properties({"CH4": 0.9, "C2H6": 0.1}, model="lee-kesler", pressure=5e6, enthalpy=-7.6e4).to_dict()
    promised = """temperature pressure volume enthalpy internal_energy entropy vapour_fraction density molar_mass
        compressibility gibbs_energy helmholtz_energy cp cv speed_of_sound viscosity conductivity surface_tension
        phase model warnings"""
    assert set(promised.split()) <= json.loads(json.dumps(data, allow_nan=False)).keys()
    assert data["enthalpy"] == pytest.approx(-7.6e4)
    assert (data["phase"], data["surface_tension"], data["warnings"]) == ("vapour", None, [])


@pytest.mark.parametrize(
    ("knowns", "phase"),
    [
        ({"temperature": 280, "pressure": 20e5}, "liquid"),
        ({"temperature": 280, "pressure": 1e5}, "vapour"),
        ({"temperature": 400, "pressure": 60e5}, "supercritical"),
    ],
)
def test_a_reference_fluid_is_coolprops(knowns, phase):
    state = properties("R290", **knowns).to_dict("mass")
    assert (state["phase"], state["model"], state["warnings"]) == (phase, "reference", [])
    keys = {"density": "D", "cp": "C", "cv": "O", "speed_of_sound": "A", "viscosity": "V", "conductivity": "L"}
    for name, key in keys.items():
        assert state[name] == pytest.approx(PropsSI(key, "T", knowns["temperature"], "P", knowns["pressure"], "R290"))


def test_two_phases_have_no_one_cp_but_each_has_its_own():
    state = properties("propane", temperature=280, vapour_fraction="25 %")
    assert state.phase == "two-phase"
    assert state.cp is state.speed_of_sound is state.viscosity is None
    assert state.phases["liquid"].cp == pytest.approx(PropsSI("CPMOLAR", "T", 280, "Q", 0, "R290"))
    assert state.surface_tension == pytest.approx(PropsSI("I", "T", 280, "Q", 0, "R290"))


@pytest.mark.parametrize("name", ["propane", "water", "CO2", "H2", "n-dodecane"])
def test_a_reference_equation_is_on_the_formation_datum(name):
    thin, found = properties(name, temperature=298.15, pressure=1e-2), compound(name)
    assert thin.model == "reference"
    assert thin.enthalpy == pytest.approx(found.enthalpy_of_formation, abs=0.01)
    assert thin.entropy == pytest.approx(found.standard_entropy + 8.31446 * 16.1181, abs=0.01)  # ln 1e7


@pytest.mark.parametrize(
    ("fluid", "knowns", "words"),
    [
        ("air", {"temperature": 300, "pressure": 1e5}, "for pure fluids"),
        ("CH4", {"temperature": 1000, "pressure": 1e5}, "625 K"),
        ("CH4", {"enthalpy": -30e3, "pressure": 1e5}, "625 K"),
        ("n-tetradecane", {"temperature": 600, "pressure": 1e5}, "no reference equation"),
    ],
)
def test_what_no_reference_equation_covers_is_lee_keslers_with_a_warning(fluid, knowns, words):
    state = properties(fluid, "reference", **knowns)
    assert state.model == "lee-kesler"
    assert state.volume == pytest.approx(properties(fluid, "lee-kesler", **knowns).volume)
    assert words in state.warnings[0]


def test_a_reference_fluid_stays_one_beside_saturation_and_near_the_critical_point():
    boils = properties("propane", temperature=300, vapour_fraction=0).pressure
    sides = [properties("propane", temperature=300, pressure=boils * (1 + step)) for step in (-1e-8, 1e-8)]
    assert [(side.phase, side.model) for side in sides] == [("vapour", "reference"), ("liquid", "reference")]
    near = properties("methanol", temperature=511.32, pressure=8.16456e6)
    assert properties("methanol", pressure=near.pressure, enthalpy=near.enthalpy).temperature == pytest.approx(511.32)


def test_threads_can_share_a_reference_fluid():
    fluid, temperatures = fluid_of("propane"), [250.0 + k for k in range(200)]

    def volume(T):
        return fluid.flash(temperature=T, pressure=5e5).volume

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(volume, temperatures)) == [volume(T) for T in temperatures]
    finally:
        sys.setswitchinterval(interval)


def test_coolprop_is_loaded_only_for_a_fluid_that_it_has():
    code = (
        "import sys; from zirconia.bank.fluid_state import properties\n"
        "for fluid in ('air', 'n-tetradecane'): properties(fluid, temperature=300, pressure=1e5)\n"
        "assert 'CoolProp' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("model", ["reference", "lee-kesler"])
@pytest.mark.parametrize(
    ("datum", "anchor", "name", "energy", "entropy"),
    [
        ("iir", {"temperature": "0 degC"}, "enthalpy", 200e3, 1e3),
        ("ashrae", {"temperature": "-40 degF"}, "enthalpy", 0, 0),
        ("nbp", {"pressure": "1 atm"}, "enthalpy", 0, 0),
        ("triple-point", {"temperature": 195.495}, "internal_energy", 0, 0),
    ],
)
def test_each_datum_has_its_zero(model, datum, anchor, name, energy, entropy):
    state = properties("ammonia", model, datum, vapour_fraction=0, **anchor).to_dict("mass")
    slack = 500 if (model, datum) == ("lee-kesler", "triple-point") else 1e-3  # its freezing point stands in
    assert state[name] == pytest.approx(energy, abs=slack)
    assert state["entropy"] == pytest.approx(entropy, abs=slack / 195)


def test_knowns_may_be_per_mass_on_a_datum():
    steam = properties("water", datum="triple-point", enthalpy="2774.41078 kJ/kg", entropy="6.60921221 kJ/(kg K)")
    assert (steam.temperature, steam.pressure) == pytest.approx((450, 0.932203564e6), rel=1e-4)
    assert properties("water", temperature=500, volume=f"{1 / 4.532} m3/kg").pressure == pytest.approx(0.999938e6, 1e-5)


def test_amounts_may_be_by_mass():
    state = properties({"H2": 2.01588, "O2": 31.9988, "N2": 0}, basis="mass", temperature=300, pressure=1e5)
    assert state.composition == pytest.approx({"H2": 0.5, "O2": 0.5})


def test_temperature_with_enthalpy_gives_the_lowest_pressure_and_warns_of_the_other():
    squeezed = properties("water", temperature=300, pressure=100e5)
    state = properties("water", temperature=300, enthalpy=squeezed.enthalpy)
    assert state.phase == "two-phase"
    assert state.pressure == pytest.approx(3536.8, rel=1e-4)
    assert "liquid at 300 K and 100 bar" in state.warnings[0]


def test_two_states_close_to_the_joule_thomson_inversion_are_both_found():
    gas = properties("N2", temperature=300, pressure=380e5)
    state = properties("N2", temperature=300, enthalpy=gas.enthalpy)
    assert state.pressure == pytest.approx(380e5, rel=1e-5)
    assert "another state" in state.warnings[0]


def test_a_bubble_point_is_found_where_its_enthalpy_is_the_isotherms_least():
    liquid = properties("methanol", "van-der-waals", pressure=870873.8359867077, vapour_fraction=0)
    state = properties("methanol", "van-der-waals", temperature=liquid.temperature, enthalpy=liquid.enthalpy)
    assert state.pressure == pytest.approx(liquid.pressure, rel=1e-4)


@pytest.mark.parametrize(
    ("fluid", "model", "T"),
    [({"N2": 4, "H2O": 1}, "redlich-kwong", 634.0), ({"diesel surrogate": 1, "H2O": 20}, "lee-kesler", 625.0)],
)
def test_a_hot_wet_gas_is_found_from_its_enthalpy_without_the_slow_searches(monkeypatch, fluid, model, T):
    gas, asked, flash = properties(fluid, model, temperature=T, pressure=20e5), [], Fluid.flash
    monkeypatch.setattr(Fluid, "flash", lambda self, **knowns: asked.append(knowns) or flash(self, **knowns))
    assert properties(fluid, model, temperature=T, enthalpy=gas.enthalpy).pressure == pytest.approx(20e5)
    assert all("vapour_fraction" not in knowns and knowns["pressure"] < 1001e5 for knowns in asked)


def test_a_wet_mixture_is_still_found_above_a_thousand_bar():
    squeezed = properties({"N2": 4, "H2O": 1}, temperature=400, pressure=3000e5)
    state = properties({"N2": 4, "H2O": 1}, temperature=400, entropy=squeezed.entropy)
    assert state.pressure == pytest.approx(3000e5)


def test_a_compounds_record_can_stand_for_its_name():
    assert properties(compound("water"), temperature=300, pressure=1e5).density == pytest.approx(996.56, rel=1e-5)


def test_cold_water_has_one_density_at_two_temperatures():
    state = properties("water", pressure=1e5, volume=properties("water", pressure=1e5, temperature=275).volume)
    assert state.temperature == pytest.approx(279.3, abs=0.1)
    assert "275 K" in state.warnings[0]


def test_a_retrograde_gas_has_two_dew_points():
    state = properties(RICH_GAS, "peng-robinson", temperature=290, vapour_fraction=1)
    upper = float(state.warnings[0].split(" and ")[1].split()[0]) * 1e5
    shares = [
        properties(RICH_GAS, "peng-robinson", temperature=290, pressure=P).vapour_fraction
        for P in (0.99 * state.pressure, 1.01 * state.pressure, 0.99 * upper, 1.01 * upper)
    ]
    assert [share < 1 for share in shares] == [False, True, True, False]


def test_a_chosen_method_replaces_the_default():
    methods = {"liquid_viscosity": "przezdziecki-sridhar", "vapour_pressure": "gomez-thodos"}
    state = properties("n-heptane", temperature=300, pressure=1e5, methods=methods)
    assert (
        state.viscosity == pure_property(compound("n-heptane"), "liquid_viscosity", 300, "przezdziecki-sridhar").value
    )
    assert state.correlations["vapour_pressure"]["method"] == "gomez-thodos"
    assert state.correlations["vapour_pressure"]["value"] == pytest.approx(6680, rel=0.05)


@pytest.mark.parametrize(
    ("fluid", "given", "words"),
    [
        ("propane", {"temperature": 300}, "exactly two"),
        ("propane", {"temperature": 300, "presure": 1e5}, "Did you mean 'pressure'"),
        ("propane", {"volume": 0.01, "entropy": 200}, "temperature or pressure"),
        ("propane", {"temperature": 300, "vapour_fraction": 1.5}, "from 0 to 1"),
        ("propane", {"temperature": 300, "volume": 0}, "above zero"),
        ("propane", {"temperature": float("nan"), "pressure": 1e5}, "finite"),
        ("propane", {"temperature": -5, "enthalpy": 0}, "outside"),
        ("propane", {"temperature": 400, "vapour_fraction": 0.5}, "critical point"),
        ("propane", {"temperature": 300, "enthalpy": "200 kJ/kg"}, "datum"),
        ("propane", {"enthalpy": 1e9, "entropy": 0}, "no state"),
        ("propane", {"temperature": 300, "pressure": 1e5, "model": "peng-robinsen"}, "peng-robinson"),
        ("N2", {"temperature": 298.15, "enthalpy": 0, "model": "ideal-gas"}, "any pressure"),
        ("water", {"temperature": "-10 degC", "pressure": 1e5}, "ice"),
        ("water", {"temperature": 300, "pressure": 1e5, "datum": "ashrae"}, "no such liquid"),
        ("CO2", {"temperature": 300, "pressure": 1e5, "datum": "nbp"}, "no such liquid"),
        ("CH4", {"temperature": 300, "pressure": 1e5, "datum": "iir"}, "no such liquid"),
        ("air", {"temperature": 300, "pressure": 1e5, "datum": "triple-point"}, "no one triple point"),
        ("air", {"temperature": 300, "pressure": 1e5, "methods": {"gas_viscosity": "chung"}}, "pure compound"),
        ("C(s)", {"temperature": 300, "pressure": 1e5}, "solid"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fluid, given, words):
    with pytest.raises(ZirconiaError, match=words):
        properties(fluid, **given)


def test_a_pair_that_was_not_fitted_follows_the_trend():
    kij, source = binary_source(compound("CH4"), compound("n-hexadecane"), "lee-kesler")
    assert source == "estimated"
    assert kij < binary_source(compound("n-decane"), compound("CH4"), "lee-kesler")[0] < -0.4
    ethane = properties({"C2H6": 0.5, "n-hexadecane": 0.5}, temperature=359, pressure=8e5).phases["liquid"]
    cubic = properties({"C2H6": 0.5, "n-hexadecane": 0.5}, "peng-robinson", temperature=359, pressure=8e5)
    assert ethane.composition["C2H6"] == pytest.approx(cubic.phases["liquid"].composition["C2H6"], rel=0.35)
