"""What an option costs in each year. Real terms, before tax."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcrisk.arrays import Bools, Floats, Values, all_zero, first_if_repeated
from mcrisk.finance.prices import compounded, yearly_price
from mcrisk.ledger import Ledger
from mcrisk.study.schema import COMPONENTS, Plant, units_of
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-12

COST_ITEMS = {
    "investment": "Investment",
    "grant": "Grant",
    "upkeep": "Upkeep",
    "replacements": "Replacements",
    "diesel": "Diesel",
    "co2_tax": "CO2 tax",
    "hydrogen": "Hydrogen bought",
    "deliveries": "Delivery trips",
    "electricity": "Grid energy",
    "peak_power": "Grid peak tariff",
    "unserved": "Lost load",
    "salvage": "Salvage",
}
# The cost items that are a quantity of the ledger at a price.
_BOUGHT = {
    "diesel": ("diesel_l", "prices.diesel"),
    "co2_tax": ("diesel_co2_t", "prices.co2"),
    "hydrogen": ("h2_delivered_kg", "prices.hydrogen"),
    "electricity": ("grid_kwh", "prices.electricity"),
    "peak_power": ("grid_peak_kw_months", "prices.peak_power"),
    "unserved": ("unserved_kwh", "prices.unserved"),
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
        net = np.zeros_like(self.discount)
        for item in self.items.values():
            net += item
        return net

    def present_value(self, yearly: Floats) -> Floats:
        return np.asarray((yearly * self.discount).sum(axis=1))


def price_ledger(
    plant: Plant, values: Values, ledger: Ledger, price_shocks: Mapping[str, Floats]
) -> Costs:
    items = {name: np.zeros((ledger.lives, ledger.years + 1)) for name in COST_ITEMS}
    capex = {name: _capex(name, values) for name in COMPONENTS}
    _add_investment(items, values, capex)
    _add_upkeep(items, values, capex, ledger)
    for name, replacements in ledger.replacements.items():
        unit_cost = (capex[name] * values[f"{name}.replacement_share"])[:, None]
        unit_cost = unit_cost * compounded(values[f"{name}.replacement_growth"], ledger.years)
        items["replacements"][:, 1:] += replacements * unit_cost[:, 1:]
        salvage = ledger.remaining_life[name] * unit_cost[:, -1] * values["finance.salvage"]
        items["salvage"][:, -1] -= salvage

    items["hydrogen"][:, 0] = ledger.h2_initial_kg
    for item, (quantity, table) in _BOUGHT.items():
        if first_if_repeated(ledger.yearly[quantity]).any() or items[item][:, 0].any():
            items[item][:, 1:] = ledger.yearly[quantity]
            items[item] *= yearly_price(table, plant, values, price_shocks.get(f"{table}.path"))
    if (per_trip := np.nan_to_num(values["hydrogen_delivery.cost_per_delivery"])).any():
        items["deliveries"][:, 1:] = ledger.yearly["deliveries"] * per_trip[:, None]
    # An item that is nothing in every life need take no memory.
    items = {name: own if own.any() else all_zero(own.shape, own) for name, own in items.items()}
    return Costs(items, discount=1 / compounded(values["finance.discount_rate"], ledger.years))


def _add_investment(items: dict[str, Floats], values: Values, capex: Mapping[str, Floats]) -> None:
    grant_share = values["finance.grant_share"]
    equipment, further_grant = values["finance.fixed_capex"].copy(), np.zeros(len(grant_share))
    for name, own in capex.items():
        bought = own * (1 - values[f"{name}.existing"])
        equipment += bought
        further_grant += bought * np.nan_to_num(values[f"{name}.grant_share"] - grant_share)
    equipment_share = 1 - values["finance.installation_share"]
    items["investment"][:, 0] = equipment / equipment_share
    grant = items["investment"][:, 0] * grant_share + further_grant / equipment_share
    items["grant"][:, 0] -= np.where(grant > _ROUNDING * items["investment"][:, 0], grant, 0.0)


def _add_upkeep(
    items: dict[str, Floats], values: Values, capex: Mapping[str, Floats], ledger: Ledger
) -> None:
    yearly = values["finance.fixed_opex_per_year"].copy()
    for name, own in capex.items():
        upkeep = own * values[f"{name}.opex_share"]
        upkeep += _rating(name, values) * values.get(f"{name}.opex_per_kw_year", 0.0)
        upkeep += values[f"{name}.opex_per_year"]
        yearly += np.where(_is_built(name, values), upkeep, 0.0)
        if (per_hour := values[f"{name}.opex_per_hour"] * _is_built(name, values)).any():
            every_hour = units_of(name, values)[:, None] * HOURS_PER_YEAR
            hours = ledger.yearly.get(f"{name}_unit_hours", every_hour)
            items["upkeep"][:, 1:] += hours * per_hour[:, None]
    items["upkeep"][:, 1:] += yearly[:, None]


def _capex(name: str, values: Values) -> Floats:
    """A component's own, whether or not it is there already; 0 where it is not built."""
    per_rating = values[f"{name}.{COMPONENTS[name].capex_key}"]
    capex = _rating(name, values) * per_rating + values[f"{name}.capex_fixed"]
    return np.where(_is_built(name, values), capex, 0.0)


def _rating(name: str, values: Values) -> Floats:
    return np.asarray(np.prod([values[f"{name}.{key}"] for key in COMPONENTS[name].rating_keys], 0))


def _is_built(name: str, values: Values) -> Bools:
    return values[f"{name}.{COMPONENTS[name].size_key}"] > 0
