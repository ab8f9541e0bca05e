"""What an option costs in each year. Real terms, before tax."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.ledger import Ledger
from mcrisk.study.schema import COMPONENTS

COST_ITEMS = {
    "investment": "Investment",
    "grant": "Grant",
    "upkeep": "Upkeep",
    "replacements": "Replacements",
    "diesel": "Diesel",
    "co2_tax": "CO2 tax",
    "hydrogen": "Hydrogen bought",
    "unserved": "Lost load",
    "salvage": "Salvage",
}


@dataclass(frozen=True)
class Costs:
    """Arrays of lives × years 0…T.

    Attributes:
        items: each of `COST_ITEMS`. The grant and the salvage are negative.
        discount: what one unit of money in that year is worth in year 0.
    """

    items: Mapping[str, Floats]
    discount: Floats

    @cached_property
    def net(self) -> Floats:
        return sum(self.items.values(), np.zeros_like(self.discount))

    def present_value(self, yearly: Floats) -> Floats:
        return np.asarray((yearly * self.discount).sum(axis=1))


def price_ledger(values: Values, ledger: Ledger) -> Costs:
    years = ledger.years
    items = {name: np.zeros((ledger.lives, years + 1)) for name in COST_ITEMS}
    equipment = values["finance.fixed_capex"].copy()
    upkeep = values["finance.fixed_opex_per_year"].copy()
    for name in COMPONENTS:
        capex, own_upkeep = _component_costs(name, values)
        equipment += capex
        upkeep += own_upkeep
        if name in ledger.replacements:
            unit_cost = capex * values[f"{name}.replacement_share"]
            items["replacements"][:, 1:] += ledger.replacements[name] * unit_cost[:, None]
            salvage = ledger.remaining_life[name] * unit_cost * values["finance.salvage"]
            items["salvage"][:, -1] -= salvage
    items["investment"][:, 0] = equipment / (1 - values["finance.installation_share"])
    items["grant"][:, 0] -= items["investment"][:, 0] * values["finance.grant_share"]
    items["upkeep"][:, 1:] = upkeep[:, None]

    items["hydrogen"][:, 0] = ledger.h2_initial_kg
    for item, quantity, base_path in (
        ("diesel", "diesel_l", "prices.diesel.per_l"),
        ("co2_tax", "co2_t", "prices.co2.per_t"),
        ("hydrogen", "h2_delivered_kg", "prices.hydrogen.per_kg"),
        ("unserved", "unserved_kwh", "prices.unserved.per_kwh"),
    ):
        items[item][:, 1:] = ledger.yearly[quantity]
        items[item] *= _yearly_price(values, base_path, years)
    return Costs(items, discount=1 / _compounded(values["finance.discount_rate"], years))


def _component_costs(name: str, values: Values) -> tuple[Floats, Floats]:
    """Its own capex and yearly upkeep, which are 0 where it is not built."""
    table = COMPONENTS[name]
    rating = np.prod([values[f"{name}.{key}"] for key in table.rating_keys], axis=0)
    capex = rating * values[f"{name}.{table.capex_key}"] + values[f"{name}.capex_fixed"]
    upkeep = capex * values[f"{name}.opex_share"]
    upkeep += rating * values.get(f"{name}.opex_per_kw_year", 0.0)
    built = values[f"{name}.{table.size_key}"] > 0
    return np.where(built, capex, 0.0), np.where(built, upkeep, 0.0)


def _yearly_price(values: Values, base_path: str, years: int) -> Floats:
    table = base_path.rpartition(".")[0]
    base = np.nan_to_num(values[base_path])  # a price may be unset only where nothing is bought
    trend = base[:, None] * _compounded(values[f"{table}.growth"], years)
    return np.fmin(trend, values[f"{table}.cap"][:, None])


def _compounded(rate: Floats, years: int) -> Floats:
    # A running product gives the same bits on every processor, which a power need not.
    steps = np.ones((len(rate), years + 1))
    steps[:, 1:] += rate[:, None]
    return steps.cumprod(axis=1)
