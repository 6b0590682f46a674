"""The sequential-modular solver: block by block in the order of the flow, iterating on loops."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ..bank.errors import ZirconiaError
from ..bank.stream import Stream
from ..bank.validity import check_state
from ..units.case import Case, Values
from ..units.parameters import spoken
from .balances import SUMMARY, summarise
from .chemistry import catalogue_of, plant_thermo
from .graph import Step, connected_ports, plan
from .held_voltage import with_held_voltage
from .parts import End
from .recycle import TOLERANCE, Recycle
from .result import BlockResults, Message, Result, Run

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

MAX_ITERATIONS = 300

Progress = Callable[[int, float], None]


class _Cancelled(Exception):
    pass


class _Fault(Exception):
    def __init__(self, *messages: Message) -> None:
        self.messages = messages


class _Unconverged(_Fault):
    pass


def _message(block: str | None, error: Exception) -> Message:
    if isinstance(error, ZirconiaError):
        return Message(block, str(error), getattr(error, "parameter", None))
    return Message(block, f"the calculation broke down ({type(error).__name__}: {error}).")


def _checked(run: Run) -> Run:
    _, case, outcome = run
    passed_on = {id(inlet.state) for inlet in case.inlets.values()}
    for stream in outcome.outlets.values():
        if id(stream.state) not in passed_on:
            case.warnings += [(warning, None) for warning in check_state(stream)]
    if not math.isfinite(sum(filter(None, outcome.results.values())) + outcome.heat + outcome.work):
        raise ZirconiaError("a result is not a finite number. Check the sizes of its flows and parameters.")
    return run


def solve_plant(
    plant: Flowsheet,
    start: Result | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Solve the plant as its parameters stand, without its design specs."""
    result = Result(summary=dict.fromkeys(SUMMARY), status=dict.fromkeys(sorted(plant.blocks), "waiting"))
    unsettled: list[str] = []
    try:
        if not plant.blocks:
            raise ZirconiaError("the plant is empty. Add a fluid point to feed it.")
        unsettled = _Solver(plant, result, start, cancelled, progress).solve()
    except _Cancelled:
        result.cancelled = True
        result.errors.append(Message(None, "the solve was cancelled."))
    except ZirconiaError as error:
        result.errors.append(_message(None, error))
    if not result.errors:
        summarise(result)
    result.converged = not result.errors
    return with_held_voltage(plant, result, unsettled, lambda twin, warm: solve_plant(twin, warm, cancelled, progress))


def read_blocks(plant: Flowsheet) -> tuple[dict[str, Values], list[Message]]:
    """The values of each block that is ready to run, and what the others lack."""
    values: dict[str, Values] = {}
    faults, catalogue = [], catalogue_of(plant)
    for name, ports in sorted(connected_ports(plant).items()):
        block = plant.blocks[name]
        missing = [
            f"{port.name}1" if port.numbered else port.name
            for port in block.declaration.inlets
            if not port.optional and port.name not in {p.rstrip("0123456789") for p in ports}
        ]
        if missing:
            faults.append(
                Message(name, f"connect a stream to its {' and '.join(missing)} port{'s' * (len(missing) > 1)}.")
            )
        try:
            read = block.declaration.values(block.parameters, ports, catalogue)
        except ZirconiaError as error:
            faults.append(_message(name, error))
        else:
            if not missing:
                values[name] = read
    return values, faults


