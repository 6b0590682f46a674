"""A solid-oxide cell's layers: the presets, their parameters, and the coefficients of its losses."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...bank.kernels.jit import Array
from ...bank.kernels.layout import R
from ...bank.quantities import format_quantity
from ..case import Values
from ..parameters import Parameter, when_is
from .cell_kernels import FARADAY

LAYERS = ("anode", "electrolyte", "cathode")
ELECTROCHEMICAL = when_is("model", "lumped", "channel")

# Figures in wide use, usually credited to Aguiar, Adjiman and Brandon (2004).
_ANODE_SUPPORTED = {
    "contact_resistance": 0.0,
    "anode_thickness": 500e-6,
    "anode_conductivity_factor": 8.0e4,
    "anode_conductivity_exponent": 0.0,
    "anode_conductivity_barrier": 0.0,
    "anode_exchange_factor": 6.54e11,
    "anode_activation_energy": 140e3,
    "anode_diffusivity": 3.66e-5,
    "electrolyte_thickness": 20e-6,
    "electrolyte_conductivity_factor": 3.34e4,
    "electrolyte_conductivity_exponent": 0.0,
    "electrolyte_conductivity_barrier": 10300.0,
    "cathode_thickness": 50e-6,
    "cathode_conductivity_factor": 8.4e3,
    "cathode_conductivity_exponent": 0.0,
    "cathode_conductivity_barrier": 0.0,
    "cathode_exchange_factor": 2.35e11,
    "cathode_activation_energy": 137e3,
    "cathode_diffusivity": 1.37e-5,
}
PRESETS = {
    "anode-supported": _ANODE_SUPPORTED,
    "electrolyte-supported": _ANODE_SUPPORTED
    | {
        "anode_thickness": 50e-6,
        "anode_conductivity_factor": 95e6,
        "anode_conductivity_exponent": -1.0,
        "anode_conductivity_barrier": 1150.0,
        "electrolyte_thickness": 150e-6,
        "cathode_conductivity_factor": 42e6,
        "cathode_conductivity_exponent": -1.0,
        "cathode_conductivity_barrier": 1200.0,
    },
}

# By the end of a figure's name: its quantity, description and range.
_FIGURES = {
    "resistance": ("area_resistance", "Of contacts and interconnect, on top of the layers'.", 0.0, 1.0),
    "thickness": ("thickness", "Thickness of the layer.", 1e-9, 0.1),
    "conductivity_factor": ("electrical_conductivity", "A in the conductivity A Tⁿ exp(-B/T), T in K.", 1e-6, 1e20),
    "conductivity_exponent": ("number", "n in the conductivity.", -3.0, 3.0),
    "conductivity_barrier": ("temperature_difference", "B in the conductivity.", -5e3, 5e4),
    "exchange_factor": ("area_conductance", "k in the exchange current density RT/2F k exp(-Ea/RT).", 1e-3, 1e40),
    "activation_energy": ("molar_energy", "Ea in the exchange current density.", 0.0, 5e5),
    "diffusivity": ("diffusivity", "Effective diffusivity of the gas in the pores.", 1e-10, 1.0),
}


def _figure(name: str) -> Parameter:
    layer, _, ending = name.partition("_")
    quantity, description, minimum, maximum = _FIGURES[ending]
    presets = dict.fromkeys(format_quantity(preset[name], quantity) for preset in PRESETS.values())
    return Parameter(
        name,
        quantity,
        f"{description} Blank takes the preset's: {' or '.join(presets)}.",
        optional=True,
        minimum=minimum,
        maximum=maximum,
        when=ELECTROCHEMICAL,
        group=layer.capitalize() if layer in LAYERS else "",
    )


CELL_PARAMETERS = (
    Parameter(
        "cell",
        "choice",
        "The preset that gives the layers' figures. Each can be replaced below.",
        default="anode-supported",
        choices=tuple(PRESETS),
        when=ELECTROCHEMICAL,
    ),
    *map(_figure, _ANODE_SUPPORTED),
)


@dataclass(frozen=True)
class Cell:
    """`figures` has every name of a preset, in SI."""

    figures: Mapping[str, float]

    @classmethod
    def of(cls, values: Values) -> "Cell":
        preset = PRESETS[values.get("cell", "anode-supported")]
        return cls({name: values.get(name, figure) for name, figure in preset.items()})

    def resistance(self, layer: str, T: float | Array) -> Array:
        """Of a unit area of one layer."""
        A, n, B = (self.figures[f"{layer}_conductivity_{part}"] for part in ("factor", "exponent", "barrier"))
        return np.asarray(self.figures[f"{layer}_thickness"] / (A * T**n * np.exp(-B / T)))

    def coefficients(self, T: float | Array, anode_pressure: float, cathode_pressure: float) -> Array:
        """What the kernels take (see `cell_kernels`): a row, or a row for each temperature."""
        f, volts = self.figures, R * T / (2 * FARADAY)
        columns = [
            volts,
            f["contact_resistance"] + sum(self.resistance(layer, T) for layer in LAYERS),
            volts * f["anode_exchange_factor"] * np.exp(-f["anode_activation_energy"] / (R * T)),
            volts * f["cathode_exchange_factor"] * np.exp(-f["cathode_activation_energy"] / (R * T)),
            volts * f["anode_thickness"] / (f["anode_diffusivity"] * anode_pressure),
            volts * f["cathode_thickness"] / (2 * f["cathode_diffusivity"] * cathode_pressure),
        ]
        return np.ascontiguousarray(np.array(columns).T)
