"""Design specs: vary parameters until results meet their targets."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..bank.errors import ZirconiaError
from .result import Result
from .solver import Progress, solve_plant

if TYPE_CHECKING:
    from .flowsheet import Flowsheet


def check_specs(plant: Flowsheet) -> None:
    if plant.specs:
        raise ZirconiaError("this version cannot solve design specs.")


def solve_with_specs(
    plant: Flowsheet, start: Result | None, cancelled: Callable[[], bool] | None, progress: Progress | None
) -> Result:
    return solve_plant(plant, start, cancelled, progress)
