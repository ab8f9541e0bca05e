"""The report and the index: single HTML files that need no network."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from mcrisk.analysis.record_error import RECORDS, is_bootstrapped
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.sobol import WIDEST_CONVERGED_HALF_WIDTH
from mcrisk.analysis.tornado import CHANCE_LIVES, averaged_over, moving_rows
from mcrisk.metrics import METRICS, SENSITIVITY_METRICS
from mcrisk.report import assumptions, detail_tables, reliability, risk_figures
from mcrisk.report.answer import answer
from mcrisk.report.caveats import on_solar_years, on_store_needed, real_years_used, run_caveats
from mcrisk.report.comparison import comparison, metric_scale, scale_of_money
from mcrisk.report.drawing import as_image, style
from mcrisk.report.names import listed
from mcrisk.report.numbers import Scale
from mcrisk.report.sensitivity_figures import sobol_figure, tornado_figure
from mcrisk.study.model import Study


def render_report(results: Results) -> str:
    study = results.study
    money = scale_of_money(study, results.base_case)
    shared_values, differing_values = assumptions.values_grids(study)
    with style():
        return _render(
            "report.html",
            **opening(results),
            study=study,
            settings=results.settings,
            risk=results.risk and _risk_sections(study, results.risk, money),
            tornado=_tornado_sections(results, money),
            sobol=_sobol_sections(results),
            trust=results.risk and _trust_sections(results, results.risk, money),
            chance_lives=CHANCE_LIVES,
            averaged_over=[name.replace("failures", "breakdowns") for name in averaged_over(study)],
            widest_half_width=WIDEST_CONVERGED_HALF_WIDTH,
            uncertain=assumptions.uncertain_grid(study),
            shared_values=shared_values,
            differing_values=differing_values,
            provenance=assumptions.provenance_grid(results),
        )


def opening(results: Results) -> dict[str, Any]:
    """What the first screen of a report holds, which the index repeats."""
    return {
        "title": results.study.name,
        "answer": answer(results),
        "comparison": comparison(results),
        "caveats": [*results.notices, *run_caveats(results)],
    }


def render_index(openings: Mapping[str, Mapping[str, Any]]) -> str:
    """`openings` is by the path of each report, from the index's own folder."""
    return _render("index.html", title="Studies", reports=openings)


