"""The stack as slices along the flow, each with its own temperature, current density and gases.

Gases are ideal within the channel. What the property model adds to the outlets' enthalpy is charged to the
slices that they leave from, so the energy balance closes exactly.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...bank.display import Column, Plot, Series
from ...bank.kernels.jit import Array
from ...bank.kernels.layout import P_STANDARD, R
from ...bank.thermo import Thermo
from ..parameters import Parameter, when_is
from . import cell_kernels as K
from .cell import Cell
from .cell_kernels import FARADAY
from .lumped import (
    HOT_START,
    LIT,
    LOSSES,
    lumped,
    lumped_point,
    polarisation_plot,
    refuse_above_nernst,
    refuse_overload,
)
from .reaction import destroys_entropy
from .roots import falling_root
from .stack import NEARLY_ALL, TEMPERATURES, USUAL_TEMPERATURE, Operation, Point, Stack

_GASES = ("H2", "H2O", "CO", "CO2", "CH4")  # in the order of the kernel's columns
_FIRST_GAS = {"N": "N2", "S": "hydrogen sulfide"}  # what these elements of a fuel become at the inlet
_IDEAL_GAS_SLACK = 1e-5  # a real gas at equilibrium is not quite at the channel's
_NUDGE = 1e-4  # K, for the Jacobian


def _parameter(name: str, kind: str, description: str, default: object, minimum: float, maximum: float) -> Parameter:
    return Parameter(
        name,
        kind,
        description,
        default=default,
        optional=default is None,
        minimum=minimum,
        maximum=maximum,
        when=when_is("model", "channel"),
        group="Channel",
    )


CHANNEL_PARAMETERS = (
    Parameter(
        "arrangement",
        "choice",
        "Whether the air flows with the fuel or against it.",
        default="co-flow",
        choices=("co-flow", "counter-flow"),
        when=when_is("model", "channel"),
    ),
    _parameter("slices", "integer", "Number of slices along the flow.", 40, 4, 200),
    _parameter("cell_length", "length", "Along the flow. Blank takes a square cell.", None, 1e-5, 1e4),
    _parameter("solid_thickness", "thickness", "Of a cell and its interconnect, which conduct heat.", "1 mm", 0, 0.1),
    _parameter("solid_conductivity", "conductivity", "Thermal, along the flow.", 25, 0, 1e6),
    _parameter("reforming_factor", "number", "k in the reforming rate, in mol/(s m2 bar).", 4274, 0, 1e30),
    _parameter("reforming_activation_energy", "molar_energy", "Ea in the reforming rate.", "82 kJ/mol", 0, 5e5),
)


@lru_cache(maxsize=64)
def _inert_shares(thermo: Thermo) -> Array:
    """A row for each compound: what a mole of it leaves that takes no part in the channel's reactions."""
    shares = np.zeros((len(thermo.ids), len(thermo.ids)))
    for i, found in enumerate(thermo.compounds):
        if not set(found.atoms) <= {"C", "H", "O", *_FIRST_GAS}:
            shares[i, i] = 1.0
            continue
        for element in _FIRST_GAS.keys() & found.atoms.keys():
            k = thermo.index[_FIRST_GAS[element]]
            shares[i, k] = found.atoms[element] / thermo.compounds[k].atoms[element]
    return shares


@dataclass(frozen=True)
class _Slices:
    """What depends on the slices' temperatures alone, a row for each. `enthalpies` are by compound."""

    T: Array
    cells: Array
    chemistry: Array
    enthalpies: Array


@dataclass(frozen=True)
class _State:
    """`control` is the unknown of the march: the voltage or, where that is given, the O2 carried over the most."""

    slices: _Slices
    control: float
    miss: float  # falls as `control` rises
    voltage: float
    table: Array  # see `cell_kernels.march`

    @property
    def oxygen(self) -> float:
        return self.table.item(-1, K.CARRIED)


