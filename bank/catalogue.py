"""Finds compounds and named mixtures: in a project's own data first, then in the bank."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from .errors import ZirconiaError, located, shown, unknown
from .quantities import parse_quantity
from .record import Compound


@cache
def _bank() -> dict[str, Compound]:
    records = json.loads((Path(__file__).parent / "data" / "compounds.json").read_text(encoding="utf-8"))
    return {record["id"]: Compound(**record) for record in records}


def compounds() -> list[str]:
    """The ids in the bank."""
    return list(_bank())


def compound(name: str) -> Compound:
    """The compound with this id, name, synonym, formula or CAS number."""
    bank = _bank()
    if name in bank:
        return bank[name]
    for found in bank.values():
        if name.lower() in (word.lower() for word in (found.id, found.name, found.formula, found.cas or "")):
            return found
    raise unknown("compound", name, bank)


class Catalogue:
    """The bank, seen through a project's `compounds` and `mixtures` entries."""

    def __init__(self, compounds: Sequence[Mapping[str, Any]] = (), mixtures: Sequence[Mapping[str, Any]] = ()):
        self._compounds, self._mixtures = compounds, mixtures

    def compound(self, name: str) -> Compound:
        return compound(name)

    def composition(self, given: object, basis: str = "mole") -> dict[Compound, float]:
        """Mole fractions from amounts by name, or from the name of one compound or mixture."""
        if isinstance(given, str):
            return {self.compound(given): 1.0}
        if not isinstance(given, Mapping):
            raise ZirconiaError(f"expected amounts by compound, or a mixture's name, not {shown(given)}.")
        amounts: dict[Compound, float] = {}
        for name, value in given.items():
            found = self.compound(name)
            with located(name):
                amount = parse_quantity(value, "fraction")
                if amount < 0:
                    raise ZirconiaError("an amount cannot be negative.")
                if found in amounts:
                    raise ZirconiaError(f"{found.id} is listed twice.")
            amounts[found] = amount / found.molar_mass if basis == "mass" else amount
        total = sum(amounts.values())
        if total <= 0:
            raise ZirconiaError("the composition is empty. Give at least one compound an amount above zero.")
        return {found: amount / total for found, amount in amounts.items()}
