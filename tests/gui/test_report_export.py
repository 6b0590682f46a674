import base64
import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest
from pdf_words import pdf_pages
from study_plants import argon_heater, example, outlet_temperature

from zirconia.bank import ZirconiaError
from zirconia.gui import export_report

FORMULA, MARKUP = "=SUM(1,2)", "<script>x()</script>&"


def exported(plant, path, **options):
    export_report(plant, plant.solve(), path, **options)
    return path


def awkward():
    plant = argon_heater()
    plant.title = MARKUP + "\x01"
    plant.rename_stream("cold", FORMULA)
    plant.rename_block("Heater", MARKUP)
    return plant


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def pdf_text(path):
    return "\n".join(pdf_pages(path))


def test_a_workbook_has_real_numbers_under_headings_with_units(tmp_path):
    book = openpyxl.load_workbook(exported(argon_heater(), tmp_path / "a.xlsx", unit_set="SI"))
    assert {"Status", "Summary", "Inputs", "Streams", "Blocks", "Balances", "Version and models"} <= {*book.sheetnames}
    headings, *rows = book["Streams"].values
    temperatures = [row[headings.index("Temperature (K)")] for row in rows]
    assert temperatures == pytest.approx([300, outlet_temperature(1000)], rel=1e-4)
    assert ("Heater", "Duty", 1000, "W", "given") in book["Inputs"].values


def test_inputs_show_what_a_spec_set_not_its_first_guess(tmp_path):
    plant = example("design-specs")
    book = openpyxl.load_workbook(exported(plant, tmp_path / "a.xlsx", unit_set="SI"))
    (row,) = (row for row in book["Inputs"].values if row[:2] == ("Air", "Flow"))
    assert row[2:] == (pytest.approx(plant.solve().get("air.molar_flow")), "mol/s", "design spec")


def test_names_are_never_formulas(tmp_path):
    book = openpyxl.load_workbook(exported(awkward(), tmp_path / "a.xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert FORMULA in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}
    with open(exported(awkward(), tmp_path / "a.csv"), encoding="utf-8-sig", newline="") as file:
        texts = [cell for row in csv.reader(file) for cell in row]
    assert "'" + FORMULA in texts and not any(text.startswith("=") for text in texts)


def test_a_page_stands_alone_and_names_are_never_markup(tmp_path):
    page = Page(exported(awkward(), tmp_path / "a.html"))
    assert "script" not in page.tags and MARKUP in page.text
    assert all(link.startswith(("#", "data:image/svg+xml;base64,")) for link in page.links)
    pictures = [ElementTree.fromstring(base64.b64decode(link.partition(",")[2])) for link in page.links if "," in link]
    assert len(pictures) == 3 and not any("script" in node.tag for picture in pictures for node in picture.iter())


def test_a_pdf_has_every_part_and_every_stream(tmp_path):
    plant = example("design-specs")
    text = pdf_text(exported(plant, tmp_path / "a.pdf"))
    parts = ("Solved", "Design specs", "Inputs", "Balances", "Where the exergy goes", "Compositions", "lee-kesler")
    assert [words for words in (*parts, *plant.streams) if words not in text] == []
    assert not re.search("[\ufb00-\ufb04]", text)  # a search for "flue" does not find its ligature
    assert re.search(r"Net power +150 +kW", text)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".html", ".pdf"])
def test_a_failed_solve_says_so_at_the_top(suffix, tmp_path):
    plant = argon_heater()
    plant.set("Heater.duty", "-1 MW")
    path = exported(plant, tmp_path / f"a{suffix}")
    if suffix == ".xlsx":
        assert all(sheet["A1"].value == "NOT SOLVED" for sheet in openpyxl.load_workbook(path))
        return
    text = pdf_text(path) if suffix == ".pdf" else path.read_text(encoding="utf-8").split("<body>")[-1]
    assert "NOT SOLVED" in text[:200] and "Heater: " in text[:400] and "Exergy" not in text


def test_an_unknown_form_or_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(ZirconiaError, match=r"\.xlsx"):
        exported(argon_heater(), tmp_path / "a.docx")
    with pytest.raises(ZirconiaError, match="cannot be written"):
        exported(argon_heater(), tmp_path / "nowhere" / "a.pdf")


def test_the_first_page_has_the_headline_figures_and_the_energy_balance_starts_from_the_fuel(tmp_path):
    plant = example("steam-optimisation")
    assert "Fuel, LHV 222.9 kW" in pdf_pages(exported(plant, tmp_path / "a.pdf"))[0]  # 1 kmol/h at 802.5 kJ/mol
    rows = openpyxl.load_workbook(exported(plant, tmp_path / "a.xlsx"))["Balances"].values
    (energy,) = (row for row in rows if row[0].startswith("Energy"))
    assert [energy[1], energy[3]] == pytest.approx([890.6 / 3.6] * 2, rel=3e-3) and energy[5] < 1e-6


def test_the_result_of_an_earlier_case_is_not_reported_beside_new_inputs(tmp_path):
    plant = argon_heater()
    result = plant.solve()
    plant.set("Heater.duty", "2 kW")
    with pytest.raises(ZirconiaError, match="Solve again"):
        export_report(plant, result, tmp_path / "a.csv")
