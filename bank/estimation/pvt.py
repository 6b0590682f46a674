"""A table of temperature, pressure and density, checked and in SI."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import ZirconiaError, located, shown
from ..files import fields, read_text
from ..kernels.jit import Array
from ..quantities import parse_quantity
from ..table_reader import Field, parse_table
from .worksheet import PROPERTIES

MAX_POINTS = 20_000
_SAME_TEMPERATURE = 0.1  # K
_DRIFT = 0.95  # K: readings this close are one setting of the thermostat, and tell nothing of a slope in T

FIELDS = (
    Field("temperature", "temperature", ("T", "temp", "θ")),
    Field("pressure", "pressure", ("p", "press", "pres")),
    Field("density", ("density", "molar_density"), ("rho", "ρ", "dens", "d", "molar density", "mass density")),
)
_EXTRAS = (
    Field("molar_mass", "molar_mass", ("MW", "molecular weight", "M"), unit="g/mol", required=False),
    Field("compound", None, ("fluid", "substance"), required=False),
)


@dataclass(frozen=True, eq=False)
class PvtData:
    temperature: Array
    pressure: Array
    molar_density: Array
    molar_mass: float | None
    lines: tuple[int, ...]  # where each point stands in its table

    @cached_property
    def isotherms(self) -> list[NDArray[np.intp]]:
        """The rows of each isotherm, coldest first and by rising pressure."""
        return self._grouped(_SAME_TEMPERATURE)

    @cached_property
    def settings(self) -> list[NDArray[np.intp]]:
        """As `isotherms`, but an isotherm whose temperature drifted stays one."""
        return self._grouped(_DRIFT)

    def _grouped(self, width: float) -> list[NDArray[np.intp]]:
        groups: list[list[int]] = []
        for row in np.argsort(self.temperature, kind="stable").tolist():
            if not groups or self.temperature[row] - self.temperature[groups[-1][0]] > width + 1e-9:
                groups.append([])
            groups[-1].append(row)
        return [np.array(rows)[np.argsort(self.pressure[rows], kind="stable")] for rows in groups]

    def pressure_count(self, rows: NDArray[np.intp]) -> int:
        """Readings within 0.02 MPa or 0.1 % of the one before are repeats, such as a barometer's drift."""
        p = np.sort(self.pressure[rows])
        return 1 + int((np.diff(p) > np.maximum(2e4, 1e-3 * p[1:])).sum())


def pvt_data(
    columns: Mapping[str, Sequence[float]], by_mass: bool, molar_mass: float | None, lines: Sequence[int] = ()
) -> PvtData:
    """From SI columns of temperature, pressure and density."""
    T, p, rho = (np.array(columns[name], dtype=float) for name in ("temperature", "pressure", "density"))
    if not len(T) == len(p) == len(rho):
        raise ZirconiaError(f"there are {len(T)} temperatures, {len(p)} pressures and {len(rho)} densities.")
    if not 0 < len(T) <= MAX_POINTS:
        raise ZirconiaError(f"a table can have from 1 to {MAX_POINTS} points, not {len(T)}.")
    lines = tuple(lines or range(1, len(T) + 1))
    if by_mass and molar_mass is None:
        raise ZirconiaError("the densities are by mass, so the molar mass or the compound is needed.")
    limits = (("temperature", T, 1, 1e4, "K"), ("pressure", p, 0, 1e11, "Pa, absolute"))
    density_limits = ("density", rho, 10, 3e4, "kg/m3") if by_mass else ("density", rho, 100, 1e6, "mol/m3")
    for name, values, low, high, unit in (*limits, density_limits):
        for row in np.flatnonzero(~((values > low) & (values < high)))[:1]:
            raise ZirconiaError(
                f"line {lines[row]}: a {name} of {values[row]:.5g} {unit} is not that of a dense fluid. "
                "Check the value and the column's unit."
            )
    return PvtData(T, p, rho / molar_mass if by_mass and molar_mass else rho, molar_mass, lines)


def parse_pvt(text: str, molar_mass: float | None = None) -> PvtData:
    table = parse_table(text, (*FIELDS, *_EXTRAS))
    names = list(dict.fromkeys(name.lower() for name in table.columns.get("compound", ()) if name))
    masses = sorted({mass for mass in table.columns.get("molar_mass", ()) if mass is not None})
    if len(names) > 1 or len(masses) > 1:
        which = f" ({', '.join(name[:30] for name in names[:6])})" if len(names) > 1 else ""
        raise ZirconiaError(f"the table holds more than one compound{which}. Fit each from a table of its own.")
    for mass in masses:
        if molar_mass is not None and abs(mass / molar_mass - 1) > 0.005:
            raise ZirconiaError(f"the table's molar mass is {1e3 * mass:.5g} g/mol, not {1e3 * molar_mass:.5g}.")
        molar_mass = molar_mass or PROPERTIES["molar_mass"].read(mass)
    return pvt_data(table.columns, table.quantities["density"] == "density", molar_mass, table.lines)


def read_pvt(source: Any, molar_mass: float | None = None) -> PvtData:
    """From a table's path, or from lists of quantities by name."""
    if isinstance(source, str | os.PathLike):
        with located(str(source)):
            return parse_pvt(read_text(source, keeps_names=False), molar_mass)
    entry = fields(source, ("temperature", "pressure"), ("density", "molar_density"))
    if len(entry) != 3:
        raise ZirconiaError('give either "density" or "molar_density".')
    columns = {}
    for name, values in entry.items():
        with located(name):
            if isinstance(values, str | Mapping) or not hasattr(values, "__len__"):
                raise ZirconiaError(f"expected a list, not {shown(values)}.")
            columns[name.removeprefix("molar_")] = [parse_quantity(value, name) for value in values]
    return pvt_data(columns, "density" in entry, molar_mass)
