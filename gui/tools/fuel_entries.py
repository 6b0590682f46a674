"""Puts an estimated compound or fuel into the open project or the user's bank, asking before it replaces one."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from ...bank import shipped
from ...bank.entries import checked_name, entry_names, lowered
from ...bank.errors import ZirconiaError, located
from ...bank.shipped import name_key
from ...bank.user_bank import save_user_compound
from ...bank.user_file import read_user_bank
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets import dialogs

Entry = dict[str, Any]


def _key(entry: Entry) -> str:
    return name_key(entry_names(entry)[0])


def _may_replace(parent: QWidget, place: str, name: str) -> bool:
    return (
        dialogs.ask(parent, "Replace", f"{place} already has {name}. Replace it?", ("Replace", "Cancel")) == "Replace"
    )


def typed_name(text: str) -> str:
    if not text.strip():
        raise ZirconiaError("give it a name first.")
    name = checked_name(text)
    if ids := shipped.matches(name):
        raise ZirconiaError(f"{name!r} is the bank's {ids[0]}. Choose another name.")
    return name


def add_to_project(
    parent: QWidget, document: Document, compounds: Sequence[Entry], mixture: Entry | None = None
) -> str:
    """One undo step. Returns what to tell the user."""
    name, plant = (mixture or compounds[0])["name"], document.plant
    new = {_key(entry) for entry in (*compounds, *([mixture] if mixture else []))}
    taken = [entry_names(entry)[0] for entry in (*plant.mixtures, *plant.compounds) if _key(entry) in new]
    if taken and not _may_replace(parent, "The project", taken[0]):
        return ""
    for old in plant.mixtures:  # a wide cut's narrow ones go with it
        if _key(old) == name_key(name):
            parts = lowered(old)["composition"]
            new |= {name_key(part) for part in parts if name_key(part.rpartition(" ")[0]) == name_key(name)}
    with document.edit(f"Add {name}") as draft:
        draft.compounds = [entry for entry in draft.compounds if _key(entry) not in new] + list(compounds)
        draft.mixtures = [entry for entry in draft.mixtures if _key(entry) not in new] + ([mixture] if mixture else [])
        catalogue = catalogue_of(draft)
        catalogue.check()
        for block in draft.blocks.values():
            with located(block.name):
                block.declaration.read(block.parameters, catalogue)
    what = f"{name}, a mixture of {len(compounds)} narrow cuts," if mixture else name
    return f"{what} is now in the project. Choose it in a feed's composition."


def add_to_bank(parent: QWidget, entry: Entry) -> str:
    old = next((entry_names(own)[0] for own in read_user_bank().compounds if _key(own) == _key(entry)), None)
    if old and not _may_replace(parent, "Your bank", old):
        return ""
    return f"{save_user_compound(entry, replacing=old).id} is now in your bank, for every project."
