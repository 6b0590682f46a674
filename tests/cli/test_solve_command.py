import json
import subprocess
import sys

import pytest
from plants import DATA

from zirconia.cli import main
from zirconia.engine import load

PLANT = str(DATA / "anode-recycle-plant.zflow")


def test_json_is_the_python_result(capsys):
    assert main(["solve", PLANT, "--json", "--set", "Stack.cell_voltage=0,72 V", "--set", "Air.flow=11"]) == 0
    plant = load(PLANT)
    plant.set("Stack.cell_voltage", 0.72)
    plant.set("Air.flow", 11)
    assert json.loads(capsys.readouterr().out) == plant.solve().to_dict()


def test_the_table_has_streams_and_efficiency(capsys):
    assert main(["solve", PLANT, "--units", "US"]) == 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("reformate", "Temperature (°F)", "Electrical efficiency"))


def test_a_plant_that_fails_exits_with_1_and_says_so(capsys):
    assert main(["solve", PLANT, "--set", "Air.flow=1 kmol/h"]) == 1
    out, err = capsys.readouterr()
    assert "NOT SOLVED" in out
    assert "efficiency" not in out
    assert "Stack: " in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "missing.zflow"], "cannot be read"),
        (["solve", PLANT, "--set", "Stak.temperature=1000"], "Did you mean 'Stack'"),
        (["solve", PLANT, "--set", "Gas.pressure=1,500 bar"], "ambiguous"),
        (["solv", PLANT], "Did you mean 'solve'"),
        (["solve"], "required"),
        (["examples", "anode"], "unknown example"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(capsys, words, cause):
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert cause in err
    assert not out


def test_an_example_is_copied_but_never_over_a_file(tmp_path, capsys):
    assert main(["examples"]) == 0
    assert "autothermal-plant" in capsys.readouterr().out
    assert main(["examples", "autothermal-plant", str(tmp_path)]) == 0
    assert "Reformer" in load(tmp_path / "autothermal-plant.zflow").blocks
    assert main(["examples", "autothermal-plant", str(tmp_path)]) == 2


def test_solving_loads_nothing_heavy():
    heavy = {"pandas", "CoolProp", "PySide6", "cantera"}
    code = f"import sys, zirconia.cli; zirconia.cli.main(['solve', {PLANT!r}]); print(set(sys.modules) & {heavy})"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert run.stdout.splitlines()[-1] == b"set()"
