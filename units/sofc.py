"""A solid-oxide fuel cell stack."""

from collections.abc import Callable

from ..bank.combustion import oxygen_demand
from ..bank.display import Plot
from .case import Case, Outcome, ParameterError
from .declaration import BlockType, Output, Port
from .models.carbon_diagram import block_diagram
from .models.cell import CELL_PARAMETERS, ELECTROCHEMICAL
from .models.cell_kernels import FARADAY
from .models.channel import CHANNEL_PARAMETERS, channel
from .models.lumped import LOSSES, lumped
from .models.reaction import candidates, destroys_entropy, ratios, warn_of_coking
from .models.stack import TEMPERATURES, Operation, Stack, fixed_voltage
from .parameters import Choose, Parameter, pressure_drop

_MODELS: dict[str, Callable[[Stack], Operation]] = {
    "lumped": lumped,
    "channel": channel,
    "fixed-voltage": fixed_voltage,
}
_WORKING_RANGE = 773.15, 1373.15  # K
_MOST_DIFFERENCE = 1e5  # Pa, between the two sides

UNSTABLE = (
    "at a fixed voltage this stack is thermally unstable: it lights up or goes out. "
    "Give the fuel utilisation or the current density."
)


def solve(case: Case) -> Outcome:
    stack = Stack(case)
    operation = _MODELS[case.values["model"]](stack)
    point = operation.point
    power, loss = point.power, stack.heat_loss(point)
    outcome = Outcome({"anode_out": point.anode, "cathode_out": point.cathode}, heat=-loss, work=-power)
    outcome.power_loss = power * (1 - case.values["inverter_efficiency"])
    if case.final:
        _check(stack, operation, loss)
        _report(stack, operation, outcome)
    if stack.area and "cell_voltage" in case.values and "heat_loss" in case.values:
        _watch_ignition(stack, point.oxygen)
    return outcome


def _watch_ignition(stack: Stack, oxygen: float) -> None:
    """Stop a loop that puts the stack out whenever it is lit, and lights it whenever it is out. It cannot converge."""
    case, most = stack.case, min(stack.demand, stack.supply)
    share = oxygen / most if most else 0.0
    last, jumps = case.memory.get("ignition", (share, 0))
    jumps = 0 if case.final else jumps + (abs(share - last) > 0.4)
    case.memory["ignition"] = share, jumps
    if jumps > 8:
        raise ParameterError(UNSTABLE, "cell_voltage")
    if 0 < share < 0.15:
        case.warn(
            "at this voltage the stack makes too little heat to stay hot, and has nearly gone out. Lower the voltage, "
            "or give the fuel utilisation or the current density.",
            "cell_voltage",
        )


def _check(stack: Stack, operation: Operation, loss: float) -> None:
    case, point, temperatures = stack.case, operation.point, operation.temperatures
    if point.oxygen == 0:
        if not (stack.fuel.is_empty and stack.air.is_empty) and min(stack.demand, stack.supply) == 0:
            case.warn(f"no current flows: {'the cathode has no oxygen' if stack.demand else 'the anode has no fuel'}.")
        return
    outlets = [point.anode, point.cathode]
    if len(temperatures) == 1 and destroys_entropy([stack.fuel, stack.air], outlets, -loss / point.temperature):
        case.refuse(
            f"at {point.voltage:.3f} V, above the mean Nernst voltage, the stack would give more work than its gases "
            "can: it would destroy entropy. Lower the cell voltage.",
            "cell_voltage",
        )
    if min(temperatures) < _WORKING_RANGE[0] or max(temperatures) > _WORKING_RANGE[1]:
        cold = min(temperatures) < _WORKING_RANGE[0]
        case.warn(
            f"the cells reach {(min if cold else max)(temperatures):.5g} K, outside the {_WORKING_RANGE[0]:.0f} to "
            f"{_WORKING_RANGE[1]:.0f} K in which solid-oxide cells work."
            + ("" if "temperature" in case.values else f" Give {'less or hotter' if cold else 'more or cooler'} air.")
        )
    _check_feeds(stack)
    if stack.area and "cell_voltage" in case.values:
        for gas, available in (("fuel", stack.demand), ("air", stack.supply)):
            if point.oxygen > 0.99 * available:
                case.warn(f"the {gas} is starved: over 99 % of it is used. Raise its flow or the cell voltage.")


