"""The studies that a project file keeps: their form, and finding and saving them by name."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ...bank.errors import ZirconiaError, known_word, located, shown
from ...bank.files import check_data, fields, typed
from ...bank.quantities import parse_quantity
from ..variables import check_bounds, check_wording

if TYPE_CHECKING:
    from ..flowsheet import Flowsheet

MAX_POINTS = 100_000
MAX_VARIED = 50
MAX_OUTPUTS = 200
GOALS = ("maximise", "minimise")
LIMITS = ("at_least", "at_most")
METHODS = ("local", "global")
ANALYSIS_DEFAULTS = {"return_temperature": "50 °C", "minimum_approach": "10 K"}

Entry = dict[str, Any]


def plain(value: Any) -> Any:
    """A script's arrays, tuples and ranges as the lists and numbers that a file would hold."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain(item) for item, _ in zip(value, range(MAX_POINTS + 1), strict=False)]
    return value


def _axis(path: str, given: Any) -> list[Any] | Entry:
    if isinstance(given, list) and given:
        check_wording(path, given)
        return given
    with located(path[:200]):
        if not isinstance(given, dict):
            raise ZirconiaError(f'expected a list of values, or "from", "to" and "points", not {shown(given)}.')
        axis = fields(given, ("from", "to", "points"), ("spacing",))
        if typed(axis, "points", int, 0) < 2:
            raise ZirconiaError("a range needs at least 2 points.")
        if "spacing" in axis:
            axis["spacing"] = known_word("spacing", axis["spacing"], ("linear", "log"))
    check_wording(path, (axis["from"], axis["to"]))
    return axis


def _sweep(entry: Entry) -> Entry:
    vary, cases, outputs = typed(entry, "vary", dict, {}), typed(entry, "cases", list, []), entry.get("outputs")
    if bool(vary) == bool(cases):
        raise ZirconiaError('give either parameters to "vary" or a list of "cases".')
    vary = {path: _axis(path, given) for path, given in vary.items()}
    count = len(cases) or math.prod(len(axis) if isinstance(axis, list) else axis["points"] for axis in vary.values())
    if count > MAX_POINTS:
        raise ZirconiaError(f"a sweep can have at most {MAX_POINTS:,} points. Use fewer, or split it up.")
    for number, case in enumerate(cases, start=1):
        if not isinstance(case, dict) or not case or case.keys() != cases[0].keys():
            raise ZirconiaError(f"case {number}: expected a value for each of the same parameters, not {shown(case)}.")
    for path in cases[0] if cases else ():
        check_wording(path, [case[path] for case in cases])
    outputs = [outputs] if isinstance(outputs, str) else typed(entry, "outputs", list, [])
    if len(vary or cases[0]) > MAX_VARIED or len(outputs) > MAX_OUTPUTS:
        raise ZirconiaError(f"a sweep can have at most {MAX_VARIED} parameters and {MAX_OUTPUTS} outputs.")
    for path in outputs:
        check_wording(path, result=True)
    return ({"vary": vary} if vary else {"cases": cases}) | {"outputs": outputs}


def _optimisation(entry: Entry) -> Entry:
    goals = {goal: entry[goal] for goal in GOALS if entry.get(goal) is not None}
    if len(goals) != 1:
        raise ZirconiaError('give one result, either to "maximise" or to "minimise".')
    check_wording(next(iter(goals.values())), result=True)
    vary, constraints = typed(entry, "vary", dict, {}), {}
    if not 0 < len(vary) <= MAX_VARIED:
        raise ZirconiaError(f'give 1 to {MAX_VARIED} parameters to "vary", each with its two bounds.')
    for path, between in vary.items():
        check_bounds(path, between)
    for path, given in typed(entry, "constraints", dict, {}).items():
        with located(path[:200]):
            constraints[path] = fields(given, (), LIMITS)
            if not given:
                raise ZirconiaError('give "at_least", "at_most" or both.')
        check_wording(path, constraints[path].values(), result=True)
    method = known_word("method", entry.get("method") or "local", METHODS)
    found = goals | {"vary": vary, "constraints": constraints, "method": method}
    if entry.get("max_solves") is not None:
        if not 0 < typed(entry, "max_solves", int, 0) <= MAX_POINTS:
            raise ZirconiaError(f'"max_solves" must be from 1 to {MAX_POINTS:,}.')
        found["max_solves"] = entry["max_solves"]
    return found


