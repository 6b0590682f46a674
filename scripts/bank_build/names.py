"""Each compound's id, name and synonyms, such that no two compounds share one."""

import csv
import re
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

from CoolProp import CoolProp

from zirconia.bank.shipped import name_key, shipped_mixtures, stem

from . import tables
from .tables import Identity

IDS = {"hydrogen": "H2", "water": "H2O", "carbon monoxide": "CO", "carbon dioxide": "CO2", "methane": "CH4"}
IDS |= {"ethane": "C2H6", "propane": "C3H8", "nitrogen": "N2", "oxygen": "O2", "argon": "Ar"}

_NAMED_TABLES = (
    *("perry pressure", "crc organic", "crc thermo", "crc critical", "crc inorganic", "yaws critical"),
    *("yaws formation", "trc", "iupac", "poling cp", "vdi pressure", "psrk", "api", "reference"),
)
_LOOKS_LIKE_A_FORMULA = re.compile(r"(?i)((c|h|n|o|s|f|cl|br|i|si|b|p)\d*)+")
_CHEMICAL_ENDING = r".{4}([aeiyo]ne|ol|al|ide|ate|ether|acid|erin|ptan)$"
# Words that the synonym lists give to one compound, but that mean a mixture or a family.
_VAGUE = re.compile(
    r"(?i)\b(gas|oils?|spirits?|naphtha|petroleum|fuel|tar|mixture|mixed|isomers?|solution|polymer|grade|liquid|wax"
    r"|gasoline|kerosene|diesel|biogas|lpg|lng|benzine?|benzol\w+|ligroine?|paraffin|alkanes?|freon$|radical)\b|nes$|^alcohol$|^poly"
)


def _rows(name: str) -> list[dict[str, str]]:
    with open(Path(__file__).parent / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@cache
def coal_liquids() -> dict[str, str]:
    """The model compounds of Sel (1989): CAS numbers, where one was found, by name."""
    return {row["name"]: row["CAS"] for row in _rows("coal_liquids.tsv")}


@cache
def preferred() -> dict[str, list[str]]:
    """Names that engineers use, by CAS number. The first is the compound's name."""
    return {row["CAS"]: row["names"].split("; ") for row in _rows("preferred_names.tsv")}


def _tidy(name: str, has_nitrogen: bool) -> str:
    name = re.sub(r"\s+", " ", name.strip().replace("’", "'").replace("sulph", "sulf"))
    on_nitrogen = has_nitrogen and re.search(r"\bN'?[,-]", name) and not re.fullmatch(r"N-[a-z]+ ?amine", name)
    name = re.sub(
        r"(?<=\d)h(?=[-)])|(?<=\()i*v?i*(?=\))|(?<=[(,\d])[ezrs](?=[,)])", lambda match: match[0].upper(), name.lower()
    )
    return re.sub(r"\bn(?='?[,-])", "N", name) if on_nitrogen else name


def _is_plain(name: str) -> bool:
    balanced = name.count("(") == name.count(")") and not re.search(r" [(\[]|anyl|, |[-,]$|^[-,]|- | -", name)
    return bool(re.fullmatch(r"[A-Za-z0-9 ,'()\[\].-]{4,60}", name) and re.search("[a-z]{4}", name) and balanced)


def candidate_names(cas: str, identity: Identity, has_nitrogen: bool) -> tuple[list[str], list[str]]:
    """The names that handbooks give, the best first, then PubChem's leading synonyms."""
    rows = [tables.table(key).get(cas, {}) for key in _NAMED_TABLES]
    coal = [name for name, number in coal_liquids().items() if number == cas]
    listed = [row.get("Chemical") or row.get("Name") or row.get("name") for row in rows]
    given = [tables.chemsep_text(cas, "CompoundID"), *coal, *listed, *identity.names[1::-1]]

    def clean(names: list[str | None]) -> list[str]:
        tidied = (_tidy(name, has_nitrogen) for name in names if name)
        return [n for n in tidied if _is_plain(n) and not _VAGUE.search(n) and not _LOOKS_LIKE_A_FORMULA.fullmatch(n)]

    sure = clean(given)
    if re.fullmatch("C{4,}", identity.smiles) and sure:
        plain = next(name for name in sure if re.fullmatch("(n-)?[a-z]+ane", name)).removeprefix("n-")
        sure = [f"n-{plain}", plain, *sure]
    if cas in tables.reference_fluids():
        fluid = tables.reference_fluids()[cas]
        aliases = [fluid, *CoolProp.get_fluid_param_string(fluid, "aliases").split(",")]
        sure += [name for name in aliases if re.fullmatch(r"R[CE]?\d+[a-zA-Z]*\d?(\([EZ]\))?", name)] + [fluid]
    # PubChem's synonyms are unchecked, and beyond the first few of a common compound they are often wrong.
    common = cas in tables.chemsep() or cas in tables.table("perry pressure")
    loose = [name for name in clean(identity.names[2:8]) if common and re.search(_CHEMICAL_ENDING, name)]
    return [*preferred().get(cas, ()), *sure], loose


def assign_names(records: list[dict], candidates: dict[str, tuple[list[str], list[str]]]) -> list[dict]:
    """Fill in `id`, `name` and `synonyms`. The earlier record has the first claim; one with no name left is dropped."""
    taken, named = {*shipped_mixtures(), "graphite", "carbon"}, []
    curated = {name_key(name): cas for cas, names in preferred().items() for name in names}
    curated |= {name_key(name): cas for name, cas in coal_liquids().items() if cas}
    for record in records:
        cas = record["cas"]
        free = [n for n in candidates[cas][0] if name_key(n) not in taken and curated.get(name_key(n), cas) == cas]
        # A dot in an id would read as part of a path such as Feed.composition.CH4.
        if name := next((name for name in free if "." not in name), free[0] if free else None):
            taken.add(name_key(name))
            named.append(record | {"id": IDS.get(name, name), "name": name})
    families = Counter(key for r in named for key in {name_key(stem(name)) for name in candidates[r["cas"]][0]})
    claims: list[dict[str, set[str]]] = [defaultdict(set), defaultdict(set)]
    for record in named:
        for rank in (0, 1):
            for name in candidates[record["cas"]][rank]:
                claims[rank][name_key(name)].add(record["cas"])
    for record in named:
        cas, synonyms = record["cas"], {}
        for name in (*candidates[cas][0], *candidates[cas][1]):
            key = name_key(name)
            owners = {curated[key]} if key in curated else claims[0].get(key) or claims[1][key]
            # "xylene" names a family, whatever a list says; "butane" is n-butane by convention.
            family = families[key] > (key in {name_key(stem(name)) for name in candidates[cas][0]})
            if key not in taken and owners == {cas} and (not family or key in curated or f"n-{name}" == record["name"]):
                synonyms.setdefault(key, name)
        record["synonyms"] = list(synonyms.values())
    return named
