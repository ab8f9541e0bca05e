"""The tables of the study file that name hourly series."""

from typing import Any, Literal

from mcrisk.keys import Amounts, Table, key, reading
from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.series.file_keys import SeriesFile


class Weather(SeriesFile):
    """The weather that all options meet.

    Wind is needed only with turbines or `[access]`. Give `file` or `climate`.
    """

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
        "Generates the wind: `ocean_farm_1_v2`, or a file from `fit-climate`",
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
    resample: Literal["years", "blocks", "seasons", "shuffle", "historical"] = key(
        "years",
        "",
        "`years`, `blocks` of years or `seasons`: with replacement. `shuffle`: years, without. "
        "`historical`: in order",
    )
    block_years: int = key(3, "years", "Length of a block", ge=1, le=MOST_PROJECT_YEARS)
    season_months: int = key(3, "months", "Length of a season: 1, 2, 3, 4 or 6", ge=1, le=6)
    calm_ms: float = key(3.0, "m/s", "The report counts spells below this", role="analysis", gt=0)
    bootstrap: bool | None = key(
        None,
        "",
        "Whether to run more lives on resampled records, to see how far the risks rest on this one",
        role="analysis",
        unset="true with blocks or seasons",
    )


def _lag(meaning: str) -> Any:
    # Whole days, so that `day_shape` keeps its hours.
    return key(0, "days", meaning, role="shaping", ge=-36500, le=36500)


class Farm(Table):
    """One copy of the generated load."""

    start_year: int = key(
        1, "", "The project year in which it starts", role="shaping", ge=1, le=MOST_PROJECT_YEARS
    )
    shift_days: int = _lag("How long its cycle lags")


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
    timezone: str | None = key(
        None, "", "The zone of `day_shape`, such as `+01:00`", unset="that of the other series"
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
        unset="those of `[farms.NAME]`, or one from year 1",
        min_length=1,
    )
    shift_days: int = _lag("Added to every farm's shift")
    spacing_days: int = _lag("Added once to the second farm's shift, twice to the third's, …")


class Load(SeriesFile):
    """The demand. Give one of `file`, `constant_kw` and `[load.generator]`."""

    kind = "load"

    constant_kw: float | None = key(None, "kW", "The same load in every hour", ge=0)
    generator: LoadGenerator | None = None
    scale: float = key(1.0, "", "Multiplies every hour", ge=0)
    growth: float = key(0.0, "share a year", "Growth of the load, from year 2 on", gt=-1, le=10)
    peak_saving: float = key(
        0.0,
        "share",
        "Efficiency measures: the cut in each hour that lies above its month's mean",
        role="shaping",
        ge=0,
        le=1,
    )
    base_saving: float = key(0.0, "share", "The cut in the other hours", role="shaping", ge=0, le=1)
