"""A pump for liquids."""

from functools import partial

import numpy as np
from scipy.constants import g

from ..bank.display import Column, Plot, Series
from ..bank.errors import ZirconiaError
from ..bank.stream import Stream
from ..bank.transport import phase_transport
from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .models.machine import checked_pressure, machine_outlet
from .models.pump_curve import (
    LEAST_EFFICIENCY,
    MOST_VISCOUS,
    Running,
    generic_curve,
    measured_curve,
    measured_npsh,
    typical_npsh,
)
from .parameters import Choose, Parameter, When, pressure

_FLOW, _HEAD, _EFFICIENCY = Column("Flow", "volume_flow"), Column("Head", "length"), Column("Efficiency", "percentage")
_USUAL_SPEED = 2900.0  # rpm
_LEAST_NPSH = 0.1  # m: less than any pump needs


def solve(case: Case) -> Outcome:
    inlet, values = case.inlets["in"], case.values
    if not inlet.is_empty and inlet.vapour_fraction > 1e-6:
        case.refuse(f"the inlet holds {100 * inlet.vapour_fraction:.3g} % vapour. Cool it, or use a compressor.")
    pump, flow = _running(case) if "curve" in values else None, inlet.volume_flow
    if pump:
        outlet_pressure, efficiency = inlet.pressure + inlet.density * g * pump.head(flow), pump.efficiency(flow)
    else:
        asked = values.get("outlet_pressure") or inlet.pressure + values["pressure_rise"]
        outlet_pressure, efficiency = checked_pressure(case, asked, True), values["efficiency"]
    outlet, work = machine_outlet(inlet, outlet_pressure, efficiency)
    outcome = Outcome({"out": outlet}, work=work)
    if not case.final:
        return outcome
    outcome.results = dict.fromkeys(output.name for output in BLOCK.results) | {"power": work, "flow": flow}
    if inlet.is_empty:
        return outcome
    if pump:
        _check_operating_point(case, pump, flow)
        outcome.plots = partial(_plots, case, pump, flow)
    outcome.results |= {
        "head": (outlet_pressure - inlet.pressure) / (inlet.density * g),
        "efficiency": efficiency,
        "outlet_pressure": outlet_pressure,
        "pressure_rise": outlet_pressure - inlet.pressure,
        "speed": pump.ratio * _rated_speed(case) if pump else None,
        "share_of_best_flow": flow / (pump.scale * pump.curve.best_flow) if pump else None,
        **_suction(case, pump),
    }
    return outcome


def _rated_speed(case: Case) -> float:
    return float(case.values.get("rated_speed", _USUAL_SPEED))


def _running(case: Case) -> Running:
    inlet, values = case.inlets["in"], case.values
    if values["curve"] == "generic":
        curve = generic_curve(values["rated_flow"], values["rated_head"], values["efficiency"])
    else:
        curve = measured_curve(values["curve"])
    speed = values.get("speed", _rated_speed(case))
    pump = Running(curve, speed / _rated_speed(case))
    if "rated_speed" not in values and speed != _USUAL_SPEED:
        case.warn(f"the curve is taken to be for {_USUAL_SPEED:g} rpm. Give the rated speed.", "rated_speed")
    liquids = [phase for phase in inlet.phases if phase.name != "vapour" and phase.fraction > 0]
    if not values["viscosity_correction"] or not liquids:
        return pump
    liquid = max(liquids, key=lambda phase: phase.fraction * phase.volume)
    transport = phase_transport(inlet, liquid)
    pump = pump.in_liquid(transport.viscosity / liquid.density, speed)
    # An estimate can make a syrup as thin as water, so its doubts count even where nothing is derated.
    case.warnings += [(note, "viscosity_correction") for note in transport.warnings if "viscosity" in note]
    return pump


