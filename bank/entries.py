"""The entry of a compound of one's own, as a project and the user's bank keep it. docs/compounds.md has the keys."""

import json
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from .elements import element_entropy, formula_mass, parse_formula
from .errors import ZirconiaError, known_word, located, shown
from .files import check_data, fields, typed
from .fits import EQUATIONS, Fit, make_fit
from .heat_capacity import fit_series, series_cp
from .kernels.layout import POWERS, T_MAX, T_MIN, T_STANDARD, R
from .pure import PURE_PROPERTIES
from .quantities import ATMOSPHERE, parse_quantity, unit_of
from .record import Compound

MAX_NAME = 100
GIVEN = "given"

# Each constant's quantity, and the bounds in SI beyond which it is a slip, most often of the unit.
CONSTANTS = {
    "molar_mass": ("molar_mass", 0.001, 2.0),
    "freezing_point": ("temperature", 0.1, 3000.0),
    "boiling_point": ("temperature", 1.0, 3000.0),
    "critical_temperature": ("temperature", 2.0, 3000.0),
    "critical_pressure": ("pressure", 1.1e5, 3e8),
    "critical_volume": ("molar_volume", 2e-5, 1e-2),
    "acentric_factor": ("number", -0.5, 2.5),
    "dipole_moment": ("dipole_moment", 0.0, 1e-28),
    "enthalpy_of_formation": ("molar_energy", -2e7, 5e6),
    "gibbs_energy_of_formation": ("molar_energy", -2e7, 5e6),
    "standard_entropy": ("molar_entropy", 100.0, 1e4),
    "liquid_density": ("density", 30.0, 6000.0),
    "liquid_density_temperature": ("temperature", 1.0, 3000.0),
}
_FIT_SIZES = {
    "liquid_density": (30.0, 6000.0),
    "gas_viscosity": (2e-7, 2e-4),
    "gas_conductivity": (1e-3, 1.0),
    "liquid_viscosity": (1e-6, 0.1),
    "liquid_conductivity": (5e-3, 2.0),
    "surface_tension": (1e-5, 0.2),
}
_REQUIRED = ("name", "formula", "critical_temperature", "critical_pressure", "enthalpy_of_formation", "heat_capacity")
_ON_ANY = ("synonyms", "note", "dense_fluid")  # a fraction may have these too
_OPTIONAL = (*(key for key in CONSTANTS if key not in _REQUIRED), "cas", "smiles", "fits", "sources", *_ON_ANY)


def lowered(entry: object) -> dict[str, Any]:
    if not isinstance(entry, Mapping):
        raise ZirconiaError(f"expected an entry in braces, not {shown(entry)}.")
    return {str(key).strip().lower(): value for key, value in entry.items()}


def checked_name(name: object) -> str:
    if not isinstance(name, str) or not any(letter.isalnum() for letter in name):
        raise ZirconiaError(f'the entry needs a "name", not {shown(name)}.')
    if len(name) > MAX_NAME or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name.strip()):
        raise ZirconiaError(f"the name {shown(name)} is not one line of at most {MAX_NAME} characters.")
    return name.strip()


def entry_names(entry: object) -> list[str]:
    """An entry's name, then its synonyms."""
    given = lowered(entry)
    return [checked_name(name) for name in (given.get("name"), *typed(given, "synonyms", list, []))]


def is_fraction(entry: Mapping[str, Any]) -> bool:
    given = lowered(entry)
    return not {"formula", "heat_capacity"} & given.keys() and bool({"boiling_point", "analysis"} & given.keys())


