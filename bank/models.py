"""The property models by name, and the table of constants that the kernels read for one of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from .binaries import binary_parameter, effective_constants, volume_factor
from .kernels import layout as L
from .kernels.jit import Array
from .record import Compound

MODELS = {
    "lee-kesler": L.LEE_KESLER,
    "peng-robinson": L.PENG_ROBINSON,
    "soave-redlich-kwong": L.SOAVE,
    "redlich-kwong": L.REDLICH_KWONG,
    "van-der-waals": L.VAN_DER_WAALS,
    "virial": L.VIRIAL,
    "ideal-gas": L.IDEAL_GAS,
    "reference": L.LEE_KESLER,  # for its mixtures
}

Binaries = Mapping[frozenset[str], float]


def _factors(compounds: Sequence[Compound], model: str, binaries: Binaries) -> Array:
    factor = np.ones((len(compounds), len(compounds)))
    for i, first in enumerate(compounds):
        for j, second in enumerate(compounds[:i]):
            given = binaries.get(frozenset((first.id, second.id)))
            factor[i, j] = factor[j, i] = 1 - (binary_parameter(first, second, model) if given is None else given)
    return factor


def compound_table(compounds: Sequence[Compound], model: str, binaries: Binaries) -> Array:
    """`binaries` replace the bank's kij, by pair of ids. In every model, kij enters as the factor 1 - kij."""
    n, code = len(compounds), MODELS[model]
    table = np.zeros((n, L.PAIRS + L.PAIR_MATRICES * n))
    for row, found in zip(table, compounds, strict=True):
        row[L.MODEL] = code
        row[L.KIND] = L.SOLID if found.solid else L.WATER if found.id == "H2O" else L.FLUID
        row[L.TC], row[L.PC], row[L.OMEGA] = effective_constants(found, model)
        row[L.VC] = found.critical_volume
        row[L.CP_SERIES : L.PAIRS] = found.ideal_series.ravel()
    factor = _factors(compounds, model, binaries)

    Tc, Pc, omega = table[:, L.TC], table[:, L.PC], table[:, L.OMEGA]
    Zc = 0.2905 - 0.085 * omega
    size = np.cbrt(Zc * L.R * Tc / Pc)
    Vc_ij, Tc_ij = (np.add.outer(size, size) / 2) ** 3, factor * np.sqrt(np.outer(Tc, Tc))
    volumes = Vc_ij * np.array([[volume_factor(first, second) for second in compounds] for first in compounds])
    pairs = [volumes, volumes**0.25 * Tc_ij, factor]
    if code == L.VIRIAL:  # its liquid is Lee and Kesler's, with their kij
        pairs[1] = pairs[1] / factor * _factors(compounds, "lee-kesler", {})
        scale, omega_ij = Vc_ij / (np.add.outer(Zc, Zc) / 2), np.add.outer(omega, omega) / 2
        pairs[2:] = [
            scale * (0.083 + 0.139 * omega_ij),
            scale * -0.422 * Tc_ij**1.6,
            scale * -0.172 * omega_ij * Tc_ij**4.2,
        ]
    table[:, L.PAIRS : L.PAIRS + len(pairs) * n] = np.hstack(pairs)
    return table
