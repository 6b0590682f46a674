"""Compounds, property models, flashes, chemical equilibrium, estimation and units of measure."""

from .catalogue import compound, compounds
from .errors import ZirconiaError

__all__ = ["ZirconiaError", "compound", "compounds"]
