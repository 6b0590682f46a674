"""Measure the estimation methods against the bank's fitted data, CoolProp and the tests' reference tables.

It prints the tables of docs/fractions.md, docs/liquid-conductivity.md and docs/dense-fluids.md: the mean and
the worst error, in per cent. Each compound of the bank is treated as an unknown. A hydrocarbon is a fraction of
its boiling point and gravity. A pure compound is given its boiling point, its density and its Lydersen groups,
or its critical constants where its SMILES does not tell the groups.
"""

import csv
import sys
from collections import defaultdict
from contextlib import suppress
from functools import partial
from itertools import combinations, product
from pathlib import Path

import chemicals
import numpy as np
from CoolProp.CoolProp import PropsSI

from zirconia.bank import ZirconiaError, compound, liquid_mixture
from zirconia.bank.entries import entry_compound
from zirconia.bank.estimation import banked
from zirconia.bank.estimation.conductivity import source_table
from zirconia.bank.estimation.conductivity_methods import liquid_conductivity
from zirconia.bank.estimation.fractions import METHODS, fraction
from zirconia.bank.estimation.keeping import entries_of
from zirconia.bank.estimation.lir import MODELS, R, fit_lir
from zirconia.bank.estimation.pseudo_compound import fraction_compound
from zirconia.bank.estimation.pure_compound import estimate_compound
from zirconia.bank.estimation.skeleton import read_smiles
from zirconia.bank.pure import best_curve
from zirconia.bank.shipped import shipped_ids
from zirconia.bank.thermo import thermo_for

CONSTANTS = ("molar_mass", "critical_temperature", "critical_pressure", "critical_volume", "acentric_factor")
CONSTANTS += ("critical_compressibility",)
DATA = Path(__file__).parents[1] / "tests" / "data" / "estimation"
CURVES = {name: name for name in ("vapour_pressure", "heat_of_vaporisation", "surface_tension")}
CURVES |= {name: f"liquid_{name}" for name in ("density", "viscosity", "conductivity")}
FRACTION, PARAFFINIC = "Fraction", "Heavy paraffinic fraction"
HYDROCARBON, OTHER, BONDED = PURE = "Hydrocarbon", "Other", "Hydrogen-bonded"
BLENDS = [("n-pentane", "n-decane"), ("n-hexane", "n-heptane"), ("n-heptane", "n-nonane"), ("n-butane", "n-octane")]
BLENDS += [("n-hexane", "n-decane"), ("isopentane", "n-octane")]

errors: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
members: dict[str, set[str]] = defaultdict(set)


def note(column, name, value, true):
    if value is not None and true:
        errors[name][column].append(abs(value / true - 1))


def measured(found, name, T):
    return (banked.fitted(found, name, T) or [None])[0]


def compare(column, found, estimate):
    members[column].add(found.id)
    M, Tb = found.molar_mass, found.boiling_point
    details = estimate(298.15)["details"]
    for name in CONSTANTS[column in PURE :]:
        if column in PURE and details["critical_volume"]["source"] == "given" and name != "acentric_factor":
            continue
        if not found.is_estimated("critical_volume" if name == "critical_compressibility" else name):
            note(column, name, estimate(298.15)[name], getattr(found, name))
    for Tr in (0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 0.85):
        T = Tr * found.critical_temperature
        values = estimate(T)
        for name, key in CURVES.items():
            span = ", cold" if Tr < 0.5 else ", below Tb" if found.boiling_point > T else ", above Tb"
            label = name + span if name == "vapour_pressure" or (name == "viscosity" and Tr < 0.5) else name
            if Tr >= 0.5 or label != name:
                note(column, label, values[name], measured(found, key, T))
        if column not in PURE and not found.is_estimated("cp_series") and T >= 273:
            note(column, "ideal_gas_cp per mass", per_mass(values, "ideal_gas_cp"), found.ideal_gas(T)[0] / M)
        data = {name: datum[0] for name, datum in banked.thermal_data(found, T).items()}
        note(column, "liquid_cp per mass", per_mass(values, "liquid_cp"), data.pop("liquid_cp", 0) / M)
        for name, true in data.items() if Tr >= 0.5 else ():
            note(column, name, values.get(name), true)
    values, heat, density = (
        estimate(298.15),
        measured(found, "heat_of_vaporisation", 298.15),
        measured(found, "liquid_density", 298.15),
    )
    if heat and density:
        note(column, "solubility_parameter", values["solubility_parameter"], ((heat - R * 298.15) * density / M) ** 0.5)
    if density := measured(found, "liquid_density", 293.15):
        note(column, "molar_volume_20c", values.get("molar_volume_20c"), M / density)
        note(column, "refractive_index", values.get("refractive_index"), chemicals.RI(found.cas)[0])
    if (heat := measured(found, "heat_of_vaporisation", Tb)) and (density := measured(found, "liquid_density", Tb)):
        note(column, "entropy_of_vaporisation", values.get("entropy_of_vaporisation"), heat / Tb)
        note(column, "boiling_volume", values.get("boiling_volume"), M / density)
    note(column, "absolute_entropy", values.get("absolute_entropy"), chemicals.S0l(found.cas))


