"""A flash drum or knock-out pot."""

from .case import Case, Outcome
from .declaration import BlockType, Output, Port
from .parameters import pressure_drop


def solve(case: Case) -> Outcome:
    inlet = case.inlets["in"]
    whole = inlet.heated(0.0, case.dropped(inlet.pressure))
    vapour, liquid = whole.separated()
    return Outcome({"vapour": vapour, "liquid": liquid}, {"vapour_fraction": whole.vapour_fraction})


BLOCK = BlockType(
    type="separator",
    label="Separator",
    category="Streams",
    description="Parts the vapour from the liquids and any graphite, with no heat lost.",
    inlets=(Port("in"),),
    outlets=(Port("vapour"), Port("liquid")),
    parameters=(pressure_drop(),),
    results=(Output("vapour_fraction", "fraction", "Moles of vapour per mole."),),
    solve=solve,
)
