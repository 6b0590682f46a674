"""A newcomer's first plant, built in the real window."""

import re
import runpy
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

ROOT = Path(__file__).parents[2]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "screenshots.py"))
FARADAY = 96485.33212


def test_a_reformer_and_stack_are_drawn_solved_saved_and_reopened(qtbot, open_window, settle, answers, tmp_path):
    window = open_window()
    user = SCRIPT["User"](window)
    user.press("Ctrl+N")
    qtbot.mouseClick(
        window.commands.toolbar.widgetForAction(window.commands.actions["live"]), Qt.MouseButton.LeftButton
    )
    user.drag_from_palette("fluid_point", (-300, -100))
    user.drag_from_palette("steam_reformer", (-120, -100))
    user.drag_from_palette("sofc", (120, -80))
    user.drag("Fluid point.out", "Steam reformer.fuel")
    user.drag("Steam reformer.out", "SOFC stack.anode_in")
    user.drag("Steam reformer.steam", (-300, 20))
    user.drag("SOFC stack.cathode_in", (-100, 120))
    user.enter("Fluid point", "flow", "0,9")
    user.enter("Steam reformer", "outlet_temperature", "1000 K")
    user.enter("SOFC stack", "fuel_utilisation", "70 %")
    user.choose(window.workspace.inspector.page.form.fields["model"].box, "fixed-voltage")
    user.enter("SOFC stack", "cell_voltage", "0.72")
    assert window.document.result is None
    user.press("F5")
    first = settle(window)
    # Each methane gives eight electrons, however it is reformed.
    assert first.summary["net_power"] == pytest.approx(0.9 / 3.6 * 8 * FARADAY * 0.7 * 0.72, rel=1e-7)
    assert window.headline.power.text() == "97.26 kW"
    shown = window.workspace.results.streams.texts()

    answers.paths.append(tmp_path / "first.zflow")
    user.press("Ctrl+S")
    assert window.close() and not answers.questions
    again = open_window(tmp_path / "first.zflow")
    SCRIPT["User"](again).press("F5")
    assert settle(again).to_dict() == first.to_dict()
    assert again.workspace.results.streams.texts() == shown


def test_the_tutorial_can_be_followed_and_gives_the_numbers_that_it_quotes(open_window):
    window, text = open_window(), (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    pictures = []
    for name, _ in SCRIPT["tutorial"](SCRIPT["User"](window)):
        pictures.append(name)
        if name != "tutorial-blocks":
            assert window.headline.status.text() == "Solved"
            assert f"about {window.document.result.summary['net_power'] / 1e3:.0f} kW" in text
    assert pictures == re.findall(r"images/([\w-]+)\.png", text)
