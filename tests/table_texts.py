"""Good CSV tables with a little damage, which get further into a reader than random text does."""

from hypothesis import strategies as st

_ODD = ["", "-", "0", "-0", "1e-300", "1e300", "1e999", "nan", "-1", "1,5", '"', "5 %", "3 A", "2 ft", "I (A)", "Q"]
_CELLS = st.one_of(st.sampled_from(_ODD), st.floats(0, 2).map(repr), st.floats().map(repr), st.text(max_size=6))


@st.composite
def tables(draw, lines):
    rows = [line.split(",") for line in lines]
    for _ in range(draw(st.integers(1, 3))):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = draw(_CELLS)
    if draw(st.booleans()):
        rows[1:] = draw(st.lists(st.sampled_from(rows), max_size=10))
    return "\n".join(map(draw(st.sampled_from(",;\t")).join, rows))
