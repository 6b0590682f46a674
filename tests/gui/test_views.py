"""The shared table, plot and background runner."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from zirconia.bank import ZirconiaError
from zirconia.bank.display import Column, Plot, Series, Table
from zirconia.gui.widgets.plot_view import PlotView
from zirconia.gui.widgets.table_view import TableView
from zirconia.gui.widgets.tasks import TaskRunner

CONTROL, LEFT = Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton
TABLE = Table("Streams", [Column("Stream"), Column("T", "temperature")], [("=hot", 373.15), ("cold", 273.15)])


@pytest.mark.parametrize("pinned", [False, True])
def test_a_table_copies_into_a_spreadsheet_with_headings_and_no_formula(qtbot, show, pinned):
    view = show(TableView(TABLE))
    if pinned:
        view.pin_names()
    qtbot.keyClick(view, Qt.Key.Key_A, CONTROL)
    qtbot.keyClick(view, Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == "Stream\tT (°C)\n'=hot\t100\ncold\t0\n"


def test_a_table_is_saved_in_the_units_on_show(show, answers, tmp_path):
    answers.paths.append(tmp_path / "t.csv")
    show(TableView(TABLE, "US")).save_csv()
    assert (tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines()[::2] == ["Stream,T (°F)", "cold,32.0"]


def test_a_click_in_a_sorted_table_names_the_row_of_the_data(qtbot, show):
    view = show(TableView(TABLE))
    header = view.horizontalHeader()
    qtbot.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(1) + 15, 8))
    assert view.texts()[1] == ["cold", "0"]
    with qtbot.waitSignal(view.row_clicked) as clicked:
        qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(0, 0)).center())
    assert clicked.args == [1]


def test_a_stale_table_shows_and_copies_no_number(qtbot, show):
    view = show(TableView(TABLE))
    view.set_stale(True)
    view.set_unit_set("SI")
    qtbot.keyClick(view, Qt.Key.Key_C, CONTROL)
    assert [row[1] for row in view.texts()[1:]] == ["…", "…"]
    assert QApplication.clipboard().text() == ""


def test_a_click_on_a_logarithmic_plot_comes_back_in_si(qtbot, show):
    series = Series("water", [300, 373.15, 450], [3.5e3, 1e5, 9.3e5], "points")
    view = show(PlotView(Plot("", Column("T", "temperature"), Column("P", "pressure"), [series], log_y=True), "US"))
    view.grab()
    with qtbot.waitSignal(view.point_clicked) as point, qtbot.waitSignal(view.clicked) as place:
        qtbot.mouseClick(view.chart.graph.viewport(), LEFT, pos=view.chart.position_of(0, 1).toPoint())
    assert point.args == [0, 1]
    assert place.args == pytest.approx([373.15, 1e5], rel=0.03)


def test_a_newer_task_cancels_the_older_whose_result_never_arrives(qtbot):
    runner, heard, release, saw = TaskRunner(), [], threading.Event(), []

    def older(task):
        release.wait(30)
        saw.append(task.cancelled())
        task.report("old progress")
        return "old"

    runner.finished.connect(heard.append)
    runner.progressed.connect(heard.append)
    runner.start(older)
    runner.start(lambda task: {"thread": threading.current_thread()})
    release.set()
    qtbot.waitUntil(lambda: not runner.busy)
    assert saw == [True]
    assert len(heard) == 1 and heard[0]["thread"] is not threading.main_thread()


def test_a_task_that_is_refused_gives_its_message(qtbot):
    def work(task):
        raise ZirconiaError("too hot.")

    runner = TaskRunner()
    with qtbot.waitSignal(runner.failed) as failed:
        runner.start(work)
    assert failed.args == ["too hot."] and not runner.busy


@pytest.mark.parametrize(
    ("values", "labels"),
    [([1, 100], ["1", "2", "5", "10", "20", "50", "100"]), ([1e-9, 1e-5], ["10⁻⁹", "10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"])],
)
def test_a_logarithmic_axis_has_round_labels_in_one_style(show, values, labels):
    plot = Plot("", Column("x", "number"), Column("y", "number"), [Series("", [0, 1], values)], log_y=True)
    view = show(PlotView(plot))
    axis = view.chart.graph.getAxis("left")
    ((spacing, ticks),) = axis.tickValues(*axis.range, axis.height())
    assert axis.tickStrings(ticks, 1, spacing) == labels


def test_an_axis_of_small_numbers_keeps_its_scale_when_it_is_drawn_again(show):
    plot = Plot("", Column("x", "number"), Column("y", "number"), [Series("", [0, 0.5], [0, 0.5])])
    view = show(PlotView(plot))
    for _ in range(2):
        view.grab()
        view.set_plot(plot)
    for axis in map(view.chart.graph.getAxis, ("left", "bottom")):
        assert axis.tickStrings([0.2], axis.autoSIPrefixScale * axis.scale, 0.1) == ["0.2"]
