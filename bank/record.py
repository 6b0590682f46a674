"""What the bank knows of one compound."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .elements import element_entropy
from .fits import Fit
from .heat_capacity import basis, integrated_series
from .kernels.jit import Array
from .kernels.layout import T_STANDARD, R

ESTIMATE = "estimate"  # a source that starts with this word is a method, not a measurement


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
    smiles: str | None = None
    dipole_moment: float | None = None  # C m
    liquid_density: float | None = None  # kg/m3, at the temperature below
    liquid_density_temperature: float | None = None
    fits: Mapping[str, tuple[Fit, ...]] = field(default_factory=dict)  # by a property of pure.py, the best first
    dense_fluid: Mapping[str, Any] | None = None  # a stored fit of the compressed liquid
    reference_fluid: str | None = None  # its name in CoolProp
    groups: tuple[str, ...] = ()  # such as "refrigerant" and "coal-liquid"
    note: str = ""
    doubts: tuple[str, ...] = ()  # about its data: any state that holds the compound repeats them as warnings
    sources: Mapping[str, str] = field(default_factory=dict)  # by field

    @property
    def critical_compressibility(self) -> float:
        return self.critical_pressure * self.critical_volume / (R * self.critical_temperature)

    @property
    def gibbs_energy_of_formation(self) -> float:
        """Worked out from the enthalpy and the entropy, so that the three always agree."""
        return self.enthalpy_of_formation - T_STANDARD * (self.standard_entropy - element_entropy(self.atoms))

    def is_estimated(self, name: str) -> bool:
        """Whether the field of this name holds an estimate."""
        return self.sources.get(name, "").startswith(ESTIMATE)

    @cached_property
    def ideal_series(self) -> Array:
        return integrated_series(self.cp_series, self.enthalpy_of_formation, self.standard_entropy)

    def ideal_gas(self, temperature: float) -> tuple[float, float, float]:
        """cp, h and s of the ideal gas (or the solid) at 1 bar."""
        cp, h, s = (self.ideal_series @ basis(temperature)).tolist()
        return cp, h, s

    def __repr__(self) -> str:
        return f"<Compound {self.id}>"
