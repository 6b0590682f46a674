"""What the subcommands share: how they print, and their exit statuses."""

import argparse
import json
import sys
from collections.abc import Iterable
from typing import Any

from ..bank.display import Table
from ..bank.quantities import UNIT_SETS

SOLVED, NOT_SOLVED, REFUSED = 0, 1, 2


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def announce_compiling() -> None:
    """Call before the first calculation."""
    from ..bank.warmup import FIRST_RUN_NOTICE, kernels_are_cached

    if not kernels_are_cached():
        tell(FIRST_RUN_NOTICE)


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, in SI")
    parser.add_argument("--units", choices=UNIT_SETS, default="engineering", help="the tables' units")


def show(arguments: argparse.Namespace, data: Any, tables: Iterable[Table], warnings: Iterable[object] = ()) -> None:
    """Print `data` with --json, or else the tables. Warnings go to standard error."""
    if arguments.json:
        print(json.dumps(data, indent=2, allow_nan=False))
    else:
        print("\n\n".join(table.to_text(arguments.units) for table in tables if table.rows))
    for warning in warnings:
        tell(f"warning: {warning}")
