"""NREL's PVWatts: a typical year in local standard time, with no year and no zone."""

from dataclasses import replace

from mcrisk.series.reading.notes import lines_above, number_after
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table


def with_conventions(table: Table, options: ReadOptions) -> Table:
    lines = lines_above(table)
    if not any(line.startswith("pvwatts") for line in lines):
        return table
    return replace(table, rating_kw=number_after(r"dc system size \(kw\)", lines), is_typical=True)
