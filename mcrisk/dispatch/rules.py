"""One hour of operation. The step is an hour, so kW and kWh are the same number.

A rule that is handed zero power must leave every slot exactly as it was. Only then may it be
skipped when no lane needs it, without making one life depend on its neighbours.
"""

from mcrisk.dispatch.lanes import Lanes, inlined, maximum, minimum, some, where
from mcrisk.dispatch.slots import Built, Lives

COUNTS_ABOVE_KWH = 0.001


@inlined
def run_hour(lives: Lives, built: Built, net_kw: Lanes) -> None:
    """Balance the bus, where `net_kw` is wind less load."""
    if built.deliveries:
        _deliver_hydrogen(lives)

    if not some(net_kw < 0.0):
        _use_surplus(lives, built, net_kw)
    else:
        if some(net_kw > 0.0):
            _use_surplus(lives, built, maximum(net_kw, 0.0))
        _cover_deficit(lives, built, maximum(net_kw * -1.0, 0.0))


@inlined
def _use_surplus(lives: Lives, built: Built, surplus_kw: Lanes) -> None:
    if built.battery and some(lives.battery_stored_kwh < lives.battery_usable_kwh):
        surplus_kw -= _charge_battery(lives, surplus_kw)
    if built.electrolyser:
        surplus_kw -= _run_electrolyser(lives, surplus_kw)
    lives.curtailed_kwh += surplus_kw


@inlined
def _cover_deficit(lives: Lives, built: Built, deficit_kw: Lanes) -> None:
    if built.battery and some(lives.battery_stored_kwh > 0.0):
        deficit_kw -= _discharge_battery(lives, deficit_kw)
    if built.fuel_cell:
        deficit_kw -= _run_fuel_cell(lives, deficit_kw)
        if not some(deficit_kw > 0.0):
            return
    if built.diesel:
        deficit_kw -= _run_diesel(lives, deficit_kw)
    if some(deficit_kw > 0.0):
        lives.unserved_kwh += deficit_kw
        lives.lost_load_hours += _hour_if_counted(deficit_kw)


@inlined
def _hour_if_counted(energy_kwh: Lanes) -> Lanes:
    return where(energy_kwh > COUNTS_ABOVE_KWH, 1.0, 0.0)


@inlined
def _deliver_hydrogen(lives: Lives) -> None:
    if some(lives.h2_stored_kg < lives.h2_reorder_kg):
        low = lives.h2_stored_kg < lives.h2_reorder_kg
        lives.deliveries += where(low, 1.0, 0.0)
        lives.h2_delivered_kg += where(low, lives.h2_capacity_kg - lives.h2_stored_kg, 0.0)
        lives.h2_stored_kg = where(low, lives.h2_capacity_kg, lives.h2_stored_kg)


@inlined
def _charge_battery(lives: Lives, surplus_kw: Lanes) -> Lanes:
    stored_kwh, usable_kwh = lives.battery_stored_kwh, lives.battery_usable_kwh
    offered_kw = minimum(surplus_kw, lives.battery_limit_kw)
    taken_kw = minimum(offered_kw, (usable_kwh - stored_kwh) * lives.taken_per_stored)
    lives.battery_stored_kwh = minimum(stored_kwh + offered_kw * lives.stored_per_taken, usable_kwh)
    lives.battery_in_kwh += taken_kw
    return taken_kw


@inlined
def _discharge_battery(lives: Lives, deficit_kw: Lanes) -> Lanes:
    stored_kwh = lives.battery_stored_kwh
    wanted_kw = minimum(deficit_kw, lives.battery_limit_kw)
    delivered_kw = minimum(wanted_kw, stored_kwh * lives.delivered_per_removed)
    lives.battery_stored_kwh = maximum(stored_kwh - wanted_kw * lives.removed_per_delivered, 0.0)
    lives.battery_out_kwh += delivered_kw
    return delivered_kw


@inlined
def _run_electrolyser(lives: Lives, surplus_kw: Lanes) -> Lanes:
    stored_kg, capacity_kg = lives.h2_stored_kg, lives.h2_capacity_kg
    starts = surplus_kw >= lives.electrolyser_start_kw
    offered_kw = where(starts, minimum(surplus_kw, lives.electrolyser_kw), 0.0)
    producible_kg = offered_kw * lives.electrolyser_kg_per_kwh
    taken_kw = minimum(offered_kw, (capacity_kg - stored_kg) * lives.electrolyser_kwh_per_kg)
    lives.h2_stored_kg = minimum(stored_kg + producible_kg, capacity_kg)
    lives.h2_gap_kg = maximum(lives.h2_gap_kg - producible_kg, 0.0)
    lives.electrolyser_kwh += taken_kw
    lives.electrolyser_hours += _hour_if_counted(taken_kw)
    return taken_kw


@inlined
def _run_fuel_cell(lives: Lives, deficit_kw: Lanes) -> Lanes:
    stored_kg = lives.h2_stored_kg
    wanted_kw = minimum(deficit_kw, lives.fuel_cell_kw)
    wanted_kg = wanted_kw * lives.fuel_cell_kg_per_kwh
    burned_kg = minimum(wanted_kg, stored_kg)
    delivered_kw = minimum(wanted_kw, stored_kg * lives.fuel_cell_kwh_per_kg)
    lives.h2_stored_kg = stored_kg - burned_kg
    lives.h2_shortfall_kg += wanted_kg - burned_kg
    lives.h2_gap_kg += wanted_kg
    lives.h2_peak_gap_kg = maximum(lives.h2_peak_gap_kg, lives.h2_gap_kg)
    lives.fuel_cell_kwh += delivered_kw
    lives.fuel_cell_hours += _hour_if_counted(delivered_kw)
    return delivered_kw


@inlined
def _run_diesel(lives: Lives, deficit_kw: Lanes) -> Lanes:
    delivered_kw = minimum(deficit_kw, lives.diesel_kw)
    lives.diesel_kwh += delivered_kw
    lives.diesel_hours += _hour_if_counted(delivered_kw)
    return delivered_kw
