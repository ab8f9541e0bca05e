"""The compiled loop: some months for many lives, a block of lanes at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numba import njit

from mcrisk.arrays import Counts, Floats, Ints
from mcrisk.dispatch.breakdowns import Clocks, break_and_repair, derate
from mcrisk.dispatch.generator import litres_so_far
from mcrisk.dispatch.lanes import LANES, block_view, filled, inlined, maximum, pasted, some
from mcrisk.dispatch.rules import run_hour
from mcrisk.dispatch.slots import (
    MEMORY,
    NEVER,
    PEAKS,
    SLOT,
    SLOTS,
    STOCKS,
    TOTALS,
    Built,
    Curves,
    Hour,
    Lives,
    Weather,
)
from mcrisk.dispatch.turbine import Segments
from mcrisk.dispatch.weather import HOURS_AHEAD, RECORD, WEATHER, Pool, look_ahead, weather_in
from mcrisk.provenance import digest_of_code
from mcrisk.timebase import HOURS_PER_DAY

TRACED = TOTALS + STOCKS
# Calls a function with the first and the end of some spans, which together cover so many blocks.
# No block touches the lives of another, so each span may go to a core of its own.
ShareOut: TypeAlias = Callable[[Callable[[int, int], None], int], None]

_view = block_view(SLOTS)
_SLOT_COUNT, _TOTAL_COUNT, _PEAK_COUNT = len(SLOTS), len(TOTALS), len(PEAKS)
_TRACED_COUNT, _KEPT_COUNT = len(TRACED), len(TOTALS + PEAKS + STOCKS + MEMORY)
_SPEED_FACTOR, _NEXT_EVENT = SLOT["speed_factor"], SLOT["next_event_hour"]
_ALL_OFF = tuple(Built._field_defaults.values())
_PLAIN_COUNT = len(Built._fields) - len(_ALL_OFF)
_CACHE_LINE_BYTES = 64
_FEWEST_LIVES_FOR_OWN_BLOCK = LANES * 7 // 16  # a block of mixed years takes longer


class Fleet(NamedTuple):
    """Lives as the kernel runs them.

    Attributes:
        table: lives × `SLOTS`.
        lost_hours: lives × 12 × 24, by month of the project year and hour of the day.
    """

    table: Floats
    clocks: Clocks
    lost_hours: Counts
    built: Built
    power_curve: Segments
    curves: Curves


class Months(NamedTuple):
    """Some months in a row, of one project year.

    Attributes:
        edges: the hour of the year at which each of its twelve months starts, and its end.
        first, end: which of those to run, as in a slice.
        load_kw, o2_demand_kg: the whole year's, before each life's own factor.
        periods: for each hour of the year, `Hour.period_hours` and `Hour.hours_into_period`.
        trace: for one life, hours of the year × `TRACED`; else empty. It takes each hour's totals,
            in place of the table, and the stocks at the end of the hour.
    """

    year_start_hour: float
    edges: Ints
    first: int
    end: int
    pool: Pool
    load_kw: Floats
    o2_demand_kg: Floats
    periods: Floats
    trace: Floats


class _Scratch(NamedTuple):
    """For the block that is being run, with the lanes last.

    Attributes:
        block: `SLOTS`.
        ahead: `HOURS_AHEAD` × `WEATHER`.
        lost: this month's hours with lost load, by hour of the day.
    """

    block: Floats
    ahead: Floats
    lost: Floats


def run_months(fleet: Fleet, months: Months, weather_year: Ints, share_out: ShareOut) -> None:
    """Advance every life, in place. Each meets its own `weather_year`, a row of the pool."""
    order, edges = _into_blocks(weather_year, fleet.table[:, _SPEED_FACTOR])
    months = months._replace(
        pool=Pool(*map(_read_only, months.pool)),
        load_kw=_read_only(months.load_kw),
        o2_demand_kg=_read_only(months.o2_demand_kg),
    )
    shapes = (_SLOT_COUNT,), (HOURS_AHEAD, len(WEATHER)), (HOURS_PER_DAY,)
    years = weather_year[order].astype(np.int64)

    def run(first: int, end: int) -> None:
        scratch = _Scratch(*map(_aligned, shapes))
        _run_blocks(fleet, months, scratch, order, years, edges[first : end + 1])

    share_out(run, len(edges) - 1)


def on_this_core(run: Callable[[int, int], None], blocks: int) -> None:
    run(0, blocks)


def _into_blocks(weather_year: Ints, speed_factor: Floats) -> tuple[Ints, Ints]:
    """The lives in order, and where each block starts and the last ends.

    A year has blocks of its own as far as its lives fill them. Those left over share blocks.
    """
    order = np.lexsort((speed_factor, weather_year))
    counts = np.bincount(weather_year)
    rest = counts % LANES
    in_own = np.where(rest < _FEWEST_LIVES_FOR_OWN_BLOCK, counts - rest, counts)
    # Those left over are taken from the end, where the scales lie farthest apart.
    place = np.arange(len(order)) - (counts.cumsum() - counts).repeat(counts)
    is_own = place < in_own.repeat(counts)
    own_starts = np.flatnonzero(place[is_own] % LANES == 0)
    edges = [own_starts, np.arange(in_own.sum(), len(order), LANES), np.array([len(order)])]
    return np.append(order[is_own], order[~is_own]), np.concatenate(edges, dtype=np.int64)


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


@pasted
def _run_block(fleet: Fleet, months: Months, scratch: _Scratch, rows: Ints, years: Ints) -> None:
    lives: Lives = _view(scratch.block)
    derate(lives)
    built, lost = fleet.built, scratch.lost
    plain = Built(*built[:_PLAIN_COUNT], *_ALL_OFF)
    for month in range(months.first, months.end):
        start, end = months.edges[month], months.edges[month + 1]
        litres_before, lives.grid_month_peak_kw = litres_so_far(lives), filled(0.0)
        for first in range(start, end, HOURS_AHEAD):
            ahead = scratch.ahead[: min(HOURS_AHEAD, end - first)]
            look_ahead(ahead, scratch.block, built, fleet.power_curve, months.pool, years, first)
            if built == plain:  # the compiler drops the rules that are known to be off
                _run_hours(fleet, plain, months, scratch.block, ahead, lost, rows, first)
            else:
                _run_hours(fleet, built, months, scratch.block, ahead, lost, rows, first)

        month_l = litres_so_far(lives) - litres_before
        lives.diesel_worst_month_l = maximum(lives.diesel_worst_month_l, month_l)
        lives.grid_peak_kw_months += lives.grid_month_peak_kw
        if some(lives.outage_end_hour > months.year_start_hour + start):
            for lane in range(len(rows)):
                for hour in range(HOURS_PER_DAY):
                    fleet.lost_hours[rows[lane], month, hour] += np.uint16(lost[hour, lane])
            lost[:] = 0.0


@inlined
def _run_hours(
    fleet: Fleet,
    built: Built,
    months: Months,
    block: Floats,
    ahead: Floats,
    lost: Floats,
    rows: Ints,
    first: int,
) -> None:
    lives: Lives = _view(block)
    load_kw, o2_demand_kg = months.load_kw[first:], months.o2_demand_kg[first:]
    periods, now = months.periods[first:], months.year_start_hour + first
    for hour in range(np.uint64(len(ahead))):
        weather: Weather = weather_in(ahead[hour])
        if built.breakdowns:
            break_and_repair(lives, block, fleet.clocks, rows, now, ahead[hour, RECORD])
        net_kw = lives.load_factor * -load_kw[hour]
        if built.wind:
            wind_kw = weather.curve_kw * lives.wind_factor
            lives.wind_kwh += wind_kw
            net_kw += wind_kw
        if built.solar:
            solar_kw = lives.solar_kw * weather.solar
            lives.solar_kwh += solar_kw
            net_kw += solar_kw
        this = Hour(now, weather, o2_demand_kg[hour], periods[hour, 0], periods[hour, 1], lost)
        run_hour(lives, built, fleet.curves, this, net_kw)
        if len(months.trace):
            _trace_hour(block, months.trace[first:][hour])
        now += 1.0


@inlined
def _trace_hour(block: Floats, traced: Floats) -> None:
    for slot in range(_TOTAL_COUNT):
        traced[slot], block[slot, 0] = block[slot, 0], 0.0
    for slot in range(_TOTAL_COUNT, _TRACED_COUNT):
        traced[slot] = block[slot + _PEAK_COUNT, 0]


def _compile(sources_digest: str) -> Callable[..., None]:
    def run_blocks(
        fleet: Fleet, months: Months, scratch: _Scratch, order: Ints, years: Ints, edges: Ints
    ) -> None:
        # numba keys its cache on closure variables, but does not see edits in other files.
        _ = sources_digest
        table, block = fleet.table, scratch.block
        for number in range(len(edges) - 1):
            first, end = edges[number], edges[number + 1]
            rows = order[first:end]
            for lane in range(LANES):
                life = rows[min(lane, len(rows) - 1)]  # spare lanes repeat the last life
                for slot in range(len(block)):
                    block[slot, lane] = table[life, slot]
                if lane >= len(rows):  # but leave its clocks alone
                    block[_NEXT_EVENT, lane] = NEVER
            _run_block(fleet, months, scratch, rows, years[first:end])
            for lane in range(len(rows)):
                for slot in range(_KEPT_COUNT):
                    table[rows[lane], slot] = block[slot, lane]

    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(Callable[..., None], njit(cache=True, **options)(run_blocks))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Callable[..., None], njit(**options)(run_blocks))


_run_blocks = _compile(digest_of_code(["dispatch/*.py", "gases.py", "metrics.py", "splitmix.py"]))
