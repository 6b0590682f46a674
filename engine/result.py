"""What a solve gives."""

from __future__ import annotations

import math
from collections.abc import Iterator, MutableMapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ..bank.display import Plot
from ..bank.errors import ZirconiaError, known_word, located
from ..bank.stream import Stream
from ..units.case import Case, Outcome
from ..units.declaration import BlockType
from .paths import STREAM_AMOUNTS, STREAM_PROPERTIES, split_path

# `waiting` is a block that was not run, because of a fault before it or in its loop.
Status = Literal["solved", "warned", "incomplete", "failed", "waiting"]


class Message(NamedTuple):
    """`block` is None for the plant as a whole. `parameter` is the field that may mend it."""

    block: str | None
    message: str
    parameter: str | None = None

    def __str__(self) -> str:
        return f"{self.block}: {self.message}" if self.block else self.message


class BlockResults(MutableMapping[str, float | None]):
    """A block's results by name. Those that no balance needs are worked out when one is first asked for."""

    def __init__(self, outcome: Outcome) -> None:
        self._known = {name: None if x is None else float(x) for name, x in outcome.results.items()}
        self._more = outcome.more_results

    def _all(self) -> dict[str, float | None]:
        if more := self._more:
            extra = {name: float(x) if x is not None and math.isfinite(x) else None for name, x in more().items()}
            self._known, self._more = self._known | extra, None
        return self._known

    def __getitem__(self, name: str) -> float | None:
        return self._known[name] if name in self._known else self._all()[name]

    def __setitem__(self, name: str, value: float | None) -> None:
        self._all()[name] = value

    def __delitem__(self, name: str) -> None:
        del self._all()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def __repr__(self) -> str:
        return repr(self._all())


class Run(NamedTuple):
    """A solved block: what it was given and what it gave."""

    declaration: BlockType
    case: Case
    outcome: Outcome


@dataclass(repr=False)
class Result:
    """`streams` and `blocks` hold only what was solved. An unconnected outlet is the stream `"Block.port"`."""

    converged: bool = False
    cancelled: bool = False
    iterations: int = 0
    residuals: list[float] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    streams: dict[str, Stream] = field(default_factory=dict)
    blocks: dict[str, MutableMapping[str, float | None]] = field(default_factory=dict)
    summary: dict[str, float | None] = field(default_factory=dict)
    status: dict[str, Status] = field(default_factory=dict)
    feeds: list[str] = field(default_factory=list)  # names in `streams`
    products: list[str] = field(default_factory=list)
    runs: dict[str, Run] = field(default_factory=dict)
    warm_start: dict[Any, Any] = field(default_factory=dict)  # the solvers' own

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI, ready for JSON."""
        return {
            "converged": self.converged,
            "iterations": self.iterations,
            "residuals": list(self.residuals),
            "errors": [{"block": error.block, "message": error.message} for error in self.errors],
            "warnings": [{"block": warning.block, "message": warning.message} for warning in self.warnings],
            "streams": {name: stream.to_dict() for name, stream in self.streams.items()},
            "blocks": {name: dict(results) for name, results in self.blocks.items()},
            "summary": dict(self.summary),
        }

    def get(self, path: str) -> float | None:
        """`Block.result`, `stream.property`, `stream.flows.H2`, `stream.composition.H2` or `summary.key`, in SI."""
        owner, key, part = split_path(path, [*self.status, *self.streams, "summary"])
        with located(owner):
            numbers = dict(self.summary) if owner == "summary" else {}
            if owner in self.runs:
                values = self.runs[owner].case.values
                numbers |= {name: x for name, x in values.items() if type(x) in (int, float)}
                numbers |= self.blocks[owner]
            if owner in self.streams and key.lower() not in numbers:
                return _stream_value(self.streams[owner], key, part)
            if not numbers and owner not in self.runs:
                raise ZirconiaError("it was not solved.")
            return numbers[known_word("result", f"{key}.{part}" if part else key, numbers)]

    def plots(self, block: str) -> Sequence[Plot]:
        """The block's own plots, which may take a moment to work out."""
        return self.runs[block].outcome.plots() if block in self.runs else ()

    def __repr__(self) -> str:
        return f"<Result: {'solved' if self.converged else 'not solved'}, {len(self.warnings)} warnings>"


def _stream_value(stream: Stream, key: str, part: str) -> float:
    key = known_word("stream property", key, STREAM_AMOUNTS if part else STREAM_PROPERTIES)
    if not part:
        return float(getattr(stream, key))
    return float(getattr(stream, key)[stream.thermo.index[known_word("compound", part, stream.thermo.ids)]])
