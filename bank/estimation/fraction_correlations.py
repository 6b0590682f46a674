"""Correlations for a narrow cut, as collected by Sel (1989). SI in and out; the authors' units inside.

Tb is the mean boiling point, SG the specific gravity at 15.5 °C, K the Watson factor, and w the mass
fractions of the elements. The sources, ranges and measured errors are in docs/fractions.md.
"""

import math
from collections.abc import Mapping

from ..errors import ZirconiaError
from ..kernels.layout import T_STANDARD
from ..quantities import ATMOSPHERE

R = 8.314  # as the correlations were fitted
R_ATM = 82.06e-6 * ATMOSPHERE  # their other gas constant, 82.06 cm3 atm/(mol K)
T_GRAVITY, WATER_DENSITY = 288.7, 999.024  # the reference of a specific gravity
T_20C = 293.15
DENSEST = 3.55  # the reduced density above which the viscosity correlation diverges
DEBYE = 1e-21 / 299792458


def coal_liquid_gravity(Tb: float) -> float:
    """Tsonopoulos et al. (1986), for EDS and SRC-II coal liquids only."""
    return -0.144563 + 3.468548e-3 * Tb - 3.171165e-6 * Tb**2 + 1.144454e-9 * Tb**3


def watson_factor(Tb: float, SG: float) -> float:
    """Given K in place of SG, it returns SG."""
    return 1.2164 * math.cbrt(Tb) / SG


def white_molar_mass(Tb: float, SG: float) -> float:
    """White et al. (1987)."""
    return 1.816717e-8 * math.pow(Tb, 2.5497) * math.pow(SG, -1.4002)


def white_general_molar_mass(Tb: float, SG: float) -> float:
    """White et al. (1987), fitted to three coal liquids at once."""
    return 8.466928e-9 * math.pow(Tb, 2.6667) * math.pow(SG, -1.7696)


def tsonopoulos_molar_mass(Tb: float, _SG: float) -> float:
    return 1e-3 * math.exp(1.850734 + 0.010472 * Tb - 1.052192e-5 * Tb**2 + 4.526337e-9 * Tb**3)


def critical_temperature(Tb: float, SG: float) -> float:
    """Roman, Luther and Wetzel (1986), as are the next three."""
    return 9.97 * math.pow(Tb, 0.691) * math.pow(SG, 0.249)


def critical_pressure(Tb: float, SG: float) -> float:
    return ATMOSPHERE * 9.56328e5 * math.pow(Tb, -1.65) * math.pow(SG, 1.95)


def critical_volume(Tb: float, SG: float) -> float:
    return 4.93e-10 * math.pow(Tb, 2.21) * math.pow(SG, -1.66)


def acentric_factor(Tb: float, SG: float) -> float:
    return 7.01e-6 * math.pow(Tb, 1.76) * math.pow(SG, -0.645)


def critical_compressibility(Tc: float, Pc: float, Vc: float) -> float:
    return Pc * Vc / (R_ATM * Tc)


def molar_volume_20c(Tb: float, SG: float) -> float:
    """Riazi and Daubert (1980)."""
    return 2.659365e-10 * math.pow(Tb, 2.1262) * math.pow(SG, -1.8688)


def riazi_daubert_molar_mass(Tb: float, SG: float) -> float:
    """Their volume times the density. It comes from petroleum, and is the better one for a paraffinic cut."""
    anchor = T_GRAVITY, WATER_DENSITY * SG
    return molar_volume_20c(Tb, SG) * density(T_20C, anchor, critical_temperature(Tb, SG), acentric_factor(Tb, SG))


def vapour_pressure(T: float, Tc: float, Pc: float, omega: float) -> float:
    """The modified Riedel form of Gray et al. (1985)."""
    Tr = T / Tc
    f0 = 5.671485 - 5.809839 / Tr - 0.867513 * math.log(Tr) + 0.1383536 * Tr**6
    f1 = 12.439604 - 12.755971 / Tr - 9.654169 * math.log(Tr) + 0.316367 * Tr**6
    return Pc * math.exp(f0 + omega * f1)


def ideal_gas_cp(T: float, K: float, SG: float, M: float) -> float:
    """Kesler and Lee (1976), 273 to 923 K."""
    CF = (100 * (12.8 / K - 1) * (10 / K - 1)) ** 2 if 10 < K < 12.8 else 0.0
    a = -0.32646 + 0.02678 * K - CF * (0.084773 - 0.080809 * SG)
    b = -1e-4 * (1.3892 - 1.2122 * K + 0.0383 * K**2 - CF * (2.1773 - 2.0826 * SG))
    c = -1e-7 * (1.5393 + CF * (0.78649 - 0.70423 * SG))
    return 1e3 * M * (4.1868 * a + 7.53624 * b * T + 13.565232 * c * T**2)


def liquid_cp(T: float, K: float, SG: float, M: float) -> float:
    """Watson and Nelson's form, refitted by Tsonopoulos."""
    fahrenheit = 1.8 * T - 459.67
    return 4186.8 * M * (0.06759 + 0.05638 * K) * (0.6450 - 0.05959 * SG + (1.2892 - 0.5264 * SG) * fahrenheit / 1e3)


def heat_of_vaporisation(T: float, Tb: float, Tc: float) -> float:
    """Gray's line at the boiling point, with Watson's scaling."""
    from chemicals.phase_change import Watson

    return float(Watson(T, 88.94 * Tb - 1500, Tb, Tc, exponent=0.375))


