"""The compiled loop: some months for many lives, a block of lanes at a time."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numba import njit

from mcrisk.arrays import Counts, Floats, Ints
from mcrisk.dispatch.breakdowns import Clocks, break_and_repair, derate
from mcrisk.dispatch.generator import litres_so_far
from mcrisk.dispatch.lanes import LANES, block_view, filled, inlined, maximum, some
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
)
from mcrisk.dispatch.turbine import Segments, Spread, wind_power_kw
from mcrisk.provenance import digest_of_code
from mcrisk.timebase import HOURS_PER_DAY

TRACED = TOTALS + STOCKS

_view = block_view(SLOTS)
_SLOT_COUNT, _TOTAL_COUNT, _PEAK_COUNT = len(SLOTS), len(TOTALS), len(PEAKS)
_TRACED_COUNT, _KEPT_COUNT = len(TRACED), len(TOTALS + PEAKS + STOCKS + MEMORY)
_SPEED_FACTOR, _CUT_OUT = SLOT["speed_factor"], SLOT["cut_out_ms"]
_NEXT_EVENT = SLOT["next_event_hour"]
_ALL_OFF = tuple(Built._field_defaults.values())
_PLAIN_COUNT = len(Built._fields) - len(_ALL_OFF)
_CACHE_LINE_BYTES = 64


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
        wind_ms, solar: the pool of weather, as years × hours. Solar is per kW.
        load_kw, o2_demand_kg: the whole year's, before each life's own factor.
        periods: for each hour of the year, `Hour.period_hours` and `Hour.hours_into_period`.
        trace: for one life, hours of the year × `TRACED`; else empty. It takes each hour's totals,
            in place of the table, and the stocks at the end of the hour.
    """

    year_start_hour: float
    edges: Ints
    first: int
    end: int
    wind_ms: Floats
    solar: Floats
    load_kw: Floats
    o2_demand_kg: Floats
    periods: Floats
    trace: Floats


def run_months(fleet: Fleet, months: Months, weather_year: Ints) -> None:
    """Advance every life, in place. Each meets its own `weather_year`, a row of the pool."""
    order = np.lexsort((fleet.table[:, _SPEED_FACTOR], weather_year))
    months = months._replace(
        wind_ms=_read_only(months.wind_ms),
        solar=_read_only(months.solar),
        load_kw=_read_only(months.load_kw),
        o2_demand_kg=_read_only(months.o2_demand_kg),
    )
    sorted_year = weather_year[order].astype(np.int64)
    _run_blocks(fleet, months, _aligned(_SLOT_COUNT), _aligned(HOURS_PER_DAY), order, sorted_year)


def _read_only(array: Floats) -> Floats:
    # numba compiles again for each layout and for writable arrays; give it one kind only.
    view = np.ascontiguousarray(array, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def _aligned(rows: int) -> Floats:
    size = rows * LANES
    memory = np.zeros(size + _CACHE_LINE_BYTES)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES // memory.itemsize
    return memory[start : start + size].reshape(rows, LANES)


@inlined
def _run_block(
    fleet: Fleet, months: Months, block: Floats, lost: Floats, rows: Ints, weather_year: int
) -> None:
    lives: Lives = _view(block)
    derate(lives)
    plain = Built(*fleet.built[:_PLAIN_COUNT], *_ALL_OFF)
    for month in range(months.first, months.end):
        start, end = months.edges[month], months.edges[month + 1]
        litres_before, lives.grid_month_peak_kw = litres_so_far(lives), filled(0.0)
        if fleet.built == plain:  # the compiler drops the rules that are known to be off
            _run_hours(fleet, plain, months, block, lost, rows, weather_year, start, end)
        else:
            _run_hours(fleet, fleet.built, months, block, lost, rows, weather_year, start, end)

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
    lost: Floats,
    rows: Ints,
    weather_year: int,
    start: int,
    end: int,
) -> None:
    lives: Lives = _view(block)
    lowest_cut_out_ms = block[_CUT_OUT, 0]
    for lane in range(LANES):
        lowest_cut_out_ms = min(lowest_cut_out_ms, block[_CUT_OUT, lane])
    spread = Spread(block[_SPEED_FACTOR, 0], block[_SPEED_FACTOR, LANES - 1], lowest_cut_out_ms)
    wind_ms, load_kw = months.wind_ms[weather_year, start:end], months.load_kw[start:end]
    solar = months.solar[weather_year if built.solar else 0, start:end]
    o2_demand_kg, periods = months.o2_demand_kg[start:end], months.periods[start:end]

    now = months.year_start_hour + start
    for hour in range(len(load_kw)):
        if built.breakdowns:
            break_and_repair(lives, block, fleet.clocks, rows, now, wind_ms[hour])
        net_kw = lives.load_factor * -load_kw[hour]
        if built.wind:
            wind_kw = wind_power_kw(lives, fleet.power_curve, spread, wind_ms[hour])
            lives.wind_kwh += wind_kw
            net_kw += wind_kw
        if built.solar:
            solar_kw = lives.solar_kw * solar[hour]
            lives.solar_kwh += solar_kw
            net_kw += solar_kw
        this = Hour(
            now, wind_ms[hour], o2_demand_kg[hour], periods[hour, 0], periods[hour, 1], lost
        )
        run_hour(lives, built, fleet.curves, this, net_kw)
        if len(months.trace):
            _trace_hour(block, months.trace[start + hour])
        now += 1.0


@inlined
def _trace_hour(block: Floats, traced: Floats) -> None:
    for slot in range(_TOTAL_COUNT):
        traced[slot], block[slot, 0] = block[slot, 0], 0.0
    for slot in range(_TOTAL_COUNT, _TRACED_COUNT):
        traced[slot] = block[slot + _PEAK_COUNT, 0]


def _compile(sources_digest: str) -> Callable[..., None]:
    def run_blocks(
        fleet: Fleet, months: Months, block: Floats, lost: Floats, order: Ints, sorted_year: Ints
    ) -> None:
        # numba keys its cache on closure variables, but does not see edits in other files.
        _ = sources_digest
        table, first = fleet.table, 0
        while first < len(order):
            year, count = sorted_year[first], 1
            while count < min(LANES, len(order) - first) and sorted_year[first + count] == year:
                count += 1
            rows = order[first : first + count]
            for lane in range(LANES):
                life = rows[min(lane, count - 1)]  # spare lanes repeat the last life
                for slot in range(_SLOT_COUNT):
                    block[slot, lane] = table[life, slot]
                if lane >= count:  # but leave its clocks alone
                    block[_NEXT_EVENT, lane] = NEVER
            _run_block(fleet, months, block, lost, rows, year)
            for lane in range(count):
                for slot in range(_KEPT_COUNT):
                    table[rows[lane], slot] = block[slot, lane]
            first += count

    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(Callable[..., None], njit(cache=True, **options)(run_blocks))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Callable[..., None], njit(**options)(run_blocks))


_run_blocks = _compile(digest_of_code(["dispatch/*.py", "gases.py", "metrics.py", "splitmix.py"]))
