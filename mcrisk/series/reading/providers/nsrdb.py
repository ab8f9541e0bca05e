"""NREL's solar database. Its wind is at 2 m, which it does not say."""

import re
from dataclasses import replace

from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table


def with_conventions(table: Table, options: ReadOptions) -> Table:
    is_nsrdb = any(re.match(r"nsrdb\b", line) for line in lines_above(table))
    return replace(table, usual_height_m=2) if is_nsrdb else table
