"""The options that get a panel of their own in the figures of a report."""

from dataclasses import replace

import pandas as pd

from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.presentation.scope import MOST_PANELS
from mcrisk.study.model import Study


def featured(results: Results) -> list[str]:
    """The options that get a panel in each figure: all, if they are few."""
    study, risk = results.study, results.risk
    npv = {name: metrics["npv"] for name, metrics in results.base_case.metrics.items()}
    surest: list[str] = []
    if risk:
        npv = {
            name: option_risk.metrics["npv"].mean.value
            for name, option_risk in risk.options.items()
        }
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


def featured_rows(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["option"].isin(featured(results))]
