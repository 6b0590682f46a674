import runpy
from pathlib import Path

import pytest

from zirconia.units.registry import block_types

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "block_reference.py"))
STALE = "run `python scripts/block_reference.py`"


def text(name):
    return (SCRIPT["FOLDER"] / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("type", sorted(block_types()))
def test_each_block_has_a_current_page_that_states_its_limits(type):
    assert text(type) == SCRIPT["page"](block_types()[type]), STALE
    assert "limits" in text(type).partition(SCRIPT["END"])[2].lower()


def test_the_index_is_current():
    assert text("README") == SCRIPT["index"](), STALE
