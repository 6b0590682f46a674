"""Write bank/data/compounds.json from the tables in `chemicals` and from CoolProp, leaving out what fails a check.

Run it as `python scripts/build_bank.py`. With `--verbose` it names each compound that is left out.
"""

import argparse
import json
import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np
from bank_build import constants, curves, gaps, heat, names, tables
from bank_build.tables import Identity, Sourced, Unfit
from CoolProp import CoolProp
from scipy.optimize import brentq

from zirconia.bank import pure_estimates as estimates
from zirconia.bank.elements import formula_mass, parse_formula, usual_formula
from zirconia.bank.errors import ZirconiaError
from zirconia.bank.files import write_atomically
from zirconia.bank.kernels.layout import R
from zirconia.bank.pure import PURE_PROPERTIES, best_curve
from zirconia.bank.quantities import ATMOSPHERE
from zirconia.bank.record import Compound
from zirconia.bank.shipped import DATA, from_record

# bank/shipped.py reads a record's line up to "atoms" for its index.
FIRST_KEYS = ("id", "name", "formula", "cas", "synonyms", "groups", "molar_mass", "boiling_point", "atoms")
ROOM = 293.15
_PAIRED = "Its molecules pair up in the vapour, which no property model here allows for."
_ONE_SPIN = "For cryogenic work. No model converts it: feed a reactor or a stack with H2. Its CAS number is CoolProp's."
NOTES = {
    "1333-74-0": "Normal hydrogen: three parts ortho to one of para.",
    **dict.fromkeys(("64-18-6", "64-19-7", "79-09-4", "10102-44-0"), _PAIRED),
    gaps.PARAHYDROGEN: _ONE_SPIN,
    "10544-72-6": "It splits into nitrogen dioxide as it boils, which no property model here allows for.",
}


def put(record: dict, key: str, found: Sourced | None) -> None:
    if found is not None:
        record[key], record["sources"][key] = float(f"{found.value:.10g}"), found.source


def identify(cas: str, identity: Identity) -> dict:
    """The formula, checked against the structure and against every molar mass that the tables give."""
    try:
        atoms = parse_formula(identity.formula)
    except ZirconiaError:
        raise Unfit("not a molecule of the bank's elements") from None
    smiles = identity.smiles or tables.chemsep_text(cas, "Smiles") or ""
    if "." in smiles or re.search(r"\[\d", smiles):
        raise Unfit("a salt, an adduct or an isotope")
    symbols = re.findall(r"Cl|Br|Si|He|Ne|Ar|Kr|Xe|[BCNOFPSI]|[cnos]", smiles)
    if Counter(symbol.capitalize() for symbol in symbols) != {k: n for k, n in atoms.items() if k != "H"}:
        raise Unfit("the structure does not match the formula")
    odd = sum(count for symbol, count in atoms.items() if symbol in ("H", "B", "N", "P", "F", "Cl", "Br", "I")) % 2
    if odd and identity.formula not in ("NO", "NO2"):
        raise Unfit("a radical, or a wrong structure")
    stated = tables.values(cas, "MW", "iupac", "vdi density") + tables.chemsep_value(cas, "MolecularWeight")
    if cas in tables.reference_fluids():
        stated.append(Sourced(1000 * CoolProp.PropsSI("M", tables.reference_fluids()[cas]), "CoolProp"))
    mass = formula_mass(atoms)
    errors = [abs(value / 1000 / mass - 1) for value, _ in stated]
    if abs(identity.molar_mass / 1000 / mass - 1) > 1e-3 or min(errors, default=0) > 3e-3:
        raise Unfit("the molar mass does not match the formula")
    record = {"id": cas, "name": cas, "formula": usual_formula(atoms), "cas": cas, "atoms": atoms, "smiles": smiles}
    record["sources"] = {"smiles": "from the name" if cas in gaps.STRUCTURES else "PubChem"}
    put(record, "molar_mass", Sourced(mass, "from the formula"))
    return record


