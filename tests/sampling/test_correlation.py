import numpy as np
import pytest
from scipy import stats

import mcrisk

A, B, C, D = "diesel.capex_fixed", "finance.fixed_capex", "grid.capex_fixed", "load.scale"
DIESEL, CO2 = "prices.diesel.path", "prices.co2.path"
MOVING = {"volatility": 0.2, "reversion": 0.5}
PLANT = {"diesel.power_kw": 300, "grid.power_kw": 1, "prices": {"diesel": MOVING, "co2": MOVING}}
UNCERTAIN = f"""
[uncertain]
"{A}" = {{ dist = "uniform", low = 0, high = 1e6 }}
"{B}" = {{ dist = "lognormal", mean = 1e6, sd = 2e6 }}
"{C}" = {{ dist = "triangular", low = 0, mode = 0, high = 1e6 }}
"{D}" = {{ dist = "uniform", low = 0.9, high = 1.1 }}
"""


def correlations(*pairs):
    tables = (f'[[correlation]]\nbetween = ["{a}", "{b}"]\nrank = {rank}\n' for a, b, rank in pairs)
    return UNCERTAIN + "".join(tables)


def rank_of(first, second):
    return stats.spearmanr(first, second).statistic


def test_sample_rank_correlations_match_and_the_margins_stay(steady):
    pairs = [(B, A, 0.6), (A, C, -0.3), (B, C, 0.2)]
    study = steady(PLANT, correlations(*pairs))
    drawn = mcrisk.random_draws(study, 200_000).inputs
    for first, second, rank in [*pairs, (A, D, 0)]:
        # Taking the rank for r itself would give 0.582 for 0.6.
        assert rank_of(drawn[first], drawn[second]) == pytest.approx(rank, abs=0.007)
    assert stats.kstest(drawn[C], stats.triang(0, 0, 1e6).cdf).pvalue > 0.001
    assert f"{A} + {B} + {C}" in study.factors

    apart = mcrisk.random_draws(steady(PLANT, UNCERTAIN), 10).inputs
    few = mcrisk.random_draws(study, 10).inputs
    for name in (A, D):
        np.testing.assert_array_equal(apart[name], few[name])
    np.testing.assert_array_equal(few[C], drawn[C][:10])


@pytest.mark.parametrize("rank", [1, -1])
def test_inputs_can_settle_each_other(steady, rank):
    study = steady(PLANT, correlations((A, B, rank), (A, C, 0.5), (B, C, 0.5 * rank)))
    drawn = mcrisk.random_draws(study, 5000).inputs
    assert rank_of(drawn[A], drawn[B]) == pytest.approx(rank)
    assert rank_of(drawn[A], drawn[C]) == pytest.approx(0.5, abs=0.04)


def test_paths_move_together_in_every_year_and_with_an_input_over_all_years(steady):
    study = steady(PLANT | {"years": 5}, correlations((DIESEL, CO2, 0.7), (A, DIESEL, 0.5)))
    draws = mcrisk.random_draws(study, 50_000)
    diesel, co2 = draws.price_shocks[DIESEL], draws.price_shocks[CO2]
    for year in range(5):
        assert rank_of(diesel[:, year], co2[:, year]) == pytest.approx(0.7, abs=0.012)
    assert np.cov(diesel.T) == pytest.approx(np.eye(5), abs=0.025)
    assert rank_of(draws.inputs[A], diesel.sum(axis=1)) == pytest.approx(0.5, abs=0.015)


def test_an_impossible_set_is_refused_with_the_pairs_that_make_it_so(steady):
    with pytest.raises(mcrisk.InputError) as raised:
        steady(PLANT, correlations((A, B, 0.9), (B, C, 0.9), (C, D, 0.1)))
    (problem,) = raised.value.problems
    assert all(pair in problem for pair in (f"{A} with {B} (0.9)", f"{A} with {C} (not given"))
    assert D not in problem


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (correlations((A, "load.scal", 0.5)), "Did you mean 'load.scale'"),
        (correlations((A, "prices.hydrogen.path", 0.5)), "Give prices.hydrogen a volatility"),
        (correlations((A, A, 0.5)), "twice"),
        (correlations((A, B, 0.5), (B, A, 0.5)), "given twice"),
        (correlations((A, B, 60)), "rank: must be at most 1"),
        (f'{UNCERTAIN}[correlation]\nbetween = ["{A}", "{B}"]', r"\[\[correlation\]\]"),
        (f'{UNCERTAIN}[[correlation]]\nbetween = ["{A}", "{B}"]', "rank: is required"),
    ],
)
def test_bad_correlations(steady, text, words):
    with pytest.raises(mcrisk.InputError, match=words):
        steady(PLANT, text)


def test_pinning_an_input_drops_its_correlations_with_a_notice(steady):
    pinned = {A: 5, "prices.co2.volatility": 0}
    study = steady(PLANT | pinned, correlations((A, B, 0.6), (DIESEL, CO2, 0.5)))
    assert not study.correlated
    assert sum("drops the correlation" in notice for notice in study.notices) == 2


def test_correlated_inputs_are_one_sobol_factor_with_their_joint_share(steady):
    normal = 'dist = "normal", mean = 1e6, sd = 1e5'
    text = "[uncertain]\n" + "".join(f'"{name}" = {{ {normal} }}\n' for name in (A, B, C))
    text += correlations((A, B, 0.6)).removeprefix(UNCERTAIN)
    study = steady({"diesel.power_kw": 100, "grid.power_kw": 1}, text)
    sobol = mcrisk.run(study, analyses="sobol").sobol.query("metric == 'npv'").set_index("factor")
    joint = 2 + 2 * 2 * np.sin(np.pi * 0.6 / 6)
    for index in ("s1", "st"):
        expected = {f"{A} + {B}": joint / (joint + 1), C: 1 / (joint + 1)}
        assert sobol[index].to_dict() == pytest.approx(expected, abs=0.02)
