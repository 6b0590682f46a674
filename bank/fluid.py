"""A fluid or mixture under one model and one datum: what a property table or chart is of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .catalogue import Catalogue
from .errors import ZirconiaError, known_word, located
from .kernels.jit import Array
from .models import MODELS, Binaries
from .quantities import ATMOSPHERE
from .record import Compound
from .reference import equation_of
from .stream import Stream
from .thermo import Thermo, thermo_for

MODEL_CHOICES = ("auto", *MODELS)
BASES = ("mole", "mass")
DATUMS = {
    "formation": "the enthalpy of formation at 25 °C, and absolute entropy",
    "iir": "200 kJ/kg and 1 kJ/(kg K) for the saturated liquid at 0 °C",
    "ashrae": "zero for the saturated liquid at -40 °C",
    "nbp": "zero for the saturated liquid at 1 atm",
    "triple-point": "zero internal energy and entropy for the liquid at the triple point",
}
_WATER_TRIPLE_POINT = 273.16


@dataclass(frozen=True, eq=False)
class Fluid:
    """Streams stay on the formation datum. The two offsets are what this fluid's datum adds to them."""

    name: str
    thermo: Thermo
    composition: Array
    datum: str = "formation"
    enthalpy_offset: float = 0.0
    entropy_offset: float = 0.0

    @property
    def pure(self) -> Compound | None:
        return self.thermo.compounds[0] if len(self.thermo.compounds) == 1 else None

    @property
    def molar_mass(self) -> float:
        return float(self.composition @ self.thermo.molar_masses)

    @property
    def critical_point(self) -> tuple[float, float]:
        """Temperature and pressure. A mixture's are mole averages, fit only to set a scale."""
        if self.pure and self.thermo.model == "reference" and (equation := equation_of(self.pure)):
            return equation.critical_temperature, equation.critical_pressure
        points = np.array([(c.critical_temperature, c.critical_pressure) for c in self.thermo.compounds])
        fluids = np.where(self.thermo.solids, 0.0, self.composition)
        Tc, Pc = fluids @ points / fluids.sum()
        return float(Tc), float(Pc)

    @property
    def triple_temperature(self) -> float | None:
        """A pure fluid's. Without a reference equation it is the freezing point, which is very near."""
        if self.pure and self.thermo.model == "reference" and (equation := equation_of(self.pure)):
            return equation.triple_temperature
        if self.pure is None:
            return None
        return _WATER_TRIPLE_POINT if self.pure.id == "H2O" else self.pure.freezing_point

    def flash(self, **knowns: float) -> Stream:
        """One mole a second. See `Thermo.flash`."""
        return self.thermo.flash(self.composition, **knowns)


def fluid_of(
    fluid: str | Compound | Mapping[str, Any],
    model: str = "auto",
    datum: str = "formation",
    basis: str = "mole",
    catalogue: Catalogue | None = None,
    binaries: Callable[[str], Binaries] | None = None,
) -> Fluid:
    """`basis` is what the amounts count. `binaries` gives a project's own parameters for a model."""
    model, datum = known_word("property model", model, MODEL_CHOICES), known_word("datum", datum, DATUMS)
    given = (catalogue or Catalogue()).composition(fluid, known_word("basis", basis, BASES))
    parts = {found: x for found, x in given.items() if x > 0}
    if all(found.solid for found in parts):
        raise ZirconiaError(f"{next(iter(parts)).id} is a solid, not a fluid. The bank has its record.")
    first = next(iter(parts))
    if model == "auto":
        model = "reference" if len(parts) == 1 and equation_of(first) else "lee-kesler"
    thermo = thermo_for(parts, model, binaries(model) if binaries else None)
    name = first.name if len(parts) == 1 else fluid.strip() if isinstance(fluid, str) else "the mixture"
    plain = Fluid(name, thermo, thermo.vector({found.id: x for found, x in parts.items()}))
    if datum == "formation":
        return plain
    with located(f"the {datum} datum does not exist for {name}"):
        return _on_datum(plain, datum)


def _on_datum(fluid: Fluid, datum: str) -> Fluid:
    triple = fluid.triple_temperature
    if datum == "triple-point":
        if triple is None:
            raise ZirconiaError("its freezing point is not known." if fluid.pure else "it has no one triple point.")
        anchor = {"temperature": triple}
    else:
        anchor = {"pressure": ATMOSPHERE} if datum == "nbp" else {"temperature": 273.15 if datum == "iir" else 233.15}
    try:
        liquid = fluid.flash(vapour_fraction=0.0, **anchor)
    except ZirconiaError:
        liquid = None
    if liquid is None or liquid.temperature < (triple or 0.0) - 0.02:
        raise ZirconiaError(f"it is {DATUMS[datum]}, and there is no such liquid. Choose another datum.")
    h, s = (200e3 * fluid.molar_mass, 1e3 * fluid.molar_mass) if datum == "iir" else (0.0, 0.0)
    if datum == "triple-point":
        h = liquid.pressure * liquid.volume
    return replace(fluid, datum=datum, enthalpy_offset=h - liquid.enthalpy, entropy_offset=s - liquid.entropy)
