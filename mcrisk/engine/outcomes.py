"""From ledgers to outcomes: one row of metrics for each life."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.finance.costs import Costs, price_ledger
from mcrisk.finance.returns import cash_flow, money_metrics
from mcrisk.ledger import Ledger
from mcrisk.metrics import METRICS
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-11
_DUST_SHARE = 1e-9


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


def price_options(study: Study, draws: Draws, ledgers: Mapping[str, Ledger]) -> dict[str, Outcome]:
    values = {name: study.values(name, draws.inputs, draws.lives) for name in ledgers}
    costs = {
        name: price_ledger(study.options[name].plant, values[name], ledger, draws.price_shocks)
        for name, ledger in ledgers.items()
    }
    outcomes = {}
    for name, ledger in ledgers.items():
        cash = cash_flow(costs[name], None if study.baseline is None else costs[study.baseline])
        found = money_metrics(costs[name], cash, ledger) | _physical_metrics(ledger, values[name])
        metrics = {metric: found[metric] for metric in METRICS}
        outcomes[name] = Outcome(values[name], ledger, costs[name], cash, metrics)
    return outcomes


def _physical_metrics(ledger: Ledger, values: Values) -> dict[str, Floats]:
    totals = {name: ledger.total(name) for name in ledger.yearly}
    lost_hours_per_year = totals["lost_load_hours"] / ledger.years
    made_kwh = totals["wind_kwh"] + totals["solar_kwh"]
    round_trip = values["battery.charge_efficiency"] * values["battery.discharge_efficiency"]
    from_diesel_kwh = totals["diesel_kwh"] - totals["dumped_kwh"]
    from_diesel_kwh -= totals["diesel_to_battery_kwh"] * (1 - round_trip)
    not_own_kwh = from_diesel_kwh + totals["grid_kwh"] + totals["unserved_kwh"]
    shortfall_kg = totals["h2_shortfall_kg"]
    covered_kg = shortfall_kg - totals["h2_shortfall_unserved_kg"]
    return totals | {
        "lolp": lost_hours_per_year / HOURS_PER_YEAR,
        "lole_hours_per_year": lost_hours_per_year,
        "outages_per_year": totals["outages"] / ledger.years,
        "longest_outage_hours": ledger.yearly["longest_outage_hours"].max(axis=1),
        "diesel_worst_month_l": ledger.yearly["diesel_worst_month_l"].max(axis=1),
        "ssr": _share_left(not_own_kwh, totals["load_kwh"]),
        "scr": _share_left(totals["curtailed_kwh"], made_kwh),
        "h2_shortfall_covered_kg": np.where(covered_kg > _DUST_SHARE * shortfall_kg, covered_kg, 0),
        "h2_store_needed_kg": ledger.h2_store_needed_kg,
        "h2_bought_kg": ledger.h2_initial_kg + totals["h2_delivered_kg"],
        "h2_final_kg": np.array(ledger.yearly["h2_stored_kg"][:, -1]),
    }


def _share_left(part: Floats, whole: Floats) -> Floats:
    left = 1 - part / np.where(whole > 0, whole, np.nan)
    return np.where(left < _DUST_SHARE, 0.0, left)
