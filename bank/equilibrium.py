"""Chemical equilibrium at a given temperature or enthalpy, with real-gas fugacities and graphite."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .catalogue import compound
from .errors import ZirconiaError
from .kernels import layout as L
from .kernels.gibbs import T_COLDEST, equilibrate
from .kernels.jit import Array
from .stream import NO_FLOW, Stream, check_conditions
from .thermo import Thermo

GRAPHITE = "C(s)"
USUAL_PRODUCTS = ("H2", "H2O", "CO", "CO2", "CH4", "O2")

_NOTHING = np.zeros(0)
_MOST_TURNS = 500


class Equilibrium(NamedTuple):
    stream: Stream
    potentials: Array  # of the elements, over RT, in the order of `thermo.elements`; NaN where absent
    temperature: float  # at which the reactions are at equilibrium

    @property
    def carbon_activity(self) -> float:
        """Above 1, graphite can form. It is capped at 1e6: without hydrogen or CO2 it has no bound."""
        elements = self.stream.thermo.elements
        potential = self.potentials.item(elements.index("C")) if "C" in elements else math.nan
        if math.isnan(potential):
            return 0.0
        graphite, T = compound(GRAPHITE), self.temperature
        _, h, s = graphite.ideal_gas(T)
        g = h - T * s + graphite.critical_volume * (self.stream.pressure - L.P_STANDARD)
        return min(math.exp(min(potential - g / (L.R * T), 20.0)), 1e6)


@lru_cache(maxsize=256)
def _allowed(thermo: Thermo, products: tuple[str, ...]) -> Array:
    return thermo.vector({name: 1.0 for name in products if name in thermo.index})


@lru_cache(maxsize=64)
def _atoms(thermo: Thermo, inerts: tuple[str, ...]) -> Array:
    """An inert is made of an element of its own, so it dilutes the gas but can neither form nor react."""
    own = np.eye(len(thermo.ids))[:, [i for i, name in enumerate(thermo.ids) if name in inerts]]
    return np.ascontiguousarray(np.hstack([thermo.atoms * (1 - own.sum(axis=1, keepdims=True)), own]))


def equilibrium(
    thermo: Thermo,
    flows: Array,
    pressure: float,
    *,
    temperature: float | None = None,
    enthalpy_flow: float | None = None,
    products: Iterable[str] = USUAL_PRODUCTS,
    inerts: tuple[str, ...] = (),
    approach: float = 0.0,
    guess: float = 1000.0,
    start: Stream | None = None,
    bystander: tuple[Array, float] | None = None,
) -> Equilibrium:
    """Minimise the Gibbs energy at `temperature`, or with the total `enthalpy_flow`.

    The candidates are the feed's compounds and those of `products` that `thermo` holds; list `GRAPHITE` to
    let it form. The composition is that of equilibrium `approach` kelvin below the outlet. Reactions are among
    gases: what condenses from the products does so afterwards. `with_liquids` goes on from there.

    `inerts` are the ids of gases that pass through unchanged.

    `start` is an earlier answer to begin from, in place of the temperature `guess`. `bystander` is the flows and
    pressure of a stream that leaves at the same temperature without reacting, and counts in `enthalpy_flow`.
    """
    begin = start.composition if start and start.thermo is thermo else _NOTHING
    guess = start.temperature if start else guess
    T = float(max(guess, T_COLDEST) if temperature is None else temperature)
    check_conditions(T, pressure)
    atoms = _atoms(thermo, inerts) if inerts else thermo.atoms
    total, potentials = sum(flows.tolist()), np.empty(atoms.shape[1])
    if total <= NO_FLOW:
        potentials.fill(math.nan)
        return Equilibrium(thermo.empty(T, pressure), potentials, T)
    enthalpy = math.nan if enthalpy_flow is None else enthalpy_flow / total
    state, allowed = np.empty(thermo.state_size), _allowed(thermo, tuple(products))
    beside, its_P = (bystander[0] / total, float(bystander[1])) if bystander else (_NOTHING, 0.0)
    given = thermo.table, atoms, flows / total, allowed, T, float(pressure), enthalpy, float(approach), beside, its_P
    status, amount = equilibrate(*given, begin, state, potentials)
    if status == L.FAILED and start:
        status, amount = equilibrate(*given, _NOTHING, state, potentials)
    if status == L.FAILED:
        raise ZirconiaError(f"no chemical equilibrium was found near {T:.5g} K and {pressure / 1e5:.5g} bar.")
    if status != L.FOUND:
        side = f"below {T_COLDEST:g} K" if status == L.TOO_LOW else f"above {L.T_MAX:g} K"
        raise ZirconiaError(f"with this heat the products would be {side}. Check the duty and the flows.")
    total *= amount
    stream = Stream(thermo, state[L.COMPOSITIONS : L.COMPOSITIONS + len(flows)] * total, total, state)
    return Equilibrium(stream, potentials, max(stream.temperature - approach, T_COLDEST))


def with_liquids(found: Equilibrium, react: Callable[[Array, float], Equilibrium], adiabatic: bool) -> Equilibrium:
    """Bring products that hold liquid to their true equilibrium, at the same temperature or else enthalpy.

    The vapour reacts, with any graphite, and then the phases settle, in turns. Neither can raise the Gibbs energy.
    `react` gives the equilibrium of some flows at a temperature.
    """
    stream = first = found.stream
    thermo, last_change = stream.thermo, 0.0
    for _ in range(_MOST_TURNS):
        if not 0 < stream.vapour_fraction < 1:
            break
        vapour, *liquids = (stream.molar_flow * phase.fraction * phase.composition for phase in stream.phases)
        found = react(vapour + stream.flows * thermo.solids, stream.temperature)
        flows = found.stream.flows + sum(liquids)
        change = float(np.abs(flows - stream.flows).sum()) / stream.molar_flow
        held = {"enthalpy": first.enthalpy_flow / flows.sum()} if adiabatic else {"temperature": first.temperature}
        stream = thermo.flash(flows, pressure=first.pressure, guess=stream.temperature, **held)
        if change < 1e-12 or last_change <= change < 1e-9:  # the second: rounding has the last word
            break
        last_change = change
    else:
        raise ZirconiaError(f"no equilibrium of the gas with its liquid was found near {stream.temperature:.5g} K.")
    return found._replace(stream=stream)
