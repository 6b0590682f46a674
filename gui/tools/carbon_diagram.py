"""The C-H-O diagram, with the carbon boundary and the plant's streams on it."""

from collections.abc import Iterable

from ...bank.display import Plot, Table
from ...units.models.carbon_diagram import carbon_diagram, carbon_table
from ..document import Document
from . import Tool
from .calculator_window import CalculatorWindow, Work


class CarbonWindow(CalculatorWindow):
    """Opened on a stream, it draws the boundary at that stream's temperature and pressure."""

    def __init__(self, document: Document, stream: str | None = None) -> None:
        super().__init__(document)
        found = document.current_result.streams.get(stream or "") if document.current_result else None
        form = self.section(
            "Carbon boundary",
            hint="Graphite is stable above the boundary. Inert gas lowers the pressure that counts here. The table "
            "has each stream's carbon activity at its own temperature and pressure, once it has reacted.",
        )
        temperatures = [f"{found.temperature - 273.15:.1f} °C"] if found else ["400 °C", "600 °C", "800 °C"]
        for k, text in enumerate(("Temperature", "And", "And")):
            field = self.add_field(form, f"temperature {k}", text, "temperature")
            field.set_value(temperatures[k] if k < len(temperatures) else None)
        self.add_field(
            form, "pressure", "Pressure", "pressure", f"{found.pressure / 1e5:.4g} bar" if found else "1 atm"
        )
        self.chart, self.streams = self.plot(), self.table("Solve a plant that has carbon to see its streams.")
        self.add_tab("Diagram", (self.chart, 1))
        self.add_tab("Streams", (self.streams, 1))
        document.result_changed.connect(self.recalculate)
        self.recalculate()

    def prepare(self) -> Work:
        result, model = self.document.current_result, self.document.plant.property_model
        streams = {
            name: stream
            for name, stream in (result.streams if result else {}).items()
            if stream.flows @ stream.thermo.atoms_of("C") > 1e-3 * stream.molar_flow
        }
        temperatures = [T for k in range(3) if (T := self.fields[f"temperature {k}"].si()) is not None]
        pressure = self.fields["pressure"].si() or 0.0
        return lambda: (carbon_diagram(temperatures, pressure, streams, model), carbon_table(streams))

    def draw(self, result: tuple[Plot, Table]) -> Iterable[str]:
        self.chart.set_plot(result[0])
        self.streams.set_table(result[1] if result[1].rows else None)
        stale = self.document.stale
        return ["the plant has changed since it was solved, so its streams are not shown."] if stale else []


TOOLS = [Tool("Studies", "C-&H-O Diagram", CarbonWindow, order=71, subject="stream")]
