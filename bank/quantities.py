"""Units of measure: text to SI on the way in, and SI to a unit set on the way out."""

import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from .errors import ZirconiaError, shown, unknown
from .kernels.layout import R

MAX_TEXT = 100
ATMOSPHERE = 101325.0
UNIT_SETS = ("SI", "engineering", "US")

# Each quantity's unit in the three sets, then other units to offer.
QUANTITIES: dict[str, tuple[str, ...]] = {
    "number": ("", "", ""),
    "fraction": ("", "", "", "%"),
    "percentage": ("", "%", "%"),
    "temperature": ("K", "°C", "°F", "°R"),
    "temperature_difference": ("K", "K", "°F"),
    "temperature_gradient": ("K/m", "K/cm", "°F/in"),
    "pressure": ("Pa", "bar", "psi", "kPa", "MPa", "mbar", "atm", "barg", "psig", "mmHg"),
    "pressure_difference": ("Pa", "mbar", "psi", "bar", "kPa"),
    "molar_flow": ("mol/s", "kmol/h", "lbmol/h", "Nm3/h", "slpm"),
    "mass_flow": ("kg/s", "kg/h", "lb/h", "t/h", "g/s"),
    "volume_flow": ("m3/s", "m3/h", "gpm", "L/min", "L/s"),
    "amount": ("mol", "kmol", "lbmol"),
    "mass": ("kg", "kg", "lb"),
    "power": ("W", "kW", "Btu/h", "MW", "hp"),
    "electric_power": ("W", "kW", "kW", "MW", "hp"),
    "energy": ("J", "kJ", "Btu", "kWh"),
    "molar_energy": ("J/mol", "kJ/mol", "Btu/lbmol"),
    "molar_entropy": ("J/(mol K)", "J/(mol K)", "Btu/(lbmol °F)"),
    "molar_volume": ("m3/mol", "m3/kmol", "ft3/lbmol", "cm3/mol"),
    "molar_density": ("mol/m3", "mol/L", "lbmol/ft3"),
    "molar_mass": ("kg/mol", "g/mol", "lb/lbmol"),
    "specific_energy": ("J/kg", "kJ/kg", "Btu/lb", "MJ/kg"),
    "specific_entropy": ("J/(kg K)", "kJ/(kg K)", "Btu/(lb °F)"),
    "specific_volume": ("m3/kg", "m3/kg", "ft3/lb"),
    "density": ("kg/m3", "kg/m3", "lb/ft3", "g/cm3"),
    "length": ("m", "m", "ft", "mm", "in"),
    "thickness": ("m", "mm", "in", "um"),
    "area": ("m2", "m2", "ft2", "cm2"),
    "velocity": ("m/s", "m/s", "ft/s"),
    "viscosity": ("Pa s", "mPa s", "cP"),
    "kinematic_viscosity": ("m2/s", "cSt", "cSt"),
    "diffusivity": ("m2/s", "m2/s", "ft2/h", "cm2/s"),
    "conductivity": ("W/(m K)", "W/(m K)", "Btu/(h ft °F)"),
    "surface_tension": ("N/m", "mN/m", "dyn/cm"),
    "conductance": ("W/K", "kW/K", "Btu/(h °F)"),
    "heat_transfer_coefficient": ("W/(m2 K)", "W/(m2 K)", "Btu/(h ft2 °F)"),
    "fouling": ("m2 K/W", "m2 K/W", "h ft2 °F/Btu"),
    "voltage": ("V", "V", "V", "mV"),
    "current": ("A", "A", "A", "kA"),
    "current_density": ("A/m2", "A/cm2", "A/cm2", "mA/cm2"),
    "power_density": ("W/m2", "W/cm2", "W/cm2"),
    "area_resistance": ("ohm m2", "ohm cm2", "ohm cm2"),
    "area_conductance": ("S/m2", "S/m2", "S/m2"),
    "electrical_conductivity": ("S/m", "S/m", "S/m"),
    "angle": ("deg", "deg", "deg"),
    "speed": ("rpm", "rpm", "rpm"),
    "dipole_moment": ("C m", "debye", "debye"),
    "compressibility": ("1/Pa", "1/GPa", "1/psi"),
    "expansivity": ("1/K", "1/K", "1/°F"),
    "pressure_coefficient": ("Pa/K", "MPa/K", "psi/°F"),
    "solubility_parameter": ("Pa^0.5", "MPa^0.5", "MPa^0.5"),
    "emission_factor": ("kg/J", "g/kWh", "lb/MWh"),
}
_PER_MASS = {
    "molar_energy": "specific_energy",
    "molar_entropy": "specific_entropy",
    "molar_volume": "specific_volume",
}

