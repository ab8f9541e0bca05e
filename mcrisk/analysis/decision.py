"""Which option to choose, what a wrong choice would cost, and what to find out first."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np
import pandas as pd

from mcrisk.analysis.estimates import UNDEFINED, mean_of
from mcrisk.analysis.failure_rules import Rule, find_rules
from mcrisk.analysis.headlines import events_of
from mcrisk.analysis.information import MOST_LIVES_REGRESSED, information_table
from mcrisk.analysis.lived import Lived
from mcrisk.analysis.verdict import Verdict, subject_of
from mcrisk.arrays import Floats
from mcrisk.engine.outcomes import Measured, rounding_of
from mcrisk.engine.plans import PHYSICAL_PATHS
from mcrisk.sampling.draws import random_draws
from mcrisk.study.model import Study

_COLUMNS = ["option", "p_best", "expected_regret", "p_best_se", "expected_regret_se", "ruled_out"]


class Sampled(Measured, Protocol):
    """An option's lives, with the inputs that each used."""

    @property
    def inputs(self) -> Mapping[str, Floats]: ...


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
    study: Study, lived: Mapping[str, Lived], verdict: Verdict, seed: int
) -> Decision:
    def npv(name: str) -> Floats:
        return lived[name].metrics["npv"]

    def regret(name: str) -> Floats:
        lost = highest - npv(name)
        return np.where(lost <= rounding, 0.0, lost)

    highest = reduce(np.maximum, map(npv, verdict.candidates))
    rounding = max(rounding_of(own, "npv") for own in lived.values())
    winners = sum(regret(name) == 0 for name in verdict.candidates)  # a tie is shared
    rows = []
    for name in lived:
        p_best, lost = mean_of(np.zeros(len(highest))), UNDEFINED
        if name in verdict.candidates:
            p_best, lost = mean_of((regret(name) == 0) / winners), mean_of(regret(name))
        rows.append((name, p_best.value, lost.value, p_best.se, lost.se, verdict.ruled_out(name)))

    lives = min(len(highest), MOST_LIVES_REGRESSED)
    gains = [(npv(name) - npv(verdict.best))[:lives].copy() for name in verdict.candidates]
    foresight = mean_of(highest - npv(verdict.best))
    subject = subject_of(study, lived, verdict)
    return Decision(
        options=pd.DataFrame(rows, columns=_COLUMNS),
        information=information_table(
            study, random_draws(study, lives, seed), np.column_stack(gains), foresight
        ),
        subject=subject,
        rules=rules_of(study, lived, subject),
    )


def rules_of(study: Study, lived: Mapping[str, Sampled], option: str) -> dict[str, list[Rule]]:
    """A physical risk rests on the option's own physical inputs alone, and NPV on any input."""

    def used_by(name: str | None) -> dict[str, Floats]:
        inputs = lived[name].inputs.items() if name else ()
        return {item: values for item, values in inputs if not np.isnan(values).any()}

    inputs = used_by(option)
    moves_plant = {item.name: item.target.path in PHYSICAL_PATHS for item in study.uncertain}
    physical = {name: values for name, values in inputs.items() if moves_plant[name]}
    every_input = dict(sorted((used_by(study.baseline) | inputs).items()))
    events = events_of(study, lived[option])
    return {
        risk: find_rules(every_input if risk == "npv_negative" else physical, events[risk])
        for risk in sorted(events, reverse=True)
    }
