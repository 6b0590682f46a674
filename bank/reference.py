"""The `reference` model: CoolProp's Helmholtz equation for a pure stream, and Lee-Kesler for all else."""

import threading
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .kernels import layout as L
from .kernels.jit import Array
from .record import Compound
from .stream import Stream
from .thermo import Thermo

ON_REFERENCE = 1024  # a bit of a state's FLAGS, above the kernels' own
PURE = 1 - 1e-12  # rounding in a recycle must not change the model

_KEYS = {L.ENTHALPY: "iHmolar", L.ENTROPY: "iSmolar", L.INTERNAL_ENERGY: "iUmolar", L.VOLUME: "iDmolar"}
_creating = threading.Lock()
_own = threading.local()


class Equation(NamedTuple):
    """One of CoolProp's fluids, its range, and what puts its enthalpy and entropy on the bank's datum."""

    name: str
    triple_temperature: float
    critical_temperature: float
    critical_pressure: float
    lowest_temperature: float
    highest_temperature: float
    highest_pressure: float
    enthalpy_offset: float
    entropy_offset: float


@cache
def _coolprop() -> Any:
    from CoolProp import CoolProp  # seconds, which no other model pays

    return CoolProp


def _fluid(name: str) -> Any:
    """This thread's own CoolProp state, which every call changes."""
    fluids = vars(_own)
    if name not in fluids:
        with _creating:
            fluids[name] = _coolprop().AbstractState("HEOS", name)
    fluids[name].unspecify_phase()
    return fluids[name]


def equation_of(found: Compound) -> Equation | None:
    """The compound's reference equation, if it names one that this version of CoolProp has."""
    if found.solid or not found.reference_fluid:
        return None
    return _equation(found.reference_fluid, found.enthalpy_of_formation, found.standard_entropy)


@cache
def _equation(name: str, enthalpy: float, entropy: float) -> Equation | None:
    if name not in _coolprop().FluidsList():
        return None
    fluid = _fluid(name)
    fluid.specify_phase(_coolprop().iphase_gas)
    density = 1e-12  # mol/m3: an ideal gas to the last digit
    fluid.update(_coolprop().DmolarT_INPUTS, density, L.T_STANDARD)
    standard_entropy = fluid.smolar() + fluid.gas_constant() * float(np.log(fluid.p() / L.P_STANDARD))
    return Equation(
        name,
        fluid.Ttriple(),
        fluid.T_critical(),
        fluid.p_critical(),
        fluid.Tmin(),
        fluid.Tmax(),
        fluid.pmax(),
        enthalpy - fluid.hmolar(),
        entropy - standard_entropy,
    )


def on_reference(stream: Stream) -> bool:
    """Whether a reference equation gave this state."""
    return bool(int(stream.state.item(L.FLAGS)) & ON_REFERENCE)


def sole_compound(stream: Stream) -> Compound | None:
    """The compound of a pure stream."""
    index = int(stream.composition.argmax())
    return stream.thermo.compounds[index] if stream.composition.item(index) > PURE else None


def reference_transport(found: Compound, temperature: float, volume: float) -> dict[str, float]:
    """Those of one phase's viscosity, conductivity and surface tension that CoolProp has a correlation for."""
    equation, values = equation_of(found), {}
    assert equation is not None
    for name in ("viscosity", "conductivity", "surface_tension"):
        try:
            if name == "surface_tension":
                fluid = _fluid(equation.name)
                fluid.update(_coolprop().QT_INPUTS, 0, temperature)
            else:
                fluid = _one_phase(equation, temperature, 1 / volume)
            value = float(getattr(fluid, name)())
        except ValueError:
            continue
        if 0 < value < np.inf:
            values[name] = value
    return values


def _one_phase(equation: Equation, T: float, density: float) -> Any:
    """The equation itself at T and density, with no test for a phase split."""
    fluid = _fluid(equation.name)
    fluid.specify_phase(_coolprop().iphase_gas)
    fluid.update(_coolprop().DmolarT_INPUTS, density, T)
    return fluid


def _polished(equation: Equation, T: float, density: float, knowns: dict[int, float]) -> tuple[float, float]:
    """Newton's steps on CoolProp's answer, whose last digits are too rough for a recycle to close on."""
    cp = _coolprop()
    for _ in range(8):
        fluid = _one_phase(equation, T, density)
        (f, a, b), (g, c, d) = (
            (
                value - fluid.keyed_output(key),
                fluid.first_partial_deriv(key, cp.iT, cp.iDmolar),
                fluid.first_partial_deriv(key, cp.iDmolar, cp.iT),
            )
            for key, value in knowns.items()
        )
        step_T, step_density = (f * d - b * g) / (a * d - b * c), (a * g - f * c) / (a * d - b * c)
        T, density = T + step_T, density + step_density
        if abs(step_T) < 1e-9 * T and abs(step_density) < 1e-8 * density:
            return T, density
    raise ValueError("the state does not meet its two knowns")


def _beside_saturation(equation: Equation, T: float, P: float) -> tuple[float, float]:
    """CoolProp refuses a temperature and pressure that lie within a millionth of saturation."""
    cp, fluid = _coolprop(), _fluid(equation.name)
    fluid.update(cp.QT_INPUTS, 0, T)
    if abs(P / fluid.p() - 1) > 1e-4:
        raise ValueError("outside the equation's range")
    side = fluid.saturated_liquid_keyed_output if fluid.p() < P else fluid.saturated_vapor_keyed_output
    return T, side(cp.iDmolar)


