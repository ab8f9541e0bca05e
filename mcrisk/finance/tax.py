"""Tax on profit, for an owner who has other profit to set a loss against at once."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.finance.prices import compounded, inflation_of

_DEPRECIATED = ("investment", "grant", "replacements")


def tax_on_profit(items: Mapping[str, Floats], values: Values) -> Floats:
    """Lives × years 0…T, from the other cost items. Negative where they lower the owner's tax."""
    bought, running = np.zeros((2, *items["investment"].shape))
    for name in sorted(items):  # a fixed order, whatever the other lives brought along
        total = bought if name in _DEPRECIATED else running
        total += items[name]
    deducted: Floats = running + _depreciation(bought, values)
    return 0.0 - values["finance.tax.rate"][:, None] * deducted


def _depreciation(bought: Floats, values: Values) -> Floats:
    """In real terms. It starts in the year after a purchase, and year T takes all that is left."""
    years = bought.shape[1] - 1
    straight = 1 - np.arange(years + 1) / values["finance.tax.depreciation_years"][:, None]
    declining = compounded(-values["finance.tax.declining_balance"], years)
    # By age. A book value is fixed in the money of the year of purchase, so inflation erodes it.
    left = np.where(np.isnan(straight), declining, np.maximum(straight, 0))
    price_level = compounded(inflation_of(values), years)
    written_off = -np.diff(left, axis=1) / price_level[:, 1:]

    depreciation = np.zeros_like(bought)
    for year in np.flatnonzero(bought.any(axis=0)):
        last_age = years - year
        depreciation[:, year + 1 :] += bought[:, year, None] * written_off[:, :last_age]
        depreciation[:, -1] += bought[:, year] * left[:, last_age] / price_level[:, last_age]
    return depreciation
