"""From ledgers to outcomes: one row of metrics for each life."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from mcrisk.arrays import Floats, Values, first_if_repeated
from mcrisk.engine.threads import for_each
from mcrisk.errors import InputError
from mcrisk.finance.costs import COST_ITEMS, Costs, price_ledger
from mcrisk.finance.loan import Debt, bank_metrics, debt_of
from mcrisk.finance.returns import cash_flow, cumulative_discounted, money_metrics
from mcrisk.finance.unit_costs import fish_costs, hydrogen_costs
from mcrisk.gases import O2_KG_PER_H2_KG
from mcrisk.ledger import Ledger
from mcrisk.metrics import METRICS
from mcrisk.sampling.draws import Draws
from mcrisk.study.keys import LARGEST_NUMBER
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-11
_DUST_SHARE = 1e-9
_LIVES_WORTH_THREADS = 2000


@dataclass(frozen=True)
class Outcome:
    """One option's lives. Every array has one row for each.

    Attributes:
        values: the value that it used for every numeric path.
        cash: the baseline's net cost less its own, in years 0…T.
        metrics: each of `METRICS`; NaN where undefined.
        debt: its loan year by year; None with no loan, or with no cash to repay one from.
    """

    values: Values
    ledger: Ledger
    costs: Costs
    cash: Floats
    metrics: Mapping[str, Floats]
    debt: Debt | None = None

    @cached_property
    def yearly(self) -> Mapping[str, Floats]:
        """Each `quantity` of `years.csv` as lives × years: from year 1, and money from year 0."""
        return {
            **self.ledger.yearly,
            **{f"cost_{item}": cost for item, cost in self.costs.items.items()},
            "net_cost": self.costs.net,
            "cash_flow": self.cash,
            "cumulative_discounted_cash": cumulative_discounted(self.cash, self.costs),
        }

    def yearly_mean(self, quantity: str) -> Floats:
        return np.asarray(self.yearly[quantity].mean(axis=0))


class Measured(Protocol):
    """An `Outcome`, or what is kept of one."""

    @property
    def metrics(self) -> Mapping[str, Floats]: ...


def rounding_of(lives: Measured, metric: str) -> float:
    """The largest difference in a metric that may be mere rounding."""
    # NPV is a difference of two costs, and carries their rounding.
    sources = [lives.metrics[name] for name in (metric, "npc" if metric == "npv" else metric)]
    return _ROUNDING * float(np.abs(np.nan_to_num(sources)).max())


def price_options(
    study: Study, draws: Draws, ledgers: Mapping[str, Ledger], jobs: int | None = 1
) -> dict[str, Outcome]:
    values = {name: study.values(name, draws.inputs, draws.lives) for name in ledgers}

    def costs_of(name: str) -> Costs:
        plant = study.options[name].plant
        with np.errstate(over="ignore", invalid="ignore"):
            costs = price_ledger(plant, values[name], ledgers[name], draws.price_shocks)
            for item, cost in costs.items.items():
                if first_if_repeated(cost).any():
                    largest = np.maximum(costs.discount, 1) * np.abs(cost)
                    _refuse_if_absurd(name, f"the cost item '{COST_ITEMS[item]}'", largest.max())
        return costs

    def outcome_of(name: str) -> Outcome:
        ledger = ledgers[name]
        cash = cash_flow(costs[name], None if study.baseline is None else costs[study.baseline])
        found = money_metrics(costs[name], cash, ledger) | _physical_metrics(ledger, values[name])
        found |= hydrogen_costs(costs[name], ledger) | _oxygen_metrics(ledger, found)
        found |= fish_costs(costs[name], values[name])
        earns = has_income(study, name)
        baseline = (
            None if study.baseline is None else (costs[study.baseline], values[study.baseline])
        )
        debt = debt_of(costs[name], values[name], cash, baseline) if earns else None
        found |= bank_metrics(cash, debt, values[name], earns)
        metrics = {metric: found[metric] for metric in METRICS}
        for metric, by_life in metrics.items():
            _refuse_if_absurd(name, metric, np.fmax.reduce(np.abs(by_life), initial=0.0))
        return Outcome(values[name], ledger, costs[name], cash, metrics, debt)

    jobs = jobs if draws.lives >= _LIVES_WORTH_THREADS else 1
    costs = for_each(ledgers, costs_of, jobs)
    return for_each(ledgers, outcome_of, jobs)


def _refuse_if_absurd(option: str, what: str, largest: float) -> None:
    """A run starts with the base case, so this mostly stops it before the first random life."""
    if not largest <= LARGEST_NUMBER:
        raise InputError(
            f"in option '{option}', {what} comes to over {LARGEST_NUMBER:g}, which is too large to "
            "compute with. Check the sizes, prices and rates behind it, and their distributions. "
            "A rate of 7% is written as 0.07."
        )


def has_income(study: Study, option: str) -> bool:
    """Whether an option's cash holds savings or sales, and not costs alone."""
    return study.options[option].sells if study.baseline is None else option != study.baseline


def _physical_metrics(ledger: Ledger, values: Values) -> dict[str, Floats]:
    totals = {name: ledger.total(name) for name in ledger.yearly}
    lost_hours_per_year = totals["lost_load_hours"] / ledger.years
    made_kwh = totals["wind_kwh"] + totals["solar_kwh"]
    round_trip = values["battery.charge_efficiency"] * values["battery.discharge_efficiency"]
    from_diesel_kwh = totals["diesel_kwh"] - totals["dumped_kwh"]
    from_diesel_kwh -= totals["diesel_to_battery_kwh"] * (1 - round_trip)
    from_grid_kwh = totals["grid_kwh"] - totals["grid_to_electrolyser_kwh"]
    not_own_kwh = from_diesel_kwh + from_grid_kwh + totals["unserved_kwh"]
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


def _oxygen_metrics(ledger: Ledger, found: Mapping[str, Floats]) -> dict[str, Floats]:
    made_kg = found["h2_produced_kg"] * O2_KG_PER_H2_KG
    # A store that must hold a lasting deficit only puts off the day.
    is_enough = made_kg >= found["o2_demand_kg"]
    return {
        "o2_produced_kg": made_kg,
        "o2_store_needed_kg": np.where(is_enough, ledger.o2_peak_gap_kg, np.nan),
    }


def _share_left(part: Floats, whole: Floats) -> Floats:
    left = 1 - part / np.where(whole > 0, whole, np.nan)
    return np.where(left < _DUST_SHARE, 0.0, left)
