"""Wind speed to power, for a block of lives that meet the same wind at different scales."""

from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.dispatch.lanes import Lanes, inlined, where
from mcrisk.dispatch.slots import Lives

_CELLS_PER_MS = 64  # a power of two, so that finding a speed's cell involves no rounding


class Segments(NamedTuple):
    """A power curve as straight pieces: zero below its first point, level beyond its last."""

    start_ms: Floats  # with a final infinity, which ends every search
    start_kw: Floats
    slope_kw_per_ms: Floats
    first_in_cell: Ints


class Spread(NamedTuple):
    """The extremes of a block, which bound the segments that its lanes can be on."""

    lowest_factor: float
    highest_factor: float
    lowest_cut_out_ms: float


def segments_of(speed_ms: Floats, power_kw: Floats) -> Segments:
    slope = np.append(np.diff(power_kw) / np.diff(speed_ms), 0.0)
    bends = np.append(True, slope[1:] != slope[:-1])
    start_ms = np.concatenate([[0.0], speed_ms[bends], [np.inf]])
    cell_ms = np.arange(int(speed_ms[-1] * _CELLS_PER_MS) + 2) / _CELLS_PER_MS
    return Segments(
        start_ms=start_ms,
        start_kw=np.append(0.0, power_kw[bends]),
        slope_kw_per_ms=np.append(0.0, slope[bends]),
        first_in_cell=np.searchsorted(start_ms, cell_ms, side="right").astype(np.int64) - 1,
    )


@inlined
def wind_power_kw(lives: Lives, curve: Segments, spread: Spread, record_ms: float) -> Lanes:
    """Apply the slowest lane's segment to all, then each further one where it holds.

    That is exact and needs no gather. Lives are sorted by scale, so one segment mostly does.
    """
    hub_ms = lives.speed_factor * record_ms
    highest_ms = spread.highest_factor * record_ms
    cell = min(spread.lowest_factor * record_ms * _CELLS_PER_MS, len(curve.first_in_cell) - 1.0)
    one = np.uint64(1)  # unsigned indices spare the test for counting from the end
    segment = np.uint64(curve.first_in_cell[np.uint32(cell)])
    power_kw = _along(curve, segment, hub_ms)
    while curve.start_ms[segment + one] <= highest_ms:
        segment += one
        reached = hub_ms >= curve.start_ms[segment]
        power_kw = where(reached, _along(curve, segment, hub_ms), power_kw)
    if highest_ms > spread.lowest_cut_out_ms:
        power_kw = where(hub_ms > lives.cut_out_ms, 0.0, power_kw)
    return power_kw * lives.wind_factor


@inlined
def _along(curve: Segments, segment: np.uint64, hub_ms: Lanes) -> Lanes:
    beyond_ms = hub_ms - curve.start_ms[segment]
    power_kw: Lanes = beyond_ms * curve.slope_kw_per_ms[segment] + curve.start_kw[segment]
    return power_kw
