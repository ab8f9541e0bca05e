"""The compiled loop: one project year for many lives, a block of lanes at a time."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import cast

import numpy as np
from numba import njit

from mcrisk.arrays import Floats, Ints
from mcrisk.dispatch.lanes import LANES, block_view, inlined
from mcrisk.dispatch.rules import run_hour
from mcrisk.dispatch.slots import SLOT, SLOTS, STOCKS, TOTALS, Built, Lives
from mcrisk.dispatch.turbine import Segments, Spread, wind_power_kw

TRACED = TOTALS + STOCKS

_view = block_view(SLOTS)
_SLOT_COUNT, _TOTAL_COUNT, _TRACED_COUNT = len(SLOTS), len(TOTALS), len(TRACED)
_SPEED_FACTOR, _CUT_OUT = SLOT["speed_factor"], SLOT["cut_out_ms"]
_CACHE_LINE_BYTES = 64


def run_year(
    table: Floats,
    built: Built,
    curve: Segments,
    wind_pool_ms: Floats,
    wind_year: Ints,
    load_kw: Floats,
    trace: Floats | None = None,
) -> None:
    """Advance every life by one year, in place.

    Args:
        table: lives × `SLOTS`. Totals are replaced by this year's, and stocks carry on.
        wind_pool_ms: wind years × hours.
        wind_year: the row of the pool that each life meets.
        load_kw: this year's hourly load, before each life's own factor.
        trace: for a table of one life, hours × `TRACED`. It takes each hour's totals, in place
            of the table, and the stocks at the end of the hour.
    """
    order = np.lexsort((table[:, _SPEED_FACTOR], wind_year))
    table[:, :_TOTAL_COUNT] = 0.0
    _run_blocks(
        table,
        _aligned_block(),
        order,
        wind_year[order].astype(np.int64),
        built,
        curve,
        _read_only(wind_pool_ms),
        _read_only(load_kw),
        np.empty((0, _TRACED_COUNT)) if trace is None else trace,
    )


def _read_only(array: Floats) -> Floats:
    # numba compiles again for each layout and for writable arrays; give it one kind only.
    view = np.ascontiguousarray(array, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def _aligned_block() -> Floats:
    size = _SLOT_COUNT * LANES
    memory = np.zeros(size + _CACHE_LINE_BYTES)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES // memory.itemsize
    return memory[start : start + size].reshape(_SLOT_COUNT, LANES)


@inlined
def _run_hours(
    block: Floats, built: Built, curve: Segments, wind_ms: Floats, load_kw: Floats, trace: Floats
) -> None:
    lives: Lives = _view(block)
    lowest_cut_out_ms = block[_CUT_OUT, 0]
    for lane in range(LANES):
        lowest_cut_out_ms = min(lowest_cut_out_ms, block[_CUT_OUT, lane])
    spread = Spread(block[_SPEED_FACTOR, 0], block[_SPEED_FACTOR, LANES - 1], lowest_cut_out_ms)

    for hour in range(len(load_kw)):
        net_kw = lives.load_factor * -load_kw[hour]
        if built.wind:
            wind_kw = wind_power_kw(lives, curve, spread, wind_ms[hour])
            lives.wind_kwh += wind_kw
            net_kw += wind_kw
        run_hour(lives, built, net_kw)
        if len(trace):
            for slot in range(_TRACED_COUNT):
                trace[hour, slot] = block[slot, 0]
                if slot < _TOTAL_COUNT:
                    block[slot, 0] = 0.0


def _compile(sources_digest: str) -> Callable[..., None]:
    def run_blocks(
        table: Floats,
        block: Floats,
        order: Ints,
        sorted_wind_year: Ints,
        built: Built,
        curve: Segments,
        wind_pool_ms: Floats,
        load_kw: Floats,
        trace: Floats,
    ) -> None:
        # numba keys its cache on closure variables, but does not see edits in other files.
        _ = sources_digest
        first = 0
        while first < len(order):
            year, count = sorted_wind_year[first], 1
            while (
                count < min(LANES, len(order) - first) and sorted_wind_year[first + count] == year
            ):
                count += 1
            for lane in range(LANES):
                life = order[first + min(lane, count - 1)]  # spare lanes repeat the last life
                for slot in range(_SLOT_COUNT):
                    block[slot, lane] = table[life, slot]
            _run_hours(block, built, curve, wind_pool_ms[year], load_kw, trace)
            for lane in range(count):
                for slot in range(_TRACED_COUNT):
                    table[order[first + lane], slot] = block[slot, lane]
            first += count

    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(Callable[..., None], njit(cache=True, **options)(run_blocks))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Callable[..., None], njit(**options)(run_blocks))


def _digest_of_sources() -> str:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


_run_blocks = _compile(_digest_of_sources())
