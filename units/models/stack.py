"""What the stack's three models share: its gases, its energy balance, and what it cannot be asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...bank.combustion import oxygen_demand
from ...bank.display import Plot
from ...bank.equilibrium import Equilibrium, equilibrium
from ...bank.errors import ZirconiaError
from ...bank.kernels.jit import Array
from ...bank.kernels.layout import P_STANDARD, R
from ...bank.stream import Stream
from ..case import Case
from .cell_kernels import FARADAY
from .reaction import candidates
from .roots import falling_root

TEMPERATURES = 250.0, 3000.0  # K: where the energy balance is sought
USUAL_TEMPERATURE = 1073.15
NEARLY_ALL = 1 - 1e-6
_STEAM_STAYS_GAS = 650.0  # K


class Point(NamedTuple):
    """An operating point. `oxygen` is the O2 carried, mol/s, and `gas` the anode's outlet if at equilibrium."""

    oxygen: float
    voltage: float
    temperature: float
    anode: Stream
    cathode: Stream
    gas: Equilibrium | None = None

    @property
    def power(self) -> float:
        return 4 * FARADAY * self.oxygen * self.voltage


@dataclass(slots=True)
class Operation:
    """A model's answer. `temperatures` are along the fuel's path; all but `point` is for a final run only."""

    point: Point
    nernst_voltage: float | None = None
    temperatures: Sequence[float] = ()
    results: dict[str, float | None] = field(default_factory=dict)
    plots: Callable[[], Sequence[Plot]] = tuple


class Stack:
    """Each side's gas is at its outlet pressure throughout."""

    def __init__(self, case: Case) -> None:
        self.case, self.thermo, self.values = case, case.thermo, case.values
        self.fuel, self.air = case.inlets["anode_in"], case.inlets["cathode_in"]
        self.anode_pressure, self.cathode_pressure = case.dropped(self.fuel.pressure), case.dropped(self.air.pressure)
        self.O2 = self.thermo.index["O2"]
        self.supply = self.air.flows.item(self.O2)
        demand = float(self.fuel.flows @ oxygen_demand(self.thermo))
        self.demand = demand if demand > 1e-12 * self.fuel.molar_flow else 0.0
        self.area: float = self.values.get("cells", 0) * self.values.get("cell_area", 0.0)
        self.enthalpy_flow = self.fuel.enthalpy_flow + self.air.enthalpy_flow
        self.products = candidates({}, self.thermo.elements)

    def trial(self, memory: dict[str, Any]) -> "Stack":
        """The same stack, but one that never refuses."""
        return Stack(Case(self.thermo, self.case.inlets, self.values, final=False, memory=memory))

    def anode_gas(self, oxygen: float, T: float, start: Stream | None = None) -> Equilibrium:
        flows = self.fuel.flows.copy()
        flows[self.O2] += oxygen
        return equilibrium(self.thermo, flows, self.anode_pressure, temperature=T, products=self.products, start=start)

    def cathode_gas(self, oxygen: float, T: float) -> Stream:
        flows = self.air.flows.copy()
        flows[self.O2] -= oxygen
        return self.thermo.flash(flows, temperature=T, pressure=self.cathode_pressure)

    def point(self, oxygen: float, voltage: float, T: float) -> Point:
        gas = self.anode_gas(oxygen, T, self.case.memory.get("anode"))
        if gas.stream.molar_flow:
            self.case.memory["anode"] = gas.stream
        return Point(oxygen, voltage, T, gas.stream, self.cathode_gas(oxygen, T), gas)

    def heat_loss(self, point: Point) -> float:
        return self.enthalpy_flow - point.power - point.anode.enthalpy_flow - point.cathode.enthalpy_flow

    def oxygen_potential(self, T: float, composition: Array) -> float:
        """Over RT, of the cathode's O2, less the logarithm of its mole fraction."""
        _, h, s = self.thermo.ideal_gas(T)[self.O2].tolist()
        ln_phi = self.thermo.ln_fugacity_coefficients(T, self.cathode_pressure, composition).item(self.O2)
        return float((h - T * s) / (R * T) + ln_phi + math.log(self.cathode_pressure / P_STANDARD))

    def nernst_voltage(self, point: Point) -> float | None:
        """Of the outlet gases. None where a side has no oxygen atoms, so that it has no bound."""
        if point.gas is None or not point.cathode.flows[self.O2] > 0:
            return None
        T, x = point.temperature, point.cathode.composition
        anode = point.gas.potentials.item(self.thermo.elements.index("O"))
        voltage = R * T / (4 * FARADAY) * (self.oxygen_potential(T, x) + math.log(x[self.O2]) - 2 * anode)
        return voltage if math.isfinite(voltage) and self.demand else None

    def oxygen_wanted(self) -> float:
        """The O2 that the utilisation or the current density asks for. A starved trial takes what there is."""
        case, values = self.case, self.values
        if self.fuel.is_empty and self.air.is_empty:
            return 0.0
        name = "fuel_utilisation" if "fuel_utilisation" in values else "current_density"
        oxygen: float = values[name] * (self.demand if name == "fuel_utilisation" else self.area / (4 * FARADAY))
        most = self.demand * (1.0 if values["model"] == "fixed-voltage" else NEARLY_ALL)
        if oxygen > most:
            case.refuse(
                f"the fuel is starved: it runs out at {4e-3 * FARADAY * self.demand:.4g} kA over all cells, but the "
                f"stack is to carry {4e-3 * FARADAY * oxygen:.4g} kA. "
                + ("Raise the fuel flow or lower" if name == "current_density" else "Some must be left: lower")
                + f" the {name.replace('_', ' ')}.",
                name,
            )
        if oxygen > NEARLY_ALL * self.supply:
            case.refuse(
                f"the air is starved: it supplies {self.supply:.3g} mol/s of O2 but the current needs {oxygen:.3g}. "
                f"Raise the air flow or lower the {name.replace('_', ' ')}.",
                name,
            )
        return min(oxygen, most, NEARLY_ALL * self.supply)

    def balanced(self, at: Callable[[float], Point], longest_step: float = 400.0) -> Point:
        """The point at the given temperature, or at the one that leaves the given heat loss."""
        if "temperature" in self.values:
            return at(self.values["temperature"])
        wanted, memory = self.values["heat_loss"], self.case.memory
        capacity = 4 * R * (self.fuel.molar_flow + self.air.molar_flow)  # near enough to cp to make kelvins of watts
        if capacity == 0:
            if wanted:
                self.case.warn("nothing flows, so no heat is lost.", "heat_loss")
            return at(min(max(self.fuel.temperature, TEMPERATURES[0]), TEMPERATURES[1]))

        def surplus(T: float) -> tuple[float, Point]:
            point = at(T)
            return (self.heat_loss(point) - wanted) / capacity, point

        start = memory.get("balance", (USUAL_TEMPERATURE, 1.1))
        point, left, memory["balance"] = falling_root(surplus, start, TEMPERATURES, 4e-9, longest_step)
        if abs(left) > 1e-5:
            self.refuse_balance(left > 0)
        return point

    def refuse_balance(self, too_hot: bool) -> None:
        cause = f"above {TEMPERATURES[1]:g} K. Raise" if too_hot else f"below {TEMPERATURES[0]:g} K. Lower"
        self.case.refuse(f"with this heat loss the stack would be {cause} it, or check the flows.", "heat_loss")


