"""A fraction with an elemental analysis, as a compound that a flowsheet can use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ..errors import ZirconiaError
from ..files import fields, typed
from ..fits import Fit, make_fit
from ..kernels.layout import T_STANDARD
from ..record import Compound
from . import fraction_correlations as F
from .analysis import atoms_of
from .effective_constants import effective_critical_point
from .fractions import CONSTANTS, fraction_sheet
from .ideal_gas import CP_RANGE, condensed_entropy, extended_cp_series, gas_entropy
from .worksheet import Estimate


def _source(found: Estimate) -> str:
    return f"estimated: {found.method}" if found.source == "estimated" else found.method


def _polynomial(x: Any, y: Any, degree: int) -> list[float]:
    return [float(term.real) for term in Polynomial.fit(x, y, degree).convert().coef]


def _transport_fits(values: Mapping[str, Any]) -> dict[str, tuple[Fit, ...]]:
    """The cut's own viscosity and conductivity in the bank's equations, so that a stream shows what `fraction` does."""
    M, Tc, Pc = values["molar_mass"], values["critical_temperature"], values["critical_pressure"]
    Zc, omega = values["critical_compressibility"], values["acentric_factor"]
    T = np.linspace(0.35 * Tc, 0.85 * Tc, 26)
    line = _polynomial(T, [F.gray_conductivity(t, Tc) for t in T], 3)
    fits: dict[str, tuple[Fit, ...]] = {}
    fits["liquid_conductivity"] = (make_fit("polynomial", line, (T[0], T[-1]), "estimated: Gray"),)
    T = np.array([t for t in T if F.reduced_density(t, Tc, omega) <= F.DENSEST])
    if len(T) > 8:
        viscosity = [
            F.kinematic_viscosity(t, M, Tc, Pc, Zc, omega) * F.density(t, values["anchor"], Tc, omega) for t in T
        ]
        line = _polynomial(np.log(T), np.log(viscosity), 5)
        fits["liquid_viscosity"] = (make_fit("log-polynomial", line, (T[0], T[-1]), "estimated: Abbott–Kaufmann"),)
    return fits


def fraction_compound(entry: Mapping[str, Any]) -> Compound:
    """The compound of an entry such as {"name": ..., "boiling_point": ..., "analysis": {"C": 86, "H": 14}}.

    Errors do not name the entry: the caller knows where it stands.
    """
    from chemicals.acentric import LK_omega
    from chemicals.vapor_pressure import Lee_Kesler

    entry = fields(entry, ("name", "boiling_point"), ("analysis", *CONSTANTS))
    name = typed(entry, "name", str, "").strip()
    if not name:
        raise ZirconiaError("a fraction needs a name.")
    if entry.get("analysis") is None:
        raise ZirconiaError('a fraction needs its "analysis" in mass percentages, such as {"C": 86, "H": 14}.')
    known = {key: entry[key] for key in CONSTANTS if key in entry}
    sheet = fraction_sheet(entry["boiling_point"], T_STANDARD, entry["analysis"], None, known)
    sheet.require("enthalpy_of_formation")
    values = sheet.values
    Tb, M, Tc, Pc = (
        values[key] for key in ("boiling_point", "molar_mass", "critical_temperature", "critical_pressure")
    )
    sources = {
        key: _source(found)
        for key, found in sheet.estimates.items()
        if key in Compound.__dataclass_fields__ and found.source
    }
    if not any(map(sheet.is_given, ("critical_temperature", "critical_pressure", "acentric_factor"))):
        volume = M / (F.WATER_DENSITY * values["specific_gravity"])
        if point := effective_critical_point(Tb, volume, F.heat_of_vaporisation(Tb, Tb, Tc), Tc, Pc):
            Tc, Pc = point
            method = "estimated: fitted to the boiling point, the gravity and the heat of vaporisation"
            sources["critical_temperature"] = sources["critical_pressure"] = method
    omega = sheet.given("acentric_factor")
    if omega is None:  # the correlation's own value would put the boiling point several kelvins out
        omega, sources["acentric_factor"] = LK_omega(Tb, Tc, Pc), "estimated: Lee–Kesler, from the boiling point"
    if not 0 < omega < 2:
        raise ZirconiaError(
            f"the boiling point and the critical constants give an acentric factor of {omega:.3g}, "
            "which is not that of a liquid fuel. Check them and the gravity."
        )
    atoms = atoms_of(values["analysis"], M)
    saturation = Lee_Kesler(T_STANDARD, Tc, Pc, omega)
    entropy = gas_entropy(condensed_entropy(atoms), values["standard_vaporisation"], saturation)
    series = extended_cp_series(
        lambda T: F.ideal_gas_cp(T, values["watson_factor"], values["specific_gravity"], M), sum(atoms.values())
    )
    sources["standard_entropy"] = "estimated: Ikumi, Luo and Wen, with the entropy of vaporisation"
    sources["cp_series"] = "estimated: Kesler–Lee, led to the classical limit above 750 K"
    sources["liquid_density"] = _source(sheet.estimates["specific_gravity"])
    return Compound(
        id=name,
        name=name,
        formula="".join(f"{element}{round(count, 3):g}" for element, count in atoms.items()),
        atoms=atoms,
        molar_mass=M,
        critical_temperature=Tc,
        critical_pressure=Pc,
        critical_volume=values["critical_volume"],
        acentric_factor=omega,
        enthalpy_of_formation=values["enthalpy_of_formation"],
        standard_entropy=entropy,
        cp_series=series,
        cp_range=CP_RANGE,
        boiling_point=Tb,
        liquid_density=F.WATER_DENSITY * values["specific_gravity"],
        liquid_density_temperature=F.T_GRAVITY,
        fits=_transport_fits(values),
        sources=sources,
        doubts=tuple(sheet.doubts),
    )
