"""A solid-oxide fuel cell stack."""

import math

from ..bank.combustion import oxygen_demand
from ..bank.errors import ZirconiaError
from ..bank.kernels.layout import P_STANDARD, R
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.reaction import candidates, react
from .parameters import Choose, Parameter, pressure_drop, temperature

FARADAY = 96485.33212331


def solve(case: Case) -> Outcome:
    thermo, values, fuel, air = case.thermo, case.values, case.inlets["anode_in"], case.inlets["cathode_in"]
    demand, supply = max(float(fuel.flows @ oxygen_demand(thermo)), 0.0), air.flow_of("O2")
    oxygen = values["fuel_utilisation"] * demand
    if oxygen >= supply and oxygen > 0:
        case.refuse(
            f"the air supplies {supply:.3g} mol/s of O2 but the current needs {oxygen:.3g}. "
            "Raise the air flow or lower the fuel utilisation.",
            "fuel_utilisation",
        )
        oxygen = 0.99 * supply
    power, carried = 4 * FARADAY * oxygen * values["cell_voltage"], thermo.vector({"O2": oxygen})
    anode_flows, cathode_flows = fuel.flows + carried, air.flows - carried
    anode_pressure, cathode_pressure = case.dropped(fuel.pressure), case.dropped(air.pressure)
    T = values.get("temperature") or case.memory.get("temperature", 1050.0)
    last = None
    for _ in range(60):
        anode = react(case, anode_flows, anode_pressure, T)
        cathode = thermo.flash(cathode_flows, temperature=T, pressure=cathode_pressure)
        loss = fuel.enthalpy_flow + air.enthalpy_flow - power - anode.stream.enthalpy_flow - cathode.enthalpy_flow
        slope = anode.stream.molar_flow * anode.stream.cp + cathode.molar_flow * cathode.cp
        if "temperature" in values or slope == 0 or abs(loss - values["heat_loss"]) < 1e-11 * slope * T:
            break
        if last and last[0] != T:
            slope = max(slope, (last[1] - loss) / (T - last[0]))
        last = T, loss
        T = max(T + min(max((loss - values["heat_loss"]) / slope, -300.0), 300.0), 250.0)
    else:
        raise ZirconiaError("no stack temperature closes the energy balance. Lower the heat loss.")
    nernst = None
    if oxygen and case.final:
        O2, (_, h, s) = thermo.index["O2"], thermo.ideal_gas(T)[thermo.index["O2"]]
        ln_phi = thermo.ln_fugacity_coefficients(T, cathode_pressure, cathode.composition)[O2]
        potential = (h - T * s) / (R * T) + ln_phi + math.log(cathode.composition[O2] * cathode_pressure / P_STANDARD)
        nernst = float(R * T / (4 * FARADAY) * (potential - 2 * anode.potentials[thermo.elements.index("O")]))
        if values["cell_voltage"] > nernst:
            case.warn(f"the cell voltage is above the outlet's Nernst voltage of {nernst:.3f} V.", "cell_voltage")
    results = {
        "power": power,
        "temperature": T,
        "heat_loss": loss,
        "cell_voltage": values["cell_voltage"],
        "nernst_voltage": nernst,
        "fuel_utilisation": oxygen / demand if demand else 0.0,
        "air_utilisation": oxygen / supply if supply else 0.0,
    }
    return Outcome({"anode_out": anode.stream, "cathode_out": cathode}, results, heat=-loss, work=-power)


BLOCK = BlockType(
    type="sofc",
    label="SOFC stack",
    category="Fuel cells",
    description="Makes power by carrying oxygen from the cathode's air to the anode's fuel.",
    inlets=(Port("anode_in"), Port("cathode_in")),
    outlets=(Port("anode_out"), Port("cathode_out")),
    parameters=(
        Parameter("model", "choice", "The cell model.", default="fixed-voltage", choices=("fixed-voltage",)),
        temperature("temperature", "Stack temperature.", "800 °C"),
        Parameter("heat_loss", "power", "Heat lost to the surroundings.", suggestion="0 kW"),
        Parameter("cell_voltage", "voltage", "Voltage of one cell.", suggestion="0.75 V", above=0, maximum=2),
        Parameter("fuel_utilisation", "fraction", "Per pass.", suggestion=0.75, minimum=0, maximum=1),
        pressure_drop(),
    ),
    choices=(Choose(("temperature", "heat_loss")),),
    results=(
        Output("power", "electric_power", "DC power."),
        Output("temperature", "temperature", "Stack temperature."),
        Output("heat_loss", "power", "Heat lost to the surroundings."),
        Output("cell_voltage", "voltage", "Voltage of one cell."),
        Output("nernst_voltage", "voltage", "Of the outlet gases."),
        Output("fuel_utilisation", "fraction", "Oxygen carried over the oxygen that would burn the anode feed."),
        Output("air_utilisation", "fraction", "Oxygen carried over the oxygen in the air."),
    ),
    solve=solve,
    products=candidates,
)
