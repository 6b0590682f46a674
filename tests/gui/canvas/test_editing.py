"""Selecting, moving, naming and copying, with the mouse and the keyboard."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from zirconia.gui.canvas import menus
from zirconia.gui.document import Document
from zirconia.gui.tools import Tool

SHIFT = Qt.KeyboardModifier.ShiftModifier


def positions(hand):
    return {name: block.position for name, block in hand.plant.blocks.items()}


def test_clicks_select_and_shift_toggles(hand, qtbot):
    with qtbot.waitSignal(hand.view.selection_changed):
        hand.click("Heater")
    hand.click("Valve", SHIFT)
    assert hand.view.selected_blocks() == ["Heater", "Valve"]
    hand.click("Heater", SHIFT)
    assert hand.view.selected_blocks() == ["Valve"]
    hand.click((150, 2))
    assert (hand.view.selected_blocks(), hand.view.selected_streams()) == ([], ["cold"])
    hand.click((400, 300))
    assert not hand.scene.chosen
    assert hand.steps == 0


def test_a_rubber_band_selects_what_it_covers(hand):
    hand.drag((-60, -60), (360, 80))
    assert (hand.view.selected_blocks(), hand.view.selected_streams()) == (["Feed", "Heater"], ["cold"])
    hand.drag((440, 40), (560, 180), SHIFT)
    assert hand.view.selected_blocks() == ["Feed", "Heater", "Valve"]
    hand.check()


def test_move_two_blocks_undo_redo_gives_exact_positions(hand):
    before = positions(hand)
    hand.click("Heater")
    hand.click("Valve", SHIFT)
    hand.drag("Heater", (363, -77))
    after = before | {"Heater": (360, -80), "Valve": (560, 20)}
    assert (positions(hand), hand.steps) == (after, 1)
    for step, expected in ((hand.document.undo_stack.undo, before), (hand.document.undo_stack.redo, after)):
        step()
        assert positions(hand) == expected
        hand.check()


def test_streams_follow_during_a_drag_and_escape_puts_all_back(hand):
    hand.press("Heater")
    hand.move((300, -100))
    assert hand.figure("stream", "cold").path[-1] == (280, -100)
    hand.key("Del")
    hand.key("Esc")
    hand.release((300, -100))
    assert hand.steps == 0
    hand.check()


def test_an_undo_in_the_middle_of_a_drag_ends_it(hand):
    hand.drop("pump", (400, 300))
    hand.press("Pump")
    hand.move((460, 300))
    hand.document.undo_stack.undo()
    hand.move((480, 300))
    hand.release((480, 300))
    assert "Pump" not in hand.plant.blocks
    hand.check()


def test_with_snapping_off_a_block_goes_where_it_is_put_and_arrows_nudge_it(hand):
    hand.view.menus.switches["snap"].trigger()
    hand.drag("Valve", (533, 151))
    hand.key("Left")
    hand.key("Shift+Down")
    assert positions(hand)["Valve"] == (513, 152)


def test_legs_and_corners_of_a_stream_can_be_dragged_and_given_back_to_the_router(hand):
    hand.drag((150, 0), (150, -82))
    assert hand.plant.streams["cold"].bends == ((40, 0), (40, -80), (260, -80), (260, 0))
    hand.drag((40, -80), (100, -120))
    assert hand.figure("stream", "cold").path == ((20, 0), (100, 0), (100, -120), (260, -120), (260, 0), (280, 0))
    hand.drag("Heater", (400, 20))
    assert hand.figure("stream", "cold").path[-3:] == ((260, -120), (260, 20), (380, 20))
    hand.pick(hand.menu((180, -120)), "Route Stream Automatically")
    assert hand.plant.streams["cold"].bends == ()


def test_a_leg_cannot_be_dragged_into_a_block(hand):
    hand.drag((150, 0), (150, 200))
    assert {y for _, y in hand.plant.streams["cold"].bends} == {0, 100}


def test_rotate_and_flip_act_on_the_picture_as_it_is_seen(hand):
    hand.click("Valve")
    for keys, inlet in (
        ("Ctrl+R", (500, 80)),
        ("Ctrl+F", (500, 80)),
        ("Ctrl+Shift+F", (500, 120)),
        ("Ctrl+Shift+R", (520, 100)),
        ("Ctrl+F", (480, 100)),
    ):
        hand.key(keys)
        assert hand.point("Valve.in") == inlet


def test_align_and_space_evenly(hand):
    hand.key("Ctrl+A")
    hand.view.menus.named["Middle"].trigger()
    hand.view.menus.named["Space Evenly Across"].trigger()
    assert sorted(positions(hand).values()) == [(0, 100), (167, 100), (333, 100), (500, 100)]
    hand.view.menus.named["Top"].trigger()
    assert len({place.box.top for place in hand.scene.diagram.places.values()}) == 1


def test_renaming_in_place_keeps_streams_and_selection(hand):
    hand.double_click(hand.figure("block label", "Heater").box.centre)
    hand.type("Oven")
    hand.key("Return")
    assert (hand.ends(), hand.view.selected_blocks()) == ({("Feed.out", "Oven.in")}, ["Oven"])
    hand.click((150, 0))
    hand.key("F2")
    hand.type("nitrogen")
    hand.click((400, 300))
    assert (list(hand.plant.streams), hand.steps) == (["nitrogen"], 2)
    hand.check()


def test_a_name_that_is_taken_is_refused_and_the_field_stays_open(hand):
    hand.click("Heater")
    hand.key("F2")
    hand.type("Valves")
    hand.key("Backspace")
    hand.key("Return")
    assert "two blocks are named 'Valve'" in hand.refusals[0]
    assert hand.view.overlay.field.text() == "Valve"
    hand.key("Esc")
    assert (hand.steps, hand.view.overlay) == (0, None)


def test_notes_are_written_moved_edited_and_deleted(hand):
    hand.hover((300, 300))
    hand.key("Ctrl+T")
    hand.type("Base")
    hand.key("Shift+Return")
    hand.type("case")
    hand.key("Return")
    hand.drag((310, 310), (410, 330))
    assert [(note.text, note.position) for note in hand.plant.notes] == [("Base\ncase", (400, 320))]
    hand.double_click((410, 330))
    hand.type("Winter")
    hand.key("Return")
    assert hand.words("note", "0") == ["Winter"]
    hand.key("Del")
    assert (hand.plant.notes, hand.steps) == ([], 4)


def test_copy_paste_and_duplicate_make_new_names_and_keep_inner_streams(hand):
    hand.drag((-60, -60), (360, 80))
    hand.key("Ctrl+C")
    hand.hover((150, -200))
    hand.key("Ctrl+V")
    assert positions(hand)["Heater 2"] == (300, -200)
    hand.key("Ctrl+D")
    assert hand.view.selected_blocks() == ["Feed 3", "Heater 3"]
    assert hand.ends() == {(f"Feed{n}.out", f"Heater{n}.in") for n in ("", " 2", " 3")}
    assert hand.plant.blocks["Feed 3"].parameters == hand.plant.blocks["Feed"].parameters
    boxes = [place.box for place in hand.scene.diagram.places.values()]
    assert not any(a.meets(b) for i, a in enumerate(boxes) for b in boxes[:i])


def test_a_cut_block_pastes_into_another_project_with_its_mixture(hand, canvas):
    mixture = {"name": "Our gas", "composition": {"CH4": 0.9, "N2": 0.1}}
    with hand.document.edit("Use a mixture") as plant:
        plant.mixtures += [mixture, {"name": "Unused", "composition": {"N2": 1}}]
        plant.set("Feed.composition", "Our gas")
    hand.click("Feed")
    hand.key("Ctrl+X")
    assert "Feed" not in hand.plant.blocks
    other = canvas(Document())
    other.key("Ctrl+V")
    assert (list(other.plant.blocks), other.plant.mixtures) == (["Feed"], [mixture])
    with other.document.edit("Change it") as plant:
        plant.mixtures[0]["composition"] = {"H2": 1}
    other.key("Ctrl+V")
    assert "different mixture named 'Our gas'" in other.refusals[0]
    assert list(other.plant.blocks) == ["Feed"]


@pytest.mark.parametrize(
    "text", ["", "1,2,3", '{"format": "zirconia-flowsheet", "version": 99}', "zirconia-flowsheet{"]
)
def test_a_clipboard_with_no_usable_blocks_is_refused(hand, text):
    QApplication.clipboard().setText(text)
    hand.key("Ctrl+V")
    assert "clipboard" in hand.refusals[0]
    assert hand.steps == 0


def test_a_double_click_or_enter_opens_a_block(hand):
    opened = []
    hand.view.block_activated.connect(opened.append)
    hand.double_click("Heater")
    hand.click("Valve")
    hand.key("Return")
    assert opened == ["Heater", "Valve"]


def test_context_menus_list_the_tools_whose_subject_fits(hand, monkeypatch):
    tools = [Tool("Studies", f"On a {subject}", None, subject=subject) for subject in ("stream", "heater", "sofc")]
    monkeypatch.setattr(menus, "tools", lambda: tools)
    asked = []
    hand.view.tool_requested.connect(lambda tool, name: asked.append((tool.label, name)))
    for place, label in (("Heater", "On a heater"), ((150, 0), "On a stream")):
        menu = hand.menu(place)
        assert [action.text() for action in menu.actions() if action.text().startswith("On a")] == [label]
        hand.pick(menu, label)
    assert asked == [("On a heater", "Heater"), ("On a stream", "cold")]


def test_the_wheel_zooms_about_the_pointer_and_the_middle_button_pans(hand):
    view, pixel, none = hand.view, hand.pixel("Valve"), Qt.KeyboardModifier.NoModifier
    turn = (QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(view.viewport(), QWheelEvent(QPointF(pixel), QPointF(pixel), *turn))
    assert view.zoom > 1.3
    assert (hand.pixel("Valve") - pixel).manhattanLength() <= 2
    pixel = hand.pixel("Valve")
    QTest.mousePress(view.viewport(), Qt.MouseButton.MiddleButton, none, QPoint(50, 50))
    QTest.mouseMove(view.viewport(), QPoint(900, 80))
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.MiddleButton, none, QPoint(900, 80))
    assert hand.pixel("Valve") - pixel == QPoint(850, 30)
    hand.key("Ctrl+0")
    assert all(view.viewport().rect().contains(hand.pixel(name)) for name in hand.plant.blocks)


def test_space_turns_a_drag_into_a_pan(hand):
    pixel = hand.pixel("Valve")
    QTest.keyPress(hand.view, Qt.Key.Key_Space)
    hand.press("Valve")
    hand.move((400, 100))
    hand.release("Valve")
    QTest.keyRelease(hand.view, Qt.Key.Key_Space)
    assert (hand.pixel("Valve") - pixel, hand.steps) == (QPoint(-100, 0), 0)


def test_show_block_selects_it_and_brings_it_into_view(hand):
    hand.view.pan(QPoint(5000, 0))
    hand.view.show_block("Valve")
    assert hand.view.selected_blocks() == ["Valve"]
    assert hand.view.viewport().rect().contains(hand.pixel("Valve"))
    hand.view.show_stream("Heater.out")
    assert hand.view.selected_blocks() == ["Heater"]


def test_a_plant_without_positions_is_laid_out_unchanged_and_nothing_jumps_at_the_first_edit(canvas, solved_document):
    first = solved_document.plant
    hand = canvas(solved_document)
    seen = {name: hand.point(name) for name in first.blocks}
    hand.click("Stack")
    assert solved_document.undo_stack.isClean()
    hand.key("Down")
    assert positions(hand) == seen | {"Stack": (seen["Stack"][0], seen["Stack"][1] + 20)}
    assert not solved_document.stale
    hand.key("Ctrl+L")
    assert positions(hand) == seen
    solved_document.undo_stack.setIndex(0)
    assert hand.plant is first


def test_a_pasted_compound_brings_its_binary_parameters(hand, canvas):
    cut = {"name": "Light cut", "boiling_point": "480 K", "specific_gravity": 0.82, "analysis": {"C": 86, "H": 14}}
    own, banks = ({"model": "peng-robinson", "pair": [name, "N2"], "kij": 0.1} for name in ("Light cut", "CH4"))
    with hand.document.edit("Use a fraction") as plant:
        plant.compounds, plant.binary_parameters = [cut], [own, banks]
        plant.set("Feed.composition", {"Light cut": 1, "N2": 1})
    hand.click("Feed")
    hand.key("Ctrl+C")
    other = canvas(Document())
    other.key("Ctrl+V")
    other.key("Ctrl+V")
    assert (len(other.plant.blocks), other.plant.compounds, other.plant.binary_parameters) == (2, [cut], [own])


@pytest.mark.parametrize("redefined_in", ["source", "target"])
def test_a_paste_that_would_change_what_a_name_means_is_refused(hand, canvas, redefined_in):
    source, target = hand, canvas(Document(hand.plant.copy()))
    for side, name in ((source, "source"), (target, "target")):
        with side.document.edit("Use air") as plant:
            plant.mixtures = [{"name": "air", "composition": {"O2": 1}}] if name == redefined_in else []
            plant.set("Feed.composition", "air")
    source.view.show_block("Feed")
    source.view.editor.copy()
    before = target.text()
    target.key("Ctrl+V")
    assert target.text() == before and "mean different things" in target.view.toast.text()
    assert target.view.toast.isVisible()


def test_what_lies_between_dragged_blocks_goes_with_them(hand):
    hand.key("Ctrl+A")
    hand.press("Heater")
    hand.move((340, -100))
    assert {item.pos().toTuple() for item in hand.scene.figure_items.values()} == {(40, -100)}
    hand.release((340, -100))
    hand.check()
