"""The plant's summary, and the check that its atoms and energy balance."""

import numpy as np

from ..bank.combustion import fuel_heat
from ..bank.kernels.layout import R
from .result import Message, Result

ELEMENT_TOLERANCE = 1e-8
ENERGY_TOLERANCE = 1e-6

# The summary's keys, with their quantities.
SUMMARY = {
    "net_power": "electric_power",
    "fuel_lhv": "power",
    "electrical_efficiency": "percentage",
    "energy_imbalance": "number",
    "element_imbalance": "number",
}


def summarise(result: Result) -> None:
    """Fill the summary of a plant whose blocks all solved, or give it an error if a balance is open."""
    feeds, products = ([result.streams[name] for name in names] for names in (result.feeds, result.products))
    outcomes = [run.outcome for run in result.runs.values()]
    fuel = sum((fuel_heat(stream) for stream in feeds), 0.0)
    power = 0.0 - sum(outcome.work + outcome.power_loss for outcome in outcomes)

    surplus = sum(s.enthalpy_flow for s in feeds) - sum(s.enthalpy_flow for s in products)
    surplus += sum(outcome.heat + outcome.work for outcome in outcomes)
    # Not the enthalpy flows: those count formation, which would hide an error in a water heater.
    scale = fuel + sum(abs(outcome.heat) + abs(outcome.work) for outcome in outcomes)
    scale += sum(R * s.temperature * s.molar_flow for s in feeds or result.streams.values())
    energy, elements = abs(surplus) / scale if scale else 0.0, 0.0
    if feeds and products:
        entering, leaving = (sum(s.flows for s in side) @ feeds[0].thermo.atoms for side in (feeds, products))
        floor = 1e-9 * entering.sum() + 1e-300
        elements = float(np.max(np.abs(entering - leaving) / np.maximum(entering, floor)))
    elif any(not stream.is_empty for stream in feeds):
        elements = 1.0

    result.summary |= {"energy_imbalance": energy, "element_imbalance": elements}
    if elements <= ELEMENT_TOLERANCE and energy <= ENERGY_TOLERANCE:
        efficiency = power / fuel if fuel else None
        result.summary |= {"net_power": power, "fuel_lhv": fuel, "electrical_efficiency": efficiency}
    else:
        text = f"the plant's balances do not close: atoms are off by {elements:.2g} and energy by {energy:.2g}."
        result.errors.append(Message(None, f"{text} Check that all that enters a loop has a way out."))
