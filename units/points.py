"""The rows of a `points` parameter, from a CSV file or from pasted text."""

from collections.abc import Sequence

from ..bank.display import Column
from ..bank.errors import located
from ..bank.files import FilePath, read_text
from ..bank.quantities import format_quantity
from ..bank.table_reader import Field, parse_table

# Other headings that a column may have, by its label.
ALIASES = {
    "Flow": ("Q", "flow rate", "flowrate", "capacity", "volume flow", "volumetric flow"),
    "Head": ("H", "total head", "TDH", "pump head"),
    "Efficiency": ("eta", "η", "eff", "eff.", "pump efficiency"),
    "NPSH required": ("NPSH", "NPSHr", "NPSH3", "NPSH req"),
}


def parse_points(text: str, columns: Sequence[Column]) -> list[list[str]]:
    """Rows of quantities with their units, as a project file keeps them. Other columns are ignored."""
    quantities = {column.label: column.quantity or "number" for column in columns}
    fields = [Field(name, quantity, ALIASES.get(name, ())) for name, quantity in quantities.items()]
    found = parse_table(text, fields).columns
    texts = [[format_quantity(x, quantity, digits=12) for x in found[name]] for name, quantity in quantities.items()]
    return [list(row) for row in zip(*texts, strict=True)]


def read_points(path: FilePath, columns: Sequence[Column]) -> list[list[str]]:
    with located(str(path)):
        return parse_points(read_text(path, keeps_names=False), columns)
