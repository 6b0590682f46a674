"""What the reactors share: their candidate products, the equilibrium of their inlets, and their ratios."""

from collections.abc import Sequence, Set
from functools import lru_cache, partial

import numpy as np

from ...bank.combustion import oxygen_demand
from ...bank.equilibrium import GRAPHITE, USUAL_PRODUCTS, Equilibrium, equilibrium, with_liquids
from ...bank.errors import ZirconiaError
from ...bank.kernels.jit import Array
from ...bank.kernels.layout import R
from ...bank.stream import Stream
from ...bank.thermo import Thermo, joined
from ..case import Case, Outcome, ParameterError, Values
from ..declaration import Output
from ..parameters import Parameter, pressure_drop
from .carbon_diagram import block_diagram

# Without these, a fuel would have to stay unreacted just to hold its nitrogen or sulfur.
_CARRIERS = {"N": ("N2",), "S": ("hydrogen sulfide", "sulfur dioxide")}
_TRIAL_RANGE = 250.0, 3000.0  # K: where a trial is held when its duty is far too much for its flow
_RADICALS_MATTER = 2300.0  # K
_SELECTIVE_UP_TO = 773.15  # K: a catalyst that makes no methane, as for the shift, makes no carbon either
_USUAL_ELEMENTS = {"C", "H", "O", *_CARRIERS}

PARAMETERS = (
    pressure_drop(),
    Parameter("solid_carbon", "boolean", "Let graphite form as a phase.", default=False, group="Chemistry"),
    Parameter(
        "approach_to_equilibrium",
        "temperature_difference",
        "The gas is at the equilibrium of a temperature this much below the outlet's. Negative for a shift reactor.",
        default=0,
        minimum=-500,
        maximum=500,
        group="Chemistry",
    ),
    Parameter("products", "compounds", "More compounds that may form.", optional=True, group="Chemistry"),
    Parameter(
        "inerts",
        "compounds",
        "Compounds that neither form nor react, such as CH4 in a shift reactor.",
        optional=True,
        group="Chemistry",
    ),
)
RESULTS = (
    Output("duty", "power", "Heat into the process stream."),
    Output("outlet_temperature", "temperature", "Outlet temperature."),
    Output("conversion", "fraction", "Share of the carbon in hydrocarbons and other organic fuels that leaves them."),
    Output("hydrogen_yield", "fraction", "H2 out, over the H2 from complete reforming and shift of the fuel."),
    Output("steam_to_carbon", "number", "Water fed per carbon atom in compounds that burn."),
    Output("oxygen_to_carbon", "number", "O2 fed per carbon atom in compounds that burn."),
    Output("carbon_activity", "number", "Of the outlet gas. Above 1, carbon can deposit."),
    Output("graphite", "molar_flow", "Graphite in the outlet, where it is a phase."),
)


def candidates(values: Values, elements: Set[str] | tuple[str, ...]) -> tuple[str, ...]:
    names: tuple[str, ...] = USUAL_PRODUCTS
    for element, carriers in _CARRIERS.items():
        if element in elements:
            names += carriers
    if values.get("solid_carbon"):
        names += (GRAPHITE,)
    return names + tuple(found.id for found in values["products"]) if "products" in values else names


def _inerts(values: Values) -> tuple[str, ...]:
    if any(found.solid for found in values["inerts"]):
        raise ParameterError("a solid cannot be inert. Leave it out of the inerts.", "inerts")
    return tuple(found.id for found in values["inerts"])


def react(
    case: Case,
    flows: Array,
    pressure: float,
    temperature: float | None = None,
    enthalpy_flow: float | None = None,
) -> Equilibrium:
    among_gases = partial(
        equilibrium,
        case.thermo,
        pressure=pressure,
        products=candidates(case.values, case.thermo.elements),
        inerts=_inerts(case.values) if "inerts" in case.values else (),
        approach=case.values.get("approach_to_equilibrium", 0.0),
    )
    found = among_gases(flows, temperature=temperature, enthalpy_flow=enthalpy_flow, start=case.memory.get("outlet"))
    if found.stream.vapour_fraction < 1:
        found = with_liquids(found, lambda vapour, T: among_gases(vapour, temperature=T), temperature is None)
    if found.stream.molar_flow:
        case.memory["outlet"] = found.stream
    return found


