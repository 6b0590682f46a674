"""A pure liquid's conductivity by any method, for a compound of the bank or a typed structure."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from .. import catalogue
from ..display import Column, Plot, Series, Table, Value
from ..elements import formula_mass, hill_formula
from ..errors import ZirconiaError, known_word, located, shown
from ..pure import best_curve, pure_curves, pure_property
from ..quantities import ATMOSPHERE, parse_quantity
from ..record import Compound
from . import conductivity as arikol
from . import pure_correlations as P
from .lir_store import kept_lir
from .skeleton import NotCovered, looks_like_smiles, read_smiles
from .worksheet import PROPERTIES

ARIKOL = "arikol"
_NAME, _ERROR = "liquid_conductivity", "expected_error"
_LABELS = {ARIKOL: "Arıkol", "nicola": "Di Nicola"}
# Mean errors for hydrocarbons and for ethers, aldehydes, ketones and esters, from scripts/estimation_accuracy.py.
_ERRORS = {ARIKOL: (5, 4), "gharagheizi": (8, 7), "nicola": (11, 14), "sato-riedel": (16, 4), "sheffy-johnson": (25, 3)}


class Conductivity(float):
    """A number in W/(m K) that also tells its `method` and `warnings`, and the `details` that went into it."""

    method: str
    warnings: tuple[str, ...]
    details: dict[str, Any]

    def __new__(cls, value: float, method: str = "", warnings: Iterable[str] = (), **details: Any) -> Self:
        self = super().__new__(cls, value)
        self.method, self.warnings, self.details = method, tuple(dict.fromkeys(warnings)), details
        return self

    def to_dict(self) -> dict[str, Any]:
        return {"conductivity": float(self), "method": self.method, **self.details, "warnings": list(self.warnings)}


@dataclass(frozen=True)
class Liquid:
    """A compound, and the constants that Arıkol's correlation takes for it, with where they came from."""

    compound: Compound
    constants: arikol.Constants
    origin: str
    warnings: tuple[str, ...] = ()

    def methods(self) -> list[str]:
        """Those that apply, the best first."""
        found, names = self.compound, list(pure_curves(self.compound, _NAME))
        return names + [ARIKOL] * (found.cas in arikol.HARD_SPHERES and ARIKOL not in names)

    def conductivity(self, T: float, method: str | None = None, p: float | None = None) -> Conductivity:
        found = self.compound
        if isinstance(method, str):
            method = known_word(
                "method", method.replace("ı", "i").replace("–", "-"), dict.fromkeys((*self.methods(), ARIKOL))
            )
        elif best_curve(found, _NAME).method == ARIKOL:
            method = ARIKOL
        warnings = [*self.warnings, *self._phase_warnings(T, p)]
        if method == ARIKOL:
            return self._arikol(T, p, warnings)
        value, used, own = pure_property(found, _NAME, T, method)
        details: dict[str, Any] = {
            "compound": found.id,
            "expected_error": expected_error(self, used, bool(warnings or own)),
        }
        if p is not None and p > (saturation := self._saturation(T)) + ATMOSPHERE:
            try:
                compressed = self._arikol(T, p, [])
                details["pressure_factor"] = compressed / self._arikol(T, None, [])
                value *= details["pressure_factor"]
                warnings += [warning for warning in compressed.warnings if "pressure" in warning or "MPa" in warning]
                details["expected_error"] = _at_pressure(details["expected_error"], p)
            except ZirconiaError:
                if p > 2e6 + saturation:
                    warnings.append(
                        "this is the saturated liquid's conductivity. The pressure correction does not cover "
                        f"{found.id} here, so the value is too low."
                    )
        if self.origin.startswith("your") and self.constants != arikol.constants_of(found):
            warnings.append("of the methods, only arikol uses the constants that you gave.")
        return Conductivity(value, used, [*warnings, *own], **details)

    def _arikol(self, T: float, p: float | None, warnings: list[str]) -> Conductivity:
        noble = self.compound.cas in arikol.HARD_SPHERES
        k = self._hard_sphere(T, p, warnings) if noble else self._chain(T, p, warnings)
        error = expected_error(self, ARIKOL, doubtful=any("pressure" not in warning for warning in k.warnings))
        error = _at_pressure(error, p) if p and "density_ratio" in k.details else error
        return Conductivity(k, ARIKOL, k.warnings, compound=self.compound.id, expected_error=error, **k.details)

    def _saturation(self, T: float) -> float:
        return pure_property(self.compound, "vapour_pressure", T).value

    def _phase_warnings(self, T: float, p: float | None) -> list[str]:
        found = self.compound
        if found.critical_temperature <= T:
            raise ZirconiaError(
                f"{found.id} is no liquid at {T:.5g} K: its critical temperature is {found.critical_temperature:.5g} K."
            )
        if p is not None and p < 0.98 * self._saturation(T):
            raise ZirconiaError(
                f"{found.id} is a vapour at {T:.5g} K and {p / 1e5:.4g} bar. Raise the pressure to "
                f"{self._saturation(T) / 1e5:.4g} bar, or leave it out for the saturated liquid."
            )
        frozen = (found.freezing_point or 0.0) > T + 0.5
        return (
            [f"{found.id} freezes at {found.freezing_point:.4g} K. This is the supercooled liquid."] if frozen else []
        )

    def _density_ratio(self, T: float, p: float) -> tuple[float, str]:
        """The density over that at 1 atm or saturation: by a kept fit that covers both, or else by COSTALD."""
        from chemicals.volume import COSTALD_compressed

        found, low = self.compound, max(ATMOSPHERE, self._saturation(T))
        if p <= low:
            return 1.0, ""
        if found.cp_series and (fit := kept_lir(found)):
            with suppress(ZirconiaError):
                dense, light = fit.at(T, p), fit.at(T, low)
                if dense.warnings == light.warnings == fit.warnings:
                    return dense.molar_density / light.molar_density, f"the kept {fit.model} fit"
        constants = found.critical_temperature, found.critical_pressure, found.acentric_factor
        if 0.95 * found.critical_temperature < T:
            raise ZirconiaError("the pressure correction does not hold above 0.95 of the critical temperature.")
        return 1 / float(COSTALD_compressed(T, p, low, *constants, 1.0)), "COSTALD"

    def _chain(self, T: float, p: float | None, warnings: list[str]) -> Conductivity:
        ratio, model = (1.0, "") if p is None else self._density_ratio(T, p)
        try:
            skeleton = arikol.structure_of(self.compound)
            value, own = arikol.chain_conductivity(skeleton, T, self.constants, ratio)
        except NotCovered as refusal:
            raise arikol.not_covered(self.compound.id, refusal) from None
        if p is not None and p > 35e6:
            own.append("the pressure correction was tested only up to 35 MPa.")
        details = {"family": arikol.family(skeleton), "chain_atoms": len(skeleton.elements)}
        details |= {"wiener_number": skeleton.wiener_number, **self.constants._asdict(), "constants_from": self.origin}
        details |= {"density_ratio": ratio, "density_from": model} if model else {}
        return Conductivity(value, ARIKOL, warnings + own, **details)

    def _hard_sphere(self, T: float, p: float | None, warnings: list[str]) -> Conductivity:
        """1 % in the density is 3 % in the answer, so the density is the reference equation's."""
        from CoolProp.CoolProp import PropsSI

        cas = str(self.compound.cas)
        M, Tc, Vc = arikol.HARD_SPHERES[cas]
        try:
            if p is None or p <= PropsSI("P", "T", T, "Q", 0, cas) * 1.0001:
                density = PropsSI("Dmolar", "T", T, "Q", 0, cas)
            else:
                density = PropsSI("Dmolar", "T", T, "P", p, cas)
        except ValueError as error:
            raise ZirconiaError(f"{self.compound.id} is not a liquid at {T:.5g} K and this pressure.") from error
        if not 0.52 <= T / Tc <= 0.9 or (p or 0) > 51e6:
            warnings.append("the hard-sphere route is for 0.52 to 0.9 of the critical temperature, and up to 50 MPa.")
        value = arikol.hard_sphere_conductivity(T, density, M, Tc, Vc)
        return Conductivity(
            value, ARIKOL, warnings, family="hard sphere", molar_density=density, density_from="CoolProp"
        )


