"""Plants of a single block and its feeds, and the published cases that several blocks share."""

from collections import namedtuple

import numpy as np

from zirconia.engine import Flowsheet

WATER = {"H2O": 1}
ARGON = {"Ar": 1}  # its cp is constant

# Tazebay's (2008) cases at 1.1 bar, with Cantera's answers to them. Heat is in J for amounts in mol.
GAS_G = {"CH4": 0.92, "C2H6": 0.32, "C3H8": 0.10, "n-butane": 0.04}
Published = namedtuple("Published", "feed inlet outlet heat products")
PUBLISHED = [
    Published(
        {"CH4": 0.82, "C2H6": 0.12, "C3H8": 0.04, "n-butane": 0.02, "H2O": 3.528},
        *(973, 973, 236_699),
        {"CH4": 0.0449, "H2O": 1.7954, "H2": 3.9027, "CO": 0.6976, "CO2": 0.5175},
    ),
    Published(
        GAS_G | {"N2": 0.75, "H2O": 5},
        *(500, 500, -9_008),
        {"CH4": 1.8336, "H2O": 4.6272, "H2": 0.1057, "CO2": 0.1864},
    ),
    Published(
        GAS_G | {"H2O": 3, "O2": 0.5, "N2": 2.54545},
        *(700, 828.3, 0),
        {"CH4": 0.7594, "H2O": 1.8753, "H2": 3.0058, "CO": 0.3964, "CO2": 0.8642},
    ),
    Published(GAS_G | {"N2": 0.929, "H2O": 3, "O2": 0.05}, *(723, 683.5, 0), {"N2": 0.929}),
]


def feed(composition, flow, temperature, pressure=101325.0):
    return {"composition": composition, "flow": flow, "temperature": temperature, "pressure": pressure}


def gas(amounts, temperature, pressure=1e5, flow=None):
    """A feed whose amounts are its flows in mol/s, unless `flow` is given."""
    return feed(amounts, sum(amounts.values()) if flow is None else flow, temperature, pressure)


def one_block(kind, parameters, model="ideal-gas", **feeds):
    """The block is named X. `feeds` are by port, and each inlet stream has its port's name."""
    plant = Flowsheet(property_model=model)
    plant.add("X", kind, parameters)
    for port, given in feeds.items():
        plant.add(f"Feed {port}", "fluid_point", given)
        plant.connect(f"Feed {port}.out", f"X.{port}", port)
    return plant


def warnings(result):
    return " ".join(warning.message for warning in result.warnings if warning.block == "X")


def refusal(plant):
    result = plant.solve()
    assert not result.converged and "X" not in result.blocks
    (error,) = result.errors
    assert error.block == "X"
    return error.message


def assert_lawful(result, heat_temperature):
    """Atoms and energy are kept and entropy is made, with the block's heat crossing at this temperature."""
    _, case, outcome = result.runs["X"]

    def gain(value):
        return sum(map(value, outcome.outlets.values())) - sum(map(value, case.inlets.values()))

    flow = sum(stream.molar_flow for stream in case.inlets.values())
    assert all(stream.flows.min() >= 0 for stream in outcome.outlets.values())
    assert np.abs(gain(lambda stream: stream.flows) @ case.thermo.atoms).max() <= 1e-11 * flow
    assert abs(gain(lambda stream: stream.enthalpy_flow) - outcome.heat - outcome.work) <= 1e-5 * flow
    assert gain(lambda stream: stream.entropy_flow) - outcome.heat / heat_temperature >= -1e-7 * flow
