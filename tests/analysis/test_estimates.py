import numpy as np
import pytest
from scipy import stats

from mcrisk import METRICS
from mcrisk.analyses.risk.record_error import Jackknife, range_of_chance
from mcrisk.stats.estimates import chance_of, chance_per_year, summarise

RUNS = 1000  # a share of 95% is then known to 0.7 points


def test_intervals_cover_about_95_percent():
    random = np.random.default_rng(0)
    summaries = [summarise(random.exponential(size=2000), METRICS["npc"].good) for _ in range(RUNS)]

    def coverage(estimates, truth):
        return np.mean([abs(found.value - truth) < 1.96 * found.se for found in estimates])

    found = [
        coverage([summary.mean for summary in summaries], 1),
        coverage([summary.worst10 for summary in summaries], 1 + np.log(10)),
        *(
            coverage([summary.percentiles[name] for summary in summaries], -np.log(1 - share))
            for name, share in (("p05", 0.05), ("p50", 0.5), ("p90", 0.9))
        ),
    ]
    assert found == pytest.approx([0.95] * 5, abs=0.025)


def test_a_chance_per_year_allows_for_years_that_share_a_life():
    random, covered = np.random.default_rng(0), 0
    for _ in range(RUNS):
        own_chance = random.beta(0.3, 2.7, size=(500, 1))
        found = chance_per_year(random.random((500, 20)) < own_chance)
        covered += found.low <= 0.1 <= found.high
    assert covered / RUNS == pytest.approx(0.955, abs=0.025)


@pytest.mark.parametrize("events", [0, 3, 50])
def test_a_chance_has_the_clopper_pearson_interval(events):
    found = chance_of(np.arange(50) < events)
    expected = stats.binomtest(events, 50).proportion_ci(method="exact")
    assert (found.p, found.low, found.high) == pytest.approx((events / 50, *expected))


@pytest.mark.parametrize(("metric", "worst"), [("npv", 5.5), ("npc", 95.5)])
def test_the_worst_tenth_is_on_the_metrics_bad_side(metric, worst):
    assert summarise(np.arange(1.0, 101), METRICS[metric].good).worst10.value == pytest.approx(
        worst
    )


def test_nulls_rank_last_and_leave_no_mean():
    values = np.array([1, 2, 3, 4, np.nan])
    rate, year = (
        summarise(values, METRICS["irr"].good),
        summarise(values, METRICS["break_even_year"].good),
    )
    assert (rate.percentiles["p50"].value, rate.null_share) == (2, 0.2)
    assert (year.percentiles["p50"].value, year.mean_where_defined.value) == (3, 2.5)
    assert np.isnan([rate.mean.value, rate.sd, rate.percentiles["p10"].value]).all()
    assert np.isnan([year.percentiles["p90"].value, year.worst10.value]).all()


def test_a_constant_has_no_spread():
    summary = summarise(np.full(1000, 0.1), METRICS["npv"].good)
    assert (summary.mean.value, summary.sd, summary.worst10.value) == (0.1, 0, 0.1)


def test_the_pool_error_of_a_mean_over_years_is_the_standard_error_of_the_pool():
    random = np.random.default_rng(0)
    pool, wind_years = random.normal(size=24), random.integers(24, size=(20_000, 20))
    noise = random.normal(scale=0.2, size=20_000)
    found = Jackknife(wind_years, 24).standard_error(pool[wind_years].mean(axis=1) + noise)
    assert found == pytest.approx(pool.std() / 24**0.5, rel=0.03)
    assert np.isnan(Jackknife(wind_years, 24).standard_error(noise))


def test_the_range_of_a_chance_stays_possible():
    assert range_of_chance(0.5, 0.01) == pytest.approx((0.4804, 0.5196), abs=1e-4)
    low, high = range_of_chance(0.57, 0.36)
    assert 0 < low < 0.57 < high < 1


def test_a_chance_shows_a_probability_only_by_its_lower_bound():
    # With n of n the bound is 0.025 ** (1 / n), which passes 0.95 at n = 72.
    assert not chance_of(np.ones(71, bool)).shows(0.95)
    assert chance_of(np.ones(72, bool)).shows(0.95)
