"""Breakdowns and repairs. Each machine has a clock, which is looked at only when it is due.

Faults strike a machine as a Poisson process in calendar time, and each brings its own repair time.
One that strikes while the machine is down does nothing. That is exactly the two-state model, and
the calendar of faults is the same in every option, whatever delays its repairs.
"""

import math
import zlib
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.components.base import ComponentValues
from mcrisk.components.hourly import NEVER, Bus, Unit, slot_roles
from mcrisk.kernel.fleet import Columns, Fleet
from mcrisk.kernel.kinds import BUS_SLOT, MODULES
from mcrisk.simd import any_lane, compiled, inlined, keep_apart, lane_bits
from mcrisk.splitmix import STEP, as_share, grown, mixed, state_of

CLOCK = np.dtype(
    [
        ("fails_hour", np.float64),
        ("repaired_hour", np.float64),  # NEVER while it works
        ("mtbf_hours", np.float64),
        ("mttr_hours", np.float64),
        ("stream", np.uint64),
        # The rest are of its component.
        ("units", np.float64),
        ("first_slot", np.uint16),
        ("first_derated", np.uint16),
        ("end_slot", np.uint16),
        ("stored_slot", np.uint16),  # 0 if a breakdown strands nothing
        ("stranded_slot", np.uint16),
    ],
    align=True,
)
Clocks: TypeAlias = NDArray[Any]  # of `CLOCK`, as lives × machines


class Failing(NamedTuple):
    """All lives' clocks, and each lane's row of them."""

    clocks: Clocks
    rows: Ints


_NEXT_EVENT = BUS_SLOT["next_event_hour"]
_UNITS_UP, _BREAKDOWNS = map(list(slot_roles(Unit)).index, ("units_up", "breakdowns"))
_mixed, _as_share = inlined(mixed), inlined(as_share)


def init_failure_clocks(fleet: Fleet, numbers: Floats) -> Clocks:
    """Start every machine in its long-run state. A life whose number is NaN has no breakdowns."""
    by_component = [np.empty((len(fleet.table), 0), CLOCK)]
    for name, part in fleet.parts.items():
        fails = part.is_built & ~np.isnan(numbers) & ~np.isnan(part.get("mtbf_hours"))
        if not fails.any():
            continue
        columns, clocks = fleet.columns[name], _clocks_of(part, numbers, fails)
        columns["units_up"][:] -= (clocks["repaired_hour"] < NEVER).sum(axis=1)
        _point_at(clocks, columns)
        if slots := getattr(MODULES[part.kind.name], "STRANDED_BY_BREAKDOWNS", None):
            clocks["stored_slot"], clocks["stranded_slot"] = map(columns.number, slots)
            stored, stranded = (columns[slot] for slot in slots)
            stranded[:] = stored * (1 - columns["units_up"] / part.units)
            stored -= stranded
        by_component.append(clocks)
    clocks = np.concatenate(by_component, axis=1, dtype=CLOCK)
    fleet.bus.fill({"next_event_hour": 0.0 if clocks.size else NEVER})
    return clocks


def _clocks_of(part: ComponentValues, numbers: Floats, fails: Bools) -> Clocks:
    """A machine's faults follow from the life, its component's name and its own number."""
    units = part.units[:, None]
    unit = np.arange(int(units.max()))
    fails = fails[:, None] & (unit < units)
    mtbf_hours, mttr_hours = part["mtbf_hours"][:, None], part["mttr_hours"][:, None]
    machine_bits = np.uint64(zlib.crc32(part.name.encode()) << 32) + unit.astype(np.uint64)
    bits = grown(mixed(state_of(numbers)[:, None] ^ machine_bits), 4)
    state, repair, fault = (as_share(bits[..., n]) for n in range(3))
    is_down = fails & (state < mttr_hours / (mtbf_hours + mttr_hours))

    clocks = np.zeros(fails.shape, CLOCK)
    clocks["fails_hour"] = np.where(fails, -mtbf_hours * np.log(fault), NEVER)
    repaired_hour = np.minimum(-mttr_hours * np.log(repair), NEVER / 2)
    clocks["repaired_hour"] = np.where(is_down, repaired_hour, NEVER)
    clocks["mtbf_hours"], clocks["mttr_hours"] = mtbf_hours, mttr_hours
    clocks["stream"], clocks["units"] = bits[..., 3], units
    return clocks


def _point_at(clocks: Clocks, columns: Columns) -> None:
    end = columns.first + len(columns.roles)
    clocks["first_slot"], clocks["end_slot"] = columns.first, end
    clocks["first_derated"] = min(columns.named("derated").values(), default=end)


@inlined
def break_and_repair(bus: Bus, block: Floats, failing: Failing, now: float, weather: Any) -> None:
    """Bring every lane that is due up to this hour."""
    if any_lane(bus.next_event_hour <= now):
        _advance_lanes(bus, block, failing, now, weather)


@compiled
def _advance_lanes(bus: Bus, block: Floats, failing: Failing, now: float, weather: Any) -> None:
    keep_apart()
    reachable = lane_bits(bus.speed_scale * weather.values <= bus.access_max_ms)
    due = lane_bits(bus.next_event_hour <= now)
    while due:
        lane = trailing_zeros(due)
        due &= due - 1
        clocks = failing.clocks[failing.rows[lane]]
        _advance_life(block, lane, clocks, now, reachable >> lane & 1 == 1)


@inlined
def _advance_life(block: Floats, lane: int, clocks: Clocks, now: float, reachable: bool) -> None:
    next_event_hour = NEVER
    for machine in range(len(clocks)):
        clock = clocks[machine]
        worked = clock.repaired_hour == NEVER
        if (clock.fails_hour if worked else clock.repaired_hour) <= now:
            block[clock.first_slot + _BREAKDOWNS, lane] += _advance_clock(clock, now, reachable)
            if (clock.repaired_hour == NEVER) != worked:
                _count_unit(block, lane, clock, -1.0 if worked else 1.0)
        due_hour = clock.fails_hour if clock.repaired_hour == NEVER else clock.repaired_hour
        next_event_hour = min(next_event_hour, due_hour)
    block[_NEXT_EVENT, lane] = next_event_hour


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
    units_up = block[clock.first_slot + _UNITS_UP, lane]
    if clock.stored_slot:
        slots = clock.stored_slot, clock.stranded_slot
        source, sink = slots if change < 0 else slots[::-1]
        moved = block[source, lane] / (units_up if change < 0 else clock.units - units_up)
        block[source, lane] -= moved
        block[sink, lane] += moved
    block[clock.first_slot + _UNITS_UP, lane] = units_up + change
    share_up = (units_up + change) / clock.units
    for slot in range(clock.first_derated, clock.end_slot, 2):  # each is followed by its full value
        block[slot, lane] = block[slot + 1, lane] * share_up
