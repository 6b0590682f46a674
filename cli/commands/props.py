"""Look up a fluid or mixture from any two properties, or along an isobar or isotherm.

A bare number is SI, per mole. A range such as --temperature "0..100 degC" gives a table.
"""

import argparse
from collections.abc import Callable

from ...bank.errors import ZirconiaError, known_word, located, shown
from ...bank.fluid import MODEL_CHOICES, Fluid
from ...bank.fluid_state import KNOWNS, state_of
from ...bank.models import MODELS
from ...bank.property_tables import isoline, side_by_side, state_table
from ...bank.quantities import parse_quantity
from ..fluids import RANGE, add_fluid_arguments, fluid_maker, per_of, range_of, show_range
from ..output import SOLVED, announce_compiling, show, tell

_LETTERS = {"temperature": "-T", "pressure": "-P", "vapour_fraction": "-Q"}


def configure(parser: argparse.ArgumentParser) -> None:
    knowns = parser.add_argument_group("give two of")
    for name in KNOWNS:
        knowns.add_argument(*_LETTERS.get(name, "").split(), f"--{name.replace('_', '-')}", metavar="VALUE")
    parser.add_argument(
        "--model",
        action="append",
        help=f"{', '.join(MODEL_CHOICES)}. Repeat it, or give all, to compare models side by side",
    )
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        metavar="PROPERTY=METHOD",
        help="a pure compound's correlation, as in vapour_pressure=lee-kesler or liquid_density=auto",
    )
    add_fluid_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    fluid_for, per = fluid_maker(arguments), per_of(arguments)
    given = {name: text for name in KNOWNS if (text := getattr(arguments, name)) is not None}
    models = [known_word("property model", word, (*MODEL_CHOICES, "all")) for word in arguments.model or ["auto"]]
    models = list(MODELS) if "all" in models else list(dict.fromkeys(models))
    methods = {}
    for setting in arguments.method:
        name, equals, method = setting.partition("=")
        if not equals:
            raise ZirconiaError(f"--method: expected PROPERTY=METHOD, not {shown(setting)}.")
        methods[name.replace("-", "_")] = method
    announce_compiling()
    if any(RANGE in text for text in given.values()):
        return _run_range(arguments, given, models, fluid_for)
    states, warnings = side_by_side(models, lambda model: state_of(fluid_for(model), given, methods))
    first = next(state for state in states.values() if state)
    name = fluid_for(first.model).name
    title = f"{name[0].upper()}{name[1:]} ({first.datum} datum)"
    table = state_table(title, states if len(states) > 1 else {first.model: first}, per, arguments.units)
    data = {model: state and state.to_dict(per) for model, state in states.items()}
    if arguments.csv:
        print(table.to_csv(arguments.units), end="")
    else:
        show(arguments, data if len(states) > 1 else data[models[0]], [table])
    for warning in warnings:
        tell(f"warning: {warning}")
    return SOLVED


def _run_range(
    arguments: argparse.Namespace, given: dict[str, str], models: list[str], fluid_for: Callable[[str], Fluid]
) -> int:
    held = [name for name, text in given.items() if RANGE not in text]
    if given.keys() != {"temperature", "pressure"} or not held:
        raise ZirconiaError("for a table, give --temperature and --pressure, one as a range and one as a value.")
    if len(models) > 1 or arguments.method:
        raise ZirconiaError("a table over a range takes one --model, and no --method.")
    with located(f"--{held[0]}"):
        at = parse_quantity(given[held[0]], held[0])
    values = range_of(arguments, "temperature" if held == ["pressure"] else "pressure")
    return show_range(arguments, isoline(fluid_for(models[0]), held[0], at, values))
