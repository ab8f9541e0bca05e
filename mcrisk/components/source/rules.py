"""A source whose output for each kW of rating is read from a file."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import ComponentValues
from mcrisk.components.hourly import (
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
from mcrisk.simd import Lanes, broadcast, compiled, inlined
from mcrisk.timebase import HOURS_PER_YEAR


class Slots(Unit):
    kwh: Total
    kw: Derated


def setup(source: ComponentValues) -> Setup:
    first_hours = np.array(source.data.rows_beside(source.whole.pool), np.int64) * HOURS_PER_YEAR
    return Setup(arrays=(source.data.make().ravel(), first_hours))


def aged(source: ComponentValues, share_left: Floats) -> SlotValues:
    return {"kw": source["power_kw"] * share_left}


@inlined
def produce(source: Slots, hour: Hour, step: Step, net_kw: Lanes) -> Lanes:
    power_kw = source.kw * looked_ahead(hour, step)
    source.kwh += power_kw
    return net_kw + power_kw


@compiled
def look_ahead(rows: Floats, _block: Floats, coming: Coming, arrays: Arrays, step: Step) -> None:
    ahead, years = rows[step.weather_row][: coming.hours], coming.years
    output = floats_of(arrays, step.first_array)[coming.start :]
    first_hours = integers_of(arrays, step.first_array + 1)
    if years[0] == years[-1]:
        output = output[first_hours[years[0]] :]
        for hour in range(np.uint64(len(ahead))):
            row_of(ahead[hour], 0).values = broadcast(output[hour])
        return
    for lane in range(np.uint64(len(years))):
        of_lane = output[first_hours[years[lane]] :]
        for hour in range(np.uint64(len(ahead))):
            ahead[hour, lane] = of_lane[hour]
