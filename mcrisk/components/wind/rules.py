"""Turbines, hour by hour. Their curve is looked up some hours ahead, since no hour needs the last.

Lives that meet the same year share each look-up. A block of mixed years looks up lane by lane, and
gets the same bits.
"""

import numpy as np

from mcrisk.arrays import Floats, Ints, power
from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.base import ComponentValues
from mcrisk.components.hourly import (
    RESERVE,
    Arrays,
    Coming,
    Derated,
    Hour,
    Setup,
    SlotValues,
    Step,
    Total,
    Unit,
    floats_of,
    integers_of,
    looked_ahead,
    row_of,
    slot_roles,
)
from mcrisk.components.wind.power_curve import (
    Segments,
    Spread,
    power_kw_at,
    power_kw_in_lanes,
    segments_of,
)
from mcrisk.series.air import density_at, speed_factor_to_standard
from mcrisk.simd import LANES, Lanes, broadcast


class Slots(Unit):
    kwh: Total
    speed_factor: Lanes  # from the record's speed to the hub's
    cut_out_ms: Lanes
    reserve_share: Lanes
    power_factor: Derated  # from the curve's power to the bus


SORT_BY = "speed_factor"  # lives of like factor stay on the same piece of the curve
_SPEED_FACTOR, _CUT_OUT = map(list(slot_roles(Slots)).index, ("speed_factor", "cut_out_ms"))


def setup(wind: ComponentValues) -> Setup:
    curve, hub_m, record_m = wind.data, wind["hub_height_m"], wind.values["weather.height_m"]
    roughness_m, exponent = wind["roughness_m"], wind["shear_exponent"]
    log_law = np.log(hub_m / roughness_m) / np.log(record_m / roughness_m)
    shear = np.where(np.isnan(exponent), log_law, power(hub_m / record_m, exponent))
    density = wind["air_density_kg_per_m3"]
    density = np.where(np.isnan(density), density_at(wind["elevation_m"]), density)
    # The rule sees speeds in standard air. A turbine stops by the true speed, so both are scaled.
    to_standard = speed_factor_to_standard(density)
    slots = {
        "reserve_share": wind.values["dispatch.reserve.of_wind"],
        "speed_factor": wind.values["weather.speed_scale"] * shear * to_standard,
        "cut_out_ms": np.minimum(wind["cut_out_ms"], curve.zero_from_ms) * to_standard,
    }
    return Setup(slots, arrays=segments_of(curve.speed_ms, curve.power_kw))


def aged(wind: ComponentValues, share_left: Floats) -> SlotValues:
    scale = wind["rated_kw"] / wind.data.rated_kw
    return {"power_factor": scale * wind["count"] * (1 - wind["losses"]) * share_left}


@inlined
def produce(wind: Slots, hour: Hour, step: Step, net_kw: Lanes) -> Lanes:
    power_kw = looked_ahead(hour, step, 0) * wind.power_factor
    wind.kwh += power_kw
    if step.features & RESERVE:
        hour.bus.reserve_kw += power_kw * wind.reserve_share
    return net_kw + power_kw


@kept_apart
def look_ahead(rows: Floats, block: Floats, coming: Coming, arrays: Arrays, step: Step) -> None:
    ahead, (wind_ms, years, start, _) = rows[step.weather_row][: coming.hours], coming
    first = step.first_array
    curve = Segments(
        floats_of(arrays, first),
        floats_of(arrays, first + 1),
        floats_of(arrays, first + 2),
        integers_of(arrays, first + 3),
    )
    factor, cut_out_ms = block[step.first_slot + _SPEED_FACTOR], block[step.first_slot + _CUT_OUT]
    if years[0] == years[-1]:
        _in_one_year(ahead, curve, factor, cut_out_ms, wind_ms[years[0], start:])
    else:
        _in_mixed_years(ahead, curve, factor, cut_out_ms, wind_ms[:, start:], years)


@inlined
def _in_mixed_years(
    ahead: Floats, curve: Segments, factor: Floats, cut_out_ms: Floats, wind_ms: Floats, years: Ints
) -> None:
    for hour in range(np.uint64(len(ahead))):
        curve_kw = ahead[hour]
        for lane in range(np.uint64(len(years))):
            hub_ms = factor[lane] * wind_ms[np.uint64(years[lane]), hour]
            curve_kw[lane] = power_kw_at(curve, hub_ms, cut_out_ms[lane])


@inlined
def _in_one_year(
    ahead: Floats, curve: Segments, factor: Floats, cut_out_ms: Floats, wind_ms: Floats
) -> None:
    lowest = highest = factor[0]
    lowest_cut_out_ms = highest_cut_out_ms = cut_out_ms[0]
    for lane in range(LANES):
        lowest, highest = min(lowest, factor[lane]), max(highest, factor[lane])
        lowest_cut_out_ms = min(lowest_cut_out_ms, cut_out_ms[lane])
        highest_cut_out_ms = max(highest_cut_out_ms, cut_out_ms[lane])
    if lowest == highest and lowest_cut_out_ms == highest_cut_out_ms:
        for hour in range(np.uint64(len(ahead))):
            power_kw = power_kw_at(curve, lowest * wind_ms[hour], lowest_cut_out_ms)
            row_of(ahead[hour], 0).values = broadcast(power_kw)
        return
    spread = Spread(lowest, highest, lowest_cut_out_ms)
    factors, cut_outs_ms = row_of(factor, 0).values, row_of(cut_out_ms, 0).values
    for hour in range(np.uint64(len(ahead))):
        in_lanes_kw = power_kw_in_lanes(curve, spread, factors, cut_outs_ms, wind_ms[hour])
        row_of(ahead[hour], 0).values = in_lanes_kw
