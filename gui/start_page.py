"""The first thing on screen: a new plant, a file, a recent project or an example."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from ..engine.flowsheet import load
from ..engine.gallery import example_path, examples
from .canvas.export import diagram_svg
from .theme import LIGHT, colours, plain
from .widgets.labels import label
from .widgets.tasks import Task, TaskRunner

_CARD = QSize(290, 186)
_COLUMNS = 3


class _Card(QPushButton):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title, self.picture = title, QImage()
        self.setAccessibleName(title)
        self.setToolTip(plain(title))
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(_CARD.width() * 2 // 3, _CARD.height())

    def sizeHint(self) -> QSize:
        return _CARD

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        inside, caption = QRectF(self.rect()).adjusted(8, 8, -8, -6), 3 * self.fontMetrics().height() + 4
        paper = inside.adjusted(0, 0, 0, -caption)
        with QPainter(self) as painter:
            painter.fillRect(paper, QColor(LIGHT.base))
            if not self.picture.isNull():
                ratio = self.devicePixelRatioF()
                size = (paper.size() * ratio).toSize()
                picture = self.picture.scaled(
                    size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
                )
                target = QRectF(0, 0, picture.width() / ratio, picture.height() / ratio)
                target.moveCenter(paper.center())
                painter.drawImage(target.toRect(), picture)
            painter.setPen(QColor(colours().text))
            painter.drawText(inside.adjusted(2, paper.height() + 4, 0, 0), Qt.TextFlag.TextWordWrap, self.title)


def _draw_examples(task: Task) -> None:
    for name in examples():
        if task.cancelled():
            return
        drawing = QSvgRenderer(diagram_svg(load(example_path(name))).encode())
        size = drawing.defaultSize().scaled(_CARD * 3, Qt.AspectRatioMode.KeepAspectRatio)
        image = QImage(size, QImage.Format.Format_RGB32)
        image.fill(QColor(LIGHT.base))
        with QPainter(image) as painter:
            drawing.render(painter)
        task.report((name, image))


class StartPage(QScrollArea):
    example_chosen = Signal(str)
    file_chosen = Signal(object)  # a Path

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.new_button, self.open_button = QPushButton("New plant"), QPushButton("Open…")
        self.new_button.setProperty("role", "primary")
        self.recent_buttons: list[QPushButton] = []
        self.cards = {name: _Card(title) for name, title in examples().items()}
        self._recent, self._no_recent = (
            QVBoxLayout(),
            label("Projects that you open or save appear here.", "muted", True),
        )
        self._runner = TaskRunner(self)
        self._runner.progressed.connect(self._show_picture)
        self._drawn = False

        name, side = label("Zirconia"), QWidget()
        name.setStyleSheet("font-size: 26pt; font-weight: 600;")
        side.setFixedWidth(260)
        left = QVBoxLayout(side)
        left.setContentsMargins(0, 0, 0, 0)
        left.addWidget(name)
        left.addWidget(label("Heat and mass balances for fuel-cell and hydrogen systems", "muted", wrap=True))
        left.addSpacing(16)
        for button in (self.new_button, self.open_button):
            button.setMinimumHeight(34)
            left.addWidget(button)
        left.addSpacing(20)
        left.addWidget(label("Recent", "title"))
        left.addWidget(self._no_recent)
        left.addLayout(self._recent)
        left.addStretch()

        right = QGridLayout()
        right.setSpacing(12)
        right.addWidget(label("Start from an example", "title"), 0, 0, 1, _COLUMNS)
        for number, (key, card) in enumerate(self.cards.items()):
            card.clicked.connect(partial(self._choose_example, key))
            right.addWidget(card, 1 + number // _COLUMNS, number % _COLUMNS)
        right.setRowStretch(right.rowCount(), 1)

        content = QWidget()
        layout = QHBoxLayout(content)
        layout.setContentsMargins(32, 32, 32, 16)
        layout.addStretch()
        layout.addWidget(side)
        layout.addSpacing(36)
        layout.addLayout(right)
        layout.addStretch()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.setWidget(content)

    def draw_examples(self) -> None:
        """Put each example's diagram on its card, in the background."""
        if not self._drawn:
            self._drawn = True
            self._runner.start(_draw_examples)

    def show_recent(self, paths: Sequence[Path]) -> None:
        for button in self.recent_buttons:
            button.hide()
            button.deleteLater()
        self.recent_buttons = [QPushButton() for _ in paths[:8]]
        for path, button in zip(paths, self.recent_buttons, strict=False):
            text = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 230)
            button.setText("  " + text.replace("&", "&&"))
            button.setToolTip(plain(str(path)))
            button.setProperty("role", "card")
            button.setMinimumHeight(28)
            button.clicked.connect(partial(self._choose_file, path))
            self._recent.addWidget(button)
        self._no_recent.setVisible(not paths)

    def _show_picture(self, drawn: tuple[str, QImage]) -> None:
        if card := self.cards.get(drawn[0]):
            card.picture = drawn[1]
            card.update()

    def _choose_example(self, name: str, *_: object) -> None:
        self.example_chosen.emit(name)

    def _choose_file(self, path: Path, *_: object) -> None:
        self.file_chosen.emit(path)
