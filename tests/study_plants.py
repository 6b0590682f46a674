"""Small plants whose answers are known, for the tests of specs, studies and reports."""

from pathlib import Path

from zirconia.engine import Flowsheet, load
from zirconia.engine.gallery import example_path

DATA = Path(__file__).parent / "data"
ARGON_CP = 2.5 * 8.314462618


def reference():
    return load(DATA / "anode-recycle-plant.zflow")


def example(name):
    return load(example_path(name))


def feed(temperature, flow, composition, pressure="1 bar"):
    return {"temperature": temperature, "pressure": pressure, "flow": flow, "composition": composition}


def argon_heater():
    """The outlet is at 300 K + duty / (flow * ARGON_CP). Cooling it below 10 K fails."""
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Feed", "fluid_point", feed(300, 1, {"Ar": 1}))
    plant.add("Heater", "heater", {"duty": "1 kW"})
    plant.connect("Feed.out", "Heater.in", "cold")
    return plant


def outlet_temperature(duty, flow=1.0):
    return 300 + duty / (flow * ARGON_CP)


def two_compressors():
    """With cooling back to 300 K between them, the least work is at the geometric mean pressure, 4 bar."""
    plant = Flowsheet(property_model="ideal-gas")
    plant.add("Feed", "fluid_point", feed(300, 1, {"Ar": 1}))
    plant.add("First", "compressor", {"outlet_pressure": "2 bar"})
    plant.add("Cooler", "heater", {"outlet_temperature": 300})
    plant.add("Second", "compressor", {"outlet_pressure": "16 bar"})
    for source, target in (("Feed", "First"), ("First", "Cooler"), ("Cooler", "Second")):
        plant.connect(f"{source}.out", f"{target}.in")
    return plant