def gray_surface_tension(T: float, Tc: float, Pc: float) -> float:
    """It fails against data: 21 % high at Tr 0.6 and worse above."""
    return 0.402941e-3 * math.cbrt(Tc * (Pc / ATMOSPHERE) ** 2) * math.pow(1 - T / Tc, 0.4)


def brock_bird_surface_tension(T: float, Tb: float, Tc: float, Pc: float) -> float:
    """With the constants for atmospheres. Those of `chemicals`, for bars, are rounded differently."""
    theta, atmospheres = Tb / Tc, Pc / ATMOSPHERE
    Q = 0.1207 * (1 + theta * math.log(atmospheres) / (1 - theta)) - 0.281
    return 1e-3 * math.cbrt(Tc * atmospheres**2) * Q * math.pow(1 - T / Tc, 11 / 9)


def reduced_density(T: float, Tc: float, omega: float) -> float:
    """Riedel's form (Hwang et al. 1982)."""
    return 1 + 0.85 * (1 - T / Tc) + (1.6916 + 0.9846 * omega) * math.pow(1 - T / Tc, 1 / 3)


def density(T: float, anchor: tuple[float, float], Tc: float, omega: float) -> float:
    """`anchor` is a temperature and the density there."""
    return anchor[1] * reduced_density(T, Tc, omega) / reduced_density(anchor[0], Tc, omega)


def kinematic_viscosity(T: float, M: float, Tc: float, Pc: float, Zc: float, omega: float) -> float:
    """Abbott and Kaufmann, with the constants for aromatics and Uyehara and Watson's critical value."""
    y = reduced_density(T, Tc, omega) - 1
    if y + 1 > DENSEST:
        raise ZirconiaError("the Abbott–Kaufmann correlation diverges for so cold and heavy a cut.")
    critical = 2.657472e-8 * math.pow(Tc, 5 / 6) / math.sqrt(1e3 * M) * math.cbrt(Zc * ATMOSPHERE / Pc)
    return critical * math.exp(
        3.71104 * omega**2 * y
        + (0.25121 - 0.65882 * omega) * math.pow(y, 3.5)
        + 1.27195e-2 * math.expm1(y**2)
        - 2.411e-4 * omega * math.expm1(math.pow(y, 2.5))
        + 2.33529e-7 * omega**2 * math.expm1(y**3)
    )


def gray_conductivity(T: float, Tc: float) -> float:
    return 5.35073e-2 + 0.1017673 * math.pow(1 - T / Tc, 2 / 3)


def api_conductivity(T: float, _Tc: float) -> float:
    return 0.1312 - 1.419869e-4 * (T - 273.15)


def dipole_moment(Tb: float, M: float, Tc: float, Vc: float, omega: float) -> float:
    """Watanasiri et al. (1985). It fails against data: benzene, which has none, gets 25 debye."""
    M, Vc = 1e3 * M, 1e6 * Vc
    h = -10397.5 + 46.2681 * Tb - 1373.91 * math.sqrt(Tb) + 4595.81 * math.log(Tb)
    u1 = (197.933 / M + 0.039177 * M) * Vc / Tc
    u2 = 3.1835e-3 * Vc + 9.56247e-3 * Tb - 5.479e-4 * h
    u3 = -1.34634 * omega + 0.906609 * math.log(omega)
    u4 = -4.85638 - 0.013548 * M + 2.71949e-4 * M**2 + 1.04024 * math.log(M)
    return DEBYE * 0.01 * (u1 / u4 + u2 * u3) * math.sqrt(0.5804897 * Tc * Vc)


def refractive_index(Tb: float, M: float, density_20c: float) -> float:
    """White et al. (1987)."""
    volume = 1e6 * M / density_20c
    if M < 0.2:
        return 0.166 * math.pow(Tb, 0.5045) * math.pow(volume, -0.1814)
    return 0.127534 * math.pow(Tb, 0.5761) * math.pow(volume, -0.2182)


def aromaticity(w: Mapping[str, float], n: float) -> float:
    """White et al. (1987), from the atomic ratio of H to C and the refractive index."""
    return min(1.0, 5.243 * math.pow((w["H"] / 1.008) / (w["C"] / 12.011), -2.681) * math.pow(n, -3.6964))


def solubility_parameter(heat: float, rho: float, M: float, T: float = T_STANDARD) -> float:
    """Hildebrand's definition, from the heat of vaporisation and the density at T."""
    return math.sqrt((heat - R * T) * rho / M)


def diffusivity(T: float, omega: float, solvent_omega: float, solvent_viscosity: float) -> float:
    """Umesi (1980), with each radius of gyration taken as 1 + 9.5 omega ångströms."""
    return 2.750859e-15 * T / solvent_viscosity * (1 + 9.5 * solvent_omega) / math.pow(1 + 9.5 * omega, 2 / 3)


def _by_element(w: Mapping[str, float], M: float, **per_percent: float) -> float:
    """A sum in kJ/g over mass percentages, as J/mol."""
    return 1e8 * M * sum(factor * w.get(element, 0.0) for element, factor in per_percent.items())


def heat_of_combustion(w: Mapping[str, float], M: float) -> float:
    """Tsonopoulos et al. (1986): the liquid's gross heat, a positive number."""
    return _by_element(w, M, C=0.350622, H=1.14525, S=0.205349, N=0.061728, O=-0.087266)


def enthalpy_of_formation(w: Mapping[str, float], M: float, gross_heat: float, vaporisation: float) -> float:
    """Of the ideal gas at 25 °C. The gross heat is to CO2, liquid water and aqueous sulphuric acid."""
    return gross_heat - _by_element(w, M, C=0.327592, H=1.417808, S=0.187747) + vaporisation
