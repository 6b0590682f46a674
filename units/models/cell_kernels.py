"""The cell's local equation, and the two ways of following it along the flow.

`c` is a row of `Cell.coefficients`: RT/2F; the resistance of a unit area; the anode's and the cathode's exchange
current densities; d/j; and the exponent of the cathode's diffusion over j.

These kernels call only each other, because numba would not notice a change in another file.
"""

import math

import numpy as np

from ...bank.kernels.jit import Array, kernel

FARADAY = 96485.33212331001  # C/mol

# Columns of what `march` fills: flows that leave each slice, then the state at its middle.
H2, H2O, CO, CO2, CH4, CARRIED, CURRENT_DENSITY, X_H2, X_H2O, X_O2 = range(10)


@kernel
def losses(c: Array, j: float, xH2: float, xH2O: float, xO2: float) -> tuple[float, float, float, float]:
    """Ohmic, anode activation, cathode activation and diffusion, V. The last is infinite past the limiting current."""
    d, drawn = c[4] * j, (1 - xO2) * math.expm1(c[5] * j)
    diffusion = math.inf
    if d < xH2 and drawn < xO2:
        diffusion = c[0] * (math.log1p(d / xH2O) - math.log1p(-d / xH2) - math.log1p(-drawn / xO2) / 2)
    return c[1] * j, 2 * c[0] * math.asinh(j / (2 * c[2])), 2 * c[0] * math.asinh(j / (2 * c[3])), diffusion


@kernel
def _resistance(c: Array, j: float, xH2: float, xH2O: float, xO2: float) -> float:
    """The slope of the summed losses with j."""
    d, blocked = c[4] * j, (1 - xO2) * math.exp(c[5] * j)
    activation = 2 / math.hypot(j, 2 * c[2]) + 2 / math.hypot(j, 2 * c[3])
    return float(c[1] + c[0] * (activation + c[4] / (xH2O + d) + c[4] / (xH2 - d) + c[5] * blocked / (2 - 2 * blocked)))


@kernel
def limiting_current(c: Array, xH2: float, xO2: float) -> float:
    return float(min(xH2 / c[4], -math.log1p(-xO2) / c[5] if xO2 < 1 else math.inf))


@kernel
def local_currents(c: Array, gases: Array, gap: float, currents: Array) -> None:
    """Solve for `currents`, which come in as guesses. A row of `gases` is E - V less `gap`, xH2, xH2O and xO2."""
    for k in range(len(currents)):
        drive, xH2, xH2O, xO2 = gases[k, 0] + gap, gases[k, 1], gases[k, 2], gases[k, 3]
        low, high = 0.0, min(limiting_current(c, xH2, xO2), drive / c[1])
        j = currents[k] if 0 < currents[k] < high else 0.0
        for _ in range(200):
            ohmic, anode, cathode, diffusion = losses(c, j, xH2, xH2O, xO2)
            left = drive - ohmic - anode - cathode - diffusion
            low, high = (j, high) if left > 0 else (low, j)
            step = left / _resistance(c, j, xH2, xH2O, xO2)
            if abs(left) <= 1e-9 * drive:
                j += step
                break
            j = j + step if low < j + step < high else (low + high) / 2
            if high - low <= 1e-15 * high:
                break
        currents[k] = max(j, 1e-200)


@kernel
def mean_inverse(positions: Array, currents: Array) -> float:
    """The integral of 1/j over an even number of steps.

    Taking j as straight within a step is exact where it matters, at an outlet where j vanishes. Richardson's
    extrapolation from steps of twice the length then makes the rule of fourth order.
    """
    fine = coarse = 0.0
    for stride in (1, 2):
        coarse = 0.0
        for k in range(0, len(currents) - 1, stride):
            a, b = min(currents[k], currents[k + stride]), max(currents[k], currents[k + stride])
            coarse += (positions[k + stride] - positions[k]) * (math.log1p((b - a) / a) / (b - a) if b > a else 1 / a)
        if stride == 1:
            fine = coarse
    return max((4 * fine - coarse) / 3, fine / 2)


@kernel
def _secant(x: float, f: float, last_x: float, last_f: float, slope: float, low: float, high: float) -> float:
    """The next trial within the bracket. `slope` serves until there are two finite values."""
    if math.isfinite(last_f) and f != last_f:
        slope = (f - last_f) / (x - last_x)
    new = x - f / slope
    stalled = abs(f) > 0.9 * abs(last_f) and abs(x - last_x) > 1e-9 * abs(x)
    return new if low <= new <= high and not stalled else (low + high) / 2


@kernel
def _shifted(C: float, H: float, O: float, CH4: float, K: float) -> tuple[float, float, float, float]:  # noqa: E741
    """H2, H2O, CO and CO2 at shift equilibrium, from the atoms of C and O, the pairs of H, and the methane."""
    c, h = max(C - CH4, 0.0), max(H - 2 * CH4, 0.0)
    w = min(max(O - c, 0.0), c + h)
    b = h - w + K * (c + w)
    CO2 = 0.0
    if c * w > 0:
        root = math.sqrt(max(b * b + 4 * (1 - K) * K * c * w, 0.0))
        CO2 = min(2 * K * c * w / (b + root) if b > 0 else (root - b) / (2 - 2 * K), c, w)
    return max(h - w + CO2, 0.0), w - CO2, c - CO2, CO2


