"""A study that has been checked, with its series loaded. Nothing in it changes afterwards."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats, Values
from mcrisk.errors import InputError, suggest
from mcrisk.series.curves import PowerCurve
from mcrisk.study.correlation import Correlated
from mcrisk.study.layers import Layers
from mcrisk.study.paths import split_path, target_of
from mcrisk.study.schema import BREAKABLE, COMPONENTS, NUMERIC_PATHS, PRICES, Plant, value_at
from mcrisk.study.series_tables import Weather
from mcrisk.study.sizing import Sizing
from mcrisk.study.sources import LoadYears
from mcrisk.study.targets import Goal
from mcrisk.study.uncertain import Uncertain
from mcrisk.study.weather_years import SolarYears, WeatherYears, WindYears

WEATHER_FACTOR, FAILURES_FACTOR = "weather", "failures"
GROUP_JOINER = " + "


@dataclass(frozen=True)
class Option:
    """One plant that could be built.

    Attributes:
        plant: its tables, with the shared ones merged in.
        base: its base value for every numeric path; NaN where a key is not set.
        built: the components whose size is above zero, or can be drawn so.
        drawn: the paths that are uncertain here.
        by_life: values that take the place of base values, one for each life. With them, one
            dispatch runs many designs.
    """

    name: str
    plant: Plant
    base: Mapping[str, float]
    built: frozenset[str]
    drawn: frozenset[str]
    load: LoadYears
    curve: PowerCurve | None
    solar: SolarYears | None
    by_life: Mapping[str, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Results saved by an earlier release lack the keys added since, which take their defaults.
        lacking = {
            path: value_at(self.plant, path) for path in NUMERIC_PATHS if path not in self.base
        }
        if lacking:
            added = {
                path: np.nan if value is None else float(value) for path, value in lacking.items()
            }
            object.__setattr__(self, "base", {**self.base, **added})

    @property
    def has_load(self) -> bool:
        return self.base["load.constant_kw"] != 0 or "load.constant_kw" in self.drawn

    @property
    def needs_oxygen(self) -> bool:
        return self.uses("fish.count")

    @property
    def sells(self) -> bool:
        prices = self.plant.prices
        oxygen = self.uses("prices.oxygen.per_kg") or prices.oxygen.by_year
        heat = self.uses("sales.heat_share") and (
            self.uses("prices.heat.per_kwh") or prices.heat.by_year
        )
        return "electrolyser" in self.built and bool(self.plant.sales.hydrogen or oxygen or heat)

    @property
    def meets_wind(self) -> bool:
        return self.curve is not None or (self.has("access.max_wind_ms") and self.needs_access)

    @property
    def needs_access(self) -> bool:
        return self.has_deliveries or bool(self.breakable)

    @property
    def breakable(self) -> list[str]:
        """The components that can break down here."""
        return [name for name in BREAKABLE if self.has(f"{name}.mtbf_hours")]

    @property
    def has_deliveries(self) -> bool:
        return self.base["hydrogen_delivery.enabled"] == 1

    def uses(self, path: str) -> bool:
        """Whether a key whose default is 0 is anything else, in any life."""
        return self.has(path) and (self.base[path] != 0 or path in self.drawn)

    def has(self, path: str) -> bool:
        """Whether a numeric path has a value here, and not on a component that is left out."""
        table = path.split(".")[0]
        left_out = table in COMPONENTS and table not in self.built
        switched_off = table == "hydrogen_delivery" and not self.has_deliveries
        return not (left_out or switched_off) and not np.isnan(self.base[path])


@dataclass(frozen=True)
class Study:
    """Options, the basis on which they are compared, and what is uncertain.

    Attributes:
        pool: the years that lives draw from: those of the wind, or else of the sun.
        uncertain: in the order in which the draws act on a value.
        scenarios: the study again, each with some values changed.
        settings: what `--set` changed; in a scenario, what the scenario changed.
        input_hashes: the SHA-256 of each file that was read.
        notices: what the user should know about how the study was understood.
        vary: gives the study with more values by path, by the rules of `--set`. It reads no file
            again, and has no scenarios.
        layers: the values as they were written, with `settings` laid over them.
        working_folder: where relative file names started from when it was loaded.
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
    targets: tuple[Goal, ...]
    scenarios: Mapping[str, "Study"]
    settings: Mapping[str, Any]
    input_hashes: Mapping[str, str]
    notices: tuple[str, ...]
    vary: Callable[[Mapping[str, Any]], "Study"]
    layers: Layers
    working_folder: Path
    sizing: Sizing | None = None

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.options)}>"

    @property
    def can_pay(self) -> bool:
        """Whether NPV has anything to set against the costs."""
        return self.baseline is not None or self.sells

    @property
    def sells(self) -> bool:
        return any(option.sells for option in self.options.values())

    @property
    def changed(self) -> list[str]:
        """The paths in `settings`, without the name of any option."""
        return [target_of(split_path(text), list(self.options)).path for text in self.settings]

    @property
    def pool_years(self) -> int:
        return self.pool.years if self.pool else 1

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
        return sorted([*filter(varies.get, varies), *self.price_paths])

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

    def option(self, name: str) -> Option:
        if name not in self.options:
            raise InputError(f"there is no option '{name}'. {suggest(name, self.options)}")
        return self.options[name]

    def scenario(self, name: str) -> "Study":
        if name not in self.scenarios:
            advice = suggest(name, self.scenarios) if self.scenarios else "The study has none."
            raise InputError(f"there is no scenario '{name}'. {advice}")
        return self.scenarios[name]

    def inputs_used(self, option: str, values: Values) -> dict[str, Floats]:
        """From an option's `values`, what it used for each uncertain input; NaN if it has none."""
        used = {}
        for item in sorted(self.uncertain, key=lambda item: item.name):
            path = item.target.path
            applies = item.target.option in (None, option) and self.option(option).has(path)
            used[item.name] = values[path] if applies else np.full(len(values[path]), np.nan)
        return used

    def values(self, option: str, inputs: Mapping[str, Floats], lives: int) -> dict[str, Floats]:
        """An option's value for every numeric path in each life. A draw of NaN changes nothing."""
        own = self.option(option)
        values = {path: np.broadcast_to(base, lives) for path, base in own.base.items()}
        values |= own.by_life
        for item in self.uncertain:
            path, drawn = item.target.path, inputs.get(item.name)
            if drawn is not None and option in item.options and own.has(path):
                changed = values[path] * drawn if item.distribution.relative else drawn
                values[path] = np.where(np.isnan(drawn), values[path], changed)
        return values
