"""A plate heat exchanger between two of the plant's streams."""

from scipy.optimize import brentq

from ..bank.stream import Stream
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.exchange import Profile, Side
from .parameters import Choose, Parameter, fraction, pressure_drop, temperature

_SPECIFICATIONS = (
    "effectiveness",
    "hot_outlet_temperature",
    "cold_outlet_temperature",
    "approach",
    "duty",
    "ua",
)


def solve(case: Case) -> Outcome:
    hot, cold, values = case.inlets["hot_in"], case.inlets["cold_in"], case.values
    hot_pressure = case.dropped(hot.pressure, "hot_pressure_drop")
    cold_pressure = case.dropped(cold.pressure, "cold_pressure_drop")
    given = next(name for name in _SPECIFICATIONS if name in values)
    target = values[given]

    def outlets(duty: float) -> tuple[Stream, Stream]:
        return hot.heated(-duty, hot_pressure), cold.heated(duty, cold_pressure)

    def profile(hot_out: Stream, cold_out: Stream) -> Profile:
        return Profile(Side(hot, hot_out), Side(cold, cold_out), values["arrangement"] == "counter")

    def given_by_hot(T: float) -> float:
        return hot.enthalpy_flow - hot.at(temperature=T, pressure=hot_pressure).enthalpy_flow

    def taken_by_cold(T: float) -> float:
        return cold.at(temperature=T, pressure=cold_pressure).enthalpy_flow - cold.enthalpy_flow

    if hot.is_empty or cold.is_empty:
        hot_out, cold_out = outlets(0.0)
        if case.starting and given == "cold_outlet_temperature":
            cold_out = cold.at(temperature=target, pressure=cold_pressure)
        case.warn(f"nothing flows on the {'hot' if hot.is_empty else 'cold'} side, so no heat passes.")
        return Outcome({"hot_out": hot_out, "cold_out": cold_out}, {"duty": 0.0})
    if hot.temperature < cold.temperature:
        case.refuse(
            f"the hot inlet, at {hot.temperature:.5g} K, is colder than the cold inlet, at {cold.temperature:.5g} K."
        )
    most = max(min(given_by_hot(cold.temperature), taken_by_cold(hot.temperature)), 0.0)
    if given == "effectiveness":
        duty = target * most
    elif given in ("approach", "ua"):

        def margin(duty: float) -> float:
            trial = profile(*outlets(duty))
            return float(trial.pinch[0] - target if given == "approach" else target * trial.mean_difference - duty)

        if margin(0.0) < 0:
            case.refuse("the inlets are closer in temperature than the approach. Lower it.", given)
        duty = 0.0 if margin(0.0) <= 0 else most if margin(most) >= 0 else brentq(margin, 0, most, xtol=1e-12 * most)
    else:
        duty = target if given == "duty" else (given_by_hot if given.startswith("hot") else taken_by_cold)(target)
    if duty < 0 or duty > most * (1 + 1e-9):
        case.refuse(f"this needs {duty / 1e3:.5g} kW, but the streams can exchange 0 to {most / 1e3:.5g} kW.", given)
    hot_out, cold_out = outlets(min(max(duty, 0.0), most))
    if given == "cold_outlet_temperature":
        cold_out = cold.at(temperature=target, pressure=cold_pressure)
    elif given == "hot_outlet_temperature":
        hot_out = hot.at(temperature=target, pressure=hot_pressure)
    outcome = Outcome({"hot_out": hot_out, "cold_out": cold_out})
    if case.final:
        inside = profile(hot_out, cold_out)
        approach, position = inside.pinch
        if approach < -1e-4:
            hot_there, cold_there = inside.temperatures(position)
            case.refuse(
                f"the temperatures cross inside: the hot stream is at {hot_there:.5g} K where the cold one is at "
                f"{cold_there:.5g} K. Ask for less heat.",
                given,
            )
        outcome.results = {
            "duty": duty,
            "ua": target if given == "ua" else duty / inside.mean_difference if inside.mean_difference else None,
            "approach": max(approach, 0.0),
            "effectiveness": duty / most if most else None,
            "hot_outlet_temperature": hot_out.temperature,
            "cold_outlet_temperature": cold_out.temperature,
        }
    return outcome


BLOCK = BlockType(
    type="plate_exchanger",
    label="Plate exchanger",
    category="Heat",
    description="Passes heat from a hot stream to a cold one.",
    inlets=(Port("hot_in", side="hot"), Port("cold_in", side="cold")),
    outlets=(Port("hot_out", side="hot"), Port("cold_out", side="cold")),
    parameters=(
        Parameter(
            "arrangement",
            "choice",
            "How the streams run.",
            default="counter",
            choices=("counter", "parallel"),
        ),
        fraction("effectiveness", "The duty over the most that the inlet temperatures allow.", 0.7),
        temperature("hot_outlet_temperature", "Hot outlet temperature.", "200 °C"),
        temperature("cold_outlet_temperature", "Cold outlet temperature.", "400 °C"),
        Parameter("approach", "temperature_difference", "Smallest difference inside.", suggestion="20 K", above=0),
        Parameter("duty", "power", "Heat from hot to cold.", suggestion="1 kW", minimum=0),
        Parameter("ua", "conductance", "The integral of dQ/ΔT.", suggestion="100 W/K", minimum=0),
        pressure_drop("hot_pressure_drop", "Pressure lost on the hot side."),
        pressure_drop("cold_pressure_drop", "Pressure lost on the cold side."),
    ),
    choices=(Choose(_SPECIFICATIONS),),
    results=(
        Output("duty", "power", "Heat from hot to cold."),
        Output("ua", "conductance", "The integral of dQ/ΔT."),
        Output("approach", "temperature_difference", "Smallest difference inside."),
        Output("effectiveness", "fraction", "The duty over the most that the inlet temperatures allow."),
        Output("hot_outlet_temperature", "temperature", "Hot outlet temperature."),
        Output("cold_outlet_temperature", "temperature", "Cold outlet temperature."),
    ),
    solve=solve,
    tear_first=("hot_in", "cold_in"),
)
