"""Searches the compounds and mixtures of the bank, the user and a project by any part of a name."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from . import shipped
from .catalogue import Catalogue, Entry
from .display import Column, Table
from .entries import entry_compound, entry_names
from .errors import ZirconiaError, known_word
from .shipped import name_key
from .user_file import read_user_bank

GROUPS = {
    "compound": "Compounds",
    "mixture": "Mixtures",
    "own": "My own",
    "project": "In this project",
    "hydrocarbon": "Hydrocarbons",
    "refrigerant": "Refrigerants",
    "coal-liquid": "Coal-liquid model compounds",
    "reference": "With a reference equation",
}


class Hit(NamedTuple):
    id: str
    name: str
    kind: str  # compound or mixture
    origin: str  # bank, own or project
    formula: str = ""
    cas: str = ""
    molar_mass: float | None = None
    boiling_point: float | None = None


class _Indexed(NamedTuple):
    hit: Hit
    keys: tuple[str, ...]
    groups: tuple[str, ...]


def _indexed(hit: Hit, synonyms: Sequence[str] = (), groups: Sequence[str] = ()) -> _Indexed:
    words = (hit.id, hit.name, hit.formula, hit.cas, *synonyms)
    return _Indexed(hit, tuple(name_key(word) for word in words if word), (hit.kind, hit.origin, *groups))


@cache
def _shipped() -> list[_Indexed]:
    found = []
    for head in shipped.headings():
        numbers = head["molar_mass"], head.get("boiling_point")
        hit = Hit(head["id"], head["name"], "compound", "bank", head["formula"], head["cas"], *numbers)
        found.append(_indexed(hit, head.get("synonyms", ()), head.get("groups", ())))
    found.sort(key=lambda item: item.hit.id not in shipped.RESERVED)
    return found + list(_entries((), list(shipped.shipped_mixtures().values()), "bank"))


def _entries(compounds: Sequence[Entry], mixtures: Sequence[Entry], origin: str) -> Iterator[_Indexed]:
    for entry in compounds:
        name, *synonyms = entry_names(entry)
        hit = Hit(name, name, "compound", origin)
        with suppress(ZirconiaError):  # a broken entry is still listed, so that it can be mended or deleted
            c = entry_compound(entry)
            hit = Hit(name, name, "compound", origin, c.formula, c.cas or "", c.molar_mass, c.boiling_point)
        yield _indexed(hit, synonyms)
    for entry in mixtures:
        name = entry_names(entry)[0]
        yield _indexed(Hit(name, name, "mixture", origin))


def search(
    text: str = "", catalogue: Catalogue | None = None, group: str | None = None, *, own: bool = True
) -> list[Hit]:
    """What `text` names comes first, then names that start with it, then those that hold all of its words.

    `group` is a key of `GROUPS`. Without `own`, the user's file is not read.
    """
    catalogue, user = catalogue or Catalogue(), read_user_bank() if own else None
    items = list(_entries(catalogue.project_compounds, catalogue.project_mixtures, "project"))
    items += [*(_entries(user.compounds, user.mixtures, "own") if user else ()), *_shipped()]
    if group is not None:
        group = known_word("group", group, GROUPS)
        items = [item for item in items if group in item.groups]
    key, words = name_key(text), [name_key(word) for word in text.split()]
    if not key:
        return [item.hit for item in items]
    named, ranked = shipped.matches(text.strip()), []
    for number, (hit, keys, _) in enumerate(items):
        if hit.origin == "bank" and hit.id in named:
            ranked.append((0, number, hit))
        elif any(all(word in each for word in words) for each in keys):
            exact = key in keys or key == name_key(shipped.stem(hit.name))
            rank = 1 if exact else 2 if keys[1].startswith(key) else 3 if key in keys[1] else 4
            ranked.append((0 if key == keys[0] else rank, number, hit))
    return [hit for *_, hit in sorted(ranked)]


def hits_table(hits: Sequence[Hit], title: str = "") -> Table:
    columns = [Column("Name"), Column("Formula"), Column("Molar mass", "molar_mass")]
    columns += [Column("Boiling point", "temperature"), Column("CAS"), Column("From")]
    rows = [
        (
            hit.name,
            hit.formula if hit.kind == "compound" else "mixture",
            hit.molar_mass,
            hit.boiling_point,
            hit.cas,
            hit.origin,
        )
        for hit in hits
    ]
    return Table(title, columns, rows)