_SCALES = {"°C": (1.0, 273.15), "°F": (5 / 9, 459.67 * 5 / 9), "°R": (5 / 9, 0.0), "K": (1.0, 0.0)}
_GAUGES = {"barg": "bar", "mbarg": "mbar", "psig": "psi", "kPag": "kPa", "MPag": "MPa"}
# Other spellings, in lower case. Nothing here differs from another unit by letter case alone.
_SPELLINGS = {
    **dict.fromkeys(("°c", "degc", "celsius", "℃"), "°C"),
    **dict.fromkeys(("°f", "degf", "fahrenheit", "℉"), "°F"),
    **dict.fromkeys(("°r", "degr", "rankine"), "°R"),
    **dict.fromkeys(("k", "°k", "degk", "kelvin"), "K"),
    **{"bara": "bar", "psia": "psi", "°": "deg", "ω": "ohm", "hr": "h", "sec": "s", "btu": "Btu"},
    **{unit.lower(): unit for unit in ("bar", "atm", "psi", "Pa", "kPa", "kW", "kWh", "kJ", "J", "W", "V")},
    **{unit.lower(): unit for unit in ("kg", "mol", "kmol", "lb", "lbmol", "mbar", "mmHg", "rpm", "gpm", "slpm")},
    **{gauge.lower(): gauge for gauge in _GAUGES},
}
_NORMAL_CUBIC_METRE = ATMOSPHERE / (R * 273.15)  # mol of ideal gas at 0 °C and 1 atm
_DEFINITIONS = (
    "lbmol = 453.59237 mol",
    "gpm = gallon / minute",
    f"normal_cubic_metre = {_NORMAL_CUBIC_METRE!r} mol",
    "slpm = normal_cubic_metre / 1000 / minute",
)

_PREFIXES = ("", "nano", "micro", "milli", "centi", "deci", "hecto", "kilo", "mega", "giga")
_UNPREFIXED = ("minute", "hour", "day", "year", "inch", "foot", "pound", "british_thermal_unit", "gallon")

_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_FACTOR = re.compile(r"\s*(?:([()/])|[*·.]|(1|%|[^\W\d_]+|°[^\W\d_]*|[℃℉])(?:(?:\^|\*\*)?(-?\d(?:\.5)?))?)")


class Flow(NamedTuple):
    """A flow as it was given: `quantity` is molar_flow, mass_flow or volume_flow, and `value` is SI."""

    value: float
    quantity: str


