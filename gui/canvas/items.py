"""The graphics items: a figure with the editor's marks on it, and what shows only during a gesture."""

from collections.abc import Iterable
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from ...engine.parts import Point
from ...units.parameters import spoken
from ..theme import colours
from .diagram import Key, Kind
from .figures import BlockFigure, Figure, StreamFigure, TextFigure
from .geometry import Box, Pin
from .lettering import Line
from .symbols import circle, line, pen, rectangle

_SMALLEST_READABLE = 0.3  # zoom


class FigureItem(QGraphicsRectItem):
    """A rectangle item, so that Qt knows its bounds without calling into Python."""

    def __init__(self, key: Key, figure: Figure) -> None:
        super().__init__(rectangle(figure.box.grown(4)))
        self.key, self.figure, self.chosen = key, figure, False
        self.setZValue(get_args(Kind).index(key.kind))
        if not isinstance(figure, StreamFigure):
            self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def set_figure(self, figure: Figure) -> None:
        if figure != self.figure:
            self.figure = figure
            self.setRect(rectangle(figure.box.grown(4)))
            self.update()

    def carry(self, by: Point | None) -> None:
        """Shift it for the length of a drag, or put it back. A stream's picture is worth keeping only meanwhile."""
        self.setPos(*(by or (0, 0)))
        if isinstance(self.figure, StreamFigure):
            mode = self.CacheMode.DeviceCoordinateCache if by else self.CacheMode.NoCache
            if mode != self.cacheMode():
                self.setCacheMode(mode)

    def set_chosen(self, chosen: bool) -> None:
        if chosen != self.chosen:
            self.chosen = chosen
            self.update()

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        figure, theme = self.figure, colours()
        if self.chosen and isinstance(figure, StreamFigure):
            painter.strokePath(line(*figure.path), pen(theme.selection, 9))
        elif self.chosen:
            painter.setPen(pen(theme.accent, 1.2))
            wash = QColor(theme.accent)
            wash.setAlphaF(0.16)  # the arrowheads beneath show through
            painter.setBrush(wash)
            box = figure.place.box.grown(6) if isinstance(figure, BlockFigure) else figure.box.grown(3)
            painter.drawRoundedRect(rectangle(box), 4, 4)
        tiny = painter.worldTransform().m11() < _SMALLEST_READABLE
        if not (tiny and isinstance(figure, TextFigure) and self.key.kind != "note"):
            figure.paint(painter, theme)
        painter.setBrush(QColor(theme.base))
        if isinstance(figure, BlockFigure):
            for pin in figure.free_pins():
                needed = pin.inlet and not pin.optional
                painter.setPen(pen(theme.accent if needed else theme.muted, 1.6 if needed else 1))
                painter.drawPath(circle(4 if needed else 2.6, *pin.point))
        elif self.chosen and isinstance(figure, StreamFigure):
            painter.setPen(pen(theme.accent, 1.2))
            for corner in figure.path[1:-1]:
                painter.drawRect(rectangle(Box(*corner, *corner).grown(3)))


class PortsItem(QGraphicsRectItem):
    """The names of some of a block's ports. Those that are `lit` can take the stream being dragged."""

    def __init__(self, pins: Iterable[Pin], lit: bool, aimed: str = "") -> None:
        super().__init__()
        self.pins, self.lit, self.aimed = tuple(pins), lit, aimed
        self._tags = [self._tag(pin) for pin in self.pins]
        corners = [corner for _, box in self._tags for corner in box.corners] + [pin.point for pin in self.pins]
        self.setRect(rectangle(Box.around(corners).grown(12)))
        self.setZValue(20)

    def _tag(self, pin: Pin) -> tuple[Line, Box]:
        words, (x, y), (dx, dy) = Line(spoken(pin.port), "value"), pin.ahead(9), pin.facing
        width, height = words.width + 8, words.height + 2
        across = (1 - dx) / 2
        abreast = [other.point for other in self.pins if other.facing == pin.facing]
        if dy and len(abreast) > 1:  # neighbours on a top or bottom edge spread apart
            first, last = pin.point == min(abreast), pin.point == max(abreast)
            x, across = x + 8 * (first - last), 1 if first else 0 if last else 0.5
        left, top = x - across * width, y - (1 - dy) / 2 * height
        return words, Box(left, top, left + width, top + height)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        theme = colours()
        colour = theme.good if self.lit else theme.accent
        for pin, (words, box) in zip(self.pins, self._tags, strict=True):
            painter.setPen(pen(colour if self.lit else theme.border, 1))
            painter.setBrush(QColor(theme.base))
            painter.drawRoundedRect(rectangle(box), 3, 3)
            words.draw(painter, box.left + 4, box.top + 1, theme)
            if self.lit or pin.port == self.aimed:
                halo = QColor(colour)
                halo.setAlphaF(0.3)
                painter.fillPath(circle(11 if pin.port == self.aimed else 8, *pin.point), halo)
            painter.fillPath(circle(4, *pin.point), QColor(colour))


def band_item() -> QGraphicsRectItem:
    item, wash = QGraphicsRectItem(), QColor(colours().accent)
    outline = pen(wash, 0, Qt.PenStyle.DashLine)
    wash.setAlphaF(0.08)
    item.setPen(outline)
    item.setBrush(wash)
    item.setZValue(20)
    return item