class Channel:
    def __init__(self, stack: Stack) -> None:
        values, thermo = stack.values, stack.thermo
        self.stack, self.cell, self.count = stack, Cell.of(values), values["slices"]
        self.counter = values["arrangement"] == "counter-flow"
        self.length = values.get("cell_length", math.sqrt(values["cell_area"]))
        self.most = min(stack.demand, stack.supply)
        self.wanted = None if "cell_voltage" in values else stack.oxygen_wanted()
        self.gases = [thermo.index[name] for name in _GASES]
        self.inert = stack.fuel.flows @ _inert_shares(thermo)
        C, H, oxygen = (float((stack.fuel.flows - self.inert) @ thermo.atoms_of(element)) for element in "CHO")
        methane = min(stack.fuel.flow_of("CH4"), stack.demand / 2)  # O2 in the feed burns some at once
        self.fuel = np.array([C, H / 2, oxygen, self.inert.sum(), methane])
        # The atoms must fit into the five gases.
        self.reformable = min(H, oxygen) >= 0 and C - oxygen <= H / 4 * (1 + 1e-12)
        self.capacity = float((stack.fuel.flows + stack.air.flows) @ thermo.ideal_gas(USUAL_TEMPERATURE)[:, 0])

    @property
    def conductance(self) -> float:
        """Between neighbours, less the spreading that mixing within a slice already causes."""
        values = self.stack.values
        solid = values["solid_conductivity"] * values["solid_thickness"] * self.stack.area * self.count / self.length**2
        return self.capacity / math.expm1(self.capacity / solid) if solid > self.capacity / 500 else 0.0

    def slices(self, T: Array) -> _Slices:
        stack, values = self.stack, self.stack.values
        ideal = np.array([stack.thermo.ideal_gas(temperature) for temperature in T.tolist()])
        g = ideal[:, :, 1] / (R * T[:, None]) - ideal[:, :, 2] / R
        H2, H2O, CO, CO2, CH4 = g[:, self.gases].T
        bar, oxygen = stack.anode_pressure / P_STANDARD, g[:, stack.O2] + math.log(stack.cathode_pressure / P_STANDARD)
        chemistry = np.column_stack(
            [
                R * T / (2 * FARADAY) * (H2 + oxygen / 2 - H2O),
                np.exp(CO + H2O - CO2 - H2),
                np.exp(CH4 + H2O - CO - 3 * H2) / bar**2,
                values["reforming_factor"] * np.exp(-values["reforming_activation_energy"] / (R * T)) * bar,
            ]
        )
        cells = self.cell.coefficients(T, stack.anode_pressure, stack.cathode_pressure)
        return _Slices(T, cells, chemistry, ideal[:, :, 1])

    def march(self, slices: _Slices, control: float, wanted: float | None) -> _State:
        stack, table = self.stack, np.empty((self.count, 10))
        voltage, oxygen = (stack.values["cell_voltage"], control * self.most) if wanted is None else (control, wanted)
        others = stack.air.molar_flow - stack.supply
        air = np.array([stack.supply - oxygen, others, 1.0] if self.counter else [stack.supply, others, -1.0])
        carried = K.march(slices.cells, slices.chemistry, self.fuel, air, stack.area / self.count, voltage, table)
        return _State(slices, control, (carried - oxygen) / self.most, voltage, table)

    def closed(self, slices: _Slices, wanted: float | None, start: tuple[float, float]) -> tuple[_State, float]:
        """The march that carries `wanted`, or else runs at the given voltage; and how steeply its miss falls."""

        def miss(control: float) -> tuple[float, _State]:
            state = self.march(slices, control, wanted)
            return state.miss, state

        bounds = (-1.0, NEARLY_ALL) if wanted is None else (0.0, 2.0)
        state, _, (_, steepness) = falling_root(miss, start, bounds, 1e-13, 0.3)
        return state, steepness

    def point(self, state: _State) -> Point:
        stack, T, flows = self.stack, state.slices.T, self.inert.copy()
        flows[self.gases] = state.table[-1, :5]
        anode = stack.thermo.flash(flows, temperature=T.item(-1), pressure=stack.anode_pressure)
        cathode = stack.cathode_gas(min(state.oxygen, stack.supply), T.item(0 if self.counter else -1))
        return Point(state.oxygen, state.voltage, float(T.mean()) if np.ptp(T) else T.item(0), anode, cathode)

    def surplus(self, state: _State) -> Array:
        """The heat left over in each slice, over the gases' heat capacity: kelvins."""
        stack, table, h, point = self.stack, state.table, state.slices.enthalpies, self.point(state)
        carried = np.append(0.0, table[:, K.CARRIED])
        # The enthalpy that each gas takes across each face, in the direction of the fuel.
        fuel = np.append(stack.fuel.enthalpy_flow, (table[:, :5] * h[:, self.gases]).sum(axis=1) + h @ self.inert)
        fuel[-1] = point.anode.enthalpy_flow
        if self.counter:
            air = -np.append(
                h @ stack.air.flows - (carried[-1] - carried[:-1]) * h[:, stack.O2], stack.air.enthalpy_flow
            )
            air[0] = -point.cathode.enthalpy_flow
        else:
            air = np.append(stack.air.enthalpy_flow, h @ stack.air.flows - carried[1:] * h[:, stack.O2])
            air[-1] = point.cathode.enthalpy_flow
        heat = -np.diff(fuel + air + 4 * FARADAY * state.voltage * carried) - stack.values["heat_loss"] / self.count
        conducted = self.conductance * np.diff(state.slices.T)
        heat[:-1] += conducted
        heat[1:] -= conducted
        return np.asarray(heat / self.capacity)

    def jacobian(self, state: _State, surplus: Array) -> Array:
        """Of the surplus by the temperatures, with the march kept closed."""
        base, warm = state.slices, self.slices(state.slices.T + _NUDGE)
        columns, misses = [], []
        for k in range(self.count):
            parts = [part.copy() for part in vars(base).values()]
            for part, changed in zip(parts, vars(warm).values(), strict=True):
                part[k] = changed[k]
            moved = self.march(_Slices(*parts), state.control, self.wanted)
            columns.append(self.surplus(moved) - surplus)
            misses.append(moved.miss - state.miss)
        jacobian, moved = np.array(columns).T, self.march(base, state.control - 1e-7, self.wanted)
        if abs(state.miss) < 1e-9 and moved.miss > state.miss:
            jacobian -= np.outer(self.surplus(moved) - surplus, misses) / (moved.miss - state.miss)
        return jacobian / _NUDGE

    def balanced(self, T: Array, start: tuple[float, float], jacobian: Array | None) -> _State | None:
        """Newton's method with Broyden's updates, damped like a warm-up in time so that it ends on a stable state."""
        state, steepness = self.closed(self.slices(T), self.wanted, start)
        surplus, reach, last_step = self.surplus(state), 100.0, np.zeros(self.count)
        for _ in range(120):
            fresh = jacobian is None
            jacobian = self.jacobian(state, surplus) if jacobian is None else jacobian
            inertia = min(np.abs(surplus).max(), np.abs(np.cumsum(surplus)).max()) / reach
            step = np.linalg.solve((inertia + 1e-12) * np.eye(self.count) - jacobian, surplus)
            longest = float(np.abs(step).max())
            if not math.isfinite(longest):
                return None
            if longest < 3e-9 or (fresh and longest < 1e-6):
                self.stack.case.memory["channel"] = T, (state.control, steepness), jacobian
                return state
            step = np.clip(T + step * min(1.0, reach / longest), *TEMPERATURES) - T
            if not np.abs(step).max() > 1e-3 * min(longest, reach):
                return None
            reversed_ = longest > 0.1 * reach and step @ last_step < -0.5 * (last_step @ last_step)
            T, last_step, reach = T + step, step, reach / 2 if reversed_ else min(1.2 * reach, 100.0)
            state, steepness = self.closed(self.slices(T), self.wanted, (state.control, steepness))
            before, surplus = surplus, self.surplus(state)
            unforeseen = surplus - before - jacobian @ step
            if np.linalg.norm(unforeseen) > 0.4 * np.linalg.norm(before) and (longest > 1e-6 or not fresh):
                jacobian = None
            else:
                jacobian = jacobian + np.outer(unforeseen, step / (step @ step))
        return None

    def solve(self) -> _State | None:
        values, memory = self.stack.values, self.stack.case.memory
        state: _State | None
        T, start, jacobian = memory.pop("channel", (np.empty(0), (0.75, 2.0), None))
        if "temperature" in values:
            slices = self.slices(np.full(self.count, values["temperature"]))
            state, steepness = self.closed(slices, self.wanted, start)
            memory["channel"] = slices.T, (state.control, steepness), None
            return state
        warm = self.balanced(T, start, jacobian) if len(T) == self.count else None
        if warm and (self.wanted is not None or warm.oxygen > LIT * self.most):  # or else it may have gone out
            return warm
        guess = lumped_point(self.stack.trial(memory), self.cell)
        control = guess.oxygen / self.most if self.wanted is None else guess.voltage
        state = self.balanced(np.full(self.count, guess.temperature), (control, 2.0), None)
        if self.wanted is None and not (state and state.oxygen > LIT * self.most):
            # A hot spot can keep a channel lit where one temperature for the whole stack could not.
            state = self.balanced(np.full(self.count, HOT_START), (0.75, 2.0), None) or state
        return state


