"""The bank's binary parameters, and the effective critical constants of the quantum gases."""

from .record import Compound


def effective_constants(found: Compound, model: str) -> tuple[float, float, float]:
    """The critical temperature, critical pressure and acentric factor that `model` uses."""
    if found.id == "H2" and model in ("lee-kesler", "reference", "virial"):
        return 43.6 / (1 + 21.8 / (2.016 * 300)), 20.5 * 101325 / (1 + 44.2 / (2.016 * 300)), 0.0  # Gunn 1966
    return found.critical_temperature, found.critical_pressure, found.acentric_factor


def binary_parameter(first: Compound, second: Compound, model: str) -> float:
    """kij, which enters every model as the factor 1 - kij."""
    return 0.0
