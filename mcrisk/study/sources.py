"""The hourly series and curves that a study's tables name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, located, suggest
from mcrisk.files import sha256_of
from mcrisk.series.climate import BUNDLED, Climate, read_climate
from mcrisk.series.curves import PowerCurve, read_curve
from mcrisk.series.cycles import cut_by_month, entered_at, repeat_cycle
from mcrisk.series.file_keys import HourlyFile, SeriesFile
from mcrisk.series.gaps import Years, complete_years
from mcrisk.series.reading.formats.containers import Origin
from mcrisk.series.reading.one_column import read_column
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.reading import Reading
from mcrisk.series.reading.series import files_named, read_series
from mcrisk.series.reading.time.zones import hours_to_utc
from mcrisk.series.weather_years import OutputYears, WindYears
from mcrisk.study.schema import Plant
from mcrisk.study.tables.series import Farm, LoadGenerator
from mcrisk.timebase import HOURS_PER_YEAR, MONTH_START_HOUR, hours_in_months

_LIKELY_SHEAR = (-0.2, 0.7)


@dataclass(frozen=True)
class LoadYears:
    """A load before `load.scale`. `make` takes the shaping keys and gives years × hours in kW.

    `has_zone` is as for `WeatherYears`.
    """

    generated: bool
    source: str
    make: Callable[[Mapping[str, float]], Floats] = field(repr=False)
    has_zone: bool | None = None


class _LastLoad:
    """Keeps the load that it last generated, since options and batches mostly ask for the same."""

    def __init__(self, make: Callable[[Mapping[str, float]], Floats]) -> None:
        self._make = make
        self._last: tuple[str, Floats] | None = None

    def __call__(self, shaping: Mapping[str, float]) -> Floats:
        of_load = "load.generator.", "farms."
        key = repr(
            [(path, float(shaping[path])) for path in sorted(shaping) if path.startswith(of_load)]
        )
        if (last := self._last) is None or last[0] != key:
            self._last = last = key, self._make(shaping)
        return last[1].copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return _LastLoad, (self._make,)


class Sources:
    """Reads each file once, and keeps its hash and what was repaired in it."""

    def __init__(self, frames: Mapping[str, Origin]) -> None:
        self.hashes: dict[str, str] = {}
        self.notices: list[str] = []
        self._frames = frames
        self._winds: dict[str, WindYears] = {}
        self._generated: dict[str, _LastLoad] = {}
        self._curves: dict[tuple[str, bool], PowerCurve] = {}
        self._read: dict[tuple[tuple[str, ...], str, int | None], tuple[Reading, Years, str]] = {}

    def wind(self, plant: Plant) -> WindYears:
        # Scenarios share the years, which are slow to generate.
        if (key := repr((plant.weather, plant.start_month))) not in self._winds:
            self._winds[key] = self._wind(plant)
        return self._winds[key]

    def _wind(self, plant: Plant) -> WindYears:
        weather, shear_exponent, dates = plant.weather, None, None
        has_zone = None  # generated wind is the same at every time of day
        if weather.climate is not None:
            with located("weather.climate"):
                climate = self._climate(weather.climate)
            years, real_years = weather.pool_years, climate.record_years
            stated_height_m: float | None = climate.height_m
            source = climate.source
            make = partial(_generate_wind, climate, years, weather.pool_seed, plant.start_month)
        else:
            options = read_options_of(weather)
            with located("weather.file"):
                reading, usable, source = self._years(weather, options, plant.start_month)
            years = real_years = len(usable.values)
            stated_height_m, dates = reading.height_m, usable.calendar_years
            has_zone = bool(reading.zone)
            if reading.shear:
                shear_exponent = reading.shear[1]
                source += f" {_shear_in_words(reading.shear, weather.shear_height_m)}"
            make = partial(np.ascontiguousarray, usable.values)

        with located("weather.height_m"):
            height_m = settle_height(weather.height_m, stated_height_m)
        generated = weather.climate is not None
        return WindYears(
            years,
            real_years,
            generated,
            dates,
            source,
            height_m,
            shear_exponent,
            make,
            has_zone=has_zone,
            has_fitted_lulls=generated and climate.format > 1,
        )

    def output(
        self, table: SeriesFile, path: str, start_month: int, currency: str | None = None
    ) -> OutputYears:
        """`path` is that of the table."""
        options = replace(read_options_of(table), table=path, currency=currency)
        with located(f"{path}.file"):
            reading, usable, source = self._years(table, options, start_month)
        years, make = len(usable.values), partial(np.asarray, usable.values)
        dates = usable.calendar_years
        return OutputYears(years, years, False, dates, source, make, has_zone=bool(reading.zone))

    def hourly(self, table: HourlyFile, path: str, plant: Plant) -> OutputYears:
        if table.is_weather:
            return self.output(table, path, plant.start_month, plant.currency)
        cycle = self._cycle(table, path, plant)
        make = partial(cycle.make, {})
        return OutputYears(plant.years, 0, False, None, cycle.source, make, has_zone=cycle.has_zone)

    def load(self, plant: Plant) -> LoadYears:
        before = self._load(plant)
        return replace(before, make=partial(_after_savings, before.make, plant.start_month))

    def _load(self, plant: Plant) -> LoadYears:
        load = plant.load
        if load.generator is not None:
            zone = load.generator.timezone
            with located("load.generator.timezone"):
                shift = hours_to_utc(zone) if zone else 0
            make = partial(
                _generate_load,
                load.generator,
                [*plant.farms],
                plant.years,
                plant.start_month,
                shift,
            )
            recipe = repr((load.generator, [*plant.farms], plant.years, plant.start_month))
            generated = self._generated.setdefault(recipe, _LastLoad(make))
            has_clock = len(set(load.generator.day_shape or ())) > 1
            has_zone = bool(zone) if has_clock else None
            return LoadYears(True, "generated from monthly figures", generated, has_zone)
        if load.file is None:
            return constant_load(plant.years)
        return self._cycle(load, "load", plant)

    def _cycle(self, table: SeriesFile, path: str, plant: Plant) -> LoadYears:
        options = replace(read_options_of(table), table=path)
        with located(f"{path}.file"):
            reading, usable, source = self._years(table, options, start_month=None)
        cycle = entered_at(usable.values.ravel(), usable.first_hour, plant.start_month)
        return LoadYears(False, source, partial(_repeat, cycle, plant.years), bool(reading.zone))

    def curve(self, name: str, is_scaled: bool) -> PowerCurve:
        if (name, is_scaled) not in self._curves:
            origin = self._frames.get(name, Path(name))
            self._curves[name, is_scaled] = read_curve(origin, is_scaled)
            self._hash(name, origin)
        return self._curves[name, is_scaled]

    def column(self, file: Path, options: ReadOptions) -> Floats:
        values, facts = read_column(file, options)
        self._hash(str(file), file)
        self.notices += [f"{file.name}: {fact}" for fact in facts]
        return values

    def _years(
        self, table: SeriesFile, options: ReadOptions, start_month: int | None
    ) -> tuple[Reading, Years, str]:
        """The reading, its usable years, and both in words."""
        names = (table.file,) if isinstance(table.file, str) else tuple(table.file or ())
        if (names, repr(options), start_month) not in self._read:
            origins: dict[str, Origin] = {}
            for name in names:
                if name in self._frames:
                    origins[name] = self._frames[name]
                else:
                    origins |= {str(file): file for file in files_named(name)}
            reading = read_series(list(origins.values()), options)
            with located(", ".join(names)):
                usable = complete_years(reading, options, start_month)
            for name, origin in origins.items():
                self._hash(name, origin)
            label = ", ".join(Path(name).name for name in names)
            self.notices += [f"{label}: {notice}" for notice in (*reading.repairs, *usable.notices)]
            source = f"{label}. {reading.describe()} Complete years used: {len(usable.values)}."
            self._read[names, repr(options), start_month] = reading, usable, source
        return self._read[names, repr(options), start_month]

    def _hash(self, name: str, origin: Origin) -> None:
        if isinstance(origin, Path):
            self.hashes[name] = sha256_of(origin)
        else:
            from mcrisk.series.reading.formats.frames import (
                sha256_of_frame,  # pandas is slow to import
            )

            self.hashes[name] = sha256_of_frame(origin)

    def _climate(self, name: str) -> Climate:
        file = BUNDLED.get(name, Path(name))
        if not file.suffix and not file.exists():
            raise InputError(f"'{file.name}' is no file or climate. {suggest(file.name, BUNDLED)}")
        climate = read_climate(file)
        self._hash(name, file)
        return climate


def _shear_in_words(shear: tuple[float, float], asked_m: int | None) -> str:
    measured = f"The shear exponent against {shear[0]:g} m is {shear[1]:.3f}"
    if asked_m is None:
        return f"{measured}, and is not used."
    if not _LIKELY_SHEAR[0] < shear[1] < _LIKELY_SHEAR[1]:
        raise InputError(
            f"weather.shear_height_m: {measured}, which no site has. Check both columns."
        )
    return f"{measured}; turbines with no law of their own use it."


def load_factor(values: Mapping[str, Any]) -> Any:
    """What a `LoadYears` is multiplied by, from base values or from those of many lives."""
    return values["load.scale"] * np.nan_to_num(values["load.constant_kw"], nan=1.0)


def constant_load(years: int) -> LoadYears:
    # Dispatch multiplies by each life's own `constant_kw`, which may be uncertain.
    return LoadYears(False, "constant", partial(_repeat, np.ones(HOURS_PER_YEAR), years))


def read_options_of(table: SeriesFile) -> ReadOptions:
    keys = {
        key.name: getattr(table, key.name)
        for key in fields(ReadOptions)
        if hasattr(table, key.name)
    }
    return ReadOptions(**keys)


def settle_height(given_m: float | None, stated_m: float | None) -> float:
    """The height of a record, from the user or from the record itself."""
    if given_m is not None and stated_m is not None and given_m != stated_m:
        raise InputError(
            f"is {given_m:g} m, but the wind data say {stated_m:g} m. Correct it or leave it out."
        )
    height_m = given_m if stated_m is None else stated_m
    if height_m is None:
        raise InputError("the wind file does not say at what height its speeds are. Give it.")
    if not 0 < height_m < np.inf:
        raise InputError(f"must be above 0, not {height_m:g}.")
    return height_m


def _after_savings(
    make: Callable[[Mapping[str, float]], Floats], start_month: int, shaping: Mapping[str, float]
) -> Floats:
    savings = shaping["load.peak_saving"], shaping["load.base_saving"]
    return cut_by_month(make(shaping), start_month, *savings) if any(savings) else make(shaping)


def _repeat(cycle_kw: Floats, years: int, _shaping: Mapping[str, float]) -> Floats:
    return repeat_cycle(cycle_kw, years)


def _generate_wind(climate: Climate, years: int, seed: int, start_month: int) -> Floats:
    from mcrisk.series.wind_generator import generate_years  # scipy is slow to import

    return generate_years(climate, years, seed, start_month)


def _generate_load(
    table: LoadGenerator,
    farm_names: list[str],
    years: int,
    start_month: int,
    shift_hours: int,
    shaping: Mapping[str, float],
) -> Floats:
    from mcrisk.series.load_generator import generate_cycle, sum_farms  # likewise

    monthly_mean_kw = table.monthly_mean_kw or []
    if table.monthly_kwh is not None:
        hours = hours_in_months(table.first_month, len(table.monthly_kwh))
        monthly_mean_kw = np.divide(table.monthly_kwh, hours).tolist()
    cycle_kw = generate_cycle(
        monthly_mean_kw,
        first_month=table.first_month,
        day_shape=table.day_shape and np.roll(table.day_shape, shift_hours).tolist(),
        scatter=shaping["load.generator.scatter"],
        spell_hours=shaping["load.generator.spell_hours"],
        seed=table.seed,
    )
    farms = _farms(table, farm_names, shaping)
    return sum_farms(
        entered_at(cycle_kw, MONTH_START_HOUR[table.first_month - 1], start_month), farms, years
    )


def _farms(
    table: LoadGenerator, names: list[str], shaping: Mapping[str, float]
) -> list[tuple[int, int]]:
    """Each one's start year and whole shift in days, by the values of one life or design."""
    named = [(shaping[f"farms.{n}.start_year"], shaping[f"farms.{n}.shift_days"]) for n in names]
    listed = [(farm.start_year, farm.shift_days) for farm in table.farms or [Farm()]]
    shared, spacing = shaping["load.generator.shift_days"], shaping["load.generator.spacing_days"]
    return [
        (round(start_year), round(shift_days + shared + place * spacing))
        for place, (start_year, shift_days) in enumerate(named or listed)
    ]
