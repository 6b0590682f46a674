"""What a block or stream says about itself under the pointer, as plain text."""

from ...units.parameters import spoken
from ..widgets.labels import sentence
from .diagram import Diagram
from .labels import stream_values
from .scene import Hit

_STATUS = {
    "": "Not solved yet.",
    "solved": "Solved.",
    "warned": "Solved, with a warning.",
    "incomplete": "Incomplete.",
    "failed": "Failed.",
    "waiting": "Waiting: it was not run, because of a fault elsewhere.",
    "stale": "Out of date: the plant has changed since it was solved.",
}
_STATE = ("temperature", "pressure", "molar_flow", "mass_flow", "vapour_fraction", "composition")


def _state(diagram: Diagram, name: str) -> list[str]:
    stream = diagram.readings.stream(name)
    return stream_values(stream, _STATE, diagram.readings.unit_set) if stream else []


def tip(diagram: Diagram, hit: Hit) -> str:
    (kind, name), readings = hit.key.owner, diagram.readings
    if hit.pin:
        title = (
            f"{name}: {spoken(hit.pin.port)} ({'optional ' * hit.pin.optional}{'inlet' if hit.pin.inlet else 'outlet'})"
        )
        advice = "Drag to move this end of the stream." if hit.pin.port in diagram.used[name] else "Drag to connect."
        return "\n".join([title, *_state(diagram, str(hit.end)), advice])
    if kind == "stream":
        stream = diagram.plant.streams[name]
        return "\n".join([name, f"{stream.source} → {stream.target}", *_state(diagram, name)])
    if kind == "block":
        block, result = diagram.plant.blocks[name], readings.current
        messages = [said.message for said in (*result.errors, *result.warnings) if said.block == name] if result else []
        status = _STATUS[readings.status(block, diagram.used[name])]
        title = name if name.startswith(block.declaration.label) else f"{name} ({block.declaration.label})"
        return "\n".join([title, status, *map(sentence, messages)])
    return ""
