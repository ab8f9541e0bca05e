"""Time zones: as a file or a user states them, and from local clocks to UTC."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from mcrisk.arrays import Bools, Ints
from mcrisk.errors import InputError, suggest
from mcrisk.series.reading.notes import stated_offsets_seconds
from mcrisk.series.reading.vocabulary import plain
from mcrisk.timebase import SECONDS_PER_DAY, SECONDS_PER_HOUR

_HOURS_AHEAD = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
_RECENT_YEAR = 2025
_OFFSET = r"([-+−])(\d\d?)(?::?(\d\d))?"
_REGION = r"\b(?:africa|america|arctic|asia|atlantic|australia|europe|indian|pacific)/[\w/-]+"


def offset_seconds(text: str) -> int | None:
    """Of a fixed zone such as Z, CET, +01:00 or UTC+1."""
    text = plain(text).replace(" ", "")
    if text in _HOURS_AHEAD:
        return _HOURS_AHEAD[text] * SECONDS_PER_HOUR
    if match := re.fullmatch(rf"(?:utc|gmt)?{_OFFSET}", text):
        return (1 if match[1] == "+" else -1) * (
            int(match[2]) * SECONDS_PER_HOUR + int(match[3] or 0) * 60
        )
    return None


def zone_named(seconds_ahead: float) -> str:
    hours, minutes = divmod(round(abs(seconds_ahead) / 60), 60)
    return f"UTC{'-' if seconds_ahead < 0 else '+'}{hours:02}:{minutes:02}"


def is_same_zone(first: str, second: str) -> bool:
    offset = offset_seconds(first)
    return plain(first) == plain(second) or (
        offset is not None and offset == offset_seconds(second)
    )


def hours_to_utc(zone: str) -> int:
    """What to add to an hour of standard time, for a series that has no dates."""
    if (offset := offset_seconds(zone)) is None:
        region = ZoneInfo(_region_named(zone))
        seasons = (datetime(_RECENT_YEAR, month, 1, tzinfo=region) for month in (1, 7))
        offset = min(int((day.utcoffset() or timedelta()).total_seconds()) for day in seasons)
    return -offset // SECONDS_PER_HOUR


def stated_zone(heading: str, above: list[list[str]]) -> str | None:
    """The zone that the heading of the times gives, or else the rows above it."""
    if offsets := stated_offsets_seconds(above):
        seconds = offsets.pop()
        if offsets:
            raise InputError(
                "holds places in several time zones. Download one place, or all in UTC."
            )
        return zone_named(seconds)
    # What is said of a column of local time is not about the one that was read.
    lines = [re.sub(r"(?i)local_time\W+(?:in )?\S+", "", " ".join(row)) for row in above]
    about_zone = [
        line
        for line in lines
        if re.search(r"zone|sone|times? .*\b(?:in|are)\b| in utc", plain(line))
    ]
    for text in (heading, *about_zone):
        if match := re.search(_REGION, text, re.IGNORECASE):
            return match[0]
        if re.search(r"norsk normaltid|norwegian (?:mean|standard) time", plain(text)):
            return "UTC+01:00"
        if re.search(r"cet ?/ ?cest|norsk (?:lokal)?tid", plain(text)):
            return "Europe/Oslo"
        if match := re.search(
            rf"\b(?:(?:utc|gmt)(?: ?{_OFFSET})?|[ce]es?t|[ecmp][sd]t|bst)\b", plain(text)
        ):
            return match[0].upper()
        if match := re.search(r"(?:^|[ (])([-+]\d\d:\d\d)\b", text):
            return f"UTC{match[1]}"
    return None


def may_change_clocks(seconds: Ints) -> Bools:
    """Clocks change in the small hours of a Sunday, in spring and in autumn."""
    month = seconds.astype("M8[s]").astype("M8[M]").astype(int) % 12 + 1
    is_sunday = seconds // SECONDS_PER_DAY % 7 == 3  # 1970 began on a Thursday
    return np.asarray(
        is_sunday & (seconds // SECONDS_PER_HOUR % 24 <= 3) & np.isin(month, (3, 4, 9, 10, 11))
    )


def check_zone(zone: str) -> None:
    if offset_seconds(zone) is None:
        _region_named(zone)


def _region_named(zone: str) -> str:
    names = {name.casefold(): name for name in available_timezones()}
    if zone.casefold() not in names:
        raise InputError(
            f"'{zone}' is no time zone. Write one like Europe/Oslo, UTC or +01:00. "
            + suggest(zone, sorted(name for name in names.values() if "/" in name))
        )
    return names[zone.casefold()]


def to_utc(seconds: Ints, zone: str) -> tuple[Ints, Bools]:
    """From local clock times in the order in which they passed. Also, which of them never were.

    When clocks go back an hour comes twice, and its first occurrence is summer time.
    """
    if (offset := offset_seconds(zone)) is not None:
        return seconds - offset, np.zeros(len(seconds), bool)
    region = _region_named(zone)
    import pandas as pd  # slow to import, and most files need no named zone

    local = pd.DatetimeIndex(seconds.astype("M8[s]"))
    zoned = local.tz_localize(region, ambiguous=~local.duplicated(), nonexistent="NaT")
    return zoned.tz_convert(None).to_numpy().astype("M8[s]").astype(np.int64), np.asarray(
        zoned.isna()
    )
