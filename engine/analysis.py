"""The energy and exergy analysis of a solved plant, as numbers, tables and plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..bank.display import Column, Plot, Series, Table, Value
from ..bank.errors import ZirconiaError
from .energy import ENERGY, plant_energy
from .exergy import Exergy, plant_exergy
from .pinch import Composites, composite_curves
from .provenance import check_result
from .result import Result
from .studies.stored import analysis_settings

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

_BARS, _SLIVER = 14, 1e-3
_PAIR = (Column("Quantity"), Column("Value"))


@dataclass(frozen=True, repr=False)
class Analysis:
    """Read it through `to_dict`."""

    energy: dict[str, float | None]
    exergy: Exergy
    composites: Composites
    return_temperature: float
    minimum_approach: float
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, ready for JSON."""
        exergy, curves = self.exergy, self.composites
        _, hot, cold = curves.pinch or (None, None, None)
        return {
            "energy": self.energy | {"return_temperature": self.return_temperature},
            "exergy": {
                "supplied": exergy.supplied,
                "delivered": exergy.delivered,
                "destruction": exergy.destruction,
                "efficiency": exergy.efficiency,
                "exits": dict(exergy.exits),
                "streams": {name: stream._asdict() for name, stream in exergy.streams.items()},
                "blocks": {name: block._asdict() for name, block in exergy.blocks.items()},
            },
            "pinch": {
                "minimum_approach": self.minimum_approach,
                "hot_utility": curves.hot_utility,
                "cold_utility": curves.cold_utility,
                "recovery": curves.recovery,
                "hot_temperature": hot,
                "cold_temperature": cold,
                "hot_curve": dict(zip(("heat", "temperature"), curves.hot, strict=True)),
                "cold_curve": dict(zip(("heat", "temperature"), curves.cold, strict=True)),
            },
            "warnings": list(self.warnings),
        }

    def energy_table(self) -> Table:
        rows = [(ENERGY[key][0], Value(x, ENERGY[key][1])) for key, x in self.energy.items() if x is not None]
        return Table("Energy", _PAIR, [*rows, ("Return temperature", Value(self.return_temperature, "temperature"))])

    def balance_table(self) -> Table:
        exergy = self.exergy
        rows = [
            ("Exergy in", Value(exergy.supplied, "power")),
            ("Exergy out", Value(exergy.delivered, "power")),
            ("Exergy destroyed", Value(exergy.destruction, "power")),
            ("Net power over exergy in", Value(exergy.efficiency, "percentage")),
        ]
        return Table("Exergy balance", _PAIR, [row for row in rows if row[1].number is not None])

    def block_table(self) -> Table:
        total = self.exergy.destruction
        columns = [Column("Block"), Column("Destruction", "power"), Column("Share", "percentage")]
        columns += [Column("Efficiency", "percentage"), Column("In with heat", "power"), Column("In as work", "power")]
        rows = [
            (name, lost, lost / total if total > 0 else None, efficiency, heat, work)
            for name, (lost, efficiency, heat, work) in sorted(self.exergy.blocks.items(), key=lambda item: -item[1][0])
        ]
        return Table("Exergy of blocks", columns, rows)

    def stream_table(self) -> Table:
        columns = [Column("Stream"), *(Column(label, "power") for label in ("Physical", "Chemical", "Total"))]
        return Table("Exergy of streams", columns, [(name, *parts) for name, parts in self.exergy.streams.items()])

    def pinch_table(self) -> Table:
        curves = self.composites
        rows = [
            ("Minimum approach", Value(self.minimum_approach, "temperature_difference")),
            ("Least heating", Value(curves.hot_utility, "power")),
            ("Least cooling", Value(curves.cold_utility, "power")),
            ("Most heat recovered", Value(curves.recovery, "power")),
        ]
        if curves.pinch:
            _, hot, cold = curves.pinch
            rows += [
                (f"{self._pinch_name}, hot side", Value(hot, "temperature")),
                (f"{self._pinch_name}, cold side", Value(cold, "temperature")),
                ("Difference there", Value(hot - cold, "temperature_difference")),
            ]
        return Table("Pinch", _PAIR, rows if curves.hot[0] or curves.cold[0] else [])

    @property
    def _pinch_name(self) -> str:
        _, hot, cold = self.composites.pinch or (0.0, 0.0, 0.0)
        return "Pinch" if hot - cold < self.minimum_approach + 0.01 else "Closest approach"

    def tables(self) -> list[Table]:
        return [self.energy_table(), self.balance_table(), self.block_table(), self.stream_table(), self.pinch_table()]

    def exergy_plot(self) -> Plot:
        """Bars that add up to the exergy supplied."""
        destroyed = {name: block.destruction for name, block in self.exergy.blocks.items()}
        series, place, whole = [], 0, self.exergy.supplied or self.exergy.destruction
        for label, flows in (("Leaves the plant", self.exergy.exits), ("Destroyed", destroyed)):
            ranked = sorted((item for item in flows.items() if item[1]), key=lambda item: -item[1])
            kept = min(sum(abs(x) > _SLIVER * whole for _, x in ranked), _BARS)
            if len(ranked) > kept + 1:
                ranked[kept:] = [("All the others", sum(x for _, x in ranked[kept:]))]
            if ranked:
                names, heights = zip(*ranked, strict=True)
                series.append(Series(label, range(place, place + len(names)), heights, "bars", labels=names))
                place += len(names)
        return Plot("Where the exergy goes", Column(""), Column("Exergy", "power"), series)

    def composite_plot(self) -> Plot:
        curves = self.composites
        series = [Series("Cold streams", *curves.cold), Series("Hot streams", *curves.hot)]
        if curves.pinch:
            heat, hot, cold = curves.pinch
            series.append(Series(self._pinch_name, (heat, heat), (cold, hot), "points"))
        drawn = [curve for curve in series if curve.x]
        return Plot("Composite curves", Column("Heat", "power"), Column("Temperature", "temperature"), drawn)


def analyse(
    plant: Flowsheet,
    result: Result | None = None,
    *,
    return_temperature: float | str | None = None,
    minimum_approach: float | str | None = None,
) -> Analysis:
    """Energy, exergy and pinch. `result` is this plant's, to save solving it again. Raises if it is not solved.

    Heat is of use above `return_temperature`. `minimum_approach` places the composite curves. Each defaults to
    what the project has saved, or else to 50 °C and 10 K.
    """
    useful, approach = analysis_settings(plant, return_temperature, minimum_approach)
    result = result or plant.solve()
    check_result(plant, result)
    if not result.converged:
        raise ZirconiaError(f"the plant is not solved, so it cannot be analysed: {result.errors[0]}")
    energy, exergy = plant_energy(plant, result, useful), plant_exergy(plant, result)
    warnings = [*exergy.warnings, *energy.warnings]
    try:
        composites = composite_curves(result, approach)
    except ZirconiaError as error:
        composites = Composites(([], []), ([], []), None, None, None, None)
        warnings.append(f"the composite curves cannot be drawn: {error}")
    return Analysis(energy.figures, exergy, composites, useful, approach, warnings)


def summary_figure(plant: Flowsheet, result: Result, key: str) -> float | None:
    """One of `variables.ANALYSED`, without the cost of the rest."""
    if key.startswith("exergy_"):
        exergy = plant_exergy(plant, result)
        return exergy.efficiency if key == "exergy_efficiency" else exergy.destruction
    return plant_energy(plant, result, analysis_settings(plant)[0]).figures[key]
