"""From a study's values to the kernel's slots."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.dispatch.slots import NEVER, RUNNING, SLOT, SLOTS, Bends, Built, Curves
from mcrisk.gases import H2_LOWER_HEATING_KWH_PER_KG
from mcrisk.series.air import density_at, speed_factor_to_standard
from mcrisk.series.curves import PowerCurve
from mcrisk.series.fish import warmth_factor
from mcrisk.study.schema import Plant, curve_points
from mcrisk.study.sources import load_factor
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR

_NO_LIMIT_MS = 1e9

Slots = Mapping[str, Floats | float]


def starting_table(values: Values, plant: Plant, curve: PowerCurve | None) -> Floats:
    """Lives × `SLOTS` as the first hour finds them, apart from `yearly_slots` and breakdowns."""
    table = np.zeros((len(values["load.scale"]), len(SLOTS)))
    fill(table, _wind(values, curve) if curve else {})
    fill(
        table, {**_battery(values), **_store(values), **_oxygen(values), **_machines(values, plant)}
    )
    fill(
        table,
        {
            "speed_scale": values["weather.speed_scale"],
            "access_max_ms": np.nan_to_num(values["access.max_wind_ms"], nan=_NO_LIMIT_MS),
            "full_grid_kw": values["grid.power_kw"],
            "delivery_due_hour": NEVER,
            **dict.fromkeys(("outage_end_hour", "fuel_cell_stop_hour", "diesel_stop_hour"), -1.0),
        },
    )
    return table


def fill(table: Floats, slots: Slots) -> None:
    for name, column in slots.items():
        table[:, SLOT[name]] = column


def yearly_slots(
    values: Values, curve: PowerCurve | None, years_gone: int, age_years: Mapping[str, Floats]
) -> Slots:
    """What the load's growth and the components' ages change."""

    def left(name: str) -> Floats:
        return _power(1 - values[f"{name}.degradation_per_year"], age_years[name])

    def efficiency(name: str, one_figure: Floats) -> Floats:
        """With a curve, the kernel multiplies this by the curve's value."""
        return np.where(np.isnan(one_figure), values[f"{name}.curve_scale"], one_figure)

    wind_factor = values["wind.rated_kw"] / curve.rated_kw if curve else 0.0
    wind_factor = wind_factor * values["wind.count"] * (1 - values["wind.losses"])
    capacity_kwh = values["battery.capacity_kwh"] * left("battery")
    min_soc, max_soc = values["battery.min_soc"], values["battery.max_soc"]
    set_point_soc = np.fmin(values["dispatch.set_point_soc"], max_soc)
    fuel_cell = efficiency("fuel_cell", values["fuel_cell.efficiency"]) * left("fuel_cell")
    yield_kwh_per_kg = fuel_cell * H2_LOWER_HEATING_KWH_PER_KG
    by_curve = H2_LOWER_HEATING_KWH_PER_KG / values["electrolyser.curve_scale"]
    use_kwh_per_kg = values["electrolyser.kwh_per_kg"]
    use_kwh_per_kg = np.where(np.isnan(use_kwh_per_kg), by_curve, use_kwh_per_kg)
    use_kwh_per_kg = use_kwh_per_kg / left("electrolyser")
    return {
        "load_factor": load_factor(values) * _power(1 + values["load.growth"], years_gone),
        "full_wind_factor": wind_factor * left("wind"),
        "full_solar_kw": values["solar.power_kw"] * left("solar"),
        "full_battery_usable_kwh": capacity_kwh * (max_soc - min_soc),
        "full_battery_set_point_kwh": capacity_kwh * (set_point_soc - min_soc),
        "electrolyser_kwh_per_kg": use_kwh_per_kg,
        "electrolyser_kg_per_kwh": 1 / use_kwh_per_kg,
        "electrolyser_base_kg_per_kwh": 1 / use_kwh_per_kg,
        "fuel_cell_kwh_per_kg": yield_kwh_per_kg,
        "fuel_cell_base_kwh_per_kg": yield_kwh_per_kg,
        "fuel_cell_kg_per_kwh": 1 / yield_kwh_per_kg,
    }