def _check_feeds(stack: Stack) -> None:
    """What the balances take in their stride, but a real stack would not."""
    case, thermo, fuel, air = stack.case, stack.thermo, stack.fuel, stack.air
    fed = dict(zip(thermo.elements, (fuel.composition @ thermo.atoms).tolist(), strict=True))
    if stack.area and fed.get("C") and not fed.get("O") and not fuel.flow_of("H2"):
        case.warn("a dry hydrocarbon has no hydrogen to start the current at the inlet, so these figures are rough.")
    if stack.area and fed.get("S", 0.0) > 1e-6:
        case.warn(
            f"the fuel holds {1e6 * fed['S']:.3g} ppm of sulfur, which poisons a nickel anode. The model leaves that "
            "out, so its voltage is too high."
        )
    for side, feed in (("anode", fuel), ("cathode", air)):
        if feed.vapour_fraction < 1 - 1e-6:
            case.warn(f"the {side}'s feed holds liquid, which would crack hot cells. Evaporate it first.")
    if abs(fuel.pressure - air.pressure) > _MOST_DIFFERENCE:
        case.warn(
            f"the anode is at {fuel.pressure / 1e5:.4g} bar and the cathode at {air.pressure / 1e5:.4g} bar. "
            "Real cells and seals need the two about equal."
        )
    if air.composition @ oxygen_demand(thermo) + stack.supply / air.molar_flow > 1e-3:
        case.warn("the cathode's gas holds fuel, which passes through unburnt here. Put a burner before the stack.")


def _report(stack: Stack, operation: Operation, outcome: Outcome) -> None:
    values, point, results = stack.values, operation.point, outcome.results
    current, inlet = 4 * FARADAY * point.oxygen, stack.anode_gas(0.0, operation.temperatures[0])
    voltage = point.voltage if point.oxygen or "cell_voltage" in values or operation.nernst_voltage else None
    results |= {
        "power": point.power,
        "ac_power": point.power - outcome.power_loss,
        "temperature": point.temperature,
        "heat_loss": values["heat_loss"] if "heat_loss" in values and outcome.heat else 0.0 - outcome.heat,
        "cell_voltage": voltage,
        "nernst_voltage": operation.nernst_voltage,
        "fuel_utilisation": point.oxygen / stack.demand if stack.demand else 0.0,
        "air_utilisation": point.oxygen / stack.supply if stack.supply else 0.0,
        "total_current": current,
        "steam_to_carbon": ratios(stack.thermo, stack.fuel.flows, point.anode.flows)["steam_to_carbon"],
        "carbon_activity": inlet.carbon_activity,
    }
    if stack.area:
        losses = [operation.results.get(name) for name in LOSSES]
        results |= {
            "current": current / values["cells"],
            "stack_voltage": None if voltage is None else voltage * values["cells"],
            "current_density": current / stack.area,
            "power_density": point.power / stack.area,
            "mean_nernst_voltage": None if None in losses else point.voltage + sum(x or 0.0 for x in losses),
            **dict.fromkeys(LOSSES),
            **operation.results,
        }
    warn_of_coking(stack.case, inlet.carbon_activity, "at the anode's inlet")

    def plots() -> list[Plot]:
        return [*operation.plots(), *block_diagram(inlet, {"in": stack.fuel, "out": point.anode})]

    outcome.plots = plots


