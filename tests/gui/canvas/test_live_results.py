"""What the canvas shows of a result, and of one that is out of date."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QImage, QPainter, QTextDocument
from PySide6.QtWidgets import QApplication, QToolTip

from zirconia.gui.canvas.figures import TextFigure, draw_status, temperature_colour
from zirconia.gui.theme import DARK, LIGHT, apply_theme


def solve(hand):
    hand.document.set_result(hand.plant.solve(), hand.plant)


def tooltip(hand, place):
    pixel, viewport = hand.pixel(place), hand.view.viewport()
    QApplication.sendEvent(viewport, QHelpEvent(QEvent.Type.ToolTip, pixel, viewport.mapToGlobal(pixel)))
    page = QTextDocument()
    page.setHtml(QToolTip.text())
    QToolTip.hideText()
    return page.toPlainText()


def test_streams_carry_the_labels_that_are_chosen_in_the_units_in_use(hand, qtbot):
    solve(hand)
    assert hand.words("stream label", "cold") == ["cold", "20 °C"]
    assert hand.words("product label", "Heater.out") == ["300 °C"]
    with qtbot.waitSignal(hand.view.options_changed):
        for word in ("name", "pressure", "composition"):
            hand.view.menus.switches[word].trigger()
    hand.document.set_unit_set("SI")
    assert hand.words("stream label", "cold") == ["293.1 K", "300000 Pa", "N2 100.0 mol%"]


def test_options_are_restored_from_what_was_stored(hand):
    hand.view.menus.switches["temperature_colours"].trigger()
    stored, options = hand.view.stored_options(), hand.view.options
    hand.view.restore_options("from_a_later_version mass_flow")
    assert (hand.view.options.stream_labels, hand.view.editor.snap) == (("mass_flow",), False)
    hand.view.restore_options(stored)
    assert (hand.view.options, hand.view.editor.snap) == (options, True)


def test_colours_run_from_the_coldest_stream_to_the_hottest_with_a_legend(hand):
    solve(hand)
    assert not hand.view.legend.isVisible()
    hand.view.menus.switches["temperature_colours"].trigger()
    assert hand.figure("stream", "cold").colour == temperature_colour(0)
    assert hand.figure("product", "Heater.out").colour == temperature_colour(1)
    assert hand.view.legend.isVisible()
    assert hand.view.legend.legend.marks == ("20 °C", "160 °C", "300 °C")


def test_no_number_or_colour_of_a_stale_result_is_shown(hand):
    hand.view.menus.switches["temperature_colours"].trigger()
    solve(hand)
    with hand.document.edit("Warmer") as plant:
        plant.set("Feed.temperature", "90 °C")
    labels = [item.figure for item in hand.scene.figure_items.values() if isinstance(item.figure, TextFigure)]
    shown = "".join(line.text for label in labels for line in label.lines) + tooltip(hand, (150, 0))
    assert not any(letter.isdigit() for letter in shown)
    assert (hand.figure("stream", "cold").colour, hand.view.legend.isVisible()) == ("", False)
    assert hand.figure("block", "Heater").status == "stale"
    hand.document.undo_stack.undo()
    assert hand.words("stream label", "cold") == ["cold", "20 °C"]


def test_a_failed_block_is_marked_and_nothing_after_it_shows_numbers(hand):
    hand.drag("Heater.out", "Valve.in")
    hand.drag("Valve.out", (640, 100))
    solve(hand)
    with hand.document.edit("Uphill") as plant:
        plant.set("Valve.outlet_pressure", "9 bar")
    solve(hand)
    statuses = [hand.figure("block", name).status for name in ("Heater", "Valve", "Product", "Mixer")]
    assert statuses == ["solved", "failed", "waiting", "incomplete"]
    assert hand.words("stream label", "stream 2") == ["stream 2"]
    assert "Failed." in tooltip(hand, "Valve")


def test_a_result_that_comes_during_a_drag_does_not_upset_it(hand):
    hand.press("Heater")
    hand.move((300, -100))
    solve(hand)
    assert hand.scene.figure_items["block", "Heater"].pos().toTuple() == (0, -100)
    hand.release((300, -100))
    assert hand.plant.blocks["Heater"].position == (300, -100)
    hand.check()


def test_statuses_differ_without_their_colours():
    ink = LIGHT._replace(**dict.fromkeys(("good", "warning", "error", "accent", "muted"), "#000000"))
    pictures = set()
    for status in ("incomplete", "solved", "warned", "failed", "stale", "waiting"):
        image = QImage(24, 24, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        painter = QPainter(image)
        painter.translate(12, 12)
        draw_status(painter, status, ink)
        painter.end()
        pictures.add(bytes(image.constBits()))
    assert len(pictures) == 6


def test_names_stay_plain_text_in_labels_and_tooltips(hand):
    name = "<b>A</b>&amp;"
    with hand.document.edit("Rename") as plant:
        plant.rename_block("Heater", name)
    assert hand.words("block label", name) == [name]
    assert tooltip(hand, name).startswith(name)


def test_the_canvas_follows_the_theme(hand):
    def lightness(place):
        return hand.view.viewport().grab().toImage().pixelColor(hand.pixel(place)).lightness()

    assert lightness((488, 100)) > 200
    apply_theme("dark")
    assert hand.view.viewport().grab().toImage().pixelColor(hand.pixel((410, 310))).name() == DARK.base
    assert lightness((488, 100)) < 80
