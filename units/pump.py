"""A pump for liquids."""

from scipy.constants import g

from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.machine import checked_pressure, machine_outlet
from .parameters import Choose, Parameter, efficiency, pressure


def solve(case: Case) -> Outcome:
    inlet, values = case.inlets["in"], case.values
    if not inlet.is_empty and inlet.vapour_fraction > 1e-6:
        case.refuse(f"the inlet holds {inlet.vapour_fraction:.2%} vapour. Cool it, or use a compressor.")
    pressure = checked_pressure(case, values.get("outlet_pressure") or inlet.pressure + values["pressure_rise"], True)
    outlet, work = machine_outlet(inlet, pressure, values["efficiency"])
    rise = pressure - inlet.pressure
    results = {
        "power": work,
        "head": None if inlet.is_empty else rise / (inlet.density * g),
        "efficiency": values["efficiency"],
        "outlet_pressure": pressure,
        "pressure_rise": rise,
    }
    return Outcome({"out": outlet}, results, work=work)


BLOCK = BlockType(
    type="pump",
    label="Pump",
    category="Pressure",
    description="Raises a liquid's pressure.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        Parameter("pressure_rise", "pressure_difference", "Pressure added.", suggestion="1 bar", minimum=0),
        pressure("outlet_pressure", "Outlet pressure.", "2 bar"),
        efficiency("Hydraulic power over shaft power.", 0.7),
    ),
    choices=(Choose(("pressure_rise", "outlet_pressure")),),
    results=(
        Output("power", "electric_power", "Shaft power."),
        Output("head", "length", "Pressure rise as a height of the liquid."),
        Output("efficiency", "fraction", "Hydraulic power over shaft power."),
        Output("outlet_pressure", "pressure", "Outlet pressure."),
        Output("pressure_rise", "pressure_difference", "Pressure added."),
    ),
    solve=solve,
)
