"""The critical constants with which the Lee–Kesler model gives a cut its own boiling point, density and heat.

The correlated constants come from coal liquids. In the model they would make a paraffinic diesel 25 % too dense.
"""

import math

import numpy as np

from ..kernels import fluids
from ..kernels.jit import Array
from ..kernels.layout import R
from .fraction_correlations import T_GRAVITY


def _reduced_volume(fluid: int, tau: float) -> float:
    """Of the liquid at zero pressure. The kernel runs as Python, so that opening a project compiles nothing."""
    helmholtz, delta = getattr(fluids.helmholtz, "py_func", fluids.helmholtz), 16.0
    for _ in range(40):
        a = helmholtz(fluid, tau, delta)
        step = float(delta * (1 + a[1]) / (1 + 2 * a[1] + a[2]))
        delta -= step
        if abs(step) < 1e-9:
            return 1 / delta
    raise ArithmeticError


def effective_critical_point(Tb: float, volume: float, heat: float, Tc: float, Pc: float) -> tuple[float, float] | None:
    """From the molar volume at 15.5 °C and the heat of vaporisation at Tb. None if there is none near Tc and Pc."""
    from chemicals.acentric import LK_omega
    from chemicals.phase_change import Pitzer

    def misses(logarithms: Array) -> Array:
        Tc, Pc = np.exp(logarithms).tolist()
        omega = LK_omega(Tb, Tc, Pc)
        simple, heavy = (_reduced_volume(fluid, Tc / T_GRAVITY) for fluid in (fluids.SIMPLE, fluids.REFERENCE))
        own = R * Tc / Pc * (simple + omega / fluids.REFERENCE_OMEGA * (heavy - simple))
        return np.array([math.log(own / volume), math.log(Pitzer(Tb, Tc, omega) / heat)])

    point = start = np.log([Tc, Pc])
    try:
        for _ in range(20):
            miss = misses(point)
            if np.abs(miss).max() < 1e-7:
                Tc, Pc = np.exp(point).tolist()
                return (Tc, Pc) if abs(point[0] - start[0]) < 0.15 and Pc > 2e5 else None
            slopes = np.column_stack([(misses(point + step) - miss) / 1e-5 for step in 1e-5 * np.eye(2)])
            step = np.linalg.solve(slopes, miss)
            point = point - step / max(1.0, *np.abs(step) / [0.02, 0.2])
    except (ArithmeticError, ValueError):
        return None
    return None
