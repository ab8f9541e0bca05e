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
from mcrisk.kernel.loop import hour_at, look_ahead
from mcrisk.simd import LANES

ROUNDS = 5


def _weather_alone(state, months, scratch, order, years, edges):
    """The kernel's loop over the same blocks, with no rule."""
    for number in range(len(edges) - 1):
        first, end = edges[number], edges[number + 1]
        for lane in range(LANES):
            for slot in range(len(scratch.block)):
                scratch.block[slot, lane] = state.table[order[min(first + lane, end - 1)], slot]
        for hour in range(0, len(months.load_kw), HOURS_AHEAD):
            hours = min(HOURS_AHEAD, len(months.load_kw) - hour)
            now = hour_at(state.program, scratch.block, scratch.ahead, 0.0, hour)
            coming = Coming(months.wind_ms, years[first:end], hour, hours)
            look_ahead(now, scratch.ahead, scratch.block, coming, months.access_ms)


_from_python = root(_weather_alone)


@njit(error_model="numpy", _nrt=False)
def weather_alone(state, months, scratch, order, years, edges):
    _from_python((state, months, scratch, order, years, edges))


def seconds_in_all_and_compiled(group):
    compiled = []
    _, seconds = timed(
        dispatch, group, None, lambda run, end: compiled.append(timed(run, 0, end)[1])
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
            each = "".join(f"{own * 1e9 / lives / group.load_kw.size:9.2f}" for own in parts)
            print(f"{label:16}{lives:8,}{each}", flush=True)


if __name__ == "__main__":
    main()
