"""The rows of the accuracy table, each held to its target."""

import runpy
from pathlib import Path

import pytest

ROWS = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "accuracy.py"))["ROWS"]


@pytest.mark.parametrize("row", [row for row in ROWS if row.target], ids=lambda row: row.what)
def test_the_largest_error_is_within_the_target(row):
    errors = [abs(error) for error in row.errors()]
    assert len(errors) >= 8
    assert all(error <= row.target for error in errors), max(errors)
