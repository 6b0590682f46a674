"""A pure liquid's properties: from the bank, then from the user, then from its groups."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from .. import catalogue
from ..elements import formula_mass, hill_formula, parse_formula
from ..errors import ZirconiaError, located, shown
from ..kernels.layout import T_STANDARD
from ..pure import best_curve
from ..quantities import parse_quantity
from ..record import Compound
from . import banked
from . import conductivity as arikol
from . import fraction_correlations as F
from . import groups as G
from . import pure_correlations as P
from .ideal_gas import condensed_entropy
from .keeping import Entries, Keepable
from .new_compound import new_compound
from .pure_errors import allow_for_kind
from .skeleton import NotCovered, read_smiles
from .worksheet import PROPERTIES, Estimate, Worksheet

RESULTS = (
    *("molar_mass", "boiling_point", "critical_temperature", "critical_pressure", "critical_volume"),
    *("critical_compressibility", "acentric_factor", "boiling_volume", "entropy_of_vaporisation"),
    *("vapour_pressure", "heat_of_vaporisation", "density", "enthalpy_departure", "entropy_departure"),
    *("solubility_parameter", "conductivity", "surface_tension", "viscosity"),
    *("ideal_gas_cp", "liquid_cp", "absolute_entropy"),
)
EXTRAS = (
    *("density_20c", "specific_gravity", "solubility_parameter_20c", "viscosity_b", "viscosity_t0"),
    *("freezing_point", "enthalpy_of_formation", "standard_entropy"),
)

_BANK_CONSTANTS = ("boiling_point", "critical_temperature", "critical_pressure", "critical_volume", "acentric_factor")
_BANK_CURVES = {
    "vapour_pressure": "vapour_pressure",
    "heat_of_vaporisation": "heat_of_vaporisation",
    "density": "liquid_density",
    "conductivity": "liquid_conductivity",
    "surface_tension": "surface_tension",
    "viscosity": "liquid_viscosity",
}
_T, _TB, _TC, _PC = "temperature", "boiling_point", "critical_temperature", "critical_pressure"
_VC, _M, _OMEGA = "critical_volume", "molar_mass", "acentric_factor"
_BRULE = "Brulé, Lin, Lee and Starling"

Groups = Mapping[str, int] | str | None


@dataclass(frozen=True)
class CompoundEstimates(Keepable):
    """A pure liquid's properties. A new compound keeps its worksheet, for the entry that it can become."""

    _sheet: Worksheet | None = field(repr=False, compare=False)

    def _entries(self, name: str) -> Entries:
        if self._sheet is None:
            raise ZirconiaError(f"{self.title} can be used already. Leave its name out to add a new compound.")
        return new_compound(name, self._sheet)


def estimate_compound(
    compound: str | Compound | None = None,
    *,
    temperature: float | str = T_STANDARD,
    formula: str | None = None,
    smiles: str | None = None,
    lydersen: Groups = None,
    luria_benson: Groups = None,
    parachor: Groups = None,
    hydrogen_bonded: bool | None = None,
    cp_constants: Sequence[float] | None = None,
    **known: float | str | None,
) -> CompoundEstimates:
    """The properties of a pure, saturated liquid at `temperature`.

    Each is the bank's, if `compound` is named and the bank has data; else the value given under its name; else an
    estimate. Groups are counts by id, as a mapping or as "CH3:2; CH2:8". `cp_constants` are A, B, C and D of the
    ideal gas's cp = A + BT + CT² + DT³, in J/(mol K). The `smiles` of an open chain of C, H and O tells its
    Lydersen groups.
    """
    found = compound if isinstance(compound, Compound | None) else catalogue.compound(compound)
    if found and found.solid:
        raise ZirconiaError(f"{found.id} is a solid.")
    sheet = Worksheet(known, (*RESULTS, *EXTRAS))
    sheet.values[_T] = PROPERTIES[_T].read(temperature)
    for table, given, wanted in (
        ("lydersen", lydersen, "the Lydersen groups"),
        ("luria_benson", luria_benson, "the Luria–Benson groups"),
        ("parachor", parachor, "the parachor groups"),
    ):
        sheet.provide(table, G.read_groups(table, given), wanted)
    sheet.provide("cp_constants", _read_cp_constants(cp_constants), "the heat capacity's constants A to D")
    _structure(sheet, found, smiles)
    _composition(sheet, found, formula)
    for name in EXTRAS:
        sheet.take(name)
    _constants(sheet, found)
    if found:
        _bank_curves(sheet, found)
        for doubt in found.doubts:
            sheet.doubt(doubt)
    _volumetric(sheet, found)
    bonded = hydrogen_bonded
    if bonded is None:
        groups = sheet.values.get("lydersen", {}).keys() & {"OH", "ArOH", "COOH", "NH2"}
        bonded = "parachor" in sheet.values or bool(groups) or bool(found and banked.is_bonded(found))
    _transport(sheet, bonded)
    _heat_capacities(sheet)
    _warn_of_ranges(sheet)
    allow_for_kind(sheet, bonded)
    result = sheet.result(found.id if found else hill_formula(sheet.values.get("atoms", {})) or "Compound", RESULTS)
    return CompoundEstimates(**vars(result), _sheet=None if found else sheet)


