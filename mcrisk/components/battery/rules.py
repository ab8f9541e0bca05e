"""Batteries, hour by hour. Ratios stand both ways up in the slots, since division is slow."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.base import IS_CYCLED
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    FORECAST,
    HOLD_BACK,
    REFILL,
    SPARED_STORAGE,
    Bus,
    Derated,
    Hour,
    Setup,
    SlotValues,
    Step,
    Stock,
    Total,
    Unit,
    if_any,
    members,
)
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import Lanes, any_lane, any_nonzero, broadcast, maximum, minimum, where


class Slots(Unit):
    stored_kwh: Stock  # above the lowest state of charge, in the units that work
    stranded_kwh: Stock  # in those that are broken down
    kwh: Total
    in_kwh: Total
    flow_kw: Lanes  # so far in this hour; below zero when it charges
    refill_kw: Lanes  # in this hour
    refills: Lanes  # 1 or 0
    lull_kwh: Lanes  # held back beyond `held_kwh`, by the last forecast
    room_kwh: Lanes  # left for the surplus of the last forecast
    stored_per_taken: Lanes
    taken_per_stored: Lanes
    delivered_per_removed: Lanes
    removed_per_delivered: Lanes
    limit_kw: Derated
    usable_kwh: Derated
    set_point_kwh: Derated
    held_kwh: Derated


# A unit that breaks down moves its share of the first slot to the second.
STRANDED_BY_BREAKDOWNS = ("stored_kwh", "stranded_kwh")
_member = members(Slots)


def setup(battery: ComponentValues) -> Setup:
    above_min_soc = np.nan_to_num(battery["initial_soc"] - battery["min_soc"])
    slots = {
        "stored_kwh": battery["capacity_kwh"] * battery.share_left() * above_min_soc,
        "limit_kw": battery["capacity_kwh"] * battery["c_rate"],
        "stored_per_taken": battery["charge_efficiency"],
        "taken_per_stored": 1 / battery["charge_efficiency"],
        "delivered_per_removed": battery["discharge_efficiency"],
        "removed_per_delivered": 1 / battery["discharge_efficiency"],
    }
    holds_back = battery["hold_back"] + battery.values["dispatch.forecast_margin"] > 0
    refills = battery.values["dispatch.refill"]
    features = (
        if_any(battery.values[IS_CYCLED], CYCLE_CHARGING | BEYOND_NEED)
        | if_any(holds_back, HOLD_BACK | BEYOND_NEED)
        | if_any(holds_back * refills, REFILL)
    )
    return Setup({**slots, "refills": refills}, plant_features=features)


def aged(battery: ComponentValues, share_left: Floats) -> SlotValues:
    capacity_kwh, min_soc = battery["capacity_kwh"] * share_left, battery["min_soc"]
    set_point_soc = np.fmin(battery.values["dispatch.set_point_soc"], battery["max_soc"])
    usable_kwh = capacity_kwh * (battery["max_soc"] - min_soc)
    return {
        "usable_kwh": usable_kwh,
        "set_point_kwh": capacity_kwh * (set_point_soc - min_soc) * battery.values[IS_CYCLED],
        "held_kwh": usable_kwh * battery["hold_back"],
    }


def derived(battery: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    removed_kwh = totals["kwh"] / battery["discharge_efficiency"]
    capacity_kwh = battery["capacity_kwh"]
    return {"cycles": removed_kwh / np.where(capacity_kwh > 0, capacity_kwh, np.inf)}


@inlined
def start_hour(first: Slots, _hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if step.features & BEYOND_NEED:
        for number in range(step.size):
            _member(first, number).flow_kw = broadcast(0.0)
    return unused


@inlined
def charge(battery: Slots, _hour: Hour, step: Step, surplus_kw: Lanes) -> Lanes:
    stored_kwh = battery.stored_kwh
    if not any_lane(stored_kwh < battery.usable_kwh):
        return surplus_kw
    full_kwh = maximum(battery.usable_kwh, stored_kwh)  # ageing takes room, never charge
    limit_kw = _limit_left_kw(battery) if step.features & BEYOND_NEED else battery.limit_kw
    offered_kw = minimum(surplus_kw, limit_kw)
    taken_kw = minimum(offered_kw, (full_kwh - stored_kwh) * battery.taken_per_stored)
    battery.stored_kwh = minimum(stored_kwh + offered_kw * battery.stored_per_taken, full_kwh)
    battery.in_kwh += taken_kw
    if step.features & BEYOND_NEED:
        battery.flow_kw -= taken_kw
    return surplus_kw - taken_kw


@inlined
def supply(battery: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    if not any_nonzero(battery.stored_kwh):
        return deficit_kw
    # No battery refills another.
    asked_kw = (
        maximum(deficit_kw - hour.bus.refill_kw, 0.0) if step.features & REFILL else deficit_kw
    )
    kept_kwh = broadcast(0.0)
    if step.features & HOLD_BACK:
        kept_kwh = minimum(_held_kwh(battery, step), battery.stored_kwh)
    return deficit_kw - _discharge(battery, step, minimum(asked_kw, battery.limit_kw), kept_kwh)


@inlined
def last_resort(battery: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    kept_kwh = broadcast(0.0)
    if step.features & SPARED_STORAGE:
        kept_kwh = minimum(battery.usable_kwh * hour.bus.spared_fill, battery.stored_kwh)
    return deficit_kw - _discharge_held(battery, step, deficit_kw, kept_kwh)


@inlined
def drain(battery: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    """What `last_resort` spared."""
    wanted_kw = where(hour.bus.spared_fill > 0.0, deficit_kw, 0.0)
    return deficit_kw - _discharge_held(battery, step, wanted_kw, broadcast(0.0))


@inlined
def _discharge_held(battery: Slots, step: Step, deficit_kw: Lanes, kept_kwh: Lanes) -> Lanes:
    limit_kw = maximum(battery.limit_kw - maximum(battery.flow_kw, 0.0), 0.0)
    wanted_kw = where(_held_kwh(battery, step) > 0.0, minimum(deficit_kw, limit_kw), 0.0)
    return _discharge(battery, step, wanted_kw, kept_kwh)


@inlined
def leave_room(battery: Slots, _hour: Hour, step: Step, coming_kwh: Lanes) -> Lanes:
    battery.room_kwh = minimum(coming_kwh, battery.usable_kwh - _held_kwh(battery, step))
    return coming_kwh - battery.room_kwh


@inlined
def would_charge(battery: Slots, _hour: Hour, _step: Step, surplus_kw: Lanes) -> Lanes:
    """What it would leave, if it kept its room."""
    wanted_kwh = maximum(battery.usable_kwh - battery.room_kwh - battery.stored_kwh, 0.0)
    return maximum(
        surplus_kw - minimum(wanted_kwh * battery.taken_per_stored, battery.limit_kw), 0.0
    )


@inlined
def hold_charge(battery: Slots, _hour: Hour, _step: Step, lacking_kwh: Lanes) -> Lanes:
    battery.lull_kwh = minimum(lacking_kwh, battery.usable_kwh - battery.held_kwh)
    return lacking_kwh - battery.lull_kwh


@inlined
def _held_kwh(battery: Slots, step: Step) -> Lanes:
    if step.features & FORECAST:  # a unit may have broken down since the forecast
        return minimum(battery.held_kwh + battery.lull_kwh, battery.usable_kwh)
    return battery.held_kwh


@inlined
def overdrawn(battery: Slots, hour: Hour, _step: Step, power_kw: Lanes) -> Lanes:
    """Plus what it gives from below the fill that is spared."""
    below_kwh = battery.usable_kwh * hour.bus.spared_fill - battery.stored_kwh
    below_kw = below_kwh * battery.delivered_per_removed
    return power_kw + maximum(minimum(battery.flow_kw, below_kw), 0.0)


@inlined
def relieve(battery: Slots, hour: Hour, step: Step, extra_kw: Lanes) -> Lanes:
    relief_kw = minimum(extra_kw, overdrawn(battery, hour, step, broadcast(0.0)))
    ease(battery, hour, step, relief_kw)
    return extra_kw - relief_kw


@inlined
def _discharge(battery: Slots, step: Step, wanted_kw: Lanes, kept_kwh: Lanes) -> Lanes:
    stored_kwh = battery.stored_kwh
    delivered_kw = minimum(wanted_kw, (stored_kwh - kept_kwh) * battery.delivered_per_removed)
    battery.stored_kwh = maximum(stored_kwh - wanted_kw * battery.removed_per_delivered, kept_kwh)
    battery.kwh += delivered_kw
    if step.features & BEYOND_NEED:
        battery.flow_kw += delivered_kw
    return delivered_kw


@inlined
def refill(battery: Slots, _hour: Hour, step: Step, asked_kw: Lanes) -> Lanes:
    """It takes the power at once, and gives back in `cancel_refill` what nothing supplied."""
    lacking_kwh = _held_kwh(battery, step) - battery.stored_kwh
    lacking_kwh = where(lacking_kwh > COUNTS_ABOVE_KWH, lacking_kwh * battery.refills, 0.0)
    battery.refill_kw = minimum(lacking_kwh * battery.taken_per_stored, _limit_left_kw(battery))
    _take(battery, battery.refill_kw)
    return asked_kw + battery.refill_kw


@inlined
def cancel_refill(battery: Slots, _hour: Hour, _step: Step, unmet_kw: Lanes) -> Lanes:
    cancelled_kw = minimum(unmet_kw, battery.refill_kw)
    _take(battery, cancelled_kw * -1.0)
    return unmet_kw - cancelled_kw


@inlined
def _take(battery: Slots, power_kw: Lanes) -> None:
    battery.stored_kwh = maximum(battery.stored_kwh + power_kw * battery.stored_per_taken, 0.0)
    battery.in_kwh += power_kw
    battery.flow_kw -= power_kw


@inlined
def can_give(battery: Slots, _hour: Hour, _step: Step, power_kw: Lanes) -> Lanes:
    return power_kw + minimum(battery.limit_kw, battery.stored_kwh * battery.delivered_per_removed)


@inlined
def ease(battery: Slots, _hour: Hour, _step: Step, extra_kw: Lanes) -> Lanes:
    if not any_lane(battery.flow_kw > 0.0):
        return extra_kw
    spared_kw = minimum(extra_kw, maximum(battery.flow_kw, 0.0))
    battery.flow_kw -= spared_kw
    battery.kwh -= spared_kw
    battery.stored_kwh += spared_kw * battery.removed_per_delivered
    return extra_kw - spared_kw


take_over = ease


@inlined
def want_charge(first: Slots, hour: Hour, step: Step, wanted_kw: Lanes) -> Lanes:
    """The set point holds for all batteries together, so that splitting one changes nothing."""
    bus: Bus = hour.bus
    discharge_kw = below_kwh = broadcast(0.0)
    for number in range(step.size):
        battery: Slots = _member(first, number)
        discharge_kw += maximum(battery.flow_kw, 0.0)
        below_kwh += battery.set_point_kwh - _level_kwh(battery)
    bus.discharge_kw += discharge_kw
    is_below, room_kw = below_kwh > COUNTS_ABOVE_KWH, broadcast(0.0)
    for number in range(step.size):
        battery = _member(first, number)
        room_kwh = below_kwh
        if step.size > 1:
            room_kwh = minimum(below_kwh, maximum(battery.usable_kwh - _level_kwh(battery), 0.0))
        taken_kw = minimum(room_kwh * battery.taken_per_stored, _limit_left_kw(battery))
        room_kw += taken_kw
        below_kwh -= taken_kw * battery.stored_per_taken
    return wanted_kw + where(is_below, discharge_kw + room_kw, 0.0)


@inlined
def _level_kwh(battery: Slots) -> Lanes:
    """As it was before this hour's discharge."""
    return battery.stored_kwh + maximum(battery.flow_kw, 0.0) * battery.removed_per_delivered


@inlined
def _limit_left_kw(battery: Slots) -> Lanes:
    return maximum(battery.limit_kw + minimum(battery.flow_kw, 0.0), 0.0)
