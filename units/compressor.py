"""A compressor or blower."""

from functools import partial

from .declaration import BlockType, Port
from .models.machine import GAS_MACHINE_RESULTS, gas_machine
from .parameters import Choose, Parameter, efficiency, pressure

BLOCK = BlockType(
    type="compressor",
    label="Compressor",
    category="Pressure",
    description="Raises a gas's pressure, with no heat lost.",
    inlets=(Port("in"),),
    outlets=(Port("out"),),
    parameters=(
        Parameter("pressure_ratio", "number", "Outlet pressure over inlet pressure.", suggestion=1.2, minimum=1),
        pressure("outlet_pressure", "Outlet pressure.", "1.5 bar"),
        efficiency("Isentropic efficiency.", 0.75),
    ),
    choices=(Choose(("pressure_ratio", "outlet_pressure")),),
    results=GAS_MACHINE_RESULTS,
    solve=partial(gas_machine, compresses=True),
)
