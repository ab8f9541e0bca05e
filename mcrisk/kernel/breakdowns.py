"""Breakdowns and repairs. Each machine has a clock, which is looked at only when it is due.

Faults strike a machine as a Poisson process in calendar time, and each brings its own repair time.
One that strikes while the machine is down does nothing. That is exactly the two-state model, and
the calendar of faults is the same in every option, whatever delays its repairs.

A whole component has such a clock for each thing that can stop it: an event, and the time before
and after its years of service. Those follow a list of hours in place of chance.
"""

import math
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import NEVER, START_LUCK_MODULUS, Bus, Unit, slot_roles
from mcrisk.components.service import start_hours_path
from mcrisk.kernel.fleet import NO_LIMIT_MS, Columns, Fleet
from mcrisk.kernel.kinds import BUS_SLOT, MODULES
from mcrisk.simd import lane_bits
from mcrisk.splitmix import STEP, as_share, grown, mixed, state_of
from mcrisk.timebase import HOURS_PER_YEAR

CLOCK = np.dtype(
    [
        ("fails_hour", np.float64),
        ("repaired_hour", np.float64),  # NEVER while it works
        ("mtbf_hours", np.float64),
        ("mttr_hours", np.float64),
        ("stream", np.uint64),
        ("next_stop", np.uint32),  # 0 for a machine; else where in the life's list of hours
        ("waits_for_access", np.bool_),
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
    """What a block's breakdowns and repairs depend on.

    Attributes:
        rows: each lane's, of `clocks` and of the hours at which stops begin.
        access_ms: weather years × hours, up to the last hour for which the lanes meet `years`.
    """

    block: Floats
    clocks: Clocks
    stop_hours: Floats
    rows: Ints
    access_ms: Floats
    years: Ints


_NEXT_EVENT, _SPEED_SCALE, _ACCESS_MAX = (
    BUS_SLOT[name] for name in ("next_event_hour", "speed_scale", "access_max_ms")
)
_UNITS_UP, _BREAKDOWNS, _WORKING, _FAILED, _STOPS = map(
    list(slot_roles(Unit)).index,
    ("units_up", "breakdowns", "units_working", "failed_starts", "stops"),
)
_FOR_GOOD, _NEARLY_AN_HOUR = NEVER / 2, 1 - 1e-6
_mixed, _as_share = inlined(mixed), inlined(as_share)


def init_failure_clocks(fleet: Fleet, numbers: Floats) -> tuple[Clocks, Floats]:
    """Start every machine in its long-run state. A life whose number is NaN has no breakdowns.

    Also gives the hours at which events begin. Each event's are followed by `NEVER`.
    """
    plant, never = fleet.plant, np.full((len(fleet.table), 1), NEVER)
    lists, first_of = [never, never], {}
    for event in plant.option.interruptions:
        first_of[event] = sum(hours.shape[1] for hours in lists)
        lists += [np.minimum(plant.values[start_hours_path(event)], NEVER), never]
    by_component = [np.empty((len(fleet.table), 0), CLOCK)]
    for name, part in fleet.parts.items():
        columns, of_part = fleet.columns[name], [*_stop_clocks(part, first_of)]
        can_fail = ~np.isnan(part.get("mtbf_hours")) | (part.get("start_failure") > 0)
        fails = part.is_built & ~np.isnan(numbers) & can_fail
        if fails.any():  # after the stops, since what is stopped cannot break down
            of_part.append(_clocks_of(part, numbers, fails))
            columns["units_up"][:] -= (of_part[-1]["repaired_hour"] < NEVER).sum(axis=1)
            if "start_failure" in columns.roles:
                luck = of_part[-1]["stream"][:, 0] % np.uint64(START_LUCK_MODULUS - 1) + 1.0
                columns.fill({"start_failure": part["start_failure"] * fails, "start_luck": luck})
        if not of_part:
            continue
        columns["units_working"][:] = columns["units_up"]
        clocks = np.concatenate(of_part, axis=1, dtype=CLOCK)
        clocks["units"] = np.maximum(part.units, 1)[:, None]
        _point_at(clocks, columns)
        if slots := getattr(MODULES[part.kind.name], "STRANDED_BY_BREAKDOWNS", None):
            clocks["stored_slot"], clocks["stranded_slot"] = map(columns.number, slots)
            stored, stranded = (columns[slot] for slot in slots)
            stranded[:] = stored * (1 - columns["units_up"] / part.units)
            stored -= stranded
        by_component.append(clocks)
    clocks = np.concatenate(by_component, axis=1, dtype=CLOCK)
    fleet.bus.fill({"next_event_hour": 0.0 if clocks.size else NEVER})
    return clocks, np.hstack(lists)


def _stop_clocks(part: ComponentValues, first_of: dict[str, int]) -> Iterator[Clocks]:
    def clock(start_hour: Floats, hours: Floats | float, first: int = 0) -> Clocks:
        clocks = np.zeros(len(start_hour), CLOCK)
        clocks["fails_hour"] = np.minimum(start_hour, NEVER)
        clocks["mttr_hours"], clocks["repaired_hour"] = np.minimum(hours, _FOR_GOOD), NEVER
        clocks["next_stop"], clocks["waits_for_access"] = first + 1, first > 0
        return clocks[:, None]

    (first, last), whole = part.planned, part.whole.span
    if (is_late := first > whole.first).any():
        yield clock(np.where(is_late, 0.0, NEVER), (first - 1) * HOURS_PER_YEAR)
    end_hour = np.minimum(np.where(last < whole.last, last * HOURS_PER_YEAR, NEVER), part.stop_hour)
    if (end_hour < NEVER).any():
        yield clock(end_hour, _FOR_GOOD)
    for name in (name for name in first_of if part.plant.events[name].stops_one(part)):
        hours = np.round(part.values[f"events.{name}.hours"])
        yield clock(part.values[start_hours_path(name)][:, 0], hours, first_of[name])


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
    clocks["fails_hour"] = np.where(fails, np.fmin(-mtbf_hours * np.log(fault), NEVER), NEVER)
    repaired_hour = np.minimum(-mttr_hours * np.log(repair), _FOR_GOOD)
    clocks["repaired_hour"] = np.where(is_down, repaired_hour, NEVER)
    clocks["mtbf_hours"], clocks["mttr_hours"] = mtbf_hours, mttr_hours
    clocks["stream"], clocks["waits_for_access"] = bits[..., 3], True
    return clocks


def _point_at(clocks: Clocks, columns: Columns) -> None:
    end = columns.first + len(columns.roles)
    clocks["first_slot"], clocks["end_slot"] = columns.first, end
    clocks["first_derated"] = min(columns.derated, default=end)


@kept_apart
def break_and_repair(
    bus: Bus, address: Any, now: float, of_year: np.uint64, starts_fail: bool
) -> None:
    """Bring every lane that is due up to this hour. `address` is that of a `Failing`."""
    failing: Failing = address[0]
    block, due = failing.block, lane_bits(bus.next_event_hour <= now)
    while due:
        lane = np.uint64(trailing_zeros(due))
        due &= due - 1
        if lane < len(failing.rows):
            _advance_life(block, lane, failing, now, of_year, starts_fail)
        else:  # a spare lane repeats a life, but leaves its clocks alone
            block[_NEXT_EVENT, lane] = NEVER


@inlined
def _advance_life(
    block: Floats,
    lane: np.uint64,
    failing: Failing,
    now: float,
    of_year: np.uint64,
    starts_fail: bool,
) -> None:
    life, next_event_hour = np.uint64(failing.rows[lane]), NEVER
    clocks = failing.clocks[life]
    for machine in range(np.uint64(len(clocks))):
        clock = clocks[machine]
        if starts_fail and block[clock.first_slot + _FAILED, lane] > 0:
            _repair_failed_start(block, lane, clock, now)
        if _due_hour(clock) <= now:
            first, worked = clock.first_slot, clock.repaired_hour == NEVER
            waits = clock.waits_for_access
            wait_hours = _hours_until_access(block, lane, failing, of_year) if waits else 0.0
            if clock.next_stop:
                _advance_stop(clock, failing.stop_hours[life], now, wait_hours)
            else:
                breakdowns = _advance_clock(clock, now, wait_hours)
                block[first + _BREAKDOWNS, lane] += breakdowns * (block[first + _STOPS, lane] == 0)
            if (clock.repaired_hour == NEVER) != worked:
                if clock.next_stop:
                    block[first + _STOPS, lane] += 1.0 if worked else -1.0
                else:
                    block[first + _WORKING, lane] += -1.0 if worked else 1.0
                _count_units(block, lane, clock)
        next_event_hour = min(next_event_hour, _due_hour(clock))
    block[_NEXT_EVENT, lane] = next_event_hour


@inlined
def _hours_until_access(
    block: Floats, lane: np.uint64, failing: Failing, of_year: np.uint64
) -> float:
    """At most until the lane's weather ends. The clock is then due, and looks again."""
    scale, most_ms, hour = block[_SPEED_SCALE, lane], block[_ACCESS_MAX, lane], of_year
    if most_ms < NO_LIMIT_MS:
        wind_ms = failing.access_ms[np.uint64(failing.years[lane])]
        while hour < len(wind_ms) and scale * wind_ms[hour] > most_ms:
            hour += np.uint64(1)
    return float(hour - of_year)


@inlined
def _due_hour(clock: Any) -> float:
    fails_hour: float = clock.fails_hour
    repaired_hour: float = clock.repaired_hour
    return fails_hour if repaired_hour == NEVER else repaired_hour


@inlined
def _repair_failed_start(block: Floats, lane: np.uint64, clock: Any, now: float) -> None:
    """It falls to the first machine that works. Its calendar of faults stays as it was."""
    if clock.next_stop or clock.repaired_hour < NEVER:
        return
    # The hour of the start was lost whole, which is half an hour more than a fault takes of it.
    hours = max(clock.mttr_hours - 0.5, 0.0) * -math.log(
        _as_share(_mixed(clock.stream ^ np.uint64(now)))
    )
    clock.repaired_hour = now - _NEARLY_AN_HOUR + min(hours, _FOR_GOOD)
    block[clock.first_slot + _FAILED, lane] -= 1.0
    block[clock.first_slot + _WORKING, lane] -= 1.0
    _count_units(block, lane, clock)


@inlined
def _advance_stop(clock: Any, stop_hours: Floats, now: float, wait_hours: float) -> None:
    """One that begins during another draws it out."""
    while clock.fails_hour <= now:
        end_hour = clock.fails_hour + clock.mttr_hours
        is_first = clock.repaired_hour == NEVER
        clock.repaired_hour = end_hour if is_first else max(clock.repaired_hour, end_hour)
        clock.fails_hour = stop_hours[clock.next_stop]
        clock.next_stop += 1
    if clock.repaired_hour <= now:
        waits = wait_hours and clock.repaired_hour > now - 1
        clock.repaired_hour = now + wait_hours if waits else NEVER


@inlined
def _advance_clock(clock: Any, now: float, wait_hours: float) -> float:
    """Returns how many times the machine broke down in this hour.

    A plant that starts in a later year catches up here, and no past repair waits for today's wind.
    """
    breakdowns = 0.0
    while True:
        if clock.repaired_hour == NEVER:
            if clock.fails_hour > now:
                return breakdowns
            breakdowns += clock.fails_hour > now - 1
            repair_hours = min(clock.mttr_hours * _exponential(clock), _FOR_GOOD)
            clock.repaired_hour = clock.fails_hour + repair_hours
            clock.fails_hour += clock.mtbf_hours * _exponential(clock)
        if clock.repaired_hour > now:
            return breakdowns
        if wait_hours and clock.repaired_hour > now - 1:
            clock.repaired_hour = now + wait_hours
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
def _count_units(block: Floats, lane: np.uint64, clock: Any) -> None:
    before = block[clock.first_slot + _UNITS_UP, lane]
    is_stopped = block[clock.first_slot + _STOPS, lane] > 0
    units_up = 0.0 if is_stopped else block[clock.first_slot + _WORKING, lane]
    if clock.stored_slot and units_up != before:
        slots = clock.stored_slot, clock.stranded_slot
        source, sink = slots if units_up < before else slots[::-1]
        holding = before if units_up < before else clock.units - before
        moved = block[source, lane] / (holding / abs(units_up - before))
        block[source, lane] -= moved
        block[sink, lane] += moved
    block[clock.first_slot + _UNITS_UP, lane] = units_up
    share_up = units_up / clock.units
    for slot in range(clock.first_derated, clock.end_slot, 2):  # each is followed by its full value
        block[slot, lane] = block[slot + 1, lane] * share_up
