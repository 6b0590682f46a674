"""The arguments of every subcommand that takes a project file."""

import argparse

from ..bank.errors import ZirconiaError, located, shown
from ..bank.files import parse_json
from ..engine import Flowsheet, load
from .spec_option import add_spec_option, apply_specs


def add_plant_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .zflow project")
    parser.add_argument(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        metavar="PATH=VALUE",
        help='change a parameter for this run, as in --set "Stack.cell_voltage=0.72 V"',
    )
    add_spec_option(parser)


def plant_from(arguments: argparse.Namespace) -> Flowsheet:
    plant = load(arguments.file)
    for setting in arguments.set:
        path, equals, text = setting.partition("=")
        with located("--set"):
            if not equals:
                raise ZirconiaError(f"expected PATH=VALUE, not {shown(setting)}.")
            plant.set(path, parse_json(text) if text.lstrip().startswith(("{", "[")) else text.strip() or None)
    apply_specs(plant, arguments)
    return plant
