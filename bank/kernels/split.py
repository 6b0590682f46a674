"""The flash at given temperature and pressure: a vapour, a water-free liquid and pure liquid water."""

import math

import numpy as np

from . import layout as L
from .fluids import Departures
from .jit import Array, any_bool, any_int, kernel
from .layout import R
from .mixtures import NO_ROOT, ideal_parts, phase, water_phase
from .water import WATER_TC, water_saturation_estimate


@kernel
def ln_saturation_estimate(table: Array, i: int, T: float) -> float:
    """ln of a vapour pressure to start from: Lee and Kesler's, or Wilson's above the critical point."""
    Tr, omega = T / float(table[i, L.TC]), float(table[i, L.OMEGA])
    if Tr >= 1:
        return math.log(table[i, L.PC]) + 5.373 * (1 + omega) * (1 - 1 / Tr)
    ln_Tr = math.log(Tr)
    simple = 5.92714 - 6.09648 / Tr - 1.28862 * ln_Tr + 0.169347 * Tr**6
    return math.log(table[i, L.PC]) + simple + omega * (15.2518 - 15.6875 / Tr - 13.4721 * ln_Tr + 0.43577 * Tr**6)


@kernel
def _rachford_rice(z: Array, r: Array) -> tuple[float, float]:
    """The vapour and liquid fractions, given r = x/y for each compound (0 for one that stays a vapour)."""
    total = at_dew = at_bubble = 0.0
    for i in range(len(z)):
        if z[i] > 0:
            total += z[i]
            at_dew += z[i] * r[i]
            at_bubble += z[i] / r[i]
    if at_dew <= total:
        return 1.0, 0.0
    if at_bubble <= total:
        return 0.0, 1.0
    # The unknown is ln(V/L), so that a trace of either phase keeps its digits.
    low, high, u = -120.0, 120.0, 0.0
    for _ in range(100):
        liquid = 1 / (1 + math.exp(u))
        vapour = liquid * math.exp(u)
        f = slope = 0.0
        for i in range(len(z)):
            if z[i] > 0:
                term = (1 - r[i]) / (vapour + liquid * r[i])
                f += z[i] * term
                slope += z[i] * term * term
        if f > 0:
            low = u
        else:
            high = u
        step = f / slope  # Newton's step in V
        if abs(step) < 1e-14 * vapour * liquid or high - low < 1e-13:
            break
        if -vapour < step < liquid:
            u = math.log((vapour + step) / (liquid - step))
        if not low < u < high:
            u = (low + high) / 2
    return vapour, liquid


@kernel
def _distribute(
    z: Array, w: int, ln_r: Array, saturated: float, y: Array, x: Array
) -> tuple[float, float, float, float]:
    """The amounts of vapour, liquid and free water, and how far an absent vapour or liquid is from forming.

    `saturated` is the mole fraction of water in a vapour over free water, and w is water's index or -1. An
    absent phase gets the composition that it would form with.
    """
    n = len(z)
    z_water = z[w] if w >= 0 else 0.0
    feed, r = np.empty(n), np.empty(n)
    vapour = liquid = water = dry = 0.0
    for wet in (True, False):
        if wet and (w < 0 or saturated >= 1):
            continue
        room = 1 - saturated if wet else 1.0
        dry = 0.0
        for i in range(n):
            feed[i] = 0.0 if wet and i == w else z[i]
            r[i] = room * math.exp(ln_r[i])
            dry += feed[i]
        vapour, liquid = _rachford_rice(feed, r)
        water = z_water - dry * vapour * saturated / room if wet else 0.0
        if water > 0:
            break
    y_sum = x_sum = 0.0
    for i in range(n):
        y[i] = feed[i] / (vapour + liquid * r[i]) if feed[i] > 0 else 0.0
        x[i] = y[i] * r[i]
        y_sum += y[i]
        x_sum += x[i]
    room = 1 - saturated if water > 0 else 1.0
    for i in range(n):
        y[i] *= room / y_sum if y_sum > 0 else 0.0
        x[i] /= x_sum if x_sum > 0 else 1.0
    if water > 0:
        y[w] = saturated if y_sum > 0 else 1.0
    margin = abs(math.log(y_sum / x_sum)) if x_sum > 0 and vapour * liquid == 0 else 0.0
    return dry * vapour / room, dry * liquid, water, margin


@kernel
def _gibbs(x: Array, d: Departures) -> float:
    """g/RT of a phase, less what every split of the same feed shares."""
    g = d[0]
    for i in range(len(x)):
        g += x[i] * math.log(x[i]) if x[i] > 0 else 0.0
    return g


