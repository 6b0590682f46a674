"""Plants of a single block and its feeds, for the blocks' tests."""

from zirconia.engine import Flowsheet

AIR = {"N2": 0.79, "O2": 0.21}
WATER = {"H2O": 1}
ARGON = {"Ar": 1}  # its cp is constant


def feed(composition, flow, temperature, pressure=101325.0):
    return {"composition": composition, "flow": flow, "temperature": temperature, "pressure": pressure}


def one_block(type, feeds, parameters, model="lee-kesler"):
    """The block is named X. `feeds` are by port, and each inlet stream has its port's name."""
    plant = Flowsheet(property_model=model)
    plant.add("X", type, parameters)
    for port, given in feeds.items():
        plant.add(f"Feed {port}", "fluid_point", given)
        plant.connect(f"Feed {port}.out", f"X.{port}", port)
    return plant


def solved(plant):
    result = plant.solve()
    assert result.converged, result.errors
    return result


def warnings(result):
    return " ".join(warning.message for warning in result.warnings)


def refusal(plant):
    result = plant.solve()
    assert not result.converged
    assert "X" not in result.blocks
    return result.errors[0].message
