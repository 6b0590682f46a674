"""Keeps a dense-fluid fit with its compound, together with the points that it was fitted to."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import catalogue
from ..errors import ZirconiaError, known_word, located
from ..files import fields, typed
from ..pure import best_curve
from ..quantities import parse_quantity
from ..record import Compound
from ..user_bank import dense_fluid_fit, save_dense_fluid_fit
from .lir import MODELS, LirFit, density_mismatch, fluid_constants, judged
from .pvt import read_pvt

FORMAT, VERSION = "zirconia-dense-fluid-fit", 1


def stored_fit(fit: LirFit) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "model": fit.model,
        "critical_temperature": fit.critical_temperature,
        "critical_density": fit.critical_density,
        "coefficients": [list(row) for row in fit.coefficients],
        "points": {name: getattr(fit.data, name).tolist() for name in ("temperature", "pressure", "molar_density")},
    }


def restored_fit(stored: Mapping[str, Any], found: Compound) -> LirFit:
    if stored.get("format") != FORMAT:
        raise ZirconiaError(f'its "format" is not "{FORMAT}".')
    if typed(stored, "version", int, 0) > VERSION:
        raise ZirconiaError("it is from a newer version of Zirconia. Upgrade to use it.")
    entry = fields(
        stored, ("format", "version", "model", "coefficients", "points"), ("critical_temperature", "critical_density")
    )
    rows = typed(entry, "coefficients", list, [])
    if len(rows) != 3 or not all(isinstance(row, list) and len(row) == 4 for row in rows):
        raise ZirconiaError('"coefficients" must be 3 lists of 4 numbers.')
    coefficients = tuple(tuple(parse_quantity(value, "number") for value in row) for row in rows)
    _, Tc, rho_c = fluid_constants(None, None, entry.get("critical_temperature"), entry.get("critical_density"))
    data = read_pvt(typed(entry, "points", dict, {}), found.molar_mass)
    model = known_word("model", entry["model"], MODELS)
    terms = MODELS[model][1]
    if any(abs(value) > 1e30 * ((j, k) in terms) for j, row in enumerate(coefficients) for k, value in enumerate(row)):
        raise ZirconiaError(f'its "coefficients" are not those of {model}.')
    return judged(LirFit(model, coefficients, data, Tc, rho_c, found))


def keep_lir(fit: LirFit, compound: str) -> None:
    """Keep a fit in the user's bank with this compound, in place of any that it had."""
    found = catalogue.compound(compound)
    fluid_constants(found, fit.data.molar_mass)
    reduced = float(np.median(fit.data.molar_density)) * found.critical_volume
    if not 1 < reduced < 5:
        raise ZirconiaError(
            f"the data are {reduced:.3g} times the critical density of {found.id}. Is it this compound?"
        )
    if abs(mismatch := density_mismatch(fit.data, found)) > 0.1 and not best_curve(found, "liquid_density").estimated:
        raise ZirconiaError(f"the densities are {mismatch:+.0%} from the bank's for {found.id}. Is it this compound?")
    save_dense_fluid_fit(found.id, stored_fit(fit))


def kept_lir(compound: str | Compound) -> LirFit | None:
    """The fit that is kept with this compound, if there is one."""
    found = compound if isinstance(compound, Compound) else catalogue.compound(compound)
    with located(f"the dense-fluid fit of {found.id}"):
        stored = dense_fluid_fit(found)
        return restored_fit(stored, found) if stored else None
