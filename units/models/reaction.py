"""What the reactors share: their candidate products, the equilibrium of their inlets, and their ratios."""

from collections.abc import Iterable, Set

from ...bank.combustion import oxygen_demand
from ...bank.equilibrium import USUAL_PRODUCTS, Equilibrium, equilibrium
from ...bank.kernels.jit import Array
from ...bank.stream import Stream
from ...bank.thermo import joined
from ..case import Case, Outcome, Values
from ..declaration import Output
from ..parameters import Parameter

# Without these, a fuel would have to stay unreacted just to hold its nitrogen or sulfur.
_CARRIERS = {"N": ("N2",), "S": ("hydrogen sulfide", "sulfur dioxide")}

PRODUCTS = Parameter("products", "compounds", "More compounds that may form.", optional=True)
RESULTS = (
    Output("duty", "power", "Heat into the process stream."),
    Output("outlet_temperature", "temperature", "Outlet temperature."),
    Output("carbon_activity", "number", "Of the outlet gas. Above 1, carbon can deposit."),
)


def candidates(values: Values, elements: Set[str] | tuple[str, ...]) -> tuple[str, ...]:
    carriers = (name for element, names in _CARRIERS.items() if element in elements for name in names)
    return (*USUAL_PRODUCTS, *carriers, *(found.id for found in values.get("products", ())))


def react(
    case: Case,
    flows: Array,
    pressure: float,
    temperature: float | None = None,
    enthalpy_flow: float | None = None,
) -> Equilibrium:
    found = equilibrium(
        case.thermo,
        flows,
        pressure,
        temperature=temperature,
        enthalpy_flow=enthalpy_flow,
        products=candidates(case.values, case.thermo.elements),
        guess=case.memory.get("temperature", 1000.0),
    )
    case.memory["temperature"] = found.stream.temperature
    return found


def reactor(case: Case, inlets: Iterable[Stream]) -> Outcome:
    """The inlets at equilibrium, at the block's `outlet_temperature` or else with its `duty`."""
    flows, enthalpy_flow, _, pressure = joined(inlets)
    temperature = case.values.get("outlet_temperature")
    wanted = None if temperature else enthalpy_flow + case.values["duty"]
    found = react(case, flows, case.dropped(pressure), temperature, wanted)
    outlet = found.stream
    duty = outlet.enthalpy_flow - enthalpy_flow if temperature or outlet.is_empty else case.values["duty"]
    outcome = Outcome({"out": outlet}, {"duty": duty, "outlet_temperature": outlet.temperature}, heat=duty)
    if case.final:
        outcome.results["carbon_activity"] = found.carbon_activity
    return outcome


def steam_to_carbon(case: Case, flows: Array) -> float | None:
    """Moles of water per mole of carbon in compounds that burn."""
    thermo = case.thermo
    carbon = float(flows @ (thermo.atoms_of("C") * (oxygen_demand(thermo) > 0)))
    return flows.item(thermo.index["H2O"]) / carbon if carbon else None
