"""Ingebretsen's (2022) rule for a feed barge's fuel cell and battery."""

from collections.abc import Sequence

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.cycles import monthly_means
from mcrisk.study.model import Study
from mcrisk.study.sources import load_factor
from mcrisk.timebase import HOURS_PER_DAY, hours_in_months

_FUEL_CELL_MARGIN = 1.1
_BATTERY_SHARE_OF_FEEDING = 0.25
_BATTERY_MARGIN = 1.25  # it is used from 20% up


def size_for_feeding(study: Study, option: str, feeding_hours: Sequence[int]) -> dict[str, float]:
    hours = list(feeding_hours)
    if not hours or len(set(hours)) < len(hours) or not set(hours) <= set(range(HOURS_PER_DAY)):
        raise InputError("feeding_hours: give hours of the day from 0 to 23, each once.")
    barge = study.option(option)
    growth = (1 + barge.base["load.growth"]) ** np.arange(study.years)
    load_kw = barge.load.make(barge.base) * growth[:, None] * load_factor(barge.base)
    year, month = divmod(int(monthly_means(load_kw, study.start_month).argmax()), 12)
    *before, length = hours_in_months(study.start_month, month + 1)
    mean_day_kw = load_kw[year, sum(before) :][:length].reshape(-1, HOURS_PER_DAY).mean(axis=0)
    feeding_kw = mean_day_kw[hours]
    return {
        "fuel_cell.power_kw": float(_FUEL_CELL_MARGIN * feeding_kw.max()),
        "battery.capacity_kwh": float(
            _BATTERY_MARGIN * _BATTERY_SHARE_OF_FEEDING * feeding_kw.sum()
        ),
    }
