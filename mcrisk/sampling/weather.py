"""Which wind year each project year meets."""

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.sampling.streams import integers_from


def in_order(pool_years: int, years: int, lives: int) -> Ints:
    return np.tile(np.arange(years, dtype=np.int64) % pool_years, (lives, 1))


def with_replacement(numbers: Floats, pool_years: int, years: int) -> Ints:
    """One number settles a life's whole sequence, so that weather can be one Sobol factor."""
    return integers_from(numbers, np.full(years, pool_years))


def without_replacement(numbers: Floats, pool_years: int, years: int) -> Ints:
    # Each year picks among those that are left; going backward turns the picks into pool rows.
    picks = integers_from(numbers, pool_years - np.arange(years))
    for year in range(years - 2, -1, -1):
        later = picks[:, year + 1 :]
        later += later >= picks[:, [year]]
    return picks
