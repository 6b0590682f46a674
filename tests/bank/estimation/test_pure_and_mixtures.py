import math

import pytest
from estimation_data import ATM, mean_error, near, rows, scaled
from scipy.integrate import quad

from zirconia.bank import ZirconiaError, compound, estimate_compound, liquid_conductivity, liquid_mixture, properties
from zirconia.bank.elements import parse_formula
from zirconia.bank.estimation import pure_correlations as P
from zirconia.bank.pure import pure_property

TETRALIN = {"lydersen": "rdCH:4; rdC:2; rCH2:4", "boiling_point": 480.35, "density_20c": 970}
CONSTANTS = {
    **{"critical_temperature": ("Tc_K", 1), "critical_pressure": ("Pc_atm", ATM), "acentric_factor": ("omega", 1)},
    **{"critical_volume": ("Vc_cm3_mol", 1e-6), "critical_compressibility": ("Zc", 1)},
    **{"viscosity": ("eta_P", 0.1), "conductivity": ("k_W_cmK", 100)},
}
PURE = CONSTANTS | {
    **{"boiling_point": ("Tb_K", 1), "boiling_volume": ("Vb_cm3_mol", 1e-6), "vapour_pressure": ("Psat_atm", ATM)},
    **{"entropy_of_vaporisation": ("dSvap_b_J_molK", 1), "heat_of_vaporisation": ("dHvap_kJ_mol", 1e3)},
    **{"enthalpy_departure": ("H_dep_J_mol", 1), "entropy_departure": ("S_dep_J_molK", 1)},
    **{"density": ("rho_g_cm3", 1e3), "solubility_parameter": ("delta_MPa05", 1e3)},
    **{"surface_tension": ("sigma_dyn_cm", 1e-3), "liquid_cp": ("Cp_liq_J_molK", 1)},
}
MIXED = CONSTANTS | {"molar_volume": ("V_cm3_mol", 1e-6), "liquid_cp": ("Cp_J_molK", 1)}


@pytest.mark.parametrize("row", rows("fractions-pure.csv"), ids=lambda row: f"{row['case']}-{row['in_T_K']:g}")
def test_compounds_from_groups_match_the_reference(row):
    found = estimate_compound(
        **{name: row[f"in_{name}"] for name in ("formula", "lydersen", "luria_benson", "parachor")},
        molar_mass=row["in_M"] / 1e3,
        boiling_point=row["in_Tb_K"],
        density_20c=row["in_rho293_g_cm3"] * 1e3,
        temperature=row["in_T_K"],
    ).to_dict()
    for name, (column, factor) in PURE.items():
        assert found[name] == near(scaled(row[column], factor)), name
    carbons = parse_formula(row["in_formula"])["C"]
    assert found["absolute_entropy"] == pytest.approx(carbons * row["S_J_molC_K"], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("density", 0.01), ("heat_of_vaporisation", 0.04), ("vapour_pressure", 0.08), ("conductivity", 0.09)],
)
def test_a_compound_is_near_independent_data(name, limit):
    pairs, (column, factor) = [], PURE[name]
    for row in rows("fractions-measured.csv"):
        known = {
            key: row[heading] * unit
            for key, (heading, unit) in PURE.items()
            if heading in ("Tb_K", "Tc_K", "Pc_atm", "omega")
        }
        value = estimate_compound(**known, specific_gravity=row["SG"], temperature=row["T_K"])[name].value
        pairs += [(value, row[column] * factor)] if value and row[column] else []
    assert len(pairs) > 20
    assert mean_error(pairs) < limit


def test_a_polar_liquid_takes_its_heats_from_data_or_owns_to_a_larger_error():
    water = estimate_compound("water")  # the steam tables at 25 °C
    assert water["liquid_cp"][:2] == (pytest.approx(75.33, rel=1e-3), "bank")
    assert water["enthalpy_departure"].value == pytest.approx(-44.0e3, rel=1e-3)
    assert water["entropy_departure"].value == pytest.approx(69.95 - 188.73, rel=1e-3)
    assert liquid_mixture({"1-butanol": 1})["liquid_cp"].value == pytest.approx(177, rel=0.01)
    errors = [
        estimate_compound(smiles=smiles, boiling_point=400)["entropy_of_vaporisation"].expected_error
        for smiles in ("CCCCCCCC", "CCCCOCCC", "CCCCO")
    ]
    assert errors == ["2 %", "4 %", "19 %"]


