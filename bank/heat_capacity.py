"""The ideal-gas heat capacity as one smooth series, with its exact integrals.

cp/R is a polynomial in z = (T - THETA) / (T + THETA). z runs from -1 to 1 over all temperatures, so one
series covers a cryogenic liquid and a flame with no joints, and levels off as a real cp does.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import ArrayLike

from .kernels.jit import Array
from .kernels.layout import POWERS, T_MAX, T_MIN, T_STANDARD, TERMS, THETA, R


def _z(temperature: ArrayLike) -> Array:
    T = np.asarray(temperature, dtype=float)
    return np.asarray((T - THETA) / (T + THETA))


def series_cp(series: Sequence[float], temperature: ArrayLike) -> Array:
    """cp in J/(mol K)."""
    return np.asarray(R * polynomial.polyval(_z(temperature), series), dtype=float)


def _tail(T: Array, cp: Array, beyond: Array, limit: float, power: float) -> Array:
    """cp/R past the point T[0], with the slope that it has there. Its gap from `limit` fades as 1/T^power."""
    gap, slope = limit - cp[0], (cp[1] - cp[0]) / np.log(T[1] / T[0]) / power
    if gap * slope <= 0:  # it is not heading for the limit, so it levels off
        gap = 0.1 * cp[0] * (np.sign(slope) or 1)
    rise = slope * ((beyond / T[0]) ** power - 1)
    return np.asarray(cp[0] + rise / (1 + rise / gap))


def fit_series(temperatures: ArrayLike, cps: ArrayLike, atom_count: float) -> tuple[float, ...]:
    """Fit the series to cp at rising temperatures, which should be many and cover their range evenly.

    Outside the data, lightly weighted points lead it smoothly to the classical limit when hot, as vibrations do,
    and to a rigid molecule's 4R when cold, so that a solver that strays there meets nothing absurd.
    """
    T, cp = np.asarray(temperatures, dtype=float), np.asarray(cps, dtype=float) / R
    bounds = ((T[0], 0.9 * min(T_MIN, T[0])), (T[-1], 1.5 * T_MAX))
    cold_z, hot_z = (np.linspace(_z(edge), _z(bound), 25)[1:] for edge, bound in bounds)
    cold_T, hot_T = (THETA * (1 + z) / (1 - z) for z in (cold_z, hot_z))
    cold = _tail(T, cp, cold_T, min(4.0, cp[0]), -1.5)
    hot = _tail(T[::-1], cp[::-1], hot_T, 3 * atom_count - 2, 2.0)
    all_z, all_cp = np.concatenate([cold_z, _z(T), hot_z]), np.concatenate([cold, cp, hot])
    weights = np.concatenate([np.full(24, 0.01), np.full(len(T), np.sqrt(60 / len(T))), np.full(24, 0.01)])
    fitted = chebyshev.cheb2poly(chebyshev.chebfit(all_z, all_cp, POWERS - 1, w=weights / all_cp))
    return tuple(round(float(value), 8) for value in fitted)


def _integral_maps() -> tuple[Array, Array]:
    """Matrices from a series of cp/R to the series of its integrals by T and by ln T."""
    by_T, by_ln_T = np.zeros((POWERS, TERMS)), np.zeros((POWERS, TERMS))
    for k in range(POWERS):
        power = np.eye(POWERS)[k]
        # dT = 2 THETA dz / (1 - z)², and z^k = q(z) (1 - z)² + 1 - k (1 - z).
        whole = 2 * THETA * polynomial.polyint(polynomial.polydiv(power, [1, -2, 1])[0])
        by_T[k, : len(whole)] = whole
        by_T[k, POWERS], by_T[k, POWERS + 2] = 2 * THETA * k, 1
        # d ln T = 2 dz / (1 - z²).
        whole = 2 * polynomial.polyint(polynomial.polydiv(power, [1, 0, -1])[0])
        by_ln_T[k, : len(whole)] = whole
        by_ln_T[k, POWERS], by_ln_T[k, POWERS + 1] = -1, (-1) ** k
    return by_T, by_ln_T


_BY_T, _BY_LN_T = _integral_maps()


def basis(temperature: float) -> Array:
    z = (temperature - THETA) / (temperature + THETA)
    return np.array([*(z**k for k in range(POWERS)), np.log(1 - z), np.log(1 + z), temperature])


def integrated_series(series: Sequence[float], enthalpy: float, entropy: float) -> Array:
    """Rows that give cp, h and s when multiplied by `basis(T)`, from h and s at 298.15 K."""
    rows = np.zeros((3, TERMS))
    rows[0, : len(series)] = R * np.asarray(series)
    rows[1], rows[2] = rows[0, :POWERS] @ _BY_T, rows[0, :POWERS] @ _BY_LN_T
    rows[1:, 0] += np.array([enthalpy, entropy]) - rows[1:] @ basis(T_STANDARD)
    return rows
