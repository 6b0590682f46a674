"""Adds to, changes and deletes from the user's own bank. What is refused changes nothing."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from . import shipped
from .catalogue import Catalogue, compound
from .entries import entry_compound, entry_names, lowered
from .errors import ZirconiaError, unknown
from .files import typed
from .record import Compound
from .shipped import name_key
from .user_file import UserBank, read_user_bank, write_user_bank

Entries = tuple[dict[str, Any], ...]


def _without(entries: Entries, name: str) -> Entries:
    return tuple(entry for entry in entries if name_key(entry_names(entry)[0]) != name_key(name))


def _holder(name: str, bank: UserBank) -> str | None:
    """What already answers to a name."""
    if ids := shipped.matches(name):
        return f"the bank's {ids[0]}"
    if name_key(name) in shipped.shipped_mixtures():
        return "a mixture of the bank's"
    for kind, entries in (("compound", bank.compounds), ("mixture", bank.mixtures)):
        for names in map(entry_names, entries):
            if name_key(name) in map(name_key, names):
                return f"your {kind} {names[0]!r}"
    return None


def _check_free(entry: Mapping[str, Any], bank: UserBank) -> None:
    for name in entry_names(entry):
        if holder := _holder(name, bank):
            raise ZirconiaError(f"the name {name!r} is taken by {holder}. Choose another.")


def unused_name(name: str, also_taken: Iterable[str] = ()) -> str:
    """`name`, or else `name (2)` and so on."""
    bank, taken, number, trial = read_user_bank(), set(map(name_key, also_taken)), 1, name
    while _holder(trial, bank) or name_key(trial) in taken:
        number += 1
        trial = f"{name} ({number})"
    return trial


def _means(word: str, name: str) -> bool:
    with suppress(ZirconiaError):
        return name_key(compound(word).id) == name_key(name)
    return name_key(word) == name_key(name)


def _amounts(mixture: Mapping[str, Any]) -> Mapping[str, Any]:
    amounts = lowered(mixture).get("composition")
    return amounts if isinstance(amounts, Mapping) else {}


def save_user_compound(entry: Mapping[str, Any], replacing: str | None = None) -> Compound:
    """Keep a compound's or a fraction's entry. It takes the place of the user's compound `replacing`, if given.

    Without `replacing`, a name that is taken is refused, so that nothing is overwritten by accident.
    """
    found, bank = entry_compound(entry), read_user_bank()
    if replacing is not None:
        renamed = tuple(
            {
                **lowered(mixture),
                "composition": {found.id if _means(k, replacing) else k: x for k, x in _amounts(mixture).items()},
            }
            for mixture in bank.mixtures
        )
        bank = bank._replace(compounds=_without(bank.compounds, replacing), mixtures=renamed)
    _check_free(entry, bank)
    write_user_bank(bank._replace(compounds=(*bank.compounds, dict(entry))))
    return found


def save_user_mixtures(entries: Sequence[Mapping[str, Any]], replacing: str | None = None) -> None:
    """Keep all of these mixtures or none. They take the place of the user's mixture `replacing`, if given."""
    bank = read_user_bank()
    if replacing is not None:
        bank = bank._replace(mixtures=_without(bank.mixtures, replacing))
    for entry in entries:
        Catalogue().mixture(entry)
        _check_free(entry, bank)
        by_id = {compound(name).id: amount for name, amount in _amounts(entry).items()}
        bank = bank._replace(mixtures=(*bank.mixtures, {**lowered(entry), "composition": by_id}))
    write_user_bank(bank)


def save_user_mixture(entry: Mapping[str, Any], replacing: str | None = None) -> None:
    """Keep an entry such as {"name": ..., "composition": {"CH4": 90, "C2H6": 10}, "basis": "mole"}."""
    save_user_mixtures([entry], replacing)


def delete_user_entry(name: str) -> None:
    """Delete one of the user's compounds or mixtures. Projects that were saved with it keep their copy."""
    bank = read_user_bank()
    left = bank._replace(compounds=_without(bank.compounds, name), mixtures=_without(bank.mixtures, name))
    if left == bank:
        if _holder(name, UserBank()):
            raise ZirconiaError(f"{name!r} ships with Zirconia. Only your own entries can be deleted.")
        own = [entry_names(entry)[0] for entry in (*bank.compounds, *bank.mixtures)]
        raise unknown("compound or mixture of your own", name, own)
    users = [entry_names(m)[0] for m in left.mixtures if any(_means(word, name) for word in _amounts(m))]
    if users:
        raise ZirconiaError(f"{name!r} is part of your mixture {users[0]!r}. Change or delete that first.")
    write_user_bank(left)


def save_dense_fluid_fit(name: str, fit: Mapping[str, Any] | None) -> None:
    """Keep a dense-fluid fit with a compound, the bank's or the user's, in place of any before. None removes it."""
    found, bank = compound(name), read_user_bank()
    if found.id in shipped.shipped_ids():
        added = ({"name": found.id, "fit": dict(fit)},) if fit else ()
        write_user_bank(bank._replace(dense_fluid_fits=_without(bank.dense_fluid_fits, found.id) + added))
    else:
        entry = lowered(next(entry for entry in bank.compounds if entry_names(entry)[0] == found.id))
        entry.pop("dense_fluid", None)
        save_user_compound(entry | ({"dense_fluid": dict(fit)} if fit else {}), replacing=found.id)


def dense_fluid_fit(found: Compound) -> Mapping[str, Any] | None:
    """The fit that is kept with a compound."""
    kept = [lowered(entry) for entry in read_user_bank().dense_fluid_fits if entry_names(entry)[0] == found.id]
    return typed(kept[0], "fit", dict, {}) or None if kept else found.dense_fluid
