"""The stack at one temperature, in co-flow, with the anode gas at equilibrium all along its path."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ...bank.display import Column, Plot, Series
from ...bank.equilibrium import Equilibrium
from ...bank.kernels.jit import Array
from ...bank.kernels.layout import R
from .cell import Cell
from .cell_kernels import FARADAY, limiting_current, local_currents, mean_inverse, split_losses
from .roots import falling_root
from .stack import NEARLY_ALL, USUAL_TEMPERATURE, Operation, Point, Stack

LOSSES = ("ohmic_loss", "anode_activation_loss", "cathode_activation_loss", "diffusion_loss")

# Shares of the current, closer together at the ends, where the gases change fastest.
_POSITIONS = (1 - np.cos(np.linspace(0, math.pi, 17))) / 2
_LEAST_GAP = 1e-14  # V below the outlet's Nernst voltage
HOT_START = 1300.0  # K
LIT = 0.6  # at a given voltage, a stack that uses less of its gases than this may have a hotter state too


class Path:
    """The gases that the cell sees while it carries `oxygen`. The last of `positions` must be 1."""

    def __init__(self, stack: Stack, cell: Cell, oxygen: float, T: float, positions: Array = _POSITIONS) -> None:
        self.stack, self.oxygen, self.positions = stack, oxygen, positions
        self.coefficients = cell.coefficients(T, stack.anode_pressure, stack.cathode_pressure)
        carried = oxygen * np.maximum(positions, 1e-6)  # dry hydrogen has no Nernst voltage
        thermo, found = stack.thermo, list[Equilibrium]()
        for amount in carried.tolist():
            found.append(stack.anode_gas(amount, T, found[-1].stream if found[1:] else None))
        self.outlet = Point(oxygen, 0.0, T, found[-1].stream, stack.cathode_gas(oxygen, T), found[-1])
        H2, H2O, oxygen_atoms = thermo.index["H2"], thermo.index["H2O"], thermo.elements.index("O")
        self.gases = np.empty((len(positions), 4))
        self.gases[:, 1:] = [
            (gas.stream.flows[H2], gas.stream.flows[H2O], gas.potentials[oxygen_atoms]) for gas in found
        ]
        self.gases[:, 1:3] /= [[gas.stream.molar_flow] for gas in found]
        self.gases[:, 1:3] += 1e-100
        xO2 = np.minimum((stack.supply - carried) / (stack.air.molar_flow - carried), 1.0)
        cathode = stack.oxygen_potential(T, self.outlet.cathode.composition) + np.log(xO2)
        self.nernst = R * T / (4 * FARADAY) * (cathode - 2 * self.gases[:, 3])
        self.gases[:, 0], self.gases[:, 3] = np.maximum(self.nernst - self.nernst[-1], 0.0), xO2
        self.currents = np.zeros(len(positions))

    def area_over(self, currents: Array) -> float:
        """The area that these current densities need, over the area that there is."""
        return 4 * FARADAY * self.oxygen * mean_inverse(self.positions, currents) / self.stack.area

    def voltage(self) -> float:
        """The voltage at which the path just fills the active area; 0 if even a short circuit would not do."""
        outlet, memory = self.nernst.item(-1), self.stack.case.memory
        if not outlet > 2 * _LEAST_GAP:
            return 0.0

        def excess(ln_gap: float) -> tuple[float, float]:
            gap = math.exp(ln_gap)
            local_currents(self.coefficients, self.gases, gap, self.currents)
            return math.log(self.area_over(self.currents) + 1e-300), gap

        bounds = math.log(_LEAST_GAP), math.log(outlet)
        gap, left, memory["gap"] = falling_root(excess, memory.get("gap", (-2.5, 0.6)), bounds, 1e-13, 10.0)
        return 0.0 if left > 1e-9 and gap > 0.999 * outlet else outlet - gap

    def limit(self) -> float:
        """The mean current density at which diffusion stops this path."""
        limits = [limiting_current(self.coefficients, xH2, xO2) for _, xH2, _, xO2 in self.gases.tolist()]
        return 1 / mean_inverse(self.positions, np.array(limits))


def at_current(stack: Stack, cell: Cell, oxygen: float, T: float) -> Point:
    if oxygen <= 1e-60 * stack.demand:
        idle = stack.point(0.0, 0.0, T)
        return idle._replace(voltage=stack.nernst_voltage(idle) or 0.0)
    path = Path(stack, cell, oxygen, T)
    return path.outlet._replace(voltage=path.voltage())


def at_voltage(stack: Stack, cell: Cell, voltage: float, T: float) -> Point:
    most, memory = min(stack.demand, stack.supply), stack.case.memory
    if most == 0:
        return stack.point(0.0, voltage, T)

    def excess(odds: float) -> tuple[float, Point]:
        """In the logarithm of the odds of being used, the Nernst voltage is nearly straight."""
        point = at_current(stack, cell, most / (1 + math.exp(-odds)), T)
        return point.voltage - voltage, point

    bounds = -40.0, math.log(NEARLY_ALL / (1 - NEARLY_ALL))
    point, left, memory["odds"] = falling_root(excess, memory.get("odds", (1.0, 0.07)), bounds, 2e-13, 8.0)
    return (
        stack.point(0.0, voltage, T)
        if left < -1e-6 and point.oxygen < 1e-15 * most
        else point._replace(voltage=voltage)
    )


def _hottest(stack: Stack, at: Callable[[float], Point]) -> Point:
    """At a given voltage the heat rises with the temperature, so a stack may be lit or out. Prefer it lit."""
    memory = stack.case.memory
    if "balance" in memory:
        point = stack.trial(memory).balanced(at, 100.0)
        if point.oxygen > LIT * min(stack.demand, stack.supply):
            return stack.balanced(at, 100.0) if stack.case.final else point
    memory["balance"] = HOT_START, 1.1
    return stack.balanced(at, 100.0)


def lumped_point(stack: Stack, cell: Cell) -> Point:
    values = stack.values
    if "cell_voltage" not in values:
        return stack.balanced(partial(at_current, stack, cell, stack.oxygen_wanted()))
    if stack.case.starting:  # on cold or dry trial gases no current would flow, so the loop would stay cold and dry
        T = values.get("temperature", USUAL_TEMPERATURE)
        return stack.point(0.7 * min(stack.demand, stack.supply), values["cell_voltage"], T)
    at = partial(at_voltage, stack, cell, values["cell_voltage"])
    return stack.balanced(at) if "temperature" in values else _hottest(stack, at)


def refuse_overload(stack: Stack, cell: Cell, oxygen: float, T: float) -> None:
    """Say why the cells cannot carry this current."""
    path, density = Path(stack, cell, oxygen, T), 4 * FARADAY * oxygen / stack.area
    name = "current_density" if "current_density" in stack.values else "fuel_utilisation"
    remedy = "Lower the current density" if name == "current_density" else "Add cells or area, or feed less fuel"
    if not stack.fuel.flows @ stack.thermo.atoms_of("H") > 0:
        stack.case.refuse("the fuel has no hydrogen, through which the cell model works. Add steam or hydrogen.")
    if density > 0.99 * path.limit() and T > 700:
        stack.case.refuse(
            f"a mean current density of {density / 1e4:.3g} A/cm2 is beyond the limiting current: at this "
            f"utilisation, the gases diffuse through the electrodes fast enough for {path.limit() / 1e4:.3g} A/cm2. "
            f"{remedy}.",
            name,
        )
    stack.case.refuse(
        f"at {T:.5g} K the losses use up the whole Nernst voltage before the cells reach {density / 1e4:.3g} A/cm2. "
        f"{remedy}, or run the stack hotter.",
        name,
    )


def refuse_above_nernst(stack: Stack, T: float) -> None:
    voltage, nernst = stack.values["cell_voltage"], stack.nernst_voltage(stack.point(0.0, 0.0, T))
    if nernst is not None and voltage >= nernst:
        stack.case.refuse(
            f"the cell voltage of {voltage:.3f} V is above the Nernst voltage of the inlet gases, {nernst:.3f} V, so "
            "no current flows. Lower the voltage.",
            "cell_voltage",
        )


def _mean_losses(stack: Stack, cell: Cell, point: Point) -> dict[str, float | None]:
    """Averaged over the current, by Gauss's rule, which keeps clear of an inlet of dry hydrogen."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    positions = (1 + np.sin(nodes * math.pi / 2)) / 2
    weights = weights * np.cos(nodes * math.pi / 2)
    path = Path(stack, cell, point.oxygen, point.temperature, np.append(positions, 1.0))
    gap = max(path.nernst.item(-1) - point.voltage, _LEAST_GAP)
    local_currents(path.coefficients, path.gases, gap, path.currents)
    parts = split_losses(path.coefficients, path.currents, path.gases[:, 1:])
    parts[:, 3] = path.gases[:, 0] + gap - parts[:, :3].sum(axis=1)  # its own formula is ill-posed at the limit
    return dict(zip(LOSSES, (weights @ parts[:-1] / weights.sum()).tolist(), strict=True))


