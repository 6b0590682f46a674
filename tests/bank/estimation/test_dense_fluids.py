import json
from collections import defaultdict
from contextlib import suppress

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from estimation_data import DATA, mean_error, pvt_rows, pvt_text, rows
from hypothesis import given
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError, compound
from zirconia.bank.estimation.lir import fit_data, fit_lir, linear_isotherms
from zirconia.bank.estimation.lir_store import keep_lir, kept_lir, restored_fit
from zirconia.bank.estimation.pvt import parse_pvt, read_pvt

FLUIDS = ["argon", "n-heptane", "toluene", "n-dodecane", "n-hexadecane"]
M = 0.17033484


def fitted(fluid, model=None):
    points = pvt_rows(fluid)
    table = {"temperature": [row["T_K"] for row in points], "pressure": [row["p_MPa"] * 1e6 for row in points]}
    table["molar_density"] = [row["rho_mol_m3"] for row in points]
    return fit_lir(
        table, model=model, critical_temperature=points[0]["Tc_K"], critical_density=points[0]["rhoc_mol_m3"]
    )


@pytest.mark.parametrize("row", rows("lir-fits.csv"), ids=lambda row: f"{row['compound']}-{row['model']}")
def test_every_model_matches_the_reference(row):
    fit = fitted(row["compound"], row["model"])
    state = fit.at(row["probe_T_K"], row["probe_p_MPa"] * 1e6)
    found = state.molar_density, state.thermal_pressure_coefficient / 1e6, state.isothermal_compressibility * 1e6
    assert found == pytest.approx(
        (row["probe_rho_mol_m3"], row["probe_gamma_MPa_K"], row["probe_kappaT_1_MPa"]), rel=1e-6
    )
    assert fit.density_errors == pytest.approx((row["rho_aad_pct"] / 100, row["rho_max_pct"] / 100), rel=1e-3)
    points = pvt_rows(row["compound"])
    states = [fit.at(point["T_K"], point["p_MPa"] * 1e6) for point in points]
    gamma = [
        (state.thermal_pressure_coefficient, point["gamma_MPa_K"] * 1e6)
        for state, point in zip(states, points, strict=True)
    ]
    assert mean_error(gamma) == pytest.approx(row["gamma_aad_pct"] / 100, rel=1e-3)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_default_fit_gives_the_true_coefficient_and_the_reference_isotherms(fluid):
    fit = fitted(fluid)
    pairs = [
        (fit.at(row["T_K"], row["p_MPa"] * 1e6).thermal_pressure_coefficient, row["gamma_MPa_K"] * 1e6)
        for row in pvt_rows(fluid)
    ]
    assert (fit.model, mean_error(pairs) < 0.005) == ("LIR2C", True)
    expected = [row for row in rows("lir-isotherms.csv") if row["compound"] == fluid]
    for line, row in zip(fit.isotherms(), expected, strict=True):
        assert line[:4] == pytest.approx((row["T_K"], row["A"], row["B"], row["R2"]), rel=1e-5)


def test_the_derivatives_are_those_of_the_fitted_density():
    fit, T, p = fitted("toluene"), 333.0, 6e7
    state, rho = fit.at(T, p), fit.molar_density
    assert state.isobaric_expansivity == pytest.approx(
        (rho(T - 0.01, p) - rho(T + 0.01, p)) / 0.02 / rho(T, p), rel=1e-6
    )
    assert state.isothermal_compressibility == pytest.approx(
        (rho(T, p + 1e4) - rho(T, p - 1e4)) / 2e4 / rho(T, p), rel=1e-6
    )
    assert state.internal_pressure == pytest.approx(
        T * state.isobaric_expansivity / state.isothermal_compressibility - p
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode(),
        lambda text: ("Run 14, vibrating tube\r\n\r\n" + text.replace(",", ";").replace(".", ",")).encode("cp1252"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
    ],
)
def test_a_laboratory_table_gives_the_worked_value(tmp_path, save):
    path = tmp_path / "dichte ü.csv"
    path.write_bytes(save(pvt_text()))
    state = fit_lir(str(path), molar_mass=0.17033).at(temperature=343.15, pressure=5e7).to_dict()
    assert state["molar_density"] == pytest.approx(4401.135, rel=5e-5)
    assert state["thermal_pressure_coefficient"] == pytest.approx(0.951059e6, rel=1e-4)
    assert state["warnings"] == []


