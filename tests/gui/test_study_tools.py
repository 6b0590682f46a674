import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from study_plants import argon_heater, example, outlet_temperature, two_compressors

from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text
from zirconia.engine.studies.cases import Runner
from zirconia.engine.variables import bounded, parameter_choices
from zirconia.gui.document import Document
from zirconia.gui.tools import tools
from zirconia.gui.tools.design_specs import SpecsWindow
from zirconia.gui.tools.exergy import ExergyWindow
from zirconia.gui.tools.optimise import OptimiseWindow
from zirconia.gui.tools.study_fields import suggested_bounds
from zirconia.gui.tools.sweep import SweepWindow

OUT = "Heater.outlet_temperature"
DUTIES = {"Heater.duty": {"from": "0 kW", "to": "4 kW", "points": 5}}


class User:
    def __init__(self, qtbot):
        self.qtbot = qtbot

    def click(self, widget, point=None):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center())

    def choose(self, box, text):
        wanted = box.findText(text)
        assert wanted >= 0
        while box.currentIndex() != wanted:
            self.qtbot.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)

    def pick(self, row, owner, key):
        self.choose(row.picker.owner, owner)
        self.choose(row.picker.key, key)

    def run(self, window):
        self.click(window.run_button)
        self.qtbot.waitUntil(lambda: not window.runner.busy, timeout=120_000)


@pytest.fixture
def user(qtbot):
    return User(qtbot)


def solve(document):
    document.set_result(document.plant.solve(), document.plant)


def with_sweep(vary):
    plant = argon_heater()
    plant.studies.append({"name": "Mine", "type": "sweep", "vary": vary, "outputs": [OUT]})
    return Document(plant)


@pytest.mark.parametrize("tool", [tool for tool in tools() if tool.menu == "Studies"], ids=lambda tool: tool.label)
def test_a_tool_changes_nothing_by_opening_and_outlives_the_blocks(tool, show, document):
    show(tool.create(document, None))
    for name in ("steam-optimisation", "design-specs"):
        document.open(example(name))
        assert document.undo_stack.count() == 0
        with document.edit("Delete") as plant:
            for block in list(plant.blocks):
                plant.remove(block)
        assert from_text(project_text(document.plant)).studies == example(name).studies


@pytest.mark.parametrize("name", ["steam-optimisation", "home-chp", "propane-heat-pump"])
def test_the_bounds_offered_for_any_parameter_are_accepted(name):
    document = Document(example(name))
    solve(document)
    for block, keys in parameter_choices(document.plant).items():
        for path in (f"{block}.{key}" for key in keys):
            _, low, high = bounded(document.plant, path, suggested_bounds(document, path))
            assert low < high


def test_a_spec_is_picked_from_lists_solved_and_undone(show, user, type_into):
    document = Document(argon_heater())
    window = show(SpecsWindow(document))
    user.click(window.specs.add_button)
    (row,) = window.specs.rows
    user.pick(row.vary, "Heater", "Duty")
    user.pick(row.target, "Heater", "Outlet temperature")
    type_into(row.vary.high, "9 kW")
    type_into(row.target.equals, "200")
    solve(document)
    assert document.result.get(OUT) == pytest.approx(473.15) and "Met: Heater.duty = 3.5" in row.state.text()
    type_into(row.vary.high, "2 kW")
    assert row.state.text() == "Not solved yet."
    solve(document)
    assert "upper bound of 2 kW" in row.state.text()
    document.undo_stack.undo()
    assert window.specs.rows[0].vary.high.value() == "9 kW"
    user.click(window.specs.removers[0])
    assert document.plant.specs == []


def test_a_sweep_is_set_up_run_and_a_click_loads_a_case(show, user, type_into):
    document = Document(argon_heater())
    window = show(SweepWindow(document))
    user.pick(window.axes.rows[0], "Heater", "Duty")
    type_into(window.axes.rows[0].low, "0")
    type_into(window.axes.rows[0].high, "10")
    user.pick(window.outputs.rows[0], "Heater", "Outlet temperature")
    type_into(window.name, "Duty")
    user.run(window)
    assert [study["name"] for study in document.plant.studies] == ["Duty"]
    lines = window.plot.lines
    assert lines.plot.series[0].y == pytest.approx([outlet_temperature(1000 * k) for k in range(11)], rel=1e-4)
    lines.grab()
    user.click(lines.chart.graph.viewport(), lines.chart.position_of(1, 7).toPoint())
    assert document.plant.get("Heater.duty") == "7 kW" and lines.plot is not None
    with document.edit("Edit") as plant:
        plant.set("Feed.flow", 2)
    assert lines.plot is None and "has changed" in window.status.text()
    document.undo_stack.undo()
    assert lines.plot is not None


def test_a_heat_map_shows_a_slice_with_its_failures_and_loads_a_case(show, user):
    vary = {"Heater.duty": [-1e6, 0, 500, 1000, 2000], "Feed.flow": [1, 2, 3, 4, 5], "Feed.temperature": [300, 400]}
    document = with_sweep(vary)
    window = show(SweepWindow(document))
    user.run(window)
    assert "10 failed" in window.status.text()
    cells = window.plot.map.cells
    assert set(cells.failures) == {(row, 0) for row in range(5)} and np.isnan(cells.values[:, 0]).all()
    assert cells.values[1, 3] == pytest.approx(outlet_temperature(1000, 2) - 273.15, rel=1e-3)
    user.choose(window.plot._slices[2], "Feed: temperature = 126.85 °C")
    user.click(window.plot.map, window.plot.map.cell_box(3, 2).center().toPoint())
    assert [document.plant.get(path) for path in vary] == [500, 4, 400]