def acentric_factor(c: Compound) -> Sourced:
    """Always from the vapour pressure, so that the equations of state boil the liquid where it really boils."""
    if found := tables.values(c.cas, "omega", "reference"):
        return found[0]
    Tc, Pc, Tb = c.critical_temperature, c.critical_pressure, c.boiling_point
    for fit in c.fits.get("vapour_pressure", ())[:1]:
        if fit.range[0] <= 0.7 * Tc <= fit.range[1] and fit.range[1] > 0.97 * Tc:
            return Sourced(round(-1 - math.log10(fit.at(0.7 * Tc) / Pc), 5), "from the vapour pressure")

    def miss(omega: float) -> float:
        return math.log(estimates.library().Lee_Kesler(Tb, Tc, Pc, omega) / ATMOSPHERE)

    if miss(-0.3) * miss(1.8) > 0:
        raise Unfit("the boiling and critical points contradict each other")
    return Sourced(round(brentq(miss, -0.3, 1.8), 5), "estimated: Lee-Kesler, from the boiling point")


def liquid_density(c: Compound) -> tuple[Sourced, float]:
    """At 20 °C, or else at the boiling or freezing point, whichever is nearer."""
    T = round(max(min(ROOM, c.boiling_point), c.freezing_point or 0.0), 2)
    for fit in c.fits.get("liquid_density", ()):
        T = min(max(T, fit.range[0]), fit.range[1])
        return Sourced(round(fit.at(T), 2), fit.source), T
    estimate = estimates.rackett(c, T)
    found = constants.room_density(c.cas, estimate) if T == ROOM else None
    return Sourced(round(found.value if found else estimate, 1), found.source if found else "estimated: Rackett"), T


def check(c: Compound) -> None:
    """Every property must have a value where it is needed, and the flash's constants must fit the vapour pressure."""
    Tc, Tb = c.critical_temperature, max(c.boiling_point, c.freezing_point or 0.0)
    pressure = best_curve(c, "vapour_pressure").function
    if not c.reference_fluid and not (
        estimates.lee_kesler_pressure(c, 0.985 * Tb) < pressure(Tb) < estimates.lee_kesler_pressure(c, 1.015 * Tb)
    ):
        raise Unfit("the critical point and acentric factor miss the boiling point")
    if c.boiling_point == Tb and abs(pressure(Tb) / ATMOSPHERE - 1) > 0.05:
        raise Unfit("the vapour pressure misses the boiling point")
    size = sum(count for element, count in c.atoms.items() if element != "H")
    if size > 5 and c.acentric_factor < 0.04 * size**0.7:
        raise Unfit("the acentric factor is too small for such a molecule")
    if not 1.7 < c.liquid_density * c.critical_volume / c.molar_mass < 4.4:
        raise Unfit("the liquid density contradicts the critical volume")
    for name in PURE_PROPERTIES:
        span = (250, 3000) if name.startswith("gas") else (c.freezing_point or 0.4 * Tc, 0.99 * Tc)
        if not all(0 < best_curve(c, name).function(T) < math.inf for T in np.linspace(*span, 8).tolist()):
            raise Unfit(f"no {name.replace('_', ' ')}")


