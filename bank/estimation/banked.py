"""What the bank's data give for a pure liquid, as against what can only be estimated."""

from contextlib import suppress
from math import log

from ..errors import ZirconiaError
from ..kernels.layout import R
from ..pure import best_curve
from ..pure_estimates import hydrogen_bonded
from ..quantities import ATMOSPHERE
from ..record import Compound

Datum = tuple[float, str]  # a value and its source


def fitted(found: Compound, name: str, T: float) -> Datum | None:
    """One of `PURE_PROPERTIES`, if it is fitted to data that reach this temperature."""
    with suppress(ZirconiaError):
        curve = best_curve(found, name)
        if not curve.estimated and curve.low <= T <= curve.high:
            return curve.function(T), curve.source
    return None


def is_bonded(found: Compound) -> bool:
    """Water, ammonia, and compounds with a hydroxyl or a primary amine group."""
    smiles = found.smiles or ""
    amine = smiles.endswith(("CN", ")N", "1N", "2N")) or "(N)" in smiles or smiles.startswith(("NC", "NN"))
    return hydrogen_bonded(found) or amine or found.formula in ("H3N", "NH3")


def thermal_data(found: Compound, T: float) -> dict[str, Datum]:
    """The saturated liquid's heat capacity and departures, as far as a reference equation or a table has them."""
    if found.reference_fluid:
        from CoolProp.CoolProp import PropsSI

        fluid = found.reference_fluid
        with suppress(ValueError):
            if PropsSI("Tmin", fluid) <= T:
                cp, h, s = PropsSI(["Cpmolar", "Hmolar", "Smolar"], "T", T, "Q", 0, fluid)
                h0, s0 = PropsSI(["Hmolar", "Smolar"], "T", T, "Dmolar|gas", 1e-9, fluid)
                s0 -= R * log(ATMOSPHERE / (1e-9 * R * T))
                values = {"liquid_cp": cp, "enthalpy_departure": h - h0, "entropy_departure": s - s0}
                return {name: (float(value), "reference equation") for name, value in values.items()}
    cp = perry_liquid_cp(found, T)
    return {"liquid_cp": (cp, "Perry")} if cp else {}


def perry_liquid_cp(found: Compound, T: float) -> float | None:
    """Table 2-153 of Perry's Handbook, as given in `chemicals`."""
    if not found.cas:
        return None
    from chemicals import heat_capacity

    table = heat_capacity.Cp_data_Perry_Table_153_100
    if found.cas in table.index and (row := table.loc[found.cas]).Tmin <= T <= row.Tmax:
        return sum(float(row[letter]) * T**k for k, letter in enumerate("ABCDE")) / 1000
    return None
