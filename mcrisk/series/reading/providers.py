"""The little that is special to one provider's files."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.reading.how import How, Kind
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import NAMES_VALUES, SPEAKS_FOR, plain, says, unit_in

Row = list[str]
_SRW_NAMES = {"tem", "pre", "spe", "dir", ""}  # how they start
_SRW_SITE_CELLS = 5  # at the least
# Names in a row of settings above the headings, and the seconds that one of their units is.
# They are Open-Meteo's, the WIND Toolkit's and SAM's.
_OFFSET_SETTINGS = {"utc offset seconds": 1, "data timezone": 3600, "time zone": 3600}
_PVGIS_COLUMNS = {"g(i)", "gb(i)", "g(h)", "h sun"}
_NINJA_COLUMNS = {"time", "local time", "electricity"}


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


def has_spare_headings(names: Row, columns: int) -> bool:
    """NDBC has named a last column for which the rows hold nothing."""
    return names[1:3] == ["MM", "DD"] and len(names) > columns


def without_second_table(
    table: Table, body: Body, time_column: int, value_column: int, value_name: str
) -> Body:
    """Open-Meteo puts a table of days under the hours. The same headings again start none."""
    times, values = body.cells[time_column], body.cells[value_column]
    for row in (n for n, cell in enumerate(times) if cell == table.headings[time_column]):
        heading = plain(values[row])
        if not (heading and plain(value_name).startswith(heading)):
            table.facts.append(f"Left out another table, from line {body.lines[row]}.")
            return body.keep(np.arange(len(body.lines)) < row)
    return body


def names_a_quantity(word: str) -> bool:
    return bool(unit_in(word)) or any(says(meaning, word) for meaning in NAMES_VALUES)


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


def with_conventions(table: Table, how: How) -> Table:
    """With what its provider means but does not put in the headings."""
    for explained in _CONVENTIONS.get(how.kind, ()):
        table = explained(table, how)
    return table


def _pvgis(table: Table, how: How) -> Table:
    """Times are in UTC, which it never says, and P is in W, which it says only below the data."""
    names, lines = set(map(plain, table.headings)), _lines(table)
    is_as_saved = any(re.match(r"radiation database\W*pvgis", line) for line in lines) or any(
        re.fullmatch(r"\d{8}:\d{4}", cell) for cells in table.samples for cell in cells[:1]
    )
    if not is_as_saved and not names & _PVGIS_COLUMNS:
        return table
    if not any(re.match(r"p\b", name) or says(SPEAKS_FOR["solar"], name) for name in names):
        raise InputError(
            "is from PVGIS, but has no column P of PV power, and irradiance is not output. "
            "Download “Hourly data” as CSV with “PV power” ticked (pvcalculation=1), not a TMY."
        )
    return replace(
        table,
        above=[["P (W)"], *table.above] if how.unit is None else table.above,
        zone="UTC" if is_as_saved else None,
        rating_kw=_number_after(r"nominal power of the pv system.*\(kwp\)", lines),
        place=_place(r"latitude \(decimal degrees\)", r"longitude \(decimal degrees\)", lines),
    )


def _ninja(table: Table, how: How) -> Table:
    """Its lines of comments are optional, and its wind files have the same column of output."""
    names, lines = set(map(plain, table.headings)), _lines(table)
    text = " ".join(lines)
    if "electricity" not in names or not (names >= _NINJA_COLUMNS or "renewables.ninja" in text):
        return table
    if "wind speed" in names or re.search(r"renewables\.ninja wind|turbine", text):
        raise InputError("is a wind turbine's output from Renewables.ninja. Download “Solar PV”.")
    local = re.search(r"local_time in ([\w/+-]+)", " ".join(map(" ".join, table.above)))
    # Each setting of the line of JSON on a line of its own, however a spreadsheet has quoted it.
    settings = re.sub(r"""["']""", "", text.partition("params")[2])
    lines = re.findall(r"\w+: ?[^\s,;}]*", settings)
    return replace(
        table,
        above=[*table.above, ["electricity (kW)"]] if how.unit is None else table.above,
        zone="UTC" if "time" in names else local[1] if local else None,
        rating_kw=_number_after("capacity", lines),
        place=_place("lat", "lon", lines),
    )


_CONVENTIONS = {"solar": (_pvgis, _ninja)}


def _lines(table: Table) -> list[str]:
    return [plain((table.separator or " ").join(row)).strip(",;| ") for row in table.above]


def _number_after(label: str, lines: list[str]) -> float | None:
    """None only if no line has the label: a damaged number must not give way to a default."""
    for line in lines:
        if found := re.match(rf"{label}:[ ,;|]*(.*)", line):
            if not re.fullmatch(r"-?\d+(?:[.,]\d+)?", found[1]):
                raise InputError(f"has no plain number in “{line[:70]}” above its table. Mend it.")
            return float(found[1].replace(",", "."))
    return None


def _place(latitude: str, longitude: str, lines: list[str]) -> list[str]:
    north, east = _number_after(latitude, lines), _number_after(longitude, lines)
    return [] if north is None or east is None else [f"At {north:.3f} N, {east:.3f} E."]


def rows_of_json(text: str, kind: Kind) -> list[Row]:
    """A service's reply, as the rows of that service's CSV."""
    rows_of, known = _JSON[kind]
    try:
        return rows_of(json.loads(text))
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"is JSON, but not {known}. Save it as CSV.") from None


def _weather_rows(reply: Any) -> list[Row]:
    return _open_meteo_rows(reply) if "hourly" in reply else _frost_rows(reply)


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


def _pvgis_rows(reply: Any) -> list[Row]:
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


_WEATHER_JSON = _weather_rows, "observations from Frost or hours from Open-Meteo"
_JSON = {"wind": _WEATHER_JSON, "load": _WEATHER_JSON, "solar": (_pvgis_rows, "hours from PVGIS")}
