"""The compounds and mixtures that ship with Zirconia, and the names that they answer to.

data/compounds.json has one record to a line, names first. A record is parsed only when its compound is asked for.
"""

import json
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .elements import parse_formula, usual_formula
from .errors import ZirconiaError
from .fits import make_fit
from .record import Compound

DATA = Path(__file__).parent / "data"
# The kernels and the reactors know these by their ids, so nothing else may take their names.
RESERVED = ("H2", "H2O", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2", "Ar", "C(s)")

_END_OF_NAMES = b', "atoms": '
_DROPPED = str.maketrans("′’", "''", " -_‐‑–—")
_made: dict[str, Compound] = {}


def name_key(name: str) -> str:
    """What is left of a name without its letter case, spaces, hyphens and subscripts: R-290 is r290."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
    return plain.strip().casefold().translate(_DROPPED).replace("sulph", "sulf")


def stem(name: str) -> str:
    """A name without the locants that tell isomers apart: xylene for o-xylene."""
    return re.sub(r"(?i)(?<![a-z0-9])(\d+'?(,\d+'?)*|[ompn]|cis|trans|sec|tert|alpha|beta|\([ez]\))-", "", name)


@cache
def _lines() -> dict[str, bytes]:
    lines = (DATA / "compounds.json").read_bytes().split(b"\n")
    return {line[8 : line.index(b'"', 8)].decode(): line for line in lines if line.startswith(b'{"id": "')}


def shipped_ids() -> Mapping[str, object]:
    return _lines()


def from_record(record: Mapping[str, Any]) -> Compound:
    values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}
    values["fits"] = {name: tuple(make_fit(*fit) for fit in fits) for name, fits in record.get("fits", {}).items()}
    return Compound(**values)


def shipped_compound(compound_id: str) -> Compound:
    """Always the same object, whichever thread asks first."""
    found = _made.get(compound_id)
    return found or _made.setdefault(compound_id, from_record(json.loads(_lines()[compound_id].rstrip(b",\r"))))


@cache
def headings() -> list[dict[str, Any]]:
    """The start of each record: its names, groups, molar mass and boiling point."""
    heads = (line[: line.index(_END_OF_NAMES)] for line in _lines().values())
    return list(json.loads(b"[" + b"},".join(heads) + b"}]"))


@cache
def _by_name() -> dict[str, str]:
    """The generator sees to it that no two compounds share a name."""
    return {
        name_key(word): head["id"]
        for head in headings()
        for word in (head["id"], head["name"], head["cas"], *head.get("synonyms", ()))
    }


@cache
def _by_formula() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for head in headings():
        found.setdefault(head["formula"], []).append(head["id"])
    return found


def _isomers(word: str) -> list[str]:
    """The compounds with this formula. One that shows a structure, as CH3OCH3 does, is no mere count of atoms."""
    word = unicodedata.normalize("NFKC", word).strip()
    if not re.fullmatch(r"[A-Za-z0-9]+", word):
        return []
    formulas = [word] if word in _by_formula() else [f for f in _by_formula() if f.lower() == word.lower()]
    if not formulas:
        with suppress(ZirconiaError):
            atoms = parse_formula(word)
            formulas = [usual_formula(atoms)] if len(atoms) == len(re.findall("[A-Z]", word)) else []
    found = [name for formula in formulas for name in _by_formula().get(formula, ())]
    alkane = len(formulas) == 1 and re.fullmatch(r"C(\d+)H(\d+)", formulas[0])
    if alkane and int(alkane[2]) == 2 * int(alkane[1]) + 2:
        return [name for name in found if name.startswith("n-")]
    return found


def matches(word: str) -> list[str]:
    """The ids of the compounds that a word could mean: several, for a formula with isomers."""
    if word in _lines():
        return [word]
    named = _by_name().get(name_key(word)) or _by_name().get(name_key(word.replace("-n-", "-")))
    return [named] if named else _isomers(word)


def relatives(word: str) -> list[str]:
    """The ids of the compounds that have this name but for their locants, or the atoms of this formula."""
    with suppress(ZirconiaError):
        return _by_formula().get(usual_formula(parse_formula(word.strip())), [])
    key = name_key(word)
    return [head["id"] for head in headings() if name_key(stem(head["name"])) == key]


@cache
def shipped_mixtures() -> dict[str, dict[str, Any]]:
    """The entries, by `name_key`."""
    entries = json.loads((DATA / "mixtures.json").read_text(encoding="utf-8"))
    return {name_key(entry["name"]): entry for entry in entries}
