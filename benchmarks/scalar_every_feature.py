"""The yardstick with every feature on: the model as one would write it in numba, a life at a time.

It is meant to be fast. State stays in locals, only the branch that applies is run, breakdowns cost
one comparison an hour, curves are found by table look-up, and it divides only by the fuel cell's
efficiency, or when the store fills. Like the kernel, it leaves ageing to numpy between the years.
It expects turbines, panels and both efficiency curves, and resamples whole years.
"""

import math

import numpy as np
from numba import njit
from scalar_inputs import SLOT, Lives

from mcrisk import splitmix
from mcrisk.components.hourly import NEVER
from mcrisk.limits import MOST_UNITS
from mcrisk.timebase import hours_in_months

_RUNNING = ("electrolyser", "fuel_cell", "diesel")
_YEARLY = (
    *("wind_kwh", "solar_kwh", "curtailed_kwh", "dumped_kwh", "battery_in_kwh", "battery_out_kwh"),
    *("grid_kwh", "grid_peak_kw_months", "fuel_cell_to_battery_kwh", "diesel_to_battery_kwh"),
    *(f"{name}_{what}" for name in _RUNNING for what in ("kwh", "hours", "further_unit_hours")),
    *("unserved_kwh", "lost_load_hours", "outages", "longest_outage_hours", "breakdowns"),
    *("h2_produced_kg", "h2_burned_kg", "h2_leaked_kg", "h2_delivered_kg", "h2_stored_kg"),
    *("deliveries", "h2_shortfall_kg", "h2_shortfall_unserved_kg", "diesel_worst_month_l"),
    *("grid_to_electrolyser_kwh", "h2_sold_kg", "o2_demand_kg", "o2_shortfall_kg"),
)
_BATTERY_UNITS = SLOT["battery_units_up"]
_CELLS = 256
_RECIPROCAL = 1 / np.maximum(np.arange(MOST_UNITS + 1), 1)
_fast = njit(error_model="numpy", fastmath={"nnan", "nsz", "contract"})
_mixed, _as_share = _fast(splitmix.mixed), _fast(splitmix.as_share)


def run_lives(group):
    """Totals by name, as lives × years, and `lost_hours`, from the kernel's own inputs."""
    lives, values, plant = Lives(group), group.plant.values, group.plant.plant
    table, plants, clocks, parts = lives.table, lives.plants, lives.clocks(), lives.run.parts
    stacks = (_pieces(parts[name].keys.efficiency_curve) for name in ("electrolyser", "fuel_cell"))
    curves, lost_hours = (lives.power_curve, *stacks), lives.run.lost_hours
    edges = np.cumsum([0, *hours_in_months(plant.start_month, 12)])
    sun = parts["solar"].data
    solar_pool = sun.make()[list(sun.rows_beside(group.plant.pool))]
    years = []
    for year, load_kw in enumerate(group.load_kw):
        lives.age(year)
        rows = np.ascontiguousarray(group.wind_years[:, year])
        # Like lives in a row share the cache, and teach the branch predictor.
        order = np.lexsort((plants["speed_factor"], rows))
        series = (group.wind_pool_ms, solar_pool, load_kw, edges, year * 8760.0)
        state = (plants, table, clocks, lost_hours)
        _run_year(state, curves, series, rows, order, plant.dispatch.strategy == "cycle_charging")

        totals = {name: plants[name].copy() for name in _YEARLY}
        for name in _RUNNING:
            further = totals.pop(f"{name}_further_unit_hours")
            totals[f"{name}_unit_hours"] = totals[f"{name}_hours"] + further
        removed_kwh = totals["battery_out_kwh"] * plants["removed_per_delivered"]
        for name, wear in lives.run.wear.items():
            hours = {"unit_hours": totals[f"{name}_unit_hours"]} if name in _RUNNING else {}
            wear.add_year(hours | {"cycles": removed_kwh / values["battery.capacity_kwh"]})
        years.append(totals)
    by_name = {name: np.column_stack([totals[name] for totals in years]) for name in years[0]}
    return by_name | {"lost_hours": np.roll(lost_hours, plant.start_month - 1, axis=1)}


def _pieces(points):
    """For each cell of load: the bend in it, and the line on either side. One bend at most."""
    load, efficiency = np.array(points).T
    assert np.diff(load).min() > 1 / _CELLS
    slope = np.concatenate([[0], np.diff(efficiency) / np.diff(load), [0]])
    level = np.append(efficiency[0], efficiency - slope[1:] * load)
    piece = np.searchsorted(load, np.arange(_CELLS + 1) / _CELLS, side="right")
    after = np.minimum(piece + 1, len(load))
    bend = np.append(load, 2.0)[piece]
    return np.column_stack([bend, level[piece], slope[piece], level[after], slope[after]])


