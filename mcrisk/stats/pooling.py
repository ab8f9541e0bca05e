"""Means and percentiles over all lives, from the little that is kept of each batch."""

import math
from collections.abc import Sequence

import numpy as np

from mcrisk.arrays import Floats, compact
from mcrisk.stats.estimates import UNDEFINED, Estimate, mean_and_squares

SHARES = (0.1, 0.5, 0.9)
_REACH_SD, _REACH_RANKS = 5, 10


def moments_of(values: Floats) -> tuple[float, float, float]:
    """The count, the mean, and the sum of squares about the mean."""
    return (len(values), *mean_and_squares(values)) if len(values) else (0.0, 0.0, 0.0)


def pooled_mean(moments: Floats) -> Estimate:
    """From a row of `moments_of` for each batch."""
    counts, means, squares = moments[moments[:, 0] > 0].T
    if not (count := counts.sum()):
        return UNDEFINED
    mean = _weighted_mean(means, counts)
    spread = squares.sum() + (counts * (means - mean) ** 2).sum()
    return Estimate(float(mean), math.sqrt(spread / (count - 1) / count) if count > 1 else math.nan)


def digest_of(values: Floats) -> Floats:
    """Of lives × years: a row of means, and then the ranked values about each of `SHARES`."""
    values = compact(values)
    if len(values) == 1:
        return values + 0.0
    ranked = np.sort(values.T.copy()).T
    near = (ranked[_ranks_near(share, len(values))] for share in SHARES)
    return np.vstack([values[0] + (values - values[0]).mean(axis=0), *near])


def pooled_statistics(digests: Sequence[Floats], sizes: Sequence[int]) -> Floats:
    """The mean and each of `SHARES`, by year.

    Batches are samples of one distribution, so a percentile of all lies among the values that each
    has kept, and is then exact. For one batch in two million it does not, and is a few ranks off.
    """
    if all(len(digest) == 1 and (digest == digests[0]).all() for digest in digests):
        return digests[0].repeat(1 + len(SHARES), axis=0)
    rows = [_weighted_mean(np.array([digest[0] for digest in digests]), np.array(sizes)[:, None])]
    starts = [1] * len(sizes)
    for share in SHARES:
        kept, below = [], 0
        for number, (digest, size) in enumerate(zip(digests, sizes, strict=True)):
            ranks = _ranks_near(share, size)
            count, below = ranks.stop - ranks.start, below + ranks.start
            kept.append(
                digest.repeat(count, 0) if len(digest) == 1 else digest[starts[number] :][:count]
            )
            starts[number] += count
        ranked, position = np.sort(np.concatenate(kept).T.copy()), share * (sum(sizes) - 1)
        low, high = (ranked[:, end(position) - below] for end in (math.floor, math.ceil))
        rows.append(low + (high - low) * (position % 1))
    return np.array(rows)


def _ranks_near(share: float, lives: int) -> slice:
    reach = math.ceil(_REACH_SD * math.sqrt(lives * share * (1 - share))) + _REACH_RANKS
    middle = round(share * (lives - 1))
    return slice(max(middle - reach, 0), min(middle + reach + 1, lives))


def _weighted_mean(means: Floats, counts: Floats) -> Floats:
    return np.asarray(means[0] + ((means - means[0]) * counts).sum(axis=0) / counts.sum())
