"""The main window: live results, going from one panel to another, and what it remembers."""

import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLabel

from zirconia.engine import Flowsheet
from zirconia.gui import theme
from zirconia.gui import window as window_module
from zirconia.gui.tools import tools
from zirconia.units.registry import block_types

PLANT = Path(__file__).parents[1] / "data" / "anode-recycle-plant.zflow"
CONTROL, LEFT = Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton


@pytest.fixture
def window(open_window, settle):
    window = open_window(PLANT)
    assert settle(window).converged
    return window


def field(window, block, parameter):
    window.workspace.show_block(block)
    return window.workspace.inspector.page.form.fields[parameter].widget


def click_row(qtbot, view, row, column=0):
    qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, column)).center())


def test_an_example_opens_from_the_start_page_as_a_copy_and_solves(qtbot, open_window, settle):
    window = open_window()
    card = window.start_page.cards["anode-recycle-plant"]
    window.start_page.draw_examples()
    qtbot.waitUntil(lambda: not card.picture.isNull(), timeout=60_000)
    qtbot.mouseClick(card, LEFT)
    assert settle(window).converged and window.is_editing() and window.document.path is None
    assert window.headline.efficiency.text().endswith("%")


def test_an_edit_hides_the_old_numbers_and_solves_again_from_them(window, settle, type_into, monkeypatch):
    before, starts, solve = window.document.result, [], Flowsheet.solve
    monkeypatch.setattr(Flowsheet, "solve", lambda plant, **k: starts.append(k["start"]) or solve(plant, **k))
    type_into(field(window, "Stack", "cell_voltage"), "0.72")
    assert window.headline.power.text() == "–"
    assert set(window.workspace.results.streams.texts()[1][1:]) == {"…"}
    assert window.workspace.inspector.page.results.texts()[1][1] == "…"
    power = settle(window).blocks["Stack"]["power"]
    assert power == pytest.approx(before.blocks["Stack"]["power"] * 0.72 / 0.75, rel=1e-6)
    assert starts == [before]


def test_a_slow_solve_is_cancelled_by_a_newer_edit_and_by_stop(qtbot, window, settle, type_into, monkeypatch):
    began, solve = [], Flowsheet.solve

    def slow(plant, **k):
        began.append(plant.get("Stack.cell_voltage"))
        while began[-1] != "0.71 V" and not k["cancelled"]():
            threading.Event().wait(0.005)
        return solve(plant, **k)

    monkeypatch.setattr(Flowsheet, "solve", slow)
    voltage = field(window, "Stack", "cell_voltage")
    type_into(voltage, "0.70")
    qtbot.waitUntil(lambda: began == ["0.70 V"])
    type_into(voltage, "0.71")
    assert settle(window).blocks["Stack"]["cell_voltage"] == 0.71
    type_into(voltage, "0.72")
    qtbot.waitUntil(window.commands.actions["stop"].isEnabled)
    qtbot.keyClick(window, Qt.Key.Key_F5, Qt.KeyboardModifier.ShiftModifier)
    assert settle(window) is None and window.headline.status.text().startswith("Out of date")


def test_with_live_off_solve_takes_what_is_half_typed(qtbot, window, settle, type_into):
    window.commands.actions["live"].trigger()
    type_into(field(window, "Stack", "cell_voltage"), "0.7")
    assert not window.solving.busy
    type_into(field(window, "Stack", "cell_voltage"), "0.73", end=Qt.Key.Key_F5)
    assert settle(window).blocks["Stack"]["cell_voltage"] == 0.73


def test_undo_works_from_inside_a_field(qtbot, window, type_into):
    voltage = field(window, "Stack", "cell_voltage")
    type_into(voltage, "0.7")
    qtbot.keyClick(voltage.line, Qt.Key.Key_Z, CONTROL)
    assert voltage.line.text() == "0.75" and not window.isWindowModified()
    qtbot.keyClick(voltage.line, Qt.Key.Key_Y, CONTROL)
    assert voltage.line.text() == "0.7" and window.isWindowModified()


def test_a_message_goes_to_its_block_and_field_and_nothing_downstream_looks_solved(qtbot, window, settle, type_into):
    type_into(field(window, "Air heater", "cold_pressure_drop"), "5 bar")
    window.workspace.show_plant()
    qtbot.keyClick(window, Qt.Key.Key_F5)
    settle(window)
    results = window.workspace.results
    assert results.currentWidget() is results.messages and window.headline.power.text() == "–"
    assert "exhaust" not in [row[0] for row in results.streams.texts()]
    click_row(qtbot, results.messages, 0)
    assert window.workspace.canvas.selected_blocks() == ["Air heater"]
    assert QApplication.focusWidget() is window.workspace.inspector.page.form.fields["cold_pressure_drop"].edit.line


