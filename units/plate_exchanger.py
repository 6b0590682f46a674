"""A plate heat exchanger between two of the plant's streams."""

import math

from ..bank.errors import ZirconiaError
from .case import Case, Outcome, ParameterError
from .declaration import BlockType, Output, Port
from .models.exchanger_balance import RATINGS, SPECIFICATIONS, Balance, with_calculated_drops
from .models.films import RANGES
from .models.plate_design import SIDES, UNEQUAL_PASSES, hardware_of
from .models.plates import MATERIALS, MOST_PLATES
from .parameters import Choose, Parameter, When, fraction, temperature, when_is

Results = dict[str, float | None]


def solve(case: Case) -> Outcome:
    hot, cold, values = case.inlets["hot_in"], case.inlets["cold_in"], case.values
    given = next(name for name in SPECIFICATIONS if name in values)
    calculated = values["pressure_drops"] == "calculated"
    if case.final or calculated or given in RATINGS:
        _check_hardware(case)
    pressures = hot.pressure, cold.pressure
    if not calculated:
        pressures = case.dropped(hot.pressure, "hot_pressure_drop"), case.dropped(cold.pressure, "cold_pressure_drop")
    if hot.is_empty or cold.is_empty:
        return _idle(case, given, *pressures)
    if hot.temperature < cold.temperature - 1e-6:
        case.refuse(
            f"the hot inlet, at {hot.temperature:.5g} K, is colder than the cold inlet, at {cold.temperature:.5g} K. "
            "Swap the two streams, or look for a block upstream that cannot heat or cool as it should."
        )
    balance, settled = with_calculated_drops(case, given) if calculated else (Balance(case, given, *pressures), True)
    outcome = Outcome({"hot_out": balance.hot_out, "cold_out": balance.cold_out})
    if case.final:
        if not settled:
            case.refuse("the plates would use up a stream's pressure. Use more, wider or shorter plates.", given)
        outcome.results = _thermal_results(case, balance)
        if given in RATINGS or any(values.get(name) != default for name, default in _UNTOUCHED.items()):
            outcome.results |= _plate_results(case, balance, wanted=True)
        elif balance.design.layout.fewest > MOST_PLATES:
            outcome.results |= _plate_results(case, balance, wanted=False)
            case.warn(
                "the default plates are too small for these flows: one frame could not hold them all. Give wider "
                "plates before you rely on the area or the count.",
                "plate_width",
            )
        else:
            outcome.more_results = lambda: _ua(balance) | _plate_results(case, balance, wanted=False)
        if not outcome.more_results:
            outcome.results |= _ua(balance)
        outcome.plots = lambda: (balance.design.profile.plot(balance.duty),) if balance.duty else ()
    return outcome


def _check_hardware(case: Case) -> None:
    """Faults that no trial can get past."""
    values, hardware = case.values, hardware_of(case.values)
    hot, cold = hardware.passes
    if hot != cold and ((min(hot, cold), max(hot, cold)) not in UNEQUAL_PASSES or values["arrangement"] != "counter"):
        pairs = ", ".join(f"{a} and {b}" for a, b in UNEQUAL_PASSES)
        raise ParameterError(f"unequal passes must be in counter-flow, and one of: {pairs}.", "hot_passes")
    if hardware.plates and hardware.plates < hardware.fewest:
        raise ParameterError(
            f"{max(hot, cold)} passes need at least {hardware.fewest} plates.",
            "plates" if "plates" in values else "plate_count",
        )
    if "area" in values and hardware.plates and hardware.length:
        raise ParameterError("the area, plate length and plate count are all given. Remove one.", "plate_count")


def _idle(case: Case, given: str, hot_pressure: float, cold_pressure: float) -> Outcome:
    hot, cold = case.inlets["hot_in"], case.inlets["cold_in"]
    hot_out, cold_out = hot.heated(0.0, hot_pressure), cold.heated(0.0, cold_pressure)
    if case.starting and given == "cold_outlet_temperature":
        cold_out = cold.at(temperature=case.values[given], pressure=cold_pressure)
    case.warn(f"nothing flows on the {'hot' if hot.is_empty else 'cold'} side, so no heat passes.")
    results: Results = dict.fromkeys(output.name for output in BLOCK.results)
    for side, inlet, outlet in (("hot", hot, hot_out), ("cold", cold, cold_out)):
        if not inlet.is_empty:
            results[f"{side}_outlet_temperature"] = outlet.temperature
            results[f"{side}_pressure_drop"] = inlet.pressure - outlet.pressure
    return Outcome({"hot_out": hot_out, "cold_out": cold_out}, results | {"duty": 0.0})


