"""The weather of a block's next hours, worked out ahead of the rules. No hour needs the last.

Lives that meet the same year share each look-up. A block of mixed years looks up lane by lane, and
gets the same bits.
"""

import inspect
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.dispatch.lanes import LANES, block_view, compiled, filled, inlined
from mcrisk.dispatch.slots import SLOT, Built, Weather
from mcrisk.dispatch.turbine import Segments, Spread, power_kw_at, power_kw_in_lanes

HOURS_AHEAD = 64  # few enough to stay in the processor's nearest cache


class Pool(NamedTuple):
    """Years × hours."""

    wind_ms: Floats
    solar: Floats


WEATHER = tuple(inspect.get_annotations(Weather))
weather_in = block_view(WEATHER)
_CURVE, RECORD, _SOLAR = map(WEATHER.index, ("curve_kw", "record_ms", "solar"))
_SPEED_FACTOR, _CUT_OUT = SLOT["speed_factor"], SLOT["cut_out_ms"]
_row = block_view(("values",))


@compiled
def look_ahead(
    ahead: Floats, block: Floats, built: Built, curve: Segments, pool: Pool, years: Ints, start: int
) -> None:
    """Fill `ahead`, which is hours × `WEATHER` × lanes. `years` is each life's, in rising order."""
    if built.wind and years[0] == years[-1]:
        _shared_wind(ahead, block, curve, pool.wind_ms[years[0], start:])
    elif built.wind:
        _mixed_wind(ahead, block, curve, pool.wind_ms[:, start:], years)
    if built.late_deliveries:  # else no limit on access is there to meet
        _copy(ahead[:, RECORD], pool.wind_ms[:, start:], years)
    if built.solar:
        _copy(ahead[:, _SOLAR], pool.solar[:, start:], years)


@inlined
def _mixed_wind(
    ahead: Floats, block: Floats, curve: Segments, wind_ms: Floats, years: Ints
) -> None:
    factor, cut_out_ms = block[_SPEED_FACTOR], block[_CUT_OUT]
    for hour in range(np.uint64(len(ahead))):
        curve_kw = ahead[hour, _CURVE]
        for lane in range(np.uint64(len(years))):
            hub_ms = factor[lane] * wind_ms[np.uint64(years[lane]), hour]
            curve_kw[lane] = power_kw_at(curve, hub_ms, cut_out_ms[lane])


@inlined
def _shared_wind(ahead: Floats, block: Floats, curve: Segments, wind_ms: Floats) -> None:
    factor, cut_out_ms = block[_SPEED_FACTOR], block[_CUT_OUT]
    lowest_cut_out_ms = highest_cut_out_ms = cut_out_ms[0]
    for lane in range(LANES):
        lowest_cut_out_ms = min(lowest_cut_out_ms, cut_out_ms[lane])
        highest_cut_out_ms = max(highest_cut_out_ms, cut_out_ms[lane])
    spread = Spread(factor[0], factor[LANES - 1], lowest_cut_out_ms)
    if spread.lowest_factor == spread.highest_factor and lowest_cut_out_ms == highest_cut_out_ms:
        for hour in range(np.uint64(len(ahead))):
            power_kw = power_kw_at(curve, spread.lowest_factor * wind_ms[hour], lowest_cut_out_ms)
            weather_in(ahead[hour]).curve_kw = filled(power_kw)
        return
    factors, cut_outs_ms = _row(factor).values, _row(cut_out_ms).values
    for hour in range(np.uint64(len(ahead))):
        in_lanes_kw = power_kw_in_lanes(curve, spread, factors, cut_outs_ms, wind_ms[hour])
        weather_in(ahead[hour]).curve_kw = in_lanes_kw


@compiled
def _copy(ahead: Floats, by_year: Floats, years: Ints) -> None:
    for hour in range(np.uint64(len(ahead))):
        if years[0] == years[-1]:
            _row(ahead[hour]).values = filled(by_year[years[0], hour])
        else:
            for lane in range(np.uint64(len(years))):
                ahead[hour, lane] = by_year[np.uint64(years[lane]), hour]
