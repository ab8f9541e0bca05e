"""The table of the study file that describes the fish."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator

from mcrisk.arrays import Floats
from mcrisk.components.oxygen_store.growth import HOURS_PER_WEEK, Cohort, Stage, grow, staggered
from mcrisk.keys import Table, key, money

_MOST_WEEKS = 520
_HIGHEST_DAILY_GROWTH = 0.2


def _checked_growth(pairs: list[list[float]]) -> list[list[float]]:
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise ValueError("give pairs of weight and growth, such as [[0, 0.04], [5, 0.025]].")
    if any(first[0] >= second[0] for first, second in pairwise(pairs)):
        raise ValueError("the weights must rise from pair to pair. Put the weight first in each.")
    if not all(0 <= rate <= _HIGHEST_DAILY_GROWTH for _, rate in pairs):
        raise ValueError("growth is a share of the weight, up to 0.2. Write 0.025 for 2.5% a day.")
    return pairs


class GrowthStage(Table):
    """One stage of a batch's life."""

    weeks: int = key(..., "weeks", "Its length", ge=1, le=_MOST_WEEKS)
    mortality_per_week: float = key(0.0, "share", "Fish that die", ge=0, lt=1)
    kept_share: float = key(1.0, "share", "Fish that go on into it; the rest are sold", gt=0, le=1)
    start_g: float | None = key(None, "g", "Weight at its start", unset="as grown", gt=0)


class Fish(Table):
    """The harvest that energy costs are set against, and the fish that need oxygen.

    With `count`, give `growth` and `stages` too.
    """

    harvest_kg_per_year: float | None = money(None, "kg a year", "Mean harvest", gt=0)
    count: float = key(0.0, "", "Fish that are started in each cycle", ge=0)
    start_g: float = key(0.5, "g", "Their weight at the start", role="shaping", gt=0, le=1e4)
    growth: Annotated[list[list[float]], AfterValidator(_checked_growth)] | None = key(
        None, "g, share a day", "`[[weight, growth], …]`: each rate holds from its weight on"
    )
    stages: list[GrowthStage] | None = key(
        None,
        "",
        "Each `{ weeks, mortality_per_week = 0, kept_share = 1, start_g }`: the share that goes on "
        "into it, and the weight that it starts at, if not as grown",
        min_length=1,
        max_length=20,
    )
    cycle_weeks: int | None = key(
        None, "weeks", "Time in which `count` fish are started", unset="that of all stages", ge=1
    )
    batches: int = key(1, "", "Equal batches in a cycle, evenly staggered", ge=1, le=52)
    temperature_c: float = key(
        12.0, "°C", "It sets oxygen use; `growth` must be for the same water", ge=0, le=30
    )
    oxygen_scale: float = key(1.0, "", "Multiplies the oxygen demand", ge=0)

    def cohort(self, start_g: float) -> Cohort:
        stages = [Stage(**dict(stage)) for stage in self.stages or ()]
        return grow(start_g, self.growth or (), stages)

    def oxygen_kg(self, start_g: float, years: int) -> Floats:
        """Years × hours, for one fish started in each cycle, at 0 °C."""
        weekly = self.cohort(start_g).oxygen_kg_per_hour(0.0)
        return staggered(weekly, self.cycle_weeks or len(weekly), self.batches, years)

    def by_week(self) -> dict[str, Floats]:
        """One cycle's fish, as if they were one batch."""
        cohort = self.cohort(self.start_g)
        hourly_kg = cohort.oxygen_kg_per_hour(self.temperature_c) * self.count * self.oxygen_scale
        return {
            "fish": cohort.alive * self.count,
            "weight_g": cohort.weight_g,
            "growth_per_day": cohort.growth_per_day,
            "o2_mg_per_kg_minute": cohort.oxygen_mg_per_kg_minute(self.temperature_c),
            "o2_kg": hourly_kg * HOURS_PER_WEEK,
        }
