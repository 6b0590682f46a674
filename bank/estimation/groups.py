"""The group-contribution tables, and the sums over a molecule's groups."""

import math
import re
from collections.abc import Callable, Mapping

from ..elements import hill_formula, parse_formula
from ..errors import ZirconiaError, known_word, located, shown
from ..quantities import parse_quantity

MAX_COUNT = 200

# Lydersen: the group as it is drawn, then its increments to Tc, Pc and Vc. Aromatic carbons are ring =C.
LYDERSEN: dict[str, tuple[str, float, float | None, float | None]] = {
    "CH3": ("-CH3", 0.02, 0.227, 55),
    "CH2": ("-CH2-", 0.02, 0.227, 55),
    "CH": (">CH-", 0.012, 0.21, 51),
    "C": (">C<", 0, 0.21, 41),
    "dCH2": ("=CH2", 0.018, 0.198, 45),
    "dCH": ("=CH-", 0.018, 0.198, 45),
    "dC": ("=C<", 0, 0.198, 36),
    "ddC": ("=C=", 0, 0.198, 36),
    "tCH": ("≡CH", 0.005, 0.153, 36),
    "tC": ("≡C-", 0.005, 0.153, 36),
    "rCH2": ("ring -CH2-", 0.013, 0.184, 44.5),
    "rCH": ("ring >CH-", 0.012, 0.192, 46),
    "rC": ("ring >C<", -0.007, 0.154, 31),
    "rdCH": ("ring =CH-", 0.011, 0.154, 37),
    "rdC": ("ring =C<", 0.011, 0.154, 36),
    "rddC": ("ring =C=", 0.011, 0.154, 36),
    "F": ("-F", 0.018, 0.224, 18),
    "Cl": ("-Cl", 0.017, 0.32, 49),
    "Br": ("-Br", 0.01, 0.5, 70),
    "I": ("-I", 0.012, 0.83, 95),
    "OH": ("-OH alcohol", 0.082, 0.06, 18),
    "ArOH": ("-OH phenol", 0.031, -0.02, 3),
    "O": ("-O-", 0.021, 0.16, 20),
    "rO": ("ring -O-", 0.014, 0.12, 8),
    "CO": (">C=O", 0.04, 0.29, 60),
    "rCO": ("ring >C=O", 0.033, 0.2, 50),
    "CHO": ("-CHO", 0.048, 0.33, 73),
    "COOH": ("-COOH", 0.085, 0.4, 80),
    "COO": ("-COO-", 0.047, 0.47, 80),
    "dO": ("=O other", 0.02, 0.12, 11),
    "NH2": ("-NH2", 0.031, 0.095, 28),
    "NH": (">NH", 0.031, 0.135, 37),
    "rNH": ("ring >NH", 0.024, 0.09, 27),
    "N": (">N-", 0.014, 0.17, 42),
    "rN": ("ring >N- or =N-", 0.007, 0.13, 32),
    "CN": ("-CN", 0.06, 0.36, 80),
    "NO2": ("-NO2", 0.055, 0.42, 78),
    "SH": ("-SH", 0.015, 0.27, 55),
    "S": ("-S-", 0.015, 0.27, 55),
    "rS": ("ring -S-", 0.008, 0.24, 45),
    "dS": ("=S", 0.003, 0.24, 47),
    "Si": (">Si<", 0.03, 0.54, None),
    "B": (">B-", 0.03, None, None),
}

