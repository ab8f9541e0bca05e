"""Reading `[[target]]`: a limit on a metric, whose chance of being met is reported."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from mcrisk.arrays import Bools, Floats
from mcrisk.components.gathered import ALL_METRICS, rankable
from mcrisk.errors import InputError, Problems, suggest
from mcrisk.keys import Table
from mcrisk.metrics import Metric, MetricsByLife
from mcrisk.study.checks.validation import validated
from mcrisk.study.user_metrics import against_baseline

_ROUNDING = 1e-12


class Target(Table):
    """A metric against a limit, or with `of_baseline` against that share of the baseline's."""

    name: str | None = Field(None, min_length=1)
    metric: str
    at_most: float | None = None
    at_least: float | None = None
    of_baseline: bool = False
    # With this, an option is recommended only if it is shown to meet the target so often.
    probability: float | None = Field(None, gt=0, lt=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.at_most is None) == (self.at_least is None):
            raise ValueError("give one of at_most and at_least.")
        if self.name is not None and not self.name.isprintable():
            raise ValueError("its name must be one line of plain text.")
        return self

    def problems_with(self, metrics: Mapping[str, Metric]) -> Iterator[str]:
        """Given the study's metrics. One of a kind that it lacks is left for the caller to tell."""
        known = ALL_METRICS | dict(metrics)
        if self.metric not in known:
            yield f"there is no metric '{self.metric}'. {suggest(self.metric, known)}"
        elif self.of_baseline:
            if self.metric in against_baseline(known):
                yield f"{self.metric} is against the baseline already. Remove of_baseline."
        elif known[self.metric].unit.startswith("share of") and self.limit > 1:
            yield f"{self.metric} is a share. Write 0.8 for 80%."

    @property
    def limit(self) -> float:
        return self.at_least or self.at_most or 0.0

    @property
    def side(self) -> str:
        return "at most" if self.at_least is None else "at least"

    @property
    def label(self) -> str:
        """Its key in result files, in the terms of the study file."""
        is_relative = self.of_baseline and self.limit
        amount = (
            f"{self.limit * 100:g}% of the baseline's" if is_relative else f"{self.limit:,.12g}"
        )
        return self.name or f"{self.metric} {self.side} {amount}"

    def level(self, baseline: MetricsByLife | None) -> Floats:
        """The limit in the metric's own unit: in each life, if it is a share of the baseline's."""
        limit = np.asarray(self.limit)
        return limit * baseline[self.metric] if self.of_baseline and baseline else limit

    def is_met(self, metrics: MetricsByLife, baseline: MetricsByLife | None) -> Bools:
        """In each life, against the baseline in the same life. An undefined value goes by its rank.

        Where the baseline's is undefined there is no limit to meet.
        """
        limit, values = self.level(baseline), rankable(metrics, self.metric)
        excess = values - limit if self.at_least is None else limit - values
        return np.asarray(excess <= _ROUNDING * np.abs(limit))


def read_targets(
    tables: Any, has_baseline: bool, problems: Problems, metrics: Mapping[str, Metric] | None = None
) -> tuple[Target, ...]:
    """With the study's `metrics`, each is checked against them."""
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        problems.add("target: write each as a table of its own, headed [[target]].")
        return ()
    targets: dict[str, Target] = {}
    for number, table in enumerate(tables, start=1):
        with problems.noted():
            place = f"[[target]] {number}"
            target = read_target(table, place, has_baseline)
            if metrics and (problem := next(target.problems_with(metrics), None)):
                raise InputError(f"{place}: {problem}")
            if targets.setdefault(target.label, target) is not target:
                raise InputError(f"{place}: another is called '{target.label}'. Give it a name.")
    return tuple(targets.values())


def read_target(table: Mapping[str, Any], place: str, has_baseline: bool) -> Target:
    target = validated(Target, table, lambda key: f"{place}, {key}" if key else place)
    if target.of_baseline and not has_baseline:
        raise InputError(f"{place}, of_baseline: the study has no baseline. Name one.")
    return target
