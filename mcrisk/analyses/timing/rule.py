"""A rule for when to start, by least-squares Monte Carlo (Longstaff and Schwartz, 2001).

From the last start year back, the gain of starting over waiting is regressed on what has been seen.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from mcrisk.arrays import NOISE_SHARE, Bools, Floats, Ints

_LIVES_FOR_A_TERM = 10
_HIGHEST_POWER = 4


@dataclass(frozen=True)
class Gain:
    """The expected gain of starting in one year, as a polynomial of the signals.

    Attributes:
        low, high: the range of each signal that it was fitted on. Beyond that it is level.
        terms: for each weight, the signals that are multiplied.
        spread: the standard deviation of the gains.
    """

    low: Floats
    high: Floats
    terms: Sequence[tuple[int, ...]]
    weights: Floats
    spread: float

    def at(self, signals: Floats) -> Floats:
        return _design(signals, self.low, self.high, self.terms) @ self.weights


def fit_rule(npv: Floats, seen: Floats, is_open: Bools) -> list[Gain]:
    """`npv` and `is_open` are lives × starts, and `seen` has the signals on a further axis.

    A life whose project has ended is not open, and has nothing to decide.
    """
    later, rule = np.zeros(len(npv)), []
    for start in reversed(range(npv.shape[1])):
        lives = is_open[:, start] if is_open[:, start].any() else slice(None)
        rule.append(_regressed(seen[lives, start], (npv[:, start] - later)[lives]))
        later = np.where(rule[-1].at(seen[:, start]) > 0, npv[:, start], later)
    return rule[::-1]


def chosen_starts(rule: Sequence[Gain], seen: Floats, is_open: Bools) -> Ints:
    """Each life's first start that promises a gain; one beyond the last stands for never."""
    goes = [(gain.at(seen[:, n]) > 0) & is_open[:, n] for n, gain in enumerate(rule)]
    return np.asarray(np.argmax([*goes, np.ones(len(seen), np.bool_)], axis=0))


def cross_fitted_starts(npv: Floats, seen: Floats, is_open: Bools) -> Ints:
    """Each half of the lives follows the rule of the other half, so that noise earns nothing."""
    starts = np.full(len(npv), npv.shape[1])
    for half in (0, 1) if len(npv) > 1 else ():
        fitted, valued = slice(half, None, 2), slice(1 - half, None, 2)
        rule = fit_rule(npv[fitted], seen[fitted], is_open[fitted])
        starts[valued] = chosen_starts(rule, seen[valued], is_open[valued])
    return starts


def _regressed(signals: Floats, gain: Floats) -> Gain:
    """With as many terms as the lives bear out, by the Bayesian information criterion."""
    low, high, lives = signals.min(axis=0), signals.max(axis=0), len(gain)
    varying = np.flatnonzero(high - low > NOISE_SHARE * np.abs(high)).tolist()
    candidates: list[list[tuple[int, ...]]] = [[()], [(), *((n,) for n in varying)]]
    candidates.append([*candidates[-1], *combinations_with_replacement(varying, 2)])
    for power in range(3, _HIGHEST_POWER + 1):
        candidates.append([*candidates[-1], *((n,) * power for n in varying)])
    noise = (NOISE_SHARE * np.abs(gain).max()) ** 2 + np.finfo(float).tiny
    fits = []
    for terms in candidates:
        if len(terms) == 1 or len(terms) * _LIVES_FOR_A_TERM <= lives:
            design = _design(signals, low, high, terms)
            weights, _, rank, _ = np.linalg.lstsq(design, gain, rcond=NOISE_SHARE)
            variance = np.mean((gain - design @ weights) ** 2) + noise
            score = lives * np.log(variance) + rank * np.log(lives)
            fits.append(
                (score, Gain(low, high, terms, np.asarray(weights, np.float64), float(gain.std())))
            )
    return min(fits, key=lambda fit: fit[0])[1]


def _design(signals: Floats, low: Floats, high: Floats, terms: Sequence[tuple[int, ...]]) -> Floats:
    scaled = 2 * np.clip((signals - low) / np.where(high > low, high - low, np.inf), 0, 1) - 1
    return np.column_stack([scaled[:, list(term)].prod(axis=1) for term in terms])
