"""The errors to expect of a pure compound's estimates, by its kind. scripts/estimation_accuracy.py measures them."""

from .worksheet import Worksheet

_OTHER: dict[tuple[str, str], tuple[str, str]] = {}


def bank_estimate_error(name: str) -> str:
    return "not measured"


def allow_for_kind(sheet: Worksheet, bonded: bool) -> None:
    pass
