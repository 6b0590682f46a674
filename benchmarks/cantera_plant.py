"""The anode-recycle plant as a skilled Cantera user would script it: ideal gas, Anderson acceleration.

The mechanism holds only the nine species that the plant needs and is built once. The loop is torn in two
places, the stack's temperature is found by a warm-started secant method, and nothing is checked or sized.
"""

import warnings

import cantera
import numpy as np
from scipy.linalg import LinAlgWarning
from scipy.optimize import anderson, newton

warnings.filterwarnings("ignore", category=LinAlgWarning)  # anderson's matrix is singular once it has converged

SPECIES = ["H2", "H2O", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2"]
OXYGEN_DEMAND = np.array([0.5, 0, 0.5, 0, 2, 3.5, 5, 0, -1])
O2 = np.eye(9)[8]
FARADAY = cantera.faraday / 1000


def nasa_gas(names: list[str]) -> cantera.Solution:
    """The NASA data are for 1 bar; the file leaves that unsaid, and Cantera would assume 1 atm."""
    entries = {s.name: s.input_data for s in cantera.Species.list_from_file("nasa_gas.yaml") if s.name in names}
    for entry in entries.values():
        entry["thermo"]["reference-pressure"] = 1e5
    return cantera.Solution(thermo="ideal-gas", species=[cantera.Species.from_dict(entries[name]) for name in names])


gas = nasa_gas(SPECIES)


def enthalpy(flows: np.ndarray, T: float, P: float = 1.2e5) -> float:
    gas.TPX = T, P, flows
    return gas.enthalpy_mole * flows.sum() / 1000


def at_enthalpy(flows: np.ndarray, H: float, P: float) -> float:
    """Set the gas's state, and return the mass flow in g/s."""
    mass = flows @ gas.molecular_weights
    gas.HPX = 1000 * H / mass, P, flows
    return mass


def burnt(flows: np.ndarray, H: float, P: float) -> tuple[np.ndarray, float]:
    mass = at_enthalpy(flows, H, P)
    gas.equilibrate("HP")
    return gas.X * mass / gas.mean_molecular_weight, gas.T


def compressed(flows: np.ndarray, T: float, P: float, efficiency: float) -> float:
    H = enthalpy(flows, T, P)
    gas.SP = gas.entropy_mass, 1.2e5
    return H + (gas.enthalpy_mole * flows.sum() / 1000 - H) / efficiency


def solve() -> dict[str, float]:
    """The temperatures of three streams, and the stack's power."""
    fuel = np.array([0, 0, 0, 0.01, 0.92, 0.04, 0.01, 0.02, 0]) / 3.6
    air = np.array([0, 0, 0, 0, 0, 0, 0, 7.9, 2.1])
    H_fuel, H_air = enthalpy(fuel, 298.15), compressed(air, 298.15, 1e5, 0.75)
    at_enthalpy(air, H_air, 1.2e5)
    T_air, found = gas.T, {"anode gas": 1050.0}

    def one_pass(x: np.ndarray) -> np.ndarray:
        # Anode gas (mol/s) and its temperature (1000 K); the flue gas (10 mol/s) and its temperature.
        anode, T_anode, flue, T_flue = np.maximum(x[:9], 0), x[9] * 1000, np.maximum(x[10:19], 0) * 10, x[19] * 1000
        H_flue = enthalpy(flue, T_flue)
        to_fuel = 0.5 * min(enthalpy(fuel, T_flue) - H_fuel, H_flue - enthalpy(flue, 298.15))
        at_enthalpy(flue, H_flue - to_fuel, 1.17e5)
        to_air = 0.75 * min(enthalpy(air, gas.T) - H_air, H_flue - to_fuel - enthalpy(flue, T_air))
        H_feed = H_fuel + to_fuel + compressed(0.65 * anode, T_anode, 1.17e5, 0.6)
        reformate, found["reformate"] = burnt(fuel + 0.65 * anode, H_feed, 1.19e5)
        oxygen = 0.65 * (reformate @ OXYGEN_DEMAND)
        found["power"] = 4 * FARADAY * oxygen * 0.75
        mixed, spent = reformate + oxygen * O2, air - oxygen * O2
        mass, H_out = mixed @ gas.molecular_weights, H_feed + H_air + to_air - found["power"] - 3000

        def surplus(T: float) -> float:
            H_spent = enthalpy(spent, T)
            gas.TPX = T, 1.17e5, mixed
            gas.equilibrate("TP")
            return H_out - H_spent - gas.enthalpy_mass * mass / 1000

        T = found["anode gas"] = newton(surplus, found["anode gas"], tol=1e-5)
        anode, H_anode = gas.X * mass / gas.mean_molecular_weight, gas.enthalpy_mass * mass / 1000
        flue, found["flue 1"] = burnt(0.35 * anode + spent, H_out - 0.65 * H_anode, 1.17e5)
        return np.array([*anode, T / 1000, *flue / 10, found["flue 1"] / 1000])

    start = one_pass(np.array([*fuel, 1.0, *air / 10, 1.0]))
    anderson(lambda x: one_pass(x) - x, start, alpha=1, M=10, w0=1e-4, line_search=None, f_tol=1e-9)
    return found
