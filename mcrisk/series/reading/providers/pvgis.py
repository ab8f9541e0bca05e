"""PVGIS. Times are in UTC, and P is in W, which it says only below the data."""

import re
from dataclasses import replace
from typing import Any

from mcrisk.errors import InputError
from mcrisk.series.reading.notes import lines_above, number_after, place_after
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Row, Table
from mcrisk.series.reading.vocabulary import SPEAKS_FOR, plain, says

_COLUMNS = {"g(i)", "gb(i)", "g(h)", "h sun"}


def with_conventions(table: Table, options: ReadOptions) -> Table:
    names, lines = set(map(plain, table.headings)), lines_above(table)
    is_as_saved = any(re.match(r"radiation database\W*pvgis", line) for line in lines) or any(
        re.fullmatch(r"\d{8}:\d{4}", cell) for cells in table.samples for cell in cells[:1]
    )
    if not is_as_saved and not names & _COLUMNS:
        return table
    table = replace(
        table,
        zone="UTC" if is_as_saved else None,
        place=place_after(r"latitude \(decimal degrees\)", r"longitude \(decimal degrees\)", lines),
    )
    if options.kind != "solar":
        return table
    if not any(re.match(r"p\b", name) or says(SPEAKS_FOR["solar"], name) for name in names):
        raise InputError(
            "is from PVGIS, but has no column P of PV power, and irradiance is not output. "
            "Download “Hourly data” as CSV with “PV power” ticked (pvcalculation=1), not a TMY."
        )
    return replace(
        table,
        above=[["P (W)"], *table.above] if options.unit is None else table.above,
        rating_kw=number_after(r"nominal power of the pv system.*\(kwp\)", lines),
    )


def rows_of_reply(reply: Any) -> list[Row] | None:
    if "outputs" not in reply:
        return None
    inputs, outputs = reply["inputs"], reply["outputs"]
    hours = outputs.get("hourly") or outputs["tmy_hourly"]
    settings = {
        "Latitude (decimal degrees):": inputs["location"]["latitude"],
        "Longitude (decimal degrees):": inputs["location"]["longitude"],
    }
    if "pv_module" in inputs:
        settings["Nominal power of the PV system (kWp):"] = inputs["pv_module"]["peak_power"]
    names = list(hours[0])
    return [
        *([f"{name} {value}"] for name, value in settings.items()),
        names,
        *([str(hour[name]) for name in names] for hour in hours),
    ]
