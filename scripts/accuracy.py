"""Print the accuracy table of docs/accuracy.md: `python scripts/accuracy.py`. The tests assert the same rows.

No state here was used by scripts/fit_binaries.py: the grids differ, and it saw no mixture of more than two.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import cantera
from CoolProp import CoolProp as CP
from scipy.optimize import brentq

from zirconia.bank.fluid import Fluid, fluid_of
from zirconia.bank.fluid_state import properties
from zirconia.bank.shipped import shipped_compound, shipped_ids

Amounts = Mapping[str, float]

SYNGASES = (
    {"H2": 0.57, "CO": 0.21, "CO2": 0.12, "CH4": 0.10},
    {"H2": 0.45, "H2O": 0.35, "CO": 0.08, "CO2": 0.07, "CH4": 0.05},
    {"H2": 0.20, "H2O": 0.60, "CO": 0.02, "CO2": 0.05, "CH4": 0.13},
    {"H2": 0.32, "H2O": 0.20, "CO": 0.09, "CO2": 0.07, "CH4": 0.01, "N2": 0.31},
)
NATURAL_GASES = (
    {"CH4": 0.965, "C2H6": 0.018, "C3H8": 0.005, "n-butane": 0.002, "N2": 0.004, "CO2": 0.006},
    {"CH4": 0.86, "C2H6": 0.085, "C3H8": 0.023, "n-butane": 0.007, "N2": 0.01, "CO2": 0.015},
    {"CH4": 0.815, "C2H6": 0.03, "C3H8": 0.005, "N2": 0.14, "CO2": 0.01},
)
BLENDS = tuple({**{k: x * (1 - y) for k, x in NATURAL_GASES[1].items()}, "H2": y} for y in (0.1, 0.2, 0.4, 0.7))
CO2_RICH = (
    {"CH4": 0.58, "CO2": 0.40, "N2": 0.02},
    {"CO2": 0.75, "CH4": 0.15, "N2": 0.10},
    {"CO2": 0.92, "N2": 0.05, "O2": 0.02, "Ar": 0.01},
)
CO2_WITH_HYDROGEN = ({"CO2": 0.70, "H2": 0.15, "CO": 0.10, "N2": 0.05},)
TRANSPORT_GASES = (
    *SYNGASES,
    NATURAL_GASES[0],
    {"N2": 0.79, "O2": 0.21},
    {"N2": 0.73, "O2": 0.05, "H2O": 0.15, "CO2": 0.07},
)

# IAPWS R6-95(2018), table 7: T (K), density (kg/m3), P (MPa), cv (kJ/(kg K)), speed of sound (m/s), s (kJ/(kg K)).
IAPWS_ONE_PHASE = (
    (300, 0.9965560e3, 0.992418352e-1, 4.13018112, 1501.51914, 0.393062643),
    (300, 0.1005308e4, 0.200022515e2, 4.06798347, 1534.92501, 0.387405401),
    (300, 0.1188202e4, 0.700004704e3, 3.46135580, 2443.57992, 0.132609616),
    (500, 0.4350000, 0.999679423e-1, 1.50817541, 548.314253, 7.94488271),
    (500, 0.4532000e1, 0.999938125, 1.66991025, 535.739001, 6.82502725),
    (500, 0.8380250e3, 0.100003858e2, 3.22106219, 1271.28441, 2.56690919),
    (500, 0.1084564e4, 0.700000405e3, 3.07437693, 2412.00877, 2.03237509),
    (647, 0.3580000e3, 0.220384756e2, 6.18315728, 252.145078, 4.32092307),
    (900, 0.2410000, 0.100062559, 1.75890657, 724.027147, 9.16653194),
    (900, 0.5261500e2, 0.200000690e2, 1.93510526, 698.445674, 6.59070225),
    (900, 0.8707690e3, 0.700000006e3, 2.66422350, 2019.33608, 4.17223802),
)
# Table 8: T (K), P (MPa), then density (kg/m3), h (kJ/kg) and s (kJ/(kg K)), each for the liquid and the vapour.
IAPWS_SATURATED = (
    (275, 0.698451167e-3, 999.887406, 0.550664919e-2, 7.75972202, 2504.28995, 0.283094670e-1, 9.10660121),
    (450, 0.932203564, 890.341250, 4.81200360, 749.161585, 2774.41078, 2.10865845, 6.60921221),
    (625, 0.169082693e2, 567.090385, 118.290280, 1686.26976, 2550.71625, 3.80194683, 5.18506121),
)


class Row(NamedTuple):
    """`errors` gives relative errors. `target` is None where nothing was promised."""

    what: str
    states: str
    against: str
    target: float | None
    errors: Callable[[], Iterator[float]]


def _coolprop(fluid: Fluid) -> Any:
    state = CP.AbstractState("HEOS", "&".join(str(found.cas) for found in fluid.thermo.compounds))
    if not fluid.pure:
        state.set_mole_fractions(fluid.composition.tolist())
    return state


def _density(state: Any, T: float, P: float, start: float) -> float:
    """CoolProp's own search for a density fails for some dense mixtures."""

    def excess(density: float) -> float:
        state.update(CP.DmolarT_INPUTS, density, T)
        return float(state.p() - P)

    return float(brentq(excess, 0.8 * start, 1.2 * start))


