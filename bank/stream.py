"""A stream: an immutable flow of a mixture in phase equilibrium."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .errors import ZirconiaError
from .kernels import layout as L
from .kernels.jit import Array

if TYPE_CHECKING:
    from .thermo import Thermo

NO_FLOW = 1e-100  # mol/s
_SLOTS = {"vapour": L.VAPOUR, "liquid": L.LIQUID, "water": L.FREE_WATER}


def check_conditions(temperature: float, pressure: float) -> None:
    if not L.T_MIN <= temperature <= L.T_MAX:
        raise ZirconiaError(f"a temperature of {temperature:.5g} K is outside {L.T_MIN:g} to {L.T_MAX:g} K.")
    if not L.P_MIN <= pressure <= L.P_MAX:
        raise ZirconiaError(f"a pressure of {pressure:.5g} Pa is outside {L.P_MIN:g} to {L.P_MAX:g} Pa.")


class Phase(NamedTuple):
    """One phase of a stream. `fraction` is its share of the stream's moles; the rest is per mole of it."""

    name: str  # vapour, liquid or water
    fraction: float
    enthalpy: float
    entropy: float
    volume: float
    cp: float
    composition: Array
    molar_mass: float

    @property
    def density(self) -> float:
        return self.molar_mass / self.volume


class Stream:
    """All in SI, per mole. Arrays follow the order of `thermo.compounds`. Made by `Thermo.flash`."""

    __slots__ = ("enthalpy", "enthalpy_flow", "flows", "molar_flow", "pressure", "state", "temperature", "thermo")

    def __init__(self, thermo: Thermo, flows: Array, molar_flow: float, state: Array) -> None:
        self.thermo, self.flows, self.molar_flow, self.state = thermo, flows, molar_flow, state
        self.temperature: float = state.item(L.TEMPERATURE)
        self.pressure: float = state.item(L.PRESSURE)
        self.enthalpy: float = state.item(L.ENTHALPY)
        self.enthalpy_flow = molar_flow * self.enthalpy

    @property
    def is_empty(self) -> bool:
        return self.molar_flow == 0

    @property
    def composition(self) -> Array:
        return self.state[L.COMPOSITIONS : L.COMPOSITIONS + len(self.flows)]

    @property
    def entropy(self) -> float:
        return self.state.item(L.ENTROPY)

    @property
    def volume(self) -> float:
        return self.state.item(L.VOLUME)

    @property
    def cp(self) -> float:
        """With the phases' amounts held fixed, as are `dv_dT` and `dv_dP`."""
        return self.state.item(L.CP)

    @property
    def dv_dT(self) -> float:
        return self.state.item(L.DV_DT)

    @property
    def dv_dP(self) -> float:
        return self.state.item(L.DV_DP)

    @property
    def vapour_fraction(self) -> float:
        """Moles of vapour over moles of fluid."""
        vapour, liquid = self.state.item(L.VAPOUR), self.state.item(L.LIQUID) + self.state.item(L.FREE_WATER)
        return vapour / (vapour + liquid) if liquid else 1.0

    @property
    def molar_mass(self) -> float:
        return float(self.composition @ self.thermo.molar_masses)

    @property
    def density(self) -> float:
        return self.molar_mass / self.volume if self.volume else 0.0

    @property
    def mass_flow(self) -> float:
        return float(self.flows @ self.thermo.molar_masses)

    @property
    def volume_flow(self) -> float:
        return self.molar_flow * self.volume

    @property
    def entropy_flow(self) -> float:
        return self.molar_flow * self.entropy

    @property
    def phases(self) -> list[Phase]:
        """The fluid phases present, and at a bubble or dew point the one about to form, with fraction 0."""
        n, found = len(self.flows), []
        for number, (name, slot) in enumerate(_SLOTS.items(), start=1):
            fraction, h, s, v, cp = self.state[slot : slot + L.PHASE_SIZE].tolist()
            if v > 0:
                start = L.COMPOSITIONS + number * n
                x = self.thermo.vector({"H2O": 1.0}) if name == "water" else self.state[start : start + n]
                found.append(Phase(name, fraction, h, s, v, cp, x, float(x @ self.thermo.molar_masses)))
        return found

    def flow_of(self, compound_id: str) -> float:
        index = self.thermo.index.get(compound_id)
        return 0.0 if index is None else self.flows.item(index)

    def scaled(self, factor: float) -> Stream:
        return Stream(self.thermo, self.flows * factor, self.molar_flow * factor, self.state)

    def at(
        self,
        *,
        pressure: float | None = None,
        temperature: float | None = None,
        enthalpy: float | None = None,
        entropy: float | None = None,
        vapour_fraction: float | None = None,
    ) -> Stream:
        """The same flows with one of the last four given, at `pressure` or else the present one."""
        pressure = self.pressure if pressure is None else pressure
        if temperature is not None:
            return self._moved(temperature, pressure, L.TEMPERATURE, 0.0)
        for which, target in ((L.ENTHALPY, enthalpy), (L.ENTROPY, entropy), (L.VAPOUR_FRACTION, vapour_fraction)):
            if target is not None:
                return self._moved(self.temperature, pressure, which, target)
        return self._moved(self.temperature, pressure, L.TEMPERATURE, 0.0)

    def heated(self, duty: float, pressure: float | None = None) -> Stream:
        """This stream after it takes up `duty` watts. An empty stream takes up nothing."""
        pressure = self.pressure if pressure is None else pressure
        if duty == 0 and pressure == self.pressure:
            return self
        gain, guess = duty / self.molar_flow if self.molar_flow else 0.0, self.temperature
        if self.state.item(L.VAPOUR) == 1 and 400 < (as_gas := guess + gain / self.state.item(L.CP)) < 3000:
            guess = as_gas
        return self._moved(guess, pressure, L.ENTHALPY, self.enthalpy + gain)

    def _moved(self, T: float, P: float, which: int, target: float) -> Stream:
        thermo = self.thermo
        check_conditions(T, P)
        if self.molar_flow <= NO_FLOW:
            return thermo.empty(T, P)
        z = self.state[L.COMPOSITIONS : L.COMPOSITIONS + len(self.flows)]
        state = thermo.solve_state(z, float(T), float(P), True, which, float(target))
        return Stream(thermo, self.flows, self.molar_flow, state)

    def separated(self) -> tuple[Stream, Stream]:
        """The vapour, and all the rest."""
        n, state, share = len(self.flows), self.state, self.state.item(L.VAPOUR)
        nothing = self.thermo.empty(self.temperature, self.pressure)
        if share == 0 or self.is_empty:
            return nothing, self
        y = state[L.COMPOSITIONS + n : L.COMPOSITIONS + 2 * n]
        rest = np.where(self.thermo.solids, self.composition, 0.0)
        for phase in self.phases[1:]:
            rest += phase.fraction * phase.composition
        if not rest.any():
            return self, nothing
        # Each part is saturated, so flashing it at T and P could land on either side: its enthalpy cannot.
        h_vapour = state.item(L.VAPOUR + 1)
        h_rest = sum(phase.fraction * phase.enthalpy for phase in self.phases[1:])
        if self.composition[self.thermo.solids].any():
            h_rest = self.enthalpy - share * h_vapour
        vapour, liquid = (
            self.thermo.flash(self.molar_flow * z, pressure=self.pressure, enthalpy=h, guess=self.temperature)
            for z, h in ((share * y, h_vapour), (rest, h_rest / float(rest.sum())))
        )
        return vapour, liquid

    def to_dict(self) -> dict[str, Any]:
        names = (
            "temperature",
            "pressure",
            "molar_flow",
            "mass_flow",
            "vapour_fraction",
            "enthalpy",
            "entropy",
        )
        flows = dict(zip(self.thermo.ids, self.flows.tolist(), strict=True))
        return {**{name: getattr(self, name) for name in (*names, "density")}, "flows": flows}

    def __repr__(self) -> str:
        return f"<Stream {self.molar_flow:.6g} mol/s at {self.temperature:.2f} K and {self.pressure:.6g} Pa>"
