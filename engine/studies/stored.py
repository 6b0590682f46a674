"""The studies that a project file keeps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...bank.errors import ZirconiaError

if TYPE_CHECKING:
    from ..flowsheet import Flowsheet


def check_studies(plant: Flowsheet) -> None:
    if plant.studies:
        raise ZirconiaError("this version cannot run studies.")
