"""The window in which design specs are written. Each change goes straight into the project."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QVBoxLayout, QWidget

from ...bank.errors import ZirconiaError
from ...engine.flowsheet import free_name
from ...engine.specs import check_specs, read_specs, spec_entries, spec_states
from ..document import Document
from ..widgets.inputs import LineEdit, scroll_area
from ..widgets.labels import MessageLabel, label
from . import Tool
from .study_fields import BoundsRow, OutputRow, Row, RowList, first_free, line, outline, present_value, suggested_bounds


class _Target(OutputRow):
    def __init__(self, document: Document, path: str, equals: Any) -> None:
        super().__init__(document, path)
        self.equals = self.field(path, equals, result=True)
        self.lines.addLayout(line("equals", self.equals))

    def reset(self) -> None:
        self.point(self.equals, self.picker.path(), present_value(self.document, self.picker.path()), result=True)


class SpecRow(Row):
    """A new one is switched off until it is given its target, so that the plant does not chase a placeholder."""

    def __init__(self, document: Document, entry: dict[str, Any], new: bool = False) -> None:
        super().__init__(document)
        self._new = new
        self.enabled, self.name, self.state = QCheckBox("In use"), LineEdit(entry["name"]), MessageLabel()
        self.vary = BoundsRow(document, entry["vary"], entry["between"])
        self.target = _Target(document, entry["target"], entry["equals"])
        self.enabled.setChecked(entry["enabled"])
        self.target.equals.edited.connect(self._aimed)
        for signal in (self.enabled.clicked, self.name.editingFinished, self.vary.edited, self.target.edited):
            signal.connect(self.edited)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.lines.setContentsMargins(10, 10, 10, 10)
        grid = QGridLayout()
        grid.setHorizontalSpacing(20)
        grid.addWidget(self.name, 0, 0)
        grid.addWidget(self.enabled, 0, 1, Qt.AlignmentFlag.AlignRight)
        for column, (heading, part) in enumerate((("Vary", self.vary), ("Until", self.target))):
            grid.addWidget(label(heading, "heading"), 1, column)
            grid.addWidget(part, 2, column, Qt.AlignmentFlag.AlignTop)
            grid.setColumnStretch(column, 1)
        self.lines.addLayout(grid)
        self.lines.addWidget(self.state)

    def entry(self) -> dict[str, Any]:
        target = self.target.picker.path()
        return {
            "name": self.name.text().strip() or target,
            "vary": self.vary.picker.path(),
            "between": self.vary.between(),
            "target": target,
            "equals": self.target.equals.value(),
        } | ({} if self.enabled.isChecked() else {"enabled": False})

    def show_state(self) -> None:
        result, name = self.document.current_result, self.entry()["name"]
        state = next((state for state in spec_states(result) if state.spec.name == name), None)
        if not self.enabled.isChecked():
            self.state.tell("Type the value to meet, to switch it on." if self._new else "Switched off.", "muted")
        elif result is None:
            self.state.tell("Not solved yet.", "muted")
        elif state and state.met:
            variable = state.spec.variable
            text = f"{variable.path} = {variable.text(state.value)} gives {state.spec.target_text(state.reached)}."
            self.state.tell(f"Met: {text}" if result.converged else f"Met in the nearest case: {text}", "good")
        else:
            own = [error.message for error in result.errors if repr(name) in error.message]
            self.state.tell(own[0] if own else "The plant is not solved.")

    def _aimed(self) -> None:
        if self._new:
            self._new = False
            self.enabled.setChecked(True)
            self.edited.emit()


class SpecsWindow(QWidget):
    def __init__(self, document: Document, subject: str | None = None) -> None:
        super().__init__()
        self._document, self._shown = document, tuple[Any, ...]()
        self._saving = False
        self.specs, self.message = RowList("Add a spec", self._new_row), MessageLabel()
        self.specs.edited.connect(self._save)
        self.specs.refused.connect(self.message.tell)
        inner = QWidget()
        column = QVBoxLayout(inner)
        column.addWidget(
            label("A spec varies a parameter, within bounds, until a result meets its target.", "muted", True)
        )
        column.addWidget(self.message)
        column.addWidget(self.specs)
        column.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroll_area(inner))
        for signal in (document.changed, document.units_changed):
            signal.connect(self._follow)
        document.result_changed.connect(self._show_states)
        self._follow()

    def sizeHint(self) -> QSize:
        return QSize(820, 480)

    def _new_row(self) -> SpecRow:
        document, entries = self._document, [row.entry() for row in self.specs.rows]
        parameters, outputs = outline(document)
        vary = first_free(parameters, [entry["vary"] for entry in entries], ["flow"], "parameter to vary")
        stacks = [  # a stack that is given its temperature has a heat loss to meet instead
            f"{name}.{'heat_loss' if 'temperature' in block.parameters else 'temperature'}"
            for name, block in document.plant.blocks.items()
            if block.type == "sofc"
        ]
        taken = [entry["target"] for entry in entries]
        target = next((path for path in stacks if path not in taken), first_free(outputs, taken, (), "result"))
        entry = {
            "name": free_name("Spec", {entry["name"]: entry for entry in entries}, numbered=True),
            "vary": vary,
            "between": suggested_bounds(document, vary),
            "target": target,
            "equals": present_value(document, target),
            "enabled": False,
        }
        return SpecRow(document, entry, new=True)

    def _save(self) -> None:
        self._saving = True
        try:
            with self._document.edit("Change design specs") as plant:
                plant.specs = [row.entry() for row in self.specs.rows]
                check_specs(plant)
        except ZirconiaError as error:
            self.message.tell(f"This change is not kept: {error}")
        else:
            self._show_states()
        finally:
            self._saving = False

    def _follow(self) -> None:
        shown = self._document.plant.specs, outline(self._document), self._document.unit_set
        if shown != self._shown and not self._saving:
            self.specs.set_rows(SpecRow(self._document, entry) for entry in spec_entries(self._document.plant))
        self._shown = shown
        self._show_states()

    def _show_states(self) -> None:
        for row in self.specs.rows:
            row.show_state()
        try:
            read_specs(self._document.plant)
        except ZirconiaError as error:
            self.message.tell(str(error))
        else:
            self.message.tell()


TOOLS = [Tool("Studies", "&Design Specs", SpecsWindow, order=10)]
