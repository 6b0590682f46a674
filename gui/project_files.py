"""New, Open, Save and Recover. None of them drops unsaved work without asking."""

import re
import time
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ..bank.errors import ZirconiaError
from ..engine.flowsheet import Flowsheet, load
from ..engine.gallery import example_path
from .autosave import Autosave, Copy, Origin, abandoned, modified_at
from .document import Document
from .settings import Settings
from .widgets import dialogs
from .widgets.inputs import commit_typing

_PROJECTS = "Zirconia projects (*.zflow)"


class ProjectFiles(QObject):
    saved = Signal()
    told = Signal(str)

    def __init__(self, document: Document, settings: Settings, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._settings, self._window = document, settings, window
        self._origin: Origin | None = None
        self.autosave = Autosave(document, lambda: self._origin, self)

    def name(self) -> str:
        path = self._document.path
        return path.name if path else self._document.plant.title or "Untitled"

    def suggestion(self, suffix: str) -> str:
        """A path to offer for the project, or for what is exported from it."""
        if self._document.path:
            return str(self._document.path.with_suffix(suffix))
        return ("-".join(re.findall(r"\w+", self._document.plant.title.lower())[:6]) or "plant") + suffix

    def new(self) -> None:
        if self.may_leave():
            self._show(Flowsheet(), None)

    def open(self, path: Path | None = None) -> None:
        path = path or dialogs.open_path(self._window, "Open project", f"{_PROJECTS};;All files (*)")
        if path is None:
            return
        path = path.absolute()
        if (plant := self._read(path)) is None:
            if not modified_at(path):
                self._settings.forget_recent(path)
            return
        commit_typing()
        if not self._document.undo_stack.isClean():  # read again after the question, which may save to this very file
            plant = self._read(path) if self.may_leave() else None
        if plant is not None:
            self._settings.add_recent(path)
            self._show(plant, Origin.of(path))

    def open_example(self, name: str) -> None:
        """As an untitled copy, so that Save cannot write into the installation."""
        if self.may_leave() and (plant := self._read(example_path(name))) is not None:
            self._show(plant, None)

    def save(self) -> bool:
        commit_typing()
        path = self._document.path
        if path is None:
            return self.save_as()
        if self._origin and self._origin.has_changed():
            question = f"{path.name} has been changed by another program or window since it was opened here."
            answer = dialogs.ask(self._window, "The file has changed", question, ("Save as…", "Overwrite", "Cancel"))
            if answer != "Overwrite":
                return answer == "Save as…" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        commit_typing()
        path = dialogs.save_path(self._window, "Save project", self.suggestion(".zflow"), _PROJECTS)
        return path is not None and self._write(path.absolute())

    def may_leave(self) -> bool:
        """Whether the open plant is saved, or the user gives it up."""
        commit_typing()
        if self._document.undo_stack.isClean():
            return True
        question = f"Save the changes to “{self.name()}”?"
        answer = dialogs.ask(self._window, "Unsaved changes", question, ("Save", "Discard", "Cancel"))
        return answer == "Discard" or (answer == "Save" and self.save())

    def offer_recovery(self) -> bool:
        """Ask about each plant that a crash left, until one is recovered. Returns whether there were any."""
        found = recovered = False
        for copy in abandoned(self.autosave.copy):
            if recovered:
                self.told.emit("There is more unsaved work. Save this plant, then use File > Recover Unsaved Work.")
                break
            found, recovered = True, self._offer(copy)
        return found

    def _offer(self, copy: Copy) -> bool:
        origin = copy.origin()
        when = time.strftime("%d %B at %H:%M", time.localtime(modified_at(copy.path)))
        try:
            plant = load(copy.path)
        except ZirconiaError as error:
            question = f"Unsaved work from {when} was found, but cannot be read.\n\n{error}"
            if dialogs.ask(self._window, "Recover unsaved work", question, ("Keep", "Delete", "Cancel")) == "Delete":
                copy.delete()
            return False
        name = origin.path.name if origin else plant.title or "Untitled"
        question = f"Zirconia did not close normally. Recover the unsaved changes to “{name}” from {when}?"
        answer = dialogs.ask(self._window, "Recover unsaved work", question, ("Recover", "Delete", "Not now"))
        if answer == "Delete":
            copy.delete()
        if answer != "Recover" or not self.may_leave():
            return False
        self._show(plant, origin)
        self._document.undo_stack.resetClean()
        if self.autosave.write_now():
            copy.delete()
        return True

    def _read(self, path: Path) -> Flowsheet | None:
        try:
            return load(path)
        except ZirconiaError as error:
            dialogs.show_error(self._window, "The project was not opened", str(error))
            return None

    def _show(self, plant: Flowsheet, origin: Origin | None) -> None:
        self._origin = origin
        self._document.open(plant, origin.path if origin else None)

    def _write(self, path: Path) -> bool:
        try:
            self._document.plant.save(path)
        except ZirconiaError as error:
            question = f"{error}\n\nThe plant is still open, and any old file is unchanged."
            answer = dialogs.ask(self._window, "The project was not saved", question, ("Save as…", "Cancel"))
            return answer == "Save as…" and self.save_as()
        self._document.path, self._origin = path, Origin.of(path)
        self._document.undo_stack.setClean()
        self._settings.add_recent(path)
        self.saved.emit()
        return True
