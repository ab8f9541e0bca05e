"""The oracle's components, each as docs/operation.md describes it. `plant` is values by path."""

import math
import struct
import zlib
from collections import defaultdict
from functools import cache, cached_property
from itertools import pairwise, product
from operator import mul
from statistics import NormalDist

import numpy as np

LHV_KWH_PER_KG = 33.33
COUNTS_KWH = 0.001
ROUNDING = 1e-9
MOST_SETS = 64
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


def forecast_of(speeds_ms, error_ms):
    errors = [NormalDist().inv_cdf(day**2 * math.sqrt(2) % 1) for day in range(1, 366)]
    return np.maximum(speeds_ms + error_ms * np.repeat(errors, 24), 0)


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
    """Equal machines that share a size, break down and wear out.

    `kw` is what it gives in this hour, `counted` its year so far, and `yearly` its past years.
    """

    size_key, units_key = "power_kw", "units"

    def __init__(self, plant, name, kind, failures, hours, curve=None):
        self.plant, self.name, self.kind, self.curve = plant, name, kind, curve
        prefix = f"{name}." if name == kind else f"components.{name}."
        self.keys = {
            path.removeprefix(prefix): value
            for path, value in plant.items()
            if path.startswith(prefix) and not math.isnan(value)
        }
        self.size = self.key(self.size_key)
        self.units = int(self.key(self.units_key, 1))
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
        self.replacements, self.yearly, self.counted = [], [], defaultdict(float)
        self.kw = 0.0
        self.take_stock()

    def key(self, key, unset=math.nan):
        return self.keys.get(key, unset)

    def take_stock(self):
        """Of what changes only with the machines that are up and with age."""
        self.size_up = self.size * self.up / self.units if self.units else 0.0

    def break_and_repair(self, hour, reachable):
        for machine in self.machines:
            was_up = machine.is_up
            machine.advance(hour, reachable, self.counted)
            if was_up and not machine.is_up:
                self.lose_one()
                self.take_stock()
            elif machine.is_up and not was_up:
                self.regain_one()
                self.take_stock()

    def lose_one(self):
        self.up -= 1

    def regain_one(self):
        self.up += 1

    def end_year(self, is_last):
        unit_hours, cycles = self.counted["unit_hours"], self.counted["cycles"]
        self.yearly.append(self.counted)
        self.counted = defaultdict(float)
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
        self.take_stock()

    @property
    def remaining_life(self):
        return 1 + sum(self.replacements) - self.wear


class Turbines(Component):
    size_key = units_key = "count"

    def one_new_kw(self, speeds_ms):
        hub_m, record_m = self.key("hub_height_m"), self.plant["weather.height_m"]
        if math.isnan(self.key("shear_exponent")):
            roughness_m = self.key("roughness_m")
            shear = math.log(hub_m / roughness_m) / math.log(record_m / roughness_m)
        else:
            shear = (hub_m / record_m) ** self.key("shear_exponent")
        hub_ms = speeds_ms * self.plant["weather.speed_scale"] * shear
        one_kw = np.interp(hub_ms, self.curve[:, 0], self.curve[:, 1], left=0.0)
        one_kw[hub_ms > self.key("cut_out_ms")] = 0.0
        return one_kw * self.key("rated_kw") / self.curve[:, 1].max() * (1 - self.key("losses"))


class Cable(Component):
    def give(self, deficit_kw):
        self.kw = min(deficit_kw, self.size_up)
        return self.kw

    def ease(self, excess_kw):
        eased_kw = min(excess_kw, self.kw)
        self.kw -= eased_kw
        return eased_kw


