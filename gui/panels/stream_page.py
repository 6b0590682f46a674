"""The selected stream's state and composition."""

from PySide6.QtWidgets import QWidget

from ...bank.display import Cell, Column, Table, Value
from ...bank.stream import Stream
from ...engine.flowsheet import Flowsheet
from ...engine.paths import STREAM_PROPERTIES
from ...units.parameters import label_of
from ..document import Document
from ..widgets.labels import MessageLabel, label
from .block_results import ValueList
from .pages import NameEdit, stack

_TRACE = 1e-12


def _state_table(stream: Stream) -> Table:
    rows = [(label_of(key), Value(getattr(stream, key), quantity)) for key, quantity in STREAM_PROPERTIES.items()]
    return Table("State", [Column("Property"), Column("Value")], rows)


def _composition_table(stream: Stream) -> Table:
    thermo, x = stream.thermo, stream.composition
    columns = [Column(""), Column("Mole", "percentage"), Column("Mass", "percentage"), Column("Flow", "molar_flow")]
    rows = [
        (thermo.ids[i], x.item(i), x.item(i) * thermo.molar_masses.item(i) / stream.molar_mass, stream.flows.item(i))
        for i in (-x).argsort(kind="stable").tolist()
        if x[i] > _TRACE and not stream.is_empty
    ]
    return Table("Composition", columns, rows)


def _phase_table(stream: Stream) -> Table:
    """Mole fractions in each phase, for a stream that has more than one."""
    phases, rows = stream.phases, list[list[Cell]]()
    if len(phases) > 1 and not stream.is_empty:
        rows.append(["Share of moles", *(phase.fraction for phase in phases)])
        for i, name in enumerate(stream.thermo.ids):
            if any(phase.composition[i] > _TRACE for phase in phases):
                rows.append([f"x {name}", *(phase.composition.item(i) for phase in phases)])
    return Table("Phases", [Column(""), *(Column(label_of(phase.name), "fraction") for phase in phases)], rows)


class StreamPage(QWidget):
    """`name` may also be an unconnected outlet, which the result knows but the plant does not."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self.name = document, name
        self.drawn = name in document.plant.streams
        self.name_edit = NameEdit(document, name, Flowsheet.rename_stream)
        self.name_edit.setReadOnly(not self.drawn)
        self.ends, self.status = label(role="muted", wrap=True), MessageLabel()
        self.state, self.composition, self.phases = ValueList(), ValueList(headings=True), ValueList(headings=True)
        heading = (self.name_edit, self.name_edit.message, self.ends, self.status)
        stack(self, *heading, self.state, self.composition, self.phases)
        for signal in (document.result_changed, document.units_changed, document.physics_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        drawn = document.plant.streams.get(self.name)
        self.ends.setText(f"From {drawn.source} to {drawn.target}" if drawn else "A product of the plant")
        stream = document.result.streams.get(self.name) if document.result else None
        self.status.tell("Not solved." if stream is None else "It carries no flow." if stream.is_empty else "", "muted")
        for view, make in (
            (self.state, _state_table),
            (self.composition, _composition_table),
            (self.phases, _phase_table),
        ):
            table = make(stream) if stream and not stream.is_empty else Table("", (), ())
            view.show_table(table, document.unit_set)
            view.set_stale(document.stale)
            view.setVisible(bool(table.rows))
