"""Reading `[[target]]`: a limit on a metric, whose chance of being met is reported."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from mcrisk.arrays import Bools, Floats
from mcrisk.errors import InputError, Problems, suggest
from mcrisk.metrics import AGAINST_BASELINE, METRICS
from mcrisk.study.keys import Table
from mcrisk.study.validation import validated

_ROUNDING = 1e-12


class Goal(Table):
    """A metric against a limit, or with `of_baseline` against that share of the baseline's."""

    name: str | None = Field(None, min_length=1)
    metric: str
    at_most: float | None = None
    at_least: float | None = None
    of_baseline: bool = False
    # With this, an option is recommended only if it is shown to meet the goal so often.
    probability: float | None = Field(None, gt=0, lt=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.metric not in METRICS:
            raise ValueError(f"there is no metric '{self.metric}'. {suggest(self.metric, METRICS)}")
        if (self.at_most is None) == (self.at_least is None):
            raise ValueError("give one of at_most and at_least.")
        limit = self.at_most if self.at_least is None else self.at_least
        if (
            METRICS[self.metric].unit.startswith("share of")
            and (limit or 0) > 1
            and not self.of_baseline
        ):
            raise ValueError(f"{self.metric} is a share. Write 0.8 for 80%.")
        if self.name is not None and not self.name.isprintable():
            raise ValueError("its name must be one line of plain text.")
        if self.of_baseline and self.metric in AGAINST_BASELINE:
            raise ValueError(f"{self.metric} is against the baseline already. Remove of_baseline.")
        return self

    @property
    def label(self) -> str:
        word, limit = ("most", self.at_most) if self.at_least is None else ("least", self.at_least)
        amount = (
            f"{limit * 100:g}% of the baseline's"
            if self.of_baseline and limit
            else f"{limit:,.12g}"
        )
        return self.name or f"{self.metric} at {word} {amount}"

    def level(self, baseline: Mapping[str, Floats] | None) -> Floats:
        """The limit in the metric's own unit: in each life, if it is a share of the baseline's."""
        limit = np.asarray(self.at_most if self.at_least is None else self.at_least)
        return limit * baseline[self.metric] if self.of_baseline and baseline else limit

    def is_met(self, own: Mapping[str, Floats], baseline: Mapping[str, Floats] | None) -> Bools:
        """In each life, against the baseline in the same life. An undefined value misses."""
        limit = self.level(baseline)
        excess = own[self.metric] - limit if self.at_least is None else limit - own[self.metric]
        return np.asarray(excess <= _ROUNDING * np.abs(limit))


def read_targets(tables: Any, has_baseline: bool, problems: Problems) -> tuple[Goal, ...]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        problems.add("target: write each as a table of its own, headed [[target]].")
        return ()
    goals: dict[str, Goal] = {}
    for number, table in enumerate(tables, start=1):
        with problems.noted():
            place = f"[[target]] {number}"
            goal = read_goal(table, place, has_baseline)
            if goals.setdefault(goal.label, goal) is not goal:
                raise InputError(f"{place}: another is called '{goal.label}'. Give it a name.")
    return tuple(goals.values())


def read_goal(table: Mapping[str, Any], place: str, has_baseline: bool) -> Goal:
    goal = validated(Goal, table, lambda key: f"{place}, {key}" if key else place)
    if goal.of_baseline and not has_baseline:
        raise InputError(f"{place}, of_baseline: the study has no baseline. Name one.")
    return goal
