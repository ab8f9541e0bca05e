"""NREL's TMY3. The station's line above the headings has no labels."""

from dataclasses import replace

from mcrisk.series.reading.notes import as_number
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.time.zones import zone_named
from mcrisk.series.reading.vocabulary import plain
from mcrisk.timebase import SECONDS_PER_HOUR

_ZONE_CELL = 3  # after the station's number, name and state


def with_conventions(table: Table, options: ReadOptions) -> Table:
    if list(map(plain, table.headings[:2])) != ["date (mm/dd/yyyy)", "time (hh:mm)"]:
        return table
    station = table.above[-1] if table.above else []
    hours = as_number(station[_ZONE_CELL]) if len(station) > _ZONE_CELL else None
    if hours is None or "wspd (m/s)" not in map(plain, table.headings):
        return table
    return replace(table, zone=zone_named(hours * SECONDS_PER_HOUR), usual_height_m=10)
