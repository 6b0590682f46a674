"""A turbine or expander."""

from functools import partial

from .declaration import BlockType, Port
from .models.machine import GAS_MACHINE_RESULTS, gas_machine
from .parameters import Choose, Parameter, efficiency, pressure

BLOCK = BlockType(
    type="turbine",
    label="Turbine",
    category="Pressure",
    description="Expands a gas or steam for work, with no heat lost.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        Parameter("pressure_ratio", "number", "Inlet pressure over outlet pressure.", suggestion=1.2, minimum=1),
        pressure("outlet_pressure", "Outlet pressure.", "1 bar"),
        efficiency("Isentropic efficiency.", 0.8),
    ),
    choices=(Choose(("pressure_ratio", "outlet_pressure")),),
    results=GAS_MACHINE_RESULTS,
    solve=partial(gas_machine, compresses=False),
)