def _check_operating_point(case: Case, pump: Running, flow: float) -> None:
    low, high = pump.scale * pump.curve.low, pump.scale * pump.curve.high
    here, span = f"{flow * 3600:.4g} m3/h", f"{low * 3600:.4g} to {high * 3600:.4g} m3/h at this speed"
    if pump.head(flow) <= 0:
        case.refuse(
            f"the pump gives no head at {here}: its curve is for {span}. Speed it up, or use a larger one.", "curve"
        )
    if not 0.995 * low <= flow <= 1.005 * high:
        case.warn(f"the flow of {here} is off the curve, which is for {span}. The results are extrapolated.", "curve")
    if pump.efficiency(flow) == LEAST_EFFICIENCY:
        case.warn(f"the efficiency is taken as {LEAST_EFFICIENCY:.0%}, so the power is too low.", "curve")
    if not 0.3 <= pump.ratio <= 1.3:
        case.warn(f"the affinity laws are rough at {pump.ratio:.0%} of the rated speed.", "speed")
    if pump.viscosity_number > MOST_VISCOUS:
        case.warn(
            f"the liquid is too viscous for the correction (B is {pump.viscosity_number:.3g}, above {MOST_VISCOUS:g}). "
            "The pump will do worse than this.",
            "viscosity_correction",
        )


def _npsh_required(case: Case, pump: Running | None, flow: float) -> float | None:
    values = case.values
    if pump is None:
        return values.get("npsh_required")
    if values.get("npsh_curve"):
        return pump.ratio**2 * measured_npsh(values["npsh_curve"])[0](flow / pump.ratio)
    at_best: float = values.get("npsh_required", typical_npsh(pump.curve, _rated_speed(case)))
    return pump.ratio**2 * at_best * (1 + (flow / (pump.ratio * pump.curve.best_flow)) ** 2) / 2


def _npsh_available(inlet: Stream, suction_head: float) -> float | None:
    try:
        bubble = inlet.thermo.flash(inlet.flows, temperature=inlet.temperature, vapour_fraction=0.0).pressure
    except ZirconiaError:  # no vapour pressure to speak of, or no boiling at this temperature
        return None
    return max(inlet.pressure - bubble, 0.0) / (inlet.density * g) + suction_head


def _suction(case: Case, pump: Running | None) -> dict[str, float | None]:
    inlet, values = case.inlets["in"], case.values
    available, required = _npsh_available(inlet, values["suction_head"]), _npsh_required(case, pump, inlet.volume_flow)
    if pump and values.get("npsh_curve"):
        _, low, high = measured_npsh(values["npsh_curve"])
        if not 0.995 * low <= inlet.volume_flow / pump.ratio <= 1.005 * high:
            case.warn("the flow is off the NPSH curve, which is extrapolated.", "npsh_curve")
        if "npsh_required" in values:
            case.warn("the NPSH required is given, but the NPSH curve replaces it.", "npsh_required")
    if available is not None and available < (_LEAST_NPSH if required is None else required):
        typical = "npsh_required" not in values and not values.get("npsh_curve")
        needs = f", and {'a typical' if typical else 'the'} pump needs {required:.3g} m" if required else ""
        case.warn(
            f"it would cavitate: the NPSH available is {round(available, 2):g} m{needs}. Cool the liquid, or raise "
            "its pressure or the suction head.",
            "suction_head",
        )
    return {"npsh_available": available, "npsh_required": required}


def _plots(case: Case, pump: Running, flow: float) -> list[Plot]:
    curve, points = pump.curve, case.values["curve"]
    flows = np.linspace(0, max(pump.scale * curve.high, flow), 81).tolist()
    series = [
        Series("Head", flows, [pump.head(Q) for Q in flows]),
        Series("Efficiency", flows, [pump.efficiency(Q) if Q else 0.0 for Q in flows], right=True),
    ]
    if abs(pump.scale - 1) > 1e-3:
        rated = np.linspace(0, curve.high, 81).tolist()
        series.append(Series("Head in water at the rated speed", rated, [curve.head(Q) for Q in rated], "dashed"))
    if points != "generic":
        series.append(Series("Given points", [row[0] for row in points], [row[1] for row in points], "points"))
    series += [
        Series("NPSH required", flows, [_npsh_required(case, pump, Q) or 0.0 for Q in flows], "dashed"),
        Series("Operating point", [flow], [pump.head(flow)], "points", labels=("Operating point",)),
        Series("Operating efficiency", [flow], [pump.efficiency(flow)], "points", right=True),
    ]
    return [Plot("Pump curves", _FLOW, _HEAD, series, _EFFICIENCY)]


