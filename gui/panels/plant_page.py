"""The plant's own settings and its summary, which show while nothing is selected."""

from PySide6.QtWidgets import QWidget

from ...bank.display import Table
from ...bank.models import MODELS
from ...engine.tables import summary_table
from ..document import Document
from ..widgets.inputs import LineEdit, choice_box, choose, model_label
from ..widgets.labels import label
from .block_results import ValueList
from .pages import stack

_FIRST_STEPS = (
    "\n1.  Drag equipment from the palette.\n\n"
    "2.  Drag from an outlet port to an inlet port to join them.\n\n"
    "3.  Drag from an inlet to empty canvas to give it a feed.\n\n"
    "4.  Click a block to set its parameters here."
)
_NEXT_STEPS = "Click a block or a stream to see it here. Double-click a block for its plots."


class PlantPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.title, self.summary = LineEdit(), ValueList()
        self.model = choice_box({name: model_label(name) for name in MODELS})
        self.title.setPlaceholderText("Untitled")
        self.title.setAccessibleName("Title")
        self.title.editingFinished.connect(self._set_title)
        self.model.setAccessibleName("Property model")
        self.model.activated.connect(self._set_model)
        self._heading, self._hint = label("Summary", "heading"), label(role="muted", wrap=True)
        settings = (label("Plant title", "heading"), self.title, label("Property model", "heading"), self.model)
        stack(self, *settings, self._heading, self.summary, self._hint)
        document.changed.connect(self._show_settings)
        document.result_changed.connect(self._show_summary)
        document.units_changed.connect(self._show_summary)
        self._show_settings()
        self._show_summary()

    def _show_settings(self) -> None:
        plant = self._document.plant
        self.title.setText(plant.title)
        self.title.setCursorPosition(0)
        choose(self.model, plant.property_model)
        self._hint.setText(_NEXT_STEPS if plant.streams else _FIRST_STEPS)

    def _show_summary(self) -> None:
        document = self._document
        table = summary_table(document.result) if document.result and document.result.converged else Table("", (), ())
        self.summary.show_table(table, document.unit_set)
        self.summary.set_stale(document.stale)
        self.summary.setVisible(bool(table.rows))
        self._heading.setVisible(bool(table.rows))

    def _set_title(self) -> None:
        if self.title.isModified():
            self.title.setModified(False)
            with self._document.edit("set the title") as plant:
                plant.title = self.title.text().strip()

    def _set_model(self) -> None:
        with self._document.edit("set the property model") as plant:
            plant.property_model = self.model.currentData()
