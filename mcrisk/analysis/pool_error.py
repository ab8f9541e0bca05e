"""How far a mean over lives would move if the wind years themselves had been other ones.

More lives shrink the sampling error but not this one, and for a rare lull it is the larger.
"""

import math

import numpy as np
from scipy import special

from mcrisk.analysis.estimates import Z_95
from mcrisk.arrays import Floats, Ints

_CLEAR_OF_NOISE = 4  # standard deviations


def pool_standard_error(values: Floats, wind_years: Ints, pool_years: int) -> float:
    """The infinitesimal jackknife (Efron, 2014), for wind years drawn with replacement.

    The variance is the sum, over the pool, of the squared covariance between a life's value and
    how often it met that year. Products of a life with itself are left out of the squares, since
    they hold only sampling noise. NaN where what remains is too small to tell from that noise.
    """
    lives, years = wind_years.shape
    deviations = values - values.mean()
    covariances = np.bincount(wind_years.ravel(), deviations.repeat(years), pool_years)
    squared_counts = sum((wind_years == wind_years[:, [year]]).sum(axis=1) for year in range(years))
    own_products = np.sum(deviations**2 * (squared_counts - years**2 / pool_years))
    signal = np.sum(covariances**2) - own_products
    if signal <= _CLEAR_OF_NOISE * own_products * math.sqrt(2 / (pool_years - 1)):
        return math.nan
    return math.sqrt(signal / (lives * (lives - 1)))


def range_of_chance(p: float, se: float) -> tuple[float, float]:
    """A 95% range. It is even on the scale of log odds, and so stays between 0 and 1."""
    low, high = special.expit(special.logit(p) + np.array([-Z_95, Z_95]) * se / (p * (1 - p)))
    return float(low), float(high)
