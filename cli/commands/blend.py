"""Estimate the properties of a liquid mixture of known composition.

Example: zirconia blend benzene=0.4 toluene=0.6 --temperature "300 K" --solute benzene
"""

import argparse

from ...bank.errors import ZirconiaError, shown
from ...bank.estimation.liquid_mixture import COMPONENT_INPUTS, liquid_mixture
from ...bank.quantities import format_quantity
from ..estimation import add_temperature, pairs
from ..output import SOLVED, add_output_options, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("composition", nargs="+", metavar="COMPONENT=X", help="mole fractions that add up to 1")
    add_temperature(parser)
    parser.add_argument(
        "--known",
        nargs="+",
        action="extend",
        metavar="COMPONENT.PROPERTY=VALUE",
        help=f"a component's own value, in place of the bank's: {', '.join(COMPONENT_INPUTS)}",
    )
    parser.add_argument("--kij", default=0.0, help="for the critical temperature, of every unlike pair (default: 0)")
    parser.add_argument("--boiling-point", metavar="T", help="the mixture's, for its surface tension")
    parser.add_argument("--solute", metavar="NAME", help="for the diffusivity")
    parser.add_argument("--solvent", metavar="NAME", help="(default: the largest other component)")
    parser.add_argument("--components", action="store_true", help="also show each component's values and sources")
    parser.add_argument("--per-mass", action="store_true", help="show the heat capacity per kilogram")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    known: dict[str, dict[str, str]] = {}
    for path, value in (pairs("--known", arguments.known) or {}).items():
        component, dot, name = path.rpartition(".")
        if not dot:
            raise ZirconiaError(f"--known: expected COMPONENT.PROPERTY, not {shown(path)}.")
        known.setdefault(component, {})[name] = value
    options = {name: getattr(arguments, name) for name in ("temperature", "kij", "boiling_point", "solute", "solvent")}
    result = liquid_mixture(pairs("composition", arguments.composition) or {}, known=known, **options)
    if not arguments.json:
        print(f"Liquid at {format_quantity(result.temperature, 'temperature', arguments.units)}.\n")
    tables = [result.table(arguments.per_mass), *([result.component_table()] if arguments.components else [])]
    show(arguments, result.to_dict(), tables, result.warnings)
    return SOLVED
