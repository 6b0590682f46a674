"""Each selectable method for a pure compound, and the transport properties of mixtures."""

import cantera
import numpy as np
import pytest
from chemicals import Lindsay_Bromley
from CoolProp.CoolProp import PropsSI

from zirconia.bank import ZirconiaError, compound, properties
from zirconia.bank.pure import PURE_PROPERTIES, best_curve, pure_property

T = 340.0
HEPTANE = {
    "vapour_pressure": PropsSI("P", "T", T, "Q", 0, "Heptane"),
    "liquid_density": PropsSI("D", "T", T, "Q", 0, "Heptane"),
    "heat_of_vaporisation": PropsSI("Hmolar", "T", T, "Q", 1, "Heptane") - PropsSI("Hmolar", "T", T, "Q", 0, "Heptane"),
    "gas_viscosity": PropsSI("V", "T", T, "P", 100, "Heptane"),
    "gas_conductivity": PropsSI("L", "T", T, "P", 100, "Heptane"),
    "liquid_viscosity": PropsSI("V", "T", T, "Q", 0, "Heptane"),
    "liquid_conductivity": PropsSI("L", "T", T, "Q", 0, "Heptane"),
    "surface_tension": PropsSI("I", "T", T, "Q", 0, "Heptane"),
}
# With the error that is usual for the method.
METHODS = [
    *(("vapour_pressure", method, 0.01) for method in ("wagner", "frost-kalkwarf", "antoine")),
    *(("vapour_pressure", method, 0.04) for method in ("lee-kesler", "gomez-thodos", "two-reference-fluid")),
    *(("vapour_pressure", method, 0.04) for method in ("ambrose-walton", "frost-kalkwarf-thodos")),
    *(("liquid_density", method, 0.03) for method in ("lee-kesler", "rackett", "bhirud", "gunn-yamada")),
    ("heat_of_vaporisation", "pitzer", 0.02),
    ("gas_viscosity", "chung", 0.08),
    ("gas_conductivity", "chung", 0.1),
    ("liquid_viscosity", "przezdziecki-sridhar", 0.15),
    *(("liquid_conductivity", method, 0.12) for method in ("sato-riedel", "arikol")),
    ("surface_tension", "brock-bird", 0.04),
    *((name, None, 0.02) for name in PURE_PROPERTIES),
]


@pytest.mark.parametrize(("name", "method", "error"), METHODS)
def test_each_method_gives_heptane(name, method, error):
    found = pure_property(compound("n-heptane"), name, T, method)
    assert found.value == pytest.approx(HEPTANE[name], rel=error)
    assert found.method == (method or compound("n-heptane").fits[name][0].equation)


def test_a_polar_liquid_has_its_own_surface_tension_method_and_the_other_warns():
    ethanol, true = compound("ethanol"), PropsSI("I", "T", 300, "Q", 0, "Ethanol")
    polar, plain = (pure_property(ethanol, "surface_tension", 300, m) for m in ("hakim-steinberg-stiel", "brock-bird"))
    assert polar.value == pytest.approx(true, rel=0.15)
    assert plain.value > 1.3 * true
    assert "not meant for a hydrogen-bonded" in plain.warnings[0]


def test_chlorobenzene_boils_near_1_6_bar_at_150_degrees():
    assert properties("chlorobenzene", temperature="150 degC", vapour_fraction=0).pressure == pytest.approx(
        1.6e5, rel=0.04
    )


@pytest.mark.parametrize("name", PURE_PROPERTIES)
def test_beyond_a_fits_range_the_value_goes_on_without_a_jump_and_warns(name):
    found = compound("tetralin")
    low = best_curve(found, name).low
    inside, outside = pure_property(found, name, low), pure_property(found, name, low - 1e-4)
    assert outside.value == pytest.approx(inside.value, rel=1e-4)
    assert "extrapolated" in outside.warnings[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("liquid_density", 600), "above its critical temperature"),
        (("vapour_pressure", 300, "rackett"), "unknown method"),
        (("colour", 300), "unknown property"),
        (("gas_viscosity", -1), "outside"),
    ],
)
def test_what_has_no_value_is_refused(arguments, message):
    with pytest.raises(ZirconiaError, match=message):
        pure_property(compound("n-heptane"), *arguments)


def test_glycerol_is_as_viscous_as_vdis_equation_says():
    assert pure_property(compound("glycerol"), "liquid_viscosity", 313.15).value == pytest.approx(0.293, rel=0.04)


def test_a_gas_rich_in_hydrogen_is_more_viscous_than_its_mole_average():
    state = properties({"H2": 57, "CO": 21, "CH4": 22}, temperature="10 degC", pressure="1 bar")
    assert state.viscosity == pytest.approx(1.35e-5, rel=0.03)


@pytest.mark.parametrize("amounts", [{"H2": 0.6, "N2": 0.4}, {"helium": 0.3, "Ar": 0.7}])
def test_a_light_gas_in_a_heavy_one_conducts_by_lindsay_and_bromleys_rule(amounts):
    def dilute(fluid):
        return properties(fluid, "lee-kesler", temperature=500, pressure=100)

    columns = [
        (s.conductivity, s.viscosity, compound(n).boiling_point, s.molar_mass) for n in amounts for s in [dilute(n)]
    ]
    expected = Lindsay_Bromley(500, list(amounts.values()), *zip(*columns, strict=True))
    assert dilute(amounts).conductivity == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("model", ["auto", "lee-kesler"])
@pytest.mark.parametrize("name", ["H2", "CO", "CO2", "N2"])
def test_a_gas_at_a_stacks_temperature_has_canteras_transport(name, model):
    gas, state = cantera.Solution("gri30.yaml"), properties(name, model, temperature=1200, pressure=1e5)
    gas.TPX = 1200, 1e5, {name: 1}
    assert state.viscosity == pytest.approx(gas.viscosity, rel=0.06)
    assert state.conductivity == pytest.approx(gas.thermal_conductivity, rel=0.1)
    assert not [warning for warning in state.warnings if "extrapolated" in warning]


@pytest.mark.parametrize(("name", "T", "bar"), [("Methane", 300, 150), ("Nitrogen", 300, 200), ("Propane", 300, 100)])
def test_pressure_raises_viscosity_and_conductivity(name, T, bar):
    state = properties(name, "lee-kesler", temperature=T, pressure=1e5 * bar)
    assert state.viscosity == pytest.approx(PropsSI("V", "T", T, "P", 1e5 * bar, name), rel=0.08)
    assert state.conductivity == pytest.approx(PropsSI("L", "T", T, "P", 1e5 * bar, name), rel=0.1)


def test_a_blend_of_two_alkanes_is_like_the_one_between_them():
    state = properties({"n-hexane": 1, "n-octane": 1}, temperature=T, pressure=1e5)
    assert state.viscosity == pytest.approx(HEPTANE["liquid_viscosity"], rel=0.05)
    assert state.conductivity == pytest.approx(HEPTANE["liquid_conductivity"], rel=0.05)
    assert state.surface_tension == pytest.approx(HEPTANE["surface_tension"], rel=0.05)


def test_viscosity_has_no_jump_on_the_way_round_the_critical_point():
    states = [properties("CO2", "lee-kesler", temperature=T, pressure=200e5) for T in np.linspace(260, 360, 101)]
    assert np.abs(np.diff(np.log([state.viscosity for state in states]))).max() < 0.04
