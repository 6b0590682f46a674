"""The curves here are made from the equations with known figures: no measured curve with full inputs is at hand."""

import json

import numpy as np
import pytest
from cell_equations import LAYERS_AT_800C, button_cell_voltage
from hypothesis import given, settings
from one_block import gas, one_block
from plants import AIR, DATA, solved
from pytest import approx
from table_texts import tables

from zirconia.bank import ZirconiaError
from zirconia.cli import main
from zirconia.engine import fit_polarisation

TEST = {"temperature": "800 °C", "pressure": "1 bar", "fuel": {"H2": 97, "H2O": 3}, "oxidant": AIR}
# What polarisation-synthetic.csv was made with, before 0.5 mV of noise.
TRUTH = {"contact_resistance": 1.2e-5, "anode_exchange_factor": 5e11, "cathode_exchange_factor": 1e11}
CURVE = DATA / "polarisation-synthetic.csv"


def curve(*figures, top=1e4):
    return [(j, button_cell_voltage(j, *figures)) for j in np.linspace(0, top, 12)]


def test_known_figures_come_back_from_a_noisy_file():
    fit = fit_polarisation(CURVE, **TEST)
    assert fit.parameters == approx(TRUTH, rel=0.05)
    assert fit.rms_residual < 6e-4 and not fit.warnings


def test_a_cell_far_better_than_its_start():
    rows = curve(0.4 * LAYERS_AT_800C, 4e12, 1e12, top=3e4)
    start = {"cell": "electrolyte-supported", "anode_thickness": 500e-6}
    fit = fit_polarisation(rows, cell=start, **TEST)
    assert fit.rms_residual < 1e-4 and fit.parameters["contact_resistance"] == 0
    parameters = start | fit.parameters | {"cells": 1, "cell_area": 1e-6, "temperature": 1073.15}
    feeds = {"anode_in": gas(TEST["fuel"], 1073.15), "cathode_in": gas(AIR, 1073.15)}
    stack = solved(one_block("sofc", parameters | {"current_density": rows[7][0]}, **feeds)).blocks["X"]
    assert stack["cell_voltage"] == approx(rows[7][1], abs=2e-4)


def test_a_cell_that_uses_up_its_fuel(tmp_path):
    feeds = {"anode_in": gas(TEST["fuel"], 1073.15, flow=3e-4), "cathode_in": gas(AIR, 1073.15, flow=3e-3)}
    common, lines = TRUTH | {"cells": 1, "cell_area": 0.01, "temperature": 1073.15}, ["I (A);U (mV)"]
    for amperes in (1, 3, 6, 10, 20, 30, 40, 50):
        voltage = solved(one_block("sofc", common | {"current_density": amperes * 100}, **feeds)).blocks["X"][
            "cell_voltage"
        ]
        lines.append(f"{amperes};{1e3 * voltage:.2f}".replace(".", ","))
    (tmp_path / "test.csv").write_text("\n".join(lines))
    fit = fit_polarisation(tmp_path / "test.csv", area="100 cm2", fuel_flow=3e-4, oxidant_flow=3e-3, **TEST)
    assert fit.parameters == approx(TRUTH, rel=0.05)
    with pytest.raises(ZirconiaError, match="Give the cell's area"):
        fit_polarisation(tmp_path / "test.csv", **TEST)


def test_it_says_what_the_curve_cannot_show():
    short = [(j, voltage + 1e-3 * (-1) ** k) for k, (j, voltage) in enumerate(curve(top=500))]
    assert "does not fix" in fit_polarisation(short, **TEST).warnings[0]
    leaking = [(j, voltage - 0.08) for j, voltage in curve()]
    assert "leak" in fit_polarisation(leaking, **TEST).warnings[-1]


@pytest.mark.parametrize(
    ("rows", "change", "words"),
    [
        (curve()[:4], {}, "4 or more different currents"),
        ([*curve(), (2e6, 0.1)], {}, "row 13"),
        ([(j, 2.2 - voltage) for j, voltage in curve(top=3e3)], {}, "rises with the current"),
        ([*curve(), (100, 24)], {}, "not the voltage of one cell"),
        ([*curve(), (2e5, 0.1)], {}, "limiting current"),
        (curve(), {"fuel_flow": 1}, "Give the area"),
        (curve(), {"fuel_flow": 1e-6, "area": 0.01}, "fuel flow is too small"),
        (curve(), {"fuel": "N2"}, "nothing that burns"),
        (curve(), {"cell": {"anode_thicknes": 1}}, "Did you mean"),
    ],
)
def test_refusals(rows, change, words):
    with pytest.raises(ZirconiaError, match=words):
        fit_polarisation(rows, **TEST | change)


def test_the_command(capsys):
    words = ["polarisation", str(CURVE), "-T", "800 degC", "-P", "1 bar", "--fuel", "H2=97", "H2O=3"]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["parameters"] == approx(TRUTH, rel=0.05) and len(found["residuals"]) == 16
    assert main([*words, "--set", "cells=3"]) == 2


def test_an_instruments_sign_and_its_electrolysis_branch_are_told_apart():
    rows = [*curve(LAYERS_AT_800C + 1.2e-5, 5e11, 1e11), (-500, 1.15), (-1000, 1.2)]
    for sign in (1, -1):
        fit = fit_polarisation([(sign * j, voltage) for j, voltage in rows], **TEST)
        assert fit.parameters == approx(TRUTH, rel=0.02) and len(fit.measured) == 12
        assert ["reversed" in text for text in fit.warnings] == [True, False][sign > 0 :]


def test_a_log_with_both_the_current_and_its_density(tmp_path):
    lines = [f"{k},{j * 16e-4},{j / 10},{V},{j * V / 1e4}" for k, (j, V) in enumerate(curve())]
    headings = "Time (s),Current (A),Current density (mA/cm2),Voltage (V),Power density (W/cm2)"
    (tmp_path / "log.csv").write_text("\n".join([headings, *lines]))
    assert fit_polarisation(tmp_path / "log.csv", **TEST).current_densities == approx([j for j, _ in curve()])


@settings(max_examples=120)
@given(text=tables(CURVE.read_text().splitlines()[:8]))
def test_a_damaged_file_is_fitted_or_refused(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "damaged-curve.csv"
    path.write_text(text, encoding="utf-8")
    try:
        fit = fit_polarisation(path, area=1e-4, **TEST)
    except ZirconiaError:
        return
    json.dumps(fit.to_dict(), allow_nan=False)
    assert fit.rms_residual < 0.015 or fit.warnings
