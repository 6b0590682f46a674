"""Search the bank, show a compound or mixture, and keep your own.

With a name, it shows that record; with any other text, or --search, it lists what matches.
"""

import argparse
import json
from collections.abc import Mapping

from ...bank import datasheet
from ...bank.catalogue import Catalogue, Entry
from ...bank.compositions import import_mixtures
from ...bank.display import Column, Table
from ...bank.entries import compound_entry, entry_names, lowered
from ...bank.errors import ZirconiaError, located
from ...bank.files import parse_json, read_text
from ...bank.quantities import format_quantity, parse_quantity
from ...bank.record import Compound
from ...bank.search import GROUPS, hits_table, search
from ...bank.shipped import name_key
from ...bank.stream import check_conditions
from ...bank.user_bank import delete_user_entry, save_user_compound, save_user_mixture, unused_name
from ...bank.user_file import read_user_bank, user_bank_path
from ..output import SOLVED, add_output_options, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="NAME", help="an id, name, synonym, formula or CAS number, or part")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--search", action="store_true", help="list all matches, even if NAME is one compound")
    action.add_argument("--group", choices=GROUPS, metavar="GROUP", help=f"list only one of: {', '.join(GROUPS)}")
    action.add_argument("--temperature", metavar="T", help="give the compound's properties at this temperature")
    action.add_argument("--entry", action="store_true", help="print NAME as an entry, to edit and give to --add")
    action.add_argument("--add", metavar="FILE", help="add the compound or mixture of a JSON entry to your bank")
    action.add_argument("--import", dest="source", metavar="FILE", help="add a RealGasMix.txt, or a table of amounts")
    action.add_argument("--delete", action="store_true", help="delete NAME from your bank")
    parser.add_argument("--property", help=f"with --temperature, compare its methods: {', '.join(datasheet.CURVES)}")
    parser.add_argument("--method", help="with --property, use only this method")
    parser.add_argument("--replace", action="store_true", help="with --add, replace your entry of the same name")
    parser.add_argument("--basis", choices=("mole", "mass"), help="with --import, what a table's amounts count")
    add_output_options(parser)


def _check_options(arguments: argparse.Namespace, text: str) -> None:
    needs = {"property": "temperature", "method": "property", "replace": "add", "basis": "source"}
    for option, needed in needs.items():
        if getattr(arguments, option) and not getattr(arguments, needed):
            raise ZirconiaError(f"--{option} needs --{needed.replace('source', 'import')}.")
    for option in ("temperature", "entry", "delete"):
        if getattr(arguments, option) and not text:
            raise ZirconiaError(f"--{option} needs a name.")
    if text and (arguments.add or arguments.source):
        raise ZirconiaError("the names come from the file, so give none.")


def _report(arguments: argparse.Namespace, verb: str, names: list[str], warnings: list[str]) -> None:
    table = Table(f"{verb} {user_bank_path()}", [Column("Name")], [[name] for name in names])
    show(arguments, {verb.split()[0].lower(): names, "file": str(user_bank_path())}, [table], warnings)


def _add(arguments: argparse.Namespace) -> None:
    with located(arguments.add):
        entry = parse_json(read_text(arguments.add))
        name = entry_names(entry)[0]
        save = save_user_mixture if "composition" in lowered(entry) else save_user_compound
        save(entry, name if arguments.replace else None)
    _report(arguments, "Added to", [name], [])


def _entry(found: Compound | Entry) -> Entry:
    """The user's own as it was written, or else a copy under a name that is free."""
    name, bank = found.id if isinstance(found, Compound) else entry_names(found)[0], read_user_bank()
    for entry in (*bank.compounds, *bank.mixtures):
        if name_key(entry_names(entry)[0]) == name_key(name):
            return entry
    copy = compound_entry(found) if isinstance(found, Compound) else found
    return {**copy, "name": unused_name(copy["name"])}


def _show_values(arguments: argparse.Namespace, found: Compound) -> None:
    with located("--temperature"):
        T = parse_quantity(arguments.temperature, "temperature")
        check_conditions(T, 1e5)
    values = datasheet.values_at(found, T, arguments.property, arguments.method)
    table = datasheet.values_table(values, f"{found.name} at {format_quantity(T, 'temperature', arguments.units)}")
    table = Table(table.title, table.columns[:-1], [row[:-1] for row in table.rows])
    warnings = dict.fromkeys(warning for row in values for warning in row["warnings"])
    show(arguments, {"id": found.id, "temperature": T, "values": values}, [table], warnings)


def _show_record(arguments: argparse.Namespace, found: Compound | Entry) -> None:
    if isinstance(found, Mapping):
        data = datasheet.mixture_data(entry_names(found)[0], Catalogue().mixture(found), lowered(found).get("note", ""))
        table, mass = datasheet.mixture_table(data), format_quantity(data["molar_mass"], "molar_mass", arguments.units)
        show(arguments, data, [Table(f"{table.title}, {mass}. {data['note']}".strip(), table.columns, table.rows)])
        return
    equations = datasheet.equations_table(found)
    tables = [
        Table("", [Column("Name"), Column(found.name)], datasheet.identity_lines(found)),
        datasheet.constants_table(found),
        Table(equations.title, equations.columns[:-1], [row[:-1] for row in equations.rows]),
    ]
    show(arguments, datasheet.compound_data(found), tables)


def _look_up(arguments: argparse.Namespace, text: str) -> None:
    refusal = None
    if text and not (arguments.search or arguments.group):
        try:
            found = Catalogue().named(text)
        except ZirconiaError as error:
            refusal = error
        else:
            _show_record(arguments, found)
            return
    hits = search(text, group=arguments.group)
    if refusal and not hits:
        raise refusal
    title = f"{len(hits)} found. `zirconia bank NAME` shows one."
    show(arguments, [hit._asdict() for hit in hits], [hits_table(hits, title)], () if hits else ["nothing matches."])


def run(arguments: argparse.Namespace) -> int:
    text = " ".join(arguments.text)
    _check_options(arguments, text)
    if arguments.add:
        _add(arguments)
    elif arguments.source:
        names = import_mixtures(arguments.source, arguments.basis)
        renamed = [f"the name {old!r} is taken, so it is kept as {new!r}." for old, new in names if old != new]
        _report(arguments, "Added to", [new for _, new in names], renamed)
    elif arguments.delete:
        delete_user_entry(text)
        _report(arguments, "Deleted from", [text], [])
    elif arguments.entry:
        print(json.dumps(_entry(Catalogue().named(text)), indent=2))
    elif arguments.temperature:
        _show_values(arguments, Catalogue().compound(text))
    else:
        _look_up(arguments, text)
    return SOLVED
