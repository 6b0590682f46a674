"""Reads the published tables that come with `chemicals`, and picks among values that disagree."""

import csv
import json
import statistics
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import chemicals
from CoolProp import CoolProp

FOLDER = Path(chemicals.__file__).parent

# The source's name in the bank (see bank/data/CREDITS.md), and its file. CAS Common Chemistry is left out, as its
# licence is for non-commercial use.
TABLES = {
    "reference": ("reference equation", "Misc/heos_constants.tsv"),
    "iupac": ("IUPAC", "Critical Properties/IUPACOrganicCriticalProps.tsv"),
    "mathews": ("Mathews", "Critical Properties/Mathews1972InorganicCriticalProps.tsv"),
    "crc critical": ("CRC", "Critical Properties/CRCCriticalOrganics.tsv"),
    "psrk": ("PSRK", "Critical Properties/Appendix to PSRK Revision 4.tsv"),
    "pina": ("Pina-Martinez", "Critical Properties/DIPPRPinaMartines.tsv"),
    "yaws critical": ("Yaws", "Critical Properties/Yaws Collection.tsv"),
    "webbook": ("NIST WebBook", "Misc/webbook_constants.tsv"),
    "crc organic": ("CRC", "Misc/Physical Constants of Organic Compounds.csv"),
    "crc inorganic": ("CRC", "Misc/Physical Constants of Inorganic Compounds.csv"),
    "yaws boiling": ("Yaws", "Phase Change/Yaws Boiling Points.tsv"),
    "notebook": ("Open Notebook", "Phase Change/OpenNotebook Melting Points.tsv"),
    "joback": ("Joback", "Misc/joback_predictions.tsv"),
    "atct": ("ATcT", "Reactions/ATcT 1.112 (g).tsv"),
    "crc thermo": ("CRC", "Heat Capacity/CRC Standard Thermodynamic Properties of Chemical Substances.tsv"),
    "api": ("API", "Reactions/API TDB Albahri Hf (g).tsv"),
    "janaf": ("JANAF", "Reactions/JANAF_1998.tsv"),
    "yaws formation": ("Yaws", "Reactions/Yaws Hf S0 (g).tsv"),
    "trc": ("TRC", "Heat Capacity/TRC Thermodynamics of Organic Compounds in the Gas State.tsv"),
    "poling cp": ("Poling", "Heat Capacity/PolingDatabank.tsv"),
    "cccbdb": ("NIST CCCBDB", "Misc/cccbdb.nist.gov Dipoles.csv"),
    "poling dipole": ("Poling", "Misc/Poling Dipole.csv"),
    "muller": ("Muller", "Misc/Muller Supporting Info Dipoles.csv"),
    "poling wagner": ("Poling", "Vapor Pressure/Wagner Collection Poling.tsv"),
    "mcgarry": ("McGarry", "Vapor Pressure/Wagner Original McGarry.tsv"),
    "vdi pressure": ("VDI", "Vapor Pressure/VDI PPDS Boiling temperatures at different pressures.tsv"),
    "perry pressure": ("Perry", "Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv"),
    "poling antoine": ("Poling", "Vapor Pressure/Antoine Collection Poling.tsv"),
    "landolt": ("Landolt-Boernstein", "Vapor Pressure/Landolt_antoine_V20.tsv"),
    "perry density": ("Perry", "Density/Perry Parameters 105.tsv"),
    "vdi density": ("VDI", "Density/VDI PPDS Density of Saturated Liquids.tsv"),
    "perry heat": ("Perry", "Phase Change/Table 2-150 Heats of Vaporization of Inorganic and Organic Liquids.tsv"),
    "perry gas_viscosity": ("Perry", "Viscosity/Table 2-312 Vapor Viscosity of Inorganic and Organic Substances.tsv"),
    "perry liquid_viscosity": ("Perry", "Viscosity/Table 2-313 Viscosity of Inorganic and Organic Liquids.tsv"),
    "vdi gas_viscosity": ("VDI", "Viscosity/VDI PPDS Dynamic viscosity of gases polynomials.tsv"),
    "vdi liquid_viscosity": ("VDI", "Viscosity/VDI PPDS Dynamic viscosity of saturated liquids polynomials.tsv"),
    "viswanath": ("Viswanath", "Viscosity/Viswanath Natarajan Dynamic 3 term.tsv"),
    "perry gas_conductivity": (
        "Perry",
        "Thermal Conductivity/Table 2-314 Vapor Thermal Conductivity of Inorganic and Organic Substances.tsv",
    ),
    "perry liquid_conductivity": (
        "Perry",
        "Thermal Conductivity/Table 2-315 Thermal Conductivity of Inorganic and Organic Liquids.tsv",
    ),
    "vdi gas_conductivity": ("VDI", "Thermal Conductivity/VDI PPDS Thermal conductivity of gases.tsv"),
    "vdi liquid_conductivity": ("VDI", "Thermal Conductivity/VDI PPDS Thermal conductivity of saturated liquids.tsv"),
    "vdi tension": ("VDI", "Interface/VDI PPDS surface tensions.tsv"),
    "jasper": ("Jasper", "Interface/Jasper-Lange.tsv"),
}
_IDENTIFIERS = (
    *("chemical identifiers example user db.tsv", "Inorganic db.tsv"),
    *("chemical identifiers pubchem small.tsv", "chemical identifiers pubchem large.tsv"),
)


