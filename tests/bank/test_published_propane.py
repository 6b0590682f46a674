"""Saturated propane at -150 °C on the IIR datum, as a published table of Lemmon's equation has it."""

import pytest
from pytest import approx

from zirconia.bank import properties


@pytest.mark.parametrize(("vapour", "h", "s", "cp"), [(0, -123.78, -0.6903, 1.962), (1, 402.06, 3.580, 1.020)])
def test_saturated_propane_far_below_its_boiling_point(vapour, h, s, cp):
    found = properties("propane", temperature="-150 degC", vapour_fraction=vapour, datum="iir").to_dict()
    by_mass = [found[name] / found["molar_mass"] / 1000 for name in ("enthalpy", "entropy", "cp")]
    assert by_mass == approx([h, s, cp], rel=5e-4)
    assert found["pressure"] == approx(5.38, abs=0.005)
    assert vapour or found["density"] == approx(694.61, abs=0.005)
