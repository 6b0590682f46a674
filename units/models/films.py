"""Film coefficients and friction in the channel between two chevron plates.

The correlations are those of ht and fluids. Several jump from one regime to the next, which would keep a recycle
from converging, so each jump is bridged.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from scipy.constants import g

from ...bank.errors import ZirconiaError
from ...bank.stream import Phase, Stream
from ...bank.transport import phase_transport, surface_tension
from .plates import Plate

Law = Callable[[float], float]

_BRIDGE = 1.15  # a jump at x is bridged from x / _BRIDGE to x * _BRIDGE


class Range(NamedTuple):
    reynolds: tuple[float, float]
    angle: tuple[float, float]
    enlargement: tuple[float, float]


# As ht and fluids document them, with angles from the flow direction.
RANGES = {
    "kumar": Range((0.1, 1e4), (25, 60), (1, math.inf)),
    "martin": Range((200, 1e4), (0, 80), (1, math.inf)),
    "muley-manglik": Range((1000, math.inf), (30, 60), (1, 1.5)),
    "flat-laminar": Range((0, 2000), (0, 90), (1, math.inf)),
}


def _bridged(law: Law, jumps: Sequence[float], x: float) -> float:
    for jump in jumps:
        low, high = jump / _BRIDGE, jump * _BRIDGE
        if low < x < high:
            below = law(low)
            return float(below * (law(high) / below) ** (math.log(x / low) / math.log(high / low)))
    return law(x)


class Correlation(NamedTuple):
    """Functions of the Reynolds number: Nu over Pr to `prandtl_power`, and Darcy's friction factor."""

    nusselt: Law
    prandtl_power: float
    friction: Law


def _kumar(angle: float) -> Correlation:
    """Kumar's table has five angles, measured across the flow. Between them we interpolate."""
    from fluids.friction import Kumar_beta_list, Kumar_fd_Res, friction_plate_Kumar
    from ht.conv_plate import Kumar_Nu_Res, Nu_plate_Kumar

    across = min(max(90 - angle, Kumar_beta_list[0]), Kumar_beta_list[-1])
    upper = next(k for k in range(1, len(Kumar_beta_list)) if across <= Kumar_beta_list[k])
    part = (across - Kumar_beta_list[upper - 1]) / (Kumar_beta_list[upper] - Kumar_beta_list[upper - 1])

    def between(law: Callable[..., float], jumps: Sequence[Sequence[float]]) -> Law:
        rows = [
            (weight, partial(_bridged, partial(law, chevron_angle=Kumar_beta_list[k]), jumps[k]))
            for k, weight in ((upper - 1, 1 - part), (upper, part))
            if weight
        ]
        return rows[0][1] if len(rows) == 1 else lambda Re: sum(weight * row(Re) for weight, row in rows)

    return Correlation(
        between(partial(Nu_plate_Kumar, Pr=1.0), Kumar_Nu_Res), 0.33, between(friction_plate_Kumar, Kumar_fd_Res)
    )


@lru_cache(maxsize=64)
def correlation(name: str, angle: float, enlargement: float) -> Correlation:
    if name == "kumar":
        return _kumar(angle)
    if name == "flat-laminar":  # fully developed, between parallel walls at one temperature
        return Correlation(lambda Re: 7.54, 0.0, lambda Re: 96 / Re)
    from fluids.friction import friction_plate_Martin_1999, friction_plate_Muley_Manglik
    from ht.conv_plate import Nu_plate_Martin, Nu_plate_Muley_Manglik

    if name == "martin":
        return Correlation(
            partial(_bridged, lambda Re: Nu_plate_Martin(Re, 1.0, angle), (2000,)),
            1 / 3,
            partial(_bridged, lambda Re: friction_plate_Martin_1999(Re, angle), (2000,)),
        )
    enlargement = min(enlargement, 1.5)  # its cubics turn negative not far beyond
    return Correlation(
        lambda Re: Nu_plate_Muley_Manglik(Re, 1.0, angle, enlargement),
        1 / 3,
        lambda Re: friction_plate_Muley_Manglik(Re, angle, enlargement),
    )


class Fluid(NamedTuple):
    """One phase's properties, per kilogram."""

    density: float
    cp: float
    viscosity: float
    conductivity: float

    @property
    def prandtl(self) -> float:
        return self.cp * self.viscosity / self.conductivity


def single_phase_film(fluid: Fluid, mass_flux: float, plate: Plate, law: Correlation) -> float:
    nusselt = law.nusselt(mass_flux * plate.diameter / fluid.viscosity) * math.pow(fluid.prandtl, law.prandtl_power)
    return nusselt * fluid.conductivity / plate.diameter


def _fluid(stream: Stream, phases: Sequence[Phase], warnings: list[str]) -> Fluid:
    """Two liquids count as one, with their viscosities and conductivities averaged by volume."""
    mass = volume = cp = viscosity = conductivity = 0.0
    for phase in phases:
        transport, room = phase_transport(stream, phase), phase.fraction * phase.volume
        warnings += transport.warnings
        mass, volume, cp = mass + phase.fraction * phase.molar_mass, volume + room, cp + phase.fraction * phase.cp
        viscosity += room * transport.viscosity
        conductivity += room * transport.conductivity
    return Fluid(mass / volume, cp / mass, viscosity / volume, conductivity / volume)


