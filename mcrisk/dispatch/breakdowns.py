"""Breakdowns and repairs. Each machine has a clock, which is looked at only when it is due.

Faults strike a machine as a Poisson process in calendar time, and each brings its own repair time.
One that strikes while the machine is down does nothing. That is exactly the two-state model, and
the calendar of faults is the same in every option, whatever delays its repairs.
"""

import math
import zlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcrisk.arrays import Floats, Values
from mcrisk.dispatch.lanes import compiled, first_lane, inlined, some
from mcrisk.dispatch.slots import NEVER, SLOT, Lives
from mcrisk.splitmix import STEP, as_share, grown, mixed, state_of
from mcrisk.study.schema import BREAKABLE, units_of

CLOCK = np.dtype(
    [
        ("fails_hour", np.float64),
        ("repaired_hour", np.float64),  # NEVER while it works
        ("mtbf_hours", np.float64),
        ("mttr_hours", np.float64),
        ("stream", np.uint64),
        ("units", np.float64),  # of its component
        ("units_slot", np.uint32),
        ("share_slot", np.uint32),
    ]
)
Clocks: TypeAlias = NDArray[Any]  # of `CLOCK`, as lives × machines

_NEXT_EVENT, _BREAKDOWNS = SLOT["next_event_hour"], SLOT["breakdowns"]
_SPEED_SCALE, _ACCESS = SLOT["speed_scale"], SLOT["access_max_ms"]
_BATTERY_UNITS = SLOT["battery_units_up"]
_STORED, _STRANDED = SLOT["battery_stored_kwh"], SLOT["battery_stranded_kwh"]
_mixed, _as_share = inlined(mixed), inlined(as_share)


def wind_up(table: Floats, values: Values, numbers: Floats) -> Clocks:
    """Start every machine in its long-run state. A life whose number is NaN has no breakdowns."""
    parts = [np.empty((len(table), 0), CLOCK)]
    for name, component in BREAKABLE.items():
        units = units_of(name, values)
        fails = (values[f"{name}.{component.size_key}"] > 0) & ~np.isnan(numbers)
        fails &= ~np.isnan(values[f"{name}.mtbf_hours"])
        down = np.zeros(len(table))
        if fails.any():
            parts.append(_clocks_of(name, values, numbers, fails))
            down = (parts[-1]["repaired_hour"] < NEVER).sum(axis=1)
        table[:, SLOT[f"{name}_units_up"]] = units - down
        table[:, SLOT[f"{name}_share_up"]] = (units - down) / np.maximum(units, 1)
    table[:, _STRANDED] = table[:, _STORED] * (1 - table[:, SLOT["battery_share_up"]])
    table[:, _STORED] -= table[:, _STRANDED]
    clocks = np.concatenate(parts, axis=1)
    table[:, _NEXT_EVENT] = 0.0 if clocks.size else NEVER
    return clocks


def _clocks_of(name: str, values: Values, numbers: Floats, fails: NDArray[np.bool_]) -> Clocks:
    units = units_of(name, values)[:, None]
    unit = np.arange(int(units.max()))
    fails = fails[:, None] & (unit < units)
    mtbf_hours, mttr_hours = (values[f"{name}.{key}_hours"][:, None] for key in ("mtbf", "mttr"))
    own_bits = np.uint64(zlib.crc32(name.encode()) << 32) + unit.astype(np.uint64)
    bits = grown(mixed(state_of(numbers)[:, None] ^ own_bits), 4)
    state, repair, fault = (as_share(bits[..., n]) for n in range(3))
    is_down = fails & (state < mttr_hours / (mtbf_hours + mttr_hours))

    clocks = np.empty(fails.shape, CLOCK)
    clocks["fails_hour"] = np.where(fails, -mtbf_hours * np.log(fault), NEVER)
    repaired_hour = np.minimum(-mttr_hours * np.log(repair), NEVER / 2)
    clocks["repaired_hour"] = np.where(is_down, repaired_hour, NEVER)
    clocks["mtbf_hours"], clocks["mttr_hours"] = mtbf_hours, mttr_hours
    clocks["stream"], clocks["units"] = bits[..., 3], units
    clocks["units_slot"], clocks["share_slot"] = SLOT[f"{name}_units_up"], SLOT[f"{name}_share_up"]
    return clocks


