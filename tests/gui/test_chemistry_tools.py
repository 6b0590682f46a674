"""The equilibrium calculator, the C-H-O diagram and the polarisation fit, driven as a user would."""

import pytest
from plants import DATA
from PySide6.QtCore import Qt
from pytest import approx

from zirconia.bank.catalogue import Catalogue
from zirconia.gui.panels.fields import field_for
from zirconia.gui.tools.carbon_diagram import CarbonWindow
from zirconia.gui.tools.equilibrium_calculator import EquilibriumWindow
from zirconia.gui.tools.polarisation_fit import PolarisationWindow
from zirconia.units.points import ALIASES, parse_points
from zirconia.units.pump import BLOCK as PUMP


@pytest.fixture
def done(qtbot):
    return lambda window: qtbot.waitUntil(lambda: not window.runner.busy, timeout=120_000)


def shown(window, name):
    return float(next(row[1] for row in window.results.texts() if row[0] == name))


def test_the_calculator_answers_its_three_questions(document, show, type_into, choose, done):
    window = show(EquilibriumWindow(document))
    type_into(window.fields["temperature"], "800")
    type_into(window.fields["pressure"], "10 bar")
    done(window)
    assert shown(window, "Conversion") == approx(0.868, abs=0.006)
    heat = shown(window, "Heat put in")
    choose(window.question, "Outlet temperature")
    type_into(window.fields["heat"], f"{heat} kJ")
    done(window)
    assert shown(window, "Temperature") == approx(800, abs=0.05) and not window.fields["temperature"].isVisible()
    choose(window.question, "Air needed")
    type_into(window.fields["heat"], "0")
    done(window)
    assert 0.3 < shown(window, "Air ratio") < 0.6
    type_into(window.fields["temperature"], "3000")
    done(window)
    assert "No amount of air" in window.error.text() and window.results.table is None


def test_reactants_are_added_stepped_and_removed(document, show, qtbot, type_into, choose, done):
    window = show(EquilibriumWindow(document))
    type_into(window.search, "CO2")
    type_into(window.rows[2].amount, "44 kg")
    choose(window.vary, "Amount of CO2")
    done(window)
    assert len(window.steps.texts()) == 32 and window.chart.plot.x.label == "CO2"
    assert float(next(row[1] for row in window.composition.texts() if row[0] == "CO2")) == approx(1, abs=1e-3)
    qtbot.mouseClick(window.rows[2].remove, Qt.MouseButton.LeftButton)
    done(window)
    assert window.vary.currentText() == "Nothing" and window.chart.plot is None


def test_the_calculator_starts_from_a_stream(solved_document, show, choose, done):
    window = show(EquilibriumWindow(solved_document, "reformate"))
    choose(window.question, "Outlet temperature")
    done(window)
    assert shown(window, "Temperature") + 273.15 == approx(
        solved_document.result.get("reformate.temperature"), abs=0.01
    )


def test_the_diagram_shows_only_current_streams(solved_document, show, done):
    window = show(CarbonWindow(solved_document))
    done(window)
    rows = {row[0]: row for row in window.streams.table.rows}
    assert rows["reformate"][6] == approx(solved_document.result.get("Pre-reformer.carbon_activity"))
    assert "Streams" in [series.label for series in window.chart.plot.series]
    with solved_document.edit("Change") as plant:
        plant.set("Recycle split.fraction", 0.5)
    done(window)
    assert "Streams" not in [series.label for series in window.chart.plot.series] and window.streams.table is None


def test_a_fit_is_applied_as_one_edit(solved_document, show, qtbot, answers, done):
    document, window = solved_document, show(PolarisationWindow(solved_document, "Stack"))
    answers.paths.append(DATA / "polarisation-synthetic.csv")
    qtbot.mouseClick(window.points.buttons["Read CSV…"], Qt.MouseButton.LeftButton)
    done(window)
    assert max(map(abs, window.residuals.plot.series[1].y)) < 2e-3
    qtbot.mouseClick(window.apply, Qt.MouseButton.LeftButton)
    assert "fixed voltage" in window.outcome.text() and document.undo_stack.count() == 0
    with document.edit("Model") as plant:
        plant.set("Stack.model", "lumped")
    done(window)
    before = document.plant
    qtbot.mouseClick(window.apply, Qt.MouseButton.LeftButton)
    assert document.plant.get("Stack.contact_resistance").startswith("0.12") and document.undo_stack.count() == 2
    document.undo_stack.undo()
    assert document.plant == before


def test_the_fit_takes_currents_once_it_has_the_area(document, show, type_into):
    window, table = show(PolarisationWindow(document)), "I (A)\tU (mV)\n0\t1100\n16\t950\n"
    window.points.paste(table)
    assert "area" in window.points.message.text() and not window.points.si()
    window.folds["Area and flows"].click()
    type_into(window.fields["area"], "80 cm2")
    window.points.paste(table)
    assert window.points.si() == [approx([0, 1.1]), approx([2000, 0.95])]


@pytest.mark.parametrize("name", ["curve", "npsh_curve"])
def test_the_pumps_editor_takes_every_heading_that_its_files_may_have(show, name):
    parameter = PUMP.parameter(name)
    field = field_for(parameter, Catalogue, "engineering", True)
    show(field.widget)
    units = {"Flow": "gpm", "Head": "ft", "Efficiency": "%", "NPSH required": "ft"}
    for k in range(max(map(len, ALIASES.values()))):
        headings = [f"{ALIASES[label][k % len(ALIASES[label])]} ({unit})" for label, unit in units.items()]
        text = "\t".join(headings) + f"\n100\t{90 + k}\t55\t{8 + k}\n150\t80\t60\t20\n"
        field.editor.paste(text)
        from_file = parameter.read(parse_points(text, parameter.columns), Catalogue())
        assert field.editor.si() == [approx(row) for row in from_file]
