"""Follows docs/tutorial.md in the real window, with mouse and key events, and saves the manual's pictures.

    python scripts/screenshots.py [FOLDER]

It needs a display (`xvfb-run -a` will do), and leaves the user's settings alone. The tests run the same steps.
"""

import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QWidget

from zirconia.gui.tools import tools
from zirconia.gui.window import MainWindow

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
Place = str | tuple[float, float]  # a block, `Block.port`, or a point of the diagram


def wait_until(done: Callable[[], object]) -> None:
    deadline = time.monotonic() + 300
    while not done():
        if time.monotonic() > deadline:
            raise TimeoutError("the window did not get there")
        QApplication.processEvents()
        time.sleep(0.005)  # QTest.qWait would keep the solver's thread from running


class User:
    def __init__(self, window: MainWindow) -> None:
        self.window, self.canvas = window, window.workspace.canvas

    def pixel(self, place: Place) -> QPoint:
        if not isinstance(place, str):
            return self.canvas.pixel_of(place)
        places = self.canvas.scene().diagram.places
        block, _, port = place.partition(".")
        return self.canvas.pixel_of(places[block].pin(port).point if port else places[block].box.centre)

    def click(self, place: Place) -> None:
        QTest.mouseClick(self.canvas.viewport(), LEFT, PLAIN, self.pixel(place))

    def double_click(self, place: Place) -> None:
        self.click(place)
        QTest.mouseDClick(self.canvas.viewport(), LEFT, PLAIN, self.pixel(place))

    def drag(self, start: Place, end: Place) -> None:
        viewport, first, last = self.canvas.viewport(), self.pixel(start), self.pixel(end)
        QTest.mousePress(viewport, LEFT, PLAIN, first)
        QTest.mouseMove(viewport, (first + last) / 2)
        QTest.mouseMove(viewport, last)
        QTest.mouseRelease(viewport, LEFT, PLAIN, last)

    def drag_from_palette(self, type: str, place: Place) -> None:
        """The window system runs a drag between widgets, so this sends what it would."""
        palette, pixel = self.window.workspace.block_palette, self.pixel(place)
        data = palette.mimeData([palette.item_of(type)])
        rest = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older Qt has only these forms
            events = (QDragEnterEvent(pixel, *rest), QDragMoveEvent(pixel, *rest), QDropEvent(QPointF(pixel), *rest))
        for event in events:
            QApplication.sendEvent(self.canvas.viewport(), event)

    def focused(self) -> QWidget:
        """With no window manager, nothing gives the keyboard back after a popup."""
        QApplication.processEvents()
        self.window.activateWindow()
        wait_until(QApplication.focusWindow)
        QApplication.processEvents()
        return self.window.focusWidget() or self.window

    def press(self, keys: str) -> None:
        QTest.keySequence(self.focused(), QKeySequence(keys))

    def type(self, text: str) -> None:
        for letter in text:
            QTest.keyClicks(self.focused(), letter)
        self.press("Return")
        QApplication.processEvents()

    def enter(self, block: str, parameter: str, text: str) -> None:
        self.click(block)
        QApplication.processEvents()
        self.window.workspace.inspector.page.form.fields[parameter].widget.setFocus()
        self.press("Ctrl+A")
        self.type(text)

    def choose(self, box: QComboBox, text: str) -> None:
        box.showPopup()
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * box.findText(text), Qt.Key.Key_Return):
            QTest.keyClick(box.view(), key)

    def wait(self) -> None:
        wait_until(lambda: not self.window.solving.busy)


def tutorial(user: User) -> Iterator[tuple[str, QWidget]]:
    """Each picture's name and subject, at the moment to take it."""
    window, inspector = user.window, user.window.workspace.inspector
    QTest.mouseClick(window.start_page.new_button, LEFT)
    QApplication.processEvents()
    user.drag_from_palette("steam_reformer", (-140, -100))
    user.drag_from_palette("sofc", (100, -80))
    user.drag("Steam reformer.out", "SOFC stack.anode_in")
    user.wait()
    QTest.mouseClick(window.headline.status, LEFT)
    yield "tutorial-blocks", window

    user.drag("Steam reformer.fuel", (-300, -100))
    user.drag("Steam reformer.steam", (-300, 0))
    user.drag("SOFC stack.cathode_in", (-300, 120))
    user.click("Fuel")
    QApplication.processEvents()
    inspector.page.form.fields["composition"].widget.setFocus()
    user.type("ethane")
    user.type("0.05")
    user.enter("Fuel", "flow", "16 kg/h")
    window.workspace.results.setCurrentIndex(0)
    user.wait()
    yield "tutorial-feeds", window

    user.enter("SOFC stack", "fuel_utilisation", "0.8")
    user.wait()
    user.choose(inspector.page.form.choosers["temperature"], "Heat loss")
    user.enter("SOFC stack", "heat_loss", "2")
    user.wait()
    user.double_click("SOFC stack")
    (dialog,) = window.side_windows.open_windows()
    wait_until(lambda: dialog.plots.plots)
    yield "tutorial-stack", dialog
    dialog.close()
    window.activateWindow()
    wait_until(window.isActiveWindow)

    user.drag_from_palette("burner", (280, -80))
    user.drag("SOFC stack.anode_out", "Burner.fuel")
    user.drag("SOFC stack.cathode_out", "Burner.air")
    user.drag_from_palette("plate_exchanger", (-120, 120))
    user.drag("Burner.out", "Plate exchanger.hot_in")
    user.enter("Air", "temperature", "25")
    user.click("Plate exchanger")
    user.choose(inspector.page.form.choosers["effectiveness"], "Cold outlet temperature")
    user.enter("Plate exchanger", "cold_outlet_temperature", "700")
    user.wait()
    user.press("Ctrl+0")
    yield "tutorial-loop", window


def save(widget: QWidget, path: Path) -> None:
    settled = time.monotonic() + 0.5
    wait_until(lambda: time.monotonic() > settled)
    widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888).save(str(path), quality=0)
    print(path)


def main(folder: Path) -> None:
    application = QApplication([])
    window = MainWindow()
    window.set_theme("light")
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    wait_until(window.isActiveWindow)
    user = User(window)
    for name, widget in tutorial(user):
        save(widget, folder / f"{name}.png")

    window.document.undo_stack.setClean()
    window.files.open_example("anode-recycle-plant")
    window.commands.actions["cold"].trigger()
    user.canvas.restore_options(user.canvas.stored_options() + " temperature_colours")
    window.workspace.results.setCurrentIndex(0)
    user.wait()
    window.workspace.show_block("Stack")
    save(window, folder / "editor.png")

    window.files.open_example("propane-heat-pump")
    user.wait()
    window.side_windows.open_tool(next(tool for tool in tools() if tool.label.startswith("P-h")))
    (chart,) = window.side_windows.open_windows()
    user.choose(next(box for box in chart.findChildren(QComboBox) if box.findText("IIR") >= 0), "IIR")
    wait_until(lambda: not chart.runner.busy)
    save(chart, folder / "heat-pump-chart.png")
    window.close()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ZIRCONIA_HOME"] = home
        main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "docs" / "images")
