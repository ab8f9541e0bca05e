"""Hourly wind and load from clean CSV files. What is not clean is refused, never guessed at."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from mcrisk.arrays import Bools, Ints
from mcrisk.errors import InputError, located, suggest
from mcrisk.series.record import Record
from mcrisk.series.table import Table, as_number, read_table, words_of
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, MONTH_START_HOUR


@dataclass(frozen=True)
class Kind:
    """What a series measures, and the words in a heading that speak for or against it."""

    name: str
    unit: str
    column_key: str
    highest: float
    own_words: frozenset[str]
    other_words: frozenset[str]
    other_units: frozenset[str]


WIND = Kind(
    name="wind speed",
    unit="m/s",
    column_key="weather.column",
    highest=75.0,  # no hourly mean comes near it; marks for missing values lie above
    own_words=frozenset({"speed", "windspeed", "ws", "wspd", "m/s", "ms", "wind"}),
    other_words=frozenset({"direction", "dir", "gust", "gusts", "kw", "std", "sd"}),
    other_units=frozenset({"km/h", "kmh", "kph", "mph", "kn", "kt", "kts", "knot", "knots"}),
)
LOAD = Kind(
    name="load",
    unit="kW",
    column_key="load.column",
    highest=np.inf,
    own_words=frozenset({"load", "demand", "power", "consumption", "kw", "kwh"}),
    other_words=frozenset({"wind", "speed", "m/s"}),
    other_units=frozenset({"w", "wh", "watt", "watts", "mw", "mwh", "gw", "gwh"}),
)

_SECONDS_PER_HOUR = 3600
_EPOCH = datetime(1970, 1, 1)
_LEAP_DAY = slice(MONTH_START_HOUR[2], MONTH_START_HOUR[2] + HOURS_PER_DAY)
_TIME_WORDS = frozenset({"time", "timestamp", "date", "datetime", "year", "month", "day"})


def read_record(file: Path, kind: Kind, column: str | None = None) -> Record:
    with located(str(file)):
        table = read_table(file)
        first, *others = table.columns
        dated = bool(others) and not np.isfinite(as_number(table.columns[first][0]))
        for heading in others if dated else table.columns:
            if set(words_of(heading)) <= _TIME_WORDS and words_of(heading):
                raise InputError(
                    f"column '{heading}' holds times that cannot be used. Put them in the first "
                    "column alone, in ISO form such as 2019-01-31T23:00."
                )
        heading = _choose_column(others if dated else list(table.columns), kind, column)
        values = table.numbers(heading)
        table.refuse(
            heading,
            values > kind.highest,
            f"is too high for a {kind.name} in {kind.unit}. Replace it with the real value.",
        )
        height_m = _height_in(heading)

        if dated:
            kept, hours = _model_hours(table, first)
            first_year, first_hour = divmod(int(hours[0]), HOURS_PER_YEAR)
            return Record(values[kept], first_hour, first_year, heading, height_m)
        notices: tuple[str, ...] = ()
        if len(values) == HOURS_PER_YEAR + HOURS_PER_DAY:
            values = np.delete(values, _LEAP_DAY)
            notices = (f"{file.name} has no times and 366 days; its 29 February was dropped.",)
        return Record(values, column=heading, height_m=height_m, notices=notices)


def _choose_column(headings: list[str], kind: Kind, wanted: str | None) -> str:
    if wanted is None:
        possible = [name for name in headings if not kind.other_words & set(words_of(name))]
        likely = [name for name in possible if kind.own_words & set(words_of(name))] or possible
        if len(likely) != 1:
            raise InputError(
                f"it is not clear which column holds the {kind.name}. "
                f"Set {kind.column_key} to one of: {', '.join(headings)}."
            )
        wanted = likely[0]
    elif wanted not in headings:
        raise InputError(f"has no column '{wanted}' of values. {suggest(wanted, headings)}")
    if units := kind.other_units & set(words_of(wanted)):
        raise InputError(
            f"column '{wanted}' seems to be in {min(units)}. "
            f"Convert it to {kind.unit}, and say so in its heading."
        )
    return wanted


def _height_in(heading: str) -> float | None:
    match = re.search(r"(\d+(?:\.\d+)?) ?m(?![a-z/]| s)", heading.lower())
    return float(match[1]) if match else None


def _model_hours(table: Table, heading: str) -> tuple[Bools, Ints]:
    """Which rows are not on 29 February, and their hours since year 0 of 365-day years."""
    times = _utc_times(table, heading)
    years, months = times.astype("M8[Y]"), times.astype("M8[M]")
    month = (months - years).astype(np.int64)
    second_of_month = (times - months).astype(np.int64)
    kept = (month != 1) | (second_of_month < 28 * HOURS_PER_DAY * _SECONDS_PER_HOUR)
    hour = (years.astype(np.int64) + _EPOCH.year) * HOURS_PER_YEAR + np.take(
        MONTH_START_HOUR, month
    )
    seconds = (hour * _SECONDS_PER_HOUR + second_of_month)[kept]
    if not len(seconds):
        raise InputError("holds only 29 February. It needs a whole year.")

    uneven = np.zeros_like(kept)
    uneven[np.flatnonzero(kept)[1:]] = np.diff(seconds) != _SECONDS_PER_HOUR
    table.refuse(
        heading,
        uneven,
        "is not one hour after the row above. Give one row for every hour, oldest first, "
        "with no gaps or repeats.",
    )
    return kept, seconds // _SECONDS_PER_HOUR


def _utc_times(table: Table, heading: str) -> np.typing.NDArray[np.datetime64]:
    times = [_parse_time(cell) for cell in table.columns[heading]]
    table.refuse(
        heading,
        np.array([time is None for time in times]),
        "is not an ISO time. Write it as 2019-01-31T23:00, with Z or an offset if it has a zone.",
    )
    zoned = np.array([time.tzinfo is not None for time in times if time])
    table.refuse(heading, zoned != zoned[0], "is mixed: give a zone on every row, or on none.")
    epoch = _EPOCH.replace(tzinfo=UTC if zoned[0] else None)
    seconds = np.array([(time - epoch).total_seconds() for time in times if time])
    return seconds.round().astype(np.int64).astype("M8[s]")


def _parse_time(cell: str) -> datetime | None:
    try:
        return datetime.fromisoformat(cell.strip())
    except ValueError:
        return None
