"""Finds compounds and named mixtures: in a project's own data first, then in the bank, then in the user's."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from . import shipped
from .elements import parse_formula
from .entries import checked_name, entry_compound, entry_names, lowered
from .errors import ZirconiaError, known_word, located, shown, unknown
from .files import fields, typed
from .quantities import parse_quantity
from .record import Compound
from .shipped import name_key
from .user_file import UserBank, read_user_bank

Entry = Mapping[str, Any]


def _by_name(entries: Sequence[Entry]) -> dict[str, Entry]:
    return {name_key(name): entry for entry in entries for name in entry_names(entry)}


def _ambiguous(word: str, ids: Sequence[str]) -> ZirconiaError:
    return ZirconiaError(f"{shown(word)} could be any of these, so name one: {'; '.join(ids)}.")


class Catalogue:
    """The bank, seen through a project's `compounds` and `mixtures` entries. Making one costs nothing."""

    def __init__(
        self,
        compounds: Sequence[Entry] = (),
        mixtures: Sequence[Entry] = (),
        own: Callable[[], UserBank] = read_user_bank,
    ) -> None:
        self.project_compounds, self.project_mixtures, self._own = compounds, mixtures, own

    @cached_property
    def _compounds(self) -> dict[str, Entry]:
        return _by_name(self.project_compounds)

    def _find(self, name: str) -> Compound | None:
        if self.project_compounds and (entry := self._compounds.get(name_key(name))):
            return entry_compound(entry)
        ids = shipped.matches(name)
        if len(ids) > 1:
            raise _ambiguous(name, ids)
        if ids:  # the project's compound stands in for the bank's under all of its names, so that ids stay unique
            entry = self._compounds.get(name_key(ids[0])) if self.project_compounds else None
            return entry_compound(entry) if entry else shipped.shipped_compound(ids[0])
        key, own = name_key(name), self._own().compounds
        entry = _by_name(own).get(key)
        if entry is None:  # a formula or CAS number comes last, so that a copy never takes over from its original
            found = {
                name_key(entry_names(entry)[0]): entry
                for entry in (*own, *self.project_compounds)
                if key in (name_key(str(lowered(entry).get(field) or "")) or None for field in ("formula", "cas"))
            }
            if len(found) > 1:
                raise _ambiguous(name, [entry_names(entry)[0] for entry in found.values()])
            entry = next(iter(found.values()), None)
        return entry_compound(self._compounds.get(name_key(entry_names(entry)[0]), entry)) if entry else None

    def _unknown(self, name: object, mixtures: bool) -> ZirconiaError:
        if not isinstance(name, str):
            return ZirconiaError(f"expected a compound's name, not {shown(name)}.")
        if ids := shipped.relatives(name):
            near = ZirconiaError(f"unknown compound {shown(name)}. Did you mean {ids[0]!r}?")
            return _ambiguous(name, ids) if len(ids) > 1 else near
        with suppress(ZirconiaError):  # a formula that looks like another is a different compound, not a slip
            if parse_formula(name.strip()).keys() >= {"C", "H"}:
                return ZirconiaError(f"unknown compound {shown(name)}: none in the bank has this formula.")
        own = (*self.project_compounds, *self._own().compounds)
        known = [word for head in shipped.headings() for word in (head["name"], head["id"])]
        known += [entry_names(entry)[0] for entry in own] + (self.mixture_names() if mixtures else [])
        longer = [word for word in known if word.lower().startswith(f"{name} ".lower())]  # diesel surrogate
        if len(longer) == 1:
            return ZirconiaError(f"unknown compound or mixture {shown(name)}. Did you mean {longer[0]!r}?")
        return unknown("compound or mixture" if mixtures else "compound", name, known)

    def compound(self, name: str) -> Compound:
        """The compound with this id, name, synonym, formula or CAS number."""
        found = self._find(name) if isinstance(name, str) else None
        if found is None and isinstance(name, str) and self.mixture_entry(name):
            raise ZirconiaError(f"{shown(name)} is a mixture, and one compound is needed here.")
        if found is None:
            raise self._unknown(name, mixtures=False)
        return found

    def mixture_names(self) -> list[str]:
        """The project's, the bank's, then the user's."""
        entries = (*self.project_mixtures, *shipped.shipped_mixtures().values(), *self._own().mixtures)
        return list({name_key(name): name for name in (entry_names(entry)[0] for entry in entries)}.values())

    def mixture_entry(self, name: str) -> Entry | None:
        key = name_key(name)
        return (
            _by_name(self.project_mixtures).get(key)
            or shipped.shipped_mixtures().get(key)
            or _by_name(self._own().mixtures).get(key)
        )

    def mixture(self, data: Entry) -> dict[Compound, float]:
        """The mole fractions of a mixture's entry."""
        with located(f"mixture {checked_name(lowered(data).get('name'))!r}"):
            entry = fields(data, ("name", "composition"), ("basis", "note"))
            typed(entry, "note", str, "")
            basis = known_word("basis", entry.get("basis") or "mole", ("mole", "mass"))
            return self._fractions(typed(entry, "composition", dict, {}), basis, mixtures=False)

    def _named(self, name: str) -> Compound | Entry | None:
        entry = _by_name(self.project_mixtures).get(name_key(name)) if self.project_mixtures else None
        if entry is None and not self.project_compounds and name not in shipped.shipped_ids():
            entry = shipped.shipped_mixtures().get(name_key(name))  # so that "air" need not index every synonym
        return entry or self._find(name) or self.mixture_entry(name)

    def find(self, name: str) -> Compound | Entry | None:
        """As `named`, but None for a word that is no name, or that of a broken entry."""
        with suppress(ZirconiaError):
            return self._named(name)
        return None

    def named(self, name: str) -> Compound | Entry:
        """The compound, or the mixture's entry, that a name stands for."""
        found = self._named(name)
        if found is None:
            raise self._unknown(name, mixtures=True)
        return found

    def _fluid(self, name: str) -> dict[Compound, float]:
        found = self.named(name)
        return {found: 1.0} if isinstance(found, Compound) else self.mixture(found)

    def _fractions(self, given: Mapping[Any, Any], basis: str, mixtures: bool) -> dict[Compound, float]:
        amounts: dict[Compound, float] = {}
        listed: set[Compound] = set()
        for name, value in given.items():
            part = self._fluid(name) if mixtures and isinstance(name, str) else {self.compound(name): 1.0}
            with located(name):
                amount = parse_quantity(value, "fraction")
                if amount < 0:
                    raise ZirconiaError("an amount cannot be negative.")
                if len(part) == 1 and part.keys() <= listed:
                    raise ZirconiaError(f"{next(iter(part)).id} is listed twice.")
            listed |= part.keys() if len(part) == 1 else set()
            if basis == "mass":
                amount /= sum(x * found.molar_mass for found, x in part.items())
            for found, x in part.items():
                amounts[found] = amounts.get(found, 0.0) + amount * x
        total = sum(amounts.values())
        if total <= 0:
            raise ZirconiaError("the composition is empty. Give at least one compound an amount above zero.")
        return {found: amount / total for found, amount in amounts.items()}

    def composition(self, given: object, basis: str = "mole") -> dict[Compound, float]:
        """Mole fractions from amounts by the name of a compound or mixture, or from one such name."""
        if isinstance(given, str):
            return self._fluid(given)
        if isinstance(given, Compound):
            return {given: 1.0}
        if not isinstance(given, Mapping):
            raise ZirconiaError(f"expected amounts by compound, or a mixture's name, not {shown(given)}.")
        return self._fractions(given, basis, mixtures=True)

    def check(self) -> None:
        """Raise for a bad entry of the project's, and for a name that two of them share."""
        taken: set[str] = set()
        for kind, entries in (("compounds", self.project_compounds), ("mixtures", self.project_mixtures)):
            for number, entry in enumerate(entries, start=1):
                with located(f"{kind}, entry {number}"):
                    for key, name in {name_key(name): name for name in entry_names(entry)}.items():
                        if key in taken:
                            raise ZirconiaError(f"two compounds or mixtures are named {name!r}.")
                        if kind == "compounds" and (ids := shipped.matches(name)) and ids[0] in shipped.RESERVED:
                            raise ZirconiaError(
                                f"{name!r} is the bank's {ids[0]}, which cannot be replaced. Rename it."
                            )
                        taken.add(key)
        for entry in self.project_compounds:
            entry_compound(entry)
        for entry in self.project_mixtures:
            self.mixture(entry)


_BANK = Catalogue()


def compound(name: str) -> Compound:
    """The compound with this id, name, synonym, formula or CAS number, in the bank or among the user's own."""
    return _BANK.compound(name)


def compounds() -> list[str]:
    """The ids in the bank, then those of the user's own compounds."""
    own = (entry_names(entry)[0] for entry in read_user_bank().compounds)
    return list(dict.fromkeys((*shipped.shipped_ids(), *own)))


def mixtures() -> list[str]:
    """The names of the bank's mixtures, then those of the user's own."""
    return _BANK.mixture_names()
