"""The properties of a narrow cut of a liquid fuel, from its boiling point and whatever else is known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import mul
from typing import Any

from ..errors import ZirconiaError, known_word, located, shown
from ..kernels.layout import T_STANDARD
from . import fraction_correlations as F
from .analysis import read_analysis
from .keeping import Entries, Keepable, unused_note
from .worksheet import PROPERTIES, UNRELIABLE, Estimate, Worksheet

RESULTS = (
    *("boiling_point", "specific_gravity", "watson_factor", "molar_mass"),
    *("critical_temperature", "critical_pressure", "critical_volume", "critical_compressibility", "acentric_factor"),
    *("molar_volume_20c", "density", "vapour_pressure", "heat_of_vaporisation", "ideal_gas_cp", "liquid_cp"),
    *("conductivity", "surface_tension", "kinematic_viscosity", "viscosity", "refractive_index"),
    *("solubility_parameter", "dipole_moment", "aromaticity", "diffusivity"),
    *("heat_of_combustion", "enthalpy_of_formation"),
)
SOLVENT = ("solvent_viscosity", "solvent_acentric_factor")
INPUTS = (*RESULTS, "api_gravity", *SOLVENT)
# What a project's entry may give in place of an estimate. None of them depends on a temperature.
CONSTANTS = (
    *("specific_gravity", "api_gravity", "watson_factor", "molar_mass", "critical_temperature", "critical_pressure"),
    *("critical_volume", "acentric_factor", "heat_of_combustion", "enthalpy_of_formation"),
)

_ROMAN = "Roman, Luther and Wetzel"

# The errors for heavy paraffins, which lie far from the coal liquids that the correlations were fitted to.
# These and the usual ones are from scripts/estimation_accuracy.py.
_PARAFFINIC_ERRORS = {
    **{"critical_temperature": "3 %", "critical_pressure": "29 %", "critical_volume": "12 %", "density": "3 %"},
    **{"acentric_factor": "23 %", "molar_volume_20c": "5 %", "heat_of_vaporisation": "10 % per mole"},
    **{"liquid_cp": "8 % per mass", "surface_tension": "26 %", "kinematic_viscosity": "45 %", "viscosity": "45 %"},
    "solubility_parameter": "13 %",
}
_PARAFFINIC_MOLAR_MASS = {"4 %": "15 %", "6 %": "24 %", "3 %": "4 %", "10 %": "22 %"}
_PARAFFINIC_PRESSURE = {"5 %": "9 %", "18 %": "a factor of 2", "70 %": "a factor of 7"}


def _dipole_moment(Tb: float, M: float, Tc: float, Vc: float, omega: float) -> float:
    if M < 0.1 or (moment := F.dipole_moment(Tb, M, Tc, Vc, omega)) < 0:
        raise ZirconiaError("Watanasiri's correlation has no meaning for this cut.")
    return moment


def _no_dipole_moment(*_: float) -> float:
    raise ZirconiaError("Watanasiri's method fails, so it runs only if chosen.")


def _gray_surface_tension(T: float, _Tb: float, Tc: float, Pc: float) -> float:
    return F.gray_surface_tension(T, Tc, Pc)


# Where there is a choice: each method's label, expected error and function. The first is the default.
METHODS: dict[str, dict[str, tuple[str, str, Callable[..., float]]]] = {
    "molar_mass": {
        "white": ("White", "4 %", F.white_molar_mass),
        "white-general": ("White, for all coal liquids", "6 %", F.white_general_molar_mass),
        "riazi-daubert": ("Riazi–Daubert", "3 %", F.riazi_daubert_molar_mass),
        "tsonopoulos": ("Tsonopoulos", "10 %", F.tsonopoulos_molar_mass),
    },
    "conductivity": {
        "gray": ("Gray", "7 %", F.gray_conductivity),
        "api": ("API line", "7 % (claimed)", F.api_conductivity),
    },
    "surface_tension": {
        "brock-bird": ("Brock–Bird", "5 %", F.brock_bird_surface_tension),
        "gray": ("Gray", UNRELIABLE, _gray_surface_tension),
    },
    "dipole_moment": {
        "none": ("", "", _no_dipole_moment),
        "watanasiri": ("Watanasiri", UNRELIABLE, _dipole_moment),
    },
}


@dataclass(frozen=True)
class Fraction(Keepable):
    """A cut's properties. It keeps the user's values as they were typed, for the entry that it can become."""

    _known: Mapping[str, Any] = field(repr=False)
    _analysis: Mapping[str, float | str] | None = field(repr=False)

    def _entries(self, name: str) -> Entries:
        known = self._known
        entry = {"name": name, **{key: known[key] for key in ("boiling_point", *CONSTANTS) if key in known}}
        if "density" in known and self["specific_gravity"].source == "estimated":
            entry["specific_gravity"] = round(self["specific_gravity"].value or 0.0, 5)
        if "molar_mass" not in entry and self["molar_mass"].method != METHODS["molar_mass"]["white"][0]:
            entry["molar_mass"] = f"{1e3 * (self.molar_mass or 0.0):.6g} g/mol"
        notes = unused_note(known, (*CONSTANTS, *SOLVENT, "boiling_point", "density"))
        return Entries([entry | {"analysis": self._checked_analysis()}], notes=notes)

    def _checked_analysis(self) -> dict[str, float | str]:
        if not self._analysis:
            raise ZirconiaError("give the analysis first, so that a plant can balance the fuel's atoms.")
        return dict(self._analysis)


def fraction(
    boiling_point: float | str,
    *,
    temperature: float | str = T_STANDARD,
    analysis: Mapping[str, float | str] | None = None,
    methods: Mapping[str, str] | None = None,
    **known: float | str | None,
) -> Fraction:
    """The properties of a narrow cut as a saturated liquid at `temperature`.

    Any result can be given by its name, such as `specific_gravity=0.92`; it then replaces its estimate and
    feeds those that follow. `analysis` is mass percentages of C, H, N, O and S. The diffusivity needs
    `solvent_viscosity` and `solvent_acentric_factor`. `methods` picks other correlations, by property.
    """
    result = fraction_sheet(boiling_point, temperature, analysis, methods, known).result("Fraction", RESULTS)
    typed = {key.strip().lower(): value for key, value in known.items() if value is not None}
    return Fraction(**vars(result), _known={"boiling_point": boiling_point, **typed}, _analysis=analysis)


def fraction_sheet(
    boiling_point: object,
    temperature: object,
    analysis: object,
    methods: object,
    known: Mapping[str, object],
    settled: Mapping[str, Estimate] | None = None,
) -> Worksheet:
    """`settled` are estimates that the caller has made. The user's values replace them too."""
    sheet = Worksheet({**known, "boiling_point": boiling_point}, INPUTS)
    if not sheet.take("boiling_point"):
        raise ZirconiaError("a fraction needs its boiling point.")
    if sheet.values["boiling_point"] < 250:
        raise ZirconiaError(
            f"a boiling point of {sheet.values['boiling_point']:.5g} K is not that of a liquid fuel. "
            "A number with no unit is in kelvins."
        )
    sheet.values["temperature"] = PROPERTIES["temperature"].read(temperature)
    sheet.provide("analysis", None if analysis is None else read_analysis(analysis), "the elemental analysis")
    for name in SOLVENT:
        sheet.take(name)
    for name, estimate in (settled or {}).items():
        if name == "boiling_point" or not sheet.is_given(name):
            sheet.record(name, estimate)
    chosen = chosen_methods(methods)
    _gravity(sheet)
    _constants(sheet, chosen)
    _at_temperature(sheet, chosen)
    _at_room_temperature(sheet)
    _check_agreement(sheet)
    _warn_of_ranges(sheet)
    _allow_for_paraffins(sheet)
    return sheet