BLOCK = BlockType(
    type="sofc",
    label="SOFC stack",
    category="Fuel cells",
    description="Makes power by carrying oxygen from the cathode's air to the anode's fuel.",
    inlets=(Port("anode_in"), Port("cathode_in")),
    outlets=(Port("anode_out"), Port("cathode_out")),
    parameters=(
        Parameter(
            "model",
            "choice",
            "lumped: electrochemistry at one temperature. channel: with profiles along the flow. "
            "fixed-voltage: a balance only, at the voltage and the utilisation that you give.",
            default="lumped",
            choices=tuple(_MODELS),
        ),
        Parameter(
            "temperature",
            "temperature",
            "The whole stack is held at this temperature.",
            suggestion="800 °C",
            minimum=TEMPERATURES[0],
            maximum=TEMPERATURES[1],
        ),
        Parameter("heat_loss", "power", "Heat lost to the surroundings.", suggestion="0 kW"),
        Parameter(
            "fuel_utilisation",
            "fraction",
            "Per pass: oxygen carried over the oxygen that would burn the anode feed.",
            suggestion=0.75,
            minimum=0,
            maximum=1,
        ),
        Parameter(
            "current_density",
            "current_density",
            "Mean over the active area.",
            suggestion="0.3 A/cm2",
            minimum=0,
            maximum=1e7,
            when=ELECTROCHEMICAL,
        ),
        Parameter("cell_voltage", "voltage", "Voltage of one cell.", suggestion="0.75 V", above=0, maximum=2),
        Parameter(
            "cells", "integer", "Number of cells.", suggestion=1000, minimum=1, maximum=1e9, when=ELECTROCHEMICAL
        ),
        Parameter(
            "cell_area",
            "area",
            "Active area of one cell.",
            suggestion="500 cm2",
            minimum=1e-10,
            maximum=1e7,
            when=ELECTROCHEMICAL,
        ),
        Parameter("inverter_efficiency", "fraction", "AC power over DC power.", default=1, above=0, maximum=1),
        pressure_drop(description="Pressure lost on each side."),
        *CELL_PARAMETERS,
        *CHANNEL_PARAMETERS,
    ),
    choices=(
        Choose(("temperature", "heat_loss")),
        Choose(("fuel_utilisation", "current_density", "cell_voltage"), when=ELECTROCHEMICAL),
    ),
    results=(
        Output("power", "electric_power", "DC power."),
        Output("ac_power", "electric_power", "After the inverter. This is what counts in the plant's net power."),
        Output("temperature", "temperature", "Stack temperature; in `channel`, the mean over the area."),
        Output("heat_loss", "power", "Heat lost to the surroundings."),
        Output("cell_voltage", "voltage", "Voltage of one cell."),
        Output("nernst_voltage", "voltage", "Where the fuel leaves."),
        Output("fuel_utilisation", "fraction", "Oxygen carried over the oxygen that would burn the anode feed."),
        Output("air_utilisation", "fraction", "Oxygen carried over the oxygen in the air."),
        Output("current_density", "current_density", "Mean over the active area."),
        Output("power_density", "power_density", "DC power over the active area."),
        Output("current", "current", "Through the cells in series."),
        Output("stack_voltage", "voltage", "Of the cells in series."),
        Output("total_current", "current", "Summed over all cells."),
        Output("mean_nernst_voltage", "voltage", "Averaged over the current: the cell voltage plus the four losses."),
        Output("ohmic_loss", "voltage", "In the layers and contacts, averaged over the current."),
        Output("anode_activation_loss", "voltage", "Averaged over the current."),
        Output("cathode_activation_loss", "voltage", "Averaged over the current."),
        Output("diffusion_loss", "voltage", "In both electrodes, averaged over the current."),
        Output("hot_spot_temperature", "temperature", "`channel`: of the hottest slice."),
        Output("hot_spot_position", "length", "`channel`: from the fuel inlet."),
        Output("lowest_temperature", "temperature", "`channel`: of the coldest slice."),
        Output("steepest_gradient", "temperature_gradient", "`channel`: between neighbouring slices."),
        Output("peak_current_density", "current_density", "`channel`: the highest of any slice."),
        Output("steam_to_carbon", "number", "In the anode feed: water per carbon atom in compounds that burn."),
        Output("carbon_activity", "number", "Of the anode feed, at equilibrium at the inlet. Above 1, it can coke."),
    ),
    solve=solve,
    products=candidates,
)
