"""A block's parameters: each is declared once, and that drives the checks, the editor and the docs."""

import math
from collections.abc import Callable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from ..bank.catalogue import Catalogue
from ..bank.display import Column
from ..bank.errors import ZirconiaError, known_word, located, shown
from ..bank.quantities import QUANTITIES, format_quantity, parse_flow, parse_quantity
from .case import Values

# Counted among a fluid point's connected ports when it stands in a loop that no feed reaches.
CLOSED_LOOP = "closed loop"


class When(NamedTuple):
    """A condition on a block's choices and switches and on its connected ports, with its wording for the docs."""

    text: str
    test: Callable[[Values, Set[str]], bool]


ALWAYS = When("", lambda values, ports: True)


def when_is(name: str, *choices: str) -> When:
    return When(f"`{name}` is {' or '.join(choices)}", lambda values, ports: values.get(name) in choices)


def spoken(name: str) -> str:
    return name.replace("_", " ")


@dataclass(frozen=True)
class Parameter:
    """`kind` is a key of `QUANTITIES`, or one of these, which are read as:

    flow         a `Flow`: molar, mass or volume
    integer      an int
    boolean      a bool
    choice       one of `choices`
    composition  mole fractions by `Compound`, from amounts by name or a mixture's name
    compounds    a tuple of `Compound`, from a list of names
    points       rows of floats, from rows of quantities in `columns`; or one of `choices`

    `default` applies when nothing is given. `suggestion` is what the editor fills in. A parameter with no
    default is required, unless it is `optional` or one of a `Choose`. `group` folds it away in the editor.
    """

    name: str
    kind: str
    description: str
    _: KW_ONLY
    default: Any = None
    suggestion: Any = None
    optional: bool = False
    above: float = -math.inf
    minimum: float = -math.inf
    maximum: float = math.inf
    choices: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    when: When = ALWAYS
    group: str = ""

    @property
    def label(self) -> str:
        return label_of(self.name)

    def read(self, given: Any, catalogue: Catalogue, basis: str = "mole") -> Any:
        """The value in SI, from what a user typed or a file holds."""
        if self.kind == "choice" or (self.kind == "points" and isinstance(given, str)):
            return known_word("choice", given, self.choices)
        if self.kind == "boolean":
            return known_word("value", str(given) if isinstance(given, bool) else given, ("true", "false")) == "true"
        if self.kind == "composition":
            return catalogue.composition(given, basis)
        if self.kind == "compounds":
            names = [given] if isinstance(given, str) else given
            if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
                raise ZirconiaError(f"expected a list of compounds, not {shown(given)}.")
            return tuple(catalogue.compound(name) for name in names)
        if self.kind == "points":
            return self._points(given)
        if self.kind == "flow":
            flow = parse_flow(given)
            self._check_bounds(flow.value, given)
            return flow
        value = parse_quantity(given, "number" if self.kind == "integer" else self.kind)
        self._check_bounds(value, given)
        if self.kind == "integer" and not value.is_integer():
            raise ZirconiaError(f"expected a whole number, not {shown(given)}.")
        return int(value) if self.kind == "integer" else value

    def _points(self, given: Any) -> tuple[tuple[float, ...], ...]:
        wanted = f"expected rows of {', '.join(column.label.lower() for column in self.columns)}."
        if not isinstance(given, list | tuple):
            raise ZirconiaError(wanted)
        rows = []
        for number, row in enumerate(given, start=1):
            with located(f"row {number}"):
                if not isinstance(row, list | tuple) or len(row) != len(self.columns):
                    raise ZirconiaError(wanted)
                cells = zip(row, self.columns, strict=True)
                rows.append(tuple(parse_quantity(cell, column.quantity or "number") for cell, column in cells))
        return tuple(rows)

    def _check_bounds(self, value: float, given: Any) -> None:
        for broken, words, bound in (
            (value <= self.above, "above", self.above),
            (value < self.minimum, "at least", self.minimum),
            (value > self.maximum, "at most", self.maximum),
        ):
            if broken:
                limit = format_quantity(bound, self.kind if self.kind in QUANTITIES else "number", "SI")
                raise ZirconiaError(f"it must be {words} {limit}, not {shown(given)}.")


class Choose(NamedTuple):
    """Exactly `given` of these parameters have a value; the others come back as results."""

    names: tuple[str, ...]
    given: int = 1
    when: When = ALWAYS

    def wording(self) -> str:
        return f"{('one', 'two')[self.given - 1]} of {', '.join(spoken(name) for name in self.names)}"


_ACRONYMS: Mapping[str, str] = {
    word.lower(): word for word in ("UA", "NPSH", "DC", "AC", "LHV", "HHV", "CO2", "CHP", "Reynolds", "Nernst")
}


def label_of(name: str) -> str:
    """`outlet_temperature` as a heading."""
    text = " ".join(_ACRONYMS.get(word, word) for word in name.split("_"))
    return text[:1].upper() + text[1:]


def temperature(name: str, description: str, suggestion: str | None, when: When = ALWAYS) -> Parameter:
    return Parameter(name, "temperature", description, suggestion=suggestion, minimum=10, maximum=6000, when=when)


def pressure(name: str, description: str, suggestion: str, when: When = ALWAYS) -> Parameter:
    return Parameter(name, "pressure", description, suggestion=suggestion, above=0, maximum=1e9, when=when)


def fraction(name: str, description: str, suggestion: float, when: When = ALWAYS) -> Parameter:
    return Parameter(name, "fraction", description, suggestion=suggestion, minimum=0, maximum=1, when=when)


def pressure_drop(name: str = "pressure_drop", description: str = "Pressure lost in the block.") -> Parameter:
    return Parameter(name, "pressure_difference", description, default=0, minimum=0)


def efficiency(description: str, default: float) -> Parameter:
    return Parameter("efficiency", "fraction", description, default=default, above=0, maximum=1)
