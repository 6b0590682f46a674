"""A mixer of any number of streams."""

from ..bank.thermo import joined
from .case import Case, Outcome
from .declaration import BlockType, Port
from .parameters import pressure_drop


def solve(case: Case) -> Outcome:
    flows, enthalpy_flow, temperature, pressure = joined(case.inlets.values())
    enthalpy = enthalpy_flow / (sum(flows.tolist()) or 1.0)
    return Outcome(
        {"out": case.thermo.flash(flows, pressure=case.dropped(pressure), enthalpy=enthalpy, guess=temperature)}
    )


BLOCK = BlockType(
    type="mixer",
    label="Mixer",
    category="Streams",
    description="Joins streams with no heat lost, at the lowest pressure of those that carry flow.",
    inlets=(Port("in", numbered=True),),
    outlets=(Port("out"),),
    parameters=(pressure_drop(),),
    solve=solve,
    tear_first=("in",),
)
