"""A plot as plain SVG, which both a browser and Qt can draw."""

import math
from html import escape

from ...bank.display import Column, Plot
from ...bank.quantities import format_number, in_unit_set

WIDTH = 720
_COLOURS = ("#2166ac", "#c8402f", "#222222", "#1b8a5a")
_ROW = 21


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that take in the range."""
    span = high - low or abs(high) or 1.0
    power = 10 ** math.floor(math.log10(span / 7))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 8)
    first = math.floor(low / step + 1e-9)
    return [step * k for k in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def _text(x: float, y: float, words: str, anchor: str = "middle", extra: str = "") -> str:
    words = "".join(letter for letter in words if letter.isprintable())
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{extra}>{escape(words)}</text>'


def _line(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="#888888" stroke-opacity="0.3"/>'


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


class _Axis:
    def __init__(self, column: Column, values: list[float], start: float, end: float, unit_set: str) -> None:
        self._quantity, self._unit_set, self.start, self.end = column.quantity or "number", unit_set, start, end
        self.heading = column.heading(unit_set)
        self.ticks = _ticks(self.shown(min(values)), self.shown(max(values)))

    def shown(self, value: float) -> float:
        return in_unit_set(value, self._quantity, self._unit_set)

    def place(self, shown: float) -> float:
        return self.start + (self.end - self.start) * (shown - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    def __call__(self, value: float) -> float:
        return self.place(self.shown(value))

    def across(self, top: float, bottom: float) -> list[str]:
        parts = [_text((self.start + self.end) / 2, bottom + 36, self.heading)]
        for tick in self.ticks:
            x = self.place(tick)
            parts += [_line(x, top, x, bottom), _text(x, bottom + 16, format_number(tick))]
        return parts


def _bars(plot: Plot, unit_set: str) -> tuple[list[str], float]:
    """Bars lie on their side, so that their names can be read."""
    bars = [
        (name, y, k) for k, series in enumerate(plot.series) for name, y in zip(series.labels, series.y, strict=True)
    ]
    axis, bottom = _Axis(plot.y, [0.0, *(y for _, y, _ in bars)], 190, WIDTH - 70, unit_set), 30 + _ROW * len(bars)
    parts = axis.across(28, bottom)
    for row, (name, y, k) in enumerate(bars):
        top, (left, right) = 31 + _ROW * row, sorted((axis(0.0), axis(y)))
        parts += [
            _box(left, top, right - left, _ROW - 5, _COLOURS[k % len(_COLOURS)]),
            _text(182, top + 12, name if len(name) <= 27 else name[:26] + "…", "end"),
            _text(right + 5, top + 12, format_number(axis.shown(y), 4), "start"),
        ]
    return parts, bottom + 44


def _lines(plot: Plot, unit_set: str) -> tuple[list[str], float]:
    x = _Axis(plot.x, [value for series in plot.series for value in series.x], 70, WIDTH - 30, unit_set)
    y = _Axis(plot.y, [value for series in plot.series for value in series.y], 300, 32, unit_set)
    parts = [*x.across(y.end, y.start), _text(-166, 18, y.heading, extra=' transform="rotate(-90)"')]
    for tick in y.ticks:
        parts += [
            _line(x.start, y.place(tick), x.end, y.place(tick)),
            _text(62, y.place(tick) + 4, format_number(tick), "end"),
        ]
    for k, series in enumerate(plot.series):
        colour, points = _COLOURS[k % len(_COLOURS)], [(x(a), y(b)) for a, b in zip(series.x, series.y, strict=True)]
        if series.style == "points":
            parts += [f'<circle cx="{a:.1f}" cy="{b:.1f}" r="4" fill="{colour}"/>' for a, b in points]
        else:
            path = " ".join(f"{a:.1f},{b:.1f}" for a, b in points)
            parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
    return parts, 344


def chart_svg(plot: Plot, unit_set: str, ink: str = "#222222") -> str:
    parts, height = (_bars if plot.series[0].style == "bars" else _lines)(plot, unit_set)
    for k, series in enumerate(plot.series):
        left = 190 + 150 * k
        parts += [_box(left, 6, 12, 12, _COLOURS[k % len(_COLOURS)]), _text(left + 18, 16, series.label, "start")]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" '
        f'font-family="sans-serif" font-size="12" fill="{ink}">{"".join(parts)}</svg>'
    )