def _thermal_results(case: Case, balance: Balance) -> Results:
    given, duty, most, profile = balance.given, balance.duty, balance.most, balance.design.profile
    rounding = 1e-9 * most + 1e-7 * min(balance.hot.molar_flow, balance.cold.molar_flow)
    if balance.asked < -rounding:
        side, inlet, way = ("hot", balance.hot, "below") if given[:3] == "hot" else ("cold", balance.cold, "above")
        case.refuse(
            f"the {side} stream enters at {inlet.temperature:.5g} K, already {way} the outlet temperature asked of it.",
            given,
        )
    if balance.asked > most + rounding:
        case.refuse(
            f"this needs {balance.asked / 1e3:.5g} kW, but the streams can exchange only {most / 1e3:.5g} kW "
            "before their temperatures cross.",
            given,
        )
    approach, position = profile.pinch
    if given == "approach" and not duty and approach < case.values[given] - 1e-6:
        case.refuse(f"the inlets are only {max(approach, 0.0):.4g} K apart. Lower the approach.", given)
    if duty and approach < -1e-4:
        hot, cold = profile.temperatures(position)
        case.refuse(
            f"the temperatures cross: the hot stream would be at {hot:.5g} K where the cold one is at {cold:.5g} K. "
            "Ask for less heat, or give an approach.",
            given,
        )
    return {
        "duty": duty,
        "approach": max(approach, 0.0),
        "effectiveness": duty / most if most else None,
        "hot_outlet_temperature": balance.hot_out.temperature,
        "cold_outlet_temperature": balance.cold_out.temperature,
        "hot_pressure_drop": balance.hot.pressure - balance.hot_out.pressure,
        "cold_pressure_drop": balance.cold.pressure - balance.cold_out.pressure,
    }


def _ua(balance: Balance) -> Results:
    if balance.given == "ua":
        return {"ua": balance.case.values["ua"]}
    mean = balance.design.profile.mean_difference
    return {"ua": balance.duty / mean if mean else None if balance.duty else 0.0}


def _plate_results(case: Case, balance: Balance, wanted: bool) -> Results:
    """A block that says nothing of its plates has not `wanted` them: it gets an estimate, and no warnings."""
    values, design, rated = case.values, balance.design, balance.given in RATINGS
    results: Results = dict.fromkeys(output.name for output in _PLATE_RESULTS)
    try:
        sized = balance.sized
    except ZirconiaError:  # a compound with no viscosity, say
        if wanted:
            raise
        return results
    if not sized:
        if wanted and balance.duty:
            case.refuse(
                "no pack with these unequal passes can pass this much heat. Make the passes equal, or ask for less."
                if design.profile.steps
                else "the temperatures meet, which would take an endless area. Ask for less heat.",
                balance.given,
            )
        return results
    pack, area = sized
    drops = design.pressure_drops(pack, rated)
    results |= {
        "area": area,
        "plates": math.ceil(pack.plates - 1e-6),
        "plate_length": pack.length,
        "overall_coefficient": design.coefficient(pack),
    }
    for k, side in enumerate(SIDES):
        results[f"{side}_reynolds_number"] = design.mean_reynolds(pack, k)
        results[f"calculated_{side}_pressure_drop"] = drops[k]
    both_given, oversized = "plate_length" in values and "plate_count" in values, pack.area > area * (1 + 1e-6)
    if both_given or oversized:
        results["excess_area"] = pack.area / area - 1
    if not wanted:
        return results
    case.warnings += design.warnings(pack)
    if both_given:
        if pack.area < area * (1 - 1e-6):
            case.warn(
                f"the plates have {pack.area:.4g} m2, but this duty needs {area:.4g} m2. To see what they can do, "
                "give `plates` instead.",
                "plate_count",
            )
    elif oversized:
        flows = "" if "plate_length" in values else " that carries these flows"
        case.warn(
            f"the smallest pack of these plates{flows} has {pack.area:.3g} m2, more than the {area:.3g} m2 in use. "
            "Make the plates smaller" + (", or give their count." if flows else "."),
            "plate_length",
        )
    for side, drop, inlet in zip(SIDES, drops, (balance.hot, balance.cold), strict=True):
        applied = values.get(f"{side}_pressure_drop", drop)
        if drop - applied > 0.01 * inlet.pressure:
            case.warn(
                f"the plates would lose {drop / 100:.4g} mbar on the {side} side, but the stream loses the given "
                f"{applied / 100:.4g} mbar. Set the pressure drops to calculated to apply it.",
                "pressure_drops",
            )
    return results


def _size(name: str, kind: str, description: str, default: float | None, low: float, high: float) -> Parameter:
    return Parameter(
        name, kind, description, default=default, optional=default is None, minimum=low, maximum=high, group="Plates"
    )


def _choice(name: str, description: str, choices: tuple[str, ...], group: str = "") -> Parameter:
    return Parameter(name, "choice", description, default=choices[0], choices=choices, group=group)


