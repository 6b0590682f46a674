"""Arıkol's (1981) thermal conductivity of a pure liquid: a hard-sphere part and one that grows with the chain."""

import csv
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..elements import hill_formula
from ..errors import ZirconiaError
from ..quantities import ATMOSPHERE
from ..record import Compound
from .skeleton import NotCovered, Skeleton, read_smiles

_SCALE = 0.04184  # W/(m K) for a reduced conductivity of 1 at Gamma = 1
_AVOGADRO = 6.023e23  # as the source has it
_CLOSE_PACKING = 0.74
_CHAINS = {"alkane": (3, 20), "alkene": (3, 14), "diene": (4, 5), "oxygen compound": (5, 15)}

# Molar mass, critical temperature and critical volume as the source has them, by CAS number.
HARD_SPHERES = {
    "7440-37-1": (0.03994, 150.8, 74.9e-6),  # argon
    "7439-90-9": (0.08380, 209.4, 91.2e-6),  # krypton
    "7440-63-3": (0.13130, 289.7, 118.0e-6),  # xenon
    "74-82-8": (0.01604, 190.6, 99.0e-6),  # methane
}


class Constants(NamedTuple):
    molar_mass: float
    critical_temperature: float
    critical_pressure: float

    @property
    def gamma(self) -> float:
        """The source's Γ, in K, g/mol and atm."""
        M, Tc, Pc = self
        return math.pow(Tc, 1 / 6) * math.sqrt(1e3 * M) / math.pow(Pc / ATMOSPHERE, 2 / 3)


class Tabulated(NamedTuple):
    name: str
    smiles: str
    constants: Constants


@cache
def source_table() -> dict[str, Tabulated]:
    """The constants with which the coefficients were fitted, by `Skeleton.key`."""
    text = (Path(__file__).parent / "data" / "arikol.csv").read_text(encoding="utf-8")
    return {
        read_smiles(smiles).key: Tabulated(name, smiles, Constants(float(M) / 1e3, float(Tc), float(Pc) * ATMOSPHERE))
        for name, smiles, M, Tc, Pc in list(csv.reader(text.splitlines()))[1:]
    }


def constants_of(found: Compound) -> Constants:
    return Constants(found.molar_mass, found.critical_temperature, found.critical_pressure)


def bank_compound(skeleton: Skeleton) -> Compound | None:
    """The bank's compound of this structure."""
    from ..shipped import headings, shipped_compound

    formula = hill_formula(skeleton.atoms)
    for found in (shipped_compound(head["id"]) for head in headings() if head["formula"] == formula):
        try:
            if found.smiles and read_smiles(found.smiles).key == skeleton.key:
                return found
        except ZirconiaError:
            continue
    return None


def family(skeleton: Skeleton) -> str:
    """A key of `_CHAINS`. Raises `NotCovered` for a compound that the correlation is not for."""
    elements, neighbours = skeleton.elements, skeleton.neighbours
    oxygens = [atom for atom, element in enumerate(elements) if element == "O"]
    orders = [order for _, order in skeleton.bonds]
    if any(map(skeleton.hydrogens, oxygens)):
        raise NotCovered("it has an O–H group")
    if any(elements[other] == "O" for atom in oxygens for other in neighbours[atom]):
        raise NotCovered("it has an O–O bond")
    if 3 in orders:
        raise NotCovered("it has a triple bond")
    if len(elements) < (5 if oxygens else 3):
        raise NotCovered("it has fewer than 5 atoms of C and O" if oxygens else "it has fewer than 3 carbon atoms")
    if orders.count(2) > 2 and not oxygens:
        raise NotCovered("it has more than two double bonds")
    return "oxygen compound" if oxygens else ("alkane", "alkene", "diene")[orders.count(2)]


def _is_simple_oxygenate(skeleton: Skeleton) -> bool:
    """One ether, aldehyde, ketone or ester group, and no other double bond."""
    oxygens = [skeleton.neighbours[atom] for atom, element in enumerate(skeleton.elements) if element == "O"]
    carbonyls = sum(len(bonds) == 1 for bonds in oxygens)
    ester = len(oxygens) == 2 and carbonyls == 1 and bool(oxygens[0].keys() & oxygens[1].keys())
    return (len(oxygens) == 1 or ester) and sum(order == 2 for _, order in skeleton.bonds) == carbonyls


def hard_sphere_part(Tr: float) -> float:
    return 8.98284 - 9.33731 * Tr + 1.55325 * Tr**2


def branching(N: int, W: int) -> float:
    """η: 0 for a straight chain of N atoms, and more the lower the Wiener number W."""
    return 1 - W / ((N**3 - N) / 6)


def chain_part(Tr: float, N: int, W: int) -> float:
    eta = branching(N, W)
    phi = 0.5606 * eta + 4.1146 * eta**2
    if phi >= 1:
        raise NotCovered("it is too highly branched")
    g = -2.34561 + 1.0848 * N - 0.01536 * N**2 + 0.00206 * N**3
    return g * math.pow(2 * (1 - Tr), 0.82 - 0.60 * Tr) * (1 - phi)


