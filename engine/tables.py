"""A result as tables, for the window, the command line and the reports."""

from ..bank.display import Cell, Column, Table, Value
from ..units.parameters import label_of
from .balances import SUMMARY
from .paths import STREAM_PROPERTIES
from .result import Result

_BRIEF = ("temperature", "pressure", "molar_flow", "mass_flow", "vapour_fraction")
_TRACE = 1e-9  # a mole fraction that tables show as zero


def stream_table(result: Result, brief: bool = False) -> Table:
    """A row for each stream, with its properties and then its mole fractions."""
    streams, names = result.streams, _BRIEF if brief else tuple(STREAM_PROPERTIES)
    ids = next(iter(streams.values())).thermo.ids if streams else ()
    present = [i for i in range(len(ids)) if any(s.composition[i] > _TRACE for s in streams.values())]
    columns = [Column("Stream"), *(Column(label_of(name), STREAM_PROPERTIES[name]) for name in names)]
    columns += [Column(f"x {ids[i]}", "fraction") for i in present]
    rows: list[list[Cell]] = []
    for label, stream in streams.items():
        fractions = [x if (x := stream.composition.item(i)) > _TRACE else 0.0 for i in present]
        rows.append([label, *(getattr(stream, name) for name in names), *fractions])
    return Table("Streams", columns, rows)


def block_table(result: Result) -> Table:
    rows = [
        (name, output.label, Value(result.blocks[name][output.name], output.quantity))
        for name, run in result.runs.items()
        for output in run.declaration.results
        if run.declaration.type != "fluid_point" and result.blocks[name].get(output.name) is not None
    ]
    return Table("Blocks", [Column("Block"), Column("Result"), Column("Value")], rows)


def summary_table(result: Result) -> Table:
    rows = [(label_of(key), Value(x, SUMMARY[key])) for key, x in result.summary.items() if x is not None]
    return Table("Summary", [Column("Quantity"), Column("Value")], rows)
