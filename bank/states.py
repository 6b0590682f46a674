"""Every state that fits two known properties, also where a flash alone would not find one, or not all."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import pairwise

import numpy as np

from .errors import ZirconiaError
from .fluid import Fluid
from .kernels import layout as L
from .reference import equation_of, on_reference
from .stream import Stream, check_conditions

Excess = Callable[[Stream], float]

_PRESSURES = (1e-3, 1.0, 100.0, *np.geomspace(1e3, L.P_MAX, 31).tolist())
_WET_LIMIT = 1001e5  # above it, a wet mixture's split means little and is slow, so it is searched only as a last resort
_COLD_WATER = np.linspace(273.16, 300.0, 28).tolist()  # its density has a maximum among these


def value_of(stream: Stream, name: str) -> float:
    if name == "internal_energy":
        return stream.enthalpy - stream.pressure * stream.volume
    return float(getattr(stream, name))


def states_at(fluid: Fluid, knowns: Mapping[str, float]) -> list[Stream]:
    """At least one state, by rising pressure and then falling temperature. `knowns` are on the formation datum."""
    T, P = knowns.get("temperature"), knowns.get("pressure")
    check_conditions(L.T_STANDARD if T is None else T, L.P_STANDARD if P is None else P)
    if knowns.keys() == {"enthalpy", "entropy"}:
        return [_at_enthalpy_and_entropy(fluid, knowns["enthalpy"], knowns["entropy"])]
    if T is None and P is None:
        raise ZirconiaError("give temperature or pressure with any other property, or enthalpy with entropy.")
    name = next((name for name in knowns if name not in ("temperature", "pressure")), None)
    if T is not None and name in ("enthalpy", "internal_energy", "entropy"):
        found = _along_isotherm(fluid, T, name, knowns[name])
    elif name == "vapour_fraction" and not fluid.pure:
        found = _with_vapour_fraction(fluid, knowns)
    elif P is not None and name == "volume" and fluid.thermo.ids == ("H2O",):
        nodes = _reachable(lambda T: fluid.flash(temperature=T, pressure=P), _COLD_WATER)
        found = _roots(fluid, nodes, lambda stream: math.log(stream.volume / knowns["volume"]), "temperature")
        if not found or nodes[-1].volume < knowns["volume"]:
            found.append(fluid.flash(**knowns, guess=300.0))
    else:
        found = [fluid.flash(**knowns)]
    distinct: list[Stream] = []
    for stream in sorted(found, key=lambda stream: (stream.pressure, -stream.temperature)):
        if not any(_same(stream, other) for other in distinct):
            distinct.append(stream)
    return distinct


def _same(first: Stream, second: Stream) -> bool:
    names = ("temperature", "pressure", "volume")
    return all(math.isclose(getattr(first, name), getattr(second, name), rel_tol=1e-5) for name in names)


def _reachable(state_at: Callable[[float], Stream], values: Iterable[float]) -> list[Stream]:
    found = []
    for value in values:
        with suppress(ZirconiaError):
            found.append(_settled(state_at(value)))
    return found


def _settled(stream: Stream) -> Stream:
    """A phase split that was not found is slow to ask for again, and its values are noise to a search."""
    if int(stream.state.item(L.FLAGS)) & L.NOT_CONVERGED:
        raise ZirconiaError(f"no stable phases at {stream.temperature:.5g} K and {stream.pressure / 1e5:.5g} bar.")
    return stream


def _along_isotherm(fluid: Fluid, T: float, name: str, target: float) -> list[Stream]:
    words, scale = name.replace("_", " "), L.R if name == "entropy" else L.R * T

    def excess(stream: Stream) -> float:
        return (value_of(stream, name) - target) / scale

    pressures = [L.P_MIN, *_PRESSURES] if name == "entropy" else list(_PRESSURES)
    if fluid.pure and fluid.thermo.model == "reference" and (equation := equation_of(fluid.pure)):
        pressures.append(equation.highest_pressure)
    wet = not fluid.pure and "H2O" in fluid.thermo.ids
    for highest in (_WET_LIMIT, math.inf) if wet else (math.inf,):
        nodes = _isotherm(fluid, T, [P for P in pressures if highest >= P])
        if name != "entropy" and fluid.thermo.model == "ideal-gas" and abs(excess(nodes[0])) < 1e-9:
            raise ZirconiaError(f"an ideal gas has this {words} at any pressure. Give another pair of properties.")
        # Where a reference equation ends, the step to Lee-Kesler would pass for more states.
        found = _roots(fluid, [stream for stream in nodes if on_reference(stream)], excess, "pressure")
        found = found or _roots(fluid, nodes, excess, "pressure")
        # At a bubble point the enthalpy may only touch its value, so that rounding hides the zero.
        if found := found or [stream for stream in nodes if abs(excess(stream)) < 1e-8][:1]:
            return found
    side = "high" if excess(nodes[0]) < 0 else "low"
    raise ZirconiaError(f"at {T:.5g} K no pressure gives so {side} an {words}. Check its unit and the datum.")


def _isotherm(fluid: Fluid, T: float, pressures: list[float]) -> list[Stream]:
    """The states at these pressures and at the dew and bubble points, by falling volume."""
    nodes = _reachable(lambda P: fluid.flash(temperature=T, pressure=P), pressures)
    # The search for a dew or bubble point that a mixture lacks, or has only when very dense, can take seconds.
    least = 0.0 if fluid.pure else min((node.vapour_fraction for node in nodes if node.pressure < 200e5), default=0.0)
    shares = (1.0, 0.0) if least == 0 else (1.0,) if least < 1 else ()
    saturated = _reachable(lambda share: fluid.flash(temperature=T, vapour_fraction=share), shares)
    thinner = [stream.pressure * 1e-3 for stream in saturated[:1] if stream.pressure < 1]
    nodes += _reachable(lambda P: fluid.flash(temperature=T, pressure=P), thinner)
    return sorted(saturated + nodes, key=lambda stream: -stream.volume)


def _moved(fluid: Fluid, start: Stream, varied: str, logarithm: float, held: str = "") -> Stream:
    held = held or ("temperature" if varied == "pressure" else "pressure")
    value = min(max(math.exp(logarithm), L.P_MIN), L.P_MAX) if varied == "pressure" else math.exp(logarithm)
    return _settled(fluid.flash(**{held: getattr(start, held), varied: value}))


def _roots(fluid: Fluid, nodes: list[Stream], excess: Excess, varied: str) -> list[Stream]:
    """The zeros of `excess` along an isotherm or an isobar, which `nodes` follow in order."""
    from scipy.optimize import minimize_scalar

    def turning_point(before: Stream, after: Stream, sign: float) -> Stream:
        ends = sorted(math.log(getattr(stream, varied)) for stream in (before, after))
        best = minimize_scalar(
            lambda x: sign * excess(_moved(fluid, before, varied, x)),
            bounds=(ends[0], ends[1]),
            method="bounded",
            options={"xatol": 1e-8},
        )
        return _moved(fluid, before, varied, float(best.x))

    found, pairs = [node for node in nodes if abs(excess(node)) < 1e-12], list(pairwise(nodes))
    for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
        a, b, c = excess(before), excess(node), excess(after)
        if a * b > 0 and b * c > 0 and abs(b) < min(abs(a), abs(c)):  # two zeros may hide between nodes
            with suppress(ZirconiaError):
                turn = turning_point(before, after, math.copysign(1, b))
                pairs += [(before, turn), (turn, after)]
    for first, second in pairs:
        if excess(first) * excess(second) < 0 and min(abs(excess(first)), abs(excess(second))) >= 1e-12:
            with suppress(ZirconiaError):
                found += _root(fluid, first, second, excess, varied)
    return found


def _root(fluid: Fluid, first: Stream, second: Stream, excess: Excess, varied: str) -> list[Stream]:
    """Across a phase change at one temperature and pressure, it is the volume that moves."""
    from scipy.optimize import brentq

    def search(moving: str) -> Stream:
        ends = {math.log(getattr(stream, moving)): stream for stream in (first, second)}

        def state_at(x: float) -> Stream:
            return ends.get(x) or _moved(fluid, first, moving, x, "temperature" if varied == "pressure" else "pressure")

        return state_at(brentq(lambda x: excess(state_at(x)), min(ends), max(ends), xtol=1e-14, disp=False))

    for moving in (varied, "volume"):
        if abs(math.log(getattr(first, moving) / getattr(second, moving))) > 1e-9:
            stream = search(moving)
            if abs(excess(stream)) < 1e-7:
                return [stream]
    return []


def is_split(stream: Stream) -> bool:
    return 0 < stream.vapour_fraction < 1


def edge_of_split(fluid: Fluid, inside: Stream, outside: Stream, varied: str, steps: int = 36) -> Stream:
    """The last state with a vapour and a liquid on the way from `inside` to `outside`."""
    for _ in range(steps):
        middle = _moved(fluid, inside, varied, math.log(getattr(inside, varied) * getattr(outside, varied)) / 2)
        inside, outside = (middle, outside) if is_split(middle) else (inside, middle)
    return inside


def walk_split(fluid: Fluid, inside: Stream, varied: str, step: float, steps: int = 36) -> list[Stream]:
    """States a logarithmic `step` apart as far as the two-phase region goes, then its edge if it has one."""
    path = [inside]
    with suppress(ZirconiaError):
        for _ in range(150):
            further = _moved(fluid, inside, varied, math.log(getattr(path[-1], varied)) + step)
            if not is_split(further):
                return [*path, edge_of_split(fluid, path[-1], further, varied, steps)]
            path.append(further)
    return path


def _with_vapour_fraction(fluid: Fluid, knowns: Mapping[str, float]) -> list[Stream]:
    """Beyond its critical point a mixture condenses and evaporates again, and so meets a vapour fraction twice."""
    target, compounds = knowns["vapour_fraction"], [found for found in fluid.thermo.compounds if not found.solid]
    if "temperature" in knowns:
        varied, step = "pressure", 0.08
        simple = knowns["temperature"] < min(found.critical_temperature for found in compounds)
    else:
        varied, step = "temperature", 0.01
        simple = knowns["pressure"] < 0.9 * fluid.critical_point[1]
    fixed = {name: value for name, value in knowns.items() if name != "vapour_fraction"}
    failure = None
    try:
        found = [fluid.flash(**knowns)]
    except ZirconiaError as error:
        found, failure = [], error
    if not simple:
        hottest = max(found.critical_temperature for found in compounds)
        grid = np.geomspace(1e3, 500e5, 80) if varied == "pressure" else np.geomspace(hottest, hottest / 5, 160)
        trials = [getattr(stream, varied) * factor for stream in found for factor in (1.001, 0.999)] + grid.tolist()
        tried = (stream for x in trials for stream in _reachable(lambda x: fluid.flash(**fixed, **{varied: x}), [x]))
        if inside := next(filter(is_split, tried), None):
            nodes = walk_split(fluid, inside, varied, -step)[:0:-1] + walk_split(fluid, inside, varied, step)
            if 0 < target < 1:
                found += _roots(fluid, nodes, lambda stream: stream.vapour_fraction - target, varied)
            else:
                found += [edge for edge in (nodes[0], nodes[-1]) if abs(edge.vapour_fraction - target) < 1e-7]
    if failure and not found:
        raise failure
    return found


def _at_enthalpy_and_entropy(fluid: Fluid, enthalpy: float, entropy: float) -> Stream:
    """Along an isentrope dh = v dP, so the enthalpy rises with the pressure and there is one state at most."""
    low, high, x, guess = math.log(L.P_MIN), math.log(L.P_MAX), math.log(L.P_STANDARD), L.T_STANDARD
    last_step, failures = math.inf, 0
    for _ in range(100):
        P = math.exp(x)
        try:
            stream = fluid.flash(pressure=P, entropy=entropy, guess=guess)
        except ZirconiaError:
            too_high, step = entropy > fluid.flash(pressure=P, temperature=1000.0).entropy, math.inf
            failures += 1
        else:
            excess, guess = stream.enthalpy - enthalpy, stream.temperature
            if abs(excess) < 1e-9 * P * stream.volume + 1e-9 or (high - low < 1e-11 and abs(excess) < 1e-4):
                return stream
            # Newton's step is taken in P for a liquid, and in ln P otherwise: each is then nearly straight.
            too_high, step = excess > 0, -excess / (P * stream.volume)
            if stream.vapour_fraction == 0:
                step = math.log1p(step) if step > -1 else -3.0
        low, high = (low, x) if too_high else (x, high)
        if high - low < 1e-13 or failures > 5:  # the second is a search that presses on a limit of temperature
            break
        if not low < x + step < high or abs(step) > 0.9 * abs(last_step):
            step = (low + high) / 2 - x
        x, last_step = x + step, step
    raise ZirconiaError("no state has this enthalpy with this entropy. Check their units and the datum.")
