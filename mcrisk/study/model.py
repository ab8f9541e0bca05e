"""A study that has been checked, with its series loaded. Nothing in it changes afterwards."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.components import KINDS
from mcrisk.components.base import IS_CYCLED, Component, Kind, Role
from mcrisk.errors import InputError, suggest
from mcrisk.metrics import Metric
from mcrisk.run_settings import Default, RunSettings
from mcrisk.series.weather_years import OutputYears, WeatherYears, WindYears
from mcrisk.study.first_release import FirstReleaseAttributes
from mcrisk.study.layers import Layers
from mcrisk.study.paths import KeyPath, key_path, split_path
from mcrisk.study.schema import HOURLY_FILES, PRICES, Plant, Schema, value_at
from mcrisk.study.sources import LoadYears
from mcrisk.study.tables.correlation import Correlated
from mcrisk.study.tables.named import Event, Timing, UserMetric
from mcrisk.study.tables.run import INDEPENDENT, RunTable, Sampler
from mcrisk.study.tables.series import Weather
from mcrisk.study.tables.sizing import Sizing
from mcrisk.study.tables.targets import Target
from mcrisk.study.tables.uncertain import Uncertain
from mcrisk.study.user_metrics import against_baseline, metrics_in

WEATHER_FACTOR, FAILURES_FACTOR = "weather", "failures"
GROUP_JOINER = " + "
LIKELY_RANGE = np.array([0.01, 0.99])


def event_factor(event: str) -> str:
    return f"events.{event}"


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


@dataclass(frozen=True)
class Study:
    """Options, the basis on which they are compared, and what is uncertain.

    Attributes:
        pool: the years that lives draw from: those of the wind, or else of a source or a price.
        uncertain: in the order in which the draws act on a value.
        kinds: those whose metrics, quantities and cost lines it reports.
        scenarios: the study again, each with some values changed.
        settings: what `--set` changed; in a scenario, what the scenario changed.
        input_hashes: the SHA-256 of each file that was read.
        notices: what the user should know about how the study was understood.
        vary: takes values by path, each in its key's unit, and returns a new study with them, by
            the rules of `--set`. That reads no file again, and has no scenarios.
        layers: the values as they were written, with `settings` laid over them.
        working_folder: where relative file names started from when it was loaded.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"))
        >>> shorter = study.vary({"years": 10})
        >>> study.years, shorter.years
        (20, 10)
    """

    file: Path
    name: str
    currency: str
    years: int
    start_month: int
    baseline: str | None
    weather: Weather
    wind: WindYears | None
    pool: WeatherYears | None
    options: Mapping[str, Option]
    uncertain: tuple[Uncertain, ...]
    correlated: tuple[Correlated, ...]
    targets: tuple[Target, ...]
    kinds: tuple[Kind, ...]
    scenarios: Mapping[str, "Study"]
    settings: Mapping[str, Any]
    input_hashes: Mapping[str, str]
    notices: tuple[str, ...]
    vary: Callable[[Mapping[str, Any]], "Study"]
    layers: Layers
    working_folder: Path
    sizing: Sizing | None = None
    sampler: Sampler = INDEPENDENT

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.options)}>"

    @property
    def can_pay(self) -> bool:
        """Whether NPV has anything to set against the costs."""
        return self.baseline is not None or self.sells

    @cached_property
    def sells(self) -> bool:
        return any(option.sells for option in self.options.values())

    @property
    def changed(self) -> list[str]:
        """The paths in `settings`, without the name of any option."""
        return [self.key_path(text).path for text in self.settings]

    @property
    def schema(self) -> Schema:
        return next(iter(self.options.values())).schema

    @property
    def pool_years(self) -> int:
        return self.pool.years if self.pool else 1

    @property
    def events(self) -> Mapping[str, Event]:
        return next(iter(self.options.values())).plant.events

    @property
    def timing(self) -> Timing | None:
        return next(iter(self.options.values())).plant.timing

    @property
    def run(self) -> RunTable:
        return next(iter(self.options.values())).plant.run

    def with_settings(self, asked: RunSettings) -> tuple["Study", RunSettings]:
        """With what was asked laid over its `[run]`."""
        left = (name for name in RunTable.model_fields if isinstance(getattr(asked, name), Default))
        sampler = asked.sampler or self.sampler.name
        settings = replace(asked, sampler=sampler, **{n: getattr(self.run, n) for n in left})
        return _sampled_by(sampler, self), settings

    @property
    def user_metrics(self) -> Mapping[str, UserMetric]:
        return next(iter(self.options.values())).plant.metrics

    @cached_property
    def metrics(self) -> dict[str, Metric]:
        """All that it measures in a life. To draw results, use their `catalogue` instead."""
        return metrics_in(self.kinds, self.user_metrics)

    @cached_property
    def against_baseline(self) -> set[str]:
        """The metrics that rest on what an option saves."""
        return against_baseline(self.metrics)

    @cached_property
    def event_factors(self) -> dict[str, str]:
        """By factor, the name of each event that can happen."""
        basis = next(iter(self.options.values()))
        return {
            event_factor(name): name
            for name in self.events
            if basis.uses(f"events.{name}.chance") or basis.uses(f"events.{name}.per_year")
        }

    @cached_property
    def price_paths(self) -> list[str]:
        return [
            f"{table}.path"
            for table in sorted(PRICES)
            if any(option.uses(f"{table}.volatility") for option in self.options.values())
        ]

    @cached_property
    def chance_factors(self) -> list[str]:
        """The sources of uncertainty that are pure chance, and have no one value."""
        varies = {
            WEATHER_FACTOR: self.weather.resample != "historical" and self.pool_years > 1,
            FAILURES_FACTOR: any(option.breakable for option in self.options.values()),
        }
        return sorted([*filter(varies.get, varies), *self.price_paths, *self.event_factors])

    @property
    def drawn(self) -> list[str]:
        """Every source of uncertainty, in an order that does not depend on the file's."""
        return sorted([*(item.name for item in self.uncertain), *self.chance_factors])

    @property
    def factors(self) -> list[str]:
        """The independent sources of uncertainty. Correlated ones are one."""
        return list(self.drawn_by_factor)

    @property
    def drawn_by_factor(self) -> dict[str, tuple[str, ...]]:
        groups = {name: group.names for group in self.correlated for name in group.names}
        members = (groups.get(name, (name,)) for name in self.drawn)
        return {GROUP_JOINER.join(names): names for names in members}

    @property
    def runs_on_wind(self) -> bool:
        return any(option.runs_on_wind for option in self.options.values())

    def label_of(self, option: str) -> str:
        """An option's words for a reader. Options that share a label are told apart by name."""
        label = self.options[option].label
        return f"{label} ({option})" if self._uses_of[label] > 1 and label != option else label

    @cached_property
    def _uses_of(self) -> Counter[str]:
        return Counter(option.label for option in self.options.values())

    def label_at(self, table: str) -> str:
        """The words for an event, a cost or a metric, by the path of its table."""
        labels = (value_at(option.plant, f"{table}.label") for option in self.options.values())
        return next(filter(None, labels), table.partition(".")[2])

    def key_path(self, text: str) -> KeyPath:
        return key_path(split_path(text), list(self.options), self.schema)

    def of_kind(self, kind: str) -> list[tuple[Option, Component]]:
        return [(option, part) for option in self.options.values() for part in option.of_kind(kind)]

    def likely_values(self, path: str) -> Floats:
        """Each option's value, or the ends of its likely range where it is drawn. Zeros aside."""
        ends = {
            item.name: item.distribution.quantile(LIKELY_RANGE)
            for item in self.uncertain
            if item.target.path == path
        }
        users = (name for name, option in self.options.items() if option.uses(path))
        return np.ravel([self.values(name, ends, len(LIKELY_RANGE))[path] for name in users])

    def option(self, name: str) -> Option:
        if name not in self.options:
            raise InputError(f"there is no option '{name}'. {suggest(name, self.options)}")
        return self.options[name]

    def scenario(self, name: str) -> "Study":
        """Give the study as one of its scenarios changes it.

        Args:
            name: the NAME of a `[scenarios.NAME]` table.

        Returns:
            A `Study`, which can be run like any other.

        Example:
            >>> file = mcrisk.init("site")
            >>> with file.open("a") as text:
            ...     print("[scenarios]", file=text)
            ...     print("busy = { load.growth = 0.02 }", file=text)
            >>> mcrisk.load_study(file).scenario("busy").settings
            {'load.growth': 0.02}
        """
        if name not in self.scenarios:
            advice = suggest(name, self.scenarios) if self.scenarios else "The study has none."
            raise InputError(f"there is no scenario '{name}'. {advice}")
        return self.scenarios[name]

    def inputs_used(self, option: str, values: Values) -> dict[str, Floats]:
        """From an option's `values`, what it used for each uncertain input; NaN if it has none.

        Each event follows, with the first year in which it happened.
        """
        used = {}
        for item in sorted(self.uncertain, key=lambda item: item.name):
            path = item.target.path
            applies = item.target.option in (None, option) and self.option(option).has(path)
            used[item.name] = values[path] if applies else np.full(len(values[path]), np.nan)
        events = map(event_factor, self.events)
        return used | {factor: values[factor] for factor in events if factor in values}

    def values(self, option: str, inputs: Mapping[str, Floats], lives: int) -> dict[str, Floats]:
        """An option's value for every numeric path in each life. A draw of NaN changes nothing."""
        chosen = self.option(option)
        base = np.array([*chosen.base.values()], np.float64)[:, None]
        values = dict(zip(chosen.base, np.broadcast_to(base, (len(base), lives)), strict=True))
        values |= chosen.by_life
        for item in self.uncertain:
            path, drawn = item.target.path, inputs.get(item.name)
            if drawn is not None and option in item.options and chosen.has(path):
                changed = values[path] * drawn if item.distribution.relative else drawn
                values[path] = np.where(np.isnan(drawn), values[path], changed)
        return values


def _sampled_by(sampler: str, study: Study) -> Study:
    if sampler == study.sampler.name:
        return study
    return replace(
        study,
        sampler=replace(study.sampler, name=sampler),
        scenarios={name: _sampled_by(sampler, one) for name, one in study.scenarios.items()},
        vary=partial(_varied_and_sampled_by, sampler, study.vary),
    )


def _varied_and_sampled_by(
    sampler: str, vary: Callable[[Mapping[str, Any]], Study], values: Mapping[str, Any]
) -> Study:
    return _sampled_by(sampler, vary(values))
