"""A throttle valve."""

from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.machine import checked_pressure
from .parameters import Choose, Parameter, pressure


def solve(case: Case) -> Outcome:
    inlet = case.inlets["in"]
    pressure = checked_pressure(case, case.values.get("outlet_pressure") or case.dropped(inlet.pressure), False)
    drop = inlet.pressure - pressure
    return Outcome({"out": inlet.heated(0.0, pressure)}, {"outlet_pressure": pressure, "pressure_drop": drop})


BLOCK = BlockType(
    type="valve",
    label="Valve",
    category="Pressure",
    description="Lowers the pressure at constant enthalpy.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        Parameter("pressure_drop", "pressure_difference", "Pressure lost.", suggestion="100 mbar", minimum=0),
        pressure("outlet_pressure", "Outlet pressure.", "1 bar"),
    ),
    choices=(Choose(("pressure_drop", "outlet_pressure")),),
    results=(
        Output("outlet_pressure", "pressure", "Outlet pressure."),
        Output("pressure_drop", "pressure_difference", "Pressure lost."),
    ),
    solve=solve,
)
