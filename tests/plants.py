"""Small plants for tests, written briefly."""

from itertools import pairwise
from pathlib import Path

from zirconia.engine import Flowsheet

DATA = Path(__file__).parent / "data"
AIR = {"N2": 0.79, "O2": 0.21}


def feed(composition, flow=1.0, temperature=298.15, pressure=101325.0):
    return "fluid_point", {"composition": composition, "flow": flow, "temperature": temperature, "pressure": pressure}


def build(blocks, *chains):
    """Blocks are (type, parameters) by name. A chain such as "Feed > in1:Mixer > Split:out2 > Heater" wires them.

    The ports default to `in` and `out`, and each stream is named after its source, as in "Split.out2".
    """
    plant = Flowsheet()
    for name, (kind, parameters) in blocks.items():
        plant.add(name, kind, parameters)
    for chain in chains:
        links = []
        for link in chain.split(" > "):
            words = link.split(":")
            words = ["in", *words] if words[0] in blocks else words
            links.append([*words, "out"][:3])
        for (_, source, outlet), (inlet, target, _) in pairwise(links):
            plant.connect(f"{source}.{outlet}", f"{target}.{inlet}", f"{source}.{outlet}")
    return plant


def solved(plant, **options):
    result = plant.solve(**options)
    assert result.converged, result.errors
    return result
