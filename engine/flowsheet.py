"""A plant: its blocks and streams, and the edits that keep them consistent."""

import copy
import numbers
import os
import unicodedata
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..bank.catalogue import Catalogue
from ..bank.errors import ZirconiaError, known_word, located, shown
from ..bank.files import FilePath, check_data, read_text, write_atomically
from ..units.points import read_points
from ..units.registry import block_type
from .graph import connected_ports
from .parts import Block, Connection, End, Note, Point
from .paths import renamed_paths, split_path
from .project import project_text, read_project
from .result import Result
from .solver import Progress
from .specs import solve_with_specs

MAX_BLOCKS = 5000
MAX_NAME = 100


@dataclass
class Flowsheet:
    """A plant, finished or not. An edit that is refused raises `ZirconiaError` and changes nothing."""

    title: str = ""
    property_model: str = "lee-kesler"
    blocks: dict[str, Block] = field(default_factory=dict, init=False, repr=False)
    streams: dict[str, Connection] = field(default_factory=dict, init=False, repr=False)
    notes: list[Note] = field(default_factory=list, init=False, repr=False)
    # These five are kept as the project file has them.
    specs: list[dict[str, Any]] = field(default_factory=list, init=False, repr=False)
    studies: list[dict[str, Any]] = field(default_factory=list, init=False, repr=False)
    compounds: list[dict[str, Any]] = field(default_factory=list, init=False, repr=False)
    mixtures: list[dict[str, Any]] = field(default_factory=list, init=False, repr=False)
    binary_parameters: list[dict[str, Any]] = field(default_factory=list, init=False, repr=False)

    def add(
        self, name: str, type: str, parameters: Mapping[str, Any] | None = None, position: Point | None = None
    ) -> None:
        """Add a block."""
        name = _new_name(name, self.blocks, "block")
        if len(self.blocks) >= MAX_BLOCKS:
            raise ZirconiaError(f"a plant can have at most {MAX_BLOCKS} blocks.")
        with located(name):
            block = Block(name, block_type(type).type, position=position)
        self.blocks[name] = self._with_parameters(block, parameters or {})

    def connect(self, source: str, target: str, name: str | None = None) -> str:
        """Join an outlet to an inlet, each as `"Block.port"`. Returns the stream's name."""
        name = (
            free_name("stream", self.streams, numbered=True)
            if name is None
            else _new_name(name, self.streams, "stream")
        )
        with located(f"stream {name!r}"):
            new = Connection(name, self._end(source, inlet=False), self._end(target, inlet=True))
            for old in self.streams.values():
                if old.source == new.source or old.target == new.target:
                    end = new.source if old.source == new.source else new.target
                    raise ZirconiaError(f"{end} is already used by the stream {old.name!r}.")
        self.streams[name] = new
        return name

    def disconnect(self, name: str) -> None:
        """Remove a stream."""
        del self.streams[known_word("stream", name, self.streams)]

    def remove(self, name: str) -> None:
        """Remove a block and its streams."""
        name = self._block(name).name
        del self.blocks[name]
        self.streams = {s.name: s for s in self.streams.values() if name not in (s.source.block, s.target.block)}

    def rename_block(self, old: str, new: str) -> None:
        block = self._block(old)
        old, new = block.name, _new_name(new, self.blocks.keys() - {block.name}, "block")
        self._rename_in_paths(old, new, stream=False)
        del self.blocks[old]
        self.blocks[new] = replace(block, name=new)
        for stream in list(self.streams.values()):
            source, target = (End(new, end.port) if end.block == old else end for end in (stream.source, stream.target))
            self.streams[stream.name] = replace(stream, source=source, target=target)

    def rename_stream(self, old: str, new: str) -> None:
        old = known_word("stream", old, self.streams)
        new = _new_name(new, self.streams.keys() - {old}, "stream")
        self._rename_in_paths(old, new, stream=True)
        self.streams[new] = replace(self.streams.pop(old), name=new)

    def get(self, path: str) -> Any:
        """A parameter as it was typed, or None if it is not given."""
        name, key, part = split_path(path, self.blocks)
        with located(name):
            value = self.blocks[name].parameters.get(self.blocks[name].declaration.parameter(key).name)
        return self._amounts(name).get(self._catalogue().compound(part).id, 0) if part else copy.deepcopy(value)

    def set(self, path: str, value: Any) -> None:
        """Set `"Block.parameter"` or `"Block.composition.CH4"`. It replaces an alternative; None removes it."""
        name, key, part = split_path(path, self.blocks)
        block = self.blocks[name]
        with located(name):
            parameter = block.declaration.parameter(key)
            if part and parameter.kind != "composition":
                raise ZirconiaError(f"{parameter.name} has no part {shown(part)}.")
            if part:
                value = self._amounts(name) | {self._catalogue().compound(part).id: value or 0}
            if parameter.kind == "points" and _names_a_file(value, parameter.choices):
                value = read_points(value, parameter.columns)  # the project keeps the points, not the path
        checked = self._with_parameters(block, {**block.parameters, parameter.name: value}).parameters
        ports = connected_ports(self)[name]
        given = block.declaration.changed(block.parameters, parameter.name, checked.get(parameter.name), ports)
        self.blocks[name] = replace(block, parameters=given)

    def copy(self) -> "Flowsheet":
        twin = copy.copy(self)
        for name, value in vars(self).items():
            setattr(twin, name, copy.deepcopy(value) if isinstance(value, list) else copy.copy(value))
        return twin

    def solve(
        self,
        *,
        start: Result | None = None,
        cancelled: Callable[[], bool] | None = None,
        progress: Progress | None = None,
    ) -> Result:
        """Never raises: see the result's `converged` and `errors`.

        `start` is an earlier result of this or a similar plant to begin from. `cancelled` is asked between
        blocks, and `progress` is told each recycle iteration's number and residual.
        """
        return solve_with_specs(self, start, cancelled, progress)

    def save(self, path: FilePath) -> None:
        """Write the project file. If that fails, the old file stays whole."""
        write_atomically(path, project_text(self))

    def _catalogue(self) -> Catalogue:
        return Catalogue(self.compounds, self.mixtures)

    def _amounts(self, name: str) -> dict[str, Any]:
        given, catalogue = self.blocks[name].parameters.get("composition", {}), self._catalogue()
        if isinstance(given, str):
            mass = str(self.blocks[name].parameters.get("basis")).lower() == "mass"
            return {c.id: x * (c.molar_mass if mass else 1) for c, x in catalogue.composition(given).items()}
        return {catalogue.compound(word).id: amount for word, amount in given.items()}

    def _block(self, name: str) -> Block:
        return self.blocks.get(name) or self.blocks[known_word("block", name, self.blocks)]

    def _end(self, text: object, inlet: bool) -> End:
        if not isinstance(text, str) or "." not in text:
            raise ZirconiaError(f'expected "Block.port", not {shown(text)}.')
        name, _, port = text.rpartition(".")
        block = self._block(name.strip())
        with located(block.name):
            return End(block.name, block.declaration.port(port.strip(), inlet)[0])

    def _with_parameters(self, block: Block, parameters: Mapping[str, Any]) -> Block:
        with located(block.name):
            given = {block.declaration.parameter(key).name: _plain(value) for key, value in parameters.items()}
            if len(given) < len(parameters):
                raise ZirconiaError("a parameter is given twice, in different letter case.")
            given = {key: value for key, value in given.items() if value is not None}
            check_data(given)
            block.declaration.read(given, self._catalogue())
        return replace(block, parameters=given)

    def _rename_in_paths(self, old: str, new: str, stream: bool) -> None:
        self.specs, self.studies = (renamed_paths(part, self, old, new, stream) for part in (self.specs, self.studies))


