"""The flowsheet graph, the sequential solver, project files, studies, reports and example plants."""

from .flowsheet import Flowsheet, load

__all__ = ["Flowsheet", "load"]