def _settings(entry: Entry) -> tuple[float, float]:
    with located("return_temperature"):
        temperature = parse_quantity(entry["return_temperature"], "temperature")
        if not 274 <= temperature <= 2000:
            raise ZirconiaError(f"it must be from 274 to 2000 K, not {shown(entry['return_temperature'])}.")
    with located("minimum_approach"):
        approach = parse_quantity(entry["minimum_approach"], "temperature_difference")
        if not 0 <= approach <= 1000:
            raise ZirconiaError(f"it must be from 0 to 1000 K, not {shown(entry['minimum_approach'])}.")
    return temperature, approach


def _analysis(entry: Entry) -> Entry:
    found = {key: default if entry.get(key) is None else entry[key] for key, default in ANALYSIS_DEFAULTS.items()}
    _settings(found)
    return found


_FORMS = {
    "sweep": (("vary", "cases", "outputs"), _sweep),
    "optimisation": ((*GOALS, "vary", "constraints", "method", "max_solves"), _optimisation),
    "analysis": (tuple(ANALYSIS_DEFAULTS), _analysis),
}


def _head(data: Any) -> tuple[str, str]:
    entry = fields(data, ("name", "type"), [key for keys, _ in _FORMS.values() for key in keys])
    if not typed(entry, "name", str, "").strip():
        raise ZirconiaError("a study needs a name.")
    return entry["name"].strip(), known_word("study type", entry["type"], _FORMS)


def study_entry(data: Any) -> Entry:
    """One entry of `studies`, under its proper keys. Raises if it is malformed, whatever the plant."""
    name, kind = _head(data)
    keys, read = _FORMS[kind]
    entry = {"name": name, "type": kind} | read(fields(data, ("name", "type"), keys))
    check_data(entry)
    return entry


def check_studies(plant: Flowsheet) -> None:
    """Raise for a malformed entry. One whose block has gone is left for its run to report."""
    seen = set()
    for number, data in enumerate(plant.studies, start=1):
        with located(f"studies, entry {number}"):
            entry = study_entry(data)
            if (entry["name"], entry["type"]) in seen:
                raise ZirconiaError(f"two studies of this type are named {entry['name']!r}.")
            seen.add((entry["name"], entry["type"]))


def saved_studies(plant: Flowsheet, kind: str) -> dict[str, Any]:
    """The entries of one type by name, as they are written."""
    return {head[0]: data for data in plant.studies if (head := _head(data))[1] == kind}


def chosen_study(plant: Flowsheet, kind: str, name: str | None, given: Mapping[str, Any]) -> Entry:
    """The saved study of this name with `given` over it; with no name, `given` alone or the only one saved."""
    saved, given = saved_studies(plant, kind), plain({key: x for key, x in given.items() if x is not None})
    if name is None and not given.keys() & {"vary", "cases", *GOALS}:
        if len(saved) != 1:
            choices = f"Name one of {', '.join(map(repr, saved))}, or say" if saved else "Say"
            raise ZirconiaError(f"the project has {len(saved) or 'no'} saved {kind}s. {choices} what to vary.")
        name = next(iter(saved))
    entry = {"name": kind.capitalize(), "type": kind}
    if name is not None:
        entry = study_entry(saved[known_word(kind, name, saved)])
    for rivals in ({"vary", "cases"}, set(GOALS)):
        entry = {key: x for key, x in entry.items() if not (key in rivals and rivals & given.keys())}
    return study_entry(entry | given)


def save_study(plant: Flowsheet, data: Entry) -> None:
    """Keep a study in the plant, in place of any of the same type and name."""
    entry = study_entry(data)
    heads, head = [_head(other) for other in plant.studies], _head(entry)
    place = heads.index(head) if head in heads else len(heads)
    plant.studies = [*plant.studies[:place], entry, *plant.studies[place + 1 :]]


def remove_study(plant: Flowsheet, kind: str, name: str) -> None:
    plant.studies = [data for data in plant.studies if _head(data) != (name, kind)]


def analysis_entry(plant: Flowsheet) -> Entry:
    saved = saved_studies(plant, "analysis").values()
    return study_entry(next(iter(saved), {"name": "Energy and exergy", "type": "analysis"}))


def analysis_settings(plant: Flowsheet, *given: float | str | None) -> tuple[float, float]:
    """The return temperature and the minimum approach, K: as given, or else as saved, or else the defaults."""
    changes = {key: x for key, x in zip(ANALYSIS_DEFAULTS, given, strict=False) if x is not None}
    return _settings(analysis_entry(plant) | changes)
