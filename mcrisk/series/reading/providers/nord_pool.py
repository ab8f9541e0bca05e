"""Nord Pool's prices, which are for a MWh and on the Central European clock with summer time."""

import re
from dataclasses import replace
from itertools import zip_longest

from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Headings, Row, Table
from mcrisk.series.reading.vocabulary import plain

_STARTS = ("delivery start (cet)", "delivery start (utc)")


def fixed_headings(head: list[Row]) -> Headings | None:
    """A workbook has the areas in a row of their own, above or below "Price (EUR)"."""
    if len(head) < 2 or plain("".join(head[0][:1] + head[1][:1])) not in _STARTS:
        return None
    pairs = zip_longest(*head[:2], fillvalue="")
    names = [" ".join(sorted(pair, key=lambda cell: "Price" in cell)).strip() for pair in pairs]
    is_whole = all(re.fullmatch(r"\w+ Price \(\w+\)|", name) for name in names[2:])
    return Headings(2, names, []) if is_whole and any(names[2:]) else None


def with_conventions(table: Table, options: ReadOptions) -> Table:
    if options.kind != "price":
        return table
    if any(line.startswith("elspot prices in") for line in lines_above(table)):
        return replace(table, zone="Europe/Oslo")
    if not (starts := set(map(plain, table.headings)).intersection(_STARTS)):
        return table
    headings = table.headings  # the data portal names only the currency
    if len(areas := re.findall(r"(?im)^(\w+) price \(", "\n".join(headings))) == 1:
        table.place.append(f"Area: BZN|{areas[0]}.")
    return replace(
        table,
        headings=[re.sub(r"(?i)(?<=price )\(([a-z]{3})\)", r"(\1/MWh)", one) for one in headings],
        zone="Europe/Oslo" if starts == {_STARTS[0]} else "UTC",
    )