def build(cas: str, identity: Identity, name: str, may_estimate: bool) -> dict:
    record = identify(cas, identity) | {"id": names.IDS.get(name, name)}
    if cas in tables.reference_fluids():
        record["reference_fluid"] = tables.reference_fluids()[cas]
    for key, found in constants.fixed_points(cas, may_estimate).items():
        put(record, key, found)
    atoms = record["atoms"]
    if not may_estimate and "C" not in atoms and record["sources"]["critical_temperature"].startswith("estimated"):
        raise Unfit("no critical point")  # the estimating methods were not made for inorganic compounds
    if len(atoms) == 1 and atoms.keys() & {"S", "P", "B", "C", "Si"}:
        raise Unfit("not a molecule of the bank's elements")
    if cas in NOTES:
        record["note"] = NOTES[cas]
    if "dipole_moment" not in record and atoms.keys() == {"C", "H"} and not re.search("[=#c]", record["smiles"]):
        put(record, "dipole_moment", Sourced(0.0, "estimated: a saturated hydrocarbon"))
    *cp, record["sources"]["cp_series"] = heat.cp_fields(cas, sum(atoms.values()), may_estimate)
    record["cp_series"], record["cp_range"] = cp
    element = len(atoms) == 1 and record["formula"] not in ("O3", "Br2", "I2") and sum(atoms.values()) <= 2
    element = element and cas != gaps.PARAHYDROGEN
    formation = (
        Sourced(0.0, "zero by definition") if element else heat.formation_enthalpy(cas, record["formula"], may_estimate)
    )
    put(record, "enthalpy_of_formation", formation)

    c = from_record({"critical_volume": 1.0, "acentric_factor": 0.0, "standard_entropy": 0.0} | record)
    put(record, "boiling_point", curves.boiling_point(c))
    c = replace(c, boiling_point=record["boiling_point"])
    c = replace(c, acentric_factor=acentric_factor(c).value)
    c = replace(c, fits={"vapour_pressure": curves.pressure_fits(c)})
    put(record, "acentric_factor", acentric_factor(c))
    if "critical_volume" not in record:
        volume = (0.2905 - 0.085 * record["acentric_factor"]) * R * c.critical_temperature / c.critical_pressure
        put(record, "critical_volume", Sourced(float(f"{volume:.4g}"), "estimated: from the acentric factor"))
    c = replace(c, acentric_factor=record["acentric_factor"], critical_volume=record["critical_volume"])
    c = replace(c, fits={key: fits for key, fits in (c.fits | curves.best_fits(c)).items() if fits})
    density, record["liquid_density_temperature"] = liquid_density(c)
    put(record, "liquid_density", density)
    record["fits"] = c.fits
    check(from_record({"standard_entropy": 0.0} | record))
    return record


def add_entropies(records: list[dict], may_estimate: set[str], left_out: dict[str, str]) -> list[dict]:
    """A value that no other source confirms must be near a regression on those that are confirmed."""
    terms = np.array([heat.entropy_terms(record) for record in records])
    found = [heat.entropy_values(record["cas"]) for record in records]
    best = [tables.agreed(values, 3.0) for values in found]
    sure = np.array(
        [sum(abs(v.value - b.value) < 6 for v in values) > 1 for values, b in zip(found, best, strict=True)]
    )
    known = np.array([b.value for b, confirmed in zip(best, sure, strict=True) if confirmed])
    guesses = terms @ np.linalg.lstsq(terms[sure], known, rcond=None)[0]
    print(f"entropy regression: {np.std(guesses[sure] - known):.1f} J/(mol K) rms on {len(known)} compounds")
    for record, values, confirmed, guess in zip(records, found, sure, guesses.tolist(), strict=True):
        near = [v for v in values if confirmed or abs(v.value - guess) < max(40, 0.1 * guess)]
        entropy = gaps.entropy(record["cas"]) or tables.agreed(near, 3.0, hint=guess)
        if entropy and entropy.source == "Yaws" and not confirmed:
            entropy = Sourced(entropy.value, "estimated: as Yaws tabulates it")
        if entropy is None and record["cas"] in may_estimate:
            entropy = Sourced(round(guess), "estimated: regression on the bank")
        if entropy is None:
            left_out[record["cas"]] = "no entropy, or one that is contradicted"
        put(record, "standard_entropy", entropy and Sourced(round(entropy.value, 5), entropy.source))
    return [record for record in records if "standard_entropy" in record]