_Chosen = dict[str, tuple[str, str, Callable[..., float]]]


def chosen_methods(methods: object) -> _Chosen:
    chosen = {name: next(iter(choices.values())) for name, choices in METHODS.items()}
    with located("methods"):
        if not isinstance(methods, Mapping | None):
            raise ZirconiaError(f"expected a method's name by property, not {shown(methods)}.")
        for word, method in (methods or {}).items():
            name = known_word("property", word, METHODS)
            chosen[name] = METHODS[name][known_word("method", method, METHODS[name])]
    return chosen


def _gravity(sheet: Worksheet) -> None:
    Tb, T = sheet.values["boiling_point"], sheet.values["temperature"]
    api, K, density = (sheet.given(name) for name in ("api_gravity", "watson_factor", "density"))
    if sheet.take("specific_gravity"):
        if api is not None:
            raise ZirconiaError("give the specific gravity or the API gravity, not both.")
    elif api is not None:
        sheet.record("specific_gravity", Estimate(141.5 / (api + 131.5), "given", "your API gravity", "as you know it"))
    elif K is not None:
        sheet.record(
            "specific_gravity", Estimate(F.watson_factor(Tb, K), "given", "your Watson factor", "as you know it")
        )
    elif density is not None:
        SG = density / F.WATER_DENSITY
        for _ in range(30):  # the constants that carry the density to 15.5 °C depend a little on the answer
            Tc = sheet.given("critical_temperature") or F.critical_temperature(Tb, SG)
            omega = sheet.given("acentric_factor") or F.acentric_factor(Tb, SG)
            SG = F.density(min(F.T_GRAVITY, Tc), (min(T, Tc), density), Tc, omega) / F.WATER_DENSITY
        sheet.record("specific_gravity", Estimate(SG, "estimated", "Riedel, from your density", "1 %"))
    else:
        gravity = Estimate(F.coal_liquid_gravity(Tb), "estimated", "Tsonopoulos, for coal liquids", "up to 40 %")
        sheet.record("specific_gravity", gravity)
        sheet.doubt(
            "the specific gravity is that of a typical coal liquid, and is up to 40 % high for a paraffinic cut. "
            "Every other value depends on it, so give it if you can."
        )
    if not 0.5 <= sheet.values["specific_gravity"] <= 1.5:
        raise ZirconiaError(
            f"a specific gravity of {sheet.values['specific_gravity']:.4g} is outside 0.5 to 1.5, "
            "and so not that of a liquid fuel."
        )


