"""A sweep's answers on disk as they come, one line of JSON each, so that an interrupted sweep can go on."""

import contextlib
import hashlib
import json
import math
import time
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

from ...bank.errors import ZirconiaError
from ...bank.files import FilePath, user_folder
from .cases import Answer, Job, Task

FORMAT = "zirconia-sweep-checkpoint"
VERSION = 1
_KEPT_SECONDS = 30 * 86400


def _checksum(answer: Sequence[Any]) -> int:
    return zlib.crc32(json.dumps(answer).encode())


class Checkpoint:
    """With no `path` it is the user folder's own: a convenience that goes when the sweep ends, and may fail quietly."""

    def __init__(self, path: FilePath | None, job: Job, tasks: Sequence[Task]) -> None:
        self._sweep = hashlib.sha256(json.dumps([job, [task.values for task in tasks]]).encode()).hexdigest()
        self._own, self._count, self._width = path is None, len(tasks), len(job.outputs)
        self._path = user_folder() / "sweeps" / f"{self._sweep[:24]}.jsonl" if path is None else Path(path)
        self._file: BinaryIO | None = None

    def _check_head(self, line: bytes) -> None:
        head: Any = None
        with contextlib.suppress(ValueError, RecursionError):
            head = json.loads(line)
        if not isinstance(head, dict) or head.get("format") != FORMAT:
            raise ZirconiaError(f"{self._path} is not a sweep's checkpoint. Give another name.")
        if head.get("version") != VERSION:
            raise ZirconiaError(f"{self._path} is from a newer Zirconia. Upgrade, or give another name.")
        if head.get("sweep") != self._sweep:
            raise ZirconiaError(f"{self._path} is of another plant, sweep or version. Delete it, or give another name.")

    def _answer(self, line: bytes) -> Answer | None:
        """None for a line that was cut short or damaged: that case is solved again."""
        with contextlib.suppress(ValueError, TypeError, OverflowError, RecursionError):
            *answer, check = json.loads(line)
            if check != _checksum(answer):
                return None
            number, outputs, error, warnings = answer
            outputs = tuple(None if x is None else float(x) for x in outputs)
            finite = all(x is None or math.isfinite(x) for x in outputs)
            if (
                type(number) is int
                and 0 <= number < self._count
                and len(outputs) == self._width * (not error)
                and finite
            ):
                return Answer(number, outputs, str(error) if error else None, tuple(map(str, warnings)))
        return None

    def open(self) -> list[Answer]:
        """The answers so far."""
        try:
            if self._own:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                for old in self._path.parent.glob("*.jsonl"):
                    if old != self._path and old.stat().st_mtime < time.time() - _KEPT_SECONDS:
                        old.unlink()
            answers, head = [], b""
            with contextlib.suppress(FileNotFoundError), open(self._path, "rb") as file:
                if head := file.readline(1000):
                    self._check_head(head)
                    answers = [answer for line in file if (answer := self._answer(line))]
            self._file = open(self._path, "ab", buffering=0)  # noqa: SIM115
            if not head:
                self._file.write(json.dumps({"format": FORMAT, "version": VERSION, "sweep": self._sweep}).encode())
            return answers
        except (OSError, ZirconiaError) as error:
            self._fail(error)
            return []

    def add(self, answer: Answer) -> None:
        try:
            if self._file:  # a new line first, in case the last was cut short
                self._file.write(b"\n" + json.dumps([*answer, _checksum(answer)]).encode())
        except OSError as error:
            self._fail(error)

    def close(self, finished: bool) -> None:
        if self._file:
            self._file.close()
            self._file = None
        if finished and self._own:
            with contextlib.suppress(OSError):
                self._path.unlink()

    def _fail(self, error: Exception) -> None:
        self.close(finished=isinstance(error, ZirconiaError))
        if self._own:
            return
        if isinstance(error, OSError):
            raise ZirconiaError(f"{self._path}: cannot keep a checkpoint there: {error.strerror or error}.") from error
        raise error
