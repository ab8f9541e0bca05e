"""The tornado: one factor at a time goes low and high, while the others keep their base values."""

import numpy as np
import pandas as pd

from mcrisk.analysis.estimates import mean_of
from mcrisk.analysis.tables import input_used
from mcrisk.engine.evaluate import OnProgress, evaluate
from mcrisk.metrics import SENSITIVITY_METRICS
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.study.model import WEATHER_FACTOR, Study

WEATHER_LIVES = 256
_LOW_AND_HIGH = np.array([0.1, 0.9])
_COLUMNS = ["option", "metric", "factor", "low_input", "high_input", "low", "high", "base"]


def analyse_tornado(
    study: Study, seed: int, jobs: int | None, on_progress: OnProgress | None = None
) -> pd.DataFrame:
    """For each option and metric, a row for each factor, the widest swing first."""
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
        for metric in SENSITIVITY_METRICS:
            values = outcome.metrics[metric].reshape(cases, lives)
            means = np.array([mean_of(case).value for case in values])
            swings = {}
            for item in study.uncertain:
                used = input_used(study, name, item, outcome)[::lives]
                swings[item.name] = (*used[own_cases[item.name]], *means[own_cases[item.name]])
            if WEATHER_FACTOR in study.factors:
                swings[WEATHER_FACTOR] = (np.nan, np.nan, *np.quantile(values[0], _LOW_AND_HIGH))
            widths = {factor: np.ptp([*swing[2:], means[0]]) for factor, swing in swings.items()}
            for factor in sorted(swings, key=lambda factor: (-widths[factor], factor)):
                rows.append((name, metric, factor, *swings[factor], means[0]))
    return pd.DataFrame(rows, columns=_COLUMNS)
