"""What is written beside blocks and streams, and where it goes so as to cover the least."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...bank.quantities import format_quantity, in_unit_set, unit_of
from ...bank.stream import Stream
from ...engine.parts import Block
from ...engine.paths import STREAM_PROPERTIES
from .figures import TextFigure
from .geometry import Box, BoxIndex, Path, segments
from .lettering import Line, wrapped

# What a stream's label can hold, with the sign that goes before a value whose unit does not tell what it is.
STREAM_LABELS = {
    "name": "",
    "temperature": "",
    "pressure": "",
    "molar_flow": "",
    "mass_flow": "",
    "volume_flow": "",
    "vapour_fraction": "vapour ",
    "enthalpy": "h ",
    "composition": "",
}
SWITCHES = ("block_results", "temperature_colours")
_MAIN_COMPOUNDS = 5

_Spot = tuple[float, float, float, float]  # an anchor, and how much of the label lies left of it and above it


@dataclass(frozen=True)
class DiagramOptions:
    """`stream_labels` are keys of `STREAM_LABELS`. `block_results` puts its power or duty under a block's name."""

    stream_labels: tuple[str, ...] = ("name", "temperature")
    block_results: bool = True
    temperature_colours: bool = False

    @staticmethod
    def from_words(words: Sequence[str]) -> "DiagramOptions":
        """Words that are not known are passed over, so settings from any version will do."""
        return DiagramOptions(tuple(key for key in STREAM_LABELS if key in words), *(key in words for key in SWITCHES))

    def words(self) -> list[str]:
        return [*self.stream_labels, *(key for key in SWITCHES if getattr(self, key))]


def temperature_text(temperature: float, unit_set: str) -> str:
    """To a tenth of a degree, however near the zero of its scale it is."""
    return f"{round(in_unit_set(temperature, 'temperature', unit_set), 1) + 0.0:g} {unit_of('temperature', unit_set)}"


def stream_values(stream: Stream, keys: Iterable[str], unit_set: str) -> list[str]:
    keys = [key for key in keys if key != "name"]
    if stream.is_empty:
        return ["no flow"] if keys else []
    values = []
    for key in keys:
        if key == "temperature":
            values.append(temperature_text(stream.temperature, unit_set))
        elif key == "composition":
            shares = sorted(zip(stream.composition.tolist(), stream.thermo.ids, strict=True), reverse=True)
            values += [f"{name} {100 * x:.1f} mol%" for x, name in shares[:_MAIN_COMPOUNDS] if x >= 5e-4]
        else:
            values.append(
                STREAM_LABELS[key] + format_quantity(getattr(stream, key), STREAM_PROPERTIES[key], unit_set, 4)
            )
    return values


def block_values(block: Block, results: Mapping[str, float | None], unit_set: str) -> list[str]:
    """The block's power, or else its duty. An adiabatic block has neither."""
    outputs = {output.name: output for output in block.declaration.results}
    for key in ("power", "duty"):
        if key in outputs and abs(value := results.get(key) or 0.0) > 1e-6:
            in_watts = unit_set == "engineering" and abs(value) < 100
            return [format_quantity(value, outputs[key].quantity, "SI" if in_watts else unit_set, 4)]
    return []


def lines_of(name: str, values: Iterable[str], block: bool) -> tuple[Line, ...]:
    return (*wrapped(name, "block" if block else "stream", 110 if block else 96), *(Line(v, "value") for v in values))


def _round_block(box: Box) -> Iterator[_Spot]:
    (x, y), (left, top, right, bottom) = box.centre, box
    yield from ((x, bottom + 5, 0.5, 0), (x, top - 7, 0.5, 1))
    yield from ((x + 8, bottom + 5, 0, 0), (x - 8, bottom + 5, 1, 0), (x - 8, top - 7, 1, 1), (x + 8, top - 9, 0, 1))
    yield from ((right + 8, y, 0, 0.5), (left - 8, y, 1, 0.5))
    yield from ((right + 4, bottom + 2, 0, 0), (left - 4, bottom + 2, 1, 0), (left - 4, top - 2, 1, 1))


def _along(path: Path) -> Iterator[_Spot]:
    legs = sorted(segments(path), key=lambda leg: -(leg.right - leg.left) - 0.6 * (leg.bottom - leg.top))
    for share in (0.5, 0.25, 0.75, 0.1, 0.9):
        for left, top, right, bottom in legs[:4]:
            x, y = left + share * (right - left), top + share * (bottom - top)
            if top == bottom:
                yield from ((x, y - 5, 0.5, 1), (x, y + 5, 0.5, 0))
            else:
                yield from ((x + 7, y, 0, 0.5), (x - 7, y, 1, 0.5))


class Placer:
    """Each label takes the first of its spots that is clear, or else the one that covers the least."""

    def __init__(self, blocks: Iterable[Box], paths: Iterable[Path]) -> None:
        self._taken: BoxIndex[float] = BoxIndex()
        for box in blocks:
            self._taken.add(box.grown(3), 1)
            self._taken.add(Box(box.right, box.top, box.right, box.top).grown(7), 0.3)  # its status badge
        for path in paths:
            for leg in segments(path):
                self._taken.add(leg.grown(3), 3)

    def reserve(self, box: Box) -> None:
        self._taken.add(box.grown(3), 2)

    def by_block(self, lines: tuple[Line, ...], box: Box) -> TextFigure:
        return self._place(lines, _round_block(box))

    def by_stream(self, lines: tuple[Line, ...], path: Path) -> TextFigure:
        return self._place(lines, _along(path))

    def by_tip(self, lines: tuple[Line, ...], path: Path) -> TextFigure:
        """Beyond the arrowhead of a product, if there is room."""
        (x, y), (back_x, back_y) = path[-1], path[-2]
        dx, dy = (x > back_x) - (x < back_x), (y > back_y) - (y < back_y)
        return self._place(lines, [(x + 5 * dx, y + 5 * dy, (1 - dx) / 2, (1 - dy) / 2), *_along(path)])

    def _place(self, lines: tuple[Line, ...], spots: Iterable[_Spot]) -> TextFigure:
        width, height = max(line.width for line in lines), sum(line.height for line in lines)
        tried = []
        for x, y, across, down in spots:
            box = Box(x - across * width, y - down * height, x + (1 - across) * width, y + (1 - down) * height)
            covered = sum(
                weight
                * (min(box.right, other.right) - max(box.left, other.left))
                * (min(box.bottom, other.bottom) - max(box.top, other.top))
                for other, weight in self._taken.meeting(box)
            )
            tried.append((covered, box, across))
            if not covered:
                break
        _, box, across = min(tried, key=lambda trial: trial[0])
        self.reserve(box)
        return TextFigure(lines, box, across)
