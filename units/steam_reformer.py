"""A steam reformer or adiabatic pre-reformer."""

from ..bank.thermo import joined
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.reaction import PRODUCTS, RESULTS, candidates, reactor, steam_to_carbon
from .parameters import Choose, Parameter, pressure_drop, temperature


def solve(case: Case) -> Outcome:
    outcome = reactor(case, case.inlets.values())
    if case.final:
        outcome.results["steam_to_carbon"] = steam_to_carbon(case, joined(case.inlets.values())[0])
    return outcome


BLOCK = BlockType(
    type="steam_reformer",
    label="Steam reformer",
    category="Reactors",
    description="Reforms a fuel with steam, to chemical equilibrium.",
    inlets=(Port("fuel"), Port("steam", optional=True)),
    outlets=(Port("out"),),
    parameters=(
        temperature("outlet_temperature", "Outlet temperature.", "750 °C"),
        Parameter("duty", "power", "Heat into the process stream.", suggestion="0 kW"),
        PRODUCTS,
        pressure_drop(),
    ),
    choices=(Choose(("outlet_temperature", "duty")),),
    results=(
        *RESULTS,
        Output("steam_to_carbon", "number", "Water fed per carbon atom in compounds that burn."),
    ),
    solve=solve,
    products=candidates,
    tear_first=("steam",),
)
