"""Print a saturation table, or a mixture's bubble and dew points.

Give one value or a range, as in --temperature "-40..60 degC" --step "5 K". With neither, it covers the liquid range.
"""

import argparse

from ...bank.fluid import MODEL_CHOICES
from ...bank.property_tables import saturation, usual_saturation_range
from ..fluids import add_fluid_arguments, fluid_maker, range_of, show_range
from ..output import announce_compiling


def configure(parser: argparse.ArgumentParser) -> None:
    along = parser.add_mutually_exclusive_group()
    along.add_argument("-T", "--temperature", metavar="FROM..TO", help="a range of temperatures, or one")
    along.add_argument("-P", "--pressure", metavar="FROM..TO", help="a range of pressures, or one")
    parser.add_argument("--model", default="auto", help=", ".join(MODEL_CHOICES))
    add_fluid_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    varied = "temperature" if arguments.pressure is None else "pressure"
    values = range_of(arguments, varied) if getattr(arguments, varied) is not None else []
    announce_compiling()
    fluid = fluid_maker(arguments)(arguments.model)
    if not values:
        values = usual_saturation_range(fluid, varied, arguments.units)
        if arguments.step or arguments.points != 11:
            arguments.temperature = f"{values[0]!r}..{values[-1]!r}"
            values = range_of(arguments, varied)
    return show_range(arguments, saturation(fluid, varied, values))
