"""The mouse on the canvas: hovering, selecting, panning, and which gesture a drag starts."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import (
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QEnterEvent,
    QHelpEvent,
    QMouseEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from ...engine.parts import Point
from ..document import Document
from ..theme import plain
from .editor import Editor
from .geometry import nearest_on
from .gestures import Band, Bend, Gesture, Move, Wire
from .palette import dragged_type
from .scene import DiagramScene, Hit
from .tips import tip
from .viewport import Paper

_LEFT = Qt.MouseButton.LeftButton
_EXTEND = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_CURSOR = Qt.CursorShape


class PointerView(Paper):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._scene = DiagramScene(self)
        self.editor = Editor(document, self._scene, self)
        self._press: tuple[QPoint, Point, Hit | None] | None = None  # while the left button is down
        self._gesture: Gesture | None = None
        self._panning: QPoint | None = None
        self._space_held = False
        self._pixel: QPoint | None = None  # of the pointer, while it is over the canvas
        self.setScene(self._scene)
        self.setAcceptDrops(True)
        self.viewport().setMouseTracking(True)

    def pointer(self) -> Point | None:
        """Where the pointer is on the diagram, if it is over the canvas."""
        return None if self._pixel is None else self.point_at(self._pixel)

    @property
    def _reach(self) -> float:
        return max(4.0, 5 / self.zoom)

    def _hit(self, pixel: QPointF | QPoint) -> Hit | None:
        return self._scene.hit(self.point_at(pixel), self._reach)

    def _end_gesture(self) -> Gesture | None:
        """Take its sketch away, and return it unfinished."""
        gesture, self._gesture, self._press = self._gesture, None, None
        if gesture:
            gesture.clear()
        return gesture

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self._end_gesture()
        self._fitting = False
        pixel = self._pixel = event.position().toPoint()
        if event.button() == Qt.MouseButton.MiddleButton or (event.button() == _LEFT and self._space_held):
            self._panning = pixel
            self.viewport().setCursor(_CURSOR.ClosedHandCursor)
        elif event.button() == _LEFT:
            hit, scene = self._hit(event.position()), self._scene
            self._press = (pixel, self.point_at(event.position()), hit)
            keys = {hit.key.owner} if hit else set()
            if event.modifiers() & _EXTEND:
                scene.choose(scene.chosen ^ keys)
            elif not hit or not (hit.pin or keys <= scene.chosen):
                scene.choose(keys)

    def _gesture_from(self, start: Point, hit: Hit | None) -> Gesture | None:
        if hit is None:
            return Band(self.editor, start)
        if hit.end:
            return Wire(self.editor, start, hit.end)
        if hit.key.kind == "stream":
            return Bend(self.editor, start, hit.key.name, self._reach)
        movable = hit.key.owner in self._scene.chosen and hit.key.owner.kind != "stream"
        return Move(self.editor, start, hit.key.owner) if movable else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = self._pixel = event.position().toPoint()
        if self._panning is not None:
            self.pan(pixel - self._panning)
            self._panning = pixel
        elif self._press:
            if not self._gesture and (pixel - self._press[0]).manhattanLength() >= QApplication.startDragDistance() / 2:
                self._scene.show_ports({})
                self._gesture = self._gesture_from(*self._press[1:])
            if self._gesture:
                self._follow(pixel)
                self._gesture.move(self.point_at(event.position()))
        else:
            self._hover(event.position())

    def _follow(self, pixel: QPoint) -> None:
        """Pan after a drag that has left the canvas."""
        area = self.viewport().rect()
        inside = QPoint(min(max(pixel.x(), 0), area.right()), min(max(pixel.y(), 0), area.bottom()))
        if inside != pixel:
            self.pan((inside - pixel) / 4)

    def _hover(self, pixel: QPointF) -> None:
        hit, diagram, cursor = self._hit(pixel), self._scene.diagram, _CURSOR.ArrowCursor
        if hit and hit.key.kind == "block":
            self._scene.show_ports({hit.key.name: diagram.places[hit.key.name].pins}, aimed=hit.end)
            cursor = _CURSOR.CrossCursor if hit.pin else cursor
        else:
            self._scene.show_ports({})
        if hit and hit.key.kind == "stream":
            path = diagram.paths[hit.key.name]
            leg = nearest_on(path, self.point_at(pixel))[0]
            cursor = _CURSOR.SplitVCursor if path[leg][1] == path[leg + 1][1] else _CURSOR.SplitHCursor
        self.viewport().setCursor(_CURSOR.OpenHandCursor if self._space_held else cursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._panning = self._press, None
        if gesture := self._end_gesture():
            gesture.finish()
        elif press and press[2] and not event.modifiers() & _EXTEND:
            self._scene.choose([press[2].key.owner])
        self._hover(event.position())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            hit = self._hit(event.pos())
            QToolTip.showText(event.globalPos(), plain(tip(self._scene.diagram, hit)) if hit else "", self)
            return True
        if isinstance(event, QEnterEvent):
            self._pixel = event.position().toPoint()
        elif event.type() == QEvent.Type.Leave and not self._gesture:
            self._pixel = None
            self._scene.show_ports({})
        return super().viewportEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Anything but a block from the palette is left to the window, which opens files."""
        event.setAccepted(dragged_type(event.mimeData()) is not None)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if dragged_type(event.mimeData()):
            self._scene.highlight(filter(None, [self.editor.stream_under(self.point_at(event.position()))]))
        event.setAccepted(dragged_type(event.mimeData()) is not None)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._scene.highlight(self._scene.chosen)

    def dropEvent(self, event: QDropEvent) -> None:
        type = dragged_type(event.mimeData())
        event.setAccepted(type is not None)
        if type:
            self._fitting = False
            self.editor.add_block(type, self.point_at(event.position()))
            self.setFocus()
