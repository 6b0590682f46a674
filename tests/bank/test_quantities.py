import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError
from zirconia.bank.quantities import QUANTITIES, from_si, parse_flow, parse_quantity


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("25 degC", "temperature", 298.15),
        ("25°C", "temperature", 298.15),
        ("25 C", "temperature", 298.15),
        ("−40 °F", "temperature", 233.15),
        (300, "temperature", 300),
        ("1,5 bar", "pressure", 1.5e5),
        ("0,125 BAR", "pressure", 12500),
        ("2 barg", "pressure", 301325),
        ("2 bar(g)", "pressure", 301325),
        ("1e1 psi", "pressure", 68947.57),
        ("3 MPa", "pressure", 3e6),
        ("10 °C", "temperature_difference", 10),
        ("18 °F", "temperature_difference", 10),
        ("0.1 barg", "pressure_difference", 1e4),
        ("80 %", "fraction", 0.8),
        ("5 mW", "power", 5e-3),
        ("5 MW", "power", 5e6),
        ("2 kW/°C", "conductance", 2000),
        ("1 kJ/kg K", "specific_entropy", 1000),
        ("0.5 A/cm²", "current_density", 5000),
        ("2 Ω·cm2", "area_resistance", 2e-4),
        ("20 µm", "thickness", 2e-5),
        ("50 Hz", "speed", 3000),
        ("1 W m-1 K-1", "conductivity", 1),
    ],
)
def test_text_is_read_in_si(text, quantity, value):
    assert parse_quantity(text, quantity) == pytest.approx(value)


def test_a_flow_keeps_its_basis():
    assert parse_flow("3.6 kmol/h") == (pytest.approx(1), "molar_flow")
    assert parse_flow("36 kg/h") == (pytest.approx(0.01), "mass_flow")
    assert parse_flow("36 m3/h") == (pytest.approx(0.01), "volume_flow")
    assert parse_flow("22.414 Nm3/s") == (pytest.approx(1000, rel=1e-5), "molar_flow")
    assert parse_flow("22.414 NM3/H") == (pytest.approx(1 / 3.6, rel=1e-5), "molar_flow")
    assert parse_flow("22.414 slpm") == (pytest.approx(1 / 60, rel=1e-5), "molar_flow")


def test_a_molar_quantity_may_be_given_per_mass():
    assert parse_quantity("200 kJ/kg", "molar_energy", molar_mass=0.044) == pytest.approx(8800)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,500 bar", "ambiguous"),
        ("1 500 bar", "thousands"),
        ("1.500,5 bar", "thousands"),
        ("9**9**9 bar", "cannot read"),
        ("9 bar**9**9**9", "cannot read"),
        ("2 baar", "Did you mean 'bar'"),
        ("2 kg", "not a unit of pressure"),
        ("nan", "number"),
        ("1e999 bar", "finite"),
        (math.nan, "finite"),
        (True, "expected a number"),
        ("1" * 200, "at most 100"),
    ],
)
def test_doubtful_text_is_refused(text, cause):
    with pytest.raises(ZirconiaError, match=cause):
        parse_quantity(text, "pressure")


def test_every_offered_unit_reads_back():
    for quantity, units in QUANTITIES.items():
        for unit in units:
            assert parse_quantity(f"{from_si(7.0, unit, quantity)!r} {unit}", quantity) == pytest.approx(7.0)


WORDS = ["K", "°C", "bar", "barg", "m", "kg", "h", "dB", "degC", "nan", "pi", "Ym", "%", *"/()^*-. 239,e_"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=12), st.sampled_from(list(QUANTITIES)))
def test_any_text_gives_a_finite_number_or_our_error(words, quantity):
    with contextlib.suppress(ZirconiaError):
        assert math.isfinite(parse_quantity("2 " + "".join(words), quantity))


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("2 kJ/kgK", "specific_entropy", 2000),
        ("2 J/molK", "molar_entropy", 2),
        ("2 W/mK", "conductivity", 2),
        ("2 W/m²K", "heat_transfer_coefficient", 2),
        ("2 m2K/W", "fouling", 2),
        ("2 mPas", "viscosity", 0.002),
        ("2 mK", "temperature_difference", 0.002),
    ],
)
def test_units_may_be_run_together_as_in_handbooks(text, quantity, value):
    assert parse_quantity(text, quantity) == pytest.approx(value)