def _enskog(y: float) -> float:
    """The dense fluid's conductivity over the dilute gas's at packing fraction y, with Carnahan and Starling's Z."""
    if y >= _CLOSE_PACKING:
        raise ZirconiaError(f"the density gives a packing fraction of {y:.3g}, which no fluid can reach.")
    excess = (4 * y - 2 * y**2) / (1 - y) ** 3  # Z - 1
    return 4 * y * (1 / excess + 1.2 + 0.755 * excess)


def _diameter(Tr: float) -> float:
    """Bienkowski and Chao's (1975) reduced hard-sphere diameter."""
    return 0.549058 - 0.010827 * Tr


def _reduced_temperature(T: float, Tc: float) -> float:
    if not 0 < T < Tc:
        raise ZirconiaError(f"there is no liquid at {T:.5g} K: the critical temperature is {Tc:.5g} K.")
    return T / Tc


def hard_sphere_conductivity(T: float, molar_density: float, M: float, Tc: float, Vc: float) -> float:
    """W/(m K), for the noble liquids at Tr 0.52 to 0.9 and up to 50 MPa."""
    b = _diameter(_reduced_temperature(T, Tc))
    sigma = 1e10 * b * math.cbrt(6 * Vc / (math.pi * _AVOGADRO))
    return 418.4 * 2.038e-4 * math.sqrt(T / (1e3 * M)) / sigma**2 * _enskog(b**3 * molar_density * Vc)


def compressed_part(Tr: float, density_ratio: float) -> float:
    """The hard-sphere part at `density_ratio` times the density at low pressure.

    It is argon's, at the packing fraction that gives `hard_sphere_part` when the ratio is 1.
    """
    from scipy.optimize import brentq

    scale = 0.113831 * math.sqrt(Tr) / _diameter(Tr) ** 2
    wanted = hard_sphere_part(Tr) / scale
    if not _enskog(0.05) < wanted < _enskog(0.70):
        raise ZirconiaError(f"the pressure correction has no value at a reduced temperature of {Tr:.3g}.")
    return scale * _enskog(float(brentq(lambda y: _enskog(y) - wanted, 0.05, 0.70)) * density_ratio)


def chain_conductivity(
    skeleton: Skeleton, T: float, constants: Constants, density_ratio: float = 1.0
) -> tuple[float, list[str]]:
    """W/(m K) and the warnings. n-Heptane at 300 K gives 0.121135."""
    kind, N, W = family(skeleton), len(skeleton.elements), skeleton.wiener_number
    Tr, warnings = _reduced_temperature(T, constants.critical_temperature), []
    chain = chain_part(Tr, N, W)
    if kind in ("alkene", "diene"):
        if tabulated := source_table().get(skeleton.alkane.key):
            chain *= constants.gamma / tabulated.constants.gamma
        elif parent := bank_compound(skeleton.alkane):
            chain *= constants.gamma / constants_of(parent).gamma
        else:
            warnings.append("the parent alkane's constants are unknown, so the double bonds are not allowed for.")
    oxygenate = kind == "oxygen compound"
    hottest, (shortest, longest) = 0.7 if oxygenate else 0.8, _CHAINS[kind]
    if not 0.4 - 1e-9 <= Tr <= hottest + 1e-9:
        warnings.append(f"Arıkol's conductivity is less sure outside 0.4 to {hottest} of the critical temperature.")
    if not shortest <= N <= longest:
        warnings.append(f"Arıkol's conductivity was tested on {kind}s of {shortest} to {longest} chain atoms, not {N}.")
    if branching(N, W) > 0.27:
        warnings.append("the compound is more branched than any on which Arıkol's conductivity was tested.")
    if oxygenate and not _is_simple_oxygenate(skeleton):
        warnings.append("Arıkol's conductivity was tested on compounds with just one functional group.")
    if density_ratio == 1:
        return _SCALE * (hard_sphere_part(Tr) + chain) / constants.gamma, warnings
    if oxygenate or N > 5:
        warnings.append(
            "the pressure correction is for hydrocarbons of up to 5 carbons. For longer ones it is too small."
        )
    return _SCALE * (compressed_part(Tr, density_ratio) + chain) / constants.gamma, warnings


def not_covered(name: str, refusal: NotCovered) -> NotCovered:
    return NotCovered(
        f"Arıkol's correlation does not cover {name}: {refusal}. It is for open-chain alkanes, alkenes, dienes, "
        "ethers, aldehydes, ketones and esters. Choose another method."
    )


def structure_of(found: Compound) -> Skeleton:
    if not found.smiles:
        raise NotCovered("its structure is unknown")
    return read_smiles(found.smiles)


def arikol_conductivity(found: Compound, temperature: float) -> tuple[float, list[str]]:
    """The liquid's conductivity at low pressure, and the warnings. Raises `NotCovered` outside the families."""
    try:
        skeleton = structure_of(found)
        tabulated = source_table().get(skeleton.key)
        return chain_conductivity(skeleton, temperature, tabulated.constants if tabulated else constants_of(found))
    except NotCovered as refusal:
        raise not_covered(found.id, refusal) from None
