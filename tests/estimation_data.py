"""The reference tables of the estimation methods, and the factors from their units to SI."""

import csv
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data" / "estimation"
MEASURED = Path(__file__).parents[2] / "shared" / "reference"
ATM = 101325.0


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def rows(name):
    """Numbers as floats and blanks as None. Measured tables are not ours to ship, so a test skips without them."""
    path = (MEASURED if name.endswith("-measured.csv") else DATA) / name
    if not path.exists():
        pytest.skip(f"{name} is not here")
    table = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return [{key: _cell(text) for key, text in row.items()} for row in table]


def scaled(value, factor):
    return None if value is None else value * factor


def near(expected):
    """Within the tables' tolerance, or not calculable where they are blank."""
    return None if expected is None else pytest.approx(expected, rel=1e-4, abs=0)


def mean_error(pairs):
    errors = [abs(value / true - 1) for value, true in pairs]
    return sum(errors) / len(errors)


def pvt_rows(fluid):
    return [row for row in rows("lir-pvt-eos.csv") if row["compound"] == fluid]


def pvt_text(fluid="n-dodecane", keep=lambda row: True):
    """A table as a laboratory would write it."""
    lines = [
        f"{row['T_K'] - 273.15:.2f},{10 * row['p_MPa']:g},{row['rho_mol_m3'] * row['M_g_mol'] / 1e6:.7f}"
        for row in filter(keep, pvt_rows(fluid))
    ]
    return "\n".join(["T (°C),p (bar),rho (g/cm3)", *lines, ""])