def expected_error(liquid: Liquid, method: str, doubtful: bool) -> str:
    found = liquid.compound
    if method not in _ERRORS:
        return "that of its source"
    if method == ARIKOL and found.cas in arikol.HARD_SPHERES:
        return "over " * doubtful + ("5 %" if "C" in found.atoms else "2 %")
    with suppress(ZirconiaError):
        oxygenate = arikol.family(arikol.structure_of(found)) == "oxygen compound"
        return f"{'over ' * doubtful}{_ERRORS[method][oxygenate]} %"
    return "not measured"


def _at_pressure(error: str, p: float) -> str:
    return error if p < 5e6 else f"{error}, and {'more' if p > 35e6 else '5 %'} for the pressure"


def _sketch(name: str, smiles: str, given: dict[str, float]) -> tuple[Compound, str, tuple[str, ...]]:
    """Enough of a compound for the liquid's correlations, where the bank has none of this structure."""
    from chemicals.acentric import LK_omega

    skeleton = read_smiles(smiles)
    arikol.family(skeleton)
    groups, M, known = skeleton.lydersen_groups(), formula_mass(skeleton.atoms), dict(given)
    if tabulated := arikol.source_table().get(skeleton.key):
        known = tabulated.constants._asdict() | given
    Pc, Vc = known.get("critical_pressure") or P.lydersen_pressure(groups, M), P.lydersen_volume(groups)
    if "critical_temperature" in known:
        Tc, ratio = known["critical_temperature"], 0.82  # the highest that Lydersen's method reaches
        with suppress(ZirconiaError):
            ratio = P.lydersen_ratio(groups)
        Tb = known.get("boiling_point") or Tc * ratio
    else:
        Tb = known.get("boiling_point") or P.miller_boiling_point(groups, Pc, Vc)
        Tc = P.lydersen_temperature(groups, Tb)
    if Tb >= Tc or Pc <= ATMOSPHERE:
        raise ZirconiaError("the boiling point must be below the critical point.")
    warnings: tuple[str, ...] = ()
    if not {"critical_temperature", "critical_pressure"} <= known.keys():
        better = "" if known.keys() & {"boiling_point", "critical_temperature"} else "the boiling point, or better "
        warnings = (f"critical constants are estimated from the structure. Give {better}both of them if you can.",)
    with suppress(ZirconiaError):
        usual = P.miller_boiling_point(groups, P.lydersen_pressure(groups, M), Vc)
        if given and not 1 / 1.2 < Tb / usual < 1.2:
            warnings += (f"a compound of this structure boils near {usual:.3g} K. Check your values and their units.",)
    thermal: dict[str, Any] = {
        "enthalpy_of_formation": 0.0,
        "standard_entropy": 0.0,
        "cp_series": (),
        "cp_range": (0, 0),
    }
    found = Compound(
        **{"id": name, "name": name, "formula": hill_formula(skeleton.atoms), "smiles": smiles, **thermal},
        atoms=skeleton.atoms,
        molar_mass=M,
        boiling_point=Tb,
        critical_temperature=Tc,
        critical_pressure=Pc,
        critical_volume=Vc,
        acentric_factor=LK_omega(Tb, Tc, Pc),
    )
    return found, "your values" if len(given) > 1 and "boiling_point" not in given else "Lydersen's method", warnings


