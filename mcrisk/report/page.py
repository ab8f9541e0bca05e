"""The report and the index: single HTML files that need no network."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from mcrisk.analysis.corrections import corrected
from mcrisk.analysis.decision import Decision
from mcrisk.analysis.headlines import sensitivity_metrics
from mcrisk.analysis.results import Results
from mcrisk.analysis.sobol import WIDEST_CONVERGED_HALF_WIDTH
from mcrisk.analysis.tornado import CHANCE_LIVES, averaged_over, moving_rows
from mcrisk.metrics import METRICS
from mcrisk.report import assumptions, decision_tables, detail_tables, terms
from mcrisk.report.answer import answer_by_heading
from mcrisk.report.bank_tables import bank_section
from mcrisk.report.caveats import run_caveats
from mcrisk.report.comparison import comparison, metric_scale, scale_of_money
from mcrisk.report.drawing import as_image, style
from mcrisk.report.names import listed
from mcrisk.report.numbers import Scale, as_given
from mcrisk.report.one_option import option_sections
from mcrisk.report.recommendation import why_not_alternatives
from mcrisk.report.risk_sections import risk_sections, trust_sections, what_if_sections
from mcrisk.report.scope import featured, risks_of
from mcrisk.report.sensitivity_figures import sobol_figure, spider_figure, tornado_figure
from mcrisk.study.model import Study

_RISK_BEHIND = {
    "lolp": "any_lost_load",
    "h2_shortfall_kg": "any_h2_shortfall",
    "o2_shortfall_kg": "any_o2_shortfall",
}


def render_report(results: Results) -> str:
    results = corrected(results)
    study = results.study
    money = scale_of_money(study, results.base_case)
    given_values, default_values, differing_values = assumptions.values_grids(study)
    with style():
        page = render(
            "report.html",
            **opening(results),
            study=study,
            settings=results.settings,
            risk=results.risk and risk_sections(results, results.risk, money),
            what_if=what_if_sections(results, money),
            featured=featured(results),
            tornado=_tornado_sections(results, money),
            sobol=_sobol_sections(results),
            trust=results.risk and trust_sections(results, results.risk, money),
            chance_lives=CHANCE_LIVES,
            averaged_over=[name.replace("failures", "breakdowns") for name in averaged_over(study)],
            widest_half_width=WIDEST_CONVERGED_HALF_WIDTH,
            uncertain=assumptions.uncertain_grid(study),
            given_values=given_values,
            default_values=default_values,
            terms=_terms_in_words(study),
            bank=results.risk and bank_section(study, results.risk.bank, results.verdict, money),
            decision=results.decision and _decision_section(results, results.decision, money),
            options=option_sections(results, results.risk, money) if results.risk else [],
            spider=_spider_section(results, money),
            differing_values=differing_values,
            provenance=assumptions.provenance_grid(results),
        )
    # Users' text is escaped, so these can only be our own headings.
    contents = render("contents.html", headings=re.findall(r'<h2 id="([a-z-]+)">([^<:]*)', page))
    return page.replace("<!-- contents -->", contents, 1)


def opening(results: Results) -> dict[str, Any]:
    """What the first screen of a report holds, which the index repeats."""
    return {
        "title": results.study.name,
        "answer": answer_by_heading(results),
        "comparison": comparison(results),
        "caveats": [*results.notices, *run_caveats(results)],
    }


def render_index(openings: Mapping[str, Mapping[str, Any]]) -> str:
    """`openings` is by the path of each report, from the index's own folder."""
    return render("index.html", title="Studies", reports=openings)


def render(template: str, **content: Any) -> str:
    environment = Environment(
        loader=PackageLoader("mcrisk.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["listed"] = listed
    return environment.get_template(template).render(content)


def _terms_in_words(study: Study) -> str:
    rate = next(iter(study.options.values())).base[terms.discount_rate_path(study)]
    told = f"{as_given(round(100 * rate, 8))}% ({terms.discount_rate_terms(study)})"
    return f"NPV is {terms.npv_terms(study)}. The base discount rate is {told}."


def _decision_section(results: Results, decision: Decision, money: Scale) -> dict[str, Any]:
    return {
        "subject": decision.subject,
        "no_choice": why_not_alternatives(results.study, results.verdict),
        "choice": decision_tables.choice_grid(results.study, decision, results.verdict, money),
        "information": decision_tables.information_grid(decision, money),
        "rules": decision_tables.rules_grid(decision),
    }


def _spider_section(results: Results, money: Scale) -> dict[str, Any] | None:
    if results.spider is None or results.spider.empty:
        return None
    return {
        "figure": as_image(spider_figure(_of_featured(results, results.spider), money)),
        "table": detail_tables.spider_grid(results.spider, money),
    }


def _by_metric(study: Study, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Without the metrics that are zero by the nature of the plant."""
    return {
        metric: table[table["metric"] == metric]
        for metric in sensitivity_metrics(study)
        if any(_can_vary(study, name, metric) for name in study.options)
    }


def _can_vary(study: Study, option: str, metric: str) -> bool:
    if metric == "npv":
        return option != study.baseline
    return metric not in _RISK_BEHIND or _RISK_BEHIND[metric] in risks_of(study, option)


def _of_featured(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["option"].isin(featured(results))]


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
                "figure": as_image(tornado_figure(_of_featured(results, moving), scale, label)),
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
                "figure": as_image(sobol_figure(_of_featured(results, varying), doubtful)),
                "table": detail_tables.sobol_grid(varying),
                "unmoved": _left_out(results.study, varying, metric),
                "doubtful": doubtful,
            }
        )
    return sections


def _left_out(study: Study, shown: pd.DataFrame, metric: str) -> list[str]:
    """Options with no panel, apart from those in which the metric is zero by its nature."""
    with_panel = set(shown["option"])
    return [n for n in study.options if n not in with_panel and _can_vary(study, n, metric)]
