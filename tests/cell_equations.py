"""The cell's local equation, written out again from the manual so that tests do not lean on the code under test."""

import math

R, F = 8.314462618, 96485.33212
LAYERS_AT_800C = 500e-6 / 8e4 + 50e-6 / 8.4e3 + 20e-6 / (3.34e4 * math.exp(-10300 / 1073.15))


def button_cell_voltage(j, resistance=LAYERS_AT_800C, anode=6.54e11, cathode=2.35e11):
    """On H2 97 %, H2O 3 % and air, at 800 °C and 1 bar."""
    T, P, b = 1073.15, 1e5, R * 1073.15 / (2 * F)
    d, xs = b * 500e-6 * j / (3.66e-5 * P), 1 - 0.79 * math.exp(b * 50e-6 * j / (2 * 1.37e-5 * P))
    exchange = b * anode * math.exp(-140e3 / (R * T)), b * cathode * math.exp(-137e3 / (R * T))
    activation = sum(2 * b * math.asinh(j / (2 * j0)) for j0 in exchange)
    return 0.9769 + b * math.log((0.97 - d) * math.sqrt(xs) / (0.03 + d)) - j * resistance - activation
