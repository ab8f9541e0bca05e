import numpy as np
import pytest
from scipy import stats

from mcrisk.study.tables.distributions import DISTRIBUTIONS

EVENLY = (np.arange(200_000) + 0.5) / 200_000
STANDARD = {"dist": "normal", "mean": 0, "sd": 1}


def quantile(probability, **keys):
    return DISTRIBUTIONS[keys["dist"]](**keys).quantile(np.asarray(probability))


@pytest.mark.parametrize(
    ("keys", "mean", "variance"),
    [
        ({"dist": "uniform", "low": 2, "high": 8}, 5, 3),
        ({"dist": "triangular", "low": 1, "mode": 2, "high": 6}, 3, (1 + 4 + 36 - 2 - 6 - 12) / 18),
        ({"dist": "triangular", "low": 0, "mode": 0, "high": 3}, 1, 0.5),
        ({"dist": "pert", "low": 0, "mode": 3, "high": 12}, 4, 4 * 8 / 7),
        ({"dist": "normal", "mean": 10, "sd": 2}, 10, 4),
        ({"dist": "lognormal", "mean": 10, "sd": 3}, 10, 9),
        # Half a normal: clipping in place of truncating would give half this mean.
        ({"dist": "normal", "mean": 0, "sd": 1, "low": 0}, (2 / np.pi) ** 0.5, 1 - 2 / np.pi),
        ({"dist": "choice", "values": [4, 0]}, 2, 4),
        ({"dist": "choice", "values": [4, -9, 0], "weights": [1, 0, 3]}, 1, 3),
    ],
)
def test_moments_match_closed_forms(keys, mean, variance):
    values = quantile(EVENLY, **keys)
    assert (values.mean(), values.var()) == pytest.approx((mean, variance), rel=1e-3)
    assert (np.diff(values) >= 0).all()


@pytest.mark.parametrize(
    ("keys", "theirs"),
    [
        ({"dist": "triangular", "low": 1, "mode": 2, "high": 6}, stats.triang(0.2, 1, 5)),
        ({"dist": "triangular", "low": 0, "mode": 3, "high": 3}, stats.triang(1, 0, 3)),
        ({"dist": "pert", "low": 0, "mode": 3, "high": 12}, stats.beta(2, 4, 0, 12)),
        (STANDARD, stats.norm()),
        (STANDARD | {"low": -1, "high": 2}, stats.truncnorm(-1, 2)),
        (STANDARD | {"low": 5.9, "high": 7}, stats.truncnorm(5.9, 7)),
        (STANDARD | {"low": -7, "high": -5.9}, stats.truncnorm(-7, -5.9)),
    ],
)
def test_quantiles_are_scipys_far_into_the_tails(keys, theirs):
    tail = 2.0 ** -np.arange(1, 45)
    for probability, expected in ((tail, theirs.ppf(tail)), (1 - tail, theirs.isf(tail))):
        assert quantile(probability, **keys) == pytest.approx(expected, rel=1e-10, abs=1e-14)


@pytest.mark.parametrize(("dist", "median"), [("normal", 5), ("lognormal", 4)])
def test_p10_and_p90_are_met(dist, median):
    assert quantile([0.1, 0.5, 0.9], dist=dist, p10=2, p90=8) == pytest.approx([2, median, 8])


def test_a_lognormal_truncated_at_its_median_keeps_its_lower_half():
    found = quantile([0.2, 1 - 1e-12], dist="lognormal", p10=2, p90=8, low=0, high=4)
    assert found == pytest.approx([2, 4])
