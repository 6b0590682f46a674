"""Changes a project's own binary parameters."""

from typing import Any

from ..bank.catalogue import Catalogue
from ..bank.errors import ZirconiaError, known_word
from ..bank.files import fields
from ..bank.models import MODELS
from .chemistry import binaries_of, catalogue_of
from .flowsheet import Flowsheet


def set_binary_parameter(plant: Flowsheet, model: str, first: str, second: str, kij: float | None) -> None:
    """Give a pair its kij under one model. None goes back to the bank's."""
    catalogue, model = catalogue_of(plant), known_word("property model", model, MODELS)
    pair = [catalogue.compound(name).id for name in (first, second)]
    kept = [
        entry
        for entry in plant.binary_parameters
        if not _is_for(fields(entry, ("model", "pair", "kij")), model, pair, catalogue)
    ]
    draft = plant.copy()
    draft.binary_parameters = [] if kij is None else [{"model": model, "pair": pair, "kij": kij}]
    try:
        binaries_of(draft)
    except ZirconiaError as error:  # without its place in a file that this entry is not in
        raise ZirconiaError(str(error.__cause__ or error)) from error
    plant.binary_parameters = kept + draft.binary_parameters


def _is_for(entry: dict[str, Any], model: str, pair: list[str], catalogue: Catalogue) -> bool:
    same_pair = {catalogue.compound(str(name)).id for name in entry["pair"]} == set(pair)
    return same_pair and known_word("property model", entry["model"], MODELS) == model
