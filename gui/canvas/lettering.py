"""The diagram's type. It is always drawn letter for letter, never as markup."""

from functools import cache, lru_cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ..theme import Colours

FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans")

Style = Literal["block", "stream", "value", "note"]
_SIZES: dict[Style, int] = {"block": 12, "stream": 11, "value": 11, "note": 13}


class Line(NamedTuple):
    text: str
    style: Style

    @property
    def width(self) -> float:
        return _width(self.text, self.style)

    @property
    def height(self) -> float:
        return _SIZES[self.style] + 3

    def draw(self, painter: QPainter, left: float, top: float, colours: Colours) -> None:
        painter.setFont(font(self.style))
        painter.setPen(QColor(colours.muted if self.style == "stream" else colours.text))
        painter.drawText(QPointF(left, top + _SIZES[self.style] - 0.5), self.text)


@cache
def font(style: Style) -> QFont:
    made = QFont(list(FAMILIES))
    made.setPixelSize(_SIZES[style])
    made.setBold(style == "block")
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that widths scale with the zoom
    return made


@lru_cache(maxsize=8192)
def _width(text: str, style: Style) -> float:
    return QFontMetricsF(font(style)).horizontalAdvance(text)


@lru_cache(maxsize=8192)
def wrapped(text: str, style: Style, width: float) -> tuple[Line, ...]:
    """Broken between words. A word of twice the width is cut short."""
    lines: list[str] = []
    for paragraph in text.expandtabs(4).splitlines():
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if len(word) < 3 or _width(f"{lines[-1]} {word}", style) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    metrics = QFontMetricsF(font(style))
    return tuple(Line(metrics.elidedText(line, Qt.TextElideMode.ElideRight, 2 * width), style) for line in lines)
