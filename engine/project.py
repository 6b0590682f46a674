"""The project file: reading with validation, and writing in a form that is stable under diff."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..bank.errors import ZirconiaError, known_word, located, shown
from ..bank.files import check_data, fields, parse_json, typed
from ..bank.models import MODELS
from .chemistry import carried_chemistry, check_chemistry
from .graph import connected_ports
from .parts import Block, Connection, Note, Point
from .specs import check_specs
from .studies.stored import check_studies

if TYPE_CHECKING:
    from .flowsheet import Flowsheet

FORMAT = "zirconia-flowsheet"
VERSION = 1

_KEPT_AS_WRITTEN = ("compounds", "mixtures", "binary_parameters", "specs", "studies")


def _point(value: Any) -> Point:
    numbers = isinstance(value, list) and all(type(x) in (int, float) and abs(x) <= 1e7 for x in value)
    if not numbers or len(value) != 2:
        raise ZirconiaError(f"expected a position as [x, y], not {shown(value)}.")
    return float(value[0]), float(value[1])


def _read_block(plant: Flowsheet, data: Any) -> None:
    entry = fields(data, ("name", "type"), ("parameters", "position", "rotation", "flipped"))
    plant.add(entry["name"], entry["type"], typed(entry, "parameters", dict, {}))
    block = plant.blocks[entry["name"].strip()]
    with located(block.name):
        rotation = typed(entry, "rotation", int, 0)
        if rotation not in (0, 90, 180, 270):
            raise ZirconiaError("the rotation must be 0, 90, 180 or 270.")
        position = _point(entry["position"]) if entry.get("position") is not None else None
        flipped = typed(entry, "flipped", bool, False)
    plant.blocks[block.name] = replace(block, position=position, rotation=rotation, flipped=flipped)


def _read_stream(plant: Flowsheet, data: Any) -> None:
    entry = fields(data, ("name", "from", "to"), ("bends",))
    name = plant.connect(entry["from"], entry["to"], entry["name"] or "")
    plant.streams[name] = replace(plant.streams[name], bends=tuple(map(_point, typed(entry, "bends", list, []))))


def _read_note(plant: Flowsheet, data: Any) -> None:
    entry = fields(data, ("text", "position"))
    plant.notes.append(Note(typed(entry, "text", str, ""), _point(entry["position"])))


def _check_version(data: Any) -> None:
    head = {key.lower(): value for key, value in data.items()} if isinstance(data, dict) else {}
    if str(head.get("format")).lower() != FORMAT:
        raise ZirconiaError(f'this is not a Zirconia project: it has no "format": "{FORMAT}".')
    version = head.get("version")
    if type(version) not in (int, float) or not isinstance(version, int | float) or version < 1:
        raise ZirconiaError(f'"version" must be a whole number from 1 up, not {shown(version)}.')
    if version > VERSION:
        raise ZirconiaError(
            f"the file has format version {version}, from a newer Zirconia; this one reads up to {VERSION}. "
            "Upgrade Zirconia to open it."
        )


def read_project(text: str, plant: Flowsheet) -> None:
    """Fill an empty plant. An unfinished plant is a valid file; a wrong value is not."""
    data = parse_json(text)
    _check_version(data)
    lists = {"blocks": _read_block, "streams": _read_stream, "notes": _read_note}
    top = fields(data, ("format", "version"), ("title", "property_model", *lists, *_KEPT_AS_WRITTEN))
    plant.title = typed(top, "title", str, "")
    plant.property_model = known_word("property model", top.get("property_model", plant.property_model), MODELS)
    for key in _KEPT_AS_WRITTEN:
        setattr(plant, key, typed(top, key, list, []))
    check_chemistry(plant)
    for key, read in lists.items():
        for number, entry in enumerate(typed(top, key, list, []), start=1):
            with located(f"{key}, entry {number}"):
                read(plant, entry)
    for name, ports in connected_ports(plant).items():
        block = plant.blocks[name]
        with located(name):
            groups = block.declaration.applicable(block.parameters, ports)[1]
            # What a stream's removal can leave over-specified still opens, and the solve reports it.
            block.declaration.check_surplus(block.parameters, [group for group in groups if not group.when.text])
    check_specs(plant)
    check_studies(plant)


def _coordinates(point: Point) -> list[float]:
    return [int(x) if float(x).is_integer() else float(x) for x in point]


def _block_entry(block: Block) -> dict[str, Any]:
    order = [parameter.name for parameter in block.declaration.parameters]
    return {
        "name": block.name,
        "type": block.type,
        "parameters": {name: block.parameters[name] for name in order if name in block.parameters},
        "position": block.position and _coordinates(block.position),
        "rotation": block.rotation,
        "flipped": block.flipped,
    }


def _stream_entry(stream: Connection) -> dict[str, Any]:
    bends = [_coordinates(bend) for bend in stream.bends]
    return {"name": stream.name, "from": str(stream.source), "to": str(stream.target), "bends": bends}


def project_text(plant: Flowsheet) -> str:
    """One line for each block and stream, in the order of their names."""
    drawn = {
        "blocks": [_block_entry(plant.blocks[name]) for name in sorted(plant.blocks)],
        "streams": [_stream_entry(plant.streams[name]) for name in sorted(plant.streams)],
    }
    lists = {key: [{k: v for k, v in entry.items() if v} for entry in entries] for key, entries in drawn.items()}
    extras = {key: getattr(plant, key) for key in _KEPT_AS_WRITTEN} | carried_chemistry(plant)
    extras["notes"] = [{"text": note.text, "position": _coordinates(note.position)} for note in plant.notes]
    lists |= {key: entries for key, entries in extras.items() if entries}
    model = known_word("property model", plant.property_model, MODELS)
    head = {"format": FORMAT, "version": VERSION, "title": str(plant.title), "property_model": model}
    for check in (check_chemistry, check_specs, check_studies):  # never write what could not be read back
        check(plant)
    check_data(head | lists)
    lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in head.items()]
    for key, entries in lists.items():
        rows = ",\n".join(f"    {json.dumps(entry, ensure_ascii=False)}" for entry in entries)
        lines.append(f'  "{key}": [\n{rows}\n  ]' if rows else f'  "{key}": []')
    return "{\n" + ",\n".join(lines) + "\n}\n"
