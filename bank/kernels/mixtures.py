"""One phase of a mixture: its departure functions and fugacity coefficients under each property model."""

import math

import numpy as np

from . import layout as L
from .fluids import (
    CUBIC_PR,
    CUBIC_RK,
    CUBIC_VDW,
    IAPWS,
    OMEGA_A,
    OMEGA_B,
    REFERENCE,
    REFERENCE_OMEGA,
    SIMPLE,
    Departures,
    add_difference,
    density_root,
    departures,
    fluid_departures,
)
from .jit import Array, any_bool, any_int, kernel
from .layout import R
from .water import WATER_DENSITY, WATER_TC

# Flags of one phase, beside those of the state.
NO_ROOT = 8

_DILUTE = 0.02  # keeps the correction for a trace of water clear of rounding error
_COLDEST_WATER = 250.0  # K: IAPWS-95 loses its liquid a little below this


@kernel
def _lee_kesler(table: Array, T: float, P: float, x: Array, liquid: bool, ln_phi: Array) -> tuple[Departures, int]:
    """Lee and Kesler (1975) with the mixing rules of Plöcker, Knapp and Prausnitz (1978)."""
    n = len(x)
    Vm = S = omega = 0.0
    for i in range(n):
        if x[i] > 0:
            omega += x[i] * table[i, L.OMEGA]
            for j in range(n):
                Vm += x[i] * x[j] * table[i, L.PAIRS + j]
                S += x[i] * x[j] * table[i, L.PAIRS + n + j]
    Zc = 0.2905 - 0.085 * omega
    tau, pi = S / math.sqrt(math.sqrt(Vm)) / T, P * Vm / (Zc * R * T)
    simple, simple_root = fluid_departures(any_int(SIMPLE), tau, pi, liquid)
    reference, reference_root = fluid_departures(any_int(REFERENCE), tau, pi, liquid)
    d = add_difference(simple, omega / REFERENCE_OMEGA, reference, simple)
    for i in range(n):
        Vi = Si = 0.0
        for j in range(n):
            Vi += x[j] * table[i, L.PAIRS + j]
            Si += x[j] * table[i, L.PAIRS + n + j]
        # n d/dn_i of omega, and of the logarithms of the pseudo-critical volume, temperature and pressure.
        d_omega, d_V = table[i, L.OMEGA] - omega, 2 * (Vi / Vm - 1)
        d_T = 2 * (Si / S - 1) - d_V / 4
        d_P = d_T - d_V - 0.085 * d_omega / Zc
        ln_phi[i] = d[0] + d[2] * d_T - (d[1] - 1) * d_P + (reference[0] - simple[0]) / REFERENCE_OMEGA * d_omega
    # Beyond the reference fluid the simple one has a negative weight, and near its spinodal it can outweigh.
    unstable = d[5] <= 0 and 1 / tau > 0.85
    flags = L.NEAR_CRITICAL if unstable or (0.95 < 1 / tau < 1.05 and 0.65 < pi / tau < 1.5) else 0
    if not (simple_root and reference_root) or (liquid and tau <= 1 and table[0, L.MODEL] >= L.VIRIAL):
        flags |= NO_ROOT
    return d, flags


