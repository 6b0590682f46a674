"""Judges a finished state: what cannot be is refused, and what cannot be trusted carries a warning."""

from .errors import ZirconiaError
from .kernels import layout as L
from .stream import Stream

_ICE_POINT = 273.15
_TRACE = 1e-4  # a mole fraction below which a compound's data do not matter


def check_state(stream: Stream) -> list[str]:
    """The warnings for a state. Raises for one that is impossible or was not found."""
    if stream.is_empty:
        return []
    thermo, T, flags = stream.thermo, stream.temperature, int(stream.state.item(L.FLAGS))
    if flags & L.NOT_CONVERGED or not stream.volume > 0:
        raise ZirconiaError(
            f"the {thermo.model} model found no stable phases at {T:.5g} K and {stream.pressure / 1e5:.5g} bar. "
            "Try peng-robinson, which copes better near a mixture's critical point."
        )
    warnings = []
    water = stream.state.item(L.FREE_WATER)
    if water > 0 and T < _ICE_POINT - 1e-6:
        if water > 0.01:
            raise ZirconiaError(f"at {T - _ICE_POINT:.4g} °C the water would be ice, which is not modelled.")
        warnings.append("a little water condenses below 0 °C. It would be frost, but is counted as liquid.")
    if flags & L.TOO_DENSE:
        warnings.append("the gas is too dense for the virial model. Choose another.")
    elif flags & L.NEAR_CRITICAL:
        warnings.append(f"the {thermo.model} model is unreliable this near the critical point.")
    for found, x in zip(thermo.compounds, stream.composition.tolist(), strict=True):
        low, high = found.cp_range
        if x > _TRACE and not low <= T <= high:
            warnings.append(f"the heat capacity of {found.id} is extrapolated outside {low:g} to {high:g} K.")
    return warnings
