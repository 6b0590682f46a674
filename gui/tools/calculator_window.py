"""What the calculators share: inputs on the left, and on the right results that follow them as they change."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...bank.errors import ZirconiaError
from ...bank.estimation.worksheet import PROPERTIES
from ...engine.chemistry import catalogue_of
from ..document import Document
from ..widgets.compound_search import CompoundSearch
from ..widgets.inputs import ComboBox, LineEdit, commit_typing, scroll_area
from ..widgets.labels import MessageLabel, label
from ..widgets.plot_view import PlotView
from ..widgets.quantity_edit import QuantityEdit
from ..widgets.table_view import TableView, WrappingTable
from ..widgets.tasks import TaskRunner

Work = Callable[[], Any]


class CalculatorWindow(QWidget):
    """A tool fills `inputs`, `tabs` and `footer`, and defines `prepare` and `draw`."""

    keeps_inputs = True  # they are in no project, so closing it only puts it away

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.result: Any = None  # always that of the inputs on show
        self.fields: dict[str, QuantityEdit] = {}
        self.buttons: dict[str, QPushButton] = {}
        self.folds: dict[str, QToolButton] = {}
        self.runner = TaskRunner(self)
        self.runner.finished.connect(self._finished)
        self.runner.failed.connect(self._failed)
        self._slow = QTimer(self, singleShot=True, interval=200)
        self._slow.timeout.connect(self._still_working)
        self._wanted: Callable[[], None] | None = None
        self._closed = False
        self._footer_buttons: list[QPushButton] = []

        panel, right = QWidget(), QWidget()
        self.inputs, column = QVBoxLayout(), QVBoxLayout(panel)
        column.addLayout(self.inputs)
        column.addStretch(1)
        scroll = scroll_area(panel)
        self.tabs, self.footer = QTabWidget(), QHBoxLayout()
        self.tabs.setTabBarAutoHide(True)
        self.error, self.warnings, self.outcome = MessageLabel(), MessageLabel(), MessageLabel()
        results = QVBoxLayout(right)
        results.addWidget(self.error)
        results.addWidget(self.tabs, 1)
        results.addWidget(self.warnings)
        results.addLayout(self.footer)
        results.addWidget(self.outcome)
        splitter = QSplitter()
        splitter.addWidget(scroll)
        splitter.addWidget(right)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(1, 1)
        letter = self.fontMetrics().horizontalAdvance("0")
        scroll.setMinimumWidth(46 * letter)
        splitter.setSizes([50 * letter, 120 * letter])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)
        self.resize(170 * letter, 53 * self.fontMetrics().height() + 30)
        document.units_changed.connect(self._units_changed)

    def prepare(self) -> Work | None:
        """Read the inputs, and return the work on them; None if there is not yet enough."""
        raise NotImplementedError

    def draw(self, result: Any) -> Iterable[str]:
        """Show a result, and return its warnings."""
        raise NotImplementedError

    def section(self, title: str, folded: bool | None = None, hint: str = "") -> QFormLayout:
        """A group of inputs, which can be folded away unless `folded` is None."""
        body = QWidget()
        form = QFormLayout(body)
        form.setContentsMargins(0, 0, 0, 4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        if hint:
            form.addRow(label(hint, "muted", wrap=True))
        if folded is None:
            self.inputs.addWidget(label(title, "heading"))
            self.inputs.addWidget(body)
            return form
        fold = self.folds[title] = QToolButton()
        fold.setText(title)
        fold.setProperty("role", "fold")
        fold.setCheckable(True)
        fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

        def unfold(shown: bool) -> None:
            fold.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
            body.setVisible(shown)

        self.inputs.addWidget(fold)
        self.inputs.addWidget(body)
        fold.setChecked(not folded)
        fold.toggled.connect(unfold)
        unfold(not folded)
        return form

    def add_field(
        self, form: QFormLayout, name: str, text: str = "", quantity: str | Sequence[str] = "", value: str | None = None
    ) -> QuantityEdit:
        """A field for one of `PROPERTIES`, unless `text` and `quantity` describe another."""
        quantity = quantity or PROPERTIES[name].quantity
        per_mass = {"molar_energy": "specific_energy", "molar_entropy": "specific_entropy"}.get(str(quantity))
        quantities = (str(quantity), per_mass) if per_mass else quantity
        field = self.fields[name] = QuantityEdit(quantities, value, self.document.unit_set, optional=value is None)
        field.edited.connect(self.recalculate)
        self._add_row(form, text or PROPERTIES[name].label, field)
        return field

    def add_text(self, form: QFormLayout, text: str, placeholder: str, field: LineEdit) -> LineEdit:
        def finished() -> None:
            if field.isModified():
                field.setModified(False)
                self.recalculate()

        field.setPlaceholderText(placeholder)
        field.editingFinished.connect(finished)
        self._add_row(form, text, field)
        return field

    def add_name(self, form: QFormLayout, text: str, placeholder: str) -> LineEdit:
        """A field that offers the compounds of the bank and the project, and keeps the one that is chosen."""
        field = CompoundSearch(lambda: catalogue_of(self.document.plant), mixtures=False)
        field.chosen.connect(field.setText)
        field.chosen.connect(self.recalculate)
        return self.add_text(form, text, placeholder, field)

    def _add_row(self, form: QFormLayout, text: str, field: QWidget) -> None:
        caption = label(text, wrap=True)
        caption.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 19)
        field.setAccessibleName(text)
        form.addRow(caption, field)

    def add_choice(
        self, form: QFormLayout, text: str, choices: Iterable[tuple[str, object]], chosen: object = None
    ) -> ComboBox:
        box = ComboBox()
        for words, data in choices:
            box.addItem(words, data)
        box.setCurrentIndex(max(box.findData(chosen), 0))
        box.currentIndexChanged.connect(self.recalculate)
        self._add_row(form, text, box)
        return box

    def add_button(self, text: str, action: Callable[[], str], primary: bool = False) -> QPushButton:
        """A button that acts on the result. `action` returns what to tell the user, or raises a ZirconiaError."""

        def act() -> None:
            try:
                self.outcome.tell(action(), "good")
            except ZirconiaError as error:
                self.outcome.tell(str(error))

        def clicked() -> None:
            commit_typing()
            if self.runner.busy:  # the click itself ended an edit
                self._wanted = act
            elif self.result is not None:
                act()

        button = self.buttons[text] = QPushButton(text)
        button.setProperty("role", "primary" if primary else "")
        button.clicked.connect(clicked)
        self.footer.addWidget(button)
        self._footer_buttons.append(button)
        return button

    def table(self, placeholder: str = "") -> TableView:
        return TableView(unit_set=self.document.unit_set, placeholder=placeholder)

    def estimates(self, placeholder: str = "") -> TableView:
        return WrappingTable(unit_set=self.document.unit_set, placeholder=placeholder)

    def add_per_mass(self, checked: bool) -> QCheckBox:
        box = QCheckBox("Heats per mass")
        box.setChecked(checked)
        box.toggled.connect(self.redraw)
        self.footer.addWidget(box)
        self.footer.addStretch()
        return box

    def add_naming(self, name: str = "") -> LineEdit:
        field = LineEdit(name)
        field.setAccessibleName("Name")
        field.setPlaceholderText("To add it under")
        self.footer.addWidget(label("Name"))
        self.footer.addWidget(field, 1)
        return field

    def plot(self, placeholder: str = "") -> PlotView:
        return PlotView(unit_set=self.document.unit_set, placeholder=placeholder)

    def add_tab(self, title: str, *parts: tuple[QWidget, int]) -> QWidget:
        """A tab of widgets one above the other, each with its share of the height."""
        page = QSplitter(Qt.Orientation.Vertical)
        page.setChildrenCollapsible(False)
        for place, (widget, share) in enumerate(parts):
            page.addWidget(widget)
            page.setStretchFactor(place, share)
            if not share:
                widget.setFixedHeight(widget.sizeHint().height())
        page.setSizes([1000 * share for _, share in parts])
        self.tabs.addTab(page, title)
        return page

    def typed(self, names: Iterable[str]) -> dict[str, Any]:
        """The fields of these names that are filled in, as they were typed."""
        values = {name: self.fields[name].value() for name in names if name in self.fields}
        return {name: value for name, value in values.items() if value is not None}

    def closeEvent(self, event: QCloseEvent) -> None:
        self._closed, self.result = True, None
        self.runner.cancel()
        self._failed("")

    def showEvent(self, event: QShowEvent) -> None:
        if self._closed:
            self._closed = False
            self.recalculate()

    def recalculate(self, *_: object) -> None:
        if self._closed:
            return
        self.result, self._wanted = None, None
        self.outcome.tell()
        try:
            work = self.prepare()
        except ZirconiaError as error:
            self.runner.cancel()
            self._failed(str(error))
            return
        if work is None:
            self.runner.cancel()
            self._failed("")
            return
        for view in self.tabs.findChildren(TableView):
            view.set_stale(True)
        self._slow.start()
        self.runner.start(lambda _: work())

    def redraw(self, *_: object) -> None:
        if self.result is not None:
            self.warnings.warn(self.draw(self.result))

    def _finished(self, result: object) -> None:
        self._slow.stop()
        self.result = result
        self.error.tell()
        for button in self._footer_buttons:
            button.setEnabled(True)
        self.redraw()
        wanted, self._wanted = self._wanted, None
        if wanted:
            wanted()

    def _clear(self) -> None:
        for view in self.tabs.findChildren(TableView):
            view.set_table(None)
        for plot in self.tabs.findChildren(PlotView):
            plot.set_plot(None)
        self.warnings.tell()

    def _failed(self, message: str) -> None:
        self._slow.stop()
        self._clear()
        self._wanted = None
        self.error.tell(message)
        for button in self._footer_buttons:
            button.setEnabled(False)

    def _still_working(self) -> None:
        self._clear()
        self.error.tell("Calculating…", "muted")

    def _units_changed(self) -> None:
        for widget in self.findChildren(QWidget):
            if hasattr(widget, "set_unit_set"):
                widget.set_unit_set(self.document.unit_set)
        self.redraw()
