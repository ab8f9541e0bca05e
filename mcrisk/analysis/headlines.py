"""The figures that a report leads with: NPV, and whether each of the three risks came about."""

from mcrisk.arrays import Bools, Floats
from mcrisk.engine.outcomes import Outcome
from mcrisk.metrics import SHORTFALL_COUNTS_ABOVE_KG
from mcrisk.study.model import Study


def events_of(study: Study, outcome: Outcome) -> dict[str, Bools]:
    """For each life. With no baseline, there is no losing money."""
    metrics = outcome.metrics
    events = {
        "any_lost_load": metrics["lolp"] > 0,
        "any_h2_shortfall": metrics["h2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG,
    }
    return events if study.baseline is None else events | {"npv_negative": metrics["npv"] < 0}


def headlines_of(study: Study, outcome: Outcome) -> dict[str, Floats]:
    """For each life, the numbers whose means are the headlines."""
    events = {risk: met.astype(float) for risk, met in events_of(study, outcome).items()}
    return {"npv": outcome.metrics["npv"], **events}
