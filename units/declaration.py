"""A block type: its ports, parameters and results, and the function from inlets to outlets."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, NoReturn

from ..bank.catalogue import Catalogue
from ..bank.errors import ZirconiaError, known_word
from .case import Case, Outcome, ParameterError, Values
from .parameters import CLOSED_LOOP, Choose, Parameter, label_of, spoken

Given = Mapping[str, Any]  # parameters as typed
_Items = tuple[tuple[str, Any], ...]
_PLAIN = str, int, float  # not bool, which would pass for 0 or 1


class _NeedsUserBank(Exception):
    pass


def _no_user_bank() -> NoReturn:
    raise _NeedsUserBank


def _hashable(given: Mapping[str, Any]) -> _Items | None:
    """The items, if all are plain values or dictionaries of them."""
    items = []
    for name, value in given.items():
        if type(value) is dict and all(type(part) in _PLAIN for part in value.values()):
            value = tuple(value.items())
        elif type(value) not in _PLAIN:
            return None
        items.append((name, value))
    return tuple(items)


class Port(NamedTuple):
    """A `numbered` port stands for name1, name2 and so on. Fluid passes only between ports of one `side`."""

    name: str
    optional: bool = False
    numbered: bool = False
    side: str = ""


class Output(NamedTuple):
    """One of a block's results. `quantity` is a key of `QUANTITIES`."""

    name: str
    quantity: str
    description: str

    @property
    def label(self) -> str:
        return label_of(self.name)


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockType:
    """`products` names the compounds that the block can make, given its values and the plant's elements.

    `tear_first` lists inlets that may be empty on a loop's first trial with little harm, the best first.
    """

    type: str
    label: str
    category: str
    description: str
    inlets: tuple[Port, ...]
    outlets: tuple[Port, ...]
    solve: Callable[[Case], Outcome]
    parameters: tuple[Parameter, ...] = ()
    choices: tuple[Choose, ...] = ()
    results: tuple[Output, ...] = ()
    products: Callable[[Values, Set[str]], Iterable[str]] | None = None
    tear_first: tuple[str, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    def parameter(self, name: object) -> Parameter:
        return self._by_name[known_word("parameter", name, self._by_name)]

    def port(self, name: str, inlet: bool) -> tuple[str, Port]:
        """The port's proper name and its declaration."""
        ports: dict[str, Port] = {}
        for port in self.inlets if inlet else self.outlets:
            if port.numbered and re.fullmatch(rf"{port.name}[1-9][0-9]?", name.lower()):
                return name.lower(), port
            ports |= dict.fromkeys((f"{port.name}1", f"{port.name}2") if port.numbered else (port.name,), port)
        name = known_word("inlet" if inlet else "outlet", name, ports)
        return name, ports[name]

    def _switches(self, given: Given) -> dict[str, Any]:
        return {
            parameter.name: parameter.read(given.get(parameter.name, parameter.default), Catalogue())
            for parameter in self.parameters
            if parameter.kind in ("choice", "boolean") and given.get(parameter.name, parameter.default) is not None
        }

    def applicable(self, given: Given, ports: Set[str]) -> tuple[list[Parameter], list[Choose]]:
        """The parameters and the groups that apply, with these choices and these ports connected."""
        switches = {**given, **self._switches(given)}
        return (
            [parameter for parameter in self.parameters if parameter.when.test(switches, ports)],
            [group for group in self.choices if group.when.test(switches, ports)],
        )

    def read(self, given: Given, catalogue: Catalogue) -> dict[str, Any]:
        """Each given value in SI, whether or not it applies. Raises for a bad one."""
        values: dict[str, Any] = {}
        for name in sorted(given, key=lambda name: name != "basis"):
            try:
                values[name] = self._by_name[name].read(given[name], catalogue, values.get("basis", "mole"))
            except ZirconiaError as error:
                raise ParameterError(f"{name}: {error}", name) from error
        return values

    def check_surplus(self, given: Given, groups: Iterable[Choose]) -> None:
        for group in groups:
            chosen = [name for name in group.names if name in given]
            if len(chosen) > group.given:
                both = " and ".join(spoken(name) for name in chosen)
                raise ParameterError(f"{both} are given together. Give just {group.wording()}.", chosen[-1])

    def values(self, given: Given, ports: Set[str], catalogue: Catalogue) -> dict[str, Any]:
        """What `solve` gets: the values that apply, with defaults. Raises if one is missing."""
        # A block is read once, not again for every solve, unless it names compounds that someone can edit.
        plain = _hashable(given)
        editable = self._chemical & given.keys() and (catalogue.project_compounds or catalogue.project_mixtures)
        if plain is not None and not editable:
            with suppress(_NeedsUserBank):
                return dict(self._remembered(plain, frozenset(ports)))
        return self._values(given, ports, catalogue)

    @cached_property
    def _chemical(self) -> set[str]:
        return {parameter.name for parameter in self.parameters if parameter.kind in ("composition", "compounds")}

    @cached_property
    def _remembered(self) -> Callable[[_Items, frozenset[str]], dict[str, Any]]:
        @lru_cache(maxsize=256)
        def read(items: _Items, ports: frozenset[str]) -> dict[str, Any]:
            given = {name: dict(value) if type(value) is tuple else value for name, value in items}
            return self._values(given, ports, Catalogue(own=_no_user_bank))

        return read

    def _values(self, given: Given, ports: Set[str], catalogue: Catalogue) -> dict[str, Any]:
        parameters, groups = self.applicable(given, ports)
        self.check_surplus(given, groups)
        used = {parameter.name: given[parameter.name] for parameter in parameters if parameter.name in given}
        for group in groups:
            missing = group.given - sum(name in used for name in group.names)
            defaults = {name: self._by_name[name].default for name in group.names if name not in used}
            defaults = {name: default for name, default in defaults.items() if default is not None}
            if missing > len(defaults):
                raise ParameterError(f"give {group.wording()}.", next(n for n in group.names if n not in used))
            used |= dict(list(defaults.items())[:missing])
        grouped = {name for group in groups for name in group.names}
        for parameter in parameters:
            if parameter.name not in used and parameter.name not in grouped:
                if parameter.default is not None:
                    used[parameter.name] = parameter.default
                elif not parameter.optional:
                    raise ParameterError(f"give a value for {spoken(parameter.name)}.", parameter.name)
        return self.read(used, catalogue) | ({CLOSED_LOOP: True} if CLOSED_LOOP in ports else {})

    def changed(self, given: Given, name: str, value: Any, ports: Set[str]) -> dict[str, Any]:
        """`given` with one value set (None removes it), less any alternative that it replaces."""
        new = {key: old for key, old in {**given, name: value}.items() if old is not None}
        for group in self.applicable(new, ports)[1]:
            others = [other for other in group.names if other in new and other != name]
            # With two of three to keep, the first named gives way: a vapour fraction replaces the temperature.
            surplus = max(len(others) + (name in group.names and name in new) - group.given, 0)
            for other in others[:surplus] if name in group.names else others[len(others) - surplus :]:
                del new[other]
        return new

    def suggested(self, given: Given, ports: Set[str] = frozenset()) -> dict[str, Any]:
        """`given` with suggestions for all that is missing: `suggested({})` is a new block that solves."""
        new = dict(given)
        parameters, groups = self.applicable(new, ports)
        for group in groups:
            for name in group.names:
                parameter = self._by_name[name]
                if name not in new and sum(other in new for other in group.names) < group.given:
                    new[name] = parameter.default if parameter.suggestion is None else parameter.suggestion
        grouped = {name for group in groups for name in group.names}
        for parameter in parameters:
            if parameter.suggestion is not None and parameter.name not in grouped and not parameter.optional:
                new.setdefault(parameter.name, parameter.suggestion)
        return new
