"""What a block's function is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..bank.display import Plot
from ..bank.errors import ZirconiaError
from ..bank.stream import Stream
from ..bank.thermo import Thermo

Values = Mapping[str, Any]


class ParameterError(ZirconiaError):
    """An error that one of a block's parameters can mend, so the editor can go to its field."""

    def __init__(self, message: str, parameter: str | None = None) -> None:
        super().__init__(message)
        self.parameter = parameter


@dataclass(slots=True)
class Case:
    """One run of one block. `inlets` has the connected ports, and `values` the parameters that apply, in SI.

    While a recycle converges, `final` is false: the inlets are trial values, so a block does its best where it
    would refuse, and skips what the balance does not need. Unless it refuses, a final run must give the same
    outlets. `starting` marks the first trial, whose torn inlets are empty. `memory` lasts from run to run, for
    starting values only.
    """

    thermo: Thermo
    inlets: Mapping[str, Stream]
    values: Values
    final: bool = True
    starting: bool = False
    memory: dict[str, Any] = field(default_factory=dict)
    warnings: list[tuple[str, str | None]] = field(default_factory=list)

    def warn(self, message: str, parameter: str | None = None) -> None:
        self.warnings.append((message, parameter))

    def refuse(self, message: str, parameter: str | None = None) -> None:
        """Fail a final run. A trial goes on."""
        if self.final:
            raise ParameterError(message, parameter)

    def dropped(self, pressure: float, parameter: str = "pressure_drop") -> float:
        """`pressure` less the block's pressure drop."""
        drop: float = self.values[parameter]
        if drop >= pressure:
            self.refuse(
                f"a pressure drop of {drop / 1e5:.4g} bar uses up the inlet's {pressure / 1e5:.4g} bar. Lower it; "
                "in a loop, a blower or pump must make up the pressure.",
                parameter,
            )
            return pressure
        return pressure - drop


@dataclass(slots=True)
class Outcome:
    """`heat` and `work` (shaft or electric) enter the process from outside, W.

    `power_loss` is the part of the work given out that does not reach the plant's net power, as in an inverter.
    `plots`, and `more_results` (which may neither warn nor raise), are called only when someone looks.
    """

    outlets: dict[str, Stream]
    results: dict[str, float | None] = field(default_factory=dict)
    heat: float = 0.0
    work: float = 0.0
    power_loss: float = 0.0
    plots: Callable[[], Sequence[Plot]] = tuple
    more_results: Callable[[], Mapping[str, float | None]] | None = None
