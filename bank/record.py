"""What the bank knows of one compound."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .heat_capacity import basis, integrated_series
from .kernels.jit import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Compound:
    """One compound's constants, in SI. Formation data are for the ideal gas at 298.15 K and 1 bar."""

    id: str
    name: str
    formula: str
    atoms: Mapping[str, float]
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    critical_volume: float  # a solid keeps its molar volume here
    acentric_factor: float
    enthalpy_of_formation: float
    standard_entropy: float
    cp_series: tuple[float, ...]  # see heat_capacity.py
    cp_range: tuple[float, float]
    cas: str | None = None
    synonyms: tuple[str, ...] = ()
    boiling_point: float | None = None
    freezing_point: float | None = None
    solid: bool = False
    sources: Mapping[str, str] = field(default_factory=dict)  # by field

    @cached_property
    def ideal_series(self) -> Array:
        return integrated_series(self.cp_series, self.enthalpy_of_formation, self.standard_entropy)

    def ideal_gas(self, temperature: float) -> tuple[float, float, float]:
        """cp, h and s of the ideal gas (or the solid) at 1 bar."""
        cp, h, s = (self.ideal_series @ basis(temperature)).tolist()
        return cp, h, s

    def __repr__(self) -> str:
        return f"<Compound {self.id}>"
