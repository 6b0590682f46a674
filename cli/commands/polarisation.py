"""Fit a cell's resistance and exchange currents to a measured polarisation curve.

The table needs a column of current density (or current, with --area) and one of cell voltage. A gas with no flow is
taken as plentiful, as in a button cell. A bare number is SI.
"""

import argparse

from ...bank.errors import ZirconiaError, known_word, shown
from ...engine.polarisation_fit import fit_polarisation
from ...units.models.cell import CELL_PARAMETERS
from ..fluids import _composition
from ..output import SOLVED, add_output_options, announce_compiling, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the curve, as CSV")
    parser.add_argument("-T", "--temperature", required=True, metavar="VALUE", help="of the test")
    parser.add_argument("-P", "--pressure", default="1 atm", metavar="VALUE", help="default: 1 atm")
    parser.add_argument("--fuel", nargs="+", required=True, metavar="FLUID", help="such as H2=97 H2O=3")
    parser.add_argument("--oxidant", nargs="+", default=["air"], metavar="FLUID", help="default: air")
    parser.add_argument("--area", metavar="VALUE", help="the active area of the cell under test")
    parser.add_argument("--fuel-flow", metavar="VALUE", help='to that area, as in "1 slpm"')
    parser.add_argument("--oxidant-flow", metavar="VALUE", help="to that area")
    parser.add_argument(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=VALUE",
        help='the cell to start from, as in --set cell=electrolyte-supported "anode_thickness=40 um"',
    )
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    cell = {}
    for setting in arguments.set:
        name, equals, value = setting.partition("=")
        if not equals:
            raise ZirconiaError(f"--set: expected NAME=VALUE, not {shown(setting)}.")
        cell[known_word("cell parameter", name, (parameter.name for parameter in CELL_PARAMETERS))] = value.strip()
    test = {name: getattr(arguments, name) for name in ("temperature", "pressure", "area", "fuel_flow", "oxidant_flow")}
    announce_compiling()
    fit = fit_polarisation(
        arguments.file, fuel=_composition(arguments.fuel), oxidant=_composition(arguments.oxidant), cell=cell, **test
    )
    show(arguments, fit.to_dict(), fit.tables(), fit.warnings)
    return SOLVED
