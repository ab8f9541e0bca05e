"""Putting each row at its time."""

import re
from dataclasses import replace

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.columns import Candidate
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.rows import Labels
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.time import undated
from mcrisk.series.reading.time.hourly import Timed
from mcrisk.series.reading.time.stamps import read_stamps
from mcrisk.series.reading.time.times import TimeColumns, row_stamps
from mcrisk.series.reading.time.typical import in_one_year, is_typical_year
from mcrisk.series.reading.time.zones import is_same_zone, may_change_clocks, stated_zone, to_utc
from mcrisk.series.reading.vocabulary import TOTAL, plain, says, unit_in


def rows_with_times(table: Table, body: Body, times: TimeColumns, chosen: Candidate) -> Body:
    """Without blank rows, subtotals and repeated headings."""
    leading = times.leading
    assert leading is not None
    body = _without_second_table(table, body, leading, chosen.columns[0], chosen.name)
    kept = np.array([cell[:1].isdigit() for cell in body.cells[leading]], dtype=bool)
    odd = body.keep(~kept)
    kept[~kept] = odd.where(leading, lambda cell: look_of(cell) in ("date", "number"))
    for part in set(times.used.values()) - {leading} - {times.used.get("end")}:
        kept &= ~body.where(part, lambda cell: says(TOTAL, cell))
    odd = body.keep(~kept)
    is_total = odd.where(leading, lambda cell: says(TOTAL, cell))
    in_other_unit = odd.where(
        chosen.columns[0], lambda cell: unit_in(cell) not in (None, chosen.unit)
    )
    if chosen.unit:
        cure = "heads the rows below it with another unit. Save them as a file of their own."
        odd.refuse(chosen.columns[0], in_other_unit & ~is_total, cure)
    has_value = odd.where(chosen.columns[0], lambda cell: look_of(cell) == "number")
    for column in odd.cells:
        has_value &= ~odd.where(column, lambda cell: says(TOTAL, cell))
    odd.refuse(
        leading, has_value, "is not a time, but its row has a value. Mend or remove the row."
    )
    if texts := int(odd.where(leading, lambda cell: bool(cell.strip())).sum()):
        table.facts.append(f"Left out {texts:,} row(s) of text or totals among the data.")
    if not kept.any():
        raise InputError("has no rows with a time. Check that it was saved whole.")
    return body.keep(kept)


def _without_second_table(
    table: Table, body: Body, time_column: int, value_column: int, value_name: str
) -> Body:
    """Such as a table of days under the hours. The same headings again start none."""
    times, values = body.cells[time_column], body.cells[value_column]
    for row in (n for n, cell in enumerate(times) if cell == table.headings[time_column]):
        heading = plain(values[row])
        if not (heading and plain(value_name).startswith(heading)):
            table.facts.append(f"Left out another table, from line {body.lines[row]}.")
            return body.keep(np.arange(len(body.lines)) < row)
    return body


def timed(
    table: Table,
    body: Body,
    times: TimeColumns,
    labels: Labels,
    values: Floats,
    options: ReadOptions,
) -> tuple[Timed, str | None]:
    leading = times.leading
    assert leading is not None
    if options.step_minutes is not None:
        raise InputError(f"has times, which give its step. Remove {options.key('step_minutes')}.")
    order = re.search(r"(?:(dd)\W+mm|mm\W+dd)\W+yy", plain(table.headings[leading]))
    if order and options.day_first is None:
        options = replace(options, day_first=bool(order[1]))
    stamps = row_stamps(body, times, options)
    reason = "gives no time that can be read. Write it like 2019-01-31 23:00 or 31.01.2019 23:00."
    if "hour" in times.used:
        numbered_25 = body.where(times.used["hour"], lambda cell: cell.strip() == "25")
        cure = "Export it with clock times, or with offsets."
        body.refuse(times.used["hour"], numbered_25, f"numbers the hours of a long day. {cure}")
    body.refuse(leading, np.isnan(stamps.seconds), reason)
    durations = None
    if "end" in times.used:
        ends = read_stamps(body.cells[times.used["end"]], options)
        lengths = (ends.seconds - np.nan_to_num(ends.offsets)) - (
            stamps.seconds - np.nan_to_num(stamps.offsets)
        )
        # On a local clock with no offset, the hour in which clocks go forward looks like two.
        doubtful = np.isnan(stamps.offsets) & may_change_clocks(stamps.seconds.astype(np.int64))
        durations = np.where(doubtful, np.nan, np.ceil(lengths / 60) * 60)

    has_offset, seconds = ~np.isnan(stamps.offsets), stamps.seconds.astype(np.int64)
    marks_end = times.marks_end or stamps.ends_days
    kept = np.ones(len(seconds), bool)
    if is_typical := is_typical_year(seconds - marks_end):  # 24:00 belongs to the day that it ends
        seconds, on_leap_day = in_one_year(seconds - marks_end)
        seconds, kept = seconds + marks_end, ~on_leap_day
    in_rows = sorted({cell.strip() for column in labels.zones for cell in body.cells[column]})
    if len(in_rows) > 1 and not has_offset.any() and options.timezone is None:
        raise InputError(
            f"gives the zones {', '.join(in_rows[:3])}. Set {options.key('timezone')}."
        )
    about_times = " ".join([*(table.headings[column] for column in times.used.values()), *in_rows])
    zone: str | None
    if has_offset.any():
        body.refuse(leading, ~has_offset, "has no zone, though other rows have. Give it on all.")
        if options.timezone is not None:
            raise InputError(f"gives the zone with each time. Remove {options.key('timezone')}.")
        seconds, zone = seconds - stamps.offsets.astype(np.int64), "given with each time"
    elif zone := options.timezone or table.zone or stated_zone(about_times, table.above):
        if table.zone and not is_same_zone(zone, table.zone):
            raise InputError(f"has its times in {table.zone}. Remove {options.key('timezone')}.")
        in_order = slice(None, None, -1 if seconds[0] > seconds[-1] else 1)
        # Hour 2 of a day numbered from 1 ends at 02:00, which the clock may have skipped.
        lead = 1 if stamps.ends_days else 0
        seconds, never = to_utc(seconds[in_order] - lead, zone)
        seconds, never = seconds[in_order] + lead, never[in_order]
        cure = (
            f"If the clock was never changed, set {options.key('timezone')} to an offset such as "
            "+01:00."
        )
        body.refuse(
            leading,
            never & (np.abs(values) > 0),
            f"was skipped when clocks went forward in {zone}. {cure}",
        )
        kept &= ~never
    durations = None if durations is None else durations[kept]
    rows = Timed(seconds[kept], values[kept], body.lines[kept], durations, marks_end, is_typical)
    return rows, zone


def untimed(
    table: Table, body: Body, values: Floats, options: ReadOptions, repairs: list[str]
) -> Timed:
    blank = np.all(
        [body.where(column, lambda cell: not cell.strip()) for column in body.cells], axis=0
    )
    used = undated.rows_in_use(blank, values, options, table.facts)
    step = 60 * undated.step_minutes(values[used], options, repairs)
    return Timed(np.arange(used.sum(), dtype=np.int64) * step, values[used], body.lines[used])
