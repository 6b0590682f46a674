"""A reformer that makes its heat by burning part of the fuel."""

from dataclasses import replace

from scipy.optimize import brentq

from ..bank.combustion import oxygen_demand
from ..bank.stream import Stream
from ..bank.thermo import joined
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.reaction import PARAMETERS, RESULTS, candidates, react, reactor
from .parameters import Parameter, temperature


def _air_share(case: Case, feeds: list[Stream], air: Stream) -> float:
    """The share of the air that brings the outlet to its temperature."""
    T = case.values["outlet_temperature"]
    flows, enthalpy_flow, _, _ = joined(feeds)
    if not flows.any():
        return 0.0
    pressure = case.dropped(joined([*feeds, air])[3])

    def heat_short(share: float) -> float:
        outlet = react(case, flows + share * air.flows, pressure, T).stream
        return float(outlet.enthalpy_flow - enthalpy_flow - share * air.enthalpy_flow - case.values["duty"])

    demand, supply = float(flows @ oxygen_demand(case.thermo)), -float(air.flows @ oxygen_demand(case.thermo))
    most = max(demand, 0.0) / supply if supply > max(demand, 0.0) else 1.0
    if heat_short(0.0) < 0:
        case.refuse(
            f"the outlet is above {T:.5g} K with no air at all. Raise it or cool the feed.",
            "outlet_temperature",
        )
        return 0.0
    if heat_short(most) > 0:
        cause = "all of the fuel burns" if most < 1 else f"all {air.molar_flow:.4g} mol/s of air is used"
        case.refuse(
            f"{cause} before the outlet reaches {T:.5g} K. Lower it, or give more or hotter air.",
            "outlet_temperature",
        )
        return most
    return float(brentq(heat_short, 0.0, most, xtol=1e-14 * most + 1e-300, rtol=1e-13))


def solve(case: Case) -> Outcome:
    air, feeds = case.inlets["air"], [stream for port, stream in case.inlets.items() if port != "air"]
    share = _air_share(case, feeds, air) if "outlet_temperature" in case.values else 1.0
    drawn = air.scaled(share)
    outcome = reactor(case, [*feeds, drawn])
    outcome.outlets["air_bypass"] = air.scaled(1 - share)
    outcome.results |= {"oxygen_required": drawn.flow_of("O2"), "air_required": drawn.molar_flow}
    if case.final and drawn.flow_of("O2") and joined([*feeds, drawn])[0] @ oxygen_demand(case.thermo) < 0:
        case.warn("the air burns all of the fuel, so no hydrogen is made. Give less air, or an outlet temperature.")
    return outcome


BLOCK = BlockType(
    type="autothermal_reformer",
    label="Autothermal reformer",
    category="Reactors",
    description="Reforms a fuel with air and steam, to chemical equilibrium.",
    inlets=(Port("fuel"), Port("steam", optional=True), Port("air")),
    outlets=(Port("out"), Port("air_bypass", optional=True)),
    parameters=(
        Parameter("duty", "power", "Heat into the process stream.", default=0),
        replace(
            temperature("outlet_temperature", "If given, just the air that reaches it is drawn.", "750 °C"),
            optional=True,
        ),
        *PARAMETERS,
    ),
    results=(
        *RESULTS,
        Output("oxygen_required", "molar_flow", "Oxygen drawn from the air inlet."),
        Output("air_required", "molar_flow", "Air drawn; the rest leaves by `air_bypass`."),
    ),
    solve=solve,
    products=candidates,
    tear_first=("steam",),
)
