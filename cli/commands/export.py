"""Solve a plant and write its report (.pdf, .html, .xlsx, .csv) or its diagram (.png, .svg)."""

import argparse

from ...bank.display import Column, Table
from ...gui.report_export import export_format, export_report
from ..output import NOT_SOLVED, SOLVED, add_output_options, announce_compiling, show, tell
from ..plants import add_plant_arguments, plant_from


def configure(parser: argparse.ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("out", metavar="OUT", help="the file to write; its extension picks the form")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    export_format(arguments.out)
    plant = plant_from(arguments)
    announce_compiling()
    result = plant.solve()
    export_report(plant, result, arguments.out, unit_set=arguments.units)
    written = Table("", [Column("Written")], [[arguments.out]])
    show(arguments, {"file": arguments.out} | result.to_dict(), [written], result.warnings)
    for error in result.errors:
        tell(f"error: {error}")
    return SOLVED if result.converged else NOT_SOLVED