def test_measured_tables_get_the_model_that_they_can_bear():
    tables, models = defaultdict(list), defaultdict(set)
    for row in rows("lir-pvt-measured.csv"):
        tables[row["compound"], row["doi"]].append(f"{row['M_g_mol']},{row['T_K']},{row['p_MPa']},{row['rho_kg_m3']}")
    for (name, _), lines in tables.items():
        data = parse_pvt("\n".join(["M_g_mol,T_K,p_MPa,rho_kg_m3", *lines]))
        if name == "n-pentadecane":
            with pytest.raises(ZirconiaError, match="single isotherm"):
                fit_data(data)
            assert linear_isotherms(data)[0].r_squared > 0.99
        else:
            models[name].add(fit_data(data).model)
            assert fit_data(data).density_errors[0] < 0.003
    assert models["n-octadecane"] == models["n-eicosane"] == {"LIR2"}
    assert models["n-tridecane"] == {"LIR2C"}


@pytest.mark.parametrize(("hottest", "model"), [(315, "LIR0"), (325, "LIR2"), (345, "LIR2C")])
def test_the_default_model_falls_back_with_a_warning(hottest, model):
    fit = fit_data(parse_pvt(pvt_text(keep=lambda row: row["T_K"] < hottest), M))
    assert (fit.model, any("rough" in warning for warning in fit.warnings)) == (model, model != "LIR2C")


@pytest.mark.parametrize(
    ("keep", "model", "message"),
    [
        (lambda row: row["T_K"] < 305, None, "single isotherm"),
        (lambda row: row["T_K"] < 325, "LIR3", "at least 4 temperatures"),
        (lambda row: row["p_MPa"] == 50, None, "one pressure"),
        (lambda row: row["T_K"] < 325 and row["p_MPa"] in (0.1, 50), None, "at least 8 points"),
        (lambda row: row["T_K"] < 305 or (row["T_K"] < 325 and row["p_MPa"] == 50), "LIR2", "do not fix"),
    ],
)
def test_too_little_data_is_refused(keep, model, message):
    with pytest.raises(ZirconiaError, match=message):
        fit_data(parse_pvt(pvt_text(keep=keep), M), model)


def laboratory(temperatures, highest, drift=0.0):
    """Dodecane with a densimeter's scatter, and its true thermal pressure coefficients."""
    random = np.random.default_rng(1)
    p = np.tile(np.linspace(1e5, highest, 8), len(temperatures))
    T = random.normal(np.repeat(temperatures, 8), drift)
    rho, gamma = (PropsSI(key, "T", T, "P", p, "n-Dodecane") for key in ("Dmolar", "d(P)/d(T)|Dmolar"))
    return {"temperature": T, "pressure": p, "molar_density": rho * random.normal(1, 1e-4, len(T))}, gamma


def true_error(fit, gamma):
    states = map(fit.at, fit.data.temperature, fit.data.pressure)
    return mean_error(zip((state.thermal_pressure_coefficient for state in states), gamma, strict=True))


def test_a_drifting_thermostat_makes_no_new_isotherms():
    with pytest.raises(ZirconiaError, match="single isotherm"):
        fit_lir(laboratory([320], 1e8, drift=0.15)[0])
    for temperatures, model, limit in (([320, 360], "LIR0", 0.09), ([300, 320, 340, 360, 380], "LIR2C", 0.01)):
        table, gamma = laboratory(temperatures, 1e8, drift=0.15)
        fit = fit_lir(table)
        assert (fit.model, true_error(fit, gamma) < limit) == (model, True)