def gas_density(
    gases: Sequence[Amounts],
    temperatures: Sequence[float],
    bars: Sequence[float],
    keep: Callable[[Fluid, float, float], bool],
) -> Iterator[float]:
    for amounts in gases:
        fluid = fluid_of(amounts, "lee-kesler")
        other = _coolprop(fluid)
        other.specify_phase(CP.iphase_gas)
        for T, P in itertools.product(temperatures, (1e5 * bar for bar in bars)):
            stream = fluid.flash(temperature=T, pressure=P)
            if stream.vapour_fraction == 1 and keep(fluid, T, P):
                yield 1 / (stream.volume * _density(other, T, P, 1 / stream.volume)) - 1


def superheated(fluid: Fluid, T: float, P: float) -> bool:
    return fluid.flash(temperature=T - 20, pressure=P).vapour_fraction == 1


def far_from_critical(fluid: Fluid, T: float, P: float) -> bool:
    Tc, Pc = fluid.critical_point
    return 1.2 * Tc < T or 0.7 * Pc > P


def near_dew(gases: Sequence[Amounts]) -> Iterator[float]:
    for amounts, bar in itertools.product(gases, (3, 12, 25, 40)):
        dew = fluid_of(amounts, "lee-kesler").flash(pressure=1e5 * bar, vapour_fraction=1.0).temperature
        yield from gas_density([amounts], (dew + 1, dew + 10), [bar], lambda *_: True)


def saturated(name: str, model: str, compounds: Sequence[str]) -> Iterator[float]:
    for compound, reduced in itertools.product(compounds, (0.52, 0.6, 0.7, 0.8, 0.9)):
        fluid = fluid_of(compound, model)
        T, other = reduced * fluid.critical_point[0], _coolprop(fluid)
        other.update(CP.QT_INPUTS, 0, T)
        liquid = fluid.flash(temperature=T, vapour_fraction=0.0)
        yield liquid.pressure / other.p() - 1 if name == "pressure" else 1 / (liquid.volume * other.rhomolar()) - 1


def bubble_pressure(model: str) -> Iterator[float]:
    for amounts, temperatures in (
        ({"C2H6": 0.03, "C3H8": 0.6, "n-butane": 0.35, "n-pentane": 0.02}, (245, 285, 325, 355)),
        ({"CH4": 0.1, "C3H8": 0.2, "n-hexane": 0.3, "n-decane": 0.4}, (305, 365, 425)),
        ({"N2": 0.01, "CH4": 0.9, "C2H6": 0.06, "C3H8": 0.03}, (112, 135, 160)),
    ):
        fluid = fluid_of(amounts, model)
        other = _coolprop(fluid)
        for T in temperatures:
            other.update(CP.QT_INPUTS, 0, T)
            yield fluid.flash(temperature=T, vapour_fraction=0.0).pressure / other.p() - 1


def bank_liquids(warned: bool) -> Iterator[float]:
    for found in map(shipped_compound, shipped_ids()):
        T = found.liquid_density_temperature or 0
        if 50 < T < 0.75 * found.critical_temperature and not found.is_estimated("liquid_density"):
            state = properties(found.id, "lee-kesler", temperature=T, pressure=10e5)
            if warned == any("liquid density is" in warning for warning in state.warnings):
                yield state.density / found.liquid_density - 1


