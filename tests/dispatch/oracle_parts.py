"""The oracle's components, each as docs/operation.md describes it. `plant` is values by path."""

import math
import struct
import zlib
from itertools import pairwise

import numpy as np

LHV_KWH_PER_KG = 33.33
COUNTS_KWH = 0.001
ROUNDING = 1e-9
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_STEP, _WORD = 0x9E3779B97F4A7C15, 2**64


def value_or(value, default):
    return default if math.isnan(value) else value


def month_of_each_hour(start_month):
    """For a project year, with January as 0."""
    months = [(start_month - 1 + n) % 12 for n in range(12)]
    return [month for month in months for _ in range(24 * DAYS_IN_MONTH[month])]


def weather_met(pool, rows, years, start_month):
    """Years × hours, where each year or season takes its hours from one row of the pool."""
    season_months = 12 * years // len(rows)
    season = (np.array(month_of_each_hour(start_month)) - (start_month - 1)) % 12 // season_months
    return pool[np.reshape(rows, (years, -1))[:, season], np.arange(8760)]


def turbine_kw(plant, speeds_ms, curve):
    """The output of one new turbine."""
    hub_m, record_m = plant["wind.hub_height_m"], plant["weather.height_m"]
    if math.isnan(plant["wind.shear_exponent"]):
        roughness_m = plant["wind.roughness_m"]
        shear = math.log(hub_m / roughness_m) / math.log(record_m / roughness_m)
    else:
        shear = (hub_m / record_m) ** plant["wind.shear_exponent"]
    hub_ms = speeds_ms * plant["weather.speed_scale"] * shear
    one_kw = np.interp(hub_ms, curve[:, 0], curve[:, 1], left=0.0)
    one_kw[hub_ms > plant["wind.cut_out_ms"]] = 0.0
    return one_kw * plant["wind.rated_kw"] / curve[:, 1].max() * (1 - plant["wind.losses"])


def _mixed(bits):
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % _WORD
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % _WORD
    return bits ^ bits >> 31


def _splitmix(state):
    while True:
        state = (state + _STEP) % _WORD
        yield _mixed(state)


def _share(bits):
    return ((bits >> 12) + 0.5) / 2**52


def fault_calendar(failures, name, unit, mtbf_hours, mttr_hours, hours):
    """(Fault time, repair time) in order, from the same random numbers as the kernel's."""
    life = _mixed(int.from_bytes(struct.pack("<d", failures), "little"))
    first = _splitmix(_mixed(life ^ (zlib.crc32(name.encode()) << 32) + unit))
    state, repair, fault = (_share(next(first)) for _ in range(3))
    later = map(_share, _splitmix(next(first)))
    calendar = []
    if state < mttr_hours / (mtbf_hours + mttr_hours):
        calendar.append((-math.inf, -mttr_hours * math.log(repair)))
    fault_hour = -mtbf_hours * math.log(fault)
    while fault_hour < hours:
        calendar.append((fault_hour, fault_hour - mttr_hours * math.log(next(later))))
        fault_hour -= mtbf_hours * math.log(next(later))
    return calendar


class Machine:
    """Up or down, by its calendar. A fault that comes while it is down does nothing."""

    def __init__(self, calendar):
        self.calendar = calendar
        self.is_up, self.repair_hour = True, None
        if calendar and calendar[0][0] < 0:
            self.is_up, self.repair_hour = False, calendar.pop(0)[1]

    def advance(self, hour, reachable, tally):
        while True:
            if self.is_up:
                if not self.calendar or self.calendar[0][0] > hour:
                    return
                self.is_up, self.repair_hour = False, self.calendar.pop(0)[1]
                tally["breakdowns"] += 1
            if self.repair_hour > hour:
                return
            if not reachable:
                self.repair_hour = hour + 1
                tally["blocked_repairs"] += 1
                return
            self.is_up = True
            while self.calendar and self.calendar[0][0] <= self.repair_hour:
                self.calendar.pop(0)


class Component:
    """Equal machines that share a size, break down and wear out."""

    def __init__(self, plant, name, size_key, failures, hours):
        self.plant, self.name = plant, name
        self.size = self.key(size_key)
        self.units = int(self.key("count" if name == "wind" else "units", 1))
        self.up = self.units
        self.machines = []
        if self.size and not math.isnan(failures) and self.key("mtbf_hours", 0):
            times = self.key("mtbf_hours"), self.key("mttr_hours"), hours
            self.machines = [
                Machine(fault_calendar(failures, name, unit, *times)) for unit in range(self.units)
            ]
            self.up = sum(machine.is_up for machine in self.machines)
        self.wear = self.key("initial_wear")
        self.age_years = self.wear * self.key("life_years", 0)
        self.health = (1 - self.key("degradation_per_year", 0)) ** self.age_years
        self.replacements = []

    def key(self, key, unset=math.nan):
        return value_or(self.plant.get(f"{self.name}.{key}", math.nan), unset)

    @property
    def size_up(self):
        return self.size * self.up / self.units if self.units else 0.0

    def break_and_repair(self, hour, reachable, tally):
        for machine in self.machines:
            was_up = machine.is_up
            machine.advance(hour, reachable, tally)
            if was_up and not machine.is_up:
                self.lose_one()
            elif machine.is_up and not was_up:
                self.regain_one()

    def lose_one(self):
        self.up -= 1

    def regain_one(self):
        self.up += 1

    def end_year(self, unit_hours, cycles, is_last):
        replaced_before = math.floor(self.wear + ROUNDING)
        self.wear += max(
            1 / self.key("life_years", math.inf),
            unit_hours / max(self.units, 1) / self.key("life_hours", math.inf),
            cycles / self.key("life_cycles", math.inf),
        )
        reached = math.floor(self.wear + (-ROUNDING if is_last else ROUNDING))
        self.replacements.append(max(reached - replaced_before, 0))
        self.age_years = 0 if self.replacements[-1] else self.age_years + 1
        self.health = (1 - self.key("degradation_per_year", 0)) ** self.age_years

    @property
    def remaining_life(self):
        return 1 + sum(self.replacements) - self.wear


