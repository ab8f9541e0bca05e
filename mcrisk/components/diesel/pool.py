"""Which machines of a pool of generators run. Each function sets every member's `units_on`."""

import numpy as np

from mcrisk.compiling import inlined
from mcrisk.components.diesel.slots import BY_SETS, FAILING_STARTS, IN_ORDER, Slots, member
from mcrisk.components.hourly import CYCLE_CHARGING, Hour, Step, floats_of
from mcrisk.components.machines import units_covering, units_running
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import Lanes, any_lane, broadcast, maximum, minimum, where

_ANY_RATING_KW = 1e300
_CLEARLY_LESS = 1 - 1e-9  # so that rounding breaks no tie


@inlined
def begin_hour(first: Slots, hour: Hour, step: Step) -> None:
    for number in range(step.size):
        generator: Slots = member(first, number)
        generator.units_before = where(generator.stop_hour >= hour.now, generator.units_on, 0.0)
        if step.features & FAILING_STARTS:
            generator.units_started = minimum(generator.units_before, generator.units_up)


@inlined
def commit(first: Slots, hour: Hour, step: Step, needed_kw: Lanes) -> None:
    for number in range(step.size):
        generator: Slots = member(first, number)
        held = where(generator.free_hour > hour.now, generator.units_before, 0.0)
        if step.size == 1:
            held = maximum(held, units_running(needed_kw, generator.units_per_kw))
        generator.units_on = minimum(held, generator.units_up)
        if step.size > 1:
            generator.units_held = generator.units_on
    # A rating covers what it equals but for rounding, as for the machines of one component.
    needed_kw = where(needed_kw > COUNTS_ABOVE_KWH, needed_kw * _CLEARLY_LESS, 0.0)
    if step.size > 1 and step.features & IN_ORDER:
        _start_in_order(first, step, needed_kw)
    if step.size > 1 and step.features & BY_SETS:
        _start_smallest_set(first, hour, step, needed_kw)
    if step.features & CYCLE_CHARGING:
        _keep_one_charging(first, hour, step)


@inlined
def _start_in_order(first: Slots, step: Step, needed_kw: Lanes) -> None:
    for number in range(step.size):
        generator: Slots = member(first, number)
        needed_kw -= generator.units_on * generator.unit_kw
    for number in range(step.size):
        if not any_lane(needed_kw > 0.0):
            return
        generator = member(first, number)
        idle_units = generator.units_up - generator.units_on
        wanted = where(needed_kw > 0.0, units_covering(needed_kw, generator.units_per_kw), 0.0)
        further = minimum(wanted, idle_units)
        generator.units_on += further
        needed_kw -= further * generator.unit_kw


@inlined
def _start_smallest_set(first: Slots, hour: Hour, step: Step, needed_kw: Lanes) -> None:
    sets, count = floats_of(hour.arrays, step.group_array), np.uint64(step.size)
    best_kw = where(first.starts_in_order > 0.0, 0.0, _ANY_RATING_KW)
    for start in range(np.uint64(0), np.uint64(len(sets)), count):
        rating_kw = misfit = broadcast(0.0)
        for number in range(count):
            generator: Slots = member(first, number)
            units = broadcast(sets[start + number])
            rating_kw += units * generator.unit_kw
            misfit = maximum(
                misfit, maximum(units - generator.units_up, generator.units_held - units)
            )
        covers = (misfit <= 0.0) & (rating_kw >= needed_kw)
        is_best = covers & (rating_kw < best_kw * _CLEARLY_LESS)
        if any_lane(is_best):
            best_kw = where(is_best, rating_kw, best_kw)
            for number in range(count):
                generator = member(first, number)
                generator.units_on = where(is_best, sets[start + number], generator.units_on)


@inlined
def _keep_one_charging(first: Slots, hour: Hour, step: Step) -> None:
    """Where none would run, the first that ran in the last hour goes on."""
    missing = where(hour.bus.charge_wanted_kw > COUNTS_ABOVE_KWH, 1.0, 0.0)
    for number in range(step.size):
        missing = maximum(missing - member(first, number).units_on, 0.0)
    for number in range(step.size):
        generator: Slots = member(first, number)
        kept = minimum(missing, minimum(generator.units_before, generator.units_up))
        generator.units_on += kept
        missing -= kept
