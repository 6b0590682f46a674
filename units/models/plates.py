"""Chevron plates, and a pack of them."""

import math
from typing import NamedTuple

# W/(m K) near room temperature. Steel, aluminium and copper are EN 12524's, as in ht; the others are typical.
MATERIALS = {"stainless-steel": 17.0, "nickel-alloy": 12.0, "titanium": 20.0, "aluminium": 160.0, "copper": 380.0}

STANDARD_LENGTH = 0.25
# Pa. With no length given, the faster stream's dynamic pressure is kept in this range.
DYNAMIC_PRESSURES = (1.0, 100.0)
MOST_PLATES = 700  # about all that one frame holds


class Plate(NamedTuple):
    """All but the length. `angle` is in degrees from the flow direction, and `port` is 0 where it is not known."""

    width: float
    gap: float
    angle: float
    enlargement: float
    thickness: float
    conductivity: float
    port: float

    @property
    def diameter(self) -> float:
        """Hydraulic diameter."""
        return 2 * self.gap / self.enlargement


class Pack(NamedTuple):
    """`plates` includes the two end plates, which pass no heat. It may be fractional, so that sizing is smooth."""

    plate: Plate
    plates: float
    length: float

    @property
    def area(self) -> float:
        return (self.plates - 2) * self.plate.width * self.length * self.plate.enlargement

    @property
    def cross_section(self) -> float:
        """Of all the channels of one side."""
        return (self.plates - 1) / 2 * self.plate.width * self.plate.gap


class Layout(NamedTuple):
    """How an area is made up: by plates of `length`, but no fewer than `fewest` and no more than `most`.

    At either limit the plates grow or shrink instead, unless the length is `fixed`, but not below `shortest`.
    """

    plate: Plate
    length: float
    fixed: bool
    fewest: float
    most: float = math.inf
    shortest: float = 0.0

    def pack(self, area: float) -> Pack:
        per_metre = self.plate.width * self.plate.enlargement
        count = min(max(area / (per_metre * self.length) + 2, self.fewest), self.most)
        length = self.length if self.fixed else max(area / (per_metre * (count - 2)), self.shortest)
        return Pack(self.plate, count, length)
