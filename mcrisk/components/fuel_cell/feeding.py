"""Ingebretsen's (2022) rule for a feed barge's fuel cell and battery."""

from collections.abc import Sequence

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.cycles import monthly_means
from mcrisk.timebase import HOURS_PER_DAY, hours_in_months

_FUEL_CELL_MARGIN = 1.1
_BATTERY_SHARE_OF_FEEDING = 0.25
_BATTERY_MARGIN = 1.25  # it is used from 20% up


def sizes_for(load_kw: Floats, start_month: int, feeding_hours: Sequence[int]) -> dict[str, float]:
    """`load_kw` is years × hours."""
    hours = list(feeding_hours)
    if not hours or len(set(hours)) < len(hours) or not set(hours) <= set(range(HOURS_PER_DAY)):
        raise InputError("feeding_hours: give hours of the day from 0 to 23, each once.")
    year, month = divmod(int(monthly_means(load_kw, start_month).argmax()), 12)
    *before, length = hours_in_months(start_month, month + 1)
    mean_day_kw = load_kw[year, sum(before) :][:length].reshape(-1, HOURS_PER_DAY).mean(axis=0)
    feeding_kw = mean_day_kw[hours]
    return {
        "fuel_cell.power_kw": float(_FUEL_CELL_MARGIN * feeding_kw.max()),
        "battery.capacity_kwh": float(
            _BATTERY_MARGIN * _BATTERY_SHARE_OF_FEEDING * feeding_kw.sum()
        ),
    }
