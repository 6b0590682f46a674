"""A wide cut, split along its distillation curve into narrow ones of one Watson factor."""

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..display import Column, Plot, Series, Table
from ..errors import ZirconiaError, known_word, located, shown
from ..files import FilePath, read_text
from ..kernels.jit import Array
from ..kernels.layout import T_STANDARD
from ..quantities import parse_quantity, split_quantity
from ..table_reader import Field, parse_table
from . import fraction_correlations as F
from .fractions import RESULTS, SOLVENT, Fraction, chosen_methods, fraction_sheet
from .keeping import Entries, unused_note
from .worksheet import PROPERTIES, Estimate, Worksheet, listed, lower

CURVE_KINDS = ("tbp", "d86")
NARROW = 28.0  # K: the widest boiling range that counts as one compound
MAX_CUTS = 50

DISTILLED: tuple[str, ...] = (
    "volume",
    "vol",
    "recovered",
    "recovery",
    "evaporated",
    "percent",
    "fraction",
    "off",
    "%",
    "vol%",
    "vol %",
)
DISTILLED += tuple(
    f"{first} {last}" for first in ("%", "vol%", "vol %", "volume", "percent") for last in ("distilled", "recovered")
)
BOILING = ("T", "temp", "boiling point", "Tb", "bp", "TBP", "D86")
FIELDS = (Field("distilled", "percentage", DISTILLED), Field("temperature", "temperature", BOILING))

# Riazi and Daubert (1986): at each fraction distilled, the true boiling point is a T^b of the ASTM D86 one, in K.
_D86 = np.array([
    (0.0, 0.9177, 1.0019), (0.1, 0.5564, 1.0900), (0.3, 0.7617, 1.0425), (0.5, 0.9013, 1.0176),
    (0.7, 0.8821, 1.0226), (0.9, 0.9552, 1.0110), (0.95, 0.8177, 1.0355),
])  # fmt: skip
_GRAVITIES = ("specific_gravity", "api_gravity", "watson_factor", "density")
_HEATS = {"heat_of_combustion", "enthalpy_of_formation"}
_SHARED = (*_GRAVITIES, *_HEATS, "molar_mass")  # the values of the whole that its narrow cuts take up
_CRITICAL = (
    "critical_temperature",
    "critical_pressure",
    "critical_volume",
    "critical_compressibility",
    "acentric_factor",
)


class Cut(NamedTuple):
    boiling_point: float
    specific_gravity: float
    molar_mass: float
    volume_fraction: float
    mass_fraction: float
    mole_fraction: float


