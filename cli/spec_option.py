"""Design specs given on the command line, for one run."""

import argparse

from ..bank.errors import ZirconiaError, located, shown
from ..engine import Flowsheet
from ..engine.specs import read_specs, spec_entries, spec_entry
from ..engine.variables import find_parameter, with_units


def add_spec_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--spec",
        action="append",
        nargs=2,
        default=[],
        metavar=("PATH=LOW:HIGH", "RESULT=VALUE"),
        help='a design spec for this run, as in --spec "Air.flow=20:90 kmol/h" "Stack.temperature=800 degC"',
    )


def apply_specs(plant: Flowsheet, arguments: argparse.Namespace) -> None:
    """Each takes the place of a saved spec of the same name or parameter."""
    with located("--spec"):
        entries = []
        for words in arguments.spec:
            (path, _, bounds), (target, _, value) = (word.rpartition("=") for word in words)
            if not (path and target and bounds.count(":") == 1):
                raise ZirconiaError(f"expected PATH=LOW:HIGH and RESULT=VALUE, not {shown(' '.join(words))}.")
            path, between = find_parameter(plant, path)[0], with_units(bounds.split(":"))
            entries.append(spec_entry({"vary": path, "between": between, "target": target.strip(), "equals": value}))
        if entries:
            taken = {entry[key].lower() for entry in entries for key in ("vary", "name")}
            kept = [old for old in spec_entries(plant) if not taken & {old["vary"].lower(), old["name"].lower()}]
            plant.specs = [*kept, *entries]
            read_specs(plant)
