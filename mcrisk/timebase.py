"""The model's calendar: every year has 365 days."""

from itertools import accumulate

HOURS_PER_DAY = 24
HOURS_PER_YEAR = 8760
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
HOURS_IN_MONTH = tuple(days * HOURS_PER_DAY for days in DAYS_IN_MONTH)
MONTH_START_HOUR = (0, *accumulate(HOURS_IN_MONTH[:-1]))
