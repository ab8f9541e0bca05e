"""The figures and tables of the risk analysis, as far as they apply to the plant at hand."""

from typing import Any

from mcrisk.analysis.record_error import RECORDS, is_bootstrapped
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.report import detail_tables, reliability, risk_figures, what_if_tables
from mcrisk.report.caveats import on_solar_years, on_store_needed, real_years_used
from mcrisk.report.drawing import as_image
from mcrisk.report.grid import Grid
from mcrisk.report.numbers import Scale
from mcrisk.report.scope import (
    building,
    featured,
    narrowed,
    needing_oxygen,
    shown_metrics,
    typical_values,
)

_UNIT_COSTS = (
    *("lcoe", "lcoh", "lcoh_without_grant", "h2_production_cost"),
    *("h2_production_cost_without_grant", "energy_cost_per_kg_fish", "fuel_cost_per_kg_fish"),
)


def risk_sections(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study = results.study
    few = narrowed(study, risk, featured(results))
    everyone = list(study.options)
    compared = [name for name in everyone if name != study.baseline]
    loaded = [name for name in everyone if study.options[name].has_load]
    burning, fuelled = building(study, "fuel_cell"), building(study, "diesel")
    sized = [name for name in everyone if "h2_store_needed_kg" in risk.options[name].exceedance]
    dark = [name for name in everyone if risk.options[name].metrics["lolp"].mean.value > 0]
    backed, fish = [name for name in burning if name in fuelled], needing_oxygen(study)
    shown = shown_metrics(study, {name: typical_values(risk.options[name]) for name in everyone})

    def spread(metric: str, options: list[str]) -> Grid:
        return detail_tables.spread_grid(study, risk, money, metric, options)

    def chances(event: str, label: str, options: list[str]) -> Grid:
        return detail_tables.chance_grid(study, risk, event, label, options)

    def means(*metrics: str) -> Grid:
        return detail_tables.means_grid(study, risk, money, [m for m in metrics if m in shown])

    is_crowded = len(few[0].options) < len(everyone)
    return {
        "npv_ranges": as_image(risk_figures.npv_ranges(study, risk, money) if is_crowded else None),
        "npv_figure": as_image(risk_figures.npv_distributions(*few, money)),
        "npv": spread("npv", compared),
        "cash_figure": as_image(risk_figures.cash_fans(*few, money)),
        "cash": detail_tables.cash_grid(risk, money, [n for n in compared if n in few[0].options]),
        "returns": detail_tables.returns_grid(study, risk, compared if study.can_pay else []),
        "targets": what_if_tables.targets_grid(study, risk, money),
        "target_spreads": [
            spread(metric, everyone) for metric in dict.fromkeys(t.metric for t in study.targets)
        ],
        "lost_load_figure": as_image(risk_figures.lost_load(*few)),
        "blackout": chances("any_lost_load", "Chance of a blackout", loaded),
        "lost_hours": spread("lole_hours_per_year", loaded),
        "lolp": spread("lolp", loaded),
        "outages": spread("outages_per_year", dark),
        "longest_outage": spread("longest_outage_hours", dark),
        "outage_figure": as_image(reliability.outage_maps(few[1])),
        "outage_hours": reliability.outage_grids(few[1]),
        "store_doubts": list(on_store_needed(study)),
        "store_figure": as_image(risk_figures.store_needed(*few, "h2")),
        "dry": chances("any_h2_shortfall", "Chance of running dry", burning),
        "store_needed": spread("h2_store_needed_kg", sized),
        "shortfall": spread("h2_shortfall_kg", burning),
        "shortfall_lost": spread("h2_shortfall_unserved_kg", backed),
        "shortfall_covered": spread("h2_shortfall_covered_kg", backed),
        "worst_life_figure": as_image(risk_figures.worst_lives(*few, "h2")),
        "worst_life": detail_tables.worst_life_grid(*few, "h2"),
        "oxygen_life": detail_tables.worst_life_grid(*few, "o2"),
        "oxygen_dry": chances("any_o2_shortfall", "Chance that the oxygen runs out", fish),
        "oxygen_balance": means("o2_produced_kg", "o2_demand_kg", "o2_shortfall_kg"),
        "oxygen_store_figure": as_image(risk_figures.store_needed(*few, "o2")),
        "oxygen_needed": spread("o2_store_needed_kg", fish),
        "oxygen_life_figure": as_image(risk_figures.worst_lives(*few, "o2")),
        "energy_figure": as_image(risk_figures.energy_mix(risk) if loaded else None),
        "energy": detail_tables.energy_grid(study, risk),
        "energy_routes": detail_tables.energy_routes_grid(study, risk),
        "own_supply": means("ssr", "scr") if "scr" in shown else means(),
        "worst_month": spread("diesel_worst_month_l", fuelled),
        "costs_figure": as_image(risk_figures.costs(risk, money)),
        "costs": detail_tables.costs_grid(study, risk, money),
        "unit_costs": means(*_UNIT_COSTS),
    }


def what_if_sections(results: Results, money: Scale) -> dict[str, Any]:
    study, found = results.study, dict[str, Any](scenarios=[], pairings=[])
    if results.scenarios is not None:
        found["scenarios"] = what_if_tables.scenario_sections(study, results.scenarios, money)
    if results.month_pairings is not None and results.calm_spells is not None:
        found["pairings"] = what_if_tables.pairing_sections(study, results.month_pairings)
        found["calms"] = what_if_tables.calm_grid(study, results.calm_spells)
        found["longest_calms"] = what_if_tables.longest_calms(study, results.calm_spells)
    return found


def trust_sections(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, asked = results.study, results.settings.precisions
    return {
        "lives": risk.life_count,
        "real_years": real_years_used(study, in_order=study.weather.resample == "historical"),
        "solar_note": on_solar_years(study),
        "records": RECORDS if is_bootstrapped(study) else None,
        "record": reliability.record_grid(study, risk, money),
        "precision": risk.precision,
        "convergence": reliability.convergence_grid(risk, money),
        "convergence_figure": as_image(reliability.convergence_figure(study, risk, asked, money)),
    }
