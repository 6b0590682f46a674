"""Where things are in the two arrays that the kernels share: the compound table and the state."""

R = 8.31446261815324  # J/(mol K)
P_STANDARD = 1e5  # Pa: the pressure of the bank's entropies
T_STANDARD = 298.15
T_MIN, T_MAX = 10.0, 6000.0
P_MIN, P_MAX = 1e-9, 1e9

# Property models.
LEE_KESLER, PENG_ROBINSON, SOAVE, REDLICH_KWONG, VAN_DER_WAALS, VIRIAL, IDEAL_GAS = range(7)

# Kinds of compound.
FLUID, WATER, SOLID = range(3)

# The ideal-gas series: powers of z = (T - THETA) / (T + THETA), then ln(1 - z), ln(1 + z) and T.
THETA = 600.0
POWERS = 12
TERMS = POWERS + 3

# Columns of the table, which has a row for each compound. A solid keeps its molar volume under VC.
MODEL, KIND, TC, PC, VC, OMEGA = range(6)
CP_SERIES = 6
H_SERIES = CP_SERIES + TERMS
S_SERIES = H_SERIES + TERMS
# Five square matrices follow: two for Plöcker's rules, then 1 - kij (cubics) or three virial coefficients.
PAIRS = S_SERIES + TERMS
PAIR_MATRICES = 5

# The state, per mole of the whole. CP and the volume's slopes hold the phases' amounts fixed.
TEMPERATURE, PRESSURE, ENTHALPY, ENTROPY, VOLUME, CP, DV_DT, DV_DP, FLAGS = range(9)
# Each phase has its amount, then its own molar enthalpy, entropy, volume and cp.
PHASE_SIZE = 5
VAPOUR, LIQUID, FREE_WATER = 9, 14, 19
# Three compositions follow: the whole, the vapour and the liquid.
COMPOSITIONS = 24

# Bits of FLAGS.
NEAR_CRITICAL, NOT_CONVERGED, TOO_DENSE = 1, 2, 4

# What a flash can be asked to meet, beside ENTHALPY, ENTROPY and VOLUME.
INTERNAL_ENERGY, VAPOUR_FRACTION = -1, -2

# How a search ended.
FOUND, TOO_LOW, TOO_HIGH, NO_SATURATION, FAILED = range(5)
