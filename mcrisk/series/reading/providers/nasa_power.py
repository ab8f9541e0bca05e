"""NASA POWER. Unless UTC is asked for, its hours are in local solar time, “LST”."""

import re
from dataclasses import replace
from typing import Any

from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Row, Table
from mcrisk.series.reading.time.zones import zone_named
from mcrisk.timebase import SECONDS_PER_HOUR

_DEGREES_AN_HOUR = 15


def with_conventions(table: Table, options: ReadOptions) -> Table:
    text = " ".join(lines_above(table))
    if not ("nasa/power" in text or "-begin header-" in text) or not re.search(r"\blst\b", text):
        return table
    if longitude := re.search(r"longitude[ :,;]*(-?\d+(?:[.,]\d+)?)", text):
        east = (float(longitude[1].replace(",", ".")) + 180) % 360 - 180
        zone = zone_named(round(east / _DEGREES_AN_HOUR) * SECONDS_PER_HOUR)
        table.facts.append(f"Its times are local solar time, which at {east:g} E is {zone}.")
        return replace(table, zone=zone)
    if options.timezone is None:
        table.warnings.append(
            "Its times are local solar time, and it gives no longitude. "
            f"Set {options.key('timezone')} to an hour for each 15 degrees east, such as +01:00."
        )
    return table


def rows_of_reply(reply: Any) -> list[Row] | None:
    if "parameters" not in reply:
        return None
    series = reply["properties"]["parameter"]
    return [
        [f"NASA/POWER times in {reply['header']['time_standard']}"],
        [f"Longitude {reply['geometry']['coordinates'][0]}"],
        ["time", *(f"{name} ({reply['parameters'][name]['units']})" for name in series)],
        *(
            [hour, *(str(values[hour]) for values in series.values())]
            for hour in next(iter(series.values()))
        ),
    ]
