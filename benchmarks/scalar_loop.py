"""The yardstick for plain plants: the model as one would write it in numba, a life at a time.

It is meant to be fast. State stays in registers, only the half of the hour that applies is run,
absent components are skipped, nothing divides, and the power curve is found by table look-up.
As in the kernel, the wind's power is worked out ahead of the rules: for each year of a life or,
with a fixed speed scale, once for the whole pool.
"""

import numpy as np
from numba import njit
from scalar_inputs import Lives

_FAST = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}}
_TOTALS = (
    *("wind_kwh", "curtailed_kwh", "battery_in_kwh", "battery_out_kwh"),
    *("electrolyser_kwh", "electrolyser_hours", "fuel_cell_kwh", "fuel_cell_hours"),
    *("diesel_kwh", "diesel_hours", "unserved_kwh", "lost_load_hours"),
    *("h2_delivered_kg", "deliveries", "h2_shortfall_kg"),
)
_YEAR = np.dtype([(name, np.float64) for name in _TOTALS])


def run_lives(group):
    """Yearly totals by name, as lives × years, from the kernel's own inputs."""
    lives = Lives(group)
    totals = np.zeros(group.wind_years.shape, _YEAR)
    plants = lives.plants
    pool, curve = group.wind_pool_ms, lives.power_curve
    is_fixed = not any(
        np.ptp(plants[n]) for n in ("speed_factor", "cut_out_ms", "full_wind_factor")
    )
    if is_fixed:
        pool = _power_of(plants[0], curve, pool.ravel(), np.empty(pool.size)).reshape(pool.shape)
    _run(plants, curve, pool, is_fixed, group.wind_years, group.load_kw, totals)
    return {name: totals[name] for name in _TOTALS}


@njit(**_FAST)
def _power_of(p, curve, wind_ms, power_kw):
    start_ms, start_kw, slope, first_in_cell = curve
    has_crowded_cell = (np.diff(first_in_cell) > 1).any()
    last_cell, one = len(first_in_cell) - 1.0, np.uint64(1)
    factor, cut_out_ms, wind_factor = p.speed_factor, p.cut_out_ms, p.full_wind_factor
    for hour in range(len(wind_ms)):
        speed = wind_ms[hour] * factor
        i = np.uint64(first_in_cell[np.uint32(min(speed * 64, last_cell))])
        i += np.uint64(start_ms[i + one] <= speed)  # needs no branch
        while has_crowded_cell and start_ms[i + one] <= speed:
            i += one
        power = ((speed - start_ms[i]) * slope[i] + start_kw[i]) * wind_factor
        power_kw[hour] = power if speed <= cut_out_ms else 0.0
    return power_kw


@njit(**_FAST)
def _run(plants, curve, pool, is_power, wind_years, load_kw, totals):
    scratch = np.empty(pool.shape[1])
    for life in range(len(plants)):
        p = plants[life]
        battery, stored = p.battery_stored_kwh, p.h2_stored_kg
        gap = peak_gap = 0.0
        for year in range(wind_years.shape[1]):
            wind_kw, year_load_kw = pool[wind_years[life, year]], load_kw[year]
            if not is_power:
                wind_kw = _power_of(p, curve, wind_kw, scratch)
            wind = curtailed = battery_in = battery_out = electrolyser = fuel_cell = 0.0
            diesel = unserved = delivered = shortfall = 0.0
            electrolyser_hours = fuel_cell_hours = diesel_hours = lost_hours = deliveries = 0
            for hour in range(len(year_load_kw)):
                if stored < p.h2_reorder_kg:
                    delivered += p.h2_capacity_kg - stored
                    deliveries += 1
                    stored = p.h2_capacity_kg
                net = -year_load_kw[hour] * p.load_factor
                wind += wind_kw[hour]
                net += wind_kw[hour]
                if net > 0:
                    if battery < p.full_battery_usable_kwh:
                        offered = min(net, p.full_battery_limit_kw)
                        taken = min(
                            offered, (p.full_battery_usable_kwh - battery) * p.taken_per_stored
                        )
                        battery = min(
                            battery + offered * p.stored_per_taken, p.full_battery_usable_kwh
                        )
                        battery_in += taken
                        net -= taken
                    if p.full_electrolyser_kw > 0 and net >= p.electrolyser_start_kw:
                        offered = min(net, p.full_electrolyser_kw)
                        producible = offered * p.electrolyser_kg_per_kwh
                        taken = min(
                            offered, (p.h2_capacity_kg - stored) * p.electrolyser_kwh_per_kg
                        )
                        stored = min(stored + producible, p.h2_capacity_kg)
                        gap = max(gap - producible, 0.0)
                        electrolyser += taken
                        electrolyser_hours += taken > 0.001
                        net -= taken
                    curtailed += net
                    continue
                deficit = -net
                if battery > 0:
                    wanted = min(deficit, p.full_battery_limit_kw)
                    given = min(wanted, battery * p.delivered_per_removed)
                    battery = max(battery - wanted * p.removed_per_delivered, 0.0)
                    battery_out += given
                    deficit -= given
                if p.full_fuel_cell_kw > 0:
                    wanted = min(deficit, p.full_fuel_cell_kw)
                    wanted_kg = wanted * p.fuel_cell_kg_per_kwh
                    burned = min(wanted_kg, stored)
                    given = min(wanted, stored * p.fuel_cell_kwh_per_kg)
                    stored -= burned
                    shortfall += wanted_kg - burned
                    gap += wanted_kg
                    peak_gap = max(peak_gap, gap)
                    fuel_cell += given
                    fuel_cell_hours += given > 0.001
                    deficit -= given
                if deficit > 0:
                    given = min(deficit, p.full_diesel_kw)
                    diesel += given
                    diesel_hours += given > 0.001
                    unserved += deficit - given
                    lost_hours += deficit - given > 0.001
            t = totals[life, year]
            t.wind_kwh, t.curtailed_kwh = wind, curtailed
            t.battery_in_kwh, t.battery_out_kwh = battery_in, battery_out
            t.electrolyser_kwh, t.electrolyser_hours = electrolyser, electrolyser_hours
            t.fuel_cell_kwh, t.fuel_cell_hours = fuel_cell, fuel_cell_hours
            t.diesel_kwh, t.diesel_hours = diesel, diesel_hours
            t.unserved_kwh, t.lost_load_hours = unserved, lost_hours
            t.h2_delivered_kg, t.deliveries, t.h2_shortfall_kg = delivered, deliveries, shortfall
        p.h2_peak_gap_kg = peak_gap
