"""Turns a plant and its result into figures. The screen and the exported files are both drawn from these."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from ...bank.stream import Stream
from ...engine.flowsheet import Flowsheet
from ...engine.parts import Block, End, Note
from ...engine.result import Result
from .figures import BlockFigure, Figure, Legend, StreamFigure, TextFigure, temperature_colour
from .geometry import Box, Footprint, Path, footprint, footprints, plus, position_of, used_ports
from .labels import DiagramOptions, Placer, block_values, lines_of, stream_values, temperature_text
from .layout import lay_out
from .lettering import Line, wrapped
from .routing import Router, crossings, route_all

# From the bottom of the picture to the top. A product is the arrow at an outlet that has no stream.
Kind = Literal["stream", "product", "block", "stream label", "product label", "block label", "note"]
_PRODUCT_LENGTH = 32
_NOTE_WIDTH = 420


class Key(NamedTuple):
    """A product's `name` is `Block.port`, and a note's is its number."""

    kind: Kind
    name: str

    @property
    def owner(self) -> "Key":
        """The block, stream or product that a label belongs to."""
        owners: dict[Kind, Kind] = {"stream label": "stream", "product label": "product", "block label": "block"}
        return Key(owners.get(self.kind, self.kind), self.name)


@dataclass(frozen=True)
class Readings:
    """A result, and how to show it. No number of a `stale` one is shown."""

    result: Result | None = None
    stale: bool = False
    options: DiagramOptions = field(default_factory=DiagramOptions)
    unit_set: str = "engineering"

    @property
    def current(self) -> Result | None:
        return None if self.stale else self.result

    def same_as(self, other: "Readings") -> bool:
        """Results hold arrays, so they are told apart by identity."""
        return self.result is other.result and replace(self, result=None) == replace(other, result=None)

    def stream(self, name: str) -> Stream | None:
        return self.current.streams.get(name) if self.current else None

    def status(self, block: Block, used: frozenset[str]) -> str:
        if self.current:
            return self.current.status.get(block.name, "waiting")
        if any(pin.inlet and not pin.optional and pin.port not in used for pin in footprint(block, used).pins):
            return "incomplete"
        return "stale" if self.result else ""


def note_figure(note: Note) -> TextFigure:
    lines = wrapped(note.text, "note", _NOTE_WIDTH)
    size = max([12, *(line.width for line in lines)]), max(16, sum(line.height for line in lines))
    return TextFigure(lines, Box(*note.position, *plus(note.position, size)))


def _block_figure(block: Block, used: frozenset[str], status: str) -> BlockFigure:
    return BlockFigure(
        block.type, position_of(block), block.rotation, block.flipped, used, footprint(block, used), status
    )


def _products(name: str, place: Footprint, used: frozenset[str], readings: Readings) -> dict[str, Path]:
    """An optional outlet gets its arrow only if something leaves by it."""
    paths: dict[str, Path] = {}
    for pin in place.pins:
        if not pin.inlet and pin.port not in used and place.symbol != "fluid_point":
            stream = readings.result.streams.get(f"{name}.{pin.port}") if readings.result else None
            if not pin.optional or (stream and not stream.is_empty):
                paths[str(End(name, pin.port))] = (pin.point, pin.ahead(_PRODUCT_LENGTH))
    return paths


def _all_products(
    places: Mapping[str, Footprint], used: Mapping[str, frozenset[str]], readings: Readings
) -> dict[str, Path]:
    return {
        product: path
        for name in sorted(places)
        for product, path in _products(name, places[name], used[name], readings).items()
    }


def rehearse_layout(plant: Flowsheet, readings: Readings) -> None:
    """Lay out and route a copy. Both are cached, so after a worker has done this the real edit is quick."""
    draft = plant.copy()
    lay_out(draft, set(draft.blocks))
    places = footprints(draft)
    route_all(draft, places, _all_products(places, used_ports(draft), readings).values())


class Diagram:
    """`plant` has a position for every block. The paths of the diagram `before` serve again if they can."""

    def __init__(self, plant: Flowsheet, readings: Readings, before: "Diagram | None" = None) -> None:
        self.plant, self.readings = plant, readings
        self.used, self.places = used_ports(plant), footprints(plant)
        self.figures: dict[Key, Figure] = {}
        self.legend: Legend | None = None
        products = _all_products(self.places, self.used, readings)
        self._routed: tuple[object, ...] = plant.streams, self.places, products
        reusable = before.paths if before and before._routed == self._routed else None
        self.paths: dict[str, Path] = reusable or route_all(plant, self.places, products.values())
        self._add_streams(products)
        for name, block in sorted(plant.blocks.items()):
            used = self.used[name]
            self.figures[Key("block", name)] = _block_figure(block, used, readings.status(block, used))
        self._add_text(products)

    @property
    def box(self) -> Box:
        return Box.around([corner for figure in self.figures.values() for corner in figure.box.corners] or [(0, 0)])

    def _add_streams(self, products: Mapping[str, Path]) -> None:
        readings, gaps = self.readings, crossings(self.paths)
        paths = {Key("stream", name): path for name, path in self.paths.items()}
        paths |= {Key("product", name): path for name, path in products.items()}
        streams = {key: stream for key in paths if (stream := readings.stream(key.name))}
        heat = {key: stream.temperature for key, stream in streams.items() if not stream.is_empty}
        colours = {}
        if heat and readings.options.temperature_colours:
            low = min(heat.values())
            span = max(max(heat.values()) - low, 1.0)
            colours = {key: temperature_colour((value - low) / span) for key, value in heat.items()}
            a, b, c = (temperature_text(low + x * span, readings.unit_set) for x in (0, 0.5, 1))
            self.legend = Legend((a, b, c))
        for key, path in paths.items():
            empty = key in streams and key not in heat
            self.figures[key] = StreamFigure(path, gaps.get(key.name, ()), colours.get(key, ""), empty)

    def _add_text(self, products: Mapping[str, Path]) -> None:
        result, options, unit_set = self.readings.result, self.readings.options, self.readings.unit_set
        placer = Placer((place.box for place in self.places.values()), [*self.paths.values(), *products.values()])
        notes = {Key("note", str(i)): note_figure(note) for i, note in enumerate(self.plant.notes)}
        for figure in notes.values():
            placer.reserve(figure.box)
        labels: dict[Key, TextFigure] = {}
        for name, block in sorted(self.plant.blocks.items()):
            results = result.blocks.get(name, {}) if result and options.block_results else {}
            lines = lines_of(name, block_values(block, results, unit_set), block=True)
            labels[Key("block label", name)] = placer.by_block(lines, self.places[name].box)
        for name, path in (*self.paths.items(), *products.items()):
            stream, drawn = result.streams.get(name) if result else None, name in self.paths
            values = stream_values(stream, options.stream_labels, unit_set) if stream else []
            if lines := lines_of(name if drawn and "name" in options.stream_labels else "", values, block=False):
                key = Key("stream label" if drawn else "product label", name)
                labels[key] = placer.by_stream(lines, path) if drawn else placer.by_tip(lines, path)
        if self.readings.stale:  # the old numbers only hold the place, so that labels do not jump at each edit
            for key, label in labels.items():
                blank = tuple(Line("…", "stream") if line.style == "value" else line for line in label.lines)
                labels[key] = replace(label, lines=blank)
        self.figures.update(labels)
        self.figures.update(notes)

    def carried(self, blocks: Collection[str], notes: Collection[int]) -> set[Key]:
        """The figures that keep their shape when these blocks and notes move together."""
        moving = set(blocks)
        inside = (s.name for s in self.plant.streams.values() if {s.source.block, s.target.block} <= moving)
        owners = {Key("block", name) for name in moving} | {Key("stream", name) for name in inside}
        owners |= {Key("product", str(End(name, pin.port))) for name in moving for pin in self.places[name].pins}
        owners |= {Key("note", str(number)) for number in notes}
        return {key for key in self.figures if key.owner in owners}

    def sketch(self, draft: Flowsheet, streams: Collection[str]) -> dict[Key, Figure]:
        """These streams as they run in a draft that is being dragged: quicker than a new diagram, and less tidy."""
        figures: dict[Key, Figure] = {}
        if not streams:
            return figures
        router = Router({name: footprint(block, self.used[name]) for name, block in draft.blocks.items()})
        for name in streams:
            old, label = self.figures[Key("stream", name)], self.figures.get(Key("stream label", name))
            path = router.route(draft.streams[name])
            if isinstance(old, StreamFigure):
                figures[Key("stream", name)] = replace(old, path=path, gaps=())
            if isinstance(label, TextFigure):
                figures[Key("stream label", name)] = Placer((), ()).by_stream(label.lines, path)
        return figures
