"""A feed, a point that shows a stream, or the point that sets a closed loop's circulation."""

from dataclasses import replace

import numpy as np

from ..bank.stream import Stream
from .case import Case, Outcome, ParameterError
from .declaration import BlockType, Output, Port
from .parameters import CLOSED_LOOP, Choose, Parameter, When, fraction, pressure, temperature

_STATE = ("temperature", "pressure", "vapour_fraction")
_FEED = When("it has no inlet", lambda values, ports: "in" not in ports)
_SOURCE = When(
    "it has no inlet, or is in a closed loop", lambda values, ports: "in" not in ports or CLOSED_LOOP in ports
)
_CIRCULATES = When(
    "it has no inlet, or sets a closed loop's flow",
    lambda values, ports: "in" not in ports or (CLOSED_LOOP in ports and ("flow" in values or "composition" in values)),
)


def _source(case: Case, **state: float) -> Stream:
    composition = case.thermo.vector({found.id: x for found, x in case.values["composition"].items()})
    one_mole = case.thermo.flash(composition, **state)
    flow, quantity = case.values["flow"]
    per_mole = {"molar_flow": 1.0, "mass_flow": one_mole.molar_mass, "volume_flow": one_mole.volume}
    return one_mole.scaled(flow / per_mole[quantity])


def _circulated(case: Case, inlet: Stream, state: dict[str, float]) -> Stream:
    if inlet.is_empty:  # the first trial
        start = state if len(state) == 2 else {"temperature": 298.15, "pressure": 101325.0}
        return _source(case, **start)
    outlet = _source(case, pressure=inlet.pressure, enthalpy=inlet.enthalpy, guess=inlet.temperature)
    if case.final and not np.allclose(outlet.flows, inlet.flows, rtol=0, atol=1e-8 * outlet.molar_flow):
        raise ParameterError(
            f"it sends {outlet.molar_flow:.5g} mol/s round the loop, but {inlet.molar_flow:.5g} mol/s or another "
            "composition comes back. Give the flow at just one point of a loop, and let none leave it.",
            "flow",
        )
    return outlet


def solve(case: Case) -> Outcome:
    state = {name: case.values[name] for name in _STATE if name in case.values}
    outlet = case.inlets.get("in")
    if outlet is None:
        outlet = _source(case, **state)
    elif "flow" in case.values:
        outlet = _circulated(case, outlet, state)
    results: dict[str, float | None] = {name: getattr(outlet, name) for name in _STATE}
    return Outcome({"out": outlet}, results | {"flow": outlet.molar_flow})


BLOCK = BlockType(
    type="fluid_point",
    label="Fluid point",
    category="Streams",
    description="With no inlet, a feed. With one, it shows the stream and passes it on. In a closed loop, its "
    "flow and composition set the circulation, and its state is only where the solver starts.",
    inlets=(Port("in", optional=True),),
    outlets=(Port("out"),),
    parameters=(
        *(
            replace(parameter, optional=True, when=_SOURCE)
            for parameter in (
                temperature("temperature", "Temperature of the feed.", "25 °C"),
                pressure("pressure", "Pressure of the feed.", "1.2 bar"),
                fraction("vapour_fraction", "Moles of vapour per mole: 0 is the bubble point, 1 the dew point.", 1),
            )
        ),
        Parameter("flow", "flow", "Molar, mass or volume flow.", suggestion="1 kmol/h", minimum=0, when=_CIRCULATES),
        Parameter(
            "composition",
            "composition",
            "Amounts by compound, which are normalised, or the name of a mixture.",
            suggestion={"CH4": 1},
            when=_CIRCULATES,
        ),
        Parameter(
            "basis",
            "choice",
            "What the amounts count.",
            default="mole",
            choices=("mole", "mass"),
            when=_SOURCE,
        ),
    ),
    choices=(Choose(_STATE, 2, _FEED),),
    results=(
        Output("temperature", "temperature", "Temperature."),
        Output("pressure", "pressure", "Pressure."),
        Output("vapour_fraction", "fraction", "Moles of vapour per mole."),
        Output("flow", "molar_flow", "Molar flow."),
    ),
    solve=solve,
)
