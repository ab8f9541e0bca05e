"""Observations from MET Norway's Frost."""

import re
from dataclasses import replace
from typing import Any

from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Row, Table
from mcrisk.series.reading.vocabulary import plain

_QUALITY_WORDS = {"5": "uncertain", "6": "uncertain", "7": "erroneous"}
_OBSERVED = ("elementId", "value", "unit", "timeResolution", "timeSeriesId", "qualityCode")


def with_conventions(table: Table, options: ReadOptions) -> Table:
    has_codes = any(re.fullmatch(r"quality ?code", plain(name)) for name in table.headings)
    return replace(table, quality_words=_QUALITY_WORDS) if has_codes else table


def rows_of_reply(reply: Any) -> list[Row] | None:
    if not reply.get("data"):
        return None
    rows = [["sourceId", "referenceTime", *_OBSERVED, "level"]]
    for moment in reply["data"]:
        for seen in moment["observations"]:
            cells = [seen.get(name, "") for name in _OBSERVED]
            level = seen.get("level", {}).get("value", "")
            rows.append(
                list(map(str, (moment["sourceId"], moment["referenceTime"], *cells, level)))
            )
    return rows
