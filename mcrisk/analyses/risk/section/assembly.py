"""The figures and tables of the risk analysis, as far as they apply to the plant at hand."""

from pathlib import Path
from typing import Any

from mcrisk.analyses.featured import featured, narrowed
from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.record_error import RECORDS, is_bootstrapped
from mcrisk.analyses.risk.section import figures, reliability, tables, what_if
from mcrisk.analyses.risk.section.bank import bank_section
from mcrisk.presentation.caveats import on_solar_years, on_store_needed, real_years_used
from mcrisk.presentation.cells import scale_of_money
from mcrisk.presentation.drawing import as_image
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.numbers import Scale
from mcrisk.presentation.scope import building, needing_oxygen, shown_metrics, typical_values
from mcrisk.presentation.text_table import TextTable

_UNIT_COSTS = (
    *("lcoe", "lcoh", "lcoh_without_grant", "h2_production_cost"),
    *("h2_production_cost_without_grant", "energy_cost_per_kg_fish", "fuel_cost_per_kg_fish"),
)


def sections(results: Results, risk: Risk) -> list[Section]:
    study, folder = results.study, Path(__file__).parent
    money = scale_of_money(study, results.base_case)
    contents = {
        "risk": _risk_content(results, risk, money),
        "bank": bank_section(study, results.catalogue, risk.bank, risk.verdict, money),
        "what_if": _what_if_content(results, risk, money),
        "trust": _trust_content(results, risk, money),
    }
    return [
        render_section(folder / f"{name}.html", study=study, **{name: content})
        for name, content in contents.items()
    ]


def _risk_content(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, catalogue = results.study, results.catalogue
    few = narrowed(study, risk, featured(results))
    everyone = list(study.options)
    compared = [name for name in everyone if name != study.baseline]
    loaded = [name for name in everyone if study.options[name].has_load]
    burning, fuelled = building(study, "fuel_cell"), building(study, "diesel")
    sized = [name for name in everyone if "h2_store_needed_kg" in risk.options[name].exceedance]
    dark = [name for name in everyone if risk.options[name].metrics["lolp"].mean.value > 0]
    backed, fish = [name for name in burning if name in fuelled], needing_oxygen(study)
    shown = shown_metrics(
        study, catalogue, {name: typical_values(risk.options[name].metrics) for name in everyone}
    )

    def spread(metric: str, options: list[str]) -> TextTable:
        return tables.spread_table(study, catalogue, risk, money, metric, options)

    def chances(event: str, label: str, options: list[str]) -> TextTable:
        return tables.chance_table(study, catalogue, risk, event, label, options)

    def means(*metrics: str) -> TextTable:
        return tables.means_table(study, catalogue, risk, money, [m for m in metrics if m in shown])

    is_crowded = len(few[0].options) < len(everyone)
    return {
        "npv_ranges": as_image(figures.npv_ranges(study, risk, money) if is_crowded else None),
        "npv_figure": as_image(figures.npv_distributions(*few, money)),
        "npv": spread("npv", compared),
        "cash_figure": as_image(figures.cash_fans(*few, money)),
        "cash": tables.cash_table(risk, money, [n for n in compared if n in few[0].options]),
        "returns": tables.returns_table(study, risk, compared if study.can_pay else []),
        "targets": what_if.targets_table(study, catalogue, risk, money),
        "target_spreads": [
            spread(metric, everyone) for metric in dict.fromkeys(t.metric for t in study.targets)
        ],
        "lost_load_figure": as_image(figures.lost_load(*few)),
        "blackout": chances("any_lost_load", "Chance of a blackout", loaded),
        "lost_hours": spread("lole_hours_per_year", loaded),
        "lolp": spread("lolp", loaded),
        "outages": spread("outages_per_year", dark),
        "longest_outage": spread("longest_outage_hours", dark),
        "outage_figure": as_image(reliability.outage_maps(few[1])),
        "outage_hours": reliability.outage_tables(few[1]),
        "store_doubts": list(on_store_needed(study)),
        "store_figure": as_image(figures.store_needed(*few, "h2")),
        "dry": chances("any_h2_shortfall", "Chance of running dry", burning),
        "store_needed": spread("h2_store_needed_kg", sized),
        "shortfall": spread("h2_shortfall_kg", burning),
        "shortfall_lost": spread("h2_shortfall_unserved_kg", backed),
        "shortfall_covered": spread("h2_shortfall_covered_kg", backed),
        "worst_life_figure": as_image(figures.worst_lives(*few, "h2")),
        "worst_life": tables.worst_life_table(*few, "h2"),
        "oxygen_life": tables.worst_life_table(*few, "o2"),
        "oxygen_dry": chances("any_o2_shortfall", "Chance that the oxygen runs out", fish),
        "oxygen_balance": means("o2_produced_kg", "o2_demand_kg", "o2_shortfall_kg"),
        "oxygen_store_figure": as_image(figures.store_needed(*few, "o2")),
        "oxygen_needed": spread("o2_store_needed_kg", fish),
        "oxygen_life_figure": as_image(figures.worst_lives(*few, "o2")),
        "energy_figure": as_image(figures.energy_mix(risk) if loaded else None),
        "energy": tables.energy_table(study, risk),
        "energy_routes": tables.energy_routes_table(study, risk),
        "self_supply": means("ssr", "scr") if "scr" in shown else means(),
        "worst_month": spread("diesel_worst_month_l", fuelled),
        "costs_figure": as_image(figures.costs(catalogue, risk, money)),
        "costs": tables.costs_table(study, catalogue, risk, money),
        "unit_costs": means(*_UNIT_COSTS),
    }


def _what_if_content(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, content = results.study, dict[str, Any](scenarios=[], pairings=[])
    if risk.scenarios is not None:
        content["scenarios"] = what_if.scenario_sections(
            study, results.catalogue, risk.scenarios, money
        )
    if risk.month_pairings is not None and risk.calm_spells is not None:
        content["pairings"] = what_if.pairing_sections(study, risk.month_pairings)
        content["calms"] = what_if.calm_table(study, risk.calm_spells)
        content["longest_calms"] = what_if.longest_calms(study, risk.calm_spells)
    return content


def _trust_content(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, asked = results.study, results.settings.precisions
    return {
        "lives": risk.life_count,
        "real_years": real_years_used(study, in_order=study.weather.resample == "historical"),
        "solar_note": on_solar_years(study),
        "records": RECORDS if is_bootstrapped(study) else None,
        "record": reliability.record_table(study, results.catalogue, risk, money),
        "precision": risk.precision,
        "convergence": reliability.convergence_table(risk, money),
        "convergence_figure": as_image(reliability.convergence_figure(study, risk, asked, money)),
    }