def test_a_sweep_fills_in_as_it_runs_and_can_be_stopped_and_resumed(show, user, qtbot, monkeypatch):
    solved, gate, solve_case = [], threading.Event(), Runner.solve

    def held(runner, task, cancelled):
        if len(solved) == 2:
            gate.wait(60)
        if answer := solve_case(runner, task, cancelled):
            solved.append(task.number)
        return answer

    monkeypatch.setattr(Runner, "solve", held)
    monkeypatch.setattr("zirconia.engine.studies.executors.usable_cores", lambda: 1)
    window = show(SweepWindow(with_sweep(DUTIES)))
    user.click(window.run_button)
    qtbot.waitUntil(lambda: window.progress.value() == 2, timeout=60_000)
    assert np.isfinite(window.plot.lines.plot.series[0].y).sum() == 2
    user.click(window.run_button)
    gate.set()
    assert window.run_button.text() == "Resume"
    user.run(window)
    assert window.study.complete and solved == [0, 1, 2, 3, 4]


def test_results_are_kept_while_another_sweep_is_shown_or_the_window_is_closed(show, user):
    window = show(SweepWindow(with_sweep(DUTIES)))
    user.run(window)
    study = window.study
    user.click(window.new_button)
    assert window.plot.lines.plot is None
    user.choose(window.saved, "Mine")
    assert window.study is study and window.plot.lines.plot.y.label == "Heater: outlet temperature"
    user.choose(window.saved, "Sweep")
    user.click(window.delete_button)
    assert window.study is study
    window.close()
    again = show(SweepWindow(window.document))
    assert again.study is study and again.export_button.isEnabled()
    again.close()
    window.document.open(window.document.plant.copy())
    assert show(SweepWindow(window.document)).study is None


def test_a_case_that_warns_is_marked_on_the_map(show, user):
    plant = example("steam-optimisation")
    plant.studies = [{"name": "A", "type": "sweep", "vary": {"Water.flow": [0.28, 0.8], "Air.flow": [8, 9]}}]
    window = show(SweepWindow(Document(plant)))
    user.run(window)
    user.click(window.plot.as_map, QPoint(8, window.plot.as_map.height() // 2))
    coking = {cell for cell, text in window.plot.map.cells.warnings.items() if "carbon" in text}
    assert coking == {(0, 0), (1, 0)} and "with warnings" in window.status.text()


def test_cases_are_pasted_and_exported(show, user, qtbot, answers, tmp_path):
    document = with_sweep(DUTIES)
    window = show(SweepWindow(document))
    QGuiApplication.clipboard().setText("Heater.dutty\n1\n")
    user.click(window.paste_button)
    assert "Did you mean 'duty'" in window.message.text()
    QGuiApplication.clipboard().setText("Heater.duty (kW)\tFeed.flow\n1,5\t1\n3\t2\n")
    user.click(window.paste_button)
    user.run(window)
    assert window.study.column(OUT) == pytest.approx([outlet_temperature(1500)] * 2, rel=1e-4)
    answers.paths.append(tmp_path / "cases.csv")
    user.click(window.export_button)
    qtbot.waitUntil((tmp_path / "cases.csv").exists)
    user.click(window.grid_button)
    assert "vary" in document.plant.studies[0]


def test_the_best_case_is_applied_as_one_step_to_undo(show, user, type_into):
    document = Document(two_compressors())
    window = show(OptimiseWindow(document))
    user.pick(window.objective, "Whole plant", "Net power")
    user.pick(window.vary.rows[0], "First", "Outlet pressure")
    type_into(window.vary.rows[0].high, "15")
    user.click(window.vary.add_button)
    user.pick(window.vary.rows[1], "Second", "Efficiency")
    type_into(window.vary.rows[1].high, "0.75")
    user.click(window.constraints.add_button)
    user.pick(window.constraints.rows[0], "First", "Outlet temperature")
    type_into(window.constraints.rows[0].most, "500 K")
    user.run(window)
    assert window.status.text().startswith("Converged") and len(window.plot.plot.series[0].x) > 3
    before = document.plant
    user.click(window.apply_button)
    assert document.plant.solve().get("First.outlet_temperature") == pytest.approx(500, rel=1e-5)
    document.undo_stack.undo()
    assert document.plant == before and window.apply_button.isEnabled()
    type_into(window.constraints.rows[0].most, "450 K")
    assert not window.apply_button.isEnabled()


def test_the_analysis_follows_the_result_and_keeps_its_settings(show, qtbot, type_into, solved_document):
    window = show(ExergyWindow(solved_document))
    qtbot.waitUntil(lambda: window.analysis is not None, timeout=60_000)
    assert window.blocks.texts()[1][0] == "Air heater"
    type_into(window.settings["minimum_approach"], "300")
    qtbot.waitUntil(lambda: window.analysis is not None, timeout=60_000)
    assert window.analysis.composites.hot_utility > 0
    assert solved_document.plant.studies[0]["minimum_approach"] == "300 K"
    with solved_document.edit("Edit") as plant:
        plant.set("Air.flow", "40 kmol/h")
    assert window.chart.plot is None and window.blocks.texts()[1][1] == "…"