class Unfit(Exception):
    """Why a compound is left out."""


class Sourced(NamedTuple):
    value: float
    source: str


class Identity(NamedTuple):
    formula: str
    molar_mass: float  # g/mol
    smiles: str
    inchi_key: str
    names: list[str]  # systematic, common, then synonyms


def _cas(text: str) -> str:
    return text if "-" in text else f"{text[:-3]}-{text[-3:-1]}-{text[-1]}"


@cache
def table(key: str) -> dict[str, dict[str, str]]:
    with open(FOLDER / TABLES[key][1], encoding="utf-8") as file:
        return {_cas(row["CAS"].strip()): row for row in csv.DictReader(file, delimiter="\t") if row["CAS"]}


def numbers(key: str, cas: str, columns: str) -> list[float] | None:
    """The numbers in these columns, if the table has them all."""
    cells = [(table(key).get(cas, {}).get(column) or "").strip() for column in columns.split()]
    return [float(cell) for cell in cells] if all(cells) else None


def values(cas: str, column: str, *keys: str) -> list[Sourced]:
    return [Sourced(found[0], TABLES[key][0]) for key in keys if (found := numbers(key, cas, column))]


@cache
def chemsep() -> dict[str, ElementTree.Element]:
    compounds = ElementTree.parse(FOLDER / "Misc/ChemSep8.32.xml").getroot()
    return {entry.find("CAS").get("value"): entry for entry in compounds if entry.find("CAS") is not None}


def chemsep_text(cas: str, path: str) -> str | None:
    element = chemsep()[cas].find(path) if cas in chemsep() else None
    return None if element is None else element.get("value")


def chemsep_value(cas: str, path: str, scale: float = 1.0) -> list[Sourced]:
    text = chemsep_text(cas, path)
    return [Sourced(float(text) * scale, "ChemSep")] if text else []


def chemsep_equation(cas: str, tag: str) -> tuple[str, list[float], list[float]] | None:
    """Its number, the coefficients A to E, and its range."""
    number, *found = (chemsep_text(cas, f"{tag}/{key}") for key in ("eqno", *"ABCDE", "Tmin", "Tmax"))
    found = [float(text or 0) for text in found]
    return (number, found[:5], found[5:]) if number and found[6] else None


@cache
def reference_fluids() -> dict[str, str]:
    """CoolProp's pure fluids, by CAS number."""
    names = CoolProp.get_global_param_string("FluidsList").split(",")
    pure = [name for name in names if CoolProp.get_fluid_param_string(name, "pure") == "true"]
    return {CoolProp.get_fluid_param_string(name, "CAS"): name for name in pure}


@cache
def janaf_cp(phase: str) -> dict[str, list[list[float]]]:
    return json.loads((FOLDER / f"Heat Capacity/JANAF_1998_{phase}_Cp.json").read_text(encoding="utf-8"))


def identities(wanted: set[str]) -> dict[str, Identity]:
    found: dict[str, Identity] = {}
    for name in _IDENTIFIERS:
        with open(FOLDER / "Identifiers" / name, encoding="utf-8") as file:
            for line in file:
                cas = line.split("\t", 2)[1]
                if cas in wanted and cas not in found:
                    cells = line.rstrip("\n").split("\t")
                    found[cas] = Identity(cells[2], float(cells[3]), cells[4], cells[6], cells[7:])
    return found


def agreed(found: list[Sourced], tolerance: float, relative: bool = False, hint: float | None = None) -> Sourced | None:
    """The most trusted value, which is the first, that is near the median. `hint` settles a tie between two."""
    if not found or found[0].source in ("reference equation", "ATcT"):
        return found[0] if found else None
    all_values = [value for value, _ in found]
    tolerance *= abs(statistics.median(all_values)) if relative else 1
    middle = statistics.median(all_values + ([hint] if hint is not None and len(found) % 2 == 0 else []))
    if len(found) == 2 and abs(all_values[0] - all_values[1]) <= 2 * tolerance:
        return found[0]
    nearest = min(abs(value - middle) for value in all_values)
    return next(item for item in found if abs(item.value - middle) <= max(tolerance, nearest * (1 + 1e-9)))
