"""Adiabatic compression and expansion at an isentropic efficiency."""

from ...bank.stream import Stream
from ..case import Case, Outcome
from ..declaration import Output


def machine_outlet(inlet: Stream, pressure: float, efficiency: float) -> tuple[Stream, float]:
    """The outlet, and the shaft work put into the stream (negative for an expansion), W."""
    if pressure == inlet.pressure:
        return inlet, 0.0
    ideal = inlet.at(pressure=pressure, entropy=inlet.entropy)
    work = (ideal.enthalpy_flow - inlet.enthalpy_flow) * (1 / efficiency if pressure > inlet.pressure else efficiency)
    return ideal.heated(inlet.enthalpy_flow + work - ideal.enthalpy_flow), work


def checked_pressure(case: Case, pressure: float, rises: bool) -> float:
    """The outlet pressure, if it lies on the right side of the inlet's."""
    inlet = case.inlets["in"]
    if not inlet.is_empty and (inlet.pressure - pressure) * (1 if rises else -1) > 1e-9 * pressure:
        case.refuse(
            f"the outlet pressure of {pressure / 1e5:.5g} bar is {'below' if rises else 'above'} the inlet's "
            f"{inlet.pressure / 1e5:.5g} bar. {'Raise' if rises else 'Lower'} it.",
            "outlet_pressure",
        )
    return pressure


def gas_machine(case: Case, compresses: bool) -> Outcome:
    inlet, values = case.inlets["in"], case.values
    pressure = values.get("outlet_pressure") or inlet.pressure * values["pressure_ratio"] ** (1 if compresses else -1)
    outlet, work = machine_outlet(inlet, checked_pressure(case, pressure, compresses), values["efficiency"])
    if compresses and inlet.vapour_fraction == 0:
        case.refuse("the inlet is a liquid. Use a pump.")
    elif inlet.vapour_fraction < 1 - 1e-6:
        case.warn(f"the inlet holds {1 - inlet.vapour_fraction:.1%} liquid.")
    elif outlet.vapour_fraction < 0.88:
        case.warn(f"the outlet holds {1 - outlet.vapour_fraction:.1%} liquid, which would erode the blades.")
    ratio = (pressure / inlet.pressure) ** (1 if compresses else -1)
    results: dict[str, float | None] = {
        "power": abs(work),
        "outlet_pressure": pressure,
        "pressure_ratio": ratio,
    }
    return Outcome({"out": outlet}, results | {"outlet_temperature": outlet.temperature}, work=work)


GAS_MACHINE_RESULTS = (
    Output("power", "electric_power", "Shaft power, as a positive number."),
    Output("outlet_pressure", "pressure", "Outlet pressure."),
    Output("pressure_ratio", "number", "The higher pressure over the lower."),
    Output("outlet_temperature", "temperature", "Outlet temperature."),
)
