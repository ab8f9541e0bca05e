"""The model's hour in plain Python, written to be read and sharing no code with the kernel."""

import math
from collections import Counter

import numpy as np


def wind_power_kw(plant, speeds_ms, curve):
    hub_m, record_m = plant["wind.hub_height_m"], plant["weather.height_m"]
    if math.isnan(plant["wind.shear_exponent"]):
        roughness_m = plant["wind.roughness_m"]
        shear = math.log(hub_m / roughness_m) / math.log(record_m / roughness_m)
    else:
        shear = (hub_m / record_m) ** plant["wind.shear_exponent"]
    hub_ms = speeds_ms * plant["weather.speed_scale"] * shear
    one_kw = np.interp(hub_ms, curve[:, 0], curve[:, 1], left=0.0)
    one_kw[hub_ms > plant["wind.cut_out_ms"]] = 0.0
    rating = plant["wind.rated_kw"] / curve[:, 1].max()
    return one_kw * rating * plant["wind.count"] * (1 - plant["wind.losses"])


def run_life(plant, wind_kw, load_kw):
    """Totals over the life, under the ledger's names."""
    total = Counter()
    capacity = plant["battery.capacity_kwh"]
    lowest, highest = capacity * plant["battery.min_soc"], capacity * plant["battery.max_soc"]
    initial_soc = plant["battery.initial_soc"]
    charge = lowest if math.isnan(initial_soc) else capacity * initial_soc
    limit = capacity * plant["battery.c_rate"]
    into, out_of = plant["battery.charge_efficiency"], plant["battery.discharge_efficiency"]
    tank = plant["hydrogen_store.capacity_kg"]
    stored = tank * plant["hydrogen_store.initial_fill"]
    rating, kwh_per_kg = plant["electrolyser.power_kw"], plant["electrolyser.kwh_per_kg"]
    yield_kwh_per_kg = 33.33 * plant["fuel_cell.efficiency"]
    gap = 0.0

    def book(energy, hours, kwh):
        total[energy] += kwh
        total[hours] += kwh > 0.001

    for wind, load in zip(wind_kw.tolist(), load_kw.tolist(), strict=True):
        delivers = plant["hydrogen_delivery.enabled"] == 1
        if delivers and stored < plant["hydrogen_delivery.reorder_fill"] * tank:
            total["h2_delivered_kg"] += tank - stored
            total["deliveries"] += 1
            stored = tank
        total["wind_kwh"] += wind
        total["load_kwh"] += load
        wanted_kg = producible_kg = 0.0
        if wind >= load:
            left = wind - load
            taken = min(left, limit, (highest - charge) / into)
            charge += taken * into
            total["battery_in_kwh"] += taken
            left -= taken
            if left >= plant["electrolyser.min_load"] * rating:
                producible_kg = min(left, rating) / kwh_per_kg
                taken = min(left, rating, (tank - stored) * kwh_per_kg)
                stored += taken / kwh_per_kg
                total["h2_produced_kg"] += taken / kwh_per_kg
                book("electrolyser_kwh", "electrolyser_hours", taken)
                left -= taken
            total["curtailed_kwh"] += left
        else:
            lacking = load - wind
            given = min(lacking, limit, (charge - lowest) * out_of)
            charge -= given / out_of
            total["battery_out_kwh"] += given
            lacking -= given
            wanted_kg = min(lacking, plant["fuel_cell.power_kw"]) / yield_kwh_per_kg
            burned_kg = min(wanted_kg, stored)
            stored -= burned_kg
            total["h2_burned_kg"] += burned_kg
            total["h2_shortfall_kg"] += wanted_kg - burned_kg
            book("fuel_cell_kwh", "fuel_cell_hours", burned_kg * yield_kwh_per_kg)
            lacking -= burned_kg * yield_kwh_per_kg
            given = min(lacking, plant["diesel.power_kw"])
            book("diesel_kwh", "diesel_hours", given)
            book("unserved_kwh", "lost_load_hours", lacking - given)
        gap = max(0.0, gap + wanted_kg - producible_kg)
        total["h2_store_needed_kg"] = max(total["h2_store_needed_kg"], gap)
    return total
