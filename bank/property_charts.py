"""P-h, T-s and Z charts of a fluid, with its dome, a chosen state and a plant's cycle."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from .display import Plot, Series
from .errors import ZirconiaError, known_word
from .fluid import Fluid
from .fluid_state import FluidState
from .kernels.jit import Array
from .kernels.layout import P_MAX, T_MAX, T_MIN, R
from .property_tables import column_of, liquid_range, round_values
from .quantities import format_quantity
from .reference import on_reference
from .states import is_split, walk_split
from .stream import Stream
from .validity import check_state

# The properties along x and y.
CHARTS = {"P-h": ("enthalpy", "pressure"), "T-s": ("entropy", "temperature"), "Z": ("pressure", "compressibility")}

_LABEL_SIZE = (0.16, 0.045)  # as shares of the chart

Style = Literal["line", "dashed", "points"]
Path = Sequence[Stream | None]  # None is a gap


class Cycle(NamedTuple):
    """A plant's streams of one fluid by name, and the path through each block between two of them."""

    points: Mapping[str, Stream]
    paths: Sequence[Sequence[Stream]]


def _state(fluid: Fluid, **knowns: float) -> Stream | None:
    """None for a state that cannot be, or that would put a step in a reference equation's line."""
    try:
        stream = fluid.flash(**knowns)
        warnings = check_state(stream)
    except ZirconiaError:
        return None
    stepped = warnings and fluid.pure and fluid.thermo.model == "reference" and fluid.pure.reference_fluid
    return None if stepped and not on_reference(stream) and fluid.thermo.ids != ("H2O",) else stream


def dome(fluid: Fluid, coldest: float) -> Path:
    """Up the bubble line and down the dew line. A gas that holds something condensable may have only the second."""
    if not fluid.pure:
        return _envelope(fluid)
    Tc = fluid.critical_point[0]
    temperatures = (Tc - (Tc - coldest) * np.linspace(1, 0.004, 70) ** 2.5).tolist()
    liquid, vapour = ([_state(fluid, temperature=T, vapour_fraction=q) for T in temperatures] for q in (0.0, 1.0))
    return [stream for stream in liquid + vapour[::-1] if stream]


def _envelope(fluid: Fluid) -> Path:
    """Climb in pressure with a foot inside the two-phase region, so that it closes over the critical point too."""
    cold: list[Stream | None] = []
    warm: list[Stream | None] = []
    P, ratio, middle = 0.1e5, 1.35, 0.0
    while ratio > 1.002 and P < 500e5:
        ends = [_state(fluid, pressure=P, vapour_fraction=q) for q in (0.0, 1.0)]
        if middle and not all(ends) and (inside := _state(fluid, pressure=P, temperature=middle)) and is_split(inside):
            edges = [walk_split(fluid, inside, "temperature", step, 14)[-1] for step in (-0.04, 0.04)]
            ends = [end or edge for end, edge in zip(ends, edges, strict=True)]
        low, high = ends
        if high and (low or not middle) and (not low or high.temperature > low.temperature):
            cold.append(low)
            warm.append(high)
            middle = (low.temperature + high.temperature) / 2 if low else 0.0
        elif warm:
            P, ratio = P / ratio, math.sqrt(ratio)
        if middle and 0.5 * fluid.critical_point[1] < P:
            ratio = min(ratio, 1.08)
        P *= ratio
    return [*cold, *[None] * (ratio > 1.002), *warm[::-1]]


def _isoline(fluid: Fluid, held: str, at: float, values: Sequence[float]) -> list[Stream]:
    varied = "temperature" if held == "pressure" else "pressure"
    states = [_state(fluid, **{held: at, varied: x}) for x in values]
    for share in (0.0, 1.0) if fluid.pure else (0.0, 0.1, 0.25, 0.5, 0.75, 0.9, 1.0):
        boiling = _state(fluid, **{held: at, "vapour_fraction": share})
        states.append(boiling if boiling and values[0] <= getattr(boiling, varied) <= values[-1] else None)
    order = "enthalpy" if held == "pressure" else "density"
    return sorted((stream for stream in states if stream), key=lambda stream: getattr(stream, order))


def _coordinate(fluid: Fluid, stream: Stream | None, name: str, per: str) -> float:
    if stream is None:
        return math.nan
    if name == "compressibility":
        return stream.pressure * stream.volume / (R * stream.temperature)
    if name in ("enthalpy", "entropy"):
        value = getattr(stream, name) + getattr(fluid, f"{name}_offset")
        return float(value / fluid.molar_mass if per == "mass" else value)
    return float(getattr(stream, name))


def _joined(paths: Sequence[Sequence[Stream]]) -> Iterator[Stream | None]:
    for path in paths:
        yield from (*path, None)


