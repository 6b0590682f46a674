"""What is needed to keep those of CoolProp's fluids that the other tables know only in part."""

import re

import numpy as np

from zirconia.bank.elements import formula_mass, parse_formula
from zirconia.bank.kernels.layout import T_STANDARD, R

from . import tables
from .tables import Identity, Sourced

PARAHYDROGEN = "1333-74-0p"  # CoolProp's stand-in for a CAS number
_ROTATION = 85.35  # K: hydrogen's rotational constant of 59.32 /cm
_HYDROGEN, _MM, _D4 = "1333-74-0", "107-46-0", "556-67-2"
STRUCTURES = {
    "66711-86-2": ("C4H2F6", "FC(F)(F)/C=C/C(F)(F)F"),
    "1630-78-0": ("C2H2F2", "F/C=C/F"),
    PARAHYDROGEN: ("H2", "[HH]"),
}
_CIS_ISOMERS = {"66711-86-2": "692-49-9"}


def identities() -> dict[str, Identity]:
    return {
        cas: Identity(formula, 1000 * formula_mass(parse_formula(formula)), smiles, cas, [])
        for cas, (formula, smiles) in STRUCTURES.items()
    }


def _rotor(lowest: int) -> tuple[float, float]:
    """The energy and entropy at 298.15 K of a rigid rotor that has every second level."""
    J = np.arange(lowest, 20, 2)
    weights = (2 * J + 1) * np.exp(-_ROTATION * J * (J + 1) / T_STANDARD)
    energy = R * _ROTATION * float(weights @ (J * (J + 1)) / weights.sum())
    return energy, energy / T_STANDARD + R * float(np.log(weights.sum()))


def _para_less_normal(which: int) -> float:
    """Normal hydrogen is three quarters ortho, which has the odd levels."""
    return 0.75 * (_rotor(0)[which] - _rotor(1)[which])


def formation_enthalpy(cas: str, formula: str) -> Sourced | None:
    if cas == PARAHYDROGEN:
        return Sourced(round(_para_less_normal(0), 1), "from the rotational levels")
    if cas in _CIS_ISOMERS:
        return Sourced(tables.numbers("joback", _CIS_ISOMERS[cas], "Hfg")[0], "estimated: Joback")
    if cas in tables.reference_fluids() and re.fullmatch(r"C\d+H\d+O\d+Si\d+", formula):
        # A chain is hexamethyldisiloxane with more Si(CH3)2O links, and a ring is nothing but links.
        atoms, link = parse_formula(formula), tables.numbers("yaws formation", _D4, "Hfg")[0] / 4
        ends = tables.numbers("crc thermo", _MM, "Hfg")[0] - 2 * link if atoms["Si"] > atoms["O"] else 0.0
        return Sourced(ends + atoms["Si"] * link, "estimated: from the smaller siloxanes")
    return None


def entropy(cas: str) -> Sourced | None:
    """Without that of the nuclear spins, like every entropy in the bank."""
    if cas != PARAHYDROGEN:
        return None
    normal = tables.numbers("webbook", _HYDROGEN, "S0g")[0]
    return Sourced(round(normal + _para_less_normal(1), 2), "from the rotational levels")