def _constants(sheet: Worksheet, chosen: _Chosen) -> None:
    basis = ("boiling_point", "specific_gravity")
    sheet.settle("molar_mass", *chosen["molar_mass"], *basis)
    sheet.settle("watson_factor", "definition", "that of its inputs", F.watson_factor, *basis)
    sheet.settle("critical_temperature", _ROMAN, "1 %", F.critical_temperature, *basis)
    sheet.require("watson_factor", "molar_mass", "critical_temperature")
    sheet.check_liquid()
    sheet.settle("critical_pressure", _ROMAN, "4 %", F.critical_pressure, *basis)
    sheet.settle("critical_volume", _ROMAN, "3 %", F.critical_volume, *basis)
    sheet.settle("acentric_factor", _ROMAN, "11 %", F.acentric_factor, *basis)
    critical = ("critical_temperature", "critical_pressure", "critical_volume")
    sheet.settle("critical_compressibility", "definition", "2 %", F.critical_compressibility, *critical)
    sheet.require(*critical, "acentric_factor")
    Zc = F.critical_compressibility(*(sheet.values[name] for name in critical))
    if not PROPERTIES["critical_compressibility"].holds(Zc):
        raise ZirconiaError(
            f"the critical constants give a compressibility of {Zc:.3g}, which no fluid has. Check them."
        )
    sheet.settle("molar_volume_20c", "Riazi–Daubert", "3 %", F.molar_volume_20c, *basis)
    needs = ("boiling_point", "molar_mass", "critical_temperature", "critical_volume", "acentric_factor")
    sheet.settle("dipole_moment", *chosen["dipole_moment"], *needs)


