"""Fitting a climate to a wind record, and generating years from it."""

import numpy as np
from scipy import linalg, signal, stats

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
    return Climate(
        source=source,
        height_m=height_m,
        record_years=len(years_ms),
        scores=_SCORES.tolist(),
        quantiles_ms=quantiles_ms,
        slow_share=slow_share.round(4).tolist(),
        slow_hours=_SLOW_HOURS,
        fast_coefficients=coefficients.round(8).tolist(),
    )


def generate_years(climate: Climate, years: int, seed: int, start_month: int = 1) -> Floats:
    """Years × hours of wind speed in m/s. More years begin with the same ones as fewer."""
    fast_stream, slow_stream = np.random.default_rng(seed).spawn(2)
    fast = _unit_process(np.array(climate.fast_coefficients), years, fast_stream)
    slow = _unit_process(_slow_coefficient(climate.slow_hours), years, slow_stream)
    month_of_hour = _month_of_hour(start_month)
    for month, share in enumerate(climate.slow_share):
        hours = month_of_hour == month
        scores = np.sqrt(1 - share) * fast[:, hours] + np.sqrt(share) * slow[:, hours]
        fast[:, hours] = np.interp(scores, climate.scores, climate.quantiles_ms[month])
    return fast


def _month_of_hour(start_month: int) -> Ints:
    return np.roll(np.repeat(np.arange(12), HOURS_IN_MONTH), -MONTH_START_HOUR[start_month - 1])


def _slow_coefficient(slow_hours: float) -> Floats:
    return np.exp([-1 / slow_hours])


def _fit_persistence(scores: Floats, variance_of_means: Floats) -> tuple[Floats, Floats]:
    """The fast coefficients and the slow shares. Each depends on the other, so take turns.

    Together the two parts must have the record's autocorrelation over a day, and give each
    month's mean score the variance that it has from year to year.
    """
    lags = np.arange(_FAST_LAGS + 1)
    covariance = np.array([np.sum(scores[lag:] * scores[: len(scores) - lag]) for lag in lags])
    slow = _autocorrelation(_slow_coefficient(_SLOW_HOURS))
    slow_variance = _variance_of_monthly_means(slow)
    share = np.zeros(12)
    for _ in range(_FIT_ROUNDS):
        fast = (covariance / covariance[0] - share.mean() * slow[lags]) / (1 - share.mean())
        if linalg.eigvalsh(linalg.toeplitz(fast))[0] <= 0:
            raise InputError(
                "is too smooth from hour to hour to fit a climate to. "
                "Use hourly values that were not interpolated."
            )
        coefficients = np.asarray(linalg.solve_toeplitz(fast[:-1], fast[1:]), dtype=np.float64)
        fast_variance = _variance_of_monthly_means(_autocorrelation(coefficients))
        wanted = (variance_of_means - fast_variance) / (slow_variance - fast_variance)
        share = (share + np.clip(wanted, 0.0, _HIGHEST_SLOW_SHARE)) / 2
    return coefficients, share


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