def changes_by_year(values: Values) -> bool:
    rates = (path for path in values if path.endswith((".degradation_per_year", "load.growth")))
    return any(values[path].any() for path in rates)


def rules_needed(table: Floats, plant: Plant, curves: Curves) -> Built:
    def any_has(slot: str, above: float = 0.0) -> bool:
        return bool((table[:, SLOT[slot]] > above).any())

    has_battery = any_has("full_battery_usable_kwh")
    cycle_charging = plant.dispatch.strategy == "cycle_charging" and has_battery
    has_limit = bool((table[:, SLOT["access_max_ms"]] < _NO_LIMIT_MS).any())
    is_held = any_has("diesel_least_kw") or any_has("diesel_min_run_hours", above=1.0)
    return Built(
        wind=any_has("full_wind_factor"),
        battery=has_battery,
        electrolyser=any_has("full_electrolyser_kw"),
        deliveries=any_has("h2_reorder_kg"),
        fuel_cell=any_has("full_fuel_cell_kw"),
        diesel=any_has("full_diesel_kw"),
        solar=any_has("full_solar_kw"),
        grid=any_has("full_grid_kw"),
        breakdowns=bool((table[:, SLOT["next_event_hour"]] < NEVER).any()),
        late_deliveries=any_has("h2_lead_hours") or has_limit,
        leakage=any_has("h2_leak_per_hour"),
        units=any(getattr(plant, name).units > 1 for name in RUNNING),
        curves=any(len(curve.load) for curve in curves),
        grid_fed=plant.electrolyser.from_grid,
        planned_stops=bool((table[:, SLOT["electrolyser_availability"]] < 1).any()),
        sales=plant.sales.hydrogen,
        oxygen=any_has("o2_capacity_kg") or any_has("o2_demand_factor"),
        cycle_charging=cycle_charging,
        beyond_need=cycle_charging or is_held,
    )


def curves_of(plant: Plant, values: Values) -> Curves:
    """The lives of a group share the values that shape a curve."""

    def bends(points: list[list[float]] | None) -> Bends:
        if points is None:
            return Bends(1.0, np.empty(0), np.empty(0))
        load, efficiency = np.array(points, dtype=np.float64).T.copy()
        slope = np.diff(efficiency) / np.diff(load)
        return Bends(float(efficiency[0]), load, np.diff(slope, prepend=0.0, append=0.0))

    shared = {path: float(column[0]) for path, column in values.items()}
    return Curves(*(bends(curve_points(name, plant, shared)) for name in Curves._fields))


def periods_between_stops(stops_per_year: int) -> Floats:
    """For each hour of the year, the length of its period and how far into that it begins."""
    edges = np.round(np.linspace(0, HOURS_PER_YEAR, stops_per_year + 1)).astype(np.int64)
    lengths = np.diff(edges)
    into = np.arange(HOURS_PER_YEAR) - edges[:-1].repeat(lengths)
    return np.column_stack([lengths.repeat(lengths), into]).astype(np.float64)


def _power(base: Floats, exponent: Floats | float) -> Floats:
    # numpy takes short cuts for some exponents when there is but one, and so other bits.
    return np.exp(np.log(base) * exponent)


def _wind(values: Values, curve: PowerCurve) -> Slots:
    hub_m, record_m = values["wind.hub_height_m"], values["weather.height_m"]
    roughness_m, exponent = values["wind.roughness_m"], values["wind.shear_exponent"]
    log_law = np.log(hub_m / roughness_m) / np.log(record_m / roughness_m)
    power_law = _power(hub_m / record_m, exponent)
    to_hub = values["weather.speed_scale"] * np.where(np.isnan(exponent), log_law, power_law)
    density = values["wind.air_density_kg_per_m3"]
    density = np.where(np.isnan(density), density_at(values["wind.elevation_m"]), density)
    # The kernel sees speeds in standard air. A turbine stops by the true speed, so both are scaled.
    to_standard = speed_factor_to_standard(density)
    return {
        "speed_factor": to_hub * to_standard,
        "cut_out_ms": np.minimum(values["wind.cut_out_ms"], curve.zero_from_ms) * to_standard,
    }


