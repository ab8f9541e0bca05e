"""docs/operation.md in plain Python, written to be read and sharing no code with the kernel."""

import math
from collections import defaultdict

import numpy as np

from tests.kernel import oracle_parts as parts
from tests.kernel.oracle_parts import COUNTS_KWH, LHV_KWH_PER_KG, value_or

DEFAULT_ORDER = ("battery", "grid", "fuel_cell", "diesel")
# The plant's quantity that a component's adds to, where that is not KIND_QUANTITY.
TOTALS = {
    "battery_kwh": "battery_out_kwh",
    "diesel_dumped_kwh": "dumped_kwh",
    "diesel_fuel_l": "diesel_l",
    "hydrogen_store_leaked_kg": "h2_leaked_kg",
}


class Life:
    """One life. After `run`, `yearly` has the ledger's quantities, and tallies of rare rules.

    `components` gives, by name and in the order written, a kind and its curve or hourly output.
    Power is in kW, which for an hour is also kWh.
    """

    def __init__(self, plant, components, years, failures, order, cycle_charging):
        self.plant, self.cycle_charging = plant, cycle_charging
        written = [
            parts.CLASSES[kind](plant, name, kind, failures, years * 8760, curve)
            for name, (kind, curve) in components.items()
        ]
        self.components = [part for part in written if part.size]
        self.order = list(self.in_order(order, self.components))
        # A machine holds its place in the order even in a life that draws its size as 0.
        self.early_cables = []
        self.late_machines = set()
        cables, has_battery = [], False
        for step in self.in_order(order, written):
            has_battery |= step.kind == "battery"
            if step.kind == "grid" and has_battery:
                cables.append(step)
            elif step.kind in ("fuel_cell", "diesel") and cables:
                self.early_cables = [cable for cable in cables if cable.size]
                self.late_machines |= set(getattr(step, "members", [step]))
        self.batteries, self.cables, self.fuel_cells, self.pools = (
            [step for step in self.order if step.kind == kind] for kind in DEFAULT_ORDER
        )
        self.electrolysers, self.firm = self.of_kind("electrolyser"), self.of_kind("grid", "diesel")
        self.store = parts.Manifold(plant, self.of_kind("hydrogen_store"))
        self.oxygen = parts.Manifold(plant, self.of_kind("oxygen_store"))

        self.yearly = []
        self.lost_hours = np.zeros((12, 24), int)
        self.outage_hours = 0
        self.gap_kg = self.store_needed_kg = 0.0

    def of_kind(self, *kinds):
        return [part for part in self.components if part.kind in kinds]

    @staticmethod
    def in_order(order, components):
        for entry in order:
            meant = [
                part
                for part in components
                if part.name == entry or (part.kind == entry and part.name not in order)
            ]
            yield from [parts.Pool(meant)] if meant and meant[0].kind == "diesel" else meant

    def run(self, speeds_ms, load_kw, start_month=1):
        """The series are years × hours, as in the files."""
        plant, months = self.plant, parts.month_of_each_hour(start_month)
        most_ms = value_or(plant["access.max_wind_ms"], math.inf)
        looks_ahead = plant["dispatch.forecast_margin"] or plant["dispatch.forecast_room"]
        for year in range(len(load_kw)):
            self.tally = defaultdict(float)
            self.month_diesel_l = [0.0] * 12
            self.month_peak_kw = {cable: [0.0] * 12 for cable in self.cables}
            self.output_kw = {
                part: part.one_new_kw(speeds_ms[year]).tolist() for part in self.of_kind("wind")
            } | {part: part.curve[year].tolist() for part in self.of_kind("solar", "source")}
            loads_kw = load_kw[year] * plant["load.scale"] * (1 + plant["load.growth"]) ** year
            forecast_ms = parts.forecast_of(speeds_ms[year], plant["dispatch.forecast_error_ms"])
            self.forecast_kw = {one: one.one_new_kw(forecast_ms) for one in self.of_kind("wind")}
            series = zip(
                months,
                (speeds_ms[year] * plant["weather.speed_scale"] <= most_ms).tolist(),
                loads_kw.tolist(),
                strict=True,
            )
            for hour, given in enumerate(series):
                if looks_ahead and hour % 12 == 0:
                    self.plan_by_forecast(slice(hour, hour + 72), loads_kw)
                self.run_hour(year * 8760 + hour, *given)
            self.end_year(is_last=year == len(load_kw) - 1)
        return self

    def firm_kw(self):
        return sum(part.size_up for part in self.firm)

    def plan_by_forecast(self, hours, loads_kw):
        plant, store = self.plant, self.store
        wind_kw = (kw[hours] * one.size_up * one.health for one, kw in self.forecast_kw.items())
        deficit_kw = loads_kw[hours] - sum(wind_kw)
        lacking_kwh = np.maximum(deficit_kw - self.firm_kw(), 0).sum().item()
        lacking_kwh, store.lull_kg = plant["dispatch.forecast_margin"] * lacking_kwh, 0.0
        if cell := next((cell for cell in self.fuel_cells if cell.up), None):
            kwh_per_kg = LHV_KWH_PER_KG * cell.efficiency(cell.unit_kw)
            store.lull_kg = lacking_kwh / kwh_per_kg
            lacking_kwh = max(lacking_kwh - store.content_kg * kwh_per_kg, 0.0)
        for battery in self.batteries:
            battery.lull_kwh = min(lacking_kwh, battery.usable_kwh * (1 - battery.key("hold_back")))
            lacking_kwh -= battery.lull_kwh
        beyond_kw = -deficit_kw[:24] - sum(stack.size_up for stack in self.electrolysers)
        room_kwh = plant["dispatch.forecast_room"] * np.maximum(beyond_kw, 0).sum().item()
        for battery in reversed(self.batteries):
            battery.room_kwh = min(room_kwh, battery.usable_kwh - battery.held_kwh)
            room_kwh -= battery.room_kwh

    def run_hour(self, hour, month, reachable, load_kw):
        self.start_hour(hour, reachable)
        deficit_kw, reserve_kw = load_kw, load_kw * self.plant["dispatch.reserve.of_load"]
        for source, output_kw in self.output_kw.items():
            source.kw = output_kw[hour % 8760] * source.size_up * source.health
            deficit_kw -= source.kw
            reserve_kw += source.kw * self.plant.get(f"dispatch.reserve.of_{source.kind}", 0.0)

        surplus_kw = self.store_surplus(max(-deficit_kw, 0.0), hour)
        self.to_start_kw = reserve_kw + deficit_kw - self.at_hand_kw() if reserve_kw else 0.0
        deficit_kw = max(deficit_kw, 0.0)
        refill_kw = self.ask_to_refill()
        spare_kw = max(self.firm_kw() - deficit_kw - sum(refill_kw), 0.0)
        level_kg = self.store.held_kg * self.plant["dispatch.store_refill"]
        if self.plant["sales.hydrogen"]:
            level_kg = min(level_kg, self.store.size * self.plant["sales.reserve_fill"])
        stacks_kw = max(self.stacks_want_kw(surplus_kw + spare_kw, level_kg, hour) - surplus_kw, 0)
        self.refill_kw = sum(refill_kw) + stacks_kw
        left_kw = self.meet_deficit(deficit_kw)
        surplus_kw += self.settle_refill(left_kw, refill_kw, stacks_kw)
        unserved_kw = self.give_what_is_held(max(left_kw - self.refill_kw, 0.0))
        self.burn_hydrogen(unserved_kw)
        self.supply_oxygen(self.run_electrolysers(surplus_kw, hour))
        self.tally["load_kwh"] += load_kw
        self.tally["blackout_hours"] += unserved_kw > COUNTS_KWH >= load_kw - unserved_kw
        self.book(hour, month, unserved_kw)

    def start_hour(self, hour, reachable):
        for part in self.components:
            part.break_and_repair(hour, reachable)
            part.kw = part.in_kw = 0.0
        for cell in self.fuel_cells:
            cell.start_hour()
        for pool in self.pools:
            pool.start_hour(hour)
        self.store.take_delivery(hour, reachable, self.tally)
        self.widen_gap(self.store.leak())
        fill = self.store.content_kg / (self.store.size or math.inf)
        self.spared_fill = self.plant["dispatch.fill_ratio"] * fill

    def stacks_want_kw(self, offered_kw, level_kg, hour):
        """Of electrolysers whose hour leaves the store below the level."""
        left_kw = offered_kw
        for stack in self.electrolysers:
            if power_kw := stack.would_take_kw(left_kw):
                taken_kw = power_kw * stack.share_not_stopped(hour)
                made_kg = taken_kw * stack.efficiency(power_kw) / LHV_KWH_PER_KG
                left_kw -= taken_kw * (self.store.content_kg + made_kg < level_kg)
        return offered_kw - left_kw

    def store_surplus(self, surplus_kw, hour):
        """Returns what the batteries leave."""
        offered_kw = surplus_kw if self.plant["dispatch.forecast_room"] else 0.0
        for one in self.batteries:
            wanted_kwh = max(one.usable_kwh - one.room_kwh - one.charge_kwh, 0.0)
            offered_kw -= min(offered_kw, wanted_kwh / one.into, one.can_take_kw())
        claimed_kw = self.stacks_want_kw(offered_kw, self.store.size, hour)
        return surplus_kw - self.charge(surplus_kw - claimed_kw)

    def at_hand_kw(self):
        """What counts toward the reserve without being started."""
        fuelled = self.fuel_cells if self.store.content_kg > parts.ROUNDING else []
        stored_kw = sum(battery.can_give_kw(0.0) for battery in self.batteries)
        return stored_kw + sum(part.size_up for part in (*self.cables, *fuelled))

    def ask_to_refill(self):
        """What each battery takes, until `settle_refill` knows better."""
        asked_kw = []
        for battery in self.batteries:
            lacking_kwh = (battery.held_kwh - battery.level_kwh) * self.plant["dispatch.refill"]
            wanted_kw = lacking_kwh / battery.into if lacking_kwh > COUNTS_KWH else 0.0
            asked_kw.append(min(wanted_kw, battery.can_take_kw()))
            battery.in_kw += asked_kw[-1]
        return asked_kw

    def settle_refill(self, left_kw, refill_kw, stacks_kw):
        """Returns what the electrolysers get."""
        given_kw = max(self.refill_kw - left_kw, 0.0)
        unmet_kw, stacks_kw = max(left_kw - stacks_kw, 0.0), max(stacks_kw - left_kw, 0.0)
        for battery, asked_kw in zip(self.batteries[::-1], refill_kw[::-1], strict=True):
            battery.in_kw -= min(unmet_kw, asked_kw)
            unmet_kw -= min(unmet_kw, asked_kw)
        share = stacks_kw / (given_kw or math.inf)
        for step in reversed(self.order):
            if step.kind == "grid":
                credited_kw = min(given_kw, step.kw)
                step.counted["to_battery_kwh"] += credited_kw * (1 - share)
                step.counted["to_electrolyser_kwh"] += credited_kw * share
                given_kw -= credited_kw
            elif step.kind != "battery":
                for_load_kw = step.kw - step.to_battery_kw - getattr(step, "dumped_kw", 0.0)
                credited_kw = min(given_kw, max(for_load_kw, 0.0))
                step.to_battery_kw += credited_kw * (1 - share)
                step.to_electrolyser_kw = credited_kw * share
                given_kw -= credited_kw
        return stacks_kw

    def give_what_is_held(self, left_kw):
        """Returns what is unserved."""
        holding = [battery for battery in self.batteries if battery.held_kwh]
        for step in self.order:
            if step in holding:
                left_kw -= step.give(left_kw, step.usable_kwh * self.spared_fill)
            elif step.kind == "fuel_cell" and self.store.held_kg:
                left_kw -= self.raise_fuel_cell(step, left_kw)
        for battery in holding:
            left_kw -= battery.give(left_kw, 0.0)
        return left_kw

    def raise_fuel_cell(self, cell, left_kw):
        lacked_kw = sum(other.wanted_kw - other.kw for other in self.fuel_cells if other.lacked_kw)
        before_kw, wanted_kw = cell.kw, min(cell.kw + left_kw - lacked_kw, cell.size_up)
        if wanted_kw <= before_kw:
            return 0.0
        at_hand_kg = self.hydrogen_left_kg() + cell.kw / cell.kwh_per_kg
        cell.kwh_per_kg = LHV_KWH_PER_KG * cell.efficiency(wanted_kw)
        possible_kw = min(wanted_kw, at_hand_kg * cell.kwh_per_kg)
        cell.kw, cell.wanted_kw = max(possible_kw, before_kw), wanted_kw
        cell.lacked_kw = wanted_kw - possible_kw
        cell.unburned_kg = (cell.kw - possible_kw) / cell.kwh_per_kg
        return cell.kw - before_kw

    def widen_gap(self, by_kg):
        self.gap_kg = max(0.0, self.gap_kg + by_kg)
        if self.fuel_cells:
            refilled = self.plant["sales.reserve_fill"] if self.plant["sales.hydrogen"] else 1
            self.store_needed_kg = max(self.store_needed_kg, self.gap_kg / refilled)

    def meet_deficit(self, deficit_kw):
        """With what is asked for refilling. Returns what is left of both."""
        left_kw = deficit_kw + self.refill_kw
        charging = self.cycle_charging and deficit_kw > 0 and self.is_below_set_point()
        for step in self.order_while_charging() if charging else self.order:
            if step.kind == "battery":
                left_kw -= step.give(max(left_kw - self.refill_kw, 0.0), step.held_kwh)
            elif step.kind == "grid":
                left_kw -= step.give(left_kw)
            elif step.kind == "fuel_cell":
                left_kw -= self.run_fuel_cell(step, left_kw, charging)
            else:
                left_kw -= step.give(left_kw, self.to_start_kw)
                # An earlier machine may have left it nothing to do.
                if charging and self.is_below_set_point():
                    self.charge_by_pool(step)
                self.keep_minimum_load(step)
                self.to_start_kw -= step.rating_of(step.running)
        return left_kw

    def order_while_charging(self):
        if not any(machine.can_go_on for machine in self.late_machines):
            return self.order
        return self.early_cables + [step for step in self.order if step not in self.early_cables]

    def hydrogen_left_kg(self, kept_kg=0.0):
        burned_kg = sum(cell.burned_kg for cell in self.fuel_cells)
        return max(self.store.content_kg - burned_kg - kept_kg, 0.0)

    def run_fuel_cell(self, cell, left_kw, charging):
        """Returns what it takes off the deficit."""
        asked_kw = max(left_kw - sum(other.lacked_kw for other in self.fuel_cells), 0.0)
        free_kg = self.hydrogen_left_kg(self.store.held_kg)
        with_refill_kw = min(asked_kw, cell.size_up)
        overdrawn_kw = sum(map(self.overdrawn_kw, self.batteries))
        rise_kw = (
            min(overdrawn_kw * (overdrawn_kw > COUNTS_KWH), cell.size_up - with_refill_kw),
            0.0,
        )
        rating_kw = max(cell.running_for(with_refill_kw), cell.can_go_on) * cell.unit_kw
        if charging and self.is_below_set_point() and rating_kw:
            to_charge_kw = self.rise_to_charge(with_refill_kw, rating_kw, cell.best_load)
            rise_kw = max(rise_kw, to_charge_kw, key=sum)
        needed_kw = min(max(asked_kw - self.refill_kw, 0.0), cell.size_up)
        if (power_kw := with_refill_kw + sum(rise_kw)) > needed_kw:
            kwh_per_kg = LHV_KWH_PER_KG * cell.efficiency(power_kw)
            if power_kw <= free_kg * kwh_per_kg:
                cell.kw, cell.kwh_per_kg = with_refill_kw, kwh_per_kg
                self.take_over_and_charge(cell, *rise_kw)
                return with_refill_kw
        if needed_kw > 0:
            cell.kwh_per_kg = LHV_KWH_PER_KG * cell.efficiency(needed_kw)
            cell.kw = min(needed_kw, free_kg * cell.kwh_per_kg)
            if not self.store.held_kg:
                cell.wanted_kw, cell.lacked_kw = needed_kw, needed_kw - cell.kw
        return cell.kw

    def overdrawn_kw(self, battery):
        """What it gives from below the fill that fuel cells spare."""
        below_kwh = battery.usable_kwh * self.spared_fill - max(battery.level_kwh, 0.0)
        return min(battery.kw, max(below_kwh, 0.0) * battery.out_of)

    def short_of_set_point_kwh(self):
        """With what has been charged in this hour, but not what has been drawn."""
        return sum(
            one.charge_at_kwh(one.set_point_soc) - one.charge_kwh - one.in_kw * one.into
            for one in self.batteries
        )

    def is_below_set_point(self):
        return self.short_of_set_point_kwh() > COUNTS_KWH

    def room_to_set_point_kw(self):
        short_kwh, room_kw = max(self.short_of_set_point_kwh(), 0.0), 0.0
        for battery in self.batteries:
            taken_kw = min(battery.can_take_kw(), short_kwh / battery.into)
            short_kwh -= taken_kw * battery.into
            room_kw += taken_kw
        return room_kw

    def charge(self, offered_kw):
        """Returns what the batteries take."""
        left_kw = offered_kw
        for battery in self.batteries:
            taken_kw = min(left_kw, battery.can_take_kw())
            battery.in_kw += taken_kw
            left_kw -= taken_kw
        return offered_kw - left_kw

    def rise_to_charge(self, power_kw, rating_kw, usual_load):
        """What running machines take over from the batteries, and what they then put into them."""
        taken_over_kw = min(sum(battery.kw for battery in self.batteries), rating_kw - power_kw)
        aim_kw = rating_kw * value_or(self.plant["dispatch.charge_load"], usual_load)
        charge_kw = min(aim_kw - power_kw - taken_over_kw, self.room_to_set_point_kw())
        return taken_over_kw, max(charge_kw, 0.0)

    def take_over_and_charge(self, machine, taken_over_kw, charge_kw):
        machine.kw += taken_over_kw + charge_kw
        machine.to_battery_kw = self.charge(charge_kw)
        for battery in reversed(self.batteries):
            taken_over_kw -= battery.ease(min(taken_over_kw, self.overdrawn_kw(battery)))
        for battery in reversed(self.batteries):
            taken_over_kw -= battery.ease(taken_over_kw)

    def charge_by_pool(self, pool):
        to_do_kw = sum(battery.kw for battery in self.batteries) + self.room_to_set_point_kw()
        if pool.can_go_on and to_do_kw > COUNTS_KWH:
            pool.go_on()
        if pool.runners:
            rating_kw, best_load = pool.rating_of(pool.running), pool.best_load
            self.take_over_and_charge(pool, *self.rise_to_charge(pool.kw, rating_kw, best_load))

    def keep_minimum_load(self, pool):
        excess_kw = pool.least_kw - pool.kw
        if excess_kw <= 0:
            return
        pool.kw += excess_kw
        for step in reversed(self.order[: self.order.index(pool)]):
            eased_kw = step.ease(excess_kw)
            excess_kw -= eased_kw
            self.tally[f"eased_{step.kind}_kwh"] += eased_kw
        charge_kw = self.charge(excess_kw)
        pool.to_battery_kw += charge_kw
        pool.dumped_kw = excess_kw - charge_kw

    def run_electrolysers(self, surplus_kw, hour):
        """Returns the hydrogen made."""
        plant, store = self.plant, self.store
        offer_kw, cables_kw = surplus_kw, sum(cable.size_up - cable.kw for cable in self.cables)
        produced_kg = producible_kg = 0.0
        for stack in self.electrolysers:
            power_kw = stack.would_take_kw(offer_kw + cables_kw * stack.key("from_grid"))
            if power_kw > 0:
                kg_per_kwh = stack.efficiency(power_kw) / LHV_KWH_PER_KG
                wanted_kw = power_kw * stack.share_not_stopped(hour)
                room_kg = max(store.size - store.content_kg - produced_kg, 0.0)
                stack.kw = min(
                    wanted_kw, math.inf if plant["sales.hydrogen"] else room_kg / kg_per_kwh
                )
                producible_kg += wanted_kw * kg_per_kwh
                produced_kg += stack.kw * kg_per_kwh
                cables_kw -= max(wanted_kw - offer_kw, 0.0)
                offer_kw = max(offer_kw - wanted_kw, 0.0)
                self.draw_on_cables(max(stack.kw - surplus_kw, 0.0))
                surplus_kw = max(surplus_kw - stack.kw, 0.0)
            stack.count_hour(stack.running_for(stack.kw))

        sold_kg = 0.0
        if plant["sales.hydrogen"]:
            wanted_kg = store.size * plant["sales.reserve_fill"] - store.content_kg
            sold_kg = max(produced_kg - max(wanted_kg, 0.0), 0.0)
        store.content_kg += produced_kg - sold_kg
        self.tally["curtailed_kwh"] += surplus_kw
        self.tally["h2_produced_kg"] += produced_kg
        self.tally["h2_sold_kg"] += sold_kg
        self.widen_gap(-producible_kg)
        return produced_kg

    def draw_on_cables(self, power_kw):
        for cable in self.cables:
            drawn_kw = min(power_kw, cable.size_up - cable.kw)
            cable.kw += drawn_kw
            cable.counted["to_electrolyser_kwh"] += drawn_kw
            power_kw -= drawn_kw

    def supply_oxygen(self, hydrogen_kg):
        """The fish here neither grow nor die."""
        plant, weight_g, store = self.plant, self.plant["fish.start_g"], self.oxygen
        mg_per_kg_minute = 5.5 * weight_g**-0.2 * math.exp(0.07 * plant["fish.temperature_c"])
        demand_kg = plant["fish.count"] * weight_g / 1000 * mg_per_kg_minute * 60 / 1e6
        at_hand_kg = store.content_kg + 7.937 * hydrogen_kg
        self.tally["o2_demand_kg"] += demand_kg
        self.tally["o2_shortfall_kg"] += max(demand_kg - at_hand_kg, 0.0)
        store.content_kg = min(max(at_hand_kg - demand_kg, 0.0), store.size)

    def burn_hydrogen(self, unserved_kw):
        burned_kg = wanted_kg = lacked_kg = 0.0
        for cell in self.fuel_cells:
            burned_kg += cell.burned_kg
            # A store without limit would have called for no generator, and so for no easing.
            wanted_kg += (cell.wanted_kw if cell.lacked_kw else cell.kw) / cell.kwh_per_kg
            lacked_kg += cell.lacked_kw / cell.kwh_per_kg
            lost_kw = min(cell.lacked_kw, unserved_kw)
            unserved_kw -= lost_kw
            self.tally["h2_shortfall_unserved_kg"] += lost_kw / cell.kwh_per_kg
            cell.counted["to_battery_kwh"] += cell.to_battery_kw
            cell.count_hour(cell.running_for(cell.kw))
        self.store.content_kg = max(self.store.content_kg - burned_kg, 0.0)
        self.widen_gap(wanted_kg)
        self.tally["h2_burned_kg"] += burned_kg
        self.tally["h2_shortfall_kg"] += lacked_kg

    def book(self, hour, month, unserved_kw):
        tally = self.tally
        for battery in self.batteries:
            battery.settle()
            tally["stranded_hours"] += battery.stranded_kwh > COUNTS_KWH
        for pool in self.pools:
            self.month_diesel_l[month] += pool.settle(hour)
        for cable, peak_kw in self.month_peak_kw.items():
            peak_kw[month] = max(peak_kw[month], cable.kw)
        for part in self.components:
            part.counted["kwh"] += part.kw

        tally["unserved_kwh"] += unserved_kw
        self.outage_hours = self.outage_hours + 1 if unserved_kw > COUNTS_KWH else 0
        if self.outage_hours:
            self.lost_hours[month, hour % 24] += 1
            tally["lost_load_hours"] += 1
            tally["outages"] += self.outage_hours == 1
            tally["longest_outage_hours"] = max(tally["longest_outage_hours"], self.outage_hours)

    def end_year(self, is_last):
        tally = self.tally
        for cable, peak_kw in self.month_peak_kw.items():
            cable.counted["peak_kw_months"] = sum(peak_kw)
            cable.counted["co2_t"] = cable.counted["kwh"] * cable.key("co2_kg_per_kwh") / 1000
        for tank in self.store.tanks:
            burned_kg = tally["h2_burned_kg"] * tank.size / self.store.size
            tank.counted["kwh"] = burned_kg * LHV_KWH_PER_KG
        for one in self.of_kind("diesel"):
            one.counted["co2_t"] = one.counted["fuel_l"] * one.key("co2_kg_per_l") / 1000
        for part in self.components:
            for name, value in part.counted.items():
                is_of_all = name in ("breakdowns", "blocked_repairs")
                total = name if is_of_all else f"{part.kind}_{name}"
                tally[TOTALS.get(total, total)] += value
            part.end_year(is_last)
        tally["diesel_worst_month_l"] = max(self.month_diesel_l)
        tally["co2_t"] = tally["diesel_co2_t"] + tally["grid_co2_t"]
        tally["h2_stored_kg"] = self.store.content_kg
        tally["o2_stored_kg"] = self.oxygen.content_kg
        self.yearly.append(tally)
