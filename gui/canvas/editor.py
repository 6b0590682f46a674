"""The canvas's commands: each works on the selection, and is one step of undo."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from ...bank.errors import ZirconiaError, located
from ...bank.files import check_data
from ...engine.flowsheet import Flowsheet, from_text
from ...engine.parts import Block, Note, Point
from ...engine.project import FORMAT, project_text
from ...units.registry import block_type
from ..document import Document
from . import arrange, edits
from .diagram import Key
from .excerpt import excerpt, paste
from .geometry import GRID, Box, footprint, footprints, minus, plus, position_of, snapped
from .layout import lay_out, with_positions
from .scene import DiagramScene

_INSERT_REACH = 12


class Editor(QObject):
    refused = Signal(str)

    def __init__(self, document: Document, scene: DiagramScene, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.scene = document, scene
        self.snap = True

    @property
    def plant(self) -> Flowsheet:
        """As it is drawn, with a position for every block."""
        return self.scene.diagram.plant

    @contextmanager
    def edit(self, text: str) -> Iterator[Flowsheet]:
        """Like `Document.edit`, but a refusal is only reported, and an automatic layout is kept from now on."""
        before = self.plant
        draft = before.copy()
        try:
            yield draft
            edits.settle_fluid_points(before, draft, self.document.current_result)
        except ZirconiaError as error:
            self.refused.emit(f"{text}: {error}")
            return
        if draft != before:
            with self.document.edit(text) as plant:
                vars(plant).update(vars(draft))

    def snapped(self, point: Point, step: float = GRID) -> Point:
        return snapped(point, step if self.snap else 1)

    def stream_under(self, point: Point) -> Key | None:
        return self.scene.stream_at(point, _INSERT_REACH)

    def _what(self) -> str:
        """The selection, for the Undo menu."""
        named = [key.name if key.kind != "note" else "a note" for key in self.scene.chosen]
        return named[0] if len(named) == 1 else f"{len(named)} items"

    def _choose(self, blocks: Iterable[str], notes: Iterable[int] = ()) -> None:
        self.scene.choose([*(Key("block", name) for name in blocks), *(Key("note", str(i)) for i in notes)])

    def _clear_of_all(self, boxes: list[Box], step: Point) -> Point:
        """The first multiple of `step` that takes these boxes off every block."""
        taken = [place.box.grown(GRID) for place in self.scene.diagram.places.values()]
        by: Point = (0, 0)
        while any(box.moved(by).meets(other) for box in boxes for other in taken):
            by = plus(by, step)
        return by

    def add_block(self, type: str, point: Point, insert: bool = True) -> None:
        """At `point`, and into the stream that is there. If not to `insert`, it goes in a clear place near by."""
        stream = self.stream_under(point) if insert and edits.can_insert(type) else None
        position = point if stream else self.snapped(point)
        if not insert:
            room = footprint(Block("", type, position=position)).box.grown(2 * GRID)
            position = plus(position, self._clear_of_all([room], (2 * GRID, 0)))
        names = []
        with self.edit(f"Add {block_type(type).label}") as plant:
            names.append(edits.add_block(plant, type, position))
            if stream:
                edits.insert_block(plant, names[0], stream.name, self.scene.diagram.paths[stream.name])
        self._choose(names)

    def write_note(self, number: int | None, text: str, position: Point) -> None:
        """With no `number` it is a new note. A note with no text is removed."""
        with self.edit("Add a note" if number is None else "Edit a note") as plant:
            check_data(text)
            notes = [Note(text.rstrip(), position)] if text.strip() else []
            at = len(plant.notes) if number is None else number
            plant.notes[at : at + 1] = notes

    def rename(self, key: Key, name: str) -> bool:
        """Whether the name was accepted."""
        with self.edit(f"Rename {key.name}") as plant:
            (plant.rename_block if key.kind == "block" else plant.rename_stream)(key.name, name)
            return True
        return False

    def delete(self, verb: str = "Delete") -> None:
        scene = self.scene
        with self.edit(f"{verb} {self._what()}") as plant:
            edits.delete(plant, scene.chosen_names("block"), scene.chosen_names("stream"), scene.chosen_notes())

    def select_all(self) -> None:
        self.scene.choose(key for key in self.scene.diagram.figures if key.kind in ("block", "stream", "note"))

    def _excerpt(self) -> Flowsheet:
        scene = self.scene
        return excerpt(self.plant, scene.chosen_names("block"), scene.chosen_notes(), self.document.current_result)

    def copy(self) -> None:
        """As text: a QMimeData made in Python and left on the clipboard crashes Qt as the program ends."""
        QGuiApplication.clipboard().setText(project_text(self._excerpt()))

    def cut(self) -> None:
        self.copy()
        self.delete("Cut")

    def _paste(self, plant: Flowsheet, part: Flowsheet, at: Point | None) -> tuple[list[str], list[int]]:
        """Centred on `at`, or else in the first clear place below where it came from."""
        part = with_positions(part)
        points = [*map(position_of, part.blocks.values()), *(note.position for note in part.notes)]
        by: Point = (0, 0) if part.blocks else (GRID, GRID)
        if at and points:
            by = self.snapped(minus(at, Box.around(points).centre))
        boxes = [place.box.moved(by).grown(GRID) for place in footprints(part).values()]
        whole = [Box.around(corner for box in boxes for corner in box.corners)] if boxes else []
        return paste(plant, part, plus(by, self._clear_of_all(whole, (0, 2 * GRID))))

    def paste(self, at: Point | None = None) -> None:
        text = QGuiApplication.clipboard().text().lstrip("\ufeff")
        new: tuple[list[str], list[int]] = ([], [])
        with self.edit("Paste") as plant:
            if FORMAT not in text.lower():
                raise ZirconiaError("the clipboard holds no blocks. Select some and copy them first.")
            with located("the clipboard"):
                part = from_text(text)
            new = self._paste(plant, part, at)
        if any(new):
            self._choose(*new)

    def duplicate(self) -> None:
        new: tuple[list[str], list[int]] = ([], [])
        with self.edit(f"Duplicate {self._what()}") as plant:
            new = self._paste(plant, self._excerpt(), None)
        self._choose(*new)

    def move(self, by: Point) -> None:
        with self.edit(f"Move {self._what()}") as plant:
            arrange.move(plant, self.scene.chosen_names("block"), self.scene.chosen_notes(), by)

    def turn(self, rotation: int, mirrored: bool = False) -> None:
        with self.edit(f"{'Flip' if mirrored else 'Rotate'} {self._what()}") as plant:
            arrange.turn(plant, self.scene.chosen_names("block"), rotation, mirrored)

    def align(self, edge: str) -> None:
        with self.edit("Align") as plant:
            arrange.align(plant, self.scene.chosen_names("block"), edge)

    def distribute(self, axis: int) -> None:
        with self.edit("Space evenly") as plant:
            arrange.distribute(plant, self.scene.chosen_names("block"), axis)

    def straighten(self) -> None:
        with self.edit("Route automatically") as plant:
            arrange.straighten(plant, self.scene.chosen_names("stream"))

    def lay_out(self) -> None:
        """Notes go below the new layout, as their old places may now be covered."""
        with self.edit("Lay out") as plant:
            lay_out(plant, set(plant.blocks))
            if plant.blocks and plant.notes:
                bottom = max(place.box.bottom for place in footprints(plant).values())
                corner = Box.around(note.position for note in plant.notes).corners[0]
                by = minus(snapped((-GRID, bottom + 4 * GRID)), corner)
                plant.notes = [replace(note, position=plus(note.position, by)) for note in plant.notes]
