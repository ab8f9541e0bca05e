"""A source whose output for each kW of rating is read from a file."""

import numpy as np

from mcrisk.arrays import Floats, Ints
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
)
from mcrisk.series.weather_years import OutputYears, WeatherYears
from mcrisk.simd import Lanes, broadcast
from mcrisk.timebase import HOURS_PER_YEAR


class Slots(Unit):
    kwh: Total
    reserve_share: Lanes
    kw: Derated


def setup(source: ComponentValues) -> Setup:
    share = source.values.get(f"dispatch.reserve.of_{source.kind.name}", 0.0)
    return Setup({"reserve_share": share}, arrays=arrays_of(source.data, source.whole.pool))


def arrays_of(series: OutputYears, pool: WeatherYears | None) -> tuple[Floats, Ints]:
    """For `look_up`: its hours, and the first of those that each weather year meets."""
    return series.make().ravel(), np.array(
        series.rows_beside(pool or series), np.int64
    ) * HOURS_PER_YEAR


def aged(source: ComponentValues, share_left: Floats) -> SlotValues:
    return {"kw": source["power_kw"] * share_left}


@inlined
def produce(source: Slots, hour: Hour, step: Step, net_kw: Lanes) -> Lanes:
    power_kw = source.kw * looked_ahead(hour, step, 0)
    source.kwh += power_kw
    if step.features & RESERVE:
        hour.bus.reserve_kw += power_kw * source.reserve_share
    return net_kw + power_kw


@inlined
def look_ahead(rows: Floats, _block: Floats, coming: Coming, arrays: Arrays, step: Step) -> None:
    look_up(rows[step.weather_row], coming, arrays, step.first_array)


@kept_apart
def look_up(row: Floats, coming: Coming, arrays: Arrays, first_array: int) -> None:
    ahead, years = row[: coming.hours], coming.years
    output = floats_of(arrays, first_array)[coming.start :]
    first_hours = integers_of(arrays, first_array + 1)
    if years[0] == years[-1]:
        output = output[first_hours[years[0]] :]
        for hour in range(np.uint64(len(ahead))):
            row_of(ahead[hour], 0).values = broadcast(output[hour])
        return
    for lane in range(np.uint64(len(years))):
        of_lane = output[first_hours[years[lane]] :]
        for hour in range(np.uint64(len(ahead))):
            ahead[hour, lane] = of_lane[hour]
