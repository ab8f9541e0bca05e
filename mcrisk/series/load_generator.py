"""Hourly load from monthly figures, for sites that have no meter readings."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import signal

from mcrisk.arrays import Floats
from mcrisk.series.cycles import repeat_cycle
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, hours_in_months


def generate_cycle(
    monthly_mean_kw: Sequence[float],
    *,
    first_month: int,
    day_shape: Sequence[float] | None,
    scatter: float,
    spell_hours: float,
    seed: int,
) -> Floats:
    """One farm's load over whole years from `first_month`. Each month has exactly its stated mean.

    Args:
        day_shape: a weight for each hour of the day, or None for a flat day.
        scatter: the standard deviation of a lognormal factor on each hour, as a share.
        spell_hours: the time over which that factor's correlation falls to 1/e.
    """
    month_hours = hours_in_months(first_month, len(monthly_mean_kw))
    hours = sum(month_hours)
    shape = np.resize(np.array(day_shape or [1.0], dtype=np.float64), hours)
    shape *= np.exp(np.sqrt(np.log1p(scatter**2)) * _spells(hours, spell_hours, seed))
    month = np.repeat(np.arange(len(month_hours)), month_hours)
    to_kw = np.multiply(monthly_mean_kw, month_hours) / np.bincount(month, shape)
    return np.asarray(shape * to_kw[month])


def sum_farms(cycle_kw: Floats, farms: Iterable[tuple[int, int]], years: int) -> Floats:
    """Years × hours of load from copies of one cycle, each with a start year and a shift in days.

    A farm with a shift of 60 does each thing 60 days after a farm with none.
    """
    total_kw = np.zeros((years, HOURS_PER_YEAR))
    for start_year, shift_days in farms:
        shifted_kw = repeat_cycle(np.roll(cycle_kw, shift_days * HOURS_PER_DAY), years)
        total_kw[start_year - 1 :] += shifted_kw[start_year - 1 :]
    return total_kw


def _spells(hours: int, spell_hours: float, seed: int) -> Floats:
    """A standard normal AR(1)."""
    carried = np.exp(-1 / spell_hours)
    noise = np.random.default_rng(seed).standard_normal(hours)
    noise[1:] *= np.sqrt(1 - carried**2)
    return np.asarray(signal.lfilter([1.0], [1.0, -carried], noise), np.float64)