@pytest.mark.parametrize(
    ("smiles", "groups"),
    [
        ("CC(C)C=C", "CH3:2; CH:1; dCH:1; dCH2:1"),
        ("OCCC#C", "OH:1; CH2:2; tC:1; tCH:1"),
        ("CCC(=O)O", "CH3:1; CH2:1; COOH:1"),
        ("CC(=O)OCC", "CH3:2; CH2:1; COO:1"),
        ("CCOC=O", "CH3:1; CH2:1; O:1; CHO:1"),
    ],
)
def test_a_smiles_tells_the_lydersen_groups(smiles, groups):
    by_smiles, counted = estimate_compound(smiles=smiles), estimate_compound(lydersen=groups)
    for name in ("molar_mass", "boiling_point", "critical_pressure", "critical_volume"):
        assert by_smiles[name].value == pytest.approx(counted[name].value)


def test_a_known_structure_gets_arikols_conductivity_here_and_in_the_bank():
    result = estimate_compound(smiles="CCCCCCC", boiling_point=371.6, temperature=300)
    assert result["conductivity"][::2][:2] == (pytest.approx(0.121135, rel=1e-5), "Arıkol")
    result.add_to_bank("my heptane")
    assert liquid_conductivity("my heptane", 300).method == "arikol"


def test_miscounted_groups_are_caught():
    for groups in ("CH3:4; CH2:2", "CH2:5", "CH3:2; dCH:1", "rdCH:4; rdC:1; CH3:1"):
        result = estimate_compound(lydersen=groups)
        assert "do not join up" in result.warnings[0]
        with pytest.raises(ZirconiaError, match="do not join up"):
            result.add_to_bank("mine")
    decane = estimate_compound(lydersen="CH3:2; CH2:8", luria_benson="C-(C)(H)3:2; C-(C)2(H)2:4")
    assert decane["liquid_cp"].reason == "the Luria–Benson groups add up to C6H14, not C10H22"
    butanol = estimate_compound(smiles="CCCCO", parachor="isopropyl:1; OH:1")
    assert butanol["surface_tension"].reason == "the parachor groups add up to C3H8O, not C4H10O"


@pytest.mark.parametrize("change", [{"boiling_point": 307}, {"density_20c": 1500}, {"critical_pressure": "3.6 bar"}])
def test_a_value_far_from_its_estimate_is_doubted(change):
    assert not any("Check it" in warning for warning in estimate_compound(**TETRALIN).warnings)
    assert any("Check it" in warning for warning in estimate_compound(**TETRALIN | change).warnings)


def test_the_departures_follow_from_their_equation_of_state():
    T, rho, M, Tb, Tc, Vc = 400.0, 770.0, 0.092, 384.0, 592.0, 316e-6
    E = [None, *(a + P.orientation_factor(Tb / Tc) * b for a, b in P._BRULE)]

    def excess(d, t):  # (Z - 1)/d
        return (
            (E[1] - E[2] / t - E[3] / t**3 + E[9] / t**4 - E[11] / t**5)
            + d * (E[5] - E[6] / t - E[10] / t**2)
            + d**4 * (E[7] / t + E[12] / t**2)
            + E[8] * d * (1 + E[4] * d**2) * math.exp(-E[4] * d**2) / t**3
        )

    d, t = 0.3189 * rho / M * Vc, 1.2593 * T / Tc
    a, hot, cold = (quad(excess, 0, d, args=(t * step,))[0] for step in (1, 1 + 1e-5, 1 - 1e-5))
    u = -(hot - cold) / 2e-5
    expected = 8.314 * T * (u + d * excess(d, t)), 8.314 * (u - a - math.log(rho / M * 82.06e-6 * T))
    assert P.brule_departures(T, rho, M, Tb, Tc, Vc) == pytest.approx(expected, rel=1e-7)


