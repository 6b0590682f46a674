"""The sequential-modular solver: block by block in the order of the flow, iterating on loops."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ..bank.errors import ZirconiaError
from ..bank.stream import Stream
from ..bank.validity import check_state
from ..units.case import Case, Values
from ..units.parameters import spoken
from .balances import SUMMARY, summarise
from .chemistry import catalogue_of, plant_thermo
from .graph import Step, connected_ports, plan
from .parts import End
from .recycle import TOLERANCE, Recycle
from .result import Message, Result, Run

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

MAX_ITERATIONS = 300

Progress = Callable[[int, float], None]


class _Cancelled(Exception):
    pass


class _Fault(Exception):
    def __init__(self, message: Message) -> None:
        self.message = message


def _message(block: str | None, error: Exception) -> Message:
    if isinstance(error, ZirconiaError):
        return Message(block, str(error), getattr(error, "parameter", None))
    return Message(block, f"the calculation broke down ({type(error).__name__}: {error}).")


def solve_plant(
    plant: Flowsheet,
    start: Result | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Solve the plant as its parameters stand, without its design specs."""
    result = Result(summary=dict.fromkeys(SUMMARY), status=dict.fromkeys(sorted(plant.blocks), "waiting"))
    try:
        if not plant.blocks:
            raise ZirconiaError("the plant is empty. Add a fluid point to feed it.")
        _Solver(plant, result, start, cancelled, progress).solve()
    except _Cancelled:
        result.cancelled = True
        result.errors.append(Message(None, "the solve was cancelled."))
    except ZirconiaError as error:
        result.errors.append(_message(None, error))
    if not result.errors:
        summarise(result)
    result.converged = not result.errors
    return result


def read_blocks(plant: Flowsheet) -> tuple[dict[str, Values], list[Message]]:
    """The values of each block that is ready to run, and what the others lack."""
    values, faults, catalogue = {}, [], catalogue_of(plant)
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
    return dict(values), faults


