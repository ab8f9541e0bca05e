"""Meeting a deficit in the dispatch order, and placing what machines give beyond it."""

from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    FROM_GRID,
    Bus,
    Hour,
    Machine,
    Step,
    slot_roles,
)
from mcrisk.kernel.kinds import RULE_NUMBER
from mcrisk.kernel.program import MACHINE, WHILE_CHARGING, Program, by_kind, for_each_step, step_at
from mcrisk.simd import Lanes, Mask, any_nonzero, block_view, broadcast, inlined, maximum, where

_SUPPLY, _EASE, _CONVERT = (RULE_NUMBER[name] for name in ("supply", "ease", "convert"))
_supply, _ease, _convert = map(by_kind, ("supply", "ease", "convert"))
charge, _take_over, _want_charge, _last_stop, _settle, _spare, _feed_converter = map(
    for_each_step,
    ("charge", "take_over", "want_charge", "last_stop", "settle", "spare", "feed_converter"),
)
_machine_at = block_view(list(slot_roles(Machine)))


@inlined
def meet_deficit(program: Program, hour: Hour, deficit_kw: Lanes) -> Lanes:
    """Returns what is left of it."""
    bus: Bus = hour.bus
    had_deficit, zero = deficit_kw > 0.0, broadcast(0.0)
    for row in range(program.edges[_SUPPLY], program.edges[_SUPPLY + 1]):
        step = step_at(program, row)
        may_exceed = step.features & MACHINE and step.features & BEYOND_NEED
        if step.features & CYCLE_CHARGING and step.features & (MACHINE | WHILE_CHARGING):
            bus.discharge_kw = zero
            bus.charge_wanted_kw = where(had_deficit, _want_charge(program, hour, zero), 0.0)
        if may_exceed:
            bus.charging_kw = bus.excess_kw = zero
        kept_back_kw = zero
        if step.features & WHILE_CHARGING:
            kept_back_kw = where(_goes_on_charging(program, hour), 0.0, deficit_kw)
            deficit_kw -= kept_back_kw
        deficit_kw = _supply(hour, step, deficit_kw)
        if step.features & WHILE_CHARGING:
            deficit_kw += kept_back_kw
        if may_exceed:
            _place_extra_power(program, hour, step)
    _settle(program, hour, zero)
    return deficit_kw


@inlined
def convert_surplus(program: Program, hour: Hour, surplus_kw: Lanes) -> Lanes:
    """Returns what is left of it. The load has had its share of the grid by now."""
    for row in range(program.edges[_CONVERT], program.edges[_CONVERT + 1]):
        step = step_at(program, row)
        if step.features & FROM_GRID:
            hour.bus.spare_kw = _spare(program, hour, broadcast(0.0))
        surplus_kw = _convert(hour, step, surplus_kw)
        if step.features & FROM_GRID:
            _feed_converter(program, hour, maximum(surplus_kw * -1.0, 0.0))
            surplus_kw = maximum(surplus_kw, 0.0)
    return surplus_kw


@inlined
def _goes_on_charging(program: Program, hour: Hour) -> Mask:
    bus: Bus = hour.bus
    return (_last_stop(program, hour, broadcast(-1.0)) >= hour.now) & (bus.charge_wanted_kw > 0.0)


@inlined
def _place_extra_power(program: Program, hour: Hour, step: Step) -> None:
    """Power for charging first takes over the batteries' discharge, and then charges them.

    Excess power first eases those that came earlier, the last first. Then it charges or is dumped.
    """
    bus: Bus = hour.bus
    machine: Machine = _machine_at(bus, step.first_slot)
    machine.to_storage_kw = machine.dumped_kw = broadcast(0.0)
    if any_nonzero(bus.charging_kw):
        left_kw = _take_over(program, hour, bus.charging_kw)
        machine.to_storage_kw = left_kw - charge(program, hour, left_kw)
    if any_nonzero(bus.excess_kw):
        left_kw = bus.excess_kw
        for row in range(program.edges[_EASE], program.edges[_EASE + 1]):
            earlier = step_at(program, row)
            if earlier.place < step.place:
                left_kw = _ease(hour, earlier, left_kw)
        machine.dumped_kw = charge(program, hour, left_kw)
        machine.to_storage_kw += left_kw - machine.dumped_kw
