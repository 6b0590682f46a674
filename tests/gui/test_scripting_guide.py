import re
from pathlib import Path

from zirconia import bank, engine, gui
from zirconia.cli import main

GUIDE = Path(__file__).parents[2] / "docs" / "scripting.md"


def test_the_scripting_guide_runs_from_top_to_bottom(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = GUIDE.read_text(encoding="utf-8"), {}
    assert main(re.search(r"^zirconia (.*)$", text, re.MULTILINE)[1].split()) == 0
    for block in re.finditer(r"```python\n(.*?)```", text, re.DOTALL):
        padding = "\n" * text.count("\n", 0, block.start(1))  # so that an error names the guide's own line
        exec(compile(padding + block[1], GUIDE, "exec"), names)
    assert {"my-plant.zflow", "report.xlsx", "report.pdf"} <= {path.name for path in tmp_path.iterdir()}


def test_the_guide_lists_just_the_exported_names():
    rows = re.findall(r"^\|[^|]*\|([^|]*)\|", GUIDE.read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", " ".join(rows))) == sorted([*bank.__all__, *engine.__all__, *gui.__all__])
