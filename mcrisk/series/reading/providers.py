"""The little that is special to one provider's files."""

import json
import re
from typing import Any

from mcrisk.errors import InputError
from mcrisk.series.reading.vocabulary import SPEAKS_FOR, plain, says, unit_in

Row = list[str]
_SRW_NAMES = {"tem", "pre", "spe", "dir", ""}  # how they start
_SRW_SITE_CELLS = 5  # at the least
# Names in a row of settings above the headings, and the seconds that one of their units is.
# They are Open-Meteo's, the WIND Toolkit's and SAM's.
_OFFSET_SETTINGS = {"utc offset seconds": 1, "data timezone": 3600, "time zone": 3600}


def srw_headings(head: list[Row]) -> tuple[int, Row, list[Row]] | None:
    """SAM's .srw has two title rows, then names, units and heights. The heights look like data."""
    filled = [(number, row) for number, row in enumerate(head[:20]) if any(row)]
    for place in range(len(filled) - 3):
        (at, names), (_, units), (last, heights) = filled[place : place + 3]
        kinds = [plain(name)[:3] for name in names]
        if "spe" not in kinds or set(kinds) - _SRW_NAMES or not any(map(unit_in, units)):
            continue
        of_kind = dict(zip(kinds, heights, strict=False))
        has_site = any(sum(map(bool, row)) >= _SRW_SITE_CELLS for row in head[:at])
        if has_site or of_kind.get("spe") == of_kind.get("dir"):
            triples = zip(names, heights, units, strict=False)
            return last + 1, [f"{n} {height}m ({unit})" for n, height, unit in triples], head[:at]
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


def stated_offsets_seconds(above: list[Row]) -> set[int]:
    """More than one where the file holds places in several zones."""
    for name, seconds in _OFFSET_SETTINGS.items():
        if values := _setting(name, above):
            return {round(value * seconds) for value in values}
    return set()


def stated_place(above: list[Row]) -> list[str]:
    north, east = _setting("latitude", above), _setting("longitude", above)
    return [f"At {north[0]:g} N, {east[0]:g} E."] if len(north) == len(east) == 1 else []


def _setting(name: str, above: list[Row]) -> list[float]:
    """The number beside a name, or else those under it."""
    for number, row in enumerate(above):
        if name in (names := list(map(plain, row))):
            column = names.index(name)
            under = [cell for later in above[number + 1 :] for cell in later[column : column + 1]]
            for cells in (row[column + 1 : column + 2], under):
                if found := [cell for cell in cells if re.fullmatch(r"[-+]?\d+(?:[.,]\d+)?", cell)]:
                    return [float(cell.replace(",", ".")) for cell in found]
    return []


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