def chart(
    kind: str,
    fluid: Fluid,
    per: str = "mass",
    unit_set: str = "engineering",
    state: FluidState | None = None,
    cycle: Cycle | None = None,
) -> tuple[Plot, list[str]]:
    """One of `CHARTS`, wide enough to hold the state and the cycle, and the warnings that most of its dome has."""
    kind = known_word("chart", kind, CHARTS)
    marked: list[Stream | FluidState] = [*([state] if state else []), *(cycle.points.values() if cycle else ())]
    (coldest, Tc), Pc = liquid_range(fluid), fluid.critical_point[1]
    if fluid.pure:  # start near 0.3 bar, unless a marked state lies lower
        start = _state(fluid, pressure=min([0.3e5, 0.02 * Pc, *(0.5 * s.pressure for s in marked)]), vapour_fraction=0)
        coldest = max(coldest, min([start.temperature if start else 0.0, *(0.97 * s.temperature for s in marked)]))
    outline = dome(fluid, coldest)
    drawn = [stream for stream in outline if stream]
    shown = [*marked, *drawn]
    T_low = max(min([s.temperature for s in shown], default=coldest), T_MIN)
    T_high = min(max([1.25 * Tc, 5 * T_MIN, *(1.1 * s.temperature for s in shown)]), T_MAX)
    P_low = min([s.pressure for s in drawn] + [0.7 * s.pressure for s in marked], default=0.1e5)
    P_high = min(max([2.5 * Pc, *(1.4 * s.pressure for s in shown)]), P_MAX)

    if kind == "T-s":
        held, along, levels = (
            "pressure",
            np.linspace(T_low, T_high, 90),
            round_values(P_low, P_high, "pressure", unit_set, 8),
        )
    else:
        held, levels = (
            "temperature",
            round_values(T_low if kind == "P-h" else 0.8 * Tc, T_high, "temperature", unit_set, 11),
        )
        along = np.geomspace(P_low, P_high, 90) if kind == "P-h" else np.linspace(P_low, P_high, 120)
    x_name, y_name = CHARTS[kind]

    def series(label: str, path: Path, style: Style = "line", labels: Sequence[str] = ()) -> Series:
        x, y = ([_coordinate(fluid, stream, name, per) for stream in path] for name in (x_name, y_name))
        return Series(label, x, y, style, labels=labels)

    lines, names, wanted = [], [], []
    for level in levels:
        if path := _isoline(fluid, held, level, along.tolist()):
            lines.append(series("Isobars" if held == "pressure" else "Isotherms", path, "dashed"))
            names.append(format_quantity(level, held, unit_set))
            boiling = [k for k, stream in enumerate(path) if len(stream.phases) > 1]
            wanted.append(boiling[len(boiling) // 2 if kind == "T-s" else -1] if boiling else len(path) * 9 // 10)
    outlines, marks = [], []
    if drawn:
        outlines.append(series("Saturation" if fluid.pure else "Bubble and dew points", outline))
    if cycle:
        marks.append(series("Plant", list(_joined(cycle.paths))))
        marks.append(series("Plant", list(cycle.points.values()), "points", list(cycle.points)))
    if state:
        values = state.to_dict(per)
        marks.append(Series("Chosen state", [values[x_name]], [values[y_name]], "points"))
    lines = _labelled(lines, names, wanted, marks, kind == "P-h")
    title = f"{kind} chart of {fluid.name} ({fluid.thermo.model})"
    plot = Plot(title, column_of(x_name, per), column_of(y_name, per), outlines + lines + marks, log_y=kind == "P-h")
    return plot, _common_warnings(drawn)


def _labelled(
    lines: list[Series], names: list[str], wanted: list[int], marks: list[Series], log_y: bool
) -> list[Series]:
    """Each line with its name at the point nearest the one `wanted` where it covers no other name."""
    if not lines:
        return lines

    def points(series: Series) -> Array:
        return np.column_stack([series.x, np.log(series.y) if log_y else series.y])

    everything = np.vstack([points(series) for series in lines])
    low, size = everything.min(axis=0), np.ptp(everything, axis=0) + 1e-300
    taken = [point for series in marks if series.style == "points" for point in (points(series) - low) / size]
    found = []
    for series, name, best in zip(lines, names, wanted, strict=True):
        places, labels = (points(series) - low) / size, [""] * len(series.x)
        for k in np.argsort(np.hypot(*(places - places[best]).T)).tolist():
            if places[k, 0] < 0.94 and not any((abs(places[k] - other) < _LABEL_SIZE).all() for other in taken):
                labels[k] = name
                taken.append(places[k])
                break
        found.append(series._replace(labels=labels))
    return found


def _common_warnings(streams: Sequence[Stream]) -> list[str]:
    counts: dict[str, int] = {}
    for stream in streams:
        with suppress(ZirconiaError):
            for warning in check_state(stream):
                counts[warning] = counts.get(warning, 0) + 1
    return [warning for warning, count in counts.items() if count > 0.1 * len(streams)]