@kernel
def _record(state: Array, slot: int, amount: float, x: Array, d: Departures, ideal: Array) -> None:
    T, P = state[L.TEMPERATURE], state[L.PRESSURE]
    cp, h, s, v = R * d[3], R * T * d[2], R * (d[2] - d[0] - math.log(P / L.P_STANDARD)), d[1] * R * T / P
    for i in range(len(x)):
        if x[i] > 0:
            cp += x[i] * ideal[i, 0]
            h += x[i] * ideal[i, 1]
            s += x[i] * (ideal[i, 2] - R * math.log(x[i]))
        if slot != L.FREE_WATER:
            state[L.COMPOSITIONS + len(x) * (1 if slot == L.VAPOUR else 2) + i] = x[i]
    state[slot], state[slot + 1], state[slot + 2], state[slot + 3], state[slot + 4] = amount, h, s, v, cp
    state[L.ENTHALPY] += amount * h
    state[L.ENTROPY] += amount * s
    state[L.VOLUME] += amount * v
    state[L.CP] += amount * cp
    state[L.DV_DT] += amount * d[4] * R / P
    state[L.DV_DP] -= amount * d[5] * R * T / P**2


@kernel
def _is_liquid_like(table: Array, x: Array, T: float, v: float) -> bool:
    """Names a lone dense phase: denser than critical, and colder than Li's critical temperature."""
    Vc = VcTc = 0.0
    for i in range(len(x)):
        Vc += x[i] * table[i, L.VC]
        VcTc += x[i] * table[i, L.VC] * table[i, L.TC]
    return v < Vc and T * Vc < VcTc * (1 - 1e-12)


@kernel
def _is_plain_gas(table: Array, z: Array, T: float, P: float) -> bool:
    """Whether it has no solid and nothing near condensing, as most streams of a hot plant."""
    for i in range(len(z)):
        if z[i] > 0 and table[i, L.KIND] == L.WATER:
            if T < WATER_TC and z[i] * P >= 0.3 * water_saturation_estimate(T):
                return False
        elif z[i] > 0 and (table[i, L.KIND] == L.SOLID or table[i, L.TC] > T):
            return False
    return P < 2e6 or T > WATER_TC


@kernel
def _clear(state: Array, overall: Array, T: float, P: float) -> None:
    for k in range(len(state)):
        state[k] = 0.0
    for i in range(len(overall)):
        state[L.COMPOSITIONS + i] = overall[i]
    state[L.TEMPERATURE], state[L.PRESSURE] = T, P


@kernel
def flash_tp(table: Array, overall: Array, T: float, P: float, state: Array) -> bool:
    """Fill `state` for mole fractions `overall`. Returns whether it is a plain gas."""
    _clear(state, overall, T, P)
    if _is_plain_gas(table, overall, T, P):
        gas, flags = phase(table, T, P, overall, any_bool(False), np.empty(len(overall)))
        if flags == 0:
            _record(state, any_int(L.VAPOUR), 1.0, overall, gas, ideal_parts(table, T))
            return True
    _split(table, overall, T, P, state)
    return False


