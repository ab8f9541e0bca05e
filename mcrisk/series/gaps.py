"""From a reading to the model's years: short gaps are filled, and years with long ones left out."""

from dataclasses import dataclass, replace

import numpy as np

from mcrisk.arrays import Floats, Ints, runs_of
from mcrisk.errors import InputError
from mcrisk.series.cycles import entered_at
from mcrisk.series.leap_days import FARTHEST_ZONE_HOURS, without_leap_days
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.reading import Reading
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, MONTH_NAMES, MONTH_START_HOUR

DEFAULT_MAX_GAP_HOURS = {"wind": 6, "load": 24, "solar": 24, "price": 24, "hydrogen": 24}
# A longer line through a plant's output would cut off a noon or light up a night.
_LONGEST_INTERPOLATED_HOURS = {"wind": 6, "load": 6, "solar": 1, "price": 6, "hydrogen": 6}
MOST_GAP_HOURS = 744
_MOST_FILLED_SHARE = 0.1
_MOST_STARTS_TRIED = 20


@dataclass(frozen=True)
class Years:
    """The years of a reading that can be used.

    Attributes:
        values: years × hours, with no gaps.
        first_hour: the hour of the year at which each starts.
        notices: what was filled and left out.
        calendar_years: the year in which each row starts. None if the reading has no dates.
    """

    values: Floats
    first_hour: int
    notices: list[str]
    calendar_years: tuple[int, ...] | None


def complete_years(reading: Reading, options: ReadOptions, start_month: int | None) -> Years:
    """As `usable_years`, but there must be one."""
    years = usable_years(reading, options, start_month)
    if not len(years.values):
        start = f" from 1 {MONTH_NAMES[start_month - 1]}" if start_month else ""
        cure = " ".join((*reading.repairs, *years.notices)) or "Use a longer record."
        raise InputError(f"holds no complete year{start}: it has {reading.extent()}. {cure}")
    return years


def usable_years(reading: Reading, options: ReadOptions, start_month: int | None) -> Years:
    """Years that run from `start_month`. With None, from whichever hour gives the most.

    A typical year, or one that starts at another time, is turned round to start then.
    """
    notices: list[str] = []
    start, values = without_leap_days(reading, notices)
    has_dates = reading.first_hour is not None
    if np.isnan(values).all():
        return Years(np.empty((0, HOURS_PER_YEAR)), 0, notices, () if has_dates else None)
    # A year by a local clock lacks up to this much of the year in UTC.
    edge = FARTHEST_ZONE_HOURS if has_dates else 0
    longest = (
        DEFAULT_MAX_GAP_HOURS[options.kind]
        if options.max_gap_hours is None
        else options.max_gap_hours
    )

    def from_any_hour() -> Years:
        after_long_gaps = [end for first, end in gaps_in(values).tolist() if end - first > longest]
        choices = [0, *after_long_gaps[:_MOST_STARTS_TRIED]]
        tried = (_cut(values, start, skipped, edge, longest, options) for skipped in choices)
        return max(tried, key=lambda years: len(years.values))

    if start_month is None:
        best = from_any_hour()
    else:
        skipped = (MONTH_START_HOUR[start_month - 1] - start + edge) % HOURS_PER_YEAR - edge
        best = _cut(values, start, skipped, edge, longest, options)
        if reading.is_typical or not len(best.values):
            if len((other := from_any_hour()).values):
                best = _turned(other, start_month, is_told=not reading.is_typical)
            elif not best.notices:
                best = other  # it says why
    return replace(best, notices=[*dict.fromkeys(notices), *best.notices])


def _turned(years: Years, start_month: int, is_told: bool) -> Years:
    values = entered_at(years.values.ravel(), years.first_hour, start_month)
    notice = (
        f"No complete year in it starts on 1 {MONTH_NAMES[start_month - 1]}, "
        "so its end was joined to its start to make one."
    )
    notices = [*years.notices, notice] if is_told else years.notices
    return Years(
        values.reshape(years.values.shape), MONTH_START_HOUR[start_month - 1], notices, None
    )


