"""Generators, hour by hour. A step is a pool, whose running machines all have the same load."""

from mcrisk.compiling import inlined
from mcrisk.components.diesel.fuel import TINY, book_fuel, draw_on_tank, litres_by_curve
from mcrisk.components.diesel.pool import begin_hour, commit
from mcrisk.components.diesel.slots import (
    CURVE,
    FAILING_STARTS,
    UNITS,
    Shared,
    Slots,
    derived,
    member,
    setup,
    setup_pool,
)
from mcrisk.components.diesel.starts import any_start_fails
from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    FUEL_REFILL,
    RESERVE,
    TANK,
    Hour,
    Step,
)
from mcrisk.components.machines import credit_refill as credit_to_storage
from mcrisk.components.machines import (
    cycle_charging_kw,
    hour_if_counted,
    units_running,
)
from mcrisk.simd import Lanes, any_lane, any_nonzero, broadcast, maximum, minimum, where

__all__ = ["Shared", "Slots", "derived", "setup", "setup_pool"]


@inlined
def supply(first: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    if _only_follows_load(step):
        return (
            _follow_load(first, hour, step, deficit_kw) if any_nonzero(deficit_kw) else deficit_kw
        )
    bus: Shared = hour.bus
    if not (
        any_nonzero(deficit_kw)
        or any_lane(last_stop(first, hour, step, broadcast(-1.0)) >= hour.now)
        or (step.features & RESERVE and any_nonzero(bus.reserve_kw))
    ):
        return deficit_kw

    begin_hour(first, hour, step)
    while True:
        working_kw = broadcast(0.0)
        for number in range(step.size):
            working_kw += member(first, number).kw
        asked_kw = maximum(deficit_kw, bus.reserve_kw) if step.features & RESERVE else deficit_kw
        commit(first, hour, step, minimum(asked_kw, working_kw))
        if not (step.features & FAILING_STARTS and any_start_fails(first, hour, step)):
            break

    needed_kw = minimum(deficit_kw, working_kw)
    running_kw = target_kw = min_load = broadcast(0.0)
    for number in range(step.size):
        generator: Slots = member(first, number)
        units = generator.units_on
        running_kw += units * generator.unit_kw
        target_kw += units * generator.charge_kw
        min_load = maximum(min_load, where(units > 0.0, generator.min_load, 0.0))
    output_kw, least_kw = needed_kw, running_kw * min_load
    if step.features & BEYOND_NEED:
        excess_kw = least_kw - needed_kw
        if step.features & CYCLE_CHARGING:
            bus.charging_kw = cycle_charging_kw(bus, needed_kw, target_kw, running_kw)
            output_kw, excess_kw = output_kw + bus.charging_kw, excess_kw - bus.charging_kw
        bus.excess_kw = maximum(excess_kw, 0.0)
        output_kw += bus.excess_kw
    first.output_kw, first.least_kw = output_kw, least_kw
    if _goes_by_load(step):
        first.running_kw = running_kw
    if step.features & TANK:
        share = draw_on_tank(first, hour, step)
        needed_kw *= share
        first.output_kw, first.least_kw = output_kw * share, least_kw * share
        bus.charging_kw, bus.excess_kw = bus.charging_kw * share, bus.excess_kw * share
        for number in range(step.size):
            member(first, number).units_on *= where(share > 0.0, 1.0, 0.0)
    if step.features & RESERVE:
        bus.reserve_kw = maximum(bus.reserve_kw - running_kw, 0.0)
    for number in range(step.size):
        _count_running(member(first, number), hour, step)
    return deficit_kw - needed_kw


@inlined
def ease(first: Slots, _hour: Hour, _step: Step, excess_kw: Lanes) -> Lanes:
    kept_kw = maximum(first.least_kw, first.to_storage_kw + first.dumped_kw)
    eased_kw = minimum(excess_kw, maximum(first.output_kw - kept_kw, 0.0))
    first.output_kw -= eased_kw
    return excess_kw - eased_kw


@inlined
def credit_refill(first: Slots, hour: Hour, step: Step, refilled_kw: Lanes) -> Lanes:
    left_kw = credit_to_storage(first, hour, step, refilled_kw)
    if step.features & FUEL_REFILL:
        first.converted_kw = (refilled_kw - left_kw) * hour.bus.fuel_refill_share
        first.to_storage_kw = maximum(first.to_storage_kw - first.converted_kw, 0.0)
    return left_kw


@inlined
def firm(first: Slots, _hour: Hour, step: Step, power_kw: Lanes) -> Lanes:
    for number in range(step.size):
        power_kw += member(first, number).kw
    return power_kw


@inlined
def settle(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    """Share out what the pool gave, now that nothing more can ease it."""
    if _only_follows_load(step) or not any_nonzero(first.output_kw + first.running_kw):
        return unused
    is_beyond_need = any_nonzero(first.to_storage_kw + first.dumped_kw)
    for number in range(step.size):
        generator: Slots = member(first, number)
        share = broadcast(1.0)
        if step.size > 1:  # power that is too small to start a machine falls to the first
            by_rating = generator.units_on * generator.unit_kw / maximum(first.running_kw, TINY)
            share = where(first.running_kw > 0.0, by_rating, 0.0 if number else 1.0)
        generator.kwh += first.output_kw * share
        if is_beyond_need:
            generator.to_battery_kwh += first.to_storage_kw * share
            generator.dumped_kwh += first.dumped_kw * share
        if step.features & FUEL_REFILL:
            generator.to_electrolyser_kwh += first.converted_kw * share
        if step.features & CURVE and not step.features & TANK:
            load = first.output_kw / maximum(first.running_kw, TINY)
            generator.curve_l += litres_by_curve(generator, hour, step.first_array + number, load)
    if step.features & TANK:
        book_fuel(first, hour, step)
    if step.features & FUEL_REFILL:
        first.converted_kw = broadcast(0.0)
    if is_beyond_need:
        first.to_storage_kw = first.dumped_kw = broadcast(0.0)
    if _goes_by_load(step):
        first.running_kw = broadcast(0.0)
    first.output_kw = broadcast(0.0)
    return unused


@inlined
def last_stop(first: Slots, _hour: Hour, step: Step, stop_hour: Lanes) -> Lanes:
    for number in range(step.size):
        generator: Slots = member(first, number)
        stop_hour = maximum(stop_hour, where(generator.kw > 0.0, generator.stop_hour, -1.0))
    return stop_hour


@inlined
def end_month(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    bus: Shared = hour.bus
    year_l = broadcast(0.0)
    for number in range(step.size):
        generator: Slots = member(first, number)
        unit_hours = generator.hours + generator.further_unit_hours
        if not step.features & TANK:
            year_l += generator.kwh * generator.l_per_kwh + unit_hours * generator.l_per_unit_hour
        year_l += generator.curve_l
    bus.diesel_worst_month_l = maximum(
        bus.diesel_worst_month_l, year_l - bus.diesel_earlier_months_l
    )
    bus.diesel_earlier_months_l = year_l
    return unused


@inlined
def _only_follows_load(step: Step) -> bool:
    return step.size == 1 and not step.features & (BEYOND_NEED | CURVE)


@inlined
def _goes_by_load(step: Step) -> bool:
    """Whether `settle` needs the rating that runs: to share the output out, or for the fuel."""
    return step.size > 1 or step.features & (CURVE | TANK) != 0


@inlined
def _follow_load(generator: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    """What `supply` and `settle` come to for the commonest generator, in far fewer steps."""
    output_kw = minimum(deficit_kw, generator.kw)
    runs, ran = hour_if_counted(output_kw), generator.stop_hour >= hour.now
    generator.kwh += output_kw
    generator.hours += runs
    generator.stop_hour = runs * (hour.now + 1.0)
    if step.features & UNITS:
        units = units_running(output_kw, generator.units_per_kw)
        generator.further_unit_hours += units - runs
        generator.starts += maximum(units - where(ran, generator.units_on, 0.0), 0.0)
        generator.units_on = units
    else:
        generator.starts += where(ran, 0.0, runs)
    return deficit_kw - output_kw


@inlined
def _count_running(generator: Slots, hour: Hour, step: Step) -> None:
    units, now = generator.units_on, hour.now
    starts = units > generator.units_before
    if any_lane(starts):
        generator.starts += where(starts, units - generator.units_before, 0.0)
        generator.free_hour = where(starts, generator.min_run_hours + now, generator.free_hour)
        hour.bus.held_until_hour = maximum(hour.bus.held_until_hour, generator.free_hour)
    generator.stop_hour = where(units > 0.0, now + 1.0, generator.stop_hour)
    generator.hours += minimum(units, 1.0)
    if step.features & UNITS:
        generator.further_unit_hours += units - minimum(units, 1.0)
