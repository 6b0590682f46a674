"""Chemical formulas, and the elements that the bank's compounds may hold."""

import re
from collections.abc import Mapping

from .errors import ZirconiaError, shown

# Atomic weight in g/mol, then the entropy per atom of the reference state at 298.15 K and 1 bar in J/(mol K).
# The weights are as the `chemicals` package has them, and the entropies are CODATA's key values.
ELEMENTS = {
    "H": (1.00794, 130.68 / 2),
    "He": (4.002602, 126.153),
    "B": (10.811, 5.9),
    "C": (12.0107, 5.74),
    "N": (14.0067, 191.609 / 2),
    "O": (15.9994, 205.152 / 2),
    "F": (18.9984032, 202.791 / 2),
    "Ne": (20.1797, 146.328),
    "Si": (28.0855, 18.81),
    "P": (30.973761, 41.09),
    "S": (32.065, 32.054),
    "Cl": (35.453, 223.081 / 2),
    "Ar": (39.948, 154.846),
    "Br": (79.904, 152.21 / 2),
    "Kr": (83.798, 164.085),
    "I": (126.90447, 116.14 / 2),
    "Xe": (131.293, 169.685),
}

_TERM = re.compile(r"([A-Z][a-z]?)(\d{1,4}(?:\.\d{1,8})?)?", re.ASCII)


def parse_formula(formula: str) -> dict[str, float]:
    """Atoms by element, from a formula without brackets such as C2H5OH or C12.3H22.2."""
    terms = _TERM.findall(formula[:100])
    if not terms or "".join(symbol + count for symbol, count in terms) != formula:
        raise ZirconiaError(f"cannot read the formula {shown(formula)}. Write it as in C2H6O, without brackets.")
    atoms: dict[str, float] = {}
    for symbol, count in terms:
        if symbol not in ELEMENTS:
            raise ZirconiaError(f"{symbol} is not one of the elements that can be used: {', '.join(ELEMENTS)}.")
        if not float(count or 1):
            raise ZirconiaError(f"the formula {shown(formula)} has a count of zero.")
        atoms[symbol] = atoms.get(symbol, 0) + (float(count) if "." in count else int(count or 1))
    return atoms


def hill_formula(atoms: Mapping[str, float]) -> str:
    """Carbon, hydrogen, then the rest by alphabet."""
    first = ("C", "H") if "C" in atoms else ()
    order = sorted(atoms, key=lambda symbol: (symbol not in first, symbol))
    return "".join(symbol + (f"{atoms[symbol]:.10g}" if atoms[symbol] != 1 else "") for symbol in order)


def usual_formula(atoms: Mapping[str, float]) -> str:
    """Hill's, but NH3, HCl and H2SO4 for what has no carbon."""
    if "C" in atoms:
        return hill_formula(atoms)
    usual = ("H " if "O" in atoms else "") + "He Ne Ar Kr Xe B Si P N H S O I Br Cl F"
    order = sorted(atoms, key=(usual.replace("O I Br Cl", "I Br Cl O") if len(atoms) == 2 else usual).split().index)
    return "".join(hill_formula({symbol: atoms[symbol]}) for symbol in order)


def formula_mass(atoms: Mapping[str, float]) -> float:
    """kg/mol."""
    return sum(ELEMENTS[symbol][0] * count for symbol, count in atoms.items()) / 1000


def element_entropy(atoms: Mapping[str, float]) -> float:
    """The standard entropy of the elements that make one mole."""
    return sum(ELEMENTS[symbol][1] * count for symbol, count in atoms.items())
