"""Wind speed to power: for one life, or for a block that meets one wind at different scales."""

from typing import NamedTuple, TypeVar

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.compiling import inlined
from mcrisk.simd import Lanes, where

_CELLS_PER_MS = 64  # a power of two, so that finding a speed's cell involves no rounding
_ONE = np.uint64(1)  # unsigned indices spare the test for counting from the end

S = TypeVar("S", Lanes, float)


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
def power_kw_at(curve: Segments, hub_ms: float, cut_out_ms: float) -> float:
    segment = _first_segment(curve, hub_ms)
    while curve.start_ms[segment + _ONE] <= hub_ms:
        segment += _ONE
    return 0.0 if hub_ms > cut_out_ms else _along(curve, segment, hub_ms)


@inlined
def power_kw_in_lanes(
    curve: Segments, spread: Spread, factor: Lanes, cut_out_ms: Lanes, record_ms: float
) -> Lanes:
    """Apply the slowest lane's segment to all, then each further one where it holds.

    That is exact and needs no gather. Lives are sorted by scale, so one segment mostly does.
    """
    hub_ms, highest_ms = factor * record_ms, spread.highest_factor * record_ms
    segment = _first_segment(curve, spread.lowest_factor * record_ms)
    power_kw = _along(curve, segment, hub_ms)
    while curve.start_ms[segment + _ONE] <= highest_ms:
        segment += _ONE
        reached = hub_ms >= curve.start_ms[segment]
        power_kw = where(reached, _along(curve, segment, hub_ms), power_kw)
    if highest_ms > spread.lowest_cut_out_ms:
        power_kw = where(hub_ms > cut_out_ms, 0.0, power_kw)
    return power_kw


@inlined
def _first_segment(curve: Segments, hub_ms: float) -> np.uint64:
    """The speed is on this one, or on one that starts within the same cell."""
    cell = min(hub_ms * _CELLS_PER_MS, len(curve.first_in_cell) - 1.0)
    return np.uint64(curve.first_in_cell[np.uint32(cell)])


@inlined
def _along(curve: Segments, segment: np.uint64, hub_ms: S) -> S:
    beyond_ms = hub_ms - curve.start_ms[segment]
    power_kw: S = beyond_ms * curve.slope_kw_per_ms[segment] + curve.start_kw[segment]
    return power_kw
