"""A compound's or mixture's record, and its curves, as the bank browser and the `bank` command show them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .display import Cell, Column, Plot, Series, Table, Value
from .entries import CONSTANTS
from .errors import ZirconiaError, known_word
from .fits import EQUATIONS
from .heat_capacity import series_cp
from .kernels.layout import T_STANDARD, THETA
from .pure import PURE_PROPERTIES, pure_curves, pure_property
from .record import Compound

CURVES = {"heat_capacity": "molar_entropy", **PURE_PROPERTIES}

_LABELS = {
    "heat_capacity": "Ideal-gas heat capacity",
    "gibbs_energy_of_formation": "Gibbs energy of formation",
    "liquid_density_temperature": "…at a temperature of",
}
_DERIVED = {
    "critical_compressibility": "from the critical constants",
    "gibbs_energy_of_formation": "from the enthalpy and the entropy",
}
_OF_A_SOLID = ("molar_mass", "enthalpy_of_formation", "gibbs_energy_of_formation", "standard_entropy")


def label_of(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def _quantities(found: Compound) -> dict[str, str]:
    quantities = {}
    for name, (quantity, _, _) in CONSTANTS.items():
        quantities[name] = quantity
        if name == "critical_volume":
            quantities["critical_compressibility"] = "number"
    return {name: quantity for name, quantity in quantities.items() if name in _OF_A_SOLID or not found.solid}


def _source(found: Compound, name: str) -> str:
    if name in _DERIVED:
        parts = [key for key in found.sources if key.startswith(("critical",) if "crit" in name else ("enth", "stand"))]
        return ("estimated: " if any(map(found.is_estimated, parts)) else "") + _DERIVED[name]
    return found.sources.get(name, "")


def compound_data(found: Compound) -> dict[str, Any]:
    """The whole record in SI. What is not known is None."""
    names = {key: getattr(found, key) for key in ("id", "name", "formula", "cas", "smiles")}
    numbers = {name: getattr(found, name) for name in _quantities(found)}
    sources = {name: _source(found, name) for name in numbers} | {"heat_capacity": _source(found, "cp_series")}
    return {
        **names,
        **{"synonyms": list(found.synonyms), "groups": list(found.groups), "atoms": dict(found.atoms)},
        **numbers,
        "heat_capacity": {"series": list(found.cp_series), "range": list(found.cp_range)},
        "fits": {name: [fit._asdict() for fit in fits] for name, fits in found.fits.items()},
        "sources": {name: source for name, source in sources.items() if source},
        "note": found.note,
    }


def identity_lines(found: Compound) -> list[tuple[str, str]]:
    lines = [("Id", found.id if found.id != found.name else ""), ("Formula", found.formula), ("CAS", found.cas or "")]
    lines += [("SMILES", found.smiles or ""), ("Also called", "; ".join(found.synonyms)), ("Note", found.note)]
    return [line for line in lines if line[1]]


def constants_table(found: Compound) -> Table:
    rows: list[list[Cell]] = []
    for name, quantity in _quantities(found).items():
        value = getattr(found, name)
        rows.append([label_of(name), Value(value, quantity), "not known" if value is None else _source(found, name)])
    cp = found.ideal_gas(T_STANDARD)[0]
    name = "Heat capacity at 25 °C" if found.solid else "Ideal-gas cp at 25 °C"
    rows.append([name, Value(cp, "molar_entropy"), _source(found, "cp_series")])
    return Table("Constants", [Column("Constant"), Column("Value"), Column("Source")], rows)


def equations_table(found: Compound) -> Table:
    """Each fitted equation with its range. Its coefficients give SI from K."""
    terms = ", ".join(f"{number:.12g}" for number in found.cp_series)
    series = f"cp/R = a0 + a1 z + a2 z^2 + ..., with z = (T - {THETA:g})/(T + {THETA:g}); a = {terms}"
    rows: list[list[Cell]] = [
        [label_of("heat_capacity"), "series", *found.cp_range, _source(found, "cp_series"), series]
    ]
    for name, fits in found.fits.items():
        for fit in fits:
            equation = EQUATIONS[fit.equation]
            pairs = zip(equation.coefficients.split(), fit.coefficients, strict=True)
            form = f"{equation.form}; " + ", ".join(f"{symbol} = {number:.12g}" for symbol, number in pairs)
            rows.append([label_of(name), fit.equation, *fit.range, fit.source, form])
    columns = [Column("Property"), Column("Equation"), Column("From", "temperature"), Column("To", "temperature")]
    return Table("Fitted equations", [*columns, Column("Source"), Column("Form, in SI")], rows)


def values_at(found: Compound, T: float, name: str | None = None, method: str | None = None) -> list[dict[str, Any]]:
    """Every property by its best method; or, given a `name`, that one by every method or by `method`."""
    if name is None:
        wanted: list[tuple[str, str | None]] = [(each, None) for each in CURVES]
    else:
        name = known_word("property", name.replace("-", "_"), CURVES)
        methods = [] if method or name == "heat_capacity" else list(pure_curves(found, name))
        wanted = [(name, each) for each in methods] or [(name, method)]
    values, failure = [], None
    for each, how in wanted:
        if each == "heat_capacity":
            low, high = found.cp_range
            warnings: tuple[str, ...] = (
                () if low <= T <= high else (f"the heat capacity is extrapolated outside {low:g} to {high:g} K.",)
            )
            value, used, source = (
                found.ideal_gas(T)[0],
                known_word("method", how or "series", ["series"]),
                _source(found, "cp_series"),
            )
        else:
            try:
                value, used, warnings = pure_property(found, each, T, how)
            except ZirconiaError as error:
                failure = error
                continue
            curve = pure_curves(found, each).get(used)
            source = curve.source if curve else "estimated"
        values.append({"property": each, "value": value, "method": used, "source": source, "warnings": list(warnings)})
    if failure and not values:
        raise failure
    return values


def values_table(values: list[dict[str, Any]], title: str = "") -> Table:
    rows: list[list[Cell]] = [
        [
            label_of(row["property"]),
            Value(row["value"], CURVES[row["property"]]),
            row["method"],
            row["source"],
            " ".join(row["warnings"]),
        ]
        for row in values
    ]
    return Table(title, [Column(name) for name in ("Property", "Value", "Method", "Source", "Warning")], rows)


def curve_plot(found: Compound, name: str, estimates: bool = True) -> Plot:
    """Each method over its own range: fits as full lines, and estimates dashed."""
    series = []
    if name == "heat_capacity":
        T = np.linspace(found.cp_range[0], min(found.cp_range[1], 3000), 150)
        series.append(Series(label_of(name), T.tolist(), series_cp(found.cp_series, T).tolist()))
    curves = [] if series else list(pure_curves(found, name).values())
    for curve in curves if estimates else curves[:1]:
        high = min(curve.high, max(curves[0].high if not curves[0].estimated else 0, 1500))
        points = []
        for t in np.linspace(curve.low, high, 100).tolist():
            with suppress(ZirconiaError):
                points.append((t, pure_property(found, name, t, curve.method).value))
        text = f"{curve.method} ({curve.source.partition(';')[0]})"
        series.append(
            Series(text, [x for x, _ in points], [y for _, y in points], "dashed" if curve.estimated else "line")
        )
    x, y = Column("Temperature", "temperature"), Column(label_of(name), CURVES[name])
    return Plot(
        f"{label_of(name)} of {found.name}", x, y, series, log_y=name in ("vapour_pressure", "liquid_viscosity")
    )


def mixture_data(name: str, fractions: Mapping[Compound, float], note: str = "") -> dict[str, Any]:
    molar_mass = sum(x * found.molar_mass for found, x in fractions.items())
    return {
        "name": name,
        "molar_mass": molar_mass,
        "mole_fractions": {found.id: x for found, x in fractions.items()},
        "mass_fractions": {found.id: x * found.molar_mass / molar_mass for found, x in fractions.items()},
        "note": note,
    }


def mixture_table(data: Mapping[str, Any]) -> Table:
    columns = [Column("Compound"), Column("By mole", "percentage"), Column("By mass", "percentage")]
    rows = [(name, x, data["mass_fractions"][name]) for name, x in data["mole_fractions"].items()]
    return Table(data["name"], columns, rows)
