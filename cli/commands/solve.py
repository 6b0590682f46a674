"""Solve a plant and print its streams, block results and summary."""

import argparse

from ...engine.specs import spec_table
from ...engine.tables import block_table, stream_table, summary_table
from ..output import NOT_SOLVED, SOLVED, add_output_options, announce_compiling, show, tell
from ..plants import add_plant_arguments, plant_from


def configure(parser: argparse.ArgumentParser) -> None:
    add_plant_arguments(parser)
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    plant = plant_from(arguments)
    announce_compiling()
    result = plant.solve()
    if not arguments.json:
        passes = f" in {result.iterations} iterations" if result.iterations else ""
        state = f"solved{passes}" if result.converged else "NOT SOLVED. What follows is only as far as it came"
        print(f"{plant.title or arguments.file}: {state}.\n")
    tables = (spec_table(result), stream_table(result, brief=True), block_table(result), summary_table(result))
    show(arguments, result.to_dict(), tables, result.warnings)
    for error in result.errors:
        tell(f"error: {error}")
    return SOLVED if result.converged else NOT_SOLVED
