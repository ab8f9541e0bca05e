"""docs/operation.md in plain Python, written to be read and sharing no code with the kernel."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tests.dispatch import oracle_parts as parts
from tests.dispatch.oracle_parts import COUNTS_KWH, LHV_KWH_PER_KG, value_or

FLOWS = (
    *("battery_in", "battery_out", "electrolyser", "curtailed", "grid", "unserved"),
    "grid_to_electrolyser",
    *("fuel_cell", "fuel_cell_to_battery", "diesel", "diesel_to_battery", "dumped"),
)


@dataclass
class Hour:
    """What is settled for one hour, in kW, which is also kWh."""

    battery_in: float = 0.0
    battery_out: float = 0.0
    electrolyser: float = 0.0
    curtailed: float = 0.0
    grid: float = 0.0
    grid_to_electrolyser: float = 0.0
    fuel_cell: float = 0.0
    fuel_cell_to_battery: float = 0.0
    diesel: float = 0.0
    diesel_to_battery: float = 0.0
    dumped: float = 0.0
    unserved: float = 0.0

    generators: int = 0
    fuel_cell_kwh_per_kg: float = math.inf
    produced_kg: float = 0.0
    producible_kg: float = 0.0
    sold_kg: float = 0.0
    wanted_kg: float = 0.0
    shortfall_kg: float = 0.0


class Life:
    """One life. After `run`, `yearly` has the ledger's quantities, and tallies of rare rules."""

    def __init__(self, plant, years, failures=math.nan, curves=None, cycle_charging=False):
        self.plant, self.cycle_charging = plant, cycle_charging
        clock, curves = (failures, years * 8760), curves or {}
        self.wind = parts.Component(plant, "wind", "count", *clock)
        self.solar = parts.Component(plant, "solar", "power_kw", *clock)
        self.grid = parts.Component(plant, "grid", "power_kw", *clock)
        self.battery = parts.Battery(plant, *clock)
        flat = LHV_KWH_PER_KG / plant["electrolyser.kwh_per_kg"]
        self.electrolyser = parts.Stack(
            plant, "electrolyser", *clock, curves.get("electrolyser"), flat
        )
        self.fuel_cell = parts.Stack(
            plant, "fuel_cell", *clock, curves.get("fuel_cell"), plant["fuel_cell.efficiency"]
        )
        self.diesel = parts.Generator(plant, *clock)
        self.store = parts.Store(plant)
        self.components = [own for own in vars(self).values() if isinstance(own, parts.Component)]
        self.set_point_soc = value_or(plant["dispatch.set_point_soc"], self.battery.max_soc)

        self.yearly = []
        self.lost_hours = np.zeros((12, 24), int)
        self.oxygen_kg = plant["oxygen_store.capacity_kg"] * plant["oxygen_store.initial_fill"]
        self.outage_hours = 0
        self.gap_kg = self.store_needed_kg = 0.0

    def run(self, speeds_ms, curve, solar_per_kw, load_kw, start_month=1):
        """The series are years × hours, as in the files."""
        plant, months = self.plant, parts.month_of_each_hour(start_month)
        most_ms = value_or(plant["access.max_wind_ms"], math.inf)
        for year in range(len(load_kw)):
            self.tally = defaultdict(float)
            self.month_peak_kw, self.month_diesel_l = [0.0] * 12, [0.0] * 12
            growth = (1 + plant["load.growth"]) ** year
            series = zip(
                months,
                (speeds_ms[year] * plant["weather.speed_scale"] <= most_ms).tolist(),
                parts.turbine_kw(plant, speeds_ms[year], curve).tolist(),
                solar_per_kw[year].tolist(),
                (load_kw[year] * plant["load.scale"] * growth).tolist(),
                strict=True,
            )
            for hour, given in enumerate(series, start=year * 8760):
                self.run_hour(hour, *given)
            self.end_year(is_last=year == len(load_kw) - 1)
        return self

    def run_hour(self, hour, month, reachable, one_turbine_kw, solar_per_kw, load_kw):
        tally, battery, store = self.tally, self.battery, self.store
        for component in self.components:
            component.break_and_repair(hour, reachable, tally)
        store.take_delivery(hour, reachable, tally)
        leaked_kg = store.leak()
        self.widen_gap(leaked_kg)
        wind_kw = one_turbine_kw * self.wind.up * self.wind.health
        solar_kw = solar_per_kw * self.solar.size_up * self.solar.health

        now = Hour()
        deficit_kw = load_kw - wind_kw - solar_kw
        charging = self.cycle_charging and deficit_kw > 0 and self.is_below_set_point(now)
        if deficit_kw > 0:
            self.meet_deficit(now, deficit_kw, charging)
        else:
            now.battery_in = min(-deficit_kw, battery.can_take_kw(battery.max_soc))
            now.curtailed = -deficit_kw - now.battery_in
        self.run_generator(now, hour, charging)
        self.run_electrolyser(now, hour)
        self.supply_oxygen(now)

        burned_kg = now.fuel_cell / now.fuel_cell_kwh_per_kg
        battery.exchange(now.battery_in, now.battery_out)
        store.content_kg = max(store.content_kg + now.produced_kg - now.sold_kg - burned_kg, 0.0)
        # A store without limit would have called for no generator, and so for no easing.
        self.widen_gap((now.wanted_kg if now.shortfall_kg else burned_kg) - now.producible_kg)
        self.fuel_cell.ran_before = self.fuel_cell.running_for(now.fuel_cell)
        self.diesel.ran_before = now.generators

        tally["load_kwh"] += load_kw
        tally["wind_kwh"] += wind_kw
        tally["solar_kwh"] += solar_kw
        tally["h2_leaked_kg"] += leaked_kg
        tally["h2_burned_kg"] += burned_kg
        tally["stranded_hours"] += battery.stranded_kwh > COUNTS_KWH
        self.book(now, month, hour % 24)

    def widen_gap(self, by_kg):
        self.gap_kg = max(0.0, self.gap_kg + by_kg)
        if self.fuel_cell.size:
            refilled = self.plant["sales.reserve_fill"] if self.plant["sales.hydrogen"] else 1
            self.store_needed_kg = max(self.store_needed_kg, self.gap_kg / refilled)

    def run_electrolyser(self, now, hour):
        plant, left_kw = self.plant, now.curtailed
        if plant["electrolyser.from_grid"]:
            left_kw += self.grid.size_up - now.grid
        stack = self.electrolyser
        offered_kw = min(left_kw, stack.size_up)
        running = stack.fewest_for(offered_kw)
        if offered_kw < running * stack.unit_kw * self.plant["electrolyser.min_load"]:
            running -= 1
            offered_kw = running * stack.unit_kw
        if running:
            kg_per_kwh = stack.efficiency(offered_kw) / LHV_KWH_PER_KG
            now.producible_kg = offered_kw * kg_per_kwh * parts.share_not_stopped(plant, hour)
            now.produced_kg = min(now.producible_kg, self.store.size - self.store.content_kg)
            if plant["sales.hydrogen"]:
                wanted_kg = self.store.size * plant["sales.reserve_fill"] - self.store.content_kg
                now.produced_kg = now.producible_kg
                now.sold_kg = max(now.produced_kg - max(wanted_kg, 0.0), 0.0)
            now.electrolyser = now.produced_kg / kg_per_kwh
        if plant["electrolyser.from_grid"]:
            now.grid_to_electrolyser = max(now.electrolyser - now.curtailed, 0.0)
            now.grid += now.grid_to_electrolyser
        now.curtailed -= now.electrolyser - now.grid_to_electrolyser

    def supply_oxygen(self, now):
        """The fish here neither grow nor die."""
        plant, weight_g = self.plant, self.plant["fish.start_g"]
        mg_per_kg_minute = 5.5 * weight_g**-0.2 * math.exp(0.07 * plant["fish.temperature_c"])
        demand_kg = plant["fish.count"] * weight_g / 1000 * mg_per_kg_minute * 60 / 1e6
        at_hand_kg = self.oxygen_kg + 7.937 * now.produced_kg
        self.tally["o2_demand_kg"] += demand_kg
        self.tally["o2_shortfall_kg"] += max(demand_kg - at_hand_kg, 0.0)
        self.oxygen_kg = min(max(at_hand_kg - demand_kg, 0.0), plant["oxygen_store.capacity_kg"])

    def meet_deficit(self, now, deficit_kw, charging):
        if charging and (self.fuel_cell.can_go_on or self.diesel.can_go_on):
            now.grid = min(deficit_kw, self.grid.size_up)
            now.battery_out = min(deficit_kw - now.grid, self.battery.can_give_kw())
            left_kw = deficit_kw - now.grid - now.battery_out
        else:
            now.battery_out = min(deficit_kw, self.battery.can_give_kw())
            now.grid = min(deficit_kw - now.battery_out, self.grid.size_up)
            left_kw = deficit_kw - now.battery_out - now.grid

        needed_kw = min(left_kw, self.fuel_cell.size_up)
        if charging and self.charge_by_fuel_cell(now, needed_kw):
            left_kw -= needed_kw
        elif needed_kw > 0:
            now.fuel_cell_kwh_per_kg = LHV_KWH_PER_KG * self.fuel_cell.efficiency(needed_kw)
            now.fuel_cell = min(needed_kw, self.store.content_kg * now.fuel_cell_kwh_per_kg)
            now.wanted_kg = needed_kw / now.fuel_cell_kwh_per_kg
            now.shortfall_kg = (needed_kw - now.fuel_cell) / now.fuel_cell_kwh_per_kg
            left_kw -= now.fuel_cell
        now.diesel = min(left_kw, self.diesel.size_up)
        now.unserved = left_kw - now.diesel

    def run_generator(self, now, hour, charging):
        diesel = self.diesel
        wanted = diesel.running_for(now.diesel)
        # The fuel cell may have left it nothing to do.
        charging = charging and self.is_below_set_point(now)
        to_do_kw = now.battery_out + self.room_to_set_point_kw(now)
        if charging and diesel.can_go_on and to_do_kw > COUNTS_KWH:
            wanted = max(wanted, 1)
        now.generators = diesel.run(wanted, hour)
        if charging and now.generators:
            rating_kw = now.generators * diesel.unit_kw
            taken_over_kw, charge_kw = self.rise_to_charge(now, now.diesel, rating_kw, 1.0)
            now.diesel += taken_over_kw + charge_kw
            now.battery_out -= taken_over_kw
            now.battery_in += charge_kw
            now.diesel_to_battery = charge_kw
        self.keep_minimum_load(now)

    def keep_minimum_load(self, now):
        excess_kw = now.generators * self.diesel.unit_kw * self.diesel.min_load - now.diesel
        if excess_kw <= 0:
            return
        now.diesel += excess_kw
        for source, least_kw in (
            ("fuel_cell", now.fuel_cell_to_battery),
            ("grid", 0.0),
            ("battery_out", 0.0),
        ):
            eased_kw = min(excess_kw, getattr(now, source) - least_kw)
            setattr(now, source, getattr(now, source) - eased_kw)
            excess_kw -= eased_kw
            self.tally[f"eased_{source}_kwh"] += eased_kw
        charge_kw = min(excess_kw, self.battery.can_take_kw(self.battery.max_soc) - now.battery_in)
        now.diesel_to_battery += charge_kw
        now.battery_in += charge_kw
        now.dumped = excess_kw - charge_kw

    def is_below_set_point(self, now):
        """With what has been charged in this hour, but not what has been drawn."""
        level_kwh = self.battery.charge_kwh + now.battery_in * self.battery.into
        return level_kwh < self.battery.charge_at_kwh(self.set_point_soc) - COUNTS_KWH

    def room_to_set_point_kw(self, now):
        return self.battery.can_take_kw(self.set_point_soc) - now.battery_in

    def rise_to_charge(self, now, power_kw, rating_kw, usual_load):
        """What running machines take over from the battery, and what they then put into it."""
        taken_over_kw = min(now.battery_out, rating_kw - power_kw)
        aim_kw = rating_kw * value_or(self.plant["dispatch.charge_load"], usual_load)
        charge_kw = min(aim_kw - power_kw - taken_over_kw, self.room_to_set_point_kw(now))
        return taken_over_kw, max(charge_kw, 0.0)

    def charge_by_fuel_cell(self, now, needed_kw):
        """Returns whether it runs so."""
        stack = self.fuel_cell
        rating_kw = max(stack.running_for(needed_kw), stack.can_go_on) * stack.unit_kw
        if not rating_kw:
            return False
        taken_over_kw, charge_kw = self.rise_to_charge(now, needed_kw, rating_kw, stack.best_load)
        power_kw = needed_kw + taken_over_kw + charge_kw
        if power_kw <= needed_kw:
            return False
        kwh_per_kg = LHV_KWH_PER_KG * stack.efficiency(power_kw)
        if power_kw > self.store.content_kg * kwh_per_kg:
            return False
        now.fuel_cell, now.fuel_cell_kwh_per_kg = power_kw, kwh_per_kg
        now.battery_out -= taken_over_kw
        now.battery_in = now.fuel_cell_to_battery = charge_kw
        return True

    def book(self, now, month, hour_of_day):
        tally, plant = self.tally, self.plant
        for flow in FLOWS:
            tally[f"{flow}_kwh"] += getattr(now, flow)
        running = {
            "electrolyser": self.electrolyser.running_for(now.electrolyser),
            "fuel_cell": self.fuel_cell.running_for(now.fuel_cell),
            "diesel": now.generators,
        }
        for name, machines in running.items():
            tally[f"{name}_hours"] += machines > 0
            tally[f"{name}_unit_hours"] += machines
        idle_l = now.generators * self.diesel.unit_kw * plant["diesel.idle_l_per_kw_hour"]
        self.month_diesel_l[month] += now.diesel * plant["diesel.l_per_kwh"] + idle_l
        self.month_peak_kw[month] = max(self.month_peak_kw[month], now.grid)
        tally["h2_produced_kg"] += now.produced_kg
        tally["h2_sold_kg"] += now.sold_kg
        if now.shortfall_kg:
            tally["h2_shortfall_kg"] += now.shortfall_kg
            unserved_kg = now.unserved / now.fuel_cell_kwh_per_kg
            tally["h2_shortfall_unserved_kg"] += min(now.shortfall_kg, unserved_kg)

        self.outage_hours = self.outage_hours + 1 if now.unserved > COUNTS_KWH else 0
        if self.outage_hours:
            self.lost_hours[month, hour_of_day] += 1
            tally["lost_load_hours"] += 1
            tally["outages"] += self.outage_hours == 1
            tally["longest_outage_hours"] = max(tally["longest_outage_hours"], self.outage_hours)

    def end_year(self, is_last):
        tally, plant, battery = self.tally, self.plant, self.battery
        tally["grid_peak_kw_months"] = sum(self.month_peak_kw)
        tally["diesel_l"] = sum(self.month_diesel_l)
        tally["diesel_worst_month_l"] = max(self.month_diesel_l)
        tally["diesel_co2_t"] = tally["diesel_l"] * plant["diesel.co2_kg_per_l"] / 1000
        grid_co2_t = tally["grid_kwh"] * plant["grid.co2_kg_per_kwh"] / 1000
        tally["co2_t"] = tally["diesel_co2_t"] + grid_co2_t
        tally["h2_stored_kg"] = self.store.content_kg
        tally["o2_stored_kg"] = self.oxygen_kg
        cycles = tally["battery_out_kwh"] / battery.out_of / battery.size if battery.size else 0.0
        for component in self.components:
            component.end_year(tally[f"{component.name}_unit_hours"], cycles, is_last)
        self.yearly.append(tally)
