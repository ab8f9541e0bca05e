"""What happens between the steps of an hour: charging, excess power, and what is held back."""

from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    FROM_GRID,
    FUEL_REFILL,
    HOLD_BACK,
    REFILL,
    RESERVE,
    ROOM,
    SPARED_STORAGE,
    Bus,
    Hour,
    Machine,
    Step,
    slot_roles,
)
from mcrisk.components.machines import may_run
from mcrisk.kernel.program import (
    MACHINE,
    SUPPLIES_FIRST,
    ForEach,
    Form,
    for_each,
)
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import Lanes, any_lane, any_nonzero, block_view, broadcast, maximum, minimum, where

_TINY_KW = 1e-30
_machine_at = block_view(list(slot_roles(Machine)))


def meeting_deficit(form: Form) -> ForEach:
    """In the dispatch order. It returns what is left of the deficit."""
    if form is Form.PLAIN:
        return for_each("supply", form)
    want_charge, last_stop, supply_first, settle = (
        for_each(rule, form) for rule in ("want_charge", "last_stop", "supply_first", "settle")
    )
    take_over, charge, ease = (for_each(rule, form) for rule in ("take_over", "charge", "ease"))
    cancel_refill, credit_refill, last_resort = (
        for_each(rule, form) for rule in ("cancel_refill", "credit_refill", "last_resort")
    )

    overdrawn, relieve, drain = (for_each(rule, form) for rule in ("overdrawn", "relieve", "drain"))

    @inlined
    def plan_charging(hour: Hour) -> None:
        bus: Bus = hour.bus
        bus.discharge_kw = broadcast(0.0)
        wanted_kw = want_charge(hour, broadcast(0.0))
        bus.charge_wanted_kw = where(bus.deficit_kw > 0.0, wanted_kw, 0.0)

    @inlined
    def before_machine(hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
        if hour.features & SPARED_STORAGE:
            below_kw = overdrawn(hour, broadcast(0.0))
            hour.bus.overdrawn_kw = where(below_kw > COUNTS_ABOVE_KWH, below_kw, 0.0)
        if not (step.features & MACHINE and hour.features & CYCLE_CHARGING):
            return deficit_kw
        machine: Machine = _machine_at(hour.bus, step.first_slot)
        is_plain = step.size == 1 and not hour.features & (RESERVE | SPARED_STORAGE)
        if not is_plain or may_run(machine, hour, deficit_kw):
            plan_charging(hour)
        return deficit_kw

    @inlined
    def after_machine(hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
        """Power for charging first takes over the batteries' discharge, and then charges them.

        Excess first eases those that came earlier, the last first. Then it charges or is dumped.
        """
        if not (step.features & MACHINE and hour.features & BEYOND_NEED):
            return deficit_kw
        bus: Bus = hour.bus
        machine: Machine = _machine_at(bus, step.first_slot)
        if hour.features & (CYCLE_CHARGING | SPARED_STORAGE) and any_nonzero(bus.charging_kw):
            if hour.features & SPARED_STORAGE:
                bus.charging_kw = relieve(hour, bus.charging_kw)
            left_kw = take_over(hour, bus.charging_kw)
            if any_nonzero(left_kw):
                machine.to_storage_kw = left_kw - charge(hour, left_kw)
            bus.charging_kw = broadcast(0.0)
        if any_nonzero(bus.excess_kw):
            left_kw = ease(hour, bus.excess_kw, step.place)
            machine.dumped_kw = charge(hour, left_kw)
            machine.to_storage_kw += left_kw - machine.dumped_kw
            bus.excess_kw = broadcast(0.0)
        return deficit_kw

    supply = for_each("supply", form, before_machine, after_machine)

    def meet_deficit(hour: Hour, deficit_kw: Lanes) -> Lanes:
        bus: Bus = hour.bus
        if hour.features & CYCLE_CHARGING:
            bus.deficit_kw = deficit_kw
        if hour.features & REFILL:
            deficit_kw += bus.refill_kw
        # A machine that goes on charging idles no grid that stands ahead of it.
        if hour.features & SUPPLIES_FIRST:
            has_run = last_stop(hour, broadcast(-1.0)) >= hour.now
            if any_lane(has_run):
                plan_charging(hour)
                goes_on = has_run & (bus.charge_wanted_kw > 0.0)
                left_kw = supply_first(hour, where(goes_on, deficit_kw, 0.0))
                deficit_kw = where(goes_on, left_kw, deficit_kw)
        deficit_kw = supply(hour, deficit_kw)
        if hour.features & REFILL and any_nonzero(bus.refill_kw):
            unmet_kw = for_storage_kw = minimum(deficit_kw, bus.refill_kw)
            given_kw = bus.refill_kw - unmet_kw
            if hour.features & FUEL_REFILL:
                for_storage_kw = maximum(unmet_kw - bus.fuel_refill_kw, 0.0)
                bus.fuel_refill_kw = maximum(bus.fuel_refill_kw - unmet_kw, 0.0)
                bus.fuel_refill_share = minimum(
                    bus.fuel_refill_kw / maximum(given_kw, _TINY_KW), 1.0
                )
            cancel_refill(hour, for_storage_kw)
            credit_refill(hour, given_kw)
            deficit_kw -= unmet_kw
        if hour.features & HOLD_BACK and any_nonzero(deficit_kw):
            deficit_kw = last_resort(hour, deficit_kw)
            if hour.features & SPARED_STORAGE:
                deficit_kw = drain(hour, deficit_kw)
        settle(hour, broadcast(0.0))
        return deficit_kw

    return inlined(meet_deficit)


def charging_from_surplus(form: Form) -> ForEach:
    """It returns what is left, with what converters take ahead of batteries that leave room."""
    charge, would_charge, would_convert = (
        for_each(rule, form) for rule in ("charge", "would_charge", "would_convert")
    )
    if form is not Form.ANY:
        return charge

    @kept_apart
    def charge_leaving_room(hour: Hour, surplus_kw: Lanes) -> Lanes:
        offered_kw = where(hour.bus.forecast_room > 0.0, would_charge(hour, surplus_kw), 0.0)
        claimed_kw = offered_kw - would_convert(hour, offered_kw)
        return charge(hour, surplus_kw - claimed_kw) + claimed_kw

    def charge_from_surplus(hour: Hour, surplus_kw: Lanes) -> Lanes:
        if hour.features & ROOM:
            return charge_leaving_room(hour, surplus_kw)
        return charge(hour, surplus_kw)

    return inlined(charge_from_surplus)


def charging_from_grid(form: Form) -> ForEach:
    """Spare power first takes over the batteries' discharge, and then charges them."""
    spare, take_over, charge, take_load, feed_storage = (
        for_each(rule, form)
        for rule in ("spare_for_storage", "take_over", "charge", "take_load", "feed_storage")
    )

    def charge_from_grid(hour: Hour, nothing: Lanes) -> Lanes:
        spare_kw = spare(hour, nothing)
        left_kw = take_over(hour, spare_kw)
        take_load(hour, spare_kw - left_kw)
        return feed_storage(hour, left_kw - charge(hour, left_kw))

    return inlined(charge_from_grid)


def converting_surplus(form: Form) -> ForEach:
    """It returns what is left of the surplus. The load has had its share of the grid by then."""
    if form is Form.PLAIN:
        return for_each("convert", form)
    spare, feed_converter = for_each("spare", form), for_each("feed_converter", form)

    @inlined
    def offer_spare(hour: Hour, step: Step, surplus_kw: Lanes) -> Lanes:
        if step.features & FROM_GRID:
            hour.bus.spare_kw = spare(hour, broadcast(0.0))
        return surplus_kw

    @inlined
    def draw_spare(hour: Hour, step: Step, surplus_kw: Lanes) -> Lanes:
        if step.features & FROM_GRID:
            feed_converter(hour, maximum(broadcast(0.0) - surplus_kw, 0.0))
            return maximum(surplus_kw, 0.0)
        return surplus_kw

    return for_each("convert", form, offer_spare, draw_spare)