class Battery(Component):
    """`charge_kwh` is what the units that are up hold above `min_soc`."""

    def __init__(self, plant, failures, hours):
        super().__init__(plant, "battery", "capacity_kwh", failures, hours)
        self.min_soc, self.max_soc = self.key("min_soc"), self.key("max_soc")
        self.into, self.out_of = self.key("charge_efficiency"), self.key("discharge_efficiency")
        self.c_rate = self.key("c_rate")
        self.charge_kwh = self.charge_at_kwh(self.key("initial_soc", self.min_soc))
        all_kwh = (self.key("initial_soc", self.min_soc) - self.min_soc) * self.size * self.health
        self.stranded_kwh = all_kwh - self.charge_kwh

    def charge_at_kwh(self, soc):
        return (soc - self.min_soc) * self.size_up * self.health

    def can_take_kw(self, up_to_soc):
        room_kwh = max(self.charge_at_kwh(up_to_soc) - self.charge_kwh, 0.0)
        return min(self.size_up * self.c_rate, room_kwh / self.into)

    def can_give_kw(self):
        return min(self.size_up * self.c_rate, self.charge_kwh * self.out_of)

    def exchange(self, in_kw, out_kw):
        self.charge_kwh = max(self.charge_kwh + in_kw * self.into - out_kw / self.out_of, 0.0)

    def lose_one(self):
        share_kwh = self.charge_kwh / self.up
        self.charge_kwh -= share_kwh
        self.stranded_kwh += share_kwh
        self.up -= 1

    def regain_one(self):
        share_kwh = self.stranded_kwh / (self.units - self.up)
        self.charge_kwh += share_kwh
        self.stranded_kwh -= share_kwh
        self.up += 1


class Running(Component):
    """Machines of which only as many run as are needed."""

    def __init__(self, plant, name, failures, hours):
        super().__init__(plant, name, "power_kw", failures, hours)
        self.unit_kw = self.size / self.units
        self.ran_before = 0

    def fewest_for(self, power_kw):
        return max(math.ceil(power_kw / self.unit_kw - ROUNDING), 1) if power_kw > 0 else 0

    def running_for(self, energy_kwh):
        return self.fewest_for(energy_kwh) if energy_kwh > COUNTS_KWH else 0

    @property
    def can_go_on(self):
        return self.ran_before > 0 and self.up > 0


class Stack(Running):
    """An electrolyser or a fuel cell."""

    def __init__(self, plant, name, failures, hours, curve, flat_efficiency):
        super().__init__(plant, name, failures, hours)
        self.curve = [(1.0, flat_efficiency)]
        if curve:
            self.curve = [(load, share * self.key("curve_scale")) for load, share in curve]

    def efficiency(self, power_kw):
        load = power_kw / (self.fewest_for(power_kw) * self.unit_kw)
        if load <= self.curve[0][0]:
            return self.curve[0][1] * self.health
        for (low, at_low), (high, at_high) in pairwise(self.curve):
            if load <= high:
                return (at_low + (at_high - at_low) * (load - low) / (high - low)) * self.health
        return self.curve[-1][1] * self.health

    @property
    def best_load(self):
        """The highest load of best efficiency. The curve is level beyond its last point."""
        points = [*self.curve, (1.0, self.curve[-1][1])]
        return max(points, key=lambda point: (point[1], point[0]))[0]


class Generator(Running):
    def __init__(self, plant, failures, hours):
        super().__init__(plant, "diesel", failures, hours)
        self.min_load, self.min_run_hours = self.key("min_load"), self.key("min_run_hours")
        self.held, self.held_until_hour = 0, 0

    def run(self, wanted, hour):
        """How many machines run, if the hour calls for `wanted`."""
        self.held = min(self.held, self.up) if hour < self.held_until_hour else 0
        running = max(wanted, self.held)
        if running > self.ran_before:
            self.held, self.held_until_hour = running, hour + self.min_run_hours
        return running


class Store(Component):
    def __init__(self, plant):
        super().__init__(plant, "hydrogen_store", "capacity_kg", math.nan, 0)
        self.content_kg = self.size * self.key("initial_fill")
        self.kept_per_hour = (1 - self.key("leakage_per_day")) ** (1 / 24)
        self.is_supplied = plant["hydrogen_delivery.enabled"] == 1
        self.due_hour = None

    def take_delivery(self, hour, reachable, tally):
        is_low = self.content_kg < self.plant["hydrogen_delivery.reorder_fill"] * self.size
        if self.is_supplied and is_low and self.due_hour is None:
            self.due_hour = hour + self.plant["hydrogen_delivery.lead_hours"]
        if self.due_hour is None or hour < self.due_hour:
            return
        if not reachable:
            tally["blocked_deliveries"] += 1
            return
        tally["deliveries"] += 1
        tally["h2_delivered_kg"] += self.size - self.content_kg
        self.content_kg, self.due_hour = self.size, None

    def leak(self):
        leaked_kg = self.content_kg * (1 - self.kept_per_hour)
        self.content_kg -= leaked_kg
        return leaked_kg


def share_not_stopped(plant, hour):
    """For a number of stops that divides the year."""
    period_hours = 8760 // plant["electrolyser.stops_per_year"]
    return min(max(period_hours * plant["electrolyser.availability"] - hour % period_hours, 0), 1)
