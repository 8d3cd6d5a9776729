import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from edge.core import LOG_BITS, Pnn, svm_margins
from tests import peer


def rows(rng, count, inputs, limit=1023):
    return rng.integers(-limit, limit + 1, (count, inputs), np.int16)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 2**32),
    sizes=st.lists(st.integers(1, 300), min_size=1, max_size=3),
    inputs=st.integers(1, 256),
    spread=st.integers(1, 5792),
    limit=st.sampled_from([3, 100, 1023]),
)
def test_the_pnn_agrees_with_the_matrix_form(on_each_backend, seed, sizes, inputs, spread, limit):
    rng = np.random.default_rng(seed)
    classes, queries = [rows(rng, n, inputs, limit) for n in sizes], rows(rng, 5, inputs, limit)
    ours = on_each_backend(lambda: Pnn(classes, spread).log2_sums(queries)) / 2**LOG_BITS
    np.testing.assert_allclose(
        ours, peer.Pnn(classes, spread).log2_sums(queries), atol=4e-4, rtol=0
    )


def test_an_activation_is_one_half_at_the_spread():
    pnn = Pnn([np.array([[0, 0]], np.int16)], spread=50)
    sums = pnn.log2_sums(np.array([[0, 0], [30, 40], [60, 80]], np.int16))
    assert (sums / 2**LOG_BITS).tolist() == [[0, -1, -4]]


def test_the_svm_margin_is_exact():
    rng = np.random.default_rng(0)
    weights, x = rng.integers(-(2**31), 2**31, 256, np.int32), rows(rng, 20, 256)
    np.testing.assert_array_equal(svm_margins(weights, -7, x), x.astype(np.int64) @ weights - 7)


@pytest.mark.parametrize(
    ("query", "message"),
    [(np.full((1, 2), 1024, np.int16), "±1023"), (np.zeros((1, 3), np.int16), "rows of 2")],
)
def test_input_that_could_overflow_or_overrun_is_refused(query, message):
    with pytest.raises(ValueError, match=message):
        Pnn([np.zeros((1, 2), np.int16)], 10).log2_sums(query)
