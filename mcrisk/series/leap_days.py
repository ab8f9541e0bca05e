"""From the real calendar to the model's, whose years all have 365 days."""

import numpy as np

from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.series.reading.reading import Reading
from mcrisk.series.reading.time.undated import leap_days_among
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, MONTH_START_HOUR

FARTHEST_ZONE_HOURS = 14
_LEAP_DAY_HOUR = MONTH_START_HOUR[2]
_SHIFTS = sorted(range(-FARTHEST_ZONE_HOURS, FARTHEST_ZONE_HOURS + 1), key=abs)


def without_leap_days(reading: Reading, notices: list[str]) -> tuple[int, Floats]:
    """The first hour, counted from year 0 in years of 365 days, and the values."""
    if reading.first_hour is None:
        *earlier, last = np.split(reading.values, np.cumsum(reading.file_hours[:-1], dtype=int))
        files = [_undated(values, notices) for values in (*earlier, last)]
        # Each file starts on 1 January, so the days that one has too many go.
        whole = [values[: len(values) - len(values) % HOURS_PER_YEAR] for values in files[:-1]]
        return 0, np.concatenate([*whole, files[-1]])
    times = (reading.first_hour + np.arange(len(reading.values))).astype("M8[h]")
    years = times.astype("M8[Y]")
    into_year = (times - years).astype(int)
    is_leap = (years + 1).astype("M8[D]") - years.astype("M8[D]") > np.timedelta64(365, "D")
    on_leap_day = is_leap & (into_year // HOURS_PER_DAY == _LEAP_DAY_HOUR // HOURS_PER_DAY)
    leap_hours_before = np.clip(into_year[0] - _LEAP_DAY_HOUR, 0, HOURS_PER_DAY) * is_leap[0]
    start = (int(years[0].astype(int)) + 1970) * HOURS_PER_YEAR + into_year[0] - leap_hours_before
    return int(start), reading.values[~_dropped(reading.values, on_leap_day, into_year, notices)]


def _dropped(values: Floats, on_leap_day: Bools, into_year: Ints, notices: list[str]) -> Bools:
    """29 February, unless the file already lacks a day in its place."""
    dropped, with_data, kept = on_leap_day.copy(), [], 0
    for first in np.flatnonzero(on_leap_day & (into_year == _LEAP_DAY_HOUR)).tolist():
        leap_day = slice(first, first + HOURS_PER_DAY)
        by_local_clock = _empty_day(values, first)
        at_new_year = _empty_day(values, first - _LEAP_DAY_HOUR + HOURS_PER_YEAR)
        if empty := by_local_clock or at_new_year:
            dropped[leap_day], dropped[empty] = False, True
            kept += not by_local_clock
        elif leap_day.stop <= len(values):
            with_data.append(leap_day)
    days_short, hours = divmod(-int((~dropped).sum()) % HOURS_PER_YEAR, HOURS_PER_DAY)
    if not hours and days_short and with_data and days_short in (1, len(with_data)):
        for leap_day in with_data[-days_short:]:
            dropped[leap_day] = False
        kept += days_short
    if kept:
        notices.append(
            f"{kept} leap year(s) were cut at 365 days. Their 29 February is kept, "
            "so the days after it come a day late."
        )
    return dropped


def _empty_day(values: Floats, near: int) -> slice | None:
    """A gap of exactly 24 hours that starts then in some zone."""
    for first in (near + shift for shift in _SHIFTS if near + shift > 0):
        around = np.isnan(values[first - 1 : first + HOURS_PER_DAY + 1]).tolist()
        if around == [False, *[True] * HOURS_PER_DAY, False]:
            return slice(first, first + HOURS_PER_DAY)
    return None


def _undated(values: Floats, notices: list[str]) -> Floats:
    if len(values) == HOURS_PER_YEAR + HOURS_PER_DAY:
        notices.append("It has no times and 366 days; its 29 February was dropped.")
        return np.delete(values, slice(_LEAP_DAY_HOUR, _LEAP_DAY_HOUR + HOURS_PER_DAY))
    if leap_days_among(len(values)):
        notices.append(
            "It seems to hold leap days, which with no times stay in and shift the seasons."
        )
    return values