def per_mass(values, name):
    return values[name] and values[name] / values["molar_mass"]


def compare_in_plant(column, found, entry, density):
    own = fraction_compound(entry)
    thermo, ratio = thermo_for([own]), found.molar_mass / own.molar_mass
    note(
        column,
        "plant: boiling point",
        thermo.flash(np.ones(1), pressure=101325, vapour_fraction=0).temperature,
        found.boiling_point,
    )
    note(column, "plant: density", thermo.flash(np.ones(1), temperature=288.7, pressure=101325).density, density)
    if not found.is_estimated("cp_series") and found.cp_range[1] >= 1500:
        note(column, "plant: cp per mass at 1500 K", own.ideal_gas(1500)[0] * ratio, found.ideal_gas(1500)[0])
    if not found.is_estimated("standard_entropy"):
        note(column, "plant: entropy per mass", own.standard_entropy * ratio, found.standard_entropy)
    if not found.is_estimated("enthalpy_of_formation"):
        products = found.atoms["C"] * 393510 + found.atoms["H"] / 2 * 241826
        heats = (products + enthalpy for enthalpy in (own.enthalpy_of_formation * ratio, found.enthalpy_of_formation))
        note(column, "plant: heating value per mass", *heats)


def summary(sizes):
    """The mean and the worst, in per cent."""
    percentages = 100 * np.abs(sizes)
    return f"{percentages.mean():.3g} ({percentages.max():.3g})" if len(sizes) else ""


def rows(name):
    return list(csv.DictReader((DATA / name).read_text(encoding="utf-8").splitlines()))


def conductivities():
    smiles = {row.name: row.smiles for row in source_table().values()}
    for method in ("arikol", "gharagheizi", "nicola", "sato-riedel", "sheffy-johnson"):
        found = defaultdict(list)
        for row in rows("conductivity-independent.csv"):
            with suppress(ZirconiaError):
                k = liquid_conductivity(smiles[row["compound"]], float(row["T_K"]), method)
                oxygen = "O" in smiles[row["compound"]]
                for group in {"oxygen compounds"} if oxygen else {"hydrocarbons", row["family"], f"Tr {row['Tr']}"}:
                    found[group].append(k / float(row["k_reference_W_mK"]) - 1)
        for group in sorted(found) if method == "arikol" else ("hydrocarbons", "oxygen compounds"):
            print(f"| {method} | {group} | {len(found[group])} | {summary(found[group])} |")
    found = defaultdict(list)
    for row in rows("conductivity-hard-sphere.csv"):
        with suppress(ZirconiaError):
            pressure = float(row["p_MPa"]) * 1e6 if row["state"] == "compressed" else None
            k = liquid_conductivity(row["compound"], float(row["T_K"]), "arikol", pressure=pressure)
            found[row["compound"]].append(k / float(row["k_measured_W_mK"]) - 1)
    for row in rows("conductivity-pressure.csv"):
        if row["k_reference_W_mK"]:
            T, p = float(row["T_K"]), float(row["p_MPa"]) * 1e6
            group = (
                f"{'C3 to C5' if len(smiles[row['compound']]) <= 5 else 'longer'}, {'to 35' if p < 36e6 else 100} MPa"
            )
            for label, method, pressure in (
                ("", "arikol", p),
                (", uncorrected", "arikol", None),
                (", on data", None, p),
            ):
                k = liquid_conductivity(row["compound"], T, method, pressure=pressure)
                found[group + label].append(k / float(row["k_reference_W_mK"]) - 1)
    for group, sizes in found.items():
        print(f"| arikol | {group} | {len(sizes)} | {summary(sizes)} |")