def _at_temperature(sheet: Worksheet, chosen: _Chosen) -> None:
    T, Tb, M, omega = "temperature", "boiling_point", "molar_mass", "acentric_factor"
    Tc, Pc, values = "critical_temperature", "critical_pressure", sheet.values
    values["anchor"] = (F.T_GRAVITY, F.WATER_DENSITY * values["specific_gravity"])
    if sheet.take("density"):
        values["anchor"] = (values[T], values["density"])
    sheet.settle("density", "Riedel", "1 %", F.density, T, "anchor", Tc, omega)
    cold = values[T] < 0.5 * values[Tc]
    error = "5 %" if values[T] >= values[Tb] else "70 %" if cold else "18 %"
    sheet.settle("vapour_pressure", "Riedel, as modified by Gray", error, F.vapour_pressure, T, Tc, Pc, omega)
    sheet.settle("heat_of_vaporisation", "Gray and Watson", "2 % per mole", F.heat_of_vaporisation, T, Tb, Tc)
    character = (T, "watson_factor", "specific_gravity", M)
    sheet.settle("ideal_gas_cp", "Kesler–Lee", "4 % per mass", F.ideal_gas_cp, *character)
    sheet.settle("liquid_cp", "Watson–Nelson–Tsonopoulos", "4 % per mass", F.liquid_cp, *character)
    sheet.settle("conductivity", *chosen["conductivity"], T, Tc)
    sheet.settle("surface_tension", *chosen["surface_tension"], T, Tb, Tc, Pc)
    if sheet.take("viscosity"):
        exact = ("viscosity over density", "that of its inputs")
        sheet.settle("kinematic_viscosity", *exact, lambda eta, rho: eta / rho, "viscosity", "density")
    needs = (T, M, Tc, Pc, "critical_compressibility", omega)
    error = "24 %" if cold else "17 %"
    if not sheet.settle("kinematic_viscosity", "Abbott–Kaufmann", error, F.kinematic_viscosity, *needs):
        error = ""
    product = ("kinematic viscosity times density", error or "that of its inputs")
    sheet.settle("viscosity", *product, mul, "kinematic_viscosity", "density")
    solvent = ("solvent_acentric_factor", "solvent_viscosity")
    sheet.settle("diffusivity", "Umesi", "16 % (claimed)", F.diffusivity, T, omega, *solvent)


def _at_room_temperature(sheet: Worksheet) -> None:
    values = sheet.values
    T, Tb, M, Tc = (values[name] for name in ("temperature", "boiling_point", "molar_mass", "critical_temperature"))
    if Tc <= T_STANDARD:
        raise ZirconiaError(f"with a critical temperature of {Tc:.5g} K the cut is not a liquid fuel.")

    def density(at: float) -> float:
        return F.density(at, values["anchor"], Tc, values["acentric_factor"])

    sheet.require("heat_of_vaporisation")
    # A heat that the user gave at T moves the whole curve.
    heat = (
        F.heat_of_vaporisation(T_STANDARD, Tb, Tc) * values["heat_of_vaporisation"] / F.heat_of_vaporisation(T, Tb, Tc)
    )
    values["standard_vaporisation"] = heat
    sheet.settle("refractive_index", "White", "4 %", lambda: F.refractive_index(Tb, M, density(F.T_20C)))
    sheet.settle(
        "solubility_parameter",
        "definition, at 25 °C",
        "3 %",
        lambda: F.solubility_parameter(heat, density(T_STANDARD), M),
    )
    sheet.settle("aromaticity", "White", "0.04 (claimed)", F.aromaticity, "analysis", "refractive_index")
    if sheet.take("enthalpy_of_formation") and "analysis" in values:
        implied = values["enthalpy_of_formation"] - F.enthalpy_of_formation(values["analysis"], M, 0.0, heat)
        source = "from your enthalpy of formation"
        if not sheet.settle("heat_of_combustion", source, "that of its inputs", lambda: implied) and implied > 0:
            sheet.compare("heat_of_combustion", implied, source, 1.01)
    sheet.settle("heat_of_combustion", "Tsonopoulos", "1 % per mass", F.heat_of_combustion, "analysis", "molar_mass")
    needs = ("analysis", "molar_mass", "heat_of_combustion", "standard_vaporisation")
    sheet.settle("enthalpy_of_formation", "from the heat of combustion", "0.3 MJ/kg", F.enthalpy_of_formation, *needs)


