"""Keeps a copy of unsaved work, and finds the copies that a crash left behind.

Each editor writes `NAME.zflow`, an ordinary project file, and `NAME.origin`, which names the file that it belongs to.
It holds `NAME.lock` for as long as it lives, so a copy whose lock can be taken has no editor.
"""

import contextlib
import hashlib
import json
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from ..bank.errors import ZirconiaError
from ..bank.files import read_text, user_folder, write_atomically
from ..engine.flowsheet import Flowsheet
from .document import Document
from .widgets.tasks import TaskRunner

_DELAY_MS = 500
_RETRY_MS = 10_000
_ORIGIN_FORMAT = {"format": "zirconia-autosave", "version": 1}


class Origin(NamedTuple):
    """A project's file, and a digest of what it held when the editor last read or wrote it."""

    path: Path
    digest: str

    @staticmethod
    def of(path: Path) -> "Origin":
        try:
            with path.open("rb") as file:
                return Origin(path, hashlib.file_digest(file, "sha256").hexdigest())
        except (OSError, ValueError):
            return Origin(path, "")

    def has_changed(self) -> bool:
        """By content, since file times are coarse on some disks and are touched by programs that synchronise them."""
        return Origin.of(self.path).digest not in ("", self.digest)


class Copy:
    """One editor's autosave."""

    def __init__(self, path: Path) -> None:
        self.path, self._origin = path, path.with_suffix(".origin")
        self._lock = QLockFile(str(path.with_suffix(".lock")))

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def origin(self) -> Origin | None:
        """None for an untitled plant, and for a record that cannot be read: the plant is then recovered untitled."""
        try:
            data = json.loads(read_text(self._origin))
            known = data.items() >= _ORIGIN_FORMAT.items()
            return Origin(Path(data["path"]), data["sha256"]) if known else None
        except (ZirconiaError, ValueError, AttributeError, KeyError, TypeError, RecursionError):
            return None

    def write(self, plant: Flowsheet, origin: Origin | None) -> None:
        file = {"path": str(origin.path), "sha256": origin.digest} if origin else {}
        write_atomically(self._origin, json.dumps(_ORIGIN_FORMAT | file) + "\n")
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


def abandoned(own: Copy) -> Iterator[Copy]:
    """The copies of editors that have died, newest first. Each is claimed until the next is asked for."""
    paths = {path.with_suffix(".zflow") for kind in ("*.zflow", "*.lock") for path in _folder().glob(kind)}
    for path in sorted(paths - {own.path}, key=modified_at, reverse=True):
        copy = Copy(path)
        if copy.claim():
            try:
                if path.exists():
                    yield copy
            finally:
                copy.release()


class Autosave(QObject):
    problem_changed = Signal(str)  # why the last copy was not written, or nothing once all is well again

    def __init__(self, document: Document, origin: Callable[[], Origin | None], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._origin = document, origin
        self.copy = Copy(_folder() / f"{secrets.token_hex(8)}.zflow")
        self._runner = TaskRunner(self)  # a slow disk must not stall the window
        self._runner.finished.connect(self._written)
        self._runner.failed.connect(self._failed)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        for timer in (self._timer, self._retry):
            timer.timeout.connect(self._write_in_background)
        self._closed = False
        document.history_changed.connect(self._follow)

    def write_now(self) -> bool:
        """Returns whether the work is now on disk."""
        self._runner.stop()
        if self._document.undo_stack.isClean():
            return True
        try:
            self._prepare()
            self.copy.write(self._document.plant, self._origin())
        except ZirconiaError as error:
            self._failed(str(error))
            return False
        self._written()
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
        self._written()

    def _written(self) -> None:
        self._retry.stop()
        self.problem_changed.emit("")

    def _failed(self, message: str) -> None:
        self._retry.start()
        self.problem_changed.emit(message)

    def _prepare(self) -> None:
        with contextlib.suppress(OSError):
            self.copy.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.copy.claim():
            raise ZirconiaError(f"{self.copy.path.parent}: cannot be written.")

    def _write_in_background(self) -> None:
        copy, plant, origin = self.copy, self._document.plant, self._origin()
        try:
            self._prepare()
        except ZirconiaError as error:
            self._failed(str(error))
        else:
            self._runner.start(lambda task: copy.write(plant, origin))
