"""Where the hourly series of a study may be on different clocks."""

from collections.abc import Iterator

from mcrisk.study.model import Study
from mcrisk.study.option import Option


def clock_notices(study: Study) -> Iterator[str]:
    """Times with a zone become UTC and those with none stay, so a mix may be hours apart."""
    for option in study.options.values():
        has_zone = _zones(study, option)
        in_utc = [table for table in has_zone if has_zone[table]]
        for table in (table for table in has_zone if in_utc and has_zone[table] is False):
            series, key = f"{table}.file", f"{table}.timezone"
            if table == "load" and option.load.generated:
                series, key = "load.generator.day_shape", "load.generator.timezone"
            yield (
                f"{series}: has no time zone and is taken to be in UTC, like {in_utc[0]}.file, "
                "which has one. If it is in local time, the two are out of step and the results "
                f'may be far off. Set {key} to its zone, such as "Europe/Oslo", "-08:00" or "UTC".'
            )


def _zones(study: Study, option: Option) -> dict[str, bool | None]:
    """By table. Sources are first, since the sun depends most on the hour."""
    wind = study.wind if option.meets_wind else None
    series = {**option.series, "weather": wind, "load": option.load, **option.table_series}
    return {table: years.has_zone for table, years in series.items() if years}
