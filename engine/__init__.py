"""The flowsheet graph, the sequential solver, project files, studies, reports and example plants."""

from .analysis import analyse
from .flowsheet import Flowsheet, load
from .studies.optimisation import optimise
from .studies.sweeps import sweep

__all__ = ["Flowsheet", "analyse", "load", "optimise", "sweep"]
