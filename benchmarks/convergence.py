"""Solve random feasible plants from cold, and list those that fail: python benchmarks/convergence.py [COUNT] [FIRST]"""

import statistics
import sys
from collections.abc import Iterator

from random_plants import random_plant, respecified

from zirconia.engine import Flowsheet
from zirconia.engine.result import Result


def solves(seeds: range) -> Iterator[tuple[str, Flowsheet, Result]]:
    """Each seed's plant, and its tightly specified twin."""
    for seed in seeds:
        plant = random_plant(seed)
        result = plant.solve()
        yield f"{seed} as drawn", plant, result
        if result.converged:
            twin = respecified(plant, result, seed)
            yield f"{seed} respecified", twin, twin.solve()


def main(count: int = 1000, first: int = 0) -> None:
    iterations, failed = [], 0
    for label, _, result in solves(range(first, first + count)):
        if result.converged:
            iterations.append(result.iterations)
        else:
            failed += 1
            print(f"{label}: {result.errors[0]}", flush=True)
    print(f"{count - failed} of {count} plants solve from cold in both forms.")
    print(f"Iterations: median {statistics.median(iterations):.0f}, most {max(iterations)}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