def water_in_air(bars: Sequence[float]) -> Iterator[float]:
    fluid = fluid_of({"N2": 0.7812, "O2": 0.2096, "Ar": 0.0092, "H2O": 2.0}, "lee-kesler")
    for T, bar in itertools.product((283, 313, 343), bars):
        vapour = fluid.flash(temperature=T, pressure=1e5 * bar).phases[0]
        yield vapour.composition[fluid.thermo.index["H2O"]] / CP.HAPropsSI("Y", "T", T, "P", 1e5 * bar, "R", 1) - 1


def against_cantera(
    name: str, gases: Sequence[Amounts] = TRANSPORT_GASES, transport: str = "mixture-averaged"
) -> Iterator[float]:
    gas = cantera.Solution("gri30.yaml", transport_model=transport)
    theirs = {"cp": "cp_mole", "viscosity": "viscosity", "conductivity": "thermal_conductivity"}[name]
    for amounts, T in itertools.product(gases, range(300, 1201, 150)):
        known = {key.upper(): x for key, x in amounts.items() if key.upper() in gas.species_names}
        state = properties(known, temperature=T, pressure=1e5 if T > 400 else 4e3)  # so that steam stays a gas
        gas.TPX = T, state.pressure, known
        yield getattr(state, name) / getattr(gas, theirs) * (1000 if name == "cp" else 1) - 1


def iapws(model: str, thermal: bool) -> Iterator[float]:
    """Pressure and density follow from the residual part alone. The `thermal` ones need the ideal gas's cp too."""
    for T, density, P, cv, sound, s in IAPWS_ONE_PHASE:
        state = properties("water", model, "triple-point", temperature=T, pressure=1e6 * P).to_dict("mass")
        if thermal:
            yield from (state["cv"] / cv / 1e3 - 1, state["speed_of_sound"] / sound - 1, state["entropy"] / s / 1e3 - 1)
        else:
            yield state["density"] / density - 1
    for T, P, *values in IAPWS_SATURATED:
        for side in (0, 1):
            state = properties("water", model, "triple-point", temperature=T, vapour_fraction=side).to_dict("mass")
            if thermal:
                yield from (
                    state["enthalpy"] / values[2 + side] / 1e3 - 1,
                    state["entropy"] / values[4 + side] / 1e3 - 1,
                )
            else:
                yield from (state["pressure"] / P / 1e6 - 1, state["density"] / values[side] - 1)


def propane() -> Iterator[float]:
    liquid, vapour = (
        properties("R290", datum="iir", temperature="-150 degC", vapour_fraction=q).to_dict("mass") for q in (0, 1)
    )
    yield from (liquid["pressure"] / 5.38 - 1, liquid["density"] / 694.61 - 1)
    for name, published in (("enthalpy", (-123.78, 402.06)), ("entropy", (-0.6903, 3.580)), ("cp", (1.962, 1.020))):
        yield from (state[name] / (1e3 * value) - 1 for state, value in zip((liquid, vapour), published, strict=True))


def _with_hydrogen(gases: str) -> list[Amounts]:
    return [{"H2": y, gas: 1 - y} for gas in gases.split() for y in (0.1, 0.3, 0.5, 0.75, 0.9)]


_WARM, _HIGH = (275, 290, 310, 335, 370, 420), (5, 20, 50, 80, 110, 150)
_ALKANES = ("CH4", "C3H8", "n-pentane", "n-octane", "n-dodecane", "toluene", "N2")
_TO_150 = "275 to 420 K, to 150 bar"
_LIQUIDS = "seven non-polar liquids, 0.52 to 0.9 Tc"

