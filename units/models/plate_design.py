"""A plate pack at work on a temperature profile: its coefficient, the area that it needs, its pressure drops."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from scipy.optimize import brentq

from ..case import Values
from .exchange import Profile
from .films import RANGES, Film, correlation
from .plates import DYNAMIC_PRESSURES, MATERIALS, MOST_PLATES, STANDARD_LENGTH, Layout, Pack, Plate

SIDES = ("hot", "cold")
UNEQUAL_PASSES = ((1, 2), (1, 3), (1, 4), (2, 3), (2, 4))  # those that ht has formulas for

_PORT_LOSS = 1.4  # velocity heads a pass
_MATTERS = 0.1  # the share of the whole resistance above which a film out of range earns a warning


class Hardware(NamedTuple):
    """What the user gave. `length` and `plates` are None where they are to be found. Pairs are hot, then cold."""

    plate: Plate
    length: float | None
    plates: int | None
    passes: tuple[int, int]
    fouling: float
    correlation: str
    area_given: bool

    @property
    def fewest(self) -> int:
        """The plates that give every pass one channel."""
        return 2 * max(self.passes) + 1


def hardware_of(values: Values) -> Hardware:
    plate = Plate(
        values["plate_width"],
        values["plate_gap"],
        values["chevron_angle"],
        values["enlargement_factor"],
        values["plate_thickness"],
        values.get("plate_conductivity") or MATERIALS[values["material"]],
        values.get("port_diameter", 0.0),
    )
    return Hardware(
        plate,
        values.get("plate_length", STANDARD_LENGTH if "plates" in values else None),
        values.get("plates", values.get("plate_count")),
        (values["hot_passes"], values["cold_passes"]),
        values["hot_fouling"] + values["cold_fouling"],
        values["correlation"],
        "area" in values,
    )


@dataclass(frozen=True)
class Design:
    """`profile` must not cross."""

    hardware: Hardware
    profile: Profile
    duty: float

    @cached_property
    def _films(self) -> list[tuple[Film, Film]]:
        return [(Film(step.hot, heated=False), Film(step.cold, heated=True)) for step in self.profile.steps]

    @cached_property
    def _mass_flows(self) -> tuple[float, float]:
        return self.profile.hot.inlet.mass_flow, self.profile.cold.inlet.mass_flow

    @cached_property
    def _by_count(self) -> dict[float, list[tuple[float, float, float]]]:
        return {}

    @cached_property
    def layout(self) -> Layout:
        plate, length, count, passes, *_ = self.hardware
        fewest = self.hardware.fewest
        if count:
            return Layout(plate, length or STANDARD_LENGTH, length is not None, count, count)
        if length:
            return Layout(plate, length, True, fewest)
        momentum = max(  # the cross-section at which the dynamic pressure would be 1 Pa
            number * end.mass_flow / math.sqrt(2 * end.density)
            for side, number in zip((self.profile.hot, self.profile.cold), passes, strict=True)
            for end in (side.inlet, side.outlet)
        )
        most, least = (2 * momentum / (math.sqrt(q) * plate.width * plate.gap) + 1 for q in DYNAMIC_PRESSURES)
        least, shortest = max(least, fewest), 0.0 if self.hardware.area_given else STANDARD_LENGTH
        return Layout(plate, STANDARD_LENGTH, False, least, max(min(most, MOST_PLATES), least), shortest)

    def _mass_fluxes(self, pack: Pack) -> tuple[float, float]:
        (hot, cold), passes, room = self._mass_flows, self.hardware.passes, pack.cross_section
        return hot * passes[0] / room, cold * passes[1] / room

    def _resistances(self, pack: Pack) -> list[tuple[float, float, float]]:
        """At each step, the area per watt of duty that is owed to the hot film, to the cold film, and in all."""
        if pack.plates not in self._by_count:
            plate, (hot_flux, cold_flux) = pack.plate, self._mass_fluxes(pack)
            law = correlation(self.hardware.correlation, plate.angle, plate.enlargement)
            wall, rows = plate.thickness / plate.conductivity + self.hardware.fouling, []
            for step, (hot_film, cold_film) in zip(self.profile.steps, self._films, strict=True):
                hot = hot_film.resistance(hot_flux, plate, law, 0.0, wall)
                cold = cold_film.resistance(cold_flux, plate, law, step.difference, wall + hot)
                rows.append((step.weight * hot, step.weight * cold, step.weight * (hot + wall + cold)))
            self._by_count[pack.plates] = rows
        return self._by_count[pack.plates]

    def coefficient(self, pack: Pack) -> float:
        """The overall coefficient, averaged over the area."""
        return 1 / (self.profile.mean_difference * sum(row[2] for row in self._resistances(pack)))

    def conductance(self, pack: Pack, area: float) -> float:
        """The UA that `area` is worth. Unequal passes run partly in parallel, which wastes some."""
        ua, passes = self.coefficient(pack) * area, self.hardware.passes
        if passes[0] == passes[1] or not self.duty:
            return ua
        from ht.hx import temperature_effectiveness_plate

        changes = [abs(s.outlet.temperature - s.inlet.temperature) for s in (self.profile.hot, self.profile.cold)]
        (small, other), (large, own) = sorted(zip(changes, passes, strict=True))
        units = ua * large / self.duty
        if units < 1e-4 or small < 1e-6 * large:
            return ua
        R = min(small / large, 1 - 1e-6)
        P = min(temperature_effectiveness_plate(R, min(units, 100.0), own, other), 1 - 1e-15)
        return ua * math.log1p(P * (1 - R) / (1 - P)) / ((1 - R) * units)

    def required_area(self) -> float | None:
        """None where no area is enough, as can happen with unequal passes."""
        ua = self.duty / self.profile.mean_difference

        def surplus(ln_area: float) -> float:
            area = math.exp(ln_area)
            return math.log(self.conductance(self.layout.pack(area), area) / ua)

        low = math.log(ua / self.coefficient(self.layout.pack(0.0)))  # the fewest plates have the best coefficient
        step = -surplus(low)
        if abs(step) < 1e-13:
            return math.exp(low)
        while abs(step) < 60:
            step *= 2
            if surplus(low + step) * step >= 0:
                return math.exp(brentq(surplus, low, low + step, xtol=1e-13))
        return None

    def _area_shares(self, pack: Pack, rated: bool) -> list[float]:
        areas = [row[2] for row in self._resistances(pack)]
        if rated and self.duty and self.hardware.passes[0] == self.hardware.passes[1]:
            # A pack too large for its streams idles where their temperatures have met.
            idle = min(range(len(areas)), key=lambda k: self.profile.steps[k].difference)
            areas[idle] += max(pack.area / self.duty - sum(areas), 0.0)
        total = sum(areas)
        return [area / total for area in areas]

    def pressure_drops(self, pack: Pack, rated: bool) -> tuple[float, float]:
        plate, shares, drops = pack.plate, self._area_shares(pack, rated), []
        friction = correlation(self.hardware.correlation, plate.angle, plate.enlargement).friction
        for k, (side, flux) in enumerate(
            zip((self.profile.hot, self.profile.cold), self._mass_fluxes(pack), strict=True)
        ):
            drag = sum(
                share * friction(flux * plate.diameter / films[k].viscosity) / films[k].density
                for share, films in zip(shares, self._films, strict=True)
            )
            drop = drag * (pack.length + plate.port) / plate.diameter * flux**2 / 2
            if plate.port:
                volume = (1 / side.inlet.density + 1 / side.outlet.density) / 2
                drop += _PORT_LOSS * volume * (self._mass_flows[k] / (math.pi / 4 * plate.port**2)) ** 2 / 2
            drops.append(drop * self.hardware.passes[k])
        return drops[0], drops[1]

    def reynolds_numbers(self, pack: Pack, side: int) -> list[float]:
        """At each step."""
        flux = self._mass_fluxes(pack)[side]
        return [flux * pack.plate.diameter / films[side].viscosity for films in self._films]

    def mean_reynolds(self, pack: Pack, side: int) -> float:
        pairs = zip(self._area_shares(pack, rated=False), self.reynolds_numbers(pack, side), strict=True)
        return sum(share * reynolds for share, reynolds in pairs)

    def warnings(self, pack: Pack) -> list[tuple[str, str | None]]:
        """Where the methods are out of range, each with the parameter that may mend it."""
        name, plate = self.hardware.correlation, pack.plate
        limits, found = RANGES[name], list[tuple[str, str | None]]()
        for what, value, (low, high), parameter in (
            ("chevron angles", plate.angle, limits.angle, "chevron_angle"),
            ("enlargement factors", plate.enlargement, limits.enlargement, "enlargement_factor"),
        ):
            if not low <= value <= high:
                found.append(
                    (f"the {name} correlation is for {what} of {low:g} to {high:g}, not {value:g}.", parameter)
                )
        for side in range(2):
            found += self._film_warnings(pack, side)
        if pack.length < 4 * plate.diameter:
            found.append(
                (
                    f"the plates are only {pack.length * 1e3:.3g} mm long, too short for the correlations. Use fewer "
                    "or narrower plates, or pass only part of the larger stream through them.",
                    "plate_length",
                )
            )
        if pack.plates > MOST_PLATES and not self.hardware.plates:
            text = f"{math.ceil(pack.plates)} plates are more than one frame holds."
            found.append((f"{text} Use larger plates, or several exchangers side by side.", "plate_width"))
        if self.hardware.passes[0] != self.hardware.passes[1] and len(self.profile.zones) > 1:
            found.append(("the correction for unequal passes is rough where a stream changes phase.", "hot_passes"))
        return found + self._conduction_warnings(pack)

    def _film_warnings(self, pack: Pack, side: int) -> list[tuple[str, str | None]]:
        name, rows, films = self.hardware.correlation, self._resistances(pack), [pair[side] for pair in self._films]
        (low, high), total = RANGES[name].reynolds, sum(row[2] for row in rows)
        shares = [row[side] / total for row in rows]
        found: list[tuple[str, str | None]] = []
        outside = [
            (share, reynolds)
            for share, reynolds, film in zip(shares, self.reynolds_numbers(pack, side), films, strict=True)
            if not film.two_phase and not low <= reynolds <= high
        ]
        if sum(share for share, _ in outside) > _MATTERS:
            worst = max((reynolds for _, reynolds in outside), key=lambda Re: max(low / Re, Re / high))
            span = f"{low:g} to {high:g}" if high < math.inf else f"over {low:g}"
            text = (
                f"the {SIDES[side]} side's Reynolds number reaches {worst:.5g}; the {name} correlation is for {span}."
            )
            found.append((text, "correlation"))
        # Where a gas film carries the resistance, the two-phase correlation hardly counts.
        share = sum(
            part
            for part, film in zip(shares, films, strict=True)
            if film.two_phase and film.sensible_share < 0.01 and not film.like_a_refrigerant
        )
        if share > 2.5 * _MATTERS:
            text = f"the {('condensing', 'boiling')[side]} film is {share:.0%} of the resistance, and its correlation"
            found.append((f"{text} was fitted mostly to refrigerants. Allow a margin on the area.", None))
        notes = next((film.warnings for film in films if film.warnings), [])
        return found + [(f"on the {SIDES[side]} side, {note}", None) for note in notes]

    def _conduction_warnings(self, pack: Pack) -> list[tuple[str, str | None]]:
        """Heat that runs along the metal costs a balanced counter-flow pack about `leak` of its effectiveness."""
        hot, cold, plate = self.profile.hot, self.profile.cold, pack.plate
        small, large = sorted(abs(side.outlet.temperature - side.inlet.temperature) for side in (hot, cold))
        if not self.profile.counter or not self.duty or not large:
            return []
        metal = plate.conductivity * plate.thickness * plate.width * pack.plates
        leak = metal * small / (pack.length * max(self.hardware.passes) ** 2 * self.duty)
        loss = leak / (1 + 2 * leak) * (large / (hot.inlet.temperature - cold.inlet.temperature)) ** 2
        if loss < 0.03:
            return []
        text = f"conduction along the plates is not modelled, and could cost about {loss:.0%} of the duty."
        return [(f"{text} Use longer or thinner plates.", "plate_length")]
