import pickle
from contextlib import suppress

import pytest
from CoolProp.CoolProp import PropsSI
from estimation_data import ATM, mean_error, pvt_text, rows
from hypothesis import given
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError, compound, compounds
from zirconia.bank.estimation import conductivity as arikol
from zirconia.bank.estimation.conductivity_methods import comparison_plot, find_liquid, liquid_conductivity
from zirconia.bank.estimation.groups import lydersen_atoms
from zirconia.bank.estimation.lir import fit_lir
from zirconia.bank.estimation.lir_store import keep_lir
from zirconia.bank.estimation.skeleton import NotCovered, read_smiles
from zirconia.bank.pure import best_curve

TABLE = {row.name: row for row in arikol.source_table().values()}


def test_the_structures_give_the_tabulated_skeletons_and_constants():
    for row in rows("conductivity-constants.csv"):
        skeleton, constants = read_smiles(TABLE[row["compound"]].smiles), TABLE[row["compound"]].constants
        assert (len(skeleton.elements), skeleton.wiener_number) == (row["N"], row["W"])
        assert skeleton.alkane.key == read_smiles(row["skeleton"]).key
        assert constants == pytest.approx((row["M_g_mol"] / 1e3, row["Tc_K"], row["Pc_atm"] * ATM))
        assert lydersen_atoms(skeleton.lydersen_groups()) == skeleton.atoms


@pytest.mark.parametrize(
    ("smiles", "wiener"),
    [("CCCCCCCC", 84), ("CCC(CC)C(C)C", 67), ("C(C)(C)(C)C", 16), ("CC[C@@H](C)CCC", 50), ("[H]C([H])(C)/C=C\\C", 20)],
)
def test_the_wiener_number_comes_from_any_way_of_writing_the_smiles(smiles, wiener):
    assert read_smiles(smiles).wiener_number == wiener


def test_the_low_pressure_correlation_matches_the_reference():
    measured = {False: [], True: []}
    for row in rows("conductivity-organic.csv"):
        entry = TABLE[row["compound"]]
        k, _ = arikol.chain_conductivity(read_smiles(entry.smiles), row["T_K"], entry.constants)
        assert k == pytest.approx(row["k_equations_W_mK"], rel=1e-5), row["compound"]
        measured["O" in entry.smiles].append((k, row["k_measured_W_mK"]))
    assert list(map(mean_error, measured.values())) == pytest.approx([0.0146, 0.0269], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "T", "k"),
    [
        ("n-heptane", 300, 0.121135),
        ("isopentane", 280, 0.115176),
        ("CCCC=C", 280, 0.124062),
        ("butyl acetate", 320, 0.133645),
    ],
)
def test_the_worked_values_come_by_name_or_by_smiles(name, T, k):
    found = liquid_conductivity(name, temperature=T, method="arikol")
    assert found == pytest.approx(k, rel=1e-5)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


@pytest.mark.parametrize(("oxygen", "limit"), [(False, 0.046), (True, 0.036)])
def test_it_is_near_independent_data(oxygen, limit):
    chosen = [row for row in rows("conductivity-independent.csv") if ("O" in TABLE[row["compound"]].smiles) == oxygen]
    found = [liquid_conductivity(TABLE[row["compound"]].smiles, row["T_K"], "arikol") for row in chosen]
    assert found == pytest.approx([row["k_equations_W_mK"] for row in chosen], rel=1e-5)
    assert mean_error(zip(found, (row["k_reference_W_mK"] for row in chosen), strict=True)) < limit


def test_the_hard_sphere_route_matches_the_reference():
    for row in rows("conductivity-hard-sphere.csv"):
        constants = row["M_g_mol"] / 1e3, row["Tc_K"], row["Vc_cm3_mol"] / 1e6
        k = arikol.hard_sphere_conductivity(row["T_K"], row["rho_mol_m3"], *constants)
        assert k == pytest.approx(row["k_equations_W_mK"], rel=1e-5)
        assert k == pytest.approx(row["k_published_W_mK"], rel=0.0235)
    assert liquid_conductivity("argon", 105.47, "arikol", pressure=10.1629e6) == pytest.approx(0.1084997, rel=1e-4)


def test_the_pressure_correction_matches_the_reference():
    pairs = []
    for row in rows("conductivity-pressure.csv"):
        entry, ratio = TABLE[row["compound"]], row["rho_mol_m3"] / row["rho0_mol_m3"]
        k, _ = arikol.chain_conductivity(read_smiles(entry.smiles), row["T_K"], entry.constants, ratio)
        assert k == pytest.approx(row["k_equations_W_mK"], rel=1e-5)
        low, _ = arikol.chain_conductivity(read_smiles(entry.smiles), row["T_K"], entry.constants)
        assert k / low == pytest.approx(row["ratio_equations"], rel=1e-5)
        pairs.append((liquid_conductivity(row["compound"], row["T_K"], "arikol", pressure=row["p_MPa"] * 1e6), k))
    assert mean_error(pairs) < 0.015  # with our own densities


