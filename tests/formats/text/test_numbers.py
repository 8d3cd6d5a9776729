import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.formats.text import decimals, numbers
from edge.formats.text.cells import split


def parsed(texts):
    cells = split(";".join(texts).encode() + b"\n", ";")
    return decimals.parse(cells.text, cells.starts, cells.ends, ".")


DECIMALS = st.builds(
    "{}{}{}{}".format,
    st.sampled_from(["", "+", "-"]),
    st.integers(0, 10**7 - 1),
    st.sampled_from(["", "."]) | st.text("0123456789", max_size=7).map(".{}".format),
    st.sampled_from(["", "e0", "E-9", "e+07"]),
)


@given(st.lists(DECIMALS, min_size=1))
def test_up_to_14_digits_equal_pythons_own_reading(texts):
    assert parsed(texts).tolist() == list(map(float, texts))


@given(
    st.lists(st.floats(1e-20, 1e20), min_size=1), st.sampled_from(["{!r}", "{:.18e}", "-{:.9f}"])
)
def test_long_numbers_are_right_to_one_part_in_1e14(values, form):
    texts = [form.format(value) for value in values]
    np.testing.assert_allclose(parsed(texts), list(map(float, texts)), rtol=1e-14)


@given(st.lists(st.text("0123456789+-.eE x", max_size=6), min_size=1))
def test_what_python_refuses_is_never_a_number(texts):
    for text, value in zip(texts, parsed(texts), strict=True):
        if not math.isnan(value):
            assert value == pytest.approx(float(text), rel=1e-14)


@pytest.mark.parametrize(
    ("cell", "point", "value"),
    [
        ("4,200.5", ".", 4200.5),
        ("-4.200,5", ",", -4200.5),
        ("4\u202f200,5", ",", 4200.5),
        ("4'200.5", ".", 4200.5),
        ("\u22121.5", ".", -1.5),
        ("1.5", ",", 1.5),
        ("0." + "0" * 40 + "1", ".", 1e-41),
        (" " * 40 + "7" + " " * 40, ".", 7),
    ],
)
def test_numbers_as_spreadsheets_write_them(cell, point, value):
    values, unreadable = numbers.parse(split(cell.encode() + b"\n", ";"), np.arange(1), point)
    assert (values[0], unreadable[0]) == (value, False)


def test_words_for_no_value_are_told_from_other_text():
    cells = split(b";NaN;NA;#N/A;-;inf;#DIV/0!;1.2.3;12 uV;1e999\n", ";")
    values, unreadable = numbers.parse(cells, np.arange(10), ".")
    assert np.isnan(values).all()
    assert unreadable.tolist() == [False] * 7 + [True] * 3
