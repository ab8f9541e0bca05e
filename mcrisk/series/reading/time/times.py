"""Which columns hold the time, and each row's time from them."""

import re
from dataclasses import dataclass, field

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import Look, usual_look
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.time.stamps import Stamps, full_year, read_stamps
from mcrisk.series.reading.time.zones import stated_zone
from mcrisk.series.reading.vocabulary import is_only, names_a_quantity, says
from mcrisk.timebase import SECONDS_PER_DAY

_MIDNIGHT = r"[T ]0?0:00(?::00)?$"  # as a spreadsheet writes a date alone
_EXCEL_DAYS_TO_1970 = 25_569
_EXCEL_DAYS = (10_000, 80_000)  # from 1927 to 2119


@dataclass(frozen=True)
class TimeColumns:
    """Column numbers.

    Attributes:
        used: by role: `stamp`, `clock`, `year`, `month`, `day`, `hour`, `minute` or `end`.
        others: columns that are about time, or count rows, and hold no values.
        marks_end: whether a time is the end of its interval.
    """

    used: dict[str, int] = field(default_factory=dict)
    others: tuple[int, ...] = ()
    marks_end: bool = False

    @property
    def leading(self) -> int | None:
        return self.used.get("stamp", self.used.get("year"))


def find_time_columns(table: Table) -> TimeColumns:
    headings, looks = table.headings, [usual_look(cells) for cells in table.samples]
    numeric = [
        n for n, look in enumerate(looks) if look == "number" and not names_a_quantity(headings[n])
    ]
    named = [n for n in numeric if says(words.TIME, headings[n])]
    serials = [n for n in numeric if _is_serial(table.samples[n], is_named=n in named)]
    # A meter's register, such as 1.8.0, can look like a date.
    dated = [n for n, look in enumerate(looks) if look == "date"]
    stamps = [n for n in dated if not is_only(words.REGISTER, headings[n])] or serials
    clocks = [n for n, look in enumerate(looks) if look == "clock"]
    parts: dict[str, int] = {}
    for column in (n for n in numeric if n not in stamps):
        roles = [
            role for role, meaning in words.TIME_PARTS.items() if is_only(meaning, headings[column])
        ]
        if role := next((role for role in roles if role not in parts), None):
            parts[role] = column  # MM can stand twice: first the month, then the minute
    counters = [n for n in numeric if _counts_rows(table.samples[n], headings[n])]
    others = tuple({*stamps, *serials, *clocks, *named, *parts.values(), *counters})

    if stamps:
        return _with_stamp(table, stamps, clocks, parts, others)
    if {"year", "month", "day"} <= parts.keys():
        used = parts | ({"clock": clocks[0]} if clocks else {})
        hour = headings[used.get("clock", used.get("hour", used["day"]))]
        return TimeColumns(used, others, marks_end=says(words.INTERVAL_END, hour))
    _refuse_unread_times(table, [*clocks, *named, *parts.values()], looks)
    return TimeColumns(others=others)


def _with_stamp(
    table: Table,
    stamps: list[int],
    clocks: list[int],
    parts: dict[str, int],
    others: tuple[int, ...],
) -> TimeColumns:
    """Of several times in a row, take the start of the interval, and UTC ahead of local time."""
    headings = table.headings

    def ends(column: int) -> bool:
        heading = headings[column]
        return says(words.INTERVAL_END, heading) and not re.search("(?i)fra|from", heading)

    usable = [n for n in stamps if not says(words.NOT_THE_TIME, headings[n])] or stamps
    stamp = min(
        usable,
        key=lambda n: (
            ends(n),
            not stated_zone(headings[n], []),
            "local" in headings[n].casefold(),
        ),
    )
    used = {"stamp": stamp}
    has_clock = any(
        re.search(r"\d:\d\d", re.sub(_MIDNIGHT, "", cell)) for cell in table.samples[stamp]
    )
    if clocks and not has_clock:
        used["clock"] = min(clocks, key=ends)
    elif "hour" in parts and not has_clock:
        used |= {role: parts[role] for role in ("hour", "minute") if role in parts}
    elif not ends(stamp) and any(map(ends, usable)):
        used["end"] = next(filter(ends, usable))
    return TimeColumns(used, others, marks_end=ends(used.get("clock", used.get("hour", stamp))))


