"""From ledgers to outcomes: one row of metrics for each life."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Protocol

import numpy as np

from mcrisk.arrays import NOISE_SHARE, Floats, Values, first_if_repeated
from mcrisk.components.base import DUMPED, TAKEN, TO_CONVERTERS, TO_STORAGE, Total
from mcrisk.components.component import Component, PlantValues
from mcrisk.components.gathered import metrics_of
from mcrisk.engine.threads import for_each
from mcrisk.errors import InputError
from mcrisk.finance.costs import Costs, price_ledger, with_losses_carried
from mcrisk.finance.lines import cost_lines_in
from mcrisk.finance.loan import Debt, bank_metrics, debt_of
from mcrisk.finance.returns import cash_flow, cumulative_discounted, money_metrics
from mcrisk.keys import LARGEST_NUMBER
from mcrisk.ledger import Ledger
from mcrisk.sampling.draws import Draws
from mcrisk.sampling.events import values_in
from mcrisk.study.model import Study
from mcrisk.study.user_metrics import with_user_metrics
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-11
LIVES_WORTH_THREADS = 4000


@dataclass(frozen=True)
class Outcome:
    """One option's lives. Every array has one row for each.

    Attributes:
        values: the value that it used for every numeric path, and when each event happened.
        cash: the baseline's net cost less its own, in years 0…T.
        metrics: each of the study's; NaN where undefined.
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
        return np.asarray(first_if_repeated(self.yearly[quantity]).mean(axis=0))

    def mean_total(self, part: Component, quantity: str) -> float:
        return float(part.total(self.ledger, quantity).mean())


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
    values = {name: values_in(study, name, draws) for name in ledgers}
    plants = {name: PlantValues(study.options[name], values[name]) for name in ledgers}
    lines, metric_names = cost_lines_in(study), list(metrics_of(study.kinds))

    def costs_of(name: str) -> Costs:
        with np.errstate(over="ignore", invalid="ignore"):
            costs = price_ledger(plants[name], ledgers[name], lines, draws.price_shocks)
            for item, cost in costs.items.items():
                if first_if_repeated(cost).any():
                    largest = np.maximum(costs.discount, 1) * np.abs(cost)
                    _refuse_if_absurd(name, f"the cost item '{lines[item].label}'", largest.max())
        return costs

    def outcome_of(name: str) -> Outcome:
        ledger = ledgers[name]
        cash = cash_flow(costs[name], None if study.baseline is None else costs[study.baseline])
        total = cache(ledger.total)
        measured = money_metrics(costs[name], cash, ledger) | _plant_metrics(
            plants[name], ledger, total
        )
        for kind in study.kinds:
            measured |= kind.measure(plants[name], ledger, costs[name], total)
        earns = has_income(study, name)
        baseline = (
            None if study.baseline is None else (costs[study.baseline], plants[study.baseline])
        )
        debt = debt_of(costs[name], plants[name], cash, baseline) if earns else None
        measured |= bank_metrics(cash, debt, plants[name], earns)
        metrics = {key: measured[key] if key in measured else total(key) for key in metric_names}
        for metric, by_life in metrics.items():
            _refuse_if_absurd(name, metric, np.fmax.reduce(np.abs(by_life), initial=0.0))
        metrics = with_user_metrics(metrics, study.user_metrics, ledger.lives)
        return Outcome(values[name], ledger, costs[name], cash, metrics, debt)

    jobs = jobs if draws.lives >= LIVES_WORTH_THREADS else 1
    costs = for_each(ledgers, costs_of, jobs)
    for name in ledgers:
        costs[name] = with_losses_carried(
            costs[name], costs.get(study.baseline or ""), plants[name]
        )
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


def _plant_metrics(plant: PlantValues, ledger: Ledger, total: Total) -> dict[str, Floats]:
    lost_hours_per_year = total("lost_load_hours") / plant.span.years
    made_kwh = sum((part.total(ledger, "kwh") for part in plant.of_role("source")), np.zeros(1))
    return {
        "lolp": lost_hours_per_year / HOURS_PER_YEAR,
        "lole_hours_per_year": lost_hours_per_year,
        "blackout_hours_per_year": total("blackout_hours") / plant.span.years,
        "outages_per_year": total("outages") / plant.span.years,
        "longest_outage_hours": ledger.yearly["longest_outage_hours"].max(axis=1),
        "ssr": _share_left(
            _bought_in_kwh(plant, ledger) + total("unserved_kwh"), total("load_kwh")
        ),
        "scr": _share_left(total("curtailed_kwh"), made_kwh),
    }


def _bought_in_kwh(plant: PlantValues, ledger: Ledger) -> Floats:
    """What reached the load from fuel or the grid, directly or through storage."""
    storage = [(part, part.total(ledger, TAKEN)) for part in plant.of_role("storage")]
    taken_kwh = sum(in_kwh for _, in_kwh in storage)
    lost_share = sum(
        (1 - part.kind.round_trip(part)) * (in_kwh / np.where(taken_kwh > 0, taken_kwh, np.inf))
        for part, in_kwh in storage
    )
    bought_kwh, fed_kwh, returned_kwh = np.zeros((3, ledger.lives))
    for part in plant.components.values():
        if part.kind.role == "converter":
            fed_kwh += part.total(ledger, "kwh")
        elif part.kind.supplies and part.kind.carrier:
            returned_kwh += part.total(ledger, "kwh")
    returned_share = np.minimum(returned_kwh / np.where(fed_kwh > 0, fed_kwh, np.inf), 1)
    for part in plant.components.values():
        if part.kind.is_bought_in:
            kwh, dumped_kwh, converted_kwh, stored_kwh = (
                part.total(ledger, name) for name in ("kwh", DUMPED, TO_CONVERTERS, TO_STORAGE)
            )
            bought_kwh += kwh - dumped_kwh - converted_kwh - stored_kwh * lost_share
            if part.kind.is_machine:  # it feeds converters only to refill a store for the load
                bought_kwh += converted_kwh * returned_share
    return bought_kwh


def _share_left(part: Floats, whole: Floats) -> Floats:
    left = 1 - part / np.where(whole > 0, whole, np.nan)
    return np.where(left < NOISE_SHARE, 0.0, left)
