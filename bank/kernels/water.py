"""The residual part of IAPWS-95 (Wagner and Pruß 2002), and the saturation pressure that starts a flash."""

import math

import numpy as np

from .jit import kernel, summing_kernel
from .layout import R

WATER_TC = 647.096
WATER_PC = 22.064e6
# IAPWS-95 has its own gas constant, 11 ppm below today's. Scaling the density keeps its pressures exact.
WATER_DENSITY = 322.0 * 461.51805 / R  # mol/m3

# c, d, t, n of the terms n delta^d tau^t exp(-delta^c); c = 0 has no exponential.
_POWER_TERMS = np.array(
    [
        (0, 1, -0.5, 0.012533547935523),
        (0, 1, 0.875, 7.8957634722828),
        (0, 1, 1, -8.7803203303561),
        (0, 2, 0.5, 0.31802509345418),
        (0, 2, 0.75, -0.26145533859358),
        (0, 3, 0.375, -0.0078199751687981),
        (0, 4, 1, 0.0088089493102134),
        (1, 1, 4, -0.66856572307965),
        (1, 1, 6, 0.20433810950965),
        (1, 1, 12, -6.6212605039687e-05),
        (1, 2, 1, -0.19232721156002),
        (1, 2, 5, -0.25709043003438),
        (1, 3, 4, 0.16074868486251),
        (1, 4, 2, -0.040092828925807),
        (1, 4, 13, 3.9343422603254e-07),
        (1, 5, 9, -7.5941377088144e-06),
        (1, 7, 3, 0.00056250979351888),
        (1, 9, 4, -1.5608652257135e-05),
        (1, 10, 11, 1.1537996422951e-09),
        (1, 11, 4, 3.6582165144204e-07),
        (1, 13, 13, -1.3251180074668e-12),
        (1, 15, 1, -6.2639586912454e-10),
        (2, 1, 7, -0.10793600908932),
        (2, 2, 1, 0.017611491008752),
        (2, 2, 9, 0.22132295167546),
        (2, 2, 10, -0.40247669763528),
        (2, 3, 10, 0.58083399985759),
        (2, 4, 3, 0.0049969146990806),
        (2, 4, 7, -0.031358700712549),
        (2, 4, 10, -0.74315929710341),
        (2, 5, 10, 0.4780732991548),
        (2, 6, 6, 0.020527940895948),
        (2, 6, 10, -0.13636435110343),
        (2, 7, 10, 0.014180634400617),
        (2, 9, 1, 0.0083326504880713),
        (2, 9, 2, -0.029052336009585),
        (2, 9, 3, 0.038615085574206),
        (2, 9, 4, -0.020393486513704),
        (2, 9, 8, -0.0016554050063734),
        (2, 10, 6, 0.0019955571979541),
        (2, 10, 9, 0.00015870308324157),
        (2, 12, 8, -1.638856834253e-05),
        (3, 3, 16, 0.043613615723811),
        (3, 4, 22, 0.034994005463765),
        (3, 4, 23, -0.076788197844621),
        (3, 5, 23, 0.022446277332006),
        (4, 14, 10, -6.2689710414685e-05),
        (6, 3, 50, -5.5711118565645e-10),
        (6, 6, 44, -0.19905718354408),
        (6, 6, 46, 0.31777497330738),
        (6, 6, 50, -0.11841182425981),
    ]
)
# t, beta, gamma, n; all three have d = 3, alpha = 20 and epsilon = 1.
_GAUSSIAN_TERMS = np.array(
    [(0, 150, 1.21, -31.306260323435), (1, 150, 1.21, 31.546140237781), (4, 250, 1.25, -2521.3154341695)]
)
# b, C, D, n; both have a = 3.5, A = 0.32, B = 0.2 and beta = 0.3.
_CRITICAL_TERMS = np.array([(0.85, 28, 700, -0.14874640856724), (0.95, 32, 800, 0.31806110878444)])

Derivatives = tuple[float, float, float, float, float, float]

# The table by columns, filled up with empty terms to a length that vector instructions divide.
_C, _D, _T, _N = np.ascontiguousarray(np.vstack([_POWER_TERMS, np.zeros((5, 4))]).T)
# The exponents in binary. tau's is in eighths, and its bit for 64 stands for -1.
_D_BITS, _T_BITS = _D.astype(np.int64), (8 * np.where(_T < 0, _T + 65, _T)).astype(np.int64)


