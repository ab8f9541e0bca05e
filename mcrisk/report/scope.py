"""What a report shows of the plant at hand."""

import math
from collections.abc import Mapping
from dataclasses import replace

from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import OptionRisk, Risk
from mcrisk.metrics import METRICS
from mcrisk.report.names import RISK_HEADINGS
from mcrisk.study.model import Study

MOST_PANELS = 6


def has_load(study: Study) -> bool:
    return any(option.has_load for option in study.options.values())


def building(study: Study, component: str) -> list[str]:
    return [name for name, option in study.options.items() if component in option.built]


def needing_oxygen(study: Study) -> list[str]:
    return [name for name, option in study.options.items() if option.needs_oxygen]


def risks_of(study: Study, name: str) -> list[str]:
    """The risks that an option can run at all."""
    option = study.options[name]
    applies = {
        "npv_negative": study.can_pay and name != study.baseline,
        "any_lost_load": option.has_load,
        "any_h2_shortfall": "fuel_cell" in option.built,
        "any_o2_shortfall": option.needs_oxygen,
    }
    return list(filter(applies.get, applies))


def shown_risks(study: Study) -> list[str]:
    run = {risk for name in study.options for risk in risks_of(study, name)}
    return [risk for risk in RISK_HEADINGS if risk in run]


def shown_metrics(study: Study, values: Mapping[str, Mapping[str, float]]) -> tuple[str, ...]:
    """Given a value by option and metric, those that say something. Zero lost load does."""
    always = {"npv", "npc", "capex"} | ({"lolp", "unserved_kwh"} if has_load(study) else set())
    always |= {"h2_shortfall_kg"} if building(study, "fuel_cell") else set()
    always |= {"o2_shortfall_kg", "o2_store_needed_kg"} if needing_oxygen(study) else set()
    always |= {"irr", "break_even_year", "payback_years"} if study.can_pay else set()
    never = set() if needing_oxygen(study) or study.sells else {"o2_produced_kg"}
    never |= {
        name
        for name in METRICS
        if name.endswith("_without_grant")
        and not any(own[name] > own[name.removesuffix("_without_grant")] for own in values.values())
    }
    return tuple(
        metric
        for metric in METRICS
        if metric in always
        or (metric not in never and any(abs(own[metric]) > 0 for own in values.values()))
    )


def typical_values(option: OptionRisk) -> dict[str, float]:
    """For `shown_metrics`: each mean, or else the median, or infinity if few lives have a value."""
    values = {}
    for metric, summary in option.metrics.items():
        values[metric] = summary.mean.value
        if summary.is_partly_defined:
            median = summary.percentiles["p50"].value
            values[metric] = median if abs(median) > 0 else math.inf
    return values


def featured(results: Results) -> list[str]:
    """The options that get a panel in each figure: all, if they are few."""
    study, risk = results.study, results.risk
    npv = {name: own["npv"] for name, own in results.base_case.metrics.items()}
    surest: list[str] = []
    if risk:
        npv = {name: own.metrics["npv"].mean.value for name, own in risk.options.items()}
        surest = [
            max(
                npv,
                key=lambda name: (round(risk.options[name].targets[goal.label].p, 2), npv[name]),
            )
            for goal in study.targets
        ]
    by_npv = sorted(npv, key=lambda name: -npv[name])
    first = dict.fromkeys(filter(None, [study.baseline, results.verdict.best, *surest, *by_npv]))
    return [name for name in study.options if name in list(first)[:MOST_PANELS]]


def narrowed(study: Study, risk: Risk, names: list[str]) -> tuple[Study, Risk]:
    return (
        replace(study, options={name: study.options[name] for name in names}),
        replace(risk, options={name: risk.options[name] for name in names}),
    )
