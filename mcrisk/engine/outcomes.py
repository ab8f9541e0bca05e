"""From ledgers to outcomes: one row of metrics for each life."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.finance.costs import Costs, price_ledger
from mcrisk.finance.returns import cash_flow, money_metrics
from mcrisk.ledger import Ledger
from mcrisk.metrics import METRICS
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Outcome:
    """One option's lives. Every array has one row for each.

    Attributes:
        values: the value that it used for every numeric path.
        cash: the baseline's net cost less its own, in years 0…T.
        metrics: each of `METRICS`; NaN where undefined.
    """

    values: Values
    ledger: Ledger
    costs: Costs
    cash: Floats
    metrics: Mapping[str, Floats]

    def rounding(self, metric: str) -> float:
        """The largest difference in a metric that may be mere rounding."""
        # NPV is a difference of two costs, and carries their rounding.
        sources = [self.metrics[name] for name in (metric, "npc" if metric == "npv" else metric)]
        return _ROUNDING * float(np.abs(np.nan_to_num(sources)).max())


def price_options(
    values: Mapping[str, Values], ledgers: Mapping[str, Ledger], baseline: str | None
) -> dict[str, Outcome]:
    costs = {name: price_ledger(values[name], ledger) for name, ledger in ledgers.items()}
    outcomes = {}
    for name, ledger in ledgers.items():
        cash = cash_flow(costs[name], None if baseline is None else costs[baseline])
        found = money_metrics(costs[name], cash, ledger) | _physical_metrics(ledger)
        metrics = {metric: found[metric] for metric in METRICS}
        outcomes[name] = Outcome(values[name], ledger, costs[name], cash, metrics)
    return outcomes


def _physical_metrics(ledger: Ledger) -> dict[str, Floats]:
    lost_hours_per_year = ledger.total("lost_load_hours") / ledger.years
    return {name: ledger.total(name) for name in ledger.yearly if name in METRICS} | {
        "lolp": lost_hours_per_year / HOURS_PER_YEAR,
        "lole_hours_per_year": lost_hours_per_year,
        "h2_store_needed_kg": ledger.h2_store_needed_kg,
        "h2_bought_kg": ledger.h2_initial_kg + ledger.total("h2_delivered_kg"),
        "h2_final_kg": np.array(ledger.yearly["h2_stored_kg"][:, -1]),
    }
