"""Correlations for a pure liquid, as collected by Sel (1989). SI in and out; the authors' units inside."""

import math
from collections.abc import Mapping, Sequence

from ..errors import ZirconiaError
from ..quantities import ATMOSPHERE
from .fraction_correlations import R_ATM, T_20C, R
from .groups import lydersen_sums

# Brulé, Lin, Lee and Starling (1982): each of the twelve constants is a + gamma b.
_BRULE = (
    *((1.45907, 0.32872), (4.98813, -2.64399), (2.20704, 11.3293), (4.86121, 0.0)),
    *((4.59311, 2.79979), (5.06707, 10.3901), (11.4871, 10.3730), (9.22469, 20.5388)),
    *((0.094624, 2.76010), (1.48858, -3.11349), (0.015273, 0.18915), (3.51486, 0.94260)),
)


def lydersen_ratio(groups: Mapping[str, int]) -> float:
    """Tb/Tc."""
    total = lydersen_sums(groups, 0)
    if total > 0.5:
        raise ZirconiaError("the molecule is too large for Lydersen's method, whose Tb/Tc would fall with size.")
    return 0.567 + total - total**2


def lydersen_temperature(groups: Mapping[str, int], Tb: float) -> float:
    return Tb / lydersen_ratio(groups)


def lydersen_pressure(groups: Mapping[str, int], M: float) -> float:
    return ATMOSPHERE * 1e3 * M / (0.34 + lydersen_sums(groups, 1)) ** 2


def lydersen_volume(groups: Mapping[str, int]) -> float:
    return 1e-6 * (40 + lydersen_sums(groups, 2))


def miller_boiling_point(groups: Mapping[str, int], Pc: float, Vc: float) -> float:
    theta = lydersen_ratio(groups)
    u = math.pow(1 - theta, 2 / 7)
    beta = ((u - 0.048) * math.log(1e6 * Vc) + u * math.log(Pc / ATMOSPHERE) + 1.255) / u
    return 0.012186 * theta * math.exp(beta)


def boiling_volume(Vc: float) -> float:
    """Tyn and Calus."""
    return 0.285e-6 * math.pow(1e6 * Vc, 1.048)


def entropy_of_vaporisation(Tb: float) -> float:
    """Kistiakowsky."""
    return 36.6345 + R * math.log(Tb)


def density(T: float, anchor: tuple[float, float], Tc: float, Pc: float, omega: float) -> float:
    """Yamada and Gunn. `anchor` is a temperature and the liquid's density there."""
    from chemicals.volume import Yamada_Gunn

    if anchor[0] >= Tc:
        raise ZirconiaError("there is no liquid at 20 °C; give the density at the temperature.")
    return anchor[1] * float(Yamada_Gunn(anchor[0], Tc, Pc, omega) / Yamada_Gunn(T, Tc, Pc, omega))


def polynomial_cp(constants: Sequence[float], T: float) -> float:
    """A + BT + CT² + DT³, in J/(mol K)."""
    return math.fsum(constant * T**k for k, constant in enumerate(constants))


def van_velzen_viscosity(T: float, B: float, T0: float) -> float:
    """Below Tr 0.75."""
    return 1e-3 * math.pow(10, B * (1 / T - 1 / T0))


def below_boiling(T: float, Tb: float, method: str) -> None:
    if Tb < T:
        raise ZirconiaError(f"{method} holds only up to the boiling point, {Tb:.5g} K.")


def riazi_faghri_conductivity(T: float, Tb: float, SG: float) -> float:
    """A line through the values at 0 and 300 °F, for Tb from 313 to 623 K."""
    below_boiling(T, Tb, "Riazi–Faghri")
    cold = 111.47 * math.pow(1.8 * Tb, 0.2983) * math.pow(SG, 0.0094)
    hot = 4.3 * math.pow(1.8 * Tb, 0.7534) * math.pow(SG, 0.5478)
    return 1.73062e-4 * (cold + (hot - cold) * (1.8 * T - 459.67) / 300)


def macleod_sugden_surface_tension(T: float, parachor: float, Vb: float, Tb: float, Tc: float) -> float:
    return 1e-3 * (parachor / (1e6 * Vb)) ** 4 * math.pow((Tc - T) / (Tc - Tb), 4 * 0.31)


def fedors_solubility_parameter(at_20c: float, rho: float, rho_20c: float) -> float:
    return at_20c * math.pow(rho / rho_20c, 1.13)


def orientation_factor(theta: float) -> float:
    """Brulé's gamma, from Tb/Tc."""
    return 333.333 + 151.244 / theta - 519.841 * theta + 38.9063 * theta**4 + 1255.01 * math.log10(theta)


def brule_departures(T: float, rho: float, M: float, Tb: float, Tc: float, Vc: float) -> tuple[float, float]:
    """The liquid's enthalpy and entropy less those of the ideal gas at T and 1 atm."""
    gamma = orientation_factor(Tb / Tc)
    E1, E2, E3, E4, E5, E6, E7, E8, E9, E10, E11, E12 = (a + gamma * b for a, b in _BRULE)
    d, t = 0.3189 * rho / M * Vc, 1.2593 * T / Tc
    x = E4 * d**2
    enthalpy = (
        d * (E1 * t - 2 * E2 - 4 * E3 / t**2 + 5 * E9 / t**3 - 6 * E11 / t**4)
        + d**2 * (E5 * t - 1.5 * E6 - 2 * E10 / t)
        + 0.2 * d**5 * (6 * E7 + 7 * E12 / t)
        + E8 / (E4 * t**2) * (3 - (3 + 0.5 * x - x**2) * math.exp(-x))
    )
    entropy = (
        -math.log(rho / M * R_ATM * T / ATMOSPHERE)
        - d * (E1 + 2 * E3 / t**3 - 3 * E9 / t**4 + 4 * E11 / t**5)
        - 0.5 * d**2 * (E5 + E10 / t**2)
        + 0.2 * E12 * d**5 / t**2
        + 2 * E8 / (E4 * t**3) * (1 - (1 + 0.5 * x) * math.exp(-x))
    )
    return enthalpy * R * Tc / 1.2593, entropy * R


def wilke_chang_diffusivity(T: float, solute_Vb: float, M: float, viscosity: float, association: float) -> float:
    """Of a dilute solute, in a solvent of molar mass M."""
    return 7.4e-15 * math.sqrt(association * 1e3 * M) * T / (viscosity * math.pow(1e6 * solute_Vb, 0.6))


def density_20c(anchor: tuple[float, float], Tc: float, Pc: float, omega: float) -> float:
    if Tc <= T_20C:
        raise ZirconiaError("there is no liquid at 20 °C.")
    return density(T_20C, anchor, Tc, Pc, omega)
