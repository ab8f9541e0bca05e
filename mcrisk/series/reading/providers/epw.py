"""EnergyPlus weather files: no headings, and hours that end at 1 to 24 in standard time."""

from dataclasses import replace

from mcrisk.series.reading.notes import as_number, lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Headings, Row, Table
from mcrisk.series.reading.time.zones import zone_named
from mcrisk.series.reading.vocabulary import plain
from mcrisk.timebase import SECONDS_PER_HOUR

_HEADINGS = {
    0: "year",
    1: "month",
    2: "day",
    3: "hour ending",
    13: "global horizontal radiation (Wh/m2)",
    21: "wind speed (m/s)",
}
_SOURCE_CELL, _ZONE_CELL = 4, 8  # of the LOCATION line


def fixed_headings(head: list[Row]) -> Headings | None:
    labels = [plain(row[0]) if row else "" for row in head]
    if "location" not in labels or "data periods" not in labels:
        return None
    start = labels.index("data periods") + 1
    names = [
        _HEADINGS.get(n, f"column {n + 1}") for n in range(max(map(len, head[start:] or [[]])))
    ]
    return Headings(start, names, head[labels.index("location") : start])


def with_conventions(table: Table, options: ReadOptions) -> Table:
    location = table.above[0] if table.above else []
    if _HEADINGS[3] not in table.headings or len(location) <= _ZONE_CELL:
        return table
    # PVGIS names the site's zone like everyone else, but leaves the hours in UTC.
    is_from_pvgis = plain(location[_SOURCE_CELL]) == "ecmwf/era" or any(
        "irradiance time offset" in line for line in lines_above(table)
    )
    hours = 0 if is_from_pvgis else as_number(location[_ZONE_CELL])
    zone = None if hours is None else zone_named(hours * SECONDS_PER_HOUR)
    return replace(table, zone=zone, usual_height_m=10)
