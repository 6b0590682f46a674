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
GENERAL = "general"  # the trend among the alkanes, for a gas that has none of its own

# The models that have no parameters of their own, and whose they take. The ideal gas needs them for its liquid.
_BORROWS = {"reference": "lee-kesler", "ideal-gas": "lee-kesler"}


@cache
def _data() -> dict[str, Any]:
    return dict(json.loads(DATA_FILE.read_text(encoding="utf-8")))


def is_quantum_gas(found: Compound) -> bool:
    return found.cas in _data()["effective_constants"]


def effective_constants(found: Compound, model: str) -> tuple[float, float, float]:
    """The critical temperature, critical pressure and acentric factor that `model` uses."""
    if _BORROWS.get(model, model) in ("lee-kesler", "virial") and is_quantum_gas(found):
        Tc, Pc, omega = _data()["effective_constants"][found.cas]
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


def binary_source(first: Compound, second: Compound, model: str) -> tuple[float, str]:
    """kij, and whether it is `fitted`, `estimated` from the trend along the alkanes, or `none`."""
    model = _BORROWS.get(model, model)
    fitted = _data()["pairs"].get(" ".join(sorted((first.cas or "", second.cas or ""))), {})
    if model in fitted:
        return float(fitted[model]), "fitted"
    trends = _data()["trends"].get(model, {})
    light, heavy = sorted((first, second), key=lambda found: found.critical_temperature)
    trend = trends.get(light.cas) if is_hydrocarbon(heavy) else None
    # Without a kij, Lee-Kesler dissolves almost no small molecule in a large one, whatever they are.
    by_size = model == "lee-kesler" and not (first.solid or second.solid or "H2O" in (first.id, second.id))
    if by_size or (is_hydrocarbon(light) and is_hydrocarbon(heavy)):
        trend = trend or trends.get(GENERAL)
    if trend is None:
        return 0.0, "none"
    size = min(size_difference(light, heavy), trend["largest"])
    return round(-math.expm1(trend["constant"] + trend["quadratic"] * size**2), 4) + 0.0, "estimated"


def binary_parameter(first: Compound, second: Compound, model: str) -> float:
    """kij, which enters every model as the factor 1 - kij."""
    return binary_source(first, second, model)[0]
