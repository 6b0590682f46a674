from pathlib import Path

import pytest
from hypothesis import given, settings
from one_block import WATER, feed, one_block, refusal, warnings
from plants import AIR, solved
from pytest import approx
from table_texts import tables

from zirconia.bank import ZirconiaError
from zirconia.units.case import Case
from zirconia.units.models.pump_curve import Running, generic_curve
from zirconia.units.points import parse_points, read_points
from zirconia.units.pump import BLOCK

FILE = Path(__file__).parents[1] / "data" / "pump-curve.csv"  # made up, through 3.63 bar and 60 % at 480 m3/h
POINTS, NPSH = (read_points(FILE, BLOCK.parameter(name).columns) for name in ("curve", "npsh_curve"))
GENERIC = {"curve": "generic", "rated_flow": "10 m3/h", "rated_head": 20, "efficiency": 0.6}


def pump(flow, temperature=293.15, liquid=WATER, pressure=101325, **parameters):
    return one_block("pump", parameters, "lee-kesler", **{"in": feed(liquid, f"{flow} m3/h", temperature, pressure)})


def test_a_given_point_is_returned():
    result = solved(pump(480, curve=POINTS, npsh_curve=NPSH))
    found = result.blocks["X"]
    assert (found["head"], found["efficiency"], found["npsh_required"]) == approx((37.1, 0.6, 4.3))
    assert found["pressure_rise"] == approx(3.63e5, rel=0.002)
    assert found["power"] == approx(480 / 3600 * found["pressure_rise"] / 0.6, rel=2e-4)
    assert not result.warnings


def test_between_points_the_head_falls_steadily_whatever_their_order():
    heads = [solved(pump(flow, curve=POINTS[::-1])).get("X.head") for flow in (240, 280, 320, 360)]
    assert heads == sorted(heads, reverse=True) and (heads[0], heads[-1]) == approx((47.5, 43))


def test_the_generic_curve_peaks_at_its_duty_point():
    low, rated, high = (solved(pump(flow, 300, **GENERIC)).blocks["X"] for flow in (7, 10, 13))
    assert (rated["head"], rated["efficiency"], rated["share_of_best_flow"]) == approx((20, 0.6, 1))
    assert low["head"] > 20 > high["head"] and low["efficiency"] < 0.6 > high["efficiency"]
    assert low["power"] < rated["power"] < high["power"]


@pytest.mark.parametrize(("curve", "flow"), [(GENERIC, 8), ({"curve": POINTS, "npsh_curve": NPSH}, 400)])
def test_speed_follows_the_affinity_laws(curve, flow):
    full, half = (solved(pump(flow * k, 300, speed=2900 * k, **curve)).blocks["X"] for k in (1, 0.5))
    ratios = [half[name] / full[name] for name in ("efficiency", "head", "npsh_required", "power")]
    assert ratios == approx([1, 1 / 4, 1 / 4, 1 / 8], rel=1e-4)


def test_a_lighter_liquid_gets_the_same_head_and_less_pressure():
    found = solved(pump(10, liquid={"n-butane": 1}, pressure=5e5, **GENERIC)).blocks["X"]
    assert found["head"] == approx(20)
    assert found["pressure_rise"] == approx(579 * 9.807 * 20, rel=0.02)


def test_the_viscosity_correction_of_a_120_cst_oil():
    # By hand from the standard's equations: B = 16.5 * 120^0.5 * 77^0.0625 / (110^0.375 * 2950^0.25).
    oil = Running(generic_curve(110 / 3600, 77, 0.68), 1.0).in_liquid(120e-6, 2950)
    assert (oil.viscosity_number, oil.flow_factor, oil.efficiency_factor) == approx((5.52, 0.938, 0.738), abs=0.002)
    best = oil.flow_factor * 110 / 3600
    assert (oil.head(best), oil.efficiency(best)) == approx((0.938 * 77, 0.738 * 0.68), rel=0.002)


def test_a_viscous_liquid_derates_the_pump_unless_that_is_turned_off():
    glycol = {"liquid": {"ethylene glycol": 1}, **GENERIC}
    assert solved(pump(10, **glycol)).get("X.efficiency") < 0.52
    assert solved(pump(10, viscosity_correction=False, **glycol)).get("X.efficiency") == approx(0.6)


def test_npsh_is_the_margin_over_boiling():
    hot = {"temperature": 363.15, "npsh_required": 4, **GENERIC}
    result = solved(pump(10, **hot))
    assert result.get("X.npsh_available") == approx((101325 - 70182) / (965.3 * 9.80665), rel=1e-3)  # steam tables
    assert "cavitate" in warnings(result)
    assert not solved(pump(10, suction_head="1 m", **hot)).warnings


