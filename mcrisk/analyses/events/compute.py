"""Each event taken out of the same lives, and made to happen in them."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from mcrisk.analyses.plugin import Run
from mcrisk.engine.outcomes import rounding_of
from mcrisk.results.fields import saved_table
from mcrisk.sampling.draws import random_draws
from mcrisk.sampling.events import chance_of_happening, without_and_with
from mcrisk.stats.estimates import mean_of
from mcrisk.study.tables.run import SCRAMBLED_LIVES

_MOST_LIVES = 1000
_METRICS = {"npv": "npv", "npc": "npc", "lole": "lole_hours_per_year"}
_ENDS = ("without", "with", "change", "change_se")


@dataclass(frozen=True)
class Register:
    """`table` is that of `events.csv`. Its means are over so many `lives`."""

    table: Annotated[pd.DataFrame, saved_table("events")]
    lives: int


def analyse_events(run: Run) -> Register:
    study = run.runner.study
    lives = min(run.settings.lives, SCRAMBLED_LIVES if study.sampler.is_scrambled else _MOST_LIVES)
    draws, names = random_draws(study, lives, run.settings.seed), [*study.event_factors.values()]
    # A life's cases lie together, so that those which differ only in money share a dispatch.
    cases = draws.take(np.arange(lives).repeat(2 * len(names)))
    numbers = {name: cases.events[name].reshape(lives, len(names), 2).copy() for name in names}
    for place, name in enumerate(names):
        numbers[name][:, place] = without_and_with(study, name, draws).T
    cases = replace(cases, events={name: column.ravel() for name, column in numbers.items()})
    measured = run.runner.measure("events", cases, list(_METRICS.values()))

    rows: list[Sequence[object]] = []
    for place, name in enumerate(names):
        chances = chance_of_happening(study, name, draws)
        # Where the chance is uncertain, lives that make it likelier count for more.
        weights = chances / chances.mean() if chances.any() else np.ones(lives)
        for option, outcome in measured.items():
            figures = []
            for metric in _METRICS.values():
                without, with_it = (
                    outcome.metrics[metric].reshape(lives, -1, 2)[:, place].T * weights
                )
                change = with_it - without
                change[np.abs(change) <= rounding_of(outcome, metric)] = 0.0
                figures += [
                    without.mean(),
                    with_it.mean(),
                    *astuple(mean_of(change, study.sampler)),
                ]
            rows.append((name, option, chances.mean(), *figures))
    columns = [f"{short}_{end}" for short in _METRICS for end in _ENDS]
    return Register(pd.DataFrame(rows, columns=["event", "option", "chance", *columns]), lives)