def test_a_row_of_the_stream_table_shows_the_stream_in_the_chosen_units(qtbot, window, choose):
    table = window.workspace.results.streams
    click_row(qtbot, table, [row[0] for row in table.texts()[1:]].index("air"), 1)
    page = window.workspace.inspector.page
    assert window.workspace.canvas.selected_streams() == ["air"]
    choose(window.commands.units, "US units")
    assert page.state.texts()[1] == ["Temperature", "77", "°F"]
    assert sum(float(row[2]) for row in page.composition.texts()[1:]) == pytest.approx(100, abs=0.01)


def test_the_convergence_plot_has_every_iteration(window):
    results = window.workspace.results
    results.setCurrentWidget(results.convergence)
    assert len(results.convergence.plot.series[0].x) == window.document.result.iterations > 1


def test_the_title_and_property_model_are_edits(window, settle, type_into, choose):
    page = window.workspace.inspector.page
    type_into(page.title, "Rig 2")
    choose(page.model, "Ideal gas")
    gas = settle(window).streams["gas"]
    assert gas.pressure * gas.volume / gas.temperature == pytest.approx(8.314462618)
    assert (window.document.plant.title, window.document.undo_stack.count()) == ("Rig 2", 2)


def test_a_name_with_markup_stays_plain_and_a_taken_one_is_refused(window, type_into):
    window.workspace.show_block("Stack")
    type_into(window.workspace.inspector.page.name_edit, "Burner")
    assert "two blocks" in window.workspace.inspector.page.name_edit.message.text().lower()
    type_into(window.workspace.inspector.page.name_edit, "<b>R&D</b>")
    assert window.workspace.inspector.page.name == "<b>R&D</b>"
    window.workspace.show_stream("reformate")
    labels = [label for label in window.findChildren(QLabel) if "<b>" in label.text()]
    assert labels and all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)


def test_a_block_dialog_works_its_plots_out_off_the_gui_thread_and_follows_edits(qtbot, window, type_into, monkeypatch):
    threads, plots = [], type(window.document.result).plots
    monkeypatch.setattr(
        type(window.document.result), "plots", lambda *a: threads.append(threading.current_thread()) or plots(*a)
    )
    window.workspace.show_block("Air heater")
    qtbot.mouseClick(window.workspace.inspector.page.details, LEFT)
    (dialog,) = window.side_windows.open_windows()
    qtbot.waitUntil(lambda: dialog.plots.view.plot is not None, timeout=60_000)
    type_into(dialog.form.fields["cold_pressure_drop"].widget, "11 mbar")
    assert dialog.plots.view.plot is None
    qtbot.waitUntil(lambda: dialog.plots.view.plot is not None, timeout=60_000)
    assert threading.main_thread() not in threads
    with window.document.edit("delete") as plant:
        plant.remove("Air heater")
    assert not window.side_windows.open_windows()


def test_a_design_spec_says_what_it_made_of_a_field(window, settle):
    with window.document.edit("spec") as plant:
        spec = {"vary": "Air.flow", "between": ["20 kmol/h", "90 kmol/h"], "target": "Stack.temperature"}
        plant.specs.append({"name": "Cool", **spec, "equals": "1100 K"})
    field(window, "Air", "flow")
    assert settle(window).converged
    notes = [label.text() for label in window.workspace.inspector.findChildren(QLabel) if label.isVisible()]
    assert any("“Cool” sets it to" in note for note in notes)
    assert window.workspace.results.specs.texts()[1][0] == "Cool"


def test_every_tool_is_in_the_menus_opens_once_and_no_two_commands_share_a_key(window):
    window.commands.load_tools()
    for tool in tools():
        (action,) = [action for action in window.commands.menus[tool.menu].actions() if action.text() == tool.label]
        action.trigger()
        action.trigger()
        assert len(window.side_windows.open_windows()) == 1
        assert window.side_windows.close_all()
    keys = [
        key.toString()
        for action in window.findChildren(QAction)
        if action.parent() in (window, window.workspace.canvas)
        for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys)) and QKeySequence("Ctrl+S").toString() in keys


