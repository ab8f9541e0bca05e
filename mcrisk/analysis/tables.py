"""The lives as tables: one row for each life, or for each year and quantity."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from mcrisk.analysis.lived import Lived
from mcrisk.engine.threads import for_each
from mcrisk.timebase import DAYS_IN_MONTH, HOURS_PER_DAY


def lives_in_parts(lived: Mapping[str, Lived]) -> Iterator[pd.DataFrame]:
    """The table of `lives.csv`, a batch of one option at a time."""
    for name, own in lived.items():
        first = 0
        for part in own.by_batch():
            life = np.arange(first, first := first + part.count)
            yield pd.DataFrame({"option": name, "life": life, **part.inputs, **part.metrics})


def years_table(lived: Mapping[str, Lived], years: int, jobs: int | None) -> pd.DataFrame:
    """Quantities run from year 1, and money from year 0."""

    def rows_of(name: str) -> pd.DataFrame:
        own = lived[name]
        found = {quantity: own.yearly_statistics(quantity) for quantity in own.labels("yearly")}
        spans = [np.arange(years + 1)[-values.shape[1] :] for values in found.values()]
        quantities = np.repeat(list(found), [len(span) for span in spans])
        labels = {"option": name, "year": np.concatenate(spans), "quantity": quantities}
        statistics = np.hstack(list(found.values()))
        return pd.DataFrame(
            labels | dict(zip(("mean", "p10", "p50", "p90"), statistics, strict=True))
        )

    return pd.concat(for_each(lived, rows_of, jobs).values(), ignore_index=True)


def outages_table(lived: Mapping[str, Lived], years: int) -> pd.DataFrame:
    """Lost load by calendar month and hour of the day, as a mean over the lives."""
    month, hour = np.indices((12, HOURS_PER_DAY)).reshape(2, -1)
    parts = []
    for name, own in lived.items():
        lost = own.lost_hours.ravel() / (own.count * years)
        when = {"option": name, "month": month + 1, "hour": hour}
        lolp = lost / np.take(DAYS_IN_MONTH, month)
        parts.append(pd.DataFrame(when | {"lole_hours_per_year": lost, "lolp": lolp}))
    return pd.concat(parts, ignore_index=True)