class _Solver:
    def __init__(
        self,
        plant: Flowsheet,
        result: Result,
        start: Result | None,
        cancelled: Callable[[], bool] | None,
        progress: Progress | None,
    ) -> None:
        self.plant, self.result, self.start = plant, result, start
        self.cancelled, self.progress = cancelled, progress
        self.values, faults = read_blocks(plant)
        result.errors += faults
        result.status |= {fault.block: "incomplete" for fault in faults if fault.block}
        self.thermo = plant_thermo(plant, self.values)
        self.declarations = {name: block.declaration for name, block in plant.blocks.items()}
        self.names = {stream.source: stream.name for stream in plant.streams.values()}
        self.sources: dict[str, dict[str, End]] = {name: {} for name in plant.blocks}
        for stream in sorted(plant.streams.values(), key=lambda stream: stream.target):
            self.sources[stream.target.block][stream.target.port] = stream.source
        self.streams: dict[tuple[str, str], Stream] = {}  # by outlet; in a loop, the latest trial
        self.memory: dict[str, dict[str, Any]] = {name: {} for name in plant.blocks}

    def solve(self) -> list[str]:
        """Fill the result, and return the blocks of the loops that did not converge."""
        unsettled: list[str] = []
        seeds = {name for name, values in self.values.items() if "composition" in values and self.sources[name]}
        for step in plan(self.plant, seeds):
            upstream = {end.block for name in step.order for end in self.sources[name].values()} - set(step.order)
            if not upstream <= self.result.runs.keys() or not all(name in self.values for name in step.order):
                continue
            try:
                runs = self._unchanged(step) or (self._loop(step) if step.tear_streams else self._pass(step.order, {}))
                self._keep(step, runs)
            except _Fault as fault:
                self.result.errors += fault.messages
                self.result.status |= {message.block or step.order[0]: "failed" for message in fault.messages}
                unsettled += step.order if isinstance(fault, _Unconverged) else ()
        return unsettled

    def _unchanged(self, step: Step) -> dict[str, Run]:
        """The runs of the result to start from, if nothing in this step or upstream of it has changed since."""
        start = self.start
        if not start or start.warm_start.get(step) != [self.sources[name] for name in step.order]:
            return {}
        runs = {name: start.runs[name] for name in step.order}
        for name, (declaration, case, _) in runs.items():
            outside = (port for port, end in self.sources[name].items() if end.block not in runs)
            if (
                declaration is not self.declarations[name]
                or case.thermo is not self.thermo
                or case.values != self.values[name]
                or any(case.inlets[port] is not self.streams.get(self.sources[name][port]) for port in outside)
            ):
                return {}
        for name, run in runs.items():
            self.streams |= {(name, port): stream for port, stream in run.outcome.outlets.items()}
        if (key := self._loop_key(step)) in start.warm_start:
            self.result.warm_start[key] = start.warm_start[key]
        return runs

    def _loop_key(self, step: Step) -> tuple[object, ...]:
        return self.thermo, *(tear.source for tear in step.tear_streams)

    def _pass(
        self, order: Iterable[str], torn: dict[End, Stream], final: bool = True, starting: bool = False
    ) -> dict[str, Run]:
        """Run the blocks once. Only a final pass is checked and returned."""
        runs, streams = {}, self.streams
        for name in order:
            if self.cancelled and self.cancelled():
                raise _Cancelled
            inlets = {}
            for port, end in self.sources[name].items():
                inlets[port] = torn.get(end) or streams.get(end) or self.thermo.empty()
            declaration = self.declarations[name]
            case = Case(self.thermo, inlets, self.values[name], final, starting, self.memory[name])
            try:
                outcome = declaration.solve(case)
                if final:
                    runs[name] = _checked(Run(declaration, case, outcome))
            except Exception as error:  # a solve never raises, and a library's failure is this block's too
                raise _Fault(_message(name, error)) from error
            for port, stream in outcome.outlets.items():
                streams[name, port] = stream
        return runs

    def _loop(self, step: Step) -> dict[str, Run]:
        inlets = [end for name in step.order for end in self.sources[name].values()]
        fresh = [self.streams[end] for end in inlets if end.block not in step.order]
        key, runs = self._loop_key(step), None
        if self.start and (tried := self._earlier(step)):
            recycle = Recycle(tried, fresh, self.start.warm_start.get(key))
            with contextlib.suppress(_Fault):  # a warm start must never fail where a cold one would not
                runs = self._converge(step, recycle, MAX_ITERATIONS // 5)
        if runs is None:
            for name in step.order:
                self.memory[name] = {}
            for end in inlets:
                if end.block in step.order:
                    self.streams.pop(end, None)
            self._pass(step.first_order, {}, final=False, starting=True)
            recycle = Recycle([self.streams[tear.source] for tear in step.tear_streams], fresh)
            runs = self._converge(step, recycle, MAX_ITERATIONS)
        self.result.warm_start[key] = recycle.history
        return runs

    def _earlier(self, step: Step) -> list[Stream]:
        """The tear streams of the result to start from, if it has them with these compounds."""
        start = self.start
        if not start or not all(name in start.runs for name in step.order):
            return []
        found = [start.runs[tear.source.block].outcome.outlets.get(tear.source.port) for tear in step.tear_streams]
        streams = [stream for stream in found if stream and stream.thermo is self.thermo]
        if len(streams) < len(found):
            return []
        for name in step.order:
            if start.runs[name].declaration is self.plant.blocks[name].declaration:
                self.memory[name] = dict(start.runs[name].case.memory)
        return streams

    def _converge(self, step: Step, recycle: Recycle, limit: int) -> dict[str, Run]:
        ends, result = [tear.source for tear in step.tear_streams], self.result
        final, margin = False, 0.3
        for _ in range(limit):
            try:
                runs = self._pass(step.order, dict(zip(ends, recycle.tried, strict=True)), final)
            except _Fault as fault:
                if final and recycle.residual < 100 * TOLERANCE:
                    raise _Fault(*self._refusals(step) or fault.messages) from fault
                if not (final or recycle.retreat()):
                    raise
                final, margin = False, 0.0
                continue
            recycle.observe([self.streams[end] for end in ends])
            result.iterations += 1
            result.residuals.append(recycle.residual)
            if self.progress:
                self.progress(result.iterations, recycle.residual)
            closed = recycle.closed
            if closed and final:
                return runs
            margin /= 30 if final else 1
            recycle.advance()
            # A final pass costs more, so it is made only on the trial that is expected to close.
            final = closed or recycle.expected < margin * TOLERANCE
        raise _Unconverged(self._unconverged(step, recycle))

    def _refusals(self, step: Step) -> list[Message]:
        """Of every block in a loop that has closed. The first to refuse may only suffer from another's fault.

        Heat goes back against the flow, so the blocks furthest along it are the likelier causes, and come first.
        """
        messages: list[Message] = []
        for name in reversed(step.first_order):
            try:
                self._pass([name], {})
            except _Fault as fault:
                messages += fault.messages
        return messages

    def _unconverged(self, step: Step, recycle: Recycle) -> Message:
        tear, blocks = step.tear_streams[recycle.worst], ", ".join(step.first_order[:8])
        return Message(
            tear.target.block,
            f"the loop through {blocks}{' and more' * (len(step.order) > 8)} did not converge: the stream "
            f"{tear.name!r} still changes by {recycle.residual:.2g} a pass. Check that all that enters the loop can "
            "leave it, and that a blower or pump makes up its pressure drops.",
        )

    def _keep(self, step: Step, runs: dict[str, Run]) -> None:
        result = self.result
        result.warm_start[step] = [self.sources[name] for name in step.order]
        for name in step.first_order:
            block, run = self.plant.blocks[name], runs[name]
            case, outcome = run.case, run.outcome
            warnings = [Message(name, *warning) for warning in dict.fromkeys(case.warnings)]
            if block.type != "fluid_point":
                for unused in sorted(block.parameters.keys() - case.values.keys()):
                    text = f"these settings do not use the value given for {spoken(unused)}."
                    warnings.append(Message(name, text, unused))
            result.runs[name] = run
            result.blocks[name] = BlockResults(outcome)
            result.warnings += warnings
            result.status[name] = "warned" if warnings else "solved"
        for end in step.outlets:
            _, case, outcome = runs[end.block]
            stream, product = outcome.outlets.get(end.port), end not in self.names
            port = self.declarations[end.block].port(end.port, inlet=False)[1] if product else None
            if stream is None or (port and port.optional and stream.is_empty):
                continue
            label = self.names.get(end) or str(end)
            while product and label in self.plant.streams:
                label += "'"
            result.streams[label] = stream
            if not case.inlets:
                result.feeds.append(label)
            if product:
                result.products.append(label)