def test_the_users_constants_give_viscosity_heat_capacity_and_solubility():
    benzene = {"lydersen": {"rdCH": 6}, "boiling_point": 353.24, "density_20c": 879, "solubility_parameter_20c": 18.8e3}
    cp = [4.1868 * constant for constant in (-8.101, 1.133e-1, -7.206e-5, 1.703e-8)]
    found = estimate_compound(**benzene, viscosity_b=545.64, viscosity_t0=265.34, cp_constants=cp).to_dict()
    assert found["viscosity"] == pytest.approx(0.604e-3, rel=0.02)
    assert found["ideal_gas_cp"] == pytest.approx(82.4, rel=0.01)
    assert found["liquid_cp"] == pytest.approx(136.0, rel=0.06)
    assert found["solubility_parameter"] == pytest.approx(18.7e3, rel=0.005)


def test_the_bank_comes_before_the_user_and_the_user_before_the_groups():
    banked = estimate_compound("tetralin", critical_temperature=700, boiling_volume=160e-6)
    assert banked["critical_temperature"][:2] == (compound("tetralin").critical_temperature, "bank")
    assert any("the bank has the critical temperature" in warning for warning in banked.warnings)
    sources = [banked[name].source for name in ("density", "boiling_volume", "entropy_departure")]
    assert sources == ["bank", "given", "estimated"]
    own = estimate_compound(**TETRALIN, critical_temperature=700)
    assert [own[name].source for name in ("critical_temperature", "critical_pressure")] == ["given", "estimated"]


def test_an_estimate_in_the_bank_is_not_called_data_and_gives_way_to_the_user():
    assert estimate_compound("retene")["critical_pressure"].source == "estimated"
    assert estimate_compound("retene", critical_pressure=2e6)["critical_pressure"][:2] == (2e6, "given")


def test_what_cannot_be_calculated_names_the_missing_input():
    result = estimate_compound(lydersen="rdCH:5; rdC:1; ArOH:1", boiling_point=455)
    for name in ("density", "enthalpy_departure", "entropy_departure", "solubility_parameter", "conductivity"):
        assert result[name].reason == "needs the density at 20 °C"
    assert result["surface_tension"].reason == "needs the parachor groups"
    assert estimate_compound(formula="C6H6")["vapour_pressure"].reason == "needs the Lydersen groups"
    assert "no increment" in estimate_compound(lydersen="CH3:4; Si:1", boiling_point=300)["critical_volume"].reason
    assert "up to the boiling point" in estimate_compound(**TETRALIN, temperature=500)["conductivity"].reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"formula": "C10H14"}, "formula is C10H14, but the Lydersen groups add up to C10H12"),
        ({"molar_mass": "150 g/mol"}, "weighs 132.2"),
        ({"lydersen": "CH3:1.5"}, "CH3: a count is a whole number"),
        ({"lydersen": "CH33:1"}, "Did you mean 'CH3'"),
        ({"lydersen": "CH3:1; ch3:1"}, "listed twice"),
        ({"temperature": 750}, "not below the critical"),
        ({"cp_constants": "1 2"}, "A, B, C and D"),
    ],
)
def test_a_bad_compound_is_refused(change, message):
    with pytest.raises(ZirconiaError, match=message):
        estimate_compound(**TETRALIN | change)


def test_an_estimated_compound_joins_the_bank_and_is_near_the_real_one():
    estimate_compound(**TETRALIN, viscosity_b=800, viscosity_t0=390).add_to_bank("my solvent")
    own, real = compound("my solvent"), compound("tetralin")
    assert own.atoms == real.atoms
    assert own.is_estimated("enthalpy_of_formation") and not own.is_estimated("boiling_point")
    assert own.enthalpy_of_formation == pytest.approx(real.enthalpy_of_formation, abs=30e3)
    assert own.standard_entropy == pytest.approx(real.standard_entropy, rel=0.1)
    for T in (300, 800, 1500, 2500):
        assert own.ideal_gas(T)[0] == pytest.approx(real.ideal_gas(T)[0], rel=0.08)
    boiling = properties("my solvent", pressure=101325, vapour_fraction=0).to_dict()
    assert boiling["temperature"] == pytest.approx(480.35, abs=1)
    assert pure_property(own, "liquid_viscosity", 390).value == pytest.approx(1e-3)


