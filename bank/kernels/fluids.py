"""Single fluids in reduced variables: their Helmholtz energies, density roots and departure functions.

A fluid is one of Lee and Kesler's two, water, or a cubic. tau is Tc/T, or a/(bRT) for a cubic; delta is the
reduced density; and the reduced pressure pi is Z delta.
"""

import math

import numpy as np

from .jit import kernel
from .water import Derivatives, water_helmholtz

SIMPLE, REFERENCE, IAPWS, CUBIC_PR, CUBIC_RK, CUBIC_VDW = range(6)
REFERENCE_OMEGA = 0.3978

# b1 to b4, c1 to c4, d1, d2, beta, gamma (Lee and Kesler 1975).
# fmt: off
_LEE_KESLER = np.array([
    (0.1181193, 0.265728, 0.154790, 0.030323, 0.0236744, 0.0186984, 0.0, 0.042724,
     0.155488e-4, 0.623689e-4, 0.65392, 0.060167),
    (0.2026579, 0.331511, 0.027655, 0.203488, 0.0313385, 0.0503618, 0.016901, 0.041577,
     0.48736e-4, 0.0740336e-4, 1.226, 0.03754),
])
# fmt: on

# Omega_a and Omega_b of the cubics, by fluid.
OMEGA_A = np.array([0, 0, 0, 0.4572355289213822, 0.4274802335403414, 27 / 64])
OMEGA_B = np.array([0, 0, 0, 0.07779607390388846, 0.08664034996495772, 1 / 8])
_CRITICAL_TAU = np.concatenate([np.ones(3), OMEGA_A[3:] / OMEGA_B[3:]])
_CRITICAL_DELTA = np.array([3.44233, 3.90627, 1.0, 0.2530766, 0.2599210, 1 / 3])
_DENSE_DELTA = np.array([13.0, 16.0, 3.2, 0.95, 0.95, 0.95])

# Departures from the ideal gas at the same T and P, each linear in the Gibbs energy so that they can be
# interpolated and added: g/RT, Z, h/RT, cp/R, (P/R) dv/dT and -(P²/RT) dv/dP.
Departures = tuple[float, float, float, float, float, float]


@kernel
def helmholtz(fluid: int, tau: float, delta: float) -> Derivatives:
    """The residual Helmholtz energy a/RT, then δ a_δ, δ² a_δδ, τ a_τ, τ² a_ττ and δτ a_δτ."""
    if fluid == IAPWS:
        return water_helmholtz(tau, delta)
    if fluid > IAPWS:
        if fluid == CUBIC_PR:
            root = math.sqrt(2.0)
            psi = (math.log1p((1 + root) * delta) - math.log1p((1 - root) * delta)) / (2 * root)
            q, dq = 1 + delta * (2 - delta), 2 - 2 * delta
        elif fluid == CUBIC_RK:
            psi, q, dq = math.log1p(delta), 1 + delta, 1.0
        else:
            psi, q, dq = delta, 1.0, 0.0
        repulsion, attraction = delta / (1 - delta), tau * delta / q
        curvature = repulsion**2 + attraction * delta * dq / q
        return (
            -math.log1p(-delta) - tau * psi,
            repulsion - attraction,
            curvature,
            -tau * psi,
            0.0,
            -attraction,
        )
    k, t2, t3, d2 = _LEE_KESLER[fluid], tau * tau, tau**3, delta * delta
    B = (k[0] - k[1] * tau - k[2] * t2 - k[3] * t3) * delta
    B_t = -(k[1] * tau + 2 * k[2] * t2 + 3 * k[3] * t3) * delta
    C, C_t = (k[4] - k[5] * tau + k[6] * t3) * d2, (3 * k[6] * t3 - k[5] * tau) * d2
    D, D_t = (k[8] + k[9] * tau) * delta**5, k[9] * tau * delta**5
    beta, x = k[10], k[11] * d2
    decay = math.exp(-x)
    E = k[7] * t3 / (2 * k[11]) * (beta + 1 - (beta + 1 + x) * decay)
    E_d = k[7] * t3 * d2 * (beta + x) * decay
    E_dd = k[7] * t3 * d2 * (beta + 3 * x - 2 * x * (beta + x)) * decay
    return (
        B + C / 2 + D / 5 + E,
        B + C + D + E_d,
        C + 4 * D + E_dd,
        B_t + C_t / 2 + D_t / 5 + 3 * E,
        -(2 * k[2] * t2 + 6 * k[3] * t3) * delta + 3 * k[6] * t3 * d2 + 6 * E,
        B_t + C_t + D_t + 3 * E_d,
    )


