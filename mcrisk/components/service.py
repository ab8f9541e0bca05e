"""The years in which a plant and its components are in service.

Events decide some of them. What they come to in each life stands among an option's values, under
the names below, and is left out where the keys alone decide.
"""

from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Bools, Floats, is_constant

# Of the plant, or after a component's path. A component that is never bought starts at infinity.
FIRST_YEAR, LAST_YEAR = "first_year", "last_year"
STOP_HOUR = "stop_hour"  # of a component: when an event stops it for good, or infinity
AGE_YEARS = "age_years"  # of a component that is taken over from another plant


def start_hours_path(event: str) -> str:
    """Of lives × occurrences, in rising order and filled up with infinity."""
    return f"events.{event}.start_hours"


class Span(NamedTuple):
    """The first and the last project year in each life. It is empty if the last is the earlier."""

    first: Floats
    last: Floats

    @property
    def years(self) -> Floats:
        return np.maximum(self.last - self.first + 1, 0)

    def holds(self, year: float | Floats) -> Bools:
        return (self.first <= year) & (year <= self.last)

    def by_year(self, years: int) -> Bools:
        """Lives × years 0…T, or a single row where all lives are alike."""
        rows = slice(1 if is_constant(self.first) and is_constant(self.last) else None)
        return Span(self.first[rows, None], self.last[rows, None]).holds(np.arange(years + 1.0))

    def within(self, other: "Span") -> "Span":
        return Span(np.maximum(self.first, other.first), np.fmin(self.last, other.last))


def in_year(amount: Floats, year: Floats, years: int) -> Floats:
    """Lives × years 0…T, with each life's amount in its own year. A later one is left out."""
    return np.where(year[:, None] == np.arange(years + 1), amount[:, None], 0.0)