@kernel
def _cubic(table: Array, T: float, P: float, x: Array, liquid: bool, ln_phi: Array) -> tuple[Departures, int]:
    """The four cubics, with van der Waals's one-fluid mixing rules."""
    n, model = len(x), table[0, L.MODEL]
    fluid = CUBIC_PR if model == L.PENG_ROBINSON else CUBIC_VDW if model == L.VAN_DER_WAALS else CUBIC_RK
    root_a = np.empty((n, 3))  # the square root of a, then T and T² times its first and second derivatives
    b = 0.0
    for i in range(n):
        Tc, Pc, w = table[i, L.TC], table[i, L.PC], table[i, L.OMEGA]
        b += x[i] * OMEGA_B[fluid] * R * Tc / Pc
        scale, root_Tr = R * Tc * math.sqrt(OMEGA_A[fluid] / Pc), math.sqrt(T / Tc)
        if model == L.REDLICH_KWONG:
            f = 1 / math.sqrt(root_Tr)
            f1, f2 = -f / 4, 5 * f / 16
        else:
            m = 0.0
            if model == L.SOAVE:
                m = 0.480 + w * (1.574 - 0.176 * w)
            elif model == L.PENG_ROBINSON and w <= 0.491:
                m = 0.37464 + w * (1.54226 - 0.26992 * w)
            elif model == L.PENG_ROBINSON:  # their 1978 form for heavy compounds
                m = 0.379642 + w * (1.48503 + w * (0.016666 * w - 0.164423))
            f, f1, f2 = 1 + m * (1 - root_Tr), -m * root_Tr / 2, m * root_Tr / 4
        root_a[i, 0], root_a[i, 1], root_a[i, 2] = scale * f, scale * f1, scale * f2
    a0 = a1 = a2 = 0.0
    for i in range(n):
        row = row1 = 0.0
        for j in range(n):
            weight = x[j] * table[i, L.PAIRS + 2 * n + j]
            row += weight * root_a[j, 0]
            row1 += weight * root_a[j, 1]
        ln_phi[i] = row * root_a[i, 0]
        a0 += x[i] * row * root_a[i, 0]
        a1 += 2 * x[i] * row * root_a[i, 1]
        a2 += 2 * x[i] * (row * root_a[i, 2] + row1 * root_a[i, 1])
    a0 = a0 if a0 != 0 else 1e-200
    pi = P * b / (R * T)
    delta, a, true_root = density_root(fluid, a0 / (b * R * T), pi, liquid)
    chain = 1 - a1 / a0  # from derivatives by a/(bRT) to derivatives by 1/T
    d = departures(pi / delta, (a[0], a[1], a[2], a[3] * chain, a[3] * a2 / a0, a[5] * chain), true_root)
    for i in range(n):
        d_b = OMEGA_B[fluid] * R * table[i, L.TC] / table[i, L.PC] / b - 1
        ln_phi[i] = d[0] + a[1] * d_b + a[3] * (2 * (ln_phi[i] / a0 - 1) - d_b)
    return d, 0 if true_root else NO_ROOT


@kernel
def _virial(table: Array, T: float, P: float, x: Array, ln_phi: Array) -> tuple[Departures, int]:
    """Z = 1 + BP/RT, with Abbott's fit of Pitzer's second virial coefficient."""
    n, scale = len(x), P / (R * T)
    first, second = T**-1.6, T**-4.2
    B = B1 = B2 = 0.0  # BP/RT, then the same with T dB/dT and T² d²B/dT²
    for i in range(n):
        ln_phi[i] = 0.0
        for j in range(n):
            u, w = table[i, L.PAIRS + 3 * n + j] * first, table[i, L.PAIRS + 4 * n + j] * second
            ln_phi[i] += x[j] * scale * (table[i, L.PAIRS + 2 * n + j] + u + w)
            B1 -= x[i] * x[j] * scale * (1.6 * u + 4.2 * w)
            B2 += x[i] * x[j] * scale * (1.6 * 2.6 * u + 4.2 * 5.2 * w)
        B += x[i] * ln_phi[i]
    if B < -0.5:  # no gas is this dense: hold its volume, so that the liquid is the stable phase
        Z = -B
        g = Z - 1 - math.log(2 * Z)
        for i in range(n):
            ln_phi[i] = g
        return (g, Z, Z - 1, 0.0, 0.0, 0.0), NO_ROOT | L.TOO_DENSE
    for i in range(n):
        ln_phi[i] = 2 * ln_phi[i] - B
    return (B, 1 + B, B - B1, -B2, 1 + B1, 1.0), L.TOO_DENSE if abs(B) > 0.2 else 0


