"""Fitting a climate to a wind record, and generating years from it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import linalg, optimize, signal, stats

from mcrisk.arrays import Floats, Ints
from mcrisk.errors import InputError
from mcrisk.series.climate import Climate
from mcrisk.timebase import HOURS_IN_MONTH, HOURS_PER_YEAR, MONTH_START_HOUR

FEWEST_YEARS_TO_FIT = 3
_SCORES = np.round(np.linspace(-3.6, 3.6, 25), 6)
_FAST_LAGS = 24
_SLOW_HOURS = 150.0
_HIGHEST_SLOW_SHARE = 0.6
_FIT_ROUNDS = 20
_FLICKER_HOURS = 4.0  # part of format 2
_HIGHEST_FLICKER = 0.8
_LIGHT_WIND_SHARES = (0.1, 0.2, 0.3, 0.4)
_TRIAL_YEARS = 60
_LULL_SHARE, _LULL_TOLERANCE, _CHECK_YEARS = 0.3, 0.1, 200
_WARM_UP_HOURS = HOURS_PER_YEAR


def fit_climate(years_ms: Floats, start_month: int, height_m: float, source: str) -> Climate:
    """Fit to complete years × hours that run from `start_month`."""
    if len(years_ms) < FEWEST_YEARS_TO_FIT:
        raise InputError(
            f"holds {len(years_ms)} complete year(s). A climate needs {FEWEST_YEARS_TO_FIT} or "
            "more, to tell how years differ."
        )
    month_of_hour = _month_of_hour(start_month)
    scores = np.empty_like(years_ms)
    quantiles_ms, variance_of_means = [], []
    for month in range(12):
        speeds_ms = years_ms[:, month_of_hour == month]
        if not np.ptp(speeds_ms):
            raise InputError("holds the same speed all through a month. Use a real record.")
        ranks = stats.rankdata(speeds_ms).reshape(speeds_ms.shape)
        scores[:, month_of_hour == month] = stats.norm.ppf((ranks - 0.5) / ranks.size)
        quantiles_ms.append(np.quantile(speeds_ms, stats.norm.cdf(_SCORES)).round(3).tolist())
        variance_of_means.append(scores[:, month_of_hour == month].mean(axis=1).var(ddof=1))

    coefficients, slow_share = _fit_persistence(scores.ravel(), np.array(variance_of_means))
    steady = Climate(
        format=2,
        source=source,
        height_m=height_m,
        record_years=len(years_ms),
        scores=_SCORES.tolist(),
        quantiles_ms=quantiles_ms,
        slow_share=slow_share.round(4).tolist(),
        slow_hours=_SLOW_HOURS,
        fast_coefficients=coefficients.round(8).tolist(),
    )
    return _fit_flicker(steady, years_ms)


def generate_years(climate: Climate, years: int, seed: int, start_month: int = 1) -> Floats:
    """Years × hours of wind speed in m/s. More years begin with the same ones as fewer."""
    fast_stream, slow_stream, flicker_stream = np.random.default_rng(seed).spawn(3)
    scores = _unit_process(np.array(climate.fast_coefficients), years, fast_stream)
    slow_share = np.array(climate.slow_share)[_month_of_hour(start_month)]
    scores *= np.sqrt(1 - slow_share)
    scores += np.sqrt(slow_share) * _unit_process(_fading(climate.slow_hours), years, slow_stream)
    if climate.flicker:
        factors = _unit_process(_fading(_FLICKER_HOURS), years, flicker_stream)
        factors *= climate.flicker
        factors *= scores < 0
        scores *= np.exp(factors, out=factors)
    for month, quantiles_ms in enumerate(climate.quantiles_ms):
        first = (MONTH_START_HOUR[month] - MONTH_START_HOUR[start_month - 1]) % HOURS_PER_YEAR
        hours = slice(first, first + HOURS_IN_MONTH[month])
        scores[:, hours] = np.interp(scores[:, hours], climate.scores, quantiles_ms)
    return scores


def lull_notices(climate: Climate, record_ms: Floats) -> Iterator[str]:
    """Where the fit misses the record's spells of light wind."""
    level_ms = np.quantile(record_ms, _LULL_SHARE)
    generated, real = (
        _spell_hours(years_ms, level_ms)
        for years_ms in (generate_years(climate, _CHECK_YEARS, seed=0), record_ms)
    )
    for name, measure in (("mean", np.mean), ("99th percentile", partial(np.percentile, q=99))):
        generated_h, real_h = measure(generated), measure(real)
        if abs(generated_h / real_h - 1) > _LULL_TOLERANCE:
            yield (
                f"Spells of up to {level_ms:.1f} m/s have a {name} of {generated_h:.1f} h when "
                f"generated, and {real_h:.1f} h in the record. Check a store's size on the record."
            )


