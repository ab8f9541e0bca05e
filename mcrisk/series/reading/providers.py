"""The little that is special to one provider's files."""

import json
import re
from typing import Any

from mcrisk.errors import InputError
from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.vocabulary import SPEAKS_FOR, plain, says, unit_in

Row = list[str]
_SRW_NAMES = {"temperature", "pressure", "speed", "direction"}
_SRW_SITE_CELLS = 5  # at the least
# Names in a row of settings above the headings, and the seconds that one of their units is.
_OFFSET_SETTINGS = {"utc offset seconds": 1, "data timezone": 3600}  # Open-Meteo, WIND Toolkit


def srw_headings(head: list[Row]) -> tuple[int, Row, list[Row]] | None:
    """SAM's .srw has two title rows, then names, units and heights. The heights look like data."""
    for number in range(2, min(len(head) - 3, 10)):
        site, _, names, units, heights = head[number - 2 : number + 3]
        is_named = "speed" in map(plain, names) and set(map(plain, names)) <= _SRW_NAMES | {""}
        if is_named and any(map(unit_in, units)) and sum(map(bool, site)) >= _SRW_SITE_CELLS:
            triples = zip(names, heights, units, strict=False)
            headings = [f"{name} {height}m ({unit})" for name, height, unit in triples]
            return number + 3, headings, head[:number]
    return None


def names_a_quantity(word: str) -> bool:
    return bool(unit_in(word)) or any(says(meaning, word) for meaning in SPEAKS_FOR.values())


def description_of(heading: str, above: list[Row]) -> str:
    """What the lines above the table say of one column, as NASA POWER's and NORA3's do."""
    for row in above:
        line = plain(" ".join(row))
        if line.startswith((f"{plain(heading)} ", f"{plain(heading)};")):
            return line
    # Renewables.ninja has a line of JSON with the units, and with the height that was asked for.
    text = plain(" ".join(cell for row in above for cell in row)).replace('"', "'")
    unit = re.search(rf"'{re.escape(plain(heading))}': ?'([^']*)'", text)
    height = re.search(r"'height': ?'?([\d.]+)", text)
    return f"({unit[1]}) {f'{height[1]} m' if height else ''}" if unit else ""


def stated_offset_seconds(above: list[Row]) -> int | None:
    for number, row in enumerate(above):
        for column, cell in enumerate(row):
            if seconds := _OFFSET_SETTINGS.get(plain(cell)):
                below = above[number + 1][column : column + 1] if number + 1 < len(above) else []
                for value in (*row[column + 1 : column + 2], *below):  # beside it, or under it
                    if look_of(value) == "number":
                        return round(float(value.replace(",", ".")) * seconds)
    return None


def rows_of_json(text: str) -> list[Row]:
    """A reply of Frost or of Open-Meteo, as the rows of that service's CSV."""
    try:
        reply = json.loads(text)
        return _open_meteo_rows(reply) if "hourly" in reply else _frost_rows(reply)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            "is JSON, but not observations from Frost or hours from Open-Meteo. Save it as CSV."
        ) from None


def _open_meteo_rows(reply: Any) -> list[Row]:
    hourly, units = reply["hourly"], reply["hourly_units"]
    offset = reply.get("utc_offset_seconds", 0) if units.get("time") != "unixtime" else 0
    return [
        ["utc_offset_seconds", str(offset)],
        [f"{name} ({units[name]})" for name in hourly],
        *(list(map(str, row)) for row in zip(*hourly.values(), strict=True)),
    ]


def _frost_rows(reply: Any) -> list[Row]:
    rows = [["sourceId", "referenceTime", "elementId", "value", "unit", "level"]]
    for moment in reply["data"]:
        for seen in moment["observations"]:
            level = seen.get("level", {}).get("value", "")
            cells = moment["sourceId"], moment["referenceTime"], seen["elementId"], seen["value"]
            rows.append(list(map(str, (*cells, seen.get("unit", ""), level))))
    return rows
