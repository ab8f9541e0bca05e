"""The figures that a report leads with: NPV, and whether each of the risks came about."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.catalogue import Catalogue, catalogue_of
from mcrisk.components.base import Kind
from mcrisk.engine.outcomes import Measured
from mcrisk.study.model import Study

CHANGES = ("mean", "change")


def events_of(study: Study, catalogue: Catalogue, outcome: Measured) -> dict[str, Bools]:
    """Whether each risk came about, in each life. Losing money needs a baseline or sales."""
    applies = {name: _is_measured(kind, study) for kind in study.kinds for name in kind.risks}
    applies["npv_negative"] = study.can_pay
    # Released tables list the risk of losing money last.
    risks = sorted(catalogue.risks.items(), key=lambda item: item[0] == "npv_negative")
    return {
        name: risk.happens(outcome.metrics[risk.metric])
        for name, risk in risks
        if applies.get(name, True)
    }


def headline_metrics(catalogue: Catalogue) -> list[str]:
    """The metrics that `headlines_of` reads."""
    return list(dict.fromkeys(["npv", *(risk.metric for risk in catalogue.risks.values())]))


def targets_met(study: Study, outcomes: Mapping[str, Measured], option: str) -> dict[str, Bools]:
    baseline = None if study.baseline is None else outcomes[study.baseline].metrics
    return {goal.label: goal.is_met(outcomes[option].metrics, baseline) for goal in study.targets}


def sensitivity_metrics(study: Study) -> list[str]:
    """Those that every study has come first."""
    metrics = ["npv", "lolp"]
    for kind in sorted(study.kinds, key=lambda kind: not kind.risks_in_every_study):
        metrics += kind.leading_metrics(study)
        metrics += [risk.metric for risk in kind.risks.values() if _is_measured(kind, study)]
    return list(dict.fromkeys([*metrics, *study.user_metrics]))


def _is_measured(kind: Kind, study: Study) -> bool:
    return kind.risks_in_every_study or any(map(kind.at_risk, study.options.values()))


def headlines_of(study: Study, outcome: Measured) -> dict[str, Floats]:
    """For each life, the numbers whose means are the headlines."""
    events = {
        risk: met.astype(float)
        for risk, met in events_of(study, catalogue_of(study), outcome).items()
    }
    return {"npv": outcome.metrics["npv"], **events}


def figures_of(study: Study, outcomes: Mapping[str, Measured], option: str) -> dict[str, Floats]:
    """For each life, every metric, and whether each risk came about and each target was met."""
    targets = {f"target: {name}": met for name, met in targets_met(study, outcomes, option).items()}
    events = events_of(study, catalogue_of(study), outcomes[option]) | targets
    return {**outcomes[option].metrics, **{name: met.astype(float) for name, met in events.items()}}


def changed_by(
    before: Mapping[str, Floats], after: Mapping[str, Floats]
) -> dict[str, dict[str, Floats]]:
    """For each of `CHANGES` and each figure, the values that its mean is taken over."""
    changes = {figure: values - before.get(figure, np.nan) for figure, values in after.items()}
    return dict(zip(CHANGES, (dict(after), changes), strict=True))
