"""The form that a block's declaration gives."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from zirconia.engine import Flowsheet
from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text
from zirconia.engine.solver import read_blocks
from zirconia.gui.document import Document
from zirconia.gui.panels.parameter_form import ParameterForm
from zirconia.units.registry import block_types

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def form_of(show):
    def form_of(type, parameters=None):
        plant = Flowsheet()
        plant.add("B", type, block_types()[type].suggested({}) if parameters is None else parameters)
        document = Document(plant)
        return show(ParameterForm(document, "B")), document

    return form_of


def given(document, name="B"):
    return dict(document.plant.blocks[name].parameters)


def faults(document):
    return [fault.message for fault in read_blocks(document.plant)[1] if "connect" not in fault.message]


@pytest.mark.parametrize("type", sorted(block_types()))
def test_every_choice_and_specification_leaves_a_complete_block_that_reopens(form_of, choose, type):
    form, document = form_of(type)
    declaration, first = block_types()[type], project_text(document.plant)
    choices = [(p.name, choice) for p in declaration.parameters if p.kind == "choice" for choice in p.choices[::-1]]
    for name, choice in [(None, None), *choices]:
        if name in form.fields:
            choose(form.fields[name].box, choice)
        for label in [box.itemText(k) for box in form.choosers.values() for k in range(box.count())]:
            if name in (None, "model") and (
                box := next((b for b in form.choosers.values() if b.findText(label) >= 0), 0)
            ):
                choose(box, label)
                assert label in [box.currentText() for box in form.choosers.values()]
            assert not faults(document) and not form.removers
        assert from_text(project_text(document.plant)) == document.plant
    document.undo_stack.setIndex(0)
    assert project_text(document.plant) == first


def test_only_the_chosen_specification_has_a_field(form_of, choose, type_into):
    form, document = form_of("heater")
    assert "duty" not in form.fields
    choose(form.choosers["outlet_temperature"], "Duty")
    assert "outlet_temperature" not in form.fields
    assert form.focusWidget() is form.fields["duty"].edit.line
    type_into(form.fields["duty"].widget, "12")
    assert given(document) == {"duty": "12 kW"}


def test_a_new_specification_starts_from_its_result_so_the_plant_stays_put(show, solved_document, choose):
    before = solved_document.result.blocks["Stack"]
    form = show(ParameterForm(solved_document, "Stack"))
    choose(form.choosers["heat_loss"], "Temperature")
    assert "heat_loss" not in given(solved_document, "Stack")
    assert solved_document.plant.solve().blocks["Stack"]["heat_loss"] == pytest.approx(before["heat_loss"], abs=5)


def test_another_stack_model_drops_and_suggests_in_one_step(form_of, choose):
    form, document = form_of("sofc")
    lumped = given(document)
    choose(form.fields["model"].box, "fixed-voltage")
    assert "cell_voltage" in given(document) and "cells" not in given(document) and "cells" not in form.fields
    document.undo_stack.undo()
    assert given(document) == lumped and form.fields["model"].box.currentText() == "lumped"


def test_a_value_out_of_bounds_is_refused_at_its_field(form_of, type_into):
    form, document = form_of("splitter")
    type_into(form.fields["fraction"].widget, "1.5")
    assert "at most 1" in form.fields["fraction"].message.text()
    assert form.fields["fraction"].message.isVisible() and document.undo_stack.count() == 0


def test_clearing_a_field_returns_to_the_default(form_of, type_into):
    form, document = form_of("compressor", {"pressure_ratio": 2, "efficiency": 0.5})
    type_into(form.fields["efficiency"].widget, "")
    assert given(document) == {"pressure_ratio": 2}
    assert float(form.fields["efficiency"].edit.line.placeholderText()) > 0.5


def test_a_folded_group_opens_and_its_switch_and_compounds_are_set(qtbot, form_of, type_into):
    form, document = form_of("gibbs_reactor")
    switch = form.fields["solid_carbon"].box
    assert not switch.isVisible()
    qtbot.mouseClick(form.folds["Chemistry"], LEFT)
    assert switch.isVisible()
    qtbot.keyClick(switch, Qt.Key.Key_Space)
    type_into(form.fields["products"].widget, "ethane")
    assert given(document).items() >= {"solid_carbon": True, "products": ["C2H6"]}.items()
    qtbot.mouseClick(form.fields["products"].buttons[0], LEFT)
    assert "products" not in given(document)
    qtbot.mouseClick(form.folds["Chemistry"], LEFT)


def test_a_pump_takes_a_pasted_curve(qtbot, form_of, choose):
    form, document = form_of("pump")
    choose(form.choosers["pressure_rise"], "Curve")
    choose(form.fields["curve"].box, "My own points")
    QApplication.clipboard().setText("Q (m3/h)\tH (m)\teta (%)\n0\t30\t0\n10\t27\t60\n20\t18\t55\n")
    qtbot.mouseClick(form.fields["curve"].editor.buttons["Paste"], LEFT)
    assert given(document)["curve"][1][:2] == ["10 m3/h", "27 m"]
    assert "pressure_rise" not in given(document)


def test_a_composition_and_its_basis_are_one_undo_step(qtbot, form_of):
    form, document = form_of("fluid_point")
    QApplication.clipboard().setText("Gas\tmass %\nH2\t10\nN2\t90")
    qtbot.mouseClick(form.fields["composition"].editor.paste_button, LEFT)
    assert given(document).items() >= {"composition": {"H2": 10, "N2": 90}, "basis": "mass"}.items()
    document.undo_stack.undo()
    editor = form.fields["composition"].editor
    assert (editor.value(), editor.basis()) == ({"CH4": 1}, "mole")


def test_a_value_that_does_not_apply_can_be_removed(qtbot, form_of):
    form, document = form_of("sofc", {"model": "fixed-voltage", "cells": 10})
    qtbot.mouseClick(form.removers["cells"], LEFT)
    assert "cells" not in given(document)


def test_a_point_in_a_closed_loop_offers_its_flow(form_of, type_into):
    form, document = form_of("fluid_point", {})
    with document.edit("loop") as plant:
        plant.add("Heater", "heater", {"duty": 0})
        plant.connect("B.out", "Heater.in")
        plant.connect("Heater.out", "B.in")
    type_into(form.fields["flow"].widget, "3")
    assert given(document)["flow"] == "3 kmol/h" and "composition" in given(document)
    type_into(form.fields["flow"].widget, "")
    assert given(document) == {}


def test_suggested_values_follow_the_unit_set_and_typed_ones_keep_theirs(form_of, type_into):
    form, document = form_of("fluid_point")
    type_into(form.fields["pressure"].widget, "300 kPa")
    document.set_unit_set("US")
    shown = [
        (form.fields[k].edit.line.text(), form.fields[k].edit.unit_button.text()) for k in ("temperature", "pressure")
    ]
    assert shown == [("77", "°F"), ("300", "kPa")]
    type_into(form.fields["temperature"].widget, "100")
    assert given(document)["temperature"] == "100 °F"


def test_a_unit_of_another_set_is_shown_converted_but_stored_as_typed(form_of, type_into):
    form, document = form_of("fluid_point")
    for key, text in (("temperature", "100 degC"), ("flow", "45.359237 kg/h"), ("pressure", "2 barg")):
        type_into(form.fields[key].widget, text)
    assert form.fields["temperature"].edit.unit_button.text() == "°C"
    before = dict(given(document))
    document.set_unit_set("US")
    edits = [form.fields[key].edit for key in ("temperature", "flow", "pressure")]
    shown = [(edit.line.text(), edit.unit_button.text()) for edit in edits]
    assert shown == [("212", "°F"), ("100", "lb/h"), ("2", "barg")] and given(document) == before
    type_into(edits[0], "300 K")
    assert (edits[0].line.text(), edits[0].unit_button.text()) == ("300", "K")
