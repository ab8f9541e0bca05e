"""The figures that a report leads with: NPV, and whether each of the risks came about."""

from collections.abc import Mapping

from mcrisk.arrays import Bools, Floats
from mcrisk.engine.outcomes import Outcome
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


def events_of(study: Study, outcome: Outcome) -> dict[str, Bools]:
    """For each life. With neither a baseline nor sales, there is no losing money."""
    metrics = outcome.metrics
    events = {
        "any_lost_load": metrics["lolp"] > 0,
        "any_h2_shortfall": metrics["h2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG,
    }
    if any(option.needs_oxygen for option in study.options.values()):
        events["any_o2_shortfall"] = metrics["o2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG
    return events | {"npv_negative": metrics["npv"] < 0} if study.can_pay else events


def targets_met(study: Study, outcomes: Mapping[str, Outcome], option: str) -> dict[str, Bools]:
    baseline = None if study.baseline is None else outcomes[study.baseline].metrics
    return {goal.label: goal.is_met(outcomes[option].metrics, baseline) for goal in study.targets}


def sensitivity_metrics(study: Study) -> list[str]:
    options = study.options.values()
    applies = {
        "lcoh": all(own.plant.sales.hydrogen and "electrolyser" in own.built for own in options),
        "o2_shortfall_kg": any(own.needs_oxygen for own in options),
    }
    return ["npv", "lolp", "h2_shortfall_kg", *filter(applies.get, applies)]


def headlines_of(study: Study, outcome: Outcome) -> dict[str, Floats]:
    """For each life, the numbers whose means are the headlines."""
    events = {risk: met.astype(float) for risk, met in events_of(study, outcome).items()}
    return {"npv": outcome.metrics["npv"], **events}
