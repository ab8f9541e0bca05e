"""The hourly series and curves that a study's tables name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, located, suggest
from mcrisk.files import sha256_of
from mcrisk.series.catalogue import catalogue_curve
from mcrisk.series.climate import BUNDLED, Climate, read_climate
from mcrisk.series.curves import PowerCurve, read_curve
from mcrisk.series.read import LOAD, WIND, Kind, read_record
from mcrisk.series.record import Record, repeat_cycle
from mcrisk.study.components import Wind
from mcrisk.study.schema import Farm, LoadGenerator, Plant
from mcrisk.timebase import HOURS_PER_YEAR, hours_in_months


@dataclass(frozen=True)
class WindYears:
    """The pool of wind years that lives draw from.

    Attributes:
        real_years: how many real years it rests on.
        source: the record or the climate, in words.
    """

    years: int
    real_years: int
    generated: bool
    height_m: float
    source: str
    make: Callable[[], Floats] = field(repr=False)

    @cached_property
    def speed_ms(self) -> Floats:
        """Years × hours. Made on first use, so that mistakes in a study are reported first."""
        return self.make()


@dataclass(frozen=True)
class LoadYears:
    """A load before `load.scale`. `make` takes the shaping keys and gives years × hours in kW."""

    generated: bool
    source: str
    make: Callable[[Mapping[str, float]], Floats] = field(repr=False)


class Sources:
    """Reads each file once, and keeps its hash and what was noticed in it."""

    def __init__(self) -> None:
        self.hashes: dict[str, str] = {}
        self.notices: list[str] = []
        self._records: dict[tuple[str, Kind, str | None], Record] = {}

    def wind(self, plant: Plant) -> WindYears:
        weather = plant.weather
        if weather.climate is not None:
            with located("weather.climate"):
                climate = self._climate(weather.climate)
            years, real_years = weather.pool_years, climate.record_years
            stated_height_m: float | None = climate.height_m
            source = climate.source
            make = partial(_generate_wind, climate, years, weather.pool_seed, plant.start_month)
        else:
            assert weather.file is not None
            with located("weather.file"):
                record = self._record(weather.file, WIND, weather.column)
                with located(weather.file):
                    speed_ms = record.complete_years(plant.start_month)
            years = real_years = len(speed_ms)
            self._note_unused(weather.file, record, "outside its complete years", speed_ms.size)
            first_year = record.first_complete_year(plant.start_month)
            span = f", {first_year}–{first_year + years - 1}" if first_year else ""
            stated_height_m = record.height_m
            source = f"{Path(weather.file).name}, column {record.column}{span}"
            make = partial(np.ascontiguousarray, speed_ms)

        if weather.resample == "shuffle" and years < plant.years:
            raise InputError(
                f"weather.resample: a shuffle needs {plant.years} complete years of wind, and "
                f'there are {years}. Use resample = "years", more wind or a shorter life.'
            )
        with located("weather.height_m"):
            height_m = settle_height(weather.height_m, stated_height_m)
        return WindYears(years, real_years, weather.climate is not None, height_m, source, make)

    def load(self, plant: Plant) -> LoadYears:
        load = plant.load
        if load.generator is not None:
            make = partial(_generate_load, load.generator, plant.years, plant.start_month)
            return LoadYears(True, "generated from monthly figures", make)
        if load.file is None:
            # Dispatch multiplies by each life's own `constant_kw`, which may be uncertain.
            return LoadYears(False, "constant", partial(_repeat, np.ones(1), plant.years))
        with located("load.file"):
            record = self._record(load.file, LOAD, load.column)
            with located(load.file):
                cycle_kw = record.cycle(plant.start_month)
        self._note_unused(load.file, record, "after its last whole year", cycle_kw.size)
        source = (
            f"{Path(load.file).name}, column {record.column}: "
            f"{cycle_kw.size // HOURS_PER_YEAR} year(s) with a mean of {cycle_kw.mean():,.1f} kW"
        )
        return LoadYears(False, source, partial(_repeat, cycle_kw, plant.years))

    def curve(self, wind: Wind) -> PowerCurve:
        if wind.power_curve is None:
            with located("wind.turbine"):
                return catalogue_curve(wind.turbine or "")
        with located("wind.power_curve"):
            curve = read_curve(Path(wind.power_curve))
        self.hashes[wind.power_curve] = sha256_of(Path(wind.power_curve))
        return curve

    def _record(self, file: str, kind: Kind, column: str | None) -> Record:
        if (file, kind, column) not in self._records:
            self._records[file, kind, column] = record = read_record(Path(file), kind, column)
            self.hashes[file] = sha256_of(Path(file))
            self.notices += record.notices
        return self._records[file, kind, column]

    def _climate(self, name: str) -> Climate:
        file = BUNDLED.get(name, Path(name))
        if not file.suffix and not file.exists():
            raise InputError(f"'{file.name}' is no file or climate. {suggest(file.name, BUNDLED)}")
        climate = read_climate(file)
        self.hashes[name] = sha256_of(file)
        return climate

    def _note_unused(self, file: str, record: Record, which: str, used_hours: int) -> None:
        if unused := len(record.values) - used_hours:
            self.notices.append(f"{Path(file).name}: the {unused:,} hours {which} are not used.")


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


def _repeat(cycle_kw: Floats, years: int, _shaping: Mapping[str, float]) -> Floats:
    return repeat_cycle(np.resize(cycle_kw, max(cycle_kw.size, HOURS_PER_YEAR)), years)


def _generate_wind(climate: Climate, years: int, seed: int, start_month: int) -> Floats:
    from mcrisk.series.wind_generator import generate_years  # scipy is slow to import

    return generate_years(climate, years, seed, start_month)


def _generate_load(
    table: LoadGenerator, years: int, start_month: int, shaping: Mapping[str, float]
) -> Floats:
    from mcrisk.series.load_generator import generate_cycle, sum_farms  # likewise

    monthly_mean_kw = table.monthly_mean_kw or []
    if table.monthly_kwh is not None:
        hours = hours_in_months(table.first_month, len(table.monthly_kwh))
        monthly_mean_kw = np.divide(table.monthly_kwh, hours).tolist()
    record = generate_cycle(
        monthly_mean_kw,
        first_month=table.first_month,
        day_shape=table.day_shape,
        scatter=shaping["load.generator.scatter"],
        spell_hours=shaping["load.generator.spell_hours"],
        seed=table.seed,
    )
    farms = [(farm.start_year, farm.shift_days) for farm in table.farms or [Farm()]]
    return sum_farms(record.cycle(start_month), farms, years)