_PRESSURE_DROPS = _choice(
    "pressure_drops",
    "Which drops the streams lose: those given here, or those calculated for the plates. The calculated ones are "
    "reported either way.",
    ("given", "calculated"),
)
_GIVEN_DROPS = when_is("pressure_drops", "given")._replace(text="`pressure_drops` is not `calculated`")
# Defaults are bare SI numbers: text with a unit would make every solve load the unit parser.
_PLATES = (
    _size("plate_length", "length", "Corrugated length, between the ports. Leave it out to find it.", None, 1e-3, 20),
    Parameter(
        "plate_count",
        "integer",
        "Plates to size for, with the two end plates. Leave it out to find it.",
        optional=True,
        minimum=3,
        maximum=1e6,
        when=When("`plates` is not given", lambda values, ports: "plates" not in values),
        group="Plates",
    ),
    _size("plate_width", "length", "Width of the channels.", 0.25, 1e-3, 10),
    _size("plate_gap", "thickness", "Mean gap between plates: the pressing depth.", 0.0025, 5e-5, 0.05),
    _size("chevron_angle", "angle", "Angle of the ridges from the flow direction; 60° is a hard plate.", 45, 5, 85),
    _size("enlargement_factor", "number", "Corrugated area over flat area.", 1.17, 1, 2),
    _size("plate_thickness", "thickness", "Thickness of the metal.", 0.0005, 1e-5, 0.02),
    _choice("material", "Sets the metal's conductivity.", tuple(MATERIALS), "Plates"),
    _size("plate_conductivity", "conductivity", "Replaces the material's conductivity.", None, 0.01, 5000),
    _size("port_diameter", "thickness", "With it, the pressure drops include the ports.", None, 1e-3, 5),
    *(_size(f"{side}_passes", "integer", f"Passes of the {side} stream.", 1, 1, 20) for side in SIDES),
    *(_size(f"{side}_fouling", "fouling", f"Fouling resistance on the {side} side.", 0, 0, 1) for side in SIDES),
    _choice("correlation", "For heat transfer and friction in a single phase.", tuple(RANGES), "Plates"),
)
_UNTOUCHED = {parameter.name: parameter.default for parameter in (_PRESSURE_DROPS, *_PLATES)}

_PLATE_RESULTS = (
    Output("area", "area", "Corrugated area that passes the heat."),
    Output("plates", "number", "With the two end plates, rounded up."),
    Output("plate_length", "length", "Corrugated length of a plate."),
    Output("excess_area", "percentage", "What the plates have beyond `area`, if they are given or cannot be fewer."),
    Output("overall_coefficient", "heat_transfer_coefficient", "U with fouling, averaged over the area."),
    *(Output(f"{side}_reynolds_number", "number", f"Mean in the {side} channels.") for side in SIDES),
    *(
        Output(
            f"calculated_{side}_pressure_drop",
            "pressure_difference",
            f"What the plates would cost the {side} stream. Applied only if `pressure_drops` is calculated.",
        )
        for side in SIDES
    ),
)

BLOCK = BlockType(
    type="plate_exchanger",
    label="Plate exchanger",
    category="Heat",
    description="Passes heat from a hot stream to a cold one, and sizes or rates a pack of chevron plates.",
    inlets=(Port("hot_in", side="hot"), Port("cold_in", side="cold")),
    outlets=(Port("hot_out", side="hot"), Port("cold_out", side="cold")),
    parameters=(
        _choice("arrangement", "How the streams run.", ("counter", "parallel")),
        fraction("effectiveness", "The duty over the most that the inlet temperatures allow.", 0.7),
        temperature("hot_outlet_temperature", "Hot outlet temperature.", "200 °C"),
        temperature("cold_outlet_temperature", "Cold outlet temperature.", "400 °C"),
        Parameter("approach", "temperature_difference", "Smallest difference inside.", suggestion="20 K", above=0),
        Parameter("duty", "power", "Heat from hot to cold.", suggestion="1 kW", minimum=0),
        Parameter("ua", "conductance", "The integral of dQ/ΔT.", suggestion="100 W/K", minimum=0),
        Parameter("area", "area", "Rates a pack of this corrugated area.", suggestion="1 m2", above=0, maximum=1e9),
        Parameter(
            "plates",
            "integer",
            "Rates a pack of this many plates, 0.25 m long unless `plate_length` is given.",
            suggestion=21,
            minimum=3,
            maximum=1e6,
        ),
        _PRESSURE_DROPS,
        *(
            Parameter(
                f"{side}_pressure_drop",
                "pressure_difference",
                f"Pressure lost on the {side} side.",
                default=0,
                minimum=0,
                when=_GIVEN_DROPS,
            )
            for side in SIDES
        ),
        *_PLATES,
    ),
    choices=(Choose(SPECIFICATIONS),),
    results=(
        Output("duty", "power", "Heat from hot to cold."),
        Output("ua", "conductance", "The integral of dQ/ΔT."),
        Output("approach", "temperature_difference", "Smallest difference inside."),
        Output("effectiveness", "fraction", "The duty over the most that the inlet temperatures allow."),
        Output("hot_outlet_temperature", "temperature", "Hot outlet temperature."),
        Output("cold_outlet_temperature", "temperature", "Cold outlet temperature."),
        *(Output(f"{side}_pressure_drop", "pressure_difference", f"What the {side} stream loses.") for side in SIDES),
        *_PLATE_RESULTS,
    ),
    solve=solve,
    tear_first=("hot_in", "cold_in"),
)