def dense_fluids():
    fluids = defaultdict(list)
    for row in rows("lir-pvt-eos.csv"):
        fluids[row["compound"]].append(
            [float(row[key]) for key in ("T_K", "p_MPa", "rho_mol_m3", "gamma_MPa_K", "kappaT_1_MPa")]
        )
    noise = np.random.default_rng(0)
    for name, points in fluids.items():
        (T, p, rho, gamma, kappa), cells = (np.array(points) * [1, 1e6, 1, 1e6, 1e-6]).T, []
        for model in MODELS:
            fit = fit_lir({"temperature": T, "pressure": p, "molar_density": rho}, model=model)
            states = list(map(fit.at, T, p))
            cells.append(summary([state.thermal_pressure_coefficient for state in states] / gamma - 1))
        cells.append(summary([state.isothermal_compressibility for state in states] / kappa - 1))
        noisy = []
        for _ in range(10):  # as from a good densimeter
            scattered = rho * noise.normal(1, 2e-4, len(rho))
            states = map(fit_lir({"temperature": T, "pressure": p, "molar_density": scattered}).at, T, p)
            noisy.append([state.thermal_pressure_coefficient for state in states] / gamma - 1)
        print(f"| {name} |", " | ".join(cells), f"| {100 * fit.density_errors[0]:.3f} | {summary(noisy)} |")


def liquids():
    """The compounds that are liquids near room temperature, and whose basic data are not themselves estimates."""
    for found in map(compound, shipped_ids()):
        basic = ("boiling_point", "critical_temperature")
        if "C" in found.atoms and 313 < (found.boiling_point or 0) < 700 and not any(map(found.is_estimated, basic)):
            curve = best_curve(found, "liquid_density")
            if not curve.estimated:
                yield found, curve.function  # of the supercooled liquid, for a solid


def print_errors(columns):
    print("| Property |", " | ".join(f"{column} ({len(members[column])})" for column in columns), "|")
    for name, found in sorted(errors.items()):
        if any(found[column] for column in columns):
            print(f"| {name.replace('_', ' ')} |", " | ".join(summary(found[column]) for column in columns), "|")


def fractions():
    for found, density in liquids():
        if set(found.atoms) != {"C", "H"}:
            continue
        given = {"boiling_point": found.boiling_point, "specific_gravity": density(288.7) / 999.024}
        heavy = fraction(**given)["watson_factor"].value > 11.5 and found.boiling_point > 450
        column = PARAFFINIC if heavy else FRACTION
        compare(column, found, lambda T, given=given: fraction(**given, temperature=T).to_dict())
        guess = fraction(found.boiling_point)["specific_gravity"].value
        note(column, "specific_gravity, guessed", guess, given["specific_gravity"])
        for method in list(METHODS["molar_mass"])[1:]:
            M = fraction(**given, methods={"molar_mass": method}).molar_mass
            note(column, f"molar_mass, {method}", M, found.molar_mass)
        carbon = 100 * found.atoms["C"] * 0.0120107 / found.molar_mass
        entry = {"name": "cut", **given, "analysis": {"C": carbon, "H": 100 - carbon}}
        compare_in_plant(column, found, entry, density(288.7))
    print_errors((FRACTION, PARAFFINIC))


def compare_new_compound(column, found, known):
    own = entry_compound(entries_of(estimate_compound(**known), "new compound").compounds[0])
    thermo = thermo_for([own])
    liquid = thermo.flash(np.ones(1), temperature=293.15, pressure=2e5)
    note(column, "plant: density", liquid.density, known["density_20c"])
    if not found.is_estimated("cp_series"):
        note(column, "plant: cp at 800 K", own.ideal_gas(800)[0], found.ideal_gas(800)[0])
    if not found.is_estimated("standard_entropy"):
        note(column, "plant: entropy", own.standard_entropy, found.standard_entropy)
    if not found.is_estimated("enthalpy_of_formation"):
        products = found.atoms["C"] * 393510 + found.atoms["H"] / 2 * 241826
        note(column, "plant: heating value", *(products + each.enthalpy_of_formation for each in (own, found)))


