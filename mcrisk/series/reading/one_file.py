"""One file as hourly values."""

from dataclasses import replace

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading import faults, undated
from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.columns import (
    Candidate,
    candidates_in,
    choose,
    second_height,
    settle_unit,
)
from mcrisk.series.reading.containers import Origin, open_table
from mcrisk.series.reading.hourly import Timed, to_hours, usual_step
from mcrisk.series.reading.how import How
from mcrisk.series.reading.numbers import numbers_in
from mcrisk.series.reading.places import CELL_FACT
from mcrisk.series.reading.reading import Reading
from mcrisk.series.reading.rows import Labels, find_labels, one_series, one_site
from mcrisk.series.reading.stamps import read_stamps
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.times import TimeColumns, find_time_columns, row_stamps
from mcrisk.series.reading.vocabulary import TOTAL, Unit, plain, says
from mcrisk.series.reading.zones import stated_zone, to_utc


def read_one(origin: Origin, how: How) -> Reading:
    table = open_table(origin, how)
    times, labels = find_time_columns(table), find_labels(table)
    chosen, second = _value_columns(table, times, labels, how)
    columns = [*chosen.columns, *(second.columns if second else ())]
    body = table.take(list({*times.used.values(), *labels.all, *columns}))
    if times.used:
        body = _rows_with_times(table, body, times, chosen)
    body, chosen = one_series(one_site(table, body, labels, how), labels, chosen, how)

    repairs: list[str] = []
    in_rows = {cell for column in labels.units for cell in body.cells[column]}
    unit = settle_unit(chosen, in_rows, how)
    values = _values(table, body, chosen, unit, how, repairs)
    shear = _shear(table, body, values, chosen, second, how) if second else None
    if times.used:
        rows, zone = _timed(table, body, times, values, how)
    else:
        rows, zone = _untimed(table, body, values, how, repairs), None
    step = usual_step(rows.seconds)
    faults.refuse_implausible(rows.values, unit, step, how)
    if how.kind == "wind":
        too_high = values > faults.HIGHEST_WIND_MS
        cure = f"Leave it empty if it marks a missing value, or else set {how.key('unit')}."
        body.refuse(chosen.columns[0], too_high, f"is too high for a wind speed. {cure}")
    if how.at is not None and not any(fact.startswith(CELL_FACT) for fact in table.place):
        repairs.append(f"It holds no grid of cells, so {how.key('at')} was not used.")
    first_hour, hourly = to_hours(rows, bool(unit and unit.measures == "energy"), how, repairs)
    return Reading(
        kind=how.kind,
        values=hourly,
        first_hour=first_hour if times.used else None,
        column=chosen.name,
        unit=unit.name if unit else None,
        height_m=chosen.height_m if how.kind == "wind" else None,
        step_minutes=step / 60,
        zone=zone,
        shear=shear,
        place=tuple(table.place),
        facts=tuple(table.facts),
        repairs=tuple(repairs),
    )


def _value_columns(
    table: Table, times: TimeColumns, labels: Labels, how: How
) -> tuple[Candidate, Candidate | None]:
    candidates = candidates_in(table, {*times.others, *labels.all}, how)
    # Where a column names each row's quantity, the user's `column` is most likely one of those.
    names_a_column = any(plain(how.column or "") == plain(own.name) for own in candidates)
    for_columns = replace(how, column=None) if labels.series and not names_a_column else how
    if labels.series and (
        value := [own for own in candidates if plain(own.name) in ("value", "verdi")]
    ):
        candidates = value
    try:
        chosen = choose(candidates, for_columns)
    except InputError:
        if times.used:  # if the step is too coarse, no choice of column will help: say that first
            seconds = row_stamps(table.take(list(times.used.values())), times, how).seconds
            usual_step(seconds[~np.isnan(seconds)].astype(np.int64))
        raise
    return chosen, second_height(candidates, chosen, how)


def _rows_with_times(table: Table, body: Body, times: TimeColumns, chosen: Candidate) -> Body:
    """Without blank rows, subtotals and repeated headings."""
    leading = times.leading
    assert leading is not None
    timed = np.array([cell[:1].isdigit() for cell in body.cells[leading]], dtype=bool)
    odd = body.keep(~timed)
    timed[~timed] = odd.where(leading, lambda cell: look_of(cell) in ("date", "number"))
    odd = body.keep(~timed)
    has_value = odd.where(chosen.columns[0], lambda cell: look_of(cell) == "number")
    for column in odd.cells:
        has_value &= ~odd.where(column, lambda cell: says(TOTAL, cell))
    odd.refuse(
        leading, has_value, "is not a time, but its row has a value. Mend or remove the row."
    )
    if texts := int(odd.where(leading, lambda cell: bool(cell.strip())).sum()):
        table.facts.append(f"Left out {texts:,} row(s) of text or totals among the data.")
    if not timed.any():
        raise InputError("has no rows with a time. Check that it was saved whole.")
    return body.keep(timed)


