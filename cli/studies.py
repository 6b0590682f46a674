"""What `sweep` and `optimise` share."""

import argparse
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from ..bank.errors import ZirconiaError, shown
from ..engine import load
from ..engine.reports.sheets import sheet_format
from ..engine.studies.stored import Entry, save_study
from .output import add_output_options, tell
from .plants import add_plant_arguments


def add_study_arguments(parser: argparse.ArgumentParser, kind: str) -> None:
    add_plant_arguments(parser)
    parser.add_argument("name", nargs="?", metavar="NAME", help=f"a saved {kind} (default: the only one)")
    parser.add_argument("--save", metavar="NAME", help=f"keep this {kind} in the project file, under a name")
    parser.add_argument("--out", metavar="FILE", help="write the cases to a .csv or .xlsx file")
    parser.add_argument("--workers", type=int, metavar="N", help="processes to use (default: one for each core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the cases on this Dask cluster")
    add_output_options(parser)


def assignments(words: Iterable[str] | None, form: str) -> dict[str, str]:
    """`PATH=TEXT` words, by path."""
    found: dict[str, str] = {}
    for word in words or ():
        path, _, text = (part.strip() for part in word.rpartition("="))
        if not path or not text:
            raise ZirconiaError(f"--vary: expected {form}, not {shown(word)}.")
        if path in found:
            raise ZirconiaError(f"--vary: {path} is varied twice.")
        found[path] = text
    return found


def prepare(arguments: argparse.Namespace, entry: Entry) -> None:
    """Refuse a bad --out before the long part, and do --save. The file does not take on the --set changes."""
    if arguments.out:
        sheet_format(arguments.out)
        if not Path(arguments.out).absolute().parent.is_dir():
            raise ZirconiaError(f"{arguments.out}: there is no such folder.")
    if arguments.save is not None:
        plant = load(arguments.file)
        save_study(plant, entry | {"name": arguments.save})
        plant.save(arguments.file)
        tell(f"Saved {arguments.save!r} in {arguments.file}.")


class ProgressLine:
    """A bar on standard error, if that is a terminal."""

    def __init__(self) -> None:
        self._shown = time.monotonic() if sys.stderr.isatty() else float("inf")
        self._width = 0

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() > self._shown + 0.2:
            line = f"[{'#' * (30 * done // total):<30}] {done} of {total}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._shown, self._width = time.monotonic(), len(line)

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
