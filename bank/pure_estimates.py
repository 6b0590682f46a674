"""Estimates of a pure compound's properties from its constants, by corresponding states.

Each is a function of the compound and a temperature, in SI. The equations are as in Reid, Prausnitz and Poling,
The Properties of Gases and Liquids, 4th edition.
"""

import re
from functools import cache, lru_cache
from math import exp, log, log10, sqrt
from typing import Any

from .errors import ZirconiaError
from .fits import EQUATIONS, frost_kalkwarf
from .kernels import fluids
from .kernels.layout import R
from .quantities import ATMOSPHERE
from .record import Compound

DEBYE = 1e-21 / 299792458  # C m


@cache
def library() -> Any:
    """The `chemicals` package, which a solve that needs no transport property never loads."""
    import chemicals

    return chemicals


def constants(c: Compound) -> tuple[float, float, float]:
    return c.critical_temperature, c.critical_pressure, c.acentric_factor


def hydrogen_bonded(c: Compound) -> bool:
    """Water, and whatever has a hydroxyl group: alcohols, phenols and acids."""
    return c.id == "H2O" or ("O" in c.atoms and bool(re.search(r"^O(?!=|\d)|(?<!=)O(\)|$)", c.smiles or "")))


def reduced_dipole(c: Compound) -> float:
    return 131.3 * (c.dipole_moment or 0.0) / DEBYE / sqrt(c.critical_volume * 1e6 * c.critical_temperature)


def polar(c: Compound) -> bool:
    return hydrogen_bonded(c) or reduced_dipole(c) > 0.6


@lru_cache(maxsize=512)
def boiling_point(c: Compound) -> float:
    """The normal boiling point, or where the liquid would boil if it did not freeze first."""
    if c.boiling_point and c.boiling_point > (c.freezing_point or 0.0):
        return c.boiling_point
    low, high = 0.3 * c.critical_temperature, 0.99 * c.critical_temperature
    for _ in range(40):
        T = (low + high) / 2
        low, high = (T, high) if ambrose_walton(c, T) < ATMOSPHERE else (low, T)
    return low


def ambrose_walton(c: Compound, T: float) -> float:
    return float(library().Ambrose_Walton(T, *constants(c)))


def lee_kesler_pressure(c: Compound, T: float) -> float:
    return float(library().Lee_Kesler(T, *constants(c)))


def two_reference_fluids(c: Compound, T: float) -> float:
    """Linear in the acentric factor between the Wagner equations of propane and n-octane."""
    Tc, Pc, omega = constants(c)
    wagner = EQUATIONS["wagner-3-6"].function
    propane = wagner(T, (Tc, 1.0, -6.72219, 1.33236, -2.13868, -1.38551))
    octane = wagner(T, (Tc, 1.0, -7.91211, 1.38007, -3.80435, -4.50132))
    return float(Pc * propane * (octane / propane) ** ((omega - 0.153) / (0.398 - 0.153)))


def gomez_thodos(c: Compound, T: float) -> float:
    """With its own rules for polar and for hydrogen-bonded compounds. It passes through the boiling point."""
    Tc, Pc, M = c.critical_temperature, c.critical_pressure, c.molar_mass * 1000
    Tbr = boiling_point(c) / Tc
    h = Tbr * log(Pc / ATMOSPHERE) / (1 - Tbr)
    if polar(c):
        if hydrogen_bonded(c):
            m, gamma = 0.0052 * M**0.29 * Tc**0.72, 2.464 / M * exp(9.8e-6 * M * Tc)
        else:
            m, gamma = 0.466 * Tc**0.166, 0.08594 * exp(7.462e-4 * Tc)
        beta = (gamma * (Tbr**7 - 1) - h * (1 - 1 / Tbr)) / (1 - Tbr**-m)
    else:
        quantum = {"helium": 0.41815, "H2": 0.19904, "neon": 0.02319}.get(c.id, 0.0)
        beta = -4.267 - 221.79 / h**2.5 * exp(-0.0384 * h**2.5) + 3.8126 * exp(-2272.44 / h**3) + quantum
        m = 0.78425 * exp(0.089315 * h) - 8.5217 * exp(-0.74826 * h)
        gamma = (h * (1 - 1 / Tbr) + beta * (1 - Tbr**-m)) / (Tbr**7 - 1)
    return Pc * exp(beta * ((T / Tc) ** -m - 1) + gamma * ((T / Tc) ** 7 - 1))


