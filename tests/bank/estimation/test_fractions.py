import json
import subprocess
import sys
from contextlib import suppress

import pytest
from estimation_data import ATM, DATA, mean_error, near, rows, scaled
from hypothesis import given
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError, compound, fraction, properties, wide_cut
from zirconia.bank.estimation import fraction_correlations as F
from zirconia.bank.estimation.fractions import INPUTS

CUT = {"boiling_point": 480, "specific_gravity": 0.92, "temperature": 320}
CURVE = [(0, 440), (10, 470), (30, 510), (50, 540), (70, 570), (90, 615), (100, 650)]


def columns(M):
    return {
        **{"specific_gravity": ("SG", 1), "watson_factor": ("Kw", 1), "molar_mass": ("M", 1e-3)},
        **{"critical_temperature": ("Tc_K", 1), "critical_pressure": ("Pc_atm", ATM), "acentric_factor": ("omega", 1)},
        **{"critical_volume": ("Vc_cm3_mol", 1e-6), "critical_compressibility": ("Zc", 1)},
        **{"molar_volume_20c": ("V20_cm3_mol", 1e-6), "vapour_pressure": ("Psat_atm", ATM)},
        **{"ideal_gas_cp": ("Cp_ig_J_gK", M), "liquid_cp": ("Cp_liq_J_gK", M), "density": ("rho_g_cm3", 1e3)},
        **{"heat_of_vaporisation": ("dHvap_kJ_mol", 1e3), "surface_tension": ("sigma_dyn_cm", 1e-3)},
        **{"kinematic_viscosity": ("nu_cm2_s", 1e-4), "conductivity": ("k_W_cmK", 100)},
        **{"refractive_index": ("n", 1), "solubility_parameter": ("delta_MPa05", 1e3)},
    }


@pytest.mark.parametrize("row", rows("fractions-cuts.csv"), ids=lambda row: f"{row['case']}-{row['in_T_K']:g}")
def test_cuts_match_the_reference(row):
    table = columns(row["M"])
    known = {name: scaled(row.get(f"in_{column}"), factor) for name, (column, factor) in table.items()}
    found = fraction(row["in_Tb_K"], temperature=row["in_T_K"], **known).to_dict()
    for name, (column, factor) in table.items():
        assert found[name] == near(scaled(row[column], factor)), name
    methods = {"surface_tension": "gray", "dipole_moment": "watanasiri"}
    failing = fraction(row["in_Tb_K"], temperature=row["in_T_K"], methods=methods, **known).to_dict()
    assert failing["surface_tension"] == pytest.approx(row["sigma_F14_dyn_cm"] * 1e-3, rel=1e-4)
    shown = row["dipole_raw_D"] if row["dipole_raw_D"] > 0 and row["M"] >= 100 else None
    assert scaled(failing["dipole_moment"], 1 / 3.33564e-30) == near(shown)


@pytest.mark.parametrize("row", rows("fractions-extras.csv"), ids=lambda row: row["case"])
def test_the_properties_on_request_match_the_reference(row):
    found = fraction(
        480,
        molar_mass=0.15,
        analysis={element: row[f"in_{element}_wt"] for element in "CHSNO"},
        heat_of_vaporisation=f"{row['in_dHvap298_kJ_g']} kJ/g",
        refractive_index=row["in_n"],
    ).to_dict()
    assert found["aromaticity"] == pytest.approx(row["aromaticity"], rel=1e-4)
    assert found["heat_of_combustion"] / 150e3 == pytest.approx(row["HHV_kJ_g"], rel=1e-4)
    assert found["enthalpy_of_formation"] / 150e3 == pytest.approx(row["dHf_ig_kJ_g"], abs=1e-4)
    solvent = {"solvent_acentric_factor": row["in_omega_solvent"], "solvent_viscosity": row["in_eta_solvent_P"] / 10}
    dilute = fraction(480, temperature=row["in_T_K"], acentric_factor=row["in_omega_solute"], **solvent)
    assert dilute["diffusivity"].value == pytest.approx(row["D_cm2_s"] * 1e-4, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        *(("density", 0.015), ("heat_of_vaporisation", 0.05), ("ideal_gas_cp", 0.05), ("liquid_cp", 0.06)),
        *(("surface_tension", 0.08), ("conductivity", 0.09), ("vapour_pressure", 0.12), ("viscosity", 0.22)),
    ],
)
def test_a_cut_is_near_independent_data(name, limit):
    pairs = []
    for row in rows("fractions-measured.csv"):
        table = columns(row["M"]) | {"viscosity": ("eta_P", 0.1)}
        known = {
            key: row[table[key][0]] * table[key][1] for key in table if key.startswith("crit") and "comp" not in key
        }
        known |= {"specific_gravity": row["SG"], "acentric_factor": row["omega"], "molar_mass": row["M"] / 1e3}
        if true := scaled(row[table[name][0]], table[name][1]):
            pairs.append((fraction(row["Tb_K"], temperature=row["T_K"], **known)[name].value, true))
    assert mean_error(pair for pair in pairs if pair[0]) < limit
    assert sum(pair[0] is None for pair in pairs) < 3


