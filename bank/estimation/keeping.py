"""Turns a set of estimates into compounds of a project or of the user's bank."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from .. import shipped
from ..catalogue import Catalogue
from ..entries import checked_name, entry_names, lowered
from ..errors import ZirconiaError
from ..shipped import name_key
from ..user_bank import save_user_compound, save_user_mixture, unused_name
from .worksheet import Estimates, listed, lower

Entry = dict[str, Any]


class Project(Protocol):
    compounds: list[Entry]
    mixtures: list[Entry]


class Entries(NamedTuple):
    """One compound, or a wide cut's narrow ones and their `mixture`. `notes` are sentences for the user."""

    compounds: list[Entry]
    mixture: Entry | None = None
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return str((self.mixture or self.compounds[0])["name"])

    @property
    def names(self) -> list[str]:
        return [entry["name"] for entry in (*self.compounds, self.mixture) if entry]

    def clashes(self, entries: Iterable[Entry]) -> list[str]:
        """The names of those of `entries` that these would replace."""
        keys = set(map(name_key, self.names))
        return [name for name in (entry_names(entry)[0] for entry in entries) if name_key(name) in keys]

    def put_in(self, plant: Project) -> None:
        """In place of any entries of the same names. What is refused changes nothing."""
        key, replaced = name_key(self.name), set(map(name_key, self.names))
        for old in plant.mixtures:  # a wide cut's narrow ones go with it
            if name_key(entry_names(old)[0]) == key:
                parts = lowered(old)["composition"]
                replaced |= {name_key(part) for part in parts if name_key(part.rpartition(" ")[0]) == key}
        compounds, mixtures = (
            [entry for entry in old if name_key(entry_names(entry)[0]) not in replaced] + new
            for old, new in (
                (plant.compounds, self.compounds),
                (plant.mixtures, [self.mixture] if self.mixture else []),
            )
        )
        Catalogue(compounds, mixtures).check()
        plant.compounds, plant.mixtures = compounds, mixtures

    def put_in_bank(self, replacing: str | None = None) -> None:
        if self.mixture:  # it is saved in steps, so none of them may be refused
            Catalogue(self.compounds, [self.mixture]).check()
            for name in (name for name in reversed(self.names) if unused_name(name) != name):
                raise ZirconiaError(f"the name {name!r} is taken in your bank. Choose another, or delete that first.")
        for entry in self.compounds:
            save_user_compound(entry, replacing)
        if self.mixture:
            save_user_mixture(self.mixture)


@dataclass(frozen=True)
class Keepable(Estimates):
    """Estimates that can become a compound."""

    def _entries(self, name: str) -> Entries:
        raise NotImplementedError

    def add_to(self, plant: Project, name: str) -> tuple[str, ...]:
        """Define `name` in a flowsheet, in place of any before. Returns notes on what was guessed or left out."""
        entries = entries_of(self, name)
        entries.put_in(plant)
        return entries.notes

    def add_to_bank(self, name: str) -> tuple[str, ...]:
        """Keep it in the user's bank, under a name that is free. Returns notes on what was guessed or left out."""
        entries = entries_of(self, name)
        entries.put_in_bank()
        return entries.notes


def entries_of(estimates: Keepable, name: str) -> Entries:
    if isinstance(name, str) and not name.strip():
        raise ZirconiaError("give it a name first.")
    name = checked_name(name)
    if ids := shipped.matches(name):
        raise ZirconiaError(f"{name!r} is the bank's {ids[0]}. Choose another name.")
    return estimates._entries(name)


def unused_note(given: Iterable[str], used: Iterable[str]) -> tuple[str, ...]:
    kept = set(used)
    left = tuple(lower(name) for name in given if name not in kept)
    return (f"A plant does not use your {listed(left)}.",) if left else ()
