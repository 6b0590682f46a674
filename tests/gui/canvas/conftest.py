"""A hand on the mouse and keyboard of a real canvas, which works in the diagram's coordinates."""

import warnings
from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from zirconia.engine import Flowsheet
from zirconia.engine.project import project_text
from zirconia.gui.canvas.diagram import Diagram, Key
from zirconia.gui.canvas.items import FigureItem
from zirconia.gui.canvas.layout import with_positions
from zirconia.gui.canvas.palette import block_mime
from zirconia.gui.canvas.view import CanvasView
from zirconia.gui.document import Document

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Hand:
    """A place is a point, a block's name, or `Block.port`."""

    def __init__(self, view):
        self.view, self.document, self.scene = view, view.document, view.scene()
        self.refusals = []
        view.refused.connect(self.refusals.append)

    @property
    def plant(self):
        return self.document.plant

    @property
    def steps(self):
        return self.document.undo_stack.index()

    def text(self):
        return project_text(self.plant)

    def ends(self):
        return {(str(stream.source), str(stream.target)) for stream in self.plant.streams.values()}

    def figure(self, kind, name):
        return self.scene.figure_items[Key(kind, name)].figure

    def words(self, kind, name):
        return [line.text for line in self.figure(kind, name).lines]

    def point(self, place):
        if not isinstance(place, str):
            return place
        places = self.scene.diagram.places
        if place in places:
            return self.scene.diagram.plant.blocks[place].position
        block, _, port = place.rpartition(".")
        return places[block].pin(port).point

    def pixel(self, place):
        return self.view.pixel_of(self.point(place))

    def hover(self, place):
        pixel = self.view.viewport().mapTo(self.view, self.pixel(place))
        for offset in (QPoint(1, 1), QPoint()):  # Qt drops a move to where the last test left the pointer
            QTest.mouseMove(self.view.windowHandle(), pixel + offset)

    def press(self, place, button=LEFT, keys=PLAIN):
        QTest.mousePress(self.view.viewport(), button, keys, self.pixel(place))

    def move(self, place):
        QTest.mouseMove(self.view.viewport(), self.pixel(place))

    def release(self, place, button=LEFT, keys=PLAIN):
        QTest.mouseRelease(self.view.viewport(), button, keys, self.pixel(place))

    def click(self, place, keys=PLAIN):
        QTest.mouseClick(self.view.viewport(), LEFT, keys, self.pixel(place))

    def double_click(self, place):
        self.click(place)
        QTest.mouseDClick(self.view.viewport(), LEFT, PLAIN, self.pixel(place))
        self.release(place)

    def drag(self, start, end, keys=PLAIN):
        start, end = self.point(start), self.point(end)
        self.press(start, keys=keys)
        self.move(((start[0] + end[0]) / 2, (start[1] + end[1]) / 2))
        self.move(end)
        self.release(end, keys=keys)

    def key(self, keys):
        QTest.keySequence(QApplication.focusWidget(), QKeySequence(keys))

    def type(self, text):
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)

    def drop(self, data, place):
        """Qt's platform for tests cannot run a drag, so this sends the events that one would."""
        data, pixel = block_mime(data) if isinstance(data, str) else data, self.pixel(place)
        rest = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older Qt has no other form
            events = [QDragEnterEvent(pixel, *rest), QDragMoveEvent(pixel, *rest), QDropEvent(QPointF(pixel), *rest)]
        for event in events:
            QApplication.sendEvent(self.view.viewport(), event)
            if not event.isAccepted():
                return False
        return True

    def menu(self, place):
        pixel, viewport = self.pixel(place), self.view.viewport()
        QApplication.sendEvent(
            viewport, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, viewport.mapToGlobal(pixel))
        )
        return QApplication.activePopupWidget()

    def pick(self, menu, text):
        (action,) = [action for action in menu.actions() if action.text().replace("&", "") == text]
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())

    def check(self):
        """The scene has just the plant's blocks, streams and notes, each where a fresh drawing has it."""
        plant = with_positions(self.plant)
        items = self.scene.items()
        drawn = {item.key: item.figure for item in items if isinstance(item, FigureItem)}
        assert len(items) == len(drawn) + len(self.scene.port_items)
        assert all(item.pos().isNull() for item in items)
        for kind, names in (("block", plant.blocks), ("stream", plant.streams), ("note", range(len(plant.notes)))):
            assert {key.name for key in drawn if key.kind == kind} == set(map(str, names))
        for name, block in plant.blocks.items():
            figure = drawn["block", name]
            assert (figure.type, figure.position, figure.rotation) == (block.type, block.position, block.rotation)
        for name, stream in plant.streams.items():
            path = drawn["stream", name].path
            ports = [drawn["block", end.block].place.pin(end.port).point for end in (stream.source, stream.target)]
            assert [path[0], path[-1]] == ports
            assert all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(path))
        assert drawn == Diagram(plant, self.scene.diagram.readings).figures


@pytest.fixture
def canvas(show):
    """`canvas(document)` opens a canvas at actual size, and returns the hand on it."""

    def canvas(document):
        view = CanvasView(document)
        view.resize(1300, 800)
        show(view).setFocus()
        view.set_zoom(1.0)
        return Hand(view)

    yield canvas
    QApplication.clipboard().clear()


@pytest.fixture
def hand(canvas):
    """On `Feed`, joined to `Heater` by the stream `cold`, with a `Valve` and a `Mixer` that are joined to nothing."""
    plant = Flowsheet()
    feed = {"temperature": "20 °C", "pressure": "3 bar", "flow": "2 kmol/h", "composition": {"N2": 1}}
    plant.add("Feed", "fluid_point", feed, (0.0, 0.0))
    plant.add("Heater", "heater", {"outlet_temperature": "300 °C"}, (300.0, 0.0))
    plant.add("Valve", "valve", {"outlet_pressure": "1 bar"}, (500.0, 100.0))
    plant.add("Mixer", "mixer", {}, (200.0, 200.0))
    plant.connect("Feed.out", "Heater.in", "cold")
    return canvas(Document(plant))
