"""Chemical equilibrium by Gordon and McBride's method (NASA RP-1311, chapters 2 and 3).

The unknowns are the logarithms of the gases' amounts, the element potentials and the amount of one solid.
Fugacity coefficients, and the temperature when the enthalpy is given, are iterated outside of that.
"""

import math

import numpy as np
from numpy.typing import NDArray

from . import layout as L
from .jit import Array, any_bool, kernel
from .layout import R
from .mixtures import NO_ROOT, ideal_parts, phase
from .search import blend
from .split import flash_tp

T_COLDEST = 200.0
_LN_SEED = 23.0  # a gas restarts from no less than exp(-this) of its most, or rounding could hide that it is needed


@kernel
def _solve_linear(system: Array, size: int, elements: int) -> None:
    """Gauss-Jordan elimination in place. The two right-hand sides are the last two columns."""
    columns = system.shape[1]
    # Where one compound holds nearly all of two elements (a stoichiometric flue gas) their rows coincide.
    # The unknowns are corrections, so this does not move the answer.
    for k in range(elements):
        system[k, k] = system[k, k] * (1 + 2e-15) + 1e-200
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        inverse = 1 / system[pivot, k] if system[pivot, k] != 0 else 0.0
        for j in range(k, columns):
            value = system[pivot, j]
            system[pivot, j] = system[k, j]
            system[k, j] = value * inverse
        for i in range(size):
            factor = system[i, k]
            if i != k and factor != 0:
                for j in range(k, columns):
                    system[i, j] -= factor * system[k, j]


@kernel
def _minimise(atoms: Array, b: Array, gases: Array, potentials: Array, solid: Array) -> float:
    """Converge at one temperature, in place. Returns the reactions' share of cp/R, or NaN on failure.

    A row of `gases` is: ln amount, ln of the most that the elements allow, g/RT with pressure and fugacity,
    h/RT, and (filled here) the slope of ln amount by ln T. `solid` is: its element or -1, whether it is present, its
    amount, g/RT, h/RT.
    """
    n, m = atoms.shape
    c = int(solid[0])
    system, work = np.empty((m + 2, m + 4)), np.empty((n, 3))  # amount, residual of the potential, step
    total = 0.0
    for j in range(n):
        total += math.exp(gases[j, 0])
    ln_total = math.log(total)
    for _ in range(400):
        present = solid[1] > 0
        for k in range(m + 2):
            for i in range(m + 4):
                system[k, i] = 0.0
        for j in range(n):
            amount, mu = math.exp(gases[j, 0]), gases[j, 2] + gases[j, 0] - ln_total
            for i in range(m):
                mu -= atoms[j, i] * potentials[i]
            work[j, 0], work[j, 1] = amount, mu
            for k in range(m + 1):
                held = amount * atoms[j, k] if k < m else amount
                if held > 0:
                    for i in range(m):
                        system[k, i] += held * atoms[j, i]
                    system[k, m] += held
                    system[k, m + 2] += held * mu
                    system[k, m + 3] -= held * gases[j, 3]
        for k in range(m):
            system[k, m + 2] += b[k] - system[k, m]
        system[m, m] -= math.exp(ln_total)
        system[m, m + 2] -= system[m, m]
        if present:
            system[c, m + 1] = system[m + 1, c] = b[c]
            system[c, m + 2] -= solid[2]
            system[m + 1, m + 2], system[m + 1, m + 3] = b[c] * (solid[3] - potentials[c]), -b[c] * solid[4]
        for k in range(m):  # so that a trace element pivots like a main one
            for i in range(m + 4):
                system[k, i] /= b[k]
        _solve_linear(system, m + 2 if present else m + 1, m)

        d_total = system[m, m + 2]
        damping, error = min(1.0, 0.4 / abs(d_total)), d_total**2
        for j in range(n):
            step = d_total - work[j, 1]
            for i in range(m):
                step += atoms[j, i] * system[i, m + 2]
            work[j, 2] = step
            ln_share = gases[j, 0] - max(gases[j, 1], -690.0)
            if ln_share > -18.4:
                damping = min(damping, 2 / abs(step) if step > 0 or ln_share > -7 else 1.0)
            elif step > 0:  # a trace may rise to 1e-4 in one step
                damping = min(damping, (-9.2 - ln_share) / step)
            if ln_share + max(step, 0.0) > -40:
                error = max(error, math.exp(min(ln_share + max(step, 0.0), 0.0)) * step * step)
        if math.isnan(error + damping):
            return math.nan
        for j in range(n):
            gases[j, 0] += damping * work[j, 2]
        for i in range(m):
            potentials[i] += system[i, m + 2]
        ln_total += damping * d_total
        if present:
            solid[2] += damping * b[c] * system[m + 1, m + 2]
            if solid[2] < -10 * b[c] or (solid[2] < 0 and error < 1e-14):
                solid[1] = solid[2] = 0.0
                continue
        if damping < 1 or error > 1e-14:
            continue
        if c >= 0 and not present and potentials[c] > solid[3] + 1e-9:
            solid[1] = 1.0
            continue
        cp = b[c] * system[m + 1, m + 3] * solid[4] if present else 0.0
        for j in range(n):
            by_ln_T = gases[j, 3] + system[m, m + 3]
            for i in range(m):
                by_ln_T += atoms[j, i] * system[i, m + 3]
            cp += work[j, 0] * gases[j, 3] * by_ln_T
            gases[j, 4] = by_ln_T
        return max(cp, 0.0)
    return math.nan


