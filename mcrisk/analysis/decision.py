"""Which option to choose, what a wrong choice would cost, and what to find out first."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcrisk.analysis.estimates import UNDEFINED, mean_of
from mcrisk.analysis.failure_rules import Rule, find_rules
from mcrisk.analysis.headlines import events_of
from mcrisk.analysis.information import information_table
from mcrisk.analysis.tables import input_used
from mcrisk.analysis.verdict import Verdict, subject_of
from mcrisk.arrays import Floats
from mcrisk.engine.outcomes import Outcome
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study

_COLUMNS = ["option", "p_best", "expected_regret", "p_best_se", "expected_regret_se", "ruled_out"]


@dataclass(frozen=True)
class Decision:
    """The choice among the options that are not ruled out.

    Attributes:
        options, information: the tables of `decision.csv` and `information.csv`.
        subject: the option that `rules` are about.
        rules: by risk, where that option runs it.
    """

    options: pd.DataFrame
    information: pd.DataFrame
    subject: str
    rules: dict[str, list[Rule]]


def analyse_decision(
    study: Study, draws: Draws, outcomes: Mapping[str, Outcome], verdict: Verdict
) -> Decision:
    npv = np.column_stack([outcomes[name].metrics["npv"] for name in verdict.candidates])
    regret = npv.max(axis=1, keepdims=True) - npv
    regret[regret <= max(own.rounding("npv") for own in outcomes.values())] = 0.0
    wins = (regret == 0) / (regret == 0).sum(axis=1, keepdims=True)  # a tie is shared
    rows = []
    for name in outcomes:
        p_best, lost = mean_of(np.zeros(draws.lives)), UNDEFINED
        if name in verdict.candidates:
            column = verdict.candidates.index(name)
            p_best, lost = mean_of(wins[:, column]), mean_of(regret[:, column])
        rows.append((name, p_best.value, lost.value, p_best.se, lost.se, verdict.ruled_out(name)))

    subject = subject_of(study, outcomes, verdict)
    inputs = _inputs_of(study, outcomes, subject)
    events = events_of(study, outcomes[subject])
    return Decision(
        options=pd.DataFrame(rows, columns=_COLUMNS),
        information=information_table(study, draws, npv),
        subject=subject,
        rules={risk: find_rules(inputs, events[risk]) for risk in sorted(events, reverse=True)},
    )


def _inputs_of(study: Study, outcomes: Mapping[str, Outcome], option: str) -> dict[str, Floats]:
    """As the option used them, or else as the baseline did."""
    inputs = {}
    for item in sorted(study.uncertain, key=lambda item: item.name):
        for name in filter(None, (study.baseline, option)):
            if not np.isnan(used := input_used(study, name, item, outcomes[name])).any():
                inputs[item.name] = used
    return inputs