def _is_generic(curve: object) -> bool:
    return isinstance(curve, str)


_CURVE = When("`curve` is given", lambda values, ports: "curve" in values)
_GENERIC = When("`curve` is generic", lambda values, ports: _is_generic(values.get("curve")))
_NO_POINTS = When("`curve` has no points", lambda values, ports: _is_generic(values.get("curve", "")))

BLOCK = BlockType(
    type="pump",
    label="Pump",
    category="Pressure",
    description="Raises a liquid's pressure, by a given amount or along a centrifugal pump's curves.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        Parameter("pressure_rise", "pressure_difference", "Pressure added.", suggestion="1 bar", minimum=0),
        pressure("outlet_pressure", "Outlet pressure.", "2 bar"),
        Parameter(
            "curve",
            "points",
            "Points measured in water at the rated speed, or a generic curve through the rated flow and head.",
            suggestion="generic",
            choices=("generic",),
            columns=(_FLOW, _HEAD, _EFFICIENCY),
        ),
        Parameter(
            "rated_flow", "volume_flow", "Flow at the best efficiency.", suggestion="10 m3/h", above=0, when=_GENERIC
        ),
        Parameter("rated_head", "length", "Head at the best efficiency.", suggestion="20 m", above=0, when=_GENERIC),
        Parameter(
            "efficiency",
            "fraction",
            "Hydraulic power over shaft power; for a generic curve, the best.",
            default=0.7,
            above=0,
            maximum=1,
            when=_NO_POINTS,
        ),
        Parameter(
            "rated_speed",
            "speed",
            f"The speed that the curves are for. Blank takes {_USUAL_SPEED:g} rpm.",
            optional=True,
            minimum=1,
            when=_CURVE,
        ),
        Parameter("speed", "speed", "Running speed, if not the rated one.", optional=True, minimum=1, when=_CURVE),
        Parameter(
            "viscosity_correction",
            "boolean",
            "Derate the curves for a liquid that is more viscous than water.",
            default=True,
            when=_CURVE,
        ),
        Parameter(
            "suction_head",
            "length",
            "Height of liquid above the pump, less line losses. It counts only towards the NPSH available.",
            default=0,
            group="Suction",
        ),
        Parameter(
            "npsh_required",
            "length",
            "The maker's figure; with a curve, at the best efficiency and the rated speed.",
            optional=True,
            minimum=0,
            group="Suction",
        ),
        Parameter(
            "npsh_curve",
            "points",
            "The maker's points at the rated speed.",
            optional=True,
            columns=(_FLOW, Column("NPSH required", "length")),
            when=_CURVE,
            group="Suction",
        ),
    ),
    choices=(Choose(("pressure_rise", "outlet_pressure", "curve")),),
    results=(
        Output("power", "electric_power", "Shaft power."),
        Output("head", "length", "Pressure rise as a height of the liquid."),
        Output("efficiency", "fraction", "Hydraulic power over shaft power."),
        Output("outlet_pressure", "pressure", "Outlet pressure."),
        Output("pressure_rise", "pressure_difference", "Pressure added."),
        Output("flow", "volume_flow", "Volume flow at the inlet."),
        Output("speed", "speed", "Running speed."),
        Output("share_of_best_flow", "percentage", "The flow over that of the best efficiency at this speed."),
        Output("npsh_available", "length", "Inlet pressure above the bubble pressure, as a head, plus `suction_head`."),
        Output("npsh_required", "length", "As given, or for a curve with none, that of a typical pump."),
    ),
    solve=solve,
)