def _bisected(equation: Equation, P: float, key: int, target: float) -> tuple[float, float]:
    """T and density along an isobar, for the states near the critical point where CoolProp's own search fails."""
    cp, low, high = _coolprop(), 0.9 * equation.critical_temperature, 1.1 * equation.critical_temperature

    def excess(T: float) -> float:
        fluid = _fluid(equation.name)
        fluid.update(cp.PT_INPUTS, P, T)
        return float(fluid.keyed_output(key) - target) * (-1 if key == cp.iDmolar else 1)

    if abs(P / _fluid(equation.name).p_critical() - 1) < 1e-3:  # it fails all along the critical isobar
        if excess(high) <= 0:
            high = equation.highest_temperature
        elif excess(low) >= 0:
            low = 1.05 * equation.lowest_temperature
    if not excess(low) < 0 < excess(high):
        raise ValueError("outside the equation's range")
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (low, middle) if excess(middle) > 0 else (middle, high)
    return low, _fluid(equation.name).rhomolar()


def _phases(equation: Equation, knowns: dict[int, float]) -> tuple[float, float, list[tuple[bool, float, float]]]:
    """T, P and, for each phase, whether it is liquid, its amount and its density. Raises CoolProp's ValueError."""
    cp, fluid = _coolprop(), _fluid(equation.name)
    (first, a), (second, b) = knowns.items()
    try:
        fluid.update(*cp.generate_update_pair(first, a, second, b))
    except ValueError:
        if cp.iP not in knowns or cp.iQ in knowns:
            raise
        T, density = _beside_saturation(equation, a, b) if cp.iT in knowns else _bisected(equation, a, second, b)
    else:
        T, density = fluid.T(), fluid.rhomolar()
        if fluid.phase() == cp.iphase_twophase:
            share = min(max(fluid.Q(), 0.0), 1.0)
            vapour = (False, share, fluid.saturated_vapor_keyed_output(cp.iDmolar))
            liquid = (True, 1 - share, fluid.saturated_liquid_keyed_output(cp.iDmolar))
            return knowns.get(cp.iT, T), knowns.get(cp.iP, fluid.p()), [vapour, liquid]
    T, density = _polished(equation, T, density, knowns)
    fluid = _one_phase(equation, T, density)
    is_liquid = equation.critical_temperature > T and density > fluid.rhomolar_critical()
    return knowns.get(cp.iT, T), knowns.get(cp.iP, fluid.p()), [(is_liquid, 1.0, density)]


class ReferenceThermo(Thermo):
    """A state that no reference equation covers is Lee-Kesler's, and `validity.check_state` says so."""

    def solve_state(self, z: Array, T: float, P: float, along_T: bool, which: int, target: float) -> Array:
        index = int(z.argmax())
        equation = equation_of(self.compounds[index]) if z.item(index) > PURE else None
        if equation is not None:
            try:
                return self._reference_state(equation, z, _knowns(equation, T, P, along_T, which, target))
            except (ValueError, ZeroDivisionError):
                pass
        return super().solve_state(z, T, P, along_T, which, target)

    def _reference_state(self, equation: Equation, z: Array, knowns: dict[int, float]) -> Array:
        cp, n, (T, P, phases) = _coolprop(), len(z), _phases(equation, knowns)
        coldest, hottest = equation.lowest_temperature * (1 - 1e-9), equation.highest_temperature * (1 + 1e-9)
        if not (coldest <= T <= hottest and 0 < P <= equation.highest_pressure * (1 + 1e-9)):
            raise ValueError("outside the equation's range")
        state = np.zeros(self.state_size)
        state[L.TEMPERATURE], state[L.PRESSURE], state[L.FLAGS] = T, P, ON_REFERENCE
        state[L.COMPOSITIONS : L.COMPOSITIONS + n] = z
        for is_liquid, amount, density in phases:
            fluid = _one_phase(equation, T, density)
            h, s = fluid.hmolar() + equation.enthalpy_offset, fluid.smolar() + equation.entropy_offset
            own = (h, s, 1 / density, fluid.cpmolar())
            slopes = (fluid.isobaric_expansion_coefficient() / density, -fluid.isothermal_compressibility() / density)
            slot = L.VAPOUR if not is_liquid else L.FREE_WATER if equation.name == "Water" else L.LIQUID
            state[slot : slot + L.PHASE_SIZE] = amount, *own
            state[L.ENTHALPY : L.DV_DP + 1] += amount * np.array([*own, *slopes])
            if slot != L.FREE_WATER:
                start = L.COMPOSITIONS + n * (1 + is_liquid)
                state[start : start + n] = z
        if cp.iHmolar in knowns:  # so that energy balances close to the last digit
            state[L.ENTHALPY] = knowns[cp.iHmolar] + equation.enthalpy_offset
        if not np.isfinite(state).all():
            raise ValueError("the equation gave no number")
        return state


def _knowns(equation: Equation, T: float, P: float, along_T: bool, which: int, target: float) -> dict[int, float]:
    """The arguments of `solve_state` under CoolProp's keys, and on its datum."""
    cp = _coolprop()
    if which == L.TEMPERATURE:
        return {cp.iT: T, cp.iP: P}
    fixed = {cp.iP: P} if along_T else {cp.iT: T}
    if which == L.VAPOUR_FRACTION:
        return fixed | {cp.iQ: target}
    offset = equation.entropy_offset if which == L.ENTROPY else equation.enthalpy_offset
    return fixed | {getattr(cp, _KEYS[which]): 1 / target if which == L.VOLUME else target - offset}
