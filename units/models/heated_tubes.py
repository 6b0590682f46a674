"""A reformer's heated tubes: the heat that they take from a hot stream, and coking along them."""

import math
from dataclasses import dataclass

from ...bank.errors import ZirconiaError
from ...bank.stream import Stream
from ...bank.thermo import joined
from ..case import Case, Outcome
from .exchange import Profile, Side
from .reaction import destroys_entropy, react

_COKING_STARTS = 723.15  # K: below it, carbon forms too slowly to count
_COKING_STEP = 30.0  # K


@dataclass(frozen=True)
class _Tubes(Side):
    """The gas is at equilibrium for the heat that it has taken up. Where reacting would warm it, it waits."""

    case: Case

    def at(self, position: float) -> Stream:
        a, b = self.inlet, self.outlet
        if not 0 < position < 1:
            return a if position <= 0 else b
        pressure = a.pressure + position * (b.pressure - a.pressure)
        heat = position * (b.enthalpy_flow - a.enthalpy_flow)
        try:
            reacted = react(self.case, a.flows, pressure, None, a.enthalpy_flow + heat).stream
        except ZirconiaError:  # too cold for any reaction
            return a.heated(heat, pressure)
        if a.at(temperature=reacted.temperature, pressure=pressure).enthalpy_flow > a.enthalpy_flow + heat:
            return a.heated(heat, pressure)
        return reacted


def heat_from_stream(case: Case, feeds: list[Stream], outcome: Outcome) -> None:
    """Take the reactor's duty from `hot_in`.

    On a trial the tubes get their duty even if the hot stream cannot give it, which warms up a cold loop.
    """
    thermo, hot, duty = case.thermo, case.inlets["hot_in"], outcome.heat
    parameter = "outlet_temperature" if "outlet_temperature" in case.values else "duty"
    pressure = case.dropped(hot.pressure, "hot_pressure_drop")
    if duty == 0:
        cooled = hot.heated(0.0, pressure)
        outcome.outlets["hot_out"], outcome.results["hot_outlet_temperature"] = cooled, cooled.temperature
        return
    flows, enthalpy_flow, mean, feed_pressure = joined(feeds)
    feed = thermo.flash(flows, pressure=feed_pressure, enthalpy=enthalpy_flow / float(flows.sum()), guess=mean)
    coldest = hot.at(temperature=min(feed.temperature, hot.temperature), pressure=pressure)
    available = hot.enthalpy_flow - coldest.enthalpy_flow
    if duty < 0:
        case.refuse(
            f"the reformer would give {-duty / 1e3:.4g} kW to the hot stream, not take heat from it. "
            f"Raise the {parameter.replace('_', ' ')}.",
            parameter,
        )
        cooled = hot.heated(0.0, pressure)
    elif duty > available:
        case.refuse(
            f"the temperatures cross: the reformer needs {duty / 1e3:.4g} kW, but the hot stream gives only "
            f"{max(available, 0) / 1e3:.4g} kW before it is as cold as the feed. Lower the "
            f"{parameter.replace('_', ' ')}, or give more or hotter gas.",
            parameter,
        )
        cooled = coldest
    else:
        cooled = hot.heated(-duty, pressure)
    outcome.outlets["hot_out"], outcome.results["hot_outlet_temperature"] = cooled, cooled.temperature
    if not case.final:
        outcome.heat = duty + cooled.enthalpy_flow - hot.enthalpy_flow
        return

    outlet = outcome.outlets["out"]
    tubes = _Tubes(feed, outlet, Case(thermo, case.inlets, case.values))
    profile = Profile(Side(hot, cooled), tubes, case.values["arrangement"] == "counter")
    approach, place = profile.pinch
    if approach < -1e-6 or destroys_entropy([*feeds, hot], [outlet, cooled]):
        outside, inside = profile.temperatures(place)
        case.refuse(
            f"the temperatures cross: after giving {place:.0%} of the duty the hot stream is at {outside:.5g} K, and "
            f"the reacting gas at {inside:.5g} K. Lower the {parameter.replace('_', ' ')}, or give more or hotter gas.",
            parameter,
        )
    mean_difference, diagram = profile.mean_difference, outcome.plots
    outcome.heat = 0.0
    outcome.results |= {"approach": max(approach, 0.0), "ua": duty / mean_difference if mean_difference > 0 else None}
    outcome.plots = lambda: [profile.plot(duty), *diagram()]


def check_coking_on_the_way(case: Case, feeds: list[Stream], outcome: Outcome) -> None:
    """The carbon activity often peaks near 600 °C, so a gas that is safe at the outlet can coke as it is heated."""
    outlet, at_outlet = outcome.outlets["out"], outcome.results["carbon_activity"]
    if not at_outlet or at_outlet >= 1 - 1e-6 or case.values.get("inerts"):
        return
    flows, _, feed_temperature, _ = joined(feeds)
    coolest, scratch = max(feed_temperature, _COKING_STARTS), Case(case.thermo, case.inlets, case.values)
    steps = range(math.ceil((outlet.temperature - coolest) / _COKING_STEP))
    temperatures = [coolest + step * _COKING_STEP for step in steps]
    found = [react(scratch, flows, outlet.pressure, T) for T in temperatures]
    # Where graphite is a phase, its presence holds the activity at 1.
    risky = [T for T, gas in zip(temperatures, found, strict=True) if gas.carbon_activity >= 1 - 1e-9]
    if risky:
        case.warn(
            f"the outlet is safe, but carbon can deposit inside the tubes, where the gas passes about "
            f"{risky[len(risky) // 2]:.0f} K. Add steam or recycled anode gas."
        )