@cache
def _registry() -> Any:
    import pint  # a third of a second, which plain SI input never pays

    registry: Any = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _factors(unit: str) -> list[tuple[str, float]]:
    """Unit names with their powers. All that follows a slash divides, so `J/mol K` is J/(mol K).

    pint never sees the user's text, only single names: its parser evaluates arithmetic.
    """
    text = unit.translate(str.maketrans("²³¹⁻º˚µμ", "231-°°uu")).strip()
    text = re.sub(r"(?i)(deg|°)\s+([CFRK])\b", r"\1\2", re.sub(r"\s*\(([ag])\)", r"\1", text))
    text = re.sub(
        r"(kg|mol|m2|/\(?m)(?=K\b)|(Pa)(?=s\b)", r"\1\2 ", text
    )  # kJ/kgK, W/mK and mPas, as people write them
    factors, outer, sign, position = [], [1.0], 1.0, 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match or (match[1] == ")" and len(outer) == 1):
            raise ZirconiaError(f"cannot read the unit {shown(unit)}.")
        position = match.end()
        if match[1] == "/":
            sign = -outer[-1]
        elif match[1] == "(":
            outer.append(sign)
        elif match[1] == ")":
            sign = outer.pop()
        elif match[2] in ("Nm", "nm") and match[3] == "3":
            factors.append(("normal_cubic_metre", sign))
        elif match[2] in ("Nl", "NL"):
            factors.append(("millinormal_cubic_metre", sign))
        elif match[2] and match[2] != "1":
            factors.append((_SPELLINGS.get(match[2].lower(), match[2]), sign * float(match[3] or 1)))
    if len(outer) > 1 or (text and not factors) or text.endswith("/"):
        raise ZirconiaError(f"cannot read the unit {shown(unit)}.")
    return factors


def _pint_quantity(factors: list[tuple[str, float]], quantity: str) -> Any:
    registry = _registry()
    product = registry.Quantity(1.0)
    for name, power in factors:
        name = {"°C": "K", "°F": "degR", "°R": "degR", "%": "percent"}.get(name, _GAUGES.get(name, name))
        readings = registry.parse_unit_name(name)
        prefix, root, _ = readings[0] if readings else ("", "", "")
        # pint would read the slip `hh` as a hundred hours. A ton, or an M before Btu, means different things to people.
        odd = prefix not in _PREFIXES or (prefix and root in _UNPREFIXED) or root == "ton"
        try:
            product *= registry.Quantity(1.0, registry.get_name("?" if odd else name)) ** power
        except Exception as error:  # pint has many kinds, for names that are unknown, offset or logarithmic
            raise unknown("unit", name, filter(None, QUANTITIES[quantity])) from error
    return product


@lru_cache(maxsize=1024)
def _conversion(unit: str, quantity: str) -> tuple[float, float] | None:
    """The scale and offset from `unit` to SI, or None for a unit of some other quantity."""
    base = QUANTITIES[quantity][0]
    if unit not in ("mW", "mw", "mPa"):  # other letter case is forgiven wherever it cannot mean another usual unit
        unit = next((usual for usual in QUANTITIES[quantity] if usual.lower() == unit.lower()), unit)
    if unit in (base, ""):
        return 1.0, 0.0
    if quantity.startswith("temperature") and unit.upper() in ("C", "F", "R"):
        unit = "°" + unit
    factors = _factors(unit)
    alone = factors[0][0] if len(factors) == 1 and factors[0][1] == 1 else None
    if quantity == "temperature" and alone in _SCALES:
        return _SCALES[alone]
    if quantity == "speed" and alone != "rpm":  # pint would count a hertz as one radian a second
        return (60.0, 0.0) if alone == "Hz" else (1.0, 0.0) if unit == "1/min" else None
    if not base:
        return {"%": (0.01, 0.0), "percent": (0.01, 0.0), "ppm": (1e-6, 0.0)}.get(alone or "")
    if quantity == "angle" and alone not in ("deg", "degree", "degrees", "rad"):
        return None
    given, wanted = _pint_quantity(factors, quantity), _pint_quantity(_factors(base), quantity)
    if given.dimensionality != wanted.dimensionality:
        return None
    try:
        scale = float(f"{(given / wanted).to('').magnitude:.15g}")
    except ArithmeticError:
        return None
    return scale, ATMOSPHERE if quantity == "pressure" and alone in _GAUGES else 0.0


