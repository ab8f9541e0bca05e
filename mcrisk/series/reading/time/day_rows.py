"""A table with a day in each row, turned into one with a time in each row."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import look_of, usual_look
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import is_only, plain, says

_MINUTES_PER_DAY = 1440
_STEPS_MINUTES = (5, 10, 15, 30, 60)


def with_a_time_in_each_row(table: Table) -> Table:
    """Any other table comes back as it is."""
    slots = _columns_of_a_day(table.headings)
    if not slots:
        return table
    step = _MINUTES_PER_DAY // len(slots)
    clocks = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, _MINUTES_PER_DAY, step)]
    kept = [n for n in range(len(table.headings)) if n not in slots and _is_about_day(table, n)]
    if not _has_dates_alone(table, kept):
        return table
    after = "".join(table.headings[slots.stop : slots.stop + 1])
    if _position(after, step) == len(slots) + 1:
        table.warnings.append(
            f"The column '{after}', for the day when clocks go back, is left out."
        )
    table.facts.append(f"Each row holds a day, in {len(slots)} columns.")

    def by_time(cells: dict[int, list[str]]) -> list[list[str]]:
        days = list(zip(*(cells[column] for column in slots), strict=True))
        repeated = [[cell for cell in cells[column] for _ in slots] for column in kept]
        return [*repeated, clocks * len(days), [cell for day in days for cell in day]]

    def take(wanted: Sequence[int]) -> Body:
        body = table.take([*kept, *slots])
        columns = by_time(dict(body.cells))
        lines = np.repeat(body.lines, len(slots))
        return Body({column: columns[column] for column in wanted}, lines, is_reshaped=True)

    first = table.headings[slots[0]]
    in_corner = (words.unit_in(table.headings[n]) for n in kept if n < slots.start)  # "Date / MW"
    unit = words.unit_in(first) or next(filter(None, in_corner), None)
    stated = unit.name if unit else words.unknown_unit_in(first)
    headings = [
        *(table.headings[n] for n in kept),
        "clock",
        f"value ({stated})" if stated else "value",
    ]
    samples = by_time({n: cells[:20] for n, cells in enumerate(table.samples)})
    return replace(table, headings=headings, samples=samples, take=take)


def _columns_of_a_day(headings: list[str]) -> range | None:
    """Their headings count a day's steps from 0 or from 1, as numbers or as clock times."""
    for step in _STEPS_MINUTES:
        count = _MINUTES_PER_DAY // step
        positions = [_position(heading, step) for heading in headings[: 2 * count]]
        for start in range(len(positions) - count + 1):
            day = positions[start : start + count]
            if day in ([*range(count)], [*range(1, count + 1)], [*range(1, count), 0]):
                return range(start, start + count)
    return None


def _position(heading: str, step_minutes: int) -> float | None:
    text = plain(heading)
    if clock := re.search(r"(\d\d?)(?:[:.](\d\d)(?::\d\d)? ?([ap]m)?| ?([ap]m))", text):
        half = clock[3] or clock[4]
        hour = int(clock[1]) % 12 + 12 * (half == "pm") if half else int(clock[1])
        return (hour * 60 + int(clock[2] or 0)) / step_minutes
    number = re.search(r"\d+", text)
    return int(number[0]) if number and not text.startswith("column") else None


def _has_dates_alone(table: Table, columns: list[int]) -> bool:
    """With no dates, or with times of day, 24 numbered columns are 24 meters."""
    day, hour = words.TIME_PARTS["day"], words.TIME_PARTS["hour"]
    has_dates = False
    for heading, cells in ((table.headings[n], table.samples[n]) for n in columns):
        look = usual_look(cells)
        clocks = {clock for cell in cells for clock in re.findall(r"\d:\d\d", cell)[:1]}
        if len(clocks) > 1 or (look == "number" and is_only(hour, heading)):
            return False
        has_dates |= look == "date" or says(day, heading) or says(words.TIME, heading)
    return has_dates


def _is_about_day(table: Table, column: int) -> bool:
    """A date or a label, as against a day's total."""
    heading, cells = table.headings[column], table.samples[column]
    labels = (words.STATION, words.REGISTER, *words.TIME_PARTS.values())
    is_value = usual_look(cells) in ("number", "missing") or look_of(heading) != "text"
    return not is_value or says(words.TIME, heading) or any(is_only(m, heading) for m in labels)
