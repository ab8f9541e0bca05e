"""Dates and clock times from text. Each distinct date and each distinct clock is read once."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading.cells import DATE
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.time.zones import offset_seconds
from mcrisk.series.reading.vocabulary import plain
from mcrisk.timebase import SECONDS_PER_DAY, SECONDS_PER_HOUR

_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = (
    "jan",
    "feb",
    "mar",
    "apr",
    "ma[yi]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cs]",
)
_CLOCK = re.compile(
    r"(?P<h>\d{1,2})(?:[:.]?(?P<m>\d\d)(?:[:.]?(?P<s>\d\d)(?:[.,]\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<rest>.*)"
)
# The end of an interval: a whole time, a duration, or a clock time after a word.
_INTERVAL_END = re.compile(
    rf" ?(?:(?:[-–—/~]|to|til) ?(?:(?:{DATE})[ t,]+(?:kl\.? ?)?|(?=pt\d))|(?:[–—/~]|to|til) ?)"
    r"(?:pt\w+|\d[\d:.]*(?: ?[ap]m)?) ?(?:\(\w+\)|(?P<zone>.*))$"
)
_MOST_OFFSETS = 3


class Stamps(NamedTuple):
    """NaN stands for a time that cannot be read, and for no offset.

    Attributes:
        seconds: on the clock as written, since 1970.
        ends_days: whether days run to 24:00 and have no 00:00, so that a time ends its interval.
    """

    seconds: Floats
    offsets: Floats
    ends_days: bool


def read_stamps(cells: list[str], options: ReadOptions) -> Stamps:
    date_codes: dict[str, int] = {}
    clock_codes: dict[str, int] = {}
    dates, clocks = [], []
    for cell in cells:
        if cell.startswith(("[", "(")):  # an interval as pandas writes it: "[start, end)"
            cell = cell[1:].partition(",")[0]
        cut = cell.find(":") - 2
        if cut > 6 or (cut > 0 and not cell[:8].isdecimal()):
            date_text, clock_text = cell[:cut], cell[cut:]
        else:
            match = re.match(rf"(\d{{8}}|{DATE})?[t :,]*(?:kl\.? ?)?(.*)", plain(cell))
            assert match
            date_text, clock_text = match[1] or "", match[3] or "0"
        dates.append(date_codes.setdefault(date_text, len(date_codes)))
        clocks.append(clock_codes.setdefault(clock_text, len(clock_codes)))
    days = np.array(list(_days(list(date_codes), options).values()))
    of_day, offsets = np.array(list(map(_clock, clock_codes)), float).reshape(-1, 2).T
    # In 13:00-14:00 the second part is no offset, but the end of the interval.
    if len(set(offsets[~np.isnan(offsets)].tolist())) > _MOST_OFFSETS:
        offsets[:] = np.nan
    ends_days = SECONDS_PER_DAY in of_day and 0 not in of_day
    return Stamps(days[dates] * SECONDS_PER_DAY + of_day[clocks], offsets[clocks], ends_days)


def _clock(text: str) -> tuple[float, float]:
    match = _CLOCK.fullmatch(plain(text).lstrip("t, ").removeprefix("kl").lstrip(". "))
    if not match:
        return np.nan, np.nan
    hour, minute, second = (int(match[part] or 0) for part in "hms")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "pm")
    seconds = hour * SECONDS_PER_HOUR + minute * 60 + second
    rest = re.sub(r"\[.*\]$", "", match["rest"])
    if end := _INTERVAL_END.search(rest):
        rest = rest[: end.start()] or end["zone"] or ""
    offset = offset_seconds(rest)
    is_range = re.match(r"- .|-\d\d?(?:[:.]\d\d){0,2}(?: ?[ap]m)?$", rest)
    if seconds > SECONDS_PER_DAY or minute > 59 or (rest and offset is None and not is_range):
        return np.nan, np.nan
    return seconds, np.nan if offset is None else offset


def _days(texts: list[str], options: ReadOptions) -> dict[str, float]:
    """Days since 1970 for each date."""
    parts = {text: _date_parts(text) for text in texts}
    unordered = {text: fields for text, fields in parts.items() if fields and fields[3]}
    day_first = _is_day_first(unordered, options) if unordered else True
    days = dict.fromkeys(texts, np.nan)
    for text, fields in parts.items():
        if fields:
            year, first, second, is_open = fields
            month, day = (second, first) if is_open and day_first else (first, second)
            with suppress(ValueError):
                days[text] = date(full_year(year), month, day).toordinal() - _EPOCH
    return days


def full_year(year: int) -> int:
    return year if year > 99 else year + (1900 if year >= 50 else 2000)


def _date_parts(text: str) -> tuple[int, int, int, bool] | None:
    """Year, month and day; or, if the last is true, the year and the other two as written."""
    bare = re.sub(r"(?:t|,| kl\.?)$", "", plain(text))
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", bare):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day, False
    # With hyphens and a short year, the year could be at either end, so that form is not read.
    if match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)(?:[-/.](\d{4})|[/.](\d\d))", bare):
        return int(match[3] or match[4]), int(match[1]), int(match[2]), True
    numbers = [int(number) for number in re.findall(r"\d+", bare)]
    months = [n for n, name in enumerate(_MONTHS, 1) if re.search(rf"\b{name}", bare)]
    if len(numbers) == 2 and len(months) == 1 and re.fullmatch(DATE, bare):
        return numbers[1], months[0], numbers[0], False
    return None


def _is_day_first(dates: dict[str, tuple[int, int, int, bool]], options: ReadOptions) -> bool:
    if options.day_first is not None:
        return options.day_first
    first, second = (max(date[place] for date in dates.values()) > 12 for place in (1, 2))
    if first != second:
        return first
    if not first and all("." in text or date[1] == date[2] for text, date in dates.items()):
        return True  # with points, the day is first wherever they are used
    example = min(text for text, date in dates.items() if date[1] != date[2]).strip()
    if first:
        raise InputError("has the day first in some dates and the month in others. Use one order.")
    raise InputError(
        f"in '{example}', the day or the month could be first. Set {options.key('day_first')}."
    )
