"""Costs for each kg of fish, before tax."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, Values, first_if_repeated
from mcrisk.components.base import CostLine
from mcrisk.finance.costs import Costs


def fish_costs(costs: Costs, values: Values, lines: Mapping[str, CostLine]) -> dict[str, Floats]:
    """NaN where the study gives no harvest."""
    harvest_kg, years = values["fish.harvest_kg_per_year"], costs.discount.shape[1] - 1
    npc = costs.present_value(costs.before_tax)
    fuels = (first_if_repeated(costs.items[name]) for name in lines if lines[name].is_fuel)
    return {
        "energy_cost_per_kg_fish": npc / (harvest_kg * costs.discount[:, 1:].sum(axis=1)),
        "fuel_cost_per_kg_fish": np.asarray(
            sum(fuel.sum(axis=1) for fuel in fuels) / (harvest_kg * years)
        ),
    }