def row_stamps(body: Body, columns: TimeColumns, options: ReadOptions) -> Stamps:
    cells = {role: body.cells[column] for role, column in columns.used.items()}
    for part in cells.keys() & words.TIME_PARTS.keys():  # a data frame may write 2021.0
        cells[part] = [cell.removesuffix(".0") for cell in cells[part]]
    if "stamp" in cells:
        dates = cells["stamp"]
        if usual_look(dates[:50]) == "number":
            dates = _from_serial(dates)
    else:
        triples = zip(cells["year"], cells["month"], cells["day"], strict=True)
        dates = [f"{_year(year)}-{month.strip()}-{day.strip()}" for year, month, day in triples]
    if "clock" in cells:
        clocks = cells["clock"]
    elif "hour" in cells:
        minutes = cells.get("minute", ["0"] * len(dates))
        clocks = [_clock(hour, minute) for hour, minute in zip(cells["hour"], minutes, strict=True)]
    else:
        return read_stamps(dates, options)
    days = {date: re.sub(_MIDNIGHT, "", date.strip()) for date in set(dates)}
    stamps = [
        f"{days[date]} {clock.strip() or '?'}" for date, clock in zip(dates, clocks, strict=True)
    ]
    return read_stamps(stamps, options)


def _floats(cells: list[str]) -> list[float]:
    return [
        float(cell.replace(",", "."))
        for cell in cells
        if re.fullmatch(r"\d+(?:[.,]\d*)?", cell.strip())
    ]


def _is_serial(cells: list[str], is_named: bool) -> bool:
    """Whether its numbers are Excel's days, Unix time, or digits such as 2021013123."""
    values = _floats(cells)
    if not values:
        return False
    steps = np.diff(values)
    runs_one_way = bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))
    if _EXCEL_DAYS[0] < min(values) < _EXCEL_DAYS[1]:
        return is_named or (runs_one_way and np.abs(steps).max() < 1)
    return 1e7 < min(values) < 1e14 and (is_named or runs_one_way)


def _counts_rows(cells: list[str], heading: str) -> bool:
    values = _floats(cells)
    unnamed = re.fullmatch(r"column 1|unnamed.*|n[or]?\.?|row|rad|#|i|step|t", words.plain(heading))
    return bool(unnamed) and len(values) > 2 and bool((np.diff(values) == 1).all())


def _refuse_unread_times(table: Table, timelike: list[int], looks: list[Look]) -> None:
    """A file is taken to have no times only if nothing in it says otherwise."""
    for column in timelike:
        heading, values = table.headings[column], _floats(table.samples[column])
        steps = set(np.diff(values).tolist())
        starts_the_year = not values or values[0] <= 1 or is_only(words.TIME_PARTS["year"], heading)
        hourly = not is_only(words.TIME_PARTS["hour"], heading) or steps <= {1, -23}
        if not values or not starts_the_year or not hourly:
            raise InputError(
                f"column '{heading}' is about time, but gives no whole date. Add the date with its "
                "year, or remove the column if the values run from 1 January."
            )
    for heading, cells, look in zip(table.headings, table.samples, looks, strict=True):
        is_varied = len(set(cells)) > len(cells) / 2 and not names_a_quantity(heading)
        if look == "text" and (says(words.TIME, heading) or is_varied) and not _is_yearless(cells):
            raise InputError(
                f"column '{heading}' has {cells[0]!r}, which cannot be read as a time. "
                "Write times like 2019-01-31 23:00 or 31.01.2019 23:00."
            )


def _is_yearless(cells: list[str]) -> bool:
    """Whether they are whole hours from 1 January with no year, as in "01/01 01:00:00"."""
    new_year = r"(?:0?1[-/.]0?1\.?|jan\w* 0?1|0?1[-. ]+jan\w*),? (?:0?[01]|12):00"
    is_hourly = all(re.search(r" \d\d?:00", cell) for cell in cells)
    return is_hourly and bool(re.match(new_year, words.plain(cells[0])))


def _year(cell: str) -> str:
    return str(full_year(int(cell))) if cell.strip().isdecimal() else cell


def _clock(hour: str, minute: str) -> str:
    hour = hour.strip().replace(",", ".")
    if len(hour) > 2:  # 1330 or 13.30
        return hour.zfill(4)
    return f"{hour}:{minute.strip().zfill(2)}"


def _from_serial(cells: list[str]) -> list[str]:
    def stamp(cell: str) -> str:
        digits = cell.strip()
        if re.fullmatch(r"(?:19|20)\d\d[01]\d[0-3]\d(?:\d\d){0,3}", digits):
            return f"{digits[:8]} {digits[8:] or '0'}" if len(digits) > 8 else digits
        if not (values := _floats([digits])):
            return cell
        if values[0] < _EXCEL_DAYS[1]:
            minutes = round((values[0] - _EXCEL_DAYS_TO_1970) * SECONDS_PER_DAY / 60)
            return str(np.datetime64(minutes, "m"))
        seconds = values[0] / 1000 if values[0] > 1e11 else values[0]
        return f"{np.datetime64(round(seconds), 's')}Z" if seconds < 1e10 else cell

    return list(map(stamp, cells))
