"""Critical constants, boiling and freezing points, dipole moment and liquid density."""

from CoolProp import CoolProp

from zirconia.bank.kernels.layout import R
from zirconia.bank.pure_estimates import DEBYE

from . import tables
from .tables import Sourced, Unfit, agreed, chemsep_value, numbers, values

_MEASURED = ("reference", "iupac", "mathews", "crc critical", "webbook")
_CRITICAL = {
    "Tc": ("CriticalTemperature", 1.0, 0.01, "Tcrit"),
    "Pc": ("CriticalPressure", 1.0, 0.05, "pcrit"),
    "Vc": ("CriticalVolume", 1e-3, 0.05, "rhomolar_critical"),
}


def _critical(cas: str, column: str, hint: float | None = None) -> Sourced | None:
    tag, scale, tolerance, output = _CRITICAL[column]
    measured = values(cas, column, *_MEASURED)
    if cas in tables.reference_fluids() and cas not in tables.table("reference"):
        value = CoolProp.PropsSI(output, tables.reference_fluids()[cas])
        return Sourced(1 / value if column == "Vc" else value, "CoolProp")
    # These compilations fill their gaps with estimates, and do not say where.
    compiled = chemsep_value(cas, tag, scale) + values(cas, column, "pina", "psrk", "yaws critical")
    best = agreed([item for item in measured + compiled if item.value > 0], tolerance, True, hint)
    if best is None or any(abs(value / best.value - 1) < tolerance for value, _ in measured):
        return best
    return Sourced(best.value, f"estimated: as {best.source} tabulates it")


def fixed_points(cas: str, may_estimate: bool) -> dict[str, Sourced | None]:
    Tc, Pc, Vc = (_critical(cas, column) for column in _CRITICAL)
    boiling = values(cas, "Tb", "reference") + chemsep_value(cas, "NormalBoilingPointTemperature")
    boiling += values(cas, "Tb", "crc organic", "crc inorganic", "webbook", "yaws boiling")
    Tb = agreed(boiling, 2.0, hint=0.7 * Tc.value if Tc else None)
    fluid = tables.reference_fluids().get(cas)
    if fluid and CoolProp.PropsSI("ptriple", fluid) < 101325 and not (Tb and Tb.source == "reference equation"):
        Tb = Sourced(CoolProp.PropsSI("T", "P", 101325, "Q", 0, fluid), "CoolProp")
    if Tb is None:
        raise Unfit("no boiling point")
    if len(boiling) == 1 and Tb.source == "Yaws":
        Tb = Sourced(Tb.value, "estimated: as Yaws tabulates it")
    joback = numbers("joback", cas, "Tb Tc Pc Vc")
    odd = joback and Tc and abs(Tc.value * joback[0] / (Tb.value * joback[1]) - 1) > 0.035
    if odd and Tc.source != "IUPAC":  # the sources may be tied
        Tc = _critical(cas, "Tc", Tb.value * joback[1] / joback[0])
    if may_estimate and joback:
        Tc = Tc or Sourced(Tb.value * joback[1] / joback[0], "estimated: Joback, from the boiling point")
        Pc, Vc = Pc or Sourced(joback[2], "estimated: Joback"), Vc or Sourced(joback[3], "estimated: Joback")
    if Tc is None or Pc is None:
        raise Unfit("no critical point")
    if not 0.5 < Tb.value / Tc.value < 0.88:
        raise Unfit("the boiling and critical points contradict each other")
    melting = values(cas, "Tm", "crc organic", "crc inorganic") + chemsep_value(cas, "NormalMeltingPointTemperature")
    triple = [Sourced(value, "triple point of the reference equation") for value, _ in values(cas, "Tt", "reference")]
    melting = ([] if cas == "7732-18-5" else triple) + melting  # water's is 0.01 K from its freezing point
    # These lists sometimes give the boiling point for the melting point.
    melting += [item for item in values(cas, "Tm", "webbook", "notebook") if item.value < 0.8 * Tb.value]
    Tm = agreed([item for item in melting if 0 < item.value < 0.9 * Tc.value], 2.0, hint=0.55 * Tb.value)
    dipoles = values(cas, "dipole_moment", "cccbdb", "poling dipole") + chemsep_value(cas, "DipoleMoment", 1 / DEBYE)
    dipole = agreed([item for item in dipoles + values(cas, "dipole_moment", "muller") if item.value < 7], 0.3)
    if Vc and not 0.1 < Pc.value * Vc.value / (R * Tc.value) < 0.36:
        Vc = None
    return {
        "critical_temperature": Tc,
        "critical_pressure": Pc,
        "critical_volume": Vc,
        "boiling_point": Tb,
        "freezing_point": Tm,
        "dipole_moment": dipole and Sourced(dipole.value * DEBYE, dipole.source),
    }


def room_density(cas: str, estimate: float) -> Sourced | None:
    """A handbook's density, which is for 20 °C or within a few kelvins of it."""
    found = values(cas, "rho", "crc organic")
    return agreed([item for item in found if abs(item.value / estimate - 1) < 0.25], 0.01, True, estimate)
