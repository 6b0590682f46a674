"""Design specs: vary parameters until results meet their targets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..bank.display import Column, Table, Value
from ..bank.errors import ZirconiaError, located
from ..bank.files import fields, typed
from ..bank.kernels.jit import Array
from .balances import SUMMARY
from .held_voltage import warn_of_other_states
from .provenance import stamped
from .result import Message, Result
from .solver import Progress, solve_plant
from .spec_search import Found, Search, Trial
from .variables import (
    Variable,
    bounded,
    check_bounds,
    check_independent,
    check_wording,
    output,
    quantity_text,
    read_output,
    target_value,
    with_settings,
)

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

MAX_SPECS = 50


class Spec(NamedTuple):
    """A spec that fits its plant, in SI. `unit` is the one that its target was written in."""

    name: str
    variable: Variable
    low: float
    high: float
    target: Column
    equals: float
    unit: str

    def target_text(self, value: float) -> str:
        return quantity_text(value, self.target.quantity or "number", self.unit)


class SpecState(NamedTuple):
    """Where a spec ended: its parameter's value, and what its target came to."""

    spec: Spec
    value: float
    reached: float
    met: bool

    @property
    def setting(self) -> float | str:
        return self.spec.variable.typed(self.value)


@dataclass(repr=False)
class SpecResult(Result):
    """The result of a plant that has design specs. If one is not met, its streams are of the nearest case."""

    specs: list[SpecState] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        specs = {
            spec.name: {
                "vary": spec.variable.path,
                "value": value,
                "setting": spec.variable.typed(value),
                "target": spec.target.label,
                "equals": spec.equals,
                "reached": reached,
                "met": met,
            }
            for spec, value, reached, met in self.specs
        }
        return super().to_dict() | {"specs": specs}


def spec_states(result: Result | None) -> list[SpecState]:
    return result.specs if isinstance(result, SpecResult) else []


def spec_table(result: Result) -> Table:
    rows = [
        (
            spec.name,
            spec.variable.path,
            Value(value, spec.variable.quantity),
            spec.target.label,
            Value(spec.equals, spec.target.quantity),
            Value(reached, spec.target.quantity),
            "met" if met else "NOT MET",
        )
        for spec, value, reached, met in spec_states(result)
    ]
    headings = ("Spec", "Varied", "Value", "Target", "Wanted", "Reached", "State")
    return Table("Design specs", [Column(heading) for heading in headings], rows)


def spec_entry(data: Any) -> dict[str, Any]:
    """One entry of `specs`, under its proper keys and with its defaults. Raises if it is malformed."""
    entry = fields(data, ("vary", "between", "target", "equals"), ("name", "enabled"))
    if isinstance(entry["between"], tuple):
        entry["between"] = list(entry["between"])
    check_bounds(entry["vary"], entry["between"])
    check_wording(entry["target"], [entry["equals"]], result=True)
    name = typed(entry, "name", str, "").strip() or entry["target"]
    return entry | {"name": name, "enabled": typed(entry, "enabled", bool, True)}


def spec_entries(plant: Flowsheet) -> list[dict[str, Any]]:
    if len(plant.specs) > MAX_SPECS:
        raise ZirconiaError(f"a plant can have at most {MAX_SPECS} design specs.")
    entries: list[dict[str, Any]] = []
    for number, data in enumerate(plant.specs, start=1):
        with located(f"specs, entry {number}"):
            entry = spec_entry(data)
            if any(entry["name"] == other["name"] for other in entries):
                raise ZirconiaError(f"two specs are named {entry['name']!r}.")
        entries.append(entry)
    return entries


def check_specs(plant: Flowsheet) -> None:
    """Raise for a malformed entry. One whose block has gone is left for the solve to report."""
    spec_entries(plant)


def read_specs(plant: Flowsheet) -> list[Spec]:
    """The specs that are switched on. Raises for one that does not fit the plant."""
    specs: list[Spec] = []
    for entry in spec_entries(plant):
        if not entry["enabled"]:
            continue
        with located(f"design spec {entry['name']!r}"):
            variable, low, high = bounded(plant, entry["vary"], entry["between"])
            target = output(plant, entry["target"])
            equals, unit = target_value(plant, target, entry["equals"])
            check_independent(plant, [variable.path, *(other.variable.path for other in specs)])
            for other in specs:
                if other.variable.path == variable.path:
                    raise ZirconiaError(f"{other.name!r} varies {variable.path} already.")
                if other.target == target:
                    raise ZirconiaError(f"{other.name!r} sets {target.label} already.")
        specs.append(Spec(entry["name"], variable, low, high, target, equals, unit))
    return specs


class _Stopped(Exception):
    """No other trial can help: the solve was cancelled, or the plant is unfinished."""

    def __init__(self, result: Result) -> None:
        self.result = result