def _span(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ZirconiaError(f'"range" must be two temperatures, not {shown(value)}.')
    low, high = (parse_quantity(T, "temperature") for T in value)
    if not 0 < low < high <= T_MAX:
        raise ZirconiaError(f'"range" must rise, and lie between 0 and {T_MAX:g} K.')
    return low, high


def _numbers(entry: Mapping[str, Any], key: str, least: int, most: int) -> list[float]:
    numbers = [parse_quantity(value, "number") for value in typed(entry, key, list, [])]
    if not least <= len(numbers) <= most:
        count = f"{least} to {most}" if least < most else most
        raise ZirconiaError(f'"{key}" must be {count} numbers, not {len(numbers)}.')
    return numbers


def _cp_points(points: list[Any], molar_mass: float) -> tuple[np.ndarray, np.ndarray]:
    from scipy.interpolate import PchipInterpolator

    if not 2 <= len(points) <= 1000 or not all(isinstance(point, list) and len(point) == 2 for point in points):
        raise ZirconiaError('"points" must be 2 to 1000 pairs of a temperature and a heat capacity.')
    pairs = [(parse_quantity(T, "temperature"), parse_quantity(cp, "molar_entropy", molar_mass)) for T, cp in points]
    T, cp = np.array(sorted(pairs)).T
    if np.diff(T).min() <= 0 or T[0] < 1 or T[-1] > T_MAX:
        raise ZirconiaError(f"the points' temperatures must differ, and lie between 1 and {T_MAX:g} K.")
    dense = np.geomspace(T[0], T[-1], 60)
    return dense, PchipInterpolator(T, cp)(dense)


def _heat_capacity(data: object, atoms: float, molar_mass: float) -> tuple[tuple[float, ...], tuple[float, float]]:
    given = fields(data, (), ("points", "polynomial", "series", "range"))
    if sum(key in given for key in ("points", "polynomial", "series")) != 1:
        raise ZirconiaError('give one of "points", "polynomial" and "series".')
    series = None
    if "points" in given:
        T, cp = _cp_points(typed(given, "points", list, []), molar_mass)
    else:
        T = np.geomspace(*_span(given.get("range")), 60)
        if "series" in given:
            series = tuple(_numbers(given, "series", 1, POWERS))
            cp = series_cp(series, T)
        else:
            cp = np.polynomial.polynomial.polyval(T, _numbers(given, "polynomial", 1, 8))
    most = 1.5 * R * (3 * atoms + 1)
    for worst in (cp.argmin(), cp.argmax()):
        if not 2.4 * R <= cp[worst] <= most:
            raise ZirconiaError(
                f"it is {cp[worst]:.4g} J/(mol K) at {T[worst]:.4g} K, but this ideal gas must have "
                f"{2.5 * R:.1f} to {most:.0f}. Check the unit and the range."
            )
    if T[-1] < 1.01 * T[0]:
        raise ZirconiaError("its temperatures are too close together.")
    series = series or fit_series(T, cp, atoms)
    if np.abs(series_cp(series, T) / cp - 1).max() > 0.03 or series_cp(series, np.geomspace(T_MIN, T_MAX)).min() < R:
        raise ZirconiaError("no smooth curve passes through it. Look for a mistyped value.")
    return series, (float(f"{T[0]:.10g}"), float(f"{T[-1]:.10g}"))


def read_fit(data: object) -> Fit:
    given = fields(data, ("equation", "coefficients", "range"), ("source",))
    name = known_word("equation", given["equation"], EQUATIONS)
    coefficients = _numbers(given, "coefficients", EQUATIONS[name].least, len(EQUATIONS[name].coefficients.split()))
    fit = make_fit(name, coefficients, _span(given["range"]), typed(given, "source", str, GIVEN))
    for T in np.linspace(*fit.range, 12).tolist()[:-1]:  # some reach zero at the critical point
        try:
            sound = 0 < fit.at(T) < math.inf
        except (ArithmeticError, ValueError, TypeError):
            sound = False
        if not sound:
            raise ZirconiaError(f"the {name} equation gives no positive value at {T:.5g} K, which is in its range.")
    return fit


def _check_size(name: str, fit: Fit, values: Mapping[str, float]) -> None:
    """Handbooks give their coefficients for bar, cP or kJ/mol, which puts a value out by a hundred times or more."""
    Tc, Pc, omega = (values[key] for key in ("critical_temperature", "critical_pressure", "acentric_factor"))
    T = min(max(0.75 * Tc, fit.range[0]), 0.02 * fit.range[0] + 0.98 * fit.range[1])
    wilson = Pc * math.exp(5.373 * (1 + omega) * max(1 - Tc / T, -30))
    bounds = {"vapour_pressure": (wilson / 50, wilson * 50), "heat_of_vaporisation": (0.1 * R * Tc, 40 * R * Tc)}
    low, high = (_FIT_SIZES | bounds)[name]
    if not low < fit.at(T) < high:
        unit = unit_of(PURE_PROPERTIES[name], "SI")
        raise ZirconiaError(
            f"the {fit.equation} equation gives {fit.at(T):.3g} at {T:.4g} K, which cannot be right. "
            f"Its coefficients must give the value in {unit}, from K."
        )


def _fits(data: object, values: Mapping[str, float]) -> dict[str, tuple[Fit, ...]]:
    given, fits = fields(data, (), tuple(PURE_PROPERTIES)), {}
    for name in given:
        with located(name):
            fits[name] = tuple(map(read_fit, typed(given, name, list, [])))
            for fit in fits[name]:
                _check_size(name, fit, values)
    return fits


def _constants(entry: Mapping[str, Any], molar_mass: float) -> dict[str, Any]:
    values = {}
    for key, (quantity, low, high) in CONSTANTS.items():
        if entry.get(key) is not None:
            with located(key):
                values[key] = value = parse_quantity(entry[key], quantity, molar_mass)
                if not low <= value <= high:
                    unit = unit_of(quantity, "SI")
                    hint = f" {unit}. A bare number is in {unit}" if unit else ""
                    raise ZirconiaError(f"{shown(entry[key])} is not between {low:g} and {high:g}{hint}.")
        elif key in _REQUIRED:
            raise ZirconiaError(f'the key "{key}" has no value.')
    return values


def _complete(values: dict[str, Any], atoms: Mapping[str, float], sources: dict[str, str]) -> None:
    """Estimate the constants that were left out, and refuse those that contradict each other."""
    Tc, Pc, Tb = values["critical_temperature"], values["critical_pressure"], values.get("boiling_point")
    if abs(values.setdefault("molar_mass", formula_mass(atoms)) / formula_mass(atoms) - 1) > 0.005:
        raise ZirconiaError(
            f"the formula gives a molar mass of {1000 * formula_mass(atoms):.5g} g/mol, not the one given."
        )
    for key in ("boiling_point", "freezing_point", "liquid_density_temperature"):
        if values.get(key, 0.0) >= Tc:
            raise ZirconiaError(f"the {key.replace('_', ' ')} must be below the critical temperature.")
    if ("liquid_density" in values) != ("liquid_density_temperature" in values):
        raise ZirconiaError('give both "liquid_density" and "liquid_density_temperature", or neither.')
    if "acentric_factor" not in values:
        from chemicals.acentric import LK_omega

        if Tb is None:
            raise ZirconiaError('give the "acentric_factor", or the "boiling_point" to estimate it from.')
        values["acentric_factor"] = LK_omega(Tb, Tc, Pc)
        sources["acentric_factor"] = "estimated: Lee-Kesler, from the boiling point"
    omega = values["acentric_factor"]
    # Edmister's line is rough, so only a gross contradiction is refused.
    if not -0.5 < omega < 2.5 or (Tb and abs(3 / 7 * math.log10(Pc / ATMOSPHERE) / (Tc / Tb - 1) - 1 - omega) > 0.3):
        raise ZirconiaError("the boiling point, the critical point and the acentric factor contradict each other.")
    if "critical_volume" not in values:
        values["critical_volume"] = max(0.2905 - 0.085 * omega, 0.15) * R * Tc / Pc
        sources["critical_volume"] = "estimated: from the acentric factor"
    if not 0.08 < (Zc := Pc * values["critical_volume"] / (R * Tc)) < 0.6:
        raise ZirconiaError(f"the critical constants give a compressibility of {Zc:.3g}. It is usually 0.2 to 0.3.")
    gibbs = values.pop("gibbs_energy_of_formation", None)
    if (gibbs is None) == ("standard_entropy" not in values):
        raise ZirconiaError('give one of "standard_entropy" and "gibbs_energy_of_formation".')
    if gibbs is not None:
        values["standard_entropy"] = element_entropy(atoms) + (values["enthalpy_of_formation"] - gibbs) / T_STANDARD
        sources["standard_entropy"] = "from the Gibbs energy of formation"
        if values["standard_entropy"] < 100:
            raise ZirconiaError("the enthalpy and Gibbs energy of formation give an entropy too low for any gas.")


def _defined_compound(data: Mapping[str, Any]) -> Compound:
    entry = fields(data, _REQUIRED, _OPTIONAL)
    name, formula = checked_name(entry["name"]), typed(entry, "formula", str, "").strip()
    atoms, cas = parse_formula(formula), typed(entry, "cas", str, "").strip()
    if cas and not re.fullmatch(r"\d{2,7}-\d\d-\d", cas):
        raise ZirconiaError(f"{shown(cas)} is not a CAS number, such as 74-82-8.")
    values = _constants(entry, formula_mass(atoms))
    stated = fields(typed(entry, "sources", dict, {}), (), (*CONSTANTS, "heat_capacity", "cp_series", "smiles"))
    sources = dict.fromkeys((*values, "cp_series"), GIVEN)
    sources |= {key.replace("heat_capacity", "cp_series"): typed(stated, key, str, GIVEN) for key in stated}
    sources.setdefault("molar_mass", "from the formula")
    for key in ("enthalpy_of_formation", "gibbs_energy_of_formation"):
        if 0 < abs(values.get(key, 0)) < 2000 and key not in stated and not isinstance(entry[key], str):
            raise ZirconiaError(f"{key}: {entry[key]:g} looks like kJ/mol. A bare number is in J/mol, so add the unit.")
    _complete(values, atoms, sources)
    with located("heat_capacity"):
        series, span = _heat_capacity(entry["heat_capacity"], sum(atoms.values()), values["molar_mass"])
    with located("fits"):
        fits = _fits(typed(entry, "fits", dict, {}), values)
    smiles = typed(entry, "smiles", str, "").strip()
    return Compound(
        id=name,
        name=name,
        formula=formula,
        atoms=atoms,
        cas=cas or None,
        smiles=smiles or None,
        cp_series=series,
        cp_range=span,
        fits=fits,
        sources=sources,
        **values,
    )


@lru_cache(maxsize=4096)
def _from_text(text: str) -> Compound:
    entry = json.loads(text)
    check_data(entry)
    if is_fraction(entry):
        from .estimation.pseudo_compound import fraction_compound

        found = fraction_compound({key: value for key, value in entry.items() if key.strip().lower() not in _ON_ANY})
    else:
        found = _defined_compound(entry)
    given = lowered(entry)
    return replace(
        found,
        synonyms=tuple(entry_names(entry)[1:]),
        note=typed(given, "note", str, ""),
        dense_fluid=typed(given, "dense_fluid", dict, {}) or None,
    )


def entry_compound(entry: Mapping[str, Any]) -> Compound:
    """The compound that an entry defines. Equal entries give the same object."""
    with located(f"compound {entry_names(entry)[0]!r}"):
        try:
            text = json.dumps(entry, sort_keys=True)
        except (TypeError, ValueError, RecursionError) as error:
            raise ZirconiaError("the entry holds something that cannot be stored in a file.") from error
        return _from_text(text)


def compound_entry(found: Compound) -> dict[str, Any]:
    """An entry that stands alone and defines the same fluid. It has none of the names but `name`."""
    if found.solid:
        raise ZirconiaError(f"{found.id} is a solid, and only fluids can be added.")
    values = {key: getattr(found, key) for key in CONSTANTS if key != "gibbs_energy_of_formation"}
    entry = {"name": found.name, "formula": found.formula, "smiles": found.smiles, **values}
    entry["heat_capacity"] = {"series": list(found.cp_series), "range": list(found.cp_range)}
    entry["fits"] = {
        name: [{**fit._asdict(), "coefficients": list(fit.coefficients), "range": list(fit.range)} for fit in fits]
        for name, fits in found.fits.items()
    }
    sources = {key.replace("cp_series", "heat_capacity"): source for key, source in found.sources.items()}
    entry["sources"] = {key: source for key, source in sources.items() if entry.get(key) is not None}
    entry |= {"dense_fluid": found.dense_fluid, "note": found.note}
    return {key: value for key, value in entry.items() if value not in (None, "", {})}
