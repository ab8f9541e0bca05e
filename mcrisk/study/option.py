"""One option of a checked study: its plant, its values and its series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components import KINDS
from mcrisk.components.base import IS_CYCLED, Role
from mcrisk.components.component import Component
from mcrisk.series.weather_years import OutputYears
from mcrisk.study.first_release import FirstReleaseAttributes
from mcrisk.study.schema import HOURLY_FILES, Plant, Schema, value_at
from mcrisk.study.sources import LoadYears
from mcrisk.study.tables.named import Event


@dataclass(frozen=True)
class Option(FirstReleaseAttributes):
    """One plant that could be built.

    Attributes:
        plant: its tables, with the shared ones merged in.
        base: its base value for every numeric path; NaN where a key is not set.
        components: by name and in the order written, those whose size is above zero or can be
            drawn so.
        drawn: the paths that are uncertain here, or that an event sets.
        replaced: those of them whose draws take the base value's place, and do not multiply it.
        waived_targets: the labels of those that it need not meet.
        by_life: values that take the place of base values, one for each life. With them, one
            dispatch runs many designs.
        values_set: by event and path, the values that hold once it has happened.
        table_series: by the path of an `HourlyFile`, what its file holds, before any scale. A
            price has a row for each year of its record, and a cycle one for each project year.
    """

    name: str
    plant: Plant
    schema: Schema
    base: Mapping[str, float]
    components: Mapping[str, Component]
    drawn: frozenset[str]
    replaced: frozenset[str]
    load: LoadYears
    waived_targets: frozenset[str] = frozenset()
    by_life: Mapping[str, Floats] = field(default_factory=dict)
    values_set: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    table_series: Mapping[str, OutputYears] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.plant.label or self.name

    def of_kind(self, kind: str) -> list[Component]:
        return [part for part in self.components.values() if part.kind.name == kind]

    def of_role(self, role: Role) -> list[Component]:
        return [part for part in self.components.values() if part.kind.role == role]

    @property
    def has_several_of_a_kind(self) -> bool:
        return len({part.kind.name for part in self.components.values()}) < len(self.components)

    @property
    def machines(self) -> list[Component]:
        return [part for part in self.components.values() if part.kind.is_machine]

    @property
    def rule_paths(self) -> dict[str, str]:
        """The numbers of its operating rule that can make a difference, and what each sets."""
        paths: dict[str, str] = {}
        storage, suppliers = self.of_role("storage"), self.of_role("supplier")
        if storage and suppliers:
            paths |= {part.path("hold_back"): "storage" for part in storage}
            paths["dispatch.refill"] = "refill"
        if storage and self.machines:
            paths |= {IS_CYCLED: "is_cycled", "dispatch.set_point_soc": "set_point"}
        firm, holds = [one for one in suppliers if not one.kind.carrier], bool(storage)
        for store in self.of_role("store"):
            fed = [one for one in suppliers if one.kind.carrier == store.kind.carrier is not None]
            if fed and (firm or storage):
                paths[store.path("hold_back")], holds = "stores", True
            if fed and storage:
                paths["dispatch.fill_ratio"] = "fill_ratio"
            if fed and firm and self.of_role("converter"):
                paths["dispatch.store_refill"] = "store_refill"
            if fed and storage and self.of_role("converter") and self.runs_on_wind:
                paths["dispatch.forecast_room"] = "room"
        if holds and firm and self.runs_on_wind:
            paths["dispatch.forecast_margin"] = "margin"
        return paths

    @property
    def has_choice_of_rule(self) -> bool:
        return bool(self.rule_paths)

    @property
    def given_rule(self) -> set[str]:
        """The paths of its operating rule that the study gives, which `auto` keeps."""
        held = (part for part in self.components.values() if self.chooses(part, "hold_back"))
        given = {f"dispatch.{key}" for key in self.plant.dispatch.model_fields_set}
        return {*self.drawn, *given, *(part.path("hold_back") for part in held)}

    @property
    def prices_lost_load(self) -> bool:
        schedule = value_at(self.plant, "prices.unserved.by_year")
        return self.base["prices.unserved.per_kwh"] > 0 or any(schedule or ())

    @property
    def breakable(self) -> list[Component]:
        """Those that can break down here."""
        return [part for part in self.components.values() if self.has(part.path("mttr_hours"))]

    @property
    def series(self) -> dict[str, OutputYears]:
        """By the path of their table, the files whose years are drawn with the weather's."""
        parts, tables = self.components.values(), self.table_series.items()
        outputs = {part.prefix: part.data for part in parts if isinstance(part.data, OutputYears)}
        return outputs | {path: years for path, years in tables if HOURLY_FILES[path].is_weather}

    @property
    def has_load(self) -> bool:
        return self.base["load.constant_kw"] != 0 or "load.constant_kw" in self.drawn

    @property
    def sells(self) -> bool:
        has_income = any(self.base[f"costs.{name}.amount"] < 0 for name in self.plant.costs)
        return has_income or any(kind.sells(self) for kind in KINDS.values())

    @property
    def runs_on_wind(self) -> bool:
        return any(part.kind.needs_wind for part in self.components.values())

    @property
    def meets_wind(self) -> bool:
        return self.runs_on_wind or (self.has("access.max_wind_ms") and self.needs_access)

    @property
    def needs_weather(self) -> bool:
        """For its dispatch, or only for the hours of storms."""
        events = self.plant.events.values()
        return self.meets_wind or any(event.above_wind_ms is not None for event in events)

    @property
    def needs_access(self) -> bool:
        is_repaired = bool(self.breakable or self.interruptions)
        return is_repaired or any(kind.needs_access(self) for kind in KINDS.values())

    @property
    def interruptions(self) -> list[str]:
        """The events that stop some of its components for a time."""
        events = self.plant.events.items()
        return [name for name, event in events if event.hours and self.stopped_by(event)]

    def stopped_by(self, event: Event) -> list[Component]:
        return list(filter(event.stops_one, self.components.values()))

    def grown_load_kw(self, years: int) -> Floats:
        """Years × hours at the base values, before `load.scale`."""
        growth = (1 + self.base["load.growth"]) ** np.arange(years)
        return np.asarray(self.load.make(self.base) * growth[:, None])

    def chooses(self, component: Component, key: str) -> bool:
        """Whether a key is given or drawn, and not left at its default."""
        return key in component.keys.model_fields_set or component.path(key) in self.drawn

    def uses(self, path: str) -> bool:
        """Whether a key whose default is 0 is anything else, in any life."""
        return (self.base.get(path) != 0 or path in self.drawn) and self.has(path)

    def has(self, path: str) -> bool:
        """Whether a numeric path has a value here, in a table that is not left out or off."""
        if math.isnan(self.base.get(path, math.nan)) or not self.builds(path):
            return False
        return self.base.get(f"{path.rpartition('.')[0]}.enabled") != 0

    def builds(self, path: str) -> bool:
        """Whether a path belongs to the plant as a whole, or to a component that is built."""
        return (name := self.schema.component_at(path)) is None or name in self.components