class _Solver:
    def __init__(
        self,
        plant: Flowsheet,
        result: Result,
        start: Result | None,
        cancelled: Callable[[], bool] | None,
        progress: Progress | None,
    ) -> None:
        self.plant, self.result, self.start, self.cancelled, self.progress = (
            plant,
            result,
            start,
            cancelled,
            progress,
        )
        self.values, faults = read_blocks(plant)
        result.errors += faults
        result.status |= {fault.block: "incomplete" for fault in faults if fault.block}
        self.thermo = plant_thermo(plant, self.values)
        self.names = {stream.source: stream.name for stream in plant.streams.values()}
        self.sources: dict[str, dict[str, End]] = {name: {} for name in plant.blocks}
        for stream in sorted(plant.streams.values(), key=lambda stream: stream.target):
            self.sources[stream.target.block][stream.target.port] = stream.source
        self.streams: dict[tuple[str, str], Stream] = {}  # by outlet; in a loop, the latest trial
        self.memory: dict[str, dict[str, Any]] = {name: {} for name in plant.blocks}

    def solve(self) -> None:
        seeds = {name for name, values in self.values.items() if "composition" in values and self.sources[name]}
        for step in plan(self.plant, seeds):
            upstream = {end.block for name in step.order for end in self.sources[name].values()} - set(step.order)
            if not upstream <= self.result.runs.keys() or not all(name in self.values for name in step.order):
                continue
            try:
                self._keep(self._loop(step) if step.tear_streams else self._pass(step.order, {}, final=True))
            except _Fault as fault:
                self.result.errors.append(fault.message)
                self.result.status[fault.message.block or step.order[0]] = "failed"

    def _pass(
        self, order: Iterable[str], torn: dict[End, Stream], final: bool = False, starting: bool = False
    ) -> dict[str, Run]:
        runs = {}
        for name in order:
            if self.cancelled and self.cancelled():
                raise _Cancelled
            inlets = {
                port: torn.get(end) or self.streams.get(end) or self.thermo.empty()
                for port, end in self.sources[name].items()
            }
            declaration = self.plant.blocks[name].declaration
            case = Case(self.thermo, inlets, self.values[name], final, starting, self.memory[name])
            try:
                outcome = declaration.solve(case)
                for port, stream in outcome.outlets.items():
                    self.streams[name, port] = stream
                    if final and not any(stream.state is inlet.state for inlet in inlets.values()):
                        case.warnings += [(warning, None) for warning in check_state(stream)]
                if not all(
                    x is None or math.isfinite(x) for x in (*outcome.results.values(), outcome.heat, outcome.work)
                ):
                    raise ZirconiaError("a result is not a finite number. Check the sizes of its flows and parameters.")
            except Exception as error:  # a solve never raises, and a library's failure is this block's too
                raise _Fault(_message(name, error)) from error
            runs[name] = Run(declaration, case, outcome)
        return runs

    def _loop(self, step: Step) -> dict[str, Run]:
        if tried := self._earlier(step):
            try:
                return self._converge(step, tried)
            except _Fault:
                pass  # a warm start must never fail where a cold one would not
        for name in step.order:
            self.memory[name] = {}
        self.streams = {end: stream for end, stream in self.streams.items() if end[0] not in step.order}
        self._pass(step.first_order, {}, starting=True)
        return self._converge(step, [self.streams[tear.source] for tear in step.tear_streams])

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

    def _converge(self, step: Step, tried: Sequence[Stream]) -> dict[str, Run]:
        ends, recycle, returned, close = [tear.source for tear in step.tear_streams], Recycle(), tried, 0
        for _ in range(MAX_ITERATIONS):
            try:
                self._pass(step.order, dict(zip(ends, tried, strict=True)))
            except _Fault:
                if tried is returned:
                    raise
                recycle.forget()  # the leap went too far: take the plain step instead
                tried = returned
                continue
            returned = [self.streams[end] for end in ends]
            recycle.observe(tried, returned)
            self.result.iterations += 1
            self.result.residuals.append(recycle.residual)
            if self.progress:
                self.progress(self.result.iterations, recycle.residual)
            # Rounding inside a block can keep a trace from closing fully. The plant's balances have the last word.
            close += recycle.residual < 1000 * TOLERANCE
            if recycle.residual < TOLERANCE or (close > 12 and recycle.residual < 1000 * TOLERANCE):
                return self._pass(step.order, dict(zip(ends, returned, strict=True)), final=True)
            try:
                tried = recycle.propose(returned)
            except ZirconiaError:
                recycle.forget()
                tried = returned
        tear = step.tear_streams[recycle.worst]
        raise _Fault(
            Message(
                tear.target.block,
                f"the loop through {', '.join(step.first_order[:8])}{' and more' * (len(step.order) > 8)} did not "
                f"converge: the stream {tear.name!r} still changes by {recycle.residual:.2g} a pass. Check that "
                "all that enters the loop can leave it, and that a blower or pump makes up its pressure drops.",
            )
        )

    def _keep(self, runs: dict[str, Run]) -> None:
        result = self.result
        for name, run in runs.items():
            block, (declaration, case, outcome) = self.plant.blocks[name], run
            for unused in sorted(block.parameters.keys() - case.values.keys()):
                if block.type != "fluid_point":
                    case.warn(f"the {spoken(unused)} is given, but these settings do not use it.", unused)
            result.runs[name] = run
            result.blocks[name] = {key: None if x is None else float(x) for key, x in outcome.results.items()}
            result.warnings += [Message(name, *warning) for warning in dict.fromkeys(case.warnings)]
            result.status[name] = "warned" if case.warnings else "solved"
            for port in declaration.outlets:
                end, stream = End(name, port.name), outcome.outlets.get(port.name)
                if stream is None or (port.optional and stream.is_empty and end not in self.names):
                    continue
                label = self.names.get(end) or str(end)
                while end not in self.names and label in self.plant.streams:
                    label += "'"
                result.streams[label] = stream
                if not case.inlets:
                    result.feeds.append(label)
                if end not in self.names:
                    result.products.append(label)
