"""One hour of operation. The step is an hour, so kW and kWh are the same number.

A rule that is handed zero power must leave every result exactly as it was. Only then may it be
skipped when no lane needs it, without making one life depend on its neighbours.
"""

from mcrisk.dispatch import battery, generator, hydrogen
from mcrisk.dispatch.lanes import (
    Lanes,
    Mask,
    filled,
    inlined,
    maximum,
    minimum,
    some,
    some_negative,
    some_nonzero,
    some_positive,
    where,
)
from mcrisk.dispatch.outages import count_lost_load
from mcrisk.dispatch.oxygen import supply_oxygen
from mcrisk.dispatch.slots import Built, Curves, Hour, Lives


@inlined
def run_hour(lives: Lives, built: Built, curves: Curves, hour: Hour, net_kw: Lanes) -> None:
    """Balance the bus, where `net_kw` is wind and solar less load."""
    if built.deliveries:
        hydrogen.deliver(lives, built, hour)
    if built.leakage:
        hydrogen.leak(lives)
    if built.beyond_need:
        lives.battery_flow_kw = filled(0.0)

    if built.oxygen:
        lives.h2_made_kg = filled(0.0)

    surplus_kw = grid_kw = filled(0.0)
    if some_positive(net_kw):
        surplus_kw = _charge_battery(lives, built, maximum(net_kw, 0.0))
        if not built.grid_fed:
            _use_surplus(lives, built, curves, hour, surplus_kw, filled(0.0))
    if some_negative(net_kw) or (built.beyond_need and some(lives.diesel_free_hour > hour.now)):
        grid_kw = _cover_deficit(lives, built, curves, hour, maximum(net_kw * -1.0, 0.0))
    if built.grid_fed:  # the load has had its share of the grid
        grid_kw += _use_surplus(lives, built, curves, hour, surplus_kw, lives.grid_kw - grid_kw)
    if built.grid:
        lives.grid_kwh += grid_kw
        lives.grid_month_peak_kw = maximum(lives.grid_month_peak_kw, grid_kw)
    if built.oxygen:
        supply_oxygen(lives, hour.o2_demand_kg)


@inlined
def _charge_battery(lives: Lives, built: Built, surplus_kw: Lanes) -> Lanes:
    """Returns the surplus that is left."""
    if built.battery and some(lives.battery_stored_kwh < lives.battery_usable_kwh):
        taken_kw = battery.charge(lives, surplus_kw, lives.battery_limit_kw)
        surplus_kw -= taken_kw
        if built.beyond_need:
            lives.battery_flow_kw -= taken_kw
    return surplus_kw


@inlined
def _use_surplus(
    lives: Lives, built: Built, curves: Curves, hour: Hour, surplus_kw: Lanes, grid_left_kw: Lanes
) -> Lanes:
    """Feed the electrolyser and curtail the rest. Returns what it took from the grid."""
    bought_kw = filled(0.0)
    if built.electrolyser:
        offered_kw = surplus_kw + maximum(grid_left_kw, 0.0) if built.grid_fed else surplus_kw
        surplus_kw -= hydrogen.run_electrolyser(lives, built, curves.electrolyser, hour, offered_kw)
    if built.grid_fed:
        bought_kw, surplus_kw = maximum(surplus_kw * -1.0, 0.0), maximum(surplus_kw, 0.0)
        lives.grid_to_electrolyser_kwh += bought_kw
    lives.curtailed_kwh += surplus_kw
    return bought_kw


@inlined
def _cover_deficit(
    lives: Lives, built: Built, curves: Curves, hour: Hour, deficit_kw: Lanes
) -> Lanes:
    """Returns what it took from the grid."""
    had_deficit, now = deficit_kw > 0.0, hour.now
    deficit_kw, grid_kw = _draw_on_battery_and_grid(lives, built, deficit_kw, now)

    fuel_cell_kw = to_battery_kw = lacked_kg = extra_kw = filled(0.0)
    if built.fuel_cell:
        if built.cycle_charging:
            extra_kw = hydrogen.fuel_cell_charging_kw(lives, deficit_kw, had_deficit, now)
        fuel_cell_kw, lacked_kg = hydrogen.run_fuel_cell(
            lives, built, curves.fuel_cell, deficit_kw, extra_kw
        )
        if built.cycle_charging:
            to_battery_kw = battery.absorb(lives, maximum(fuel_cell_kw - deficit_kw, 0.0))[1]
            lives.fuel_cell_to_battery_kwh += to_battery_kw
            deficit_kw = maximum(deficit_kw, fuel_cell_kw)
        deficit_kw -= fuel_cell_kw

    if built.diesel and (some_nonzero(deficit_kw) or _generator_may_go_on(lives, built, now)):
        diesel_kw = minimum(deficit_kw, lives.diesel_kw)
        deficit_kw -= diesel_kw
        if built.beyond_need:
            # Its excess eases the others, last first. What the battery cannot take is dumped.
            excess_kw = generator.run_beyond_need(lives, built, diesel_kw, had_deficit, now)
            eased_kw = minimum(excess_kw, fuel_cell_kw - to_battery_kw)
            hydrogen.ease_fuel_cell(lives, eased_kw, lacked_kg)
            fuel_cell_kw, excess_kw = fuel_cell_kw - eased_kw, excess_kw - eased_kw
            eased_kw = minimum(excess_kw, grid_kw)
            grid_kw, excess_kw = grid_kw - eased_kw, excess_kw - eased_kw
            spared_kw, taken_kw = battery.absorb(lives, excess_kw)
            lives.diesel_to_battery_kwh += taken_kw
            lives.dumped_kwh += excess_kw - spared_kw - taken_kw
        else:
            generator.follow_load(lives, built, diesel_kw)

    if built.fuel_cell:
        hydrogen.book_fuel_cell(lives, built, fuel_cell_kw, now)
    if some_nonzero(deficit_kw):
        count_lost_load(lives, deficit_kw, lacked_kg, now, hour.lost)
    return grid_kw


@inlined
def _draw_on_battery_and_grid(
    lives: Lives, built: Built, deficit_kw: Lanes, now: float
) -> tuple[Lanes, Lanes]:
    """Returns the deficit that is left, and the grid's power."""
    grid_kw = filled(0.0)
    if built.grid and built.cycle_charging:  # a machine that goes on charging never idles the grid
        grid_kw = where(_goes_on_charging(lives, now), minimum(deficit_kw, lives.grid_kw), 0.0)
        deficit_kw -= grid_kw
    if built.battery and some_nonzero(lives.battery_stored_kwh):
        delivered_kw = battery.discharge(lives, deficit_kw)
        deficit_kw -= delivered_kw
        if built.beyond_need:
            lives.battery_flow_kw += delivered_kw
    if built.grid:
        further_kw = minimum(deficit_kw, lives.grid_kw - grid_kw)
        deficit_kw, grid_kw = deficit_kw - further_kw, grid_kw + further_kw
    return deficit_kw, grid_kw


@inlined
def _goes_on_charging(lives: Lives, now: float) -> Mask:
    fuel_cell_stop_hour = where(lives.fuel_cell_kw > 0.0, lives.fuel_cell_stop_hour, -1.0)
    diesel_stop_hour = where(lives.diesel_kw > 0.0, lives.diesel_stop_hour, -1.0)
    has_run = maximum(fuel_cell_stop_hour, diesel_stop_hour) >= now
    return has_run & (battery.wanted_to_set_point_kw(lives) > 0.0)


@inlined
def _generator_may_go_on(lives: Lives, built: Built, now: float) -> bool:
    return built.beyond_need and some(lives.diesel_stop_hour >= now)
