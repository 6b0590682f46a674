"""Chemical equilibrium without a flowsheet: a batch of reactants, or a series of batches."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy.optimize import brentq

from ..bank.catalogue import Catalogue
from ..bank.combustion import oxygen_demand
from ..bank.display import Cell, Column, Plot, Series, Table, Value
from ..bank.errors import ZirconiaError, known_word, located, shown
from ..bank.models import Binaries
from ..bank.quantities import format_quantity, parse_either, parse_quantity
from ..bank.record import Compound
from ..bank.stream import Stream
from ..bank.thermo import joined, thermo_for
from ..bank.validity import check_state
from ..units.case import Case
from ..units.gibbs_reactor import BLOCK
from ..units.models.reaction import candidates, react, reactor
from ..units.parameters import label_of

MAX_STEPS = 10_000
_TRACE = 1e-12  # a mole fraction that tables leave out
_RESULTS = {
    "temperature": "temperature",
    "pressure": "pressure",
    "heat": "energy",
    "air_required": "amount",
    "oxygen_required": "amount",
    "air_if_rich": "amount",
    "air_if_lean": "amount",
    "air_ratio": "number",
    "conversion": "fraction",
    "hydrogen_yield": "fraction",
    "steam_to_carbon": "number",
    "oxygen_to_carbon": "number",
    "carbon_activity": "number",
    "vapour_fraction": "fraction",
}


class Reactant(NamedTuple):
    """`fluid` is a compound, a mixture's name, or amounts by name. An `amount` of None is the air to be found."""

    fluid: Any
    amount: str | float | None
    temperature: str | float = 298.15
    label: str = ""

    @property
    def name(self) -> str:
        return self.label or (" + ".join(map(str, self.fluid)) if isinstance(self.fluid, Mapping) else str(self.fluid))


