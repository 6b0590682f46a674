"""The bank's binary parameters, and the effective critical constants of the quantum gases.

scripts/fit_binaries.py fits both to CoolProp and writes data/binaries.json. Compounds are known by CAS number.
"""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any

from .record import Compound

DATA_FILE = Path(__file__).parent / "data" / "binaries.json"
GENERAL = "general"  # among the trends, beside each gas's own constant with hydrocarbons
LARGEST_SIZE = 2.4  # beyond this size difference, a cubic's kij among hydrocarbons is level

# The models that have no parameters of their own, and whose they take. The ideal gas needs them for its liquid.
_BORROWS = {"reference": "lee-kesler", "ideal-gas": "lee-kesler"}


@cache
def _data() -> dict[str, Any]:
    return dict(json.loads(DATA_FILE.read_text(encoding="utf-8")))


def _cas(found: Compound) -> str:
    """Parahydrogen, whose number ends in a letter, takes hydrogen's parameters."""
    return (found.cas or "").removesuffix("p")


def is_quantum_gas(found: Compound) -> bool:
    return _cas(found) in _data()["effective_constants"]


def effective_constants(found: Compound, model: str) -> tuple[float, float, float]:
    """The critical temperature, critical pressure and acentric factor that `model` uses."""
    if _BORROWS.get(model, model) in ("lee-kesler", "virial") and is_quantum_gas(found):
        Tc, Pc, omega = _data()["effective_constants"][_cas(found)]
        return Tc, Pc, omega
    return found.critical_temperature, found.critical_pressure, found.acentric_factor


def is_hydrocarbon(found: Compound) -> bool:
    """A petroleum fraction is one too, with its traces of sulfur, nitrogen and oxygen."""
    others = sum(count for element, count in found.atoms.items() if element not in ("C", "H"))
    return not found.solid and found.atoms.get("C", 0) > 0 and found.atoms.get("H", 0) > 0 and others < 0.5


def size_difference(first: Compound, second: Compound) -> float:
    """|ln| of the ratio of Tc Vc, by which Plöcker, Knapp and Prausnitz (1978) ordered their parameters."""
    ratio = first.critical_temperature * first.critical_volume / (second.critical_temperature * second.critical_volume)
    return abs(math.log(ratio))


def shape_terms(light: Compound, heavy: Compound) -> list[float]:
    """What Lee-Kesler's ln(1 - kij) is a sum of. Each term is zero for two molecules that are alike."""
    (T1, P1, w1), (T2, P2, w2) = (effective_constants(found, "lee-kesler") for found in (light, heavy))
    a, w = math.log(T2 / T1), min(w2, 1.0) - min(w1, 1.0)
    b = a + math.log(P1 / P2 * (0.2905 - 0.085 * w2) / (0.2905 - 0.085 * w1))  # of the model's critical volumes
    return [a * a, a * b, b * b, a * w, b * w, w * w, a * b * abs(a), a * b * abs(b)]


def _fitted(first: Compound, second: Compound) -> dict[str, Any]:
    return dict(_data()["pairs"].get(" ".join(sorted((_cas(first), _cas(second)))), {}))


def volume_factor(first: Compound, second: Compound) -> float:
    """On Lee-Kesler's cross critical volume. It is 1 but for the pairs whose densities one kij cannot give."""
    return float(_fitted(first, second).get("volume_factor", 1.0))


def binary_source(first: Compound, second: Compound, model: str) -> tuple[float, str]:
    """kij, and whether it is `fitted`, `estimated` from the molecules' sizes, or `none`."""
    model = _BORROWS.get(model, model)
    fitted = _fitted(first, second)
    if model in fitted:
        return float(fitted[model]), "fitted"
    trends = _data()["trends"].get(model)
    if trends is None or first.solid or second.solid or "H2O" in (first.id, second.id):
        return 0.0, "none"
    light, heavy = sorted((first, second), key=lambda found: found.critical_temperature)
    own = trends.get(_cas(light)) if is_hydrocarbon(heavy) else None
    if model == "lee-kesler":  # with no kij it dissolves almost no small molecule in a large one, whatever they are
        terms = zip(trends[GENERAL], shape_terms(light, heavy), strict=True)
        kij = -math.expm1((own or 0.0) + sum(weight * term for weight, term in terms))
    elif own is not None:
        kij = own
    elif is_hydrocarbon(light) and is_hydrocarbon(heavy):
        kij = trends[GENERAL] * min(size_difference(light, heavy), LARGEST_SIZE) ** 2
    else:
        return 0.0, "none"
    return round(min(max(kij, -5.0), 0.5), 4) + 0.0, "estimated"


def binary_parameter(first: Compound, second: Compound, model: str) -> float:
    """kij, which enters every model as the factor 1 - kij."""
    return binary_source(first, second, model)[0]
