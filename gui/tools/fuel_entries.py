"""Puts an estimated compound or fuel into the open project or the user's bank, asking before it replaces one."""

from PySide6.QtWidgets import QWidget

from ...bank.errors import located
from ...bank.estimation.keeping import Entries
from ...bank.user_file import read_user_bank
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets import dialogs


def _may_replace(parent: QWidget, place: str, name: str) -> bool:
    question = f"{place} already has {name}. Replace it?"
    return dialogs.ask(parent, "Replace", question, ("Replace", "Cancel")) == "Replace"


def _told(entries: Entries, outcome: str) -> str:
    what = f"{entries.name}, a mixture of {len(entries.compounds)} narrow cuts," if entries.mixture else entries.name
    return " ".join([f"{what} {outcome}", *entries.notes])


def add_to_project(parent: QWidget, document: Document, entries: Entries) -> str:
    """One undo step. Returns what to tell the user."""
    taken = entries.clashes((*document.plant.mixtures, *document.plant.compounds))
    if taken and not _may_replace(parent, "The project", taken[0]):
        return ""
    with document.edit(f"Add {entries.name}") as draft:
        entries.put_in(draft)
        catalogue = catalogue_of(draft)
        for block in draft.blocks.values():
            with located(block.name):
                block.declaration.read(block.parameters, catalogue)
    return _told(entries, "is now in the project. Choose it in a feed's composition.")


def add_to_bank(parent: QWidget, entries: Entries) -> str:
    old = None if entries.mixture else next(iter(entries.clashes(read_user_bank().compounds)), None)
    if old and not _may_replace(parent, "Your bank", old):
        return ""
    entries.put_in_bank(replacing=old)
    return _told(entries, "is now in your bank, for every project.")