@dataclass(frozen=True)
class Batch:
    """The reactants, and what they become. Their streams' flows are amounts, mol."""

    reactants: list[tuple[str, Stream]]
    products: Stream
    results: dict[str, float | None]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI. `heat` is heat put in, J."""
        ids = self.products.thermo.ids
        return {
            **self.results,
            "amounts": dict(zip(ids, self.products.flows.tolist(), strict=True)),
            "mole_fractions": dict(zip(ids, self.products.composition.tolist(), strict=True)),
            "warnings": list(self.warnings),
        }

    def tables(self) -> list[Table]:
        out, fed = self.products, joined(stream for _, stream in self.reactants)[0]
        results = [(_label(name), Value(x, _RESULTS[name])) for name, x in self.results.items() if x is not None]
        amounts = [
            (name, fed.item(i), *((out.flows.item(i), x) if (x := out.composition.item(i)) > _TRACE else (0.0, 0.0)))
            for i, name in enumerate(out.thermo.ids)
            if fed[i] or out.composition[i] > _TRACE
        ]
        columns = (
            Column("Compound"),
            Column("In", "amount"),
            Column("Out", "amount"),
            Column("Mole fraction", "fraction"),
        )
        return [Table("Results", [Column("Result"), Column("Value")], results), Table("Composition", columns, amounts)]


def _label(name: str) -> str:
    return "Heat put in" if name == "heat" else label_of(name)


def _air_amount(case: Case, others: list[Stream], air: Stream, heat: float, lean: bool) -> tuple[float, float | None]:
    """The moles of `air` that bring the products to their temperature: on the side asked for, and on the other."""
    T, demand = case.values["outlet_temperature"], oxygen_demand(case.thermo)
    flows, enthalpy, _, _ = joined(others)
    needed, supplied = float(flows @ demand), -float(air.flows @ demand)
    if not supplied > 0:
        raise ZirconiaError("the reactant with no amount must bring oxygen, as air does.")

    def heat_short(amount: float) -> float:
        products = react(case, flows + amount * air.flows, air.pressure, T).stream
        return products.enthalpy_flow - enthalpy - amount * air.enthalpy_flow - heat

    def between(low: float, high: float) -> float | None:
        if not low < high or heat_short(low) * heat_short(high) > 0:
            return None
        return float(brentq(heat_short, low, high, xtol=1e-14 * float(flows.sum()), rtol=1e-13))

    exact = max(needed, 0.0) / supplied
    found = between(0.0, exact), between(exact, 1e4 * (exact + float(flows.sum())))
    amount, other = found[lean], found[not lean]
    sides = ("with too little air to burn all of the fuel (rich)", "with more air than the fuel needs (lean)")
    if amount is None:
        if other is not None:
            raise ZirconiaError(f"{T:.5g} K is reached only {sides[not lean]}. Ask for that, or another temperature.")
        if heat_short(exact) > 0:
            raise ZirconiaError(f"no amount of air reaches {T:.5g} K. Lower the temperature, or preheat the reactants.")
        raise ZirconiaError(f"no amount of this air keeps the products down to {T:.5g} K. Raise it, or cool the air.")
    return amount, other


def _read(reactant: Reactant, catalogue: Catalogue) -> tuple[dict[Compound, float], float | None, float]:
    composition = catalogue.composition(reactant.fluid)
    with located(reactant.name):
        amount, T = None, parse_quantity(reactant.temperature, "temperature")
        if reactant.amount is not None:
            amount, quantity = parse_either(reactant.amount, "amount", "mass")
            if not 0 <= amount <= 1e30:
                raise ZirconiaError(f"an amount must be from 0 to 1e30, not {shown(reactant.amount)}.")
            if quantity == "mass":
                amount /= sum(x * found.molar_mass for found, x in composition.items())
    return composition, amount, T


def _listed(reactants: Iterable[Sequence[Any]]) -> list[Reactant]:
    listed = list(reactants)
    if not listed or not all(isinstance(one, list | tuple) and 2 <= len(one) <= 4 for one in listed):
        raise ZirconiaError("give at least one reactant, each as a fluid, an amount and a temperature.")
    return [Reactant(*one) for one in listed]


def equilibrate(
    reactants: Iterable[Sequence[Any]],
    *,
    pressure: str | float = 101325.0,
    temperature: str | float | None = None,
    heat: str | float | None = None,
    lean: bool = False,
    products: Sequence[str] = (),
    inerts: Sequence[str] = (),
    solid_carbon: bool = False,
    model: str = "lee-kesler",
    catalogue: Catalogue | None = None,
    binaries: Binaries | None = None,
) -> Batch:
    """Bring reactants, each (fluid, amount, temperature), to equilibrium at constant pressure.

    A `temperature` gives the heat; a `heat` (put in; by default none) gives the temperature. If one reactant's amount
    is None, it is the air that reaches `temperature` with `heat`: short of complete combustion, unless `lean`.
    """
    catalogue, listed = catalogue or Catalogue(), _listed(reactants)
    read = [_read(reactant, catalogue) for reactant in listed]
    unknown = [k for k, (_, amount, _) in enumerate(read) if amount is None]
    if len(unknown) > 1 or (unknown and temperature is None):
        raise ZirconiaError("to find the air needed, leave out just one amount and give the temperature to reach.")
    if temperature is not None and heat is not None and not unknown:
        raise ZirconiaError("give the temperature or the heat. Both go together only to find the air needed.")
    if not any(amount for _, amount, _ in read):
        raise ZirconiaError("give at least one reactant an amount above zero.")
    with located("pressure"):
        P = parse_quantity(pressure, "pressure")
    with located("heat"):
        Q = parse_quantity(0.0 if heat is None else heat, "energy")
    with located("temperature"):
        T = None if temperature is None else BLOCK.parameter("outlet_temperature").read(temperature, catalogue)
    given = {"products": products, "inerts": inerts, "solid_carbon": solid_carbon}
    values = BLOCK.values(given | ({"outlet_temperature": T} if T else {"duty": Q}), {"in"}, catalogue)

    compounds = {found for composition, _, _ in read for found in composition}
    elements = {element for found in compounds for element in found.atoms}
    thermo = thermo_for(compounds | set(map(catalogue.compound, candidates(values, elements))), model, binaries)
    case, streams = Case(thermo, {}, values), []
    for reactant, (composition, amount, feed_temperature) in zip(listed, read, strict=True):
        with located(reactant.name):
            fractions = thermo.vector({found.id: x for found, x in composition.items()})
            mole = thermo.flash(fractions, temperature=feed_temperature, pressure=P)
            streams.append(mole if amount is None else mole.scaled(amount))
            case.warnings += [(f"{reactant.name}: {warning}", None) for warning in check_state(streams[-1])]
    results: dict[str, float | None] = dict.fromkeys(_RESULTS)
    for k in unknown:
        air, other = _air_amount(case, streams[:k] + streams[k + 1 :], streams[k], Q, lean)
        streams[k] = streams[k].scaled(air)
        results |= {"air_required": air, "oxygen_required": streams[k].flow_of("O2")}
        results["air_if_rich" if lean else "air_if_lean"] = other
    demands = joined(streams)[0] * oxygen_demand(thermo)
    needed, supplied = float(demands[demands > 0].sum()), -float(demands[demands < 0].sum())
    outcome = reactor(case, streams, burns=True)
    out = outcome.outlets["out"]
    results |= {name: x for name, x in outcome.results.items() if name in _RESULTS} | {
        "temperature": out.temperature,
        "pressure": P,
        "heat": Q if unknown else outcome.heat,
        "air_ratio": supplied / needed if needed and supplied else None,
        "vapour_fraction": out.vapour_fraction,
    }
    warnings = list(dict.fromkeys([*(message for message, _ in case.warnings), *check_state(out)]))
    return Batch([(one.name, stream) for one, stream in zip(listed, streams, strict=True)], out, results, warnings)


@dataclass(frozen=True)
class Steps:
    """A batch at each of `values`, in SI. Where there is none, the reason stands in its place."""

    varied: Column
    values: list[float]
    batches: list[Batch | str]

    @property
    def solved(self) -> list[tuple[float, Batch]]:
        return [(x, batch) for x, batch in zip(self.values, self.batches, strict=True) if isinstance(batch, Batch)]

    @property
    def warnings(self) -> list[str]:
        """A summary. The table has each step's own."""
        failed, warned = len(self.values) - len(self.solved), sum(bool(batch.warnings) for _, batch in self.solved)
        counts = ((failed, "did not solve"), (warned, "carry warnings"))
        return [f"{count} of {len(self.values)} steps {what}: see the notes." for count, what in counts if count]

    def _shown(self, least: float) -> list[str]:
        fractions = [batch.to_dict()["mole_fractions"] for _, batch in self.solved]
        return [name for name in (fractions[0] if fractions else ()) if any(x[name] > least for x in fractions)]

    def to_dict(self) -> dict[str, Any]:
        steps = [
            {"value": x, **({"error": batch} if isinstance(batch, str) else {"error": None, **batch.to_dict()})}
            for x, batch in zip(self.values, self.batches, strict=True)
        ]
        return {"varied": self.varied.label, "steps": steps}

    def table(self) -> Table:
        gases = self._shown(1e-9)
        names = [
            name
            for name in ("temperature", "heat", "air_required", "conversion", "hydrogen_yield", "carbon_activity")
            if _label(name) != self.varied.label and any(batch.results[name] for _, batch in self.solved)
        ]
        rows: list[list[Cell]] = []
        for x, batch in zip(self.values, self.batches, strict=True):
            if isinstance(batch, str):
                rows.append([x, *[None] * (len(names) + len(gases)), f"Not solved: {batch}"])
                continue
            fractions = batch.to_dict()["mole_fractions"]
            notes = "; ".join(warning.partition(". ")[0].rstrip(".") for warning in batch.warnings)
            cells = (fractions[name] if fractions[name] > _TRACE else 0.0 for name in gases)
            rows.append([x, *(batch.results[name] for name in names), *cells, notes])
        columns = [self.varied, *(Column(_label(name), _RESULTS[name]) for name in names)]
        return Table("Equilibrium", [*columns, *(Column(f"x {g}", "fraction") for g in gases), Column("Notes")], rows)

    def plot(self) -> Plot:
        """The mole fractions, and on the right what was asked for."""
        x, answers = [x for x, _ in self.solved], [batch.to_dict() for _, batch in self.solved]
        series = [Series(name, x, [one["mole_fractions"][name] for one in answers]) for name in self._shown(1e-3)]
        right = None
        for name in ("air_required", "temperature", "heat"):
            if _label(name) != self.varied.label and len({one[name] for one in answers}) > 1:
                right = Column(_label(name), _RESULTS[name])
                series.append(Series(right.label, x, [one[name] for one in answers], "dashed", right=True))
                break
        return Plot("Equilibrium", self.varied, Column("Mole fraction", "fraction"), series, right)


