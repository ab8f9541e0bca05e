"""The figures that a report leads with: NPV, and whether each of the risks came about."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.engine.outcomes import Measured
from mcrisk.metrics import SHORTFALL_COUNTS_ABOVE_KG, Metric
from mcrisk.study.model import Study

RISKS = {
    name: Metric(f"chance of {event}", "share", "low", "In a life")
    for name, event in (
        ("npv_negative", "losing money"),
        ("any_lost_load", "a blackout"),
        ("any_h2_shortfall", "running out of hydrogen"),
        ("any_o2_shortfall", "running out of oxygen"),
    )
}
YEARLY_RISKS = {
    "any_lost_load": "lost_load_hours",
    "any_h2_shortfall": "h2_shortfall_kg",
    "any_o2_shortfall": "o2_shortfall_kg",
}
HEADLINE_METRICS = (
    "npv",
    "lolp",
    "h2_shortfall_kg",
    "o2_shortfall_kg",
)  # what `headlines_of` reads
CHANGES = ("mean", "change")


def events_of(study: Study, outcome: Measured) -> dict[str, Bools]:
    """For each life. With neither a baseline nor sales, there is no losing money."""
    metrics = outcome.metrics
    events = {
        "any_lost_load": metrics["lolp"] > 0,
        "any_h2_shortfall": metrics["h2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG,
    }
    if any(option.needs_oxygen for option in study.options.values()):
        events["any_o2_shortfall"] = metrics["o2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG
    return events | {"npv_negative": metrics["npv"] < 0} if study.can_pay else events


def targets_met(study: Study, outcomes: Mapping[str, Measured], option: str) -> dict[str, Bools]:
    baseline = None if study.baseline is None else outcomes[study.baseline].metrics
    return {goal.label: goal.is_met(outcomes[option].metrics, baseline) for goal in study.targets}


def sensitivity_metrics(study: Study) -> list[str]:
    options = study.options.values()
    applies = {
        "lcoh": all(own.plant.sales.hydrogen and "electrolyser" in own.built for own in options),
        "o2_shortfall_kg": any(own.needs_oxygen for own in options),
    }
    return ["npv", "lolp", "h2_shortfall_kg", *filter(applies.get, applies)]


def headlines_of(study: Study, outcome: Measured) -> dict[str, Floats]:
    """For each life, the numbers whose means are the headlines."""
    events = {risk: met.astype(float) for risk, met in events_of(study, outcome).items()}
    return {"npv": outcome.metrics["npv"], **events}


def figures_of(study: Study, outcomes: Mapping[str, Measured], option: str) -> dict[str, Floats]:
    """For each life, every metric, and whether each risk came about and each target was met."""
    targets = {f"target: {name}": met for name, met in targets_met(study, outcomes, option).items()}
    events = events_of(study, outcomes[option]) | targets
    return {**outcomes[option].metrics, **{name: met.astype(float) for name, met in events.items()}}


def changed_by(
    before: Mapping[str, Floats], after: Mapping[str, Floats]
) -> dict[str, dict[str, Floats]]:
    """For each of `CHANGES` and each figure, the values that its mean is taken over."""
    changes = {figure: values - before.get(figure, np.nan) for figure, values in after.items()}
    return dict(zip(CHANGES, (dict(after), changes), strict=True))
