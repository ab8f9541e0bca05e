"""ERA5 as CSV from the Climate Data Store, whose times are in UTC."""

from dataclasses import replace

from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import plain


def with_conventions(table: Table, options: ReadOptions) -> Table:
    names = set(map(plain, table.headings))
    is_era5 = "valid time" in names and names & {"u10", "u100"}
    return replace(table, zone="UTC") if is_era5 else table