def test_no_block_makes_the_window_outgrow_a_small_laptop(window):
    inspector = window.workspace.inspector
    for name in window.document.plant.blocks:
        window.workspace.show_block(name)
        QApplication.processEvents()
        assert inspector.page.width() <= inspector.viewport().width()
    assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 660


def test_no_stray_window_flashes_up_as_panels_are_built(open_window, settle):
    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow():
                shown.append(type(watched).__name__)
            return False

    shown, watcher = [], Watcher()
    window = open_window()
    with window.document.edit("one of each") as plant:
        for number, (name, block) in enumerate(block_types().items()):
            plant.add(name, name, block.suggested({}), (200.0 * number, 0.0))
    settle(window)
    QApplication.instance().installEventFilter(watcher)
    for name in block_types():
        window.workspace.show_block(name)
    window.workspace.show_stream("fluid_point.out")
    window.workspace.show_plant()
    QApplication.instance().removeEventFilter(watcher)
    assert shown == []


def test_theme_units_panels_and_recent_files_are_remembered(qtbot, window, open_window):
    for name in ("dark", "SI", "live"):
        window.commands.actions[name].trigger()
    qtbot.mouseClick(window.workspace.docks["palette"].titleBarWidget().button, LEFT)
    window.close()
    theme.apply_theme("light")
    again = open_window()
    assert theme.colours() is theme.DARK and again.document.unit_set == "SI" and not again.solving.live
    qtbot.mouseClick(again.start_page.recent_buttons[0], LEFT)
    assert again.document.path == PLANT and not again.workspace.docks["palette"].isVisible()
    again.commands.actions["reset"].trigger()
    assert again.workspace.docks["palette"].isVisible()


def test_damaged_settings_do_not_stop_the_window(open_window, user_folder):
    (user_folder / "editor.ini").write_bytes(
        b"[General]\nunits=cubits\ntheme=1,2\nwindow=7\nrecent_files=@Invalid()\n\xff\0"
    )
    assert open_window().document.unit_set == "engineering"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_file_dropped_on_the_canvas_opens(qtbot, open_window):
    window, data = open_window(), QMimeData()
    window.files.new()
    data.setUrls([QUrl.fromLocalFile(str(PLANT))])
    rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    for event in (QDragEnterEvent(QPoint(600, 300), *rest), QDropEvent(QPointF(600, 300), *rest)):
        QApplication.sendEvent(window.windowHandle(), event)
    qtbot.waitUntil(lambda: window.document.path == PLANT)


def test_the_first_run_says_that_it_is_compiling_until_it_is_done(qtbot, open_window, monkeypatch):
    done = threading.Event()
    monkeypatch.setattr(window_module, "kernels_are_cached", lambda: False)
    monkeypatch.setattr(window_module, "warm_up", lambda: done.wait(30))
    window = open_window()
    window.begin(PLANT)
    assert window.notice.isVisible() and window.is_editing()
    done.set()
    qtbot.waitUntil(window.notice.isHidden)


@pytest.mark.parametrize(
    ("command", "name", "start"), [("diagram", "a.svg", b"<?xml"), ("report", "a.html", b"<!doctype")]
)
def test_the_diagram_and_the_report_are_exported(qtbot, window, answers, tmp_path, command, name, start):
    answers.paths += [tmp_path / name, tmp_path / "no folder" / name]
    window.commands.actions[command].trigger()
    window.commands.actions[command].trigger()
    qtbot.waitUntil(lambda: bool(answers.errors) and (tmp_path / name).exists(), timeout=60_000)
    content = (tmp_path / name).read_bytes()
    assert content.lower().startswith(start) and b"Pre-reformer" in content
    assert "cannot be written" in answers.errors[0]


def test_the_file_commands_answer_to_their_keys_and_to_the_recent_list(qtbot, open_window, answers):
    window = open_window()
    answers.paths.append(PLANT)
    qtbot.keyClick(window, Qt.Key.Key_O, CONTROL)
    assert window.document.path == PLANT
    qtbot.keyClick(window, Qt.Key.Key_N, CONTROL)
    assert window.is_editing() and not window.document.plant.blocks
    qtbot.keyClick(window, Qt.Key.Key_W, CONTROL)
    assert not window.is_editing()
    menu = window.commands.recent
    menu.popup(QPoint(50, 50))
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[0]).center())
    assert window.document.path == PLANT and window.is_editing()


def test_the_first_window_fills_a_small_screen(open_window):
    window = open_window()
    window.resize(1229, 691)  # as a screen of 1366 by 768 leaves it
    window.present()
    assert window.isMaximized()