class _Trials:
    """Solves the plant at trial values, each from the last that solved."""

    def __init__(
        self,
        plant: Flowsheet,
        specs: list[Spec],
        start: Result | None,
        cancelled: Callable[[], bool] | None,
        progress: Progress | None,
    ) -> None:
        self.plant, self.specs, self.start, self.cancelled, self.progress = plant, specs, start, cancelled, progress
        self.iterations, self.residuals = 0, list[float]()
        self.first_failure: Result | None = None
        self.last_error: Message | None = None

    def __call__(self, x: Array) -> Trial | None:
        settings = {spec.variable.path: spec.variable.typed(value) for spec, value in zip(self.specs, x, strict=True)}
        plant = with_settings(self.plant, settings)
        result = solve_plant(plant, self.start, self.cancelled, self._report if self.progress else None)
        self.iterations += result.iterations
        self.residuals += result.residuals
        if result.cancelled or "incomplete" in result.status.values():
            raise _Stopped(result)
        if result.converged:
            reached = [read_output(plant, result, spec.target.label) for spec in self.specs]
            if None not in reached:
                self.start = result
                return Trial(x, np.array(reached, dtype=float) - [spec.equals for spec in self.specs], result)
            result.errors.append(Message(None, f"{self.specs[reached.index(None)].target.label} has no value."))
        self.first_failure, self.last_error = self.first_failure or result, result.errors[0]
        return None

    def _report(self, iteration: int, residual: float) -> None:
        if self.progress:
            self.progress(self.iterations + iteration, residual)


def _failed(result: Result, *errors: Message) -> Result:
    result.errors += errors
    result.converged, result.summary = False, dict.fromkeys(SUMMARY)
    return result


def _shortfall(state: SpecState, slope: float | None, error: Message | None) -> str:
    spec, value, reached, _ = state
    path, at = spec.variable.path, spec.variable.text(value)
    text = (
        f"the design spec {spec.name!r} is not met: {spec.target.label} came no nearer to "
        f"{spec.target_text(spec.equals)} than {spec.target_text(reached)}, with {path} at "
    )
    if slope == 0:
        return f"{text}{at}. It does not respond to {path} there: vary something else."
    if value in (spec.low, spec.high):
        return f"{text}its {'lower' if value == spec.low else 'upper'} bound of {at}. Widen the bounds."
    if error:
        return f"{text}{at}, inside its bounds. Some other values do not solve ({error})"
    return f"{text}{at}, inside its bounds. The target may lie beyond a peak, or conflict with another spec."


def _finished(found: Found, trials: _Trials) -> Result:
    result = SpecResult(**vars(found.trial.payload))
    result.warm_start = result.warm_start | {"spec slopes": found.slopes}
    for k, spec in enumerate(trials.specs):
        block, parameter, value = spec.variable.block, spec.variable.parameter.name, found.trial.x.item(k)
        state = SpecState(spec, value, spec.equals + found.trial.misses.item(k), not found.unmet[k])
        result.specs.append(state)
        if spec.variable.path == f"{block}.{parameter}":
            result.blocks[block].setdefault(parameter, value)
        if found.unmet[k]:
            slope = None if found.slopes is None else float(np.abs(found.slopes[k]).max())
            _failed(result, Message(block, _shortfall(state, slope, trials.last_error), parameter))
            result.status[block] = "failed"
        elif found.rounded[k]:
            text = f"{value:g} is the whole number that comes nearest to the design spec {spec.name!r}"
            text += f": {spec.target.label} is {spec.target_text(state.reached)}."
            result.warnings.append(Message(block, text, parameter))
            result.status[block] = "warned"
    return result


def _first_guess(plant: Flowsheet, specs: list[Spec], start: Result | None) -> tuple[Array, Array | None]:
    """The values that the specs ended on last time, or else the plant's own, and the slopes there if known."""
    before = spec_states(start) if start and start.converged else []
    earlier = {(state.spec.variable.path, state.spec.variable.quantity): state.value for state in before}
    guess = []
    for spec in specs:
        value = earlier.get((spec.variable.path, spec.variable.quantity), spec.variable.present(plant))
        guess.append((spec.low + spec.high) / 2 if value is None else value)
    same = [(state.spec.variable, state.spec.target) for state in before] == [(s.variable, s.target) for s in specs]
    return np.array(guess), start.warm_start.get("spec slopes") if start and same else None


def solve_with_specs(
    plant: Flowsheet, start: Result | None, cancelled: Callable[[], bool] | None, progress: Progress | None
) -> Result:
    result = _solve(plant, start, cancelled, progress)
    if result.converged:
        settings = {state.spec.variable.path: state.setting for state in spec_states(result)}
        solved = with_settings(plant, settings) if settings else plant
        warn_of_other_states(solved, result, lambda twin, warm: solve_plant(twin, warm, cancelled))
    return stamped(plant, result)


def _solve(
    plant: Flowsheet, start: Result | None, cancelled: Callable[[], bool] | None, progress: Progress | None
) -> Result:
    try:
        specs = read_specs(plant)
    except ZirconiaError as error:
        return _failed(Result(status=dict.fromkeys(sorted(plant.blocks), "waiting")), Message(None, str(error)))
    if not specs:
        return solve_plant(plant, start, cancelled, progress)
    trials = _Trials(plant, specs, start, cancelled, progress)
    low, high, targets = np.array([(spec.low, spec.high, spec.equals) for spec in specs]).T
    search = Search(trials, low, high, np.array([spec.variable.whole for spec in specs]), targets)
    try:
        found = search.run(*_first_guess(plant, specs, start))
    except _Stopped as stop:
        return stop.result
    except (ZirconiaError, np.linalg.LinAlgError) as error:
        return _failed(Result(status=dict.fromkeys(sorted(plant.blocks), "waiting")), Message(None, str(error)))
    if found:
        result = _finished(found, trials)
    else:
        paths = " and ".join(spec.variable.path for spec in specs)
        text = f"the design specs are not met: no value tried for {paths} gives a solved plant."
        result = _failed(trials.first_failure or Result(), Message(None, text))
    result.iterations, result.residuals = trials.iterations, trials.residuals
    return result