def _nernst(state: _State, k: int | slice, xH2: Array, xH2O: Array, xO2: Array | float) -> Array:
    quotient = np.maximum(xH2 * np.sqrt(xO2), 1e-300) / np.maximum(xH2O, 1e-100)
    return np.asarray(state.slices.chemistry[k, 0] + state.slices.cells[k, 0] * np.log(quotient))


def _local_nernst(state: _State) -> Array:
    return _nernst(state, slice(None), *state.table[:, K.X_H2 :].T)


def _results(model: Channel, state: _State) -> dict[str, float | None]:
    T, j, c = state.slices.T, state.table[:, K.CURRENT_DENSITY], state.slices.cells
    width, results = model.length / model.count, dict[str, float | None]()
    if j.sum() > 1e-3 * np.abs(j).sum():
        parts = [c[:, 1] * j, *(2 * c[:, 0] * np.arcsinh(j / (2 * c[:, k])) for k in (2, 3))]
        parts.append(_local_nernst(state) - state.voltage - sum(parts))
        results |= {name: float(part @ j / j.sum()) for name, part in zip(LOSSES, parts, strict=True)}
    return results | {
        "hot_spot_temperature": float(T.max()),
        "hot_spot_position": (int(T.argmax()) + 0.5) * width if np.ptp(T) else None,
        "lowest_temperature": float(T.min()),
        "steepest_gradient": float(np.abs(np.diff(T)).max()) / width,
        "peak_current_density": float(j.max()),
    }


