"""Whatever happens, the user's plant is not lost."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from zirconia.engine import load
from zirconia.gui.exception_report import ExceptionReport
from zirconia.gui.tools import Tool
from zirconia.gui.widgets.dialogs import ask, save_path

CONTROL = Qt.KeyboardModifier.ControlModifier

# The real command, with a user who types one value and then says so.
EDITOR = """
import sys
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from zirconia.cli import main
from zirconia.gui.window import MainWindow

begin = MainWindow.begin

def begin_and_edit(window, path):
    begin(window, path)
    window.workspace.show_block("Stack", "cell_voltage")
    QTest.keyClicks(window.focusWidget(), "0.66\\r0.5")
    print("typing", flush=True)

MainWindow.begin = begin_and_edit
main(sys.argv[1:])
"""


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(Path(__file__).parents[1] / "data" / "anode-recycle-plant.zflow", tmp_path / "plänt.zflow"))


@pytest.fixture
def edited(open_window, path):
    window = open_window(path)
    window.set_live(False)
    with window.document.edit("edit") as plant:
        plant.set("Stack.cell_voltage", "0.7 V")
    return window


def copies(user_folder):
    return list(user_folder.glob("autosave/*.zflow"))


def abandon(window):
    """Leave the autosave as a crash would."""
    assert window.files.autosave.write_now()
    window.files.autosave.copy.release()
    return window.files.autosave.copy.path


def test_an_editor_killed_mid_edit_gives_its_plant_back(qtbot, open_window, answers, path, user_folder):
    original = path.read_bytes()
    with subprocess.Popen([sys.executable, "-c", EDITOR, str(path)], stdout=subprocess.PIPE, text=True) as editor:
        try:
            assert editor.stdout.readline() == "typing\n"
            qtbot.waitUntil(lambda: bool(copies(user_folder)), timeout=60_000)
            window = open_window()
            os.utime(copies(user_folder)[0].with_suffix(".lock"), (1e9, 1e9))
            assert not window.files.offer_recovery(), "the work of a living editor is not offered"
        finally:
            editor.kill()
    answers.replies.append("Recover")
    window.begin()
    assert window.document.plant.get("Stack.cell_voltage") == "0.66 V"
    assert window.document.path == path and window.isWindowModified() and path.read_bytes() == original
    assert copies(user_folder) == [window.files.autosave.copy.path]
    qtbot.keyClick(window, Qt.Key.Key_S, CONTROL)
    assert load(path).get("Stack.cell_voltage") == "0.66 V" and not copies(user_folder)


def test_two_editors_keep_their_own_copies(qtbot, edited, open_window, user_folder):
    other = open_window()
    with other.document.edit("edit") as plant:
        plant.add("Valve", "valve")
    qtbot.waitUntil(lambda: len(copies(user_folder)) == 2)
    other.close()
    assert [load(copy).get("Stack.cell_voltage") for copy in copies(user_folder)] == ["0.7 V"]


def test_the_work_of_two_crashed_editors_is_recovered_in_turn(edited, open_window, answers):
    other = open_window()
    with other.document.edit("edit") as plant:
        plant.add("Valve", "valve")
    os.utime(abandon(edited), (1e9, 1e9))
    abandon(other)
    window = open_window()
    answers.replies += ["Recover"]
    window.files.offer_recovery()
    assert list(window.document.plant.blocks) == ["Valve"]
    assert "more unsaved work" in window.workspace.canvas.toast.text()
    answers.replies += ["Recover", "Discard"]
    window.commands.actions["recover"].trigger()
    assert window.document.plant == edited.document.plant


def test_recovery_can_be_put_off_or_declined(edited, open_window, answers):
    copy, window = abandon(edited), open_window()
    answers.replies += ["Not now", "Delete"]
    assert window.files.offer_recovery() and copy.exists()
    assert window.files.offer_recovery() and not copy.exists()


@pytest.mark.parametrize("before_the_crash", [False, True])
def test_recovered_work_does_not_take_the_place_of_someone_elses(edited, open_window, answers, path, before_the_crash):
    theirs = path.read_text().replace("0.75 V", "0.77 V")
    for step in (lambda: abandon(edited), lambda: path.write_text(theirs))[:: -1 if before_the_crash else 1]:
        step()
    answers.replies.append("Recover")
    window = open_window()
    window.files.offer_recovery()
    assert window.document.plant.get("Stack.cell_voltage") == "0.7 V"
    assert not window.files.save() and "changed by another" in answers.questions[-1] and path.read_text() == theirs


@pytest.mark.parametrize("record", [None, "", "[]", '{"format": "zirconia-autosave", "version": 2, "path": "a"}'])
def test_a_copy_is_recovered_with_a_stored_origin_or_a_damaged_one(edited, open_window, answers, record):
    stored = (Path(__file__).parents[1] / "data" / "autosave-1.origin").read_text()
    abandon(edited).with_suffix(".origin").write_text(stored if record is None else record)
    answers.replies.append("Recover")
    window = open_window()
    window.files.offer_recovery()
    assert window.document.plant == edited.document.plant
    assert window.document.path == (Path("/plants/rig.zflow") if record is None else None)


def test_a_copy_that_cannot_be_read_is_kept(edited, open_window, answers):
    copy = abandon(edited)
    copy.write_text('{"format": "zirconia-flowsheet", "version": 99}')
    open_window().files.offer_recovery()
    assert "newer" in answers.questions[0] and copy.exists()


def test_a_failing_autosave_is_reported(qtbot, edited, user_folder):
    (user_folder / "autosave").write_text("a file in the folder's place")
    qtbot.waitUntil(edited.autosave_warning.isVisible)
    edited.tell("Something else")
    assert edited.autosave_warning.isVisible()
    (user_folder / "autosave").unlink()
    with edited.document.edit("edit") as plant:
        plant.title = "Rig"
    qtbot.waitUntil(edited.autosave_warning.isHidden, timeout=60_000)
    assert load(copies(user_folder)[0]).title == "Rig"


@pytest.mark.parametrize(("reply", "closes", "saved"), [("Cancel", 0, 0), ("Discard", 1, 0), ("Save", 1, 1)])
def test_closing_with_changes_asks(edited, answers, path, user_folder, reply, closes, saved):
    edited.files.autosave.write_now()
    answers.replies.append(reply)
    assert edited.close() == closes
    assert (load(path).get("Stack.cell_voltage") == "0.7 V") == saved
    assert len(copies(user_folder)) == 1 - closes


def test_a_half_typed_value_counts_as_a_change(open_window, answers, path, type_into):
    window = open_window(path)
    window.workspace.show_block("Stack", "cell_voltage")
    type_into(window.focusWidget(), "0.69", end=None)
    answers.replies.append("Save")
    assert window.close() and load(path).get("Stack.cell_voltage") == "0.69 V"


@pytest.mark.parametrize(("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_full_or_read_only_disk_leaves_the_file_whole_and_the_plant_open(
    edited, answers, path, monkeypatch, call, code
):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    original = path.read_bytes()
    monkeypatch.setattr(os, call, fail)
    answers.replies.append("Save")
    assert not edited.close() and edited.isWindowModified()
    assert os.strerror(code) in answers.questions[-1]
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == original


def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(edited, answers, path):
    before = path.stat()
    path.write_text("theirs")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # as on a disk with a coarse clock
    assert not edited.files.save() and path.read_text() == "theirs"
    answers.replies.append("Overwrite")
    assert edited.files.save() and load(path) == edited.document.plant


def test_a_newer_file_is_refused_and_nothing_is_touched(edited, answers, tmp_path):
    newer, text, plant = (
        tmp_path / "newer.zflow",
        '{"format": "zirconia-flowsheet", "version": 99}',
        edited.document.plant,
    )
    newer.write_text(text)
    edited.files.open(newer)
    assert "newer Zirconia" in answers.errors[0] and not answers.questions
    assert newer.read_text() == text and edited.document.plant is plant


def test_an_unfinished_plant_reopens_as_it_was(open_window, answers, tmp_path):
    window = open_window()
    with window.document.edit("edit") as plant:
        plant.add("Heater", "heater", position=(20.0, 40.0))
        plant.add("Feed", "fluid_point", {"pressure": "1,1 bar"}, (-100.0, 40.0))
    answers.paths.append(tmp_path / "half.zflow")
    assert window.files.save()
    assert open_window(tmp_path / "half.zflow").document.plant == window.document.plant


def test_an_unexpected_exception_shows_a_report_and_protects_the_work(qtbot, edited, user_folder, monkeypatch):
    report = ExceptionReport(edited, edited.files.autosave.write_now)
    monkeypatch.setattr(sys, "excepthook", report.hook)
    QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(report.isVisible)
    assert "ZeroDivisionError" in report.details.toPlainText()
    assert edited.isVisible() and len(copies(user_folder)) == 1


@pytest.mark.parametrize(("key", "answer"), [(Qt.Key.Key_Return, "Save"), (Qt.Key.Key_Escape, "Cancel")])
def test_no_key_answers_a_question_by_discarding(qtbot, key, answer):
    QTimer.singleShot(0, lambda: qtbot.keyClick(QApplication.activeModalWidget(), key))
    assert ask(None, "Unsaved changes", "Save?", ("Save", "Discard", "Cancel")) == answer


def test_a_file_that_was_only_touched_is_saved_without_a_question(edited, answers, path):
    os.utime(path, (2e9, 2e9))
    assert edited.files.save() and not answers.questions


def test_a_save_that_fails_offers_another_place(edited, answers, path, tmp_path):
    answers.paths += [tmp_path / "no folder" / "a.zflow", tmp_path / "b.zflow"]
    answers.replies.append("Save as…")
    assert edited.files.save_as() and load(tmp_path / "b.zflow") == edited.document.plant


@pytest.mark.parametrize("by", ["key", "toolbar", "closing"])
def test_a_half_typed_note_is_saved(qtbot, edited, answers, path, by):
    edited.workspace.canvas.setFocus()
    qtbot.keyClick(edited.workspace.canvas, Qt.Key.Key_T, CONTROL)
    qtbot.keyClicks(edited.focusWidget(), "Ask about the blower")
    if by == "key":
        qtbot.keyClick(edited.focusWidget(), Qt.Key.Key_S, CONTROL)
    elif by == "toolbar":
        button = edited.commands.toolbar.widgetForAction(edited.commands.actions["save"])
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    else:
        answers.replies.append("Save")
        assert edited.close()
    assert [note.text for note in load(path).notes] == ["Ask about the blower"]


def test_a_half_typed_amount_is_saved(qtbot, edited, path):
    edited.workspace.show_block("Air", "composition")
    qtbot.keyClicks(edited.focusWidget(), "argon\r")
    qtbot.keyClicks(edited.focusWidget(), "0.009")
    qtbot.keyClick(edited.focusWidget(), Qt.Key.Key_S, CONTROL)
    assert load(path).get("Air.composition.Ar") == 0.009


def test_a_half_typed_value_survives_a_change_of_units_and_is_what_the_undo_button_takes(edited, type_into):
    edited.workspace.show_block("Air", "temperature")
    type_into(edited.focusWidget(), "40", end=None)
    edited.commands.actions["US"].trigger()
    assert edited.document.plant.get("Air.temperature") in ("40 °C", "40 degC")
    edited.workspace.show_block("Air", "temperature")
    type_into(edited.focusWidget(), "90", end=None)
    edited.commands.actions["undo"].trigger()
    assert edited.document.plant.get("Air.temperature") in ("40 °C", "40 degC")
    edited.commands.actions["redo"].trigger()
    assert edited.document.plant.get("Air.temperature") == "90 °F"


def test_what_a_tool_puts_into_the_project_as_it_closes_is_not_lost(open_window, answers, path):
    class Form(QWidget):
        def closeEvent(self, event):
            with window.document.edit("keep the form") as plant:
                plant.title = "From the form"

    window = open_window(path)
    window.side_windows.open_tool(Tool("Studies", "Form", lambda *_: Form()))
    answers.replies.append("Save")
    assert window.close() and load(path).title == "From the form"


@pytest.mark.parametrize(("typed", "name"), [("a", "a.svg"), ("a.png", "a.png"), ("at 0.75 V", "at 0.75 V.svg")])
def test_a_name_typed_in_the_save_dialog_gets_its_extension(qtbot, tmp_path, typed, name):
    def answer():
        field = QApplication.activeModalWidget().focusWidget()
        field.selectAll()
        qtbot.keyClicks(field, f"{typed}\r")

    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QTimer.singleShot(0, answer)
    assert save_path(None, "Export", str(tmp_path / "plant"), "SVG (*.svg);;PNG (*.png)") == tmp_path / name
