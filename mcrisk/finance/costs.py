"""What an option costs in each year. Real terms, before any loan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcrisk.arrays import Bools, Floats, Values, all_zero, first_if_repeated
from mcrisk.finance.correlations import compressor_capex, labour_per_year
from mcrisk.finance.prices import compounded, real_discount_rate, yearly_price
from mcrisk.finance.tax import tax_on_profit
from mcrisk.gases import O2_KG_PER_H2_KG
from mcrisk.ledger import Ledger
from mcrisk.study.components import GasStore
from mcrisk.study.schema import COMPONENTS, Plant, units_of
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-12

COST_ITEMS = {
    "investment": "Investment",
    "grant": "Grant",
    "upkeep": "Upkeep",
    "labour": "Labour",
    "replacements": "Replacements",
    "diesel": "Diesel",
    "co2_tax": "CO2 tax",
    "hydrogen": "Hydrogen bought",
    "deliveries": "Delivery trips",
    "electricity": "Grid energy",
    "peak_power": "Grid peak tariff",
    "unserved": "Lost load",
    "oxygen_shortfall": "Lacking oxygen",
    "salvage": "Salvage",
    "hydrogen_sales": "Hydrogen sold",
    "oxygen_sales": "Oxygen sold",
    "heat_sales": "Heat sold",
    "tax": "Tax on profit",
}
SALES = ("hydrogen_sales", "oxygen_sales", "heat_sales")
# The cost items that are a quantity of the ledger at a price.
_BOUGHT = {
    "diesel": ("diesel_l", "prices.diesel"),
    "co2_tax": ("diesel_co2_t", "prices.co2"),
    "hydrogen": ("h2_delivered_kg", "prices.hydrogen"),
    "electricity": ("grid_kwh", "prices.electricity"),
    "peak_power": ("grid_peak_kw_months", "prices.peak_power"),
    "unserved": ("unserved_kwh", "prices.unserved"),
    "oxygen_shortfall": ("o2_shortfall_kg", "prices.oxygen_shortfall"),
}


@dataclass(frozen=True)
class Costs:
    """Arrays of lives × years 0…T.

    Attributes:
        items: each of `COST_ITEMS`. The grant, the salvage and the sales are negative, and
            so is the tax wherever costs exceed sales.
        discount: what one unit of money in that year is worth in year 0.
    """

    items: Mapping[str, Floats]
    discount: Floats

    @cached_property
    def before_tax(self) -> Floats:
        net = np.zeros_like(self.discount)
        for name, item in self.items.items():
            if name != "tax":
                net += item
        return net

    @cached_property
    def net(self) -> Floats:
        tax = self.items["tax"]
        return self.before_tax + tax if first_if_repeated(tax).any() else self.before_tax

    def present_value(self, yearly: Floats) -> Floats:
        return np.asarray((yearly * self.discount).sum(axis=1))


def price_ledger(
    plant: Plant, values: Values, ledger: Ledger, price_shocks: Mapping[str, Floats]
) -> Costs:
    shape = ledger.lives, ledger.years + 1
    items: dict[str, Floats] = defaultdict(lambda: np.zeros(shape))

    def price(table: str) -> Floats:
        return yearly_price(table, plant, values, price_shocks.get(f"{table}.path"))

    capex = {name: _capex(name, values) for name in COMPONENTS if _is_built(name, values).any()}
    _add_investment(items, values, capex)
    _add_upkeep(items, values, capex, ledger)
    for name in (name for name in capex if name in ledger.replacements):
        unit_cost = (capex[name] * values[f"{name}.replacement_share"])[:, None]
        unit_cost = unit_cost * compounded(values[f"{name}.replacement_growth"], ledger.years)
        items["replacements"][:, 1:] += ledger.replacements[name] * unit_cost[:, 1:]
        salvage = ledger.remaining_life[name] * unit_cost[:, -1] * values["finance.salvage"]
        items["salvage"][:, -1] -= salvage

    if ledger.h2_initial_kg.any():
        items["hydrogen"][:, 0] = ledger.h2_initial_kg
    for item, (quantity, table) in _BOUGHT.items():
        if item in items or first_if_repeated(ledger.yearly[quantity]).any():
            items[item][:, 1:] = ledger.yearly[quantity]
            items[item] *= price(table)
    for item, table, in_year_0, yearly in _sold(plant, values, ledger):
        items[item] -= np.column_stack([in_year_0, yearly]) * price(table)
    if (per_trip := np.nan_to_num(values["hydrogen_delivery.cost_per_delivery"])).any():
        items["deliveries"][:, 1:] = ledger.yearly["deliveries"] * per_trip[:, None]
    if (labour := labour_per_year(values)).any():
        items["labour"][:, 1:] = labour[:, None]
    if values["finance.tax.rate"].any():
        items["tax"] = tax_on_profit(items, values)
    discount = 1 / compounded(real_discount_rate(values), ledger.years)
    return Costs(
        {name: items.get(name, all_zero(shape, discount)) for name in COST_ITEMS}, discount
    )


def _sold(
    plant: Plant, values: Values, ledger: Ledger
) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Each cost item, its price, and the quantity sold in year 0 and in the later years."""
    yearly, nothing = ledger.yearly, np.zeros(ledger.lives)
    if first_if_repeated(yearly["h2_sold_kg"]).any():
        yield "hydrogen_sales", "prices.hydrogen_sale", nothing, yearly["h2_sold_kg"]
    if (heat_share := values["sales.heat_share"] * values["sales.heat_sold_share"]).any():
        yield "heat_sales", "prices.heat", nothing, yearly["electrolyser_kwh"] * heat_share[:, None]
    if plant.prices.oxygen.by_year or values["prices.oxygen.per_kg"].any():
        used_kg = yearly["o2_demand_kg"] - yearly["o2_shortfall_kg"]
        kept_kg = np.diff(yearly["o2_stored_kg"], prepend=ledger.o2_initial_kg[:, None])
        surplus_kg = np.maximum(yearly["h2_produced_kg"] * O2_KG_PER_H2_KG - used_kg - kept_kg, 0)
        sold_kg = used_kg + surplus_kg * values["sales.oxygen_surplus_share"][:, None]
        yield "oxygen_sales", "prices.oxygen", -ledger.o2_initial_kg, sold_kg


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
    if issubclass(table := COMPONENTS[name], GasStore):
        capex += _rating(name, values) / table.kg_per_nm3 * values[f"{name}.capex_per_nm3"]
        capex += compressor_capex(name, values)
    return np.where(_is_built(name, values), capex, 0.0)


def _rating(name: str, values: Values) -> Floats:
    return np.asarray(np.prod([values[f"{name}.{key}"] for key in COMPONENTS[name].rating_keys], 0))


def _is_built(name: str, values: Values) -> Bools:
    return values[f"{name}.{COMPONENTS[name].size_key}"] > 0
