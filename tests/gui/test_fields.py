"""The shared fields: quantities, compositions and points."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from zirconia.bank.display import Column
from zirconia.gui.widgets.composition_editor import CompositionEditor
from zirconia.gui.widgets.points_editor import PointsEditor
from zirconia.gui.widgets.quantity_edit import FLOW, QuantityEdit

CONTROL, LEFT = Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton
CURVE = [Column("Flow", "volume_flow"), Column("Head", "length")]


def click_cell(qtbot, table, row, column):
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, column)).center())


def type_on(qtbot, text):
    for letter in text:
        qtbot.keyClicks(QApplication.focusWidget(), letter)
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    QApplication.processEvents()


def paste(qtbot, widget, text):
    QApplication.clipboard().setText(text)
    qtbot.keyClick(widget, Qt.Key.Key_V, CONTROL)


def pick_unit(field, unit):
    field.unit_menu.aboutToShow.emit()
    next(action for action in field.unit_menu.actions() if action.text() == unit).trigger()


@pytest.mark.parametrize(
    ("quantity", "unit_set", "typed", "stored", "si"),
    [
        ("temperature", "engineering", "800", "800 °C", 1073.15),
        ("temperature", "US", "212", "212 °F", 373.15),
        ("temperature", "engineering", "1100 K", "1100 K", 1100),
        ("pressure", "engineering", "1,5", "1,5 bar", 1.5e5),
        ("temperature_difference", "engineering", "10 °C", "10 °C", 10),
        ("temperature_difference", "US", "18", "18 °F", 10),
        ("pressure_difference", "engineering", "0.1 barg", "0.1 barg", 1e4),
        ("fraction", "engineering", "80 %", "80 %", 0.8),
        ("fraction", "engineering", "0,8", 0.8, 0.8),
        (FLOW, "engineering", "36 kg/h", "36 kg/h", 0.01),
    ],
)
def test_a_number_is_stored_with_the_unit_shown_or_typed(show, type_into, quantity, unit_set, typed, stored, si):
    field = show(QuantityEdit(quantity, None, unit_set))
    type_into(field, typed)
    assert field.value() == stored
    assert field.si() == pytest.approx(si)


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("1,500", "ambiguous"),
        ("3 K", "not a unit of pressure"),
        ("much", "number"),
        ("", "needed"),
        ("9**9**9", "unit"),
    ],
)
def test_a_bad_entry_is_explained_and_the_old_value_kept(qtbot, show, type_into, typed, reason):
    field = show(QuantityEdit("pressure", "2 bar"))
    with qtbot.assertNotEmitted(field.edited):
        type_into(field, typed)
    assert reason in field.message.text()
    assert (field.value(), field.line.text()) == ("2 bar", "2")


def test_a_bad_entry_is_marked_while_it_is_typed_and_escape_takes_it_back(qtbot, show, type_into):
    field = show(QuantityEdit("pressure", "2 bar"))
    type_into(field, "3 kW", end=None)
    assert field.line.property("role") == "error"
    qtbot.keyClick(field.line, Qt.Key.Key_Escape)
    assert (field.line.text(), field.line.property("role")) == ("2", "")


def test_another_unit_converts_a_stored_value_but_belongs_to_one_being_typed(show, type_into):
    field = show(QuantityEdit("temperature", "100 °C"))
    pick_unit(field, "°F")
    assert (field.line.text(), field.value()) == ("212", "100 °C")
    type_into(field, "300", end=None)
    pick_unit(field, "K")
    assert field.value() == "300 K"


def test_a_bare_stored_number_is_si_and_shows_in_the_unit_set(show):
    field = show(QuantityEdit("temperature", 273.15))
    assert (field.line.text(), field.unit_button.text()) == ("0", "°C")
    field.set_unit_set("US")
    assert (field.line.text(), field.value()) == ("32", 273.15)


def test_a_compound_is_found_by_part_of_its_name_and_given_an_amount(qtbot, show):
    editor = show(CompositionEditor(value={"CH4": 90}))
    editor.search.setFocus()
    type_on(qtbot, "carbon diox")
    type_on(qtbot, "10")
    assert editor.value() == {"CH4": 90, "CO2": 10}
    click_cell(qtbot, editor.table, 0, 3)
    assert editor.value() == {"CO2": 10}


def test_a_named_mixture_is_kept_by_name_until_it_is_edited(qtbot, show):
    editor = show(CompositionEditor())
    editor.search.setFocus()
    type_on(qtbot, "air")
    assert editor.value().lower() == "air"
    editor.activateWindow()
    qtbot.waitUntil(editor.isActiveWindow)
    click_cell(qtbot, editor.table, 0, 1)
    type_on(qtbot, "0.5")
    assert editor.value()["N2"] == 0.5


def test_mass_amounts_show_their_mole_percentages(show, choose):
    editor = show(CompositionEditor(value={"H2": 2.01588, "O2": 31.9988}))
    choose(editor.basis_box, "By mass")
    assert editor.basis() == "mass"
    assert [editor.table.item(row, 2).text() for row in (0, 1)] == ["50", "50"]


def test_a_mixture_may_be_one_of_the_parts(show):
    editor = show(CompositionEditor(value={"air": 98, "H2O": 2}))
    assert [editor.table.item(row, 2).text() for row in (0, 1)] == ["98", "2"]


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("CH4\t90.5\nN2\t9.5\n", "mole"),
        ("Compound\twt %\r\nCH4\t90,5\r\n\r\nN2\t9,5\r\nTotal\t100\r\n", "mass"),
        ("CH4\tN2\n90.5\t9.5", "mole"),
    ],
)
def test_a_composition_is_pasted_from_a_spreadsheet(qtbot, show, text, basis):
    editor = show(CompositionEditor(value={"H2": 1}))
    paste(qtbot, editor.table, text)
    assert (editor.value(), editor.basis()) == ({"CH4": 90.5, "N2": 9.5}, basis)


@pytest.mark.parametrize("text", ["methanne\t1\nN2\t2", "CH4\t-1\nN2\t2", "CH4\t1\nCH4\t2", "words"])
def test_a_bad_paste_changes_nothing(qtbot, show, text):
    editor = show(CompositionEditor(value={"H2": 1}))
    paste(qtbot, editor.table, text)
    assert editor.value() == {"H2": 1}
    assert "Nothing was pasted" in editor.message.text()


def test_a_negative_amount_is_refused(qtbot, show):
    editor = show(CompositionEditor(value={"H2": 1}))
    click_cell(qtbot, editor.table, 0, 1)
    type_on(qtbot, "-2")
    assert (editor.value(), editor.table.item(0, 1).text()) == ({"H2": 1}, "1")
    assert "negative" in editor.message.text()


def test_a_typed_point_counts_once_its_row_is_complete(qtbot, show):
    editor = show(PointsEditor(CURVE))
    click_cell(qtbot, editor.table, 0, 0)
    type_on(qtbot, "36")
    assert editor.value() == [] and "Row 1" in editor.message.text()
    click_cell(qtbot, editor.table, 0, 1)
    type_on(qtbot, "100 ft")
    assert editor.si() == [pytest.approx([0.01, 30.48])]
    qtbot.keyClick(editor.table, Qt.Key.Key_Delete)
    assert editor.value() == []


def test_pasted_points_with_no_units_take_the_headings_and_say_so(qtbot, show):
    editor = show(PointsEditor(CURVE))
    paste(qtbot, editor.table, "0\t30\n36\t25,5\n")
    assert editor.value() == [["0 m3/h", "30 m"], ["36 m3/h", "25.5 m"]]
    assert "no unit" in editor.message.text()


def test_points_are_read_from_a_file_in_its_own_units(qtbot, show, answers, tmp_path):
    path = tmp_path / "pümp.csv"
    path.write_text("Test of 3 May\nH (ft);Q (L/s)\n100;0\n50;2,5\n", encoding="utf-16")
    answers.paths.append(path)
    editor = show(PointsEditor(CURVE, aliases={"flow": ("Q",), "head": ("H",)}))
    qtbot.mouseClick(editor.buttons["Read CSV…"], LEFT)
    assert editor.si() == [pytest.approx([0, 30.48]), pytest.approx([0.0025, 15.24])]
    assert not editor.message.text()


def test_a_blank_field_can_prefer_a_unit(show, type_into):
    edit = show(QuantityEdit("area"))
    edit.prefer_unit("cm2")
    type_into(edit, "80")
    assert edit.si() == pytest.approx(0.008)