@kernel
def _reformed(fuel: Array, O: float, before: float, area: float, chemistry: Array) -> float:  # noqa: E741
    """The methane that is left after `area`.

    The rate is integrated exactly in methane and taken at the end of the step in the reverse reaction, so a fast
    reaction lands on equilibrium and never beyond it.
    """
    C, H, inert = fuel[0], fuel[1], fuel[3]
    low, high = max(C - O, 0.0), min(C, H / 2, (2 * C + H - O) / 4)
    if high <= low:
        return max(high, 0.0)
    m, last_m, last_f = min(max(before * 0.95, low), high), 0.0, math.inf
    for _ in range(200):
        H2, H2O, CO, _ = _shifted(C, H, O, m, chemistry[1])
        total = C + H + inert - 2 * m
        kept = math.exp(-chemistry[3] * area / (total + m - min(before, H / 2)))
        f = H2O * (m - kept * before) - (1 - kept) * CO * H2**3 / (chemistry[2] * total**2)
        if H2O == 0:
            f = -math.inf
        low, high = (low, m) if f > 0 else (m, high)
        m, last_m, last_f = _secant(m, f, last_m, last_f, H2O, low, high), m, f
        if abs(m - last_m) <= 2e-15 * C:
            break
    return m


@kernel
def march(cells: Array, chemistry: Array, fuel: Array, air: Array, area: float, V: float, slices: Array) -> float:
    """Follow the fuel through slices of equal `area`, filling `slices`. Returns the O2 carried, mol/s.

    A row of `chemistry` is E0 at the cathode's pressure, the shift constant, the reforming constant over P², and
    the reforming rate at pure methane. `fuel` is C, pairs of H, O, inert gas and methane. `air` is the O2 where the
    fuel enters, the other gases, and -1 for co-flow or 1 for counter-flow.

    Each slice takes an implicit step to its middle. The second half carries as much again in a thin slice, and
    less where the current dies away within it, as it would if j fell linearly with the charge passed.
    """
    C, H, m, carried, j = fuel[0], fuel[1], fuel[4], 0.0, 0.0
    per_current = area / (4 * FARADAY)  # oxygen atoms that half a slice carries at 1 A/m2
    for k in range(len(slices)):
        c, O, O2 = cells[k], fuel[2] + carried, air[0] + air[2] * carried / 2  # noqa: E741
        low, high = -min(1 / c[4], O / per_current), min(1 / c[4], (2 * C + H - O) / per_current)
        tolerance, j, last_j, last_f = 2e-15 * (high - low), min(max(j, low / 2), high / 2), 0.0, math.inf
        middle = xH2 = xH2O = xO2 = stiffness = spare = 0.0
        for _ in range(300):
            half = j * per_current
            middle = _reformed(fuel, O + half, m, area / 2, chemistry[k])
            H2, H2O, CO, CO2 = _shifted(C, H, O + half, middle, chemistry[k, 1])
            total, oxygen = C + H + fuel[3] - 2 * middle, max(O2 + air[2] * half / 2, 0.0)
            xH2, xH2O, xO2 = H2 / total, H2O / total, oxygen / (oxygen + air[1] + 1e-300)
            hydrogen, water, xs = xH2 - c[4] * j, xH2O + c[4] * j, xO2 - (1 - xO2) * math.expm1(c[5] * j)
            f, slope = -math.inf if j > 0 or (j == 0 and water > 0) else math.inf, -1.0
            if hydrogen > 0 and water > 0 and xs > 0:
                activation = 2 * (math.asinh(j / (2 * c[2])) + math.asinh(j / (2 * c[3])))
                f = chemistry[k, 0] + c[0] * (math.log(hydrogen * math.sqrt(xs) / water) - activation) - c[1] * j - V
                pairs = H2 * H2O / (H2 + H2O), CO * CO2 / (CO + CO2 + 1e-300)
                share = pairs[0] / (pairs[0] + pairs[1]) if pairs[1] > 0 else 1.0  # of the oxygen, that H2 takes
                fall = share * (1 / hydrogen + 1 / water) / total
                if air[2] < 0:
                    fall += (1 - xs) / (4 * xs * (oxygen + air[1]))
                resistance = _resistance(c, j, xH2, xH2O, xO2)
                stiffness = c[0] * fall * per_current / resistance
                slope = -resistance * (1 + stiffness)
            spare = O + half if j < 0 else min(2 * C + H - O - half, 2 * oxygen if air[2] < 0 else math.inf)
            low, high = (j, high) if f > 0 else (low, j)
            j, last_j, last_f = _secant(j, f, last_j, last_f, slope, low, high), j, f
            if abs(j - last_j) <= tolerance:
                break
        half, z = last_j * per_current, max(stiffness, 1e-100)
        rest, spare = half * (-math.expm1(-2 * z) * (1 + z) / z - 1), 0.9 * max(spare, 1e-300)
        step = half + (rest / (1 + (rest / spare) ** 8) ** 0.125 if abs(rest) < 1e9 * spare else 0.0)
        carried += step
        m = _reformed(fuel, O + step, middle, area / 2, chemistry[k])
        H2, H2O, CO, CO2 = _shifted(C, H, O + step, m, chemistry[k, 1])
        for column, value in enumerate((H2, H2O, CO, CO2, m, carried / 2, step / (2 * per_current), xH2, xH2O, xO2)):
            slices[k, column] = value
    return carried / 2


def split_losses(c: Array, currents: Array, gases: Array) -> Array:
    """A row of `losses` for each current. `gases` are rows of xH2, xH2O and xO2; `c` is one row or one for each."""
    rows = np.broadcast_to(c, (len(currents), 6))
    return np.array([losses(row.copy(), j, *gas) for row, j, gas in zip(rows, currents, gases.tolist(), strict=True)])
