import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication

from zirconia.engine import load
from zirconia.engine.gallery import example_path
from zirconia.gui.document import Document
from zirconia.gui.tools.binary_parameters import BinaryParameters
from zirconia.gui.tools.property_window import CHARTS, TABLES, PropertyWindow


@pytest.fixture
def settle(qtbot):
    def settle(window):
        qtbot.waitUntil(lambda: not window.runner.busy, timeout=60_000)
        return window

    return settle


@pytest.fixture
def click(qtbot):
    return lambda button: qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))


@pytest.fixture
def heat_pump():
    document = Document(load(example_path("propane-heat-pump")))
    document.set_result(document.plant.solve(), document.plant)
    return document


def shown(window):
    return {row[0]: row[2:] for row in window.state_page.table.texts()}


def test_typing_a_state_shows_it_and_a_bad_one_leaves_no_numbers(document, show, settle, type_into):
    window = settle(show(PropertyWindow(document)))
    assert shown(window)["Density"] == ["997.05"]
    type_into(window.inputs.values[0], "200")
    assert shown(settle(window))["Phase"] == ["vapour"]
    type_into(window.inputs.values[0], "-10")
    assert "ice" in settle(window).message.text()
    assert window.state_page.table.table is None
    assert not window.state_page.save_button.isEnabled()


def test_another_known_starts_at_the_same_state(document, show, settle, qtbot):
    window = settle(show(PropertyWindow(document)))
    qtbot.keyClicks(window.inputs.kinds[0], "e")
    assert window.inputs.values[0].value().endswith("kJ/kg")
    assert shown(settle(window))["Temperature"] == ["25"]


def test_models_side_by_side_and_a_chosen_method(document, show, settle, click, qtbot):
    window = settle(show(PropertyWindow(document)))
    click(window.state_page.use_methods)
    qtbot.keyClicks(settle(window).state_page.methods["vapour_pressure"], "i")
    assert float(shown(settle(window))["Vapour pressure (iapws)"][0]) == pytest.approx(0.0317, rel=1e-3)
    click(window.state_page.compare)
    assert len(shown(settle(window))["Property"]) == 8


def test_a_streams_table_follows_the_plant_and_is_never_stale(heat_pump, show, settle):
    window = settle(show(PropertyWindow(heat_pump, "expanded")))
    assert float(shown(window)["Vapour fraction by mole"][0]) == pytest.approx(0.28728, abs=1e-5)
    with heat_pump.edit("Subcool") as plant:
        plant.set("Condenser.hot_outlet_temperature", "38 degC")
    assert settle(window).state_page.table.table is None
    assert "Solve the plant" in window.message.text()
    result = heat_pump.plant.solve()
    heat_pump.set_result(result, heat_pump.plant)
    share = float(shown(settle(window))["Vapour fraction by mole"][0])
    assert share == pytest.approx(result.get("expanded.vapour_fraction"), abs=1e-5)


def test_every_stream_of_a_fuel_cell_plant_opens_at_its_own_state(solved_document, show, settle):
    window = show(PropertyWindow(solved_document))
    for name, stream in solved_document.result.streams.items():
        window.inputs.follow(name)
        assert settle(window).inputs.last_state.enthalpy == pytest.approx(stream.enthalpy, abs=1e-3), name


def test_a_saturation_table_is_copied_and_saved(document, show, settle, click, type_into, answers, tmp_path):
    window = settle(show(PropertyWindow(document, page=TABLES)))
    page = window.range_page
    for field, text in ((page.start, "100"), (page.stop, "120"), (page.step, "10")):
        type_into(field, text)
    assert [row[:2] for row in settle(window).range_page.table.texts()[1::2]] == [["100", "1.0142"], ["120", "1.9867"]]
    click(page.copy_button)
    assert len(QGuiApplication.clipboard().text().splitlines()) == 4
    answers.paths.append(tmp_path / "steam.csv")
    click(page.save_button)
    assert "Pressure (bar)" in (tmp_path / "steam.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(("kind", "row"), [(2, ["20", "liquid", "998.21"]), (3, ["1", "liquid", "997.05"])])
def test_an_isobar_or_isotherm_starts_from_the_chosen_state(document, show, settle, kind, row):
    window = show(PropertyWindow(document, page=TABLES))
    window.range_page.kind.setCurrentIndex(kind)
    assert row in [line[:3] for line in settle(window).range_page.table.texts()]


def test_the_chart_opens_on_the_plants_cycle_under_the_plants_model_only(heat_pump, show, settle, qtbot):
    window = settle(show(PropertyWindow(heat_pump, page=CHARTS)))
    (points,) = [s for s in window.chart_page.plot.plot.series if s.label == "Plant" and s.style == "points"]
    assert dict(zip(points.labels, points.y, strict=True))["discharge"] == 15.5e5
    qtbot.keyClicks(window.inputs.model, "p")
    assert "Plant" not in [series.label for series in settle(window).chart_page.plot.plot.series]
    assert "solved with the reference model" in window.message.text()


def test_a_binary_parameter_is_typed_refused_and_undone(solved_document, show, qtbot):
    tool = show(BinaryParameters(solved_document))
    qtbot.keyClicks(tool.filter, "methane hydrogen")
    assert tool.table.rowCount() == 1

    def enter(text):
        tool.table.setFocus()
        tool.table.setCurrentCell(0, 4)
        qtbot.keyClick(tool.table, Qt.Key.Key_F2)
        editor = tool.table.focusWidget()
        qtbot.keyClicks(editor, text)
        qtbot.keyClick(editor, Qt.Key.Key_Return)
        qtbot.wait(10)

    enter("-0,25")
    assert solved_document.plant.binary_parameters == [{"model": "lee-kesler", "pair": ["H2", "CH4"], "kij": -0.25}]
    assert solved_document.stale
    enter("7")
    assert "old value is kept" in tool.message.text()
    assert tool.table.item(0, 4).text() == "-0.25"
    solved_document.undo_stack.undo()
    assert tool.table.item(0, 4).text() == ""


def test_a_fluid_that_is_looked_up_replaces_the_last_and_its_phases_stand_beside_it(document, show, settle, type_into):
    window = settle(show(PropertyWindow(document)))
    type_into(window.inputs.look_up, "R290")
    assert settle(window).inputs.last_state.composition == {"C3H8": 1}
    type_into(window.inputs.look_up, "LPG")
    type_into(window.inputs.values[1], "6")
    table = shown(settle(window))
    assert table["Property"] == ["lee-kesler", "Vapour", "Liquid"]
    whole, vapour, liquid = map(float, table["Mole fraction of C3H8"])
    assert liquid < whole < vapour
    type_into(window.inputs.look_up, "qqq")
    assert "qqq" in window.inputs.composition.message.text()
    assert window.inputs.composition.value() == "LPG"