def _battery(values: Values) -> Slots:
    capacity_kwh = values["battery.capacity_kwh"]
    above_min_soc = np.nan_to_num(values["battery.initial_soc"] - values["battery.min_soc"])
    age_years = np.nan_to_num(values["battery.initial_wear"] * values["battery.life_years"])
    left = _power(1 - values["battery.degradation_per_year"], age_years)
    return {
        "battery_stored_kwh": capacity_kwh * left * above_min_soc,
        "full_battery_limit_kw": capacity_kwh * values["battery.c_rate"],
        "stored_per_taken": values["battery.charge_efficiency"],
        "taken_per_stored": 1 / values["battery.charge_efficiency"],
        "delivered_per_removed": values["battery.discharge_efficiency"],
        "removed_per_delivered": 1 / values["battery.discharge_efficiency"],
    }


def _store(values: Values) -> Slots:
    capacity_kg = values["hydrogen_store.capacity_kg"]
    reorder_fill = values["hydrogen_delivery.reorder_fill"] * values["hydrogen_delivery.enabled"]
    kept_per_day = np.log1p(-values["hydrogen_store.leakage_per_day"])
    return {
        "h2_capacity_kg": capacity_kg,
        "h2_stored_kg": capacity_kg * values["hydrogen_store.initial_fill"],
        "h2_reorder_kg": capacity_kg * np.nan_to_num(reorder_fill),
        "h2_reserve_kg": capacity_kg * values["sales.reserve_fill"],
        "h2_lead_hours": np.nan_to_num(values["hydrogen_delivery.lead_hours"]),
        "h2_leak_per_hour": -np.expm1(kept_per_day / HOURS_PER_DAY),
    }


def _oxygen(values: Values) -> Slots:
    capacity_kg, fish = values["oxygen_store.capacity_kg"], values["fish.count"]
    warmth = warmth_factor(values["fish.temperature_c"])
    return {
        "o2_capacity_kg": capacity_kg,
        "o2_stored_kg": capacity_kg * values["oxygen_store.initial_fill"],
        "o2_demand_factor": fish * warmth * values["fish.oxygen_scale"],
    }


def _machines(values: Values, plant: Plant) -> Slots:
    slots = {}
    for name in RUNNING:
        power_kw, units = values[f"{name}.power_kw"], values[f"{name}.units"]
        slots[f"full_{name}_kw"] = power_kw
        slots[f"{name}_unit_kw"] = power_kw / units
        slots[f"{name}_units_per_kw"] = units / np.where(power_kw > 0, power_kw, np.inf)
    # With idle fuel, a generator is at its best at full load. Of equals, the highest charges best.
    points = plant.fuel_cell.efficiency_curve or [[0.0, 1.0]]
    best_load = max([*points, [1.0, points[-1][1]]], key=lambda point: point[::-1])[0]
    charge_load, diesel_kw = values["dispatch.charge_load"], slots["diesel_unit_kw"]
    return slots | {
        "electrolyser_availability": values["electrolyser.availability"],
        "electrolyser_start_kw": slots["electrolyser_unit_kw"] * values["electrolyser.min_load"],
        "fuel_cell_charge_kw": slots["fuel_cell_unit_kw"]
        * np.nan_to_num(charge_load, nan=best_load),
        "diesel_charge_kw": diesel_kw * np.nan_to_num(charge_load, nan=1.0),
        "diesel_least_kw": diesel_kw * values["diesel.min_load"],
        "diesel_min_run_hours": values["diesel.min_run_hours"],
        "diesel_l_per_kwh": values["diesel.l_per_kwh"],
        "diesel_l_per_unit_hour": values["diesel.idle_l_per_kw_hour"] * diesel_kw,
    }
