"""The Ouessant file of Microgrids.py, whose `Ppv1k` is the W of a 1 kW plant."""

from dataclasses import replace

from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import plain


def with_conventions(table: Table, options: ReadOptions) -> Table:
    if options.kind != "solar":
        return table
    names = [f"{name} (W/kWp)" if plain(name) == "ppv1k" else name for name in table.headings]
    return replace(table, headings=names)
