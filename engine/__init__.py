"""The flowsheet graph, the sequential solver, project files, studies, reports and example plants."""

from .analysis import analyse
from .equilibrium_calculator import equilibrate
from .flowsheet import Flowsheet, load
from .polarisation_fit import fit_polarisation
from .studies.optimisation import optimise
from .studies.sweeps import sweep

__all__ = ["Flowsheet", "analyse", "equilibrate", "fit_polarisation", "load", "optimise", "sweep"]
