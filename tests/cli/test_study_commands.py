import json
import os
import subprocess
import sys

import pytest
from study_plants import DATA, argon_heater, outlet_temperature, two_compressors

from zirconia.cli import main
from zirconia.cli.studies import ProgressLine
from zirconia.engine import load

OUT = "Heater.outlet_temperature"


@pytest.fixture
def zirconia(capsys, tmp_path, monkeypatch):
    """Runs in a folder with heater.zflow and stages.zflow. Gives the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)
    argon_heater().save("heater.zflow")
    two_compressors().save("stages.zflow")

    def run(*words):
        status, (out, err) = main(list(words)), capsys.readouterr()
        return status, json.loads(out) if "--json" in words and out else out, err

    return run


def test_a_sweep_is_printed_written_and_saved(zirconia, tmp_path):
    vary = ("--vary", "Heater.duty=0:2 kW:3", "--vary", "Feed.flow=3,6;7,2 kmol/h")
    status, text, _ = zirconia("sweep", "heater.zflow", *vary, "--output", OUT, "--out", "a.csv", "--save", "Mine")
    assert status == 0 and "Heater.duty (kW)" in text
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == 7
    status, data, _ = zirconia("sweep", "heater.zflow", "Mine", "--json")
    assert data["points"][-1]["outputs"][OUT] == pytest.approx(outlet_temperature(2000, 2), rel=1e-4)


def test_a_failed_point_makes_the_status_one(zirconia, tmp_path):
    (tmp_path / "cases.csv").write_text("Heater.duty (kW)\n1\n-900\n")
    status, text, messages = zirconia("sweep", "heater.zflow", "--cases", "cases.csv")
    assert status == 1 and "FAILED: Heater" in text and "1 of 2 points failed" in messages


def test_the_same_command_resumes_an_interrupted_sweep(zirconia, monkeypatch):
    def interrupt(self, done, total):
        if done == 3:
            raise KeyboardInterrupt

    words = ("sweep", "heater.zflow", "--vary", "Heater.duty=0:900:10", "--json")
    with monkeypatch.context() as patch:
        patch.setattr(ProgressLine, "__call__", interrupt)
        status, _, messages = zirconia(*words)
    assert status == 1 and "3 of 10" in messages
    status, data, messages = zirconia(*words)
    assert status == 0 and data["complete"] and "3 points were taken" in messages


def test_optimise_writes_the_best_case_and_leaves_the_project_alone(zirconia):
    goal = ("--maximise", "summary.net_power", "--vary", "First.outlet_pressure=1.5:15 bar")
    limit = ("--constraint", "Second.outlet_temperature<=550 K")
    status, text, _ = zirconia("optimise", "stages.zflow", *goal, *limit, "--best", "best.zflow")
    assert status == 0 and "at its upper limit" in text
    assert load("best.zflow").solve().get("Second.outlet_temperature") == pytest.approx(550, rel=1e-5)
    assert load("stages.zflow") == two_compressors()
    status, data, messages = zirconia("optimise", "stages.zflow", *goal, "--constraint", "First.power>=1 MW", "--json")
    assert status == 1 and data["best"] is None and "no acceptable case" in messages


def test_analyse_prints_tables_or_json(zirconia):
    plant = str(DATA / "anode-recycle-plant.zflow")
    assert "Exergy of blocks" in zirconia("analyse", plant)[1]
    assert zirconia("analyse", plant, "--minimum-approach", "20 K", "--json")[1]["pinch"]["minimum_approach"] == 20
    assert zirconia("analyse", "heater.zflow", "--set", "Heater.duty=-1 MW")[:2] == (1, "")


def test_a_report_of_a_failed_solve_is_written_with_status_one(zirconia, tmp_path):
    assert zirconia("export", "heater.zflow", "a.csv", "--set", "Heater.duty=-1 MW")[0] == 1
    assert "NOT SOLVED" in (tmp_path / "a.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("sweep",), "no saved sweeps"),
        (("sweep", "--vary", "Heater.duty=1:2"), "FROM:TO:POINTS"),
        (("sweep", "--vary", "Heater.duty=1 kW:2:3"), "a unit to each"),
        (("sweep", "--vary", "Heater.duty=1,2,3"), "cannot read"),
        (("sweep", "--vary", "Heater.duty=1;2", "--out", "a.doc"), ".csv"),
        (("optimise", "--minimise", OUT, "--vary", "Heater.duty=1:2", "--constraint", "Heater.duty=1"), "PATH<=VALUE"),
        (("export", "a.doc"), ".pdf"),
    ],
)
def test_bad_input_is_refused(zirconia, words, message):
    status, text, messages = zirconia(words[0], "heater.zflow", *words[1:])
    assert (status, text) == (2, "") and message in messages


def test_pictures_need_no_display_and_spreadsheets_no_qt(zirconia, tmp_path):
    script = (
        "import sys; from zirconia.cli import main\n"
        "assert main(['export', 'heater.zflow', 'a.xlsx']) == 0 and 'PySide6' not in sys.modules\n"
        "for form in ('png', 'svg', 'pdf'): assert main(['export', 'heater.zflow', 'a.' + form]) == 0\n"
    )
    bare = {key: x for key, x in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    subprocess.run([sys.executable, "-c", script], env=bare, check=True, timeout=240)
    for form, mark in (("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")):
        assert mark in (tmp_path / f"a.{form}").read_bytes()[:200]


def test_a_spec_can_be_given_for_one_run(zirconia):
    spec = "--spec", "heater.duty=0:9 kW", f"{OUT}=500 K"
    status, out, _ = zirconia("solve", "heater.zflow", *spec, "--json")
    assert status == 0 and outlet_temperature(out["blocks"]["Heater"]["duty"]) == pytest.approx(500, rel=1e-4)
    status, _, err = zirconia("solve", "heater.zflow", "--spec", "Heater.duty=0:1 kW", spec[2])
    assert status == 1 and "upper bound of 1 kW" in err
    status, _, err = zirconia("solve", "heater.zflow", "--spec", "Heater.duty=9 kW", spec[2])
    assert status == 2 and "PATH=LOW:HIGH" in err and load("heater.zflow").specs == []


def test_the_analysis_settings_can_be_saved(zirconia):
    zirconia("analyse", "heater.zflow", "--minimum-approach", "25 K", "--save", "--set", "Feed.flow=2")
    assert zirconia("analyse", "heater.zflow", "--json")[1]["pinch"]["minimum_approach"] == 25
    assert load("heater.zflow").get("Feed.flow") == 1