@pytest.mark.parametrize(("step", "highest", "warned"), [(20, 1e6, True), (1, 1e8, True), (20, 5e7, False)])
def test_the_uncertainty_from_scatter_is_near_the_true_error(step, highest, warned):
    table, gamma = laboratory(300 + step * np.arange(5), highest)
    fit = fit_lir(table)
    assert 1 / 3 < fit.uncertainty / true_error(fit, gamma) < 3
    assert any("scatter" in warning for warning in fit.warnings) == warned


def test_a_named_compound_checks_the_densities_and_the_phase():
    table, _ = laboratory([300, 320, 340, 360, 380], 5e7)
    assert "Is it this compound?" in fit_lir(table, compound="n-decane").warnings[0]
    with pytest.raises(ZirconiaError, match="Is it this compound"):
        keep_lir(fit_lir(table), "n-decane")
    fit = fit_lir(table, compound="n-dodecane")
    assert fit.warnings == ()
    assert "superheated" in fit.at(380, 100).warnings[-1]
    assert "freezes" in fit.at(260, 1e5).warnings[-1]


def test_a_bad_table_is_refused_with_its_cause():
    text = pvt_text()
    for table, mass, message in (
        (text, None, "molar mass or the compound is needed"),
        (text.replace("g/cm3", "kg/m3"), M, "line 2: a density of 0.74"),
        (text.replace(" (bar)", ""), M, "has no unit"),
        (text.replace("30.00,1,", "30.00,-1,"), M, "line 2: a pressure"),
    ):
        with pytest.raises(ZirconiaError, match=message):
            parse_pvt(table, mass)
    with pytest.raises(ZirconiaError, match="more than one compound"):
        read_pvt(DATA / "lir-pvt-eos.csv")


def test_a_mistyped_density_is_pointed_out():
    lines = pvt_text().splitlines()
    lines[20] = lines[20].rpartition(",")[0] + f",{float(lines[20].rpartition(',')[2]) + 0.01}"
    assert "line 21" in fit_data(parse_pvt("\n".join(lines), M)).warnings[0]


def test_a_state_beyond_the_data_is_flagged_or_refused():
    fit = fitted("n-dodecane")
    assert "temperature is outside" in fit.at("120 degC", "50 MPa").warnings[0]
    with pytest.raises(ZirconiaError, match="outside the fit"):
        fit.at(600, 1e5)


def test_a_fit_is_kept_with_its_own_compound_only():
    fit = fit_data(parse_pvt(pvt_text(), M))
    assert kept_lir("n-dodecane") is None
    keep_lir(fit, "dodecane")
    assert kept_lir("n-dodecane").at(340, 4e7) == fit.at(340, 4e7)
    with pytest.raises(ZirconiaError, match="molar mass of toluene"):
        keep_lir(fit, "toluene")


def test_the_first_stored_format_still_reads_and_a_newer_is_refused():
    stored = json.loads((DATA / "dense-fluid-fit-1.json").read_text(encoding="utf-8"))
    state = restored_fit(stored, compound("n-dodecane")).at(343.15, 5e7)
    assert state.thermal_pressure_coefficient == pytest.approx(0.951059e6, rel=1e-6)
    with pytest.raises(ZirconiaError, match="newer version"):
        restored_fit(stored | {"version": 2}, compound("n-dodecane"))


@given(
    st.lists(
        st.tuples(st.sampled_from([300, 320, 340.05, 2]), st.floats(1, 1e9), st.floats(200, 5e4)),
        min_size=5,
        max_size=14,
    )
)
def test_any_points_give_a_fit_or_a_refusal(points):
    with suppress(ZirconiaError):
        fit = fit_lir(dict(zip(("temperature", "pressure", "molar_density"), zip(*points, strict=True), strict=True)))
        json.dumps([fit.to_dict(), fit.at(*points[0][:2]).to_dict()], allow_nan=False)
