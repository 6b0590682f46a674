"""Compounds, property models, flashes, chemical equilibrium, estimation and units of measure."""

from importlib import import_module
from typing import TYPE_CHECKING

from .catalogue import compound, compounds
from .errors import ZirconiaError
from .fluid_state import properties

__all__ = [
    "ZirconiaError",
    "compound",
    "compounds",
    "estimate_compound",
    "fit_lir",
    "fraction",
    "keep_lir",
    "kept_lir",
    "liquid_conductivity",
    "liquid_mixture",
    "properties",
    "wide_cut",
]

if TYPE_CHECKING:
    from .estimation.conductivity_methods import liquid_conductivity
    from .estimation.distillation import wide_cut
    from .estimation.fractions import fraction
    from .estimation.liquid_mixture import liquid_mixture
    from .estimation.lir import fit_lir
    from .estimation.lir_store import keep_lir, kept_lir
    from .estimation.pure_compound import estimate_compound
else:
    # Each loads on first use, so that solving a plant does not wait for them.
    _ESTIMATION = {
        "estimate_compound": "pure_compound",
        "fit_lir": "lir",
        "fraction": "fractions",
        "keep_lir": "lir_store",
        "kept_lir": "lir_store",
        "liquid_conductivity": "conductivity_methods",
        "liquid_mixture": "liquid_mixture",
        "wide_cut": "distillation",
    }

    def __getattr__(name):
        if name not in _ESTIMATION:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".estimation.{_ESTIMATION[name]}", __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})
