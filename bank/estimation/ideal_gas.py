"""The ideal-gas heat capacity and entropy that an estimated compound needs before it can react."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ..errors import ZirconiaError
from ..heat_capacity import fit_series
from ..kernels.layout import P_STANDARD, T_STANDARD, R

CP_RANGE = (273.0, 3000.0)
_JOIN = 750.0  # K: a polynomial for cp starts to bend over too soon above this


def extended_cp_series(cp: Callable[[float], float], atom_count: float) -> tuple[float, ...]:
    """The bank's series for a cp that is known to 750 K, carried on to a flame's temperature.

    Above the join, what cp lacks of the classical limit shrinks as 1/T², as that of vibrations does,
    starting with the slope that cp has there.
    """
    limit, joined, slope = (3 * atom_count - 2) * R, cp(_JOIN), (cp(_JOIN) - cp(_JOIN - 10)) / 10
    if not (2.5 * R < cp(CP_RANGE[0]) < joined < limit and slope > 0):
        raise ZirconiaError(
            "the ideal-gas heat capacity does not rise towards the limit that the atoms allow. "
            "Check that the formula or analysis fits the other data."
        )
    rate = slope * _JOIN / (2 * (limit - joined))
    temperatures = np.geomspace(CP_RANGE[0], 5000.0, 80).tolist()
    values = [
        cp(T) if T <= _JOIN else limit - (limit - joined) / (1 + rate * ((T / _JOIN) ** 2 - 1)) for T in temperatures
    ]
    return fit_series(temperatures, values, atom_count)


def condensed_entropy(atoms: Mapping[str, float]) -> float:
    """Ikumi, Luo and Wen (1982): the liquid or solid at 25 °C, J/(mol K)."""
    increments = {"C": 4.69, "H": 18.41, "O": 44.61, "N": 86.01, "S": 86.61}
    if "C" not in atoms or not atoms.keys() <= increments.keys():
        raise ZirconiaError("the correlation is for compounds of carbon with H, O, N and S only.")
    return sum(increments[element] * count for element, count in atoms.items())


def gas_entropy(condensed: float, heat_of_vaporisation: float, vapour_pressure: float) -> float:
    """The ideal gas at 25 °C and 1 bar, from the liquid's entropy, heat and vapour pressure at 25 °C."""
    return condensed + heat_of_vaporisation / T_STANDARD + R * math.log(vapour_pressure / P_STANDARD)
