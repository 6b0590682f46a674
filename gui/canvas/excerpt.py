"""Part of a plant as a plant of its own, which is what the clipboard holds."""

import copy
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from ...bank.entries import entry_names
from ...bank.errors import ZirconiaError, located
from ...bank.files import fields
from ...engine.chemistry import catalogue_of, check_chemistry
from ...engine.flowsheet import MAX_NAME, Flowsheet, free_name
from ...engine.parts import Block, End, Point
from ...engine.result import Result
from .arrange import move
from .edits import settle_fluid_points
from .layout import with_positions


def _named_in(entries: list[dict[str, Any]], data: object) -> list[dict[str, Any]]:
    text = json.dumps(data).lower()
    words = (
        [entry.get(key) for key in ("name", "id", "formula", "cas")] + list(entry.get("synonyms") or ())
        for entry in entries
    )
    found = [any(word and json.dumps(word).lower() in text for word in names) for names in words]
    return [copy.deepcopy(entry) for entry, used in zip(entries, found, strict=True) if used]


def excerpt(plant: Flowsheet, blocks: Collection[str], notes: Collection[int], result: Result | None) -> Flowsheet:
    """These blocks and notes, the streams between the blocks, and the project's own fluids that they name."""
    part = Flowsheet(property_model=plant.property_model)
    part.blocks = {name: plant.blocks[name] for name in blocks}
    part.streams = {
        name: stream
        for name, stream in plant.streams.items()
        if stream.source.block in part.blocks and stream.target.block in part.blocks
    }
    part.notes = [plant.notes[i] for i in sorted(notes)]
    settle_fluid_points(plant, part, result)
    parameters = [dict(block.parameters) for block in part.blocks.values()]
    part.mixtures = _named_in(plant.mixtures, parameters)
    part.compounds = _named_in(plant.compounds, [parameters, part.mixtures])
    part.binary_parameters = _pairs_with_own_compounds(plant, part)
    return part


def _pair(entry: dict[str, Any], plant: Flowsheet) -> tuple[str, frozenset[str]]:
    """The model and the compounds that a binary parameter is for."""
    entry, catalogue = fields(entry, ("model", "pair", "kij")), catalogue_of(plant)
    return str(entry["model"]).strip().lower(), frozenset(catalogue.compound(str(name)).id for name in entry["pair"])


def _pairs_with_own_compounds(plant: Flowsheet, part: Flowsheet) -> list[dict[str, Any]]:
    """They belong with the compounds that are copied. Pairs of bank compounds are each project's own choice."""
    catalogue = catalogue_of(plant)
    own, copied = ({catalogue.compound(entry_names(entry)[0]).id for entry in p.compounds} for p in (plant, part))
    pairs = ((entry, _pair(entry, plant)[1] & own) for entry in plant.binary_parameters)
    return [copy.deepcopy(entry) for entry, needed in pairs if needed and needed <= copied]


def _fluids(block: Block, plant: Flowsheet) -> list[object]:
    """The compounds that a block's names stand for in this project."""
    declaration, catalogue = block.declaration, catalogue_of(plant)
    named = ((declaration.parameter(key), value) for key, value in block.parameters.items())
    return [p.read(value, catalogue) for p, value in named if p.kind in ("composition", "compounds")]


def _merge_chemistry(plant: Flowsheet, part: Flowsheet) -> None:
    """Add the part's compounds and mixtures, unless a name would then mean something else in either."""
    before = plant.copy()
    for kind, ours, theirs in (
        ("compound", plant.compounds, part.compounds),
        ("mixture", plant.mixtures, part.mixtures),
    ):
        known = {entry_names(entry)[0].lower(): entry for entry in ours}
        for entry in theirs:
            if known.get((name := entry_names(entry)[0]).lower(), entry) != entry:
                raise ZirconiaError(f"this project has a different {kind} named {name!r}. Rename one.")
            if entry not in ours:
                ours.append(copy.deepcopy(entry))
    check_chemistry(plant)
    taken = [_pair(entry, plant) for entry in plant.binary_parameters]
    plant.binary_parameters += [entry for entry in part.binary_parameters if _pair(entry, part) not in taken]
    for home in (before, part):
        if (home.compounds, home.mixtures) != (plant.compounds, plant.mixtures):
            for block in home.blocks.values():
                with located(block.name):
                    if _fluids(block, home) != _fluids(block, plant):
                        raise ZirconiaError(
                            "the two projects mean different things by the name of one of its fluids. Rename one."
                        )


def _unused(name: str, taken: Mapping[str, object]) -> str:
    """A copy of `Pump 2` is `Pump 3`, not `Pump 2 2`."""
    stem = re.sub(r" \d+$", "", name)[: MAX_NAME - 6].strip()
    return free_name(stem, {**taken, stem: None}) if name in taken else name


def paste(plant: Flowsheet, part: Flowsheet, by: Point) -> tuple[list[str], list[int]]:
    """Add a moved copy of `part`. Returns the new blocks and notes."""
    _merge_chemistry(plant, part)
    part = with_positions(part).copy()
    move(part, part.blocks, range(len(part.notes)), by)
    names = {}
    for old, block in sorted(part.blocks.items()):
        new = names[old] = _unused(old, plant.blocks)
        plant.add(new, block.type, block.parameters)
        plant.blocks[new] = replace(block, name=new)
    for old, stream in sorted(part.streams.items()):
        source, target = (str(End(names[end.block], end.port)) for end in (stream.source, stream.target))
        new = plant.connect(source, target, _unused(old, plant.streams))
        plant.streams[new] = replace(plant.streams[new], bends=stream.bends)
    plant.notes += part.notes
    return list(names.values()), list(range(len(plant.notes) - len(part.notes), len(plant.notes)))