def _structure(sheet: Worksheet, found: Compound | None, smiles: object) -> None:
    values = sheet.values
    if smiles is not None:
        if found or not isinstance(smiles, str):
            raise ZirconiaError("a SMILES is text, and is for a compound that is not in the bank.")
        try:
            values["skeleton"], values["smiles"] = read_smiles(smiles.strip()), smiles.strip()
            if "lydersen" not in values:
                values["lydersen"] = values["skeleton"].lydersen_groups()
        except NotCovered as refusal:
            raise ZirconiaError(f"{shown(smiles)}: {refusal}. Leave the SMILES out, and count its groups.") from None
    elif found:
        with suppress(ZirconiaError):
            values["skeleton"] = arikol.structure_of(found)
    if "lydersen" in values and not G.is_molecule(values["lydersen"]):
        sheet.doubt("the Lydersen groups do not join up into one molecule. Count them again.")


def _read_cp_constants(given: object) -> tuple[float, ...] | None:
    if given is None:
        return None
    with located("cp_constants"):
        if not isinstance(given, list | tuple) or not 1 <= len(given) <= 4:
            raise ZirconiaError(f"expected the numbers A, B, C and D, not {shown(given)}.")
        return tuple(parse_quantity(constant, "number") for constant in given)


def _composition(sheet: Worksheet, found: Compound | None, formula: object) -> None:
    """The bank, the formula and the groups each tell the atoms. They must agree, for a miscount is easy."""
    told = {f"the bank's {found.id} is": dict(found.atoms)} if found else {}
    if formula is not None:
        told["the formula is"] = parse_formula(str(formula).strip())
    if "smiles" in sheet.values:
        told["the SMILES is"] = sheet.values["skeleton"].atoms
    if "lydersen" in sheet.values:
        told["the Lydersen groups add up to"] = G.lydersen_atoms(sheet.values["lydersen"])
    atoms = next(iter(told.values()), None)
    if any(other != atoms for other in told.values()):
        raise ZirconiaError(", but ".join(f"{who} {hill_formula(each)}" for who, each in told.items()) + ".")
    sheet.provide("atoms", atoms, "the formula")
    sheet.take(_M, found.molar_mass if found else None, "its formula")
    sheet.settle(_M, "sum of the atomic weights", "exact", formula_mass, "atoms")
    if atoms and abs(sheet.values[_M] / formula_mass(atoms) - 1) > 0.005:
        raise ZirconiaError(
            f"{hill_formula(atoms)} weighs {1e3 * formula_mass(atoms):.5g} g/mol, not {1e3 * sheet.values[_M]:.5g}."
        )


