"""Properties worked out one from another, each with its method, its source and the error to expect."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ..display import Column, Table, Value
from ..errors import ZirconiaError, known_word, located
from ..quantities import format_quantity, parse_quantity

Source = Literal["bank", "given", "estimated"]

UNRELIABLE = "unreliable"  # the expected error of a correlation that fails against data

_PER_MASS = {"molar_energy": "specific_energy", "molar_entropy": "specific_entropy"}


class Property(NamedTuple):
    """A value that is given must lie above `low` and not above `high`."""

    label: str
    quantity: str
    low: float = 0.0
    high: float = math.inf

    def holds(self, number: float) -> bool:
        return self.low < number <= self.high and math.isfinite(number)

    def read(self, value: object, molar_mass: float | None = None) -> float:
        with located(self.label):
            number = parse_quantity(value, self.quantity, molar_mass)
            if not self.holds(number):
                low, high, given = (format_quantity(x, self.quantity, "SI") for x in (self.low, self.high, number))
                limits = f"above {low}" if self.high == math.inf else f"between {low} and {high}"
                hint = " A number with no unit is SI." if isinstance(value, int | float) and " " in given else ""
                raise ZirconiaError(f"must be {limits}, not {given}.{hint}")
        return number


PROPERTIES = {
    "temperature": Property("Temperature", "temperature", 0, 3000),
    "boiling_point": Property("Boiling point", "temperature", 2, 1200),
    "freezing_point": Property("Freezing point", "temperature", 0, 1200),
    "specific_gravity": Property("Specific gravity", "number", 0.3, 4),
    "api_gravity": Property("API gravity", "number", -40, 150),
    "watson_factor": Property("Watson factor", "number", 7, 16),
    "molar_mass": Property("Molar mass", "molar_mass", 0.001, 3),
    "critical_temperature": Property("Critical temperature", "temperature", 2, 2000),
    "critical_pressure": Property("Critical pressure", "pressure", 101325, 1e8),
    "critical_volume": Property("Critical volume", "molar_volume", 1e-5, 0.02),
    "critical_density": Property("Critical density", "molar_density"),
    "critical_compressibility": Property("Critical compressibility", "number", 0.05, 0.6),
    "acentric_factor": Property("Acentric factor", "number", -0.5, 2.5),
    "molar_volume": Property("Molar volume", "molar_volume", 1e-6, 0.01),
    "molar_volume_20c": Property("Molar volume at 20 °C", "molar_volume", 1e-6, 0.01),
    "boiling_volume": Property("Molar volume at the boiling point", "molar_volume", 1e-6, 0.01),
    "density": Property("Density", "density", 20, 5000),
    "density_20c": Property("Density at 20 °C", "density", 20, 5000),
    "vapour_pressure": Property("Vapour pressure", "pressure"),
    "heat_of_vaporisation": Property("Heat of vaporisation", "molar_energy", 0, 1e6),
    "entropy_of_vaporisation": Property("Entropy of boiling", "molar_entropy"),
    "ideal_gas_cp": Property("Ideal-gas heat capacity", "molar_entropy"),
    "liquid_cp": Property("Liquid heat capacity", "molar_entropy"),
    "enthalpy_departure": Property("Enthalpy departure", "molar_energy", -1e7, 0),
    "entropy_departure": Property("Entropy departure", "molar_entropy", -1e4, 0),
    "absolute_entropy": Property("Entropy of the liquid at 25 °C", "molar_entropy"),
    "standard_entropy": Property("Entropy of the ideal gas at 25 °C", "molar_entropy", 0, 2e4),
    "conductivity": Property("Thermal conductivity", "conductivity"),
    "surface_tension": Property("Surface tension", "surface_tension", 0, 1),
    "kinematic_viscosity": Property("Kinematic viscosity", "kinematic_viscosity"),
    "viscosity": Property("Viscosity", "viscosity"),
    "refractive_index": Property("Refractive index at 20 °C", "number", 1, 2.5),
    "solubility_parameter": Property("Solubility parameter", "solubility_parameter"),
    "solubility_parameter_20c": Property("Solubility parameter at 20 °C", "solubility_parameter"),
    "dipole_moment": Property("Dipole moment", "dipole_moment", -1e-40, 1e-27),
    "aromaticity": Property("Aromaticity", "fraction", -1e-12, 1),
    "diffusivity": Property("Diffusivity at infinite dilution", "diffusivity"),
    "heat_of_combustion": Property("Gross heat of combustion", "molar_energy", 0, 2e8),
    "enthalpy_of_formation": Property("Ideal-gas enthalpy of formation", "molar_energy", -2e7, 2e7),
    "solvent_viscosity": Property("Solvent viscosity", "viscosity"),
    "solvent_acentric_factor": Property("Solvent acentric factor", "number", -0.1, 2.5),
    "association_factor": Property("Association factor", "number", 0, 10),
    "viscosity_b": Property("Viscosity constant B", "temperature_difference", 0, 1e4),
    "viscosity_t0": Property("Viscosity constant T0", "temperature", 0, 2000),
}


# A user's value that is further than this factor from its estimate is more likely a slip than news.
_PLAUSIBLE = {
    **{"critical_temperature": 1.08, "refractive_index": 1.12, "boiling_point": 1.2, "molar_volume_20c": 1.25},
    **{"molar_mass": 1.35, "critical_volume": 1.4, "boiling_volume": 1.4, "critical_compressibility": 1.1},
    **{"heat_of_vaporisation": 1.6, "solubility_parameter": 1.6, "ideal_gas_cp": 1.6, "liquid_cp": 1.6},
    **{"critical_pressure": 1.8, "acentric_factor": 2, "conductivity": 2, "surface_tension": 2.5},
    **{"kinematic_viscosity": 10, "viscosity": 10, "vapour_pressure": 50},
}


class Estimate(NamedTuple):
    """One property. Where it cannot be calculated, `value` and `source` are None and `reason` says why."""

    value: float | None
    source: Source | None = None
    method: str = ""
    expected_error: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Estimates:
    """A set of properties in SI. `result["density"]` is one of them, with its method and source."""

    title: str
    temperature: float
    properties: Mapping[str, Estimate]
    warnings: tuple[str, ...]
    molar_mass: float | None

    def __getitem__(self, name: str) -> Estimate:
        return self.properties[known_word("property", name, self.properties)]

    def __str__(self) -> str:
        return "\n".join([self.table().to_text("SI"), *(f"warning: {warning}" for warning in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        """Each value by name, or None; `details` has the source, method, expected error and reason of each."""
        details = {
            name: {key: text or None for key, text in found._asdict().items() if key != "value"}
            for name, found in self.properties.items()
        }
        values = {name: found.value for name, found in self.properties.items()}
        return {"temperature": self.temperature, **values, "details": details, "warnings": list(self.warnings)}

    def table(self, per_mass: bool = False) -> Table:
        rows = []
        for name, found in self.properties.items():
            label, quantity, *_ = PROPERTIES[name]
            value = found.value
            if per_mass and quantity in _PER_MASS and self.molar_mass:
                value, quantity = value and value / self.molar_mass, _PER_MASS[quantity]
            cell = Value(None, None) if value is None else Value(value, quantity)
            rows.append(
                (label, cell, found.source or "not calculable", found.expected_error, found.method or found.reason)
            )
        headings = ("Property", "Value", "Source", "Expected error", "Method")
        return Table(self.title, [Column(heading) for heading in headings], rows)


class Worksheet:
    """Takes each property from the bank, else from the user, else from a correlation of those before it."""

    def __init__(self, given: Mapping[str, object], accepted: tuple[str, ...]) -> None:
        self._given = {known_word("input", key, accepted): value for key, value in given.items() if value is not None}
        self._missing: dict[str, tuple[str, ...]] = {}
        self._extrapolated: set[str] = set()
        self.estimates: dict[str, Estimate] = {}
        self.values: dict[str, Any] = {}  # only what is known
        self.warnings: list[str] = []
        self.doubts: list[str] = []  # the warnings that hold at any temperature

    @property
    def given_names(self) -> list[str]:
        return list(self._given)

    def is_given(self, name: str) -> bool:
        return name in self._given

    def given(self, name: str) -> float | None:
        """The user's value. One per mass is turned into one per mole, once the molar mass is settled."""
        if name not in self._given:
            return None
        return PROPERTIES[name].read(self._given[name], self.values.get("molar_mass"))

    def provide(self, name: str, value: object, wanted: str) -> None:
        """An input that is not shown among the results. `wanted` names it in a message, if it is absent."""
        if value is None:
            self._missing[name] = (wanted,)
        else:
            self.values[name] = value

    def record(self, name: str, estimate: Estimate) -> None:
        self.estimates[name] = estimate
        if estimate.value is not None:
            self.values[name] = estimate.value
            self._missing.pop(name, None)

    def take(self, name: str, banked: float | None = None, origin: str = "") -> bool:
        """Settle a property from the bank or the user, if either has it."""
        given = self.given(name)
        if banked is not None:
            self.record(name, Estimate(banked, "bank", origin or "the bank's record", "that of its source"))
            if given is not None:
                self.warn(f"the bank has the {lower(name)}, so the value that you gave is not used.")
        elif given is not None:
            self.record(name, Estimate(given, "given", "your value", "as you know it"))
        return name in self.values

    def settle(self, name: str, method: str, error: str, function: Callable[..., float], *needs: str) -> bool:
        """Estimate a property that is not yet settled, or check the user's. Returns whether the estimate is used."""
        settled = name in self.values or self.take(name)
        if settled and not (self.estimates[name].source == "given" and name in _PLAUSIBLE):
            return False
        absent = [need for need in needs if need not in self.values]
        wanted = tuple(dict.fromkeys(word for need in absent for word in self._wanted(need)))
        value, reason = None, f"needs {listed(wanted)}"
        if not absent:
            try:
                value = function(*(self.values[need] for need in needs))
                if isinstance(value, complex) or not PROPERTIES[name].holds(value):
                    raise ValueError
            except ZirconiaError as refusal:
                value, reason = None, str(refusal).rstrip(".")
            except (ArithmeticError, ValueError, TypeError):  # TypeError: a complex power was passed on
                value, reason = None, f"{method} gives no possible value for these inputs"
        if settled:
            if value and error != UNRELIABLE:
                self.compare(name, value, method, _PLAUSIBLE[name])
        elif value is None:
            self._missing[name] = wanted or (f"the {lower(name)}",)
            self.record(name, Estimate(None, reason=reason))
        else:
            self.record(name, Estimate(float(value), "estimated", method, error))
        return value is not None and not settled

    def compare(self, name: str, estimate: float, method: str, factor: float) -> None:
        """Doubt a value of the user's that is further than `factor` from an estimate."""
        ratio = self.values[name] / estimate
        if not 1 / factor <= ratio <= factor:
            side = "above" if ratio > 1 else "below"
            gap = f"{100 * abs(ratio - 1):.0f} % {side}" if 0.5 < ratio < 2 else f"{ratio:.2g} times"
            self.doubt(f"your {lower(name)} is {gap} the estimate ({method}). Check it, its unit and the other inputs.")

    def doubt(self, message: str) -> None:
        """Warn of a basic input that is a guess or is suspect, so that every estimate is worse than its method."""
        if message not in self.doubts:
            self.doubts.append(message)
        self.warn(message)

    def extrapolated(self, name: str, message: str) -> None:
        """Warn of one estimate that is outside its method's range."""
        self._extrapolated.add(name)
        self.warn(message)

    def require(self, *names: str) -> None:
        for name in names:
            if name not in self.values:
                raise ZirconiaError(f"the {lower(name)} is not known: {self.estimates[name].reason}. Check the inputs.")

    def _wanted(self, name: str) -> tuple[str, ...]:
        return self._missing.get(name) or (f"the {lower(name)}",)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def check_liquid(self) -> None:
        """Refuse a temperature at which there can be no liquid, and a boiling point above the critical point."""
        critical = self.values.get("critical_temperature", math.inf)
        for name in ("boiling_point", "temperature"):
            if self.values.get(name, 0.0) >= critical:
                raise ZirconiaError(
                    f"the {lower(name)}, {self.values[name]:.5g} K, is not below the critical temperature, "
                    f"{critical:.5g} K, so there is no liquid."
                )
        if self.values["temperature"] < 0.2 * critical < math.inf:
            raise ZirconiaError(
                f"at {self.values['temperature']:.5g} K, under a fifth of the critical temperature, it is frozen. "
                "A number with no unit is in kelvins."
            )

    def result(self, title: str, names: tuple[str, ...]) -> Estimates:
        found = {name: self.estimates[name] for name in names}
        for name in names if self.doubts else self._extrapolated.intersection(names):
            found[name] = found[name]._replace(expected_error=worse(found[name].expected_error))
        return Estimates(title, self.values["temperature"], found, tuple(self.warnings), self.values.get("molar_mass"))


def worse(error: str) -> str:
    """An expected error, for where it is only the least to expect."""
    return f"over {error}" if error[:1].isdigit() or error.startswith("a factor") else error


def lower(name: str) -> str:
    """A property's label for the middle of a sentence."""
    label = PROPERTIES[name].label
    return label if label.startswith(("Watson", "API")) else label[0].lower() + label[1:]


def listed(words: tuple[str, ...]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
