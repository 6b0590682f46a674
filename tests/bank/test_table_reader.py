import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zirconia.bank import ZirconiaError
from zirconia.bank.table_reader import Field, parse_grid, parse_table, read_table

PVT = [
    Field("temperature", "temperature", ("T",)),
    Field("pressure", "pressure", ("p",)),
    Field("density", ("density", "molar_density"), ("rho",)),
]
AMOUNTS = [Field("compound", None), Field("amount", "fraction")]
PLAIN = "T (°C),p (MPa),rho (kg/m3)\n10,0.1,763.6\n20.5,10,1069.7\n"
EXPECTED = {"temperature": [283.15, 293.65], "pressure": [1e5, 1e7], "density": [763.6, 1069.7]}


def assert_expected(data):
    assert data.quantities["density"] == "density"
    for name, values in EXPECTED.items():
        assert data.columns[name] == pytest.approx(values)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.upper(),
        PLAIN.lower(),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace(".", ","),
        PLAIN.replace(",", " ").replace(".", ","),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " , "),
        PLAIN.replace("\n", ",,\n,,,\n"),
        "Run 7, densimeter 2\n\n" + PLAIN + "\nChecked twice\n",
        "Sample,12\n" + PLAIN,
        PLAIN.replace("\n", "\n°C,MPa,kg/m3\n", 1),
        "#### Run 7 ####\n#NOTE\n" + PLAIN,
        "# a comment\nsep=;\n" + PLAIN.replace(",", ";"),
        "T_degC,p_MPa,rho_kg_m3,doi\n10,0.1,763.6,10.1021/x\n20.5,10,1069.7,10.1021/x",
        "rho / kg/m3;T [K];Pressure in bar\n763,6;283,15;1\n1.069,7;293,65;100",
        'T,p,rho\n°C,MPa,kg/m³\n"10","0.1",763.6\n20.5,10,"1,069.7"',
        "T\tp\trho\n10 °C\t1 bar\t763,6 kg/m3\n20,5 °C\t10 MPa\t1 069,7 kg/m3",
    ],
)
def test_a_table_reads_the_same_however_it_is_laid_out(text):
    assert_expected(parse_table(text, PVT))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "ölçüm 測定.csv"
    path.write_bytes(PLAIN.encode(encoding))
    assert_expected(read_table(path, PVT))


@pytest.mark.parametrize(
    "text",
    [
        "carbon dioxide,0.25\nCH4,0.75",
        "carbon dioxide 0,25\nCH4 0,75",
        "carbon dioxide\t25 %\nCH4\t75 %\nTotal\t100 %",
        "Compound;Amount\ncarbon dioxide;0,25\nCH4;0,75",
    ],
)
def test_pasted_amounts_need_no_headings(text):
    assert parse_table(text, AMOUNTS).columns == {"compound": ["carbon dioxide", "CH4"], "amount": [0.25, 0.75]}


def test_one_column_with_decimal_commas_stays_one_column():
    grid = parse_grid("Stack.cell_voltage\n0,75\n0,8\n")
    assert [grid.cell(row, 0, "V") for row in grid.rows] == ["0.75 V", "0.8 V"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T (K);p (bar);rho (kg/m3)\n300;1,500;800", "line 2, pressure: '1,500' is ambiguous"),
        ("T (K);p (bar);rho (kg/m3)\n300,5;1.500;800", "ambiguous"),
        ("T (K),p (bar),rho (kg/m3)\n300,5,1,800", "line 2: it has more cells"),
        ("T,p (bar),rho (kg/m3)\n300,1,800", "has no unit"),
        ("T (K),p (kg),rho (kg/m3)\n300,1,800", "not a unit of pressure"),
        ("T (K),p (bar),rho (kg/m3)\n300,1,800\n310,,790", "line 3, pressure: the value is missing"),
        ("T (K),p (bar),rho (kg/m3)\n300,1,800\n310,NaN,790", "line 3, pressure"),
        ("T (K),p (bar),rho (kg/m3)\n300,1,800\nx,y,z\n310,1,790", "line 3"),
        ("T (K),T (°C),p (bar),rho (kg/m3)\n300,27,1,800", "could each be the temperature"),
        ("T (K),rho (kg/m3)\n300,800", "no column is headed 'pressure'"),
        ("T (K),p (bar),rho (kg/m3)\n300,1,800\n#DIV/0!,1,790\n320,1,780", "line 3, temperature"),
        ("T (K),p (bar),rho (kg/m3)\n#N/A,1,790\n320,1,780", "line 2, temperature"),
        ("T (K),p (bar),rho (kg/m3)\nNaN,NaN,NaN\n320,1,780", "line 2, temperature"),
        ("T (K),p (bar),rho (kg/m3)\n°C,bar,kg/m3\n320,1,780", "another unit under it"),
        ("", "empty"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_place(text, cause):
    with pytest.raises(ZirconiaError, match=cause):
        parse_table(text, PVT)


PIECES = [*',;\t\n "|.-e%()#', "T (K)", "p (bar)", "rho_kg_m3", "1", "234", "0,5", "CH4", "\r", "٣", "\x0c", "1e999"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=30).map("".join), st.booleans())
def test_any_text_gives_full_columns_or_our_error(text, headed):
    with contextlib.suppress(ZirconiaError):
        data = parse_table(PLAIN + text, PVT) if headed else parse_table(text, AMOUNTS)
        assert all(len(column) == len(data.lines) and None not in column for column in data.columns.values())
