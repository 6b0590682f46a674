"""Solve a plant and print its energy and exergy analysis and its pinch."""

import argparse

from ...engine import analyse, load
from ...engine.studies.stored import ANALYSIS_DEFAULTS, analysis_entry, analysis_settings, save_study
from ..output import NOT_SOLVED, SOLVED, add_output_options, announce_compiling, show, tell
from ..plants import add_plant_arguments, plant_from


def configure(parser: argparse.ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("--return-temperature", metavar="T", help="heat is of use above this (default: 50 degC)")
    parser.add_argument("--minimum-approach", metavar="DT", help="between the composite curves (default: 10 K)")
    parser.add_argument("--save", action="store_true", help="keep these two settings in the project file")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    plant = plant_from(arguments)
    useful, approach = analysis_settings(plant, arguments.return_temperature, arguments.minimum_approach)
    if arguments.save:
        saved = load(arguments.file)  # without the changes of --set
        given = {key: x for key in ANALYSIS_DEFAULTS if (x := getattr(arguments, key)) is not None}
        save_study(saved, analysis_entry(saved) | given)
        saved.save(arguments.file)
    announce_compiling()
    result = plant.solve()
    for error in result.errors:
        tell(f"error: {error}")
    if not result.converged:
        return NOT_SOLVED
    analysis = analyse(plant, result, return_temperature=useful, minimum_approach=approach)
    show(arguments, analysis.to_dict(), analysis.tables(), [*result.warnings, *analysis.warnings])
    return SOLVED