@_fast
def _units(power, units_per_kw):
    return max(np.ceil(power * units_per_kw - 1e-9), 1.0)


@njit(error_model="numpy", inline="always")
def _efficiency(pieces, power, units_per_kw, units):
    load = power * units_per_kw * _RECIPROCAL[np.uint32(units)]
    cell = np.uint32(load * _CELLS)
    if load < pieces[cell, 0]:
        return pieces[cell, 1] + pieces[cell, 2] * load
    return pieces[cell, 3] + pieces[cell, 4] * load


@_fast
def _exponential(clock):
    clock.stream += splitmix.STEP
    return -math.log(_as_share(_mixed(clock.stream)))


@_fast
def _break_and_repair(p, row, clocks, now, reachable):
    """Returns the hour of the next event."""
    next_event = NEVER
    for machine in range(len(clocks)):
        c = clocks[machine]
        worked = c.repaired_hour == NEVER
        while (c.fails_hour if c.repaired_hour == NEVER else c.repaired_hour) <= now:
            if c.repaired_hour == NEVER:
                p.breakdowns += 1
                c.repaired_hour = c.fails_hour + c.mttr_hours * _exponential(c)
                c.fails_hour += c.mtbf_hours * _exponential(c)
            elif not reachable:
                c.repaired_hour = now + 1
            else:
                while c.fails_hour <= c.repaired_hour:
                    c.stream += splitmix.STEP
                    c.fails_hour += c.mtbf_hours * _exponential(c)
                c.repaired_hour = NEVER
        works = c.repaired_hour == NEVER
        if works != worked:
            up = row[c.units_slot]
            if c.units_slot == _BATTERY_UNITS:
                back = (
                    p.battery_stranded_kwh / (c.units - up) if works else -p.battery_stored_kwh / up
                )
                p.battery_stored_kwh += back
                p.battery_stranded_kwh -= back
            up += 1 if works else -1
            row[c.units_slot], row[c.share_slot] = up, up / c.units
        next_event = min(next_event, c.fails_hour if works else c.repaired_hour)
    return next_event


@_fast
def _derate(p, cycle_charging):
    p.wind_factor = p.full_wind_factor * p.wind_share_up
    p.solar_kw = p.full_solar_kw * p.solar_share_up
    p.battery_limit_kw = p.full_battery_limit_kw * p.battery_share_up
    p.battery_usable_kwh = p.full_battery_usable_kwh * p.battery_share_up
    p.battery_set_point_kwh = p.full_battery_set_point_kwh * p.battery_share_up * cycle_charging
    p.grid_kw = p.full_grid_kw * p.grid_share_up
    p.electrolyser_kw = p.full_electrolyser_kw * p.electrolyser_share_up
    p.fuel_cell_kw = p.full_fuel_cell_kw * p.fuel_cell_share_up
    p.diesel_kw = p.full_diesel_kw * p.diesel_share_up