def _values(
    table: Table, body: Body, chosen: Candidate, unit: Unit | None, how: How, repairs: list[str]
) -> Floats:
    """In m/s, kW or kWh, with NaN for missing."""
    decimal = how.decimal or ("either" if how.kind == "wind" else None)
    cure = f"Set {how.key('decimal')} to the mark that stands before decimals: '.' or ','."
    signed = len(chosen.columns) == 2
    parts = [
        faults.without_marks(numbers_in(table, body, column, decimal, cure), how, repairs, signed)
        for column in chosen.columns
    ]
    values = np.hypot(*parts) if signed else parts[0]
    body.refuse(
        chosen.columns[0], values < 0, "is negative. Mend it, or leave it empty if it is unknown."
    )
    return np.asarray(values * (unit.factor if unit else 1.0))


def _shear(
    table: Table, body: Body, values: Floats, chosen: Candidate, second: Candidate, how: How
) -> tuple[float, float] | None:
    """The other height, and the power law's exponent between the mean speeds at the two."""
    try:
        other = _values(table, body, second, second.unit or settle_unit(chosen, (), how), how, [])
        both = ~np.isnan(values + other)
        if not (values[both].any() and other[both].any()):
            raise InputError(f"has no hours with wind in both '{chosen.name}' and '{second.name}'.")
    except InputError:
        if how.shear_height_m is not None:
            raise
        return None  # nobody asked for it, so a fault in that column stops nothing
    assert chosen.height_m and second.height_m
    ratio = values[both].sum() / other[both].sum()
    return second.height_m, float(np.log(ratio) / np.log(chosen.height_m / second.height_m))


def _timed(
    table: Table, body: Body, times: TimeColumns, values: Floats, how: How
) -> tuple[Timed, str | None]:
    leading = times.leading
    assert leading is not None
    if how.step_minutes is not None:
        raise InputError(f"has times, which give its step. Remove {how.key('step_minutes')}.")
    stamps = row_stamps(body, times, how)
    reason = "gives no time that can be read. Write it like 2019-01-31 23:00 or 31.01.2019 23:00."
    body.refuse(leading, np.isnan(stamps.seconds), reason)
    durations = None
    if "end" in times.used:
        ends = read_stamps(body.cells[times.used["end"]], how)
        lengths = (ends.seconds - np.nan_to_num(ends.offsets)) - (
            stamps.seconds - np.nan_to_num(stamps.offsets)
        )
        # On a local clock with no offset, the hour in which clocks go forward looks like two.
        durations = None if np.isnan(stamps.offsets).all() else np.ceil(lengths / 60) * 60

    has_offset, seconds = ~np.isnan(stamps.offsets), stamps.seconds.astype(np.int64)
    zone: str | None
    if has_offset.any():
        body.refuse(leading, ~has_offset, "has no zone, though other rows have. Give it on all.")
        if how.timezone is not None:
            raise InputError(f"gives the zone with each time. Remove {how.key('timezone')}.")
        seconds, zone = seconds - stamps.offsets.astype(np.int64), "given with each time"
    elif zone := how.timezone or stated_zone(table.headings[leading], table.above):
        in_order = slice(None, None, -1 if seconds[0] > seconds[-1] else 1)
        seconds, never = to_utc(seconds[in_order], zone)
        seconds, never = seconds[in_order], never[in_order]
        cure = (
            f"If the clock was never changed, set {how.key('timezone')} to an offset such as "
            "+01:00."
        )
        body.refuse(
            leading, never & (values > 0), f"was skipped when clocks went forward in {zone}. {cure}"
        )
        body, seconds, values = body.keep(~never), seconds[~never], values[~never]
    return Timed(seconds, values, body.lines, durations, times.marks_end or stamps.ends_days), zone


def _untimed(table: Table, body: Body, values: Floats, how: How, repairs: list[str]) -> Timed:
    if how.timezone is not None:
        raise InputError(f"has no times, so it has no zone. Remove {how.key('timezone')}.")
    blank = np.all(
        [body.where(column, lambda cell: not cell.strip()) for column in body.cells], axis=0
    )
    used = undated.rows_in_use(blank, values, how, table.facts)
    step = 60 * undated.step_minutes(values[used], how, repairs)
    return Timed(np.arange(used.sum(), dtype=np.int64) * step, values[used], body.lines[used])
