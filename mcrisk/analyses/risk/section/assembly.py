"""The figures and tables of the risk analysis, as far as they apply to the plant at hand."""

from pathlib import Path
from typing import Any

from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.record_error import RECORDS, is_bootstrapped
from mcrisk.analyses.risk.section import figures, reliability, tables, what_if
from mcrisk.analyses.risk.section.bank import bank_section
from mcrisk.analyses.risk.section.page import RiskPage
from mcrisk.presentation.caveats import on_short_records, real_years_used, weather_name
from mcrisk.presentation.components import work_table
from mcrisk.presentation.drawing import as_image
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.kinds import section_of
from mcrisk.presentation.numbers import Scale
from mcrisk.presentation.scope import has_load
from mcrisk.presentation.text_table import TextTable


def sections(results: Results, risk: Risk) -> list[Section]:
    study, page = results.study, RiskPage(results, risk)

    def section(name: str, content: Any) -> Section:
        return render_section(
            Path(__file__).with_name(f"{name}.html"), study=study, **{name: content}
        )

    def of_kinds(stores: bool) -> list[Section]:
        return [
            render_section(template, study=study, kind=kind, page=page)
            for kind in study.kinds
            if (kind.role == "store") == stores and (template := section_of(kind))
        ]

    return [
        section("risk", _risk_content(page)),
        *of_kinds(stores=True),
        section("energy", _energy_content(page)),
        *of_kinds(stores=False),
        section("costs", _costs_content(page)),
        section("user_metrics", _user_metrics_content(page)),
        section("bank", bank_section(study, page.catalogue, risk.bank, risk.verdict, page.money)),
        section("what_if", _what_if_content(results, risk, page.money)),
        section("trust", _trust_content(results, risk, page.money)),
    ]


def _risk_content(page: RiskPage) -> dict[str, Any]:
    study, risk, money, few = page.study, page.risk, page.money, page.few
    everyone = list(study.options)
    compared = [name for name in everyone if name != study.baseline]
    loaded = [name for name in everyone if study.options[name].has_load]
    dark = [name for name in everyone if risk.options[name].metrics["lolp"].mean.value > 0]
    is_crowded = len(few[0].options) < len(everyone)
    return {
        "npv_ranges": as_image(figures.npv_ranges(study, risk, money) if is_crowded else None),
        "npv_figure": as_image(figures.npv_distributions(*few, money)),
        "npv": page.spread("npv", compared),
        "cash_figure": as_image(figures.cash_fans(*few, money)),
        "cash": tables.cash_table(study, risk, money, [n for n in compared if n in few[0].options]),
        "returns": tables.returns_table(study, risk, compared if study.can_pay else []),
        "targets": what_if.targets_table(study, page.catalogue, risk, money),
        "target_spreads": [
            page.spread(metric, everyone)
            for metric in dict.fromkeys(t.metric for t in study.targets)
        ],
        "lost_load_figure": as_image(figures.lost_load(*few)),
        "blackout": page.chances("any_lost_load", "Chance of a blackout", loaded),
        "lost_hours": page.spread("lole_hours_per_year", loaded),
        "lolp": page.spread("lolp", loaded),
        "outages": page.spread("outages_per_year", dark),
        "longest_outage": page.spread("longest_outage_hours", dark),
        "outage_figure": as_image(reliability.outage_maps(*few)),
        "outage_hours": reliability.outage_tables(*few),
    }


def _energy_content(page: RiskPage) -> dict[str, Any]:
    study, risk = page.study, page.risk
    return {
        "figure": as_image(figures.energy_mix(study, risk) if has_load(study) else None),
        "sources": tables.energy_table(study, risk),
        "routes": tables.energy_routes_table(study, risk),
        "self_supply": page.means("ssr", "scr") if "scr" in page.shown else page.means(),
        "bought_in": [kind.one for kind in study.kinds if kind.is_bought_in],
        "components": [
            (
                study.options[name],
                work_table(study.options[name], page.catalogue, option.components),
            )
            for name, option in risk.options.items()
            if option.components
        ],
    }


def _costs_content(page: RiskPage) -> dict[str, Any]:
    study, catalogue, risk, money = page.study, page.catalogue, page.risk, page.money
    per_unit = (
        name for name, metric in catalogue.metrics.items() if metric.unit.startswith("{currency}/")
    )
    return {
        "figure": as_image(figures.costs(study, catalogue, risk, money)),
        "lines": tables.costs_table(study, catalogue, risk, money),
        "per_unit": page.means(*per_unit),
        "components": [
            (
                study.options[name],
                tables.component_costs_table(study.options[name], catalogue, option, money),
            )
            for name, option in risk.options.items()
            if option.components
        ],
    }


def _user_metrics_content(page: RiskPage) -> list[tuple[str, str, TextTable]]:
    """The label, formula and spread of each."""
    study, content = page.study, []
    for name in study.user_metrics:
        left_out = study.baseline if name in study.against_baseline else None
        spread = page.spread(name, [option for option in study.options if option != left_out])
        metric = page.catalogue.metrics[name]
        content.append((metric.label, f"{name} = {metric.meaning}", spread))
    return content


def _what_if_content(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, content = results.study, dict[str, Any](pairings=[])
    content["scenarios"] = what_if.scenario_sections(study, results.catalogue, risk, money)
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
        "weather": weather_name(study),
        "short_records": on_short_records(study),
        "records": RECORDS if is_bootstrapped(study) else None,
        "record": reliability.record_table(study, results.catalogue, risk, money),
        "precision": risk.precision,
        "convergence": reliability.convergence_table(risk, money),
        "convergence_figure": as_image(reliability.convergence_figure(study, risk, asked, money)),
    }
