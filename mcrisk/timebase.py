"""The model's calendar: every year has 365 days."""

from itertools import accumulate

HOURS_PER_DAY = 24
SECONDS_PER_HOUR = 3600
SECONDS_PER_DAY = HOURS_PER_DAY * SECONDS_PER_HOUR
HOURS_PER_YEAR = 8760
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
HOURS_IN_MONTH = tuple(days * HOURS_PER_DAY for days in DAYS_IN_MONTH)
MONTH_START_HOUR = (0, *accumulate(HOURS_IN_MONTH[:-1]))
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def hours_in_months(first_month: int, count: int) -> list[int]:
    """The lengths of `count` months in a row, where January is month 1."""
    return [HOURS_IN_MONTH[(first_month - 1 + month) % 12] for month in range(count)]
