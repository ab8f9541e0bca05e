"""Meteostat, whose `wspd` is in km/h, which it does not say."""

from dataclasses import replace

from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table


def with_conventions(table: Table, options: ReadOptions) -> Table:
    names = set(table.headings)
    if options.unit is not None or "wspd" not in names or not names & {"wpgt", "coco", "tsun"}:
        return table  # its library can convert to other units, and the user then names one
    table.facts.append("Meteostat gives the wind in km/h, unless it was converted.")
    return replace(table, above=[["wspd (km/h)"], *table.above])
