"""What is sold of the hydrogen, oxygen and heat that electrolysers make."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from mcrisk.arrays import Floats, first_if_repeated, from_year_0
from mcrisk.components.component import PlantValues
from mcrisk.components.gas_store import when_filled
from mcrisk.components.prices import Price
from mcrisk.gases import O2_KG_PER_H2_KG
from mcrisk.keys import Table, key, money
from mcrisk.ledger import Ledger

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs


class Sales(Table):
    """What the electrolyser's products are sold for is in `[prices]`."""

    hydrogen: bool = key(False, "", "Whether hydrogen that the store need not keep is sold")
    reserve_fill: float = key(1.0, "share", "The store is filled to this before any is", ge=0, le=1)
    oxygen_surplus_share: float = money(
        1.0, "share", "Sold, of the oxygen that the fish and the store leave", ge=0, le=1
    )
    heat_share: float = money(
        0.0, "share", "Heat that can be recovered, of the electrolyser's input", ge=0, le=1
    )
    heat_sold_share: float = money(1.0, "share", "Sold over a year, of that heat", ge=0, le=1)


class HydrogenSalePrice(Price):
    base_key = "per_kg"

    per_kg: float | None = money(
        None, "{currency}/kg", "Hydrogen that is sold", unset="required with `sales.hydrogen`", ge=0
    )


class OxygenPrice(Price):
    base_key = "per_kg"

    per_kg: float = money(0.0, "{currency}/kg", "Oxygen that is sold, or that the fish use", ge=0)


class HeatPrice(Price):
    base_key = "per_kwh"

    per_kwh: float = money(0.0, "{currency}/kWh", "Heat that is sold", ge=0)


def heat_sold_kwh(plant: PlantValues, ledger: Ledger) -> Floats | None:
    share = plant.values["sales.heat_share"] * plant.values["sales.heat_sold_share"]
    return from_year_0(ledger.yearly["electrolyser_kwh"] * share[:, None]) if share.any() else None


def oxygen_sold_kg(plant: PlantValues, ledger: Ledger) -> Floats | None:
    """What the fish use counts as sold, and the stores' initial fill as bought."""
    values, yearly = plant.values, ledger.yearly
    if not (plant.plant.prices.oxygen.by_year or values["prices.oxygen.per_kg"].any()):
        return None
    used_kg = yearly["o2_demand_kg"] - yearly["o2_shortfall_kg"]
    fills_kg = when_filled(plant.of_kind("oxygen_store"), ledger.o2_initial_kg, ledger.years)
    kept_kg = np.diff(yearly["o2_stored_kg"], prepend=0.0) - fills_kg[:, :-1]
    surplus_kg = np.maximum(yearly["h2_produced_kg"] * O2_KG_PER_H2_KG - used_kg - kept_kg, 0)
    sold_kg = used_kg + surplus_kg * values["sales.oxygen_surplus_share"][:, None]
    return from_year_0(sold_kg) * plant.span.by_year(ledger.years) - fills_kg


def hydrogen_costs(costs: Costs, ledger: Ledger, sales: Collection[str]) -> dict[str, Floats]:
    """For each kg that is sold, before tax. NaN where none is."""
    sold_kg, names = ledger.yearly["h2_sold_kg"], ("lcoh", "h2_production_cost")
    if not first_if_repeated(sold_kg).any():
        undefined = (*names, *(f"{name}_without_grant" for name in names))
        return {name: np.full(ledger.lives, np.nan) for name in undefined}
    spent = sum(
        (cost for item, cost in costs.items.items() if item not in (*sales, "tax")),
        start=np.zeros(1),
    )
    by_products = costs.items["oxygen_sales"] + costs.items["heat_sales"]
    ratios = (spent, costs.discount), (spent + by_products, np.ones_like(costs.discount))
    per_kg = {}
    for name, (cost, worth) in zip(names, ratios, strict=True):
        kg = (sold_kg * worth[:, 1:]).sum(axis=1)
        kg = np.where(kg > 0, kg, np.nan)
        per_kg[name] = (cost * worth).sum(axis=1) / kg
        per_kg[f"{name}_without_grant"] = ((cost - costs.items["grant"]) * worth).sum(axis=1) / kg
    return per_kg