class Battery(Component):
    """`charge_kwh` is what the units that are up hold above `min_soc`."""

    size_key = "capacity_kwh"

    def __init__(self, *given):
        super().__init__(*given)
        self.set_point_soc = value_or(self.plant["dispatch.set_point_soc"], self.key("max_soc"))
        self.in_kw = self.lull_kwh = self.room_kwh = 0.0
        self.into, self.out_of = self.key("charge_efficiency"), self.key("discharge_efficiency")
        self.c_rate = self.key("c_rate")
        self.charge_kwh = self.charge_at_kwh(self.key("initial_soc", self.min_soc))
        all_kwh = (self.key("initial_soc", self.min_soc) - self.min_soc) * self.size * self.health
        self.stranded_kwh = all_kwh - self.charge_kwh

    def charge_at_kwh(self, soc):
        return (soc - self.min_soc) * self.size_up * self.health

    def take_stock(self):
        super().take_stock()
        self.min_soc = self.key("min_soc")
        self.usable_kwh = self.charge_at_kwh(self.key("max_soc"))
        self.always_held_kwh = self.usable_kwh * self.key("hold_back")

    def can_take_kw(self):
        """Beyond what it has taken in this hour."""
        room_kwh = max(self.usable_kwh - self.charge_kwh, 0.0)
        return min(self.size_up * self.c_rate, room_kwh / self.into) - self.in_kw

    @property
    def held_kwh(self):
        return min(self.always_held_kwh + self.lull_kwh, self.usable_kwh)

    @property
    def level_kwh(self):
        """After this hour's flows so far."""
        return self.charge_kwh + self.in_kw * self.into - self.kw / self.out_of

    def can_give_kw(self, kept_kwh):
        above_kwh = max(self.level_kwh - kept_kwh, 0.0)
        return min(self.size_up * self.c_rate - self.kw, above_kwh * self.out_of)

    def give(self, deficit_kw, kept_kwh):
        given_kw = min(deficit_kw, self.can_give_kw(kept_kwh))
        self.kw += given_kw
        return given_kw

    ease = Cable.ease

    def settle(self):
        removed_kwh = self.kw / self.out_of
        self.charge_kwh = max(self.charge_kwh + self.in_kw * self.into - removed_kwh, 0.0)
        self.counted["in_kwh"] += self.in_kw
        self.counted["cycles"] += removed_kwh / self.size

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

    def __init__(self, *given):
        super().__init__(*given)
        self.unit_kw = self.size / self.units
        self.ran_before = 0

    def fewest_for(self, power_kw):
        return max(math.ceil(power_kw / self.unit_kw - ROUNDING), 1) if power_kw > 0 else 0

    def running_for(self, energy_kwh):
        return self.fewest_for(energy_kwh) if energy_kwh > COUNTS_KWH else 0

    @property
    def can_go_on(self):
        return self.ran_before > 0 and self.up > 0

    def count_hour(self, running):
        self.counted["hours"] += running > 0
        self.counted["unit_hours"] += running
        self.ran_before = running


class Stack(Running):
    """An electrolyser or a fuel cell."""

    def __init__(self, *given):
        super().__init__(*given)
        if self.curve:
            self.curve = [(load, share * self.key("curve_scale")) for load, share in self.curve]
        else:
            self.curve = [(1.0, self.key("efficiency", LHV_KWH_PER_KG / self.key("kwh_per_kg")))]

    def efficiency(self, power_kw):
        load = power_kw / (self.fewest_for(power_kw) * self.unit_kw)
        if load <= self.curve[0][0]:
            return self.curve[0][1] * self.health
        for (low, at_low), (high, at_high) in pairwise(self.curve):
            if load <= high:
                return (at_low + (at_high - at_low) * (load - low) / (high - low)) * self.health
        return self.curve[-1][1] * self.health

    @cached_property
    def best_load(self):
        """The highest load of best efficiency. The curve is level beyond its last point."""
        points = [*self.curve, (1.0, self.curve[-1][1])]
        return max(points, key=lambda point: (point[1], point[0]))[0]


class Electrolyser(Stack):
    def share_not_stopped(self, hour):
        """For a number of stops that divides the year."""
        period_hours = 8760 // self.key("stops_per_year")
        return min(max(period_hours * self.key("availability") - hour % period_hours, 0), 1)

    def would_take_kw(self, offered_kw):
        power_kw = min(offered_kw, self.size_up)
        running = self.fewest_for(power_kw)
        if power_kw < running * self.unit_kw * self.key("min_load"):
            return (running - 1) * self.unit_kw
        return power_kw


class FuelCell(Stack):
    def start_hour(self):
        self.kw = self.to_battery_kw = self.wanted_kw = self.lacked_kw = 0.0
        self.unburned_kg = 0.0  # where a dry store kept it from rising to a less efficient load
        self.kwh_per_kg = math.inf

    @property
    def burned_kg(self):
        return self.kw / self.kwh_per_kg - self.unburned_kg

    def ease(self, excess_kw):
        eased_kw = min(excess_kw, self.kw - self.to_battery_kw)
        self.kw -= eased_kw
        return eased_kw


class Generator(Running):
    def __init__(self, *given):
        super().__init__(*given)
        self.min_load, self.min_run_hours = self.key("min_load"), self.key("min_run_hours")
        self.held, self.held_until_hour = 0, 0

    def litres_per_kw_hour(self, load):
        """For each kW of rating."""
        if not self.curve:
            return load * self.key("l_per_kwh") + self.key("idle_l_per_kw_hour")
        segments = list(pairwise((at, at * l_per_kwh) for at, l_per_kwh in self.curve))
        (low, at_low), (high, at_high) = next(
            (ends for ends in segments if load <= ends[1][0]), segments[-1]
        )
        litres = at_low + (at_high - at_low) * (load - low) / (high - low)
        return max(litres, 0.0) * self.key("curve_scale")

    @cached_property
    def best_load(self):
        loads = [1.0, *(load for load, _ in reversed(self.curve or []) if load < 1)]
        return min(loads, key=lambda load: round(self.litres_per_kw_hour(load) / load, 12))


