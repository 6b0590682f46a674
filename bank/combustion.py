"""Complete combustion: the oxygen that each compound needs, and the heat that it gives."""

from functools import lru_cache

import numpy as np

from .catalogue import compound
from .kernels.jit import Array
from .kernels.layout import T_STANDARD
from .stream import Stream
from .thermo import Thermo

_OXYGEN = {"C": 1.0, "H": 0.25, "S": 1.0, "O": -0.5}  # O2 taken by each atom, to CO2, H2O and SO2
_SO2_FORMATION = -296810.0  # CODATA key value
WATER_CONDENSATION = 44004.0  # J/mol at 25 °C, from the CODATA key values of the gas and the liquid


@lru_cache(maxsize=64)
def oxygen_demand(thermo: Thermo) -> Array:
    """Moles of O2 that burn a mole of each compound. It is -1 for O2 itself and 0 for CO2 and water."""
    demand = np.array([_OXYGEN.get(element, 0.0) for element in thermo.elements])
    return np.asarray(thermo.atoms @ demand)


@lru_cache(maxsize=64)
def heating_values(thermo: Thermo, higher: bool = False) -> Array:
    """Each compound's heat of combustion as a gas at 25 °C, J/mol; 0 for those that do not burn."""
    water = compound("H2O").enthalpy_of_formation - (WATER_CONDENSATION if higher else 0.0)
    made = {"C": compound("CO2").enthalpy_of_formation, "H": water / 2, "S": _SO2_FORMATION}
    heat = thermo.formation_enthalpies - thermo.atoms @ np.array([made.get(e, 0.0) for e in thermo.elements])
    return np.where(oxygen_demand(thermo) > 0, np.maximum(heat, 0.0), 0.0)


def fuel_heat(stream: Stream, higher: bool = False) -> float:
    """The heating value of a stream, W. A fuel that is liquid at 25 °C and 1 atm counts as that liquid."""
    thermo = stream.thermo
    values = heating_values(thermo, higher)
    heat = float(stream.flows @ values)
    for i, found in enumerate(thermo.compounds):
        if values[i] and stream.flows[i] and (found.boiling_point or 0.0) > T_STANDARD and not found.solid:
            liquid = thermo.flash(thermo.vector({found.id: 1.0}), temperature=T_STANDARD, pressure=101325.0)
            heat += stream.flows.item(i) * (liquid.enthalpy - found.enthalpy_of_formation)
    return heat