def test_every_value_tells_its_method_source_and_error_or_what_is_missing():
    result = fraction(**CUT)
    assert all(all(found[1:4]) if found.value is not None else found.reason for found in result.properties.values())
    assert (result["specific_gravity"].source, result["density"].source) == ("given", "estimated")
    assert result["enthalpy_of_formation"].reason == "needs the elemental analysis"
    assert "solvent viscosity" in result["diffusivity"].reason


def test_the_failing_correlations_run_only_when_chosen_and_feed_nothing():
    usual = fraction(**CUT)
    chosen = fraction(**CUT, methods={"surface_tension": "gray", "dipole_moment": "watanasiri"})
    assert usual["dipole_moment"].value is None
    changed = {name for name, found in usual.properties.items() if found != chosen[name]}
    assert changed == {"surface_tension", "dipole_moment"}
    assert {chosen[name].expected_error for name in changed} == {"unreliable"}
    assert sum("unreliable" in warning for warning in chosen.warnings) == 2


def test_a_known_value_replaces_its_estimate_and_feeds_the_rest():
    usual, own = fraction(**CUT), fraction(**CUT, critical_temperature="450 degC", viscosity="2 cP")
    assert own["critical_temperature"][:2] == (pytest.approx(723.15), "given")
    assert own["conductivity"].value > usual["conductivity"].value
    assert own["kinematic_viscosity"].value == pytest.approx(2e-3 / own["density"].value)


def test_other_measures_of_gravity_give_the_same_cut():
    usual = fraction(**CUT)
    for known in ({"api_gravity": 141.5 / 0.92 - 131.5}, *({n: usual[n].value} for n in ("watson_factor", "density"))):
        assert fraction(480, temperature=320, **known)["specific_gravity"].value == pytest.approx(0.92)


def test_a_guessed_gravity_and_a_paraffinic_cut_widen_the_expected_error():
    guessed = fraction(480)
    assert "coal liquid" in guessed.warnings[0]
    assert guessed["density"].expected_error.startswith("over")
    cetane = {"boiling_point": 559.9, "specific_gravity": 0.776}  # 226.4 g/mol
    assert fraction(**cetane)["molar_mass"].expected_error == "15 %"
    assert any("riazi-daubert" in warning for warning in fraction(**cetane).warnings)
    assert fraction(**cetane, methods={"molar_mass": "riazi-daubert"}).molar_mass == pytest.approx(0.2264, rel=0.03)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"molar_mass": "16 g/mol"}, "your molar mass is 0.11 times the estimate"),
        ({"critical_temperature": 500}, "your critical temperature is 28 % below"),
        ({"density": 700}, "does not agree with the specific gravity"),
        ({"analysis": {"C": 84, "H": 16}}, "% of hydrogen"),
        ({"analysis": {"C": 89, "H": 11}, "heat_of_combustion": "41.3 MJ/kg"}, "not the net one"),
    ],
)
def test_values_that_contradict_each_other_cast_doubt_on_every_estimate(change, words):
    assert fraction(**CUT, analysis={"C": 89, "H": 11}).warnings == ()
    result = fraction(**CUT | change)
    assert any(words in warning for warning in result.warnings)
    assert result["conductivity"].expected_error == "over 7 %"


def test_a_known_enthalpy_of_formation_sets_the_heat_of_combustion():
    decane = {"specific_gravity": 0.734, "molar_mass": 0.14228, "analysis": {"C": 84.42, "H": 15.58}}
    result = fraction(447.3, **decane, enthalpy_of_formation=-249.5e3)
    assert result["heat_of_combustion"].value == pytest.approx(6778.3e3, rel=1e-3)  # the liquid's, by calorimetry


def test_the_narrow_cuts_take_up_the_molar_mass_and_heat_of_the_whole():
    known = {"specific_gravity": 0.84, "molar_mass": 0.2, "heat_of_combustion": "45.6 MJ/kg"}
    whole = wide_cut(CURVE, analysis={"C": 86, "H": 14}, viscosity="3 cP", **known)
    assert whole.add_to_bank("my diesel") == ("A plant does not use your viscosity.",)
    assert properties("my diesel", temperature=300, pressure=1e5).to_dict()["molar_mass"] == pytest.approx(
        0.2, rel=1e-5
    )
    cut = compound("my diesel 5")
    gross = cut.enthalpy_of_formation + 393510 * cut.atoms["C"] + 285830 / 2 * cut.atoms["H"]
    assert gross / cut.molar_mass == pytest.approx(45.6e6 + 0.29e6, rel=2e-3)  # with the heat to evaporate it
    with pytest.raises(ZirconiaError, match="'my diesel' is taken"):
        whole.add_to_bank("my diesel")