@kernel
def _model_phase(table: Array, T: float, P: float, x: Array, liquid: bool, ln_phi: Array) -> tuple[Departures, int]:
    model = table[0, L.MODEL]
    if model == L.LEE_KESLER or (liquid and model >= L.VIRIAL):  # the two gas models borrow this liquid
        return _lee_kesler(table, T, P, x, liquid, ln_phi)
    if model == L.VIRIAL:
        return _virial(table, T, P, x, ln_phi)
    if model == L.IDEAL_GAS:
        for i in range(len(x)):
            ln_phi[i] = 0.0
        return (0.0, 1.0, 0.0, 0.0, 1.0, 1.0), 0
    return _cubic(table, T, P, x, liquid, ln_phi)


@kernel
def water_phase(T: float, P: float, liquid: bool) -> tuple[Departures, bool]:
    """Pure water by IAPWS-95. A colder liquid than it can describe keeps its cp and its volume."""
    T0 = max(T, _COLDEST_WATER) if liquid else T
    d, true_root = fluid_departures(any_int(IAPWS), WATER_TC / T0, P / (WATER_DENSITY * R * T0), liquid)
    if T0 == T:
        return d, true_root
    h = (d[2] * T0 + d[3] * (T - T0)) / T
    s = d[2] - d[0] + d[3] * math.log(T / T0)
    return (h - s, d[1] * T0 / T, h, d[3], 0.0, d[5]), true_root


@kernel
def phase(table: Array, T: float, P: float, x: Array, liquid: bool, ln_phi: Array) -> tuple[Departures, int]:
    """The departures and flags of a phase of composition x. Fills `ln_phi`.

    In a vapour with a mole fraction y of water, the Gibbs energy gains the difference between IAPWS-95's pure
    water and the model's own, both taken at about y²P. That is exact for pure steam, corrects just the
    water-water virial coefficient in a thin gas, and never asks for steam far above its saturation pressure.
    """
    n, w = len(x), -1
    if T > 200 and table[0, L.MODEL] != L.IDEAL_GAS:
        for i in range(n):
            if table[i, L.KIND] == L.WATER and x[i] > 1e-30:
                w = i
    if w < 0:
        return _model_phase(table, T, P, x, liquid, ln_phi)
    pure = np.zeros(n)
    pure[w] = 1.0
    y = x[w]
    m = y + _DILUTE * (1 - y)
    own, _ = _model_phase(table, T, m * y * P, pure, any_bool(False), ln_phi)
    exact, true_root = water_phase(T, m * y * P, any_bool(False))
    d, flags = _model_phase(table, T, P, x, liquid, ln_phi)
    gain = y / m * (exact[0] - own[0])
    slope = _DILUTE * (exact[0] - own[0]) / m**2 + (exact[1] - own[1]) * (1 + y / m * (1 - _DILUTE)) / m
    for i in range(n):
        ln_phi[i] += gain - y * slope
    ln_phi[w] += slope
    if y > 1 - 1e-6:
        flags = 0
    return add_difference(d, y / m, exact, own), flags if true_root else flags | NO_ROOT


@kernel
def ideal_parts(table: Array, T: float) -> Array:
    """cp, h and s (at the standard pressure) of each compound as an ideal gas, or a solid."""
    basis = np.empty(L.TERMS)
    z = (T - L.THETA) / (T + L.THETA)
    basis[0] = 1.0
    for k in range(1, L.POWERS):
        basis[k] = basis[k - 1] * z
    basis[L.POWERS], basis[L.POWERS + 1], basis[L.POWERS + 2] = math.log(1 - z), math.log(1 + z), T
    parts = np.empty((len(table), 3))
    for i in range(len(table)):
        cp = h = s = 0.0
        for k in range(L.TERMS):
            cp += table[i, L.CP_SERIES + k] * basis[k]
            h += table[i, L.H_SERIES + k] * basis[k]
            s += table[i, L.S_SERIES + k] * basis[k]
        parts[i, 0], parts[i, 1], parts[i, 2] = cp, h, s
    return parts
