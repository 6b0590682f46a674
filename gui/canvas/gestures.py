"""What a drag does. Each gesture only sketches until the button is released, and then makes one edit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING

from ...engine.flowsheet import Flowsheet
from ...engine.parts import End, Point
from ..theme import colours
from . import arrange, edits
from .diagram import Key
from .figures import Figure, StreamFigure, TextFigure
from .geometry import GRID, Box, Pin, distance, minus, nearest_on, plus, position_of
from .items import band_item
from .routing import BEND_GRID, Router, with_leg_moved
from .symbols import rectangle

if TYPE_CHECKING:
    from .editor import Editor

_PULL = 22  # a dragged stream jumps to a port from this far
_WIRE = Key("stream", "")  # no real stream has this name


class Gesture(ABC):
    def __init__(self, editor: Editor, start: Point) -> None:
        self.editor, self.scene, self.start = editor, editor.scene, start
        self.plant = editor.plant

    @abstractmethod
    def move(self, point: Point) -> None: ...

    @abstractmethod
    def finish(self) -> None:
        """Make the edit that the last `move` showed."""

    def clear(self) -> None:
        """Take the sketch away."""
        self.scene.show_sketch({})
        self.scene.show_ports({})
        self.scene.highlight(self.scene.chosen)


class Band(Gesture):
    """Selects the blocks and notes that it touches, and the streams that it surrounds."""

    def __init__(self, editor: Editor, start: Point) -> None:
        super().__init__(editor, start)
        self._item, self._caught = band_item(), self.scene.chosen
        self.scene.addItem(self._item)

    def move(self, point: Point) -> None:
        box, diagram = Box.around((self.start, point)), self.scene.diagram
        self._item.setRect(rectangle(box))
        self._caught = self.scene.chosen.union(
            (Key("block", name) for name, place in diagram.places.items() if box.meets(place.box)),
            (Key("stream", name) for name, path in diagram.paths.items() if all(map(box.holds, path))),
            (key for key, figure in diagram.figures.items() if key.kind == "note" and box.meets(figure.box)),
        )
        self.scene.highlight(self._caught)

    def clear(self) -> None:
        self.scene.removeItem(self._item)
        super().clear()

    def finish(self) -> None:
        self.scene.choose(self._caught)


class Move(Gesture):
    """Moves the selection. A lone block with no streams goes into the stream that it is dropped on."""

    def __init__(self, editor: Editor, start: Point, held: Key) -> None:
        super().__init__(editor, start)
        self._blocks, self._notes = self.scene.chosen_names("block"), self.scene.chosen_notes()
        block = self.plant.blocks[held.name] if held.kind == "block" else None
        self._anchor = position_of(block) if block else self.plant.notes[int(held.name)].position
        alone = len(self.scene.chosen) == 1
        self._free = bool(block and alone and not self.scene.diagram.used[held.name] and edits.can_insert(block.type))
        self._stretched = [
            stream.name
            for stream in self.plant.streams.values()
            if (stream.source.block in self._blocks) != (stream.target.block in self._blocks)
        ]
        self._diagram = self.scene.diagram
        self._carried = self._diagram.carried(self._blocks, self._notes)
        self._by: Point = (0, 0)
        self._stream: Key | None = None

    def move(self, point: Point) -> None:
        to = self.editor.snapped(plus(self._anchor, minus(point, self.start)))
        self._by, draft = minus(to, self._anchor), self.plant.copy()
        arrange.move(draft, self._blocks, self._notes, self._by)
        if self._diagram is not self.scene.diagram:  # a result that comes in during the drag replaces it
            self._diagram = self.scene.diagram
            self._carried = self._diagram.carried(self._blocks, self._notes)
        self.scene.show_sketch(self._diagram.sketch(draft, self._stretched), self._carried, self._by)
        if self._free:
            self._stream = self.editor.stream_under(to)
            self.scene.highlight([*self.scene.chosen, *filter(None, [self._stream])])

    def finish(self) -> None:
        if self._stream:
            with self.editor.edit(f"Insert {self._blocks[0]}") as plant:
                arrange.move(plant, self._blocks, (), self._by)
                edits.insert_block(
                    plant, self._blocks[0], self._stream.name, self.scene.diagram.paths[self._stream.name]
                )
        else:
            self.editor.move(self._by)


class Bend(Gesture):
    """Slides a leg of a stream sideways, or a corner in both directions. It will not go through a block."""

    def __init__(self, editor: Editor, start: Point, name: str, reach: float) -> None:
        super().__init__(editor, start)
        self._stream, self._path = self.plant.streams[name], self.scene.diagram.paths[name]
        corners = [i for i in range(1, len(self._path) - 1) if distance(self._path[i], start) <= 2 * reach]
        self._legs = (corners[0] - 1, corners[0]) if corners else (nearest_on(self._path, start)[0],)
        self._router = Router(self.scene.diagram.places)
        self._bent = self._stream

    def move(self, point: Point) -> None:
        path = with_leg_moved(self._path, self._legs, self.editor.snapped(point, BEND_GRID))
        bent = self._stream if path == self._path else replace(self._stream, bends=path[1:-1])
        if not bent.bends or bent is self._stream or self._router.bent(bent):
            self._bent = bent
        draft = self.plant.copy()
        draft.streams[bent.name] = self._bent
        self.scene.show_sketch(self.scene.diagram.sketch(draft, [] if self._bent is self._stream else [bent.name]))

    def finish(self) -> None:
        with self.editor.edit(f"Bend {self._bent.name}") as plant:
            plant.streams[self._bent.name] = self._bent


class Wire(Gesture):
    """Draws a new stream from a free port, or carries off the end of the stream that is on the port."""

    def __init__(self, editor: Editor, start: Point, end: End) -> None:
        super().__init__(editor, start)
        places, used = self.scene.diagram.places, self.scene.diagram.used
        self._old = next((s for s in self.plant.streams.values() if end in (s.source, s.target)), None)
        self._fixed = end if not self._old else self._old.source if end == self._old.target else self._old.target
        self._pin = places[self._fixed.block].pin(self._fixed.port)
        self._open = {
            End(name, pin.port): pin
            for name, place in places.items()
            for pin in place.pins
            if pin.inlet != self._pin.inlet
            and (pin.port not in used[name] or (name, pin.port) == end)
            and edits.can_join(self.plant, *self._in_order(End(name, pin.port)))
        }
        self._lit: dict[str, list[Pin]] = {}
        for (name, _), pin in self._open.items():
            self._lit.setdefault(name, []).append(pin)
        self._router = Router(places)
        self._aimed: End | None = None
        self._loose: Point | None = None  # where a new fluid point would go

    def _in_order(self, other: End) -> tuple[End, End]:
        return (other, self._fixed) if self._pin.inlet else (self._fixed, other)

    def _aim(self, point: Point) -> End | None:
        """The open port that is near, or else the nearest on the block under the pointer."""
        places = self.scene.diagram.places
        gaps = [
            (gap, end)
            for end, pin in self._open.items()
            if (gap := distance(pin.point, point)) <= _PULL or places[end.block].box.holds(point)
            if end.block != self._fixed.block or gap <= _PULL / 2
        ]
        return min(gaps)[1] if gaps else None

    def move(self, point: Point) -> None:
        self._aimed = self._aim(point)
        crowded = any(place.box.grown(1.5 * GRID).holds(point) for place in self.scene.diagram.places.values())
        self._loose = None if self._aimed or crowded else self.editor.snapped(point)
        if self._aimed:
            tip = self._open[self._aimed]
        else:
            back = -1 if point[0] > self._pin.point[0] else 1
            tip = Pin("", not self._pin.inlet, False, self._loose or point, (back, 0))
        ends = (tip, self._pin) if self._pin.inlet else (self._pin, tip)
        path = self._router.between(*ends) if self._aimed or self._loose else _elbow(*ends)
        name = self._old.name if self._old else _WIRE.name
        sketch: dict[Key, Figure] = {Key("stream", name): StreamFigure(path, (), colours().accent, not self._aimed)}
        if self._old:
            sketch[Key("stream label", name)] = TextFigure((), Box(*point, *point))
        self.scene.show_sketch(sketch)
        self.scene.show_ports(self._lit, lit=True, aimed=self._aimed)

    def _join(self, plant: Flowsheet, other: End) -> None:
        ends = self._in_order(other)
        if not self._old:
            plant.connect(*map(str, ends))
        elif ends != (self._old.source, self._old.target):
            plant.disconnect(self._old.name)
            plant.connect(str(ends[0]), str(ends[1]), self._old.name)

    def finish(self) -> None:
        if self._aimed:
            with self.editor.edit(f"Reconnect {self._old.name}" if self._old else "Connect") as plant:
                self._join(plant, self._aimed)
        elif self._loose:
            with self.editor.edit("Add a feed" if self._pin.inlet else "Add a product") as plant:
                new = edits.add_end_point(plant, self._fixed, self._pin, self._loose)
                self._join(plant, new)
            self.scene.choose([Key("block", new.block)])
        else:
            wanted = "outlet" if self._pin.inlet else "inlet"
            self.editor.refused.emit(f"Drop the stream on a free {wanted}, or on empty canvas for a new fluid point.")


def _elbow(source: Pin, target: Pin) -> tuple[Point, ...]:
    a, b = source.point, target.point
    return (a, b) if a[0] == b[0] or a[1] == b[1] else (a, (b[0], a[1]), b)
