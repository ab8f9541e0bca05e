"""Turbines, hour by hour. Their curve is looked up some hours ahead, since no hour needs the last.

Lives that meet the same year share each look-up. A block of many years looks up lane by lane, and
gets the same bits.
"""

import numpy as np

from mcrisk.arrays import Floats, Ints, power
from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.component import ComponentValues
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
    fill_power_kw,
    power_kw_at,
    segments_of,
)
from mcrisk.series.air import density_at, speed_factor_to_standard
from mcrisk.simd import LANES, Lanes, broadcast, highest, lane_numbers, lowest


class Slots(Unit):
    kwh: Total
    speed_factor: Lanes  # from the record's speed to the hub's
    cut_out_ms: Lanes
    reserve_share: Lanes
    power_factor: Derated  # from the curve's power to the bus


_MOST_YEARS_BY_LANES = LANES // 4  # in a block; with more, life by life is faster
# Lives are sorted by the first, since those of like factor stay on the same piece of the curve.
READ_AHEAD = ("speed_factor", "cut_out_ms")
_SPEED_FACTOR, _CUT_OUT = map(list(slot_roles(Slots)).index, READ_AHEAD)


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


@inlined
def expect(wind: Slots, hour: Hour, step: Step, power_kw: Lanes) -> Lanes:
    return power_kw + looked_ahead(hour, step, 0) * wind.power_factor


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
    changes = 0
    for lane in range(1, len(years)):
        changes += years[lane] != years[lane - 1]
    if changes >= _MOST_YEARS_BY_LANES:
        _life_by_life(ahead, curve, factor, cut_out_ms, wind_ms[:, start:], years)
        return
    factors, cut_outs_ms = row_of(factor, 0).values, row_of(cut_out_ms, 0).values
    is_alike = lowest(factors) == highest(factors) and lowest(cut_outs_ms) == highest(cut_outs_ms)
    if is_alike and not changes:
        record_ms = wind_ms[years[0], start:]
        for hour in range(np.uint64(len(ahead))):
            power_kw = power_kw_at(curve, factor[0] * record_ms[hour], cut_out_ms[0])
            row_of(ahead, hour).values = broadcast(power_kw)
        return
    first_lane = 0
    for end in range(1, len(years) + 1):
        if end == len(years) or years[end] != years[first_lane]:
            end_lane = LANES if end == len(years) else end  # spare lanes repeat the last life
            lanes = (lane_numbers() >= first_lane) & (lane_numbers() < end_lane)
            fill_power_kw(
                ahead, curve, lanes, factors, cut_outs_ms, wind_ms[years[end - 1], start:]
            )
            first_lane = end


@inlined
def _life_by_life(
    ahead: Floats, curve: Segments, factor: Floats, cut_out_ms: Floats, wind_ms: Floats, years: Ints
) -> None:
    for hour in range(np.uint64(len(ahead))):
        curve_kw = ahead[hour]
        for lane in range(np.uint64(len(years))):
            hub_ms = factor[lane] * wind_ms[np.uint64(years[lane]), hour]
            curve_kw[lane] = power_kw_at(curve, hub_ms, cut_out_ms[lane])
