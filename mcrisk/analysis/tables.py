"""Outcomes as tables: one row for each life, or for each year and quantity."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mcrisk.arrays import Floats, first_if_repeated
from mcrisk.engine.outcomes import Outcome
from mcrisk.engine.threads import for_each
from mcrisk.finance.returns import cumulative_discounted
from mcrisk.study.model import Study
from mcrisk.study.uncertain import Uncertain
from mcrisk.timebase import DAYS_IN_MONTH, HOURS_PER_DAY


def input_used(study: Study, option: str, item: Uncertain, outcome: Outcome) -> Floats:
    """The value that an option used for an uncertain input, or NaN where it has none."""
    values = outcome.values[item.target.path]
    applies = item.target.option in (None, option) and study.options[option].has(item.target.path)
    return values if applies else np.full(len(values), np.nan)


def lives_table(study: Study, outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    inputs = sorted(study.uncertain, key=lambda item: item.name)
    return pd.concat(
        [
            pd.DataFrame(
                {
                    "option": name,
                    "life": np.arange(outcome.ledger.lives),
                    **{item.name: input_used(study, name, item, outcome) for item in inputs},
                    **outcome.metrics,
                }
            )
            for name, outcome in outcomes.items()
        ],
        ignore_index=True,
    )


def years_table(study: Study, outcomes: Mapping[str, Outcome], jobs: int | None) -> pd.DataFrame:
    """Quantities run from year 1, and money from year 0."""

    def rows_of(name: str) -> pd.DataFrame:
        yearly = _yearly(outcomes[name])
        years = [np.arange(study.years + 1)[-values.shape[1] :] for values in yearly.values()]
        quantities = np.repeat(list(yearly), [len(own) for own in years])
        labels = {"option": name, "year": np.concatenate(years), "quantity": quantities}
        statistics = np.hstack([_statistics_by_year(values) for values in yearly.values()])
        return pd.DataFrame(
            labels | dict(zip(("mean", "p10", "p50", "p90"), statistics, strict=True))
        )

    return pd.concat(for_each(outcomes, rows_of, jobs).values(), ignore_index=True)


def _statistics_by_year(values: Floats) -> Floats:
    values = first_if_repeated(values)
    if len(values) == 1:
        return np.tile(values + 0.0, (4, 1))
    mean = values[0] + (values - values[0]).mean(axis=0)  # exact for a constant
    # Sorting is faster than the partial sorts that `percentile` would do alone.
    ranked = np.sort(values.T.copy())
    return np.vstack([mean, np.percentile(ranked, [10, 50, 90], axis=1, overwrite_input=True)])


def outages_table(outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """Lost load by calendar month and hour of the day, as a mean over the lives."""
    month, hour = np.indices((12, HOURS_PER_DAY)).reshape(2, -1)
    parts = []
    for name, outcome in outcomes.items():
        ledger = outcome.ledger
        lost = ledger.lost_hours.sum(axis=0, dtype=np.int64).ravel() / (ledger.lives * ledger.years)
        when = {"option": name, "month": month + 1, "hour": hour}
        lolp = lost / np.take(DAYS_IN_MONTH, month)
        parts.append(pd.DataFrame(when | {"lole_hours_per_year": lost, "lolp": lolp}))
    return pd.concat(parts, ignore_index=True)


def _yearly(outcome: Outcome) -> dict[str, Floats]:
    return {
        **outcome.ledger.yearly,
        **{f"cost_{item}": cost for item, cost in outcome.costs.items.items()},
        "net_cost": outcome.costs.net,
        "cash_flow": outcome.cash,
        "cumulative_discounted_cash": cumulative_discounted(outcome.cash, outcome.costs),
    }
