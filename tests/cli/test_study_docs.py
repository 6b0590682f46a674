import json
import re
import shlex
from pathlib import Path

import pytest
from study_plants import reference

from zirconia.cli import main
from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text
from zirconia.engine.studies.case_lists import parse_cases

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["studies.md", "exergy-and-reports.md"])
def test_the_commands_run_and_the_entries_are_read(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    assert len(commands) > 3
    for command in commands:
        assert main(shlex.split(command)[1:]) == 0, command
    for entry in blocks(page, "json"):
        plant = from_text(json.dumps(json.loads(project_text(reference())) | json.loads(f"{{{entry}}}")))
        assert plant.specs or plant.studies


def test_the_list_of_cases_is_read():
    (table,) = blocks("studies.md", "csv")
    assert parse_cases(reference(), table)[0] == {"Air.flow": "36 kmol/h", "Air.temperature": "-10 °C"}
