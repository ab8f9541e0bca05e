"""The study file's tables. Validation, the reference and the report's assumptions all read this."""

from collections.abc import Mapping
from typing import Any, Literal, cast

import numpy as np
from pydantic import Field

from mcrisk.arrays import Floats, Values
from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.series.alkaline import efficiency_curve
from mcrisk.study.components import (
    AlkalineCell,
    Battery,
    Breakable,
    Component,
    Diesel,
    Electrolyser,
    FuelCell,
    Grid,
    HydrogenStore,
    OxygenStore,
    Solar,
    Wind,
)
from mcrisk.study.fish_tables import Fish
from mcrisk.study.keys import Key, Table, key, table_in, walk
from mcrisk.study.money_tables import Finance, Labour, Price, Prices
from mcrisk.study.operation_tables import Access, Dispatch, HydrogenDelivery, Sales
from mcrisk.study.series_tables import Load, Weather


class Plant(Table):
    """Everything that one option is made of: the shared tables, with its own merged over them."""

    format: Literal[1] | None = key(None, "", "Version of the file format: 1", unset="required")
    name: str | None = key(None, "", "The report's title", unset="required", min_length=1)
    currency: str = key("NOK", "", "A label only", min_length=1)
    years: int = key(20, "years", "Length of a life", ge=1, le=MOST_PROJECT_YEARS)
    start_month: int = key(1, "", "The month in which each project year begins", ge=1, le=12)
    baseline: str | None = key(None, "", "The option that the others are measured against")
    caveats: list[str] | None = key(
        None, "", "Sentences of your own, for the report's first screen"
    )

    weather: Weather = Field(default_factory=Weather)
    load: Load = Field(default_factory=Load)
    wind: Wind = Field(default_factory=Wind)
    solar: Solar = Field(default_factory=Solar)
    battery: Battery = Field(default_factory=Battery)
    grid: Grid = Field(default_factory=Grid)
    electrolyser: Electrolyser = Field(default_factory=Electrolyser)
    hydrogen_store: HydrogenStore = Field(default_factory=HydrogenStore)
    hydrogen_delivery: HydrogenDelivery | None = None
    oxygen_store: OxygenStore = Field(default_factory=OxygenStore)
    fuel_cell: FuelCell = Field(default_factory=FuelCell)
    diesel: Diesel = Field(default_factory=Diesel)
    dispatch: Dispatch = Field(default_factory=Dispatch)
    access: Access = Field(default_factory=Access)
    fish: Fish = Field(default_factory=Fish)
    sales: Sales = Field(default_factory=Sales)
    labour: Labour = Field(default_factory=Labour)
    prices: Prices = Field(default_factory=Prices)
    finance: Finance = Field(default_factory=Finance)


KEYS = {".".join(parts): Key(field) for parts, field in walk(Plant) if not table_in(field)}
NUMERIC_PATHS = tuple(path for path, key in KEYS.items() if key.is_number)
TABLES = {".".join(parts): table for parts, field in walk(Plant) if (table := table_in(field))}
COMPONENTS = {name: table for name, table in TABLES.items() if issubclass(table, Component)}
BREAKABLE = {name: table for name, table in TABLES.items() if issubclass(table, Breakable)}
PRICES = {name: table for name, table in TABLES.items() if issubclass(table, Price)}
_BASIS_OF_FINANCE = (
    *("finance.discount_rate", "finance.nominal_discount_rate"),
    *("finance.inflation", "finance.tax.rate"),
)


def _with_reading_keys(table: str) -> tuple[str, ...]:
    own = (path for path in KEYS if path.startswith(f"{table}."))
    return (f"{table}.file", *(path for path in own if KEYS[path].fact("role") == "reading"))


# Keys and tables that exclude each other. Each group is led by the key that chooses it.
ALTERNATIVES = (
    (
        _with_reading_keys("weather"),
        ("weather.climate", "weather.pool_years", "weather.pool_seed"),
    ),
    (_with_reading_keys("load"), ("load.constant_kw",), ("load.generator",)),
    (("load.generator.monthly_kwh",), ("load.generator.monthly_mean_kw",)),
    (("wind.turbine",), ("wind.power_curve",)),
    (("wind.roughness_m",), ("wind.shear_exponent",)),
    (("wind.air_density_kg_per_m3",), ("wind.elevation_m",)),
    (
        ("electrolyser.kwh_per_kg",),
        ("electrolyser.efficiency_curve", "electrolyser.curve_scale"),
        ("electrolyser.alkaline", "electrolyser.curve_scale"),
    ),
    (("fuel_cell.efficiency",), ("fuel_cell.efficiency_curve", "fuel_cell.curve_scale")),
    (("finance.discount_rate",), ("finance.nominal_discount_rate",)),
    (("finance.tax.depreciation_years",), ("finance.tax.declining_balance",)),
    *(
        ((f"{name}.{table.base_key}",), (f"{name}.by_year", f"{name}.schedule_scale"))
        for name, table in PRICES.items()
    ),
)


def scale_in_place_of(path: str, plant: Plant) -> str | None:
    """The key to make uncertain where a plant gives a curve or a schedule in place of `path`."""
    for groups in (groups for groups in ALTERNATIVES if (path,) in groups):
        for leader, *others in groups:
            if value_at(plant, leader) is not None and others and others[0].endswith("_scale"):
                return others[0]
    return None


def leaders_of(path: str) -> list[str]:
    """The keys of which one must be given for this one to act. Empty if it needs none."""
    return [group[0] for groups in ALTERNATIVES for group in groups if path in group[1:]]


def curve_points(stack: str, plant: Plant, values: Mapping[str, float]) -> list[list[float]] | None:
    """The efficiency curve of the electrolyser or the fuel cell, as given or as modelled."""
    if value_at(plant, f"{stack}.alkaline") is None:
        return cast(list[list[float]] | None, value_at(plant, f"{stack}.efficiency_curve"))
    return efficiency_curve(
        **{n: values[f"{stack}.alkaline.{n}"] for n in AlkalineCell.model_fields}
    )


def is_basis(path: str) -> bool:
    """Whether all options must share this path, for the comparison to be fair."""
    top_level = "." not in path and path in KEYS
    return top_level or path.split(".")[0] == "weather" or path in _BASIS_OF_FINANCE


def value_at(plant: Plant, path: str) -> Any:
    """The value of a key, or None if it or its table is not set."""
    value: Any = plant
    for part in path.split("."):
        value = getattr(value, part, None)
    return value


def is_size(path: str) -> bool:
    """Whether this key decides if a component is built."""
    return any(path == f"{name}.{table.size_key}" for name, table in COMPONENTS.items())


def units_of(component: str, values: Values) -> Floats:
    """How many machines a component has in each life."""
    counted_by = COMPONENTS[component].units_key
    return values[f"{component}.{counted_by}"] if counted_by else np.ones_like(values["load.scale"])
