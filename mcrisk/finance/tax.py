"""Tax on profit. A loss is set against other profit at once, unless it is carried forward."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.component import PlantValues
from mcrisk.components.service import in_year
from mcrisk.finance.changes import as_events_set_them
from mcrisk.finance.prices import compounded, inflation_of

_DEPRECIATED = ("investment", "grant", "replacements")


@dataclass(frozen=True)
class Tax:
    """An option's tax. Arrays are lives × years 0…T, in real terms.

    Attributes:
        deducted: its running costs and depreciation, less its sales.
        avoided: where losses are carried forward, what the baseline deducts. The option's profit
            is that less `deducted`, and only its losses wait.
    """

    rate: Floats
    deducted: Floats
    inflation: Floats
    avoided: Floats | None = None

    @property
    def paid(self) -> Floats:
        """Negative where the option lowers its owner's tax."""
        if self.avoided is None:
            return 0.0 - self.rate * self.deducted
        taxable, losses = self.avoided - self.deducted, np.zeros(len(self.rate))
        for profit in taxable.T:
            profit -= losses / (1 + self.inflation)  # a loss keeps only its nominal value
            losses = np.maximum(-profit, 0.0)
            profit += losses
        return self.rate * (taxable - self.avoided)

    def saved_by(self, interest: Floats, avoided_interest: Floats | float = 0.0) -> Floats:
        if self.avoided is None:
            return interest * self.rate
        deducted, avoided = self.deducted + interest, self.avoided + avoided_interest
        return self.paid - replace(self, deducted=deducted, avoided=avoided).paid


def tax_of(items: Mapping[str, Floats], plant: PlantValues) -> Tax | None:
    """From the other cost items. None where no life is taxed."""
    shape, path = items["investment"].shape, "finance.tax.rate"
    rate = as_events_set_them(
        plant, lambda changed: {path: np.broadcast_to(changed.values[path][:, None], shape)}
    )[path]
    if not rate.any():
        return None
    bought, running = np.zeros((2, *shape))
    for name in sorted(items):  # a fixed order, whatever the other lives brought along
        total = bought if name in _DEPRECIATED else running
        total += items[name]
    return Tax(rate, running + _depreciation(bought, plant), inflation_of(plant.values))


def _depreciation(bought: Floats, plant: PlantValues) -> Floats:
    """It starts in the year after a purchase, and the last year takes all that is left."""
    values, years, last_year = plant.values, bought.shape[1] - 1, plant.span.last
    straight = 1 - np.arange(years + 1) / values["finance.tax.depreciation_years"][:, None]
    declining = compounded(-values["finance.tax.declining_balance"], years)
    # By age. A book value is fixed in the money of the year of purchase, so inflation erodes it.
    left = np.where(np.isnan(straight), declining, np.maximum(straight, 0))
    price_level = compounded(inflation_of(values), years)
    written_off = -np.diff(left, axis=1) / price_level[:, 1:]

    depreciation, rest, life = np.zeros_like(bought), np.zeros(len(bought)), np.arange(len(bought))
    for year in np.flatnonzero(bought.any(axis=0)):
        depreciation[:, year + 1 :] += bought[:, year, None] * written_off[:, : years - year]
        last_age = np.maximum(last_year - year, 0).astype(np.int64)
        rest += bought[:, year] * left[life, last_age] / price_level[life, last_age]
    is_run = np.arange(years + 1) <= last_year[:, None]
    return np.asarray(depreciation * is_run + in_year(rest, last_year, years))
