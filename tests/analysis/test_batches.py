"""A run in many batches, against numpy on all of its lives at once."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcrisk
from mcrisk.stats.pooling import digest_of, moments_of, pooled_mean, pooled_statistics
from tests.support import EVERY_STAGE

LIVES = 431


@pytest.fixture(scope="module")
def study(study_file):
    return mcrisk.load_study(study_file(EVERY_STAGE))


@pytest.fixture(scope="module")
def batched(study, small_batches):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mcrisk.engine.evaluate._MOST_LIFE_YEARS_PRICED", 1)
        patch.setattr(
            "mcrisk.engine.evaluate._MOST_LIFE_YEARS_DISPATCHED", 100
        )  # the last batch has both
        return mcrisk.run(study, lives=LIVES, sobol_base=32)


@pytest.fixture(scope="module")
def at_once(study):
    return mcrisk.evaluate(study, mcrisk.random_draws(study, LIVES))


def test_each_life_is_as_evaluate_gives_it(batched, at_once):
    assert list(batched.lives.option.unique()) == list(at_once)
    for name, lives in batched.lives.groupby("option"):
        assert list(lives.life) == list(range(LIVES))
        np.testing.assert_equal(
            {m: lives[m].to_numpy() for m in mcrisk.METRICS}, at_once[name].metrics
        )


def test_the_years_are_those_of_all_lives(batched, at_once):
    for (name, quantity), rows in batched.years.groupby(["option", "quantity"]):
        values = at_once[name].yearly[quantity]
        expected = np.vstack([values.mean(axis=0), np.percentile(values, [10, 50, 90], axis=0)])
        found = rows[["mean", "p10", "p50", "p90"]].T
        np.testing.assert_allclose(found, expected, rtol=1e-12, err_msg=quantity)


def test_outages_and_costs_are_those_of_all_lives(batched, at_once):
    for name, own in at_once.items():
        lost = batched.outages.query("option == @name").lole_hours_per_year
        np.testing.assert_allclose(lost, own.ledger.lost_hours.mean(axis=0).ravel() / 2)
        fuel = own.costs.present_value(own.costs.items["diesel"])
        found = batched.risk.options[name].present_costs["diesel"]
        assert (found.value, found.se) == pytest.approx((fuel.mean(), stats.sem(fuel)), rel=1e-9)


@pytest.mark.parametrize("scenario", ["taxed", "busier"])
def test_a_scenario_is_compared_life_by_life(study, batched, at_once, scenario):
    changed, dust = study.scenario(scenario), 1e-6  # the spread of a change that is certain
    again = mcrisk.evaluate(changed, mcrisk.random_draws(changed, LIVES))
    rows = batched.scenarios.query("scenario == @scenario and figure == 'npv'").set_index("option")
    for name, own in again.items():
        npv, change = own.metrics["npv"], own.metrics["npv"] - at_once[name].metrics["npv"]
        expected = [npv.mean(), stats.sem(npv), change.mean(), stats.sem(change)]
        assert list(rows.loc[name, "mean":]) == pytest.approx(expected, rel=1e-9, abs=dust)


def test_the_other_analyses_do_not_depend_on_the_batches(study, batched, monkeypatch):
    monkeypatch.setattr("mcrisk.engine.runner.LIVES_IN_BATCH", 10_000)
    whole = mcrisk.run(study, lives=LIVES, sobol_base=32)
    for table in ("sobol", "tornado", "spider"):
        pd.testing.assert_frame_equal(
            getattr(batched, table), getattr(whole, table), check_exact=True
        )
    assert (batched.verdict, batched.decision.rules) == (whole.verdict, whole.decision.rules)
    for name, own in whole.risk.options.items():
        np.testing.assert_equal(batched.risk.options[name].wind_years_se, own.wind_years_se)


@pytest.mark.parametrize("sizes", [[1], [3, 1], [5000] * 12 + [2], [4000, 700]])
def test_pooled_percentiles_are_exact_from_a_small_part_of_the_values(sizes):
    random, lives = np.random.default_rng(0), sum(sizes)
    columns = random.lognormal(size=lives), random.poisson(0.11, lives), random.random(lives) < 0.5
    values = np.column_stack(columns)
    digests = [digest_of(part) for part in np.split(values, np.cumsum(sizes)[:-1])]
    expected = np.vstack([values.mean(axis=0), np.percentile(values, [10, 50, 90], axis=0)])
    np.testing.assert_allclose(pooled_statistics(digests, sizes), expected, rtol=1e-12)
    assert len(digests[0]) < max(0.2 * sizes[0], 11)


def test_a_constant_pools_to_itself_and_an_empty_batch_counts_for_nothing():
    found = pooled_mean(np.array([moments_of(np.full(count, 0.1)) for count in (0, 7, 3)]))
    assert (found.value, found.se) == (0.1, 0.0)
    assert np.isnan(pooled_mean(np.array([moments_of(np.empty(0))])).value)
