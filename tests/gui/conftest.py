"""Fixtures for driving the editor. With pytest-qt, an exception in a slot fails the test."""

import gc
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from zirconia.engine import load
from zirconia.gui.document import Document
from zirconia.gui.theme import apply_theme
from zirconia.gui.widgets import dialogs
from zirconia.gui.widgets.tasks import stop_all

DATA = Path(__file__).parents[1] / "data"


class Answers:
    """Stands in for the user at modal dialogs: queue `paths` and `replies`, and read `errors` and `questions`."""

    def __init__(self):
        self.paths, self.replies, self.errors, self.questions = [], [], [], []

    def path(self, *_):
        return Path(self.paths.pop(0)) if self.paths else None

    def ask(self, parent, title, question, choices):
        self.questions.append(question)
        reply = self.replies.pop(0) if self.replies else "Discard" if "Discard" in choices else choices[-1]
        assert reply in choices
        return reply


@pytest.fixture(autouse=True)
def answers(qapp, monkeypatch):
    apply_theme("light")
    given = Answers()
    monkeypatch.setattr(dialogs, "open_path", given.path)
    monkeypatch.setattr(dialogs, "save_path", given.path)
    monkeypatch.setattr(dialogs, "ask", given.ask)
    monkeypatch.setattr(dialogs, "show_error", lambda parent, title, message: given.errors.append(message))
    yield given
    stop_all(60)
    gc.enable()


@pytest.fixture
def show(qtbot):
    """`show(widget)` puts it on the screen with the focus, closes it after the test, and returns it."""

    def show(widget):
        qtbot.addWidget(widget)
        widget.show()
        qtbot.waitExposed(widget)
        widget.activateWindow()
        QApplication.processEvents()
        return widget

    return show


@pytest.fixture
def type_into(qtbot):
    """`type_into(field, "800 °C")` replaces a field's text key by key, then presses Enter (or `end`)."""

    def type_into(field, text, end=Qt.Key.Key_Return):
        field = field.focusProxy() or field
        field.setFocus()
        qtbot.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        qtbot.keyClick(field, Qt.Key.Key_Backspace)
        for letter in text:
            if letter.isascii():
                qtbot.keyClicks(field, letter)
            else:  # QTest knows only ASCII
                QApplication.sendEvent(
                    field, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, letter)
                )
        if end:
            qtbot.keyClick(field, end)

    return type_into


@pytest.fixture
def choose(qtbot):
    """`choose(box, "Duty")` opens a combo box and picks the entry with the arrow keys."""

    def choose(box, text):
        assert box.findText(text) >= 0, f"{text} is not offered"
        box.showPopup()
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * box.findText(text), Qt.Key.Key_Return):
            qtbot.keyClick(box.view(), key)

    return choose


@pytest.fixture
def open_window(qtbot, answers):
    """`open_window(path)` gives a main window, of the smallest size that we promise, as the command opens it."""
    from zirconia.gui.window import MainWindow

    windows = []

    def open_window(path=None):
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 700)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        if path:
            window.files.open(Path(path))
        return window

    yield open_window
    for window in windows:
        answers.replies.clear()
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def settle(qtbot):
    """`settle(window)` waits for the solve to end, and returns the current result."""

    def settle(window):
        qtbot.waitUntil(lambda: not window.solving.busy, timeout=180_000)
        return window.document.current_result

    return settle


@pytest.fixture
def document():
    """An empty project."""
    return Document()


@pytest.fixture
def solved_document():
    """The anode-recycle reference plant, with its result."""
    document = Document(load(DATA / "anode-recycle-plant.zflow"))
    document.set_result(document.plant.solve(), document.plant)
    return document
