"""The C-H-O diagram: where graphite is stable, and where streams lie.

It is drawn as a right triangle, so that both axes can be read: oxygen across, carbon up, hydrogen the rest.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from ...bank.catalogue import compound
from ...bank.display import Cell, Column, Plot, Series, Table
from ...bank.equilibrium import GRAPHITE, USUAL_PRODUCTS, Equilibrium, equilibrium
from ...bank.kernels.jit import Array
from ...bank.stream import Stream
from ...bank.thermo import Thermo, thermo_for

_LANDMARKS = {"C": (0, 1), "H2": (0, 0), "O2": (1, 0), "CH4": (0, 1 / 5), "CO": (1 / 2, 1 / 2)}
_TOO_COLD_TO_REACT = 473.15  # K
_BURNT = {"H2O": (1 / 3, 0), "CO2": (2 / 3, 1 / 3)}


def position(thermo: Thermo, flows: Array) -> tuple[float, float] | None:
    """The shares of oxygen and of carbon among the C, H and O atoms, if there are any."""
    carbon, hydrogen, oxygen = (float(flows @ thermo.atoms_of(element)) for element in "CHO")
    total = carbon + hydrogen + oxygen
    return (oxygen / total, carbon / total) if total > 0 else None


def carbon_boundary(temperature: float, pressure: float, model: str = "lee-kesler") -> list[tuple[float, float]]:
    """The positions of the gases that are in equilibrium with graphite, from no oxygen to no hydrogen."""
    products = (*USUAL_PRODUCTS, GRAPHITE)
    thermo = thermo_for(map(compound, products), model)
    points = []
    for share in np.linspace(0, 1, 81).tolist():
        feed = thermo.vector({"H2": 1 - share, "O2": share, GRAPHITE: 3.0})
        flows = equilibrium(thermo, feed, pressure, temperature=temperature, products=products).stream.flows
        points.append(position(thermo, np.where(thermo.solids, 0.0, flows)))
    return [point for point in points if point]


def carbon_diagram(
    temperatures: Iterable[float], pressure: float, streams: Mapping[str, Stream], model: str = "lee-kesler"
) -> Plot:
    """Carbon can deposit from a stream that lies above the boundary. `pressure` is that of the C-H-O gases."""

    def series(points: Iterable[tuple[float, float]]) -> tuple[list[float], list[float]]:
        listed = list(points)
        return [x for x, _ in listed], [y for _, y in listed]

    drawn = [
        Series(f"Boundary at {T:.0f} K ({T - 273.15:.0f} °C)", *series(carbon_boundary(T, pressure, model)))
        for T in temperatures
    ]
    # Heating and reacting move no atoms, so many streams share a point.
    places: dict[tuple[float, float], tuple[tuple[float, float], list[str]]] = {}
    for name, stream in sorted(streams.items()):
        if point := position(stream.thermo, stream.flows):
            places.setdefault((round(point[0], 4), round(point[1], 4)), (point, []))[1].append(name)
    if places:
        labels = [names[0] + (f" +{len(names) - 1}" if names[1:] else "") for _, names in places.values()]
        drawn.append(Series("Streams", *series(point for point, _ in places.values()), "points", labels=labels))
    drawn += [
        Series("Complete combustion", *series(_BURNT.values()), "dashed"),
        Series("", [0, 1, 0, 0], [0, 0, 1, 0], "dashed"),
    ]
    taken = [point for point, _ in places.values()]
    marks = {
        name: mark
        for name, mark in (_LANDMARKS | _BURNT).items()
        if all(abs(mark[0] - x) + abs(mark[1] - y) > 0.03 for x, y in taken)
    }
    drawn.append(Series("Compounds", *series(marks.values()), "points", labels=list(marks)))
    return Plot(
        f"C-H-O diagram at {pressure / 1e5:.3g} bar: carbon deposits above the boundary",
        Column("O / (C + H + O)", "fraction"),
        Column("C / (C + H + O)", "fraction"),
        drawn,
    )


def block_diagram(found: Equilibrium, streams: Mapping[str, Stream]) -> list[Plot]:
    """The diagram for a block whose gas is `found`, if it holds carbon. Inert gases lower the pressure that counts."""
    thermo, gas = found.stream.thermo, np.where(found.stream.thermo.solids, 0.0, found.stream.flows)
    if not found.stream.flows @ thermo.atoms_of("C") > 0 or not gas.any():
        return []
    reacting = gas[thermo.atoms_of("C") + thermo.atoms_of("H") + thermo.atoms_of("O") > 0].sum() / gas.sum()
    pressure = max(found.stream.pressure * float(reacting), 1.0)
    return [carbon_diagram([found.temperature], pressure, streams, thermo.model)]


def carbon_table(streams: Mapping[str, Stream]) -> Table:
    """Each stream's atoms, and the carbon activity that it would have at equilibrium where it is."""
    rows: list[list[Cell]] = []
    for name, stream in sorted(streams.items()):
        if point := position(stream.thermo, stream.flows):
            T, activity = stream.temperature, None
            if T >= _TOO_COLD_TO_REACT:
                thermo = thermo_for({*stream.thermo.compounds, *map(compound, USUAL_PRODUCTS)}, stream.thermo.model)
                flows = thermo.vector(dict(zip(stream.thermo.ids, stream.flows.tolist(), strict=True)))
                activity = round(equilibrium(thermo, flows, stream.pressure, temperature=T).carbon_activity, 10)
            note = "Too cold to react" if activity is None else "Can deposit carbon" if activity > 1 + 1e-6 else ""
            rows.append([name, T, stream.pressure, point[1], max(1 - sum(point), 0.0), point[0], activity, note])
    columns = [Column("Stream"), Column("Temperature", "temperature"), Column("Pressure", "pressure")]
    columns += [
        *(Column(element, "fraction") for element in "CHO"),
        Column("Carbon activity", "number"),
        Column("Note"),
    ]
    return Table("Streams on the C-H-O diagram", columns, rows)