# Luria and Benson: A, B, C and D of a cubic in T for the liquid's cp, cal/(mol K). C is a saturated carbon,
# Cd has a double bond, Ct a triple, Cb is aromatic and Ca an allene's centre; neighbours are in brackets.
# The rows from "cis" on are corrections, one for each such bond or ring.
LURIA_BENSON: dict[str, tuple[float, float, float, float]] = {
    "C-(C)(H)3": (8.459, 2.113e-3, -5.605e-5, 1.723e-7),
    "C-(C)2(H)2": (-1.383, 7.049e-2, -2.063e-4, 2.269e-7),
    "C-(C)3(H)": (2.489, -4.617e-2, 3.181e-4, -4.565e-7),
    "C-(C)4": (9.116, -2.354e-1, 1.287e-3, -1.906e-6),
    "Cd-(H)2": (8.153, 1.776e-2, -1.526e-4, 2.542e-7),
    "Cd-(C)(H)": (5.792, -1.228e-2, 6.036e-5, -1.926e-8),
    "Cd-(C)2": (8.005, -9.456e-2, 4.620e-4, -6.547e-7),
    "Cd-(Cd)(H)": (8.127, -7.171e-2, 3.894e-4, -5.462e-7),
    "Ca": (13.756, -1.338e-1, 6.553e-4, -9.447e-7),
    "Cd-(Cd)(C)": (5.745, -1.085e-1, 5.898e-4, -6.983e-7),
    "C-(Cd)2(H)2": (9.733, -1.100e-1, 5.522e-4, -6.852e-7),
    "C-(Cd)(C)(H)2": (3.497, -1.568e-2, 1.808e-4, -3.277e-7),
    "C-(Cd)(C)2(H)": (-2.232, -1.773e-2, 2.812e-4, -4.199e-7),
    "C-(Cb)(C)(H)2": (30.192, -2.812e-1, 1.002e-3, -1.115e-6),
    "Ct-(H)": (30.122, -2.081e-1, 5.945e-4, -3.430e-7),
    "Ct-(C)": (-10.407, 1.662e-1, -5.679e-4, 6.667e-7),
    "Cb-(H)": (-1.842, 5.778e-2, -1.716e-4, 1.995e-7),
    "Cb-(C)": (28.807, -2.824e-1, 9.779e-4, -1.103e-6),
    "Cb-(Cb)": (-3.78, 2.563e-2, 1.190e-5, -9.774e-8),
    "cis": (14.299, -1.646e-1, 6.069e-4, -7.716e-7),
    "cyclopropane": (28.469, -2.676e-1, 6.534e-4, -1.636e-7),
    "cyclobutane": (6.06, -3.114e-2, -2.461e-4, 8.349e-7),
    "cyclopentane": (34.261, -3.803e-1, 1.161e-3, -1.118e-6),
    "spiropentane": (32.469, -1.991e-1, 1.820e-4, 4.090e-7),
    "cyclohexane": (13.021, -1.468e-1, 2.802e-4, -3.185e-8),
    "cycloheptane": (210.72, -2.344e0, 8.235e-3, -9.500e-6),
    "cyclooctane": (1691.9, -1.680e1, 5.523e-2, -6.033e-5),
    "cyclopentene": (13.65, -1.126e-1, 7.257e-5, 3.400e-7),
    "cyclohexene": (5.36, -3.456e-2, -2.232e-4, 7.324e-7),
    "cycloheptatriene": (-22.158, 3.985e-1, -2.059e-3, 2.863e-6),
    "cyclooctatetraene": (-1.06, 2.137e-1, -1.772e-3, 3.167e-6),
    "decalin": (141.05, -1.510e0, 4.773e-3, -4.872e-6),
    "tetralin": (-212.05, 2.203e0, -7.571e-3, 8.505e-6),
}
UNVERIFIED_LURIA_BENSON = frozenset(
    ("C-(Cd)2(H)2", "cyclopropane", "cycloheptane", "cyclooctane", "cycloheptatriene", "cyclooctatetraene")
)

# Quayle. A ketone's oxygen goes by the count of carbons, and a double bond by its place.
PARACHOR: dict[str, float] = {
    "C": 9,
    "H": 15.5,
    "CH3": 55.5,
    "CH2": 40,
    "isopropyl": 133.3,
    "sec-butyl": 171.7,
    "1-methylbutyl": 211.7,
    "isobutyl": 173.3,
    "1-ethylpropyl": 209.5,
    "tert-butyl": 170.4,
    "1,1-dimethylpropyl": 207.5,
    "1,2-dimethylpropyl": 207.9,
    "1,1,2-trimethylpropyl": 243.5,
    "C6H5": 189.6,
    "COO": 63.8,
    "COOH": 73.8,
    "OH": 29.8,
    "NH2": 42.5,
    "ether-O": 20,
    "NO2": 74,
    "NO3": 93,
    "CONH2": 91.7,
    "ketone-O-C3": 22.3,
    "ketone-O-C4": 20,
    "ketone-O-C5": 18.5,
    "ketone-O-C6": 17.3,
    "CHO": 66,
    "O": 20,
    "N": 17.5,
    "S": 49.1,
    "P": 40.5,
    "F": 26.1,
    "Cl": 55.2,
    "Br": 68,
    "I": 90.3,
    "double-terminal": 19.1,
    "double-2,3": 17.7,
    "double-3,4": 16.3,
    "triple": 40.6,
    "ring3": 12.5,
    "ring4": 6,
    "ring5": 3,
    "ring6": 0.8,
}
CHECKED_PARACHOR = frozenset(("CH3", "CH2", "C6H5", "OH", "NH2"))

# The atoms of the parachor groups whose ids are not formulas. Double bonds and rings are corrections, with none.
_PARACHOR_FORMULAS = {
    "isopropyl": "C3H7",
    **dict.fromkeys(("sec-butyl", "isobutyl", "tert-butyl"), "C4H9"),
    **dict.fromkeys(("1-methylbutyl", "1-ethylpropyl", "1,1-dimethylpropyl", "1,2-dimethylpropyl"), "C5H11"),
    "1,1,2-trimethylpropyl": "C6H13",
    **{group: "O" for group in PARACHOR if group.startswith(("ether", "ketone"))},
    **{group: "" for group in PARACHOR if group.startswith(("double", "triple", "ring"))},
}
# The Lydersen groups by how many others each is bonded to. Those left out can have more than one number.
_BY_NEIGHBOURS = {
    1: "CH3 dCH2 tCH F Cl Br I OH ArOH CHO COOH NH2 CN NO2 SH",
    2: "CH2 dCH ddC tC rCH2 rdCH rddC O rO CO rCO COO NH rNH S rS",
    3: "CH dC rCH rdC N B",
    4: "C rC Si",
}
_NEIGHBOURS = {group: count for count, groups in _BY_NEIGHBOURS.items() for group in groups.split()}