def test_a_curve_is_read_with_its_columns_in_either_order(tmp_path):
    lines = (DATA / "diesel-d86.csv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "d86.csv").write_bytes("\r\n".join(";".join(line.split(",")[::-1]) for line in lines).encode())
    assert wide_cut(tmp_path / "d86.csv").curve == wide_cut(DATA / "diesel-d86.csv").curve
    (tmp_path / "d86.csv").write_text("\n".join(lines).replace("175.5", ""), encoding="utf-8")
    with pytest.raises(ZirconiaError, match="line 2, temperature: the value is missing"):
        wide_cut(tmp_path / "d86.csv")


def test_the_viscosity_of_a_cold_heavy_cut_is_not_calculable():
    result = fraction(700, temperature=280)
    assert result["viscosity"].value is None
    assert "diverges" in result["kinematic_viscosity"].reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"temperature": 800}, "not below the critical temperature"),
        ({"critical_temperature": 470}, "boiling point, 480 K, is not below"),
        ({"temperature": 25}, "it is frozen. A number with no unit is in kelvins"),
        ({"critical_pressure": "200 bar"}, "which no fluid has"),
        ({"boiling_point": 207}, "kelvins"),
        ({"specific_gravity": 920}, "Specific gravity: must be between"),
        ({"molar_mass": 150}, "no unit is SI"),
        ({"density": float("nan")}, "not a finite number"),
        ({"api_gravity": 30}, "not both"),
        ({"specific_gravty": 1}, "Did you mean 'specific_gravity'"),
        ({"analysis": {"C": 86, "H": 4}}, "add up to 90"),
        ({"analysis": {"C": 33, "H": 67}}, "by mass, not by atom"),
        ({"methods": {"molar_mass": "whte"}}, "Did you mean 'white'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, message):
    with pytest.raises(ZirconiaError, match=message):
        fraction(**CUT | change)


@given(
    st.floats(200, 1200),
    st.floats(1, 1200),
    st.dictionaries(st.sampled_from(INPUTS[1:]), st.floats(0, 2) | st.floats(), max_size=2),
)
def test_any_input_gives_finite_numbers_or_a_refusal(Tb, T, known):
    with suppress(ZirconiaError):
        json.dumps(fraction(Tb, temperature=T, analysis={"C": 86, "H": 14}, **known).to_dict(), allow_nan=False)


def test_narrow_cuts_share_a_watson_factor_and_blend_back_to_the_whole():
    whole = wide_cut(CURVE, specific_gravity=0.84)
    assert len(whole.cuts) == 10
    factors = [F.watson_factor(cut.boiling_point, cut.specific_gravity) for cut in whole.cuts]
    assert factors == pytest.approx([factors[0]] * 10)
    assert sum(cut.volume_fraction * cut.specific_gravity for cut in whole.cuts) == pytest.approx(0.84)
    assert [sum(cut[k] for cut in whole.cuts) for k in (3, 4, 5)] == pytest.approx([1, 1, 1])
    means = whole.mean_boiling_points
    assert means["molar"] < means["mean_average"] < means["cubic"] < means["volume"] < means["mass"]
    as_one = fraction(means["mean_average"], specific_gravity=0.84)
    assert whole.molar_mass == pytest.approx(as_one.molar_mass)
    assert whole["vapour_pressure"].value > 3 * as_one["vapour_pressure"].value  # the light end sets it


def test_a_straight_curve_gives_equal_cuts_none_wider_than_28_kelvins():
    whole = wide_cut([(0, 350), (0.5, 560), (1, 770)], specific_gravity=0.9)
    assert [cut.boiling_point for cut in whole.cuts] == pytest.approx([364 + 28 * k for k in range(15)])
    assert whole.mean_boiling_points["volume"] == pytest.approx(560)
    assert any("wider than 28 K" in warning for warning in wide_cut(CURVE, cuts=3).warnings)


def test_a_laboratory_d86_curve_is_turned_into_true_boiling_points():
    true = dict(wide_cut(DATA / "diesel-d86.csv", kind="D86", specific_gravity=0.835).curve)
    # The API's form of the conversion, in degrees Rankine.
    assert true[0.5] == pytest.approx(0.8920 * (1.8 * 545.15) ** 1.0176 / 1.8, abs=0.2)
    assert true[0.1] == pytest.approx(0.5277 * (1.8 * 485.15) ** 1.09 / 1.8, abs=0.2)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ([(0, 440), (50, 430), (100, 600)], "at 50 % has a lower temperature"),
        ([(0, 440), (50, 500), (50, 510), (100, 600)], "listed twice"),
        ([(0, 440), (50, 500), (120, 600)], "0 to 100"),
        ([(0, 440), (10, 450), (20, 460)], "30 to 70"),
        ([(0, 150), (50, 250), (100, 350)], "Check its unit"),
        ([(0, 440), (100, 600)], "from 3"),
    ],
)
def test_a_bad_curve_is_refused(curve, message):
    with pytest.raises(ZirconiaError, match=message):
        wide_cut(curve)


def test_estimating_a_fuel_loads_nothing_heavy():
    code = (
        "import sys, zirconia.bank; assert 'zirconia.bank.estimation' not in sys.modules;"
        "from zirconia.bank import *;"
        "assert not {'chemicals', 'pint'} & sys.modules.keys();"
        "from zirconia.bank.estimation.pseudo_compound import fraction_compound as make;"
        "make({'name': 'cut', 'boiling_point': 480, 'analysis': {'C': 86, 'H': 14}});"
        "assert not {'pandas', 'CoolProp'} & sys.modules.keys()"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
