"""Keys that a plant must have, given what it builds, and keys that would have no effect."""

from collections.abc import Collection, Iterator, Mapping

from mcrisk.components import KINDS
from mcrisk.components.component import Component
from mcrisk.errors import InputError, suggest
from mcrisk.limits import MOST_COMPONENTS
from mcrisk.series.file_keys import UNITS_OF_WIND_AND_POWER, HourlyFile, SeriesFile
from mcrisk.series.reading.formats.places import checked_place
from mcrisk.series.reading.time.zones import check_zone
from mcrisk.series.reading.vocabulary import unit_named
from mcrisk.series.weather_years import WeatherYears
from mcrisk.study.layers import Entry
from mcrisk.study.option import Option
from mcrisk.study.schema import HOURLY_FILES, PRICES, Plant, is_under, value_at
from mcrisk.study.tables.order import order_problems
from mcrisk.study.tables.series import LoadGenerator
from mcrisk.timebase import HOURS_PER_DAY


def basis_problems(plant: Plant, options: list[str]) -> Iterator[str]:
    if plant.format is None:
        yield "format: is required. Put format = 1 on the first line."
    if plant.name is None:
        yield 'name: is required. Put name = "…" at the top of the file.'
    for label, text in (("name", plant.name or ""), ("currency", plant.currency)):
        if any(character < " " for character in text):
            yield f"{label}: must be one line of plain text. Remove the control characters."
    is_nominal = plant.finance.nominal_discount_rate is not None
    if plant.finance.discount_rate is None and not is_nominal:
        yield "finance.discount_rate: is required. Add it under [finance]: 0.07 for 7%."
    if is_nominal and plant.finance.inflation is None:
        yield "finance.inflation: is required with nominal_discount_rate. Add it: 0.02 for 2%."
    if plant.baseline is not None and plant.baseline not in options:
        advice = suggest(plant.baseline, options)
        yield f"baseline: there is no option '{plant.baseline}'. {advice}"
    if 12 % plant.weather.season_months:
        yield "weather.season_months: must divide the year. Give 1, 2, 3, 4 or 6."


def pool_problems(plant: Plant, pool: WeatherYears) -> Iterator[str]:
    if plant.weather.resample == "shuffle" and pool.years < plant.years:
        yield (
            f"weather.resample: a shuffle needs {plant.years} complete years of weather, and "
            f'there are {pool.years}. Use resample = "years", more years or a shorter life.'
        )
    if plant.weather.resample == "blocks" and pool.years < 2 * plant.weather.block_years:
        yield (
            f"weather.block_years: blocks of {plant.weather.block_years} would hardly differ in a "
            f'record of {pool.years} year(s). Use shorter blocks, or resample = "seasons".'
        )


def option_problems(option: Option, entries: Mapping[str, Entry]) -> Iterator[str]:
    plant, schema = option.plant, option.schema
    load, weather = plant.load, plant.weather
    if load.file is None and load.constant_kw is None and load.generator is None:
        yield "load: is required. Give load.file, load.constant_kw or [load.generator]."
    if load.generator is not None:
        yield from _generator_problems(load.generator)
    yield from _farm_problems(plant)
    if weather.at is not None:
        try:
            checked_place(*weather.at)
        except InputError as error:
            yield f"weather.at: {error}"
    for path in (path for path, table in schema.tables.items() if issubclass(table, SeriesFile)):
        if table := value_at(plant, path):
            yield from _file_problems(path, table)
    if option.needs_weather and weather.file is None and weather.climate is None:
        causes = (part.kind.one for part in option.components.values() if part.kind.needs_wind)
        cause = next(causes, "access.max_wind_ms" if option.meets_wind else "above_wind_ms")
        yield f"weather: is required with {cause}. Give weather.file or weather.climate."
    if len(option.components) > MOST_COMPONENTS:
        yield (
            f"components: option '{option.name}' has {len(option.components)}, and the limit is "
            f"{MOST_COMPONENTS}. Make equal machines one component, with units or count."
        )
    for kind in KINDS.values():
        yield from kind.problems(option)
    yield from _price_problems(option)
    for part in option.components.values():
        yield from _component_problems(part, option)
    yield from order_problems(plant.dispatch.order, option.components, schema, option.name)
    yield from _bank_problems(plant, option.drawn)

    for companion, entry in entries.items():
        leaders = schema.leaders_of(companion)
        if leaders and not any(is_under(path, leader) for path in entries for leader in leaders):
            yield f"{entry.place}: has no effect without {' or '.join(leaders)}. Remove it."


