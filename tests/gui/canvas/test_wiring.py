"""Adding blocks and drawing streams, with the mouse and the keyboard."""

from itertools import pairwise

import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtTest import QTest

from zirconia.engine import load
from zirconia.gui.canvas.palette import Palette, matching_types
from zirconia.units.registry import block_types


def test_a_dropped_block_snaps_and_starts_with_its_suggestions(hand):
    assert hand.drop("compressor", (403, 297))
    block = hand.plant.blocks["Compressor"]
    assert block.position == (400, 300)
    assert block.parameters == block.declaration.suggested({})
    assert hand.view.selected_blocks() == ["Compressor"]
    hand.check()


def test_a_dropped_file_is_left_to_the_window(hand):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile("plant.zflow")])
    assert not hand.drop(data, (400, 300))
    assert not hand.drop("no_such_block", (400, 300))
    assert hand.steps == 0


def test_the_palette_offers_every_type_by_drag_and_double_click(hand, show):
    palette = show(Palette())
    palette.chosen.connect(hand.view.add_block)
    for number, type in enumerate(block_types()):
        assert hand.drop(
            palette.mimeData([palette.item_of(type)]), (-300 + 140 * (number % 8), -260 + 100 * (number // 8))
        )
    assert {block.type for block in hand.plant.blocks.values()} == set(block_types())
    pixel = palette.visualItemRect(palette.item_of("mixer")).center()
    for _ in range(2):
        QTest.mouseClick(palette.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
        QTest.mouseDClick(palette.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
        QTest.mouseRelease(palette.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    places = hand.scene.diagram.places
    assert not places["Mixer 3"].box.meets(places["Mixer 4"].box)


def test_typing_finds_a_block_and_adds_it_under_the_pointer(hand):
    hand.hover((400, 300))
    hand.type("blow")
    hand.key("Return")
    assert hand.plant.blocks["Compressor"].position == (400, 300)
    assert hand.view.overlay is None
    assert hand.view.hasFocus()


def test_the_finder_follows_the_arrows_and_adds_nothing_on_escape_or_no_match(hand):
    hand.double_click((400, 300))
    hand.type("zzz")
    hand.key("Return")
    hand.key("Esc")
    assert (hand.steps, hand.view.overlay) == (0, None)
    hand.type("reformer")
    hand.key("Down")
    hand.key("Return")
    (name,) = hand.view.selected_blocks()
    assert hand.plant.blocks[name].type == matching_types("reformer")[1].type


@pytest.mark.parametrize(
    ("text", "type"), [("st", "steam_reformer"), ("stack", "sofc"), ("FUEL CELL", "sofc"), ("feed", "fluid_point")]
)
def test_the_best_match_comes_first(text, type):
    assert matching_types(text)[0].type == type


@pytest.mark.parametrize("ends", [("Heater.out", "Valve.in"), ("Valve.in", "Heater.out"), ("Heater.out", "Valve")])
def test_dragging_between_ports_or_onto_a_block_draws_a_stream(hand, ends):
    hand.drag(*ends)
    assert ("Heater.out", "Valve.in") in hand.ends()
    assert hand.steps == 1
    hand.check()


def test_ports_show_their_names_and_light_up_only_if_the_stream_can_join_them(hand):
    hand.hover("Mixer")
    assert [pin.port for pin in hand.scene.port_items["Mixer"].pins] == ["in1", "in2", "in3", "out"]
    hand.press("Valve.out")
    hand.move((400, 300))
    lit = {f"{name}.{pin.port}" for name, item in hand.scene.port_items.items() if item.lit for pin in item.pins}
    assert lit == {"Feed.in", "Mixer.in1", "Mixer.in2", "Mixer.in3"}
    hand.key("Esc")
    hand.release((400, 300))
    assert hand.steps == 0
    hand.check()


@pytest.mark.parametrize("target", ["Heater.in", "Heater.out", "Valve.in"])
def test_a_stream_dropped_on_a_port_that_cannot_take_it_is_refused(hand, target):
    hand.drag("Valve.out", target)
    assert hand.steps == 0
    assert "free inlet" in hand.refusals[0]
    hand.check()


def test_a_stream_dropped_on_empty_canvas_ends_in_a_new_fluid_point(hand):
    hand.drag("Heater.out", (478, -97))
    hand.drag("Valve.in", (380, 100))
    assert {("Heater.out", "Product.in"), ("Feed 2.out", "Valve.in")} <= hand.ends()
    assert (hand.plant.blocks["Product"].position, hand.plant.blocks["Product"].parameters) == ((480, -100), {})
    assert hand.steps == 2
    assert hand.plant.solve().status["Valve"] == "solved"


def test_a_reformer_and_stack_drawn_with_nothing_typed_solve(canvas, document):
    hand = canvas(document)
    hand.drop("steam_reformer", (0, 0))
    hand.drop("sofc", (240, 20))
    hand.drag("Steam reformer.out", "SOFC stack.anode_in")
    for port, at in (
        ("Steam reformer.fuel", (-200, 0)),
        ("Steam reformer.steam", (-200, 120)),
        ("SOFC stack.cathode_in", (60, 200)),
    ):
        hand.drag(port, at)
    result = hand.plant.solve()
    assert result.converged, result.errors
    assert 0.2 < result.summary["electrical_efficiency"] < 0.9


def test_the_end_of_a_stream_can_be_carried_to_another_port(hand):
    hand.drag("Heater.in", "Mixer.in2")
    assert str(hand.plant.streams["cold"].target) == "Mixer.in2"
    hand.press("Mixer.in2")
    hand.move((400, 300))
    hand.move("Mixer.in2")
    hand.release("Mixer.in2")
    assert hand.steps == 1
    hand.check()


def test_a_mixer_always_offers_a_free_inlet(hand):
    for number in range(1, 7):
        hand.drag(f"Mixer.in{number}", (-200, 60 * number - 40))
    assert [pin.port for pin in hand.figure("block", "Mixer").free_pins()] == ["in7", "out"]
    hand.check()


@pytest.mark.parametrize("type", sorted(block_types()))
def test_a_block_dropped_on_a_stream_goes_into_it(hand, type):
    hand.drop(type, (160, 4))
    (name,) = hand.view.selected_blocks()
    assert {(a.split(".")[0], b.split(".")[0]) for a, b in hand.ends()} == {("Feed", name), (name, "Heater")}
    assert len(hand.figure("stream", "cold").path) == 2
    hand.document.undo_stack.undo()
    assert hand.ends() == {("Feed.out", "Heater.in")}


def test_the_menu_of_a_streams_label_inserts_a_block_into_that_stream(hand):
    menu = hand.menu((150, hand.figure("stream label", "cold").box.top + 2))
    (types,) = [action.menu() for action in menu.actions() if action.text() == "Insert Block"]
    next(action for action in types.actions() if action.text() == "Pump").trigger()
    menu.close()
    assert hand.ends() == {("Feed.out", "Pump.in"), ("Pump.out", "Heater.in")}


def test_a_loose_block_dragged_onto_a_stream_goes_in_facing_the_flow(hand):
    hand.drag("Heater.out", "Mixer.in1")
    path = hand.figure("stream", "stream 1").path
    (x, y), _ = next((a, b) for a, b in pairwise(path) if b[0] < a[0])
    hand.drag("Valve", (x - 80, y))
    assert {("Heater.out", "Valve.in"), ("Valve.out", "Mixer.in1")} <= hand.ends()
    assert hand.plant.blocks["Valve"].flipped


def test_a_feed_that_gains_an_inlet_forgets_its_flow_and_one_that_loses_it_feeds_what_it_carried(hand):
    hand.drop("fluid_point", (500, -100))
    hand.drag("Heater.out", "Fluid point.in")
    assert hand.plant.blocks["Fluid point"].parameters == {}
    hand.document.set_result(hand.plant.solve(), hand.plant)
    hand.click("Heater")
    hand.key("Del")
    fed = hand.plant.solve().streams["Fluid point.out"]
    assert (fed.temperature, fed.pressure, fed.flow_of("N2")) == pytest.approx((573.15, 3e5, 2 / 3.6))


def test_only_the_point_at_which_a_loop_is_closed_sets_its_flow(hand):
    hand.drag("Heater.out", "Feed.in")
    assert hand.plant.get("Feed.flow") == "2 kmol/h"
    hand.drop("fluid_point", (160, 0))
    assert hand.plant.blocks["Fluid point"].parameters == {}
    hand.click((70, 0))
    hand.key("Del")
    assert hand.plant.get("Fluid point.flow")
    hand.drag("Feed.out", "Fluid point.in")
    assert hand.plant.blocks["Fluid point"].parameters == {}


def test_connect_delete_reconnect_undo_three_times_save_and_reopen(hand, tmp_path):
    first = hand.text()
    hand.drag("Heater.out", "Valve.in")
    hand.click(hand.figure("stream", "stream 1").path[1])
    hand.key("Del")
    hand.drag("Heater.out", "Valve.in")
    assert hand.steps == 3
    for _ in range(3):
        hand.document.undo_stack.undo()
        hand.check()
    hand.plant.save(tmp_path / "plant.zflow")
    hand.document.open(load(tmp_path / "plant.zflow"))
    assert hand.text() == first
    hand.drag("Heater.out", "Valve.in")
    assert ("Heater.out", "Valve.in") in hand.ends()
    hand.check()