def find_liquid(fluid: str | Compound, **known: object) -> Liquid:
    """By a name in the bank, a name in Arıkol's table or a SMILES, in that order. `known` are constants."""
    given = {name: PROPERTIES[name].read(value) for name, value in known.items() if value is not None}
    origin = "the bank"
    warnings: tuple[str, ...] = ()
    try:
        found = fluid if isinstance(fluid, Compound) else catalogue.compound(fluid)
    except ZirconiaError:
        text = fluid.strip() if isinstance(fluid, str) else ""
        smiles = next((row.smiles for row in arikol.source_table().values() if row.name == text.lower()), text)
        if not looks_like_smiles(smiles):
            raise
        try:
            banked = arikol.bank_compound(read_smiles(smiles))
            found, origin, warnings = (banked, origin, ()) if banked else _sketch(text, smiles, given)
        except NotCovered as refusal:
            raise NotCovered(
                f"{shown(text)} is no name in the bank, and as a SMILES Arıkol's correlation does not cover it: "
                f"{refusal}. For the other methods, give a compound's name."
            ) from None
    constants = arikol.constants_of(found)
    with suppress(ZirconiaError):
        if tabulated := arikol.source_table().get(arikol.structure_of(found).key):
            constants, origin = tabulated.constants, "Arıkol's table"
    if critical := {name: value for name, value in given.items() if name != "boiling_point"}:
        constants = constants._replace(**critical)
        origin = "your values" if len(critical) == 2 else f"your value and {origin}"
    return Liquid(found, constants, origin, warnings)


