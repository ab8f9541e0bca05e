"""The rules of the hydrogen chain: deliveries, the store, the electrolyser and the fuel cell."""

from mcrisk.dispatch import battery
from mcrisk.dispatch.lanes import Lanes, Mask, filled, inlined, maximum, minimum, some, where
from mcrisk.dispatch.machines import efficiency_at, hour_if_counted, units_covering, units_running
from mcrisk.dispatch.slots import NEVER, Bends, Built, Hour, Lives
from mcrisk.metrics import COUNTS_ABOVE_KWH


@inlined
def deliver(lives: Lives, built: Built, hour: Hour) -> None:
    arrives, now = lives.h2_stored_kg < lives.h2_reorder_kg, hour.now
    if built.late_deliveries and some(arrives | (lives.delivery_due_hour <= now)):
        ordered_hour = where(arrives, lives.h2_lead_hours + now, NEVER)
        due_hour = minimum(lives.delivery_due_hour, ordered_hour)
        reachable = lives.speed_scale * hour.weather.record_ms <= lives.access_max_ms
        arrives = (due_hour <= now) & reachable
        lives.delivery_due_hour = where(arrives, NEVER, due_hour)
    if some(arrives):
        lives.deliveries += where(arrives, 1.0, 0.0)
        lives.h2_delivered_kg += where(arrives, lives.h2_capacity_kg - lives.h2_stored_kg, 0.0)
        lives.h2_stored_kg = where(arrives, lives.h2_capacity_kg, lives.h2_stored_kg)


@inlined
def leak(lives: Lives) -> None:
    leaked_kg = lives.h2_stored_kg * lives.h2_leak_per_hour
    lives.h2_stored_kg -= leaked_kg
    lives.h2_leaked_kg += leaked_kg
    lives.h2_gap_kg += leaked_kg
    lives.h2_peak_gap_kg = maximum(lives.h2_peak_gap_kg, lives.h2_gap_kg)


@inlined
def run_electrolyser(
    lives: Lives, built: Built, curve: Bends, hour: Hour, surplus_kw: Lanes
) -> Lanes:
    offered_kw = minimum(surplus_kw, lives.electrolyser_kw)
    if built.units:  # a last machine that would pull all below their minimum load stays off
        units = units_covering(offered_kw, lives.electrolyser_units_per_kw)
        all_start = surplus_kw >= units * lives.electrolyser_start_kw
        offered_kw = where(all_start, offered_kw, (units - 1.0) * lives.electrolyser_unit_kw)
    else:
        offered_kw = where(surplus_kw >= lives.electrolyser_start_kw, offered_kw, 0.0)
    if built.curves and len(curve.load):
        efficiency = efficiency_at(curve, offered_kw, lives.electrolyser_units_per_kw)
        lives.electrolyser_kg_per_kwh = lives.electrolyser_base_kg_per_kwh * efficiency
        lives.electrolyser_kwh_per_kg = filled(1.0) / lives.electrolyser_kg_per_kwh

    if built.planned_stops:
        until_stop = lives.electrolyser_availability * hour.period_hours - hour.hours_into_period
        offered_kw *= minimum(maximum(until_stop, 0.0), 1.0)

    stored_kg, capacity_kg = lives.h2_stored_kg, lives.h2_capacity_kg
    producible_kg = offered_kw * lives.electrolyser_kg_per_kwh
    if built.sales:
        room_kg = maximum(lives.h2_reserve_kg - stored_kg, 0.0)
        taken_kw, made_kg = offered_kw, producible_kg
        lives.h2_sold_kg += maximum(producible_kg - room_kg, 0.0)
        capacity_kg = maximum(lives.h2_reserve_kg, stored_kg)
    else:
        room_kg = capacity_kg - stored_kg
        taken_kw = minimum(offered_kw, room_kg * lives.electrolyser_kwh_per_kg)
        made_kg = minimum(producible_kg, room_kg)
    lives.h2_stored_kg = minimum(stored_kg + producible_kg, capacity_kg)
    lives.h2_produced_kg += made_kg
    if built.oxygen:
        lives.h2_made_kg = made_kg
    lives.h2_gap_kg = maximum(lives.h2_gap_kg - producible_kg, 0.0)
    lives.electrolyser_kwh += taken_kw
    lives.electrolyser_hours += hour_if_counted(taken_kw)
    if built.units:
        further = units_covering(taken_kw, lives.electrolyser_units_per_kw) - 1.0
        lives.electrolyser_further_unit_hours += further
    return taken_kw