def _cut(
    values: Floats, start: int, skipped: int, edge: int, longest: int, options: ReadOptions
) -> Years:
    """The years after the first `skipped` hours. Up to `edge` hours may be lacking at each end."""
    notices = []
    count = max((len(values) - skipped + edge) // HOURS_PER_YEAR, 0)
    # Hours outside the years stay until the gaps are filled, since they may border on one.
    before, after = max(-skipped, 0), max(skipped + count * HOURS_PER_YEAR - len(values), 0)
    padded = np.pad(values, (before, after), constant_values=np.nan)
    longest_line = _LONGEST_INTERPOLATED_HOURS[options.kind]
    filled = _filled(padded, longest, longest_line, before, after)

    def by_year(hours: Floats) -> Floats:
        return hours[max(skipped, 0) :][: count * HOURS_PER_YEAR].reshape(count, HOURS_PER_YEAR)

    missing = np.isnan(by_year(padded)).sum(axis=1)
    is_full_enough = missing <= _MOST_FILLED_SHARE * HOURS_PER_YEAR
    usable = ~np.isnan(by_year(filled)).any(axis=1) & is_full_enough
    first_year, first_hour = divmod(start + skipped, HOURS_PER_YEAR)
    numbers = np.arange(count) + first_year + (edge == 0)  # with no dates, they count from 1
    if hours := int(missing[usable].sum()):
        longest_gap = np.diff(gaps_in(by_year(padded)[usable].ravel())).max()
        method = "from the values beside them"
        if longest_gap > longest_line:
            over = f"{longest_line} hours" if longest_line > 1 else "an hour"
            method += f" or, in gaps of over {over}, from nearby days"
        notices.append(f"{hours:,} missing hour(s) were filled {method}.")
    if not usable.all():
        left_out = ", ".join(
            f"{n} ({m:,} hours missing)"
            for n, m in zip(numbers[~usable], missing[~usable], strict=True)
        )
        notice = (
            f"Left out the year(s) {left_out}, for a gap of over {longest} hours or over "
            f"{_MOST_FILLED_SHARE:.0%} missing."
        )
        gap_hours = [np.diff(gaps_in(year)).max(initial=0) for year in by_year(padded)]
        mendable = ~usable & is_full_enough & (np.array(gap_hours) <= MOST_GAP_HOURS)
        if mendable.any():
            notice += f" To fill longer gaps, raise {options.key('max_gap_hours')}."
        notices.append(notice)
    if count and (unused := len(padded) - count * HOURS_PER_YEAR) > edge:
        notices.append(f"The {unused:,} hours outside its complete years are not used.")
    calendar_years = tuple(numbers[usable].tolist()) if edge else None
    return Years(by_year(filled)[usable], first_hour, notices, calendar_years)


def gaps_in(values: Floats) -> Ints:
    """The start and the end of each run of missing hours."""
    return runs_of(np.isnan(values))


def _filled(values: Floats, longest: int, longest_line: int, before: int, after: int) -> Floats:
    missing, hours = np.isnan(values), np.arange(len(values))
    filled = np.interp(hours, hours[~missing], values[~missing])
    gaps = [gap for gap in gaps_in(values).tolist() if gap[1] - gap[0] > min(longest, longest_line)]
    donor = filled.copy()
    for start, end in gaps:
        donor[start:end] = np.nan
    for start, end in gaps:
        padding = before * (start == 0) + after * (end == len(values))
        if end - start - padding > longest:
            filled[start:end] = np.nan
        elif end - start > longest_line:
            filled[start:end] = _from_other_days(donor, start, end)
    return filled


def _from_other_days(values: Floats, start: int, end: int) -> Floats:
    """The same hours of the nearest days that have them all. A straight line would hide lulls."""
    least_days = -(-(end - start) // HOURS_PER_DAY)
    for days in range(least_days, least_days + 120):
        for shift in (-days * HOURS_PER_DAY, days * HOURS_PER_DAY):
            copied = values[max(start + shift, 0) : max(end + shift, 0)]
            if len(copied) == end - start and not np.isnan(copied).any():
                return copied
    return np.full(end - start, np.nan)