@kernel
def _split(table: Array, overall: Array, T: float, P: float, state: Array) -> None:
    """Successive substitution of the fugacity coefficients."""
    n, ideal = len(overall), ideal_parts(table, T)
    work = np.zeros((8, n))
    z, y, x, ln_r, steps = work[0], work[1], work[2], work[3], work[4]
    ln_phi_vapour, ln_phi_liquid, dry_feed = work[5], work[6], work[7]
    fluid = dry = 0.0
    w, condensable = -1, False
    for i in range(n):
        if table[i, L.KIND] == L.SOLID:
            state[L.CP] += overall[i] * ideal[i, 0]
            state[L.ENTHALPY] += overall[i] * (ideal[i, 1] + table[i, L.VC] * (P - L.P_STANDARD))
            state[L.ENTROPY] += overall[i] * ideal[i, 2]
            state[L.VOLUME] += overall[i] * table[i, L.VC]
        elif overall[i] > 0:
            z[i] = overall[i]
            fluid += z[i]
            if table[i, L.KIND] == L.FLUID:
                dry += z[i]
                condensable = condensable or table[i, L.TC] > T
            elif T < WATER_TC:
                w = i
    if fluid == 0:
        return

    # Rule out the liquids that are nowhere near forming.
    saturated = water_saturation_estimate(T) / P if w >= 0 else 1.0
    dew_sum = 0.0
    for i in range(n):
        z[i] /= fluid
        ln_r[i] = -math.inf
        if condensable and z[i] > 0 and table[i, L.KIND] == L.FLUID:
            ln_r[i] = min(math.log(P) - ln_saturation_estimate(table, i, T), 200.0)
            dew_sum += overall[i] / dry * math.exp(ln_r[i])
    condensable = dew_sum > 0.05
    if w >= 0 and z[w] < 0.3 * saturated and (not condensable or saturated > 3):
        w = -1
    lone = not condensable and w < 0
    vapour = liquid = water = (0.0, 1.0, 0.0, 0.0, 1.0, 1.0)
    if w >= 0:
        water, _ = water_phase(T, P, any_bool(True))
    V, Lq, W, vapour_flags, liquid_flags, flags = 1.0, 0.0, 0.0, 0, 0, 0
    if dry == 0 and saturated < 0.98:
        V, W = 0.0, 1.0
    else:
        damping, last_water_step, last_size = 1.0, 0.0, 0.0
        for iteration in range(2000):
            for i in range(n):
                y[i] = z[i]
                if not condensable:
                    ln_r[i] = -math.inf
            margin = 0.0
            if not lone:
                V, Lq, W, margin = _distribute(z, any_int(w), ln_r, saturated, y, x)
            vapour, vapour_flags = phase(table, T, P, y, any_bool(False), ln_phi_vapour)
            if vapour_flags & NO_ROOT and not condensable and dry > 0.5 * fluid and table[0, L.MODEL] < L.VIRIAL:
                # A dense gas that its water has tipped below the pseudo-critical temperature.
                vapour, vapour_flags = phase(table, T, P, y, any_bool(True), ln_phi_vapour)
            if lone:
                break
            water_step = 0.0
            if w >= 0:
                water_step = min(max(water[0] - ln_phi_vapour[w], -200.0), 200.0) - math.log(saturated)
                if dry == 0:
                    V, W = (1.0, 0.0) if water[0] >= ln_phi_vapour[w] else (0.0, 1.0)
                    break
            size, overlap, spread = water_step**2, water_step * last_water_step, 0.0
            last_water_step = water_step
            if condensable:
                liquid, liquid_flags = phase(table, T, P, x, any_bool(True), ln_phi_liquid)
                for i in range(n):
                    if ln_r[i] > -math.inf:
                        wanted = min(max(ln_phi_vapour[i] - ln_phi_liquid[i], -200.0), 200.0)
                        size += (wanted - ln_r[i]) ** 2
                        overlap += (wanted - ln_r[i]) * steps[i]
                        steps[i], spread = wanted - ln_r[i], max(spread, abs(wanted))
                one_phase = spread < 1e-3 and abs(vapour[1] - liquid[1]) < 1e-3 * vapour[1]
                if one_phase or (table[0, L.MODEL] >= L.VIRIAL and liquid_flags & NO_ROOT):
                    condensable, damping = False, 1.0
                    continue
            # A phase that is absent need only be known well enough to be sure of that.
            error = math.sqrt(size)
            if V == 0 and error < 1e-3 * margin:
                break
            if condensable and iteration > 20 and vapour_flags & NO_ROOT and (w >= 0 or dry == fluid):
                # The trial vapour has run off its branch. Settle for the liquids alone if they are as stable.
                for i in range(n):
                    dry_feed[i] = 0.0 if i == w else z[i] * fluid / dry
                alone, alone_flags = phase(table, T, P, dry_feed, any_bool(True), ln_phi_liquid)
                free = z[w] if w >= 0 else 0.0
                split = V * _gibbs(y, vapour) + Lq * _gibbs(x, liquid) + (W - free) * water[0]
                if (1 - free) * _gibbs(dry_feed, alone) <= split + 1e-12:
                    V, Lq, W, x, liquid, liquid_flags = 0.0, 1 - free, free, dry_feed, alone, alone_flags
                    break
            if (V > 0 and Lq == 0) and (not condensable or error < 1e-3 * margin or iteration > 300):
                error = abs(water_step) if W > 0 or z[w] * 1.01 > saturated * math.exp(water_step) else 0.0
            if error < 1e-11 + 1e-14 * iteration**2:
                break
            stride = damping
            if overlap < -0.5 * last_size and iteration > 1:  # it swings
                stride = damping = max(damping / 2, 0.01)
            elif iteration % 5 == 4 and 0 < overlap < 0.999 * last_size:
                # Dominant-eigenvalue acceleration (Crowe and Nishio 1975).
                stride = max(min(damping / (1 - overlap / last_size), 0.5 / math.sqrt(size)), damping)
            last_size = size
            saturated *= math.exp(stride * water_step)
            for i in range(n):
                ln_r[i] += stride * steps[i]
        else:
            flags = L.NOT_CONVERGED if V > 0 else 0

    for amount, phase_flags in ((V, vapour_flags), (Lq, liquid_flags)):
        if amount > 0:
            flags |= (phase_flags & ~NO_ROOT) | (L.NEAR_CRITICAL if phase_flags & NO_ROOT else 0)
    state[L.FLAGS] = flags
    if V > 0:
        dense = Lq == 0 and dry > 0 and table[0, L.MODEL] < L.VIRIAL
        slot = L.LIQUID if dense and _is_liquid_like(table, y, T, vapour[1] * R * T / P) else L.VAPOUR
        _record(state, slot, V * fluid, y, vapour, ideal)
    if Lq > 0:
        _record(state, any_int(L.LIQUID), Lq * fluid, x, liquid, ideal)
    if W > 0:
        for i in range(n):
            y[i] = 1.0 if i == w else 0.0
        _record(state, any_int(L.FREE_WATER), W * fluid, y, water, ideal)