def frost_kalkwarf_thodos(c: Compound, T: float) -> float:
    """The Frost-Kalkwarf equation with its constants from the boiling and critical points."""
    Tbr, Pbr = boiling_point(c) / c.critical_temperature, ATMOSPHERE / c.critical_pressure
    B = (log(Pbr) - 2.67 * log(Tbr) + 27 / 64 * (1 - Pbr / Tbr**2)) / (1 - 1 / Tbr - 0.7816 * log(Tbr))
    reduced = (B - 27 / 64, -B, 2.67 - 0.7816 * B, 27 / 64)
    return c.critical_pressure * frost_kalkwarf(T / c.critical_temperature, reduced)


def lee_kesler_density(c: Compound, T: float) -> float:
    """The liquid root of the equation of state, at its vapour pressure."""
    Tc, Pc, omega = constants(c)
    pi = max(lee_kesler_pressure(c, T) / Pc, 1e-6) * Tc / T
    simple, heavy = (1 / fluids.density_root(k, Tc / T, pi, True)[0] for k in (fluids.SIMPLE, fluids.REFERENCE))
    return c.molar_mass * Pc / (R * Tc * (simple + omega / fluids.REFERENCE_OMEGA * (heavy - simple)))


def _known_density(c: Compound) -> tuple[float, float] | None:
    T = c.liquid_density_temperature
    return (T, c.liquid_density) if T and c.liquid_density and c.critical_temperature > T else None


def rackett(c: Compound, T: float) -> float:
    """With Spencer and Danner's parameter from the known density, or else from the acentric factor."""
    Tc, Pc, omega = constants(c)
    scale, Z = c.molar_mass * Pc / (R * Tc), 0.29056 - 0.08775 * omega
    if known := _known_density(c):
        Z = (scale / known[1]) ** (1 / (1 + (1 - known[0] / Tc) ** (2 / 7)))
    return float(scale / Z ** (1 + (1 - T / Tc) ** (2 / 7)))


def bhirud(c: Compound, T: float) -> float:
    """Bhirud's equation gives the saturated liquid's Pc v / (R T)."""
    return float(c.molar_mass / library().Bhirud_normal(T, *constants(c)))


def _gunn_yamada_volume(Tr: float, omega: float) -> float:
    if Tr <= 0.8:
        simple = 0.33593 + Tr * (-0.33953 + Tr * (1.51941 + Tr * (-2.02512 + 1.11422 * Tr)))
    else:
        t = max(1 - Tr, 1e-30)
        simple = 1 + 1.3 * sqrt(t) * log10(t) - 0.50879 * t - 0.91534 * t * t
    return simple * (1 - omega * (0.29607 - 0.09045 * Tr - 0.04842 * Tr * Tr))


def gunn_yamada(c: Compound, T: float) -> float:
    """Scaled to the known density, if there is one."""
    Tc, Pc, omega = constants(c)
    scale = c.molar_mass * Pc / (R * Tc * (0.2920 - 0.0967 * omega))
    if known := _known_density(c):
        scale = known[1] * _gunn_yamada_volume(known[0] / Tc, omega)
    return scale / _gunn_yamada_volume(T / Tc, omega)


def pitzer(c: Compound, T: float) -> float:
    """The heat of vaporisation."""
    t = 1 - T / c.critical_temperature
    return float(R * c.critical_temperature * (7.08 * t**0.354 + 10.95 * c.acentric_factor * t**0.456))


