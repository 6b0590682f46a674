"""What the estimation subcommands share: an option for each value that the user may know."""

import argparse
from collections.abc import Iterable
from typing import Any

from ..bank.errors import ZirconiaError, shown
from ..bank.estimation.keeping import Keepable
from ..bank.estimation.worksheet import PROPERTIES, lower
from ..bank.quantities import unit_of
from .output import tell


def add_known(parser: argparse.ArgumentParser, names: Iterable[str], title: str = "values that you know") -> None:
    group = parser.add_argument_group(title, 'A bare number is SI. Text carries its unit, as in "200 degC".')
    for name in names:
        unit = unit_of(PROPERTIES[name].quantity, "SI")
        text = lower(name).replace("°", "deg") + (f", {unit}" if unit else "")
        group.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=text)


def known_from(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def add_temperature(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--temperature", "-T", default="298.15 K", metavar="T", help="of the liquid (default: 298.15 K)"
    )


def pairs(option: str, words: list[str] | None) -> dict[str, str] | None:
    """From words such as `C=86 H=14`."""
    found: dict[str, str] = {}
    for word in words or ():
        name, equals, value = (part.strip() for part in word.rpartition("="))
        if not equals or not name:
            raise ZirconiaError(f"{option}: expected NAME=VALUE, not {shown(word)}.")
        if name in found:
            raise ZirconiaError(f"{option}: {shown(name)} is listed twice.")
        found[name] = value
    return found or None


def add_to_bank(result: Keepable, name: str | None) -> None:
    if name is not None:
        tell(" ".join([f"{name.strip()} is now in your bank.", *result.add_to_bank(name)]))
