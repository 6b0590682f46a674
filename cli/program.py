"""Picks the subcommand, or opens the editor, and turns every error into a message and an exit status."""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from ..bank.errors import ZirconiaError, unknown
from . import commands
from .editor import open_editor
from .output import NOT_SOLVED, REFUSED, tell


def _run(words: list[str]) -> int:
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    if words[:1] == ["--version"]:
        print(f"zirconia {version('zirconia')}")
        return 0
    if not words or not (words[0] in names or words[0].startswith("-")):
        if len(words) > 1 or (words and "." not in words[0] and not Path(words[0]).exists()):
            raise unknown("command", words[0], names)
        return open_editor(words[0] if words else None)
    parser = argparse.ArgumentParser(
        prog="zirconia",
        usage="zirconia [FILE] | zirconia COMMAND ... | zirconia --version",
        description="Simulate fuel-cell and hydrogen plants. With no command, the editor opens.",
        epilog="Exit status: 0 solved, 1 not solved, 2 input refused.",
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", prog="zirconia")
    for name in words[:1] if words[0] in names else names:  # importing just one keeps start-up short
        module = importlib.import_module(f"{commands.__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        subparser = subparsers.add_parser(name, help=summary, description=module.__doc__)
        subparser._negative_number_matcher = re.compile(r"-[\d.]")  # or it takes -7.6e4 and -40degC for options
        module.configure(subparser)
        subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    return int(arguments.run(arguments))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these words, or the process's own, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that lacks a name's letters
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except SystemExit as stop:  # argparse's
        return int(stop.code or 0)
    except ZirconiaError as error:
        tell(f"error: {error}")
        return REFUSED
    except KeyboardInterrupt:
        tell("interrupted.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if os.environ.get("ZIRCONIA_DEBUG"):
            raise
        tell(f"error: Zirconia failed ({type(error).__name__}: {error}). ZIRCONIA_DEBUG=1 shows where.")
    return NOT_SOLVED