def test_an_entry_is_refused_until_it_can_be_completed():
    with pytest.raises(ZirconiaError, match="needs the Lydersen groups"):
        estimate_compound(formula="C10H12", boiling_point=480).add_to_bank("mine")
    with pytest.raises(ZirconiaError, match="give the ideal-gas enthalpy of formation"):
        estimate_compound(lydersen="CH3:1; CH2:3; Cl:1", boiling_point=351.6).add_to_bank("mine")


@pytest.mark.parametrize("row", rows("fractions-mixtures.csv"), ids=lambda row: row["case"])
def test_mixtures_match_the_reference(row):
    names = [f"part {name}" for name in row["components"].split(";")]  # none of them in the bank
    known = {
        name: {key: float(row[f"in_{column}"].split(";")[k]) * factor for key, (column, factor) in MIXED.items()}
        for k, name in enumerate(names)
    }
    known[names[0]]["boiling_volume"] = row["in_Vb_first_cm3_mol"] * 1e-6
    known[names[1]]["molar_mass"] = row["in_M_second"] / 1e3
    state = {"temperature": row["in_T_K"], "kij": row["in_kij"], "boiling_point": row["in_Tb_mix_K"]}
    x = dict(zip(names, row["in_x"].split(";"), strict=True))
    found = liquid_mixture(x, known=known, solute=names[0], solvent=names[1], **state).to_dict()
    extras = {"surface_tension": ("sigma_dyn_cm", 1e-3), "diffusivity": ("D_first_in_second_cm2_s", 1e-4)}
    for name, (column, factor) in (MIXED | extras).items():
        assert found[name] == pytest.approx(row[column] * factor, rel=1e-4), name


def test_a_mixture_draws_on_the_bank():
    row = rows("fractions-mixtures.csv")[0]
    result = liquid_mixture({"benzene": "40 %", "toluene": 0.6}, temperature=300, solute="71-43-2")
    for name, (column, factor) in (MIXED | {"diffusivity": ("D_first_in_second_cm2_s", 1e-4)}).items():
        assert result[name].value == pytest.approx(row[column] * factor, rel=0.04), name
    assert result["boiling_point"].value == pytest.approx(368.3, abs=0.5)  # 95.1 °C, as in any distillation text
    assert result.components["benzene"]["viscosity"].source == "bank"


def test_a_mixtures_surface_tension_lies_between_its_components():
    ends = sorted(pure_property(compound(name), "surface_tension", 298.15).value for name in ("n-pentane", "n-decane"))
    assert ends[0] < liquid_mixture({"n-pentane": 0.5, "n-decane": 0.5})["surface_tension"].value < ends[1]
    assert "hydrogen bonds of ethanol" in liquid_mixture({"ethanol": 1})["surface_tension"].reason


def test_a_mixture_names_the_component_that_lacks_a_value():
    result = liquid_mixture({"toluene": 0.5, "my oil": 0.5}, known={"my oil": {"viscosity": "4 cP"}})
    assert result["viscosity"].value == pytest.approx(math.sqrt(4e-3 * 0.555e-3), rel=0.02)
    assert result["molar_volume"].reason == "needs the molar volume of my oil"
    assert "water" in liquid_mixture({"water": 0.5, "ethanol": 0.5})["surface_tension"].reason


@pytest.mark.parametrize(
    ("composition", "options", "message"),
    [
        ({"benzene": 0.4, "toluene": 0.5}, {}, "add up to 0.9"),
        ({"benzene": 1.2, "toluene": -0.2}, {}, "negative"),
        ({"benzene": 0.5, "71-43-2": 0.5}, {}, "listed twice"),
        ({"benzen": 1}, {}, "benzene"),
        ({"benzene": 0.5, "toluene": 0.5}, {"temperature": 600}, "not below the critical"),
        ({"benzene": 1}, {"known": {"toluene": {"viscosity": 1e-3}}}, "unknown component"),
    ],
)
def test_a_bad_mixture_is_refused(composition, options, message):
    with pytest.raises(ZirconiaError, match=message):
        liquid_mixture(composition, **options)
