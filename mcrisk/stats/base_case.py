"""One life at the base values, on the wind years in order."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd

from mcrisk.arrays import Floats
from mcrisk.engine.evaluate import evaluate
from mcrisk.engine.outcomes import Outcome
from mcrisk.results.fields import saved_table
from mcrisk.sampling.draws import base_draws
from mcrisk.stats.by_component import component_figures
from mcrisk.stats.verdict import Verdict, judge
from mcrisk.study.model import Study


@dataclass(frozen=True)
class BaseCase:
    """The one life of each option.

    Attributes:
        metrics: by option and then by metric; NaN if undefined.
        years: `option`, `year`, `quantity` and `value`. It has the quantities of `years.csv`, the
            discount factor and any loan.
        components: by option, component and quantity of `components.csv`. Empty from 0.1.0.
    """

    metrics: dict[str, dict[str, float]]
    verdict: Verdict
    years: Annotated[pd.DataFrame, saved_table("base_case")]
    components: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)

    def yearly(self, option: str) -> dict[str, Floats]:
        """Each quantity of one option, year by year."""
        return dict(self._by_option.get(option, {}))

    @cached_property
    def _by_option(self) -> dict[str, dict[str, Floats]]:
        listed: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        columns = (self.years[name].tolist() for name in ("option", "quantity", "value"))
        for option, quantity, value in zip(*columns, strict=True):
            listed[option][quantity].append(value)
        return {
            option: {quantity: np.array(values) for quantity, values in by_quantity.items()}
            for option, by_quantity in listed.items()
        }


def simulate_base_case(study: Study) -> BaseCase:
    outcomes = evaluate(study, base_draws(study), jobs=1)
    metrics = {
        name: {metric: float(values[0]) for metric, values in outcome.metrics.items()}
        for name, outcome in outcomes.items()
    }
    rows = [
        (name, year, quantity, value)
        for name, outcome in outcomes.items()
        for quantity, (values,) in _yearly(outcome).items()
        for year, value in enumerate(values.tolist(), start=study.years + 1 - len(values))
    ]
    years = pd.DataFrame(rows, columns=["option", "year", "quantity", "value"])
    components = {
        name: {
            part: {quantity: float(values[0]) for quantity, values in figures.items()}
            for part, figures in component_figures(study, name, outcome).items()
        }
        for name, outcome in outcomes.items()
    }
    return BaseCase(metrics, judge(study, outcomes), years, components)


def _yearly(outcome: Outcome) -> dict[str, Floats]:
    yearly = {**outcome.yearly, "discount_factor": outcome.costs.discount}
    if debt := outcome.debt:
        yearly |= {
            "loan_drawn": debt.schedule.drawn,
            "loan_interest": debt.schedule.interest,
            "loan_repayment": debt.schedule.repayment,
            "loan_tax_saved": debt.schedule.tax_saved,
            "equity_cash": debt.equity_cash,
            "debt_service_cover": debt.cover,
        }
    return yearly
