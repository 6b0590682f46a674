"""Every other flash: a search along temperature or pressure over the flash at given T and P."""

import math

import numpy as np

from . import layout as L
from .jit import Array, kernel
from .split import flash_tp, ln_saturation_estimate


@kernel
def _value(state: Array, which: int) -> float:
    if which == L.INTERNAL_ENERGY:
        return float(state[L.ENTHALPY] - state[L.PRESSURE] * state[L.VOLUME])
    if which == L.VAPOUR_FRACTION:
        return float(state[L.VAPOUR] / (state[L.VAPOUR] + state[L.LIQUID] + state[L.FREE_WATER]))
    return float(state[which])


@kernel
def _slope(state: Array, which: int, along_T: bool) -> float:
    """The slope of the value (ln v for the volume) along T or -ln P, with the phases' amounts fixed."""
    T, P = state[L.TEMPERATURE], state[L.PRESSURE]
    if which == L.VOLUME:
        return float((state[L.DV_DT] if along_T else -P * state[L.DV_DP]) / state[L.VOLUME])
    if which == L.ENTROPY:
        return float(state[L.CP] / T if along_T else P * state[L.DV_DT])
    return float(state[L.CP] - (P * state[L.DV_DT] if which == L.INTERNAL_ENERGY else 0.0))


@kernel
def blend(low: Array, high: Array, weight: float, state: Array) -> None:
    """The lever rule between two states that lie on either side of a phase change."""
    n = (len(state) - L.COMPOSITIONS) // 3
    for k in range(len(state)):
        state[k] = low[k] + weight * (high[k] - low[k])
    state[L.FLAGS] = int(low[L.FLAGS]) | int(high[L.FLAGS])
    for p in range(3):
        slot = L.VAPOUR + p * L.PHASE_SIZE
        share = weight * high[slot] / state[slot] if state[slot] > 0 else 1.0 if high[slot] > 0 else 0.0
        for k in range(slot + 1, slot + L.PHASE_SIZE):
            state[k] = low[k] + share * (high[k] - low[k])
        if slot != L.FREE_WATER:
            for k in range(L.COMPOSITIONS + (p + 1) * n, L.COMPOSITIONS + (p + 2) * n):
                state[k] = low[k] + share * (high[k] - low[k])


@kernel
def _warm_gas(state: Array, dT: float) -> None:
    """Move a plain gas along its slopes, by so little that they stay as they are."""
    dh, dv = state[L.CP] * dT, state[L.DV_DT] * dT
    ds = dh / (state[L.TEMPERATURE] + dT / 2)
    state[L.TEMPERATURE] += dT
    for k, change in enumerate((dh, ds, dv)):
        state[L.ENTHALPY + k] += change
        state[L.VAPOUR + 1 + k] += change


@kernel
def _between(low: Array, high: Array, width: float, along_T: bool) -> float:
    """Where in a bracket, from 0 to 1, a phase change is likely: where the Gibbs energy's tangents meet."""
    g_low = low[L.ENTHALPY] - low[L.TEMPERATURE] * low[L.ENTROPY]
    g_high = high[L.ENTHALPY] - high[L.TEMPERATURE] * high[L.ENTROPY]
    if along_T:
        fall_low, fall_high = low[L.ENTROPY], high[L.ENTROPY]
    else:
        fall_low, fall_high = low[L.PRESSURE] * low[L.VOLUME], high[L.PRESSURE] * high[L.VOLUME]
    if fall_high - fall_low < (0.1 if along_T else 10.0):
        return 0.5
    return float(min(max(((g_high - g_low) / width + fall_high) / (fall_high - fall_low), 0.003), 0.997))


@kernel
def flash(table: Array, z: Array, T: float, P: float, along_T: bool, which: int, target: float, state: Array) -> int:
    """Vary T (or P) from the value given until the property `which` meets `target`."""
    saturation = which == L.VAPOUR_FRACTION
    x = T if along_T else -math.log(P)
    if saturation and not along_T:  # start below the dew point: above it, a mixture may be a vapour again
        dew_sum = 0.0
        for i in range(len(z)):
            if z[i] > 0 and table[i, L.KIND] != L.SOLID:
                dew_sum += z[i] * math.exp(-ln_saturation_estimate(table, i, T))
        x = math.log(2 * dew_sum)
    least, most = (L.T_MIN, L.T_MAX) if along_T else (-math.log(L.P_MAX), -math.log(L.P_MIN))
    x = min(max(x, least), most)
    low, high = np.empty(len(state)), np.empty(len(state))
    x_low, x_high, last_x, last_f, reach = -math.inf, math.inf, math.nan, math.inf, 1.0
    for iteration in range(400):
        plain = flash_tp(table, z, x if along_T else T, P if along_T else math.exp(-x), state)
        value, scale = _value(state, which), x if along_T else 1.0
        f = math.log(value / target) if which == L.VOLUME else value - target
        if math.isnan(f):
            return L.FAILED
        phases = int(state[L.VAPOUR] > 0) + int(state[L.LIQUID] > 0) + int(state[L.FREE_WATER] > 0)
        if saturation:
            slope = 0.0
            if abs(f) < 1e-11 and 0 < target < 1:
                return L.FOUND
        else:
            slope = _slope(state, which, along_T)
            if abs(f) <= (1e-12 if phases < 2 else 3e-11) * scale * abs(slope):
                return L.FOUND
            if plain and along_T and abs(f) < 1e-6 * x * slope:
                _warm_gas(state, -f / slope)
                return L.FOUND
        if phases > 1 and (f - last_f) / (x - last_x) > slope:
            slope = (f - last_f) / (x - last_x)
        above = f > 0 or (saturation and value == 1)
        side = high if above else low
        for k in range(len(state)):
            side[k] = state[k]
        if above:
            x_high = x
        else:
            x_low = x
        width, slow = x_high - x_low, abs(f) > 0.5 * abs(last_f)
        last_x, last_f = x, f
        step = -f / slope if slope > 0 and f != 0 else -math.inf if above else math.inf
        if width == math.inf:
            if x == (least if above else most):
                return L.NO_SATURATION if saturation else L.TOO_LOW if above == along_T else L.TOO_HIGH
            reach = 2 * reach if slow else 1.0
            limit = (0.15 if saturation else 0.5 if above else 1.0) * x if along_T else 0.25 if saturation else 3.0
            x = min(max(x + min(max(reach * step, -limit), limit), least), most)
        elif width > 1e-10 * scale:
            x += step
            if slow or not x_low < x < x_high:
                x = x_low + width * (0.5 if iteration % 4 == 3 else _between(low, high, width, along_T))
        else:
            jump = _value(high, which) - _value(low, which)
            if saturation and jump > 0.01 and high[L.VOLUME] < 1.002 * low[L.VOLUME]:
                return L.NO_SATURATION  # only the name of a dense phase changes here
            blend(low, high, (target - _value(low, which)) / jump, state)
            return L.FOUND
    return L.FAILED
