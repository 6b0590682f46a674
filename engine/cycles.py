"""The way that one fluid takes through a solved plant, for drawing on a property chart."""

from contextlib import suppress

import numpy as np

from ..bank.errors import ZirconiaError
from ..bank.fluid import Fluid
from ..bank.property_charts import Cycle
from ..bank.stream import Stream
from ..units.parameters import CLOSED_LOOP
from .flowsheet import Flowsheet
from .graph import connected_ports
from .result import Result

_MACHINES = ("compressor", "turbine", "pump")  # only their ends are known


def loop_stream(plant: Flowsheet, result: Result) -> str | None:
    """A solved stream of the plant's first closed loop, if it has one."""
    ports = connected_ports(plant)
    names = [s.name for s in plant.streams.values() if CLOSED_LOOP in ports[s.source.block]]
    return min((name for name in names if name in result.streams), default=None)


def cycle_of(result: Result, fluid: Fluid) -> Cycle | None:
    """The streams that have this fluid's composition, joined through the blocks. They keep the plant's model."""
    wanted = dict(zip(fluid.thermo.ids, fluid.composition.tolist(), strict=True))

    def is_fluid(stream: Stream) -> bool:
        if stream.is_empty or not wanted.keys() <= stream.thermo.index.keys():
            return False
        return bool(np.allclose(stream.composition, stream.thermo.vector(wanted), rtol=0, atol=1e-7))

    points: dict[str, Stream] = {}
    for name, stream in sorted(result.streams.items(), key=lambda item: (item[0] in result.products, item[0])):
        if is_fluid(stream) and not any(_same_state(stream, other) for other in points.values()):
            points[name] = stream
    paths = []
    for declaration, case, outcome in result.runs.values():
        for inlet_port, inlet in case.inlets.items():
            side = declaration.port(inlet_port, True)[1].side
            for outlet_port, outlet in outcome.outlets.items():
                joined = declaration.port(outlet_port, False)[1].side == side and is_fluid(inlet) and is_fluid(outlet)
                if joined and not _same_state(inlet, outlet):
                    paths.append([inlet, outlet] if declaration.type in _MACHINES else _between(inlet, outlet))
    return Cycle(points, paths) if points else None


def _same_state(first: Stream, second: Stream) -> bool:
    return abs(first.pressure / second.pressure - 1) < 1e-6 and abs(first.enthalpy - second.enthalpy) < 0.01


def _between(inlet: Stream, outlet: Stream) -> list[Stream]:
    """With the pressure falling in step with the heat."""
    path = [inlet]
    for share in np.linspace(0, 1, 61)[1:-1].tolist():
        with suppress(ZirconiaError):
            pressure = inlet.pressure + share * (outlet.pressure - inlet.pressure)
            path.append(
                inlet.at(pressure=pressure, enthalpy=inlet.enthalpy + share * (outlet.enthalpy - inlet.enthalpy))
            )
    return [*path, outlet]
