"""How far the headlines would move if the record of weather had been another one.

More lives shrink the sampling error but not this one, and for a rare lull it is the larger.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import stats

from mcrisk.analyses.risk.samples import OptionSamples
from mcrisk.arrays import Floats, Ints
from mcrisk.catalogue import catalogue_of
from mcrisk.engine.runner import Runner
from mcrisk.engine.threads import for_each
from mcrisk.sampling.draws import random_draws
from mcrisk.sampling.streams import uniforms
from mcrisk.sampling.weather import block_years, in_blocks, resampled
from mcrisk.stats.estimates import CLEAR_OF_NOISE, Z_95, between_groups
from mcrisk.stats.headlines import headline_metrics, headlines_of
from mcrisk.study.model import WEATHER_FACTOR, Study

RECORDS = 100
_LIVES_ON_A_RECORD, _FEWEST_LIVES_IN_HALF = (4, 100), 20


def is_bootstrapped(study: Study) -> bool:
    by_default = study.weather.resample in ("blocks", "seasons")
    asked = by_default if study.weather.bootstrap is None else study.weather.bootstrap
    return asked and study.pool is not None and min(study.pool.years, study.pool.real_years) > 1


def record_errors(
    runner: Runner, samples: Mapping[str, OptionSamples], seed: int
) -> dict[str, dict[str, float]]:
    """Standard errors by option and headline; empty where neither method applies."""
    study = runner.study
    if is_bootstrapped(study):
        return _by_bootstrap(runner, samples, seed)
    if study.weather.resample != "years" or study.pool_years == 1:
        return {name: {} for name in samples}
    jackknife = Jackknife(next(iter(samples.values())).wind_years, study.pool_years)

    def errors_of(name: str) -> dict[str, float]:
        headlines = headlines_of(study, samples[name])
        return {figure: jackknife.standard_error(values) for figure, values in headlines.items()}

    return for_each(samples, errors_of, runner.jobs)


def _by_bootstrap(
    runner: Runner, samples: Mapping[str, OptionSamples], seed: int
) -> dict[str, dict[str, float]]:
    """Lives of the run are simulated again, in groups that each draw on one resampled record."""
    study, lives = runner.study, next(iter(samples.values())).count
    each = int(np.clip(lives // RECORDS, *_LIVES_ON_A_RECORD))
    life = np.arange(RECORDS * each) % lives
    # Generated years stand in for records as long as the one that their climate was fitted to.
    length = min(study.pool_years, study.pool.real_years if study.pool else 1)
    length = max(length, study.years) if study.weather.resample == "shuffle" else length
    numbers = uniforms(seed, "records", RECORDS)
    records = in_blocks(numbers, study.pool_years, length, block_years(study.weather))
    numbers = uniforms(seed, WEATHER_FACTOR, len(life), unit=1)
    places = resampled(study.weather, numbers, length, study.years)
    wind_years = np.take_along_axis(records.repeat(each, axis=0), places, axis=1)
    again = replace(random_draws(study, len(life), seed).take(life), wind_years=wind_years)
    # Against the same life in the run, prices and breakdowns cancel out.
    before = {name: headlines_of(study, one.covering(len(life))) for name, one in samples.items()}
    by_record = np.arange(len(life)).reshape(RECORDS, each)
    in_halves = study.sampler.is_scrambled and each >= 2 * _FEWEST_LIVES_IN_HALF
    changes: dict[tuple[str, str], Floats] = defaultdict(lambda: np.empty((RECORDS, 0)))
    for rows in map(np.ravel, np.array_split(by_record, 2 if in_halves else 1, axis=1)):
        measured = runner.measure(
            "bootstrap", again.take(rows), headline_metrics(catalogue_of(study))
        )
        for name, measures in measured.items():
            for figure, values in headlines_of(study, measures).items():
                change = (values - before[name][figure][life[rows]]).reshape(RECORDS, -1)
                changes[name, figure] = np.hstack([changes[name, figure], change])
        if not any(map(may_become_clear, changes.values())):
            break
    return {
        name: {figure: between_groups(one) for (of, figure), one in changes.items() if of == name}
        for name in samples
    }


def may_become_clear(changes: Floats) -> bool:
    """Whether the records' spread is lost in the noise, but would not be with twice the lives."""
    with_twice_the_lives = between_groups(changes, CLEAR_OF_NOISE / 2)
    return math.isnan(between_groups(changes)) and not math.isnan(with_twice_the_lives)


class Jackknife:
    """The infinitesimal jackknife (Efron, 2014), for wind years drawn with replacement.

    The variance is the sum, over the pool, of the squared covariance between a life's value and
    how often it met that year. Products of a life with itself are left out of the squares, since
    they hold only sampling noise.
    """

    def __init__(self, wind_years: Ints, pool_years: int) -> None:
        self._by_year, self._pool_years = np.ascontiguousarray(wind_years.T), pool_years
        squared_counts = sum(
            (self._by_year == drawn_years).sum(axis=0, dtype=np.int32)
            for drawn_years in self._by_year
        )
        self._self_weights = squared_counts - len(self._by_year) ** 2 / pool_years

    def standard_error(self, values: Floats) -> float:
        """Of the mean of `values`. NaN where it is too small to tell from the noise."""
        lives, deviations = len(values), values - values.mean()
        covariances = sum(
            np.bincount(drawn_years, deviations, self._pool_years) for drawn_years in self._by_year
        )
        self_products = np.sum(deviations**2 * self._self_weights)
        signal = np.sum(covariances**2) - self_products
        if signal <= CLEAR_OF_NOISE * self_products * math.sqrt(2 / (self._pool_years - 1)):
            return math.nan
        return math.sqrt(signal / (lives * (lives - 1)))


def range_of_chance(p: float, se: float) -> tuple[float, float]:
    """A 95% range, from the beta distribution with this mean and spread where there is one."""
    weight = p * (1 - p) / se**2 - 1
    if weight <= 0:
        return max(p - Z_95 * se, 0.0), min(p + Z_95 * se, 1.0)
    low, high = stats.beta(p * weight, (1 - p) * weight).interval(0.95)
    return min(float(low), p), max(float(high), p)


def ranges_of(
    errors: Mapping[str, float], headlines: Mapping[str, Floats]
) -> dict[str, tuple[float, float]]:
    """The 95% range of each headline whose error could be measured."""
    means = {figure: float(values.mean()) for figure, values in headlines.items()}
    return {
        figure: (means[figure] - Z_95 * se, means[figure] + Z_95 * se)
        if figure == "npv"
        else range_of_chance(means[figure], se)
        for figure, se in errors.items()
        if se > 0
    }
