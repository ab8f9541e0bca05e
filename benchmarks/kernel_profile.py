"""Where the time of a dispatch goes: the weather, the rules, and Python between the years."""

import statistics
from unittest.mock import patch

from measuring import WIND, WIND_BATTERY, timed
from numba import njit
from side_by_side import FIXED, one_group

import mcrisk
from mcrisk.compiling import root
from mcrisk.components.hourly import HOURS_AHEAD, Coming
from mcrisk.kernel import loop
from mcrisk.kernel.dispatch import dispatch
from mcrisk.kernel.loop import hour_at
from mcrisk.kernel.program import look_ahead_of_sources
from mcrisk.simd import LANES

ROUNDS = 5


def _weather_alone(plants, months, scratch, order, years, edges):
    """The kernel's loop over the same blocks, with no rule."""
    plant, block = plants[0], scratch.blocks[0]
    for number in range(len(edges) - 1):
        first, end = edges[number], edges[number + 1]
        for slot in plant.slots_in_use:
            for lane in range(LANES):
                block[slot, lane] = plant.table[order[min(first + lane, end - 1)], slot]
        for hour in range(0, len(plant.load_kw), HOURS_AHEAD):
            hours = min(HOURS_AHEAD, len(plant.load_kw) - hour)
            now = hour_at(plant.program, block, scratch.ahead, 0.0, hour)
            coming = Coming(months.wind_ms, years[first:end], hour, hours)
            look_ahead_of_sources(now, scratch.ahead, block, coming)


_from_python = root(_weather_alone)


@njit(error_model="numpy", _nrt=False)
def weather_alone(plants, months, scratch, order, years, edges):
    _from_python((plants, months, scratch, order, years, edges))


def seconds_in_all_and_compiled(group):
    compiled = []
    _, seconds = timed(
        dispatch, [group], None, lambda run, end: compiled.append(timed(run, 0, end)[1])
    )
    return seconds, sum(compiled)


def split(group):
    whole, compiled = seconds_in_all_and_compiled(group)
    with patch.object(loop, "_run_blocks", weather_alone):
        _, weather = seconds_in_all_and_compiled(group)
    return weather, compiled - weather, whole - compiled


def main():
    print(f"{'ns a life-hour':16}{'lives':>8}{'weather':>9}{'rules':>9}{'Python':>9}")
    for lives in (10_000, 256):
        for label, settings in (("uncertain scale", WIND), ("fixed scale", WIND | FIXED)):
            group = one_group(mcrisk.load_study(WIND_BATTERY, settings), "base", lives)
            parts = map(statistics.median, zip(*(split(group) for _ in range(ROUNDS)), strict=True))
            each = "".join(f"{part * 1e9 / lives / group.load_kw.size:9.2f}" for part in parts)
            print(f"{label:16}{lives:8,}{each}", flush=True)


if __name__ == "__main__":
    main()
