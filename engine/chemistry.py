"""A project's own compounds, mixtures and binary parameters, and the `Thermo` that its plant runs on."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..bank.catalogue import Catalogue
from ..bank.entries import entry_names
from ..bank.errors import ZirconiaError, known_word, located
from ..bank.files import fields, typed
from ..bank.models import MODELS
from ..bank.quantities import parse_quantity
from ..bank.record import Compound
from ..bank.shipped import name_key
from ..bank.thermo import Thermo, thermo_for
from ..bank.user_file import remembered_user_bank
from ..units.case import Values

if TYPE_CHECKING:
    from .flowsheet import Flowsheet


def catalogue_of(plant: Flowsheet) -> Catalogue:
    return Catalogue(plant.compounds, plant.mixtures)


def binaries_of(plant: Flowsheet, model: str | None = None) -> dict[frozenset[str], float]:
    """The project's kij for one model, from entries such as {"model": ..., "pair": ["H2", "CH4"], "kij": 0.1}."""
    binaries, catalogue = {}, catalogue_of(plant)
    for number, data in enumerate(plant.binary_parameters, start=1):
        with located(f"binary_parameters, entry {number}"):
            entry = fields(data, ("model", "pair", "kij"))
            pair = frozenset(catalogue.compound(str(name)).id for name in typed(entry, "pair", list, []))
            kij = parse_quantity(entry["kij"], "number")
            if len(pair) != 2 or not -3 <= kij < 1:
                raise ZirconiaError("give two different compounds, and a kij from -3 to below 1.")
            if known_word("property model", entry["model"], MODELS) == (model or plant.property_model):
                binaries[pair] = kij
    return binaries


def check_chemistry(plant: Flowsheet) -> None:
    """Raise for a bad entry in `compounds`, `mixtures` or `binary_parameters`."""
    catalogue_of(plant).check()
    binaries_of(plant)


def _words(data: Any) -> Iterator[str]:
    """Whatever could be a name in some data: its keys, its texts, and the ends of paths such as Fuel.composition.H2."""
    if isinstance(data, str):
        yield data
        yield from (data[dot.end() :] for dot in re.finditer(r"(?i)\.(composition|flows)\.", data[:500]))
    elif isinstance(data, Mapping):
        yield from _words([item for item in data.items() if str(item[0]).lower() not in ("name", "type", "note")])
    elif isinstance(data, list | tuple):
        for item in data:
            yield from _words(item)


def _names_in_use(plant: Flowsheet) -> list[str]:
    given = [
        value
        for block in plant.blocks.values()
        for name, value in block.parameters.items()
        if block.declaration.parameter(name).kind in ("composition", "compounds")
    ]
    return list(dict.fromkeys(_words([given, plant.mixtures, plant.binary_parameters, plant.specs, plant.studies])))


def carried_chemistry(plant: Flowsheet) -> dict[str, list[dict[str, Any]]]:
    """The `compounds` and `mixtures` to save, so that the project opens on any machine.

    They are the project's own, and copies of those in the user's bank that it names anywhere.
    """
    carried, own = {"compounds": list(plant.compounds), "mixtures": list(plant.mixtures)}, remembered_user_bank()
    if not own.compounds and not own.mixtures:
        return carried
    catalogue, names = Catalogue(plant.compounds, plant.mixtures, lambda: own), _names_in_use(plant)
    for name in names:  # it grows by the compounds of each mixture that is found
        found = catalogue.find(name)
        kind, entries = ("compounds", own.compounds) if isinstance(found, Compound) else ("mixtures", own.mixtures)
        key = name_key(found.id if isinstance(found, Compound) else entry_names(found)[0]) if found else None
        if any(name_key(entry_names(entry)[0]) == key for entry in carried[kind]):
            continue
        for entry in entries:
            if name_key(entry_names(entry)[0]) == key and (entry is found or kind == "compounds"):
                carried[kind].append(copy.deepcopy(entry))
                names.extend(_words(entry) if kind == "mixtures" else ())
    return carried


def plant_thermo(plant: Flowsheet, values: Mapping[str, Values]) -> Thermo:
    """The compounds of the feeds, and those that the reactors can make. `values` are by block."""
    catalogue = catalogue_of(plant)
    found = {compound for given in values.values() for compound in given.get("composition", ())}
    elements = {element for compound in found for element in compound.atoms}
    names: set[str] = set()
    for name, given in values.items():
        if products := plant.blocks[name].declaration.products:
            names.update(products(given, elements))
    found |= {catalogue.compound(name) for name in names}
    return thermo_for(found or [catalogue.compound("N2")], plant.property_model, binaries_of(plant))
