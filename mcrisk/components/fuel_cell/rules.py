"""Fuel cells, hour by hour."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import (
    BEYOND_NEED,
    CYCLE_CHARGING,
    HOLD_BACK,
    RARE,
    REFILL,
    SPARED_STORAGE,
    Derated,
    Hour,
    Machine,
    Setup,
    SlotValues,
    Step,
    Total,
    floats_of,
    if_any,
    kind_features,
)
from mcrisk.components.hydrogen_store.rules import Shared as Hydrogen
from mcrisk.components.hydrogen_store.rules import set_held
from mcrisk.components.machines import (
    credit_refill,
    cycle_charging_kw,
    efficiency_at,
    hour_if_counted,
    may_run,
    piecewise_linear,
    unit_hours,
    unit_slots,
    units_covering,
)
from mcrisk.gases import H2_LOWER_HEATING_KWH_PER_KG
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import Lanes, any_lane, any_nonzero, broadcast, maximum, minimum, where

__all__ = ["credit_refill"]

_UNITS, _CURVE = kind_features(2)
_SEVERAL = RARE


class Slots(Machine):
    kwh: Total
    to_battery_kwh: Total
    hours: Total
    further_unit_hours: Total
    lacked_kg: Lanes  # in this hour
    kwh_per_kg: Lanes  # this and the next: at this hour's load
    kg_per_kwh: Lanes
    base_kwh_per_kg: Lanes  # what a curve's efficiency is multiplied by
    rated_efficiency: Lanes  # the curve's at full load, or 1
    unit_kw: Lanes
    units_per_kw: Lanes
    charge_kw: Lanes  # of one machine
    kw: Derated


class Shared(Hydrogen):
    # What earlier fuel cells could not give in this hour for a dry store. It is not asked for
    # again, or the shortfall would count it twice.
    unfuelled_kw: Lanes


def setup(cell: ComponentValues) -> Setup:
    slots, points = dict(unit_slots(cell)), cell.keys.efficiency_curve
    # Of loads that are equally efficient, the highest charges best.
    known = points or [[0.0, 1.0]]
    best_load = max([*known, [1.0, known[-1][1]]], key=lambda point: point[::-1])[0]
    charge_load = np.nan_to_num(cell.values["dispatch.charge_load"], nan=best_load)
    slots |= {"charge_kw": slots["unit_kw"] * charge_load, "stop_hour": -1.0}
    slots["rated_efficiency"] = known[-1][1]
    features = (
        if_any(cell["units"] > 1, _UNITS)
        | if_any(points is not None, _CURVE)
        | if_any(len(cell.of_kind()) > 1, _SEVERAL)
    )
    return Setup(slots, features, arrays=[piecewise_linear(points)])


def aged(cell: ComponentValues, share_left: Floats) -> SlotValues:
    efficiency = np.where(np.isnan(cell["efficiency"]), cell["curve_scale"], cell["efficiency"])
    kwh_per_kg = efficiency * share_left * H2_LOWER_HEATING_KWH_PER_KG
    return {"kwh_per_kg": kwh_per_kg, "base_kwh_per_kg": kwh_per_kg, "kg_per_kwh": 1 / kwh_per_kg}


def derived(_cell: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    return unit_hours(totals)


@inlined
def start_hour(_first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if step.size > 1:
        hour.bus.unfuelled_kw = broadcast(0.0)
    return unused


@inlined
def supply(cell: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    bus: Shared = hour.bus
    spares = step.features & SPARED_STORAGE and any_nonzero(bus.overdrawn_kw)
    if step.features & BEYOND_NEED and not (spares or may_run(cell, hour, deficit_kw)):
        return deficit_kw
    asked_kw = (
        maximum(deficit_kw - bus.unfuelled_kw, 0.0) if step.features & _SEVERAL else deficit_kw
    )
    needed_kw = wanted_kw = minimum(asked_kw, cell.kw)
    if step.features & CYCLE_CHARGING:
        wanted_kw += _charging_kw(cell, hour, step, needed_kw)
    if spares:
        wanted_kw = maximum(wanted_kw, minimum(needed_kw + bus.overdrawn_kw, cell.kw))
    if step.features & REFILL:
        needed_kw = minimum(maximum(asked_kw - bus.refill_kw, 0.0), cell.kw)
    # Only a curve makes this test pay. Under `BEYOND_NEED`, `may_run` has done its work.
    if step.features & _CURVE and not step.features & BEYOND_NEED and not any_nonzero(wanted_kw):
        cell.lacked_kg = broadcast(0.0)
        return deficit_kw
    _set_efficiency(cell, hour, step, wanted_kw)
    free_kg = stored_kg = bus.h2_stored_kg
    if step.features & HOLD_BACK:
        free_kg = maximum(stored_kg - bus.h2_held_kg, 0.0)
    output_kw, lacked_kg = wanted_kw, broadcast(0.0)
    burned_kg = wanted_kg = wanted_kw * cell.kg_per_kwh
    if any_lane(wanted_kg > free_kg):
        # A store that cannot cover the charging is kept for the load.
        if step.features & (CYCLE_CHARGING | REFILL | SPARED_STORAGE):
            wanted_kw = where(wanted_kg > free_kg, minimum(needed_kw, wanted_kw), wanted_kw)
            _set_efficiency(cell, hour, step, wanted_kw)
            wanted_kg = wanted_kw * cell.kg_per_kwh
        burned_kg = minimum(wanted_kg, free_kg)
        fuelled_kw = minimum(wanted_kw, free_kg * cell.kwh_per_kg)
        output_kw = where(wanted_kg > free_kg, fuelled_kw, wanted_kw)
        if step.features & HOLD_BACK:  # what it lacks then shows in `last_resort`
            wanted_kg = where(bus.h2_held_kg > 0.0, burned_kg, wanted_kg)
            wanted_kw = where(bus.h2_held_kg > 0.0, output_kw, wanted_kw)
        lacked_kg = wanted_kg - burned_kg
        bus.h2_shortfall_kg += lacked_kg
        if step.features & _SEVERAL:
            bus.unfuelled_kw += wanted_kw - output_kw
    cell.lacked_kg = lacked_kg
    bus.h2_stored_kg = stored_kg - burned_kg
    bus.h2_burned_kg += burned_kg
    bus.h2_gap_kg += wanted_kg
    if not step.features & BEYOND_NEED:
        bus.h2_peak_gap_kg = maximum(bus.h2_peak_gap_kg, bus.h2_gap_kg)
        _book(cell, step, output_kw)
        return deficit_kw - output_kw
    cell.output_kw = output_kw
    if not step.features & (CYCLE_CHARGING | SPARED_STORAGE):
        return deficit_kw - output_kw
    bus.charging_kw = maximum(output_kw - deficit_kw, 0.0)
    return maximum(deficit_kw - output_kw, 0.0)


@inlined
def last_resort(cell: Slots, hour: Hour, step: Step, deficit_kw: Lanes) -> Lanes:
    """It runs at the higher load for the whole hour, as far as the store lets it."""
    bus: Shared = hour.bus
    asked_kw = (
        maximum(deficit_kw - bus.unfuelled_kw, 0.0) if step.features & _SEVERAL else deficit_kw
    )
    further_kw = minimum(asked_kw, maximum(cell.kw - cell.output_kw, 0.0))
    rises = (further_kw > 0.0) & (bus.h2_held_kg > 0.0)
    if not any_lane(rises):
        return deficit_kw
    kg_per_kwh, kwh_per_kg, total_kw = cell.kg_per_kwh, cell.kwh_per_kg, cell.output_kw + further_kw
    _set_efficiency(cell, hour, step, total_kw)
    cell.kg_per_kwh = where(rises, cell.kg_per_kwh, kg_per_kwh)
    cell.kwh_per_kg = where(rises, cell.kwh_per_kg, kwh_per_kg)
    wanted_kg = where(rises, total_kw * cell.kg_per_kwh - cell.output_kw * kg_per_kwh, 0.0)
    burned_kg = minimum(wanted_kg, bus.h2_stored_kg)
    lacked_kg = wanted_kg - burned_kg
    given_kw = where(rises, maximum(further_kw - lacked_kg * cell.kwh_per_kg, 0.0), 0.0)
    cell.output_kw += given_kw
    cell.lacked_kg += lacked_kg
    bus.h2_stored_kg -= burned_kg
    bus.h2_burned_kg += burned_kg
    bus.h2_shortfall_kg += lacked_kg
    bus.h2_gap_kg += wanted_kg
    if step.features & _SEVERAL:
        bus.unfuelled_kw += where(rises, further_kw - given_kw, 0.0)
    return deficit_kw - given_kw


@inlined
def hold_fuel(cell: Slots, hour: Hour, _step: Step, lacking_kwh: Lanes) -> Lanes:
    """The first that works sets the hydrogen aside, and leaves what the store cannot cover."""
    bus: Shared = hour.bus
    is_first = (cell.kw > 0.0) & (bus.h2_lull_kg <= 0.0)
    kwh_per_kg = cell.base_kwh_per_kg * cell.rated_efficiency
    bus.h2_lull_kg = where(is_first, lacking_kwh / kwh_per_kg, bus.h2_lull_kg)
    set_held(bus)
    return where(is_first, maximum(lacking_kwh - bus.h2_stored_kg * kwh_per_kg, 0.0), lacking_kwh)


@inlined
def release(_cell: Slots, hour: Hour, _step: Step, unused: Lanes) -> Lanes:
    hour.bus.h2_lull_kg = broadcast(0.0)
    return unused


@inlined
def can_give(cell: Slots, hour: Hour, _step: Step, power_kw: Lanes) -> Lanes:
    """It needs no time to start."""
    return power_kw + where(hour.bus.h2_stored_kg > 0.0, cell.kw, 0.0)


@inlined
def ease(cell: Slots, hour: Hour, _step: Step, excess_kw: Lanes) -> Lanes:
    """It gives less than it set out to, by running for a smaller part of the hour."""
    if not any_nonzero(cell.output_kw):
        return excess_kw
    bus: Shared = hour.bus
    eased_kw = minimum(excess_kw, maximum(cell.output_kw - cell.to_storage_kw, 0.0))
    saved_kg = eased_kw * cell.kg_per_kwh
    cell.output_kw -= eased_kw
    bus.h2_stored_kg = minimum(bus.h2_stored_kg + saved_kg, bus.h2_capacity_kg)
    bus.h2_burned_kg -= saved_kg
    # With a store without limit, it would not have needed the generator that eases it.
    bus.h2_gap_kg -= where(cell.lacked_kg > 0.0, 0.0, saved_kg)
    return excess_kw - eased_kw


@inlined
def settle(cell: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if not step.features & BEYOND_NEED:
        return unused
    bus: Shared = hour.bus
    bus.h2_peak_gap_kg = maximum(bus.h2_peak_gap_kg, bus.h2_gap_kg)
    if not any_nonzero(cell.output_kw + cell.to_storage_kw):
        return unused
    _book(cell, step, cell.output_kw)
    if step.features & (CYCLE_CHARGING | REFILL | SPARED_STORAGE):
        cell.to_battery_kwh += cell.to_storage_kw
        cell.to_storage_kw = broadcast(0.0)
    if step.features & CYCLE_CHARGING:
        cell.stop_hour = where(cell.output_kw > COUNTS_ABOVE_KWH, hour.now + 1.0, cell.stop_hour)
    cell.output_kw = broadcast(0.0)
    return unused


@inlined
def explain_loss(cell: Slots, hour: Hour, _step: Step, unserved_kw: Lanes) -> Lanes:
    bus: Shared = hour.bus
    unserved_kg = minimum(cell.lacked_kg, unserved_kw * cell.kg_per_kwh)
    bus.h2_shortfall_unserved_kg += unserved_kg
    return maximum(unserved_kw - unserved_kg * cell.kwh_per_kg, 0.0)


@inlined
def last_stop(cell: Slots, _hour: Hour, _step: Step, stop_hour: Lanes) -> Lanes:
    return maximum(stop_hour, where(cell.kw > 0.0, cell.stop_hour, -1.0))


@inlined
def _charging_kw(cell: Slots, hour: Hour, step: Step, needed_kw: Lanes) -> Lanes:
    target_kw, most_kw = cell.charge_kw, cell.kw
    if step.features & _UNITS:
        units = units_covering(needed_kw, cell.units_per_kw)
        target_kw, most_kw = units * target_kw, minimum(units * cell.unit_kw, most_kw)
    runs = (needed_kw > COUNTS_ABOVE_KWH) | (cell.stop_hour >= hour.now)
    return where(runs, cycle_charging_kw(hour.bus, needed_kw, target_kw, most_kw), 0.0)


@inlined
def _set_efficiency(cell: Slots, hour: Hour, step: Step, power_kw: Lanes) -> None:
    if step.features & _CURVE:
        curve = floats_of(hour.arrays, step.first_array)
        cell.kwh_per_kg = cell.base_kwh_per_kg * efficiency_at(
            curve, power_kw, cell.units_per_kw, step.features & _UNITS
        )
        cell.kg_per_kwh = broadcast(1.0) / cell.kwh_per_kg


@inlined
def _book(cell: Slots, step: Step, output_kw: Lanes) -> None:
    cell.kwh += output_kw
    cell.hours += hour_if_counted(output_kw)
    if step.features & _UNITS and any_lane(output_kw > cell.unit_kw):
        cell.further_unit_hours += units_covering(output_kw, cell.units_per_kw) - 1.0
