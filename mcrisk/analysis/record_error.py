"""How far the headlines would move if the record of weather had been another one.

More lives shrink the sampling error but not this one, and for a rare lull it is the larger.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import stats

from mcrisk.analysis.estimates import CLEAR_OF_NOISE, Z_95, between_groups
from mcrisk.analysis.headlines import headlines_of
from mcrisk.arrays import Floats, Ints
from mcrisk.engine.evaluate import OnProgress, evaluate
from mcrisk.engine.outcomes import Outcome
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import Draws
from mcrisk.sampling.streams import uniforms
from mcrisk.sampling.weather import block_years, in_blocks, resampled
from mcrisk.study.model import WEATHER_FACTOR, Study

RECORDS = 100
_LIVES_ON_A_RECORD = (4, 100)


def is_bootstrapped(study: Study) -> bool:
    by_default = study.weather.resample in ("blocks", "seasons")
    asked = by_default if study.weather.bootstrap is None else study.weather.bootstrap
    return asked and study.pool is not None and min(study.pool.years, study.pool.real_years) > 1


def record_errors(
    study: Study,
    draws: Draws,
    outcomes: Mapping[str, Outcome],
    settings: RunSettings,
    on_progress: OnProgress | None = None,
) -> dict[str, dict[str, float]]:
    """Standard errors by option and headline; empty where neither method applies."""
    headlines = {name: headlines_of(study, outcome) for name, outcome in outcomes.items()}
    if is_bootstrapped(study):
        return _by_bootstrap(study, draws, headlines, settings, on_progress)
    applies = study.weather.resample == "years" and study.pool_years > 1
    return {
        name: {
            figure: pool_standard_error(values, draws.wind_years, study.pool_years)
            for figure, values in own.items()
            if applies
        }
        for name, own in headlines.items()
    }


def _by_bootstrap(
    study: Study,
    draws: Draws,
    headlines: Mapping[str, Mapping[str, Floats]],
    settings: RunSettings,
    on_progress: OnProgress | None,
) -> dict[str, dict[str, float]]:
    """Lives of the run are lived again, in groups that each draw on one resampled record."""
    each = int(np.clip(draws.lives // RECORDS, *_LIVES_ON_A_RECORD))
    life = np.arange(RECORDS * each) % draws.lives
    # Generated years stand in for records as long as the one that their climate was fitted to.
    length = min(study.pool_years, study.pool.real_years if study.pool else 1)
    length = max(length, study.years) if study.weather.resample == "shuffle" else length
    numbers = uniforms(settings.seed, "records", RECORDS)
    records = in_blocks(numbers, study.pool_years, length, block_years(study.weather))
    numbers = uniforms(settings.seed, WEATHER_FACTOR, len(life), unit=1)
    places = resampled(study.weather, numbers, length, study.years)
    wind_years = np.take_along_axis(records.repeat(each, axis=0), places, axis=1)
    again = replace(draws.take(life), wind_years=wind_years)
    # Against the same life in the run, prices and breakdowns cancel out.
    return {
        name: {
            figure: between_groups((values - headlines[name][figure][life]).reshape(RECORDS, each))
            for figure, values in headlines_of(study, outcome).items()
        }
        for name, outcome in evaluate(
            study, again, jobs=settings.jobs, on_progress=on_progress
        ).items()
    }


def pool_standard_error(values: Floats, wind_years: Ints, pool_years: int) -> float:
    """The infinitesimal jackknife (Efron, 2014), for wind years drawn with replacement.

    The variance is the sum, over the pool, of the squared covariance between a life's value and
    how often it met that year. Products of a life with itself are left out of the squares, since
    they hold only sampling noise. NaN where what remains is too small to tell from that noise.
    """
    lives, years = wind_years.shape
    deviations = values - values.mean()
    covariances = np.bincount(wind_years.ravel(), deviations.repeat(years), pool_years)
    squared_counts = sum((wind_years == wind_years[:, [year]]).sum(axis=1) for year in range(years))
    own_products = np.sum(deviations**2 * (squared_counts - years**2 / pool_years))
    signal = np.sum(covariances**2) - own_products
    if signal <= CLEAR_OF_NOISE * own_products * math.sqrt(2 / (pool_years - 1)):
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
