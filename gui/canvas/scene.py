"""The scene: one item for each figure of the diagram, kept in step by comparing figures."""

from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGraphicsScene

from ...engine.flowsheet import Flowsheet
from ...engine.parts import End, Point
from .diagram import Diagram, Key, Readings
from .figures import Figure, StreamFigure
from .geometry import Box, Pin, distance, nearest_on
from .items import FigureItem, PortsItem
from .symbols import rectangle

_PIN_REACH = 9


class Hit(NamedTuple):
    """What is under the pointer. With a `pin`, `key` is its block."""

    key: Key
    pin: Pin | None = None

    @property
    def end(self) -> End | None:
        return End(self.key.name, self.pin.port) if self.pin else None


class DiagramScene(QGraphicsScene):
    chosen_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.setItemIndexMethod(self.ItemIndexMethod.NoIndex)  # an index costs more to keep up than it saves
        self.diagram = Diagram(Flowsheet(), Readings())
        self.figure_items: dict[Key, FigureItem] = {}
        self.port_items: dict[str, PortsItem] = {}
        self.chosen: frozenset[Key] = frozenset()  # blocks, streams and notes
        self._carried: Set[Key] = frozenset()

    def show_diagram(self, diagram: Diagram) -> None:
        old, self.diagram = self.diagram.figures.keys(), diagram
        self.show_ports({})
        self.show_sketch({})
        gone, new = old - diagram.figures.keys(), diagram.figures.keys() - old
        chosen = set(self.chosen)
        for kind in ("block", "stream"):  # what was renamed stays selected
            before, after = ([key for key in keys if key.kind == kind] for keys in (gone, new))
            if len(before) == len(after) == 1 and before[0] in chosen:
                chosen.add(after[0])
        if any(key.kind == "note" for key in gone | new):  # their numbers may have shifted
            chosen = {key for key in chosen if key.kind != "note"}
        self.choose(chosen)

    def show_sketch(self, changes: Mapping[Key, Figure], carried: Set[Key] = frozenset(), by: Point = (0, 0)) -> None:
        """Show the diagram with these figures in place of its own or added to them, and the `carried` ones moved."""
        figures = {**self.diagram.figures, **changes}
        for key in self.figure_items.keys() - figures.keys():
            self.removeItem(self.figure_items.pop(key))
        for key, figure in figures.items():
            if (item := self.figure_items.get(key)) is None:
                item = self.figure_items[key] = FigureItem(key, figure)
                self.addItem(item)
            elif item.figure is not figure:
                item.set_figure(figure)
        for key in self._carried | carried:
            if item := self.figure_items.get(key):
                item.carry(by if key in carried else None)
        self._carried = carried

    def choose(self, keys: Iterable[Key]) -> None:
        before, self.chosen = self.chosen, frozenset(key for key in keys if key in self.diagram.figures)
        self.highlight(self.chosen)
        if self.chosen != before:
            self.chosen_changed.emit()

    def highlight(self, keys: Iterable[Key]) -> None:
        """Draw just these as selected, without selecting them."""
        marked = set(keys)
        for key, item in self.figure_items.items():
            item.set_chosen(key in marked)

    def chosen_names(self, kind: str) -> list[str]:
        return sorted(key.name for key in self.chosen if key.kind == kind)

    def chosen_notes(self) -> list[int]:
        return sorted(map(int, self.chosen_names("note")))

    def show_ports(self, pins: Mapping[str, Iterable[Pin]], lit: bool = False, aimed: End | None = None) -> None:
        wanted = {
            name: (tuple(own), lit, aimed.port if aimed and aimed.block == name else "") for name, own in pins.items()
        }
        for name, item in list(self.port_items.items()):
            if wanted.get(name) != (item.pins, item.lit, item.aimed):
                self.removeItem(self.port_items.pop(name))
        for name, arguments in wanted.items():
            if name not in self.port_items and arguments[0]:
                self.port_items[name] = PortsItem(*arguments)
                self.addItem(self.port_items[name])

    def repaint_items(self) -> None:
        for item in self.figure_items.values():
            item.update()
        self.update()

    def _near(self, point: Point, reach: float) -> list[Key]:
        """From the top of the picture down."""
        items = self.items(rectangle(Box(*point, *point).grown(reach)))
        return [item.key for item in items if isinstance(item, FigureItem) and item.key in self.diagram.figures]

    def stream_at(self, point: Point, reach: float, kind: str = "stream") -> Key | None:
        gaps = [
            (distance(point, nearest_on(figure.path, point)[1]), key)
            for key in self._near(point, reach)
            if key.kind == kind and isinstance(figure := self.diagram.figures[key], StreamFigure)
        ]
        return min(gaps)[1] if gaps and min(gaps)[0] <= reach else None

    def hit(self, point: Point, reach: float) -> Hit | None:
        """`reach` is how far from a line still counts as on it."""
        near, places = self._near(point, reach), self.diagram.places
        blocks = [key for key in near if key.kind == "block"]
        pins = [(distance(pin.point, point), key, pin) for key in blocks for pin in places[key.name].pins]
        if pins and min(pins)[0] <= _PIN_REACH:
            return Hit(*min(pins)[1:])
        for key in blocks:
            if places[key.name].box.grown(4).holds(point):
                return Hit(key)
        if stream := self.stream_at(point, reach):
            return Hit(stream)
        if product := self.stream_at(point, reach, "product"):  # the arrow is a handle on its port
            block, _, port = product.name.rpartition(".")
            return Hit(Key("block", block), places[block].pin(port))
        for key in near:
            if key.kind in ("note", "block label", "stream label") and self.diagram.figures[key].box.holds(point):
                return Hit(key)
        return None
