"""The keys of any table that names an hourly file."""

from typing import ClassVar, Literal

from mcrisk.keys import Table, key, reading
from mcrisk.series.gaps import MOST_GAP_HOURS
from mcrisk.series.reading.options import Kind

_IF_CLEAR = "found, if it is clear"
UNITS_OF_WIND_AND_POWER = (
    "`m/s`, `km/h`, `knots`, `mph`, `ft/s` or `cm/s`; `W`, `kW`, `MW`, `Wh`, `kWh` or `MWh`"
)


class SeriesFile(Table):
    """The keys that say how a file is read. Each is needed only where the file leaves it open."""

    kind: ClassVar[Kind]

    file: str | list[str] | None = key(
        None, "file", "A record: one file, a list, or a name with `*` for several"
    )
    column: str | None = reading(None, "", "The file's column", unset=_IF_CLEAR)
    unit: str | None = reading(
        None,
        "",
        f"{UNITS_OF_WIND_AND_POWER}. A price's is such as `EUR/MWh` or `øre/kWh`, and hydrogen's "
        "is `kg`, `kg/h` or `kg/day`",
        unset=_IF_CLEAR,
    )
    timezone: str | None = reading(
        None, "", "The zone of its hours, such as `Europe/Oslo` or `+01:00`", unset=_IF_CLEAR
    )
    day_first: bool | None = reading(None, "", "Whether 01/02 is 1 February", unset=_IF_CLEAR)
    decimal: Literal[".", ","] | None = reading(None, "", "Its decimal mark", unset=_IF_CLEAR)
    station: str | None = reading(None, "", "The station, meter or register, if it holds several")
    sheet: str | None = reading(None, "", "The sheet of a workbook", unset=_IF_CLEAR)
    step_minutes: int | None = reading(
        None, "min", "The step of a file that has no times", unset="60", ge=1, le=180
    )
    max_gap_hours: int | None = reading(
        None,
        "h",
        "The longest gap that is filled",
        unset="6 for wind, else 24",
        ge=0,
        le=MOST_GAP_HOURS,
    )


class HourlyFile(SeriesFile):
    """A table whose `file` takes the place of its `base_key`, and is in `Option.table_series`."""

    base_key: ClassVar[str]
    title: ClassVar[str]  # what the file holds, for the report
    # Whether its years are drawn with the weather's. If not, they repeat as a load's do.
    is_weather: ClassVar[bool] = False
