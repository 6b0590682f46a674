"""A burner or afterburner."""

from ..bank.combustion import oxygen_demand
from ..bank.thermo import joined
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.reaction import PARAMETERS, RESULTS, candidates, reactor
from .parameters import Choose, Parameter, temperature

_OF_REFORMERS = ("hydrogen_yield", "steam_to_carbon", "oxygen_to_carbon")


def solve(case: Case) -> Outcome:
    outcome = reactor(case, list(case.inlets.values()), burns=True)
    if case.final:
        outcome.results = {name: x for name, x in outcome.results.items() if name not in _OF_REFORMERS}
        demands = joined(case.inlets.values())[0] * oxygen_demand(case.thermo)
        needed, supplied = float(demands[demands > 0].sum()), abs(float(demands[demands < 0].sum()))
        outcome.results["air_ratio"] = supplied / needed if needed > 1e-12 * supplied else None
        if supplied < needed * (1 - 1e-6):
            case.warn(f"the air ratio is {supplied / needed:.3g}, so fuel leaves unburnt. Raise the air flow.")
    return outcome


BLOCK = BlockType(
    type="burner",
    label="Burner",
    category="Reactors",
    description="Burns a fuel, to chemical equilibrium.",
    inlets=(Port("fuel"), Port("air", optional=True)),
    outlets=(Port("out"),),
    parameters=(
        Parameter("duty", "power", "Heat into the gas; a loss is negative.", default=0),
        temperature("outlet_temperature", "Outlet temperature.", "900 °C"),
        *PARAMETERS,
    ),
    choices=(Choose(("duty", "outlet_temperature")),),
    results=(
        *(output for output in RESULTS if output.name not in _OF_REFORMERS),
        Output("air_ratio", "number", "Oxygen supplied over oxygen needed."),
    ),
    solve=solve,
    products=candidates,
)
