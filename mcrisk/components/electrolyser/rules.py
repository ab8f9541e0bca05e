"""Electrolysers, hour by hour."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import (
    BEYOND_NEED,
    FROM_GRID,
    FUEL_REFILL,
    HOURLY_PRICES,
    NEVER,
    RARE,
    REFILL,
    Derated,
    Hour,
    Setup,
    SlotValues,
    Step,
    Total,
    Unit,
    floats_of,
    if_any,
    kind_features,
)
from mcrisk.components.hydrogen_store.rules import Shared as Hydrogen
from mcrisk.components.machines import (
    efficiency_at,
    hour_if_counted,
    piecewise_linear,
    unit_hours,
    unit_slots,
    units_covering,
)
from mcrisk.gases import H2_LOWER_HEATING_KWH_PER_KG
from mcrisk.simd import Lanes, any_lane, any_nonzero, broadcast, maximum, minimum, where
from mcrisk.timebase import HOURS_PER_YEAR

_UNITS, _CURVE, _PLANNED_STOPS, _SALES, _OXYGEN = kind_features(5)
_SEVERAL = RARE


class Slots(Unit):
    kwh: Total
    hours: Total
    further_unit_hours: Total
    kwh_per_kg: Lanes  # this and the next: at this hour's load
    kg_per_kwh: Lanes
    base_kg_per_kwh: Lanes  # what a curve's efficiency is multiplied by
    unit_kw: Lanes
    units_per_kw: Lanes
    start_kw: Lanes  # of one machine
    availability: Lanes
    max_price: Lanes
    kw: Derated


class Shared(Hydrogen):
    # What earlier electrolysers left in this hour for a full store. It is not on offer again,
    # or the store needed would count it twice.
    declined_kw: Lanes


def setup(stack: ComponentValues) -> Setup:
    slots = dict(unit_slots(stack))
    slots |= {
        "start_kw": slots["unit_kw"] * stack["min_load"],
        "availability": stack["availability"],
        "max_price": np.nan_to_num(stack["max_price"], nan=NEVER),
    }
    curve = piecewise_linear(stack.keys.efficiency_points(stack.first_life()))
    features = (
        if_any(stack["units"] > 1, _UNITS)
        | if_any(curve.size, _CURVE)
        | if_any(stack["availability"] < 1, _PLANNED_STOPS)
        | if_any(stack.plant.sales.hydrogen, _SALES)
        | if_any(stack.values["fish.count"].any() or bool(stack.of_kind("oxygen_store")), _OXYGEN)
        | if_any(len(stack.of_kind()) > 1, _SEVERAL)
        | if_any(stack.keys.from_grid, FROM_GRID)
    )
    refills = if_any(stack.values["dispatch.store_refill"], FUEL_REFILL | REFILL | BEYOND_NEED)
    return Setup(slots, features, refills, (curve, *_periods(int(stack["stops_per_year"][0]))))


def aged(stack: ComponentValues, share_left: Floats) -> SlotValues:
    by_curve = H2_LOWER_HEATING_KWH_PER_KG / stack["curve_scale"]
    kwh_per_kg = np.where(np.isnan(stack["kwh_per_kg"]), by_curve, stack["kwh_per_kg"]) / share_left
    return {
        "kwh_per_kg": kwh_per_kg,
        "kg_per_kwh": 1 / kwh_per_kg,
        "base_kg_per_kwh": 1 / kwh_per_kg,
    }


def derived(_stack: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    return unit_hours(totals)


def _periods(stops_per_year: int) -> tuple[Floats, Floats]:
    """For each hour of the year, the length of the period that the next stop ends, and its age."""
    edges: Ints = np.round(np.linspace(0, HOURS_PER_YEAR, stops_per_year + 1)).astype(np.int64)
    lengths = np.diff(edges)
    hours_gone = np.arange(HOURS_PER_YEAR) - edges[:-1].repeat(lengths)
    return lengths.repeat(lengths).astype(np.float64), hours_gone.astype(np.float64)


@inlined
def start_hour(_first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if step.size > 1:
        hour.bus.declined_kw = broadcast(0.0)
    return unused


@inlined
def convert(stack: Slots, hour: Hour, step: Step, surplus_kw: Lanes) -> Lanes:
    bus: Shared = hour.bus
    available_kw = surplus_kw + bus.spare_kw if step.features & FROM_GRID else surplus_kw
    if step.features & HOURLY_PRICES:
        available_kw = where(bus.import_price <= stack.max_price, available_kw, surplus_kw)
    if step.features & _SEVERAL:
        available_kw = maximum(available_kw - bus.declined_kw, 0.0)
    offered_kw = _power_to_run_at(stack, hour, step, available_kw)

    stored_kg, producible_kg = bus.h2_stored_kg, offered_kw * stack.kg_per_kwh
    if not step.features & _SALES or any_nonzero(bus.h2_gap_kg):
        bus.h2_gap_kg = maximum(bus.h2_gap_kg - producible_kg, 0.0)
    if step.features & _SALES:
        taken_kw, made_kg = offered_kw, producible_kg
        bus.h2_sold_kg += maximum(producible_kg - maximum(bus.h2_reserve_kg - stored_kg, 0.0), 0.0)
        bus.h2_stored_kg = minimum(stored_kg + producible_kg, maximum(bus.h2_reserve_kg, stored_kg))
    else:
        room_kg = bus.h2_capacity_kg - stored_kg
        bus.h2_stored_kg = minimum(stored_kg + producible_kg, bus.h2_capacity_kg)
        taken_kw = minimum(offered_kw, room_kg * stack.kwh_per_kg)
        made_kg = minimum(producible_kg, room_kg)
    bus.h2_produced_kg += made_kg
    if step.features & _OXYGEN:
        bus.h2_made_kg += made_kg
    if step.features & _SEVERAL:
        bus.declined_kw += offered_kw - taken_kw

    stack.kwh += taken_kw
    stack.hours += hour_if_counted(taken_kw)
    if step.features & _UNITS:
        stack.further_unit_hours += units_covering(taken_kw, stack.units_per_kw) - 1.0
    return surplus_kw - taken_kw


@inlined
def intake(stack: Slots, _hour: Hour, _step: Step, power_kw: Lanes) -> Lanes:
    return power_kw + stack.kw


@inlined
def would_convert(stack: Slots, hour: Hour, step: Step, offered_kw: Lanes) -> Lanes:
    return _left_up_to(stack, hour, step, offered_kw, hour.bus.h2_capacity_kg)


@inlined
def would_refill(stack: Slots, hour: Hour, step: Step, offered_kw: Lanes) -> Lanes:
    bus: Shared = hour.bus
    level_kg = bus.h2_held_kg * bus.h2_refill_share
    if step.features & _SALES:
        level_kg = minimum(level_kg, bus.h2_reserve_kg)
    return _left_up_to(stack, hour, step, offered_kw, level_kg)


@inlined
def _left_up_to(stack: Slots, hour: Hour, step: Step, offered_kw: Lanes, level_kg: Lanes) -> Lanes:
    """It asks only for a whole hour's power, since less could be under its minimum load."""
    stored_kg: Lanes = hour.bus.h2_stored_kg
    if not any_lane(stored_kg < level_kg):
        return offered_kw
    power_kw = _power_to_run_at(stack, hour, step, offered_kw)
    return offered_kw - where(stored_kg + power_kw * stack.kg_per_kwh < level_kg, power_kw, 0.0)


