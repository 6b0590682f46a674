"""The end of the toolbar: whether the plant is solved, and its power and efficiency."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from ...bank.quantities import format_quantity
from ...engine.balances import SUMMARY
from ...engine.result import Result
from .. import theme
from ..document import Document
from ..icons import icon
from ..solving import Solving
from ..widgets.labels import label, sentence


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _outside_heat(result: Result) -> float:
    """The heat that the efficiency leaves out, if it is enough to matter."""
    heat, fuel = sum(max(run.outcome.heat, 0.0) for run in result.runs.values()), result.summary.get("fuel_lhv")
    return heat if fuel and heat > 0.01 * fuel else 0.0


class Headline(QWidget):
    def __init__(self, document: Document, solving: Solving, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._solving = document, solving
        self.status = QToolButton()
        self.status.setAutoRaise(True)
        self.status.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.power, self.efficiency = label(role="title"), label(role="title")
        self.efficiency.setToolTip(
            "Net power over the lower heating value of the feeds. Heat from outside is not counted."
        )
        self.outside_heat = label(role="warning")
        self.outside_heat.setMinimumWidth(1)  # in a narrow window it gives way to the figures
        self.outside_heat.setToolTip(
            "Heaters or reactors take this heat from outside the plant. The efficiency counts neither it nor "
            "the heat in hot feeds: Energy and Exergy has both."
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 4, 0)
        layout.addWidget(self.status)
        layout.addStretch(1)
        layout.addWidget(self.outside_heat)
        layout.addSpacing(12)
        for caption, figure, width in (("Net power", self.power, 15), ("Efficiency (LHV)", self.efficiency, 11)):
            figure.setMinimumWidth(width * self.fontMetrics().horizontalAdvance("0"))
            layout.addWidget(label(caption, "muted"))
            layout.addWidget(figure)
        self._ticker = QTimer(self, interval=250)
        for signal in (
            self._ticker.timeout,
            document.result_changed,
            document.units_changed,
            solving.state_changed,
            theme.changes().changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _state(self) -> tuple[str, str, str]:
        """The icon, the words, and more on them."""
        result, solving = self._document.current_result, self._solving
        if solving.busy:
            return "waiting", "Solving…" + f" iteration {len(solving.residuals)}" * bool(solving.residuals), ""
        if not self._document.plant.blocks:
            return "waiting", "Empty plant", ""
        if result is None:
            words = "Out of date" if self._document.result else "Not solved"
            return "waiting", f"{words}: press Solve", sentence(solving.problem)
        if not result.converged:
            unfinished = all(error.block and result.status.get(error.block) == "incomplete" for error in result.errors)
            words = f"Incomplete: {len(result.errors)} to do"
            if not unfinished:
                words = f"Not solved: {_count(len(result.errors), 'error')}"
            return "warning" if unfinished else "error", words, "\n".join(map(str, result.errors[:5]))
        if result.warnings:
            words = f"Solved with {_count(len(result.warnings), 'warning')}"
            return "warning", words, "\n".join(map(str, result.warnings[:5]))
        return "solved", "Solved", _count(result.iterations, "recycle iteration")

    def _refresh(self) -> None:
        if not self._solving.busy:
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._ticker.start()
        name, words, more = self._state()
        self.status.setIcon(icon(name))
        self.status.setText(words)
        self.status.setToolTip(theme.plain(more))
        result = self._document.current_result
        heat = _outside_heat(result) if result and result.converged else 0.0
        amount = format_quantity(heat, "power", self._document.unit_set, 3)
        self.outside_heat.setText(f"Blocks take {amount} of outside heat" if heat else "")
        for figure, key in ((self.power, "net_power"), (self.efficiency, "electrical_efficiency")):
            value = result.summary.get(key) if result and result.converged else None
            figure.setText("–" if value is None else format_quantity(value, SUMMARY[key], self._document.unit_set, 4))
