"""What a user notices across all of the windows: menus, placing, themes, scaling and pauses."""

import os
import subprocess
import sys
import threading
from importlib.metadata import version

import pytest
from plants import DATA
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QMenu, QVBoxLayout, QWidget
from study_plants import example

from zirconia.engine import Flowsheet
from zirconia.gui import theme
from zirconia.gui.canvas import routing
from zirconia.gui.canvas.excerpt import paste
from zirconia.gui.canvas.layout import lay_out
from zirconia.gui.document import Document
from zirconia.gui.tools import tools
from zirconia.gui.tools.bank_window import BankWindow
from zirconia.gui.tools.design_specs import SpecsWindow
from zirconia.gui.tools.optimise import OptimiseWindow
from zirconia.gui.widgets.composition_editor import CompositionEditor
from zirconia.units.registry import block_type

PLANT = DATA / "anode-recycle-plant.zflow"
CONTROL, LEFT = Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton


def pick(qtbot, window, menu, words):
    """Click an entry of a tool menu, and return the window that it opens."""
    before, menu = window.side_windows.open_windows(), window.commands.menus[menu]
    menu.popup(window.pos())
    (action,) = [action for action in menu.actions() if words in action.text().replace("&", "")]
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    (opened,) = [each for each in window.side_windows.open_windows() if each not in before]
    return opened


def click_on(qtbot, canvas, point):
    qtbot.mouseClick(canvas.viewport(), LEFT, pos=canvas.pixel_of(point))


def python(code, **variables):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"} | variables
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


def test_the_menus_are_in_title_case_and_a_tool_has_no_ellipsis(open_window):
    window = open_window()
    window.commands.load_tools()
    small = {"a", "and", "as", "by", "from", "of", "or", "the", "to"}
    menus = [menu for menu in window.findChildren(QMenu) if menu.title() not in ("E&xamples", "&Units")]
    words = {word for menu in menus for action in menu.actions() for word in action.text().replace("&", "").split()}
    assert "Polarisation" in words and {word for word in words if word[0].islower()} <= small
    assert not any(tool.label.endswith("…") for tool in tools())


def test_tool_windows_open_on_the_screen_and_not_exactly_over_each_other(qtbot, open_window):
    window = open_window()
    opened = [pick(qtbot, window, "Properties", "Binary"), pick(qtbot, window, "Studies", "Design Specs")]
    room = window.screen().availableGeometry()
    assert all(room.contains(each.pos()) and room.contains(each.pos() + each.rect().bottomRight()) for each in opened)
    assert opened[0].pos() != opened[1].pos()
    assert [each.windowTitle() for each in opened] == ["Binary Parameters", "Design Specs"]


def test_a_closed_calculator_keeps_its_inputs_and_rests_until_it_is_opened_again(qtbot, open_window, type_into):
    window = open_window(PLANT)
    tool = pick(qtbot, window, "Studies", "Equilibrium")
    type_into(tool.fields["temperature"], "612")
    tool.close()
    with window.document.edit("Model") as plant:
        plant.property_model = "ideal-gas"
    assert not tool.runner.busy and not window.side_windows.open_windows()
    again = pick(qtbot, window, "Studies", "Equilibrium")
    qtbot.waitUntil(lambda: not again.runner.busy, timeout=120_000)
    assert ["Temperature", "612", "°C"] in again.results.texts()


def test_the_panels_come_back_at_their_widths(qtbot, open_window):
    def widths(window):
        qtbot.wait(20)
        return [window.workspace.docks[name].width() for name in ("palette", "inspector")]

    window = open_window(PLANT)
    window.resize(790, 600)  # the screen without a display is 800 wide, and a window comes back no wider than that
    before = widths(window)
    window.close()
    open_window().close()  # a visit to the start page alone changes nothing
    again = open_window()
    qtbot.wait(300)  # by when Qt has given up on sizes that it had no room for
    qtbot.mouseClick(again.start_page.recent_buttons[0], LEFT)
    assert widths(again) == before


def test_fields_and_empty_check_boxes_have_an_outline_in_the_dark(show):
    theme.apply_theme("dark")
    page = QWidget()
    layout, parts = QVBoxLayout(page), (QLineEdit(), QCheckBox())
    for part in (QLineEdit(), *parts):  # the first takes the focus
        layout.addWidget(part)
    picture = show(page).grab().toImage()
    for part in parts:
        edge = [picture.pixelColor(part.x() + x, part.geometry().center().y()).lightness() for x in range(4)]
        assert max(edge) > QColor(theme.DARK.window).lightness() + 20


def test_no_digit_is_cut_off_in_the_banks_list_or_a_composition(show, document, type_into):
    with document.edit("Add") as plant:
        plant.mixtures.append({"name": "A mixture with a long name of its own", "composition": {"CH4": 1, "N2": 1}})
    bank = show(BankWindow(document))
    type_into(bank.search, "", None)
    assert not bank.results.isColumnHidden(5) and bank.results.horizontalScrollBar().maximum() == 0
    editor = show(CompositionEditor(value={"H2": 0.597006612345, "CO": 0.003469123456}))
    for row in range(2):
        assert (
            editor.fontMetrics().horizontalAdvance(editor.table.item(row, 1).text()) < editor.table.columnWidth(1) - 6
        )
    assert editor.value()["H2"] == 0.597006612345


def test_the_stream_table_marks_only_the_selected_stream(qtbot, open_window, settle):
    window = open_window(PLANT)
    settle(window)
    canvas, table = window.workspace.canvas, window.workspace.results.streams
    canvas.show_stream(next(iter(window.document.plant.streams)))
    assert table.selectedIndexes()
    click_on(qtbot, canvas, canvas.scene().diagram.places["Stack"].box.centre)
    assert not table.selectedIndexes()


