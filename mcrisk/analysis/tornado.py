"""The tornado: one factor at a time goes low and high, while the others keep their base values."""

from typing import Any

import numpy as np
import pandas as pd

from mcrisk.analysis.estimates import Estimate, mean_of, percentile_of
from mcrisk.analysis.tables import input_used
from mcrisk.arrays import Floats
from mcrisk.engine.evaluate import OnProgress, evaluate
from mcrisk.metrics import SENSITIVITY_METRICS
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.study.model import WEATHER_FACTOR, Study

WEATHER_LIVES = 256
_LOW_AND_HIGH = np.array([0.1, 0.9])
_ENDS = ("low", "high", "base")
_COLUMNS = ["option", "metric", "factor", "low_input", "high_input", *_ENDS]
_ERROR_COLUMNS = [f"{end}_se" for end in _ENDS]


def analyse_tornado(
    study: Study, seed: int, jobs: int | None, on_progress: OnProgress | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The results and, row for row, their standard errors over the weather.

    Each option and metric has a row for each factor, the widest swing first.
    """
    lives = WEATHER_LIVES if WEATHER_FACTOR in study.factors else 1
    # Case 0 is the base. Each input then has a low case and a high one.
    cases = 1 + 2 * len(study.uncertain)
    own_cases = {item.name: slice(1 + 2 * n, 3 + 2 * n) for n, item in enumerate(study.uncertain)}
    inputs = {}
    for item in study.uncertain:
        by_case = np.full(cases, np.nan)
        by_case[own_cases[item.name]] = item.distribution.quantile(_LOW_AND_HIGH)
        inputs[item.name] = by_case.repeat(lives)
    draws = Draws(inputs, np.tile(random_draws(study, lives, seed).wind_years, (cases, 1)))

    rows = []
    for name, outcome in evaluate(study, draws, jobs=jobs, on_progress=on_progress).items():
        used = {item.name: input_used(study, name, item, outcome) for item in study.uncertain}
        for metric in SENSITIVITY_METRICS:
            values = outcome.metrics[metric].reshape(cases, lives)
            means = [mean_of(case) for case in values]
            swings = {
                factor: (used[factor][::lives][own], means[own])
                for factor, own in own_cases.items()
            }
            if WEATHER_FACTOR in study.factors:
                ends = [percentile_of(np.sort(values[0]), share) for share in _LOW_AND_HIGH]
                swings[WEATHER_FACTOR] = (np.full(2, np.nan), ends)
            found = [
                _row(inputs_used, ends, means[0], outcome.rounding(metric))
                | {"option": name, "metric": metric, "factor": factor}
                for factor, (inputs_used, ends) in sorted(swings.items())
            ]
            rows += sorted(found, key=lambda row: -np.ptp([row[end] for end in _ENDS]))
    table = pd.DataFrame(rows, columns=[*_COLUMNS, *_ERROR_COLUMNS])
    # With no weather to average over, the results are exact.
    return table[_COLUMNS], table[_ERROR_COLUMNS].fillna(0.0 if lives == 1 else np.nan)


def _row(inputs: Floats, ends: list[Estimate], base: Estimate, rounding: float) -> dict[str, Any]:
    row = {"low_input": inputs[0], "high_input": inputs[1]}
    for name, end in zip(_ENDS, (*ends, base), strict=True):
        moved = abs(end.value - base.value) > rounding
        row |= {name: end.value if moved else base.value, f"{name}_se": end.se}
    return row


def moving_rows(tornado: pd.DataFrame) -> pd.DataFrame:
    """The rows whose factor changes the metric."""
    return tornado[(tornado["low"] != tornado["base"]) | (tornado["high"] != tornado["base"])]
