"""The compiled loop: some months for many lives of a few plants, a block of lanes at a time."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from numba import njit

from mcrisk.arrays import Counts, Floats, Ints
from mcrisk.compiling import inlined, kept_apart, on_stack, root
from mcrisk.components.hourly import (
    ACCESS_AHEAD,
    COMMON_FEATURES,
    FAILED_STARTS,
    FORECAST,
    HOURS_AHEAD,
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

MOST_PLANTS = 6  # in one call
_CACHE_LINE_BYTES = 64
_FEWEST_LIVES_IN_UNMIXED_BLOCK = LANES * 3 // 4  # a block of mixed years takes longer
_end_month = for_each("end_month", Form.ANY)


class Plant(NamedTuple):
    """Lives of one option, as the kernel runs them in one year.

    Attributes:
        table: lives × slots.
        lost_hours: lives × 12 × 24, by month of the project year and hour of the day.
        fills_ahead: 1, or 0 where the plant before it works out the same weather.
        load_kw: the whole year's, before each life's own factor.
    """

    table: Floats
    slots_in_use: Counts
    clocks: Clocks
    stop_hours: Floats
    lost_hours: Counts
    program: Program
    weather_rows: int
    fills_ahead: int
    load_kw: Floats


class Trace(NamedTuple):
    """Takes some slots at the end of each hour. So many `totals` lead, and start from zero again.

    Attributes:
        hours: for one life, `slots` × hours of the year; else empty.
    """

    hours: Floats
    slots: Ints
    totals: int


class Months(NamedTuple):
    """Some months in a row, of one project year.

    Attributes:
        edges: the hour of the year at which each of its twelve months starts, and its end.
        first, end: which of those to run, as in a slice.
        wind_ms, access_ms: weather years × hours: the wind, and the highest of each hour's window.
        forecast_ms: the same, for the wind that is forecast.
    """

    year_start_hour: float
    edges: Ints
    first: int
    end: int
    wind_ms: Floats
    access_ms: Floats
    forecast_ms: Floats
    trace: Trace


class _Scratch(NamedTuple):
    """For the lives that are being run, with the lanes last. All but `ahead` are by plant.

    Attributes:
        blocks: the slots.
        ahead: rows of weather × `HOURS_AHEAD`, the first for `record_wind_ms`. The plants share it,
            so a `look_ahead` must write every row that its rules read.
        halves: the same, as forecast for each of the coming half days.
        lost: this month's hours with lost load, by hour of the day.
    """

    blocks: Floats
    ahead: Floats
    halves: Floats
    lost: Floats


def run_months(
    plants: Sequence[Plant],
    months: Months,
    lives: Ints,
    weather_year: Ints,
    sort_key: Floats,
    share_out: ShareOut,
) -> None:
    """Advance the same lives of each plant, in place. Each meets its own `weather_year`."""
    order, edges = _into_blocks(weather_year[lives], sort_key[lives])
    order, count = lives[order], len(plants)
    ahead = max(plant.weather_rows for plant in plants), HOURS_AHEAD
    halves = LULL_HALF_DAYS * any(plant.program.features & FORECAST for plant in plants)
    slots = max(plant.table.shape[1] for plant in plants)
    shapes = (count, slots), ahead, (count, halves, *ahead), (count, HOURS_PER_DAY)
    years = weather_year[order].astype(np.int64)
    padded = (*plants, *[plants[0]] * (MOST_PLANTS - count))  # each length would be compiled

    def run(first: int, end: int) -> None:
        scratch = _Scratch(*map(_aligned, shapes))
        _run_blocks(padded, months, scratch, order, years, edges[first : end + 1])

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


def read_only(array: Floats) -> Floats:
    """For hourly series. numba compiles again for each layout and for writable arrays."""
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
def _fill_record_ms(record_ms: Floats, coming: Coming) -> None:
    wind_ms, years = coming.wind_ms[:, coming.start :], coming.years
    for hour in range(np.uint64(coming.hours)):
        if years[0] == years[-1]:
            row_of(record_ms, hour).values = broadcast(wind_ms[years[0], hour])
        else:
            for lane in range(np.uint64(len(years))):
                record_ms[hour, lane] = wind_ms[np.uint64(years[lane]), hour]


def _hours_in(form: Form) -> Callable[..., None]:
    rule, feature_mask = hour_in(form), (0, COMMON_FEATURES, -1)[form]

    def run_hours(first: Hour, load_kw: Floats, lost: Floats, failing: Any, trace: Trace) -> None:
        now, of_year, bus, record_ms, features, kinds, steps, arrays = first
        features &= feature_mask
        starts_fail, due_hour = features & FAILED_STARTS != 0, lowest(bus.next_event_hour)
        for ahead in range(np.uint64(len(load_kw))):
            weather = row_of(record_ms, ahead)
            if due_hour <= now or (starts_fail and any_lane(bus.next_event_hour <= now)):
                break_and_repair(bus, failing, now, of_year + ahead, starts_fail)
                due_hour = lowest(bus.next_event_hour)
            hour = Hour(now, of_year + ahead, bus, weather, features, kinds, steps, arrays)
            rule(hour, load_kw[ahead], lost)
            if len(trace.hours):
                _trace_hour(failing[0].block, trace, of_year + ahead)
            now += 1.0

    return kept_apart(run_hours)


@kept_apart
def _trace_hour(block: Floats, trace: Trace, of_year: np.uint64) -> None:
    for row, slot in enumerate(trace.slots):
        trace.hours[row, of_year] = block[slot, 0]
        if row < trace.totals:
            block[slot, 0] = 0.0


_run_plain_hours, _run_single_hours, _run_any_hours = map(_hours_in, Form)
_PLAIN, _SINGLE = int(Form.PLAIN), int(Form.SINGLE)


@inlined
def _run_block(plants: Any, months: Months, scratch: _Scratch, rows: Ints, years: Ints) -> None:
    """The plants take turns, so that the weather is still at hand for the next."""
    at_a_time = HALF_DAY_HOURS if scratch.halves.size else HOURS_AHEAD
    for month in range(months.first, months.end):
        start, end = months.edges[month], months.edges[month + 1]
        for first in range(start, end, at_a_time):
            coming = Coming(months.wind_ms, years, first, min(at_a_time, end - first))
            for number in range(len(scratch.blocks)):
                _run_hours(plants[number], number, months, scratch, rows, coming)
        for number in range(len(scratch.blocks)):
            plant, block, lost = plants[number], scratch.blocks[number], scratch.lost[number]
            hour = hour_at(plant.program, block, scratch.ahead, months.year_start_hour + end, end)
            _end_month(hour, broadcast(0.0))
            if any_lane(hour.bus.outage_end_hour > months.year_start_hour + start):
                for lane in range(np.uint64(len(rows))):
                    of_month = plant.lost_hours[rows[lane], month]
                    for of_day in range(HOURS_PER_DAY):
                        of_month[of_day] += np.uint16(lost[of_day, lane])
                lost[:] = 0.0


@inlined
def _run_hours(
    plant: Plant, number: int, months: Months, scratch: _Scratch, rows: Ints, coming: Coming
) -> None:
    block, ahead, lost = scratch.blocks[number], scratch.ahead, scratch.lost[number]
    program, (_, years, first, hours) = plant.program, coming
    hour = hour_at(program, block, ahead, months.year_start_hour + first, first)
    if program.features & FORECAST:
        forecast = Coming(months.forecast_ms, years, first, HALF_DAY_HOURS)
        is_first = first == months.edges[months.first]
        plan_by_forecast(hour, scratch.halves[number], block, forecast, plant.load_kw, is_first)
    if plant.fills_ahead:
        look_ahead_of_sources(hour, ahead, block, coming)
    if program.features & ACCESS_AHEAD:
        _fill_record_ms(ahead[0], Coming(months.access_ms, years, first, hours))
    access_ms, load_kw = months.access_ms[:, : months.edges[months.end]], plant.load_kw[first:]
    failing = on_stack((Failing(block, plant.clocks, plant.stop_hours, rows, access_ms, years),))
    if program.form == _PLAIN:
        _run_plain_hours(hour, load_kw[:hours], lost, failing, months.trace)
    elif program.form == _SINGLE:
        _run_single_hours(hour, load_kw[:hours], lost, failing, months.trace)
    else:
        _run_any_hours(hour, load_kw[:hours], lost, failing, months.trace)


def _run_each_block(
    plants: tuple[Plant, ...],
    months: Months,
    scratch: _Scratch,
    order: Ints,
    years: Ints,
    edges: Ints,
) -> None:
    by_number = on_stack(plants)
    for edge in range(len(edges) - 1):
        first, end = edges[edge], edges[edge + 1]
        rows = order[first:end]
        for number, block in enumerate(scratch.blocks):
            table = by_number[number].table
            for slot in by_number[number].slots_in_use:
                for lane in range(LANES):  # spare lanes repeat the last life
                    block[slot, lane] = table[np.uint64(rows[min(lane, len(rows) - 1)]), slot]
        _run_block(by_number, months, scratch, rows, years[first:end])
        for number, block in enumerate(scratch.blocks):
            table = by_number[number].table
            for slot in by_number[number].slots_in_use:
                for lane in range(np.uint64(len(rows))):
                    table[np.uint64(rows[lane]), slot] = block[slot, lane]


_run_all = root(_run_each_block)


def _compile(sources_digest: str) -> Callable[..., None]:
    def run_blocks(
        plants: Any, months: Months, scratch: _Scratch, order: Ints, years: Ints, edges: Ints
    ) -> None:
        # numba keys its cache on closure variables, but does not see edits in other files.
        _ = sources_digest
        _run_all((plants, months, scratch, order, years, edges))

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
