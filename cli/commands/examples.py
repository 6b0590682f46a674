"""List the example plants, or copy one to a file."""

import argparse
from pathlib import Path

from ...bank.display import Column, Table
from ...bank.errors import ZirconiaError
from ...bank.files import write_atomically
from ...engine.gallery import example_path, examples
from ..output import SOLVED, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the example to copy")
    parser.add_argument("out", nargs="?", default=".", metavar="OUT", help="a file or folder (default: here)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(units="SI")


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        title = "Copy one here with `zirconia examples NAME`."
        show(arguments, examples(), [Table(title, [Column("Name"), Column("Plant")], list(examples().items()))])
        return SOLVED
    source, target = example_path(arguments.name), Path(arguments.out)
    target = target / source.name if target.is_dir() else target
    if target.exists():
        raise ZirconiaError(f"{target} exists already. Give another name for the copy.")
    write_atomically(target, source.read_bytes())
    show(arguments, {"file": str(target)}, [Table("", [Column("Written")], [[str(target)]])])
    return SOLVED
