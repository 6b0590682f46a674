"""What a diagram is made of. A figure is a value that can paint itself, on the screen or into a file."""

from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPainterPath

from ...engine.parts import Point
from ..theme import Colours
from .geometry import Box, Footprint, Path, Pin, distance, heading, plus, turned
from .lettering import Line
from .symbols import LETTERING, blend, circle, draw_symbol, line, pen, polygon, rectangle

# Cold to hot. Each shows on both papers, and red is never set against green.
_RAMP = ("#2a6fdb", "#7d55cf", "#c73e91", "#ea5430", "#eda00c")
_ARROW = 9.0
_HOP = 4.5  # half the gap where a stream passes under another


def temperature_colour(share: float) -> str:
    place = min(max(share, 0.0), 1.0) * (len(_RAMP) - 1)
    below = min(int(place), len(_RAMP) - 2)
    return blend(_RAMP[below], _RAMP[below + 1], place - below)


def _fill(painter: QPainter, path: QPainterPath, colour: str) -> None:
    painter.fillPath(path, QColor(colour))


def draw_status(painter: QPainter, status: str, colours: Colours) -> None:
    """A badge about the origin. Each status has its own shape and sign, as well as a colour."""
    sign = pen(colours.base, 1.6)
    if status == "solved":
        _fill(painter, circle(6), colours.good)
        painter.strokePath(line((-2.8, 0.2), (-0.8, 2.3), (2.9, -2.1)), sign)
    elif status == "warned":
        _fill(painter, polygon((0, -8.5), (8.5, 6.5), (-8.5, 6.5)), colours.warning)
        painter.strokePath(line((0, -3), (0, 1)), sign)
        _fill(painter, circle(1, 0, 4), colours.base)
    elif status == "failed":
        _fill(painter, polygon((-7, -7), (7, -7), (7, 7), (-7, 7)), colours.error)
        painter.strokePath(line((-3, -3), (3, 3)), sign)
        painter.strokePath(line((3, -3), (-3, 3)), sign)
    elif status == "incomplete":
        _fill(painter, polygon((0, -9), (9, 0), (0, 9), (-9, 0)), colours.accent)
        hook = QPainterPath(QPointF(-2.2, -2.2))
        hook.cubicTo(-2, -5.2, 2.8, -5, 2.3, -1.9)
        hook.quadTo(2, -0.8, 0, 0.8)
        painter.strokePath(hook, pen(colours.base, 1.4))
        _fill(painter, circle(1, 0, 4), colours.base)
    else:
        _fill(painter, circle(6), colours.base)
        painter.strokePath(circle(6), pen(colours.muted, 1.2))
        marks = [line((0, -3.3), (0, 0), (2.6, 1.5))]
        for mark in marks if status == "stale" else [line((x, -2.3), (x, 2.3)) for x in (-1.6, 1.6)]:
            painter.strokePath(mark, pen(colours.muted, 1.2))


@dataclass(frozen=True)
class BlockFigure:
    type: str
    position: Point
    rotation: int
    flipped: bool
    used: frozenset[str]
    place: Footprint
    status: str = ""

    @property
    def box(self) -> Box:
        return self.place.box.grown(12)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        painter.save()
        painter.translate(*self.position)
        draw_symbol(painter, self.type, self.used, colours, self.rotation, self.flipped)
        painter.restore()
        for text, at in LETTERING.get(self.place.symbol, ()):
            words = Line(text, "stream")
            painter.save()
            painter.translate(*plus(self.position, turned(at, self.rotation, self.flipped)))
            painter.rotate(-(self.rotation % 180))
            words.draw(painter, -words.width / 2, -words.height / 2, colours)
            painter.restore()
        if self.status:
            painter.save()
            painter.translate(self.place.box.right, self.place.box.top)
            draw_status(painter, self.status, colours)
            painter.restore()

    def free_pins(self) -> list[Pin]:
        return [pin for pin in self.place.pins if pin.port not in self.used]


@dataclass(frozen=True)
class StreamFigure:
    """`gaps` are where it passes under other streams. One with no flow is dashed."""

    path: Path
    gaps: tuple[Point, ...] = ()
    colour: str = ""
    empty: bool = False

    @property
    def box(self) -> Box:
        return Box.around(self.path).grown(7)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        colour = self.colour or blend(colours.text, colours.base, 0.15)
        (x, y), (dx, dy) = self.path[-1], heading(*self.path[-2:])
        length = min(_ARROW, distance(*self.path[-2:]))
        back = (x - length * dx, y - length * dy)
        trace = QPainterPath(QPointF(*self.path[0]))
        for a, b in pairwise((*self.path[:-1], back)):
            way = heading(a, b)[1]
            for _, gap in sorted((g[1] * way, g[1]) for g in self.gaps if g[0] == a[0] == b[0]):
                if min(a[1], b[1]) < gap < max(a[1], b[1]):
                    trace.lineTo(a[0], gap - _HOP * way)
                    trace.moveTo(a[0], gap + _HOP * way)
            trace.lineTo(*b)
        stroke = pen(colour, 2.2 if self.colour else 1.4, Qt.PenStyle.DashLine if self.empty else Qt.PenStyle.SolidLine)
        stroke.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.strokePath(trace, stroke)
        wings = [(back[0] - 0.5 * dx + side * dy, back[1] - 0.5 * dy + side * dx) for side in (-4.2, 4.2)]
        _fill(painter, polygon((x, y), *wings), colour)


@dataclass(frozen=True)
class TextFigure:
    """`align` is 0 for flush left, 0.5 for centred and 1 for flush right."""

    lines: tuple[Line, ...]
    box: Box
    align: float = 0.0

    def paint(self, painter: QPainter, colours: Colours) -> None:
        left, top, right, _ = self.box
        for words in self.lines:
            words.draw(painter, left + self.align * (right - left - words.width), top, colours)
            top += words.height


@dataclass(frozen=True)
class Legend:
    """The temperatures at the two ends of the colour scale, and half way."""

    marks: tuple[str, str, str]
    box: Box = Box(0, 0, 220, 42)  # noqa: RUF009 (a Box is immutable)

    def paint(self, painter: QPainter, colours: Colours) -> None:
        left, top, right, _ = self.box
        Line("Stream temperature", "stream").draw(painter, left, top, colours)
        gradient = QLinearGradient(left, 0, right, 0)
        gradient.setStops([(i / (len(_RAMP) - 1), QColor(colour)) for i, colour in enumerate(_RAMP)])
        painter.fillRect(rectangle(Box(left, top + 17, right, top + 25)), gradient)
        for share, mark in zip((0, 0.5, 1), self.marks, strict=True):
            words = Line(mark, "value")
            words.draw(painter, left + share * (right - left - words.width), top + 28, colours)


Figure = BlockFigure | StreamFigure | TextFigure | Legend
