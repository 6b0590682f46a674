"""The shipped bank as a whole, and the ways to find a compound in it."""

import re
import subprocess
import sys
from collections import Counter

import cantera
import numpy as np
import pytest
from chemicals.elements import molecular_weight, simple_formula_parser
from chemicals.identifiers import check_CAS
from chemicals.reaction import Hfl
from CoolProp import CoolProp

from zirconia.bank import ZirconiaError, compound, compounds, properties
from zirconia.bank.catalogue import Catalogue, mixtures
from zirconia.bank.heat_capacity import series_cp
from zirconia.bank.pure import PURE_PROPERTIES, pure_property
from zirconia.bank.search import search
from zirconia.bank.shipped import DATA, name_key, shipped_compound, shipped_ids

R = 8.314462618
FLUIDS = [found for found in map(shipped_compound, shipped_ids()) if not found.solid]


def failing(holds):
    return [found.id for found in FLUIDS if not holds(found)]


def test_there_are_over_a_thousand_each_with_a_source_for_every_value():
    assert len(FLUIDS) > 1000
    always = ("molar_mass", "boiling_point", "critical_temperature", "critical_pressure", "critical_volume")
    always += ("acentric_factor", "enthalpy_of_formation", "standard_entropy", "cp_series", "liquid_density")
    assert not failing(lambda c: all(getattr(c, name) is not None and c.sources[name] for name in always))
    assert not failing(
        lambda c: all(getattr(c, k) is None or c.sources[k] for k in ("freezing_point", "dipole_moment"))
    )


def test_every_source_is_credited():
    credited = re.findall(r"^\| `(.+?)` \|", (DATA / "CREDITS.md").read_text(encoding="utf-8"), re.MULTILINE)
    used = {
        source for c in FLUIDS for source in (*c.sources.values(), *(f.source for fs in c.fits.values() for f in fs))
    }
    worked_out = re.compile(r"from the |zero by|exact for|estimated: (?!as )")
    assert not [s for s in used if not worked_out.match(s) and not any(name in s for name in credited)]


def test_each_formula_gives_its_molar_mass_and_each_cas_number_its_check_digit():
    assert not failing(lambda c: simple_formula_parser(c.formula) == c.atoms)
    assert not failing(lambda c: molecular_weight(c.atoms) == pytest.approx(1000 * c.molar_mass, rel=1e-6))
    assert failing(lambda c: check_CAS(c.cas)) == ["parahydrogen"]


def test_no_enthalpy_of_formation_is_the_liquids():
    def above_the_liquids(c):
        liquid = Hfl(c.cas, method="CRC") if c.boiling_point > 300 and c.cas != "1333-74-0p" else None
        return liquid is None or c.enthalpy_of_formation > liquid + 10e3

    assert not failing(above_the_liquids)


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        ("cyclohexene", "1-methylcyclohexene"),
        ("1-n-propylnaphthalene", "1-n-butylnaphthalene"),
        ("2-n-propylnaphthalene", "2-n-butylnaphthalene"),
    ],
)
def test_one_more_ch2_lowers_the_enthalpy_of_formation_by_20_to_40_kj(smaller, larger):
    assert 20e3 < compound(smaller).enthalpy_of_formation - compound(larger).enthalpy_of_formation < 40e3


def test_each_liquid_boils_at_its_boiling_point():
    def boils(c):
        sublimes = c.boiling_point < (c.freezing_point or 0)
        return sublimes or pure_property(c, "vapour_pressure", c.boiling_point).value == pytest.approx(101325, rel=0.05)

    assert not failing(boils)


def test_only_small_or_round_molecules_sublime():
    assert sorted(failing(lambda c: (c.freezing_point or 0) <= c.boiling_point)) == sorted(
        ["CO2", "acetylene", "hexachloroethane", "sulfur hexafluoride"]
    )


def test_each_heat_capacity_is_smooth_and_between_a_rigid_and_a_classical_molecules():
    def sound(c):
        cp = series_cp(c.cp_series, np.geomspace(max(c.cp_range[0], 200), c.cp_range[1], 60))
        most = 1.1 * R * (3 * sum(c.atoms.values()) + 1)
        return cp.min() > 2.49 * R and cp.max() < most and np.abs(np.diff(np.log(cp), 2)).max() < 0.005

    assert not failing(sound)
    assert not failing(lambda c: series_cp(c.cp_series, np.geomspace(10, 6000, 200)).min() > 0)


def test_heats_of_combustion_follow_thorntons_rule():
    """A hydrocarbon gives some 420 kJ for each mole of oxygen, and up to a fifth more if it is strained."""

    def follows(c):
        C, H = c.atoms["C"], c.atoms["H"]
        return 400e3 < (c.enthalpy_of_formation + 393.51e3 * C + 120.91e3 * H) / (C + H / 4) < 510e3

    assert not failing(lambda c: c.atoms.keys() != {"C", "H"} or follows(c))


