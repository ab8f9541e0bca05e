"""Keys that a plant must have, given what it builds, and keys that would have no effect."""

from collections.abc import Collection, Iterator, Mapping

from mcrisk.errors import InputError, suggest
from mcrisk.series.reading.places import checked_place
from mcrisk.series.reading.vocabulary import unit_named
from mcrisk.series.reading.zones import check_zone
from mcrisk.study.layers import Entry
from mcrisk.study.paths import is_under
from mcrisk.study.schema import BREAKABLE, COMPONENTS, KEYS, PRICES, Plant, leaders_of, value_at
from mcrisk.study.series_tables import LoadGenerator
from mcrisk.study.weather_years import WeatherYears
from mcrisk.timebase import HOURS_PER_DAY

_IN_WORDS = {"diesel": "a generator", "hydrogen_store": "a hydrogen store", "grid": "a grid"}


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


def is_reached_by_boat(plant: Plant, built: frozenset[str]) -> bool:
    """Whether the wind can hold up a delivery or a repair."""
    breaks = any(value_at(plant, f"{name}.mtbf_hours") for name in built & set(BREAKABLE))
    is_supplied = value_at(plant, "hydrogen_delivery.enabled")
    return plant.access.max_wind_ms is not None and bool(breaks or is_supplied)


def option_problems(
    plant: Plant, built: frozenset[str], entries: Mapping[str, Entry], drawn: Collection[str]
) -> Iterator[str]:
    load, wind, weather = plant.load, plant.wind, plant.weather
    if load.file is None and load.constant_kw is None and load.generator is None:
        yield "load: is required. Give load.file, load.constant_kw or [load.generator]."
    if load.generator is not None:
        yield from _generator_problems(load.generator, plant.years)
    if plant.weather.at is not None:
        try:
            checked_place(*plant.weather.at)
        except InputError as error:
            yield f"weather.at: {error}"
    for name, table in (("weather", weather), ("load", load), ("solar", plant.solar)):
        if table.file == []:
            yield f"{name}.file: is an empty list. Name a file."
        if table.unit is not None and unit_named(table.unit) is None:
            yield (
                f"{name}.unit: '{table.unit}' is not one of "
                f"{KEYS[f'{name}.unit'].meaning.replace('`', '')}."
            )
        try:
            check_zone(table.timezone or "UTC")
        except InputError as error:
            yield f"{name}.timezone: {error}"
    needs_wind = "wind" in built or is_reached_by_boat(plant, built)
    if needs_wind and weather.file is None and weather.climate is None:
        cause = "turbines" if "wind" in built else "access.max_wind_ms"
        yield f"weather: is required with {cause}. Give weather.file or weather.climate."
    if "solar" in built and plant.solar.file is None:
        yield "solar.file: is required with solar panels. Name a file of their hourly output."
    if "wind" in built:
        if wind.turbine is None and wind.power_curve is None:
            yield "wind: needs a power curve. Give wind.turbine or wind.power_curve."
        if wind.hub_height_m is None:
            yield "wind.hub_height_m: is required with turbines. Add it under [wind]."
    yield from _price_problems(plant, built, drawn)
    for name in sorted(built):
        yield from _component_problems(name, plant, drawn)

    yield from _process_problems(plant, built, drawn)
    yield from _bank_problems(plant, drawn)

    for companion, entry in entries.items():
        leaders = leaders_of(companion)
        if leaders and not any(is_under(path, leader) for path in entries for leader in leaders):
            yield f"{entry.place}: has no effect without {' or '.join(leaders)}. Remove it."


def _process_problems(plant: Plant, built: frozenset[str], drawn: Collection[str]) -> Iterator[str]:
    if "electrolyser" in built and plant.electrolyser.from_grid and "grid" not in built:
        yield "grid.power_kw: is required with electrolyser.from_grid. Add it under [grid]."
    price = plant.prices.hydrogen_sale
    if plant.sales.hydrogen and price.per_kg is None and not price.by_year:
        yield "prices.hydrogen_sale.per_kg: is required with sales.hydrogen. Add it."
    if plant.fish.count or "fish.count" in drawn:
        for name in ("growth", "stages"):
            if getattr(plant.fish, name) is None:
                yield f"fish.{name}: is required with fish.count. Add it under [fish]."
    paths = [f"{name}.compressor_kw" for name in built]
    if any(value_at(plant, path) or path in drawn for path in paths):
        for name in ("cost_index", "per_usd"):
            if getattr(plant.finance, name) is None:
                yield f"finance.{name}: is required with a compressor. Add it under [finance]."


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


def _price_problems(plant: Plant, built: frozenset[str], drawn: Collection[str]) -> Iterator[str]:
    for name, table in PRICES.items():
        price, path = value_at(plant, name), f"{name}.{table.base_key}"
        if table.needed_with in built and value_at(plant, path) is None and not price.by_year:
            yield f"{path}: is required with {_IN_WORDS[table.needed_with]}. Add it; 0 is allowed."
        if (price.volatility or f"{name}.volatility" in drawn) and price.reversion is None:
            yield (
                f"{name}.reversion: is required with volatility. Give 0 for a random walk, 1 for "
                "independent years, or something between."
            )


def _component_problems(name: str, plant: Plant, drawn: Collection[str]) -> Iterator[str]:
    def given(key: str) -> bool:
        return value_at(plant, f"{name}.{key}") is not None

    if given("mtbf_hours") != given("mttr_hours"):
        has, lacks = ("mtbf", "mttr") if given("mtbf_hours") else ("mttr", "mtbf")
        yield f"{name}.{lacks}_hours: is required with {has}_hours. Add it, or remove that."
    lives = [key for key in COMPONENTS[name].model_fields if key.startswith("life_")]
    for key in ("initial_wear", "replacement_growth"):
        is_used = value_at(plant, f"{name}.{key}") or f"{name}.{key}" in drawn
        if is_used and not any(map(given, lives)):
            yield f"{name}.{key}: has no effect without a life. Give {' or '.join(lives)}."


def _generator_problems(table: LoadGenerator, years: int) -> Iterator[str]:
    name = "monthly_mean_kw" if table.monthly_kwh is None else "monthly_kwh"
    months = getattr(table, name)
    if months is None:
        yield "load.generator: needs monthly figures. Give monthly_kwh or monthly_mean_kw."
    elif not months or len(months) % 12:
        yield f"load.generator.{name}: has {len(months)} months. Give 12, 24 or more whole years."
    shape = table.day_shape
    if shape is not None and (len(shape) != HOURS_PER_DAY or not any(shape)):
        yield "load.generator.day_shape: give 24 weights, of which at least one is above 0."
    if table.farms and all(farm.start_year > years for farm in table.farms):
        yield "load.generator.farms: none starts within the project. Count start_year from 1."
