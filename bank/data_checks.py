"""Holds a model's liquid against the bank's own data for its compounds, and says where the two part.

A corresponding-states model knows three constants of a compound. For most that is enough, but for some the liquid
is a fifth off, and only the compound's measured data can tell which.
"""

import math
from collections.abc import Iterator

import numpy as np

from .kernels.layout import P_STANDARD, R
from .kernels.mixtures import phase as model_phase
from .pure import best_curve
from .stream import Phase, Stream

DENSITY_TOLERANCE = 0.05
PRESSURE_TOLERANCE = 0.2
_SOME = 0.05  # a mole fraction


def _gap(ratio: float) -> str:
    """In coarse steps, so that the rows of a table share a warning."""
    side = "high" if ratio > 1 else "low"
    if not 0.5 < ratio < 2:
        return f"too {side} by a factor of two or more"
    step = 5 if abs(ratio - 1) < 0.2 else 20
    return f"about {step * round(100 * abs(ratio - 1) / step)} % too {side}"


def density_doubts(stream: Stream, liquid: Phase, model: str) -> Iterator[str]:
    """Judged at 1 bar and well below the critical point, where the compounds' volumes simply add."""
    compounds = stream.thermo.compounds
    Tc = np.array([found.critical_temperature for found in compounds])
    T = min(stream.temperature, 0.75 * float(liquid.composition @ Tc))
    x = np.where(0.9 * Tc > T, liquid.composition, 0.0)
    known = np.array([bool(c.liquid_density) and not c.is_estimated("liquid_density") for c in compounds])
    if x[known].sum() < 0.8:
        return
    x /= x.sum()
    parts = [(found, share) for found, share in zip(compounds, x.tolist(), strict=True) if share > 0]
    volume = sum(share * c.molar_mass / best_curve(c, "liquid_density").function(T) for c, share in parts)
    Z = model_phase(stream.thermo.table, T, P_STANDARD, x, True, np.empty(len(x)))[0][1]
    ratio = volume * P_STANDARD / (Z * R * T)
    if abs(ratio - 1) > DENSITY_TOLERANCE:
        yield f"by the compounds' own data, the {model} model's liquid density is {_gap(ratio)}."


def boiling_doubts(stream: Stream, liquid: Phase, vapour: Phase, model: str) -> Iterator[str]:
    """At its true vapour pressure, a compound's liquid and vapour should have one fugacity."""
    thermo, T = stream.thermo, stream.temperature
    for i, found in enumerate(thermo.compounds):
        x, y = liquid.composition.item(i), vapour.composition.item(i)
        # Its volatility matters if a fair part of it is vapour, or if it makes up much of the vapour.
        matters = x > _SOME and (y > _SOME or y * vapour.fraction > _SOME * x * liquid.fraction)
        if not matters or not found.fits.get("vapour_pressure") or 0.8 * found.critical_temperature < T:
            continue
        curve, pure = best_curve(found, "vapour_pressure"), np.eye(len(thermo.ids))[i]
        if curve.low <= T <= curve.high and (P := curve.function(T)) > 1e-6:
            ln_liquid, ln_vapour = (thermo.ln_fugacity_coefficients(T, P, pure, side)[i] for side in (True, False))
            ratio = math.exp(min(max(ln_liquid - ln_vapour, -50.0), 50.0))
            if abs(ratio - 1) > PRESSURE_TOLERANCE:
                yield f"by its own data, the {model} model's vapour pressure of {found.id} is {_gap(ratio)}."
