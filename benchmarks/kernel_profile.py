"""Where the time of a dispatch goes: the weather, the rules, and Python between the years."""

import statistics
from unittest.mock import patch

from mcrisk.dispatch import kernel
from mcrisk.dispatch.lanes import LANES
from mcrisk.dispatch.lives import dispatch
from mcrisk.dispatch.slots import SLOT
from mcrisk.dispatch.weather import HOURS_AHEAD, look_ahead
from measuring import WIND, WIND_BATTERY, timed
from numba import njit
from side_by_side import FIXED, one_group

import mcrisk

ROUNDS = 5
READ_FOR_WEATHER = SLOT["speed_factor"], SLOT["cut_out_ms"]


@njit
def weather_alone(fleet, months, scratch, order, years, edges):
    """The kernel's loop over the same blocks, with no rule."""
    for number in range(len(edges) - 1):
        first, end = edges[number], edges[number + 1]
        for slot in READ_FOR_WEATHER:
            for lane in range(LANES):
                scratch.block[slot, lane] = fleet.table[order[min(first + lane, end - 1)], slot]
        for hour in range(0, len(months.load_kw), HOURS_AHEAD):
            ahead, own = scratch.ahead[: len(months.load_kw) - hour], years[first:end]
            look_ahead(ahead, scratch.block, fleet.built, fleet.power_curve, months.pool, own, hour)


def seconds_in_all_and_compiled(group):
    compiled = []
    _, seconds = timed(
        dispatch, group, None, lambda run, end: compiled.append(timed(run, 0, end)[1])
    )
    return seconds, sum(compiled)


def split(group):
    whole, compiled = seconds_in_all_and_compiled(group)
    with patch.object(kernel, "_run_blocks", weather_alone):
        _, weather = seconds_in_all_and_compiled(group)
    return weather, compiled - weather, whole - compiled


def main():
    print(f"{'ns a life-hour':16}{'lives':>8}{'weather':>9}{'rules':>9}{'Python':>9}")
    for lives in (10_000, 256):
        for label, settings in (("uncertain scale", WIND), ("fixed scale", WIND | FIXED)):
            group = one_group(mcrisk.load_study(WIND_BATTERY, settings), "base", lives)
            parts = map(statistics.median, zip(*(split(group) for _ in range(ROUNDS)), strict=True))
            each = "".join(f"{own * 1e9 / lives / group.load_kw.size:9.2f}" for own in parts)
            print(f"{label:16}{lives:8,}{each}", flush=True)


if __name__ == "__main__":
    main()
