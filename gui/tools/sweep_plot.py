"""A sweep's results as lines or a heat map, with the choice of what goes on which axis."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from ...bank.display import Column, Plot, Series, cell_text
from ...bank.kernels.jit import Array
from ...bank.quantities import format_quantity, in_unit_set
from ...engine.studies.sweeps import Axis, Sweep
from ..widgets.inputs import ComboBox
from ..widgets.labels import label
from ..widgets.plot_view import PlotView
from .heat_map import Cells, HeatMap
from .study_fields import path_label, worded

_MOST_LINES = 8  # the theme's colours


class SweepPlot(QWidget):
    """Of a grid with more than two parameters it shows one slice."""

    picked = Signal(int)  # a point's number

    def __init__(self) -> None:
        super().__init__()
        self._study: Sweep | None = None
        self._unit_set, self._layout_of = "engineering", tuple[object, ...]()
        self._numbers: list[list[int]] = []  # of the points in each series, or in each row of the map
        self.output, self.across, self.second, self.as_map = ComboBox(), ComboBox(), ComboBox(), QCheckBox("Heat map")
        self.lines, self.map = PlotView(placeholder="Run the sweep to see its results."), HeatMap()
        self._and, self._controls = label("and", "muted"), QWidget()
        self._slices: list[ComboBox] = []
        self._slice_line, self._views, top = QHBoxLayout(), QStackedLayout(), QHBoxLayout(self._controls)
        top.setContentsMargins(0, 0, 0, 0)
        for part in (self.output, label("against", "muted"), self.across, self._and, self.second, self.as_map):
            top.addWidget(part, int(isinstance(part, ComboBox)))
        for signal in (self.output.activated, self.across.activated, self.second.activated, self.as_map.clicked):
            signal.connect(self._draw)
        self.lines.point_clicked.connect(self._clicked)
        self.map.cell_clicked.connect(self._clicked)
        self._views.addWidget(self.lines)
        self._views.addWidget(self.map)
        layout = QVBoxLayout(self)
        layout.addWidget(self._controls)
        layout.addLayout(self._slice_line)
        layout.addLayout(self._views, 1)

    def show_sweep(self, study: Sweep | None, unit_set: str) -> None:
        self._study, self._unit_set = study, unit_set
        if study:
            layout = study.outputs, [(axis.column, axis.values) for axis in study.axes], unit_set
            if layout != self._layout_of:
                self._layout_of = layout
                self._offer(study)
        self._draw()

    def _offer(self, study: Sweep) -> None:
        inputs = [axis.column.label for axis in study.axes]
        for box, paths in (
            (self.output, [c.label for c in study.outputs]),
            (self.across, inputs),
            (self.second, inputs),
        ):
            chosen = box.currentText()
            box.clear()
            box.addItems([path_label(path) for path in paths])
            box.setCurrentText(chosen)
        self.as_map.setChecked(study.shape is not None and sum(size > 4 for size in study.shape) > 1)
        for box in self._slices:
            self._slice_line.removeWidget(box)
            box.hide()
            box.deleteLater()
        self._slices = [ComboBox() for _ in study.axes] if study.shape and len(study.shape) > 1 else []
        for box, axis in zip(self._slices, study.axes, strict=False):
            box.addItems([f"{path_label(axis.column.label)} = {self._text(axis, value)}" for value in axis.values])
            box.activated.connect(self._draw)
            self._slice_line.addWidget(box)

    def _text(self, axis: Axis, value: float | str) -> str:
        return (
            value
            if isinstance(value, str)
            else format_quantity(value, axis.column.quantity or "number", self._unit_set)
        )

    def _shown(self, column: Column, value: float | str) -> float | str:
        return value if isinstance(value, str) else in_unit_set(value, column.quantity or "number", self._unit_set)

    def _draw(self) -> None:
        study, across = self._study, self.across.currentIndex()
        two = bool(study and study.shape and len(study.shape) > 1)
        if two and self.second.currentIndex() == across:
            self.second.setCurrentIndex(int(across == 0))
        second = self.second.currentIndex() if two else None
        self._controls.setVisible(study is not None)
        for part in (self._and, self.second, self.as_map):
            part.setVisible(two)
        for k, box in enumerate(self._slices):
            box.setVisible(two and k not in (across, second))
        self._views.setCurrentIndex(int(two and self.as_map.isChecked()))
        if study is None:
            self.lines.set_plot(None)
            return
        numbers = np.arange(len(study.points))[None]
        if study.shape and second is not None:
            rest = tuple(box.currentIndex() for k, box in enumerate(self._slices) if k not in (across, second))
            numbers = np.moveaxis(numbers.reshape(study.shape), (second, across), (-2, -1))[rest]
        output = study.outputs[self.output.currentIndex()]
        values = np.array(study.column(output.label), dtype=float)[numbers]
        if second is not None and self.as_map.isChecked():
            self._numbers = numbers.tolist()
            self.map.set_cells(self._cells(study, (study.axes[across], study.axes[second]), output, values))
            return
        axis, series, self._numbers = study.axes[across], [], []
        words = [] if axis.column.quantity else [cell_text(value) for value in axis.values]
        x = np.array(axis.places if words else axis.values, dtype=float)
        order = np.argsort(x, kind="stable")
        for row in np.unique(np.linspace(0, len(numbers) - 1, _MOST_LINES).round().astype(int)):
            name = path_label(output.label)
            if second is not None:
                name = self._text(study.axes[second], study.axes[second].values[row])
            curve = Series(name, x[order].tolist(), values[row, order].tolist())
            if study.shape and not words:
                series.append(curve)
            if not study.shape or words or len(x) <= 200:
                series.append(curve._replace(style="points", labels=[words[k] for k in order] if words else ()))
            self._numbers += [numbers[row, order].tolist()] * (len(series) - len(self._numbers))
        title = "" if second is None else f"Lines of {path_label(study.axes[second].column.label)}"
        title += f" ({_MOST_LINES} of its {len(numbers)} values)" if len(numbers) > _MOST_LINES else ""
        self.lines.set_plot(Plot(title, worded(axis.column), worded(output), series), self._unit_set)

    def _cells(self, study: Sweep, axes: tuple[Axis, Axis], output: Column, values: Array) -> Cells:
        x, y = ([self._shown(axis.column, value) for value in axis.values] for axis in axes)
        first, second, third = (worded(c).heading(self._unit_set) for c in (axes[0].column, axes[1].column, output))
        points = {
            (row, column): point
            for row, numbers in enumerate(self._numbers)
            for column, number in enumerate(numbers)
            if (point := study.points[number])
        }
        failures = {cell: point.error for cell, point in points.items() if point.error}
        warnings = {cell: "\n".join(point.warnings) for cell, point in points.items() if point.warnings}
        zero, one = (in_unit_set(value, output.quantity or "number", self._unit_set) for value in (0.0, 1.0))
        return Cells((first, second, third), x, y, zero + (one - zero) * values, failures, warnings)

    def _clicked(self, group: int, member: int) -> None:
        self.picked.emit(self._numbers[group][member])