def graphite() -> dict:
    series, span = heat.graphite_series()
    return {
        "id": "C(s)", "name": "graphite", "formula": "C", "cas": "7782-42-5", "synonyms": ["carbon", "7440-44-0"],
        "atoms": {"C": 1}, "solid": True, "smiles": "[C]", "molar_mass": formula_mass({"C": 1}),
        "critical_temperature": 1.0, "critical_pressure": 1e5, "acentric_factor": 0.0,  # unused for a solid
        "critical_volume": 5.3e-6, "enthalpy_of_formation": 0.0, "standard_entropy": 5.74,
        "cp_series": series, "cp_range": span,
        "sources": {"molar_mass": "from the formula", "enthalpy_of_formation": "zero by definition",
                    "standard_entropy": "JANAF", "cp_series": "JANAF"},
    }  # fmt: skip


def groups(record: dict) -> list[str]:
    member = {
        "hydrocarbon": record["atoms"].keys() == {"C", "H"},
        "refrigerant": any(re.match(r"R[CE]?\d", name) for name in record["synonyms"]),
        "coal-liquid": record["cas"] in names.coal_liquids().values(),
        "reference": "reference_fluid" in record,
    }
    return [group for group, belongs in member.items() if belongs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verbose", action="store_true")
    parser.add_argument("--out", default=DATA / "compounds.json")
    arguments = parser.parse_args()

    # Compounds that people look for may have estimates in their gaps. The rest must have data.
    wanted = [*names.preferred(), *tables.reference_fluids(), *tables.chemsep(), *tables.table("perry pressure")]
    wanted += [*filter(None, names.coal_liquids().values()), *tables.table("vdi pressure")]
    others = [*tables.table("trc"), *tables.table("poling cp"), *tables.janaf_cp("gas")]
    identities = gaps.identities() | tables.identities({*wanted, *others})
    records, candidates, left_out, seen = [], {}, {}, set()
    for cas in dict.fromkeys(wanted + others):
        try:
            if cas not in identities:
                raise Unfit("no structure")
            identity = identities[cas]
            candidates[cas] = names.candidate_names(cas, identity, bool(re.search("N(?![a-z])", identity.formula)))
            record = build(cas, identity, next(iter(candidates[cas][0]), cas), cas in wanted)
            if (key := (identity.inchi_key, round(record["boiling_point"]))) in seen:
                raise Unfit("listed under another CAS number")
            seen.add(key)
            records.append(record)
        except Unfit as reason:
            left_out[cas] = str(reason)
    records = names.assign_names(add_entropies(records, set(wanted), left_out), candidates)
    for record in records:
        record["groups"] = groups(record)
    records.sort(key=lambda record: (record["atoms"].get("C", 0), record["molar_mass"], record["id"]))
    lines = [json.dumps({key: r[key] for key in FIRST_KEYS if key in r} | r) for r in (*records, graphite())]
    write_atomically(arguments.out, "[\n" + ",\n".join(lines) + "\n]\n")

    print(f"{len(lines)} compounds written; {len(left_out)} left out:")
    for reason, count in Counter(left_out.values()).most_common():
        print(f"{count:6}  {reason}")
    for key in ("critical_temperature", "boiling_point", "enthalpy_of_formation", "standard_entropy", "cp_series"):
        print(f"{sum(r['sources'][key].startswith('estimated') for r in records):6}  have an estimated {key}")
    for key in PURE_PROPERTIES:
        print(f"{sum(key in r['fits'] for r in records):6}  have a fitted {key}")
    print(f"{sum('reference_fluid' in r for r in records):6}  have a reference equation")
    kept = {record["cas"] for record in records}
    print("coal liquids missing:", "; ".join(name for name, cas in names.coal_liquids().items() if cas not in kept))
    for cas, reason in left_out.items() if arguments.verbose else ():
        name = next(iter(candidates.get(cas, [()])[0]), "")
        print(f"{'wanted' if cas in wanted else 'other'}\t{cas}\t{name}\t{reason}")


if __name__ == "__main__":
    main()
