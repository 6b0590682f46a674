"""Maximise or minimise a result over bounded parameters, under constraints."""

import argparse
import contextlib
import re

from ...bank.errors import ZirconiaError, shown
from ...engine.reports.sheets import write_tables
from ...engine.studies.optimisation import Optimisation
from ...engine.studies.stored import METHODS, chosen_study, save_study
from ...engine.variables import with_units
from ..output import NOT_SOLVED, SOLVED, announce_compiling, show, tell
from ..plants import plant_from
from ..studies import ProgressLine, add_study_arguments, assignments, prepare


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser, "optimisation")
    goal = parser.add_mutually_exclusive_group()
    goal.add_argument("--maximise", metavar="PATH", help="the result to make greatest")
    goal.add_argument("--minimise", metavar="PATH", help="the result to make least")
    parser.add_argument("--vary", action="append", metavar="PATH=LOW:HIGH", help='as in "Air.flow=20:90 kmol/h"')
    parser.add_argument(
        "--constraint", action="append", metavar="PATH<=VALUE", help='or >=, as in "Stack.temperature<=850 degC"'
    )
    parser.add_argument("--method", choices=METHODS, help="default: local, from the plant as it stands")
    parser.add_argument("--max-solves", type=int, metavar="N", help="stop after this many solves")
    parser.add_argument("--history", action="store_true", help="print every case, not just the best")
    parser.add_argument("--best", metavar="FILE", help="save the plant, set to its best case, as this project file")


def _constraints(words: list[str]) -> dict[str, dict[str, str]]:
    constraints: dict[str, dict[str, str]] = {}
    for word in words:
        match = re.fullmatch(r"(.+)([<>])=?([^<>=]+)", word[:400])
        if not match:
            raise ZirconiaError(f"--constraint: expected PATH<=VALUE or PATH>=VALUE, not {shown(word)}.")
        limits, key = constraints.setdefault(match[1].strip(), {}), "at_most" if match[2] == "<" else "at_least"
        if key in limits:
            raise ZirconiaError(f"--constraint: {match[1].strip()} has this limit twice.")
        limits[key] = match[3].strip()
    return constraints


def run(arguments: argparse.Namespace) -> int:
    plant = plant_from(arguments)
    vary = {path: with_units(text.split(":")) for path, text in assignments(arguments.vary, "PATH=LOW:HIGH").items()}
    given = {key: getattr(arguments, key) for key in ("maximise", "minimise", "method", "max_solves")}
    given |= {"vary": vary or None, "constraints": _constraints(arguments.constraint or []) or None}
    entry = chosen_study(plant, "optimisation", arguments.name, given)
    study = Optimisation(plant, entry)
    prepare(arguments, entry)
    announce_compiling()
    with contextlib.suppress(KeyboardInterrupt), ProgressLine() as progress:  # the best so far is still of use
        study.run(arguments.workers, arguments.scheduler, progress)
    if not arguments.json:
        print(f"{study.name}: {study.message}\n")
    tables = [study.table(), study.best_table()]
    show(arguments, study.to_dict(), tables[not arguments.history :], study.best.warnings if study.best else ())
    if arguments.out:
        write_tables(arguments.out, tables[:1], arguments.units)
    if arguments.best and study.best:
        if arguments.save is not None:
            save_study(plant, entry | {"name": arguments.save})
        study.best.apply(plant)
        plant.save(arguments.best)
    if not study.converged:
        tell(f"error: {study.name}: {study.message}")
    return SOLVED if study.converged else NOT_SOLVED