def _constants(sheet: Worksheet, found: Compound | None) -> None:
    from chemicals.acentric import LK_omega

    for name in _BANK_CONSTANTS if found else ():
        assert found is not None
        value, origin = getattr(found, name), found.sources.get(name, "")
        if not found.is_estimated(name):
            sheet.take(name, value, origin)
        elif not sheet.take(name) and "lydersen" not in sheet.values:
            sheet.record(
                name, Estimate(value, "estimated", f"the bank's value, {origin.replace(':', '')}", "not measured")
            )
            if name in (_TC, _PC):
                sheet.doubt(f"the bank's critical point of {found.id} is itself an estimate.")
    sheet.settle(_PC, "Lydersen", "4 %", P.lydersen_pressure, "lydersen", _M)
    sheet.settle(_VC, "Lydersen", "3 %", P.lydersen_volume, "lydersen")
    guessed = sheet.settle(_TB, "Miller", "3 %", P.miller_boiling_point, "lydersen", _PC, _VC)
    if guessed:
        sheet.doubt(
            "the boiling point is estimated and can be 10 % out, which would put the vapour pressure out severalfold. "
            "Give it if you can."
        )
    sheet.settle(_TC, "Lydersen", "3 %" if guessed else "0.5 %", P.lydersen_temperature, "lydersen", _TB)
    sheet.check_liquid()
    sheet.settle(
        "critical_compressibility", "definition", "that of its inputs", F.critical_compressibility, _TC, _PC, _VC
    )
    sheet.settle(_OMEGA, "Lee–Kesler", "4 %", LK_omega, _TB, _TC, _PC)
    if found and (Tb := sheet.values.get(_TB)):
        if not sheet.take("boiling_volume") and (datum := banked.fitted(found, "liquid_density", Tb)):
            sheet.take("boiling_volume", found.molar_mass / datum[0], datum[1])
        if datum := banked.fitted(found, "heat_of_vaporisation", Tb):
            sheet.take("entropy_of_vaporisation", datum[0] / Tb, datum[1])
    sheet.settle("boiling_volume", "Tyn–Calus", "3 %", P.boiling_volume, _VC)
    sheet.settle("entropy_of_vaporisation", "Kistiakowsky", "2 %", P.entropy_of_vaporisation, _TB)


def _bank_curves(sheet: Worksheet, found: Compound) -> None:
    """Only fitted data count as the bank's, and only within their range."""
    T = sheet.values[_T]
    for name, key in _BANK_CURVES.items():
        if datum := banked.fitted(found, key, T):
            sheet.take(name, *datum)
    for name, datum in banked.thermal_data(found, T).items():
        sheet.take(name, *datum)
    if not found.is_estimated("cp_series") and found.cp_range[0] <= T <= found.cp_range[1]:
        sheet.take("ideal_gas_cp", found.ideal_gas(T)[0], found.sources.get("cp_series", ""))
    elif "cp_constants" not in sheet.values:
        sheet.settle("ideal_gas_cp", "the bank's series", "not measured", lambda: found.ideal_gas(T)[0])
    if found.freezing_point:
        sheet.values["freezing_point"] = found.freezing_point


def _anchor(sheet: Worksheet, found: Compound | None) -> tuple[float, float] | None:
    """A temperature at which the liquid's density is known, and that density."""
    values = sheet.values
    if sheet.take("density"):
        return values[_T], values["density"]
    if found and not (curve := best_curve(found, "liquid_density")).estimated:
        T = min(max(values[_T], curve.low), curve.high, 0.95 * found.critical_temperature)
        return T, curve.function(T)
    if found and found.liquid_density and found.liquid_density_temperature and not found.is_estimated("liquid_density"):
        return found.liquid_density_temperature, found.liquid_density
    if "density_20c" in values:
        return F.T_20C, values["density_20c"]
    return (F.T_GRAVITY, F.WATER_DENSITY * values["specific_gravity"]) if "specific_gravity" in values else None