@summing_kernel
def _power_terms(tau: float, delta: float) -> Derivatives:
    """Each power is a product of repeated squares, picked by its exponent's bits: there is no branch to mispredict."""
    t_2 = math.sqrt(tau)
    t_4 = math.sqrt(t_2)
    tau_squares = math.sqrt(t_4), t_4, t_2, tau, tau**2, tau**4, tau**8, tau**16, tau**32, 1 / tau
    delta_squares = delta, delta**2, delta**4, delta**8
    delta_3, delta_6 = delta**3, delta**6
    e1, e2, e3 = math.exp(-delta), math.exp(-delta_squares[1]), math.exp(-delta_3)
    e4, e6 = math.exp(-delta_squares[2]), math.exp(-delta_6)
    a = a_d = a_dd = a_t = a_tt = a_dt = 0.0
    for k in range(len(_N)):
        c, t, term = _C[k], _T[k], _N[k]
        for bit in range(10):
            term *= tau_squares[bit] if _T_BITS[k] >> bit & 1 else 1.0
        for bit in range(4):
            term *= delta_squares[bit] if _D_BITS[k] >> bit & 1 else 1.0
        delta_c = (
            delta
            if c < 2
            else delta_squares[1]
            if c < 3
            else delta_3
            if c < 4
            else delta_squares[2]
            if c < 5
            else delta_6
        )
        term *= 1.0 if c < 1 else e1 if c < 2 else e2 if c < 3 else e3 if c < 4 else e4 if c < 5 else e6
        slope = _D[k] - c * delta_c
        a += term
        a_d += term * slope
        a_dd += term * (slope * (slope - 1) - c * c * delta_c)
        a_t += term * t
        a_tt += term * t * (t - 1)
        a_dt += term * t * slope
    return a, a_d, a_dd, a_t, a_tt, a_dt


@kernel
def water_helmholtz(tau: float, delta: float) -> Derivatives:
    """The residual Helmholtz energy a/RT, then δ a_δ, δ² a_δδ, τ a_τ, τ² a_ττ and δτ a_δτ."""
    a, a_d, a_dd, a_t, a_tt, a_dt = _power_terms(tau, delta)
    for k in range(3):
        t, beta, gamma = _GAUSSIAN_TERMS[k, 0], _GAUSSIAN_TERMS[k, 1], _GAUSSIAN_TERMS[k, 2]
        exponent = -20 * (delta - 1) ** 2 - beta * (tau - gamma) ** 2
        if exponent < -60:
            continue
        term = _GAUSSIAN_TERMS[k, 3] * delta**3 * tau ** int(t) * math.exp(exponent)
        by_delta, by_tau = 3 - 40 * delta * (delta - 1), t - 2 * beta * tau * (tau - gamma)
        a += term
        a_d += term * by_delta
        a_dd += term * (by_delta**2 - 3 - 40 * delta**2)
        a_t += term * by_tau
        a_tt += term * (by_tau**2 - t - 2 * beta * tau**2)
        a_dt += term * by_delta * by_tau
    u, w = delta - 1 if delta != 1 else 1e-12, tau - 1
    if 28 * u * u + 700 * w * w > 45:  # the last two terms vanish away from the critical point
        return a, a_d, a_dd, a_t, a_tt, a_dt
    power, wide = 0.32 * abs(u) ** (10 / 3), 0.2 * abs(u) ** 7
    theta, theta_d, theta_dd = power - w, 10 / 3 * power / u, 70 / 9 * power / u**2
    distance = theta**2 + wide
    # Derivatives of the logarithm of the distance function.
    l_d, l_t = (2 * theta * theta_d + 7 * wide / u) / distance, -2 * theta / distance
    l_dd = (2 * theta_d**2 + 2 * theta * theta_dd + 42 * wide / u**2) / distance - l_d**2
    l_tt, l_dt = 2 / distance - l_t**2, -2 * theta_d / distance - l_d * l_t
    for k in range(2):
        b, C, D = _CRITICAL_TERMS[k, 0], _CRITICAL_TERMS[k, 1], _CRITICAL_TERMS[k, 2]
        term = _CRITICAL_TERMS[k, 3] * distance**b * delta * math.exp(-C * u * u - D * w * w)
        by_delta, by_tau = delta * (b * l_d - 2 * C * u) + 1, tau * (b * l_t - 2 * D * w)
        a += term
        a_d += term * by_delta
        a_dd += term * (by_delta**2 + delta**2 * (b * l_dd - 2 * C) - 1)
        a_t += term * by_tau
        a_tt += term * (by_tau**2 + tau**2 * (b * l_tt - 2 * D))
        a_dt += term * (by_delta * by_tau + delta * tau * b * l_dt)
    return a, a_d, a_dd, a_t, a_tt, a_dt


@kernel
def water_saturation_estimate(T: float) -> float:
    """Wagner and Pruß's auxiliary equation for the vapour pressure, below the critical point."""
    x = 1 - T / WATER_TC
    r = math.sqrt(x)
    series = -7.85951783 + 1.84408259 * r + x * x * (-11.7866497 + 22.6807411 * r - 15.9618719 * x)
    return WATER_PC * math.exp(WATER_TC / T * (x * series + 1.80122502 * x**7 * r))