ROWS = (
    Row(
        "Density of syngas, dry and wet",
        "275 to 1,200 K, to 40 bar, 20 K or more above the dew point",
        "CoolProp",
        0.004,
        partial(
            gas_density, SYNGASES, (275, 330, 400, 480, 505, 530, 600, 800, 1000, 1200), (2, 15, 25, 40), superheated
        ),
    ),
    Row(
        "Density of wet syngas",
        "1 and 10 K above the dew point, to 40 bar",
        "CoolProp",
        0.004,
        partial(near_dew, SYNGASES[1:]),
    ),
    Row(
        "Density of natural gas",
        _TO_150,
        "CoolProp",
        0.015,
        partial(gas_density, NATURAL_GASES, _WARM, _HIGH, far_from_critical),
    ),
    Row(
        "Density of natural gas with 10 to 70 % hydrogen",
        _TO_150,
        "CoolProp",
        0.015,
        partial(gas_density, BLENDS, _WARM, _HIGH, far_from_critical),
    ),
    Row(
        "Density of 40 to 92 % CO2 in methane or air",
        f"{_TO_150}, away from the critical point",
        "CoolProp",
        0.015,
        partial(gas_density, CO2_RICH, _WARM, _HIGH, far_from_critical),
    ),
    Row(
        "Density of 40 to 92 % CO2 in methane or air",
        "the states nearer the critical point",
        "CoolProp",
        None,
        partial(gas_density, CO2_RICH, _WARM, _HIGH, lambda *state: not far_from_critical(*state)),
    ),
    Row(
        "Density of 70 % CO2 with H2 and CO",
        _TO_150,
        "CoolProp",
        0.015,
        partial(gas_density, CO2_WITH_HYDROGEN, _WARM, _HIGH, lambda *_: True),
    ),
    Row(
        "Density of hydrogen",
        "220 to 1,000 K, to 700 bar",
        "CoolProp",
        0.015,
        partial(
            gas_density, [{"H2": 1}], (220, 253, 298, 358, 500, 750, 1000), (1, 30, 100, 350, 500, 700), lambda *_: True
        ),
    ),
    *(
        Row(
            f"{name} of gas mixtures",
            "seven gases, 300 to 1,200 K, to 1 bar",
            "Cantera",
            target,
            partial(against_cantera, name.lower()),
        )
        for name, target in (("cp", 0.015), ("Viscosity", 0.1), ("Conductivity", 0.2))
    ),
    *(
        Row(
            f"Conductivity of {what}",
            "300 to 1,200 K, to 1 bar",
            "Cantera" if transport == "mixture-averaged" else f"Cantera, {transport}",
            target,
            partial(against_cantera, "conductivity", gases, transport),
        )
        for what, gases, transport, target in (
            ("hydrogen in N2, O2, CO, CO2 or CH4", _with_hydrogen("N2 O2 CO CO2 CH4"), "mixture-averaged", 0.2),
            ("hydrogen in argon", _with_hydrogen("Ar"), "mixture-averaged", None),
            ("hydrogen in any of those six", _with_hydrogen("N2 O2 CO CO2 CH4 Ar"), "multicomponent", 0.1),
            ("85 % steam in nitrogen", [{"H2O": 85, "N2": 15}], "mixture-averaged", None),
        )
    ),
    Row("Water in saturated air", "283 to 343 K, 1 to 10 bar", "CoolProp", None, partial(water_in_air, (1, 4, 10))),
    Row("Water in saturated air", "283 to 343 K, 30 and 60 bar", "CoolProp", None, partial(water_in_air, (30, 60))),
    *(
        Row(f"{what}, `{model}`", states, "CoolProp", None, partial(errors, model))
        for what, states, errors in (
            ("Vapour pressure", _LIQUIDS, partial(saturated, "pressure", compounds=_ALKANES)),
            ("Liquid density", _LIQUIDS, partial(saturated, "density", compounds=_ALKANES)),
            ("Bubble pressure", "LPG, LNG and a condensate", bubble_pressure),
        )
        for model in ("lee-kesler", "peng-robinson")
    ),
    *(
        Row("Liquid density of the bank's compounds", states, "Their own data", None, partial(bank_liquids, warned))
        for states, warned in (("those with no warning of it", False), ("those with one", True))
    ),
    Row("Propane at -150 °C, `reference`", "pressure, density, h, s and cp", "Published, 3 to 5 digits", 5e-4, propane),
    *(
        Row(f"Water's {what}, `{model}`", "the verification points", "IAPWS-95", target, partial(iapws, model, thermal))
        for what, thermal, model, target in (
            ("pressure and density", False, "reference", 2e-6),
            ("h, s, cv and speed of sound", True, "reference", 2e-5),
            ("pressure and density", False, "lee-kesler", 2e-5),
            ("h, s, cv and speed of sound", True, "lee-kesler", 2e-3),
        )
    ),
)


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):.10f}".rstrip("0").rstrip(".") + " %"


def main() -> None:
    print("| Property | States | Against | Values | Mean error | Largest | Tested to |\n|---|---|---|--:|--:|--:|--:|")
    for row in ROWS:
        errors = [abs(error) for error in row.errors()]
        figures = percent(sum(errors) / len(errors)), percent(max(errors)), percent(row.target) if row.target else ""
        print("|", " | ".join((row.what, row.states, row.against, str(len(errors)), *figures)), "|")


if __name__ == "__main__":
    main()
