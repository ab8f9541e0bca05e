"""Batteries, hour by hour. Ratios stand both ways up in the slots, since division is slow."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import ComponentValues
from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    Bus,
    Derated,
    Hour,
    Setup,
    SlotValues,
    Step,
    Stock,
    Total,
    Unit,
    members,
)
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import Lanes, any_lane, any_nonzero, broadcast, inlined, maximum, minimum, where


class Slots(Unit):
    stored_kwh: Stock  # above the lowest state of charge, in the units that work
    stranded_kwh: Stock  # in those that are broken down
    kwh: Total
    in_kwh: Total
    flow_kw: Lanes  # so far in this hour; below zero when it charges
    stored_per_taken: Lanes
    taken_per_stored: Lanes
    delivered_per_removed: Lanes
    removed_per_delivered: Lanes
    limit_kw: Derated
    usable_kwh: Derated
    set_point_kwh: Derated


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
    is_cycled = battery.plant.dispatch.strategy == "cycle_charging"
    return Setup(slots, plant_features=(CYCLE_CHARGING | BEYOND_NEED) * is_cycled)


def aged(battery: ComponentValues, share_left: Floats) -> SlotValues:
    capacity_kwh, min_soc = battery["capacity_kwh"] * share_left, battery["min_soc"]
    set_point_soc = np.fmin(battery.values["dispatch.set_point_soc"], battery["max_soc"])
    return {
        "usable_kwh": capacity_kwh * (battery["max_soc"] - min_soc),
        "set_point_kwh": capacity_kwh * (set_point_soc - min_soc),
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
def supply(battery: Slots, _hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    stored_kwh = battery.stored_kwh
    if not any_nonzero(stored_kwh):
        return deficit_kw
    wanted_kw = minimum(deficit_kw, battery.limit_kw)
    delivered_kw = minimum(wanted_kw, stored_kwh * battery.delivered_per_removed)
    battery.stored_kwh = maximum(stored_kwh - wanted_kw * battery.removed_per_delivered, 0.0)
    battery.kwh += delivered_kw
    if step.features & BEYOND_NEED:
        battery.flow_kw += delivered_kw
    return deficit_kw - delivered_kw


@inlined
def ease(battery: Slots, _hour: Hour, _step: Step, extra_kw: Lanes) -> Lanes:
    spared_kw = minimum(extra_kw, maximum(battery.flow_kw, 0.0))
    battery.stored_kwh += spared_kw * battery.removed_per_delivered
    battery.kwh -= spared_kw
    battery.flow_kw -= spared_kw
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
    if not any_lane(is_below):
        return wanted_kw
    for number in range(step.size):
        battery = _member(first, number)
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
