"""The paper: its grid, panning and zooming."""

import math

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QNativeGestureEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsView, QWidget

from ...engine.parts import Point
from ..theme import colours
from .geometry import GRID, Box
from .symbols import blend, pen, rectangle

MIN_ZOOM, MAX_ZOOM = 0.05, 5.0
_LARGEST_FIT = 1.25
_ROOM = 30000  # to pan into, on every side of the plant


class Paper(QGraphicsView):
    """After `zoom_to_fit` it keeps fitting as the window is resized, until the user pans, zooms or clicks."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.show_grid = True
        self._content = Box(0, 0, 0, 0)
        self._fitting = True
        self.setFrameShape(self.Shape.NoFrame)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(self.ViewportAnchor.NoAnchor)
        self.setViewportUpdateMode(self.ViewportUpdateMode.SmartViewportUpdate)
        self.set_content(self._content)

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def point_at(self, pixel: QPointF | QPoint) -> Point:
        point = self.viewportTransform().inverted()[0].map(QPointF(pixel))
        return point.x(), point.y()

    def pixel_of(self, point: Point) -> QPoint:
        return self.mapFromScene(QPointF(*point))

    def set_content(self, box: Box) -> None:
        self._content = box
        if not self.sceneRect().contains(rectangle(box.grown(_ROOM / 2))):
            self.setSceneRect(self.sceneRect().united(rectangle(box.grown(_ROOM))))

    def pan(self, by: QPoint) -> None:
        self._fitting = False
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - by.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - by.y())

    def set_zoom(self, zoom: float, about: QPoint | None = None) -> None:
        about = self.viewport().rect().center() if about is None else about
        held, zoom = self.point_at(about), min(max(zoom, MIN_ZOOM), MAX_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))
        self.pan(about - self.pixel_of(held))

    def zoom_to_fit(self) -> None:
        box, size = self._content.grown(24), self.viewport().size()
        fit = min(size.width() / (box.right - box.left), size.height() / (box.bottom - box.top), _LARGEST_FIT)
        self.set_zoom(fit if self._content.left < self._content.right else 1.0)
        self.centerOn(*box.centre)
        self._fitting = True

    def reveal(self, box: Box) -> None:
        """Bring it to the middle, unless it is in view already."""
        if not self.viewport().rect().contains(self.mapFromScene(rectangle(box)).boundingRect()):
            self.pan(self.viewport().rect().center() - self.pixel_of(box.centre))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitting:
            self.zoom_to_fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. Two fingers on a touchpad pan, or zoom with Ctrl."""
        touchpad = event.phase() != Qt.ScrollPhase.NoScrollPhase or event.angleDelta().x()
        if touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(event.angleDelta() / 2 if event.pixelDelta().isNull() else event.pixelDelta())
        else:
            self.set_zoom(self.zoom * 1.15 ** (event.angleDelta().y() / 120), event.position().toPoint())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.set_zoom(self.zoom * (1 + event.value()), event.position().toPoint())
            return True
        return super().viewportEvent(event)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        theme = colours()
        painter.fillRect(QRectF(rect).adjusted(-2, -2, 2, 2), QColor(theme.base))
        if not self.show_grid:
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for step, strength in ((GRID, 0.17), (5 * GRID, 0.33)):
            if step * self.zoom >= 10:
                painter.setPen(pen(blend(theme.base, theme.border, strength), 0))
                for i in range(math.floor(rect.left() / step), math.ceil(rect.right() / step) + 1):
                    painter.drawLine(QPointF(i * step, rect.top() - 2), QPointF(i * step, rect.bottom() + 2))
                for i in range(math.floor(rect.top() / step), math.ceil(rect.bottom() / step) + 1):
                    painter.drawLine(QPointF(rect.left() - 2, i * step), QPointF(rect.right() + 2, i * step))
        painter.restore()