def _check_agreement(sheet: Worksheet) -> None:
    """Inputs that are each possible, but not together."""
    values = sheet.values
    Tb, SG, K, Tc = (
        values[name] for name in ("boiling_point", "specific_gravity", "watson_factor", "critical_temperature")
    )
    if not 313 <= Tb <= 800:
        sheet.doubt(f"a boiling point of {Tb:.4g} K is outside 313 to 800 K, so every correlation is extrapolated.")
    if not 8.5 <= K <= 13.5:
        sheet.doubt(
            f"a Watson factor of {K:.3g} fits no usual fuel (8.5 to 13.5). Check the boiling point and gravity."
        )
    if abs(F.watson_factor(Tb, SG) / K - 1) > 0.01:
        sheet.doubt("the Watson factor that you gave does not agree with the boiling point and the specific gravity.")
    if abs(F.density(F.T_GRAVITY, values["anchor"], Tc, 0.4) / F.WATER_DENSITY / SG - 1) > 0.05:
        sheet.doubt(
            "the density that you gave does not agree with the specific gravity. It must be at the temperature."
        )
    if not 0.17 < (Zc := values["critical_compressibility"]) < 0.32:
        sheet.doubt(f"the critical constants give a compressibility of {Zc:.3g}. A fuel's is from 0.17 to 0.32.")
    if w := values.get("analysis"):
        # The hydrocarbons of the bank lie within 4 points of this line.
        usual = min(2.8 * K - 18, 15.5)
        if w["C"] + w["H"] > 0.95 and abs(100 * w["H"] - usual) > 4:
            sheet.doubt(
                f"a cut of this boiling point and gravity has about {usual:.0f} % of hydrogen, "
                f"not {100 * w['H']:.3g} %. Check the analysis and the gravity."
            )
        gap = values.get("heat_of_combustion", 0) / F.heat_of_combustion(w, values["molar_mass"]) - 1
        if abs(gap) > 0.035:
            sheet.doubt(
                f"the heat of combustion is {100 * abs(gap):.0f} % off what the analysis gives. It must be the "
                "liquid's gross (higher) heating value, not the net one."
            )


def _warn_of_ranges(sheet: Worksheet) -> None:
    values, estimates = sheet.values, sheet.estimates
    T, Tc = values["temperature"], values["critical_temperature"]
    for name, outside, message in (
        ("ideal_gas_cp", not 273 <= T <= 923, "the ideal-gas heat capacity is extrapolated outside 273 to 923 K."),
        ("conductivity", 0.85 * Tc < T, "the conductivity is doubtful above 0.85 of the critical temperature."),
        ("liquid_cp", 0.85 * Tc < T, "the liquid's heat capacity is too low above 0.85 of the critical temperature."),
        ("density", Tc - T < 40, "the density can be 10 % out within 40 K of the critical temperature."),
        ("vapour_pressure", 0.4 * Tc > T, "so far below the boiling point the vapour pressure is only a rough guide."),
        ("viscosity", 0.4 * Tc > T, "so cold a cut may be waxy or frozen, and the viscosity far too low."),
        (
            "liquid_cp",
            values.get("analysis", {}).get("O", 0) > 0.05,
            "with so much oxygen the cut may be phenolic, and its heat capacity and viscosity far too low.",
        ),
    ):
        if outside and estimates[name].source == "estimated":
            sheet.extrapolated(name, message)
    for name, found in estimates.items():
        if found.expected_error == UNRELIABLE:
            label = PROPERTIES[name].label.lower()
            sheet.warn(f"the {label} by {found.method} is unreliable: it fails against data. Nothing else uses it.")


def _allow_for_paraffins(sheet: Worksheet) -> None:
    if sheet.values["watson_factor"] <= 11.5 or sheet.values["boiling_point"] <= 450:
        return
    for name, found in sheet.estimates.items():
        by_usual = {"molar_mass": _PARAFFINIC_MOLAR_MASS, "vapour_pressure": _PARAFFINIC_PRESSURE}.get(name, {})
        error = _PARAFFINIC_ERRORS.get(name) or by_usual.get(found.expected_error)
        if error and found.expected_error[:1].isdigit():
            sheet.estimates[name] = found._replace(expected_error=error)
    mass = sheet.estimates["molar_mass"]
    if mass.source == "estimated" and mass.method != METHODS["molar_mass"]["riazi-daubert"][0]:
        sheet.warn(
            "the molar mass of so paraffinic a cut can be 15 % too high. Give it, or choose the method riazi-daubert."
        )
