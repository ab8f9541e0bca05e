"""What the lines above a table say of it."""

import re

from mcrisk.errors import InputError
from mcrisk.series.reading.table import Row, Table
from mcrisk.series.reading.vocabulary import plain

# Settings that give the zone, and the seconds that one of their units is.
_OFFSET_SETTINGS = {"utc offset seconds": 1, "data timezone": 3600, "time zone": 3600}
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"


def lines_above(table: Table) -> list[str]:
    return [plain((table.separator or " ").join(row)).strip(",;| ") for row in table.above]


def as_number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(_NUMBER, cell) else None


def setting(name: str, above: list[Row]) -> list[float]:
    """The number in the cell beside a name, or else those under it."""
    for number, row in enumerate(above):
        if name in (names := list(map(plain, row))):
            column = names.index(name)
            under = [cell for later in above[number + 1 :] for cell in later[column : column + 1]]
            for cells in (row[column + 1 : column + 2], under):
                if values := [value for value in map(as_number, cells) if value is not None]:
                    return values
    return []


def number_after(label: str, lines: list[str]) -> float | None:
    """None only if no line has the label: a damaged number must not give way to a default."""
    for line in lines:
        if match := re.match(rf"{label}[ :,;|]+(.*)", line):
            if (value := as_number(match[1])) is None:
                raise InputError(f"has no plain number in “{line[:70]}” above its table. Mend it.")
            return value
    return None


def place_after(latitude: str, longitude: str, lines: list[str]) -> list[str]:
    north, east = number_after(latitude, lines), number_after(longitude, lines)
    return [] if north is None or east is None else [f"At {north:.3f} N, {east:.3f} E."]


def stated_place(above: list[Row]) -> list[str]:
    north, east = setting("latitude", above), setting("longitude", above)
    return [f"At {north[0]:g} N, {east[0]:g} E."] if len(north) == len(east) == 1 else []


def stated_offsets_seconds(above: list[Row]) -> set[int]:
    """More than one where the file holds places in several zones."""
    for name, seconds in _OFFSET_SETTINGS.items():
        if values := setting(name, above):
            return {round(value * seconds) for value in values}
    return set()


def says_typical_year(table: Table) -> bool:
    names = r"\b(?:tmy[x\d]?|[ic]wec\d*|typical (?:meteorological )?year)\b"
    return any(re.search(names, line) for line in lines_above(table))


def description_of(heading: str, above: list[Row]) -> str:
    """The line that starts with a column's heading, and may give its unit and height."""
    lines = (plain(" ".join(row)) for row in above)
    starts = (f"{plain(heading)} ", f"{plain(heading)};")
    return next((line for line in lines if line.startswith(starts)), "")
