import pytest
from CoolProp.CoolProp import PropsSI

from zirconia.bank.fluid import fluid_of
from zirconia.engine import load
from zirconia.engine.binary_parameters import set_binary_parameter
from zirconia.engine.cycles import cycle_of, loop_stream
from zirconia.engine.gallery import example_path


@pytest.fixture
def plant():
    return load(example_path("propane-heat-pump"))


def test_the_cycle_is_the_one_worked_out_by_hand(plant):
    suction, entropy = (PropsSI(key, "T", 278.15, "P", 4.7e5, "R290") for key in "HS")
    work = (PropsSI("H", "P", 15.5e5, "S", entropy, "R290") - suction) / 0.7
    heat = suction + work - PropsSI("H", "T", 313.15, "P", 15.5e5, "R290")
    result = plant.solve()
    assert result.converged
    assert result.warnings == []
    assert result.get("Compressor.power") == pytest.approx(work * 100 / 3600, rel=1e-6)
    assert result.get("Condenser.duty") == pytest.approx(heat * 100 / 3600, rel=1e-6)


def test_the_drawn_cycle_is_the_propane_alone_and_closes(plant):
    result = plant.solve()
    cycle = cycle_of(result, fluid_of("propane"))
    assert loop_stream(plant, result) == "suction"
    assert set(cycle.points) == {"suction", "discharge", "liquid", "expanded"}
    assert sorted(path[0].enthalpy for path in cycle.paths) == pytest.approx(
        sorted(p[-1].enthalpy for p in cycle.paths)
    )
    assert cycle_of(result, fluid_of("air")) is None


def test_a_projects_kij_changes_the_plant_until_it_is_removed(plant):
    plant.property_model = "peng-robinson"
    plant.set("Circulation.composition", {"C3H8": 0.97, "C2H6": 0.03})
    before = plant.solve().get("expanded.temperature")
    set_binary_parameter(plant, "peng-robinson", "propane", "ethane", 0.3)
    set_binary_parameter(plant, "peng-robinson", "C2H6", "C3H8", 0.05)
    assert plant.binary_parameters == [{"model": "peng-robinson", "pair": ["C2H6", "C3H8"], "kij": 0.05}]
    assert plant.solve().get("expanded.temperature") < before - 0.05  # less attraction boils colder
    set_binary_parameter(plant, "peng-robinson", "propane", "ethane", None)
    assert plant.solve().get("expanded.temperature") == pytest.approx(before)