@inlined
def _power_to_run_at(stack: Slots, hour: Hour, step: Step, available_kw: Lanes) -> Lanes:
    """Whether or not the store has room. It sets the efficiency to match."""
    power_kw = minimum(available_kw, stack.kw)
    if step.features & _UNITS:  # a last machine that would pull all below their minimum stays off
        units = units_covering(power_kw, stack.units_per_kw)
        all_start = available_kw >= units * stack.start_kw
        power_kw = where(all_start, power_kw, (units - 1.0) * stack.unit_kw)
    else:
        power_kw = where(available_kw >= stack.start_kw, power_kw, 0.0)
    if step.features & _CURVE:
        curve = floats_of(hour.arrays, step.first_array)
        stack.kg_per_kwh = stack.base_kg_per_kwh * efficiency_at(
            curve, power_kw, stack.units_per_kw, step.features & _UNITS
        )
        stack.kwh_per_kg = broadcast(1.0) / stack.kg_per_kwh
    if step.features & _PLANNED_STOPS:
        period_hours = floats_of(hour.arrays, step.first_array + 1)[hour.of_year]
        hours_gone = floats_of(hour.arrays, step.first_array + 2)[hour.of_year]
        power_kw *= minimum(maximum(stack.availability * period_hours - hours_gone, 0.0), 1.0)
    return power_kw
