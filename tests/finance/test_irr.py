import numpy as np
import numpy_financial
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcrisk.finance.irr import irr


def with_roots(*rates):
    """Cash flows that start negative and whose NPV is zero at exactly these rates."""
    return -np.poly(np.add(rates, 1.0))


def irr_of(cash):
    return irr(np.array([cash], dtype=float))[0]


@given(st.floats(10, 1000), st.lists(st.floats(1, 100), min_size=2, max_size=40))
def test_an_ordinary_investment_agrees_with_numpy_financial(investment, returns):
    cash = [-investment, *returns]
    expected = numpy_financial.irr(cash)
    if -0.98 < expected < 9.9:
        assert irr_of(cash) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("cash", "expected"),
    [
        (with_roots(0.1, 0.3), 0.3),  # NPV rises through 10% and falls through 30%
        (with_roots(0.1, 0.1001), 0.1001),
        (with_roots(-0.995, 0.2, 12), np.nan),  # the only root in range is a rising one
        (with_roots(0.05, 0.2, 0.6), np.nan),  # two falling roots
        ([100, -110], np.nan),  # a loan
        ([-1, -1, -1], np.nan),
        ([0, 0, 0], np.nan),
        ([-1, 12], np.nan),  # 1,100% is out of range
        ([-100, 50, 50], 0.0),
        ([0, -100, 110, 0], 0.1),
        ([-1, *[0] * 99, 0.02**100], -0.98),
        ([-1, *[0] * 99, 10.0**100], 9),
        ([-100, *[0] * 99, 100 * 1.05**100], 0.05),
    ],
)
def test_every_root_is_accounted_for(cash, expected):
    assert irr_of(cash) == pytest.approx(expected, abs=1e-7, nan_ok=True)


def test_a_life_has_the_same_bits_alone_as_among_others():
    cash = np.random.default_rng(0).normal(size=(70, 21))
    np.testing.assert_array_equal(irr(cash), [irr_of(row) for row in cash])


def test_random_signs_agree_with_a_fine_scan():
    cash = np.random.default_rng(0).normal(size=(300, 21))
    rates = np.geomspace(0.01, 11, 20_000) - 1
    npv = cash @ (1 + rates) ** -np.arange(21)[:, None]
    falls = (npv[:, :-1] > 0) & (npv[:, 1:] <= 0)
    expected = np.where(falls.sum(axis=1) == 1, rates[falls.argmax(axis=1)], np.nan)
    assert 50 < np.isnan(expected).sum() < 250
    np.testing.assert_allclose(irr(cash) + 1, expected + 1, rtol=4e-4)  # the scan's own step
