"""A heater or cooler, whose heat comes from outside the plant."""

from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .parameters import Choose, Parameter, fraction, pressure_drop, temperature


def solve(case: Case) -> Outcome:
    inlet, values = case.inlets["in"], case.values
    pressure = case.dropped(inlet.pressure)
    if "duty" in values:
        outlet, duty = inlet.heated(values["duty"], pressure), 0.0 if inlet.is_empty else values["duty"]
        if duty != values["duty"]:
            case.warn("nothing flows, so the duty is not applied.", "duty")
    else:
        outlet = inlet.at(
            pressure=pressure,
            temperature=values.get("outlet_temperature"),
            vapour_fraction=values.get("vapour_fraction"),
        )
        duty = outlet.enthalpy_flow - inlet.enthalpy_flow
    results = {
        "duty": duty,
        "outlet_temperature": outlet.temperature,
        "vapour_fraction": outlet.vapour_fraction,
    }
    return Outcome({"out": outlet}, {**results}, heat=duty)


BLOCK = BlockType(
    type="heater",
    label="Heater or cooler",
    category="Heat",
    description="Heats or cools a stream from outside the plant.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        temperature("outlet_temperature", "Outlet temperature.", "500 °C"),
        Parameter("duty", "power", "Heat into the stream; negative cools it.", suggestion="1 kW"),
        fraction("vapour_fraction", "Moles of vapour per mole at the outlet.", 1),
        pressure_drop(),
    ),
    choices=(Choose(("outlet_temperature", "duty", "vapour_fraction")),),
    results=(
        Output("duty", "power", "Heat into the stream."),
        Output("outlet_temperature", "temperature", "Outlet temperature."),
        Output("vapour_fraction", "fraction", "Moles of vapour per mole at the outlet."),
    ),
    solve=solve,
)
