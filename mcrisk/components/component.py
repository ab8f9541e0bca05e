"""A component of a plant, and the values that it and its plant have in each life."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from mcrisk.arrays import Bools, Floats, Values, all_zero, over_life, power
from mcrisk.components.base import Kind, Role
from mcrisk.components.service import AGE_YEARS, FIRST_YEAR, LAST_YEAR, STOP_HOUR, Span
from mcrisk.ledger import Ledger
from mcrisk.series.weather_years import WeatherYears
from mcrisk.timebase import HOURS_PER_YEAR

if TYPE_CHECKING:
    from mcrisk.study.option import Option


def prefix_of(name: str, kind: str) -> str:
    """The path of a component's table. One that is named after its kind stands at the top."""
    return name if name == kind else f"components.{name}"


@dataclass(frozen=True)
class Component:
    """One part of a plant.

    Attributes:
        keys: its table, as the study gives it.
        data: what its kind has read for it.
    """

    name: str
    kind: Kind
    keys: Any
    data: Any = None

    @property
    def prefix(self) -> str:
        return prefix_of(self.name, self.kind.name)

    @property
    def label(self) -> str:
        return self.keys.label or (self.kind.label if self.name == self.kind.name else self.name)

    @property
    def title(self) -> str:
        """Its words over a column or in a legend."""
        plain = (
            self.name.replace("_", " ").capitalize() if self.name == self.kind.name else self.name
        )
        return self.keys.label or plain

    def path(self, key: str) -> str:
        return f"{self.prefix}.{key}"

    def by_key(self, by_path: Mapping[str, Any]) -> dict[str, Any]:
        start = self.path("")
        return {path[len(start) :]: by_path[path] for path in by_path if path.startswith(start)}

    def total(self, ledger: Ledger, quantity: str) -> Floats:
        """Summed over each life. It is 0 if its kind does not count it."""
        is_counted = quantity in self.kind.counted
        return over_life(self.yearly(ledger, quantity)) if is_counted else np.zeros(ledger.lives)

    def yearly(self, ledger: Ledger, quantity: str) -> Floats:
        """Lives × years. A ledger does not repeat what a total of the plant already tells."""
        if (apart := ledger.components.get(self.name, {}).get(quantity)) is not None:
            return apart
        totals, load_kwh = self.kind.counted[quantity].totals, ledger.yearly["load_kwh"]
        return ledger.yearly.get(totals[0] if totals else "", all_zero(load_kwh.shape, load_kwh))


@dataclass(frozen=True)
class ComponentValues(Component):
    """A component in some lives. `part["power_kw"]` is that key's value in each."""

    whole: PlantValues = field(kw_only=True, repr=False)

    def __getitem__(self, key: str) -> Floats:
        return self.whole.values[self.path(key)]

    def get(self, key: str, default: float = np.nan) -> Floats:
        """For a key that not every kind has."""
        values = self.whole.values.get(self.path(key))
        return np.full(self.whole.lives, default) if values is None else values

    def first_life(self) -> dict[str, float]:
        """By key. Lives that are run together share the values that shape a curve."""
        return {key: float(values[0]) for key, values in self.by_key(self.values).items()}

    def of_kind(self, kind: str | None = None) -> list[ComponentValues]:
        """The plant's components of a kind; by default, of its own."""
        return self.whole.of_kind(kind or self.kind.name)

    def share_left(self, age_years: Floats | None = None) -> Floats:
        """Of its output, capacity or efficiency when new; by default, at the start of the life."""
        age_years = self.initial_age_years if age_years is None else age_years
        return power(1 - self.get("degradation_per_year", 0.0), age_years)

    @property
    def values(self) -> Values:
        return self.whole.values

    @property
    def plant(self) -> Any:
        return self.whole.plant

    @cached_property
    def is_built(self) -> Bools:
        """At any time of the life."""
        return (self[self.kind.table.size_key] > 0) & (self.planned.first <= self.whole.span.last)

    @property
    def first_year(self) -> Floats:
        return self.values.get(self.path(FIRST_YEAR), self["from_year"])

    @property
    def stop_hour(self) -> Floats:
        return self.get(STOP_HOUR, np.inf)

    @cached_property
    def planned(self) -> Span:
        """Its years of service, unless an event stops it for good."""
        return Span(self.first_year, self["until_year"]).within(self.whole.span)

    @cached_property
    def span(self) -> Span:
        """The years in which it is in service for at least an hour."""
        first, last = self.planned
        return Span(first, np.minimum(last, np.ceil(self.stop_hour / HOURS_PER_YEAR)))

    @property
    def can_stop(self) -> bool:
        """Whether it is ever out for another reason than a breakdown."""
        is_cut = (self.planned.years < self.whole.span.years) | np.isfinite(self.stop_hour)
        return bool(is_cut.any()) or any(e.stops_one(self) for e in self.plant.events.values())

    @property
    def units(self) -> Floats:
        return self.get(self.kind.table.units_key or "units", 1.0)

    @property
    def rating(self) -> Floats:
        return reduce(np.multiply, [self[key] for key in self.kind.table.rating_keys], np.ones(1))

    @property
    def priced_rating(self) -> Floats:
        """The rating that costs as much at the unit price, after economies of scale."""
        rating, exponent, at = self.rating, self["capex_exponent"], self["capex_at"]
        if np.isnan(exponent).all():
            return rating
        return np.where(rating > 0, at * power(np.where(rating > 0, rating, at) / at, exponent), 0)

    @property
    def initial_age_years(self) -> Floats:
        by_wear = np.nan_to_num(self["initial_wear"] * self["life_years"])
        return self.values.get(self.path(AGE_YEARS), by_wear)


class PlantValues:
    """An option in some lives.

    Attributes:
        plant: its tables, for what is no number and so the same in every life.
        values: by path, one for each life.
        pool: the weather years that lives draw from.
        span: the years that are run.
    """

    def __init__(self, option: Option, values: Values, pool: WeatherYears | None = None) -> None:
        self.plant: Any = option.plant
        self.values, self.pool, self.lives = values, pool, len(values["load.scale"])
        self.option = option
        whole_life = (np.broadcast_to(float(year), self.lives) for year in (1, self.plant.years))
        self.span = Span(*map(values.get, (FIRST_YEAR, LAST_YEAR), whole_life))

    @property
    def components(self) -> dict[str, ComponentValues]:
        # Not kept, since a cycle of references would hold the values in memory.
        return {name: self._in_lives(part) for name, part in self.option.components.items()}

    def with_values(self, changed: Values) -> PlantValues:
        return PlantValues(self.option, {**self.values, **changed}, self.pool)

    def of_kind(self, kind: str) -> list[ComponentValues]:
        return [self._in_lives(part) for part in self.option.of_kind(kind)]

    def of_role(self, role: Role) -> list[ComponentValues]:
        return [self._in_lives(part) for part in self.option.of_role(role)]

    def _in_lives(self, part: Component) -> ComponentValues:
        return ComponentValues(part.name, part.kind, part.keys, part.data, whole=self)
