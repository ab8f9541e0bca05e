"""Scenarios: the study again with some values changed, on the same lives."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from mcrisk.analysis.base_case import simulate_base_case
from mcrisk.analysis.estimates import UNDEFINED, Estimate, mean_of
from mcrisk.analysis.headlines import events_of, targets_met
from mcrisk.arrays import Floats
from mcrisk.engine.plans import PHYSICAL_PATHS
from mcrisk.engine.evaluate import OnProgress, evaluate, reprice
from mcrisk.engine.outcomes import Outcome
from mcrisk.metrics import METRICS
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import random_draws
from mcrisk.study.model import Study
from mcrisk.study.schema import KEYS

_LIVES_DISPATCHED = 1000
_COLUMNS = [
    "scenario",
    "option",
    "figure",
    "lives",
    "base_case",
    "mean",
    "mean_se",
    "change",
    "change_se",
]


def analyse_scenarios(
    study: Study, outcomes: Mapping[str, Outcome], settings: RunSettings, on_progress: OnProgress
) -> pd.DataFrame:
    """A row for each metric, risk and target. `change` is against the same lives of the study."""
    before = _figures(study, outcomes)
    ledgers = {name: outcome.ledger for name, outcome in outcomes.items()}
    all_lives, rows = next(iter(ledgers.values())).lives, []
    for number, (name, scenario) in enumerate(study.scenarios.items()):
        on_progress(number / len(study.scenarios))
        is_money = _differs_only_in_money(scenario, study)
        lives = all_lives if is_money else min(all_lives, _LIVES_DISPATCHED)
        draws = random_draws(scenario, lives, settings.seed)
        again = (
            reprice(scenario, draws, ledgers)
            if is_money
            else evaluate(scenario, draws, jobs=settings.jobs)
        )
        base_case = simulate_base_case(scenario).metrics
        for option, figures in _figures(scenario, again).items():
            for figure, values in figures.items():
                without = before[option].get(figure, np.full(all_lives, np.nan))[:lives]
                mean, change = (_mean_of(figure, own) for own in (values, values - without))
                at_base = base_case[option].get(figure, np.nan)
                rows.append(
                    (name, option, figure, lives, at_base, *astuple(mean), *astuple(change))
                )
    return pd.DataFrame(rows, columns=_COLUMNS)


def _differs_only_in_money(scenario: Study, study: Study) -> bool:
    """A money key can change the plant too: a price for deliveries turns them on."""

    def physics(own: Study) -> list[list[float]]:
        return [[option.base[path] for path in PHYSICAL_PATHS] for option in own.options.values()]

    return (
        all(path in KEYS and KEYS[path].fact("role") == "money" for path in scenario.changed)
        and scenario.correlated == study.correlated
        and np.array_equal(physics(scenario), physics(study), equal_nan=True)
    )


def _mean_of(figure: str, values: Floats) -> Estimate:
    """Where undefined means worst of all, a mean of the other lives would flatter."""
    is_null = np.isnan(values)
    flatters = figure in METRICS and METRICS[figure].null_ranks_last and is_null.any()
    return UNDEFINED if flatters else mean_of(values[~is_null])


def _figures(study: Study, outcomes: Mapping[str, Outcome]) -> dict[str, dict[str, Floats]]:
    figures = {}
    for name, outcome in outcomes.items():
        targets = {
            f"target: {label}": met for label, met in targets_met(study, outcomes, name).items()
        }
        events = events_of(study, outcome) | targets
        figures[name] = {**outcome.metrics, **{n: met.astype(float) for n, met in events.items()}}
    return figures
