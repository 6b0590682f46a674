"""The pyqtgraph drawing inside a `PlotView`."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QCursor, QPalette
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from ...bank.display import Column, Plot, Series
from ...bank.kernels.jit import Array
from ...bank.quantities import format_quantity, from_si, to_si, unit_of
from ..theme import colours, plain
from .labels import label

_NEAR = 10  # pixels
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _log_ticks(low: float, high: float, *_: object) -> list[tuple[float, list[float]]]:
    """Between two logarithms: round numbers, few enough for their labels to stay apart."""
    span, decades = high - low, range(max(math.floor(low), -300), min(math.ceil(high), 300) + 1)
    if span < 0.7:
        rough = (10**high - 10**low) / 6
        unit = 10.0 ** math.floor(math.log10(rough)) if rough > 0 else 1.0
        step = next((k * unit for k in (1, 2, 5) if k * unit >= rough), 10 * unit)
        numbers = [k * step for k in range(math.ceil(10**low / step), math.floor(10**high / step) + 1)]
    else:
        every = math.ceil(span / 6)
        numbers = [k * 10.0**n for n in decades if n % every == 0 for k in ((1, 2, 5) if span < 3.2 else (1,))]
    return [(1.0, [math.log10(x) for x in numbers if x > 0 and low <= math.log10(x) <= high])]


def _log_labels(values: list[float], *_: object) -> list[str]:
    """All plain, or else all as powers of ten."""
    if all(-4.01 < value < 5.01 for value in values):
        return [f"{10**value:.6g}" for value in values]
    parts = (f"{10**value:.5e}".split("e") for value in values)
    return [f"{float(k):g}×10{str(int(n)).translate(_RAISED)}".removeprefix("1×") for k, n in parts]


class Chart(QWidget):
    clicked = Signal(float, float)
    point_clicked = Signal(int, int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._plot, self._unit_set = Plot("", Column(""), Column(""), ()), "SI"
        self._points: list[tuple[Any, Array, Array]] = []  # each series' view, and its coordinates there
        self.graph = pg.PlotWidget(enableMenu=False)
        self.graph.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.graph.setAntialiasing(True)
        self._item = self.graph.getPlotItem()
        self._item.hideButtons()
        self._item.setContentsMargins(4, 6, 12, 4)
        self._item.showGrid(x=True, y=True, alpha=0.12)
        self._left, self._right = self._item.getViewBox(), pg.ViewBox(enableMenu=False)
        self._item.scene().addItem(self._right)
        self._item.getAxis("right").linkToView(self._right)
        self._item.getAxis("right").setGrid(False)
        self._right.setXLink(self._left)
        self._right.setZValue(-200)
        self._left.sigResized.connect(self._align)
        self._item.scene().sigMouseClicked.connect(self._click)
        self._item.scene().sigMouseMoved.connect(self._hover)
        # Below the axes, the legend can hide no curve.
        self.legend = label(wrap=True)
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.title = label(role="heading", wrap=True)  # pyqtgraph's own would not wrap
        for text in (self.title, self.legend):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
            text.setMargin(4)
            text.setBackgroundRole(QPalette.ColorRole.Base)
            text.setAutoFillBackground(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.title)
        layout.addWidget(self.graph, 1)
        layout.addWidget(self.legend)

    def draw(self, plot: Plot, unit_set: str) -> None:
        same_axes = (plot.title, plot.x, plot.y, unit_set) == (*self._axes(), self._unit_set)
        self._plot, self._unit_set, self._points, c = plot, unit_set, [], colours()
        self._left.clear()
        self._right.clear()
        self.graph.setBackground(c.base)
        self.title.setText(plot.title)
        self.title.setVisible(bool(plot.title))
        for side, column, log in (
            ("bottom", plot.x, plot.log_x),
            ("left", plot.y, plot.log_y),
            ("right", plot.y_right, False),
        ):
            axis = self._item.getAxis(side)
            self._item.showAxis(side, column is not None)
            axis.autoSIPrefix = False  # enableAutoSIPrefix(False) would scale a redrawn axis by 1000, unmarked
            axis.setPen(c.muted)
            axis.setTextPen(c.text)
            axis.logMode = log  # setLogMode would also tell the views, but the points here are already logarithms
            axis.logTickValues, axis.logTickStrings = _log_ticks, _log_labels
            axis.setStyle(maxTickLevel=1)
            axis.setTicks(None)
            if column:
                axis.setLabel(html.escape(column.heading(unit_set)), color=c.text)
        named = dict.fromkeys(series.label for series in plot.series if series.label)
        shades = {name: c.series[number % len(c.series)] for number, name in enumerate(named)}
        entries: dict[str, str] = {}
        for series in plot.series:
            shade = shades.get(series.label, c.muted if named else c.series[0])
            self._draw_series(series, shade)
            mark = {"line": "━", "dashed": "╍", "points": "●", "bars": "■"}[series.style]
            name = html.escape(series.label + " (right)" * series.right).replace(" ", "&nbsp;")
            if series.label:
                entries.setdefault(series.label, f"<span style='color:{shade}'>{mark}</span>&nbsp;{name}")
        self.legend.setText(" &nbsp; ".join(entries.values()))
        self.legend.setVisible(len(plot.series) > 1 and bool(entries))
        self._align()
        if not same_axes:
            self.show_all()

    def show_all(self) -> None:
        self._left.enableAutoRange()
        self._right.enableAutoRange(axis="y")

    def position_of(self, series: int, point: int) -> QPointF:
        """Where a point is drawn, in the coordinates of `graph`."""
        view, x, y = self._points[series]
        return QPointF(view.mapViewToScene(QPointF(x[point], y[point])))

    def _axes(self) -> tuple[str, Column, Column]:
        return self._plot.title, self._plot.x, self._plot.y

    def _y_axis(self, series: Series) -> Column:
        return self._plot.y_right if series.right and self._plot.y_right else self._plot.y

    def _placed(self, values: Any, column: Column, log: bool) -> Array:
        numbers: Any = np.array(values, dtype=float)
        if column.quantity:
            numbers = from_si(numbers, unit_of(column.quantity, self._unit_set), column.quantity)
        return np.asarray(np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers)

    def _unplaced(self, number: float, column: Column, log: bool) -> float:
        number = 10 ** min(number, 300) if log else number
        return to_si(number, unit_of(column.quantity, self._unit_set), column.quantity) if column.quantity else number

    def _draw_series(self, series: Series, shade: str) -> None:
        plot, right = self._plot, series.right and self._plot.y_right is not None
        view = self._right if right else self._left
        x = self._placed(series.x, plot.x, plot.log_x)
        y = self._placed(series.y, self._y_axis(series), plot.log_y and not right)
        self._points.append((view, x, y))
        finite = np.isfinite(x) & np.isfinite(y)
        if not finite.any():
            return
        if series.style == "bars":
            gaps = np.diff(np.unique(x[finite]))
            width = 0.7 * (gaps.min() if len(gaps) else 1)
            view.addItem(pg.BarGraphItem(x=x[finite], height=y[finite], width=width, brush=shade, pen=shade))
            if series.labels:
                self._item.getAxis("bottom").setTicks([list(zip(x.tolist(), series.labels, strict=False))])
            return
        if series.style == "points" or finite.sum() == 1:
            markers = pg.ScatterPlotItem(x[finite], y[finite], size=7, brush=shade, pen=None)
            markers.setZValue(2)
            view.addItem(markers)
        else:
            style = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
            pen = pg.mkPen(shade, width=1 if series.style == "dashed" else 2, style=style)
            view.addItem(pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True))
        if 0 < sum(map(bool, series.labels)) <= 40:  # more would hide the plot; they still show under the pointer
            paper = QColor(colours().base)
            paper.setAlphaF(0.8)  # a line behind a label must not pass for its minus sign, or hide it
            right_part, top_part = (self._far_along(axis, view, share) for axis, share in ((1, 0.8), (2, 0.95)))
            for k, text in enumerate(series.labels[: len(x)]):
                if text and finite[k]:
                    # Each leans towards the middle, where it cannot be cut off by the edge.
                    anchor = (1 if x[k] > right_part else 0, -0.1 if y[k] > top_part else 1.1)
                    name = pg.TextItem(text, color=colours().text, anchor=anchor, fill=paper)
                    name.setZValue(1)
                    name.setPos(x[k], y[k])
                    view.addItem(name, ignoreBounds=True)

    def _far_along(self, axis: int, view: Any, share: float) -> float:
        """The x (1) or y (2) that lies this share of the way across all that is drawn in a view."""
        values = np.concatenate([(x, y)[axis - 1] for own, x, y in self._points if own is view])
        low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
        return float(low + share * (high - low))

    def _align(self) -> None:
        self._right.setGeometry(self._left.sceneBoundingRect())
        self._right.linkedViewChanged(self._left, self._right.XAxis)

    def _nearest(self, position: QPointF) -> tuple[int, int] | None:
        """Markers win over the lines that run through them."""
        found = []
        for number, (view, x, y) in enumerate(self._points):
            at, (wide, high) = view.mapSceneToView(position), view.viewPixelSize()
            with np.errstate(all="ignore"):
                distances = np.nan_to_num(np.hypot((x - at.x()) / wide, (y - at.y()) / high), nan=np.inf)
            if len(x) and distances.min() < _NEAR:
                is_line = self._plot.series[number].style != "points"
                found.append((is_line, distances.min(), number, int(distances.argmin())))
        return min(found)[2:] if found else None

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():
            self.show_all()
        elif self._left.sceneBoundingRect().contains(event.scenePos()):
            at, plot, near = self._left.mapSceneToView(event.scenePos()), self._plot, self._nearest(event.scenePos())
            self.clicked.emit(self._unplaced(at.x(), plot.x, plot.log_x), self._unplaced(at.y(), plot.y, plot.log_y))
            if near:
                self.point_clicked.emit(*near)

    def _hover(self, position: QPointF) -> None:
        near = self._nearest(position)
        if near is None:
            QToolTip.hideText()
            return
        series, k = self._plot.series[near[0]], near[1]
        lines = [series.label, *series.labels[k : k + 1]]
        for column, value in ((self._plot.x, series.x[k]), (self._y_axis(series), series.y[k])):
            lines.append(f"{column.label}: {format_quantity(value, column.quantity or 'number', self._unit_set)}")
        QToolTip.showText(QCursor.pos(), plain("\n".join(filter(None, lines))), self)
