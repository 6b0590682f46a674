"""Give a pure liquid's thermal conductivity, by every method that applies or by one.

Example: zirconia conductivity "CC(C)CCCCCCCCC" --temperature "40 degC" --method arikol
"""

import argparse

from ...bank.estimation.conductivity_methods import (
    compare_methods,
    comparison_table,
    detail_table,
    find_liquid,
    read_pressure,
)
from ...bank.estimation.worksheet import PROPERTIES
from ..estimation import add_known, add_temperature, known_from
from ..output import SOLVED, add_output_options, show

_CONSTANTS = ("boiling_point", "critical_temperature", "critical_pressure")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fluid", metavar="FLUID", help="a compound's name, or a SMILES")
    add_temperature(parser)
    parser.add_argument("--pressure", "-P", metavar="P", help="for Arikol's correction (default: low or saturated)")
    parser.add_argument("--method", help="arikol, sato-riedel, gharagheizi, nicola or sheffy-johnson (default: all)")
    add_output_options(parser)
    add_known(parser, _CONSTANTS, "constants for arikol, of a structure that the bank lacks")


def run(arguments: argparse.Namespace) -> int:
    liquid = find_liquid(arguments.fluid, **known_from(arguments, _CONSTANTS))
    T, p = PROPERTIES["temperature"].read(arguments.temperature), read_pressure(arguments.pressure)
    chosen = liquid.conductivity(T, arguments.method, p)
    values = {chosen.method: chosen} | ({} if arguments.method else compare_methods(liquid, T, p))
    values[chosen.method] = chosen
    data = {"temperature": T, "pressure": p, **chosen.to_dict()}
    data["methods"] = {method: value.to_dict() for method, value in values.items()}
    warnings = dict.fromkeys(warning for value in values.values() for warning in value.warnings)
    show(arguments, data, [comparison_table(liquid, values), detail_table(values)], warnings)
    return SOLVED
