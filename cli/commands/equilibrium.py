"""Find the chemical equilibrium of some reactants, with no flowsheet.

--temperature gives the heat; --heat (by default none) gives the temperature; an amount of "find" gives the air that
reaches --temperature. A range such as "500..900 degC", for the temperature, the pressure or one amount, gives a table.
A bare number is SI.
"""

import argparse
from typing import Any

from ...bank.errors import ZirconiaError, shown
from ...bank.quantities import format_quantity, split_quantity
from ...engine.chemistry import binaries_of, catalogue_of
from ...engine.equilibrium_calculator import Reactant, equilibrate, equilibrate_over
from ...engine.flowsheet import load
from ..fluids import RANGE, _composition
from ..output import NOT_SOLVED, SOLVED, add_output_options, announce_compiling, show, tell


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-r",
        "--reactant",
        action="append",
        nargs="+",
        required=True,
        metavar=("FLUID AMOUNT", "TEMPERATURE"),
        help='repeat for each, as in -r CH4 "1 kmol" "450 degC" -r "O2=21 N2=79" find. The default is 25 degC',
    )
    parser.add_argument("-T", "--temperature", metavar="VALUE", help="of the products")
    parser.add_argument("-P", "--pressure", metavar="VALUE", default="1 atm", help="default: 1 atm")
    parser.add_argument("--heat", metavar="VALUE", help='heat put in, as in "150 MJ"; a loss is negative')
    parser.add_argument("--lean", action="store_true", help="find the air beyond complete combustion, not short of it")
    parser.add_argument("--solid-carbon", action="store_true", help="let graphite form")
    parser.add_argument("--products", nargs="+", default=[], metavar="COMPOUND", help="more compounds that may form")
    parser.add_argument("--inerts", nargs="+", default=[], metavar="COMPOUND", help="those that neither form nor react")
    parser.add_argument("--model", default="lee-kesler", help="the property model (default: lee-kesler)")
    parser.add_argument("--project", metavar="FILE", help="use this project's compounds, mixtures and kij")
    parser.add_argument("--points", type=int, default=11, metavar="N", help="the points of a range (default: 11)")
    add_output_options(parser)
    parser.add_argument("--csv", action="store_true", help="print CSV, in the tables' units")


def _reactant(words: list[str]) -> Reactant:
    if len(words) not in (2, 3):
        raise ZirconiaError(
            f"--reactant: expected FLUID AMOUNT [TEMPERATURE], not {shown(' '.join(words))}. "
            "Put a value and its unit in quotes."
        )
    return Reactant(_composition(words[:1]), None if words[1].lower() == "find" else words[1], *words[2:])


def _ends(text: str) -> tuple[str, str]:
    """In `500..900 degC` the unit serves both."""
    first, _, last = text.partition(RANGE)
    return first if split_quantity(first)[1] else f"{first} {split_quantity(last)[1]}", last


def run(arguments: argparse.Namespace) -> int:
    if arguments.json and arguments.csv:
        raise ZirconiaError("choose one of --json and --csv.")
    reactants = [_reactant(words) for words in arguments.reactant]
    names = ("temperature", "pressure", "heat", "lean", "solid_carbon", "products", "inerts", "model")
    conditions: dict[str, Any] = {name: getattr(arguments, name) for name in names}
    if arguments.project:
        plant = load(arguments.project)
        conditions |= {"catalogue": catalogue_of(plant), "binaries": binaries_of(plant, arguments.model)}
    texts = {name: conditions[name] for name in names[:2]}
    texts |= {str(number): reactant.amount for number, reactant in enumerate(reactants, start=1)}
    ranges = [(name, _ends(text)) for name, text in texts.items() if RANGE in (text or "")]
    if len(ranges) > 1:
        raise ZirconiaError("give one range at a time.")
    if any(RANGE in str(text) for text in (arguments.heat, *(reactant.temperature for reactant in reactants))):
        raise ZirconiaError("a range can be of --temperature, --pressure or one reactant's amount.")
    announce_compiling()
    errors = []
    if ranges:
        steps = equilibrate_over(reactants, *ranges[0], arguments.points, **conditions)
        data, tables, warnings = steps.to_dict(), [steps.table()], steps.warnings
        errors = [
            f"at {format_quantity(x, steps.varied.quantity or 'number', arguments.units)}: {batch}"
            for x, batch in zip(steps.values, steps.batches, strict=True)
            if isinstance(batch, str)
        ]
    else:
        batch = equilibrate(reactants, **conditions)
        data, tables, warnings = batch.to_dict(), batch.tables(), batch.warnings
    if arguments.csv:
        print("\n".join(table.to_csv(arguments.units) for table in tables), end="")
    else:
        show(arguments, data, tables)
    for message in (*(f"warning: {text}" for text in warnings), *(f"error: {text}" for text in errors)):
        tell(message)
    return NOT_SOLVED if errors else SOLVED
