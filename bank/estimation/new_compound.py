"""Completes an estimated compound into an entry that the user's bank or a project can hold."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ..elements import formula_mass, hill_formula
from ..entries import entry_compound
from ..errors import ZirconiaError
from ..kernels.layout import T_STANDARD
from ..record import ESTIMATE
from . import fraction_correlations as F
from . import pure_correlations as P
from .analysis import ELEMENTS
from .groups import is_molecule
from .ideal_gas import CP_RANGE, condensed_entropy, extended_cp_series, gas_entropy
from .keeping import Entries, unused_note
from .worksheet import Worksheet, listed, lower

_CONSTANTS = ("boiling_point", "critical_temperature", "critical_pressure", "critical_volume", "acentric_factor")


def new_compound(name: str, sheet: Worksheet) -> Entries:
    """What a reactor needs and was not given is estimated from the formula. The entry's `sources` say which."""
    values = sheet.values
    if "lydersen" in values and not is_molecule(values["lydersen"]):
        raise ZirconiaError("the Lydersen groups do not join up into one molecule. Count them again.")
    if "atoms" not in values:
        raise ZirconiaError("a compound needs its formula or its Lydersen groups.")
    entry: dict[str, Any] = {"name": name, "formula": hill_formula(values["atoms"])}
    sources = {}
    for key in _CONSTANTS:
        found = sheet.estimates[key]
        if found.value is None:
            raise ZirconiaError(f"the {lower(key)} is not known: {found.reason}.")
        entry[key] = found.value
        if found.source == "estimated":
            sources[key] = f"estimated: {found.method}"
    entry |= {key: values[key] for key in ("freezing_point", "smiles") if key in values}
    if "anchor" in values:
        entry["liquid_density_temperature"], entry["liquid_density"] = values["anchor"]
    for key, method, estimate in (
        ("enthalpy_of_formation", "from Tsonopoulos's heat of combustion", _enthalpy_of_formation),
        ("standard_entropy", "Ikumi, Luo and Wen, with the entropy of vaporisation", _standard_entropy),
    ):
        if key in values:
            entry[key] = values[key]
        else:
            _check_liquid_fuel(values, f"give the {lower(key)}")
            entry[key], sources[key] = estimate(values), f"estimated: {method}"
    cp, sources["heat_capacity"] = _heat_capacity(sheet)
    entry["heat_capacity"] = {
        "series": list(extended_cp_series(cp, sum(values["atoms"].values()))),
        "range": list(CP_RANGE),
    }
    if fits := _fits(values):
        entry["fits"] = fits
    entry["sources"] = sources
    entry_compound(entry)
    used = [*entry, "molar_mass", "density", "density_20c", "specific_gravity"]
    used += ["viscosity_b", "viscosity_t0"] if fits else []
    used += [] if "cp_constants" in values else ["ideal_gas_cp"]
    return Entries([entry], notes=_guesses(sources) + unused_note(sheet.given_names, used))


def _check_liquid_fuel(values: Mapping[str, Any], request: str) -> None:
    atoms = values["atoms"]
    if not {"C", "H"} <= atoms.keys() <= set(ELEMENTS) or values["critical_temperature"] < 1.2 * T_STANDARD:
        raise ZirconiaError(f"{request}. It can be estimated only for a liquid of C and H with N, O or S.")


def _vaporisation(values: Mapping[str, Any]) -> float:
    from chemicals.phase_change import Pitzer

    return float(Pitzer(T_STANDARD, values["critical_temperature"], values["acentric_factor"]))


def _enthalpy_of_formation(values: Mapping[str, Any]) -> float:
    M = formula_mass(values["atoms"])
    w = {element: formula_mass({element: count}) / M for element, count in values["atoms"].items()}
    return F.enthalpy_of_formation(w, M, F.heat_of_combustion(w, M), _vaporisation(values))


def _standard_entropy(values: Mapping[str, Any]) -> float:
    from chemicals.vapor_pressure import Lee_Kesler

    constants = (values[key] for key in ("critical_temperature", "critical_pressure", "acentric_factor"))
    return gas_entropy(condensed_entropy(values["atoms"]), _vaporisation(values), Lee_Kesler(T_STANDARD, *constants))


def _heat_capacity(sheet: Worksheet) -> tuple[Callable[[float], float], str]:
    from chemicals.heat_capacity import Lastovka_Shaw

    values = sheet.values
    if "cp_constants" in values:
        return lambda T: P.polynomial_cp(values["cp_constants"], T), "given to 750 K, then led to the classical limit"
    _check_liquid_fuel(values, "give the constants of the ideal-gas heat capacity")
    grams, groups = 1e3 * values["molar_mass"], values.get("lydersen", {})
    naphthene = sum(groups.get(group, 0) for group in ("rCH2", "rCH", "rC")) > values["atoms"]["C"] / 2

    def cp(T: float) -> float:
        return float(Lastovka_Shaw(T, sum(values["atoms"].values()) / grams, naphthene, grams))

    given = sheet.given("ideal_gas_cp")
    shift = 0.0 if given is None else given - cp(values["temperature"])
    return lambda T: cp(T) + shift, "estimated: Lastovka–Shaw"


def _fits(values: Mapping[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The user's viscosity constants, which the bank has no way to estimate again."""
    if not {"viscosity_b", "viscosity_t0"} <= values.keys():
        return {}
    B, Tc = values["viscosity_b"] * math.log(10), values["critical_temperature"]
    coefficients = [math.log(1e-3) - B / values["viscosity_t0"], B]
    return {
        "liquid_viscosity": [{"equation": "dippr-101", "coefficients": coefficients, "range": [0.4 * Tc, 0.75 * Tc]}]
    }


def _guesses(sources: Mapping[str, str]) -> tuple[str, ...]:
    """A sentence that names the reactor's data that are estimates, for they are the least sure."""
    keys = ("enthalpy_of_formation", "standard_entropy", "heat_capacity")
    guessed = tuple(key.replace("_", " ") for key in keys if sources.get(key, "").startswith(ESTIMATE))
    return (f"Estimated from its formula alone: the {listed(guessed)}.",) if guessed else ()