def test_the_pressure_correction_starts_without_a_jump_and_uses_a_kept_fit(tmp_path):
    low = liquid_conductivity("n-dodecane", 343.15, "arikol")
    assert liquid_conductivity("n-dodecane", 343.15, "arikol", pressure=1.02e5) == pytest.approx(low, rel=1e-5)
    (tmp_path / "pvt.csv").write_text(pvt_text(), encoding="utf-8")
    keep_lir(fit_lir(tmp_path / "pvt.csv", compound="n-dodecane"), "n-dodecane")
    high = liquid_conductivity("n-dodecane", 343.15, "arikol", pressure="50 MPa")
    assert high.details["density_from"] == "the kept LIR2C fit"
    assert high > low
    assert any("35 MPa" in warning for warning in high.warnings)


def test_fitted_data_are_corrected_for_pressure_or_say_that_they_are_not():
    true = PropsSI("conductivity", "T", 344, "P", 3e7, "n-Pentane")
    assert liquid_conductivity("n-pentane", 344, pressure=3e7) == pytest.approx(true, rel=0.04)
    assert liquid_conductivity("n-pentane", 344) < 0.87 * true
    assert "too low" in liquid_conductivity("toluene", 344, pressure=3e7).warnings[0]


def test_fitted_data_come_first_and_arikol_next():
    assert liquid_conductivity("n-heptane", 300).method != "arikol"
    assert liquid_conductivity("n-heptane", 300) == pytest.approx(0.1216, rel=0.03)
    assert liquid_conductivity("1-hexadecene", 400).method == "arikol"  # longer than those tested, yet still the best
    bare = next(c for c in map(compound, compounds()) if c.formula == "C9H20" and "liquid_conductivity" not in c.fits)
    assert best_curve(bare, "liquid_conductivity").method == liquid_conductivity(bare.id, 300).method == "arikol"


def test_a_structure_outside_the_bank_takes_estimated_or_given_constants():
    smiles = "CCCCC(CC)CCCCCCC"
    guessed = liquid_conductivity(smiles, 320)
    own = liquid_conductivity(smiles, 320, critical_temperature=685, critical_pressure="16 bar")
    assert "estimated from the structure" in guessed.warnings[0]
    assert (own.warnings, own.details["constants_from"]) == ((), "your values")
    assert guessed == pytest.approx(own, rel=0.1)


@pytest.mark.parametrize(
    "fluid",
    ["toluene", "C1CCCCC1C", "1-butanol", "acetone", "ethane", "CCCCCCl", "CCCCN", "CCCC#C", "CCCOOCCC", "water"],
)
def test_other_families_are_refused(fluid):
    with pytest.raises(NotCovered, match="does not cover"):
        liquid_conductivity(fluid, 280, "arikol")


@pytest.mark.parametrize(
    ("fluid", "options", "message"),
    [
        ("propane", {"temperature": 380}, "critical temperature"),
        ("propane", {"temperature": -5}, "Temperature"),
        ("propane", {"pressure": "1 bar"}, "is a vapour"),
        ("n-heptan", {}, "n-heptane"),
        ("CC(C", {}, "ends too soon"),
        ("CC(C)(C)(C)C", {}, "too many bonds"),
        ("CCCCCC[CH2]", {}, "wrong number of hydrogens"),
        ("n-heptane", {"method": "arikl"}, "Did you mean 'arikol'"),
    ],
)
def test_bad_input_is_refused(fluid, options, message):
    with pytest.raises(ZirconiaError, match=message):
        liquid_conductivity(fluid, **{"temperature": 300} | options)


@pytest.mark.parametrize(
    ("fluid", "T", "words"),
    [
        ("n-heptane", 480, "less sure"),
        ("n-hexadecane", 290, "freezes"),
        ("C" * 24, 400, "3 to 20"),
        ("COCCOCC", 300, "one functional"),
    ],
)
def test_a_value_outside_the_range_carries_a_warning(fluid, T, words):
    assert any(words in warning for warning in liquid_conductivity(fluid, T, "arikol").warnings)


def test_the_plot_sets_the_methods_beside_the_data():
    series = {each.label: each for each in comparison_plot(find_liquid("n-octane")).series}
    assert {"Arıkol", "Sato–Riedel", "Gharagheizi"} < series.keys()
    assert any(each.style == "points" for each in series.values())
    assert list(series["Arıkol"].y) == sorted(series["Arıkol"].y, reverse=True)


@given(st.text("CCCCO()=#1[]H@/", max_size=14))
def test_any_text_gives_a_conductivity_or_a_refusal(text):
    with suppress(ZirconiaError):
        assert 0 < liquid_conductivity(text, 280, "arikol") < 1
