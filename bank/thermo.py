"""A set of compounds under one property model: the interface through which every state is made."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from .errors import ZirconiaError, known_word
from .kernels import layout as L
from .kernels.jit import Array
from .kernels.mixtures import ideal_parts, phase
from .kernels.search import flash
from .kernels.split import flash_tp
from .models import MODELS, Binaries, compound_table
from .record import Compound
from .stream import NO_FLOW, Stream, check_conditions

MAX_COMPOUNDS = 200

# Results list these first, in this order; the rest follow by molar mass.
_FIRST = ("H2", "H2O", "CO", "CO2", "CH4", "C2H6", "C3H8", "N2", "O2", "Ar")


class Thermo:
    """Get one from `thermo_for`. It is immutable, so threads may share it."""

    def __init__(self, compounds: Sequence[Compound], model: str, binaries: Binaries) -> None:
        self.compounds, self.model, self.binaries = tuple(compounds), model, binaries
        self.ids = tuple(found.id for found in compounds)
        self.index = {name: i for i, name in enumerate(self.ids)}
        self.molar_masses = np.array([found.molar_mass for found in compounds])
        self.formation_enthalpies = np.array([found.enthalpy_of_formation for found in compounds])
        self.solids = np.array([found.solid for found in compounds], dtype=bool)
        self.elements = tuple(sorted({element for found in compounds for element in found.atoms}))
        self.atoms = np.array([[found.atoms.get(e, 0) for e in self.elements] for found in compounds], dtype=float)
        self.table = compound_table(compounds, model, binaries)
        self.state_size = L.COMPOSITIONS + 3 * len(compounds)

    def vector(self, amounts: Mapping[str, float]) -> Array:
        """An array in this set's order, from amounts by id."""
        vector = np.zeros(len(self.ids))
        for name, amount in amounts.items():
            vector[self.index[name]] = amount
        return vector

    def atoms_of(self, element: str) -> Array:
        """How many atoms of `element` each compound has."""
        return self.atoms[:, self.elements.index(element)] if element in self.elements else np.zeros(len(self.ids))

    def ideal_gas(self, temperature: float) -> Array:
        """A row of cp, h and s for each compound, as an ideal gas at 1 bar."""
        return ideal_parts(self.table, float(temperature))

    def ln_fugacity_coefficients(self, temperature: float, pressure: float, x: Array, liquid: bool = False) -> Array:
        ln_phi = np.empty(len(self.ids))
        phase(self.table, float(temperature), float(pressure), np.array(x, dtype=float), liquid, ln_phi)
        return ln_phi

    def compressibility(self, temperature: float, pressure: float, y: Array) -> float:
        """Z of a gas of composition y, with no test for a phase split."""
        ln_phi = np.empty(len(self.ids))
        return phase(self.table, float(temperature), float(pressure), np.array(y, dtype=float), False, ln_phi)[0][1]

    def empty(self, temperature: float = L.T_STANDARD, pressure: float = 101325.0) -> Stream:
        state = np.zeros(self.state_size)
        state[L.TEMPERATURE], state[L.PRESSURE] = temperature, pressure
        return Stream(self, np.zeros(len(self.ids)), 0.0, state)

    def flash(
        self,
        flows: Array,
        *,
        temperature: float | None = None,
        pressure: float | None = None,
        enthalpy: float | None = None,
        entropy: float | None = None,
        vapour_fraction: float | None = None,
        volume: float | None = None,
        internal_energy: float | None = None,
        guess: float = L.T_STANDARD,
    ) -> Stream:
        """The stream at two knowns: pressure with any other, or temperature with s, v or vapour fraction.

        `guess` is a temperature to start from. Nothing is said here of ice or a method's range: a solver may
        pass through such states, and `validity.check_state` judges the one that it ends on.
        """
        which, target = L.TEMPERATURE, 0.0
        if enthalpy is not None:
            which, target = L.ENTHALPY, enthalpy
        elif entropy is not None:
            which, target = L.ENTROPY, entropy
        elif vapour_fraction is not None:
            which, target = L.VAPOUR_FRACTION, vapour_fraction
        elif volume is not None:
            which, target = L.VOLUME, volume
        elif internal_energy is not None:
            which, target = L.INTERNAL_ENERGY, internal_energy
        T, P = guess if temperature is None else temperature, L.P_STANDARD if pressure is None else pressure
        check_conditions(T, P)
        total = sum(flows.tolist())
        if total <= NO_FLOW:
            return self.empty(T, P)
        state = self.solve_state(flows / total, float(T), float(P), temperature is None, which, float(target))
        return Stream(self, flows, total, state)

    def solve_state(self, z: Array, T: float, P: float, along_T: bool, which: int, target: float) -> Array:
        """What a model outside the kernels overrides. See `kernels.search.flash` and `kernels.layout`."""
        state = np.empty(self.state_size)
        if which == L.TEMPERATURE:
            flash_tp(self.table, z, T, P, state)
            status = L.FOUND if math.isfinite(state.item(L.ENTHALPY)) else L.FAILED
        else:
            status = flash(self.table, z, T, P, along_T, which, target, state)
        if status == L.FOUND:
            return state
        place = f"{P / 1e5:.5g} bar" if along_T else f"{T:.5g} K"
        if status == L.NO_SATURATION:
            raise ZirconiaError(
                f"the fluid does not have a vapour fraction of {target:g} at {place}. "
                "It may be above its critical point, or hold a gas that does not condense."
            )
        if status == L.FAILED:
            raise ZirconiaError(f"the {self.model} model found no state at {place}.")
        limits = (f"{L.T_MIN:g} K", f"{L.T_MAX:g} K") if along_T else (f"{L.P_MIN:g} Pa", f"{L.P_MAX:g} Pa")
        side = f"below {limits[0]}" if status == L.TOO_LOW else f"above {limits[1]}"
        raise ZirconiaError(f"at {place} the fluid would be {side}.")