def test_an_unconnected_block_says_how_to_feed_it(qtbot, open_window, settle):
    """The hint is chosen by the wording of the engine's message."""
    window = open_window()
    qtbot.mouseClick(window.start_page.new_button, LEFT)
    window.workspace.canvas.add_block("heater")
    settle(window)
    assert any("drag from the blue ring" in each.text() for each in window.workspace.inspector.findChildren(QLabel))


def test_a_new_spec_does_not_aim_at_a_temperature_that_is_given(qtbot, show):
    plant = Flowsheet()
    for name, type in (("Air", "fluid_point"), ("Stack", "sofc")):
        plant.add(name, type, block_type(type).suggested({}))
    assert "temperature" in plant.blocks["Stack"].parameters
    window = show(SpecsWindow(Document(plant)))
    qtbot.mouseClick(window.specs.add_button, LEFT)
    assert window.specs.rows[0].entry()["target"] == "Stack.heat_loss"


def test_a_best_case_shows_its_warnings_before_it_is_applied(qtbot, show):
    plant = Flowsheet()
    plant.add("Gas", "fluid_point", block_type("fluid_point").suggested({}))
    plant.add("Reformer", "steam_reformer", block_type("steam_reformer").suggested({}))
    plant.connect("Gas.out", "Reformer.fuel")  # methane with no steam
    vary = {"Gas.flow": ["1 kmol/h", "2 kmol/h"]}
    plant.studies.append({"name": "Least", "type": "optimisation", "minimise": "Reformer.duty", "vary": vary})
    window = show(OptimiseWindow(Document(plant)))
    qtbot.mouseClick(window.run_button, LEFT)
    qtbot.waitUntil(lambda: not window.runner.busy, timeout=120_000)
    assert window.best_warnings.isVisible() and "coking" in window.best_warnings.text().lower()


def test_a_large_plant_is_laid_out_off_the_windows_thread(qtbot, open_window, monkeypatch):
    window, plant = open_window(), Flowsheet()
    for i in range(3):
        paste(plant, example("sized-autothermal-plant"), (i * 1300, 0))
    window.set_live(False)
    window.document.open(plant)
    canvas, stack, threads, lanes = window.workspace.canvas, window.document.undo_stack, set(), routing._Lanes
    routing._search.cache_clear()
    monkeypatch.setattr(routing, "_Lanes", lambda *given: threads.add(threading.current_thread()) or lanes(*given))
    qtbot.keyClick(canvas, Qt.Key.Key_L, CONTROL)
    assert canvas.laying_out.busy and stack.count() == 0
    qtbot.waitUntil(lambda: not canvas.laying_out.busy, timeout=60_000)
    assert threads and threading.main_thread() not in threads
    lay_out(expected := plant.copy(), set(plant.blocks))
    assert window.document.plant.blocks == expected.blocks and stack.count() == 1

    qtbot.keyClick(canvas, Qt.Key.Key_L, CONTROL)
    stack.undo()
    assert not canvas.laying_out.busy and window.document.plant == plant


@pytest.mark.skipif(int(version("CoolProp").split(".")[0]) < 8, reason="it has no C interface")
def test_other_threads_run_while_coolprop_reads_its_fluids():
    python("""
import importlib, sys, threading, time
from zirconia.gui.coolprop_import import import_coolprop_without_freezing

import_coolprop_without_freezing()
sys.setswitchinterval(1000)  # this thread now runs only when the other lets go of its own accord
worker, seen = threading.Thread(target=importlib.import_module, args=["CoolProp"]), set()
worker.start()
while frame := sys._current_frames().get(worker.ident):
    seen.add(frame.f_globals["__name__"])
    time.sleep(0.005)
assert "zirconia.gui.coolprop_import" in seen
from CoolProp.CoolProp import PropsSI
assert abs(PropsSI("T", "P", 101325, "Q", 0, "Water") - 373.124) < 1e-3  # IAPWS-95
""")


def test_a_screen_of_double_density_gets_finer_pictures_and_clicks_that_land():
    python(
        """
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

application = QApplication([])
from zirconia.gui.window import MainWindow

def is_fine(picture):
    image = picture.toImage()
    halved = image.scaled(image.size() / 2, mode=Qt.TransformationMode.FastTransformation)
    return picture.devicePixelRatio() == 2 and halved.scaled(image.size()) != image

window = MainWindow()
window.set_live(False)
window.resize(1366, 768)
window.show()
window.files.open_example("anode-recycle-plant")
application.processEvents()
canvas, palette = window.workspace.canvas, window.workspace.block_palette
QTest.mouseClick(
    canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.pixel_of(canvas.scene().diagram.places["Stack"].box.centre)
)
assert canvas.selected_blocks() == ["Stack"] and is_fine(canvas.grab())
assert is_fine(window.commands.actions["save"].icon().pixmap(QSize(20, 20), 2.0))
assert is_fine(palette.item_of("sofc").icon().pixmap(palette.iconSize(), 2.0))
window.close()
""",
        QT_SCALE_FACTOR="2",
    )


def test_every_tool_opens_again_after_it_was_closed_and_the_project_changed(qtbot, open_window):
    window = open_window(PLANT)
    for _ in range(2):
        for tool in tools():
            opened = pick(qtbot, window, tool.menu, tool.label.replace("&", ""))
            assert opened.isVisible() and opened.close()
        window.files.open_example("home-chp")
        window.set_unit_set("US")
