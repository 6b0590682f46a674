"""The canvas, as the window sees it."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
)
from PySide6.QtWidgets import QWidget

from ...engine.parts import Point
from ..document import Document
from ..theme import changes, colours
from ..widgets.tasks import TaskRunner
from .diagram import Diagram, Key, Readings, rehearse_layout
from .export import Picture
from .geometry import GRID, Box
from .labels import DiagramOptions
from .layout import with_positions
from .menus import Menus
from .overlays import Finder, LegendOverlay, Overlay, TextOverlay, Toast
from .pointer import PointerView

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_COMMAND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
_MOST_LAID_OUT_AT_ONCE = 40  # blocks
_HINT = "Drag a block here from the palette, or just type its name.\nThen drag from a port to draw a stream."


class CanvasView(PointerView):
    """Draws the document's plant and edits it.

    `edit_actions`, `arrange_actions` and `view_actions` are for the window's menus, and `options` is for an export.
    """

    selection_changed = Signal()
    block_activated = Signal(str)  # by a double click or Enter
    stream_activated = Signal(str)
    tool_requested = Signal(object, str)  # a `Tool`, and the block or stream to open it on
    refused = Signal(str)  # why an edit was not made, as plain text
    options_changed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.document, self.options = document, DiagramOptions()
        self.overlay: Overlay | None = None
        self.legend, self.toast = LegendOverlay(self), Toast(self)
        self.menus = Menus(self)
        self.edit_actions, self.arrange_actions, self.view_actions = (
            self.menus.edit,
            self.menus.arrange,
            self.menus.view,
        )
        self.setAccessibleName("Flowsheet")
        self.laying_out = TaskRunner(self)
        self.laying_out.finished.connect(self._finish_layout)
        self._drawn = document.plant
        self._redraw(anew=True)
        self.restore_options(" ".join([*self.options.words(), "grid", "snap"]))
        for switch in self.menus.switches.values():
            switch.triggered.connect(self._options_switched)
        for signal in (document.changed, document.result_changed, document.units_changed):
            signal.connect(self._follow_document)
        document.replaced.connect(self._start_afresh)
        changes().changed.connect(self._scene.repaint_items)
        self._scene.chosen_changed.connect(self._selection_changed)
        self.editor.refused.connect(self.refused)
        self.editor.refused.connect(self.toast.say)

    def selected_blocks(self) -> list[str]:
        return self._scene.chosen_names("block")

    def selected_streams(self) -> list[str]:
        return self._scene.chosen_names("stream")

    def show_block(self, name: str) -> None:
        """Select it and bring it into view."""
        self._scene.choose([Key("block", name)])
        self._reveal_selection()

    def show_stream(self, name: str) -> None:
        """For the product at an unconnected outlet, `Block.port`, this shows the block."""
        drawn = name in self.document.plant.streams
        self._scene.choose([Key("stream", name) if drawn else Key("block", name.rpartition(".")[0])])
        self._reveal_selection()

    def add_block(self, type: str) -> None:
        """In a clear place near the middle of the view."""
        self._fitting = False
        self.editor.add_block(type, self._middle(), insert=False)
        self._reveal_selection()

    def stored_options(self) -> str:
        """All that is switched on, as words for `restore_options`."""
        return " ".join(word for word, switch in self.menus.switches.items() if switch.isChecked())

    def restore_options(self, stored: str) -> None:
        words = stored.split()
        for word, switch in self.menus.switches.items():
            switch.setChecked(word in words)
        self.options = DiagramOptions.from_words(words)
        self.show_grid, self.editor.snap = "grid" in words, "snap" in words
        self._redraw()
        self.viewport().update()

    def _options_switched(self) -> None:
        self.restore_options(self.stored_options())
        self.options_changed.emit()

    def _follow_document(self) -> None:
        edited = self.document.plant is not self._drawn
        if edited:
            self.laying_out.cancel()
            self._end_gesture()
            self.toast.hide()
            if self.overlay:
                self.overlay.dismiss()
        self._redraw(anew=edited)
        if self._fitting and not edited:  # the first result makes the labels larger
            self.zoom_to_fit()

    def _redraw(self, anew: bool = False) -> None:
        document, old = self.document, self._scene.diagram
        readings = Readings(document.result, document.stale, self.options, document.unit_set)
        if not anew and readings.same_as(old.readings):
            return
        self._drawn = document.plant
        diagram = Diagram(with_positions(document.plant) if anew else old.plant, readings, old)
        self.set_content(diagram.box)
        self.legend.set_legend(diagram.legend)
        self._place_legend()
        self._scene.show_diagram(diagram)
        self.menus.refresh()
        if self._gesture and (point := self.pointer()):  # a result came in during a drag
            self._gesture.move(point)
        if not old.figures or not diagram.figures:
            self.viewport().update()

    def _start_afresh(self) -> None:
        self._scene.choose(())
        self.zoom_to_fit()

    def _selection_changed(self) -> None:
        self.menus.refresh()
        self.selection_changed.emit()

    def _middle(self) -> Point:
        return self.point_at(self.viewport().rect().center())

    def _reveal_selection(self) -> None:
        if corners := [corner for key in self._scene.chosen for corner in self._scene.diagram.figures[key].box.corners]:
            self.reveal(Box.around(corners))

    def paste(self, point: Point | None) -> None:
        self.editor.paste(point)
        self._reveal_selection()

    def duplicate(self) -> None:
        self.editor.duplicate()
        self._reveal_selection()

    def lay_out(self) -> None:
        """A large plant is worked out in the background. An edit meanwhile calls that off."""
        plant, readings = self.editor.plant, self._scene.diagram.readings
        if len(plant.blocks) <= _MOST_LAID_OUT_AT_ONCE:
            self._finish_layout()
        else:
            self.toast.say("Laying out the plant…")
            self.laying_out.start(lambda task: rehearse_layout(plant, readings))

    def _finish_layout(self) -> None:
        self.toast.hide()
        self.editor.lay_out()
        self.zoom_to_fit()

    def copy_picture(self) -> None:
        picture = Picture(self.editor.plant, self.document.current_result, self.options, self.document.unit_set)
        QGuiApplication.clipboard().setImage(picture.image())

    def _open(self, overlay: Overlay, corner: QPoint) -> None:
        if self.overlay:
            self.overlay.leave()
        self._fitting, self.overlay = False, overlay
        overlay.closed.connect(self._overlay_closed)
        overlay.open_at(corner, self.rect())

    def _overlay_closed(self) -> None:
        overlay, self.overlay = self.overlay, None
        if overlay and overlay.hasFocus():
            self.setFocus()

    def find_block(self, text: str = "") -> None:
        """The block goes where the pointer is, and into a stream that is there."""
        point, finder = self.pointer(), Finder(self, text, self.document.plant.blocks)
        if point is None:
            finder.type_chosen.connect(self.add_block)
        else:
            hit = self._scene.hit(point, self._reach)
            clear = hit is None or hit.key.kind != "block"
            finder.type_chosen.connect(lambda type: self.editor.add_block(type, point, insert=clear))
        finder.block_chosen.connect(self.show_block)
        self._open(finder, self.pixel_of(point or self._middle()))

    def add_note(self, point: Point | None) -> None:
        self._write_note(None, "", self.editor.snapped(point or self._middle(), GRID / 2))

    def _write_note(self, number: int | None, text: str, position: Point) -> None:
        def commit(typed: str) -> bool:
            self.editor.write_note(number, typed, position)
            return True

        self._open(TextOverlay(self, text, commit, several_lines=True), self.pixel_of(position))

    def rename_selection(self) -> None:
        """Edit the name, or the note, where it stands."""
        self._reveal_selection()
        (key,), figures = self._scene.chosen, self._scene.diagram.figures
        if key.kind == "note":
            note = self.editor.plant.notes[int(key.name)]
            self._write_note(int(key.name), note.text, note.position)
            return
        label = figures.get(Key("block label" if key.kind == "block" else "stream label", key.name))
        x, y = (label.box.centre[0], label.box.top) if label else figures[key].box.centre
        field = TextOverlay(self, key.name, partial(self.editor.rename, key))
        self._open(field, self.pixel_of((x, y)) - QPoint(field.width() // 2, 3))

    def _activate(self, key: Key) -> None:
        if key.kind == "note":
            self.rename_selection()
        else:
            (self.block_activated if key.kind == "block" else self.stream_activated).emit(key.name)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() or self._space_held:
            self.mousePressEvent(event)
            return
        self._pixel = event.position().toPoint()
        if (hit := self._hit(event.position())) is None:
            self.find_block()
            return
        self._scene.choose([hit.key.owner])
        if hit.key == hit.key.owner:
            self._activate(hit.key)
        else:
            self.rename_selection()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        hit = self._hit(event.pos())
        key = hit.key.owner if hit else None
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            key = min(self._scene.chosen, default=None)
        if key and key not in self._scene.chosen:
            self._scene.choose([key])
        self.menus.context_menu(key, self.point_at(event.pos())).popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._gesture:
            event.accept()  # in the middle of a drag, Escape is ours, and no command may act on half an edit
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, chosen = Qt.Key(event.key()), self._scene.chosen
        if key == Qt.Key.Key_Escape:
            if not self._end_gesture():
                self._scene.choose(())
        elif self._gesture or self.overlay:
            return
        elif key == Qt.Key.Key_Space:
            self._space_held = True
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        elif key in _ARROWS:
            (dx, dy), step = _ARROWS[key], 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else GRID
            if any(each.kind != "stream" for each in chosen):
                self.editor.move((dx * step, dy * step))
            else:
                self.pan(QPoint(-dx, -dy) * 3 * GRID)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(chosen) == 1:
            self._activate(*chosen)
        elif event.text().isalnum() and not event.modifiers() & _COMMAND:
            self.find_block(event.text())
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
            self.viewport().unsetCursor()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        super().focusOutEvent(event)

    def pan(self, by: QPoint) -> None:
        if self.overlay:  # it would be left behind
            self.overlay.leave()
        super().pan(by)

    def _place_legend(self) -> None:
        self.legend.move(10, self.height() - self.legend.height() - 10)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_legend()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self._scene.diagram.figures:
            painter.save()
            painter.setPen(QColor(colours().muted))
            painter.drawText(QRectF(-400, -100, 800, 200), Qt.AlignmentFlag.AlignCenter, _HINT)
            painter.restore()
