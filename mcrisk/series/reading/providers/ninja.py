"""Renewables.ninja. Its comments are optional, and wind and sun share a column of output."""

import re
from dataclasses import replace

from mcrisk.errors import InputError
from mcrisk.series.reading.notes import lines_above, number_after, place_after
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import plain

_COLUMNS = {"time", "local time", "electricity"}


def with_conventions(table: Table, options: ReadOptions) -> Table:
    names, text = set(map(plain, table.headings)), " ".join(lines_above(table))
    if not (names >= _COLUMNS or "renewables.ninja" in text):
        return table
    local = re.search(r"local_time in ([\w/+-]+)", " ".join(map(" ".join, table.above)))
    zone = "UTC" if "time" in names else local[1] if local else None
    # Each setting of the line of JSON on a line of its own, however a spreadsheet has quoted it.
    params = re.sub(r"""["']""", "", text.partition("params")[2])
    settings = re.findall(r"\w+: ?[^\s,;}]*", params)
    table = replace(table, zone=zone, place=place_after("lat", "lon", settings))
    if options.kind == "wind" and (height_m := number_after("height", settings)):
        return replace(table, above=[*table.above, [f"wind_speed (m/s) {height_m:g} m"]])
    if options.kind != "solar" or "electricity" not in names:
        return table
    if "wind speed" in names or re.search(r"renewables\.ninja wind|turbine", text):
        raise InputError("is a wind turbine's output from Renewables.ninja. Download “Solar PV”.")
    return replace(
        table,
        above=[*table.above, ["electricity (kW)"]] if options.unit is None else table.above,
        rating_kw=number_after("capacity", settings),
    )