@dataclass(frozen=True)
class WideCut(Fraction):
    """The properties of the whole, and its narrow `cuts`. `curve` is the true boiling point by volume distilled."""

    cuts: tuple[Cut, ...]
    mean_boiling_points: Mapping[str, float]
    curve: tuple[tuple[float, float], ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        cuts = [cut._asdict() for cut in self.cuts]
        return super().to_dict() | {"cuts": cuts, "mean_boiling_points": dict(self.mean_boiling_points)}

    def cut_table(self) -> Table:
        columns = [Column("Cut"), Column("Boiling point", "temperature"), Column("Specific gravity", "number")]
        columns += [Column("Molar mass", "molar_mass")]
        columns += [Column(share, "percentage") for share in ("Volume", "Mass", "Moles")]
        return Table("Narrow cuts", columns, [(number, *cut) for number, cut in enumerate(self.cuts, start=1)])

    def plot(self) -> Plot:
        ends = np.cumsum([0.0, *(cut.volume_fraction for cut in self.cuts)])
        steps = np.repeat(ends, 2)[1:-1].tolist(), np.repeat([cut.boiling_point for cut in self.cuts], 2).tolist()
        series = [
            Series("True boiling point", *np.transpose(self.curve).tolist()),
            Series("Narrow cuts", *steps, "dashed"),
        ]
        return Plot(
            "Distillation", Column("Volume distilled", "percentage"), Column("Temperature", "temperature"), series
        )

    def _entries(self, name: str) -> Entries:
        """The narrow cuts, and a mixture that blends them. A known heat of combustion is that of each, per mass."""
        shared: dict[str, Any] = {"analysis": self._checked_analysis()}
        if self._known.keys() & _HEATS and self.molar_mass:
            heat = (self["heat_of_combustion"].value or 0.0) / self.molar_mass
            shared["heat_of_combustion"] = f"{heat / 1e3:.6g} kJ/kg"
        compounds = [
            {
                "name": f"{name} {number}",
                "boiling_point": f"{cut.boiling_point:.6g} K",
                "specific_gravity": round(cut.specific_gravity, 5),
                "molar_mass": f"{1e3 * cut.molar_mass:.6g} g/mol",
                **shared,
            }
            for number, cut in enumerate(self.cuts, start=1)
        ]
        shares = {
            entry["name"]: float(f"{cut.mass_fraction:.6g}") for entry, cut in zip(compounds, self.cuts, strict=True)
        }
        notes = unused_note(self._known, (*_SHARED, *SOLVENT))
        return Entries(compounds, {"name": name, "composition": shares, "basis": "mass"}, notes)


def plain_curve(text: str) -> str:
    """A laboratory's table, with its IBP and FBP as 0 and 100 and its "(vol %)" as "(%)"."""
    for word, number in (("IBP", "0"), ("FBP|EP", "100")):
        for place in (rf'^( *"?)(?:{word})(?="? *[,;\t]| +\d)', rf'(\d"?[,;\t ]+"?)(?:{word})(?="?\s*$)'):
            text = re.sub(f"(?im){place}", rf"\g<1>{number}", text)
    return re.sub(r"(?i)([(\[]) ?(?:vol\.?-? ?%|% ?(?:vol\.?|v/v|v)) ?([)\]])", r"\1%\2", text)


def _points(curve: object) -> tuple[Array, Array]:
    """Fractions distilled and temperatures, checked. Bare amounts are percentages if any is above 1."""
    if isinstance(curve, str | os.PathLike):
        with located(str(curve)):
            columns = parse_table(plain_curve(read_text(curve, keeps_names=False)), FIELDS).columns
        curve = list(zip(columns["distilled"], columns["temperature"], strict=True))
    with located("distillation curve"):
        rows = curve.tolist() if isinstance(curve, np.ndarray) else curve
        if not isinstance(rows, Sequence) or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
            raise ZirconiaError(f"expected a file, or pairs of volume distilled and temperature, not {shown(curve)}.")
        if not 3 <= len(rows) <= 2000:
            raise ZirconiaError(f"it needs from 3 to 2000 points, not {len(rows)}.")
        scale = 100 if any(number > 1 and not unit for number, unit in (split_quantity(row[0]) for row in rows)) else 1
        amounts = [parse_quantity(v, "fraction") / (1 if split_quantity(v)[1] else scale) for v, _ in rows]
        v, T = np.array(sorted(zip(amounts, (PROPERTIES["boiling_point"].read(T) for _, T in rows), strict=True))).T
        if v[0] < 0 or v[-1] > 1 + 1e-9:
            raise ZirconiaError("the volume distilled must be from 0 to 100 %.")
        for k in np.flatnonzero((np.diff(v) <= 0) | (np.diff(T) < 0))[:1]:
            fault = "is listed twice" if v[k] == v[k + 1] else "has a lower temperature than the point before"
            raise ZirconiaError(f"the point at {100 * v[k + 1]:.4g} % {fault}.")
        if v[0] > 0.3 + 1e-9 or v[-1] < 0.7 - 1e-9 or T[-1] - T[0] < 1:
            raise ZirconiaError("it must cover at least 30 to 70 % distilled, and rise by at least 1 K.")
    return v, T


def _along(v: Array, T: Array, at: Array) -> Array:
    """A monotone curve through the points, continued in straight lines to 0 and 100 %."""
    from scipy.interpolate import PchipInterpolator

    first, last = (T[1] - T[0]) / (v[1] - v[0]), (T[-1] - T[-2]) / (v[-1] - v[-2])
    beyond = first * np.minimum(at - v[0], 0) + last * np.maximum(at - v[-1], 0)
    return np.asarray(PchipInterpolator(v, T)(np.clip(at, v[0], v[-1])) + beyond)


def _split(at: Array, T: Array, count: int) -> tuple[Array, Array]:
    """The volume and the mean boiling point of cuts of equal boiling range."""
    ends = np.interp(np.linspace(T[0], T[-1], count + 1), T, at)
    ends[0], ends[-1] = 0.0, 1.0
    within = ends[:-1, None] + np.diff(ends)[:, None] * (np.arange(50) + 0.5) / 50
    return np.diff(ends), np.interp(within, at, T).mean(axis=1)


def _cuts(
    v: Array, Tb: Array, SG: float, molar_mass: Callable[[float, float], float]
) -> tuple[list[Cut], dict[str, float]]:
    """With one Watson factor, and volumes that add, the gravity goes with the cube root of the boiling point."""
    cubic = float(v @ np.cbrt(Tb)) ** 3
    gravity = SG * np.cbrt(Tb / cubic)
    M = np.array(list(map(molar_mass, Tb, gravity)))
    w = v * gravity / SG
    x = w / M / (w / M).sum()
    means = {"volume": float(v @ Tb), "mass": float(w @ Tb), "molar": float(x @ Tb), "cubic": cubic}
    means["mean_average"] = (means["molar"] + cubic) / 2
    return [Cut(*row) for row in np.column_stack([Tb, gravity, M, v, w, x]).tolist()], means


def wide_cut(
    curve: FilePath | Sequence[Sequence[float | str]],
    *,
    kind: str = "tbp",
    cuts: int | None = None,
    temperature: float | str = T_STANDARD,
    analysis: Mapping[str, float | str] | None = None,
    methods: Mapping[str, str] | None = None,
    **known: float | str | None,
) -> WideCut:
    """Split a wide cut into `cuts` narrow ones, by default at least 10 and none wider than 28 K.

    `curve` is a table's path, or pairs of volume distilled and temperature at 1 atm. `kind` is "tbp" for true
    boiling points, or "d86" for ASTM D86. The other arguments are those of `fraction`, and describe the whole.
    """
    (v, T), warnings = _points(curve), []
    if v[0] > 0.1 + 1e-9 or v[-1] < 0.9 - 1e-9:
        warnings.append(f"the curve covers only {v[0]:.0%} to {v[-1]:.0%}. Its ends are continued in straight lines.")
    if known_word("kind of curve", kind, CURVE_KINDS) == "d86":
        v, T = _D86[:, 0], np.maximum.accumulate(_D86[:, 1] * np.maximum(_along(v, T, _D86[:, 0]), 1) ** _D86[:, 2])
    at = np.linspace(0, 1, 1001)
    T = _along(v, T, at)
    if T[0] < 200 or T[-1] > 1200:
        raise ZirconiaError(
            f"the curve runs from {T[0]:.4g} to {T[-1]:.4g} K, which is not a liquid fuel. Check its unit."
        )
    needed = math.ceil((T[-1] - T[0]) / NARROW)
    if cuts is not None and (type(cuts) is not int or not 2 <= cuts <= MAX_CUTS):
        raise ZirconiaError(f"the number of cuts must be a whole number from 2 to {MAX_CUTS}, not {shown(cuts)}.")
    if cuts is not None and cuts < needed:
        warnings.append(f"each of {cuts} cuts is wider than {NARROW:g} K. It takes {needed} to make them narrow.")
    volumes, points = _split(at, T, cuts or max(10, needed))
    known = {key.strip().lower(): value for key, value in known.items() if value is not None}
    if "boiling_point" in known:
        raise ZirconiaError("give a distillation curve or a boiling point, not both.")

    gravity = {name: known.get(name) for name in _GRAVITIES}
    Tb = float(volumes @ points)
    for _ in range(4):  # a gravity that is estimated, or follows from K, depends a little on the mean that it sets
        SG = fraction_sheet(Tb, temperature, None, None, gravity).values["specific_gravity"]
        narrow, means = _cuts(volumes, points, SG, chosen_methods(methods)["molar_mass"][2])
        Tb = means["mean_average"]
    M = fraction_sheet(Tb, temperature, None, methods, known).values["molar_mass"]
    scale = M / sum(cut.mole_fraction * cut.molar_mass for cut in narrow)  # so that the cuts blend back to the whole
    narrow = [cut._replace(molar_mass=scale * cut.molar_mass) for cut in narrow]
    sheet = fraction_sheet(
        Tb, temperature, analysis, methods, known, _averages(narrow, means, SG, M, temperature, known)
    )
    if sheet.values["temperature"] >= F.critical_temperature(*narrow[0][:2]):
        warnings.append("the lightest cuts are above their critical temperature, so the vapour pressure is rough.")
    if ignored := tuple(lower(name) for name in _CRITICAL if name in known):
        warnings.append(f"the narrow cuts, and so the vapour pressure, do not use your {listed(ignored)}.")
    sheet.warnings += warnings
    line = tuple(zip(at[::10].tolist(), T[::10].tolist(), strict=True))
    whole = vars(sheet.result("Wide cut", RESULTS))
    return WideCut(**whole, cuts=tuple(narrow), mean_boiling_points=means, curve=line, _known=known, _analysis=analysis)


def _averages(
    cuts: Sequence[Cut],
    means: Mapping[str, float],
    SG: float,
    M: float,
    temperature: object,
    known: Mapping[str, object],
) -> dict[str, Estimate]:
    """The properties of the whole that do not go by its mean average boiling point."""

    def at(mean: str) -> Worksheet:
        own = {name: known.get(name) for name in (*_CRITICAL, "molar_mass")}
        return fraction_sheet(means[mean], temperature, None, None, {"specific_gravity": SG, **own})

    def relabelled(found: Estimate, mean: str) -> Estimate:
        return found._replace(method=f"{found.method}, at the {mean} mean boiling point") if found.source else found

    by_volume, T = at("volume"), PROPERTIES["temperature"].read(temperature)
    averages = {
        "boiling_point": Estimate(means["mean_average"], "estimated", "mean average of the curve", "that of the curve"),
        "critical_temperature": relabelled(at("molar").estimates["critical_temperature"], "molar"),
    }
    if known.get("viscosity") is None and by_volume.estimates["kinematic_viscosity"].source:
        averages["kinematic_viscosity"] = relabelled(by_volume.estimates["kinematic_viscosity"], "volume")
    cp = relabelled(by_volume.estimates["liquid_cp"], "volume")
    if cp.value:
        averages["liquid_cp"] = cp._replace(value=cp.value * M / by_volume.values["molar_mass"])
    error = by_volume.estimates["vapour_pressure"].expected_error
    pressures = [
        cut.mole_fraction
        * F.vapour_pressure(T, *(f(*cut[:2]) for f in (F.critical_temperature, F.critical_pressure, F.acentric_factor)))
        for cut in cuts
    ]
    averages["vapour_pressure"] = Estimate(sum(pressures), "estimated", "Raoult's law over the narrow cuts", error)
    return averages
