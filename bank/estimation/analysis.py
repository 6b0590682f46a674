"""An elemental analysis by mass, and the atoms that it stands for."""

from collections.abc import Mapping

from ..elements import formula_mass
from ..errors import ZirconiaError, known_word, located, shown
from ..quantities import parse_quantity, split_quantity

ELEMENTS = ("C", "H", "N", "O", "S")


def read_analysis(given: object) -> dict[str, float]:
    """Mass fractions, from percentages (or fractions) by element that add up to within 2 % of the whole."""
    with located("analysis"):
        if not isinstance(given, Mapping):
            raise ZirconiaError(f'expected mass percentages such as {{"C": 86, "H": 14}}, not {shown(given)}.')
        amounts: dict[str, float] = {}
        for word, value in given.items():
            element = known_word("element", word, ELEMENTS)
            with located(element):
                if element in amounts:
                    raise ZirconiaError("it is listed twice.")
                number, unit = split_quantity(value)
                amounts[element] = 100 * parse_quantity(value, "fraction") if unit else number
                if number < 0:
                    raise ZirconiaError("an amount cannot be negative.")
        total = sum(amounts.values())
        if not (98 <= total <= 102 or 0.98 <= total <= 1.02):
            raise ZirconiaError(f"the elements add up to {total:.4g} %, not 100 %.")
        w = {element: amounts[element] / total for element in ELEMENTS if amounts.get(element)}
        if w.get("C", 0) < 0.3 or not 0.02 <= w.get("H", 0) <= 0.26:
            raise ZirconiaError(
                "a liquid fuel has at least 30 % of C and from 2 to 26 % of H. Give percentages by mass, not by atom."
            )
        return w


def atoms_of(analysis: Mapping[str, float], molar_mass: float) -> dict[str, float]:
    """Atoms per molecule. They weigh exactly `molar_mass`, with the atomic weights of the bank."""
    return {element: w * molar_mass / formula_mass({element: 1}) for element, w in analysis.items()}
