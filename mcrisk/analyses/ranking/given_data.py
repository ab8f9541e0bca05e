"""First-order indices from lives that were not drawn for the purpose (Plischke et al., 2013).

The lives are put in classes by one input, and its index is the share of the variance that lies
between the classes' means. This is SALib's `delta.sobol_first`, but for the classes: SALib's split
equal values and have none for NaN. Its delta measure smooths a density and skips every class that
is all zeros, and PAWN leaves out an input's highest value, so neither suits a rare event.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.stats.estimates import Z_95

DUMMIES = 199  # so an input with no effect passes the highest of them one time in 200
_MOST_CLASSES, _FEWEST_LIVES_IN_CLASS = 20, 50


class Index(NamedTuple):
    """A share of the variance, its 95% half-width, and the highest share that a dummy got."""

    s1: float
    s1_conf: float
    noise_floor: float

    @property
    def is_clear(self) -> bool:
        return self.s1 > max(self.noise_floor, 0) + 1e-9  # a tie must not be broken by rounding


def first_order(
    inputs: Sequence[Floats], output: Floats, random: np.random.Generator
) -> list[Index]:
    """One for each input. The output must vary. A dummy is the same input, dealt out at random."""
    lives, usual = len(output), np.median(output)
    # Only the lives that differ from the usual add to a sum, and of a rare event they are few.
    rows = np.flatnonzero(output != usual)
    departures = (output[rows] - usual) / output.std()
    mean = departures.sum() / lives
    classes = [_classes(values, rows) for values in inputs]
    dummy_sums = _dummy_sums(departures, [sizes for _, sizes in classes], lives, random)
    indices = []
    for (class_of, sizes), of_dummies in zip(classes, dummy_sums, strict=True):
        sums = np.bincount(class_of, departures, len(sizes))
        between = (np.vstack([sums, of_dummies]) ** 2 / sizes).sum(axis=1) / lives - mean**2
        # By chance alone, more classes explain more. That much is taken off.
        by_chance = (len(sizes) - 1) / (lives - 1)
        shares = (between - by_chance) / ((1 - by_chance) or 1)
        # Each life's influence on the index, for those that differ and then for the rest by class.
        values = np.append(departures, np.zeros(len(sizes)))
        class_means = (sums / sizes)[np.append(class_of, np.arange(len(sizes)))]
        influence = (1 - between[0]) * (values - mean) ** 2 - (values - class_means) ** 2
        counts = np.append(np.ones(len(rows)), sizes - np.bincount(class_of, None, len(sizes)))
        half_width = Z_95 * np.sqrt((counts * influence**2).sum()) / lives
        indices.append(Index(float(shares[0]), float(half_width), float(shares[1:].max())))
    return indices


def _classes(values: Floats, rows: Ints) -> tuple[Ints, Ints]:
    """The class of each of `rows`, and the lives in each class. Equal values share one."""
    distinct, counts = np.unique(values, return_counts=True)  # NaN comes last, and once
    wanted = int(np.clip(len(values) // _FEWEST_LIVES_IN_CLASS, 2, _MOST_CLASSES))
    is_first = np.ones(len(distinct), bool)
    if len(distinct) > wanted:
        slices = (counts.cumsum() - counts / 2) * (wanted / len(values))
        is_first = (np.diff(slices.astype(int), prepend=-1) > 0) | np.isnan(distinct)
    class_of = np.searchsorted(distinct[is_first], values[rows], "right") - 1
    return class_of, np.add.reduceat(counts, np.flatnonzero(is_first))


def _dummy_sums(
    departures: Floats, class_sizes: Sequence[Ints], lives: int, random: np.random.Generator
) -> list[Floats]:
    """For each input, dummies × classes. The lives are shuffled, and cut into runs of its sizes."""
    ends = np.concatenate([sizes.cumsum() for sizes in class_sizes])
    sums_to_end = np.empty((DUMMIES, len(ends)))
    for dummy in sums_to_end:
        places = np.sort(random.choice(lives, len(departures), replace=False, shuffle=False))
        running = np.append(0, random.permutation(departures).cumsum())
        dummy[:] = running[np.searchsorted(places, ends)]
    by_input = np.split(sums_to_end, np.cumsum([len(sizes) for sizes in class_sizes])[:-1], axis=1)
    return [np.diff(part, axis=1, prepend=0) for part in by_input]
