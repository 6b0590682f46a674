"""A quick part of benchmarks/convergence.py."""

import pytest
from convergence import solves


@pytest.mark.parametrize("seed", [*range(24), 976])  # the last is unstable at a given voltage
def test_a_random_feasible_plant_solves_from_cold_in_both_forms(seed):
    results = [result for _, _, result in solves(range(seed, seed + 1))]
    assert [result.errors for result in results] == [[], []]
    for result in results:
        entering, leaving = ([result.streams[name] for name in side] for side in (result.feeds, result.products))
        assert sum(s.mass_flow for s in leaving) == pytest.approx(sum(s.mass_flow for s in entering), rel=1e-8, abs=0)