@pytest.mark.parametrize(
    "name", ["H2", "H2O", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2", "Ar", "NH3", "H2S", "SO2", "NO", "CH3OH"]
)
def test_fuel_and_flue_gases_have_nasas_enthalpy_and_entropy_to_a_flames_temperature(name):
    (theirs,) = (s.thermo for s in cantera.Species.list_from_file("nasa_gas.yaml") if s.name == name)
    for T in (300, 700, 1200, 2000, 3000):
        cp, h, s = compound(name).ideal_gas(T)
        assert cp == pytest.approx(theirs.cp(T) / 1000, rel=0.02 if T < 1500 else 0.035)
        assert h == pytest.approx(theirs.h(T) / 1000, abs=1200 + 0.01 * cp * T)
        assert s == pytest.approx(theirs.s(T) / 1000, rel=0.003 if T < 1500 else 0.007)


def test_every_property_has_a_value_for_every_compound():
    def complete(c):
        return all(pure_property(c, name, 0.72 * c.critical_temperature).value > 0 for name in PURE_PROPERTIES)

    assert not failing(complete)


def test_a_liquid_is_within_five_per_cent_of_its_measured_density_or_warns():
    def honest(c):
        T = c.liquid_density_temperature
        if c.is_estimated("liquid_density") or not 50 < T < 0.75 * c.critical_temperature:
            return True
        state = properties(c.id, "lee-kesler", temperature=T, pressure=10e5)
        return abs(state.density / c.liquid_density - 1) < 0.055 or any("liquid density" in w for w in state.warnings)

    assert failing(honest) == []


def test_coolprops_pure_fluids_are_here_under_its_names_but_for_the_isotopes_and_orthohydrogen():
    pure = [name for name in CoolProp.FluidsList() if CoolProp.get_fluid_param_string(name, "pure") == "true"]
    have = {c.reference_fluid for c in FLUIDS}
    assert not [name for name in pure if name not in have and not re.search("Deuterium|HeavyWater|Ortho", name)]
    assert [compound(name).reference_fluid for name in ("MDM", "Novec649", "R245fa")] == ["MDM", "Novec649", "R245fa"]


def test_no_name_belongs_to_two_compounds_or_to_a_compound_and_a_mixture():
    keys = [key for c in FLUIDS for key in {name_key(word) for word in (c.id, c.name, c.cas, *c.synonyms)}]
    assert Counter([*keys, *map(name_key, mixtures())]).most_common(1)[0][1] == 1
    assert not failing(lambda c: compound(c.id) is compound(c.name.upper()) is compound(c.cas) is c)
    assert compounds() == list(shipped_ids())


@pytest.mark.parametrize(
    ("found", "words"),
    {
        "H2": ["hydrogen", "h2", "H₂"],
        "H2O": ["Water", "steam", "7732-18-5"],
        "CO": ["co", "Carbon Monoxide"],
        "C3H8": ["propane", "R-290", " r290 "],
        "C(s)": ["graphite", "C"],
        "n-butane": ["C4H10", "c4h10", "butane", "nC4"],
        "isobutane": ["i-C4H10", "R600a"],
        "n-dodecane": ["C12H26"],
        "methanol": ["CH3OH", "CH4O"],
        "hydrogen sulfide": ["H2S", "hydrogen sulphide"],
    }.items(),
)
def test_a_compound_is_found_by_any_of_its_names(found, words):
    assert {compound(word).id for word in words} == {found}


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("C2H6O", "dimethyl ether; ethanol"),
        ("C3H7OH", "1-propanol"),
        ("xylene", "m-xylene"),
        ("metane", "Did you mean 'methane'"),
        ("C40H82", "none in the bank has this formula"),
        ("air", "is a mixture"),
        ("", "unknown compound"),
        (None, "expected a compound's name"),
    ],
)
def test_a_name_that_is_not_one_compounds_is_refused_with_help(word, message):
    with pytest.raises(ZirconiaError, match=message):
        compound(word)


def test_a_search_puts_the_exact_match_first_and_finds_parts_of_names():
    assert [search(text)[0].id for text in ("ethane", "co2", "tolu", "108-88", "R134a")] == [
        *("C2H6", "CO2", "toluene", "toluene", "1,1,1,2-tetrafluoroethane")
    ]
    assert {"1-methylnaphthalene", "2-methylnaphthalene"} <= {hit.id for hit in search("naphth methyl")}
    assert {hit.kind for hit in search("gas", group="mixture")} == {"mixture"}
    assert search("no such thing") == []


def test_the_shipped_mixtures_are_what_their_names_say():
    assert all(sum(Catalogue().composition(name).values()) == pytest.approx(1) for name in mixtures())
    air = properties("air", temperature=300, pressure=1e5)
    assert air.density == pytest.approx(CoolProp.PropsSI("D", "T", 300, "P", 1e5, "Air"), rel=5e-4)
    for name in ("R404A", "R407C", "R410A", "R507A"):
        state = properties(name, temperature=273.15, vapour_fraction=0)
        assert state.molar_mass == pytest.approx(CoolProp.PropsSI("M", name), rel=1e-4)
        assert state.pressure == pytest.approx(CoolProp.PropsSI("P", "T", 273.15, "Q", 0, name), rel=0.03)


def test_the_bank_loads_no_large_library():
    script = "import sys; from zirconia.bank import compound; compound('toluene'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "chemicals", "CoolProp"} & set(loaded)
