"""Estimate a pure liquid's properties from the bank, your values and its groups.

Example: zirconia estimate --lydersen "rdCH:4; rdC:2; rCH2:4" --boiling-point 480.35 --density-20c 970
"""

import argparse
from typing import Any

from ...bank.display import Column, Table
from ...bank.errors import ZirconiaError
from ...bank.estimation.groups import LYDERSEN, TABLES
from ...bank.estimation.pure_compound import EXTRAS, RESULTS, estimate_compound
from ...bank.quantities import format_quantity
from ..estimation import add_known, add_temperature, add_to_bank, known_from
from ..output import SOLVED, add_output_options, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("compound", nargs="?", metavar="COMPOUND", help="a compound of the bank, whose data come first")
    add_temperature(parser)
    parser.add_argument("--formula", help="as in C10H12; the Lydersen groups also tell it")
    parser.add_argument("--smiles", help="of an open chain of C, H and O, in place of its Lydersen groups")
    for table in TABLES:
        parser.add_argument(f"--{table.replace('_', '-')}", metavar="GROUPS", help='counts, as in "ID:2; ID:8"')
    parser.add_argument("--groups", action="store_true", help="list the groups' ids, and stop")
    parser.add_argument("--hydrogen-bonded", action=argparse.BooleanOptionalAction, help="(default: by its groups)")
    parser.add_argument("--cp-constants", metavar="A;B;C;D", help="of the ideal gas's cubic in T, J/(mol K)")
    parser.add_argument("--per-mass", action="store_true", help="show heats and heat capacities per kilogram")
    parser.add_argument("--add-to-bank", metavar="NAME", help="keep it in your bank as a compound")
    add_output_options(parser)
    add_known(parser, (*RESULTS, *EXTRAS))


def run(arguments: argparse.Namespace) -> int:
    if arguments.groups:
        tables = [Table("lydersen", [Column("Id"), Column("Group")], [(key, row[0]) for key, row in LYDERSEN.items()])]
        tables += [Table(name, [Column("Id")], [[key] for key in TABLES[name]]) for name in list(TABLES)[1:]]
        show(arguments, {name: list(table) for name, table in TABLES.items()}, tables)
        return SOLVED
    given: dict[str, Any] = known_from(arguments, (*RESULTS, *EXTRAS, *TABLES, "formula", "smiles", "hydrogen_bonded"))
    if arguments.cp_constants is not None:
        given["cp_constants"] = arguments.cp_constants.split(";")
    if not given and arguments.compound is None:
        raise ZirconiaError("name a compound, or give its groups or constants. --help lists them.")
    result = estimate_compound(arguments.compound, temperature=arguments.temperature, **given)
    add_to_bank(result, arguments.add_to_bank)
    if not arguments.json:
        print(f"Saturated liquid at {format_quantity(result.temperature, 'temperature', arguments.units)}.\n")
    show(arguments, result.to_dict(), [result.table(arguments.per_mass)], result.warnings)
    return SOLVED