def equilibrate_over(
    reactants: Iterable[Sequence[Any]],
    vary: str | int,
    between: tuple[str | float, str | float],
    steps: int = 21,
    *,
    cancelled: Callable[[], bool] | None = None,
    **conditions: Any,
) -> Steps:
    """`equilibrate` at evenly spaced values of "temperature", "pressure", or the amount of one reactant.

    A reactant is given by its fluid's name, or its number from 1. Raises only if no step solves.
    """
    listed = _listed(reactants)
    if not isinstance(steps, int) or not 2 <= steps <= MAX_STEPS:
        raise ZirconiaError(f"give from 2 to {MAX_STEPS} steps, not {shown(steps)}.")
    names, numbers = [one.name for one in listed], [str(k + 1) for k in range(len(listed))]
    vary = known_word("quantity to step", str(vary), dict.fromkeys(("temperature", "pressure", *names, *numbers)))
    if names.count(vary) > 1:
        raise ZirconiaError(f"two reactants are {vary}. Give the number of the one to step.")
    place = names.index(vary) if vary in names else numbers.index(vary) if vary in numbers else None
    with located("the range"):
        (first, quantity), (last, same) = (
            parse_either(end, *((vary,) if place is None else ("amount", "mass"))) for end in between
        )
        if quantity != same:
            raise ZirconiaError("give both ends by amount, or both by mass.")
    values, batches = [first + (last - first) * k / (steps - 1) for k in range(steps)], list[Batch | str]()
    for x in values:
        if cancelled and cancelled():
            raise ZirconiaError("the calculation was cancelled.")
        if place is None:
            conditions[vary] = x
        else:
            listed[place] = listed[place]._replace(amount=f"{x!r} kg" if quantity == "mass" else x)
        try:
            batches.append(equilibrate(listed, **conditions))
        except ZirconiaError as error:
            batches.append(str(error))
    found = Steps(Column(label_of(vary) if place is None else names[place], quantity), values, batches)
    if not found.solved:
        where = "" if len(set(map(str, batches))) == 1 else f"no step solved. At {format_quantity(first, quantity)}, "
        raise ZirconiaError(f"{where}{batches[0]}")
    return found
