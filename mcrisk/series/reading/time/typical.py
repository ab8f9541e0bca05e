"""Typical years, in which each month is taken from another year."""

import numpy as np

from mcrisk.arrays import Bools, Ints
from mcrisk.timebase import SECONDS_PER_DAY

_NOMINAL_JANUARY = np.datetime64("2001-01")  # of a year with 365 days
_LEAST_SHARE = 0.95  # a change of zone moves a few hours into the next month
TYPICAL_YEAR_WARNING = (
    "It is a typical year. It holds no bad years, so the risks that come from the weather "
    "will look smaller than they are. A record of many real years shows them."
)


def is_typical_year(seconds: Ints) -> bool:
    """Whether it has each of the twelve months once, and they do not follow on each other."""
    months, rows = np.unique(
        seconds.astype("M8[s]").astype("M8[M]").astype(int), return_counts=True
    )
    fullest = np.argsort(rows)[-12:]
    return bool(
        len(set(months[fullest] % 12)) == 12
        and np.ptp(months[fullest]) > 12
        and rows[fullest].sum() >= _LEAST_SHARE * len(seconds)
        and rows[fullest].min() > rows.max() / 2
    )


def in_one_year(seconds: Ints) -> tuple[Ints, Bools]:
    """The same days and clock times in one nominal year, and which fell on 29 February."""
    months = seconds.astype("M8[s]").astype("M8[M]")
    into_month, month = seconds - months.astype("M8[s]").astype(np.int64), months.astype(int) % 12
    moved = (_NOMINAL_JANUARY + month).astype("M8[s]").astype(np.int64) + into_month
    return moved, (month == 1) & (into_month >= 28 * SECONDS_PER_DAY)
