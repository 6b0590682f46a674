"""The process symbols, as vectors about the origin. Their sizes and ports are in `geometry`."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from ...engine.parts import Point
from ..theme import Colours
from .geometry import Box, upright

# Hues, which are washed into the paper for a fill.
_STEEL, _HOT, _COLD, _FLAME, _CATALYST, _CERAMIC = "#6f86a3", "#e0522d", "#2f7fd8", "#f29a1f", "#2e9e6b", "#e8b02a"


class _Stroke(NamedTuple):
    """`strength` is how much of `hue` is in the fill. With no hue there is no fill, and with no width no line."""

    path: QPainterPath
    hue: str = ""
    strength: float = 0.16
    width: float = 1.6


def rectangle(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


def line(*points: Point) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(*point) for point in points]))
    return path


def polygon(*points: Point) -> QPainterPath:
    path = line(*points)
    path.closeSubpath()
    return path


def circle(radius: float, x: float = 0, y: float = 0) -> QPainterPath:
    path = QPainterPath()
    path.addEllipse(QPointF(x, y), radius, radius)
    return path


def pen(colour: str | QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def blend(first: str, second: str, share: float) -> str:
    """`share` of the way from the first colour to the second."""
    a, b = (bytes.fromhex(colour[1:]) for colour in (first, second))
    return "#" + bytes(round(x + share * (y - x)) for x, y in zip(a, b, strict=True)).hex()


def _rounded(box: Box, across: float, down: float | None = None) -> QPainterPath:
    path = QPainterPath()
    path.addRoundedRect(rectangle(box), across, across if down is None else down)
    return path


def _thin(*points: Point) -> _Stroke:
    return _Stroke(line(*points), width=1.1)


def _flame(x: float, y: float, size: float) -> _Stroke:
    path = QPainterPath(QPointF(x, y + size))
    for curve in (
        (-0.75, 1, -1.0, 0.25, -0.5, -0.35),
        (-0.45, -0.1, -0.35, 0, -0.22, 0.02),
        (-0.3, -0.5, -0.1, -0.9, 0.2, -1.15),
        (0.15, -0.55, 0.75, -0.3, 0.72, 0.3),
        (0.7, 0.7, 0.4, 1, 0, 1),
    ):
        path.cubicTo(*(QPointF(x + size * curve[i], y + size * curve[i + 1]) for i in (0, 2, 4)))
    return _Stroke(path, _FLAME, 0.75, 1.1)


def _bed(left: float, right: float) -> list[_Stroke]:
    """Packing is a crossed rectangle, as in ISO 10628."""
    corners = ((left, -26), (right, -26), (right, 26), (left, 26))
    return [_Stroke(polygon(*corners), _CATALYST, 0.3, 1.1), _thin(*corners[::2]), _thin(*corners[1::2])]


def _vessel(box: Box, *inside: _Stroke) -> list[_Stroke]:
    shell = _rounded(box, 14, 26)
    return [_Stroke(shell, _CATALYST, 0.1, 0), *inside, _Stroke(shell)]


def _fluid_point(box: Box, used: frozenset[str]) -> list[_Stroke]:
    if {"in", "out"} <= used:
        return [_Stroke(line((-20, 0), (20, 0))), _Stroke(polygon((-20, 0), (0, -12), (20, 0), (0, 12)), _STEEL)]
    flag = polygon((-20, -12), (8, -12), (20, 0), (8, 12), (-20, 12))
    return [_Stroke(flag, _STEEL, 0.08) if "in" in used else _Stroke(flag, _COLD, 0.3)]


def _plate_exchanger(box: Box, used: frozenset[str]) -> list[_Stroke]:
    """The hot side's ends are red, and the cold side's blue."""
    corners = ((-26, -26), (26, -26), (26, 26), (-26, 26))
    quarters = [
        _Stroke(polygon(corners[i], corners[(i + 1) % 4], (0, 0)), _COLD if i % 2 else _HOT, 0.24, 0) for i in range(4)
    ]
    plates = [_thin((x, -15), (x, 15)) for x in (-13, 13)]
    return [*quarters, _thin(*corners[::2]), _thin(*corners[1::2]), *plates, _Stroke(polygon(*corners))]


def _steam_reformer(box: Box, used: frozenset[str]) -> list[_Stroke]:
    jacket = _Stroke(polygon((-30, -26), (30, -26), (30, 26), (-30, 26)), _HOT, 0.18, 1.1)
    tubes = [
        _Stroke(polygon((-30, y), (30, y), (30, y + 8), (-30, y + 8)), _CATALYST, 0.45, 1.1) for y in (-19, -4, 11)
    ]
    return _vessel(box, jacket, *tubes)


def _sofc(box: Box, used: frozenset[str]) -> list[_Stroke]:
    def layer(top: float, bottom: float, hue: str, strength: float, width: float) -> _Stroke:
        return _Stroke(polygon((-50, top), (50, top), (50, bottom), (-50, bottom)), hue, strength, width)

    return [
        layer(-38, 0, _CATALYST, 0.13, 0),
        layer(0, 38, _COLD, 0.13, 0),
        layer(-9, -4, _CATALYST, 0.65, 1.1),
        layer(4, 9, _COLD, 0.65, 1.1),
        layer(-4, 4, _CERAMIC, 0.4, 1.1),
        layer(-38, 38, "", 0, 1.6),
    ]


def _machine(inlet: float, outlet: float) -> list[_Stroke]:
    casing = polygon((-20, -inlet), (20, -outlet), (20, outlet), (-20, inlet))
    blades = [
        _thin((x, -reach), (x, reach)) for x in (-7, 7) for reach in [(inlet * (20 - x) + outlet * (20 + x)) / 40]
    ]
    return [_Stroke(casing, _STEEL), *blades]


_DRAWINGS: dict[str, Callable[[Box, frozenset[str]], list[_Stroke]]] = {
    "": lambda box, used: [_Stroke(_rounded(box, 5), _STEEL), _Stroke(_rounded(box.grown(-6), 2), width=1.1)],
    "fluid_point": _fluid_point,
    "pump": lambda box, used: [
        _Stroke(polygon((-10, 12), (10, 12), (17, 22), (-17, 22)), _STEEL, 0.35),
        _Stroke(circle(20), _STEEL),
        _thin((0, -20), (20, 0), (0, 20)),
    ],
    "compressor": lambda box, used: _machine(26, 11),
    "turbine": lambda box, used: _machine(11, 26),
    "valve": lambda box, used: [_Stroke(polygon((-20, -13), (20, 13), (20, -13), (-20, 13)), _STEEL)],
    "heater": lambda box, used: [
        _Stroke(circle(20), _HOT),
        _Stroke(line((-20, 0), (-11, 0), (-5, -10), (5, 10), (11, 0), (20, 0))),
    ],
    "mixer": lambda box, used: [
        _Stroke(_rounded(box, 16), _STEEL),
        _Stroke(line((-7, 0), (7, 0))),
        _Stroke(line((0, -7), (0, 7))),
    ],
    "splitter": lambda box, used: [
        _Stroke(circle(16), _STEEL),
        _Stroke(line((-16, 0), (16, 0))),
        _Stroke(line((-8, 0), (0, 8), (0, 16))),
    ],
    "separator": lambda box, used: [
        _Stroke(_rounded(box, 20, 12), _STEEL, 0.12, 0),
        _Stroke(_rounded(box, 20, 12) & _rounded(Box(-30, 14, 30, 50), 0), _COLD, 0.35, 0),
        _thin((-20, 14), (20, 14)),
        _Stroke(polygon((-20, -26), (20, -26), (20, -19), (-20, -19)), _STEEL, 0.45, 1.1),
        _Stroke(_rounded(box, 20, 12)),
    ],
    "plate_exchanger": _plate_exchanger,
    "steam_reformer": _steam_reformer,
    "autothermal_reformer": lambda box, used: _vessel(box, _flame(-20, 1, 13), *_bed(0, 30)),
    "gibbs_reactor": lambda box, used: _vessel(box, *_bed(-22, 22)),
    "burner": lambda box, used: [
        _Stroke(polygon((-30, -34), (10, -34), (30, -14), (30, 14), (10, 34), (-30, 34)), _HOT, 0.13),
        _flame(-3, 1, 18),
    ],
    "sofc": _sofc,
}
# Lettering, which stays readable however the block is turned.
LETTERING: dict[str, tuple[tuple[str, Point], ...]] = {"sofc": (("anode", (0, -23)), ("cathode", (0, 23)))}


@lru_cache(maxsize=512)
def _strokes(
    type: str, used: frozenset[str], rotation: int, flipped: bool, paper: str
) -> list[tuple[QPainterPath, QColor | None, float]]:
    symbol, box, _ = upright(type, used)
    turn, strokes = QTransform().rotate(rotation).scale(-1 if flipped else 1, 1), []
    for path, hue, strength, width in _DRAWINGS[symbol](box, used):
        centre = path.boundingRect().center()
        placed = path.translated(turn.map(centre) - centre) if hue == _FLAME else turn.map(path)  # flames burn upwards
        strokes.append((placed, QColor(blend(paper, hue, strength)) if hue else None, width))
    return strokes


def draw_symbol(
    painter: QPainter, type: str, used: frozenset[str], colours: Colours, rotation: int = 0, flipped: bool = False
) -> None:
    """`used` are the block's connected ports."""
    for path, fill, width in _strokes(type, used, rotation, flipped, colours.base):
        painter.setPen(pen(colours.text, width) if width else Qt.PenStyle.NoPen)
        painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
        painter.drawPath(path)
