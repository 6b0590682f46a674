import pytest
from estimation_data import DATA, pvt_text
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from zirconia.bank import compound
from zirconia.bank.estimation.lir_store import kept_lir
from zirconia.gui.tools import tools
from zirconia.gui.tools.fuel_blend import BlendWindow
from zirconia.gui.tools.fuel_compound import CompoundWindow
from zirconia.gui.tools.fuel_conductivity import ConductivityWindow
from zirconia.gui.tools.fuel_dense_fluid import DenseFluidWindow
from zirconia.gui.tools.fuel_fraction import FractionWindow


@pytest.fixture
def settle(qtbot):
    return lambda window: qtbot.waitUntil(lambda: not window.runner.busy, timeout=120_000)


@pytest.fixture
def fill(type_into, settle):
    def fill(window, **texts):
        for name, text in texts.items():
            type_into(window.fields[name], text)
        settle(window)

    return fill


@pytest.fixture
def click(qtbot, settle):
    def click(window, button):
        qtbot.mouseClick(window.buttons[button] if isinstance(button, str) else button, Qt.MouseButton.LeftButton)
        settle(window)

    return click


def row(view, label):
    return next(cells[1:] for cells in view.texts() if cells[:1] == [label])


def test_the_fuels_menu_opens_five_empty_tools(show, document):
    windows = [show(tool.create(document, None)) for tool in tools() if tool.menu == "Fuels"]
    assert [(window.result, window.error.text()) for window in windows] == [(None, "")] * 5


def test_a_fraction_follows_its_inputs_and_shows_nothing_old(show, document, fill):
    window = show(FractionWindow(document))
    fill(window, boiling_point="400 K", specific_gravity="0.76", C="86")
    assert row(window.properties, "Molar mass") == ["114.99", "g/mol", "estimated", "4 %", "White"]
    assert "add up to 86" in window.warnings.text()
    document.set_unit_set("SI")
    assert row(window.properties, "Critical temperature")[:2] == ["584.85", "K"]
    fill(window, temperature="600")
    assert "no liquid" in window.error.text()
    assert window.properties.table is None and not window.buttons["Add to project"].isEnabled()


def test_a_fraction_joins_the_project_as_one_undo_step(show, document, fill, click, type_into, answers):
    window = show(FractionWindow(document))
    fill(window, boiling_point="250", specific_gravity="0.84")
    click(window, "Add to project")
    assert "analysis" in window.outcome.text() and not document.plant.compounds
    fill(window, C="86")
    type_into(window.fields["H"], "14", end=None)  # the click has to end this edit first
    click(window, "Add to project")
    entry = {"name": "Fuel", "boiling_point": "250 °C", "specific_gravity": 0.84, "analysis": {"C": 86, "H": 14}}
    assert document.plant.compounds == [entry]
    fill(window, boiling_point="260")
    click(window, "Add to project")  # asked, and cancelled
    assert (len(answers.questions), document.plant.compounds) == (1, [entry])
    document.undo_stack.undo()
    assert document.plant.compounds == []
    click(window, "Add to my bank")
    assert compound("Fuel").boiling_point == pytest.approx(533.15)


def test_a_wide_cut_joins_the_project_as_a_mixture(show, document, fill, click, qtbot, answers):
    window = show(FractionWindow(document))
    qtbot.keyClicks(window.kind, "A")
    answers.paths.append(DATA / "diesel-d86.csv")
    click(window, window.curve.buttons["Read CSV…"])
    fill(window, specific_gravity="0.835", C="86.2", H="13.8")
    assert len(window.cuts.table.rows) == 10
    click(window, "Add to project")
    with document.edit("Add a feed") as plant:
        plant.add("Feed", "fluid_point", {"composition": "Fuel", "temperature": 288.7, "pressure": 1e5, "flow": 1})
    fill(window, cuts="4")
    answers.replies.append("Replace")
    click(window, "Add to project")
    assert [entry["name"] for entry in document.plant.compounds] == ["Fuel 1", "Fuel 2", "Fuel 3", "Fuel 4"]
    (stream,) = document.plant.solve().to_dict()["streams"].values()
    assert stream["density"] == pytest.approx(834, rel=0.02)