@kernel
def _thin_gas_step(a: Derivatives, e: float) -> Derivatives:
    """The derivatives at 1 + e times the density. A thin gas's are nearly linear in it: this errs by about (δe)²."""
    return (
        a[0] + e * (a[1] + e * a[2] / 2),
        a[1] + e * (a[1] + a[2]),
        a[2] * (1 + 2 * e),
        a[3] + e * a[5],
        a[4] * (1 + e),
        a[5] * (1 + e),
    )


@kernel
def density_root(fluid: int, tau: float, pi: float, liquid: bool) -> tuple[float, Derivatives, bool]:
    """The liquid or vapour density, the Helmholtz derivatives there, and whether it is a true root.

    Where the branch ends before it reaches the pressure, its end (the spinodal) is returned. The Gibbs
    energy there is continuous with the branch's and above the stable phase's, so a flash can move through.
    """
    subcritical = tau > _CRITICAL_TAU[fluid]
    liquid = liquid and subcritical
    critical, dense = _CRITICAL_DELTA[fluid], _DENSE_DELTA[fluid]
    low, high = 0.0, 1.0 if fluid > IAPWS else 4 * dense
    if liquid:
        low, delta, last_slope, last_p = critical, dense, math.inf, math.inf
    else:
        high = critical if subcritical else high
        delta, last_slope, last_p = min(pi, 0.9 * critical), 1.0, 0.0
    a = helmholtz(fluid, tau, delta)
    for _ in range(200):
        p, slope = delta * (1 + a[1]), 1 + 2 * a[1] + a[2]
        step = (pi - p) / slope
        # A branch flattens steadily towards its spinodal. Whatever does not lies inside the dome, where
        # IAPWS-95 has loops with roots that mean nothing.
        beyond = subcritical and (slope <= 0 or (slope > last_slope * 1.001 and (p > pi) == liquid))
        if subcritical and not liquid:
            beyond = beyond or slope > last_slope * 1.001 or p < last_p * 0.999
        if not beyond and abs(step) <= 1e-13 * delta:
            return delta, a, True
        if not (beyond or liquid) and abs(step) * max(1.0, abs(a[1]) / delta) < 1e-7 and delta < 0.05:
            return delta + step, _thin_gas_step(a, step / delta), True
        too_dense = not liquid if beyond else p > pi
        if too_dense:
            high = delta
        else:
            low = delta
        if not beyond and too_dense == liquid:
            last_slope, last_p = slope, p
        if high - low <= 1e-13 * delta:
            break
        delta += step
        if beyond or not low < delta < high:
            delta = (low + high) / 2
        a = helmholtz(fluid, tau, delta)
    return delta, a, abs(delta * (1 + a[1]) - pi) <= 1e-9 * delta


@kernel
def departures(Z: float, a: Derivatives, true_root: bool) -> Departures:
    g, h = a[0] + Z - 1 - math.log(Z), a[3] + Z - 1
    if not true_root:
        return g, Z, h, -a[4], 0.0, 0.0
    slope, thermal = 1 + 2 * a[1] + a[2], 1 + a[1] - a[5]
    return g, Z, h, thermal**2 / slope - a[4] - 1, Z * thermal / slope, Z * Z / slope


@kernel
def fluid_departures(fluid: int, tau: float, pi: float, liquid: bool) -> tuple[Departures, bool]:
    delta, a, true_root = density_root(fluid, tau, pi, liquid)
    return departures(pi / delta, a, true_root), true_root


@kernel
def add_difference(base: Departures, weight: float, plus: Departures, minus: Departures) -> Departures:
    return (
        base[0] + weight * (plus[0] - minus[0]),
        base[1] + weight * (plus[1] - minus[1]),
        base[2] + weight * (plus[2] - minus[2]),
        base[3] + weight * (plus[3] - minus[3]),
        base[4] + weight * (plus[4] - minus[4]),
        base[5] + weight * (plus[5] - minus[5]),
    )
