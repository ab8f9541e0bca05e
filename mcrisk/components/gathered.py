"""The metrics, quantities and cost lines of some kinds together, in the order of result files."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import TypeVar

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components import KINDS
from mcrisk.components.base import CostLine, Kind
from mcrisk.ledger import PLANT_QUANTITIES
from mcrisk.metrics import PLANT_METRICS, Metric, MetricsByLife

T = TypeVar("T")

_PLANT_COST_LINES = {
    "investment": CostLine("Investment", colour="#0072b2"),
    "grant": CostLine("Grant", colour="#f0e442"),
    "upkeep": CostLine("Upkeep", colour="#56b4e9"),
    "labour": CostLine("Labour", colour="#332288"),
    "replacements": CostLine("Replacements", colour="#cc79a7"),
    "unserved": CostLine("Lost load", "unserved_kwh", "prices.unserved", colour="#d55e00"),
    "salvage": CostLine("Salvage", colour="#e69f00"),
    "tax": CostLine("Tax on profit", colour="#44aa99"),
}
# Released columns and rows keep their places. Others follow them, and need no line here.
_METRIC_ORDER = """
    npv npc capex irr break_even_year payback_years worst_year_cash min_dscr covenant_breach_years
    equity_irr lcoe lcoh lcoh_without_grant h2_production_cost h2_production_cost_without_grant
    energy_cost_per_kg_fish fuel_cost_per_kg_fish lolp lole_hours_per_year outages_per_year
    longest_outage_hours unserved_kwh h2_shortfall_kg h2_shortfall_unserved_kg
    h2_shortfall_covered_kg h2_store_needed_kg ssr scr load_kwh wind_kwh solar_kwh curtailed_kwh
    grid_kwh fuel_cell_kwh diesel_kwh diesel_l diesel_worst_month_l dumped_kwh diesel_hours co2_t
    h2_produced_kg h2_bought_kg h2_sold_kg h2_leaked_kg h2_final_kg deliveries o2_produced_kg
    o2_demand_kg o2_shortfall_kg o2_store_needed_kg breakdowns
"""
_QUANTITY_ORDER = """
    load_kwh wind_kwh solar_kwh curtailed_kwh battery_in_kwh battery_out_kwh grid_kwh
    grid_to_electrolyser_kwh grid_peak_kw_months electrolyser_kwh electrolyser_hours
    electrolyser_unit_hours fuel_cell_kwh fuel_cell_to_battery_kwh fuel_cell_hours
    fuel_cell_unit_hours diesel_kwh diesel_to_battery_kwh dumped_kwh diesel_hours
    diesel_unit_hours diesel_l diesel_worst_month_l diesel_co2_t co2_t unserved_kwh
    lost_load_hours outages longest_outage_hours breakdowns h2_produced_kg h2_burned_kg
    h2_leaked_kg h2_sold_kg h2_delivered_kg deliveries h2_shortfall_kg h2_shortfall_unserved_kg
    h2_stored_kg o2_demand_kg o2_shortfall_kg o2_stored_kg
"""
_COST_LINE_ORDER = """
    investment grant upkeep labour replacements diesel co2_tax hydrogen deliveries electricity
    peak_power unserved oxygen_shortfall salvage hydrogen_sales oxygen_sales heat_sales tax
"""


def metrics_of(kinds: Iterable[Kind]) -> dict[str, Metric]:
    return _merged(_METRIC_ORDER, PLANT_METRICS, *(_kept(kind, kind.metrics) for kind in kinds))


def quantities_of(kinds: Iterable[Kind]) -> dict[str, str]:
    """Each yearly quantity of the plant, with its meaning."""
    kinds = list(kinds)
    of_kinds = [
        {
            total: quantity.meaning
            for quantity in kind.quantities.values()
            for total in quantity.totals
        }
        | dict(kind.shared_quantities)
        for kind in kinds
    ]
    return _merged(_QUANTITY_ORDER, *map(_kept, kinds, of_kinds), PLANT_QUANTITIES)


def cost_lines_of(kinds: Iterable[Kind]) -> dict[str, CostLine]:
    return _merged(
        _COST_LINE_ORDER, _PLANT_COST_LINES, *(_kept(kind, kind.cost_lines) for kind in kinds)
    )


def wind_energy(kinds: Iterable[Kind], totals: Mapping[str, Floats]) -> Floats:
    """From the plant's totals, the energy of all kinds that run on wind."""
    return reduce(np.add, (totals[kind.total_of("kwh")] for kind in kinds if kind.needs_wind))


def _kept(kind: Kind, table: Mapping[str, T]) -> dict[str, T]:
    return {name: entry for name, entry in table.items() if name not in kind.left_out}


def _merged(order: str, *tables: Mapping[str, T]) -> dict[str, T]:
    merged = {name: entry for table in tables for name, entry in table.items()}
    return {name: merged[name] for name in order.split() if name in merged} | merged


METRICS = metrics_of(kind.for_study(()) for kind in KINDS.values() if kind.in_every_study)
ALL_METRICS = metrics_of(KINDS.values())


def rankable(metrics: MetricsByLife, name: str) -> Floats:
    """A metric in each life, with an infinity on its good or bad side where it is undefined.

    Only a built-in metric has rules for that. Any other stays NaN, which ranks last in a summary
    and meets no limit.
    """
    values, metric = metrics[name], ALL_METRICS.get(name)
    if metric is None or not (is_null := np.isnan(values)).any():
        return values
    best = np.inf if metric.good == "high" else -np.inf
    is_best = metric.null_is_best(metrics) if metric.null_is_best else False
    return np.where(is_null, np.where(is_best, best, -best), values)
