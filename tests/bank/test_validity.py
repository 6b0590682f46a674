import pytest

from zirconia.bank.fluid import fluid_of
from zirconia.bank.validity import check_state
from zirconia.engine import load
from zirconia.engine.gallery import example_path, examples


def warnings(fluid, model, T, bar):
    return check_state(fluid_of(fluid, model).flash(temperature=T, pressure=bar * 1e5))


@pytest.mark.parametrize(
    ("fluid", "model", "T", "bar", "words"),
    [
        ({"ethanol": 1, "H2O": 1}, "lee-kesler", 300, 1, "water mixes with ethanol"),
        ({"methanol": 1, "H2O": 1}, "peng-robinson", 357, 1, "water mixes with methanol"),  # a vapour only to the model
        ({"ammonia": 0.02, "N2": 0.5, "H2O": 0.48}, "lee-kesler", 300, 1, "water mixes with ammonia"),
        ({"ethanol": 1, "n-heptane": 1}, "lee-kesler", 300, 1, "polar mixture"),
        ("ammonia", "lee-kesler", 280, 20, "Use the reference model"),
        ("acetic acid", "lee-kesler", 400, 1, "associates"),
        ({"CO2": 1, "H2O": 1}, "lee-kesler", 320, 40, "dissolve in the water"),
        ({"n-dodecane": 1, "H2O": 1}, "lee-kesler", 480, 40, "modelled as dry"),
        ("n-heptane", "soave-redlich-kwong", 300, 1, "liquid densities"),
        ("n-heptane", "van-der-waals", 300, 20, "not fit for liquids"),
        ("H2", "peng-robinson", 300, 700, "poor for this gas"),
        ("CH4", "ideal-gas", 300, 50, "poor for this gas"),
        ("n-octane", "ideal-gas", 410, 1, "poor for this gas"),
        ("CO2", "virial", 320, 70, "too dense"),
        ("H2", "virial", 300, 350, "virial"),
        ("H2", "lee-kesler", 21, 3, "quantum"),
        ("H2", "lee-kesler", 80, 350, "quantum"),
        ("benzene", "lee-kesler", 270, 1, "freezes"),
        ("CO2", "lee-kesler", 185, 1, "freezes"),
        ("propane", "lee-kesler", 100, 1, "below 0.3"),
        ("CH4", "lee-kesler", 300, 1000, "extrapolated above 460 bar"),
        ("CO2", "lee-kesler", 306, 76, "critical point"),
        ({"CO2": 0.9, "H2": 0.1}, "lee-kesler", 300, 150, "rich in CO2"),
        ({"CO2": 0.61, "N2": 0.39}, "lee-kesler", 274, 145, "rich in CO2"),  # 3 % denser than CoolProp's
        ({"CO2": 0.89, "Ar": 0.11}, "lee-kesler", 291, 116, "rich in CO2"),  # a liquid, and 4 % denser
        ("CO2", "lee-kesler", 321, 111, "rich in CO2"),
        ("C2H6", "lee-kesler", 325, 75, "may be 3 % off"),
        ({"C3H8": 0.3, "n-butane": 0.2, "H2O": 0.5}, "lee-kesler", 408, 70, "Compare peng-robinson"),
        ("n-hexadecane", "lee-kesler", 300, 1, "liquid density is about 10 % too high"),  # it is 770 kg/m3
        ({"n-butylcyclohexane": 0.01, "N2": 1}, "lee-kesler", 298, 1, "vapour pressure of n-butylcyclohexane"),
        ({"CO2": 1, "n-decane": 1}, "lee-kesler", 344, 40, "how much gas this liquid dissolves"),
        ("propane", "redlich-kwong", 298, 10.5, "lee-kesler finds a liquid"),  # it boils at 9.5 bar
        ("ammonia", "lee-kesler", 304, 10, "cp may be a fifth off"),
    ],
)
def test_a_state_that_cannot_be_trusted_warns(fluid, model, T, bar, words):
    assert words in " ".join(warnings(fluid, model, T, bar))


@pytest.mark.parametrize(
    ("fluid", "model", "T", "bar"),
    [
        ("air", "ideal-gas", 300, 5),
        ("air", "peng-robinson", 1100, 10),
        ("H2", "lee-kesler", 290, 700),
        ("H2", "reference", 21, 3),
        ("ammonia", "reference", 280, 20),
        ("water", "peng-robinson", 300, 300),
        ("water", "reference", 273.15, 1),
        ("natural gas", "lee-kesler", 280, 100),
        ("diesel surrogate", "lee-kesler", 288, 5),
        ({"methanol": 1, "H2O": 1.5}, "lee-kesler", 520, 2),
        ({"N2": 0.8, "H2O": 0.2}, "lee-kesler", 313, 1),
    ],
)
def test_an_ordinary_state_does_not(fluid, model, T, bar):
    assert warnings(fluid, model, T, bar) == []


@pytest.mark.parametrize("name", ["anode-recycle-plant", "autothermal-plant", "propane-heat-pump"])
def test_the_plain_examples_have_no_doubtful_stream(name):
    assert name in examples()
    streams = load(example_path(name)).solve().streams
    assert streams
    assert [warning for stream in streams.values() for warning in check_state(stream)] == []
