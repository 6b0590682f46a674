"""What is on show belongs to the plant as it is now, through renames, deletions and changes made elsewhere."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from zirconia.bank.user_bank import save_user_mixture
from zirconia.engine import load
from zirconia.engine.project import project_text

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def example(open_window, settle):
    def example(name):
        window = open_window()
        window.files.open_example(name)
        assert settle(window).converged
        return window

    return example


def notes(window):
    return " ".join(label.text() for label in window.workspace.inspector.findChildren(QLabel) if label.isVisible())


def rename(qtbot, window, old, new):
    window.workspace.show_block(old)
    window.workspace.canvas.setFocus()
    qtbot.keyClick(window.workspace.canvas, Qt.Key.Key_F2)
    qtbot.keyClicks(window.focusWidget(), f"{new}\r")


def test_a_spec_follows_a_rename_survives_a_deletion_and_comes_back_with_undo(
    qtbot, example, settle, answers, tmp_path
):
    window = example("design-specs")
    first, canvas, results = project_text(window.document.plant), window.workspace.canvas, window.workspace.results
    rename(qtbot, window, "Air", "Intake")
    assert settle(window).blocks["Stack"]["temperature"] == pytest.approx(1073.15, abs=0.01)
    assert "Intake.flow" in results.specs.texts()[1]

    qtbot.keyClick(canvas, Qt.Key.Key_Delete)
    assert not settle(window).converged and window.headline.power.text() == "–"
    answers.paths.append(tmp_path / "broken.zflow")
    assert window.files.save() and load(tmp_path / "broken.zflow") == window.document.plant
    for _ in range(2):
        qtbot.keyClick(canvas, Qt.Key.Key_Z, CONTROL)
    assert project_text(window.document.plant) == first and settle(window).converged


def test_the_message_of_a_spec_whose_block_has_gone_opens_the_specs(qtbot, example, settle):
    window = example("design-specs")
    with window.document.edit("delete") as plant:
        plant.remove("Air")
    settle(window)
    window.workspace.show_messages()
    messages = window.workspace.results.messages
    (row,) = [k for k, message in enumerate(messages.messages) if "design spec" in message.message]
    qtbot.mouseClick(
        messages.viewport(), Qt.MouseButton.LeftButton, pos=messages.visualItemRect(messages.item(row)).center()
    )
    (tool,) = window.side_windows.open_windows()
    assert "specs" in tool.windowTitle().lower()


def test_studies_follow_a_rename_and_its_undo(qtbot, example):
    window = example("steam-optimisation")
    first = project_text(window.document.plant)
    rename(qtbot, window, "Water", "Feed water")
    assert all("Feed water.flow" in study["vary"] for study in window.document.plant.studies)
    qtbot.keyClick(window.workspace.canvas, Qt.Key.Key_Z, CONTROL)
    assert project_text(window.document.plant) == first


def test_a_field_says_that_a_spec_sets_it_even_while_the_plant_is_not_solved(example, settle):
    window = example("design-specs")
    window.workspace.show_block("Air")
    assert "sets it to" in notes(window)
    with window.document.edit("break it") as plant:
        plant.disconnect("hot air")
    assert window.workspace.results.specs.texts() == [[]], "no spec is still called met"
    assert "sets it." in notes(window)
    settle(window)
    assert "sets it." in notes(window)
    with window.document.edit("switch off") as plant:
        plant.specs[0]["enabled"] = False
    assert "design spec" not in notes(window)


def test_the_tables_of_a_failed_plant_say_that_they_are_partial(example, settle):
    window = example("anode-recycle-plant")
    assert not window.workspace.results.caveat.text()
    with window.document.edit("starve it") as plant:
        plant.set("Air.flow", "5 kmol/h")
    assert settle(window).streams and "Not solved" in window.workspace.results.caveat.text()


def test_a_mixture_changed_in_the_users_bank_by_another_program_outdates_the_result(qtbot, open_window, settle):
    save_user_mixture({"name": "Site gas", "composition": {"CH4": 1}})
    window = open_window()
    with window.document.edit("feed") as plant:
        feed = {"temperature": 300, "pressure": 1e5, "flow": 1, "composition": "Site gas"}
        plant.add("Feed", "fluid_point", feed)
    assert settle(window).streams["Feed.out"].molar_mass == pytest.approx(0.01604, abs=1e-5)
    open_window()
    save_user_mixture({"name": "Site gas", "composition": {"H2": 1}}, "Site gas")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    assert settle(window).streams["Feed.out"].molar_mass == pytest.approx(0.002016, abs=1e-6)


def test_a_block_dialog_sets_its_ports_side_by_side_in_the_units_in_use(example):
    window = example("anode-recycle-plant")
    window.set_unit_set("US")
    window.side_windows.open_block("Blower")
    (dialog,) = window.side_windows.open_windows()
    rows = {row[0]: row[1:] for row in dialog.streams.texts()}
    assert dialog.tabs.currentWidget() is dialog.streams and rows[""] == ["in", "out"]
    assert rows["Temperature (°F)"][0] == "77" and rows["O2 (mol %)"] == ["21", "21"] and "CH4 (mol %)" not in rows


def test_the_efficiency_is_shown_with_the_outside_heat_that_it_leaves_out(example, settle):
    window = example("anode-recycle-plant")
    assert not window.headline.outside_heat.text()
    with window.document.edit("heat the reformer") as plant:
        plant.set("Pre-reformer.duty", "12 kW")
    assert settle(window).converged and window.headline.outside_heat.text() == "Blocks take 12 kW of outside heat"
