"""How far a mean over lives would move if the wind years themselves had been other ones.

More lives shrink the sampling error but not this one, and for a rare lull it is the larger.
"""

import math

import numpy as np

from mcrisk.arrays import Floats, Ints


def pool_standard_error(values: Floats, wind_years: Ints, pool_years: int) -> float:
    """The infinitesimal jackknife (Efron, 2014), for wind years drawn with replacement.

    The variance is the sum, over the pool, of the squared covariance between a life's value and
    how often it met that year. Products of a life with itself are left out of the squares, since
    they hold only sampling noise.
    """
    lives, years = wind_years.shape
    if lives < 2:
        return math.nan
    deviations = values - values.mean()
    covariances = np.bincount(wind_years.ravel(), deviations.repeat(years), pool_years)
    squared_counts = sum((wind_years == wind_years[:, [year]]).sum(axis=1) for year in range(years))
    own_products = np.sum(deviations**2 * (squared_counts - years**2 / pool_years))
    return math.sqrt(max(np.sum(covariances**2) - own_products, 0.0) / (lives * (lives - 1)))
