"""Costs for each kg of hydrogen that is sold, and for each kg of fish. All are before tax."""

import numpy as np

from mcrisk.arrays import Floats, Values, first_if_repeated
from mcrisk.finance.costs import SALES, Costs
from mcrisk.ledger import Ledger

_FUELS = ("diesel", "hydrogen", "deliveries", "electricity", "peak_power")
_HYDROGEN = ("lcoh", "h2_production_cost")


def hydrogen_costs(costs: Costs, ledger: Ledger) -> dict[str, Floats]:
    """NaN where none is sold."""
    sold_kg = ledger.yearly["h2_sold_kg"]
    if not first_if_repeated(sold_kg).any():
        names = [*_HYDROGEN, *(f"{name}_without_grant" for name in _HYDROGEN)]
        return {name: np.full(ledger.lives, np.nan) for name in names}
    spent = sum(
        (cost for item, cost in costs.items.items() if item not in (*SALES, "tax")),
        start=np.zeros(1),
    )
    by_products = costs.items["oxygen_sales"] + costs.items["heat_sales"]
    ratios = {
        "lcoh": (costs.present_value(spent), (sold_kg * costs.discount[:, 1:]).sum(axis=1)),
        "h2_production_cost": ((spent + by_products).sum(axis=1), sold_kg.sum(axis=1)),
    }
    found = {}
    for name, (cost, kg) in ratios.items():
        found[name] = _each(cost, kg)
        found[f"{name}_without_grant"] = _each(cost - costs.items["grant"][:, 0], kg)
    return found


def fish_costs(costs: Costs, values: Values) -> dict[str, Floats]:
    """NaN where the study gives no harvest."""
    harvest_kg, years = values["fish.harvest_kg_per_year"], costs.discount.shape[1] - 1
    npc = costs.present_value(costs.before_tax)
    fuel = sum(first_if_repeated(costs.items[item]).sum(axis=1) for item in _FUELS)
    return {
        "energy_cost_per_kg_fish": _each(npc, harvest_kg * costs.discount[:, 1:].sum(axis=1)),
        "fuel_cost_per_kg_fish": _each(np.asarray(fuel), harvest_kg * years),
    }


def _each(cost: Floats, kg: Floats) -> Floats:
    return cost / np.where(kg > 0, kg, np.nan)
