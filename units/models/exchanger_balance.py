"""The duty and the outlets of a two-stream exchanger, from any one of its specifications."""

import math
from collections.abc import Callable
from functools import cache, cached_property

from scipy.optimize import brentq

from ...bank.stream import Stream
from ..case import Case
from .exchange import TOUCHING, Profile, Side
from .plate_design import Design, hardware_of
from .plates import Pack

SPECIFICATIONS = (
    "effectiveness",
    "hot_outlet_temperature",
    "cold_outlet_temperature",
    "approach",
    "duty",
    "ua",
    "area",
    "plates",
)
RATINGS = ("area", "plates")


class Balance:
    """The exchanger at given outlet pressures. Nothing is refused here: `asked` may lie outside 0 to `most`."""

    def __init__(self, case: Case, given: str, hot_pressure: float, cold_pressure: float) -> None:
        self.case, self.given = case, given
        self.hot, self.cold = hot, cold = case.inlets["hot_in"], case.inlets["cold_in"]
        self.pressures = hot_pressure, cold_pressure
        self._designs: dict[float, Design] = {}
        target, hot_out, cold_out = case.values[given], None, None
        self.most = 0.0
        if hot.temperature > cold.temperature:
            given_up = hot.enthalpy_flow - hot.at(temperature=cold.temperature, pressure=hot_pressure).enthalpy_flow
            taken = cold.at(temperature=hot.temperature, pressure=cold_pressure).enthalpy_flow - cold.enthalpy_flow
            self.most = max(min(given_up, taken), 0.0)
        # A given temperature is met even in a trial that cannot supply the heat: that warms a loop up from cold.
        if given == "hot_outlet_temperature":
            hot_out = hot.at(temperature=target, pressure=hot_pressure)
            self.asked = hot.enthalpy_flow - hot_out.enthalpy_flow
        elif given == "cold_outlet_temperature":
            cold_out = cold.at(temperature=target, pressure=cold_pressure)
            self.asked = cold_out.enthalpy_flow - cold.enthalpy_flow
        elif given in ("effectiveness", "duty"):
            self.asked = target * self.most if given == "effectiveness" else target
        else:
            self.asked = self._search() if self.most and target else 0.0
        self.duty: float = min(max(self.asked, 0.0), self.most)
        self.hot_out: Stream = hot_out or hot.heated(-self.duty, hot_pressure)
        self.cold_out: Stream = cold_out or cold.heated(self.duty, cold_pressure)

    def _design(self, duty: float, hot_out: Stream, cold_out: Stream) -> Design:
        if duty not in self._designs:
            counter = self.case.values["arrangement"] == "counter"
            profile = Profile(Side(self.hot, hot_out), Side(self.cold, cold_out), counter)
            self._designs[duty] = Design(hardware_of(self.case.values), profile, duty)
        return self._designs[duty]

    @property
    def design(self) -> Design:
        return self._design(self.duty, self.hot_out, self.cold_out)

    def _rated(self, design: Design) -> tuple[Pack, float]:
        pack = design.layout.pack(self.case.values.get("area", 0.0))
        return pack, self.case.values.get("area", pack.area)

    @cached_property
    def sized(self) -> tuple[Pack, float] | None:
        """The pack and its area, as given or as needed. None where no finite pack fits."""
        design = self.design
        if not design.profile.steps:
            return None
        if self.given in RATINGS:
            return self._rated(design)
        area = design.required_area() if self.duty else None
        return (design.layout.pack(area), area) if area else None

    def _search(self) -> float:
        target, span = self.case.values[self.given], self.hot.temperature - self.cold.temperature

        @cache
        def margin(share: float) -> float:
            """The temperature difference that is to spare at this share of the most, over that of the inlets."""
            duty = share * self.most
            design = self._design(
                duty, self.hot.heated(-duty, self.pressures[0]), self.cold.heated(duty, self.pressures[1])
            )
            spare: float = design.profile.pinch[0] - (target if self.given == "approach" else TOUCHING)
            if self.given != "approach" and spare > 0 and duty:
                ua = design.conductance(*self._rated(design)) if self.given in RATINGS else target
                spare = min(spare, design.profile.mean_difference - duty / ua)
            return spare / span

        share = self.case.memory["share"] = _falling_root(margin, self.case.memory.get("share") or 0.5)
        return share * self.most


def _falling_root(margin: Callable[[float], float], start: float) -> float:
    """Where `margin`, whose slope is near -1, passes 0; or the end of 0 to 1 that comes closest."""
    reach = 1.5 * margin(start)
    while abs(margin(start)) > 1e-13:
        end = min(max(start + reach, 0.0), 1.0)
        if margin(end) * reach <= 0:
            return float(brentq(margin, start, end, xtol=1e-300, rtol=2e-12, disp=False))
        if end in (0.0, 1.0):
            return end
        start, reach = end, 4 * reach
    return start


def with_calculated_drops(case: Case, given: str) -> tuple[Balance, bool]:
    """The balance whose pressure drops are the plates' own, and whether there is one."""
    inlets = case.inlets["hot_in"].pressure, case.inlets["cold_in"].pressure
    tried: list[float] = case.memory.get("drops", [0.0, 0.0])  # as shares of the inlet pressures
    last: tuple[list[float], list[float]] | None = None
    miss = math.inf
    for _ in range(40):
        balance = Balance(case, given, inlets[0] * (1 - tried[0]), inlets[1] * (1 - tried[1]))
        drops = balance.design.pressure_drops(balance.sized[0], given in RATINGS) if balance.sized else (0.0, 0.0)
        found = [min(drop / inlet, 0.9) for drop, inlet in zip(drops, inlets, strict=True)]
        miss, earlier = max(abs(new - old) for new, old in zip(found, tried, strict=True)), miss
        if miss < 1e-12 or earlier / 2 < miss < 1e-9:  # the second: rounding has the last word
            break
        following = list(found)
        for k in range(2):  # Wegstein's step, on each side
            if last and tried[k] != last[0][k]:
                slope = min(max((found[k] - last[1][k]) / (tried[k] - last[0][k]), -2.0), 0.7)
                following[k] = min(max(tried[k] + (found[k] - tried[k]) / (1 - slope), 0.0), 0.9)
        tried, last = following, (tried, found)
    settled = miss < 1e-7 and max(tried) < 0.9
    case.memory["drops"] = tried if settled else [0.0, 0.0]
    return balance, settled
