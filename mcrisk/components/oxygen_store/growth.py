"""Salmon growth and oxygen use, week by week, as in Røstbø and Torgersen (2022)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR

DAYS_PER_WEEK = 7
HOURS_PER_WEEK = DAYS_PER_WEEK * HOURS_PER_DAY
_KG_PER_HOUR_IN_MG_PER_MINUTE = 60e-6
_G_PER_KG = 1000


class Stage(NamedTuple):
    """`kept_share` of the fish go on into it, at `start_g` if that is given."""

    weeks: int
    mortality_per_week: float
    kept_share: float = 1.0
    start_g: float | None = None


@dataclass(frozen=True)
class Cohort:
    """One value for each week, for each fish that was started."""

    alive: Floats
    weight_g: Floats
    growth_per_day: Floats

    def oxygen_mg_per_kg_minute(self, temperature_c: float) -> Floats:
        return np.asarray(5.5 * self.weight_g**-0.2 * warmth_factor(temperature_c))

    def oxygen_kg_per_hour(self, temperature_c: float) -> Floats:
        biomass_kg = self.alive * self.weight_g / _G_PER_KG
        use = self.oxygen_mg_per_kg_minute(temperature_c)
        return np.asarray(biomass_kg * use * _KG_PER_HOUR_IN_MG_PER_MINUTE)


def warmth_factor(temperature_c: Floats | float) -> Floats:
    """Oxygen use against that at 0 °C."""
    return np.asarray(np.exp(0.07 * temperature_c))


def grow(start_g: float, growth: Sequence[Sequence[float]], stages: Sequence[Stage]) -> Cohort:
    """`growth` pairs a weight with the daily growth from that weight on. A week keeps its rate."""
    from_g, rates = np.array(growth, dtype=np.float64).T
    weeks: list[tuple[float, float, float]] = []
    alive, weight_g = 1.0, start_g
    for stage in stages:
        alive, weight_g = alive * stage.kept_share, stage.start_g or weight_g
        for _ in range(stage.weeks):
            alive *= 1 - stage.mortality_per_week if weeks else 1.0
            rate = float(rates[max(int(np.searchsorted(from_g, weight_g, "right")) - 1, 0)])
            weeks.append((alive, weight_g, rate))
            weight_g *= (1 + rate) ** DAYS_PER_WEEK
    return Cohort(*np.array(weeks).T)


def staggered(weekly: Floats, cycle_weeks: float, batches: int, years: int) -> Floats:
    """Years × hours, where each cycle's fish start in equal batches, evenly spaced.

    The farm is in full swing from the first hour, at which a batch starts.
    """
    hourly, hours = weekly.repeat(HOURS_PER_WEEK) / batches, years * HOURS_PER_YEAR
    apart_hours = cycle_weeks * HOURS_PER_WEEK / batches
    total = np.zeros(hours)
    for batch in range(-int(len(hourly) / apart_hours) - 1, int(hours / apart_hours) + 1):
        start = round(batch * apart_hours)
        within = hourly[max(-start, 0) : max(hours - start, 0)]
        total[max(start, 0) :][: len(within)] += within
    return total.reshape(years, HOURS_PER_YEAR)