def _mismatch(unit: str, quantity: str) -> ZirconiaError:
    offered = ", ".join(dict.fromkeys(unit for unit in QUANTITIES[quantity] if unit))
    if not QUANTITIES[quantity][0]:
        return ZirconiaError(f"expected a plain number, without the unit {shown(unit)}.")
    return ZirconiaError(f"{shown(unit)} is not a unit of {quantity.replace('_', ' ')}. Try {offered}.")


def split_quantity(value: object) -> tuple[float, str]:
    """The number and the unit's text, which is empty for a bare number."""
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        number, unit = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value), ""
    elif not isinstance(value, str):
        raise ZirconiaError(f"expected a number, with or without a unit, not {shown(value)}.")
    elif len(value) > MAX_TEXT:
        raise ZirconiaError(f"a quantity can have at most {MAX_TEXT} characters.")
    else:
        text = value.strip().replace("−", "-")
        match = _NUMBER.match(text)
        if not match:
            raise ZirconiaError(f"{shown(value)} does not start with a number.")
        digits, unit = match[0], text[match.end() :].strip()
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
            raise ZirconiaError(
                f"{shown(value)} is ambiguous: the comma could mark thousands or decimals. "
                f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
            )
        if ".." in text:
            raise ZirconiaError(f"{shown(value)} is a range, and one value is needed here.")
        if re.match(r"[.,']|\d", unit) and not unit.startswith("1/"):
            raise ZirconiaError(f"cannot read {shown(value)}. Write the number without thousands separators.")
        number = float(digits.replace(",", "."))
    if not abs(number) < 1e100:
        raise ZirconiaError(f"{shown(value)} is not a finite number.")
    return number, unit


def to_si(number: float, unit: str, quantity: str) -> float:
    conversion = _conversion(unit, quantity)
    if conversion is None:
        raise _mismatch(unit, quantity)
    return number * conversion[0] + conversion[1]


def from_si(value: float, unit: str, quantity: str) -> float:
    conversion = _conversion(unit, quantity)
    if conversion is None:
        raise _mismatch(unit, quantity)
    return (value - conversion[1]) / conversion[0]


def parse_either(value: object, *quantities: str) -> tuple[float, str]:
    """The SI value, and the first of `quantities` that its unit fits. A bare number is of the first."""
    number, unit = split_quantity(value)
    usual = [quantity for quantity in quantities if unit.lower() in map(str.lower, QUANTITIES[quantity])]
    for quantity in usual if unit and usual else quantities:
        if _conversion(unit, quantity):
            return to_si(number, unit, quantity), quantity
    raise _mismatch(unit, quantities[0])


def parse_quantity(value: object, quantity: str, molar_mass: float | None = None) -> float:
    """SI from a bare number or from text with a unit. With `molar_mass`, a molar one may be per mass."""
    if molar_mass is None or quantity not in _PER_MASS:
        return parse_either(value, quantity)[0]
    number, found = parse_either(value, quantity, _PER_MASS[quantity])
    return number if found == quantity else number * molar_mass


def parse_flow(value: object) -> Flow:
    return Flow(*parse_either(value, "molar_flow", "mass_flow", "volume_flow"))


def unit_of(quantity: str, unit_set: str = "engineering") -> str:
    return QUANTITIES[quantity][UNIT_SETS.index(unit_set)]


def in_unit_set(value: float, quantity: str, unit_set: str = "engineering") -> float:
    return from_si(value, unit_of(quantity, unit_set), quantity)


def format_number(value: float, digits: int = 5) -> str:
    """`digits` significant figures, with no exponent for a number that people would write out."""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e9 else f"{value + 0.0:.{digits}g}"


def format_quantity(value: float, quantity: str, unit_set: str = "engineering", digits: int = 5) -> str:
    number = in_unit_set(value, quantity, unit_set)
    if quantity == "temperature":
        number = round(number, 6)  # 273.15 K is 0 °C, not 5e-14
    return f"{format_number(number, digits)} {unit_of(quantity, unit_set)}".rstrip()
