"""From values at any times to one value for each hour."""

from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.errors import InputError
from mcrisk.limits import MOST_RECORD_YEARS
from mcrisk.series.reading.options import Kind, ReadOptions
from mcrisk.series.reading.time.zones import may_change_clocks
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, SECONDS_PER_DAY, SECONDS_PER_HOUR

_COARSEST = 3 * SECONDS_PER_HOUR
_ROWS_THAT_MAKE_A_STEP = 6
# A line between values hours apart would cut off noon. An hour has room for a logger's drift.
_COARSEST_USUAL = {
    "wind": (_COARSEST, "three hours"),
    "load": (_COARSEST, "three hours"),
    "solar": (SECONDS_PER_HOUR + 60, "hour"),
    "price": (SECONDS_PER_HOUR + 60, "hour"),
    "hydrogen": (SECONDS_PER_DAY, "day"),
}


@dataclass(frozen=True)
class Timed:
    """Rows in any order. `durations` are in seconds, where the file gives them."""

    seconds: Ints
    values: Floats
    lines: Ints
    durations: Floats | None = None
    marks_end: bool = False
    is_typical: bool = False


def usual_step(seconds: Ints, kind: Kind) -> float:
    """In seconds. Refuses what is too coarse."""
    steps = np.diff(np.sort(seconds))
    steps = steps[steps > 0]
    step = float(np.sort(steps)[(len(steps) - 1) // 2]) if len(steps) else SECONDS_PER_HOUR
    coarsest, in_words = _COARSEST_USUAL[kind]
    if step > coarsest:
        hours = step / SECONDS_PER_HOUR
        what = {24: "daily values"}.get(round(hours), f"values about {hours:,.0f} hours apart")
        raise InputError(
            f"holds {what}, which are too coarse for an hourly simulation. "
            f"It needs a value every {in_words} or more often."
        )
    return step


def to_hours(
    rows: Timed, step: float, is_energy: bool, options: ReadOptions, repairs: list[str]
) -> tuple[int, Floats]:
    """The first hour since 1970, and each hour's mean from then on: NaN where there is none."""
    seconds = (rows.seconds + 30) // 60 * 60 if step >= 300 else rows.seconds  # loggers drift
    seconds, first, values = _without_repeats(seconds, rows, options, repairs)
    backward = slice(None, None, -1 if rows.marks_end else 1)  # an end looks back on its interval
    durations = _local_steps(np.abs(seconds[backward] - seconds[backward][0]), step)[backward]
    if rows.durations is not None:
        durations = np.where(rows.durations[first] > 0, rows.durations[first], durations)
    if rows.marks_end:
        seconds = seconds - durations.astype(np.int64)
    coarsest = max(_COARSEST, step)
    if is_energy:
        values = np.where(durations > coarsest, np.nan, values * (SECONDS_PER_HOUR / durations))
    durations = np.where(durations > coarsest, SECONDS_PER_HOUR, durations)
    if (coarse := durations >= 2 * SECONDS_PER_HOUR).any():
        is_spread = is_energy or options.kind == "hydrogen"
        method = "spread evenly over its hours" if is_spread else "interpolated"
        repairs.append(
            f"{coarse.sum():,} values are up to {durations.max() / SECONDS_PER_HOUR:g} hours "
            "apart and were "
            f"{method}. That smooths out short lulls and peaks, and flatters small stores."
        )
        seconds, values, durations = _refined(seconds, values, durations, interpolate=not is_spread)

    hours = seconds // SECONDS_PER_HOUR
    refuse_if_too_long(int(hours.max() - hours.min()))
    known, hour = ~np.isnan(values), hours - hours.min()
    shares = np.where(known, durations / SECONDS_PER_HOUR, 0.0)
    covered = np.bincount(hour, shares)
    if partial := int(((covered > 0) & (covered < 0.99)).sum()):
        repairs.append(
            f"{partial:,} hour(s) lack some of their values, and are the mean of the rest."
        )
    totals = np.bincount(hour, np.where(known, values, 0.0) * shares)
    return int(hours.min()), totals / np.where(covered > 0, covered, np.nan)


def refuse_if_too_long(hours: int) -> None:
    if hours > MOST_RECORD_YEARS * (HOURS_PER_YEAR + HOURS_PER_DAY):
        raise InputError(
            f"spans {hours / HOURS_PER_YEAR:,.0f} years, and the limit is {MOST_RECORD_YEARS}. "
            "Look for a wrong date, or shorten it."
        )


def _without_repeats(
    seconds: Ints, rows: Timed, options: ReadOptions, repairs: list[str]
) -> tuple[Ints, Ints, Floats]:
    """Each time once and in order, its first row, and its value."""
    times, first, group = np.unique(seconds, return_index=True, return_inverse=True)
    if len(times) == len(seconds):
        return times, first, rows.values[first]
    low, high = np.full(len(times), np.nan), np.full(len(times), np.nan)
    np.fmin.at(low, group, rows.values)
    np.fmax.at(high, group, rows.values)
    differ = high > low
    if (conflicts := differ & ~may_change_clocks(times)).any():
        at = int(conflicts.argmax())
        lines = " and ".join(map(str, rows.lines[group == at][:3]))
        raise InputError(
            f"lines {lines} give different values for the same time ({conflicts.sum():,} such "
            "times in all). Keep one series in the file."
        )
    if differ.any():
        repairs.append(
            "An hour comes twice where the clocks go back, and its values were averaged. "
            f"Set {options.key('timezone')}, such as Europe/Oslo, to put every hour in its place."
        )
    if repeats := len(seconds) - len(times) - int(differ.sum()):
        repairs.append(f"{repeats:,} repeated row(s) were dropped.")
    return times, first, (low + high) / 2


def _local_steps(seconds: Ints, usual: float) -> Floats:
    """Each row's interval. A meter may change its step, but a gap is not a long interval."""
    steps = np.diff(seconds)
    if not len(steps):
        return np.full(1, usual)
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    lengths = np.diff(starts, append=len(steps))
    steady = starts[lengths >= _ROWS_THAT_MAKE_A_STEP]
    if not len(steady):
        return np.full(len(seconds), usual)
    latest = np.maximum(np.searchsorted(steady, np.arange(len(seconds)), side="right") - 1, 0)
    return steps[steady[latest]].astype(np.float64)


def _refined(
    seconds: Ints, values: Floats, durations: Floats, interpolate: bool
) -> tuple[Ints, Floats, Floats]:
    """Rows of several hours as one row for each, though never over the row that follows."""
    until_next = np.diff(seconds, append=np.inf)
    hours = np.maximum(np.minimum(durations, until_next) // SECONDS_PER_HOUR, 1).astype(np.int64)
    row = np.repeat(np.arange(len(seconds)), hours)
    into = np.arange(len(row)) - np.repeat(hours.cumsum() - hours, hours)
    rise = np.nan_to_num(np.diff(values, append=np.nan)) * (until_next <= durations) * interpolate
    refined = values[row] + rise[row] * into / hours[row]
    return (
        seconds[row] + into * SECONDS_PER_HOUR,
        refined,
        np.minimum(durations, SECONDS_PER_HOUR)[row],
    )