def _render(template: str, **content: Any) -> str:
    environment = Environment(
        loader=PackageLoader("mcrisk.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["listed"] = listed
    return environment.get_template(template).render(content)


def _image(figure: Figure | None) -> str | None:
    return None if figure is None else as_image(figure)


def _risk_sections(study: Study, risk: Risk, money: Scale) -> dict[str, Any]:
    everyone = list(study.options)
    compared = [name for name in everyone if name != study.baseline]
    burning = [name for name in everyone if "fuel_cell" in study.options[name].built]
    sized = [name for name in everyone if "h2_store_needed_kg" in risk.options[name].exceedance]
    dark = [name for name in everyone if risk.options[name].metrics["lolp"].mean.value > 0]
    fuelled = [name for name in everyone if "diesel" in study.options[name].built]
    backed = [name for name in burning if name in fuelled]

    def spread(metric: str, options: list[str]) -> object:
        return detail_tables.spread_grid(study, risk, money, metric, options)

    def chances(event: str, label: str, options: list[str]) -> object:
        return detail_tables.chance_grid(study, risk, event, label, options)

    return {
        "npv_figure": _image(risk_figures.npv_distributions(study, risk, money)),
        "npv": spread("npv", compared),
        "cash_figure": _image(risk_figures.cash_fans(study, risk, money)),
        "returns": detail_tables.returns_grid(study, risk, compared if study.baseline else []),
        "lost_load_figure": _image(risk_figures.lost_load(study, risk)),
        "blackout": chances("any_lost_load", "Chance of a blackout", everyone),
        "lost_hours": spread("lole_hours_per_year", everyone),
        "lolp": spread("lolp", everyone),
        "outages": spread("outages_per_year", dark),
        "longest_outage": spread("longest_outage_hours", dark),
        "outage_figure": _image(reliability.outage_maps(risk)),
        "outage_hours": reliability.outage_grids(risk),
        "store_doubts": list(on_store_needed(study)),
        "store_figure": _image(risk_figures.store_needed(study, risk)),
        "dry": chances("any_h2_shortfall", "Chance of running dry", burning),
        "store_needed": spread("h2_store_needed_kg", sized),
        "shortfall": spread("h2_shortfall_kg", burning),
        "shortfall_lost": spread("h2_shortfall_unserved_kg", backed),
        "shortfall_covered": spread("h2_shortfall_covered_kg", backed),
        "worst_life_figure": _image(risk_figures.worst_lives(study, risk)),
        "energy_figure": _image(risk_figures.energy_mix(study, risk)),
        "energy": detail_tables.energy_grid(study, risk),
        "own_supply": detail_tables.own_supply_grid(study, risk),
        "worst_month": spread("diesel_worst_month_l", fuelled),
        "costs_figure": _image(risk_figures.costs(risk, money)),
        "costs": detail_tables.costs_grid(study, risk, money),
        "all_metrics": {
            name: detail_tables.all_metrics_grid(study, risk, money, name) for name in everyone
        },
    }


def _trust_sections(results: Results, risk: Risk, money: Scale) -> dict[str, Any]:
    study, asked = results.study, results.settings.precisions
    return {
        "lives": risk.life_count,
        "real_years": real_years_used(study, in_order=study.weather.resample == "historical"),
        "solar_note": on_solar_years(study),
        "records": RECORDS if is_bootstrapped(study) else None,
        "record": reliability.record_grid(study, risk, money),
        "precision": risk.precision,
        "convergence_figure": _image(reliability.convergence_figure(study, risk, asked, money)),
    }


def _by_metric(study: Study, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Without the storage shortfall where nothing burns hydrogen."""
    burns = any("fuel_cell" in option.built for option in study.options.values())
    metrics = [metric for metric in SENSITIVITY_METRICS if burns or metric != "h2_shortfall_kg"]
    return {metric: table[table["metric"] == metric] for metric in metrics}


def _tornado_sections(results: Results, money: Scale) -> list[dict[str, Any]]:
    if results.tornado is None or results.tornado_se is None or results.tornado.empty:
        return []
    sections = []
    for metric, rows in _by_metric(results.study, results.tornado).items():
        label, scale = METRICS[metric].label, metric_scale(metric, results.study, money)
        moving = moving_rows(rows)
        sections.append(
            {
                "label": label,
                "figure": _image(tornado_figure(moving, scale, label)),
                "table": detail_tables.tornado_grid(moving.join(results.tornado_se), scale),
                "unmoved": _left_out(results.study, moving, metric),
            }
        )
    return sections


def _sobol_sections(results: Results) -> list[dict[str, Any]]:
    if results.sobol is None or results.sobol.empty:
        return []
    sections = []
    for metric, rows in _by_metric(results.study, results.sobol).items():
        label, varying = METRICS[metric].label, rows.dropna(subset="st")
        doubtful = [option for option, which in results.sobol_not_converged if which == metric]
        sections.append(
            {
                "label": label,
                "figure": _image(sobol_figure(varying, doubtful)),
                "table": detail_tables.sobol_grid(varying),
                "unmoved": _left_out(results.study, varying, metric),
                "doubtful": doubtful,
            }
        )
    return sections


def _left_out(study: Study, shown: pd.DataFrame, metric: str) -> list[str]:
    """Options with no panel, apart from those in which the metric is zero by its nature."""
    return [
        name
        for name, option in study.options.items()
        if name not in set(shown["option"])
        and not (metric == "npv" and name == study.baseline)
        and not (metric == "h2_shortfall_kg" and "fuel_cell" not in option.built)
    ]
