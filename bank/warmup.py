"""Compiles the kernels, or loads them from disk, before the first solve needs them."""

from .catalogue import compound
from .equilibrium import equilibrium
from .kernels.jit import CACHE_FOLDER
from .thermo import thermo_for

FIRST_RUN_NOTICE = "Compiling the property kernels. This happens once and takes about a minute."


def kernels_are_cached() -> bool:
    return any(CACHE_FOLDER.glob("*/gibbs.equilibrate-*.nbi"))


def warm_up() -> None:
    thermo = thermo_for([compound("H2O"), compound("H2"), compound("O2")])
    steam = thermo.flash(thermo.vector({"H2O": 1.0}), temperature=500.0, pressure=1e5).heated(100.0)
    equilibrium(thermo, steam.flows, 1e5, temperature=1000.0)
