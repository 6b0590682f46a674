"""Random inputs either solve, with no entropy destroyed and no energy lost, or are refused with a reason."""

import math
import random

import pytest
from one_block import WATER, feed, one_block
from plants import AIR

from zirconia.units.registry import block_types

FLUIDS = [
    AIR,
    WATER,
    {"N2": 0.72, "O2": 0.08, "CO2": 0.06, "H2O": 0.14},
    {"H2": 0.5, "H2O": 0.3, "CO": 0.1, "CO2": 0.1},
    {"CH4": 1, "H2O": 3},
    {"H2O": 0.999, "N2": 0.001},
    {"C3H8": 1},
    {"C3H8": 0.5, "n-butane": 0.5},
    {"CH4": 0.1, "n-butane": 0.6, "H2O": 0.3},
]


def spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def any_feed(rng, scale, hottest=1200):
    return feed(rng.choice(FLUIDS), scale * spread(rng, 0.2, 5), spread(rng, 285, hottest), spread(rng, 5e4, 3e6))


def one_of(rng, **options):
    return dict([rng.choice(sorted(options.items()))])


def exchanger(rng, scale):
    cold, hot = sorted((any_feed(rng, scale), any_feed(rng, scale)), key=lambda given: given["temperature"])
    between = rng.uniform(cold["temperature"], hot["temperature"])
    parameters = one_of(
        rng,
        effectiveness=rng.random(),
        hot_outlet_temperature=between,
        cold_outlet_temperature=between,
        approach=spread(rng, 0.1, 100),
        duty=scale * spread(rng, 100, 3e4),
        ua=scale * spread(rng, 1, 3000),
        area=scale * spread(rng, 0.02, 20),
        plates=rng.randint(9, 200),
    )
    parameters |= {
        "arrangement": rng.choice(["counter", "counter", "parallel"]),
        "correlation": rng.choice(["kumar", "martin", "muley-manglik", "flat-laminar"]),
        "chevron_angle": rng.uniform(20, 70),
        "hot_passes": rng.choice([1, 1, 1, 1, 1, 2]),
    }
    parameters |= one_of(rng, hot_pressure_drop=2e4, cold_pressure_drop=2e4, pressure_drops="calculated")
    return {"hot_in": hot, "cold_in": cold}, parameters


def pump(rng, scale):
    liquid = feed(rng.choice([WATER, {"n-butane": 1}]), f"{scale} m3/h", rng.uniform(280, 330), spread(rng, 7e5, 3e6))
    curve = {"curve": "generic", "rated_flow": f"{scale * spread(rng, 0.5, 5)} m3/h", "rated_head": spread(rng, 1, 300)}
    given = rng.choice([curve | {"speed": rng.uniform(1500, 3500)}, {"pressure_rise": spread(rng, 1e3, 1e7)}])
    return {"in": liquid}, given | {"efficiency": rng.choice([1, rng.uniform(0.2, 1)])}


def machine(rng, scale):
    parameters = {"pressure_ratio": spread(rng, 1, 5), "efficiency": rng.choice([1, rng.uniform(0.3, 1)])}
    return {"in": any_feed(rng, scale)}, parameters


def heater(rng, scale):
    given = one_of(rng, outlet_temperature=spread(rng, 280, 1500), duty=scale * rng.uniform(-2e3, 2e4))
    return {"in": any_feed(rng, scale)}, given | {"pressure_drop": rng.uniform(0, 3e4)}


def throttled(rng, scale):
    return {"in": any_feed(rng, scale, 500)}, {"pressure_drop": rng.uniform(0, 4e4)}


DRAWS = {
    "plate_exchanger": exchanger,
    "pump": pump,
    "compressor": machine,
    "turbine": machine,
    "heater": heater,
    "valve": throttled,
    "separator": throttled,
    "splitter": lambda rng, scale: ({"in": any_feed(rng, scale)}, {"fraction": rng.random(), "pressure_drop": 1e3}),
    "mixer": lambda rng, scale: ({f"in{k}": any_feed(rng, scale, 700) for k in (1, 2, 3)}, {}),
}


def random_plant(type, seed):
    rng = random.Random(seed)
    feeds, parameters = DRAWS[type](rng, spread(rng, 1e-2, 30))
    return one_block(type, parameters, rng.choice(["lee-kesler", "peng-robinson"]), **feeds)


def check(result):
    """Whether it solved."""
    for error in result.errors:
        assert error.block and "broke down" not in error.message and "finite" not in error.message, error
    if not result.converged:
        return False
    _, case, outcome = result.runs["X"]
    inlets, outlets = case.inlets.values(), outcome.outlets.values()
    made = sum(s.entropy_flow for s in outlets) - sum(s.entropy_flow for s in inlets)
    if outcome.heat:  # it comes from no colder, and goes to no hotter, than the stream gets
        made -= outcome.heat / (max if outcome.heat > 0 else min)(s.temperature for s in (*inlets, *outlets))
    assert made > -1e-7 * sum(s.molar_flow for s in inlets)
    assert result.summary["energy_imbalance"] < 1e-8
    return True


@pytest.mark.parametrize("type", DRAWS)
def test_random_inputs_never_destroy_entropy(type):
    assert sum(check(random_plant(type, seed).solve()) for seed in range(80)) >= 40


@pytest.mark.parametrize("type", DRAWS)
def test_an_empty_stream_passes_through(type):
    for seed in range(12):
        plant = random_plant(type, seed)
        feeds = [name for name in plant.blocks if name != "X"]
        for name in feeds[seed % len(feeds) :]:
            plant.set(f"{name}.flow", 0)
        result = plant.solve()
        assert result.converged or "passes" in result.errors[0].message, result.errors
        for stream in result.streams.values():
            assert all(math.isfinite(value) for value in stream.to_dict().values() if isinstance(value, float))


@pytest.mark.parametrize("type", sorted(block_types()))
def test_a_new_block_of_any_type_takes_empty_streams(type):
    declaration = block_types()[type]
    ports = [port.name + "1" * port.numbered for port in declaration.inlets if not port.optional] or ["in"]
    plant = one_block(
        type, declaration.suggested({}, set(ports)), "lee-kesler", **dict.fromkeys(ports, feed(AIR, 0, 300))
    )
    result = plant.solve()
    assert result.converged, result.errors
    assert all(stream.is_empty for stream in result.streams.values())
