"""Inputs and price paths that move together.

A path's yearly shocks are split into their level, which is one normal score, and what is left.
Levels are mixed with each other and with plain inputs, and what is left among the paths alone. Two
paths then have the given correlation in every year, and an input has it with a path's level.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from mcrisk.arrays import Floats
from mcrisk.splitmix import as_share, grown, state_of
from mcrisk.study.tables.correlation import Correlated

_NEAREST_TO_AN_END = 2.0**-53


def correlated(
    groups: Sequence[Correlated], independent: Mapping[str, Floats]
) -> dict[str, Floats]:
    """Cumulative probabilities by name. The first name of each group keeps its own."""
    probabilities = dict(independent)
    for group in groups:
        scores = _mixed(group, {name: ndtri(independent[name]) for name in group.names})
        for name in group.names[1:]:
            shares = ndtr(scores[name])
            probabilities[name] = np.clip(shares, _NEAREST_TO_AN_END, 1 - _NEAREST_TO_AN_END)
    return probabilities


def shocks_of(
    groups: Sequence[Correlated],
    numbers: Mapping[str, Floats],
    levels: Mapping[str, Floats],
    years: int,
) -> dict[str, Floats]:
    """For each path in `numbers`, standard normal shocks as lives × years.

    Args:
        numbers: each path's own independent number.
        levels: the same after `correlated`.
    """
    rests = {}
    for name, uniforms in numbers.items():
        scores = ndtri(as_share(grown(state_of(uniforms), years)))
        rests[name] = scores - scores.mean(axis=1, keepdims=True)
    for group in groups:
        rests |= _mixed(group, {name: rests[name] for name in group.names if name in rests})
    return {
        name: rest + ndtri(levels[name])[:, None] / math.sqrt(years) for name, rest in rests.items()
    }


def _mixed(group: Correlated, scores: Mapping[str, Floats]) -> dict[str, Floats]:
    # A matrix product could round differently with another number of lives.
    return {
        name: np.asarray(sum(w * score for w, score in zip(weights, scores.values(), strict=True)))
        for name, weights in zip(scores, group.mixing(list(scores)), strict=True)
    }
