"""The manual's links lead somewhere, and its examples work."""

import re
import shlex
from pathlib import Path

import pytest
from plants import build, feed, solved

from zirconia.cli import commands, main
from zirconia.engine.flowsheet import from_text
from zirconia.gui import export_report
from zirconia.units.registry import block_types

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def code(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def links(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in links(page):
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert set((ROOT / "docs").glob("*.md")) <= {target for target, _ in links(ROOT / "README.md")}


def test_the_command_line_page_names_every_command_and_its_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert all(f"`{path.stem}`" in text for path in Path(commands.__file__).parent.glob("[a-z]*.py"))
    for line in code("command-line.md", "sh")[0].splitlines():
        assert main(shlex.split(line)[1:]) == 0


def test_the_sample_project_solves():
    assert solved(from_text(code("file-format.md", "json")[0])).get("Reformer.conversion") > 0.98


def test_one_file_adds_a_block_that_solves_and_is_drawn(monkeypatch, tmp_path, qapp):
    module = {}
    exec(code("architecture.md", "python")[0], module)
    monkeypatch.setitem(block_types(), "steam_injector", module["BLOCK"])
    blocks = {"Gas": feed({"CH4": 1}), "Steam": feed({"H2O": 1}, 4, 500), "Jet": ("steam_injector", {"ratio": 2.5})}
    plant = build(blocks, "Gas > gas:Jet", "Steam > steam:Jet")
    result = solved(plant)
    assert (result.get("Jet.out.molar_flow"), result.get("Jet.spare.molar_flow")) == pytest.approx((3.5, 1.5))
    export_report(plant, result, tmp_path / "plant.html")
    assert "Steam used" in (tmp_path / "plant.html").read_text(encoding="utf-8")
