"""Tables that the user names: `[events.NAME]`, `[costs.NAME]`, `[metrics.NAME]`, `[farms.NAME]`."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, Field, field_validator

from mcrisk.components.component import Component
from mcrisk.keys import Table, key, leaves_of, money
from mcrisk.limits import MOST_EVENTS_PER_YEAR
from mcrisk.study.formula import Formula
from mcrisk.study.quoting import joined_path
from mcrisk.study.tables.series import Farm

EVERY_YEAR, ONCE = "year", "once"


def _checked_span(years: list[int]) -> list[int]:
    if len(years) != 2 or not 1 <= years[0] <= years[1]:
        raise ValueError("give the first and the last year, counted from 1, such as [6, 8].")
    return years


YearSpan: TypeAlias = Annotated[list[int], AfterValidator(_checked_span)]


class Named(Table):
    label: str | None = key(
        None, "", "Its words in the report", role="analysis", unset="its name", min_length=1
    )


class Event(Named):
    """Something that may happen to all options alike. Say when, and at least one thing it does."""

    chance: float | None = key(
        None, "share", "That it happens at all: once, in the first hour of a year", ge=0, le=1
    )
    per_year: float | None = key(
        None, "a year", "Or its Poisson rate, at any hour", ge=0, le=MOST_EVENTS_PER_YEAR
    )
    in_years: YearSpan | None = key(
        None, "years", "`[first, last]`: the years in which it can happen", unset="all"
    )
    above_wind_ms: float | None = key(
        None,
        "m/s",
        "With `per_year`, it happens only in hours with more wind, at the record's height",
        ge=0,
    )
    stops: list[Annotated[str, Field(min_length=1)]] | None = key(
        None, "", "Components, by name or kind, that are out together", min_length=1
    )
    hours: float | None = key(
        None, "h", "How long they are out, before any wait for `[access]`", unset="for good", ge=1
    )
    cost: float = money(
        0.0,
        "{currency}",
        "Paid each time by the options that have one of those components; by all, with no `stops`",
    )
    set: dict[str, Any] | None = money(
        None, "", "Money keys and their values from that year on", min_length=1
    )
    ends_project: bool = key(False, "", "Whether that year is the project's last")

    def stops_one(self, part: Component) -> bool:
        return not {part.name, part.kind.name}.isdisjoint(self.stops or ())

    @field_validator("set")
    @classmethod
    def _by_path(cls, table: dict[str, Any] | None) -> dict[str, Any] | None:
        """Without quotes, TOML nests a path as tables."""
        return table and {joined_path(parts): value for parts, value in leaves_of(table)}


def event_line(name: str) -> str:
    """The name of an event's cost line."""
    return f"event_{name}"


class UserCost(Named):
    """A cost or an income of your own. It is taxed as upkeep is."""

    amount: float | None = money(
        None, "{currency}", "For each `per`, in year 0. Below 0 it is income", unset="required"
    )
    per: str = money(EVERY_YEAR, "", "`year`, `once`, or a yearly quantity such as `load_kwh`")
    in_year: int = money(0, "year", "When a cost that is paid `once` falls due", ge=0)
    growth: float = money(0.0, "share a year", "Real growth of the amount", gt=-1, le=10)
    from_year: int = money(1, "year", "The first year in which it is paid", ge=1)
    until_year: int | None = money(None, "year", "The last", unset="the project's last", ge=1)


class UserMetric(Named):
    """A metric of your own, which all options share."""

    formula: str | None = key(
        None,
        "",
        "Of metrics and numbers, with `+ - * / ^`, brackets, `min`, `max` and `abs`",
        role="analysis",
        unset="required",
    )
    unit: str = key(
        "number", "", "A label only, but a `share` shows in percent", role="analysis", min_length=1
    )
    good: Literal["high", "low"] = key(
        "low", "", "`high` or `low`. The worst lives lie at the other end", role="analysis"
    )

    @field_validator("formula")
    @classmethod
    def _is_arithmetic(cls, text: str | None) -> str | None:
        if text is not None:
            Formula(text)
        return text


class NamedFarm(Farm, Named):
    """One copy of the generated load, in place of the list `load.generator.farms`."""


class Timing(Table):
    """When to change from the baseline to an option."""

    is_optional = True

    option: str | None = key(None, "", "The option", role="analysis", unset="required")
    start_years: YearSpan | None = key(
        None,
        "years",
        "`[first, last]`: the years from which it could run",
        role="analysis",
        unset="all",
    )


NAMED_TABLES: dict[str, type[Named]] = {
    "events": Event,
    "costs": UserCost,
    "metrics": UserMetric,
    "farms": NamedFarm,
}