@inlined
def derate(lives: Lives) -> None:
    """What the machines that work amount to."""
    lives.wind_factor = lives.full_wind_factor * lives.wind_share_up
    lives.solar_kw = lives.full_solar_kw * lives.solar_share_up
    lives.battery_limit_kw = lives.full_battery_limit_kw * lives.battery_share_up
    lives.battery_usable_kwh = lives.full_battery_usable_kwh * lives.battery_share_up
    lives.battery_set_point_kwh = lives.full_battery_set_point_kwh * lives.battery_share_up
    lives.grid_kw = lives.full_grid_kw * lives.grid_share_up
    lives.electrolyser_kw = lives.full_electrolyser_kw * lives.electrolyser_share_up
    lives.fuel_cell_kw = lives.full_fuel_cell_kw * lives.fuel_cell_share_up
    lives.diesel_kw = lives.full_diesel_kw * lives.diesel_share_up


@inlined
def break_and_repair(
    lives: Lives,
    block: Floats,
    clocks: Clocks,
    rows: NDArray[np.int64],
    now: float,
    record_ms: Floats,
) -> None:
    """Bring every lane that is due up to this hour. `rows` holds each lane's row of `clocks`."""
    changed = False
    while some(lives.next_event_hour <= now):
        lane = first_lane(lives.next_event_hour <= now)
        changed |= _advance_life(block, lane, clocks[rows[lane]], now, record_ms[lane])
    if changed:
        derate(lives)


@compiled
def _advance_life(block: Floats, lane: int, clocks: Clocks, now: float, record_ms: float) -> bool:
    reachable = block[_SPEED_SCALE, lane] * record_ms <= block[_ACCESS, lane]
    next_event_hour, changed = NEVER, False
    for machine in range(len(clocks)):
        clock = clocks[machine]
        worked = clock.repaired_hour == NEVER
        if (clock.fails_hour if worked else clock.repaired_hour) <= now:
            block[_BREAKDOWNS, lane] += _advance_clock(clock, now, reachable)
            if (clock.repaired_hour == NEVER) != worked:
                _count_unit(block, lane, clock, -1.0 if worked else 1.0)
                changed = True
        due_hour = clock.fails_hour if clock.repaired_hour == NEVER else clock.repaired_hour
        next_event_hour = min(next_event_hour, due_hour)
    block[_NEXT_EVENT, lane] = next_event_hour
    return changed


@inlined
def _advance_clock(clock: Any, now: float, reachable: bool) -> float:
    """Returns how many times the machine broke down."""
    breakdowns = 0.0
    while True:
        if clock.repaired_hour == NEVER:
            if clock.fails_hour > now:
                return breakdowns
            breakdowns += 1.0
            repair_hours = min(clock.mttr_hours * _exponential(clock), NEVER / 2)
            clock.repaired_hour = clock.fails_hour + repair_hours
            clock.fails_hour += clock.mtbf_hours * _exponential(clock)
        if clock.repaired_hour > now:
            return breakdowns
        if not reachable:
            clock.repaired_hour = now + 1.0
            return breakdowns
        while clock.fails_hour <= clock.repaired_hour:
            clock.stream += STEP  # past that fault's repair time
            clock.fails_hour += clock.mtbf_hours * _exponential(clock)
        clock.repaired_hour = NEVER


@inlined
def _exponential(clock: Any) -> float:
    clock.stream += STEP
    return -math.log(_as_share(_mixed(clock.stream)))


@inlined
def _count_unit(block: Floats, lane: int, clock: Any, change: float) -> None:
    units_up = block[clock.units_slot, lane]
    if clock.units_slot == _BATTERY_UNITS:  # a unit takes its share of the charge with it
        source, sink = (_STORED, _STRANDED) if change < 0 else (_STRANDED, _STORED)
        moved_kwh = block[source, lane] / (units_up if change < 0 else clock.units - units_up)
        block[source, lane] -= moved_kwh
        block[sink, lane] += moved_kwh
    block[clock.units_slot, lane] = units_up + change
    block[clock.share_slot, lane] = (units_up + change) / clock.units