def joined(streams: Iterable[Stream]) -> tuple[Array, float, float, float]:
    """The summed flows and enthalpy flow, a mean temperature, and the pressure at which the streams join."""
    given = list(streams)
    first, *others = [stream for stream in given if stream.molar_flow] or given[:1]
    flows, enthalpy_flow, total = first.flows, first.enthalpy_flow, first.molar_flow
    temperature, pressure = first.temperature, first.pressure
    for stream in others:
        flows = flows + stream.flows
        enthalpy_flow += stream.enthalpy_flow
        total += stream.molar_flow
        temperature += (stream.temperature - temperature) * stream.molar_flow / total
        pressure = min(pressure, stream.pressure)
    return flows, enthalpy_flow, temperature, pressure


def thermo_for(compounds: Iterable[Compound], model: str = "lee-kesler", binaries: Binaries | None = None) -> Thermo:
    """The `Thermo` of these compounds, whatever their order."""

    def rank(found: Compound) -> tuple[int, float, str]:
        return _FIRST.index(found.id) if found.id in _FIRST else len(_FIRST), found.molar_mass, found.id

    ordered = tuple(sorted(set(compounds), key=rank))
    if len(ordered) > MAX_COMPOUNDS:
        raise ZirconiaError(f"at most {MAX_COMPOUNDS} compounds can be used together, not {len(ordered)}.")
    return _cached(ordered, known_word("property model", model, MODELS), frozenset((binaries or {}).items()))


@lru_cache(maxsize=64)
def _cached(compounds: tuple[Compound, ...], model: str, binaries: frozenset[tuple[frozenset[str], float]]) -> Thermo:
    if model == "reference":
        from .reference import ReferenceThermo  # which imports this module

        return ReferenceThermo(compounds, model, dict(binaries))
    return Thermo(compounds, model, dict(binaries))
