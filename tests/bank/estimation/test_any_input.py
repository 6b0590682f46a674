"""Whatever is typed or stored, a reader gives a result or a ZirconiaError."""

import json
from contextlib import suppress

from estimation_data import DATA, pvt_text
from hypothesis import given
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError, compound, estimate_compound, fit_lir, fraction, liquid_mixture, wide_cut
from zirconia.bank.estimation import fractions, pure_compound
from zirconia.bank.estimation.groups import TABLES, lydersen_atoms, read_groups
from zirconia.bank.estimation.liquid_mixture import COMPONENT_INPUTS
from zirconia.bank.estimation.lir_store import restored_fit
from zirconia.bank.estimation.skeleton import read_smiles
from zirconia.bank.estimation.worksheet import PROPERTIES
from zirconia.engine import Flowsheet

PVT = pvt_text(keep=lambda row: row["T_K"] < 345 and row["p_MPa"] <= 50)
CURVE = (DATA / "diesel-d86.csv").read_text(encoding="utf-8")
STORED = (DATA / "dense-fluid-fit-1.json").read_text(encoding="utf-8")
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=5,
)


def damaged(text):
    splices = st.tuples(st.integers(0, len(text)), st.integers(0, 12), st.text('0159.,;-e%()"\n\t °K', max_size=3))

    def spliced(changes):
        result = text
        for start, length, new in changes:
            result = result[:start] + new + result[start + length :]
        return result

    return st.lists(splices, min_size=1, max_size=3).map(spliced)


def possible(names):
    """Values that each pass their own check, however they contradict each other."""

    def value(name):
        _, _, low, high = PROPERTIES[name]
        return st.tuples(st.just(name), st.floats(low, min(high, 1e9)))

    return st.lists(st.sampled_from(names).flatmap(value), max_size=3).map(dict)


def groups(table):
    return st.dictionaries(st.sampled_from(list(TABLES[table])), st.integers(0, 9), max_size=4)


def is_sound(result):
    json.dumps(result.to_dict(), allow_nan=False)
    return all(all(found[1:4]) if found.value is not None else found.reason for found in result.properties.values())


@given(damaged(PVT))
def test_a_damaged_table_of_densities(tmp_path, text):
    (tmp_path / "pvt.csv").write_text(text, encoding="utf-8")
    with suppress(ZirconiaError):
        fit = fit_lir(tmp_path / "pvt.csv", compound="n-dodecane")
        state = fit.at(323.15, 2e7)
        json.dumps([fit.to_dict(), state.to_dict()], allow_nan=False)
        assert state.warnings or abs(state.thermal_pressure_coefficient / 0.9446e6 - 1) < 0.05  # CoolProp's


@given(damaged(CURVE), st.sampled_from(["tbp", "d86"]))
def test_a_damaged_distillation_curve(tmp_path, text, kind):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    with suppress(ZirconiaError):
        whole = wide_cut(tmp_path / "curve.csv", kind=kind, specific_gravity=0.835)
        assert is_sound(whole)
        assert abs(sum(cut.mass_fraction for cut in whole.cuts) - 1) < 1e-9


@given(st.lists(st.floats(200, 900), min_size=3, max_size=5), possible(fractions.INPUTS[1:]))
def test_any_wide_cut(temperatures, known):
    curve = [(k / (len(temperatures) - 1), T) for k, T in enumerate(sorted(temperatures))]
    with suppress(ZirconiaError):
        assert is_sound(wide_cut(curve, analysis={"C": 86, "H": 14}, **known))


@given(st.floats(250, 1200), st.floats(100, 900), st.floats(2, 26), possible(fractions.INPUTS[1:]))
def test_any_fraction(Tb, T, hydrogen, known):
    with suppress(ZirconiaError):
        result = fraction(Tb, temperature=T, analysis={"C": 100 - hydrogen, "H": hydrogen}, **known)
        assert is_sound(result)
        result.add_to(Flowsheet(), "cut")


@given(
    groups("lydersen"),
    groups("luria_benson"),
    groups("parachor"),
    possible(pure_compound.RESULTS + pure_compound.EXTRAS),
)
def test_any_groups(lydersen, luria_benson, parachor, known):
    with suppress(ZirconiaError):
        result = estimate_compound(lydersen=lydersen, luria_benson=luria_benson, parachor=parachor, **known)
        assert is_sound(result)
        result.add_to(Flowsheet(), "mine")


@given(st.sampled_from(list(TABLES)), damaged("CH3:2; CH2:8; OH:1") | ANYTHING)
def test_any_text_for_groups(table, text):
    with suppress(ZirconiaError):
        assert all(count > 0 for count in (read_groups(table, text) or {}).values())


@given(st.lists(st.sampled_from([*"CCCCCO()=#/1", "(C)", "(=O)", "[H]", "[CH2]", "[C@H]"]), max_size=10).map("".join))
def test_any_smiles(smiles):
    with suppress(ZirconiaError):
        skeleton = read_smiles(smiles)
        count = len(skeleton.elements)
        assert (count - 1) ** 2 <= skeleton.wiener_number <= (count**3 - count) / 6  # a star's, and a chain's
        assert lydersen_atoms(skeleton.lydersen_groups()) == {e: n for e, n in skeleton.atoms.items() if n}
        result = estimate_compound(smiles=smiles)
        assert is_sound(result)
        result.add_to(Flowsheet(), "mine")


@given(st.floats(0, 1), st.floats(50, 700), st.sampled_from(["tetralin", "CH4", "my oil"]), possible(COMPONENT_INPUTS))
def test_any_mixture(x, T, other, known):
    with suppress(ZirconiaError):
        result = liquid_mixture({"retene": x, other: 1 - x}, temperature=T, known={other: known}, solute=other)
        assert is_sound(result)


@given(st.data())
def test_a_damaged_stored_fit(data):
    place = stored = json.loads(STORED)
    while True:
        key = data.draw(st.sampled_from(list(place) if isinstance(place, dict) else range(len(place))))
        if not isinstance(place[key], dict | list) or data.draw(st.integers(0, 3)) == 0:
            break
        place = place[key]
    place[key] = data.draw(ANYTHING)
    with suppress(ZirconiaError):
        fit = restored_fit(stored, compound("n-dodecane"))
        json.dumps([fit.to_dict(), fit.at(343.15, 5e7).to_dict()], allow_nan=False)