def test_groups_typed_in_the_table_make_a_compound_for_the_bank(show, document, fill, click, qtbot, type_into):
    window = show(CompoundWindow(document))
    table = window.groups["lydersen"]
    for group, count in (("CH3", "2"), ("CH2", "8")):
        place = table.visualItemRect(table.item(table.groups.index(group), 0)).center()
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
        qtbot.keyClicks(table, count)
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
        QApplication.processEvents()
    fill(window, boiling_point="447.3 K")
    assert row(window.properties, "Critical temperature")[:3] == ["342.12", "°C", "estimated"]
    assert row(window.properties, "Density")[-1] == "needs the density at 20 °C"
    for name, outcome in (("decane", "bank's n-decane"), ("my paraffin", "now in your bank")):
        type_into(window.name, name, end=None)
        click(window, "Add to my bank")
        assert outcome in window.outcome.text()
    assert compound("my paraffin").formula == "C10H22"


def test_a_smiles_makes_a_compound_for_the_project(show, document, fill, click, type_into):
    window = show(CompoundWindow(document))
    type_into(window.smiles, "CCCCC(CC)CCCCCCC")
    fill(window, boiling_point="245", density_20c="765")
    assert row(window.properties, "Thermal conductivity")[-1] == "Arıkol"
    assert window.properties.horizontalScrollBar().maximum() == 0
    type_into(window.name, "my oil", end=None)
    click(window, "Add to project")
    assert [entry["formula"] for entry in document.plant.compounds] == ["C14H30"]
    assert "Estimated from its formula alone" in window.outcome.text()


def test_a_mixture_takes_a_components_own_value(show, document, fill, click):
    window = show(BlendWindow(document))
    QApplication.clipboard().setText("benzene\t50\ntoluene\t50")
    click(window, window.composition.paste_button)
    before = window.result["viscosity"].value / window.result.components["benzene"]["viscosity"].value ** 0.5
    click(window, window.folds["A component's own values"])
    fill(window, viscosity="4")
    assert window.result["viscosity"].value == pytest.approx(before * 4e-3**0.5)
    assert row(window.properties, "Diffusivity at infinite dilution")[-1] == "needs the solute"


def test_conductivity_is_compared_for_a_typed_smiles(show, document, fill, type_into, settle):
    window = show(ConductivityWindow(document))
    type_into(window.fluid, "CCCCCCC")
    fill(window, temperature="300 K")
    assert row(window.values, "Arıkol")[0] == "0.12114"
    assert row(window.details, "Wiener number")[0] == "56"
    assert len(window.curves.plot.series) >= 5
    type_into(window.fluid, "toluene")
    settle(window)
    assert "has a ring" in window.warnings.text()


def test_a_table_is_fitted_kept_and_opened_again(show, document, fill, click, type_into, settle, answers, tmp_path):
    window = show(DenseFluidWindow(document))
    (tmp_path / "pvt.csv").write_text(pvt_text(), encoding="cp1252")
    answers.paths.append(tmp_path / "pvt.csv")
    click(window, "Open…")
    assert "molar mass" in window.error.text()
    type_into(window.compound, "n-dodecane")
    fill(window, temperature="70", pressure="500")
    assert row(window.probe, "Thermal pressure coefficient") == ["0.95106", "MPa/K"]
    assert len(window.models.table.rows) == 5 and window.residual_plot.plot and window.property_plot.plot
    click(window, "Keep with the compound")
    click(window, "Clear")
    assert "kept with n-dodecane" in window.source_label.text()
    QApplication.clipboard().setText(pvt_text(keep=lambda point: point["T_K"] < 305))
    click(window, "Paste")
    assert "single isotherm" in window.error.text()
    assert window.isotherm_plot.plot and window.states.table is None and window.probe.table is None
    answers.replies.append("Remove")
    click(window, "Remove the kept fit")
    assert kept_lir("n-dodecane") is None
