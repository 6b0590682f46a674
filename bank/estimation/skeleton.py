"""The structure of an open-chain compound of C, H and O, read from its SMILES."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..errors import ZirconiaError, shown
from .groups import LYDERSEN, lydersen_atoms

MAX_ATOMS = 100

_TOKEN = re.compile(r"\[(?P<bracketed>[CO])@{0,2}(?P<hydrogens>H\d?)?\]|(?P<atom>C(?!l)|O)|(?P<mark>[-=#/\\()])")
_ANY_SMILES = re.compile(r"(?:\[[^\[\]]+\]|Cl|Br|[BCNOPSFIbcnops]|[-=#$:/\\().%\d])+", re.ASCII)
_VALENCE = {"C": 4, "O": 2}


class NotCovered(ZirconiaError):
    """The method is not for this kind of compound, so the caller should pick another."""


@dataclass(frozen=True)
class Skeleton:
    """Every atom but hydrogen. Each after the first is bonded to an earlier one, as (earlier, order)."""

    elements: tuple[str, ...]
    bonds: tuple[tuple[int, int], ...]

    @cached_property
    def neighbours(self) -> list[dict[int, int]]:
        """For each atom, the order of its bond to each neighbour."""
        found: list[dict[int, int]] = [{} for _ in self.elements]
        for atom, (earlier, order) in enumerate(self.bonds, start=1):
            found[atom][earlier] = found[earlier][atom] = order
        return found

    def hydrogens(self, atom: int) -> int:
        return _VALENCE[self.elements[atom]] - sum(self.neighbours[atom].values())

    @property
    def atoms(self) -> dict[str, float]:
        return {**Counter(self.elements), "H": sum(map(self.hydrogens, range(len(self.elements))))}

    @property
    def wiener_number(self) -> int:
        """Over all bonds, the atoms on one side times those on the other."""
        count, below = len(self.elements), [1] * len(self.elements)
        for atom in range(count - 1, 0, -1):
            below[self.bonds[atom - 1][0]] += below[atom]
        return sum(size * (count - size) for size in below[1:])

    @property
    def alkane(self) -> "Skeleton":
        """The same shape with every atom a carbon and every bond single."""
        return Skeleton(("C",) * len(self.elements), tuple((earlier, 1) for earlier, _ in self.bonds))

    @cached_property
    def key(self) -> str:
        """The same text however the SMILES was written. Stereoisomers share it."""

        def branch(atom: int, parent: int) -> str:
            parts = (
                f"{order}{branch(other, atom)}" for other, order in self.neighbours[atom].items() if other != parent
            )
            return f"{self.elements[atom]}({''.join(sorted(parts))})"

        return min(branch(atom, -1) for atom, bonds in enumerate(self.neighbours) if len(bonds) <= 1)

    def lydersen_groups(self) -> dict[str, int]:
        """Raises `NotCovered` for a structure that they cannot describe."""
        groups: Counter[str] = Counter()
        for atom, bonds in enumerate(self.neighbours):
            hydrogens = self.hydrogens(atom)
            oxygens = sorted(order for other, order in bonds.items() if self.elements[other] == "O")
            if self.elements[atom] == "O":
                groups["OH" if hydrogens == 1 else "O"] += hydrogens == 1 or len(bonds) == 2
            elif 2 in oxygens and 1 in oxygens and not hydrogens:  # it takes its other oxygen from that one's group
                acid = any(self.elements[other] == "O" and self.hydrogens(other) for other in bonds)
                groups["COOH" if acid else "COO"] += 1
                groups["OH" if acid else "O"] -= 1
            elif 2 in oxygens:
                groups["CHO" if hydrogens else "CO"] += 1
            else:
                marks = "".join(("", "d", "t")[order - 1] for order in bonds.values())
                groups[marks + ("C", "CH", "CH2", "CH3", "CH4")[hydrogens]] += 1
        if not (+groups).keys() <= LYDERSEN.keys() or lydersen_atoms(+groups) != self.atoms:
            raise NotCovered("Lydersen's groups do not describe it")
        return dict(+groups)


def looks_like_smiles(text: str) -> bool:
    return len(text) <= 5 * MAX_ATOMS and _ANY_SMILES.fullmatch(text) is not None


@lru_cache(maxsize=1024)
def read_smiles(smiles: str) -> Skeleton:
    """Raises `NotCovered` for a ring, a salt or another element, and `ZirconiaError` for bad SMILES."""
    if not looks_like_smiles(smiles):
        raise ZirconiaError(f"cannot read the SMILES {shown(smiles)}.")
    text = re.sub(r"\([/\\]?\[H\]\)|[/\\]?\[H\][/\\]?", "", smiles)
    elements: list[str] = []
    bonds: list[tuple[int, int]] = []
    branches: list[int] = []
    stated: dict[int, int] = {}  # the hydrogens of the atoms in brackets
    last, order, position, expects_atom = -1, 1, 0, True
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            ring = text[position] in "%0123456789bcnops"
            raise NotCovered("it has a ring" if ring else "it is not a single neutral molecule of C, H and O")
        position, mark = token.end(), token["mark"]
        if mark is None:
            if elements:
                bonds.append((last, order))
            last, order = len(elements), 1
            if token["bracketed"] and text == smiles:
                stated[last] = int(token["hydrogens"][1:] or 1) if token["hydrogens"] else 0
            elements.append(token["atom"] or token["bracketed"])
        elif not elements or order > 1 or (mark in "()" and expects_atom) or (mark == ")" and not branches):
            raise ZirconiaError(f"the SMILES {shown(smiles)} has a misplaced {mark!r}.")
        elif mark == "(":
            branches.append(last)
        elif mark == ")":
            last = branches.pop()
        else:
            order = {"=": 2, "#": 3}.get(mark, 1)
        expects_atom = mark not in (None, ")")
    if not elements:
        raise NotCovered("it has no carbon")
    if branches or expects_atom:
        raise ZirconiaError(f"the SMILES {shown(smiles)} ends too soon.")
    if len(elements) > MAX_ATOMS:
        raise NotCovered(f"it has more than {MAX_ATOMS} atoms of C and O")
    skeleton = Skeleton(tuple(elements), tuple(bonds))
    if any(skeleton.hydrogens(atom) < 0 for atom in range(len(elements))):
        raise ZirconiaError(f"the SMILES {shown(smiles)} gives an atom too many bonds.")
    if any(skeleton.hydrogens(atom) != count for atom, count in stated.items()):
        raise ZirconiaError(f"the SMILES {shown(smiles)} gives an atom in brackets the wrong number of hydrogens.")
    return skeleton
