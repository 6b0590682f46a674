"""A plant's efficiencies, the heat that it delivers, and its CO2."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..bank.combustion import fuel_heat
from ..bank.kernels.layout import T_STANDARD
from ..bank.stream import Stream
from .heat_flows import heat_carriers, outside_heat, product_label, through_walls
from .result import Result, Run

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

# The figures, with their labels and quantities.
ENERGY = {
    "net_power": ("Net power", "electric_power"),
    "fuel_lhv": ("Fuel, LHV", "power"),
    "fuel_hhv": ("Fuel, HHV", "power"),
    "unburnt_lhv": ("Fuel leaving unburnt, LHV", "power"),
    "heat_supplied": ("Heat supplied from outside", "power"),
    "heat_delivered": ("Heat delivered", "power"),
    "heat_rejected": ("Heat lost, or too cool to use", "power"),
    "exhaust_heat": ("Heat left in the exhaust", "power"),
    "electrical_efficiency": ("Electrical efficiency, LHV", "percentage"),
    "electrical_efficiency_hhv": ("Electrical efficiency, HHV", "percentage"),
    "chp_efficiency": ("CHP efficiency, LHV", "percentage"),
    "chp_efficiency_hhv": ("CHP efficiency, HHV", "percentage"),
    "potential_chp_efficiency": ("CHP efficiency with the exhaust's heat, LHV", "percentage"),
    "potential_chp_efficiency_hhv": ("CHP efficiency with the exhaust's heat, HHV", "percentage"),
    "co2_flow": ("CO2 leaving", "mass_flow"),
    "co2_intensity": ("CO2 per unit of net power", "emission_factor"),
}
_NOTABLE = 0.01  # of the fuel
_TRACE = 1e-6  # of the fuel: what equilibrium leaves in a flue gas


class Energy(NamedTuple):
    figures: dict[str, float | None]
    warnings: list[str]


def _heat_above(stream: Stream, temperature: float) -> float:
    if stream.is_empty or stream.temperature <= temperature:
        return 0.0
    return stream.enthalpy_flow - stream.at(temperature=temperature).enthalpy_flow


def _useful_cooling(run: Run, temperature: float) -> float:
    """The part of what a cooler or a cooled reactor gives out that is above this temperature."""
    outlet = run.outcome.outlets.get("out")
    if outlet is None or outlet.is_empty or through_walls(run):
        return 0.0
    too_cool = 0.0
    if outlet.temperature < temperature:
        too_cool = outlet.at(temperature=temperature).enthalpy_flow - outlet.enthalpy_flow
    return max(-outside_heat(run) - too_cool, 0.0)


def _heats(plant: Flowsheet, result: Result, useful: float) -> Energy:
    streams, supplied, given_out, delivered, warnings = result.streams, 0.0, 0.0, 0.0, []
    for run in result.runs.values():
        heat = outside_heat(run)
        supplied, given_out = supplied + max(heat, 0.0), given_out + max(-heat, 0.0)
        delivered += _useful_cooling(run, useful) if heat < 0 else 0.0
    carried = set[str]()
    for feeds, products in heat_carriers(plant, result):
        carried.update(feeds, products)
        gain = sum(streams[name].enthalpy_flow for name in products) - sum(streams[n].enthalpy_flow for n in feeds)
        supplied, given_out = supplied + max(-gain, 0.0), given_out + max(gain, 0.0)
        if any(streams[name].temperature > useful - 1e-3 for name in products):
            delivered += max(gain, 0.0)
        elif gain > 0:
            warnings.append(
                f"{product_label(plant, products[0])} leaves below {useful - 273.15:.4g} °C, so its heat is not "
                "counted as delivered. If it is of use, lower the return temperature."
            )
    # Heating values are at 25 °C, so a feed that is warmer has been heated by something else.
    supplied += sum(_heat_above(streams[name], T_STANDARD) for name in result.feeds if name not in carried)
    figures: dict[str, float | None] = {
        "heat_supplied": supplied,
        "heat_delivered": delivered,
        "heat_rejected": given_out - delivered if given_out - delivered > 1e-9 * given_out else 0.0,
        "exhaust_heat": sum((_heat_above(streams[n], useful) for n in result.products if n not in carried), 0.0),
    }
    return Energy(figures, warnings)


def plant_energy(plant: Flowsheet, result: Result, return_temperature: float) -> Energy:
    """The figures of `ENERGY`, for a result that has converged. Heat below `return_temperature` is of no use."""
    figures, warnings = _heats(plant, result, return_temperature)
    supplied, delivered, exhaust = (figures[key] or 0.0 for key in ("heat_supplied", "heat_delivered", "exhaust_heat"))
    power, lower = result.summary["net_power"] or 0.0, result.summary["fuel_lhv"] or 0.0
    higher = sum((fuel_heat(result.streams[name], higher=True) for name in result.feeds), 0.0)
    co2 = unburnt = 0.0
    for stream in (result.streams[name] for name in result.products):
        unburnt += fuel_heat(stream)
        if flow := stream.flow_of("CO2"):
            co2 += flow * stream.thermo.molar_masses.item(stream.thermo.index["CO2"])
    figures |= {
        "net_power": power,
        "fuel_lhv": lower,
        "fuel_hhv": higher,
        "unburnt_lhv": unburnt if unburnt > _TRACE * lower else 0.0,
        "co2_flow": co2,
        "co2_intensity": co2 / power if power > 0 else None,
    }
    for suffix, fuel in (("", lower), ("_hhv", higher)):
        figures[f"electrical_efficiency{suffix}"] = power / fuel if fuel else None
        for prefix, heat in (("", delivered), ("potential_", delivered + exhaust)):
            figures[f"{prefix}chp_efficiency{suffix}"] = (power + heat) / (fuel + supplied) if fuel else None
    if lower and supplied > _NOTABLE * lower:
        warnings.append(
            f"heat from outside, by heaters or in hot feeds, comes to {100 * supplied / lower:.3g} % of the fuel. "
            "The CHP efficiencies count it as fuel, but the electrical ones do not."
        )
    if lower and unburnt > _NOTABLE * lower:
        warnings.append(
            f"the products hold {100 * unburnt / lower:.3g} % of the fuel's heating value. The efficiencies give no "
            "credit for it, and the CO2 is without what burning it would make."
        )
    return Energy({key: figures[key] for key in ENERGY}, warnings)