def _at_known_power(stack: Stack, oxygen: float, voltage: float) -> Point | None:
    """With the power known, one equilibrium closes the energy balance. None leaves a hard case to `balanced`."""
    anode, cathode, memory = stack.fuel.flows.copy(), stack.air.flows.copy(), stack.case.memory
    anode[stack.O2] += oxygen
    cathode[stack.O2] -= oxygen
    try:
        gas = equilibrium(
            stack.thermo,
            anode,
            stack.anode_pressure,
            enthalpy_flow=stack.enthalpy_flow - 4 * FARADAY * oxygen * voltage - stack.values["heat_loss"],
            products=stack.products,
            start=memory.get("anode"),
            bystander=(cathode, stack.cathode_pressure),
        )
    except ZirconiaError:
        return None
    T = gas.stream.temperature
    if not _STEAM_STAYS_GAS < T < TEMPERATURES[1]:
        return None
    memory["anode"] = gas.stream
    spent_air = stack.thermo.flash(cathode, temperature=T, pressure=stack.cathode_pressure)
    return Point(oxygen, voltage, T, gas.stream, spent_air, gas)


def fixed_voltage(stack: Stack) -> Operation:
    oxygen, voltage = stack.oxygen_wanted(), stack.values["cell_voltage"]
    point = None
    if "heat_loss" in stack.values and stack.case.starting:  # with its loops empty, it would start far too cold
        point = stack.point(oxygen, voltage, USUAL_TEMPERATURE)
    elif "heat_loss" in stack.values and oxygen:
        point = _at_known_power(stack, oxygen, voltage)
    point = point or stack.balanced(lambda T: stack.point(oxygen, voltage, T))
    if not stack.case.final:
        return Operation(point)
    nernst = stack.nernst_voltage(point)
    if oxygen and nernst is not None and voltage > nernst:
        stack.case.warn(
            f"the cell voltage of {voltage:.3f} V is above the outlet's Nernst voltage of {nernst:.3f} V, which no "
            "real stack reaches. Lower the voltage or the fuel utilisation.",
            "cell_voltage",
        )
    return Operation(point, nernst, [point.temperature])