def _volumetric(sheet: Worksheet, found: Compound | None) -> None:
    from chemicals.phase_change import Pitzer
    from chemicals.vapor_pressure import Lee_Kesler
    from chemicals.volume import Yamada_Gunn

    values = sheet.values
    cold = values[_T] < 0.5 * values.get(_TC, 0)
    error = "2 %" if values[_T] >= values.get(_TB, 0) else "16 %" if cold else "7 %"
    sheet.settle("vapour_pressure", "Lee–Kesler", error, Lee_Kesler, _T, _TC, _PC, _OMEGA)
    sheet.settle("heat_of_vaporisation", "Pitzer", "3 %", Pitzer, _T, _TC, _OMEGA)
    sheet.provide("anchor", _anchor(sheet, found), "the density at 20 °C")
    sheet.settle("density", "Yamada–Gunn", "1 %", P.density, _T, "anchor", _TC, _PC, _OMEGA)
    sheet.settle("density_20c", "Yamada–Gunn", "1 %", P.density_20c, "anchor", _TC, _PC, _OMEGA)
    if not found and {"density", _M, _TC, _PC, _OMEGA} <= values.keys() and values[_T] < 0.95 * values[_TC]:
        with suppress(ArithmeticError, TypeError):
            volume = Yamada_Gunn(*(values[name] for name in (_T, _TC, _PC, _OMEGA)))
            sheet.compare("density", values[_M] / volume, "Yamada–Gunn, from the critical constants", 1.3)
    needs = (_T, "density", _M, _TB, _TC, _VC)
    sheet.settle("enthalpy_departure", _BRULE, "4 %", lambda *state: P.brule_departures(*state)[0], *needs)
    sheet.settle("entropy_departure", _BRULE, "2 %", lambda *state: P.brule_departures(*state)[1], *needs)
    if "solubility_parameter_20c" in values:
        needs_20c = ("solubility_parameter_20c", "density", "density_20c")
        sheet.settle("solubility_parameter", "Fedors", "2 %", P.fedors_solubility_parameter, *needs_20c)
    sheet.settle(
        "solubility_parameter", "definition", "2 %", F.solubility_parameter, "heat_of_vaporisation", "density", _M, _T
    )


def _transport(sheet: Worksheet, bonded: bool) -> None:
    from chemicals.viscosity import Letsou_Stiel

    values = sheet.values
    sheet.settle("specific_gravity", "", "", lambda rho: rho / 1000, "density_20c")
    if "skeleton" in values and {_M, _TC, _PC} <= values.keys() and not sheet.take("conductivity"):
        with suppress(ZirconiaError):
            tabulated = arikol.source_table().get(values["skeleton"].key)
            own = arikol.Constants(values[_M], values[_TC], values[_PC])
            fixed = any(sheet.estimates[name].source == "given" for name in (_TC, _PC))
            k, warnings = arikol.chain_conductivity(
                values["skeleton"], values[_T], tabulated.constants if tabulated and not fixed else own
            )
            if sheet.settle("conductivity", "Arıkol", "5 %", lambda: k):
                for warning in warnings:
                    sheet.extrapolated("conductivity", warning)
    sheet.settle("conductivity", "Riazi–Faghri", "9 %", P.riazi_faghri_conductivity, _T, _TB, "specific_gravity")
    if bonded:

        def macleod_sugden(T: float, groups: Mapping[str, int], *constants: float) -> float:
            return P.macleod_sugden_surface_tension(T, G.parachor(groups, values.get("atoms")), *constants)

        needs = (_T, "parachor", "boiling_volume", _TB, _TC)
        if sheet.settle("surface_tension", "Macleod–Sugden", "10 % (claimed)", macleod_sugden, *needs):
            if sheet.estimates["boiling_volume"].source == "estimated":
                rough = sheet.estimates["surface_tension"]._replace(expected_error="up to a factor of 2")
                sheet.record("surface_tension", rough)
                sheet.warn(
                    "the surface tension goes with the fourth power of an estimated volume, and can be twice too "
                    "high. Give the molar volume at the boiling point if you can."
                )
            if unchecked := values["parachor"].keys() - G.CHECKED_PARACHOR:
                sheet.warn(f"these parachor increments are not checked against data: {', '.join(sorted(unchecked))}.")
    else:
        sheet.settle("surface_tension", "Brock–Bird", "5 %", F.brock_bird_surface_tension, _T, _TB, _TC, _PC)
    if values[_T] < 0.75 * values.get(_TC, float("inf")):
        sheet.settle(
            "viscosity",
            "van Velzen",
            "that of its constants",
            P.van_velzen_viscosity,
            _T,
            "viscosity_b",
            "viscosity_t0",
        )
    else:
        sheet.settle(
            "viscosity",
            "Letsou–Stiel",
            "15 %",
            lambda T, M, *rest: Letsou_Stiel(T, 1e3 * M, *rest),
            _T,
            _M,
            _TC,
            _PC,
            _OMEGA,
        )


