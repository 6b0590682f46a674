"""The immutable records that a flowsheet is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..units.declaration import BlockType
from ..units.registry import block_types

Point = tuple[float, float]


@dataclass(frozen=True)
class Block:
    """`parameters` are as typed. `position` is the centre on the canvas; `rotation` is in degrees, clockwise."""

    name: str
    type: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    position: Point | None = None
    rotation: int = 0
    flipped: bool = False

    @property
    def declaration(self) -> BlockType:
        return block_types()[self.type]


class End(NamedTuple):
    block: str
    port: str

    def __str__(self) -> str:
        return f"{self.block}.{self.port}"


@dataclass(frozen=True)
class Connection:
    """A stream as drawn. With no `bends`, the editor routes it."""

    name: str
    source: End
    target: End
    bends: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Note:
    text: str
    position: Point
