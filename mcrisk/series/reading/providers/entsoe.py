"""Day-ahead prices from ENTSO-E's Transparency Platform, in its old and its new layout."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import plain

# "MTU (CET)" has summer time too.
_ZONES = {"CET": "Europe/Oslo", "EET": "Europe/Helsinki", "WET": "Europe/Lisbon", "UTC": "UTC"}
_TIMES = re.compile(r"(?i)MTU \(([CEW]ET|UTC)(?:/\w+)?\)")
_SEASON = re.compile(r" ?\([CEW]ES?T\)")


def with_conventions(table: Table, options: ReadOptions) -> Table:
    times = next(filter(None, map(_TIMES.match, table.headings)), None)
    if options.kind != "price" or not times:
        return table
    of_times = table.headings.index(times.string)

    def take(wanted: Sequence[int]) -> Body:
        """Only the rows at a change of clocks name their season, which their order tells too."""
        body = table.take(wanted)
        cells = {
            column: [_SEASON.sub("", cell) for cell in texts] if column == of_times else texts
            for column, texts in body.cells.items()
        }
        return replace(body, cells=cells)

    headings = list(table.headings)
    for column, heading in enumerate(table.headings):
        is_empty = not any(table.samples[column])
        areas = set(table.samples[column]) if plain(heading) == "area" else set()
        if is_empty and plain(heading).startswith(("bzn|", "intraday")):
            headings[column] = f"column {column + 1}"  # so that it is not offered
        if is_empty and plain(heading).startswith("bzn|"):
            table.place.append(f"Area: {heading}.")
        elif len(areas) == 1 and options.station is None:
            table.place.append(f"Area: {areas.pop()}.")
    return replace(table, headings=headings, take=take, zone=_ZONES[times[1].upper()])