def read_pressure(pressure: object) -> float | None:
    with located("Pressure"):
        p = None if pressure is None else parse_quantity(pressure, "pressure")
        if p is not None and not 0 < p <= 3e8:
            raise ZirconiaError("must be above zero and at most 300 MPa.")
    return p


def liquid_conductivity(
    fluid: str | Compound,
    temperature: float | str,
    method: str | None = None,
    *,
    pressure: float | str | None = None,
    boiling_point: float | str | None = None,
    critical_temperature: float | str | None = None,
    critical_pressure: float | str | None = None,
) -> Conductivity:
    """The thermal conductivity of a pure liquid in W/(m K): a float that also has `method` and `warnings`.

    `fluid` is a compound's name or a SMILES. With no `method`, fitted data come first and then "arikol". Its
    correction for `pressure` is applied to any method. The three constants are for a structure that the bank lacks.
    """
    known = {"critical_temperature": critical_temperature, "critical_pressure": critical_pressure}
    liquid = find_liquid(fluid, boiling_point=boiling_point, **known)
    return liquid.conductivity(PROPERTIES["temperature"].read(temperature), method, read_pressure(pressure))


def method_label(liquid: Liquid, method: str) -> str:
    curve = pure_curves(liquid.compound, _NAME).get(method)
    return (
        f"data ({curve.source})"
        if curve and not curve.estimated
        else _LABELS.get(method, method.title().replace("-", "–"))
    )


def compare_methods(liquid: Liquid, T: float, p: float | None = None) -> dict[str, Conductivity]:
    """Each method that gives a value here, the best first. Raises the first one's error if none does."""
    values, errors = {}, []
    for method in liquid.methods():
        try:
            values[method] = liquid.conductivity(T, method, p)
        except ZirconiaError as error:
            errors.append(error)
    if not values:
        raise errors[0] if errors else ZirconiaError(f"{liquid.compound.id} has no liquid conductivity.")
    return values


def comparison_table(liquid: Liquid, values: dict[str, Conductivity]) -> Table:
    first = next(iter(values.values()))
    columns = [Column("Method"), Column("Conductivity", "conductivity"), Column("Against the first", "percentage")]
    columns.append(Column("Expected error"))
    rows = [
        (method_label(liquid, method), float(k), None if k is first else round(k / first - 1, 3), k.details[_ERROR])
        for method, k in values.items()
    ]
    return Table(f"Conductivity of liquid {liquid.compound.id}", columns, rows)


def comparison_plot(liquid: Liquid, p: float | None = None) -> Plot:
    """Each method along the liquid's range. Fitted data are points, and stop where their range does."""
    found, series = liquid.compound, []
    Tc = found.critical_temperature
    low = min(max(found.freezing_point or 0.0, 0.3 * Tc), 0.8 * Tc)
    for method in liquid.methods():
        curve, points = pure_curves(found, _NAME).get(method), []
        fitted = curve is not None and not curve.estimated
        ends = (max(low, curve.low), min(0.9 * Tc, curve.high)) if curve and fitted else (low, 0.9 * Tc)
        for T in np.linspace(*ends, 15 if fitted else 40).tolist() if ends[0] < ends[1] else ():
            with suppress(ZirconiaError):
                points.append((T, float(liquid.conductivity(T, method, p))))
        if points:
            x, y = np.transpose(points).tolist()
            style: Literal["points", "line", "dashed"] = (
                "points" if fitted else "line" if method == ARIKOL else "dashed"
            )
            series.append(Series(method_label(liquid, method), x, y, style))
    axes = Column("Temperature", "temperature"), Column("Conductivity", "conductivity")
    return Plot(f"Liquid {found.id}" + (f" at {p / 1e6:.4g} MPa" if p else ""), *axes, series)


def detail_table(values: dict[str, Conductivity]) -> Table:
    """What went into Arıkol's value, if it is among them."""
    quantities = {name: found.quantity for name, found in PROPERTIES.items()} | {"molar_density": "molar_density"}
    details = {key: value for key, value in values[ARIKOL].details.items() if key != _ERROR} if ARIKOL in values else {}
    rows = [(key.replace("_", " ").capitalize(), Value(value, quantities.get(key))) for key, value in details.items()]
    return Table("Inputs to Arıkol's correlation", [Column("Input"), Column("Value")], rows)