def _file_problems(path: str, table: SeriesFile) -> Iterator[str]:
    if table.file == []:
        yield f"{path}.file: is an empty list. Name a file."
    if isinstance(table, HourlyFile):  # its unit is checked with what the file states
        if table.is_optional and table.file is None and getattr(table, table.base_key) is None:
            yield f"{path}: needs {table.base_key} or file. Give one, or remove the table."
    elif table.unit is not None and unit_named(table.unit) is None:
        units = UNITS_OF_WIND_AND_POWER.replace("`", "")
        yield f"{path}.unit: '{table.unit}' is not one of {units}."
    try:
        check_zone(table.timezone or "UTC")
    except InputError as error:
        yield f"{path}.timezone: {error}"


def _bank_problems(plant: Plant, drawn: Collection[str]) -> Iterator[str]:
    tax, loan = plant.finance.tax, plant.finance.loan
    is_taxed = tax.rate or "finance.tax.rate" in drawn
    if is_taxed and tax.depreciation_years is None and tax.declining_balance is None:
        yield (
            "finance.tax: needs depreciation. Give depreciation_years for a straight line, or "
            "declining_balance: 0.2 for 20% a year."
        )
    for name in ("interest_rate", "years"):
        if (loan.share or "finance.loan.share" in drawn) and getattr(loan, name) is None:
            yield f"finance.loan.{name}: is required with a loan. Add it under [finance.loan]."


def _price_problems(option: Option) -> Iterator[str]:
    for part in option.components.values():
        for name, table in part.kind.prices.items():
            price = getattr(option.plant.prices, name)
            if table.is_required and not price.is_given:
                yield (
                    f"prices.{name}.{table.base_key}: is required with {part.kind.one}. "
                    "Add it; 0 is allowed."
                    + " Or name a file of hourly prices."
                    * (f"prices.{name}" in HOURLY_FILES)
                )
    for path in PRICES:
        is_capped = option.has(f"{path}.cap") or f"{path}.cap" in option.drawn
        if is_capped and value_at(option.plant, f"{path}.file") is not None:
            yield f"{path}.cap: cannot be used with a file. Remove it, or cap the file's prices."
        if (
            option.uses(f"{path}.volatility")
            and value_at(option.plant, f"{path}.reversion") is None
        ):
            yield (
                f"{path}.reversion: is required with volatility. Give 0 for a random walk, 1 for "
                "independent years, or something between."
            )


def _component_problems(part: Component, option: Option) -> Iterator[str]:
    def given(key: str) -> bool:
        return getattr(part.keys, key, None) is not None

    fails_to_start = option.uses(part.path("start_failure"))
    if fails_to_start and not given("mttr_hours"):
        yield f"{part.path('mttr_hours')}: is required with start_failure. Add it."
    for pair in (("mtbf_hours", "mttr_hours"), ("capex_exponent", "capex_at")):
        for has, lacks in (pair, pair[::-1]):
            if given(has) and not given(lacks) and not (has == "mttr_hours" and fails_to_start):
                yield f"{part.path(lacks)}: is required with {has}. Add it, or remove that."
    lives = [key for key in part.kind.table.model_fields if key.startswith("life_")]
    for path in map(part.path, ("initial_wear", "replacement_growth")):
        if option.uses(path) and not any(map(given, lives)):
            yield f"{path}: has no effect without a life. Give {' or '.join(lives)}."


def _generator_problems(table: LoadGenerator) -> Iterator[str]:
    name = "monthly_mean_kw" if table.monthly_kwh is None else "monthly_kwh"
    months = getattr(table, name)
    if months is None:
        yield "load.generator: needs monthly figures. Give monthly_kwh or monthly_mean_kw."
    elif not months or len(months) % 12:
        yield f"load.generator.{name}: has {len(months)} months. Give 12, 24 or more whole years."
    shape = table.day_shape
    if shape is not None and (len(shape) != HOURS_PER_DAY or not any(shape)):
        yield "load.generator.day_shape: give 24 weights, of which at least one is above 0."


def _farm_problems(plant: Plant) -> Iterator[str]:
    generator = plant.load.generator
    listed = generator.farms if generator else None
    if plant.farms and generator is None:
        yield "farms: are copies of a generated load. Give [load.generator], or remove them."
    if plant.farms and listed:
        yield (
            f"farms.{next(iter(plant.farms))}: the farms are already listed in "
            "load.generator.farms. To reach one by name, write each as [farms.NAME] instead."
        )
    place, farms = (
        ("load.generator.farms", listed) if listed else ("farms", [*plant.farms.values()])
    )
    if farms and all(farm.start_year > plant.years for farm in farms):
        yield f"{place}: none starts within the project. Count start_year from 1."
