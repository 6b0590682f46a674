"""A splitter into two streams of the same state."""

from .case import Case, Outcome
from .declaration import BlockType, Port
from .parameters import fraction, pressure_drop


def solve(case: Case) -> Outcome:
    inlet, share = case.inlets["in"], case.values["fraction"]
    whole = inlet.heated(0.0, case.dropped(inlet.pressure))
    return Outcome({"out1": whole.scaled(share), "out2": whole.scaled(1 - share)})


BLOCK = BlockType(
    type="splitter",
    label="Splitter",
    category="Streams",
    description="Divides a stream into two of the same composition and state.",
    inlets=(Port("in"),),
    outlets=(Port("out1"), Port("out2")),
    parameters=(fraction("fraction", "The share of the flow that leaves by `out1`.", 0.5), pressure_drop()),
    solve=solve,
)
