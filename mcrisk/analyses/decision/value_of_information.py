"""What it would be worth to know a factor before choosing.

NPV is regressed on the inputs that can be learned, which gives a rule: with this value, choose that
option. The rule is made on one half of the lives and tried on the other, and the reverse, so that
noise earns nothing. An imperfect rule can only understate the value.
"""

import math
from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from mcrisk.arrays import Floats
from mcrisk.sampling.draws import Draws
from mcrisk.stats.estimates import UNDEFINED, Estimate, mean_of
from mcrisk.study.model import Study

ALL = "all"
MOST_LIVES_REGRESSED = 100_000
_NOT_LEARNABLE = ("finance.discount_rate", "finance.nominal_discount_rate", "finance.inflation")
_FEWEST_LIVES = 50
_MOST_KNOTS, _LIVES_FOR_A_KNOT = 7, 100


def learnable(study: Study) -> dict[str, list[str]]:
    """Each factor that can be learned beforehand, with its inputs."""
    inputs = {item.name for item in study.uncertain if item.target.path not in _NOT_LEARNABLE}
    by_factor = {f: [n for n in names if n in inputs] for f, names in study.drawn_by_factor.items()}
    return {factor: names for factor, names in by_factor.items() if names}


def value_of_information(
    study: Study, draws: Draws, gain: Floats, foresight: Estimate
) -> pd.DataFrame:
    """`gain` is NPV less that of the best option, as `draws` × the options that may be chosen.

    `foresight` is the mean gain of choosing, in each life, what is best in that life.
    """
    factors = learnable(study)
    if not factors or gain.shape[1] == 1:
        values = dict.fromkeys([*factors, ALL], Estimate(0.0, 0.0))
    elif draws.lives < _FEWEST_LIVES:
        values = dict.fromkeys([*factors, ALL], UNDEFINED)
    else:
        values = _by_regression(factors, draws.inputs, gain)
    if sum(map(len, factors.values())) == len(study.drawn):  # then each life is known in full
        values[ALL] = foresight
    rows = [(factor, max(worth.value, 0.0), worth.se) for factor, worth in values.items()]
    rows.sort(key=lambda row: (row[0] == ALL, -np.nan_to_num(row[1])))
    return pd.DataFrame(rows, columns=["factor", "value", "value_se"])


def _by_regression(
    factors: Mapping[str, list[str]], inputs: Mapping[str, Floats], gain: Floats
) -> dict[str, Estimate]:
    scores = {n: _standardised(inputs[n]) for names in factors.values() for n in names}
    knots = min(_MOST_KNOTS, len(gain) // _LIVES_FOR_A_KNOT // len(scores))
    terms = {
        factor: np.column_stack(
            [*(_spline(scores[n], knots) for n in names), *_products([scores[n] for n in names])]
        )
        for factor, names in factors.items()
    }
    # Factors are independent, so one fit gives each its mean effect, clear of the others' noise.
    level, effects = _cross_fitted(terms, gain)
    everything = sum(effects.values())
    values = {
        factor: _value_of_rule(level + effect, gain - _centred(everything - effect))
        for factor, effect in effects.items()
    }
    together = np.column_stack([*terms.values(), *_products(list(scores.values()))])
    level, effects = _cross_fitted({ALL: together}, gain)
    values[ALL] = _value_of_rule(level + effects[ALL], gain)
    return values


def _cross_fitted(terms: Mapping[str, Floats], gain: Floats) -> tuple[Floats, dict[str, Floats]]:
    """For each life, the mean and each factor's effect, as the other half of the lives has them."""
    centred = {factor: _centred(columns) for factor, columns in terms.items()}
    design = np.column_stack([np.ones(len(gain)), *centred.values()])
    level, effects = np.empty_like(gain), {factor: np.empty_like(gain) for factor in terms}
    for half in (0, 1):
        seen, unseen = slice(half, None, 2), slice(1 - half, None, 2)
        known = design[seen]
        weights = np.linalg.lstsq(known.T @ known, known.T @ gain[seen], rcond=1e-10)[0]
        level[unseen], first = weights[0], 1
        for factor, columns in centred.items():
            effects[factor][unseen] = columns[unseen] @ weights[first : first + columns.shape[1]]
            first += columns.shape[1]
    return level, effects


def _value_of_rule(expected: Floats, gain: Floats) -> Estimate:
    return mean_of(np.take_along_axis(gain, expected.argmax(axis=1)[:, None], axis=1)[:, 0])


def _spline(score: Floats, knots: int) -> Floats:
    at = np.quantile(score, np.arange(1, knots + 1) / (knots + 1))
    return np.column_stack([score, np.maximum(score[:, None] - at, 0.0)])


def _products(scores: list[Floats]) -> list[Floats]:
    return [first * second for first, second in combinations(scores, 2)]


def _standardised(values: Floats) -> Floats:
    return np.asarray(_centred(values) / (values.std() if np.ptp(values) else math.inf))


def _centred(values: Floats) -> Floats:
    return np.asarray(values - values.mean(axis=0))
