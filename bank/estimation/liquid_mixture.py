"""The properties of a liquid mixture of known composition, by mixing rules over its components."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from operator import truediv

import numpy as np

from .. import catalogue
from ..display import Column, Table
from ..errors import ZirconiaError, known_word, located, shown
from ..kernels.layout import T_STANDARD
from ..pure import best_curve, pure_property
from ..pure_estimates import boiling_point as boiling_point_of
from ..pure_estimates import polar
from ..quantities import ATMOSPHERE, parse_quantity
from ..record import Compound
from . import banked
from . import fraction_correlations as F
from . import pure_correlations as P
from .pure_errors import allow_for_kind
from .worksheet import PROPERTIES, Estimate, Estimates, Worksheet, listed, lower

RESULTS = (
    *("molar_mass", "molar_volume", "density", "critical_temperature", "critical_pressure", "critical_volume"),
    *("critical_density", "critical_compressibility", "acentric_factor", "liquid_cp", "viscosity", "conductivity"),
    *("boiling_point", "surface_tension", "diffusivity"),
)
COMPONENT_INPUTS = (
    *("molar_mass", "molar_volume", "critical_temperature", "critical_pressure", "critical_volume"),
    *("critical_compressibility", "acentric_factor", "liquid_cp", "viscosity", "conductivity"),
    *("boiling_volume", "association_factor"),
)
MAX_COMPONENTS = 200

_ASSOCIATION = {"7732-18-5": 2.6, "67-56-1": 1.9, "64-17-5": 1.5}  # water, methanol and ethanol
_UNTESTED = "not measured"


@dataclass(frozen=True)
class MixtureEstimates(Estimates):
    """`components` holds what went into the mixing rules, with the source of each value."""

    components: Mapping[str, Estimates]

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {"components": {name: part.to_dict() for name, part in self.components.items()}}

    def component_table(self) -> Table:
        rows = [(name, *row) for name, part in self.components.items() for row in part.table().rows]
        return Table("Components", [Column("Component"), *self.table().columns], rows)


def _component(found: Compound | None, T: float, known: Mapping[str, object]) -> Worksheet:
    """Here the user's value replaces the bank's: typing it in is how a component is described."""
    from chemicals.heat_capacity import Rowlinson_Poling

    sheet = Worksheet(known, COMPONENT_INPUTS)
    sheet.values["temperature"] = T
    constants = ("molar_mass", "critical_temperature", "critical_pressure", "critical_volume", "acentric_factor")
    for name in constants:
        if not sheet.take(name) and found:
            if found.is_estimated(name):
                sheet.record(name, Estimate(getattr(found, name), "estimated", found.sources[name], _UNTESTED))
            else:
                sheet.take(name, getattr(found, name), found.sources.get(name, ""))
    for name, key in (
        ("molar_volume", "liquid_density"),
        ("viscosity", "liquid_viscosity"),
        ("conductivity", "liquid_conductivity"),
    ):
        if not sheet.take(name) and found:
            try:
                (value, method, warnings), curve = pure_property(found, key, T), best_curve(found, key)
            except ZirconiaError as error:
                sheet.warn(str(error))
                continue
            value = found.molar_mass / value if name == "molar_volume" else value
            if curve.estimated:
                sheet.record(name, Estimate(value, "estimated", method, _UNTESTED))
                sheet.warn(f"the {lower(name)} of {found.id} is itself an estimate, so the mixture's is less sure.")
            else:
                sheet.take(name, value, curve.source)
            sheet.warnings += warnings
    sheet.settle(
        "critical_compressibility", "definition", "that of its inputs", F.critical_compressibility, *constants[1:4]
    )
    sheet.settle("boiling_volume", "Tyn–Calus", "3 %", P.boiling_volume, "critical_volume")
    if found and found.critical_temperature > T:
        if not sheet.take("liquid_cp") and (datum := banked.thermal_data(found, T).get("liquid_cp")):
            sheet.take("liquid_cp", *datum)
        sheet.values["atoms"], sheet.values["ideal_gas_cp"] = found.atoms, found.ideal_gas(T)[0]
        needs = ("temperature", "critical_temperature", "acentric_factor", "ideal_gas_cp")
        estimated = sheet.settle("liquid_cp", "Rowlinson–Poling", "2 %", Rowlinson_Poling, *needs)
        allow_for_kind(sheet, banked.is_bonded(found))
        if estimated and banked.is_bonded(found):
            sheet.warn(f"the heat capacity of {found.id} is an estimate, which hydrogen bonds can put 20 % out.")
    sheet.settle(
        "association_factor", "Wilke–Chang", "as published", lambda: _ASSOCIATION.get((found and found.cas) or "", 1.0)
    )
    for name in COMPONENT_INPUTS:
        if not sheet.take(name):
            sheet.record(name, Estimate(None, reason="not given"))
    return sheet


def _resolve(name: object, described: Mapping[str, object]) -> tuple[str, Compound | None]:
    if isinstance(name, Compound):
        return name.id, name
    if not isinstance(name, str):
        raise ZirconiaError(f"expected a component's name, not {shown(name)}.")
    try:
        return name, catalogue.compound(name)
    except ZirconiaError:
        if name in described:
            return name, None
        raise


def _bubble_point(x: Sequence[float], compounds: Sequence[Compound]) -> float:
    from scipy.optimize import brentq

    curves = [best_curve(found, "vapour_pressure").function for found in compounds]
    highest = min(found.critical_temperature for found in compounds)
    return float(brentq(lambda T: np.dot(x, [curve(T) for curve in curves]) - ATMOSPHERE, 0.35 * highest, highest))


def _chueh_prausnitz(x: Sequence[float], kij: float, Tc: Sequence[float], Vc: Sequence[float]) -> float:
    """The form with volume fractions; `chemicals` has their other one, with surface fractions."""
    weights = np.multiply(x, Vc) / np.dot(x, Vc) * np.sqrt(Tc)
    return float((1 - kij) * weights.sum() ** 2 + kij * weights @ weights)


def liquid_mixture(
    composition: Mapping[str, float | str] | Mapping[Compound, float],
    *,
    temperature: float | str = T_STANDARD,
    known: Mapping[str, Mapping[str, float | str | None]] | None = None,
    kij: float = 0.0,
    boiling_point: float | str | None = None,
    solute: str | Compound | None = None,
    solvent: str | None = None,
) -> MixtureEstimates:
    """The properties of a liquid of these mole fractions, which must add up to 1.

    `known` gives a component's own values at `temperature`, by its name: they replace the bank's, or describe one
    that is not in the bank. `kij` is for every unlike pair. The diffusivity is that of `solute` in `solvent`,
    which unless named is the largest other component.
    """
    from chemicals.thermal_conductivity import DIPPR9I

    sheet, described = Worksheet({"boiling_point": boiling_point}, RESULTS), known or {}
    if not isinstance(described, Mapping) or not all(isinstance(own, Mapping) for own in described.values()):
        raise ZirconiaError('known: expected values by component, as in {"my oil": {"viscosity": "4 cP"}}.')
    T = sheet.values["temperature"] = PROPERTIES["temperature"].read(temperature)
    with located("kij"):
        if not 0 <= (kij := parse_quantity(kij, "number")) <= 0.5:
            raise ZirconiaError("must be from 0 to 0.5; it is seldom above 0.2.")
    fractions, compounds = _read_composition(composition, described)
    x, inside = list(fractions.values()), [compounds[name] for name in fractions]
    if solute is not None:
        solute, found = _resolve(solute, described)
        solute = next((name for name, other in compounds.items() if found and other is found), solute)
        compounds[solute] = found
    by_name = {known_word("component", name, compounds): values for name, values in described.items()}
    parts = {}
    for name, found in compounds.items():
        with located(name):
            parts[name] = _component(found, T, by_name.get(name, {}))
        if name in fractions:
            for doubt in found.doubts if found else ():
                sheet.doubt(f"{name}: {doubt}")
            for warning in parts[name].warnings:
                sheet.warn(warning if found and found.id in warning else f"{name}: {warning}")
    for key in COMPONENT_INPUTS:
        lacking = tuple(name for name in fractions if key not in parts[name].values)
        column = None if lacking else [parts[name].values[key] for name in fractions]
        sheet.provide(f"each {key}", column, f"the {lower(key)} of {listed(lacking)}")

    mean, given = partial(np.dot, x), "that of its inputs"
    sheet.settle("molar_mass", "mean by moles", given, mean, "each molar_mass")
    sheet.settle("molar_volume", "Amagat", "0.4 % for alkanes", mean, "each molar_volume")
    sheet.settle("density", "Amagat", "0.4 % for alkanes", truediv, "molar_mass", "molar_volume")
    needs = ("each critical_temperature", "each critical_volume")
    sheet.settle(
        "critical_temperature", "Chueh–Prausnitz", "1 % for alkanes", partial(_chueh_prausnitz, x, kij), *needs
    )
    for name in ("critical_pressure", "critical_volume", "critical_compressibility", "acentric_factor"):
        sheet.settle(name, "Kay's mean, a pseudo-critical value", given, mean, f"each {name}")
    sheet.settle("critical_density", "definition", given, lambda Vc: 1 / Vc, "critical_volume")
    sheet.settle("liquid_cp", "mean by moles", given, mean, "each liquid_cp")
    sheet.settle(
        "viscosity", "mean of logarithms", _UNTESTED, lambda each: math.exp(mean(np.log(each))), "each viscosity"
    )
    sheet.settle("conductivity", "Li", "5 % (claimed)", partial(DIPPR9I, x), "each molar_volume", "each conductivity")
    sheet.provide("compounds", inside if all(inside) else None, "the mixture's boiling point")
    sheet.settle(
        "boiling_point", "bubble point by Raoult's law", "0.5 % for alkanes", partial(_bubble_point, x), "compounds"
    )
    sheet.check_liquid()
    bonded = [name for name, found in zip(fractions, inside, strict=True) if found and banked.is_bonded(found)]
    if bonded:
        reason = f"Brock–Bird does not hold with the hydrogen bonds of {bonded[0]}"
        sheet.record("surface_tension", Estimate(None, reason=reason))
    else:
        # Pseudo-critical constants go with the mean boiling point. A bubble point puts the tension far too low.
        Tb, method, error = "boiling_point", "Brock–Bird", "17 %"
        if not sheet.is_given(Tb) and all(inside):
            Tb, method, error = "mean boiling point", "Brock–Bird, at the molar mean boiling point", "2 %"
            sheet.values[Tb] = mean([boiling_point_of(found) for found in inside if found])
        constants = ("critical_temperature", "critical_pressure")
        sheet.settle("surface_tension", method, error, F.brock_bird_surface_tension, "temperature", Tb, *constants)
    if bonded and len(inside) > 1:
        sheet.doubt("the rules are for similar, non-polar liquids. With hydrogen bonds they can be far out.")
    elif len(inside) > 1 and any(found and polar(found) for found in inside):
        sheet.doubt("the rules are for similar, non-polar liquids, and their errors were measured on alkanes.")
    if any(found and found.id == "H2O" for found in inside) and any(f and f.atoms.keys() == {"C", "H"} for f in inside):
        sheet.warn("water and hydrocarbons do not mix. These values are of a single liquid that may not exist.")
    _diffusivity(sheet, parts, fractions, solute, solvent)
    whole = sheet.result("Liquid mixture", RESULTS)
    return MixtureEstimates(
        **vars(whole), components={n: part.result(n, COMPONENT_INPUTS) for n, part in parts.items()}
    )


def _read_composition(
    composition: object, described: Mapping[str, object]
) -> tuple[dict[str, float], dict[str, Compound | None]]:
    if not isinstance(composition, Mapping) or not 0 < len(composition) <= MAX_COMPONENTS:
        raise ZirconiaError(f"expected the mole fractions of 1 to {MAX_COMPONENTS} components, by name.")
    fractions: dict[str, float] = {}
    compounds: dict[str, Compound | None] = {}
    for word, value in composition.items():
        name, found = _resolve(word, described)
        with located(name):
            if found and (found.solid or found in compounds.values()):
                raise ZirconiaError("it is a solid." if found.solid else f"{found.id} is listed twice.")
            fractions[name], compounds[name] = parse_quantity(value, "fraction"), found
            if fractions[name] < 0:
                raise ZirconiaError("a mole fraction cannot be negative.")
    total = sum(fractions.values())
    if abs(total - 1) > 1.001e-3:
        raise ZirconiaError(f"the mole fractions add up to {total:.5g}, not 1.")
    return {name: x / total for name, x in fractions.items() if x}, compounds


def _diffusivity(
    sheet: Worksheet, parts: Mapping[str, Worksheet], x: Mapping[str, float], solute: str | None, solvent: str | None
) -> None:
    others = [name for name in x if name != solute]
    if solute is None or not others:
        sheet.record("diffusivity", Estimate(None, reason="needs the solute" if others else "needs a solvent"))
        return
    solvent = max(others, key=x.__getitem__) if solvent is None else known_word("solvent", solvent, others)
    needs = {"boiling_volume": solute, "molar_mass": solvent, "viscosity": solvent, "association_factor": solvent}
    for key, name in needs.items():
        sheet.provide(f"own {key}", parts[name].values.get(key), f"the {lower(key)} of {name}")
    method = f"Wilke–Chang, {solute} in pure {solvent}"
    sheet.settle(
        "diffusivity",
        method,
        "10 % (claimed)",
        P.wilke_chang_diffusivity,
        "temperature",
        *(f"own {key}" for key in needs),
    )
    if x.get(solute, 0) > 0.1:
        sheet.warn(f"the diffusivity is at infinite dilution, and does not hold with {x[solute]:.0%} of {solute}.")
