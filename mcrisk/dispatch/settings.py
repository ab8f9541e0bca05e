"""From a study's values to the kernel's slots."""

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.dispatch.slots import SLOT, SLOTS, Built
from mcrisk.series.curves import PowerCurve
from mcrisk.study.sources import load_factor

H2_LOWER_HEATING_KWH_PER_KG = 33.33


def starting_table(values: Values, curve: PowerCurve | None) -> Floats:
    """Lives × `SLOTS`, as the first hour finds them."""
    table = np.zeros((len(values["load.scale"]), len(SLOTS)))
    slots = {
        "load_factor": load_factor(values),
        "diesel_kw": values["diesel.power_kw"],
        **_battery(values),
        **_hydrogen(values),
        **(_wind(values, curve) if curve else {}),
    }
    for name, column in slots.items():
        table[:, SLOT[name]] = column
    return table


def rules_needed(table: Floats) -> Built:
    def any_has(slot: str) -> bool:
        return bool(table[:, SLOT[slot]].any())

    return Built(
        wind=any_has("wind_factor"),
        battery=any_has("battery_usable_kwh"),
        electrolyser=any_has("electrolyser_kw"),
        deliveries=any_has("h2_reorder_kg"),
        fuel_cell=any_has("fuel_cell_kw"),
        diesel=any_has("diesel_kw"),
    )


def _wind(values: Values, curve: PowerCurve) -> dict[str, Floats]:
    hub_m, record_m = values["wind.hub_height_m"], values["weather.height_m"]
    roughness_m, exponent = values["wind.roughness_m"], values["wind.shear_exponent"]
    log_law = np.log(hub_m / roughness_m) / np.log(record_m / roughness_m)
    power_law = np.exp(exponent * np.log(hub_m / record_m))
    to_rating = values["wind.rated_kw"] / curve.rated_kw
    return {
        "speed_factor": values["weather.speed_scale"]
        * np.where(np.isnan(exponent), log_law, power_law),
        "cut_out_ms": values["wind.cut_out_ms"],
        "wind_factor": to_rating * values["wind.count"] * (1 - values["wind.losses"]),
    }


def _battery(values: Values) -> dict[str, Floats]:
    capacity_kwh, min_soc = values["battery.capacity_kwh"], values["battery.min_soc"]
    above_min_soc = np.nan_to_num(values["battery.initial_soc"] - min_soc)
    return {
        "battery_stored_kwh": capacity_kwh * above_min_soc,
        "battery_usable_kwh": capacity_kwh * (values["battery.max_soc"] - min_soc),
        "battery_limit_kw": capacity_kwh * values["battery.c_rate"],
        "stored_per_taken": values["battery.charge_efficiency"],
        "taken_per_stored": 1 / values["battery.charge_efficiency"],
        "delivered_per_removed": values["battery.discharge_efficiency"],
        "removed_per_delivered": 1 / values["battery.discharge_efficiency"],
    }


def _hydrogen(values: Values) -> dict[str, Floats]:
    capacity_kg, electrolyser_kw = (
        values["hydrogen_store.capacity_kg"],
        values["electrolyser.power_kw"],
    )
    reorder_fill = values["hydrogen_delivery.reorder_fill"] * values["hydrogen_delivery.enabled"]
    fuel_cell_kwh_per_kg = values["fuel_cell.efficiency"] * H2_LOWER_HEATING_KWH_PER_KG
    return {
        "h2_capacity_kg": capacity_kg,
        "h2_stored_kg": capacity_kg * values["hydrogen_store.initial_fill"],
        "h2_reorder_kg": capacity_kg * np.nan_to_num(reorder_fill),
        "electrolyser_kw": electrolyser_kw,
        "electrolyser_start_kw": electrolyser_kw * values["electrolyser.min_load"],
        "electrolyser_kwh_per_kg": values["electrolyser.kwh_per_kg"],
        "electrolyser_kg_per_kwh": 1 / values["electrolyser.kwh_per_kg"],
        "fuel_cell_kw": values["fuel_cell.power_kw"],
        "fuel_cell_kwh_per_kg": fuel_cell_kwh_per_kg,
        "fuel_cell_kg_per_kwh": 1 / fuel_cell_kwh_per_kg,
    }
