"""The modal questions. Call them through the module (`dialogs.save_path(...)`), so that a test can answer."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from .labels import sentence

_folder = ""  # where the last file was chosen


def open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    """`filters` is as Qt has it: `Tables (*.csv *.txt);;All files (*)`."""
    dialog = QFileDialog(parent, title, _folder, filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def save_path(parent: QWidget, title: str, name: str, filters: str) -> Path | None:
    """`name` is the suggestion. A name with none of the filters' extensions gets that of the chosen filter."""
    dialog = QFileDialog(parent, title, _folder, filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def follow(chosen: str) -> None:
        dialog.setDefaultSuffix(chosen.partition("*.")[2].replace(")", " ").partition(" ")[0])

    follow(filters)
    dialog.filterSelected.connect(follow)
    dialog.selectFile(name)
    path, known = _chosen(dialog), re.findall(r"\*(\.\w+)", filters)
    if path is None or path.suffix.lower() in known or not dialog.defaultSuffix() or "(*)" in filters:
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")  # Qt takes the end of "0.75 V" for an extension
    question = f"{path.name} already exists. Replace it?"
    return path if not path.exists() or ask(parent, title, question, ("Replace", "Cancel")) == "Replace" else None


def _chosen(dialog: QFileDialog) -> Path | None:
    global _folder
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        _folder = str(path.parent)
    return path


def show_error(parent: QWidget, title: str, message: str) -> None:
    _box(parent, QMessageBox.Icon.Warning, title, sentence(message)).exec()


def ask(parent: QWidget, title: str, question: str, answers: Sequence[str]) -> str:
    """The answer chosen. The first is the default, and Escape gives the last."""
    box = _box(parent, QMessageBox.Icon.Question, title, question)
    role = QMessageBox.ButtonRole
    roles = [role.AcceptRole, *[role.DestructiveRole] * (len(answers) - 2), role.RejectRole]
    buttons = [box.addButton(answer, each) for answer, each in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    chosen = [answers[-1]]
    box.buttonClicked.connect(lambda button: chosen.append(button.text()))
    box.exec()
    return chosen[-1]


def _box(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box
