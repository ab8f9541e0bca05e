"""Each component's part of an option's costs."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, first_if_repeated
from mcrisk.components.base import CostLine
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.finance.changes import as_events_set_them
from mcrisk.finance.costs import Costs, add_costs_of
from mcrisk.ledger import Ledger


def present_costs(
    part: ComponentValues, ledger: Ledger, costs: Costs, lines: Mapping[str, CostLine]
) -> dict[str, Floats]:
    """By cost line, the present value in each life, before tax.

    A line that pays for a total of the plant, such as fuel, goes by each year's share of it. One
    of the component's kind goes by its `weight`.
    """

    def of_equipment(plant: PlantValues) -> dict[str, Floats]:
        items: dict[str, Floats] = defaultdict(lambda: np.zeros_like(costs.discount))
        add_costs_of(plant.components[part.name], ledger, items)
        return items

    present = defaultdict[str, Floats](lambda: np.zeros(ledger.lives))
    for name, yearly in as_events_set_them(part.whole, of_equipment).items():
        present[name] = costs.present_value(yearly)
    for name, line in part.kind.cost_lines.items():
        if line.weight and not first_if_repeated(costs.items[name]).any():
            present[name] = np.zeros(ledger.lives)
        elif line.weight:
            whole = sum((line.weight(other, ledger) for other in part.of_kind()), np.zeros(1))
            share = line.weight(part, ledger) / np.where(whole > 0, whole, np.inf)
            present[name] += costs.present_value(share * costs.items[name])
    for name, line in lines.items():
        user_cost = part.whole.plant.costs.get(name)
        paid_for = user_cost.per if user_cost else line.amount_in(part.whole.option)
        for key, quantity in part.kind.quantities.items():
            if paid_for in quantity.totals:
                whole = ledger.yearly[paid_for]
                share = part.yearly(ledger, key) / np.where(whole != 0, whole, np.inf)
                yearly = share * costs.items[name][:, 1:]
                present[name] += (yearly * costs.discount[:, 1:]).sum(axis=1)
    return {name: present[name] for name in lines if name in present}
