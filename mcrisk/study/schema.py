"""The study file's tables. Validation, the reference and the report's assumptions all read this."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.series.reading.how import Kind
from mcrisk.study.components import (
    Battery,
    Component,
    Diesel,
    Electrolyser,
    FuelCell,
    HydrogenDelivery,
    HydrogenStore,
    Wind,
)
from mcrisk.study.keys import Key, Table, key, money, reading, table_in, walk

_FOUND = "found, if it is clear"
Amounts = list[Annotated[float, Field(ge=0)]]


class SeriesFile(Table):
    """The keys that say how a file is read. Each is needed only where the file leaves it open."""

    kind: ClassVar[Kind]

    file: str | list[str] | None = key(
        None, "file", "A record: one file, a list, or a name with `*` for several"
    )
    column: str | None = reading(None, "", "The file's column", unset=_FOUND)
    unit: str | None = reading(
        None,
        "",
        "`m/s`, `km/h`, `knots` or `mph`; `W`, `kW`, `MW`, `Wh`, `kWh` or `MWh`",
        unset=_FOUND,
    )
    timezone: str | None = reading(
        None, "", "The zone of its times, such as `Europe/Oslo` or `+01:00`", unset=_FOUND
    )
    day_first: bool | None = reading(None, "", "Whether 01/02 is 1 February", unset=_FOUND)
    decimal: Literal[".", ","] | None = reading(None, "", "Its decimal mark", unset=_FOUND)
    station: str | None = reading(None, "", "The station or meter, if it holds several")
    sheet: str | None = reading(None, "", "The sheet of a workbook", unset=_FOUND)
    step_minutes: int | None = reading(
        None, "min", "The step of a file that has no times", unset="60", ge=1, le=180
    )
    max_gap_hours: int | None = reading(
        None, "h", "The longest gap that is filled", unset="6 for wind, 24 for load", ge=0, le=744
    )


class Weather(SeriesFile):
    """The wind that all options meet. Needed only with turbines. Give `file` or `climate`."""

    kind = "wind"

    at: list[float] | None = reading(
        None,
        "degrees",
        "`[latitude, longitude]`, to choose a grid cell",
        min_length=2,
        max_length=2,
    )
    shear_height_m: int | None = reading(
        None,
        "m",
        "A second height in the file. The shear between the two is then the default for turbines",
        gt=0,
    )
    stuck_hours: int = reading(
        24,
        "h",
        "One speed for this long is a stuck sensor; a calm, for twice as long. 0: never",
        ge=0,
    )
    climate: str | None = key(
        None,
        "file",
        "Generates the wind: `ocean_farm_1`, or a file from `fit-climate`",
    )
    pool_years: int = key(200, "years", "Number of wind years that are generated", ge=1, le=5000)
    pool_seed: int = key(0, "", "Chooses which years are generated", ge=0)
    height_m: float | None = key(
        None,
        "m",
        "Height of the speeds; it chooses among several",
        unset="from the heading or the climate",
        gt=0,
    )
    speed_scale: float = key(1.0, "", "Multiplies every speed: the record's own error", ge=0)
    resample: Literal["years", "shuffle", "historical"] = key(
        "years", "", "`years`: with replacement. `shuffle`: without. `historical`: in order"
    )


class Farm(Table):
    """One copy of the generated load."""

    start_year: int = key(1, "", "The project year in which it starts", ge=1, le=MOST_PROJECT_YEARS)
    shift_days: int = key(0, "days", "How long its cycle lags", ge=-36500, le=36500)


class LoadGenerator(Table):
    """Hourly load made from monthly figures: one cycle of whole years, which repeats.

    Give `monthly_kwh` or `monthly_mean_kw`.
    """

    monthly_kwh: Amounts | None = key(None, "kWh", "One farm's energy in 12, 24, … months")
    monthly_mean_kw: Amounts | None = key(None, "kW", "One farm's mean power in 12, 24, … months")
    first_month: int = key(1, "", "The calendar month of the first figure", ge=1, le=12)
    day_shape: Amounts | None = key(
        None, "", "24 weights, from the hour after midnight", unset="flat"
    )
    scatter: float = key(
        0.0, "share", "Standard deviation of the hours, lognormal", role="shaping", ge=0, le=10
    )
    spell_hours: float = key(4.0, "h", "How long a high or low spell lasts", role="shaping", gt=0)
    seed: int = key(0, "", "Chooses the scatter", ge=0)
    farms: list[Farm] | None = key(
        None,
        "",
        "Copies of the cycle, each `{ start_year = 1, shift_days = 0 }`. A shift is a lag",
        unset="one, from year 1",
        min_length=1,
    )


class Load(SeriesFile):
    """The demand. Give one of `file`, `constant_kw` and `[load.generator]`."""

    kind = "load"

    constant_kw: float | None = key(None, "kW", "The same load in every hour", ge=0)
    generator: LoadGenerator | None = None
    scale: float = key(1.0, "", "Multiplies every hour", ge=0)


class Price(Table):
    """In year t a price is min(base × (1 + growth)^t, cap)."""

    growth: float = money(0.0, "share a year", "Real growth of the price", gt=-1, le=10)
    cap: float | None = money(None, "as the price", "The price never goes above this", ge=0)


class DieselPrice(Price):
    per_l: float | None = money(
        None, "{currency}/l", "Diesel, without CO2 tax", unset="required with a generator", ge=0
    )


class Co2Price(Price):
    per_t: float = money(0.0, "{currency}/t", "CO2 tax", ge=0)


class HydrogenPrice(Price):
    per_kg: float | None = money(
        None, "{currency}/kg", "Hydrogen that is bought", unset="required with a store", ge=0
    )


class UnservedPrice(Price):
    per_kwh: float = money(0.0, "{currency}/kWh", "What lost load costs", ge=0)


class Prices(Table):
    """Real prices in year 0. In year t a price is min(base × (1 + growth)^t, cap)."""

    diesel: DieselPrice = Field(default_factory=DieselPrice)
    co2: Co2Price = Field(default_factory=Co2Price)
    hydrogen: HydrogenPrice = Field(default_factory=HydrogenPrice)
    unserved: UnservedPrice = Field(default_factory=UnservedPrice)


class Finance(Table):
    """Real terms, before tax."""

    discount_rate: float | None = money(
        None, "share a year", "Real, before tax: 0.07 for 7%", unset="required", gt=-0.9, le=10
    )
    fixed_capex: float = money(0.0, "{currency}", "Other investment, such as a barge", ge=0)
    fixed_opex_per_year: float = money(0.0, "{currency} a year", "Other upkeep", ge=0)
    installation_share: float = money(
        0.0, "share", "Installation, of the whole investment", ge=0, lt=1
    )
    grant_share: float = money(0.0, "share", "Grant, of the whole investment", ge=0, le=1)
    salvage: bool = money(False, "", "Whether unworn life comes back as money at the end")


class Plant(Table):
    """Everything that one option is made of: the shared tables, with its own merged over them."""

    format: Literal[1] | None = key(None, "", "Version of the file format: 1", unset="required")
    name: str | None = key(None, "", "The report's title", unset="required", min_length=1)
    currency: str = key("NOK", "", "A label only", min_length=1)
    years: int = key(20, "years", "Length of a life", ge=1, le=MOST_PROJECT_YEARS)
    start_month: int = key(1, "", "The month in which each project year begins", ge=1, le=12)
    baseline: str | None = key(None, "", "The option that the others are measured against")

    weather: Weather = Field(default_factory=Weather)
    load: Load = Field(default_factory=Load)
    wind: Wind = Field(default_factory=Wind)
    battery: Battery = Field(default_factory=Battery)
    electrolyser: Electrolyser = Field(default_factory=Electrolyser)
    hydrogen_store: HydrogenStore = Field(default_factory=HydrogenStore)
    hydrogen_delivery: HydrogenDelivery | None = None
    fuel_cell: FuelCell = Field(default_factory=FuelCell)
    diesel: Diesel = Field(default_factory=Diesel)
    prices: Prices = Field(default_factory=Prices)
    finance: Finance = Field(default_factory=Finance)


KEYS = {".".join(parts): Key(field) for parts, field in walk(Plant) if not table_in(field)}
TABLES = {".".join(parts): table for parts, field in walk(Plant) if (table := table_in(field))}
COMPONENTS = {name: table for name, table in TABLES.items() if issubclass(table, Component)}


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
)


def is_basis(path: str) -> bool:
    """Whether all options must share this path, for the comparison to be fair."""
    top_level = "." not in path and path in KEYS
    return top_level or path.split(".")[0] == "weather" or path == "finance.discount_rate"


def value_at(plant: Plant, path: str) -> Any:
    """The value of a key, or None if it or its table is not set."""
    value: Any = plant
    for part in path.split("."):
        value = getattr(value, part, None)
    return value


def is_size(path: str) -> bool:
    """Whether this key decides if a component is built."""
    return any(path == f"{name}.{table.size_key}" for name, table in COMPONENTS.items())