@lru_cache(maxsize=512)
def _chung_factor(c: Compound) -> float:
    M, association = c.molar_mass * 1000, 0.0
    if hydrogen_bonded(c):
        association = 0.076 if c.id == "H2O" else 0.0682 + 4.704 / M
    shape = 1 - 0.2756 * c.acentric_factor + 0.059035 * reduced_dipole(c) ** 4 + association
    return float(40.785e-7 * shape * sqrt(M) / (c.critical_volume * 1e6) ** (2 / 3))


def chung_viscosity(c: Compound, T: float) -> float:
    """The dilute gas, with Neufeld's collision integral."""
    x = 1.2593 * T / c.critical_temperature
    collision = 1.16145 * x**-0.14874 + 0.52487 * exp(-0.7732 * x) + 2.16178 * exp(-2.43787 * x)
    return float(_chung_factor(c) * sqrt(T) / collision)


def chung_conductivity(c: Compound, T: float) -> float:
    M, cv = c.molar_mass * 1000, c.ideal_gas(T)[0] - R
    return float(library().Chung(T, M, c.critical_temperature, c.acentric_factor, cv, chung_viscosity(c, T)))


def przezdziecki_sridhar(c: Compound, T: float) -> float:
    Tc, Pc, omega = constants(c)
    Tf = c.freezing_point
    if not Tf or Tf >= 0.75 * Tc:
        raise ZirconiaError("it needs a freezing point well below the critical temperature.")
    V, V_frozen = (1e6 * c.molar_mass / gunn_yamada(c, t) for t in (T, Tf))
    V_still = 0.0085 * omega * Tc - 2.02 + V_frozen / (0.342 * Tf / Tc + 0.894)
    E = -1.12 + 1e6 * c.critical_volume / (12.94 + 100 * c.molar_mass - 0.23e-5 * Pc + 0.0424 * Tf - 11.58 * Tf / Tc)
    if E <= 0 or V_still >= V:
        raise ZirconiaError("it leaves the liquid no free volume.")
    return 1e-3 * V_still / (E * (V - V_still))


def letsou_stiel(c: Compound, T: float) -> float:
    return float(library().Letsou_Stiel(T, c.molar_mass * 1000, *constants(c)))


def sato_riedel(c: Compound, T: float) -> float:
    return float(library().Sato_Riedel(T, c.molar_mass * 1000, boiling_point(c), c.critical_temperature))


def gharagheizi(c: Compound, T: float) -> float:
    M = c.molar_mass * 1000
    return float(library().Gharagheizi_liquid(T, M, boiling_point(c), c.critical_pressure, c.acentric_factor))


def di_nicola(c: Compound, T: float) -> float:
    return float(library().Nicola(T, c.molar_mass * 1000, *constants(c)))


def sheffy_johnson(c: Compound, T: float) -> float:
    if not c.freezing_point:
        raise ZirconiaError("it needs the freezing point.")
    return float(library().Sheffy_Johnson(T, c.molar_mass * 1000, c.freezing_point))


def brock_bird(c: Compound, T: float) -> float:
    return float(library().Brock_Bird(T, boiling_point(c), c.critical_temperature, c.critical_pressure))


def hakim_steinberg_stiel(c: Compound, T: float) -> float:
    """Stiel's polar factor comes from the fitted vapour pressure at 0.6 Tc."""
    Tc, Pc, omega = constants(c)
    fit = next((f for f in c.fits.get("vapour_pressure", ()) if f.range[0] <= 0.6 * Tc <= f.range[1]), None)
    if fit is None:
        raise ZirconiaError("it needs a fitted vapour pressure at 0.6 of the critical temperature.")
    factor = library().Stiel_polar_factor(fit.at(0.6 * Tc), Pc, omega)
    return float(library().Hakim_Steinberg_Stiel(T, Tc, Pc, omega, factor))
