"""A reactor whose outlet is at chemical equilibrium."""

from .declaration import BlockType, Port
from .models.reaction import PARAMETERS, RESULTS, candidates, reactor
from .parameters import Choose, Parameter, temperature

BLOCK = BlockType(
    type="gibbs_reactor",
    label="Gibbs reactor",
    category="Reactors",
    description="Brings a stream to chemical equilibrium.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        temperature("outlet_temperature", "Outlet temperature.", "800 °C"),
        Parameter("duty", "power", "Heat into the process stream.", suggestion="0 kW"),
        *PARAMETERS,
    ),
    choices=(Choose(("outlet_temperature", "duty")),),
    results=RESULTS,
    solve=lambda case: reactor(case, [case.inlets["in"]]),
    products=candidates,
)
