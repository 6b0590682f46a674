"""A steam reformer or adiabatic pre-reformer, heated from outside or by a hot stream."""

from dataclasses import replace

from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.heated_tubes import check_coking_on_the_way, heat_from_stream
from .models.reaction import PARAMETERS, RESULTS, candidates, reactor
from .parameters import Choose, Parameter, When, pressure_drop, temperature

_GAS_HEATED = When("`hot_in` is connected", lambda values, ports: "hot_in" in ports)


def solve(case: Case) -> Outcome:
    feeds = [stream for port, stream in case.inlets.items() if port != "hot_in"]
    outcome = reactor(case, feeds)
    if case.final and outcome.heat > 0:
        check_coking_on_the_way(case, feeds, outcome)
    if "hot_in" in case.inlets:
        heat_from_stream(case, feeds, outcome)
    else:
        outcome.outlets["hot_out"] = case.thermo.empty()
    return outcome


BLOCK = BlockType(
    type="steam_reformer",
    label="Steam reformer",
    category="Reactors",
    description="Reforms a fuel with steam, to chemical equilibrium. A hot stream can give the heat.",
    inlets=(Port("fuel"), Port("steam", optional=True), Port("hot_in", optional=True, side="hot")),
    outlets=(Port("out"), Port("hot_out", optional=True, side="hot")),
    parameters=(
        temperature("outlet_temperature", "Outlet temperature.", "750 °C"),
        Parameter("duty", "power", "Heat into the process stream.", suggestion="0 kW"),
        Parameter(
            "arrangement",
            "choice",
            "How the hot stream flows along the tubes.",
            default="counter",
            choices=("counter", "parallel"),
            when=_GAS_HEATED,
        ),
        replace(pressure_drop("hot_pressure_drop", "Pressure lost by the hot stream."), when=_GAS_HEATED),
        *PARAMETERS,
    ),
    choices=(Choose(("outlet_temperature", "duty")),),
    results=(
        *RESULTS,
        Output("hot_outlet_temperature", "temperature", "Of the hot stream."),
        Output("approach", "temperature_difference", "The least by which the hot stream is above the reacting gas."),
        Output("ua", "conductance", "The integral of dQ/dT between the hot stream and the reacting gas."),
    ),
    solve=solve,
    products=candidates,
    tear_first=("hot_in", "steam"),
)
