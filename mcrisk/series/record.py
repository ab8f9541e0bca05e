"""An hourly series, and how it is cut into project years."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.timebase import HOURS_PER_YEAR, MONTH_NAMES, MONTH_START_HOUR


@dataclass(frozen=True)
class Record:
    """Consecutive hourly values, without 29 February.

    Attributes:
        first_hour: the hour of the year, from 0, of the first value.
        first_year: its calendar year, if the series is dated.
        height_m: the height that the heading states.
        notices: what a user should know about how it was read.
    """

    values: Floats
    first_hour: int = 0
    first_year: int | None = None
    column: str = ""
    height_m: float | None = None
    notices: tuple[str, ...] = ()

    @property
    def first_whole_month(self) -> int:
        return min(range(1, 13), key=self._hours_until)

    def complete_years(self, start_month: int) -> Floats:
        """Years × hours: every whole year that runs from `start_month`."""
        rest = self.values[self._hours_until(start_month) :]
        years = len(rest) // HOURS_PER_YEAR
        if not years:
            raise InputError(
                f"holds no complete year from 1 {MONTH_NAMES[start_month - 1]} "
                f"({self._extent}). Use a longer record or another start_month."
            )
        return rest[: years * HOURS_PER_YEAR].reshape(years, HOURS_PER_YEAR)

    def first_complete_year(self, start_month: int) -> int | None:
        if self.first_year is None:
            return None
        return self.first_year + (self.first_hour > MONTH_START_HOUR[start_month - 1])

    def cycle(self, start_month: int) -> Floats:
        """The whole years from the first value on, as a loop entered at its first `start_month`."""
        years = len(self.values) // HOURS_PER_YEAR
        if not years:
            raise InputError(
                f"holds no whole year ({self._extent}). Give {HOURS_PER_YEAR:,} hours."
            )
        return np.roll(self.values[: years * HOURS_PER_YEAR], -self._hours_until(start_month))

    @property
    def _extent(self) -> str:
        start = datetime(2001, 1, 1) + timedelta(hours=self.first_hour)  # any year of 365 days
        return (
            f"{len(self.values):,} hours from {start:%d %B at %H:%M}, without 29 February, "
            "and in UTC if it states a zone"
        )

    def _hours_until(self, month: int) -> int:
        return (MONTH_START_HOUR[month - 1] - self.first_hour) % HOURS_PER_YEAR


def repeat_cycle(cycle: Floats, years: int) -> Floats:
    """Years × hours, starting over whenever the cycle ends."""
    return np.resize(cycle, (years, HOURS_PER_YEAR))
