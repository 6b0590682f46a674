"""The open project: the one place where the window's plant is changed, and where its result is kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from shiboken6 import isValid

from ..engine.chemistry import carried_chemistry
from ..engine.flowsheet import Flowsheet
from ..engine.result import Result


def _physics(plant: Flowsheet) -> tuple[Any, ...]:
    """All that a result depends on, so that moving a block does not make it stale."""
    blocks = {name: (block.type, block.parameters) for name, block in plant.blocks.items()}
    streams = {name: replace(stream, bends=()) for name, stream in plant.streams.items()}
    return (
        plant.property_model,
        blocks,
        streams,
        plant.specs,
        carried_chemistry(plant),
        plant.binary_parameters,
    )


class _Edit(QUndoCommand):
    """Holds the plant before and after. Their blocks and streams are shared, so this costs little."""

    def __init__(self, document: "Document", text: str, after: Flowsheet) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.plant, after

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)


class Document(QObject):
    """`plant` is never changed in place, only replaced, so another thread may go on reading an old one."""

    changed = Signal()  # after any edit, undo or redo
    physics_changed = Signal()  # after those that call for a new solve
    replaced = Signal()  # another project was opened
    result_changed = Signal()  # a new result, or the old one turned stale or current
    units_changed = Signal()
    history_changed = Signal()  # what can be undone, or whether there are unsaved changes

    def __init__(self, plant: Flowsheet | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.plant = plant or Flowsheet()
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self._pass_on_history)
        self.undo_stack.cleanChanged.connect(self._pass_on_history)
        self.unit_set = "engineering"
        self.result: Result | None = None  # the last one, which may be stale
        self.stale = False
        self._solved: tuple[Any, ...] = ()

    @property
    def current_result(self) -> Result | None:
        return None if self.stale else self.result

    @contextmanager
    def edit(self, text: str) -> Iterator[Flowsheet]:
        """Change the copy that this yields, as one undo step. If the block raises, nothing changes."""
        draft = self.plant.copy()
        yield draft
        if draft != self.plant:
            self.undo_stack.push(_Edit(self, text, draft))

    def open(self, plant: Flowsheet, path: Path | None = None) -> None:
        self.path, self.result, self.stale, self.plant = path, None, False, plant
        self.undo_stack.clear()
        for signal in (self.changed, self.replaced, self.result_changed, self.physics_changed):
            signal.emit()

    def set_result(self, result: Result, solved: Flowsheet) -> None:
        """`solved` is the plant that the result is of, which may since have been edited."""
        self.result, self._solved = result, _physics(solved)
        self.stale = self._solved != _physics(self.plant)
        self.result_changed.emit()

    def follow_user_bank(self) -> None:
        """Another editor, or the command line, may have changed a compound that the result rests on."""
        if self.current_result is not None and _physics(self.plant) != self._solved:
            self.stale = True
            self.result_changed.emit()
            self.physics_changed.emit()

    def set_unit_set(self, unit_set: str) -> None:
        self.unit_set = unit_set
        self.units_changed.emit()

    def _show(self, plant: Flowsheet) -> None:
        before, after, was_stale = _physics(self.plant), _physics(plant), self.stale
        self.plant, self.stale = plant, self.result is not None and after != self._solved
        self.changed.emit()
        if self.stale != was_stale:
            self.result_changed.emit()
        if after != before:
            self.physics_changed.emit()

    def _pass_on_history(self) -> None:
        if isValid(self.undo_stack):  # it also clears itself as it is destroyed, which is no sign of a save
            self.history_changed.emit()