class Pool:
    """Generators that run together. `running` is how many machines of each do."""

    kind = "diesel"

    def __init__(self, members):
        self.members, self.sets = members, None
        self.units_kw = [member.unit_kw for member in members]
        self.sets_between = cache(self.sets_between)
        counts = [range(member.units + 1) for member in members]
        if math.prod(map(len, counts)) - 1 <= MOST_SETS:
            self.sets = sorted(
                product(*counts),
                key=lambda one: (round(self.rating_of(one), 6), sum(one), [-n for n in one]),
            )

    def rating_of(self, counts):
        return sum(map(mul, counts, self.units_kw))

    def sets_between(self, held, up):
        return [
            one
            for one in self.sets
            if all(a <= n <= b for a, n, b in zip(held, one, up, strict=True))
        ]

    @property
    def can_go_on(self):
        return any(member.can_go_on for member in self.members)

    @property
    def runners(self):
        return [member for n, member in zip(self.running, self.members, strict=True) if n]

    @property
    def least_kw(self):
        least_load = max((member.min_load for member in self.runners), default=0.0)
        return least_load * self.rating_of(self.running)

    @property
    def best_load(self):
        loads = [n * member.best_load for n, member in zip(self.running, self.members, strict=True)]
        return self.rating_of(loads) / self.rating_of(self.running)

    def start_hour(self, hour):
        self.kw = self.to_battery_kw = self.to_electrolyser_kw = self.dumped_kw = 0.0
        for member in self.members:
            member.held = min(member.held, member.up) if hour < member.held_until_hour else 0
        self.running = [member.held for member in self.members]

    def give(self, deficit_kw, reserve_kw):
        held, up = self.running, [member.up for member in self.members]
        self.kw = min(deficit_kw, self.rating_of(up))
        to_cover_kw = min(max(deficit_kw, reserve_kw), self.rating_of(up))

        def covers(counts):
            return self.rating_of(counts) >= to_cover_kw * (1 - ROUNDING)

        if to_cover_kw <= COUNTS_KWH:
            return self.kw
        if self.sets:
            self.running = list(next(filter(covers, self.sets_between(tuple(held), tuple(up)))))
        for place, most in enumerate(up):
            while self.running[place] < most and not covers(self.running):
                self.running[place] += 1
        return self.kw

    def go_on(self):
        if not any(self.running):
            self.running[[member.can_go_on for member in self.members].index(True)] = 1

    def ease(self, excess_kw):
        eased_kw = min(excess_kw, max(self.kw - max(self.least_kw, self.to_battery_kw), 0.0))
        self.kw -= eased_kw
        return eased_kw

    def settle(self, hour):
        """Returns the litres burned."""
        # Too little to count as running falls to the first.
        giving = self.running if any(self.running) else [1, *self.running[1:]]
        rating_kw, all_litres = self.rating_of(giving) or math.inf, 0.0
        for running, gives, member in zip(self.running, giving, self.members, strict=True):
            share, counted = gives * member.unit_kw / rating_kw, member.counted
            member.kw = share * self.kw
            counted["to_battery_kwh"] += share * self.to_battery_kw
            counted["to_electrolyser_kwh"] += share * self.to_electrolyser_kw
            counted["dumped_kwh"] += share * self.dumped_kw
            litres = member.kw * member.key("l_per_kwh", 0.0)
            if running:
                litres = running * member.unit_kw * member.litres_per_kw_hour(self.kw / rating_kw)
            counted["fuel_l"] += litres
            all_litres += litres
            if running > member.ran_before:
                counted["starts"] += running - member.ran_before
                member.held, member.held_until_hour = running, hour + member.min_run_hours
            member.count_hour(running)
        return all_litres


class Tank(Component):
    size_key = "capacity_kg"


class Manifold:
    """The stores of one gas, which act as one."""

    def __init__(self, plant, tanks):
        self.plant, self.tanks = plant, tanks
        self.size = sum(tank.size for tank in tanks)
        self.content_kg = sum(tank.size * tank.key("initial_fill") for tank in tanks)
        self.always_held_kg = sum(tank.size * tank.key("hold_back") for tank in tanks)
        self.is_supplied = plant["hydrogen_delivery.enabled"] == 1
        self.due_hour, self.lull_kg = None, 0.0

    @property
    def held_kg(self):
        return min(self.always_held_kg + self.lull_kg, self.size)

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
        all_kg = 0.0
        for tank in self.tanks:
            kept = (1 - tank.key("leakage_per_day")) ** (1 / 24)
            leaked_kg = self.content_kg * tank.size / self.size * (1 - kept)
            tank.counted["leaked_kg"] += leaked_kg
            all_kg += leaked_kg
        self.content_kg -= all_kg
        return all_kg


CLASSES = {
    "wind": Turbines,
    "solar": Component,
    "source": Component,
    "battery": Battery,
    "grid": Cable,
    "electrolyser": Electrolyser,
    "hydrogen_store": Tank,
    "oxygen_store": Tank,
    "fuel_cell": FuelCell,
    "diesel": Generator,
}
