"""The canvas's actions, for the window's menus and for its own context menus."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ...engine.parts import Point
from ...units.parameters import label_of
from ..tools import tools
from .arrange import ALIGNMENTS
from .diagram import Key
from .geometry import nearest_on
from .labels import STREAM_LABELS
from .palette import listed_types

if TYPE_CHECKING:
    from .view import CanvasView

_STANDARD = QKeySequence.StandardKey
_SWITCHES = {
    "block_results": "&Power and Duty of Blocks",
    "temperature_colours": "Colour by &Temperature",
    "grid": "Show &Grid",
    "snap": "&Snap to Grid",
}


class Menus:
    """`named` holds every command, and `switches` every option by the word under which it is stored."""

    def __init__(self, view: CanvasView) -> None:
        self._view = view
        self.named: dict[str, QAction] = {}
        self._needs: dict[str, Callable[[], object]] = {}
        self.switches = {word: QAction(label_of(word).title(), view) for word in STREAM_LABELS}
        self.switches |= {word: QAction(text, view) for word, text in _SWITCHES.items()}
        for switch in self.switches.values():
            switch.setCheckable(True)
        self.edit, self.arrange, self.view = self._edit(), self._arrange(), self._viewing()
        self.refresh()

    def _add(
        self,
        text: str,
        command: Callable[[], object],
        *keys: str | QKeySequence.StandardKey,
        needs: Callable[[], object] | None = None,
        anywhere: bool = False,
    ) -> QAction:
        """Its keys work only while the canvas has the keyboard, unless `anywhere` in the window."""
        action, name = QAction(text, self._view), text.replace("&", "").rstrip("…")
        bound = [
            each
            for key in keys
            for each in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        ]
        action.setShortcuts(list({each.toString(): each for each in bound}.values()))
        if not anywhere:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: command())
        self._view.addAction(action)
        self.named[name] = action
        if needs:
            self._needs[name] = needs
        return action

    def _line(self) -> QAction:
        action = QAction(self._view)
        action.setSeparator(True)
        return action

    def _submenu(self, text: str, actions: list[QAction]) -> QAction:
        menu = QMenu(text, self._view)
        menu.addActions(actions)
        return menu.menuAction()

    def _blocks(self, least: int) -> Callable[[], bool]:
        return lambda: len(self._view.selected_blocks()) >= least

    def _edit(self) -> list[QAction]:
        view, editor, scene = self._view, self._view.editor, self._view.editor.scene

        def copyable() -> bool:
            return any(key.kind != "stream" for key in scene.chosen)

        return [
            self._add("Cu&t", editor.cut, _STANDARD.Cut, needs=copyable),
            self._add("&Copy", editor.copy, _STANDARD.Copy, needs=copyable),
            self._add("&Paste", lambda: view.paste(view.pointer()), _STANDARD.Paste),
            self._add("D&uplicate", view.duplicate, "Ctrl+D", needs=copyable),
            self._add("&Delete", editor.delete, "Del", "Backspace", needs=lambda: scene.chosen),
            self._add("Select &All", editor.select_all, _STANDARD.SelectAll),
            self._line(),
            self._add("Re&name", view.rename_selection, "F2", needs=lambda: len(scene.chosen) == 1),
            self._add("Add &Block…", view.find_block),
            self._add("Add N&ote", lambda: view.add_note(view.pointer()), "Ctrl+T"),
            self._add(
                "Copy Diagram as P&icture", view.copy_picture, "Ctrl+Shift+C", needs=lambda: scene.diagram.figures
            ),
        ]

    def _arrange(self) -> list[QAction]:
        view, editor, one = self._view, self._view.editor, self._blocks(1)
        lining = [self._add(f"&{e.title()}", partial(editor.align, e), needs=self._blocks(2)) for e in ALIGNMENTS]
        spacing = [
            self._add(text, partial(editor.distribute, axis), needs=self._blocks(3))
            for axis, text in enumerate(("Space Evenly &Across", "Space Evenly &Down"))
        ]

        def bent() -> bool:
            return any(editor.plant.streams[name].bends for name in view.selected_streams())

        return [
            self._add("&Rotate Right", partial(editor.turn, 90), "Ctrl+R", needs=one),
            self._add("Rotate L&eft", partial(editor.turn, 270), "Ctrl+Shift+R", needs=one),
            self._add("Flip &Horizontally", partial(editor.turn, 0, True), "Ctrl+F", needs=one),
            self._add("Flip &Vertically", partial(editor.turn, 180, True), "Ctrl+Shift+F", needs=one),
            self._submenu("&Align", [*lining[:3], self._line(), *lining[3:], self._line(), *spacing]),
            self._line(),
            self._add("Route Stream A&utomatically", editor.straighten, needs=bent),
            self._add("&Lay Out Plant", view.lay_out, "Ctrl+L", needs=lambda: editor.plant.blocks),
            self.switches["snap"],
        ]

    def _viewing(self) -> list[QAction]:
        view = self._view
        return [
            self._add("Zoom &In", lambda: view.set_zoom(view.zoom * 1.25), "Ctrl++", "Ctrl+=", anywhere=True),
            self._add("Zoom &Out", lambda: view.set_zoom(view.zoom / 1.25), "Ctrl+-", anywhere=True),
            self._add("Zoom to &Fit", view.zoom_to_fit, "Ctrl+0", anywhere=True),
            self._add("&Actual Size", lambda: view.set_zoom(1.0), "Ctrl+1", anywhere=True),
            self._line(),
            self._submenu("Stream &Labels", [self.switches[word] for word in STREAM_LABELS]),
            *(self.switches[word] for word in ("block_results", "temperature_colours", "grid")),
        ]

    def refresh(self) -> None:
        for name, needs in self._needs.items():
            self.named[name].setEnabled(bool(needs()))

    def context_menu(self, key: Key | None, point: Point) -> QMenu:
        """For the block, stream or note that was clicked, or for the empty canvas."""
        view, menu = self._view, QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def offer(within: QMenu, text: str, command: Callable[[], object]) -> None:
            within.addAction(text).triggered.connect(lambda: command())

        def offer_blocks(text: str) -> None:
            types = menu.addMenu(text)
            for block in listed_types():
                offer(types, block.label, partial(view.editor.add_block, block.type, point))

        if key is None:
            offer_blocks("Add Block")
            offer(menu, "Add Note", partial(view.add_note, point))
            offer(menu, "Paste", partial(view.paste, point))
            menu.addSeparator()
            menu.addActions([self.named[name] for name in ("Select All", "Lay Out Plant", "Zoom to Fit")])
            menu.addActions([self.named["Copy Diagram as Picture"], *self.view[4:]])
            return menu
        if key.kind == "block":
            offer(menu, "Open", partial(view.block_activated.emit, key.name))
        subject = view.editor.plant.blocks[key.name].type if key.kind == "block" else key.kind
        for tool in tools():
            if tool.subject == subject:
                offer(menu, tool.label, partial(view.tool_requested.emit, tool, key.name))
        menu.addSeparator()
        if key.kind == "stream":
            point = nearest_on(view.editor.scene.diagram.paths[key.name], point)[1]  # the click may be on its label
            offer_blocks("Insert Block")
            menu.addActions([self.named[name] for name in ("Route Stream Automatically", "Rename", "Delete")])
        else:
            menu.addActions([self.named[name] for name in ("Rename", "Cut", "Copy", "Duplicate", "Delete")])
        if key.kind == "block":
            menu.addSeparator()
            menu.addActions(self.arrange[:5])
        return menu
