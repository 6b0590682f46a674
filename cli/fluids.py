"""The arguments that `props` and `saturation` share: a fluid, a range, and how a table is printed."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..bank.errors import ZirconiaError, located, shown
from ..bank.files import parse_json
from ..bank.fluid import BASES, DATUMS, Fluid, fluid_of
from ..bank.property_tables import Range, spaced
from ..bank.quantities import parse_quantity, split_quantity
from .output import SOLVED, add_output_options, show, tell

RANGE = ".."


def add_fluid_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "fluid", metavar="FLUID", nargs="+", help="a compound, a named mixture, or amounts such as CH4=0.9 C2H6=0.1"
    )
    parser.add_argument("--datum", default="formation", help=f"the zero of enthalpy and entropy: {', '.join(DATUMS)}")
    parser.add_argument("--basis", choices=BASES, default="mole", help="what the amounts count")
    parser.add_argument("--per", choices=BASES, help="give results per mole or per mass (default: as --basis)")
    parser.add_argument("--project", metavar="FILE", help="use this project's compounds, mixtures and kij")
    spacing = parser.add_mutually_exclusive_group()
    spacing.add_argument("--step", metavar="SIZE", help='the step of a range, such as "5 K"')
    spacing.add_argument("--points", type=int, default=11, metavar="N", help="or its number of points (default: 11)")
    add_output_options(parser)
    parser.add_argument("--csv", action="store_true", help="print CSV, in the tables' units")


def _composition(words: list[str]) -> Any:
    text = " ".join(words).strip()
    if text.startswith("{"):
        return parse_json(text)
    if "=" not in text:
        return text
    amounts = {}
    for entry in (part for word in words for part in re.split(r"(?<=[\d%])(?:\s*;|,(?=\D)|\s+(?!%))\s*", word)):
        name, equals, amount = (part.strip(" ,;") for part in entry.rpartition("="))
        if entry and not (equals and name):
            raise ZirconiaError(f"expected COMPOUND=AMOUNT, not {shown(entry)}. Quote a name that has spaces.")
        if name in amounts:
            raise ZirconiaError(f"{name} is listed twice.")
        if entry:
            amounts[name] = amount
    return amounts


def fluid_maker(arguments: argparse.Namespace) -> Callable[[str], Fluid]:
    """Gives the fluid under a model."""
    if arguments.json and arguments.csv:
        raise ZirconiaError("choose one of --json and --csv.")
    composition, own = _composition(arguments.fluid), {}
    if arguments.project:
        from ..engine import load
        from ..engine.chemistry import binaries_of, catalogue_of

        plant = load(arguments.project)
        own = {"catalogue": catalogue_of(plant), "binaries": partial(binaries_of, plant)}
    return partial(fluid_of, composition, datum=arguments.datum, basis=arguments.basis, **own)  # type: ignore[arg-type]


def per_of(arguments: argparse.Namespace) -> str:
    return str(arguments.per or arguments.basis)


def range_of(arguments: argparse.Namespace, name: str) -> list[float]:
    """The values of `--temperature` or `--pressure`. In `0..100 degC` the unit serves both ends."""
    with located(f"--{name}"):
        first, dots, last = getattr(arguments, name).partition(RANGE)
        if dots and not split_quantity(first)[1]:
            first = f"{first} {split_quantity(last)[1]}"
        start, stop = parse_quantity(first, name), parse_quantity(last if dots else first, name)
    with located("--step" if arguments.step else "--points"):
        step = parse_quantity(arguments.step, f"{name}_difference") if arguments.step else None
        return spaced(start, stop, step, arguments.points)


def show_range(arguments: argparse.Namespace, found: Range) -> int:
    per = per_of(arguments)
    if arguments.csv:
        print(found.table(per).to_csv(arguments.units), end="")
    else:
        show(arguments, found.to_dict(per), [found.table(per, numbered=True)])
    for number, note in enumerate(found.notes, start=1):
        tell(f"warning {number}: {note}")
    return SOLVED
