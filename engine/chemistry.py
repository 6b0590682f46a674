"""A project's own compounds, mixtures and binary parameters, and the `Thermo` that its plant runs on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..bank.catalogue import Catalogue
from ..bank.errors import ZirconiaError, known_word, located
from ..bank.files import fields, typed
from ..bank.models import MODELS
from ..bank.quantities import parse_quantity
from ..bank.thermo import Thermo, thermo_for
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
    binaries_of(plant)


def carried_chemistry(plant: Flowsheet) -> dict[str, list[dict[str, Any]]]:
    """The `compounds` and `mixtures` to save, so that the project opens on any machine."""
    return {"compounds": plant.compounds, "mixtures": plant.mixtures}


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
