"""A lasting change of level in a record, as from a new sensor, mast or model."""

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.series.reading.reading import MODEL_UNITS, Reading

_LEAST_MONTHS = 12  # on each side
_LEAST_HOURS_IN_MONTH = 360
_LEAST_CHANGE = {"wind": 0.04, "load": 0.15, "solar": 0.1}
_DARK_MONTH = 0.2  # of the mean; the ratio of two such months is noise
# Standard errors that a step must exceed: the first, plus the second over the degrees of freedom.
_CLEAR, _FOR_SHORT_RECORDS = 4.3, 30.0
_CAUSES = {
    "wind": "a new sensor, height, unit or model",
    "load": "a new meter, unit or use",
    "solar": "a new plant, unit or model",
}


def step_warnings(reading: Reading) -> list[str]:
    """Of the change that its provider is known to make, and of the clearest that can be seen."""
    if reading.kind not in _LEAST_CHANGE:  # prices do change their level
        return []
    hours = (reading.first_hour or 0) + np.arange(len(reading.values))
    has_value = ~np.isnan(reading.values)
    months = hours[has_value].astype("M8[h]").astype("M8[M]").astype(np.int64)
    months, month, counts = np.unique(months, return_inverse=True, return_counts=True)
    means = np.bincount(month, reading.values[has_value]) / np.maximum(counts, 1)
    is_full = (counts >= _LEAST_HOURS_IN_MONTH) & (means > _DARK_MONTH * means.sum() / len(means))
    months, means = months[is_full], means[is_full]

    warnings = []
    known = reading.known_step
    if known and len(months) and months[0] < (known.year - 1970) * 12 <= months[-1]:
        warnings.append(known.warning)
    first = _clear_step(months, np.log(means), _LEAST_CHANGE[reading.kind])
    if first is not None:
        dated = reading.first_hour is not None
        when = np.datetime64(int(months[first]), "M") if dated else f"month {months[first] + 1}"
        warnings.append(
            f"Its mean steps from {means[:first].mean():,.4g} to {means[first:].mean():,.4g} "
            f"{MODEL_UNITS[reading.kind]} at about {when}, which is more than its years otherwise "
            f"differ. If the cause is {_CAUSES[reading.kind]}, use only the part that is right."
        )
    return warnings


def _clear_step(months: Ints, logs: Floats, least_change: float) -> int | None:
    """The first month after it. A step is fitted at every month, beside a mean for each season."""
    firsts = np.arange(_LEAST_MONTHS, len(months) - _LEAST_MONTHS + 1)
    if not len(firsts):
        return None
    seasons = np.equal.outer(months % 12, np.unique(months % 12)).astype(float)

    def without_seasons(values: Floats) -> Floats:
        return np.asarray(values - (values @ seasons / seasons.sum(axis=0)) @ seasons.T)

    anomalies = without_seasons(logs)
    steps = without_seasons(np.less_equal.outer(firsts, np.arange(len(months))).astype(float))
    weights = (steps**2).sum(axis=1) + 1e-9
    sizes = steps @ anomalies / weights
    best = int(np.argmax(sizes**2 * weights))
    rest = anomalies - sizes[best] * steps[best]
    freedom = len(months) - seasons.shape[1] - 1
    # Windy months come in spells, so neighbours count as less than two independent months.
    together = sum((1 - lag / 12) * (rest[lag:] @ rest[:-lag]) for lag in range(1, 12))
    error = np.sqrt((rest @ rest + 2 * max(together, 0)) / freedom / weights[best])
    least = max((_CLEAR + _FOR_SHORT_RECORDS / freedom) * error, least_change)
    return int(firsts[best]) if abs(sizes[best]) > least else None
