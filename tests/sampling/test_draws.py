from collections import Counter

import numpy as np
import pytest
from scipy import stats

import mcrisk
from mcrisk.sampling.streams import uniforms
from mcrisk.sampling.weather import in_blocks, without_replacement
from tests.support import SMALL_STUDY

NUMBERS = uniforms(0, "weather", 24_000)


def draws_of(file, lives=50, seed=0, **settings):
    return mcrisk.random_draws(mcrisk.load_study(file, settings), lives, seed)


def test_a_life_does_not_depend_on_the_number_of_lives_or_on_other_inputs(study_file):
    before = draws_of(study_file())
    extra = '[uncertain]\n"load.scale" = { dist = "uniform", low = 0.9, high = 1.1 }'
    after = draws_of(study_file(SMALL_STUDY.replace("[uncertain]", extra)), lives=500)
    np.testing.assert_array_equal(before.wind_years, after.wind_years[:50])
    for name, values in before.inputs.items():
        np.testing.assert_array_equal(values, after.inputs[name][:50])


def test_streams_are_uniform_and_apart():
    keys = [(0, "a", 0), (1, "a", 0), (0, "b", 0), (0, "a", 1)]
    streams = [uniforms(seed, factor, 20_000, unit) for seed, factor, unit in keys]
    assert all(stats.kstest(stream, "uniform").pvalue > 0.001 for stream in streams)
    assert np.abs(np.corrcoef(streams) - np.eye(4)).max() < 4 / 20_000**0.5


@pytest.mark.parametrize("numbers", [NUMBERS, (np.arange(2**15) + 0.5) / 2**15])
def test_years_with_replacement_make_every_sequence_equally_likely(numbers):
    counts = Counter(map(tuple, in_blocks(numbers, 4, 3, length=1)))
    assert len(counts) == 4**3
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_a_shuffle_makes_every_order_equally_likely_and_repeats_no_year():
    counts = Counter(map(tuple, without_replacement(NUMBERS, 5, 4)))
    assert all(len(set(order)) == 4 and max(order) < 5 for order in counts)
    assert len(counts) == 5 * 4 * 3 * 2
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_historical_weather_starts_over_and_is_no_factor(study_file):
    study = mcrisk.load_study(study_file(), {"years": 6, "weather.resample": "historical"})
    assert mcrisk.random_draws(study, 2).wind_years.tolist() == [[0, 1, 2, 3, 0, 1]] * 2
    assert "weather" not in study.factors


def test_the_study_chooses_the_resampling(study_file):
    def repeats(resample):
        years = draws_of(study_file(), **{"weather.resample": resample}).wind_years
        return any(len(set(life)) < 3 for life in years)

    assert repeats("years")
    assert not repeats("shuffle")


def test_blocks_keep_years_in_a_row_and_make_every_year_as_likely(study_file):
    weather = {"years": 5, "weather.resample": "blocks", "weather.block_years": 2}
    years = draws_of(study_file(), 8000, **weather).wind_years
    assert (years[:, [1, 3]] == (years[:, [0, 2]] + 1) % 4).all()
    counts = Counter(map(tuple, years))
    assert len(counts) == 4**3
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_each_season_takes_its_own_months_from_its_own_year(study_file):
    settings = {"start_month": 5, "weather": {"resample": "seasons", "season_months": 4}}
    study = mcrisk.load_study(study_file(), settings | {"weather.speed_scale": 1})
    draws = mcrisk.random_draws(study, 1, seed=1)
    seasons = draws.wind_years[0]
    assert len(set(seasons[:3])) > 1
    in_order = mcrisk.trace(study, "hybrid").wind_kwh.to_numpy().reshape(3, 8760)
    hours = np.tile([123 * 24, 122 * 24, 120 * 24], 3)
    expected = in_order[seasons.repeat(hours), np.tile(np.arange(8760), 3)]
    np.testing.assert_array_equal(mcrisk.trace(study, "hybrid", draws).wind_kwh, expected)


@pytest.mark.parametrize("first", [1, 4, 7, 10_002])
def test_draws_can_start_at_any_life(study_file, first):
    study = mcrisk.load_study(study_file())
    whole = mcrisk.random_draws(study, first + 9, seed=3).take(slice(first, None))
    np.testing.assert_equal(vars(mcrisk.random_draws(study, 9, seed=3, first=first)), vars(whole))
