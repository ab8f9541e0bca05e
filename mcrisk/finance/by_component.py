"""Each component's part of an option's costs."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, first_if_repeated
from mcrisk.components.base import ComponentValues, CostLine
from mcrisk.finance.costs import Costs, bought, running_costs
from mcrisk.ledger import Ledger


def present_costs(
    part: ComponentValues, ledger: Ledger, costs: Costs, lines: Mapping[str, CostLine]
) -> dict[str, Floats]:
    """By cost line, the present value in each life, before tax.

    A line that pays for a total of the plant, such as fuel, goes by each year's share of it. One
    of the component's kind goes by its `weight`.
    """
    values, present = part.values, defaultdict[str, Floats](lambda: np.zeros(ledger.lives))
    present["investment"] = bought(part) / (1 - values["finance.installation_share"])
    grant_share = np.where(
        np.isnan(part["grant_share"]), values["finance.grant_share"], part["grant_share"]
    )
    present["grant"] -= present["investment"] * grant_share
    for name, years, cost in running_costs(part, ledger):
        present[name] += (cost * costs.discount[:, years]).sum(axis=1)
    for name, line in part.kind.cost_lines.items():
        if line.weight and not first_if_repeated(costs.items[name]).any():
            present[name] = np.zeros(ledger.lives)
        elif line.weight:
            whole = sum((line.weight(other, ledger) for other in part.of_kind()), np.zeros(1))
            share = line.weight(part, ledger) / np.where(whole > 0, whole, np.inf)
            present[name] += costs.present_value(share * costs.items[name])
    for name, line in lines.items():
        for key, quantity in part.kind.quantities.items():
            if line.amount in quantity.totals:
                whole = ledger.yearly[line.amount]
                share = part.yearly(ledger, key) / np.where(whole > 0, whole, np.inf)
                yearly = share * costs.items[name][:, 1:]
                present[name] += (yearly * costs.discount[:, 1:]).sum(axis=1)
    return {name: present[name] for name in lines if name in present}
