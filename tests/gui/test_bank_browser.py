import shutil

import pytest
from plants import DATA, build, feed
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from zirconia.bank import compound, compounds
from zirconia.bank.user_file import read_user_bank, user_bank_path
from zirconia.engine.chemistry import catalogue_of
from zirconia.gui.document import Document
from zirconia.gui.tools.bank_window import BankWindow


@pytest.fixture
def browser(document, show):
    return show(BankWindow(document))


@pytest.fixture
def press(qtbot):
    def press(window, text):
        assert window.buttons[text].isVisible()
        qtbot.mouseClick(window.buttons[text], Qt.MouseButton.LeftButton)

    return press


@pytest.fixture
def open_tab(qtbot):
    return lambda tabs, k: qtbot.mouseClick(
        tabs.tabBar(), Qt.MouseButton.LeftButton, pos=tabs.tabBar().tabRect(k).center()
    )


def test_typing_and_the_arrow_keys_find_a_record_with_its_curves(browser, qtbot, type_into, open_tab, choose):
    qtbot.keyClicks(browser.search, "C2H6O")
    qtbot.keyClick(browser.search, Qt.Key.Key_Down)
    record = browser.record
    assert browser.title.text() == "ethanol"
    assert float({row[0]: row[1] for row in record.constants.texts()}["Boiling point"]) == pytest.approx(78.3, abs=0.2)
    open_tab(record.tabs, 1)
    choose(record.property_box, "Liquid density")
    type_into(record.temperature, "20")
    assert record.plot.plot.title == "Liquid density of ethanol"
    assert float({row[0]: row[1] for row in record.values.texts()}["Liquid density"]) == pytest.approx(789.3, abs=1)
    type_into(record.temperature, "-130")
    assert "extrapolated" in record.warnings.text()
    open_tab(record.tabs, 2)
    cell = record.equations.visualRect(record.equations.model().index(1, 0))
    qtbot.mouseClick(record.equations.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    assert "ln(y/Pc)" in record.form.text()


def test_a_new_compound_is_typed_and_a_slip_loses_nothing(browser, press, type_into, open_tab, qtbot):
    press(browser, "New compound")
    form = browser.form
    type_into(form.texts["name"], "My heptane")
    press(browser, "Save")
    assert "critical temperature" in browser.message.text()
    type_into(form.texts["formula"], "C7H16")
    typed = {"boiling_point": "98.4", "critical_temperature": "540.2 K", "critical_pressure": "2.74"}
    for key, text in (typed | {"enthalpy_of_formation": "-187.8", "standard_entropy": "428"}).items():
        type_into(form.numbers[key], text)
    open_tab(form.tabs, 1)
    QGuiApplication.clipboard().setText("T (K)\tcp (J/(mol K))\n300\t166\n500\t252\n1000\t381")
    qtbot.keyClick(form.points.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    press(browser, "Save")
    assert browser.form is form
    assert not user_bank_path().exists()
    open_tab(form.tabs, 0)
    type_into(form.numbers["critical_pressure"], "2.74 MPa")
    press(browser, "Save")
    assert (browser.form, browser.title.text()) == (None, "My heptane")
    assert compound("My heptane").ideal_gas(500)[0] == pytest.approx(252, rel=0.005)


def test_a_copy_is_edited_and_deleted_only_after_a_yes(browser, press, type_into, answers):
    type_into(browser.search, "toluene")
    assert not browser.buttons["Delete"].isVisible()
    press(browser, "Edit a copy")
    type_into(browser.form.numbers["critical_pressure"], "42")
    press(browser, "Save")
    copy, original = compound("toluene (2)"), compound("toluene")
    assert (copy.critical_pressure, copy.sources["critical_pressure"]) == (42e5, "given")
    assert (copy.cp_series, copy.sources["boiling_point"]) == (original.cp_series, original.sources["boiling_point"])
    press(browser, "Delete")
    assert "toluene (2)" in compounds()
    answers.replies.append("Delete")
    press(browser, "Delete")
    assert "toluene (2)" not in compounds()


def test_closing_over_a_pasted_mixture_asks_first(browser, press, type_into, answers, qtbot):
    press(browser, "New mixture")
    type_into(browser.form.texts["name"], "Well 4")
    QGuiApplication.clipboard().setText("Gas\twt %\nmethane\t80\nethane\t20")
    qtbot.mouseClick(browser.form.amounts.paste_button, Qt.MouseButton.LeftButton)
    answers.replies += ["Go back", "Save"]
    assert not browser.close()
    assert browser.close()
    assert read_user_bank().mixtures == ({"name": "Well 4", "composition": {"CH4": 80, "C2H6": 20}, "basis": "mass"},)


def test_a_file_of_mixtures_is_imported(browser, press, answers):
    answers.paths.append(DATA / "RealGasMix.txt")
    press(browser, "Import…")
    assert [hit.name for hit in browser.hits] == ["Wet gas", "Test air", "Solvent"]
    assert browser.record.amounts.texts()[1][0] == "CH4"


def test_a_mixture_kept_in_the_project_is_one_undo_step(browser, document, press, type_into, choose):
    type_into(browser.search, "biogas")
    press(browser, "Edit a copy")
    choose(browser.place_box, "Keep in this project")
    press(browser, "Save")
    assert [entry["name"] for entry in document.plant.mixtures] == ["biogas (2)"]
    document.undo_stack.undo()
    assert (browser.hits, user_bank_path().exists()) == ([], False)


def test_deleting_what_the_open_plant_uses_leaves_it_a_copy(show, press, type_into, answers):
    shutil.copy(DATA / "bank-1.json", user_bank_path())
    document = Document(build({"Fuel": feed("Site gas")}))
    browser = show(BankWindow(document))
    type_into(browser.search, "site gas")
    answers.replies.append("Delete")
    press(browser, "Delete")
    assert "keeps a copy" in browser.message.text()
    assert catalogue_of(document.plant).composition("Site gas")[compound("CH4")] == 0.9


def test_a_damaged_file_of_ones_own_does_not_hide_the_bank(document, show):
    user_bank_path().write_text("{")
    browser = show(BankWindow(document))
    assert len(browser.hits) > 1000
    assert "bank.json" in browser.message.text()
