"""Hourly loads as cycles of whole years."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.timebase import HOURS_PER_YEAR, MONTH_START_HOUR, hours_in_months

_ROUNDING = 1e-9


def entered_at(cycle: Floats, first_hour: int, start_month: int) -> Floats:
    """A cycle from `first_hour` of the year, turned to start at its first `start_month`."""
    return np.roll(cycle, -((MONTH_START_HOUR[start_month - 1] - first_hour) % HOURS_PER_YEAR))


def repeat_cycle(cycle: Floats, years: int) -> Floats:
    """Years × hours, starting over whenever the cycle ends."""
    return np.resize(cycle, (years, HOURS_PER_YEAR))


def monthly_means(years: Floats, start_month: int) -> Floats:
    """From years × hours to years × their twelve months."""
    hours = hours_in_months(start_month, 12)
    return np.asarray(np.add.reduceat(years, np.cumsum([0, *hours[:-1]]), axis=1) / hours)


def cut_by_month(load_kw: Floats, start_month: int, peak_share: float, base_share: float) -> Floats:
    """Each hour above its month's mean loses one share, and each of the others another."""
    mean_kw = monthly_means(load_kw, start_month).repeat(hours_in_months(start_month, 12), axis=1)
    is_peak = load_kw > mean_kw * (1 + _ROUNDING)
    return np.asarray(load_kw * (1 - np.where(is_peak, peak_share, base_share)))