def _profiles(model: Channel, state: _State) -> list[Plot]:
    stack, table, T = model.stack, state.table, state.slices.T
    faces, along = np.linspace(0, model.length, model.count + 1), Column("Distance from the fuel inlet", "length")
    middles, hottest = ((faces[:-1] + faces[1:]) / 2).tolist(), int(T.argmax())
    fractions = table[:, :5] / (table[:, :5].sum(axis=1, keepdims=True) + model.inert.sum())
    fractions = np.vstack([stack.fuel.composition[model.gases], fractions])
    gases = [Series(name, faces.tolist(), x.tolist()) for name, x in zip(_GASES, fractions.T, strict=True) if x.any()]
    temperatures = [Series("Temperature", middles, T.tolist())]
    if np.ptp(T):
        temperatures.append(Series("Hot spot", [middles[hottest]], [T.item(hottest)], "points"))
    return [
        Plot("Temperature along the channel", along, Column("Temperature", "temperature"), temperatures),
        Plot(
            "Current density along the channel",
            along,
            Column("Current density", "current_density"),
            [
                Series("Current density", middles, table[:, K.CURRENT_DENSITY].tolist()),
                Series("Nernst voltage", middles, _local_nernst(state).tolist(), right=True),
                Series("Cell voltage", [0.0, model.length], [state.voltage] * 2, "dashed", right=True),
            ],
            y_right=Column("Voltage", "voltage"),
        ),
        Plot(
            "Gases along the channel",
            along,
            Column("Mole fraction", "fraction"),
            [*gases, Series("O2 in the air", middles, table[:, K.X_O2].tolist(), "dashed")],
        ),
    ]


