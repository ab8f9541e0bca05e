"""The internal rate of return, with every root accounted for.

Replacements make cash flows change sign several times, and a root finder then returns whichever
root it meets. With s = 1 / (2 + rate), NPV has the sign of a polynomial whose Bernstein
coefficients are the cash flows over the binomial coefficients. On any interval it has no more
roots than those coefficients have changes of sign, so halving isolates every root.
"""

import math

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.metrics import HIGHEST_IRR, LOWEST_IRR

_MOST_HALVINGS = 40
_SMALLEST_STEP = 1e-12


def irr(cash: Floats) -> Floats:
    """For each row of years 0…T, the one rate at which NPV falls through zero, or else NaN."""
    lives, low, high = _falling_crossings(cash)
    alone = np.bincount(lives, minlength=len(cash))[lives] == 1
    lives, low, high = lives[alone], low[alone], high[alone]
    rates = np.full(len(cash), np.nan)
    low, high = np.log(low / (1 - low)), np.log(high / (1 - high))
    rates[lives] = np.expm1(0.0 - _log_discount_at_root(cash[lives], low, high))
    return rates


def _log_discount_at_root(cash: Floats, low: Floats, high: Floats) -> Floats:
    """The log of the yearly discount factor, between two, at which NPV rises through zero.

    The log of income over outlay is nearly linear in it, so Newton's method needs few steps. Where
    one leaves the interval or fails to shrink, the interval is halved. Each life stops by itself,
    so that its bits do not depend on the others.
    """
    last_year_first = np.ascontiguousarray(cash.T[::-1])
    flows = np.maximum(np.stack([last_year_first, -last_year_first], axis=1), 0.0)
    lives, roots = np.arange(len(cash)), np.empty(len(cash))
    guess, (step, step_before) = np.clip(0.0, low, high), np.full((2, len(cash)), np.inf)
    while len(lives):
        discount, (worth, slope) = np.exp(guess), np.zeros((2, 2, len(lives)))
        for flow in flows:
            slope *= discount
            slope += worth
            worth *= discount
            worth += flow
        is_short = worth[0] < worth[1]
        low, high = np.where(is_short, guess, low), np.where(is_short, high, guess)
        with np.errstate(all="ignore"):
            mean_year = discount * slope / worth
            newton = guess - np.log(worth[0] / worth[1]) / (mean_year[0] - mean_year[1])
        is_sound = (low <= newton) & (newton <= high) & (np.abs(newton - guess) < step_before / 2)
        roots[lives] = better = np.where(is_sound, newton, (low + high) / 2)
        guess, step, step_before = better, np.abs(better - guess), step
        if not (goes_on := step > _SMALLEST_STEP).all():
            lives, flows = lives[goes_on], flows.compress(goes_on, axis=2)
            low, high, guess, step, step_before = (
                column[goes_on] for column in (low, high, guess, step, step_before)
            )
    return roots


def _falling_crossings(cash: Floats) -> tuple[Ints, Floats, Floats]:
    """The life and the interval of s for each crossing. A rising rate is a falling s."""
    degree = cash.shape[1] - 1
    start, end = 1 / (2 + HIGHEST_IRR), 1 / (2 + LOWEST_IRR)
    lives = np.flatnonzero((cash < 0).any(axis=1) & (cash > 0).any(axis=1))
    if not len(lives):
        return lives, np.empty(0), np.empty(0)
    pieces = cash[lives] / [float(math.comb(degree, year)) for year in range(degree + 1)]
    pieces = _split(_split(pieces, end)[0], start / end)[1]
    low, width = np.full(len(lives), start), end - start

    crossings = []
    for halvings in range(_MOST_HALVINGS + 1):
        negative = pieces < 0
        settled = (np.diff(negative, axis=1).sum(axis=1) <= 1) | (halvings == _MOST_HALVINGS)
        falls = settled & negative[:, 0] & ~negative[:, -1]
        crossings.append((lives[falls], low[falls], low[falls] + width))
        if settled.all():
            break
        width /= 2
        pieces = np.concatenate(_split(pieces[~settled], 0.5))
        lives = np.tile(lives[~settled], 2)
        low = np.concatenate([low[~settled], low[~settled] + width])
    found_lives, lows, highs = (np.concatenate(column) for column in zip(*crossings, strict=True))
    return found_lives, lows, highs


def _split(pieces: Floats, share: float) -> tuple[Floats, Floats]:
    """De Casteljau's rule: the coefficients on the two sides of a point of the interval."""
    right = pieces.T.copy()  # with the lives side by side, each step works on whole rows
    left = np.empty_like(right)
    for step in range(len(right)):
        left[step], count = right[0], len(right) - 1 - step
        later = right[1 : count + 1] * share
        right[:count] *= 1 - share
        right[:count] += later
    return left.T, right.T
