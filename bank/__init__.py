"""Compounds, property models, flashes, chemical equilibrium, estimation and units of measure."""

from .catalogue import compound, compounds
from .errors import ZirconiaError
from .fluid_state import properties

__all__ = ["ZirconiaError", "compound", "compounds", "properties"]