def load(path: FilePath) -> Flowsheet:
    """Read a project file. Raises a `ZirconiaError` that names the place and the cause."""
    with located(str(path)):
        return from_text(read_text(path))


def from_text(text: str) -> Flowsheet:
    plant = Flowsheet()
    read_project(text, plant)
    return plant


def free_name(stem: str, taken: Mapping[str, object], numbered: bool = False) -> str:
    """`stem`, or `stem 2` and so on."""
    number = 1
    while (name := f"{stem} {number}" if numbered or number > 1 else stem) in taken:
        number += 1
    return name


def _new_name(name: object, taken: Container[str], kind: str) -> str:
    if not isinstance(name, str) or not name.strip():
        raise ZirconiaError(f"a {kind} needs a name, not {shown(name)}.")
    name = name.strip()
    if len(name) > MAX_NAME or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ZirconiaError(f"the {kind} name {shown(name)} is not one line of at most {MAX_NAME} characters.")
    if name in taken:
        raise ZirconiaError(f"two {kind}s are named {name!r}.")
    return name


def _names_a_file(value: object, choices: Container[str]) -> bool:
    return isinstance(value, os.PathLike) or (isinstance(value, str) and value.strip().lower() not in choices)


def _plain(value: Any) -> Any:
    """A copy with NumPy's numbers as Python's, and tuples as lists."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value
