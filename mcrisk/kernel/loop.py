"""The compiled loop: some months for many lives, a block of lanes at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numba import njit

from mcrisk.arrays import Counts, Floats, Ints
from mcrisk.compiling import inlined, kept_apart, root
from mcrisk.components.hourly import (
    ACCESS_AHEAD,
    COMMON_FEATURES,
    FAILED_STARTS,
    FORECAST,
    HOURS_AHEAD,
    Bus,
    Coming,
    Hour,
    row_of,
)
from mcrisk.kernel.breakdowns import Clocks, Failing, break_and_repair
from mcrisk.kernel.forecast import HALF_DAY_HOURS, LULL_HALF_DAYS, plan_by_forecast
from mcrisk.kernel.hour import hour_in
from mcrisk.kernel.kinds import bus_in
from mcrisk.kernel.program import Form, Program, for_each, look_ahead_of_sources
from mcrisk.provenance import digest_of_code
from mcrisk.simd import LANES, address_of, any_lane, broadcast, lowest
from mcrisk.timebase import HOURS_PER_DAY

# Calls a function with the first and the end of some spans, which together cover so many blocks.
# No block touches the lives of another, so each span may go to a core of its own.
ShareOut: TypeAlias = Callable[[Callable[[int, int], None], int], None]

_CACHE_LINE_BYTES = 64
_FEWEST_LIVES_IN_UNMIXED_BLOCK = LANES * 3 // 4  # a block of mixed years takes longer
_end_month = for_each("end_month", Form.ANY)


class State(NamedTuple):
    """Lives as the kernel runs them.

    Attributes:
        table: lives × slots.
        lost_hours: lives × 12 × 24, by month of the project year and hour of the day.
    """

    table: Floats
    clocks: Clocks
    stop_hours: Floats
    lost_hours: Counts
    program: Program
    weather_rows: int


class Trace(NamedTuple):
    """Takes every slot at the end of each hour. The slots in `totals` then start from zero again.

    Attributes:
        hours: for one life, hours of the year × slots; else empty.
    """

    hours: Floats
    totals: Ints


class Months(NamedTuple):
    """Some months in a row, of one project year.

    Attributes:
        edges: the hour of the year at which each of its twelve months starts, and its end.
        first, end: which of those to run, as in a slice.
        wind_ms, access_ms: weather years × hours: the wind, and the highest of each hour's window.
        forecast_ms: the same, for the wind that is forecast.
        load_kw: the whole year's, before each life's own factor.
    """

    year_start_hour: float
    edges: Ints
    first: int
    end: int
    wind_ms: Floats
    access_ms: Floats
    forecast_ms: Floats
    load_kw: Floats
    trace: Trace


class _Scratch(NamedTuple):
    """For the block that is being run, with the lanes last.

    Attributes:
        block: the slots.
        ahead: rows of weather × `HOURS_AHEAD`. The first row is the record's wind.
        halves: the same, as forecast for each of the coming half days.
        lost: this month's hours with lost load, by hour of the day.
    """

    block: Floats
    ahead: Floats
    halves: Floats
    lost: Floats


def run_months(
    state: State,
    months: Months,
    lives: Ints,
    weather_year: Ints,
    sort_key: Floats,
    share_out: ShareOut,
) -> None:
    """Advance some lives, in place. Each meets its own `weather_year`, a row of the pool."""
    order, edges = _into_blocks(weather_year[lives], sort_key[lives])
    order = lives[order]
    series = {
        name: _read_only(getattr(months, name))
        for name in ("wind_ms", "access_ms", "forecast_ms", "load_kw")
    }
    months = months._replace(**series)  # type: ignore[arg-type]
    ahead = state.weather_rows, HOURS_AHEAD
    halves = LULL_HALF_DAYS if state.program.features & FORECAST else 0
    shapes = state.table.shape[1:], ahead, (halves, *ahead), (HOURS_PER_DAY,)
    years = weather_year[order].astype(np.int64)

    def run(first: int, end: int) -> None:
        scratch = _Scratch(*map(_aligned, shapes))
        _run_blocks(state, months, scratch, order, years, edges[first : end + 1])

    share_out(run, len(edges) - 1)


def on_this_core(run: Callable[[int, int], None], blocks: int) -> None:
    run(0, blocks)


def _into_blocks(weather_year: Ints, sort_key: Floats) -> tuple[Ints, Ints]:
    """The lives in order, and where each block starts and the last ends.

    A year has blocks of its own as far as its lives fill them. Those left over share blocks.
    """
    order = np.lexsort((sort_key, weather_year))
    counts = np.bincount(weather_year)
    if len(counts) == 1:  # as where the weather plays no part
        return order, np.append(np.arange(0, len(order), LANES), len(order))
    rest = counts % LANES
    unmixed = np.where(rest < _FEWEST_LIVES_IN_UNMIXED_BLOCK, counts - rest, counts)
    # Those left over are taken from the end, where the scales lie farthest apart.
    place = np.arange(len(order)) - (counts.cumsum() - counts).repeat(counts)
    is_unmixed = place < unmixed.repeat(counts)
    unmixed_starts = np.flatnonzero(place[is_unmixed] % LANES == 0)
    edges = [unmixed_starts, np.arange(unmixed.sum(), len(order), LANES), np.array([len(order)])]
    return np.append(order[is_unmixed], order[~is_unmixed]), np.concatenate(edges, dtype=np.int64)


def _read_only(array: Floats) -> Floats:
    # numba compiles again for each layout and for writable arrays; give it one kind only.
    view = np.ascontiguousarray(array, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def _aligned(shape: tuple[int, ...]) -> Floats:
    size = math.prod(shape) * LANES
    memory = np.zeros(size + _CACHE_LINE_BYTES)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES // memory.itemsize
    return memory[start : start + size].reshape(*shape, LANES)


@inlined
def hour_at(program: Program, block: Floats, record_ms: Floats, now: float, of_year: int) -> Hour:
    bus, weather = bus_in(block, 0), row_of(record_ms, 0)
    steps, arrays = address_of(program.steps), address_of(program.arrays)
    return Hour(
        now, np.uint64(of_year), bus, weather, program.features, program.kinds, steps, arrays
    )


@inlined
def look_ahead(
    first: Hour, ahead: Floats, block: Floats, coming: Coming, access_ms: Floats
) -> None:
    """Fill the first hours of `ahead`."""
    look_ahead_of_sources(first, ahead, block, coming)
    if first.features & ACCESS_AHEAD:
        record_ms, wind_ms = ahead[0], access_ms[:, coming.start :]
        years, hours = coming.years, coming.hours
        for hour in range(np.uint64(hours)):
            if years[0] == years[-1]:
                row_of(record_ms, hour).values = broadcast(wind_ms[years[0], hour])
            else:
                for lane in range(np.uint64(len(years))):
                    record_ms[hour, lane] = wind_ms[np.uint64(years[lane]), hour]


def _hours_in(form: Form) -> Callable[..., None]:
    rule, feature_mask = hour_in(form), (0, COMMON_FEATURES, -1)[form]

    def run_hours(
        first: Hour, load_kw: Floats, lost: Floats, block: Floats, failing: Failing, trace: Trace
    ) -> None:
        now, of_year, bus, record_ms, features, kinds, steps, arrays = first
        features &= feature_mask
        starts_fail, due_hour = features & FAILED_STARTS != 0, lowest(bus.next_event_hour)
        for ahead in range(np.uint64(len(load_kw))):
            weather = row_of(record_ms, ahead)
            if due_hour <= now or (starts_fail and any_lane(bus.next_event_hour <= now)):
                break_and_repair(bus, block, failing, now, of_year + ahead, starts_fail)
                due_hour = lowest(bus.next_event_hour)
            hour = Hour(now, of_year + ahead, bus, weather, features, kinds, steps, arrays)
            rule(hour, load_kw[ahead], lost)
            if len(trace.hours):
                _trace_hour(block, trace.hours[of_year + ahead], trace.totals)
            now += 1.0

    return kept_apart(run_hours)


@kept_apart
def _trace_hour(block: Floats, traced: Floats, totals: Ints) -> None:
    for slot in range(len(traced)):
        traced[slot] = block[slot, 0]
    for slot in totals:
        block[slot, 0] = 0.0


_run_plain_hours, _run_single_hours, _run_any_hours = map(_hours_in, Form)
_PLAIN, _SINGLE = int(Form.PLAIN), int(Form.SINGLE)


@inlined
def _run_block(state: State, months: Months, scratch: _Scratch, rows: Ints, years: Ints) -> None:
    block, ahead, halves, lost = scratch
    bus: Bus = bus_in(block, 0)
    access_ms = months.access_ms[:, : months.edges[months.end]]
    program, failing = state.program, Failing(state.clocks, state.stop_hours, rows, access_ms, years)
    has_forecast = program.features & FORECAST != 0
    at_a_time = HALF_DAY_HOURS if has_forecast else HOURS_AHEAD
    for month in range(months.first, months.end):
        start, end = months.edges[month], months.edges[month + 1]
        for first in range(start, end, at_a_time):
            load_kw = months.load_kw[first : min(first + at_a_time, end)]
            hour = hour_at(program, block, ahead, months.year_start_hour + first, first)
            if has_forecast:
                forecast = Coming(months.forecast_ms, years, first, HALF_DAY_HOURS)
                is_first = first == months.edges[months.first]
                plan_by_forecast(hour, halves, block, forecast, months.load_kw, is_first)
            coming = Coming(months.wind_ms, years, first, len(load_kw))
            look_ahead(hour, ahead, block, coming, months.access_ms)
            if program.form == _PLAIN:
                _run_plain_hours(hour, load_kw, lost, block, failing, months.trace)
            elif program.form == _SINGLE:
                _run_single_hours(hour, load_kw, lost, block, failing, months.trace)
            else:
                _run_any_hours(hour, load_kw, lost, block, failing, months.trace)

        _end_month(
            hour_at(program, block, ahead, months.year_start_hour + end, end), broadcast(0.0)
        )
        if any_lane(bus.outage_end_hour > months.year_start_hour + start):
            for lane in range(len(rows)):
                for of_day in range(HOURS_PER_DAY):
                    state.lost_hours[rows[lane], month, of_day] += np.uint16(lost[of_day, lane])
            lost[:] = 0.0


def _run_each_block(
    state: State, months: Months, scratch: _Scratch, order: Ints, years: Ints, edges: Ints
) -> None:
    table, block = state.table, scratch.block
    for number in range(len(edges) - 1):
        first, end = edges[number], edges[number + 1]
        rows = order[first:end]
        for lane in range(LANES):
            life = rows[min(lane, len(rows) - 1)]  # spare lanes repeat the last life
            for slot in range(len(block)):
                block[slot, lane] = table[life, slot]
        _run_block(state, months, scratch, rows, years[first:end])
        for lane in range(len(rows)):
            for slot in range(len(block)):
                table[rows[lane], slot] = block[slot, lane]


_run_all = root(_run_each_block)


def _compile(sources_digest: str) -> Callable[..., None]:
    def run_blocks(
        state: State, months: Months, scratch: _Scratch, order: Ints, years: Ints, edges: Ints
    ) -> None:
        # numba keys its cache on closure variables, but does not see edits in other files.
        _ = sources_digest
        _run_all((state, months, scratch, order, years, edges))

    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(Callable[..., None], njit(cache=True, **options)(run_blocks))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Callable[..., None], njit(**options)(run_blocks))


_COMPILED_FROM = (
    "kernel/*.py",
    "components/**/*.py",
    "compiling.py",
    "simd.py",
    "gases.py",
    "metrics.py",
    "splitmix.py",
)
_run_blocks = _compile(digest_of_code(_COMPILED_FROM))