def _fault(model: Channel, state: _State | None) -> None:
    """Say why there is no operating point. The lumped model knows the causes that do not need a profile."""
    stack = model.stack
    if not model.reformable:
        stack.case.refuse("the fuel has too little steam for its higher hydrocarbons to reform. Add steam.")
    lumped(stack)
    if state is None:
        stack.case.refuse(
            "no steady temperature profile was found along the channel. Give more air, gases nearer to the stack's "
            "temperature or a solid that conducts better, or use the lumped model."
        )
    elif model.wanted is None and state.miss > 0:
        stack.case.refuse(
            f"the air is starved: at this voltage the cells would draw more than its {stack.supply:.3g} mol/s of O2. "
            "Raise the air flow or the cell voltage.",
            "cell_voltage",
        )
    elif model.wanted is None:
        refuse_above_nernst(stack, state.slices.T.item(0))
        stack.case.refuse(
            "the cell voltage is above the Nernst voltage along the channel, so no current flows. Lower the voltage.",
            "cell_voltage",
        )
    elif state.table[-1, K.CH4] * 2 > 0.5 * (stack.demand - model.wanted):
        stack.case.refuse(
            "the fuel is starved: methane reforms too slowly to feed this current. Pre-reform it, add cells, or run "
            "the stack hotter.",
        )
    else:
        refuse_overload(stack, model.cell, model.wanted, float(state.slices.T.mean()))


def channel(stack: Stack) -> Operation:
    """Where it finds no operating point, a trial goes on with the lumped model's."""
    if stack.case.starting or min(stack.demand, stack.supply) == 0:
        return lumped(stack)
    model = Channel(stack)
    if model.wanted == 0 and model.fuel[2] == 0:  # dry and idle: nothing reacts
        return lumped(stack)
    state = model.solve() if model.reformable else None
    if state is None or abs(state.miss) > 1e-5 or (model.wanted is None and state.oxygen <= 0):
        if stack.case.final:
            _fault(model, state)
        return lumped(stack)
    point = model.point(state)
    if not stack.case.final:
        return Operation(point)
    if model.wanted == 0:
        point = point._replace(oxygen=0.0)
    heat = -stack.heat_loss(point) * float(np.mean(1 / state.slices.T))
    if destroys_entropy([stack.fuel, stack.air], [point.anode, point.cathode], heat, _IDEAL_GAS_SLACK):
        stack.case.refuse(
            f"at {state.slices.T.item(0):.5g} K the fuel cannot break down at the inlet, as the channel model takes "
            "it to. Run the stack hotter, or use the lumped model."
        )
    j, solved = state.table[:, K.CURRENT_DENSITY], state
    if point.oxygen and -j[j < 0].sum() > 0.01 * j.sum():
        stack.case.warn(
            f"over {np.mean(j < 0):.0%} of the area the cell voltage is above the local Nernst voltage, so the "
            "current there runs backwards."
        )

    def plots() -> list[Plot]:
        def voltage_at(oxygen: float) -> float:
            found, _ = model.closed(solved.slices, oxygen, (solved.voltage, 2.0))
            return found.voltage

        return [*([polarisation_plot(stack, point, voltage_at)] if point.oxygen else []), *_profiles(model, solved)]

    xO2 = (stack.air if model.counter else point.cathode).composition.item(stack.O2)
    nernst = float(_nernst(state, -1, state.table[-1, K.H2], state.table[-1, K.H2O], xO2))
    return Operation(point, nernst, state.slices.T.tolist(), _results(model, state), plots)