class Film:
    """A stream at one point of the plate. Its properties are found once, for any number of trial packs."""

    def __init__(self, stream: Stream, heated: bool) -> None:
        phases = [phase for phase in stream.phases if phase.fraction > 0]
        if not phases:
            raise ZirconiaError("a stream of graphite alone has no film coefficient.")
        self.warnings: list[str] = []
        self.two_phase = phases[0].name == "vapour" and len(phases) > 1
        self.boils = self.two_phase and heated
        self.fluid = _fluid(stream, phases[self.two_phase :], self.warnings)  # the liquid, where there are both
        self.density, self.viscosity = self.fluid.density, self.fluid.viscosity
        if not self.two_phase:
            return
        vapour, liquid = phases[0], max(phases[1:], key=lambda phase: phase.fraction)
        self.gas = _fluid(stream, [vapour], self.warnings)
        x = self.quality = vapour.fraction * vapour.molar_mass / sum(p.fraction * p.molar_mass for p in phases)
        # Friction treats the two phases as one fluid, with McAdams's viscosity.
        self.density = 1 / (x / self.gas.density + (1 - x) / self.fluid.density)
        self.viscosity = 1 / (x / self.gas.viscosity + (1 - x) / self.fluid.viscosity)
        critical = [found.critical_temperature for found in stream.thermo.compounds]
        self.like_a_refrigerant = float(liquid.composition @ critical) < 480
        self.sensible_share = 0.0  # of the heat passed here, the part that changes the vapour's temperature
        if (stream.flows > 0).sum() > 1:
            colder = stream.at(temperature=stream.temperature - 0.05)
            self.sensible_share = vapour.fraction * vapour.cp * 0.05 / (stream.enthalpy - colder.enthalpy)
        if self.boils:
            ideal = stream.thermo.ideal_gas(stream.temperature)[:, 1]
            latent = vapour.enthalpy - liquid.enthalpy - float((vapour.composition - liquid.composition) @ ideal)
            self.latent_heat = max(latent, 1.0) / liquid.molar_mass
            self.surface_tension = max(surface_tension(stream).value or 0.0, 1e-5)

    def resistance(self, mass_flux: float, plate: Plate, law: Correlation, difference: float, other: float) -> float:
        """1/h. Boiling depends on the heat flux, so on the temperature `difference` and the `other` resistances."""
        if not self.two_phase:
            return 1 / single_phase_film(self.fluid, mass_flux, plate, law)
        # Silver, Bell and Ghaly: the vapour's sensible heat must also cross the gas film.
        gas = self.sensible_share / single_phase_film(self.gas, self.quality * mass_flux, plate, law)
        if not self.boils:
            return gas + 1 / self._condensing(mass_flux, plate)
        liquid_alone = single_phase_film(self.fluid, mass_flux, plate, law)
        at_unit_flux = self._boiling(mass_flux, plate, 1.0)
        power, film = math.log(self._boiling(mass_flux, plate, math.e) / at_unit_flux), liquid_alone
        for _ in range(30):  # each pass cuts the error at least threefold
            film, last = max(at_unit_flux * (difference / (other + gas + 1 / film)) ** power, liquid_alone), film
            if abs(film - last) < 1e-13 * film:
                break
        return gas + 1 / film

    def _boiling(self, mass_flux: float, plate: Plate, heat_flux: float) -> float:
        """Amalfi, Vakili-Farahani and Thome (2016), which changes form at a Bond number of 4."""
        from ht.boiling_plate import h_boiling_Amalfi

        liquid, gas, D = self.fluid, self.gas, plate.diameter
        buoyancy = g * max(liquid.density - gas.density, 1e-6) * D**2

        def film(bond: float) -> float:
            return float(
                h_boiling_Amalfi(
                    m=mass_flux,
                    A_channel_flow=1.0,
                    x=self.quality,
                    Dh=D,
                    rhol=max(liquid.density, gas.density + 1e-6),
                    rhog=gas.density,
                    mul=liquid.viscosity,
                    mug=gas.viscosity,
                    kl=liquid.conductivity,
                    Hvap=self.latent_heat,
                    sigma=buoyancy / bond,
                    q=heat_flux,
                    chevron_angle=plate.angle,
                )
            )

        return _bridged(film, (4,), buoyancy / self.surface_tension)

    def _condensing(self, mass_flux: float, plate: Plate) -> float:
        """The greater of Nusselt's falling film and Longo's (2015) forced convection, on the corrugated area."""
        liquid, gas, x = self.fluid, self.gas, self.quality
        loading = mass_flux * max(1 - x, 1e-12) * plate.gap / (2 * plate.enlargement)  # kg/s per metre of wall
        weight = g * liquid.density * max(liquid.density - gas.density, 1e-6)
        falling = math.cbrt(weight / (3 * liquid.viscosity * loading))
        reynolds = mass_flux * (1 - x + x * math.sqrt(liquid.density / gas.density)) * 2 * plate.gap / liquid.viscosity
        forced = 1.875 * math.pow(reynolds, 0.445) * math.cbrt(liquid.prandtl) / (2 * plate.gap)
        return liquid.conductivity * max(falling, forced)