def _heat_capacities(sheet: Worksheet) -> None:
    from chemicals.heat_capacity import Rowlinson_Poling

    def by_groups(groups: Mapping[str, int], T: float, Tb: float) -> float:
        P.below_boiling(T, Tb, "Luria–Benson")
        return G.luria_benson_cp(groups, T, sheet.values.get("atoms"))

    values = sheet.values
    sheet.settle("ideal_gas_cp", "your constants", "that of its constants", P.polynomial_cp, "cp_constants", _T)
    if sheet.settle("liquid_cp", "Luria–Benson", "2 %", by_groups, "luria_benson", _T, _TB):
        if unchecked := values["luria_benson"].keys() & G.UNVERIFIED_LURIA_BENSON:
            sheet.warn(f"these Luria–Benson increments are not checked against data: {', '.join(sorted(unchecked))}.")
        if values[_T] < 0.45 * values.get(_TC, 0):
            sheet.warn("Luria–Benson's cubics go wild below the freezing point.")
    elif "ideal_gas_cp" in values:
        if "luria_benson" in values and "liquid_cp" not in values:
            sheet.warn(f"{sheet.estimates['liquid_cp'].reason}.")
        sheet.settle("liquid_cp", "Rowlinson–Poling", "2 %", Rowlinson_Poling, _T, _TC, _OMEGA, "ideal_gas_cp")
    sheet.settle("absolute_entropy", "Ikumi, Luo and Wen", "11 %", condensed_entropy, "atoms")
    if sheet.estimates["absolute_entropy"].source == "estimated" and values.get(_TC, 1e3) < 1.1 * T_STANDARD:
        sheet.record("absolute_entropy", Estimate(None, reason="it is neither liquid nor solid at 25 °C"))


def _warn_of_ranges(sheet: Worksheet) -> None:
    values = sheet.values
    T, Tb = values[_T], values.get(_TB, 400.0)
    Tr, theta = (T / values[_TC], Tb / values[_TC]) if _TC in values else (0.7, 0.7)
    for method, outside, message in (
        ("Pitzer", Tr <= 0.6, "Pitzer's heat of vaporisation is extrapolated below 0.6 of the critical temperature."),
        (_BRULE, theta < 0.6, "the departures are doubtful where Tb/Tc is below 0.6."),
        (_BRULE, not 0.5 <= Tr <= 0.85, "the departures are extrapolated outside Tr 0.5 to 0.85."),
        ("Riazi–Faghri", not 313 <= Tb <= 623, "the conductivity is extrapolated: it is for Tb from 313 to 623 K."),
        ("Letsou–Stiel", Tr > 0.98, "the viscosity is extrapolated above 0.98 of the critical temperature."),
        ("Fedors", abs(T - F.T_20C) > 150 or Tb < T, "Fedors's rule holds within 150 K of 20 °C and below Tb."),
        ("Tyn–Calus", values.get(_VC, 1) < 1e-4, "the volume at the boiling point is doubtful for a small molecule."),
        ("Lee–Kesler", Tr < 0.4, "so far below the boiling point the vapour pressure can be out severalfold."),
        ("van Velzen", Tr < 0.4, "the viscosity is doubtful so near the freezing point."),
        ("Rowlinson–Poling", not 0.4 <= Tr <= 0.9, "the liquid's heat capacity is doubtful outside Tr 0.4 to 0.9."),
    ):  # fmt: skip
        for name in RESULTS if outside else ():
            if sheet.estimates[name].method == method and name != _OMEGA:
                sheet.extrapolated(name, message)
    if values.get("freezing_point", 0) > T:
        sheet.warn(f"it freezes at {values['freezing_point']:.4g} K. These values are of the supercooled liquid.")