def test_a_boiling_liquid_is_pumped_with_a_warning():
    boiling = {"composition": WATER, "flow": 1, "pressure": 1e4, "vapour_fraction": 0}
    assert "cavitate" in warnings(solved(one_block("pump", {"outlet_pressure": 1e6}, "lee-kesler", **{"in": boiling})))


def test_a_flow_off_the_curve_is_warned_of_and_one_past_its_end_refused():
    assert "off the curve" in warnings(solved(pump(650, curve=POINTS)))
    assert "off the curve" in warnings(solved(pump(1, **GENERIC)))
    assert "no head" in refusal(pump(25, **GENERIC))


@pytest.mark.parametrize("parameters", [GENERIC, {"curve": POINTS}, {"pressure_rise": 1e5}])
def test_vapour_is_refused_but_a_trial_goes_on(parameters):
    assert "vapour" in refusal(pump(1, liquid=AIR, **parameters))
    _, case, _ = solved(pump(8, **parameters)).runs["X"]
    for inlet in (case.inlets["in"].at(temperature=500), case.inlets["in"].scaled(1e-9), case.thermo.empty()):
        outlet = BLOCK.solve(Case(case.thermo, {"in": inlet}, case.values, final=False)).outlets["out"]
        assert outlet.molar_flow == approx(inlet.molar_flow) and outlet.pressure >= inlet.pressure


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([], "two points"),
        ([[0.1, 30, 0.5], [0.1, 30, 0.5]], "two points"),
        ([[0.1, 30, 0.5], [0.1, 20, 0.6]], "two different points"),
        ([[0.1, 30, 50], [0.2, 20, 60]], "% sign"),
        ([[0.1, 30, 0.5], [0.2, -1, 0.6]], "negative"),
        ([[0.1, 30, 0], [0.2, 20, 0.6]], "no efficiency"),
        ([[0.1, 30, "0.5 %"], [0.2, 20, "0.6 %"]], "fractions"),
    ],
)
def test_a_bad_curve_is_refused(points, words):
    assert words in refusal(pump(400, curve=points))


def test_the_plot_shows_the_operating_point_on_the_curve():
    result = solved(pump(300, curve=POINTS, speed=2500))
    series = {one.label: one for one in result.plots("X")[0].series}
    (flow,), (head,) = series["Operating point"].x, series["Operating point"].y
    assert (flow, head) == approx((300 / 3600, result.get("X.head")))
    nearest = min(zip(series["Head"].x, series["Head"].y, strict=True), key=lambda point: abs(point[0] - flow))
    assert nearest[1] == approx(head, rel=0.005)


def test_pasted_points_may_have_other_headings_units_and_order():
    columns = BLOCK.parameter("curve").columns
    rows = parse_points("H [ft];eta [%];Q [gpm]\r\n100;55,5;1000\r\n80;60;1500\r\n", columns)
    assert BLOCK.parameter("curve").read(rows, None)[0] == approx((0.0630902, 30.48, 0.555))
    with pytest.raises(ZirconiaError, match="no unit"):
        parse_points("Q,H,eta\n1,2,0.5\n2,1,0.6", columns)


def test_a_csv_file_is_read_into_the_project():
    plant = pump(480, pressure_rise=1e5)
    plant.set("X.curve", str(FILE))
    assert plant.get("X.curve") == POINTS
    assert solved(plant).get("X.head") == approx(37.1)


@settings(max_examples=300)
@given(text=tables(FILE.read_text().splitlines()))
def test_a_damaged_curve_is_used_or_refused(text):
    try:
        curves = {name: parse_points(text, BLOCK.parameter(name).columns) for name in ("curve", "npsh_curve")}
        result = pump(400, **curves).solve()
    except ZirconiaError:
        return
    if result.converged:
        assert result.get("X.power") >= 0 and 0 < result.get("X.efficiency") <= 1 and result.plots("X")
    else:
        assert "broke down" not in result.errors[0].message


def test_a_speed_with_no_rated_speed_says_what_it_is_measured_against():
    assert "taken to be for 2900 rpm" in warnings(solved(pump(200, curve=POINTS, speed=1450)))
    told = solved(pump(480, curve=POINTS, speed=1450, rated_speed=1450))
    assert told.get("X.head") == approx(37.1) and not told.warnings


def test_a_doubtful_viscosity_is_warned_of_even_where_it_derates_nothing():
    large = GENERIC | {"rated_flow": "500 m3/h"}
    result = solved(pump(500, 313.15, {"methyl oleate": 1}, **large))
    assert result.get("X.efficiency") == approx(0.6, rel=0.01) and "viscosity of methyl oleate" in warnings(result)
