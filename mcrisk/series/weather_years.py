"""The weather years that lives draw from, and how a source's years are paired with them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mcrisk.arrays import Floats


@dataclass(frozen=True)
class WeatherYears:
    """A pool of years.

    Attributes:
        real_years: how many real years it rests on.
        calendar_years: the year in which each starts, if it has dates.
        source: the record or the climate, in words.
        has_zone: whether its hours are known to be in UTC. None if it has no time of day.
    """

    years: int
    real_years: int
    generated: bool
    calendar_years: tuple[int, ...] | None
    source: str
    has_zone: bool | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class WindYears(WeatherYears):
    """`shear_exponent` is measured between two heights of the record, if it has two.

    `has_fitted_lulls` says that its climate was fitted to their length, as format 1 is not.
    """

    height_m: float
    shear_exponent: float | None
    make: Callable[[], Floats] = field(repr=False)
    has_fitted_lulls: bool = field(default=False, kw_only=True)

    @cached_property
    def speed_ms(self) -> Floats:
        """Years × hours. Made on first use, so that mistakes in a study are reported first."""
        return self.make()


@dataclass(frozen=True)
class OutputYears(WeatherYears):
    """`make` gives years × hours: kW for each kW of rating, or what an `HourlyFile` holds."""

    make: Callable[[], Floats] = field(repr=False)

    def pairing_notice(self, pool: WeatherYears, what: str) -> str | None:
        lone = [row for row, twin in enumerate(self._twins(pool)) if twin is None]
        unused = self.years - len(set(self.rows_beside(pool)))
        told = []
        if lone and self.calendar_years and pool.calendar_years:
            years = ", ".join(str(pool.calendar_years[row]) for row in lone)
            told.append(
                f"It lacks the weather year(s) {years}, which take its other years in turn."
            )
        elif lone and (isinstance(pool, WindYears) or pool.years != self.years):
            told.append("Its years cannot be paired by date, and so are taken in turn.")
        if told and isinstance(pool, WindYears):
            told.append(f"{what} and wind are then unrelated.")
        if unused:
            told.append(
                f"{unused} of its {self.years} years have no weather year and are not used."
            )
        return " ".join(told) or None

    def _twins(self, pool: WeatherYears) -> list[int | None]:
        rows = {year: row for row, year in enumerate(self.calendar_years or ())}
        return [rows.get(year) for year in pool.calendar_years or ()] or [None] * pool.years

    def rows_beside(self, pool: WeatherYears) -> list[int]:
        """For each year of the pool, the row of the same date, or else the next in turn."""
        twins = self._twins(pool)
        spare_first = sorted(range(self.years), key=lambda row: row in twins)
        in_turn = iter(np.resize(spare_first, pool.years).tolist())
        return [next(in_turn) if twin is None else twin for twin in twins]
