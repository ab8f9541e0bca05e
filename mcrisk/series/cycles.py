"""Hourly loads as cycles of whole years."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.timebase import HOURS_PER_YEAR, MONTH_START_HOUR


def entered_at(cycle: Floats, first_hour: int, start_month: int) -> Floats:
    """A cycle from `first_hour` of the year, turned to start at its first `start_month`."""
    return np.roll(cycle, -((MONTH_START_HOUR[start_month - 1] - first_hour) % HOURS_PER_YEAR))


def repeat_cycle(cycle: Floats, years: int) -> Floats:
    """Years × hours, starting over whenever the cycle ends."""
    return np.resize(cycle, (years, HOURS_PER_YEAR))
