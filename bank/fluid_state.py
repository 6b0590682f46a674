"""`properties`: everything about a fluid or mixture, from any two knowns."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from .errors import ZirconiaError, known_word, located
from .fluid import BASES, Fluid, fluid_of
from .kernels.layout import IDEAL_GAS, LEE_KESLER, VIRIAL, R
from .models import MODELS
from .pure import PURE_PROPERTIES, pure_property
from .quantities import parse_quantity
from .record import Compound
from .reference import on_reference, reference_transport
from .states import states_at, value_of
from .stream import Phase, Stream
from .transport import phase_transport, surface_tension
from .validity import check_state

KNOWNS = {
    "temperature": "temperature",
    "pressure": "pressure",
    "volume": "molar_volume",
    "enthalpy": "molar_energy",
    "internal_energy": "molar_energy",
    "entropy": "molar_entropy",
    "vapour_fraction": "fraction",
}
# What is per mole, and so can be given per kilogram instead.
PER_AMOUNT = ("volume", "enthalpy", "internal_energy", "entropy", "gibbs_energy", "helmholtz_energy", "cp", "cv")
_ABSENT = 1e-8  # a phase with a smaller share is only about to form


@dataclass(frozen=True, kw_only=True)
class PhaseState:
    """One phase. `fraction` is its share of the moles, and zero for one that is about to form."""

    fraction: float
    composition: dict[str, float]
    molar_mass: float
    density: float
    volume: float
    enthalpy: float
    entropy: float
    cp: float
    viscosity: float | None
    conductivity: float | None


@dataclass(frozen=True, kw_only=True)
class FluidState:
    """A state in SI, per mole. What does not apply is None. `model` is the one that gave it."""

    temperature: float
    pressure: float
    volume: float
    enthalpy: float
    internal_energy: float
    entropy: float
    vapour_fraction: float | None
    vapour_mass_fraction: float | None
    density: float
    molar_mass: float
    compressibility: float
    gibbs_energy: float
    helmholtz_energy: float
    cp: float | None = None
    cv: float | None = None
    speed_of_sound: float | None = None
    joule_thomson: float | None = None
    viscosity: float | None = None
    conductivity: float | None = None
    prandtl: float | None = None
    surface_tension: float | None = None
    phase: str
    model: str
    datum: str
    composition: dict[str, float]
    phases: dict[str, PhaseState]
    correlations: dict[str, dict[str, Any]] = field(default_factory=dict)  # the value and method of those asked for
    warnings: list[str]

    def to_dict(self, per: str = "mole") -> dict[str, Any]:
        """Plain data in SI. With `per="mass"`, what is per mole is per kilogram instead."""
        data: dict[str, Any] = asdict(self) | {"per": known_word("basis", per, BASES)}
        if data["per"] == "mass":
            for part in (data, *data["phases"].values()):
                part.update({key: part[key] / part["molar_mass"] for key in PER_AMOUNT if part.get(key) is not None})
            if heat := data["correlations"].get("heat_of_vaporisation"):
                heat["value"] /= self.molar_mass
        return data


def properties(
    fluid: str | Compound | Mapping[str, Any],
    model: str = "auto",
    datum: str = "formation",
    *,
    basis: str = "mole",
    methods: Mapping[str, str] | None = None,
    **two_of: str | float | None,
) -> FluidState:
    """The state of a compound, a named mixture or amounts by compound, from two known properties.

    The two are of `temperature`, `pressure`, `volume`, `enthalpy`, `internal_energy`, `entropy` and
    `vapour_fraction`. Each is a number in SI per mole, or text with a unit, which may be per mass. `basis` is what
    the amounts count. `methods` picks a pure compound's correlations, as in `{"vapour_pressure": "lee-kesler"}`.
    """
    return state_of(fluid_of(fluid, model, datum, basis), two_of, methods)


def read_knowns(fluid: Fluid, given: Mapping[str, object]) -> dict[str, float]:
    """Two knowns in SI, per mole and on the formation datum."""
    named = {known_word("property", name, KNOWNS): value for name, value in given.items() if value is not None}
    if len(named) != 2:
        raise ZirconiaError(f"give exactly two of {', '.join(KNOWNS)}, not {len(named)}.")
    knowns = {}
    for name, text in named.items():
        with located(name.replace("_", " ")):
            value = parse_quantity(text, KNOWNS[name], fluid.molar_mass)
            if name == "vapour_fraction" and not 0 <= value <= 1:
                raise ZirconiaError("it must be from 0 to 1.")
            if name == "volume" and value <= 0:
                raise ZirconiaError("it must be above zero.")
        knowns[name] = value - _offset(fluid, name)
    return knowns


def _offset(fluid: Fluid, name: str) -> float:
    return {"molar_energy": fluid.enthalpy_offset, "molar_entropy": fluid.entropy_offset}.get(KNOWNS[name], 0.0)


def state_of(
    fluid: Fluid, given: Mapping[str, object], methods: Mapping[str, str] | None = None, brief: bool = False
) -> FluidState:
    """The first of the states that fit, with a warning that lists the others. See `describe` for `brief`."""
    possible, refusal = [], None
    for stream in states_at(fluid, read_knowns(fluid, given)):
        try:
            check_state(stream)
        except ZirconiaError as error:
            refusal = refusal or error
        else:
            possible.append(stream)
    if refusal and not possible:
        raise refusal
    first, *others = possible
    state = describe(fluid, first, methods, brief)
    if others:
        places = "; ".join(
            f"{_phase_name(fluid, other)} at {other.temperature:.5g} K and {other.pressure / 1e5:.5g} bar"
            for other in others[:4]
        )
        rule = "warmest" if others[0].pressure == first.pressure else "one at the lowest pressure"
        count = "another state" if len(others) == 1 else "other states"
        state.warnings.insert(0, f"these two properties also fit {count}: {places}. This is the {rule}.")
    return state


def _present(stream: Stream) -> list[Phase]:
    return [phase for phase in stream.phases if phase.fraction > _ABSENT]


def _phase_name(fluid: Fluid, stream: Stream) -> str:
    names, (Tc, Pc) = [phase.name for phase in _present(stream)], fluid.critical_point
    if len(names) > 1:
        return "three-phase" if len(names) == 3 else "two-phase" if "vapour" in names else "two liquids"
    if fluid.pure and len(stream.phases) == 1 and stream.temperature >= Tc and stream.pressure >= Pc:
        return "supercritical"
    return "vapour" if names == ["vapour"] else "liquid"


def describe(fluid: Fluid, stream: Stream, methods: Mapping[str, str] | None = None, brief: bool = False) -> FluidState:
    """Everything about a stream of this fluid, or with `brief` just what a chart needs. Raises if it cannot be."""
    warnings, present, name = check_state(stream), _present(stream), _phase_name(fluid, stream)
    T, P, v, M = stream.temperature, stream.pressure, stream.volume, stream.molar_mass
    basic = {key: value_of(stream, key) + _offset(fluid, key) for key in KNOWNS}
    correlations = _correlations(fluid, T, methods or {}, warnings)
    phases, tension = {}, None
    for phase in stream.phases:
        # Pure water is simply this fluid's liquid; in a mixture it is a phase beside the other liquid.
        label = "liquid" if fluid.pure and phase.name == "water" else phase.name
        said = warnings if phase.fraction > _ABSENT else []
        transport = {} if brief else _transport(fluid, stream, phase, correlations, said)
        if phase.name != "vapour" and tension is None:
            tension = transport.get("surface_tension")
        phases[label] = PhaseState(
            fraction=phase.fraction,
            composition=dict(zip(fluid.thermo.ids, phase.composition.tolist(), strict=True)),
            molar_mass=phase.molar_mass,
            density=phase.density,
            volume=phase.volume,
            enthalpy=phase.enthalpy + fluid.enthalpy_offset,
            entropy=phase.entropy + fluid.entropy_offset,
            cp=phase.cp,
            viscosity=transport.get("viscosity"),
            conductivity=transport.get("conductivity"),
        )
    extra: dict[str, Any] = {}
    if len(present) == 1 and not brief:
        extra = _one_phase(stream, max(phases.values(), key=lambda phase: phase.fraction))
        if "cv" not in extra or _is_too_stiff(stream, present[0]):
            extra |= {"cv": None, "speed_of_sound": None}
            warnings.append("the model gives no reliable compressibility here, and so no cv or speed of sound.")
    masses = {label: phase.fraction * phase.molar_mass for label, phase in phases.items()}
    shares: dict[str, Any] = {"vapour_mass_fraction": masses.get("vapour", 0.0) / sum(masses.values())}
    if name == "supercritical":
        shares = {"vapour_fraction": None, "vapour_mass_fraction": None}
    model = fluid.thermo.model
    return FluidState(
        **(basic | shares | extra),
        density=M / v,
        molar_mass=M,
        compressibility=P * v / (R * T),
        gibbs_energy=basic["enthalpy"] - T * basic["entropy"],
        helmholtz_energy=basic["internal_energy"] - T * basic["entropy"],
        surface_tension=tension,
        phase=name,
        model=model if model != "reference" or on_reference(stream) or fluid.thermo.ids == ("H2O",) else "lee-kesler",
        datum=fluid.datum,
        composition=dict(zip(fluid.thermo.ids, stream.composition.tolist(), strict=True)),
        phases=phases,
        correlations=correlations,
        warnings=list(dict.fromkeys(warnings)),
    )


def _is_too_stiff(stream: Stream, phase: Phase) -> bool:
    """Lee-Kesler keeps the volume of a heavy liquid, or a light and cold one, but loses its slope with pressure."""
    if phase.name != "liquid" or MODELS[stream.thermo.model] not in (LEE_KESLER, VIRIAL, IDEAL_GAS):
        return False
    omega = phase.composition @ [found.acentric_factor for found in stream.thermo.compounds]
    Tc = phase.composition @ [found.critical_temperature for found in stream.thermo.compounds]
    return bool(omega > 0.45 or stream.temperature < (0.85 - 1.5 * omega) * Tc) and not on_reference(stream)


def _one_phase(stream: Stream, phase: PhaseState) -> dict[str, float | None]:
    T, v, cp = stream.temperature, stream.volume, stream.cp
    values = {"cp": cp, "viscosity": phase.viscosity, "conductivity": phase.conductivity}
    if phase.viscosity and phase.conductivity:
        values["prandtl"] = phase.cp / phase.molar_mass * phase.viscosity / phase.conductivity
    if stream.dv_dP < 0 and (cv := cp + T * stream.dv_dT**2 / stream.dv_dP) > 0:
        values["cv"], values["joule_thomson"] = cv, (T * stream.dv_dT - v) / cp
        values["speed_of_sound"] = v * math.sqrt(-cp / (cv * stream.molar_mass * stream.dv_dP))
    return values


def _correlations(fluid: Fluid, T: float, methods: Mapping[str, str], warnings: list[str]) -> dict[str, dict[str, Any]]:
    if not isinstance(methods, Mapping):
        raise ZirconiaError('give methods by property, as in {"vapour_pressure": "lee-kesler"}.')
    found = {}
    for word, method in methods.items():
        name = known_word("property", word, PURE_PROPERTIES)
        if fluid.pure is None:
            raise ZirconiaError("methods can be chosen only for a pure compound.")
        if not name.startswith("gas") and fluid.pure.critical_temperature < T:
            warnings.append(f"there is no {name.replace('_', ' ')} above the critical temperature.")
            continue
        value = pure_property(fluid.pure, name, T, None if str(method).lower() == "auto" else method)
        found[name] = {"value": value.value, "method": value.method}
        warnings += value.warnings
    return found


def _disputes(found: Compound, T: float, values: Mapping[str, float]) -> Iterator[str]:
    """Where the handbooks outvote CoolProp's correlation for a liquid, the bank has kept theirs."""
    for name in ("viscosity", "conductivity"):
        for fit in found.fits.get(f"liquid_{name}", ())[:1]:
            inside = fit.range[0] <= T <= min(fit.range[1], 0.85 * found.critical_temperature)
            if inside and name in values and fit.source != "CoolProp" and abs(values[name] / fit.at(T) - 1) > 0.15:
                yield f"the liquid {name} is CoolProp's, and is over 15 % from the bank's, which is {fit.source}'s."


