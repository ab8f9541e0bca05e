"""Open-Meteo's archive, as it is saved from its site or its API."""

import re
from dataclasses import replace
from typing import Any

from mcrisk.series.reading.notes import setting
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import KnownStep, Row, Table
from mcrisk.series.reading.vocabulary import plain

_CHANGE_OF_MODEL = KnownStep(
    2017,
    "Unless a model was chosen, Open-Meteo changes from ERA5 to ECMWF IFS in 2017, and the wind "
    "may then differ for that reason alone. Download it with the model ERA5, as "
    "'mcrisk fetch-wind' does.",
)


def with_conventions(table: Table, options: ReadOptions) -> Table:
    # With several models, each heading ends in the name of its own.
    names_model = re.search(r"era5|cerra|ecmwf", plain(options.column or " ".join(table.headings)))
    if not setting("utc offset seconds", table.above) or names_model:
        return table
    return replace(table, known_step=_CHANGE_OF_MODEL)


def rows_of_reply(reply: Any) -> list[Row] | None:
    if "hourly" not in reply:
        return None
    hourly, units = reply["hourly"], reply["hourly_units"]
    offset = reply.get("utc_offset_seconds", 0) if units.get("time") != "unixtime" else 0
    return [
        ["utc_offset_seconds", str(offset)],
        [f"{name} ({units[name]})" for name in hourly],
        *(list(map(str, row)) for row in zip(*hourly.values(), strict=True)),
    ]
