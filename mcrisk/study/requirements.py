"""Keys that a plant must have, given what it builds, and keys that would have no effect."""

from collections.abc import Iterator, Mapping

from mcrisk.errors import InputError, suggest
from mcrisk.series.reading.places import checked_place
from mcrisk.series.reading.vocabulary import unit_named
from mcrisk.series.reading.zones import check_zone
from mcrisk.study.layers import Entry
from mcrisk.study.paths import is_under
from mcrisk.study.schema import ALTERNATIVES, KEYS, LoadGenerator, Plant
from mcrisk.timebase import HOURS_PER_DAY


def basis_problems(plant: Plant, options: list[str]) -> Iterator[str]:
    if plant.format is None:
        yield "format: is required. Put format = 1 on the first line."
    if plant.name is None:
        yield 'name: is required. Put name = "…" at the top of the file.'
    for label, text in (("name", plant.name or ""), ("currency", plant.currency)):
        if any(character < " " for character in text):
            yield f"{label}: must be one line of plain text. Remove the control characters."
    if plant.finance.discount_rate is None:
        yield "finance.discount_rate: is required. Add it under [finance]: 0.07 for 7%."
    if plant.baseline is not None and plant.baseline not in options:
        advice = suggest(plant.baseline, options)
        yield f"baseline: there is no option '{plant.baseline}'. {advice}"


def option_problems(
    plant: Plant, built: frozenset[str], entries: Mapping[str, Entry]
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
    for name, table in (("weather", weather), ("load", load)):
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
    if "wind" in built:
        if weather.file is None and weather.climate is None:
            yield "weather: is required with turbines. Give weather.file or weather.climate."
        if wind.turbine is None and wind.power_curve is None:
            yield "wind: needs a power curve. Give wind.turbine or wind.power_curve."
        if wind.hub_height_m is None:
            yield "wind.hub_height_m: is required with turbines. Add it under [wind]."
    if "diesel" in built and plant.prices.diesel.per_l is None:
        yield "prices.diesel.per_l: is required with a generator. Add it; 0 is allowed."
    if "hydrogen_store" in built and plant.prices.hydrogen.per_kg is None:
        yield "prices.hydrogen.per_kg: is required with a hydrogen store. Add it; 0 is allowed."

    for leader, *companions in (group for groups in ALTERNATIVES for group in groups):
        for companion in set(companions) & set(entries):
            if not any(is_under(path, leader) for path in entries):
                yield f"{entries[companion].place}: has no effect without {leader}. Remove it."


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
