"""Water's viscosity (IAPWS 2008) and thermal conductivity (IAPWS 2011), in their forms for industrial use."""

from .kernels.water import WATER_TC, water_helmholtz
from .pure_estimates import library

_R = 461.51805  # J/(kg K)
_CRITICAL_DENSITY = 322.0


def water_transport(T: float, density: float) -> tuple[float, float]:
    """Viscosity and conductivity at a density in kg/m3, which is 0 for the dilute gas."""
    chemicals = library()
    viscosity = chemicals.mu_IAPWS(T, density)
    # The critical enhancement vanishes in a dilute gas, in a cool liquid and above 1.5 Tc.
    if density > 0.2 and 1.5 * WATER_TC > T and (T > 400 or density < _CRITICAL_DENSITY):
        tau = WATER_TC / T
        a = water_helmholtz(tau, density / _CRITICAL_DENSITY)
        slope, cv = 1 + 2 * a[1] + a[2], -_R * (tau**2 * chemicals.iapws95_d2A0_dtau2(tau, 1.0) + a[4])
        if slope > 0 and cv > 0:
            cp = cv + _R * (1 + a[1] - a[5]) ** 2 / slope
            return viscosity, chemicals.k_IAPWS(T, density, cp, cv, viscosity, 1 / (_R * T * slope))
    return viscosity, chemicals.k_IAPWS(T, density)


def saturated_water(name: str, T: float) -> float:
    """One of the properties of pure.py, for saturated liquid water or dilute steam."""
    chemicals = library()
    if name.startswith("gas"):
        return float(chemicals.mu_IAPWS(T, 0.0) if name == "gas_viscosity" else chemicals.k_IAPWS(T, 0.0))
    if name == "vapour_pressure":
        return float(chemicals.iapws95_Psat(T))
    if name == "surface_tension":
        return float(chemicals.sigma_IAPWS(T))
    density = float(chemicals.iapws95_rhol_sat(T))
    if name == "heat_of_vaporisation":
        expansion = 1 / chemicals.iapws95_rhog_sat(T) - 1 / density
        return float(0.018015268 * T * expansion * chemicals.iapws95_dPsat_dT(T)[0])
    return density if name == "liquid_density" else water_transport(T, density)[name == "liquid_conductivity"]