def _spell_hours(years_ms: Floats, level_ms: float) -> Ints:
    edges = np.flatnonzero(np.diff(years_ms.ravel() <= level_ms, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def _month_of_hour(start_month: int) -> Ints:
    return np.roll(np.repeat(np.arange(12), HOURS_IN_MONTH), -MONTH_START_HOUR[start_month - 1])


def _fading(hours: float) -> Floats:
    """The coefficient of an AR(1) whose correlation falls to 1/e in this time."""
    return np.exp([-1 / hours])


def _fit_persistence(scores: Floats, variance_of_means: Floats) -> tuple[Floats, Floats]:
    """The fast coefficients and the slow shares. Each depends on the other, so take turns.

    Together the two parts must change as the record does over a day, and give each month's mean
    score the variance that it has from year to year.
    """
    lags = np.arange(_FAST_LAGS + 1)
    covariance = np.array([np.sum(scores[lag:] * scores[: len(scores) - lag]) for lag in lags])
    plain = covariance / covariance[0]
    # Crossings within hours end a spell, but the plain correlation sets the energy of a week.
    weight = np.linspace(1, 0, len(lags))
    blend = weight * _correlation_from_crossings(scores, lags) + (1 - weight) * plain
    correlations = np.array([blend, plain])
    slow = _autocorrelation(_fading(_SLOW_HOURS))
    slow_variance = _variance_of_monthly_means(slow)
    share = np.zeros(12)
    for _ in range(_FIT_ROUNDS):
        fast = _nearest_possible(*(correlations - share.mean() * slow[lags]) / (1 - share.mean()))
        coefficients = np.asarray(linalg.solve_toeplitz(fast[:-1], fast[1:]), dtype=np.float64)
        fast_variance = _variance_of_monthly_means(_autocorrelation(coefficients))
        wanted = (variance_of_means - fast_variance) / (slow_variance - fast_variance)
        share = (share + np.clip(wanted, 0.0, _HIGHEST_SLOW_SHARE)) / 2
    return coefficients, share


def _nearest_possible(wanted: Floats, plain: Floats) -> Floats:
    """In a smooth record, no process may have the wanted correlations. Move toward the plain."""

    def margin(correlation: Floats) -> float:
        return float(linalg.eigvalsh(linalg.toeplitz(correlation))[0])

    if margin(plain) <= 0:
        raise InputError(
            "is too smooth from hour to hour to fit a climate to. "
            "Use hourly values that were not interpolated."
        )
    blends = np.linspace(wanted, plain, 21)
    return np.asarray(next(blend for blend in blends if margin(blend) > margin(plain) / 10))


def _correlation_from_crossings(scores: Floats, lags: Ints) -> Floats:
    """That of the normal process which crosses the levels above 0 as often as these scores do.

    Real wind is mostly steady, with a few jumps. Its plain correlation spreads those over all
    hours, which cuts spells short. The mean absolute change counts crossings, summed over levels.
    Flicker never reaches the levels above 0, where that sum is sqrt((1 - correlation) / pi).
    """
    strong = np.maximum(scores, 0)
    changes = [np.abs(strong[lag:] - strong[: len(strong) - lag]).mean() for lag in lags]
    return np.asarray(1 - np.pi * np.square(changes))


def _fit_flicker(steady: Climate, record_ms: Floats) -> Climate:
    """With the flicker that gives spells of light wind the record's mean length."""
    levels_ms = np.quantile(record_ms, _LIGHT_WIND_SHARES)

    def excess(flicker: float) -> float:
        trial_ms = generate_years(_with_flicker(steady, flicker), _TRIAL_YEARS, seed=0)
        return _crossings_per_hour(trial_ms, levels_ms) - _crossings_per_hour(record_ms, levels_ms)

    if excess(0.0) >= 0:
        return steady
    flicker = _HIGHEST_FLICKER
    if excess(flicker) > 0:
        flicker = optimize.brentq(excess, 0.0, flicker, xtol=1e-4)
    return _with_flicker(steady, round(flicker, 3))


def _crossings_per_hour(years_ms: Floats, levels_ms: Floats) -> float:
    return sum(float(np.diff(years_ms.ravel() <= level_ms).mean()) for level_ms in levels_ms)


def _with_flicker(steady: Climate, flicker: float) -> Climate:
    """Flicker widens the scores below 0, so they move to where each speed keeps its chance."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    grid = np.linspace(-20, 0, 4001)
    chances = stats.norm.cdf(grid[:, None] * np.exp(flicker * nodes)) @ weights / weights.sum()
    moved = np.interp(stats.norm.cdf(_SCORES), chances, grid)
    scores = np.where(_SCORES < 0, moved, _SCORES).round(4).tolist()
    return steady.model_copy(update={"flicker": flicker, "scores": scores})


def _filtered(coefficients: Floats, noise: Floats) -> Floats:
    return np.asarray(signal.lfilter([1.0], np.append(1.0, -coefficients), noise), np.float64)


def _impulse_response(coefficients: Floats) -> Floats:
    return _filtered(coefficients, signal.unit_impulse(_WARM_UP_HOURS))


def _autocorrelation(coefficients: Floats) -> Floats:
    response = _impulse_response(coefficients)
    covariance = signal.fftconvolve(response, response[::-1])[len(response) - 1 :]
    return np.asarray(covariance / covariance[0], np.float64)


def _variance_of_monthly_means(autocorrelation: Floats) -> Floats:
    def for_span(hours: int) -> float:
        pairs = hours - np.arange(hours)
        return float(2 * np.sum(pairs * autocorrelation[:hours]) - hours) / hours**2

    return np.array([for_span(hours) for hours in HOURS_IN_MONTH])


def _unit_process(coefficients: Floats, years: int, stream: np.random.Generator) -> Floats:
    noise = stream.standard_normal(_WARM_UP_HOURS + years * HOURS_PER_YEAR)
    noise /= np.sqrt(np.sum(_impulse_response(coefficients) ** 2))
    return _filtered(coefficients, noise)[_WARM_UP_HOURS:].reshape(years, HOURS_PER_YEAR)
