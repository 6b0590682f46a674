"""Solve a plant over a grid or a list of cases.

An interrupted sweep goes on from where it stopped when the same command is run again.
The exit status is 0 only if every point solved.
"""

import argparse
import re
from typing import Any

from ...bank.errors import ZirconiaError, shown
from ...engine.reports.sheets import write_tables
from ...engine.studies.case_lists import read_cases
from ...engine.studies.stored import chosen_study
from ...engine.studies.sweeps import Sweep
from ...engine.variables import with_units
from ..output import NOT_SOLVED, SOLVED, announce_compiling, show, tell
from ..plants import plant_from
from ..studies import ProgressLine, add_study_arguments, assignments, prepare

_FORM = "PATH=FROM:TO:POINTS or PATH=A;B;C"


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser, "sweep")
    parser.add_argument(
        "--vary",
        action="append",
        metavar="PATH=VALUES",
        help='a range, as in "Air.flow=30:50 kmol/h:5" (add ":log" for equal ratios), or a list, as in '
        '"Air.flow=30;36;50 kmol/h". Repeat it to make a grid',
    )
    parser.add_argument("--cases", metavar="CSV", help='a table of cases, with headings such as "Air.flow (kmol/h)"')
    parser.add_argument(
        "--output", action="extend", nargs="+", metavar="PATH", help="results to record (default: power and efficiency)"
    )


def _axis(text: str) -> Any:
    if ":" not in text:
        return with_units(text.split(";"))
    match = re.fullmatch(r"([^:]+):([^:]+):\s*([0-9]{1,9})\s*(?::\s*(\w+))?", text)
    if not match:
        raise ZirconiaError(f"--vary: expected {_FORM}, not {shown(text)}.")
    low, high = with_units([match[1], match[2]])
    return {"from": low, "to": high, "points": int(match[3])} | ({"spacing": match[4]} if match[4] else {})


def run(arguments: argparse.Namespace) -> int:
    plant = plant_from(arguments)
    vary = {path: _axis(text) for path, text in assignments(arguments.vary, _FORM).items()}
    cases = read_cases(plant, arguments.cases) if arguments.cases else None
    given = {"vary": vary or None, "cases": cases, "outputs": arguments.output}
    entry = chosen_study(plant, "sweep", arguments.name, given)
    study = Sweep(plant, entry)
    prepare(arguments, entry)
    announce_compiling()
    try:
        with ProgressLine() as progress:
            study.run(arguments.workers, arguments.scheduler, True, progress)
    except (KeyboardInterrupt, ZirconiaError) as error:
        if not study.done:
            raise
        cause = f"error: {error}" if isinstance(error, ZirconiaError) else "interrupted."
        tell(f"{cause} {study.done} of {len(study.points)} points are done. Run the same command to go on.")
        return NOT_SOLVED
    if study.resumed:
        tell(f"{study.resumed} points were taken from an interrupted run.")
    table = study.table()
    try:
        if arguments.out:
            write_tables(arguments.out, [table], arguments.units)
    finally:  # the points are not lost if the file cannot be written
        show(arguments, study.to_dict(), [table])
    if study.failed:
        tell(f"error: {study.failed} of {study.done} points failed.")
    return NOT_SOLVED if study.failed else SOLVED