def _transport(
    fluid: Fluid, stream: Stream, phase: Phase, correlations: Mapping[str, Mapping[str, Any]], warnings: list[str]
) -> dict[str, float]:
    """A chosen correlation comes first, then the reference equation's own, then the bank's."""
    values, is_gas = {}, phase.name == "vapour"
    if fluid.pure and on_reference(stream):
        values = reference_transport(fluid.pure, stream.temperature, phase.volume)
        if not is_gas and stream.pressure < fluid.critical_point[1]:
            warnings += _disputes(fluid.pure, stream.temperature, values)
    for name in ("viscosity", "conductivity"):
        if chosen := correlations.get(f"{'gas' if is_gas else 'liquid'}_{name}"):
            values[name] = chosen["value"]
            if stream.pressure > 0.2 * fluid.critical_point[1]:
                warnings.append(f"the chosen method for the {name} leaves out the effect of pressure.")
    if chosen := correlations.get("surface_tension"):
        values["surface_tension"] = chosen["value"]
    try:
        if not {"viscosity", "conductivity"} <= values.keys():
            own = phase_transport(stream, phase)
            values = {"viscosity": own.viscosity, "conductivity": own.conductivity} | values
            warnings += own.warnings
        if not is_gas and "surface_tension" not in values and (tension := surface_tension(stream)).value is not None:
            values["surface_tension"] = tension.value
            warnings += tension.warnings
    except (ZirconiaError, ArithmeticError, ValueError):
        warnings.append(f"the transport properties of the {phase.name} cannot be calculated at this state.")
    return {name: float(value) for name, value in values.items() if math.isfinite(value)}