@inlined
def run_fuel_cell(
    lives: Lives, built: Built, curve: Bends, deficit_kw: Lanes, extra_kw: Lanes
) -> tuple[Lanes, Lanes]:
    """Returns the power that it gave to the deficit, and the hydrogen that it lacked."""
    needed_kw = wanted_kw = minimum(deficit_kw, lives.fuel_cell_kw)
    if built.cycle_charging:
        wanted_kw += extra_kw
    if built.curves and len(curve.load):
        _set_fuel_cell_load(lives, curve, wanted_kw)
    stored_kg = lives.h2_stored_kg
    if built.cycle_charging:  # a store that cannot cover the charging is kept for the load
        is_short = (wanted_kw * lives.fuel_cell_kg_per_kwh > stored_kg) & (extra_kw > 0.0)
        if some(is_short):
            wanted_kw = where(is_short, needed_kw, wanted_kw)
            if len(curve.load):
                _set_fuel_cell_load(lives, curve, wanted_kw)

    wanted_kg = wanted_kw * lives.fuel_cell_kg_per_kwh
    burned_kg = minimum(wanted_kg, stored_kg)
    output_kw = minimum(wanted_kw, stored_kg * lives.fuel_cell_kwh_per_kg)
    lives.h2_stored_kg = stored_kg - burned_kg
    lives.h2_burned_kg += burned_kg
    lives.h2_shortfall_kg += wanted_kg - burned_kg
    lives.h2_gap_kg += wanted_kg
    return output_kw, wanted_kg - burned_kg


@inlined
def fuel_cell_charging_kw(lives: Lives, deficit_kw: Lanes, had_deficit: Mask, now: float) -> Lanes:
    """What cycle charging adds to its output."""
    needed_kw = minimum(deficit_kw, lives.fuel_cell_kw)
    goes_on = where(had_deficit & (lives.fuel_cell_stop_hour >= now), 1.0, 0.0)
    units = maximum(units_running(needed_kw, lives.fuel_cell_units_per_kw), goes_on)
    most_kw = minimum(units * lives.fuel_cell_unit_kw, lives.fuel_cell_kw)
    wanted_kw = battery.wanted_to_set_point_kw(lives)
    target_kw = units * lives.fuel_cell_charge_kw
    return battery.charging_kw(lives, wanted_kw, needed_kw, target_kw, most_kw)


@inlined
def ease_fuel_cell(lives: Lives, eased_kw: Lanes, lacked_kg: Lanes) -> None:
    """It gives less than it set out to, by running for a smaller part of the hour."""
    saved_kg = eased_kw * lives.fuel_cell_kg_per_kwh
    lives.h2_stored_kg = minimum(lives.h2_stored_kg + saved_kg, lives.h2_capacity_kg)
    lives.h2_burned_kg -= saved_kg
    # With a store without limit, it would not have needed the generator that eases it.
    lives.h2_gap_kg -= where(lacked_kg > 0.0, 0.0, saved_kg)


@inlined
def book_fuel_cell(lives: Lives, built: Built, output_kw: Lanes, now: float) -> None:
    lives.h2_peak_gap_kg = maximum(lives.h2_peak_gap_kg, lives.h2_gap_kg)
    lives.fuel_cell_kwh += output_kw
    lives.fuel_cell_hours += hour_if_counted(output_kw)
    if built.units:
        further = units_covering(output_kw, lives.fuel_cell_units_per_kw) - 1.0
        lives.fuel_cell_further_unit_hours += further
    if built.cycle_charging:
        runs = output_kw > COUNTS_ABOVE_KWH
        lives.fuel_cell_stop_hour = where(runs, now + 1.0, lives.fuel_cell_stop_hour)


@inlined
def _set_fuel_cell_load(lives: Lives, curve: Bends, power_kw: Lanes) -> None:
    efficiency = efficiency_at(curve, power_kw, lives.fuel_cell_units_per_kw)
    lives.fuel_cell_kwh_per_kg = lives.fuel_cell_base_kwh_per_kg * efficiency
    lives.fuel_cell_kg_per_kwh = filled(1.0) / lives.fuel_cell_kwh_per_kg
