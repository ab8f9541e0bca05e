"""A study that has been checked, with its series loaded. Nothing in it changes afterwards."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.components.base import Kind
from mcrisk.components.component import Component
from mcrisk.errors import InputError, suggest
from mcrisk.metrics import Metric
from mcrisk.run_settings import Default, RunSettings
from mcrisk.series.weather_years import WeatherYears, WindYears
from mcrisk.study.layers import Layers
from mcrisk.study.option import Option
from mcrisk.study.paths import KeyPath, key_path, split_path
from mcrisk.study.schema import PRICES, Schema, value_at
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