@njit(error_model="numpy", fastmath={"nnan", "nsz", "contract"}, _nrt=False)
def _run_year(state, curves, series, rows, order, cycle_charging):
    """Power is in kW and hydrogen in kg. It is one function so that its state stays in locals."""
    plants, table, clocks, lost_table = state
    (start_ms, start_kw, slope, first_in_cell), electrolyser_curve, fuel_cell_curve = curves
    wind_pool_ms, solar_pool, load_kw, edges, now_at_start = series
    last_cell, one = len(first_in_cell) - 1.0, np.uint64(1)
    for life in order:
        p, wind_ms, sun = plants[life], wind_pool_ms[rows[life]], solar_pool[rows[life]]
        _derate(p, cycle_charging)
        battery, stored = p.battery_stored_kwh, p.h2_stored_kg
        gap, peak_gap = p.h2_gap_kg, p.h2_peak_gap_kg
        next_event, due, free_hour = p.next_event_hour, p.delivery_due_hour, p.diesel_free_hour
        generators, outage = p.diesel_units_on, p.outage_hours
        cell_ran = p.fuel_cell_stop_hour >= now_at_start
        wind = solar = curtailed = battery_in = battery_out = grid = leaked = litres = 0.0
        electrolyser = produced = fuel_cell = burned = cell_to_battery = 0.0
        diesel = diesel_to_battery = electrolyser_units = cell_units = diesel_units = 0.0
        electrolyser_hours = cell_hours = diesel_hours = 0
        p.breakdowns = p.deliveries = p.h2_delivered_kg = p.dumped_kwh = 0.0
        p.h2_shortfall_kg = p.h2_shortfall_unserved_kg = p.unserved_kwh = 0.0
        p.lost_load_hours = p.outages = p.longest_outage_hours = 0.0
        p.grid_peak_kw_months = p.diesel_worst_month_l = 0.0
        now = now_at_start - 1.0
        for month in range(12):
            grid_peak = 0.0
            for hour in range(np.uint64(edges[month]), np.uint64(edges[month + 1])):
                now += 1.0
                record_ms = wind_ms[hour]
                if next_event <= now:
                    p.battery_stored_kwh = battery
                    reachable = record_ms * p.speed_scale <= p.access_max_ms
                    next_event = _break_and_repair(p, table[life], clocks[life], now, reachable)
                    battery = p.battery_stored_kwh
                    _derate(p, cycle_charging)
                if stored < p.h2_reorder_kg:
                    due = min(due, now + p.h2_lead_hours)
                if due <= now and record_ms * p.speed_scale <= p.access_max_ms:
                    p.h2_delivered_kg += p.h2_capacity_kg - stored
                    p.deliveries += 1
                    stored, due = p.h2_capacity_kg, NEVER
                leak = stored * p.h2_leak_per_hour
                stored -= leak
                leaked += leak
                gap += leak
                peak_gap = max(peak_gap, gap)

                power = sun[hour] * p.solar_kw
                solar += power
                net = power - load_kw[hour] * p.load_factor
                speed = record_ms * p.speed_factor
                if speed <= p.cut_out_ms:
                    i = np.uint64(first_in_cell[np.uint32(min(speed * 64, last_cell))])
                    while start_ms[i + one] <= speed:
                        i += one
                    power = ((speed - start_ms[i]) * slope[i] + start_kw[i]) * p.wind_factor
                    wind += power
                    net += power

                # The hour's flows. The battery's are settled at the end.
                taken = given = from_grid = from_cell = cell_charge = needed = lacked = 0.0
                unserved = kg_per_kwh = 0.0
                charging = False
                if net >= 0:
                    if battery < p.battery_usable_kwh:
                        room = (p.battery_usable_kwh - battery) * p.taken_per_stored
                        taken = min(net, p.battery_limit_kw, room)
                        net -= taken
                    if net >= p.electrolyser_start_kw and p.electrolyser_kw > 0:
                        per_kw, offered = p.electrolyser_units_per_kw, min(net, p.electrolyser_kw)
                        units = _units(offered, per_kw)
                        if net < units * p.electrolyser_start_kw:
                            units -= 1.0
                            offered = units * p.electrolyser_unit_kw
                        rate = _efficiency(electrolyser_curve, offered, per_kw, units)
                        rate *= p.electrolyser_base_kg_per_kwh
                        made = offered * rate
                        gap = max(gap - made, 0.0)
                        if stored + made > p.h2_capacity_kg:
                            made = p.h2_capacity_kg - stored
                            offered = made / rate
                            units = _units(offered, per_kw)
                        stored += made
                        produced += made
                        electrolyser += offered
                        net -= offered
                        if offered > 0.001:
                            electrolyser_hours += 1
                            electrolyser_units += units
                    curtailed += net
                else:
                    left = -net
                    can_give = min(p.battery_limit_kw, battery * p.delivered_per_removed)
                    below = p.battery_set_point_kwh - battery
                    charging = below > 0.001
                    cell_goes_on = cell_ran and p.fuel_cell_kw > 0
                    if charging and (cell_goes_on or (generators > 0 and p.diesel_kw > 0)):
                        from_grid = min(left, p.grid_kw)
                        given = min(left - from_grid, can_give)
                        left = left - from_grid - given
                    else:
                        given = min(left, can_give)
                        from_grid = min(left - given, p.grid_kw)
                        left = left - given - from_grid

                    if left > 0 or (charging and cell_goes_on):
                        per_kw, wanted = p.fuel_cell_units_per_kw, min(left, p.fuel_cell_kw)
                        units = _units(wanted, per_kw)
                        if charging and (wanted > 0.001 or cell_goes_on):
                            spared = min(given, units * p.fuel_cell_unit_kw - wanted)
                            room = min(below * p.taken_per_stored, p.battery_limit_kw)
                            rise = units * p.fuel_cell_charge_kw - wanted - spared
                            rise = max(min(rise, room), 0.0)
                            power = wanted + spared + rise
                            kwh_per_kg = _efficiency(fuel_cell_curve, power, per_kw, units)
                            kwh_per_kg *= p.fuel_cell_base_kwh_per_kg
                            if power <= stored * kwh_per_kg:
                                from_cell, kg_per_kwh = power, 1 / kwh_per_kg
                                given -= spared
                                taken = cell_charge = rise
                                left -= wanted
                        if from_cell == 0 and wanted > 0:
                            kwh_per_kg = _efficiency(fuel_cell_curve, wanted, per_kw, units)
                            kwh_per_kg *= p.fuel_cell_base_kwh_per_kg
                            from_cell, kg_per_kwh = min(wanted, stored * kwh_per_kg), 1 / kwh_per_kg
                            left -= from_cell
                            if from_cell < wanted:
                                lacked = (wanted - from_cell) * kg_per_kwh
                                p.h2_shortfall_kg += lacked
                                gap += wanted * kg_per_kwh
                        needed = min(left, p.diesel_kw)
                        unserved = left - needed

                if needed > 0 or generators > 0:
                    units = _units(needed, p.diesel_units_per_kw) if needed > 0.001 else 0.0
                    if now < free_hour:
                        units = max(units, generators)
                    room = 0.0
                    if charging:
                        below = p.battery_set_point_kwh - battery - taken * p.stored_per_taken
                        room = min(below * p.taken_per_stored, p.battery_limit_kw - taken)
                        charging = below > 0.001
                        if charging and generators > 0 and given + room > 0.001:
                            units = max(units, 1.0)
                    units = min(units, p.diesel_units_up)
                    if units > generators:
                        free_hour = now + p.diesel_min_run_hours
                    generators = units
                    if units > 0:
                        diesel_hours += 1
                        diesel_units += units
                        if charging:
                            spared = min(given, units * p.diesel_unit_kw - needed)
                            rise = max(min(units * p.diesel_charge_kw - needed - spared, room), 0.0)
                            needed += spared + rise
                            given -= spared
                            taken += rise
                            diesel_to_battery += rise
                        excess = units * p.diesel_least_kw - needed
                        if excess > 0:
                            needed += excess
                            eased = min(excess, from_cell - cell_charge)
                            from_cell, excess = from_cell - eased, excess - eased
                            eased = min(excess, from_grid)
                            from_grid, excess = from_grid - eased, excess - eased
                            eased = min(excess, given)
                            given, excess = given - eased, excess - eased
                            room = max(p.battery_usable_kwh - battery, 0.0) * p.taken_per_stored
                            rise = min(excess, min(room, p.battery_limit_kw) - taken)
                            taken += rise
                            diesel_to_battery += rise
                            p.dumped_kwh += excess - rise
                    diesel += needed

                if taken > 0:
                    full = max(p.battery_usable_kwh, battery)
                    battery = min(battery + taken * p.stored_per_taken, full)
                    battery_in += taken
                cell_ran = from_cell > 0.001
                if net < 0:
                    battery = max(battery - given * p.removed_per_delivered, 0.0)
                    battery_out += given
                    grid += from_grid
                    grid_peak = max(grid_peak, from_grid)
                    used = from_cell * kg_per_kwh
                    stored = max(stored - used, 0.0)
                    burned += used
                    gap += 0.0 if lacked > 0 else used
                    peak_gap = max(peak_gap, gap)
                    fuel_cell += from_cell
                    cell_to_battery += cell_charge
                    if cell_ran:
                        cell_hours += 1
                        cell_units += _units(from_cell, p.fuel_cell_units_per_kw)
                if unserved > 0:
                    p.unserved_kwh += unserved
                    p.h2_shortfall_unserved_kg += min(lacked, unserved * kg_per_kwh)
                if unserved > 0.001:
                    p.outages += outage == 0
                    outage += 1.0
                    p.longest_outage_hours = max(p.longest_outage_hours, outage)
                    p.lost_load_hours += 1
                    lost_table[life, month, hour % np.uint64(24)] += 1
                else:
                    outage = 0.0
            so_far = diesel * p.diesel_l_per_kwh + diesel_units * p.diesel_l_per_unit_hour
            p.diesel_worst_month_l, litres = max(p.diesel_worst_month_l, so_far - litres), so_far
            p.grid_peak_kw_months += grid_peak

        p.battery_stored_kwh, p.h2_stored_kg = battery, stored
        p.h2_gap_kg, p.h2_peak_gap_kg = gap, peak_gap
        p.next_event_hour, p.delivery_due_hour, p.diesel_free_hour = next_event, due, free_hour
        p.diesel_units_on, p.outage_hours = generators, outage
        p.fuel_cell_stop_hour = now + 1.0 if cell_ran else -1.0
        p.wind_kwh, p.solar_kwh, p.curtailed_kwh, p.grid_kwh = wind, solar, curtailed, grid
        p.battery_in_kwh, p.battery_out_kwh = battery_in, battery_out
        p.h2_produced_kg, p.h2_burned_kg, p.h2_leaked_kg = produced, burned, leaked
        p.electrolyser_kwh, p.electrolyser_hours = electrolyser, electrolyser_hours
        p.fuel_cell_kwh, p.fuel_cell_hours = fuel_cell, cell_hours
        p.diesel_kwh, p.diesel_hours = diesel, diesel_hours
        p.fuel_cell_to_battery_kwh, p.diesel_to_battery_kwh = cell_to_battery, diesel_to_battery
        p.electrolyser_further_unit_hours = electrolyser_units - electrolyser_hours
        p.fuel_cell_further_unit_hours = cell_units - cell_hours
        p.diesel_further_unit_hours = diesel_units - diesel_hours
