"""Estimate a liquid fuel's properties from its boiling point or its distillation curve.

Example: zirconia fraction --boiling-point "480 K" --specific-gravity 0.82 --analysis C=86 H=14
"""

import argparse

from ...bank.errors import ZirconiaError
from ...bank.estimation.distillation import CURVE_KINDS, WideCut, wide_cut
from ...bank.estimation.fractions import INPUTS, METHODS, Fraction, fraction
from ...bank.quantities import format_quantity
from ..estimation import add_known, add_temperature, add_to_bank, known_from, pairs
from ..output import SOLVED, add_output_options, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_temperature(parser)
    parser.add_argument("--analysis", nargs="+", action="extend", metavar="ELEMENT=%", help="by mass, as in C=86 H=14")
    choices = "; ".join(f"{name}={'|'.join(methods)}" for name, methods in METHODS.items())
    parser.add_argument("--method", nargs="+", action="extend", metavar="PROPERTY=NAME", help=choices)
    parser.add_argument("--curve", metavar="FILE", help="a wide cut's table of volume distilled and temperature")
    parser.add_argument("--kind", type=str.lower, choices=CURVE_KINDS, help="of the curve (default: tbp)")
    parser.add_argument("--cuts", type=int, metavar="N", help="how many narrow cuts to split the curve into")
    parser.add_argument("--per-mass", action="store_true", help="show heats and heat capacities per kilogram")
    parser.add_argument("--add-to-bank", metavar="NAME", help="keep it in your bank, for use in any plant")
    add_output_options(parser)
    add_known(parser, INPUTS)


def run(arguments: argparse.Namespace) -> int:
    known, analysis = known_from(arguments, INPUTS), pairs("--analysis", arguments.analysis)
    given = {"temperature": arguments.temperature, "analysis": analysis, "methods": pairs("--method", arguments.method)}
    result: Fraction
    if arguments.curve is not None:
        result = wide_cut(arguments.curve, kind=arguments.kind or "tbp", cuts=arguments.cuts, **given, **known)
    elif arguments.kind or arguments.cuts is not None:
        raise ZirconiaError("--kind and --cuts go with --curve.")
    elif "boiling_point" in known:
        result = fraction(**given, **known)
    else:
        raise ZirconiaError('give --boiling-point, as in "480 K", or a distillation curve with --curve.')
    add_to_bank(result, arguments.add_to_bank)
    tables = [result.table(arguments.per_mass), *([result.cut_table()] if isinstance(result, WideCut) else [])]
    if not arguments.json:
        print(f"Saturated liquid at {format_quantity(result.temperature, 'temperature', arguments.units)}.\n")
    show(arguments, result.to_dict(), tables, result.warnings)
    return SOLVED