def reactor(case: Case, inlets: Sequence[Stream], burns: bool = False) -> Outcome:
    """The inlets at equilibrium, at the block's `outlet_temperature` or else with its `duty`.

    A fuel that `burns` in enough oxygen reacts to the end, whether or not its water then condenses.
    """
    flows, enthalpy_flow, feed_temperature, pressure = joined(inlets)
    pressure, temperature = case.dropped(pressure), case.values.get("outlet_temperature")
    if temperature is None:
        duty = case.values["duty"]
        try:
            found = react(case, flows, pressure, None, enthalpy_flow + duty)
        except ParameterError:
            raise
        except ZirconiaError as error:
            if case.final:
                raise ParameterError(str(error), "duty") from error
            hottest = react(case, flows, pressure, _TRIAL_RANGE[1]).stream.enthalpy_flow
            temperature = _TRIAL_RANGE[hottest < enthalpy_flow + duty]
        else:
            if found.stream.is_empty:
                temperature = feed_temperature
                if duty:
                    case.warn("nothing flows, so the duty is not taken up.", "duty")
    if temperature is not None:
        found = react(case, flows, pressure, temperature)
        duty = found.stream.enthalpy_flow - enthalpy_flow
    outlet = found.stream
    outcome = Outcome({"out": outlet}, {"duty": duty, "outlet_temperature": outlet.temperature}, heat=duty)
    if case.final:
        outcome.results |= ratios(case.thermo, flows, outlet.flows) | _carbon(case, found)
        if not case.values.get("inerts"):  # the boundary is that of a gas in which everything reacts
            outcome.plots = lambda: block_diagram(found, {"in and out": outlet})
        _check_outlet(case, outlet, burns)
        if case.values["approach_to_equilibrium"] and destroys_entropy(inlets, [outlet], duty / outlet.temperature):
            case.refuse(
                "the feed is already nearer to equilibrium than this approach, so the reactions would have to run "
                "away from it. Bring the approach nearer to zero.",
                "approach_to_equilibrium",
            )
    return outcome


def _check_outlet(case: Case, outlet: Stream, burns: bool) -> None:
    thermo = case.thermo
    if outlet.vapour_fraction < 1 and not (burns and outlet.composition @ oxygen_demand(thermo) < 1e-9):
        case.warn(
            "the outlet holds liquid. This is its equilibrium, but a catalyst this cold and wet would hardly work. "
            "Heat the feed, or give a higher outlet temperature."
        )
    if outlet.temperature > _RADICALS_MATTER and not outlet.is_empty:
        case.warn(
            f"at {outlet.temperature:.0f} K a real gas holds radicals (OH, H, O), which are not modelled. A flame "
            "comes out too hot: by about 50 K at 2400 K, and by 400 K in pure oxygen."
        )
    for element in sorted(set(thermo.elements) - _USUAL_ELEMENTS):
        present = [found for found, flow in zip(thermo.compounds, outlet.flows, strict=True) if flow > 0]
        holders = [found for found in present if element in found.atoms]
        stuck = [found.id for found in holders if found not in case.values.get("inerts", ())]
        if stuck and all("C" in found.atoms for found in holders):
            case.warn(
                f"{' and '.join(stuck)} cannot break down, as no product takes up the {element}. List one that "
                "does under products.",
                "products",
            )


def destroys_entropy(
    inlets: Sequence[Stream], outlets: Sequence[Stream], with_heat: float = 0.0, slack: float = 1e-9
) -> bool:
    """`with_heat` is the entropy that heat brings in, W/K. `slack` is per mole, in units of R."""
    made = sum(stream.entropy_flow for stream in outlets) - sum(stream.entropy_flow for stream in inlets) - with_heat
    return made < -slack * R * sum(stream.molar_flow for stream in inlets)


def _carbon(case: Case, found: Equilibrium) -> dict[str, float | None]:
    activity, graphite = _beyond_noise(found.carbon_activity), found.stream.flow_of(GRAPHITE)
    if graphite > 0:
        share = graphite / float(found.stream.flows @ case.thermo.atoms_of("C"))
        case.warn(f"{100 * share:.3g} % of the carbon leaves as graphite. In a real reactor it would deposit as coke.")
    elif found.temperature > _SELECTIVE_UP_TO or all(inert.id != "CH4" for inert in case.values.get("inerts", ())):
        warn_of_coking(case, activity, "of the outlet gas")
    return {"carbon_activity": activity, "graphite": graphite if graphite or case.values["solid_carbon"] else None}


def warn_of_coking(case: Case, activity: float, place: str) -> None:
    if activity > 1 + 1e-6:
        size = f"{activity:.3g}" if activity < 1e3 else "above 1000"
        case.warn(f"coking is likely: the carbon activity {place} is {size}. Add steam, recycled anode gas or air.")


@lru_cache(maxsize=64)
def _counters(thermo: Thermo) -> Array:
    """Rows that count, in a flow: the carbon that burns, the organic carbon, and the H2 that it could give."""
    carbon, demand = thermo.atoms_of("C"), np.maximum(oxygen_demand(thermo), 0.0)
    return np.array([carbon * (demand > 0), carbon * (thermo.atoms_of("H") > 0), 2 * demand])


def ratios(thermo: Thermo, feed: Array, outlet: Array) -> dict[str, float | None]:
    """A ratio is None where the feed has no more than a trace of what it is counted against."""
    counters, trace = _counters(thermo), 1e-9 * float(feed.sum())
    carbon, organic, hydrogen = (counters @ feed).tolist()
    found = {
        "conversion": 1 - float(counters[1] @ outlet) / organic if organic > 1e3 * trace else None,
        "hydrogen_yield": outlet.item(thermo.index["H2"]) / hydrogen if hydrogen > trace else None,
        "steam_to_carbon": feed.item(thermo.index["H2O"]) / carbon if carbon > trace else None,
        "oxygen_to_carbon": feed.item(thermo.index["O2"]) / carbon if carbon > trace else None,
    }
    return {name: x and _beyond_noise(x) for name, x in found.items()}


def _beyond_noise(ratio: float) -> float:
    return ratio if abs(ratio) > 1e-10 else 0.0