@kernel
def _resume(atoms: Array, b: Array, gases: Array, row: NDArray[np.int64], start: Array) -> float:
    """Begin at the composition `start`, scaled to the atoms at hand. Returns the amount of gas."""
    have = want = gas = 0.0
    for i in range(atoms.shape[1]):
        want += b[i]
        for j in range(len(gases)):
            have += atoms[j, i] * start[row[j]]
    if have > 0:
        for j in range(len(gases)):
            gases[j, 0] = min(max(math.log(start[row[j]] * want / have), gases[j, 1] - _LN_SEED), gases[j, 1])
            gas += math.exp(gases[j, 0])
    return gas


@kernel
def equilibrate(
    table: Array,
    all_atoms: Array,
    feed: Array,
    allowed: Array,
    T: float,
    P: float,
    enthalpy: float,
    approach: float,
    bystander: Array,
    bystander_P: float,
    start: Array,
    state: Array,
    all_potentials: Array,
) -> tuple[int, float]:
    """Bring `feed` (amounts that sum to about 1) to equilibrium. Returns the status and the total amount.

    With a total `enthalpy` that is not NaN, T is only a start. The composition is the one of T - `approach`.
    `bystander` is empty, or the amounts of a stream that shares T and the enthalpy but does not react. `start`
    is empty, or a composition near the answer. Fills `state` and the element potentials over RT, which are NaN for
    an element that is absent.
    """
    size, kinds = all_atoms.shape
    element, b, m = np.empty(kinds, np.int64), np.zeros(kinds), 0
    for e in range(kinds):
        all_potentials[e] = math.nan
        for j in range(size):
            b[m] += feed[j] * all_atoms[j, e]
        if b[m] > 1e-60:
            element[m], all_potentials[e] = e, 0.0
            m += 1
        else:
            b[m] = 0.0
    row, n, solid_row = np.empty(size, np.int64), 0, -1
    for j in range(size):
        possible = allowed[j] > 0 or feed[j] > 0
        for e in range(kinds):
            possible = possible and not (all_atoms[j, e] > 0 and math.isnan(all_potentials[e]))
        if possible and table[j, L.KIND] == L.SOLID:
            solid_row = j
        elif possible:
            row[n] = j
            n += 1
    atoms, gases, potentials, solid = np.empty((n, m)), np.empty((n, 5)), np.zeros(m), np.zeros(5)
    solid[0] = -1
    for i in range(m):
        if solid_row >= 0 and all_atoms[solid_row, element[i]] > 0:
            solid[0], solid[1], solid[2] = i, 1.0 if feed[solid_row] > 0 else 0.0, feed[solid_row]
    for j in range(n):
        most = math.inf
        for i in range(m):
            atoms[j, i] = all_atoms[row[j], element[i]]
            if atoms[j, i] > 0:
                most = min(most, b[i] / atoms[j, i])
        gases[j, 0], gases[j, 1], gases[j, 4] = math.log(most * 2 / (n + 1)), math.log(most), 0.0
    gas = _resume(atoms, b, gases, row, start) if len(start) > 0 and solid_row < 0 else 0.0

    work, beside, bystanders = np.zeros((4, size)), np.empty(len(state)), 0.0
    y, ln_phi, last_ln_phi, z_beside = work[0], work[1], work[2], work[3]
    for j in range(len(bystander)):
        bystanders += bystander[j]
    for j in range(len(bystander)):
        z_beside[j] = bystander[j] / bystanders
    ends = np.empty((2, len(state) + 2))  # the states on either side of the answer, with their errors and amounts
    T_low, T_high, last_T, last_f = -math.inf, math.inf, math.nan, math.inf
    for iteration in range(300):
        T_reaction = max(T - approach, T_COLDEST)
        drift = math.inf if iteration == 0 else 0.0
        if gas > 0:
            for j in range(n):
                y[row[j]] = math.exp(gases[j, 0]) / gas
            if solid_row >= 0:
                y[solid_row] = 0.0
            _, flags = phase(table, T_reaction, P, y, any_bool(False), ln_phi)
            drift = 0.0
            for j in range(size):
                if iteration > 100 or flags & NO_ROOT:  # deep in condensation there is no such gas: take it as ideal
                    ln_phi[j] = 0.0
                drift = max(drift, abs(ln_phi[j] - last_ln_phi[j]))
                last_ln_phi[j] = ln_phi[j]
        ideal, RT = ideal_parts(table, T_reaction), R * T_reaction
        for j in range(n):
            gases[j, 3] = ideal[row[j], 1] / RT
            gases[j, 2] = gases[j, 3] - ideal[row[j], 2] / R + math.log(P / L.P_STANDARD) + ln_phi[row[j]]
        if solid_row >= 0:
            solid[4] = (ideal[solid_row, 1] + table[solid_row, L.VC] * (P - L.P_STANDARD)) / RT
            solid[3] = solid[4] - ideal[solid_row, 2] / R
        reaction_cp = R * _minimise(atoms, b, gases, potentials, solid)
        if math.isnan(reaction_cp):
            return L.FAILED, 0.0
        gas = 0.0
        for j in range(n):
            gas += math.exp(gases[j, 0])
        total = gas + solid[2]
        if math.isnan(enthalpy) and drift > 1e-10:
            continue
        for j in range(n):
            y[row[j]] = math.exp(gases[j, 0]) / total if gases[j, 0] - gases[j, 1] > -70 else 0.0
        if solid_row >= 0:
            y[solid_row] = solid[2] / total
        for i in range(m):
            all_potentials[element[i]] = potentials[i]
        flash_tp(table, y, T, P, state)
        f, slope = total * state[L.ENTHALPY] - enthalpy, total * state[L.CP] + reaction_cp
        if bystanders > 0:
            flash_tp(table, z_beside, T, bystander_P, beside)
            f, slope = f + bystanders * beside[L.ENTHALPY], slope + bystanders * beside[L.CP]
        if math.isnan(enthalpy) or (abs(f) < 3e-12 * slope * T and drift < 1e-10):
            return L.FOUND, total

        if state[L.LIQUID] + state[L.FREE_WATER] > 0 and (f - last_f) / (T - last_T) > slope:
            slope = (f - last_f) / (T - last_T)
        trusted = abs(f) > 20 * RT * drift
        if trusted:
            if (T <= T_COLDEST and f > 0) or (T >= L.T_MAX and f < 0):
                return L.TOO_LOW if f > 0 else L.TOO_HIGH, 0.0
            T_low, T_high = (T_low, T) if f > 0 else (T, T_high)
            side = int(f > 0)
            for k in range(len(state)):
                ends[side, k] = state[k]
            ends[side, -2], ends[side, -1] = f, total
        if T_high - T_low < 1e-11 * T:  # pure water boils here
            weight = ends[0, -2] / (ends[0, -2] - ends[1, -2])
            total = ends[0, -1] + weight * (ends[1, -1] - ends[0, -1])
            blend(ends[0][:-2], ends[1][:-2], weight * ends[1, -1] / total, state)
            return L.FOUND, total
        slow = trusted and abs(f) > 0.7 * abs(last_f)
        last_T, last_f = T, f
        T = min(max(T - min(max(f / slope, -0.8 * T), 0.3 * T), T_COLDEST), L.T_MAX)
        if T_high - T_low < math.inf and (slow or not T_low < T < T_high):
            T = (T_low + T_high) / 2
        if solid_row < 0:  # van 't Hoff's equation says where the next equilibrium lies
            gas = 0.0
            for j in range(n):
                gases[j, 0] = min(gases[j, 0] + min(max(gases[j, 4] * (1 - last_T / T), -3.0), 1.0), gases[j, 1])
                if abs(T - last_T) > 0.05 * T:
                    gases[j, 0] = max(gases[j, 0], gases[j, 1] - _LN_SEED)
                gas += math.exp(gases[j, 0])
    return L.FAILED, 0.0