TABLES: dict[str, Mapping[str, object]] = {"lydersen": LYDERSEN, "luria_benson": LURIA_BENSON, "parachor": PARACHOR}


def read_groups(table: str, given: object) -> dict[str, int] | None:
    """Counts by group, from a mapping or from text such as "CH3:2; CH2:8". None if there are none."""
    with located(f"{table} groups"):
        pairs: list[tuple[object, object]]
        if isinstance(given, str):
            parts = [part.partition(":") for part in given.split(";") if part.strip()]
            pairs = [(group.strip(), count if colon else 1) for group, colon, count in parts]
        elif isinstance(given, Mapping | None):
            pairs = list((given or {}).items())
        else:
            raise ZirconiaError(f'expected counts by group, such as "CH3:2; CH2:8", not {shown(given)}.')
        counts: dict[str, int] = {}
        for word, value in pairs:
            group = known_word("group", word, TABLES[table])
            with located(group):
                count = parse_quantity(value, "number")
                if group in counts:
                    raise ZirconiaError("it is listed twice.")
                if count % 1 or not 0 <= count <= MAX_COUNT:
                    raise ZirconiaError(f"a count is a whole number from 0 to {MAX_COUNT}.")
            counts[group] = int(count)
    return {group: count for group, count in counts.items() if count} or None


def lydersen_sums(groups: Mapping[str, int], column: int) -> float:
    """The sum of the increments to Tc (column 0), Pc (1) or Vc (2)."""
    total = 0.0
    for group, count in groups.items():
        increment = LYDERSEN[group][1:][column]
        if increment is None:
            raise ZirconiaError(f"Lydersen has no increment for the group {group}.")
        total += count * increment
    return total


def _atoms(groups: Mapping[str, int], formula: Callable[[str], str]) -> dict[str, float]:
    atoms: dict[str, float] = {}
    for group, count in groups.items():
        for element, number in parse_formula(formula(group)).items() if formula(group) else ():
            atoms[element] = atoms.get(element, 0) + count * number
    return atoms


def lydersen_atoms(groups: Mapping[str, int]) -> dict[str, float]:
    """The atoms that the groups hold, for their ids spell them."""
    return _atoms(groups, lambda group: group.removeprefix("Ar").lstrip("rdt"))


def is_molecule(groups: Mapping[str, int]) -> bool:
    """Whether the Lydersen groups can be joined with no bond left over."""
    atoms = lydersen_atoms(groups)
    if sum(atoms.get(element, 0) for element in ("H", "F", "Cl", "Br", "I", "N", "B")) % 2:
        return False
    if not groups.keys() <= _NEIGHBOURS.keys():
        return True
    rings = sum(count * (_NEIGHBOURS[group] - 2) for group, count in groups.items()) / 2 + 1
    in_rings = sum(count for group, count in groups.items() if group.startswith("r"))
    return rings % 1 == 0 and (rings >= 1 and in_rings >= 3 if in_rings else rings == 0)


def _luria_benson_formula(group: str) -> str:
    hydrogens = re.search(r"\(H\)(\d?)", group)
    return ("C" + (f"H{hydrogens[1]}" if hydrogens else "")) * group.startswith("C")


def _check_count(method: str, counted: Mapping[str, float], atoms: Mapping[str, float] | None) -> None:
    if atoms and counted != atoms:
        raise ZirconiaError(
            f"the {method} groups add up to {hill_formula(counted) or 'no atoms'}, not {hill_formula(atoms)}."
        )


def luria_benson_cp(groups: Mapping[str, int], T: float, atoms: Mapping[str, float] | None = None) -> float:
    """`atoms` are the molecule's, to catch a miscount."""
    if atoms and atoms.keys() != {"C", "H"}:
        raise ZirconiaError("Luria–Benson is for hydrocarbons only.")
    _check_count("Luria–Benson", _atoms(groups, _luria_benson_formula), atoms)
    terms = (count * factor * T**k for group, count in groups.items() for k, factor in enumerate(LURIA_BENSON[group]))
    return 4.1868 * math.fsum(terms)


def parachor(groups: Mapping[str, int], atoms: Mapping[str, float] | None = None) -> float:
    _check_count("parachor", _atoms(groups, lambda group: _PARACHOR_FORMULAS.get(group, group)), atoms)
    return math.fsum(count * PARACHOR[group] for group, count in groups.items())