def polarisation_plot(stack: Stack, point: Point, voltage_at: Callable[[float], float]) -> Plot:
    """Voltage and power against current, with the feeds and the temperatures held."""
    most = NEARLY_ALL * min(stack.demand, stack.supply)
    if voltage_at(most) <= 0:
        low = point.oxygen
        for _ in range(14):
            middle = math.sqrt(max(low, 1e-9 * most) * most)
            low, most = (middle, most) if voltage_at(middle) > 0 else (low, middle)
        most = low
    shares = (1 - np.cos(np.linspace(0.05, math.pi - 0.03, 40))) / 2
    oxygen = np.sort(np.append(most * shares, point.oxygen))
    voltages = np.array([voltage_at(amount) for amount in oxygen.tolist()])
    densities, density = (4 * FARADAY * oxygen / stack.area).tolist(), 4 * FARADAY * point.oxygen / stack.area
    return Plot(
        "Polarisation and power, at these feeds and temperatures",
        Column("Current density", "current_density"),
        Column("Cell voltage", "voltage"),
        [
            Series("Cell voltage", densities, voltages.tolist()),
            Series("Power", densities, (4 * FARADAY * oxygen * voltages).tolist(), right=True),
            Series("Operating point", [density], [point.voltage], "points"),
            Series("Operating power", [density], [point.power], "points", right=True),
        ],
        y_right=Column("DC power", "electric_power"),
    )


def lumped(stack: Stack) -> Operation:
    cell = Cell.of(stack.values)
    point = lumped_point(stack, cell)
    if not stack.case.final:
        return Operation(point)
    T = point.temperature
    if "cell_voltage" in stack.values:
        refuse_above_nernst(stack, T)
    elif point.oxygen and point.voltage <= 0:
        refuse_overload(stack, cell, point.oxygen, T)
    operation = Operation(point, stack.nernst_voltage(point), [T])
    if point.oxygen:
        operation.results = _mean_losses(stack, cell, point)

        def plots() -> list[Plot]:
            scratch = stack.trial({})
            return [polarisation_plot(stack, point, lambda oxygen: at_current(scratch, cell, oxygen, T).voltage)]

        operation.plots = plots
    return operation
