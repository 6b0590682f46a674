"""RealGasMix.txt files, and compositions pasted from a spreadsheet."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import DATA

from zirconia.bank import ZirconiaError, properties
from zirconia.bank.catalogue import Catalogue
from zirconia.bank.compositions import import_mixtures, parse_composition, parse_mixtures, read_mixtures
from zirconia.bank.user_file import read_user_bank, user_bank_path

FILE = DATA / "RealGasMix.txt"
TEXT = FILE.read_text(encoding="utf-8")
GAS = {"CH4": 90.5, "C2H6": 6.0, "CO2": 3.5}


def test_an_imported_mixture_is_the_published_wet_gas():
    assert [new for _, new in import_mixtures(FILE)] == ["Wet gas", "Test air", "Solvent"]
    state = properties("wet gas", temperature=623.15, pressure=2e5)
    assert (state.molar_mass, state.volume) == pytest.approx((18.385e-3, 25.834e-3), rel=2e-3)
    assert read_user_bank().mixtures[2]["composition"] == {"carbon disulfide": 1.5, "2,2,4-trimethylpentane": 0.5}


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace(".", ",").encode("utf-8-sig"),
        TEXT.replace("\n\n", "\n").replace("CH4 ", "CH4\t").encode(),
        f"My mixtures\n\n{TEXT}\n\n\x1a".encode("cp1252"),
    ],
)
def test_the_file_may_be_saved_in_any_usual_way(tmp_path, content):
    (tmp_path / "mix.txt").write_bytes(content)
    assert read_mixtures(tmp_path / "mix.txt") == read_mixtures(FILE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gas\n5", "gas\n4", "line 7.*raise the count"),
        ("gas\n5", "gas\n6", "'Wet gas'.*line 9.*compound 6 of 6"),
        ("Solvent\n2", "Solvent\n3", "ends after 2 of its 3"),
        ("oxygen", "oxigen", "line 12.*Did you mean 'oxygen'"),
        ("C4H10", "C2H6O", "line 6.*ethanol"),
        ("0.12", "-0.12", "line 4.*negative"),
        ("oxygen", "N2", "listed twice"),
    ],
)
def test_a_bad_file_is_refused_at_its_line_and_nothing_is_imported(tmp_path, old, new, message):
    (tmp_path / "mix.txt").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(ZirconiaError, match=message):
        import_mixtures(tmp_path / "mix.txt")
    assert not user_bank_path().exists()


def test_importing_again_adds_only_what_differs_and_overwrites_nothing(tmp_path):
    import_mixtures(FILE)
    (tmp_path / "mix.txt").write_text(TEXT.replace("79", "78").replace("Solvent", "Air"), encoding="utf-8")
    for _ in range(2):
        assert [new for _, new in import_mixtures(tmp_path / "mix.txt")] == ["Wet gas", "Test air (2)", "Air (2)"]
    assert [entry["composition"].get("N2") for entry in read_user_bank().mixtures] == [None, 79, None, 78, None]


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("methane\t90.5\nethane\t6\ncarbon dioxide\t3.5\n", None),
        ("Analysis\nCompound;mol %\nCH4;90,5\nC2H6;6\nCO2;3,5\nTotal;100", "mole"),
        ("Name,wt %\nC1,90.5\nC2,6\nCO₂,3.5", "mass"),
        ("CH4\tC2H6\tCO2\r\n90.5\t6\t3.5\r\n", None),
        ("90.5\tCH4\n6\tC2H6\n3.5\tCO2", None),
        ("methane 90.5\nethane 6\ncarbon dioxide 3.5", None),
    ],
)
def test_a_pasted_table_may_run_down_or_across(text, basis):
    assert parse_composition(text) == (GAS, basis)


def test_a_trace_in_ppm_stands_beside_percentages():
    amounts, _ = parse_composition("Gas\tmol %\nCH4\t99.99\nH2S\t100 ppm")
    assert list(Catalogue().composition(amounts).values()) == pytest.approx([0.9999, 1e-4])


@pytest.mark.parametrize("amount", ["NaN", "#N/A", "#REF!", "about 90", "balance"])
@pytest.mark.parametrize(
    "layout", ["Gas\tmol %\n{}\nCO2\t3\nN2\t4", "Gas\tmol %\nCO2\t3\n{}\nN2\t4", "Gas\tmol %\nCO2\t3\nN2\t4\n{}"]
)
def test_a_compound_whose_amount_cannot_be_read_is_never_dropped_in_silence(layout, amount):
    with pytest.raises(ZirconiaError, match=r"line [234]"):
        parse_composition(layout.format(f"methane\t{amount}"))


WORDS = ["CH4", "water", "n-butane", "Gas", "2", "1", "0", "0.5", "1,5", "1,500", "-1", "1e999", "%", "ppm", '"', "#"]
PIECES = st.lists(st.sampled_from([*WORDS, *"\n\n\n\t\t  ,;"]) | st.text(max_size=2), max_size=25).map("".join)


@settings(max_examples=400)
@given(PIECES, st.integers(0, len(TEXT)))
def test_any_text_gives_a_usable_composition_or_our_error(text, place):
    found = []
    with suppress(ZirconiaError):
        found.append(parse_composition(text)[0])
    for file in (text, TEXT[:place] + text + TEXT[place:]):
        with suppress(ZirconiaError):
            found += [entry["composition"] for entry in parse_mixtures(file)]
    for amounts in found:
        assert sum(Catalogue().composition(amounts).values()) == pytest.approx(1)
