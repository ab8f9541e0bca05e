"""The tables that set the options side by side."""

from mcrisk.analysis.base_case import BaseCase
from mcrisk.analysis.estimates import Chance, Summary
from mcrisk.analysis.headlines import sensitivity_metrics
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import OptionRisk, Risk
from mcrisk.analysis.verdict import SHEDS_LOAD, Verdict
from mcrisk.metrics import METRICS
from mcrisk.report.grid import Cell, Grid
from mcrisk.report.names import RISK_HEADINGS
from mcrisk.report.numbers import NO_VALUE, Scale, as_given, chance, money_scale, undefined_note
from mcrisk.report.scope import has_load, risks_of, shown_metrics, shown_risks
from mcrisk.report.terms import metric_terms
from mcrisk.study.model import Study
from mcrisk.study.targets import Goal

_MOST_TARGETS = 2


def scale_of_money(study: Study, base_case: BaseCase) -> Scale:
    """One scale for all sums of money in a study, so that they can be compared at a glance."""
    return money_scale(study.currency, (own["npc"] for own in base_case.metrics.values()))


def metric_scale(metric: str, study: Study, money: Scale) -> Scale:
    unit = METRICS[metric].unit
    if unit == "{currency}":
        return money
    if METRICS[metric].is_share:
        return Scale(unit.replace("share", "%"), 0.01)
    return Scale(unit.replace("{currency}", study.currency))


def target_words(goal: Goal, study: Study, money: Scale) -> str:
    """A target or limit for a reader, in the unit in which its metric is shown."""
    if goal.name:
        return goal.name
    scale = metric_scale(goal.metric, study, money)
    amount = as_given(goal.limit / scale.divisor).replace("-", "−")
    if goal.of_baseline and goal.limit:
        amount = f"{as_given(100 * goal.limit)}% of the baseline's"
    elif scale.unit == "year":
        amount = f"year {amount}"
    elif scale.unit != "number":
        amount += scale.unit if scale.unit.startswith("%") else f" {scale.unit}"
    return f"{METRICS[goal.metric].label} {goal.side} {amount}"


def comparison(results: Results) -> Grid:
    study = results.study
    if results.risk is None:
        shown = shown_metrics(study, results.base_case.metrics)
        main = tuple(name for name in ("capex", *sensitivity_metrics(study)) if name in shown)
        return base_case_grid(study, results.base_case, main)
    return _risk_grid(study, results.risk, scale_of_money(study, results.base_case))


def base_case_grid(study: Study, base_case: BaseCase, metrics: tuple[str, ...]) -> Grid:
    """One row for each metric of a single life, and a column for each option."""
    money, rows = scale_of_money(study, base_case), []
    for metric in metrics:
        scale = metric_scale(metric, study, money)
        cells = [
            Cell(scale.show(own[metric]), warning=npv_warning(base_case.verdict, name, metric))
            for name, own in base_case.metrics.items()
        ]
        is_rate = METRICS[metric].unit == "share a year"
        unit = f"{scale.unit}, {metric_terms(study, metric)}" if is_rate else scale.unit
        rows.append([Cell(f"{METRICS[metric].label} ({unit})"), *cells])
    return Grid([Cell("One life"), *(option_cell(study, name) for name in study.options)], rows)


def option_cell(study: Study, name: str) -> Cell:
    return Cell(name, "baseline" if name == study.baseline else "")


def mean_cell(summary: Summary, scale: Scale, error: bool = False) -> Cell:
    """Where only some lives have the metric there is no mean, and the cell says why."""
    is_noted = summary.is_partly_defined or summary.best_null_share
    return Cell(scale.show(summary.mean, error), undefined_note(summary) if is_noted else "")


def npv_warning(verdict: Verdict, option: str, metric: str = "npv") -> str:
    return SHEDS_LOAD if metric == "npv" and option in verdict.sheds_unpriced_load else ""


def _risk_grid(study: Study, risk: Risk, money: Scale) -> Grid:
    within = f"in {study.years} years" if study.years > 1 else "in the year"
    applies = {"lole_hours_per_year": has_load(study), "lcoh": "lcoh" in sensitivity_metrics(study)}
    means = {name: metric_scale(name, study, money) for name in filter(applies.get, applies)}
    headings = [
        Cell("Option"),
        Cell("Investment", money.unit),
        Cell("Mean NPV", money.unit),
        Cell("Worst 10% NPV", money.unit),
        *(Cell(RISK_HEADINGS[event], within) for event in shown_risks(study)),
        *(Cell(METRICS[metric].label, scale.unit) for metric, scale in means.items()),
        *(
            Cell(target_words(goal, study, money), "chance")
            for goal in study.targets[:_MOST_TARGETS]
        ),
    ]
    rows = []
    for name, own in risk.options.items():
        npv, run = own.metrics["npv"], risks_of(study, name)
        rows.append(
            [
                option_cell(study, name),
                Cell(money.show(own.metrics["capex"].mean)),
                Cell(money.show(npv.mean, error=True), warning=risk.verdict.ruled_out(name)),
                Cell(money.show(npv.worst10)),
                *(_risk_cell(own, e) if e in run else Cell(NO_VALUE) for e in shown_risks(study)),
                *(mean_cell(own.metrics[metric], scale) for metric, scale in means.items()),
                *map(_chance_cell, list(own.targets.values())[:_MOST_TARGETS]),
            ]
        )
    return Grid(headings, rows)


def _risk_cell(own: OptionRisk, risk: str) -> Cell:
    yearly = own.risks_per_year.get(risk)
    return _chance_cell(own.risks[risk], f"{chance(yearly)} a year" if yearly and yearly.p else "")


def _chance_cell(found: Chance | None, detail: str = "") -> Cell:
    # A bound such as "under 2%" would look worse than an estimate of 0.7% in the row below.
    if found is not None and found.p in (0, 1):
        return Cell("every life" if found.p else "never seen", detail or chance(found))
    return Cell(chance(found), detail)
