"""NORA3 as metocean-api saves it, with times in UTC."""

import re
from dataclasses import replace

from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table


def with_conventions(table: Table, options: ReadOptions) -> Table:
    marks = r"nora3.*longitude|variable name\W+standard name"
    is_nora3 = any(re.match(marks, line) for line in lines_above(table))
    return replace(table, zone="UTC") if is_nora3 else table
