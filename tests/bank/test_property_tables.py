import math

import pytest
from CoolProp.CoolProp import PropsSI

from zirconia.bank import ZirconiaError
from zirconia.bank.fluid import fluid_of
from zirconia.bank.fluid_state import state_of
from zirconia.bank.property_charts import CHARTS, chart, dome
from zirconia.bank.property_tables import isoline, saturation, spaced


def test_a_range_ends_on_its_end_whatever_the_step():
    assert spaced(0, 10, 4) == [0, 4, 8, 10]
    assert spaced(10, 0, 5) == [10, 5, 0]
    assert spaced(273.15, 273.45, 0.1) == pytest.approx([273.15, 273.25, 273.35, 273.45])
    for step in (0, 1e-9):
        with pytest.raises(ZirconiaError):
            spaced(0, 10, step)


def test_a_saturation_table_has_the_steam_tables_values_and_says_where_it_ends():
    table = saturation(fluid_of("water", datum="triple-point"), "temperature", [450.0, 700.0]).table("mass")
    boiling, beyond = ({column.label: x for column, x in zip(table.columns, row, strict=True)} for row in table.rows)
    assert (boiling["Pressure"], boiling["Δh"]) == pytest.approx((0.932203564e6, 2774410.78 - 749161.585), rel=1e-5)
    assert beyond["Pressure"] is None
    assert "no saturation" in beyond["Notes"]


def test_a_wet_gas_has_a_dew_point_and_no_bubble_point():
    (line,) = saturation(fluid_of({"N2": 0.8, "H2O": 0.2}), "pressure", [101325.0]).lines
    assert line.states["liquid"] is None
    assert line.states["vapour"].temperature == pytest.approx(333.45, abs=0.2)


@pytest.mark.parametrize(
    ("held", "at", "values"), [("pressure", 1e6, [280.0, 320.0]), ("temperature", 300.0, [2e6, 1e5])]
)
def test_an_isoline_gains_rows_where_it_boils(held, at, values):
    phases = [row[1] for row in isoline(fluid_of("propane"), held, at, values).table("mole").rows]
    assert phases == ["liquid", "saturated liquid", "saturated vapour", "vapour"]


@pytest.mark.parametrize("kind", CHARTS)
def test_a_chart_holds_the_dome_and_the_state(kind):
    fluid = fluid_of("propane", datum="iir")
    state = state_of(fluid, {"temperature": 500, "pressure": 200e5})
    plot, warnings = chart(kind, fluid, state=state)
    outline, *lines, point = plot.series
    top = {"P-h": (max(outline.y), "Pcrit"), "T-s": (max(outline.y), "Tcrit"), "Z": (max(outline.x), "Pcrit")}[kind]
    assert top[0] == pytest.approx(PropsSI(top[1], "R290"), rel=1e-3)
    assert (point.x[0], point.y[0]) == tuple(state.to_dict("mass")[name] for name in CHARTS[kind])
    assert max(max(line.y) for line in lines) > point.y[0]
    assert warnings == []


def test_a_natural_gass_envelope_closes_over_the_top():
    fluid = fluid_of({"CH4": 0.85, "C2H6": 0.05, "n-butane": 0.1}, "peng-robinson")
    outline = dome(fluid, 0.0)
    assert all(outline)
    top = max(outline, key=lambda stream: stream.pressure)
    for factor, split in ((0.97, True), (1.03, False)):
        share = fluid.flash(temperature=top.temperature, pressure=factor * top.pressure).vapour_fraction
        assert (0 < share < 1) == split
    assert math.isclose(outline[0].pressure, outline[-1].pressure)