def compare_fedors(column, found, known):
    def parameter(T):
        heat, density = (measured(found, name, T) for name in ("heat_of_vaporisation", "liquid_density"))
        return heat and density and ((heat - R * T) * density / found.molar_mass) ** 0.5

    if at_20c := parameter(293.15):
        T = min(found.boiling_point, 443)
        scaled = estimate_compound(**known, temperature=T, solubility_parameter_20c=at_20c)["solubility_parameter"]
        note(column, "solubility_parameter, Fedors", scaled.value, parameter(T))


def pure_compounds():
    for found, density in liquids():
        bonded = banked.is_bonded(found)
        column = BONDED if bonded else HYDROCARBON if set(found.atoms) == {"C", "H"} else OTHER
        known = {"formula": found.formula, "density_20c": density(293.15), "hydrogen_bonded": bonded}
        try:
            known["lydersen"] = read_smiles(found.smiles or "").lydersen_groups()
            note(column, "boiling_point", estimate_compound(**known)["boiling_point"].value, found.boiling_point)
        except ZirconiaError:
            known |= {name: getattr(found, name) for name in CONSTANTS[1:4]}
        known["boiling_point"] = found.boiling_point

        def estimate(T, known=known, found=found):
            return estimate_compound(**known, temperature=T, ideal_gas_cp=found.ideal_gas(T)[0]).to_dict()

        with suppress(ZirconiaError):
            compare(column, found, estimate)
            compare_fedors(column, found, known)
            if "lydersen" in known:
                compare_new_compound(column, found, known)
    for row in rows("fractions-pure.csv"):
        found, T = compound(row["case"]), float(row["in_T_K"])
        if row["in_luria_benson"] and row["in_Tb_K"] and row["Cp_liq_J_molK"]:
            known = {name: row[f"in_{name}"] for name in ("lydersen", "luria_benson")}
            cp = estimate_compound(**known, boiling_point=found.boiling_point, temperature=T)["liquid_cp"].value
            true = banked.thermal_data(found, T).get("liquid_cp", [0])[0]
            note(HYDROCARBON, "liquid_cp, Luria-Benson", cp, true)
    print_errors(PURE)


def mixtures():
    """Against CoolProp's mixture model, at 300 K and just above the bubble point."""
    for pair, x in product(BLENDS, (0.25, 0.5, 0.75)):
        values = liquid_mixture(dict(zip(pair, (x, 1 - x), strict=True)), temperature=300).to_dict()
        first, second = (compound(name).reference_fluid for name in pair)
        fluid = f"{first}[{x}]&{second}[{1 - x}]"
        members["Mixture"].add(fluid)
        for name, key in (("density", "Dmass"), ("liquid_cp", "Cpmolar")):
            note("Mixture", name, values[name], PropsSI(key, "T", 300, "P|liquid", 3e5, fluid))
        note("Mixture", "boiling_point", values["boiling_point"], PropsSI("T", "P", 101325, "Q", 0, fluid))
        with suppress(ValueError):
            note("Mixture", "critical_temperature", values["critical_temperature"], PropsSI("Tcrit", fluid))
    for pair in (*BLENDS, *combinations(("benzene", "toluene", "cyclohexane", "tetralin", "n-decane"), 2)):
        blend = partial(liquid_mixture, dict.fromkeys(pair, 0.5), temperature=300)
        mean = sum(measured(compound(name), "surface_tension", 300) for name in pair) / 2
        for label, Tb in (("mean boiling point", None), ("bubble point", blend()["boiling_point"].value)):
            note("Mixture", f"surface_tension, at the {label}", blend(boiling_point=Tb)["surface_tension"].value, mean)
    print_errors(["Mixture"])


if __name__ == "__main__":
    for part in (fractions, pure_compounds, mixtures, conductivities, dense_fluids):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
            print()
