"""Changes to the user's bank and to the project's own entries, made so that the open plant is never left behind."""

from collections.abc import Iterable
from typing import Any

from ...bank.catalogue import Entry
from ...bank.entries import entry_names, lowered
from ...bank.errors import ZirconiaError, located
from ...bank.search import Hit
from ...bank.shipped import name_key, shipped_mixtures
from ...bank.user_bank import delete_user_entry, save_user_compound, save_user_mixture
from ...bank.user_file import read_user_bank
from ...engine.chemistry import carried_chemistry, catalogue_of, check_chemistry
from ...engine.flowsheet import Flowsheet
from ..document import Document


def kind_of(entry: Entry) -> str:
    """The list that an entry belongs in."""
    return "mixtures" if "composition" in lowered(entry) else "compounds"


def _named(entries: Iterable[Entry], name: str) -> Entry | None:
    return next((entry for entry in entries if name_key(entry_names(entry)[0]) == name_key(name)), None)


def entry_of(hit: Hit, plant: Flowsheet) -> Entry | None:
    """As it is written. A compound of the shipped bank has none."""
    if hit.origin == "bank":
        return shipped_mixtures().get(name_key(hit.name)) if hit.kind == "mixture" else None
    place = plant if hit.origin == "project" else read_user_bank()
    return _named(place.mixtures if hit.kind == "mixture" else place.compounds, hit.name)


def _swap(plant: Flowsheet, old: Entry | None, new: Entry | None) -> None:
    """Raises if the plant's blocks or its other entries could no longer be read."""
    kind = kind_of(new or old or {})
    entries: list[Any] = [entry for entry in getattr(plant, kind) if entry != old]
    setattr(plant, kind, entries + ([dict(new)] if new else []))
    check_chemistry(plant)
    for block in plant.blocks.values():
        with located(block.name):
            block.declaration.read(block.parameters, catalogue_of(plant))


def change_in_project(document: Document, old: Entry | None, new: Entry | None) -> None:
    """Add, replace or remove one of the project's entries, as one undo step."""
    verb = "Add" if old is None else "Delete" if new is None else "Edit"
    with document.edit(f"{verb} {entry_names(new or old)[0]}") as plant:
        try:
            _swap(plant, old, new)
        except ZirconiaError as error:
            if old is None or (new and entry_names(old) == entry_names(new)):
                raise
            raise ZirconiaError(f"without {entry_names(old)[0]!r} the project could not be read. {error}") from error


def change_in_bank(document: Document, old: Entry | None, new: Entry | None) -> str:
    """Add, replace or delete one of the user's entries. Returns what that did to the open project, if anything.

    A project that uses the entry first takes a copy, as it would on saving. So a deletion cannot break it, and
    a change is an edit that makes its result stale and can be undone.
    """
    carried, name = carried_chemistry(document.plant), entry_names(old)[0] if old else None
    if new is None:
        delete_user_entry(name or "")
    elif kind_of(new) == "mixtures":
        save_user_mixture(new, name)
    else:
        save_user_compound(new, name)
    if old is None or old not in carried[kind_of(old)] or old == new:
        return ""
    plant = document.plant
    if (carried["compounds"], carried["mixtures"]) != (plant.compounds, plant.mixtures):
        with document.edit(f"Keep {name} in the project") as draft:
            draft.compounds, draft.mixtures = carried["compounds"], carried["mixtures"]
    if new and entry_names(new)[0] == name:
        try:
            change_in_project(document, old, new)
        except ZirconiaError:
            pass
        else:
            return "The project uses it, and now has the new data too."
    return "The project uses it, so it keeps a copy as it was."


def copy_to_bank(document: Document, entry: Entry, replace: bool) -> None:
    """Copy one of the project's entries. A mixture brings those of its compounds that the user's bank lacks."""
    bank = read_user_bank()
    if kind_of(entry) == "mixtures":
        for found in catalogue_of(document.plant).mixture(entry):
            if (part := _named(document.plant.compounds, found.id)) and not _named(bank.compounds, found.id):
                save_user_compound(part)
    save = save_user_mixture if kind_of(entry) == "mixtures" else save_user_compound
    save(entry, entry_names(entry)[0] if replace else None)


def twin_in_bank(entry: Entry) -> Entry | None:
    """The user's entry of the same name and kind."""
    return _named(getattr(read_user_bank(), kind_of(entry)), entry_names(entry)[0])
