"""Keeps a copy of unsaved work, and finds the copies that a crash left behind.

Each editor writes `NAME.zflow`, an ordinary project file, and `NAME.origin`, the path that it belongs to. It holds
`NAME.lock` for as long as it lives, so a copy whose lock can be taken has no editor.
"""

import contextlib
import secrets
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from ..bank.errors import ZirconiaError
from ..bank.files import read_text, user_folder, write_atomically
from ..engine.flowsheet import Flowsheet
from .document import Document
from .widgets.tasks import TaskRunner

_DELAY_MS = 500


class Copy:
    """One editor's autosave."""

    def __init__(self, path: Path) -> None:
        self.path, self._origin = path, path.with_suffix(".origin")
        self._lock = QLockFile(str(path.with_suffix(".lock")))

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def origin(self) -> Path | None:
        try:
            return Path(text) if (text := read_text(self._origin)) else None
        except ZirconiaError:
            return None

    def write(self, plant: Flowsheet, origin: Path | None) -> None:
        write_atomically(self._origin, str(origin or "").encode(errors="replace"))
        plant.save(self.path)

    def delete(self) -> None:
        for path in (self.path, self._origin):
            with contextlib.suppress(OSError):
                path.unlink()


def _folder() -> Path:
    return user_folder() / "autosave"


def modified_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0


def abandoned() -> Iterator[Copy]:
    """The copies of editors that have died, newest first. Each is claimed until the next is asked for."""
    paths = {path.with_suffix(".zflow") for kind in ("*.zflow", "*.lock") for path in _folder().glob(kind)}
    for path in sorted(paths, key=modified_at, reverse=True):
        copy = Copy(path)
        if copy.claim():
            try:
                if path.exists():
                    yield copy
            finally:
                copy.release()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.copy = Copy(_folder() / f"{secrets.token_hex(8)}.zflow")
        self._runner = TaskRunner(self)  # a slow disk must not stall the window
        self._runner.failed.connect(self.failed)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write_in_background)
        self._closed = False
        document.history_changed.connect(self._follow)

    def write_now(self) -> bool:
        """Returns whether the work is now on disk."""
        self._runner.stop()
        if self._document.undo_stack.isClean():
            return True
        try:
            self._prepare()
            self.copy.write(self._document.plant, self._document.path)
        except ZirconiaError as error:
            self.failed.emit(str(error))
            return False
        return True

    def close(self) -> None:
        self._closed = True
        self._discard()
        self.copy.release()

    def _follow(self) -> None:
        if self._document.undo_stack.isClean():
            self._discard()
        elif not self._timer.isActive() and not self._closed:  # not restarted, or steady editing would put it off
            self._timer.start()

    def _discard(self) -> None:
        self._timer.stop()
        self._runner.stop()
        self.copy.delete()

    def _prepare(self) -> None:
        with contextlib.suppress(OSError):
            self.copy.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.copy.claim():
            raise ZirconiaError(f"{self.copy.path.parent}: cannot be written.")

    def _write_in_background(self) -> None:
        copy, plant, origin = self.copy, self._document.plant, self._document.path
        try:
            self._prepare()
        except ZirconiaError as error:
            self.failed.emit(str(error))
        else:
            self._runner.start(lambda task: copy.write(plant, origin))
